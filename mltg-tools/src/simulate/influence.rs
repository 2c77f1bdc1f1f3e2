//! Which of the values before a cycle each value after it depends on.
//!
//! A value depends on what it is made from, on the tests that led to its write, and on the tests
//! that kept a write from happening. So if the word and all these are right, the value is right.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::Simulator;
use super::code::{Code, NONE, Opcode, Slot};
use super::execute::Watch;
use super::state::{ADDRESS, CellId, FAILED, INPUT, OUTPUT, Shape, State};

type Cells = BTreeSet<CellId>;

#[derive(Clone, Debug)]
pub struct Write {
    pub value: u64,
    /// The cells that it was made from, without the tests that led to it.
    pub sources: Cells,
}

/// What one cycle does, and why.
#[derive(Clone, Debug, Default)]
pub struct Influence {
    pub address: u32,
    pub writes: BTreeMap<CellId, Write>,
    /// For each cell that was written, or might have been.
    inputs: BTreeMap<CellId, Cells>,
    /// By the first cell of a memory: what decided which of its cells were written.
    aims: BTreeMap<CellId, Cells>,
}

impl Influence {
    /// The cells that decide what `cell` holds after the cycle. If it keeps its value, it is one.
    pub fn inputs(&self, shape: &Shape, cell: CellId) -> Cells {
        let mut inputs = self.inputs.get(&cell).cloned().unwrap_or_else(|| [cell].into());
        let aims = shape.owner(cell).and_then(|memory| self.aims.get(&memory.first));
        inputs.extend(aims.into_iter().flatten());
        inputs
    }
}

/// What a value is made from, and with that the tests that led to it.
#[derive(Clone, Default)]
struct Taint {
    sources: Cells,
    all: Cells,
}

impl Taint {
    fn of(cell: CellId) -> Self {
        Self { sources: [cell].into(), all: [cell].into() }
    }

    fn add(&mut self, other: &Self) {
        self.sources.extend(&other.sources);
        self.all.extend(&other.all);
    }
}

struct Tracker<'t> {
    shape: &'t Shape,
    slots: BTreeMap<Slot, Taint>,
    stored: BTreeMap<CellId, Taint>,
    aims: BTreeMap<CellId, Cells>,
    /// The operations that a test decides about, and what it read.
    guards: BTreeMap<usize, (Range<usize>, Cells)>,
    /// All that was read: any of it may be why the cycle fails.
    read: Cells,
    written: Cells,
    stores: Vec<(CellId, u64)>,
}

impl Tracker<'_> {
    fn slot(&mut self, slot: Slot) -> &mut Taint {
        let is_register = (slot as usize) < self.shape.registers;
        let untouched = || if is_register { Taint::of(CellId(slot)) } else { Taint::default() };
        self.slots.entry(slot).or_insert_with(untouched)
    }

    fn set(&mut self, slot: Slot, taint: Taint) {
        if (slot as usize) < self.shape.registers {
            self.written.insert(CellId(slot));
        }
        self.slots.insert(slot, taint);
    }

    fn guard(&mut self, code: &Code, at: usize, cells: Cells) {
        let range = region(code, at);
        for &op in &code.ops[range.clone()] {
            let own = code.side_effect(op).map(|cell| cell.0);
            for slot in own.into_iter().chain([op.to]).filter(|&slot| slot != NONE) {
                self.slot(slot).all.extend(&cells);
            }
            if op.opcode == Opcode::Store {
                let memory = self.shape.variables[op.extra as usize].first;
                self.aims.entry(memory).or_default().extend(&cells);
            }
        }
        self.guards.entry(at).or_insert((range, Cells::new())).1.extend(cells);
    }
}

/// The operations from the test `at` to where its ways have met again, with any loop around it that
/// it can end.
fn region(code: &Code, at: usize) -> Range<usize> {
    let (mut range, mut seen) = (at..at + 1, 0..0);
    while seen != range {
        seen = range.clone();
        for &op in &code.ops[seen.clone()] {
            if op.has_target() {
                range = range.start.min(op.extra as usize)..range.end.max(op.extra as usize);
            } else if code.side_effect(op) == Some(ADDRESS) || op.opcode == Opcode::Give {
                range.end = code.ops.len();
            }
        }
    }
    range
}

impl Watch for Tracker<'_> {
    fn before(&mut self, code: &Code, at: usize, state: &State) {
        let op = code.ops[at];
        let first = self.slot(op.a).clone();
        let mut taint = self.slot(op.b).clone();
        taint.add(&first);
        for (_, cells) in self.guards.values().filter(|guard| guard.0.contains(&at)) {
            taint.all.extend(cells);
        }
        match op.opcode {
            Opcode::Load | Opcode::Store => {
                let memory = &self.shape.variables[op.extra as usize];
                let index = usize::try_from(state.slots[op.a as usize]).ok();
                let index = index.filter(|&index| Some(index) < memory.size);
                let cell = index.map(|index| CellId::new(memory.first.index() + index));
                let aims = self.aims.entry(memory.first).or_default();
                if let Some(cell) = cell.filter(|_| op.opcode == Opcode::Load) {
                    taint.add(self.stored.get(&cell).unwrap_or(&Taint::of(cell)));
                    taint.all.extend(&*aims);
                } else if let Some(cell) = cell {
                    aims.extend(first.all);
                    self.stored.insert(cell, taint.clone());
                }
            }
            Opcode::SkipIfEqual | Opcode::SkipUnlessEqual => {
                self.guard(code, at, taint.all.clone())
            }
            Opcode::Argument => self.slot(NONE).add(&taint),
            Opcode::Say => taint.add(&std::mem::take(self.slot(NONE))),
            _ => {}
        }
        if let Some(cell) = code.side_effect(op) {
            if cell == INPUT || cell == OUTPUT {
                taint.add(&self.slot(cell.0).clone());
            }
            self.set(cell.0, taint.clone());
        }
        self.read.extend(&taint.all);
        if op.to != NONE {
            self.set(op.to, taint);
        }
    }

    fn store(&mut self, cell: CellId, old: u64) {
        self.stores.push((cell, old));
    }
}

impl Simulator<'_> {
    /// Whether the next cycle writes `cell`. The state stays as it is.
    pub fn will_write(&mut self, cell: CellId) -> bool {
        let Some(code) = self.state.address().map(|address| self.code(address)) else {
            return false;
        };
        if cell.index() < self.state.registers {
            return self.codes[code].registers.contains(&cell)
                && self.influence().is_some_and(|it| it.writes.contains_key(&cell));
        }
        let (before, mut stores) = (self.before(), Vec::new());
        self.cycle(code, &mut stores);
        self.undo(before, &stores);
        stores.iter().any(|store| store.0 == cell)
    }

    /// The registers, and the length of the output.
    fn before(&self) -> (Vec<i128>, usize) {
        (self.state.slots[..self.state.registers].to_vec(), self.ports.output.len())
    }

    fn undo(&mut self, (registers, output): (Vec<i128>, usize), stores: &[(CellId, u64)]) {
        stores.iter().rev().for_each(|&(cell, old)| self.state.set(cell, old));
        self.state.slots[..registers.len()].copy_from_slice(&registers);
        self.ports.output.truncate(output);
        (self.failure, self.cycles) = (None, self.cycles - 1);
    }

    /// What the next cycle will do. The state stays as it is.
    pub fn influence(&mut self) -> Option<Influence> {
        let (address, shape) = (self.state.address()?, &self.program.shape);
        let code = self.code(address);
        let before = self.before();
        let (slots, stored, aims, guards, read, written, stores) = Default::default();
        let mut tracker = Tracker { shape, slots, stored, aims, guards, read, written, stores };
        self.cycle(code, &mut tracker);
        let Tracker { mut slots, stored, aims, read, mut written, stores, .. } = tracker;
        if self.state.get(ADDRESS) == FAILED {
            slots.insert(ADDRESS.0, Taint { sources: read.clone(), all: read });
        }
        written.extend(stored.keys().chain([&ADDRESS]));
        let registers = slots.into_iter().map(|(slot, taint)| (CellId(slot), taint));
        let registers = registers.filter(|(cell, _)| cell.index() < shape.registers);
        let mut influence = Influence { address, aims, ..Influence::default() };
        for (cell, Taint { sources, all }) in registers.chain(stored) {
            if written.contains(&cell) {
                influence.writes.insert(cell, Write { value: self.state.get(cell), sources });
            }
            influence.inputs.insert(cell, all);
        }
        self.undo(before, &stores);
        Some(influence)
    }
}
