//! The `machine` section, which says what the hardware does with a word, and predicates on it.
//!
//! Its code is checked into a [`Program`] of its own, which no generated assembler contains.

mod predicate;
mod roles;
mod written;

pub use predicate::{Moment, Predicate};
pub use written::{MAX_MEMORY_CELLS, MAX_REGISTER_BITS, MachineSection};

use mltg_runtime::span::Span;

use crate::hardware::Hardware;
use crate::report::{Report, error};
use crate::script::{Checker, Items, Program, RoutineId, VariableId};
use crate::types::Type;
use roles::Role;

/// A function that the simulator provides.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Intrinsic {
    Jump,
    Halt,
    Edge,
    Entry,
    Input,
    Output,
    Print,
    Signed,
    Lookup,
    Old,
}

const INTRINSICS: [(Intrinsic, &str, &[Type], Type); 10] = [
    (Intrinsic::Jump, "jump", &[Type::Int], Type::Unit),
    (Intrinsic::Halt, "halt", &[], Type::Unit),
    (Intrinsic::Edge, "edge", &[Type::Int], Type::Unit),
    (Intrinsic::Entry, "entry", &[Type::Int], Type::Unit),
    (Intrinsic::Input, "input", &[], Type::Int),
    (Intrinsic::Output, "output", &[Type::Int], Type::Unit),
    (Intrinsic::Print, "print", &[Type::Text], Type::Unit),
    (Intrinsic::Signed, "signed", &[Type::Int, Type::Int], Type::Int),
    (Intrinsic::Lookup, "lookup", &[Type::Int, Type::Int], Type::Int),
    (Intrinsic::Old, "old", &[Type::Int], Type::Int),
];

/// A register or a memory.
#[derive(Clone, Debug)]
pub struct State {
    pub name: String,
    pub width: u32,
    /// The number of cells of a memory.
    pub size: Option<usize>,
    /// What a register holds at first, if not 0.
    pub initial: Option<RoutineId>,
}

/// A checked `machine` section.
#[derive(Debug)]
pub struct Machine {
    /// The word `machine`.
    pub span: Span,
    pub program: Program,
    pub state: Vec<State>,
    pub flow: Option<RoutineId>,
    pub cycle: Option<RoutineId>,
    pub reset: Option<RoutineId>,
    /// By the extension of the files that they read.
    pub loaders: Vec<(String, RoutineId)>,
    /// The variables before this one are the assembler's.
    first_variable: usize,
    first_intrinsic: usize,
}

/// A `machine` section with what it was checked from, so that predicates can be checked too.
pub struct Definition {
    pub machine: Machine,
    section: MachineSection,
    items: Items,
}

impl Definition {
    /// Nothing if the description has no such section, or its state has a mistake. `items` have been checked before.
    pub fn new(
        section: MachineSection,
        items: Items,
        hardware: &Hardware,
        report: &mut Report,
    ) -> Option<Self> {
        let span = section.span?;
        if !hardware.has_stores() {
            let mistake = error(span, "a `machine` needs a store, and this description has none");
            report.add(mistake.with_hint("declare one in `fields { store … }`"));
            return None;
        }
        let (machine, ()) = check(&section, &items, hardware, report, |_| ());
        if !section.broken.is_empty() {
            return None;
        }
        roles::check_section(&machine, hardware, report);
        Some(Self { machine, section, items })
    }
}

/// Checks the section, and then lets `more` add code that sees all of it.
fn check<T>(
    section: &MachineSection,
    items: &Items,
    hardware: &Hardware,
    report: &mut Report,
    more: impl FnOnce(&mut Checker<'_>) -> T,
) -> (Machine, T) {
    let mut checker = Checker::new(items, hardware, &mut Report::default());
    let intrinsics = INTRINSICS.map(|row| checker.declare_intrinsic(row.1, row.2, row.3));
    let variables = section.state.iter();
    let variables: Vec<VariableId> = variables
        .map(|it| checker.declare_state(&it.name, it.width, it.size.is_some(), report))
        .collect();
    section.broken.iter().for_each(|name| checker.declare_broken_state(name));
    checker.add_functions(&section.functions, &INTRINSICS.map(|row| row.1), report);
    let state = section.state.iter().map(|it| State {
        name: it.name.text.clone(),
        width: it.width,
        size: it.size,
        initial: it.initial.as_ref().map(|value| checker.add_expression(value, &Type::Int, report)),
    });
    let state = state.collect();
    let [flow, cycle, reset] = [&section.flow, &section.cycle, &section.reset]
        .map(|block| block.as_ref().map(|block| checker.add_block(block, report)));
    let loaders = section.loaders.iter();
    let loaders =
        loaders.map(|(name, block)| (name.text.clone(), checker.add_block(block, report)));
    let loaders = loaders.collect();
    let added = more(&mut checker);
    let machine = Machine {
        span: section.span.unwrap_or_default(),
        program: checker.into_program(),
        state,
        flow,
        cycle,
        reset,
        loaders,
        first_variable: variables.first().map_or(usize::MAX, |first| first.index()),
        first_intrinsic: intrinsics[0].index(),
    };
    (machine, added)
}

impl Machine {
    pub fn intrinsic(&self, routine: RoutineId) -> Option<Intrinsic> {
        Some(INTRINSICS.get(routine.index().checked_sub(self.first_intrinsic)?)?.0)
    }

    /// The index in [`Self::state`], unless `variable` is one of the assembler's `vars`.
    pub fn state_of(&self, variable: VariableId) -> Option<usize> {
        variable.index().checked_sub(self.first_variable)
    }

    fn roots(&self) -> impl Iterator<Item = (RoutineId, Role)> {
        let blocks =
            [(self.flow, Role::Flow), (self.cycle, Role::Cycle), (self.reset, Role::Reset)];
        let initial = self.state.iter().map(|state| (state.initial, Role::Initial));
        let loaders = self.loaders.iter().map(|loader| (Some(loader.1), Role::Loader));
        let all = blocks.into_iter().chain(initial).chain(loaders);
        all.filter_map(|(routine, role)| Some((routine?, role)))
    }
}
