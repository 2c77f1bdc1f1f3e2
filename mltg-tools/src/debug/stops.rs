//! What makes the debugger stop, in both directions.

use std::collections::BTreeSet;
use std::io;

use super::Timeline;
use crate::simulate::{ADDRESS, CellId, Check, Query, Violation};

pub enum Watched {
    Cell(CellId),
    Expression(Box<Query>),
}

pub enum Reason {
    /// Before a word at one of these addresses, which are ascending, if the condition holds.
    Place(Vec<u32>, Option<Box<Query>>),
    /// After one of the jumps that cut every loop.
    Loops(BTreeSet<[u32; 2]>),
    /// With its value at the step that the debugger came from.
    Watch(Watched, Option<i128>),
    Predicate(Box<Check>),
}

pub struct Stop {
    pub number: usize,
    /// What the user gave.
    pub text: String,
    pub reason: Reason,
    pub is_temporary: bool,
}

impl Watched {
    fn value(&mut self, timeline: &mut Timeline<'_>) -> Option<i128> {
        match self {
            Self::Cell(cell) => Some(timeline.simulator.state.get(*cell).into()),
            Self::Expression(query) => query.value(&mut timeline.simulator).ok(),
        }
    }

    fn text(&self, timeline: &Timeline<'_>, value: Option<i128>) -> String {
        match (self, value) {
            (_, None) => "no value".to_owned(),
            (Self::Cell(cell), Some(value)) => timeline.program().value_text(*cell, value as u64),
            (Self::Expression(query), Some(value)) => query.text(value),
        }
    }
}

impl Stop {
    pub fn kind(&self) -> &'static str {
        match self.reason {
            Reason::Place(..) | Reason::Loops(_) => "Breakpoint",
            Reason::Watch(..) => "Watchpoint",
            Reason::Predicate(_) => "Predicate",
        }
    }

    /// The debugger is about to move on from the current step.
    pub fn set_out(&mut self, timeline: &mut Timeline<'_>) {
        if let Reason::Watch(watched, last) = &mut self.reason {
            *last = watched.value(timeline);
        }
    }

    /// What to say if it stops at the current step.
    pub fn test(
        &mut self,
        timeline: &mut Timeline<'_>,
        is_forwards: bool,
    ) -> io::Result<Option<String>> {
        let (address, text) = (timeline.simulator.state.address(), &self.text);
        let detail = match &mut self.reason {
            Reason::Place(addresses, _)
                if address.is_none_or(|it| addresses.binary_search(&it).is_err()) =>
            {
                None
            }
            Reason::Place(_, condition) => {
                match condition.as_mut().map(|it| it.value(&mut timeline.simulator)) {
                    Some(Ok(0)) => None,
                    Some(Err(trouble)) => {
                        Some(format!("{text}, whose condition has no value: {trouble}"))
                    }
                    _ => Some(text.clone()),
                }
            }
            Reason::Loops(edges) => {
                let edge =
                    timeline.previous(ADDRESS)?.zip(address).map(|(from, to)| [from as u32, to]);
                let titles =
                    |edge: [u32; 2]| edge.map(|end| timeline.program().title(end)).join(" -> ");
                edge.filter(|edge| edges.contains(edge)).map(titles)
            }
            Reason::Watch(watched, last) => {
                let now = watched.value(timeline);
                let other = std::mem::replace(last, now);
                let (verb, values) =
                    if is_forwards { ("went", [other, now]) } else { ("goes", [now, other]) };
                (now != other).then(|| {
                    let [old, new] = values.map(|value| watched.text(timeline, value));
                    format!("{text} {verb} from {old} to {new}")
                })
            }
            Reason::Predicate(check) => violation(check, timeline)?
                .map(|it| format!("{text} does not hold: {}", it.details)),
        };
        Ok(detail.map(|detail| format!("{} {}: {detail}", self.kind(), self.number)))
    }
}

fn is_due(check: &Check, timeline: &mut Timeline<'_>) -> io::Result<bool> {
    let has_changed = match check.watched() {
        Some(cell) => timeline.previous(cell)? != Some(timeline.simulator.state.get(cell)),
        None => false,
    };
    let is_last = timeline.step() == timeline.last_step();
    Ok(check.is_due(timeline.simulator.state.address(), has_changed, is_last))
}

/// Whether `check` fails at the current step. For its `old` values this looks back.
pub fn violation(check: &mut Check, timeline: &mut Timeline<'_>) -> io::Result<Option<Violation>> {
    if !is_due(check, timeline)? {
        return Ok(None);
    }
    if check.has_old() {
        let (now, mut is_found) = (timeline.step(), false);
        while !is_found && timeline.step() > 0 {
            timeline.seek(timeline.step() - 1)?;
            is_found = is_due(check, timeline)?;
        }
        let has_values = is_found && check.remember(&mut timeline.simulator).is_none();
        timeline.seek(now)?;
        if !has_values {
            return Ok(check.remember(&mut timeline.simulator));
        }
    }
    Ok(check.judge(&mut timeline.simulator))
}
