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
    /// For each production, and then for each again as a tail that is put aside.
    reductions: Vec<Reduction<'d>>,
}

#[derive(Clone, Copy)]
enum Reduction<'d> {
    Idle,
    /// That of a facility.
    Code(Int),
    PutAside(usize),
    /// With the length of its production.
    Follow(&'d Plan, usize),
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
        let reductions = description.plans().enumerate().map(|(production, plan)| {
            let Some(plan) = plan.filter(|plan| !plan.is_idle()) else { return Reduction::Idle };
            let (_, length) = description.tables.shape(ProductionId::new(production));
            plan.code().map_or(Reduction::Follow(plan, length), |code| Reduction::Code(code.into()))
        });
        let tails =
            description.plans().map(|it| Reduction::PutAside(it.map_or(0, |it| it.deferred)));
        Ok(Self {
            description,
            dialect: resolved.dialect(),
            roles: description.roles(),
            reductions: reductions.chain(tails).collect(),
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
        let (stack, aside) = Default::default();
        let (input, text) = (source.whole().bytes(), source.whole().text());
        let mut run = Run { interpreter: self, input, text, evaluator, stack, aside };
        let tables = &self.description.tables;
        Job::new(StateId(0), sentence, assembler, observer).run(
            tables,
            &self.roles,
            #[inline(always)]
            |assembler, production, top| {
                match self.reductions[production.index()] {
                    Reduction::Idle => {}
                    Reduction::Code(code) => run.stack.push(Value::Int(code)),
                    Reduction::PutAside(count) => run.put_aside(count),
                    Reduction::Follow(plan, length) => {
                        let (right, span) = top.take(length);
                        run.follow(assembler, plan, right, span);
                    }
                }
                ControlFlow::Continue(None)
            },
        )
    }

    fn is_repeatable(&self) -> bool {
        true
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
}

impl<'input> Run<'input> {
    fn put_aside(&mut self, count: usize) {
        self.aside.extend(self.stack.drain(self.stack.len() - count..));
    }

    /// The locals of `plan` lie on the stack, from its first input on.
    fn follow(&mut self, assembler: &mut Assembler<'_>, plan: &Plan, right: &[Frame], span: Span) {
        if plan.deferred > 0 {
            self.stack.extend(self.aside.drain(self.aside.len() - plan.deferred..));
        }
        let base = self.stack.len() - plan.inputs;
        for step in &plan.steps {
            let value = self.step(assembler, plan, step, base, right, span);
            while self.stack.len() < base + step.result.index() {
                self.stack.push(Value::Unit);
            }
            self.stack.push(value);
        }
        let end = self.stack.len();
        for output in &plan.outputs {
            let value = take(&mut self.stack[base..], output);
            self.stack.push(value);
        }
        for output in 0..plan.outputs.len() {
            self.stack.swap(base + output, end + output);
        }
        crate::evaluate::truncate(&mut self.stack, base + plan.outputs.len());
    }

    #[inline(always)]
    fn step(
        &mut self,
        assembler: &mut Assembler<'_>,
        plan: &Plan,
        step: &Step,
        base: usize,
        right: &[Frame],
        span: Span,
    ) -> Value<'input> {
        let description = self.interpreter.description;
        let locals = &mut self.stack[base..];
        let mut operands = step.operands.iter().map(|operand| take(locals, operand));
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
                let (arguments, mark) = step.operands.split_at(action.arguments.len());
                let start = match mark.first().map(|mark| &locals[mark.local.index()]) {
                    Some(Value::Int(mark)) => mark.get().unwrap_or_default() as u32,
                    _ => span.start,
                };
                let Code::Script(id) = action.code else {
                    unreachable!("Rust actions were refused")
                };
                let arguments = arguments.iter().map(|operand| take(locals, operand));
                self.evaluator.run(assembler, id, text_before(right, span, start, at), arguments)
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
        (Value::Text(token), Sort::Numeral, Sort::Int) => Value::Int(numeral(token)),
        (Value::Text(_), ..) => value,
        _ if from == to => value,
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
