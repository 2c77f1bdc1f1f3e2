//! A recorded good run, as the one who answers questions.
//!
//! The two runs are compared step by step for as long as they go through the same words.

use std::collections::HashMap;
use std::io;

use mltg_runtime::diagnostic::counted;

use super::{Answer, Fact, Oracle, Timeline, counterparts};
use crate::record::{Recording, Storage};
use crate::simulate::{
    ADDRESS, CellId, FAILED, FIRST_REGISTER, Microprogram, OUTPUT, State, number,
};

pub struct GoodRun {
    recording: Recording,
    state: State,
    /// For each word of the source, its address in the good run.
    addresses: Vec<Option<u32>>,
    /// The first step at which the runs are not at the same word.
    parting: Option<u64>,
}

/// How the source differs from the good run's where the runs part.
pub enum Edit {
    /// The word that the run comes to is new.
    Added,
    /// The word that the good run comes to is gone.
    Removed,
}

impl GoodRun {
    /// It fails unless both runs were given the same input.
    pub fn open(file: Box<dyn Storage>, timeline: &mut Timeline<'_>) -> io::Result<Self> {
        let mut state = State::new(&timeline.program().shape);
        let recording = Recording::open(file, timeline.program(), &mut state)?;
        let (good, own) = (&recording.input, &timeline.simulator.ports.input);
        let shared = good.iter().zip(own).take_while(|(one, other)| one == other).count();
        if shared < good.len() && (shared < own.len() || timeline.has_all_input) {
            let message =
                format!("it had another input: they differ after {}", counted(shared, "byte"));
            return Err(io::Error::other(message));
        }
        let addresses = counterparts::by_rank(timeline.program(), &recording.head);
        let mut run = Self { recording, state, addresses, parting: None };
        run.parting = run.find_parting(timeline)?;
        Ok(run)
    }

    /// The good run's address of the word at `address`.
    fn counterpart(&self, program: &Microprogram<'_>, address: u32) -> Option<u32> {
        program.movable_rank(address).map_or(Some(address), |rank| self.addresses[rank])
    }

    /// Whether two values are the addresses of one word in the two runs, as in a return register.
    fn is_moved(&self, program: &Microprogram<'_>, own: i128, good: i128) -> bool {
        let own = u32::try_from(own).ok().filter(|&own| own < program.size);
        own.and_then(|own| self.counterpart(program, own)).map(i128::from) == Some(good)
    }

    fn agrees(&self, timeline: &Timeline<'_>, cell: CellId, good: u64) -> bool {
        let own = timeline.simulator.state.get(cell);
        own == good
            || cell.index() >= FIRST_REGISTER
                && self.is_moved(timeline.program(), own.into(), good.into())
    }

    /// The edit that makes the runs part at `step`, when this one comes to `address`.
    pub fn edit_at(
        &mut self,
        program: &Microprogram<'_>,
        step: u64,
        address: u32,
    ) -> io::Result<Option<Edit>> {
        if self.parting != Some(step) || program.movable_rank(address).is_none() {
            return Ok(None);
        }
        self.recording.seek(&mut self.state, step)?;
        let wanted = self.state.address().filter(|it| self.recording.head.words.contains_key(it));
        Ok(match self.counterpart(program, address) {
            None => Some(Edit::Added),
            Some(_) => (!self.addresses.contains(&wanted))
                .then_some(Edit::Removed)
                .filter(|_| wanted.is_some()),
        })
    }

    fn find_parting(&mut self, timeline: &mut Timeline<'_>) -> io::Result<Option<u64>> {
        let (mut own, mut good) = (timeline.value(ADDRESS, 0)?, self.state.get(ADDRESS));
        let (program, last) = (timeline.program(), self.recording.cycles.min(timeline.last_step()));
        let mut counterparts = HashMap::new();
        let flips = |changes: &[(CellId, u64)]| {
            changes.first().filter(|it| it.0 == ADDRESS).map_or(0, |it| it.1)
        };
        for step in 0..=last {
            let wanted = *counterparts.entry(own).or_insert_with(|| match own {
                FAILED.. => Some(own),
                _ => self.counterpart(program, own as u32).map(u64::from),
            });
            if wanted != Some(good) {
                return Ok(Some(step));
            }
            if step < last {
                own ^= flips(timeline.recording.changes(step)?);
                good ^= flips(self.recording.changes(step)?);
            }
        }
        Ok(None)
    }

    fn difference(
        &mut self,
        timeline: &mut Timeline<'_>,
        steps: [u64; 2],
    ) -> io::Result<Option<CellId>> {
        timeline.seek(steps[0])?;
        self.recording.seek(&mut self.state, steps[1])?;
        let mut cells = [OUTPUT].into_iter().chain(self.state.cells().skip(FIRST_REGISTER));
        Ok(cells.find(|&cell| !self.agrees(timeline, cell, self.state.get(cell))))
    }

    /// A cell that is not the same at the start of both runs.
    pub fn first_difference(&mut self, timeline: &mut Timeline<'_>) -> io::Result<Option<CellId>> {
        self.difference(timeline, [0, 0])
    }

    /// Something that is wrong about the result: the output, a register, a memory, or the ending.
    pub fn symptom(&mut self, timeline: &mut Timeline<'_>) -> io::Result<Option<Fact>> {
        let (good, own) = (&self.recording.output, &timeline.recording.output);
        if let Some(right) = good.iter().zip(own).position(|(one, other)| one != other) {
            return Ok(Some(Fact { cell: OUTPUT, step: timeline.step_of_output(right as u64)? }));
        }
        let ends = [timeline.last_step(), self.recording.cycles];
        let steps = if self.parting.is_some() { ends } else { [ends[0].min(ends[1]); 2] };
        let cell = self.difference(timeline, steps)?;
        let endings =
            [&timeline.simulator.state, &self.state].map(|it| it.get(ADDRESS).max(FAILED - 1));
        let cell = cell.or((endings[0] != endings[1]).then_some(ADDRESS));
        Ok(cell.map(|cell| Fact { cell, step: steps[0] }))
    }

    /// What the good run has for `fact`, as far as the runs can be compared there.
    pub fn value(&mut self, fact: Fact) -> io::Result<Option<u64>> {
        let last = self.parting.unwrap_or(self.recording.cycles);
        let is_known = fact.step <= last && fact.cell != ADDRESS;
        self.recording.seek(&mut self.state, fact.step.min(last))?;
        Ok(is_known.then(|| self.state.get(fact.cell)))
    }

    /// The fields of the word at `address` that the good run's word has otherwise, if that is known.
    pub fn other_fields(&self, program: &Microprogram<'_>, address: u32) -> Option<Vec<String>> {
        let (_, good) = self.recording.head.words.get(&self.counterpart(program, address)?)?;
        let (own, fields) =
            (program.row(address), program.hardware.layout.fields_of(program.store.id()));
        let values =
            fields.filter_map(|(_, field)| Some((field, field.read(good)?, field.read(&own)?)));
        let others =
            values.filter(|&(_, good, own)| good != own && !self.is_moved(program, own, good));
        Some(
            others
                .map(|(it, good, own)| {
                    format!("{} = {}, not {}", it.name, number(good), number(own))
                })
                .collect(),
        )
    }
}

impl Oracle for GoodRun {
    fn ask(&mut self, timeline: &mut Timeline<'_>, fact: Fact) -> io::Result<Answer> {
        Ok(match (self.value(fact)?, self.parting) {
            (Some(good), _) if self.agrees(timeline, fact.cell, good) => Answer::Right,
            (Some(_), _) => Answer::Wrong,
            (None, Some(parting)) if fact.step >= parting => Answer::Astray,
            _ if fact.step <= self.recording.cycles => Answer::Right,
            _ => Answer::Unknown,
        })
    }
}
