//! Tests predicates on a run.

use std::rc::Rc;

use mltg_grammar::machine::Moment;
use mltg_grammar::report::{Report, error};
use mltg_runtime::source::{Source, SourceFile};
use mltg_runtime::span::Span;
use mltg_runtime::{Error, Errors};

use super::query::number;
use super::{CellId, Query, Simulator};
use crate::flow::one_line;

enum When {
    Always,
    At(Vec<u32>),
    Change(CellId),
    Finally,
}

/// A predicate, which is shown each step of a run in turn.
pub struct Check {
    pub text: String,
    source: Rc<Source<'static>>,
    span: Span,
    when: When,
    query: Query,
    /// How often it has been due.
    tests: u64,
    last_value: Option<u64>,
}

/// A predicate that is false, or has no value.
#[derive(Clone, Debug)]
pub struct Violation {
    /// The cells that it read.
    pub cells: Vec<CellId>,
    /// Their values, or why there is no value.
    pub details: String,
}

impl Check {
    /// The predicates in `file`.
    pub fn parse(
        simulator: &mut Simulator<'_>,
        file: SourceFile<'static>,
    ) -> Result<Vec<Self>, Errors> {
        let (program, source) = (simulator.program, Rc::new(Source::single(file)));
        let (text, mut report) = (source.whole().text().unwrap_or_default(), Report::default());
        let Some((machine, predicates)) =
            program.definition.predicates(program.hardware, text, &mut report)
        else {
            return Err(Errors::locate(report.diagnostics, &source));
        };
        let (machine, mut checks) = (Rc::new(machine), Vec::new());
        for predicate in predicates {
            let when = match &predicate.moment {
                Moment::Always => Ok(When::Always),
                Moment::Finally => Ok(When::Finally),
                Moment::At(name) => program
                    .addresses_named(&name.text)
                    .map(When::At)
                    .map_err(|it| error(name.span, it)),
                Moment::Change(name) => (program.cell_named(&name.text))
                    .map(When::Change)
                    .map_err(|message| error(name.span, message)),
            };
            let (query, span) =
                (Query::new(simulator, machine.clone(), predicate.test), predicate.span);
            let when = match when {
                Ok(When::Finally) if !query.olds.is_empty() => {
                    Err(error(span, "a final check is made once, so it has no `old` value"))
                }
                other => other,
            };
            if let Some(when) = report.take(when.map_err(Box::new)) {
                let (text, source) = (one_line(&text[span.range()]), source.clone());
                checks.push(Self { text, source, span, when, query, tests: 0, last_value: None });
            }
        }
        if report.has_errors() {
            Err(Errors::locate(report.diagnostics, &source))
        } else {
            Ok(checks)
        }
    }

    pub fn is_final(&self) -> bool {
        matches!(self.when, When::Finally)
    }

    pub fn has_old(&self) -> bool {
        !self.query.olds.is_empty()
    }

    /// Whether it was never due, or with `old` only once.
    pub fn is_untested(&self) -> bool {
        self.tests <= u64::from(self.has_old())
    }

    /// The cell whose changes make it due.
    pub fn watched(&self) -> Option<CellId> {
        if let When::Change(cell) = self.when { Some(cell) } else { None }
    }

    /// Whether it is to be tested at a step before the word at `address`.
    #[inline]
    pub fn is_due(&self, address: Option<u32>, has_changed: bool, is_last: bool) -> bool {
        let has_values = address.is_some() || !self.query.reads_word;
        match &self.when {
            When::Always => has_values,
            When::At(addresses) => address.is_some_and(|it| addresses.binary_search(&it).is_ok()),
            When::Change(_) => has_changed && has_values,
            When::Finally => is_last,
        }
    }

    /// Whether it fails at this step, which is the one after the last that it was shown.
    #[inline]
    pub fn test(&mut self, simulator: &mut Simulator<'_>, is_last: bool) -> Option<Violation> {
        let value = self.watched().map(|cell| simulator.state.get(cell));
        let has_changed = std::mem::replace(&mut self.last_value, value) != value;
        if !self.is_due(simulator.state.address(), has_changed, is_last) {
            return None;
        }
        self.tests += 1;
        let violation = if self.is_untested() { None } else { self.judge(simulator) };
        violation.or(self.remember(simulator))
    }

    /// Whether it is false now, with the `old` values that it remembers.
    pub fn judge(&mut self, simulator: &mut Simulator<'_>) -> Option<Violation> {
        match self.query.value(simulator) {
            Ok(1..) => None,
            other => Some(self.explain(simulator, other.err())),
        }
    }

    /// Takes the `old` values for the next test from this step. That fails if one has no value.
    pub fn remember(&mut self, simulator: &mut Simulator<'_>) -> Option<Violation> {
        let trouble = self.query.remember(simulator).err()?;
        Some(Violation { cells: Vec::new(), details: trouble.message })
    }

    fn explain(&mut self, simulator: &mut Simulator<'_>, trouble: Option<String>) -> Violation {
        let (cells, state) = (self.query.cells(simulator), &simulator.state);
        let text = self.source.whole().text().unwrap_or_default();
        let olds = self.query.olds.iter().map(|(span, &slot)| {
            format!("{} = {}", one_line(&text[span.range()]), number(state.slots[slot as usize]))
        });
        let values = cells.iter().map(|&cell| simulator.program.show(cell, state.get(cell)));
        let details = Vec::from_iter(trouble.into_iter().chain(values).chain(olds)).join(", ");
        Violation { cells, details }
    }

    /// A message that points at the predicate.
    pub fn message(
        &self,
        make: impl FnOnce(Span) -> mltg_runtime::diagnostic::Diagnostic,
    ) -> Error {
        Error::locate(make(self.span), &self.source)
    }
}
