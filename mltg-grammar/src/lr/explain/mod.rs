//! Says what causes conflicts, in the user's own rules.

use mltg_runtime::diagnostic::Diagnostic;

use super::Automaton;
use crate::bnf::Bnf;
use crate::report::{Report, error};

/// One cause of conflicts, in the user's terms.
pub struct Explanation {
    pub diagnostic: Diagnostic,
    /// `shift/reduce` or `reduce/reduce`.
    pub kind: &'static str,
    /// The first tokens of the conflicts with this cause, as the description spells them.
    pub tokens: Vec<String>,
    /// The names of the rules whose alternatives compete.
    pub rules: Vec<String>,
    /// A shortest input that reaches the conflict, with `•` at the point of choice.
    pub example: String,
    pub verdict: Verdict,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// The example has two trees.
    Ambiguous,
    /// This many tokens decide.
    NeedsLookahead(usize),
    /// No one context has the conflict: it comes from LALR's merging of states.
    Merging,
    NotShown,
}

impl Verdict {
    /// Its spelling in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Ambiguous => "ambiguous",
            Self::NeedsLookahead(_) => "lookahead",
            Self::Merging => "merging",
            Self::NotShown => "unknown",
        }
    }
}

pub fn conflicts(automaton: &Automaton, bnf: &Bnf, report: &mut Report) -> Vec<Explanation> {
    let explanations = automaton.conflicts.iter().map(|conflict| {
        let kind = if conflict.candidates.shifts { "shift/reduce" } else { "reduce/reduce" };
        let token = bnf.terminals[conflict.token.index()].spelling.clone();
        let involved = conflict.reduces.iter().chain(&conflict.shifts);
        let involved: Vec<_> = involved.map(|id| &bnf.productions[id.index()]).collect();
        let rules = involved.iter().map(|p| bnf.rule_names[p.owner.index()].clone()).collect();
        let diagnostic = error(involved[0].span, format!("{kind} conflict on {token}"))
            .with_note(format!("state {}: {:?}", conflict.state.0, conflict.undecided));
        report.add(diagnostic.clone());
        let (example, verdict) = (String::new(), Verdict::NotShown);
        Explanation { diagnostic, kind, tokens: vec![token], rules, example, verdict }
    });
    explanations.collect()
}
