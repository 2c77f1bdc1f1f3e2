//! Runs a microprogram clock by clock, from its bits as they were placed.
//!
//! The `cycle` block is specialised for each word when that first runs, with the fields as
//! constants, so that a cycle costs only what its word does.

mod code;
mod compile;
mod execute;
mod graph;
mod influence;
mod load;
mod microprogram;
mod monitor;
mod profile;
mod query;
mod state;
mod trace;
mod vcd;

use std::collections::BTreeMap;

use mltg_grammar::report::{Fallible, error};
use mltg_grammar::script::RoutineId;
use mltg_runtime::diagnostic::Diagnostic;

use code::{Code, Pool};
use compile::Compiler;
pub use execute::Ports;
use execute::{Exit, Watch, execute};
pub use influence::{Influence, Write};
pub use load::LoadError;
pub use microprogram::Microprogram;
pub use monitor::{Check, Violation};
pub use profile::Profile;
pub use query::{Query, number};
pub use state::{ADDRESS, CellId, FAILED, FIRST_REGISTER, HALTED, INPUT, OUTPUT, Shape, State};
pub use vcd::Vcd;

/// A cell that a cycle has changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Change {
    pub cell: CellId,
    pub old: u64,
    pub new: u64,
}

/// What one cycle did.
#[derive(Debug, Default)]
pub struct Step {
    pub address: u32,
    /// Every cell that it may have written, ascending, also those that hold the same again.
    pub writes: Vec<Change>,
    stores: Vec<(CellId, u64)>,
}

impl Step {
    pub fn changes(&self) -> impl Iterator<Item = Change> {
        self.writes.iter().copied().filter(|write| write.old != write.new)
    }
}

pub struct Simulator<'a> {
    pub program: &'a Microprogram<'a>,
    pub state: State,
    pub ports: Ports,
    /// The number of cycles that have run.
    pub cycles: u64,
    /// Why the run has failed. It points into the description.
    pub failure: Option<Box<Diagnostic>>,
    pool: Pool,
    /// For each address, the index in `codes`, or 0 until its word first runs.
    compiled: Vec<u32>,
    codes: Vec<Code>,
}

impl<'a> Simulator<'a> {
    /// A machine whose cells all hold 0.
    pub fn new(program: &'a Microprogram<'a>) -> Self {
        Self {
            program,
            state: State::new(&program.shape),
            ports: Ports::default(),
            cycles: 0,
            failure: None,
            pool: Pool::default(),
            compiled: vec![0; program.size as usize],
            codes: vec![Code::default()],
        }
    }

    /// Sets every cell to 0.
    pub fn clear(&mut self) {
        self.state.slots[..self.state.registers].fill(0);
        self.state.memory = vec![0; self.state.memory.len()];
    }

    /// Gives the registers their first values. Loading comes next, and then [`Self::reset`].
    pub fn power_on(&mut self) -> Fallible<()> {
        let program = self.program;
        for (state, register) in program.machine().state.iter().zip(&program.shape.variables) {
            if let Some(Exit::Value(value)) =
                state.initial.map(|it| self.once(it, None)).transpose()?
            {
                self.state.set(register.first, value as u64 & register.mask());
            }
        }
        Ok(())
    }

    /// Runs the `reset` block, which may say where the run starts.
    pub fn reset(&mut self) -> Fallible<()> {
        let exit = self.program.machine().reset.map(|reset| self.once(reset, None)).transpose()?;
        if let Some(Exit::Jump(address)) = exit {
            self.state.set(ADDRESS, address.into());
        }
        Ok(())
    }

    fn compile(&mut self, id: RoutineId, address: Option<u32>) -> Fallible<Code> {
        let (machine, olds) = (self.program.machine(), BTreeMap::new());
        let (routine, slots) = (machine.program.routine(id), (&mut self.pool, &mut self.state));
        let mut compiler = Compiler::new(self.program, machine, address, slots, &olds);
        compiler.is_flow = machine.flow == Some(id);
        compiler.compile(&routine.body, routine.locals.len())
    }

    fn once(&mut self, routine: RoutineId, address: Option<u32>) -> Fallible<Exit> {
        let code = self.compile(routine, address)?;
        execute(self.program, &code, &mut self.state, &mut self.ports, &mut ())
    }

    /// The index in `codes` of the cycle of the word at `address`.
    #[inline(always)]
    fn code(&mut self, address: u32) -> usize {
        match self.compiled[address as usize] {
            0 => self.add_code(address),
            index => index as usize,
        }
    }

    #[cold]
    fn add_code(&mut self, address: u32) -> usize {
        let machine = self.program.machine();
        let code = machine.cycle.ok_or_else(|| no_cycle(self.program).into());
        let code = code.and_then(|cycle| self.compile(cycle, Some(address)));
        self.codes.push(code.unwrap_or_else(|mistake| Code::failing(*mistake)));
        self.compiled[address as usize] = self.codes.len() as u32 - 1;
        self.codes.len() - 1
    }

    #[inline(always)]
    fn cycle(&mut self, code: usize, watch: &mut impl Watch) {
        let code = &self.codes[code];
        let next = match execute(self.program, code, &mut self.state, &mut self.ports, watch) {
            Ok(Exit::Jump(address)) => address.into(),
            Ok(Exit::Halt) => HALTED,
            other => self.fail(other.err()),
        };
        self.state.set(ADDRESS, next);
        self.cycles += 1;
    }

    #[cold]
    fn fail(&mut self, mistake: Option<Box<Diagnostic>>) -> u64 {
        let machine = self.program.machine();
        let span = machine.cycle.map_or(machine.span, |it| machine.program.routine(it).body.span);
        let end = mltg_runtime::span::Span { start: span.end.saturating_sub(1), ..span };
        let mistake = mistake.map_or_else(
            || error(end, "the cycle has come to its end without `jump` or `halt`"),
            |mistake| *mistake,
        );
        let word = self.program.describe(self.state.address().unwrap_or_default());
        let note = format!("in cycle {}, at the word {word}", self.cycles);
        self.failure = Some(mistake.with_note(note).into());
        FAILED
    }

    /// Runs until the machine halts or fails, or has run `limit` cycles in all.
    pub fn run(&mut self, limit: u64) {
        while self.state.address().is_some() && self.cycles < limit {
            self.run_to_output(limit);
        }
    }

    /// As [`Self::run`], but it also stops after a cycle that writes output.
    pub fn run_to_output(&mut self, limit: u64) {
        let written = self.ports.output.len();
        while let Some(address) = self.state.address()
            && self.cycles < limit
            && self.ports.output.len() == written
        {
            let code = self.code(address);
            self.cycle(code, &mut ());
        }
    }

    /// Runs one cycle and says what it did, unless the run has ended.
    pub fn step(&mut self, step: &mut Step) -> bool {
        let Some(address) = self.state.address() else { return false };
        let code = self.code(address);
        let before = |cell| Change { cell, old: self.state.get(cell), new: 0 };
        step.address = address;
        step.writes.clear();
        step.writes.extend(self.codes[code].registers.iter().copied().map(before));
        step.stores.clear();
        self.cycle(code, &mut step.stores);
        step.stores.sort_by_key(|store| store.0);
        step.stores.dedup_by_key(|store| store.0);
        step.writes.extend(step.stores.iter().map(|&(cell, old)| Change { cell, old, new: 0 }));
        step.writes.iter_mut().for_each(|write| write.new = self.state.get(write.cell));
        true
    }
}

/// The message that the machine cannot be run.
pub fn no_cycle(program: &Microprogram<'_>) -> Diagnostic {
    error(program.machine().span, "this machine has no `cycle` block, so it cannot run")
        .with_hint("add `cycle { … jump(address); }`, which says what one clock does")
}
