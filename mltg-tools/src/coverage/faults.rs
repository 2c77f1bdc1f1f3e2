//! What an incorrect input shows: kinds of error, the rules that they lie in, and raised messages.

use std::ops::Range;

use mltg_grammar::bnf::RuleId;
use mltg_runtime::observer::{Observer, RuleEvent, TokenEvent};
use mltg_runtime::{EditKind, Error, ErrorKind, Severity};

use super::measure::Measure;
use super::suite::{Hits, Part};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Fault {
    Preprocessor,
    Lexical,
    Missing,
    Extra,
    Wrong,
    Action,
}

impl Fault {
    pub const ALL: [Self; 6] =
        [Self::Preprocessor, Self::Lexical, Self::Missing, Self::Extra, Self::Wrong, Self::Action];

    pub fn name(self) -> &'static str {
        match self {
            Self::Preprocessor => "preprocessor",
            Self::Lexical => "lexical",
            Self::Missing => "missing token",
            Self::Extra => "extra token",
            Self::Wrong => "wrong token",
            Self::Action => "action",
        }
    }

    fn of(error: &Error) -> Self {
        let is_all = |kind| {
            !error.repair().is_empty() && error.repair().iter().all(|edit| edit.kind == kind)
        };
        match error.kind() {
            ErrorKind::Preprocessor => Self::Preprocessor,
            ErrorKind::Syntax if is_all(EditKind::Insert) => Self::Missing,
            ErrorKind::Syntax if is_all(EditKind::Delete) => Self::Extra,
            ErrorKind::Syntax => Self::Wrong,
            ErrorKind::Action => Self::Action,
            _ => Self::Lexical,
        }
    }
}

/// An observer of one input.
pub struct Faults<'m> {
    measure: &'m Measure,
    pub hits: Hits,
    pub first_error: Option<String>,
    /// Whether the current parse has had to be repaired.
    pub is_repaired: bool,
    /// Where the last token ended.
    end: usize,
    /// Errors, each with the end of the token before it, that no node has enclosed yet.
    open: Vec<(Fault, usize)>,
    /// The nodes so far, children first.
    nodes: Vec<(Range<usize>, RuleId)>,
}

impl<'m> Faults<'m> {
    pub fn new(measure: &'m Measure) -> Self {
        let (hits, open, nodes) = Default::default();
        Self { measure, hits, first_error: None, is_repaired: false, end: 0, open, nodes }
    }

    /// The rule of the node that was finished last.
    pub fn last_rule(&self) -> Option<RuleId> {
        self.nodes.last().map(|node| node.1)
    }

    /// Ends a parse. The errors that no node encloses lie in its root, if it came that far.
    pub fn settle(&mut self) {
        let root = self.last_rule();
        std::mem::take(&mut self.open)
            .into_iter()
            .for_each(|(fault, _)| self.add(Part::Fault(fault, root)));
        (self.is_repaired, self.end) = (false, 0);
        self.nodes.clear();
    }

    fn add(&mut self, part: Part) {
        *self.hits.entry(part).or_default() += 1;
    }
}

impl Observer for Faults<'_> {
    fn shift(&mut self, token: &TokenEvent<'_>) {
        if !token.made_up {
            self.end = token.span.end;
        }
    }

    /// An error lies in the first rule to end after it that began before it.
    fn reduce(&mut self, rule: &RuleEvent<'_>) {
        let Some(&id) = self.measure.rule_ids.get(rule.name) else { return };
        while let Some((fault, _)) =
            self.open.pop_if(|it| rule.span.start < it.1 && !rule.span.is_empty())
        {
            self.add(Part::Fault(fault, Some(id)));
        }
        self.nodes.push((rule.span.clone(), id));
    }

    fn error(&mut self, error: &Error) {
        let diagnostic = error.diagnostic();
        let raised =
            self.measure.messages.iter().position(|it| Some(it.span.start) == diagnostic.site);
        raised.into_iter().for_each(|number| self.add(Part::Message(number)));
        if error.severity() != Severity::Error {
            return;
        }
        self.first_error.get_or_insert_with(|| {
            format!("{}:{}: {}", error.line(), error.column(), error.message())
        });
        match Fault::of(error) {
            Fault::Preprocessor => self.add(Part::Fault(Fault::Preprocessor, None)),
            Fault::Action => {
                let span = diagnostic.span.upright().range();
                let later = &self.nodes[self.nodes.partition_point(|node| node.0.end < span.end)..];
                let rule = later.iter().find(|node| node.0.start <= span.start).map(|node| node.1);
                self.add(Part::Fault(Fault::Action, rule));
            }
            fault => {
                self.is_repaired = true;
                self.open.push((fault, self.end));
            }
        }
    }
}
