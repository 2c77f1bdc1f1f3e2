//! What would remove a cause of conflicts.

use mltg_runtime::diagnostic::listed;

use super::causes::{Cause, written};
use super::judge::Finding;
use super::message::few;
use super::{Verdict, Writer};
use crate::bnf::{Production, Symbol, Terminal};
use crate::sorted::SortedSet;

impl Writer<'_> {
    pub fn mends(&self, cause: &Cause<'_>, finding: &Finding<'_>) -> Vec<String> {
        let reduced = cause.conflicts.iter().flat_map(|conflict| &conflict.reduces);
        let reduced = SortedSet::from_iter(reduced).into_iter();
        let reduced: Vec<_> = reduced.map(|id| &self.names.bnf.productions[id.index()]).collect();
        let tokens = SortedSet::from_iter(cause.conflicts.iter().map(|conflict| conflict.token));
        let mut mends = Vec::new();
        if let Verdict::NeedsLookahead(tokens) = finding.verdict {
            mends.push(format!("write `#![lookahead({tokens})]` after the `grammar` line"));
        }
        let is_rule =
            |it: &&Production| self.names.bnf.nonterminals[it.left.index()].rule.is_some();
        let can_shift = cause.conflicts.iter().all(|it| it.reduces.len() == 1);
        let can_shift = can_shift && reduced.iter().all(is_rule);
        let ways = if can_shift { self.reading_on(cause, &reduced, &tokens) } else { Vec::new() };
        let [one, other] =
            [0, 1].map(|side| self.production(finding, side).map(|it| (it.owner, it.alternative)));
        // A new level for an alternative that has one would change its order with all operators.
        let is_ordered = can_shift && reduced.iter().any(|it| it.precedence.is_some());
        let advice = match finding.verdict {
            Verdict::Ambiguous if is_ordered && !tokens.contains(&Terminal::END) => {
                return self.precedence(&reduced, &tokens);
            }
            Verdict::Ambiguous | Verdict::NotShown if cause.operand.is_some() => {
                return self.precedence(&reduced, &tokens);
            }
            Verdict::Ambiguous if !ways.is_empty() => {
                return ways.iter().map(|way| format!("for the first reading, {way}")).collect();
            }
            Verdict::Ambiguous if one == other => {
                "change the alternative so that only one of its parts can match these tokens"
            }
            Verdict::Ambiguous => {
                "remove one of the two ways, or rule it out with a condition `![…]` on the tokens \
                 before or after it"
            }
            _ if reduced.iter().any(|production| production.action.is_some()) => {
                "move the action further to the right, to where the alternatives differ"
            }
            Verdict::NeedsLookahead(_) => return mends,
            Verdict::Merging => {
                "give one of the two contexts a copy of one of these rules, under another name"
            }
            Verdict::NotShown => {
                "let the two readings share one rule for what they have in common, or write this \
                 alternative out where it is used, so that the choice comes later"
            }
        };
        mends.push(if mends.is_empty() { advice.to_owned() } else { format!("or {advice}") });
        if finding.verdict == Verdict::NotShown {
            mends
                .extend(ways.iter().map(|way| format!("or, to give up the second reading, {way}")));
        }
        mends
    }

    /// The ways to make the parser always read the token.
    fn reading_on(
        &self,
        cause: &Cause<'_>,
        reduced: &[&Production],
        tokens: &SortedSet<Terminal>,
    ) -> Vec<String> {
        let bnf = self.names.bnf;
        let spelled = self.names.tokens(tokens.iter().copied());
        let is_one = reduced.iter().all(|production| production.span == reduced[0].span);
        let alternatives = if is_one { "the alternative" } else { "these alternatives" };
        let mut ways = Vec::new();
        if self.condition_is_harmless(cause, tokens) {
            ways.push(format!("end {alternatives} with `![{}]`", spelled.join(", ")));
        }
        let has_precedence = reduced.iter().any(|production| production.precedence.is_some())
            || tokens.iter().any(|token| bnf.terminals[token.index()].precedence.is_some());
        if (ways.is_empty() || has_precedence) && !tokens.contains(&Terminal::END) {
            ways.push(format!(
                "write `#[prec(NAME)]` before {alternatives}, and in `precedence` list NAME on an \
                 earlier line than {}",
                few(spelled, "and")
            ));
        }
        ways
    }

    /// Whether the alternatives end before `tokens` only where that is one of these conflicts.
    fn condition_is_harmless(&self, cause: &Cause<'_>, tokens: &SortedSet<Terminal>) -> bool {
        let (bnf, grammar) = (self.names.bnf, self.names.grammar);
        let own =
            SortedSet::from_iter(cause.conflicts.iter().map(|it| written(bnf, it.reduces[0])));
        let cells = cause.conflicts.iter().map(|it| (it.state.index(), it.token));
        let cells = SortedSet::from_iter(cells);
        self.facts.states.iter().enumerate().all(|(index, state)| {
            state.reductions.iter().all(|reduction| {
                let origin = grammar.production(reduction.production).origin;
                let mut taken = tokens.iter().filter(|&&token| reduction.tokens.contains(token));
                origin.is_none_or(|id| !own.contains(&written(bnf, id)))
                    || taken.all(|&token| cells.contains(&(index, token)))
            })
        })
    }

    fn precedence(&self, reduced: &[&Production], tokens: &SortedSet<Terminal>) -> Vec<String> {
        let has_none =
            |token: &Terminal| self.names.bnf.terminals[token.index()].precedence.is_none();
        let mut missing: SortedSet<_> = tokens.iter().copied().filter(has_none).collect();
        let mut unnamed = SortedSet::new();
        for production in reduced.iter().filter(|production| production.precedence.is_none()) {
            let last = production.right.iter().rev().find_map(|symbol| match *symbol {
                Symbol::Terminal(token) => Some(token),
                Symbol::Nonterminal(_) => None,
            });
            match last.filter(has_none) {
                Some(token) => _ = missing.insert(token),
                None => _ = unnamed.insert(self.alternative(production)),
            }
        }
        let mut mends = Vec::new();
        if !missing.is_empty() {
            let missing = self.names.tokens(missing);
            let lines: String = missing.iter().take(2).map(|it| format!("left {it}; ")).collect();
            mends.push(format!(
                "give {} a precedence, the loosest first, as in `precedence {{ {lines}}}`",
                few(missing, "and")
            ));
        }
        if !unnamed.is_empty() {
            let alternatives = few(unnamed.into_iter().collect(), "and");
            mends.push(format!(
                "write `#[prec(NAME)]` before {alternatives}, and list NAME in `precedence`"
            ));
        }
        if mends.is_empty() {
            let tokens = few(self.names.tokens(tokens.iter().copied()), "and");
            let kinds = listed(&["`left`", "`right`", "`nonassoc`"], "or");
            mends.push(format!("make the precedence of {tokens} {kinds}"));
        }
        mends
    }

    pub fn alternative(&self, production: &Production) -> String {
        let rule = &self.names.bnf.rule_names[production.owner.index()];
        format!("alternative {} of `{rule}`", production.alternative + 1)
    }
}
