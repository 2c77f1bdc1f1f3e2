//! Runs the code of one word.

use std::io::Read;

use mltg_grammar::report::{Fallible, error};
use mltg_runtime::Severity;
use mltg_runtime::diagnostic::Diagnostic;
use mltg_runtime::layout::FieldId;
use mltg_runtime::layout::arithmetic::{Binary, Unary};

use super::code::{Code, Op, Opcode, Part, RARE};
use super::microprogram::{Microprogram, outside};
use super::state::{CellId, INPUT, OUTPUT, State, with_byte};

/// The most turns of loops in one cycle.
pub const MAX_TURNS: u64 = 10_000_000;

/// What goes in and out of a machine.
#[derive(Default)]
pub struct Ports {
    /// All input so far. The cell [`INPUT`] says how much of it has been read.
    pub input: Vec<u8>,
    /// Where more input comes from, once that is used up.
    pub more_input: Option<Box<dyn Read>>,
    /// What has been written since the caller last took it.
    pub output: Vec<u8>,
    /// The first warning or note from each place, until the caller takes it.
    pub messages: Vec<Diagnostic>,
    told: Vec<mltg_runtime::span::Span>,
    arguments: Vec<i128>,
    pub(super) edges: Vec<u32>,
    pub(super) entries: Vec<u32>,
    pub(super) may_halt: bool,
    /// Turns of loops that are allowed beyond [`MAX_TURNS`].
    pub(super) more_turns: u64,
}

impl Ports {
    fn read(&mut self, state: &mut State) -> Result<i128, String> {
        let at = state.get(INPUT) as usize;
        if let Some(source) = self.more_input.as_mut().filter(|_| at == self.input.len()) {
            let mut byte = [0];
            match source.read_exact(&mut byte) {
                Ok(()) => self.input.push(byte[0]),
                Err(end) if end.kind() == std::io::ErrorKind::UnexpectedEof => {
                    self.more_input = None
                }
                Err(cause) => return Err(format!("cannot read the input: {cause}")),
            }
        }
        let Some(&byte) = self.input.get(at) else { return Ok(-1) };
        state.set(INPUT, at as u64 + 1);
        Ok(byte.into())
    }

    fn write(&mut self, state: &mut State, byte: u8) {
        self.output.push(byte);
        state.set(OUTPUT, with_byte(state.get(OUTPUT), byte));
    }

    fn say(&mut self, code: &Code, at: usize, state: &mut State) -> Result<(), String> {
        let (text, span) = (&code.texts[code.ops[at].extra as usize], code.spans[at]);
        let arguments = std::mem::take(&mut self.arguments);
        let parts = text.parts.iter().map(|part| match *part {
            Part::Text(ref text) => text.clone(),
            Part::Number(index, spec, true) => spec.bool(arguments[index] != 0),
            Part::Number(index, spec, false) => spec.int(arguments[index]),
        });
        match text.severity {
            None => parts.flat_map(String::into_bytes).for_each(|byte| self.write(state, byte)),
            Some(Severity::Error) => return Err(parts.collect()),
            Some(_) if self.told.contains(&span) => {}
            Some(severity) => {
                self.told.push(span);
                self.messages.push(error(span, parts.collect::<String>()).with_severity(severity));
            }
        }
        Ok(())
    }
}

/// Sees what code does. The default sees nothing, and costs nothing.
pub trait Watch {
    /// The operation `at` is about to run.
    #[inline(always)]
    fn before(&mut self, _code: &Code, _at: usize, _state: &State) {}

    /// A cell of a memory, which holds `old`, is about to be written.
    #[inline(always)]
    fn store(&mut self, _cell: CellId, _old: u64) {}
}

impl Watch for () {}

/// The cells of memories that were written, each with what it held, in order.
impl Watch for Vec<(CellId, u64)> {
    #[inline(always)]
    fn store(&mut self, cell: CellId, old: u64) {
        self.push((cell, old));
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    Jump(u32),
    Halt,
    Value(i128),
    /// The code came to its end.
    Done,
}

#[inline(always)]
pub fn execute(
    program: &Microprogram<'_>,
    code: &Code,
    state: &mut State,
    ports: &mut Ports,
    watch: &mut impl Watch,
) -> Fallible<Exit> {
    let (mut next, mut turns) = (0, 0);
    while let Some(&Op { opcode, to, a, b, extra }) = code.ops.get(next) {
        let at = next;
        next += 1;
        watch.before(code, at, state);
        let (a, b) = (state.slots[a as usize], state.slots[b as usize]);
        let failed = |message: String| failure(code, at, message);
        let exact =
            |operator: Binary| operator.apply(a, b).ok_or_else(|| failed(operator.failure(a, b)));
        let cell = || {
            let memory = &program.shape.variables[extra as usize];
            let size = memory.size.unwrap_or(1);
            match (a as u128) < size as u128 {
                true => Ok((memory.first.index() + a as usize, memory.mask())),
                false => Err(failed(outside(a, &memory.name, size))),
            }
        };
        let address = || match (a as u128) < program.size as u128 {
            true => Ok(a as u32),
            false => Err(failed(outside(a, program.store.name(), program.size as usize))),
        };
        state.slots[to as usize] = match opcode {
            Opcode::Copy => a,
            Opcode::Add => exact(Binary::Add)?,
            Opcode::Subtract => exact(Binary::Sub)?,
            Opcode::And => a & b,
            Opcode::Or => a | b,
            Opcode::Xor => a ^ b,
            Opcode::Rare => exact(RARE[extra as usize])?,
            Opcode::Equal => (a == b).into(),
            Opcode::NotEqual => (a != b).into(),
            Opcode::Less => (a < b).into(),
            Opcode::LessEqual => (a <= b).into(),
            Opcode::Min => a.min(b),
            Opcode::Max => a.max(b),
            Opcode::Ones => Unary::Ones.apply(a).ok_or_else(|| failed(Unary::Ones.failure(a)))?,
            Opcode::Slice => a >> extra & b,
            Opcode::Signed => a << (128 - extra) >> (128 - extra),
            Opcode::Load => state.memory[cell()?.0 - state.registers].into(),
            Opcode::Lookup => lookup(program, FieldId(extra), a).map_err(failed)?,
            Opcode::Input => ports.read(state).map_err(failed)?,
            Opcode::Store => {
                let (cell, mask) = cell()?;
                let place = &mut state.memory[cell - state.registers];
                watch.store(CellId::new(cell), *place);
                *place = b as u64 & mask;
                continue;
            }
            Opcode::Skip => {
                next = extra as usize;
                continue;
            }
            Opcode::SkipIfEqual => {
                if a == b {
                    next = extra as usize;
                }
                continue;
            }
            Opcode::SkipUnlessEqual => {
                if a != b {
                    next = extra as usize;
                }
                continue;
            }
            Opcode::Again => {
                (next, turns) = (extra as usize, turns + 1);
                if turns > MAX_TURNS + ports.more_turns {
                    Err(failed(format!("this passes the limit on turns of loops, {MAX_TURNS}")))?;
                }
                continue;
            }
            Opcode::Jump => return Ok(Exit::Jump(address()?)),
            Opcode::Halt => return Ok(Exit::Halt),
            Opcode::Give => return Ok(Exit::Value(a)),
            _ => {
                match opcode {
                    Opcode::Output => ports.write(state, a as u8),
                    Opcode::Argument => ports.arguments.push(a),
                    Opcode::Say => ports.say(code, at, state).map_err(failed)?,
                    Opcode::Edge => ports.edges.push(address()?),
                    Opcode::Entry => ports.entries.push(address()?),
                    _ => ports.may_halt = true,
                }
                continue;
            }
        };
    }
    Ok(Exit::Done)
}

#[cold]
fn failure(code: &Code, at: usize, message: String) -> Box<Diagnostic> {
    error(code.spans[at], message).into()
}

fn lookup(program: &Microprogram<'_>, id: FieldId, address: i128) -> Result<i128, String> {
    let layout = &program.hardware.layout;
    let store = program.assembly.store_by_id(layout.field(id).store);
    let row = match usize::try_from(address).ok().filter(|&address| address < store.size()) {
        Some(address) if store.id() == program.store.id() => program.row(address as u32),
        Some(address) => store.row(address),
        None => return Err(outside(address, store.name(), store.size())),
    };
    let too_wide = || format!("`{}` holds too much for an `int`", layout.path(id));
    layout.field(id).read(&row).ok_or_else(too_wide)
}
