//! Runs the action language as it is.
//!
//! It recurses on the typed form, whose depth the reader and the [`Meter`] bound. Its functions are
//! small so that a level takes little stack in a debug build too.

mod builtin;
mod control;
mod expression;
mod simple;
mod value;

pub use value::{Value, truncate};

use mltg_grammar::script::{ActionId, Program, Routine, Slot};
use mltg_micro::Assembler;
use mltg_micro::assembler::script::Meter;
use mltg_runtime::span::Span;

pub struct Evaluator<'input> {
    program: &'input Program,
    variables: Vec<Value<'input>>,
    /// The locals of the open routines.
    stack: Vec<Value<'input>>,
    /// The value of the `return` that is under way.
    returned: Option<Value<'input>>,
    meter: Meter,
}

/// Why an expression gives no value.
#[derive(Clone, Copy)]
enum Jump {
    Return,
    Break,
    Continue,
}

type Flow<T> = Result<T, Jump>;

/// One run of an action.
struct Run<'r, 'a, 'input> {
    state: &'r mut Evaluator<'input>,
    assembler: &'r mut Assembler<'a>,
    /// The source text that is being translated.
    span: Span,
    /// Where the locals of the innermost routine start.
    base: usize,
}

impl<'input> Evaluator<'input> {
    pub fn new(program: &'input Program, assembler: &mut Assembler) -> Self {
        for &(field, value) in &program.constant_defaults {
            assembler.constant_default(field, value);
        }
        let (variables, stack, returned, meter) = Default::default();
        let mut evaluator = Self { program, variables, stack, returned, meter };
        for variable in &program.variables {
            let initial = program.routine(variable.initial);
            let value = evaluator.run_routine(assembler, initial, Span::default(), []);
            evaluator.variables.push(value);
        }
        evaluator
    }

    /// Runs `action` on the values of the bindings that it uses, for the source text at `span`.
    pub fn run(
        &mut self,
        assembler: &mut Assembler,
        action: ActionId,
        span: Span,
        arguments: impl IntoIterator<Item = Value<'input>>,
    ) -> Value<'input> {
        self.run_routine(assembler, self.program.action(action), span, arguments)
    }

    fn run_routine(
        &mut self,
        assembler: &mut Assembler,
        routine: &'input Routine,
        span: Span,
        arguments: impl IntoIterator<Item = Value<'input>>,
    ) -> Value<'input> {
        self.meter.start();
        Run { state: self, assembler, span, base: 0 }.routine(routine, arguments)
    }
}

impl<'input> Run<'_, '_, 'input> {
    fn routine(
        &mut self,
        routine: &'input Routine,
        arguments: impl IntoIterator<Item = Value<'input>>,
    ) -> Value<'input> {
        let base = self.open(routine, arguments);
        let outer = std::mem::replace(&mut self.base, base);
        let value = self.value(&routine.body).ok().or_else(|| self.state.returned.take());
        self.base = outer;
        truncate(&mut self.state.stack, base);
        value.unwrap_or_else(|| Value::poison(&routine.result))
    }

    /// Makes the locals of `routine`, and says where they start.
    #[inline]
    fn open(
        &mut self,
        routine: &Routine,
        arguments: impl IntoIterator<Item = Value<'input>>,
    ) -> usize {
        let (base, stack) = (self.state.stack.len(), &mut self.state.stack);
        routine.locals.iter().for_each(|_| stack.push(Value::Unit));
        for (parameter, argument) in routine.parameters.iter().zip(arguments) {
            std::mem::replace(&mut stack[base + parameter.index()], argument).discard();
        }
        base
    }

    fn slot(&mut self, slot: Slot) -> &mut Value<'input> {
        match slot {
            Slot::Local(local) => &mut self.state.stack[self.base + local.index()],
            Slot::Variable(variable) => &mut self.state.variables[variable.index()],
        }
    }
}
