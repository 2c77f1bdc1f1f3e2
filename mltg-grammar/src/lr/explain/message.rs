//! Puts a finding into words.

use mltg_runtime::diagnostic::{Diagnostic, Related, listed};
use mltg_runtime::span::Span;

use super::causes::{Cause, written};
use super::derivation::Sentence;
use super::draw::{self, Shared};
use super::judge::{self, Finding, MOST_LOOKAHEAD, Move};
use super::{Explanation, Reading, Verdict, Writer};
use crate::bnf::{Production, Terminal};
use crate::lr::deepen::Undecided;
use crate::lr::names::DOT;
use crate::report::error;
use crate::sorted::SortedSet;

/// A longer list ends with the number of the rest.
const MOST_LISTED: usize = 6;
const MOST_MARKED: usize = 2;

pub fn few(mut items: Vec<String>, conjunction: &str) -> String {
    if items.len() > MOST_LISTED {
        let rest = items.split_off(MOST_LISTED - 1).len();
        items.push(format!("{rest} more"));
    }
    listed(&items, conjunction)
}

impl Writer<'_> {
    pub fn explanation(&self, cause: &Cause<'_>, finding: &Finding<'_>) -> Explanation {
        let (bnf, conflicts) = (self.names.bnf, cause.conflicts.iter());
        let tokens = self.names.tokens(SortedSet::from_iter(conflicts.clone().map(|it| it.token)));
        let involved = conflicts.flat_map(|it| it.reduces.iter().chain(&it.shifts));
        let rules = SortedSet::from_iter(involved.map(|&id| written(bnf, id).1));
        let drawings = finding.example.as_ref().and_then(|(derivations, shared)| {
            draw::pair(self.facts, self.names, derivations, *shared)
        });
        let sentences = [0, 1].map(|side| finding.example.as_ref()?.0[side].sentence(self.facts));
        let readings = [0, 1].map(|side| Reading {
            choice: self.choice(finding, side),
            input: sentences[side].as_ref().filter(|it| it.is_valid).map(|it| self.input(it, None)),
            derivation: drawings.as_ref().map(|drawings| drawings[side].clone()),
        });
        let cut = (finding.verdict != Verdict::Ambiguous).then_some(finding.conflict.token);
        let example = sentences.iter().flatten().min_by_key(|sentence| !sentence.is_valid);
        let mut explanation = Explanation {
            diagnostic: error(Span::default(), ""),
            kind: if finding.moves[0].is_none() { "shift/reduce" } else { "reduce/reduce" },
            count: cause.conflicts.len(),
            tokens,
            rules: rules.into_iter().map(|rule| bnf.rule_names[rule.index()].clone()).collect(),
            example: example.map(|sentence| self.input(sentence, cut)).unwrap_or_default(),
            readings,
            verdict: finding.verdict,
            mends: self.mends(cause, finding),
        };
        explanation.diagnostic = self.diagnostic(&explanation, finding);
        self.mark_others(&mut explanation.diagnostic, cause);
        explanation
    }

    /// Marks a few more of the alternatives that could end.
    fn mark_others(&self, diagnostic: &mut Diagnostic, cause: &Cause<'_>) {
        let reduced = cause.conflicts.iter().flat_map(|conflict| &conflict.reduces);
        let reduced = reduced.map(|id| &self.names.bnf.productions[id.index()]);
        let mut spans = SortedSet::from_iter(reduced.map(|it| it.action.unwrap_or(it.span)));
        for marked in diagnostic.related.iter().map(|it| it.span).chain([diagnostic.span]) {
            spans.retain(|span| span.end <= marked.start || marked.end <= span.start);
            spans.remove(&marked);
        }
        let (shown, all) = (spans.len().min(MOST_MARKED), spans.len());
        diagnostic.related.extend(spans.into_iter().take(shown).zip(1..).map(|(span, number)| {
            let label = match all - shown {
                rest @ 1.. if number == shown => format!("likewise here, and in {rest} more"),
                _ => "likewise here".to_owned(),
            };
            Related { span, label }
        }));
    }

    /// The sentence with its point of choice; with `cut`, only up to that token.
    fn input(&self, sentence: &Sentence, cut: Option<Terminal>) -> String {
        let (before, after) = sentence.tokens.split_at(sentence.dot);
        let after = if cut.is_some() { cut.as_slice() } else { after };
        let [before, after] = [before, after].map(|it| self.names.tokens(it.iter().copied()));
        [before, vec![DOT.to_owned()], after].concat().join(" ")
    }

    /// The production of one side. Accepting the input has none.
    pub fn production(&self, finding: &Finding<'_>, side: usize) -> Option<&Production> {
        let drawn = finding.example.as_ref().and_then(|example| example.0[side].chosen());
        let any = || {
            let items = judge::items(self.facts, finding.conflict, finding.moves[side]);
            Some(self.names.grammar.place(*items.first()?).0)
        };
        let origin = self.names.grammar.production(drawn.or_else(any)?).origin?;
        Some(&self.names.bnf.productions[origin.index()])
    }

    fn choice(&self, finding: &Finding<'_>, side: usize) -> String {
        let bnf = self.names.bnf;
        let Some(production) = self.production(finding, side) else {
            return "end the input".to_owned();
        };
        let mut rule = format!("`{}`", bnf.rule_names[production.owner.index()]);
        if let Some(other) = self.production(finding, 1 - side)
            && other.owner == production.owner
            && other.alternative != production.alternative
            && finding.moves[0].is_some()
        {
            rule = self.alternative(production);
        }
        let reduction: Move = finding.moves[side];
        if reduction.is_none() {
            format!("read {} as part of {rule}", self.names.token(finding.conflict.token))
        } else if production.action.is_some() {
            format!("run an action in {rule}")
        } else if bnf.nonterminals[production.left.index()].rule.is_none() {
            format!("end a part of {rule}")
        } else if production.right.is_empty() {
            format!("take an empty {rule}")
        } else {
            format!("end {rule}")
        }
    }

    fn diagnostic(&self, explanation: &Explanation, finding: &Finding<'_>) -> Diagnostic {
        let Explanation { kind, tokens, readings, .. } = explanation;
        let [first, second] = [0, 1].map(|side| {
            let production = self.production(finding, side)?;
            Some(
                production
                    .action
                    .filter(|_| finding.moves[side].is_some())
                    .unwrap_or(production.span),
            )
        });
        let (tokens, verdict) = (few(tokens.clone(), "and"), self.verdict(finding));
        let message = format!("{kind} conflict on {tokens}: {verdict}");
        let mut diagnostic = error(second.unwrap_or_default(), message);
        let [one, other] = readings.each_ref().map(|reading| &reading.choice);
        diagnostic = match first.filter(|_| first != second) {
            Some(span) => diagnostic
                .with_label(format!("the parser can {other}"))
                .with_related(span, format!("or {one}")),
            None if one == other => {
                diagnostic.with_label(format!("the parser can {one} in two ways"))
            }
            None => diagnostic.with_label(format!("the parser can {one}, or {other}")),
        };
        diagnostic.notes = self.notes(explanation, finding);
        diagnostic.help.clone_from(&explanation.mends);
        diagnostic
    }

    fn verdict(&self, finding: &Finding<'_>) -> String {
        let ceiling = self.names.bnf.lookahead;
        match finding.verdict {
            Verdict::Ambiguous => "the grammar is ambiguous".to_owned(),
            Verdict::NeedsLookahead(tokens) => {
                format!("it takes {tokens} tokens of lookahead, and the limit is {ceiling}")
            }
            Verdict::Merging => "LALR merges two contexts that each have no conflict".to_owned(),
            Verdict::NotShown => "the parser must choose too early".to_owned(),
        }
    }

    fn notes(&self, explanation: &Explanation, finding: &Finding<'_>) -> Vec<String> {
        let mut notes = Vec::new();
        let (example, shared) = (&explanation.example, finding.example.as_ref().map(|it| it.1));
        match shared.filter(|_| !example.is_empty()) {
            Some(Shared::Sentence) => notes.push(format!("this input has two trees: {example}")),
            Some(Shared::Prefix) => notes.push(format!("this input reaches it: {example}")),
            Some(Shared::Nothing) => {}
            None => notes.push("no example was found within the limit on work".to_owned()),
        }
        for (reading, ordinal) in explanation.readings.iter().zip(["first", "second"]) {
            let mut note = format!("the {ordinal} reading is to {}", reading.choice);
            if let Some(input) = reading.input.as_ref().filter(|_| shared != Some(Shared::Sentence))
            {
                note.extend([", as in: ", input]);
            }
            note.extend(
                reading.derivation.iter().flat_map(|it| it.lines()).flat_map(|it| ["\n  ", it]),
            );
            notes.push(note);
        }
        let mut reduced =
            (0..2).filter_map(|side| self.production(finding, finding.moves[side].map(|_| side)?));
        if finding.verdict != Verdict::Ambiguous && reduced.any(|it| it.action.is_some()) {
            let note = "the cause is an action in the middle of an alternative: to run it, the parser \
                        must already know that it is in that alternative";
            notes.push(note.to_owned());
        }
        let [one, other] = &explanation.readings;
        if one.derivation.is_some()
            && (&one.choice, &one.derivation) == (&other.choice, &other.derivation)
        {
            notes.push("they differ only in which option or list takes the tokens".to_owned());
        }
        if finding.verdict == Verdict::NotShown {
            let lookahead = match (finding.longest_shared(), &finding.undecided) {
                (Some(tokens), _) => format!(
                    "{MOST_LOOKAHEAD} tokens do not decide, since both can go on with {}",
                    self.names.tokens(tokens.iter().copied()).join(" ")
                ),
                (_, Some(Undecided::Shared(_))) => "no lookahead decides".to_owned(),
                _ => "the search for lookahead that decides reached its limit on work".to_owned(),
            };
            notes.push(format!("{lookahead}; whether the grammar is ambiguous could not be shown"));
        }
        if explanation.count > 1 {
            notes.push(format!("{} conflicts have this cause", explanation.count));
        }
        notes
    }
}
