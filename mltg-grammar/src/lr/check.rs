//! What makes the tables wrong or doubtful.

use mltg_runtime::diagnostic::Diagnostic;

use super::deepen::Choice;
use super::explain::MOST_EXPLAINED;
use super::grammar::Draft;
use super::{Automaton, Explanation};
use crate::bnf::{Bnf, Expect, Production};
use crate::report::{Report, error, warning};
use crate::sorted::{SortedMap, SortedSet};

impl Automaton {
    /// Reports conflicts that `#![expect]` does not accept, and anything else that makes the tables
    /// wrong or doubtful. It gives the explanations that it reported.
    pub fn check(&self, bnf: &Bnf, report: &mut Report) -> Vec<Explanation> {
        report_long_conditions(bnf, report);
        let found = self.conflict_counts();
        let expected = bnf.expect.map_or((0, 0), |it| (it.shift_reduce, it.reduce_reduce));
        if let Some(expect) = bnf.expect.filter(|_| found != expected) {
            report.add(wrong_count(expect, found));
        }
        if found.0 > expected.0 || found.1 > expected.1 {
            let explanations = self.explain(bnf);
            let (shown, rest) = explanations.split_at(explanations.len().min(MOST_EXPLAINED));
            shown.iter().for_each(|it| report.add(it.diagnostic.clone()));
            if let Some(next) = rest.first() {
                let message = format!(
                    "this and other conflicts are past the limit on explained causes, {MOST_EXPLAINED}"
                );
                let hint =
                    format!("mend those above first; the causes left out are {}", rest.len());
                report.add(error(next.diagnostic.span, message).with_help(hint));
            }
            return explanations;
        }
        match self.loop_error(bnf) {
            Some(diagnostic) => report.add(diagnostic),
            None => self.report_impossible_alternatives(bnf, report),
        }
        Vec::new()
    }

    pub(super) fn loop_error(&self, bnf: &Bnf) -> Option<Diagnostic> {
        let (id, token) = self.endless_reduction()?;
        let production = &bnf.productions[self.grammar.production(id).origin?.index()];
        let name = &bnf.nonterminals[production.left.index()].name;
        let token = &bnf.terminals[token.index()].spelling;
        let message = format!("before {token} the parser would read an empty `{name}` for ever");
        let note = "precedence or `#![expect]` settles a conflict in favour of this alternative";
        let hint = "let the recursive rule read a token first, or begin with the recursion";
        Some(error(production.span, message).with_note(note).with_hint(hint))
    }

    /// Warns of an alternative that is never reduced, though the start symbols lead to it.
    fn report_impossible_alternatives(&self, bnf: &Bnf, report: &mut Report) {
        let mut is_reduced = vec![false; self.grammar.productions.len()];
        for (index, state) in self.lr0.iter().enumerate() {
            for reduction in &state.reductions {
                let (id, own) = (super::Lr0Id::new(index), Choice::Reduce(reduction.production));
                let wins = |token| self.choice(id, token).outcomes(&self.nodes).contains(&own);
                let is_reduced = &mut is_reduced[reduction.production.index()];
                *is_reduced = *is_reduced || reduction.tokens.iter().any(wins);
            }
        }
        if is_reduced.iter().zip(&self.grammar.productions).all(|(&is, p)| is || p.origin.is_none())
            && bnf.productions.iter().all(|production| production.not_after.is_empty())
        {
            return;
        }
        let reduced = self.grammar.productions.iter().zip(is_reduced).filter(|(_, is)| *is);
        let reduced: SortedSet<_> =
            reduced.filter_map(|(production, _)| production.origin).collect();
        // An alternative may have become several productions, of which one is enough.
        let mut alternatives: SortedMap<_, (&Production, bool)> = SortedMap::new();
        for useful in Draft::plain(bnf).trimmed(bnf.terminals.len()).productions {
            let production = &bnf.productions[useful.origin.index()];
            let entry = alternatives.entry_or(production.span, (production, false));
            entry.1 |= reduced.contains(&useful.origin);
        }
        let dead = alternatives.into_values().filter(|(_, is_live)| !is_live).map(|(dead, _)| dead);
        let (conditional, other): (Vec<_>, Vec<_>) =
            dead.partition(|dead| !dead.not_after.is_empty() || !dead.not_before.is_empty());
        // The others mostly die with those, and would only bury the cause.
        let (dead, note) = match conditional.is_empty() {
            false => (conditional, "its condition fails wherever it could stand"),
            true => (other, "conditions, precedence or `#![expect]` always decide against it"),
        };
        for production in dead.into_iter().filter(|production| production.action.is_none()) {
            let name = &bnf.nonterminals[production.left.index()].name;
            let message = format!("this alternative of `{name}` can never match");
            report.add(warning(production.span, message).with_note(note));
        }
    }
}

fn report_long_conditions(bnf: &Bnf, report: &mut Report) {
    let mut reported = SortedSet::new();
    for production in &bnf.productions {
        let length = production.not_before.iter().map(Vec::len).max().unwrap_or(0);
        if length > bnf.lookahead && reported.insert(production.span) {
            let message = format!(
                "a condition of {length} tokens is past the limit on lookahead, {}",
                bnf.lookahead
            );
            let hint = format!("write `#![lookahead({length})]` after the `grammar` line");
            report.add(error(production.span, message).with_help(hint));
        }
    }
}

fn wrong_count(expect: Expect, (shift_reduce, reduce_reduce): (usize, usize)) -> Diagnostic {
    let message = format!(
        "the grammar has {shift_reduce} shift/reduce and {reduce_reduce} reduce/reduce conflicts, \
         but {} and {} are expected",
        expect.shift_reduce, expect.reduce_reduce
    );
    let hint = match (shift_reduce, reduce_reduce) {
        (0, 0) => "remove the `#![expect]`".to_owned(),
        _ => format!(
            "to accept them all, write \
             `#![expect(shift_reduce = {shift_reduce}, reduce_reduce = {reduce_reduce})]`"
        ),
    };
    error(expect.span, message).with_help(hint)
}
