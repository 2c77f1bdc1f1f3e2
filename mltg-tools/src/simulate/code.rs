//! The code of one word: what is left of `cycle` once the word's fields are known.

use std::collections::HashMap;

use mltg_runtime::Severity;
use mltg_runtime::diagnostic::Diagnostic;
use mltg_runtime::layout::Spec;
use mltg_runtime::layout::arithmetic::Binary;
use mltg_runtime::span::Span;

use super::state::{ADDRESS, CellId, INPUT, OUTPUT, State};

/// An index in [`State::slots`]. That of a register is its [`CellId`].
pub type Slot = u32;

/// Where an operation has no result.
pub const NONE: Slot = u32::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Opcode {
    Copy,
    Add,
    Subtract,
    And,
    Or,
    Xor,
    /// The operator with the index `extra` in [`RARE`].
    Rare,
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Min,
    Max,
    Ones,
    /// `a >> extra & b`.
    Slice,
    /// The low `extra` bits of `a`, in two's complement.
    Signed,
    /// Cell `a` of the memory with the index `extra`.
    Load,
    /// The field `extra` at address `a` of its store.
    Lookup,
    /// Puts `b` into cell `a` of the memory `extra`. From here on an operation has an effect.
    Store,
    Input,
    Output,
    /// A value for the next `Say`.
    Argument,
    /// The text with the index `extra`.
    Say,
    Edge,
    Entry,
    MayHalt,
    /// Goes forwards to the operation `extra`.
    Skip,
    SkipIfEqual,
    SkipUnlessEqual,
    /// Goes back to the operation `extra`.
    Again,
    Jump,
    Halt,
    /// Ends with the value `a`.
    Give,
}

pub const RARE: [Binary; 5] = [Binary::Mul, Binary::Div, Binary::Rem, Binary::Shl, Binary::Shr];

#[derive(Clone, Copy, Debug)]
pub struct Op {
    pub opcode: Opcode,
    pub to: Slot,
    pub a: Slot,
    pub b: Slot,
    pub extra: u32,
}

impl Op {
    pub fn has_target(self) -> bool {
        use Opcode::{Again, Skip, SkipIfEqual, SkipUnlessEqual};
        matches!(self.opcode, Skip | SkipIfEqual | SkipUnlessEqual | Again)
    }

    /// Whether it may go when nothing reads its result. An address out of range is still told.
    pub fn is_pure(self) -> bool {
        (self.opcode as u8) < Opcode::Load as u8 && self.opcode != Opcode::Rare
    }
}

#[derive(Clone, Debug)]
pub enum Part {
    Text(String),
    /// An argument by its index, and whether it is a `bool`.
    Number(usize, Spec, bool),
}

#[derive(Clone, Debug)]
pub struct Text {
    /// Nothing for `print`.
    pub severity: Option<Severity>,
    pub parts: Vec<Part>,
}

#[derive(Debug, Default)]
pub struct Code {
    pub ops: Vec<Op>,
    /// For each operation, its place in the description.
    pub spans: Vec<Span>,
    pub texts: Vec<Text>,
    /// The registers that it may write, ascending. The address is always one.
    pub registers: Vec<CellId>,
}

impl Code {
    /// Code that ends with `mistake`.
    pub fn failing(mistake: Diagnostic) -> Self {
        let text =
            Text { severity: Some(Severity::Error), parts: vec![Part::Text(mistake.message)] };
        let op = Op { opcode: Opcode::Say, to: NONE, a: ADDRESS.0, b: ADDRESS.0, extra: 0 };
        Self {
            ops: vec![op],
            spans: vec![mistake.span],
            texts: vec![text],
            registers: vec![ADDRESS],
        }
    }

    /// The simulator's own cell that `op` changes beside its result.
    pub fn side_effect(&self, op: Op) -> Option<CellId> {
        match op.opcode {
            Opcode::Input => Some(INPUT),
            Opcode::Output => Some(OUTPUT),
            Opcode::Jump | Opcode::Halt => Some(ADDRESS),
            Opcode::Say => match self.texts[op.extra as usize].severity {
                None => Some(OUTPUT),
                Some(Severity::Error) => Some(ADDRESS),
                Some(_) => None,
            },
            _ => None,
        }
    }

    /// Reads registers in place where it can, and drops what nothing uses.
    pub fn tidy(&mut self, registers: usize) {
        let is_scratch = |slot: Slot| slot != NONE && slot as usize >= registers;
        self.forward_copies(is_scratch);
        let mut readers: HashMap<Slot, u32> = HashMap::new();
        for slot in self.ops.iter().flat_map(|op| [op.a, op.b]) {
            *readers.entry(slot).or_default() += 1;
        }
        let mut is_kept = vec![true; self.ops.len()];
        let mut next_kept = self.ops.len();
        for (at, op) in self.ops.iter().enumerate().rev() {
            let is_unread =
                is_scratch(op.to) && readers.get(&op.to).is_none_or(|&count| count == 0);
            let goes_nowhere =
                op.has_target() && (at + 1..=next_kept).contains(&(op.extra as usize));
            if op.is_pure() && is_unread || goes_nowhere {
                is_kept[at] = false;
                for slot in [op.a, op.b] {
                    readers.entry(slot).and_modify(|count| *count -= 1);
                }
            } else {
                next_kept = at;
            }
        }
        self.keep(&is_kept);
        let results = self.ops.iter().map(|op| op.to).filter(|&to| (to as usize) < registers);
        let own = self.ops.iter().filter_map(|&op| self.side_effect(op));
        self.registers = results.map(CellId).chain(own).chain([ADDRESS]).collect();
        self.registers.sort_unstable();
        self.registers.dedup();
    }

    /// A copy that is made in one place stands for its original until that is written.
    fn forward_copies(&mut self, is_scratch: impl Fn(Slot) -> bool) {
        let mut writers: HashMap<Slot, u32> = HashMap::new();
        let mut is_loop_head = vec![false; self.ops.len()];
        for op in &self.ops {
            *writers.entry(op.to).or_default() += 1;
            if op.opcode == Opcode::Again {
                is_loop_head[op.extra as usize] = true;
            }
        }
        let mut written: HashMap<Slot, usize> = HashMap::new();
        let mut copies: HashMap<Slot, (Slot, usize)> = HashMap::new();
        for (at, op) in self.ops.iter_mut().enumerate() {
            if is_loop_head[at] {
                copies.clear();
            }
            for operand in [&mut op.a, &mut op.b] {
                if let Some(&(original, since)) = copies.get(operand)
                    && written.get(&original).is_none_or(|&last| last < since)
                {
                    *operand = original;
                }
            }
            written.insert(op.to, at);
            if op.opcode == Opcode::Copy && is_scratch(op.to) && writers[&op.to] == 1 {
                copies.insert(op.to, (op.a, at));
            }
        }
    }

    fn keep(&mut self, is_kept: &[bool]) {
        let mut places = vec![0];
        is_kept.iter().for_each(|&kept| places.push(places[places.len() - 1] + u32::from(kept)));
        for op in self.ops.iter_mut().filter(|op| op.has_target()) {
            op.extra = places[op.extra as usize];
        }
        let (mut for_ops, mut for_spans) = (is_kept.iter(), is_kept.iter());
        self.ops.retain(|_| for_ops.next() == Some(&true));
        self.spans.retain(|_| for_spans.next() == Some(&true));
    }
}

/// Hands out the slots after the registers. All code shares the constants and the scratch slots.
#[derive(Default)]
pub struct Pool {
    constants: HashMap<i128, Slot>,
    scratch: Vec<Slot>,
}

impl Pool {
    pub fn fresh(state: &mut State, value: i128) -> Slot {
        state.slots.push(value);
        state.slots.len() as Slot - 1
    }

    pub fn constant(&mut self, state: &mut State, value: i128) -> Slot {
        *self.constants.entry(value).or_insert_with(|| Self::fresh(state, value))
    }

    /// `index` counts up from 0 within one piece of code.
    pub fn scratch(&mut self, state: &mut State, index: usize) -> Slot {
        if index == self.scratch.len() {
            self.scratch.push(Self::fresh(state, 0));
        }
        self.scratch[index]
    }
}
