//! Specialises checked code for one word. What follows from the fields alone is worked out here,
//! and the rest becomes [`Code`].

mod call;
mod control;
mod expression;

use std::collections::BTreeMap;
use std::rc::Rc;

use mltg_grammar::machine::Machine;
use mltg_grammar::report::{Fallible, error};
use mltg_grammar::script::Node;
use mltg_runtime::Severity;
use mltg_runtime::span::Span;

use super::code::{Code, NONE, Op, Opcode, Part, Pool, Slot, Text};
use super::microprogram::Microprogram;
use super::state::State;

/// The most expressions in the code of one word, with calls and short loops written out.
pub const MAX_EXPANSION: u32 = 1 << 20;

/// The most levels of expressions and calls.
pub const MAX_LEVELS: u32 = 300;

/// A value, as far as it is known before the run.
#[derive(Clone, Debug)]
enum Value {
    Unit,
    /// An `int`, or a `bool` as 0 or 1.
    Known(i128),
    Slot(Slot),
    Text(Rc<str>),
    /// A list, a tuple or an option.
    Items(Rc<[Value]>),
}

/// Why an expression gives no value.
enum Stop {
    /// The run goes elsewhere.
    Left,
    Refused(Box<mltg_runtime::diagnostic::Diagnostic>),
}

type Flow<T = Value> = Result<T, Stop>;

fn refuse<T>(span: Span, message: impl Into<String>) -> Flow<T> {
    Err(Stop::Refused(error(span, message).into()))
}

#[derive(Clone, Default)]
struct Local {
    value: Option<Value>,
    /// Whether the run decides what it holds, so that `value` names slots that are written.
    is_stored: bool,
}

/// A place that several ways lead to, with the slots for the value that they bring.
#[derive(Default)]
struct Join {
    skips: Vec<usize>,
    value: Option<Value>,
}

#[derive(Default)]
struct Frame {
    locals: Vec<Local>,
    returned: Join,
    /// The value of a `return` that the run is sure to come to.
    sure_result: Option<Value>,
    /// How many choices and loops that the run decides are open.
    undecided: u32,
    /// For each open loop, the places of `break` and of `continue`.
    loops: Vec<[Join; 2]>,
}

pub struct Compiler<'c> {
    program: &'c Microprogram<'c>,
    machine: &'c Machine,
    address: Option<u32>,
    pool: &'c mut Pool,
    state: &'c mut State,
    /// The slot of each `old(…)`, by its place.
    olds: &'c BTreeMap<Span, Slot>,
    /// Whether `halt` only says that the word may halt.
    pub is_flow: bool,
    code: Code,
    frame: Frame,
    scratch: usize,
    expansion: u32,
    level: u32,
}

impl<'c> Compiler<'c> {
    /// `machine` is the program's own, or a copy with predicates.
    pub fn new(
        program: &'c Microprogram<'c>,
        machine: &'c Machine,
        address: Option<u32>,
        (pool, state): (&'c mut Pool, &'c mut State),
        olds: &'c BTreeMap<Span, Slot>,
    ) -> Self {
        let (is_flow, code, frame, scratch, expansion, level) = Default::default();
        Self {
            program,
            machine,
            address,
            pool,
            state,
            olds,
            is_flow,
            code,
            frame,
            scratch,
            expansion,
            level,
        }
    }

    /// The code of `body`, which belongs to a routine with so many `locals`.
    pub fn compile(mut self, body: &Node, locals: usize) -> Fallible<Code> {
        match self.inline(body, vec![Local::default(); locals]) {
            Ok(value @ (Value::Known(_) | Value::Slot(_))) => {
                self.effect(Opcode::Give, &[value], 0, body.span);
            }
            Ok(_) | Err(Stop::Left) => {}
            Err(Stop::Refused(mistake)) => return Err(mistake),
        }
        self.code.tidy(self.program.shape.registers);
        Ok(self.code)
    }

    fn scratch(&mut self) -> Slot {
        self.scratch += 1;
        self.pool.scratch(self.state, self.scratch - 1)
    }

    fn emit(&mut self, opcode: Opcode, to: Slot, operands: &[Value], extra: u32, span: Span) {
        let [a, b] = [0, 1].map(|index| match operands.get(index) {
            Some(&Value::Slot(slot)) => slot,
            Some(&Value::Known(value)) => self.pool.constant(self.state, value),
            _ => self.pool.constant(self.state, 0),
        });
        self.code.ops.push(Op { opcode, to, a, b, extra });
        self.code.spans.push(span);
    }

    fn compute(&mut self, opcode: Opcode, operands: &[Value], extra: u32, span: Span) -> Value {
        let to = self.scratch();
        self.emit(opcode, to, operands, extra, span);
        Value::Slot(to)
    }

    /// Gives the index of the operation.
    fn effect(&mut self, opcode: Opcode, operands: &[Value], extra: u32, span: Span) -> usize {
        self.emit(opcode, NONE, operands, extra, span);
        self.code.ops.len() - 1
    }

    fn say(&mut self, text: Text, span: Span) {
        self.effect(Opcode::Say, &[], self.code.texts.len() as u32, span);
        self.code.texts.push(text);
    }

    /// An error that the run gets only if it comes here.
    fn fail<T>(&mut self, span: Span, message: String) -> Flow<T> {
        self.say(Text { severity: Some(Severity::Error), parts: vec![Part::Text(message)] }, span);
        Err(Stop::Left)
    }

    /// Makes `skips` lead to the next operation.
    fn land(&mut self, skips: &[usize]) {
        let here = self.code.ops.len() as u32;
        skips.iter().for_each(|&skip| self.code.ops[skip].extra = here);
    }

    /// New slots for values like `model`.
    fn home(&mut self, model: &Value, span: Span) -> Flow {
        match model {
            Value::Unit => Ok(Value::Unit),
            Value::Known(_) | Value::Slot(_) => Ok(Value::Slot(self.scratch())),
            Value::Items(items) => {
                Ok(Value::Items(items.iter().map(|it| self.home(it, span)).collect::<Flow<_>>()?))
            }
            Value::Text(_) => unsteady(span),
        }
    }

    fn put(&mut self, home: &Value, value: &Value, span: Span) -> Flow<()> {
        match (home, value) {
            (Value::Unit, _) => {}
            (&Value::Slot(to), Value::Known(_) | Value::Slot(_)) => {
                self.emit(Opcode::Copy, to, std::slice::from_ref(value), 0, span);
            }
            (Value::Items(homes), Value::Items(items)) if homes.len() == items.len() => {
                for (home, item) in homes.iter().zip(items.iter()) {
                    self.put(home, item, span)?;
                }
            }
            _ => return unsteady(span),
        }
        Ok(())
    }

    /// `value` in slots of its own, which later writes to the original do not reach.
    fn copy(&mut self, value: &Value, span: Span) -> Flow {
        let home = self.home(value, span)?;
        self.put(&home, value, span).map(|()| home)
    }

    /// Goes to `join` with `value`.
    fn go(&mut self, join: &mut Join, value: &Value, span: Span) -> Flow<()> {
        let home = match join.value.take() {
            Some(home) => home,
            None => self.home(value, span)?,
        };
        self.put(&home, value, span)?;
        join.value = Some(home);
        join.skips.push(self.effect(Opcode::Skip, &[], 0, span));
        Ok(())
    }

    /// Ends `last`, which is the last of the ways to `join`.
    fn meet(&mut self, mut join: Join, last: Flow, span: Span) -> Flow {
        match last {
            Ok(value) if !join.skips.is_empty() => self.go(&mut join, &value, span)?,
            Err(Stop::Left) => {}
            only => return only,
        }
        self.land(&join.skips);
        join.value.ok_or(Stop::Left)
    }
}

fn unsteady<T>(span: Span) -> Flow<T> {
    refuse(span, "the state cannot choose between texts, or lists or options of different lengths")
}
