//! Says what causes conflicts, in the user's own rules.
//!
//! `causes` groups them. `judge` gives each group a verdict, with examples from `context` and
//! `ambiguity`. `message`, `draw` and `mends` write it down.

mod ambiguity;
mod causes;
mod context;
mod derivation;
mod draw;
mod facts;
mod forms;
mod judge;
mod mends;
mod message;
mod reparse;

use mltg_runtime::diagnostic::Diagnostic;

use self::facts::Facts;
use self::judge::{Finding, Judge};
use super::Automaton;
use super::names::Names;
use crate::bnf::Bnf;

/// Further causes get no example and no verdict, and share one message.
pub const MOST_EXPLAINED: usize = 100;

/// One cause of conflicts, in the user's terms.
pub struct Explanation {
    pub diagnostic: Diagnostic,
    /// `shift/reduce` or `reduce/reduce`.
    pub kind: &'static str,
    /// How many pairs of a state and a token have this cause.
    pub count: usize,
    /// The first tokens of the conflicts with this cause, as the description spells them.
    pub tokens: Vec<String>,
    /// The names of the rules whose alternatives compete.
    pub rules: Vec<String>,
    /// A shortest input that reaches the conflict, with `•` at the point of choice. It is a whole
    /// sentence if it is ambiguous, and empty if none was found.
    pub example: String,
    /// The first is the one that yacc takes.
    pub readings: [Reading; 2],
    pub verdict: Verdict,
    pub mends: Vec<String>,
}

/// One of the moves between which the parser cannot choose.
pub struct Reading {
    /// Such as "end `Expr`".
    pub choice: String,
    /// A sentence in which this move is right.
    pub input: Option<String>,
    /// Its derivation near the point of choice, drawn on several lines.
    pub derivation: Option<String>,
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

struct Writer<'a> {
    facts: &'a Facts<'a>,
    names: Names<'a>,
}

impl Automaton {
    /// Explains every conflict, also those that `#![expect]` accepts: one explanation a cause.
    pub fn explain(&self, bnf: &Bnf) -> Vec<Explanation> {
        if self.conflicts.is_empty() {
            return Vec::new();
        }
        let facts = Facts::new(self);
        let writer = Writer { facts: &facts, names: Names { bnf, grammar: &self.grammar } };
        let mut judge = Judge::new(bnf, &facts);
        let causes = causes::group(bnf, &facts, &self.conflicts);
        let explanations = causes.iter().enumerate().map(|(index, cause)| {
            let finding =
                if index < MOST_EXPLAINED { judge.judge(cause) } else { Finding::unjudged(cause) };
            writer.explanation(cause, &finding)
        });
        explanations.collect()
    }
}
