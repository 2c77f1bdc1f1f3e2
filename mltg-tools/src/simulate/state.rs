//! The state of a machine, as one row of numbered cells.

use mltg_grammar::machine::Machine;

mltg_runtime::index_type! {
    /// A register, or one cell of a memory. The registers come first.
    CellId(u32);
}

/// The address of the word that runs next, or [`HALTED`] or [`FAILED`].
pub const ADDRESS: CellId = CellId(0);
/// The number of bytes that have been read.
pub const INPUT: CellId = CellId(1);
/// The number of bytes written, in the high half; below that a digest of them, and the last one.
pub const OUTPUT: CellId = CellId(2);
/// The simulator's own cells come before the description's.
pub const FIRST_REGISTER: usize = 3;

pub const HALTED: u64 = u32::MAX as u64;
pub const FAILED: u64 = HALTED - 1;

/// What [`OUTPUT`] holds after one more byte.
pub fn with_byte(output: u64, byte: u8) -> u64 {
    let digest = (output as u32 ^ u32::from(byte)).wrapping_mul(0x9e37_79b1).rotate_left(13);
    ((output >> 32) + 1) << 32 | u64::from(digest & !0xff) | u64::from(byte)
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variable {
    pub name: String,
    pub width: u32,
    pub first: CellId,
    /// The number of cells of a memory.
    pub size: Option<usize>,
}

impl Variable {
    pub fn mask(&self) -> u64 {
        u64::MAX >> (64 - self.width)
    }

    pub fn holds(&self, cell: CellId) -> bool {
        cell.index().wrapping_sub(self.first.index()) < self.size.unwrap_or(1)
    }
}

/// Which cell is what.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shape {
    /// In the order of the description.
    pub variables: Vec<Variable>,
    /// The number of cells before those of the memories.
    pub registers: usize,
    pub cells: usize,
}

impl Shape {
    pub fn new(machine: &Machine) -> Self {
        let registers =
            FIRST_REGISTER + machine.state.iter().filter(|it| it.size.is_none()).count();
        let (mut next_register, mut cells) = (FIRST_REGISTER, registers);
        let variables = machine.state.iter().map(|state| {
            let next = if state.size.is_some() { &mut cells } else { &mut next_register };
            let first = CellId::new(*next);
            *next += state.size.unwrap_or(1);
            Variable { name: state.name.clone(), width: state.width, first, size: state.size }
        });
        Self { variables: variables.collect(), registers, cells }
    }

    pub fn named(&self, name: &str) -> Option<&Variable> {
        self.variables.iter().find(|variable| variable.name == name)
    }

    /// Nothing for the simulator's own cells.
    pub fn owner(&self, cell: CellId) -> Option<&Variable> {
        self.variables.iter().find(|variable| variable.holds(cell))
    }

    pub fn register_list(&self) -> impl Iterator<Item = &Variable> {
        self.variables.iter().filter(|variable| variable.size.is_none())
    }

    pub fn name(&self, cell: CellId) -> String {
        match (self.owner(cell), cell) {
            (Some(Variable { name, size: None, .. }), _) => name.clone(),
            (Some(memory), _) => format!("{}[{:#x}]", memory.name, cell.0 - memory.first.0),
            (None, ADDRESS) => "next word".into(),
            (None, INPUT) => "input".into(),
            (None, _) => "output".into(),
        }
    }
}

#[derive(Clone, Debug)]
pub struct State {
    /// The registers, and after them the constants and the scratch values of compiled code.
    pub(super) slots: Vec<i128>,
    pub(super) memory: Vec<u64>,
    pub(super) registers: usize,
}

impl State {
    pub fn new(shape: &Shape) -> Self {
        let registers = shape.registers;
        Self { slots: vec![0; registers], memory: vec![0; shape.cells - registers], registers }
    }

    #[inline]
    pub fn get(&self, cell: CellId) -> u64 {
        match cell.index().checked_sub(self.registers) {
            Some(index) => self.memory[index],
            None => self.slots[cell.index()] as u64,
        }
    }

    #[inline]
    pub fn set(&mut self, cell: CellId, value: u64) {
        match cell.index().checked_sub(self.registers) {
            Some(index) => self.memory[index] = value,
            None => self.slots[cell.index()] = value.into(),
        }
    }

    /// The word that runs next, unless the run has ended.
    #[inline]
    pub fn address(&self) -> Option<u32> {
        let address = self.slots[ADDRESS.index()] as u64;
        (address < FAILED).then_some(address as u32)
    }

    /// Takes the value of each cell from `other`.
    pub fn take_cells(&mut self, other: &Self) {
        self.slots[..self.registers].copy_from_slice(&other.slots[..self.registers]);
        self.memory.clone_from(&other.memory);
    }

    pub fn cells(&self) -> impl Iterator<Item = CellId> + use<> {
        (0..self.registers + self.memory.len()).map(CellId::new)
    }
}
