//! What a reduction does with values. The interpreter follows a plan, and codegen prints it.

pub use mltg_runtime::parse::Role;
use mltg_runtime::span::Span;

use crate::bnf::Terminal;
use crate::grammar::ActionIndex;
use crate::sort::Sort;

mltg_runtime::index_type! {
    /// A value of a plan. Each is made once: the inputs come first, then what the steps give.
    Local(u32);
}

#[derive(Clone, Debug, Default)]
pub struct Plan {
    pub role: Role,
    /// For each local.
    pub sorts: Vec<Sort>,
    /// How many values it takes from the stack. The last local of them is on top.
    pub inputs: usize,
    /// How many of the last inputs a tail puts aside until its turn comes.
    pub deferred: usize,
    pub steps: Vec<Step>,
    pub outputs: Vec<Operand>,
    /// Only coverage reads it.
    pub route: super::route::Route,
}

#[derive(Clone, Debug)]
pub struct Step {
    pub result: Local,
    pub operation: Operation,
    pub operands: Vec<Operand>,
}

#[derive(Clone, Copy, Debug)]
pub struct Operand {
    pub local: Local,
    /// Whether nothing needs the value afterwards, so that it can be moved.
    pub is_last: bool,
}

/// `at` counts the symbols of the production that come before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    /// The text of the last symbol.
    Token {
        at: usize,
        terminal: Terminal,
    },
    /// Where the next symbol starts.
    Mark {
        at: usize,
    },
    Code(i128),
    /// The operand in the result's sort. The span is of the description.
    Convert(Span),
    Some,
    None,
    NewList,
    /// The first operand with the second at its end.
    Push,
    Tuple,
    /// The operands are its arguments, and then a mark if its text does not start with the
    /// production's. The arguments that it gives back are the locals after the result.
    Act {
        action: ActionIndex,
        at: usize,
    },
}

impl Plan {
    pub fn sort(&self, local: Local) -> &Sort {
        &self.sorts[local.index()]
    }

    /// Drops the steps whose values nothing needs, and marks each value's last use.
    pub(super) fn prune(&mut self) {
        let mut is_needed = vec![false; self.sorts.len()];
        let need = |operands: &mut [Operand], is_needed: &mut [bool]| {
            for operand in operands.iter_mut().rev() {
                operand.is_last = !std::mem::replace(&mut is_needed[operand.local.index()], true);
            }
        };
        need(&mut self.outputs, &mut is_needed);
        self.steps.reverse();
        self.steps.retain_mut(|step| {
            let stays =
                is_needed[step.result.index()] || matches!(step.operation, Operation::Act { .. });
            if stays {
                need(&mut step.operands, &mut is_needed);
            }
            stays
        });
        self.steps.reverse();
    }

    /// The code of a facility, if pushing that is all that it does.
    pub fn code(&self) -> Option<i128> {
        match (&self.steps[..], &self.outputs[..], self.inputs) {
            ([Step { operation: Operation::Code(code), .. }], [_], 0) => Some(*code),
            _ => None,
        }
    }

    /// Whether it leaves the stack as it is.
    pub fn is_idle(&self) -> bool {
        let outputs = self.outputs.iter().map(|output| output.local.index());
        self.steps.is_empty() && self.deferred == 0 && outputs.eq(0..self.inputs)
    }
}
