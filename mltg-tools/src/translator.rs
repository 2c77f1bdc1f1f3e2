//! A description that is run as it is: its tables drive the parser, and its plans the actions.

use std::ops::ControlFlow;

use mltg_grammar::description::Description;
use mltg_grammar::grammar::Code;
use mltg_grammar::lower::plan::{Operand, Operation, Plan, Step};
use mltg_grammar::report::error;
use mltg_grammar::sort::Sort;
use mltg_micro::value::Int;
use mltg_micro::{Assembler, Job, Translator};
use mltg_runtime::diagnostic::Diagnostic;
use mltg_runtime::driver::Frame;
use mltg_runtime::layout::Layout;
use mltg_runtime::lexer::Language;
use mltg_runtime::observer::Observer;
use mltg_runtime::parse::{Role, Sentence, mark, text_before};
use mltg_runtime::preprocess::Dialect;
use mltg_runtime::source::Source;
use mltg_runtime::span::Span;
use mltg_runtime::tables::{ProductionId, StateId};
use mltg_runtime::token::{self, Text};

use crate::evaluate::{Evaluator, Value};

pub struct Interpreter<'d> {
    pub description: &'d Description,
    dialect: Dialect,
    roles: Vec<Role>,
    /// For each production, its plan unless that does nothing.
    plans: Vec<Option<&'d Plan>>,
}

impl<'d> Interpreter<'d> {
    /// It fails at the first thing that only rustc can run.
    pub fn new(description: &'d Description) -> Result<Self, Box<Diagnostic>> {
        let resolved = &description.resolved;
        let rust = resolved
            .grammar
            .actions
            .iter()
            .filter(|it| it.is_rust())
            .map(|it| (it.span, "this action is Rust".to_owned()));
        let calls = resolved
            .program
            .calls
            .iter()
            .map(|(path, span)| (*span, format!("`{path}` is a Rust function")));
        let external =
            resolved.grammar.external.iter().map(|it| (it.ty, "the lexer is external".to_owned()));
        if let Some((span, cause)) = rust.chain(calls).chain(external).min() {
            let help = "use it in a crate, with `mltg_grammar!` or `mltg_codegen::Build`";
            Err(error(span, format!("{cause}, so this description must be compiled"))
                .with_hint(help))?;
        }
        let plans = description.plans().map(|plan| plan.filter(|plan| !plan.is_idle())).collect();
        Ok(Self {
            description,
            dialect: resolved.lexer.dialect().unwrap_or_default(),
            roles: description.roles(),
            plans,
        })
    }
}

impl Translator for Interpreter<'_> {
    fn name(&self) -> &str {
        &self.description.resolved.header.name
    }

    fn language(&self) -> &dyn Language {
        &self.description.tables
    }

    fn layout(&self) -> &Layout {
        &self.description.resolved.hardware.layout
    }

    fn dialect(&self) -> &Dialect {
        &self.dialect
    }

    fn run(
        &self,
        sentence: &Sentence<'_>,
        source: &Source<'_>,
        assembler: &mut Assembler<'_>,
        observer: Option<&mut (dyn Observer + '_)>,
    ) -> bool {
        let evaluator = Evaluator::new(&self.description.resolved.program, assembler);
        let (stack, aside, locals, arguments) = Default::default();
        let (input, text) = (source.whole().bytes(), source.whole().text());
        let mut run =
            Run { interpreter: self, input, text, evaluator, stack, aside, locals, arguments };
        Job::new(StateId(0), sentence, assembler, observer).run(
            &self.roles,
            |assembler, production, right, span| {
                run.reduce(assembler, production, right, span);
                ControlFlow::Continue(())
            },
        )
    }
}

struct Run<'input> {
    interpreter: &'input Interpreter<'input>,
    input: &'input [u8],
    /// The input, unless the lexer reads bytes.
    text: Option<&'input str>,
    evaluator: Evaluator<'input>,
    stack: Vec<Value<'input>>,
    /// The values of tails that wait for their turn.
    aside: Vec<Value<'input>>,
    locals: Vec<Value<'input>>,
    arguments: Vec<Value<'input>>,
}

impl<'input> Run<'input> {
    fn reduce(
        &mut self,
        assembler: &mut Assembler<'_>,
        production: ProductionId,
        right: &[Frame],
        span: Span,
    ) {
        let plans = &self.interpreter.plans;
        if let Some(tail) = production.index().checked_sub(plans.len()) {
            let first = self.stack.len() - plans[tail].map_or(0, |plan| plan.deferred);
            return self.aside.extend(self.stack.drain(first..));
        }
        let Some(plan) = plans[production.index()] else { return };
        self.locals.clear();
        self.locals.extend(self.stack.drain(self.stack.len() - (plan.inputs - plan.deferred)..));
        self.locals.extend(self.aside.drain(self.aside.len() - plan.deferred..));
        self.locals.resize_with(plan.sorts.len(), Value::default);
        for step in &plan.steps {
            self.locals[step.result.index()] = self.step(assembler, plan, step, right, span);
        }
        self.stack.extend(plan.outputs.iter().map(|output| take(&mut self.locals, output)));
    }

    fn step(
        &mut self,
        assembler: &mut Assembler<'_>,
        plan: &Plan,
        step: &Step,
        right: &[Frame],
        span: Span,
    ) -> Value<'input> {
        let description = self.interpreter.description;
        let mut operands = step.operands.iter().map(|operand| take(&mut self.locals, operand));
        match step.operation {
            Operation::Token { at, terminal } => Value::Text(match self.text {
                Some(text) => {
                    token::text(text, right[at - 1].span, &description.tables, terminal).into()
                }
                None => token::text(self.input, right[at - 1].span, &description.tables, terminal)
                    .to_text(),
            }),
            Operation::Mark { at } => Value::Int(i128::from(mark(right, span, at)).into()),
            Operation::Code(code) => Value::Int(code.into()),
            Operation::Convert(_) => {
                let value = operands.next().unwrap_or_default();
                let numeral = &mut |token: &str| {
                    mltg_micro::numeral(assembler, self.input, token.as_bytes(), span)
                };
                convert(value, plan.sort(step.operands[0].local), plan.sort(step.result), numeral)
            }
            Operation::Some => Value::Option(operands.next().map(Into::into)),
            Operation::None => Value::Option(None),
            Operation::NewList => Value::List(Default::default()),
            Operation::Push => {
                let mut list = operands.next().unwrap_or_default();
                if let Value::List(items) = &mut list {
                    std::rc::Rc::make_mut(items).extend(operands);
                }
                list
            }
            Operation::Tuple if step.operands.is_empty() => Value::Unit,
            Operation::Tuple => Value::Tuple(operands.collect()),
            Operation::Act { action, at } => {
                let action = &description.resolved.grammar.actions[action.index()];
                self.arguments.clear();
                self.arguments.extend(operands.by_ref().take(action.arguments.len()));
                let start = match operands.next() {
                    Some(Value::Int(mark)) => mark.get().unwrap_or_default() as u32,
                    _ => span.start,
                };
                let Code::Script(id) = action.code else {
                    unreachable!("Rust actions were refused")
                };
                self.evaluator.run(
                    assembler,
                    id,
                    text_before(right, span, start, at),
                    &self.arguments,
                )
            }
        }
    }
}

#[inline]
fn take<'input>(locals: &mut [Value<'input>], operand: &Operand) -> Value<'input> {
    let value = &mut locals[operand.local.index()];
    if operand.is_last { std::mem::take(value) } else { value.clone() }
}

/// Only numerals change. The recursion is on the sorts, which the description bounds.
fn convert<'input>(
    value: Value<'input>,
    from: &Sort,
    to: &Sort,
    numeral: &mut dyn FnMut(&str) -> Int,
) -> Value<'input> {
    match (&value, from, to) {
        _ if from == to => value,
        (Value::Text(token), Sort::Numeral, Sort::Int) => Value::Int(numeral(token)),
        (Value::Option(Some(inner)), Sort::Option(from), Sort::Option(to)) => {
            Value::Option(Some(convert((**inner).clone(), from, to, numeral).into()))
        }
        (Value::List(items), Sort::List(from), Sort::List(to)) => Value::List(
            items
                .iter()
                .map(|item| convert(item.clone(), from, to, numeral))
                .collect::<Vec<_>>()
                .into(),
        ),
        (Value::Tuple(parts), Sort::Tuple(from), Sort::Tuple(to)) => Value::Tuple(
            parts
                .iter()
                .zip(from)
                .zip(to)
                .map(|((part, from), to)| convert(part.clone(), from, to, numeral))
                .collect(),
        ),
        _ => value,
    }
}
