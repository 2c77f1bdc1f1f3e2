//! Prints plans, as the arms of one `match` on the production.

use std::collections::HashMap;

use mltg_grammar::grammar::{ActionIndex, Code as ActionCode};
use mltg_grammar::lower::plan::{Local, Operand, Operation, Plan, Step};
use mltg_grammar::sort::Sort;
use mltg_runtime::driver::Shape;
use mltg_runtime::tables::ProductionId;

use super::types::{convert, from_seen, to_seen};
use super::{Generator, commas};
use crate::code::{Code, emit};
use crate::expansion::at;

/// There is a stack for each sort, so that no value is boxed or tagged.
#[derive(Default)]
pub struct Stacks {
    pub sorts: Vec<Sort>,
    numbers: HashMap<Sort, usize>,
}

impl Stacks {
    pub fn number(&mut self, sort: &Sort) -> usize {
        *self.numbers.entry(sort.clone()).or_insert_with(|| {
            self.sorts.push(sort.clone());
            self.sorts.len() - 1
        })
    }
}

/// The lines of one arm.
struct Arm<'a> {
    generator: &'a Generator<'a>,
    plan: &'a Plan,
    stacks: &'a mut Stacks,
    lines: Vec<String>,
}

/// In a grammar with more productions, arms are shared wherever they can be.
const MOST_SHAPED: usize = 600;

/// An arm of the `match`.
pub struct Case {
    pub body: String,
    pub productions: Vec<usize>,
    /// That of its first production, if the driver calls it directly. All have its length.
    pub shape: Option<Shape>,
}

impl Generator<'_> {
    pub(super) fn reductions(&self, stacks: &mut Stacks) -> Vec<Case> {
        let (mut cases, mut known) = (Vec::<Case>::new(), HashMap::new());
        let productions = self.description.origins.len();
        let is_direct = self.description.roles().is_empty();
        let is_shaped = is_direct && productions <= MOST_SHAPED;
        for (production, plan) in self.description.plans().enumerate() {
            let Some(plan) = plan else { continue };
            let shape = is_direct.then(|| self.shape(production));
            let mut arm = Arm { generator: self, plan, stacks, lines: Vec::new() };
            let bodies = match plan.is_idle() {
                true => Default::default(),
                false => [arm.put_aside(), arm.follow()],
            };
            for (number, body) in [production + productions, production].into_iter().zip(bodies) {
                if body.is_empty() && !(is_shaped && number == production) {
                    continue;
                }
                let key = shape.map(|shape| (shape.length, is_shaped.then_some(shape.left)));
                let index = *known.entry((body.clone(), key)).or_insert(cases.len());
                if index == cases.len() {
                    cases.push(Case { body, productions: Vec::new(), shape });
                }
                cases[index].productions.push(number);
            }
        }
        cases
    }

    fn shape(&self, production: usize) -> Shape {
        Shape::of(&self.description.tables, ProductionId::new(production))
    }

    /// The body of the closure. It finds its symbols in `__top`, and gives a shape.
    pub(super) fn write_cases(&self, code: &mut Code, cases: &[Case]) {
        let mut codes: Vec<_> =
            self.description.plans().map(|it| it.and_then(Plan::code)).collect();
        codes.truncate(codes.iter().rposition(Option::is_some).map_or(0, |last| last + 1));
        if !codes.is_empty() {
            let numbers = commas(codes.iter().map(|code| code.unwrap_or(0).to_string()));
            emit!(code, "static __CODES: [i128; {}] = [{numbers}];", codes.len());
        }
        code.lines("__Flow::Continue(match __production.0 {");
        for Case { body, productions, shape } in cases {
            let numbers: Vec<_> = productions.iter().map(usize::to_string).collect();
            emit!(code, "{} => {{", numbers.join(" | "));
            if body.contains("__right") || body.contains("__span") {
                let length = shape.map_or(0, |shape| shape.length);
                emit!(code, "let (__right, __span) = __top.take({length});");
            }
            if !body.is_empty() {
                code.lines(body);
            }
            match shape.filter(|&shape| productions.iter().all(|&it| self.shape(it) == shape)) {
                Some(Shape { left, length, starts_chain }) => {
                    let shape =
                        format!("__rt::driver::Shape::new({}, {length}, {starts_chain})", left.0);
                    emit!(code, "__Some({shape})");
                }
                None => code.lines("__None"),
            }
            code.lines("}");
        }
        code.lines("_ => __None,\n})");
    }
}

fn name(local: Local) -> String {
    format!("__v{}", local.0)
}

fn operand(operand: &Operand) -> String {
    if operand.is_last {
        name(operand.local)
    } else {
        format!("::core::clone::Clone::clone(&{})", name(operand.local))
    }
}

impl Arm<'_> {
    fn stack(&mut self, local: Local) -> usize {
        self.stacks.number(self.plan.sort(local))
    }

    /// What a tail does when it is reduced.
    fn put_aside(&mut self) -> String {
        let deferred =
            (self.plan.inputs - self.plan.deferred..self.plan.inputs).rev().map(Local::new);
        let lines = deferred.map(|local| {
            format!("__aside{0}.push(__rt::parse::pop(&mut __stack{0}));", self.stack(local))
        });
        lines.collect::<Vec<_>>().join("\n")
    }

    fn follow(&mut self) -> String {
        let plan = self.plan;
        let on_stack = plan.inputs - plan.deferred;
        let staying = self.staying(on_stack);
        for local in (0..on_stack)
            .rev()
            .chain(on_stack..plan.inputs)
            .map(Local::new)
            .filter(|local| !staying.contains(local))
        {
            let place = if local.index() < on_stack { "stack" } else { "aside" };
            let line = format!(
                "let mut {} = __rt::parse::pop(&mut __{place}{});",
                name(local),
                self.stack(local)
            );
            self.lines.push(line);
        }
        plan.steps.iter().for_each(|step| self.step(step));
        for output in plan.outputs.iter().filter(|output| !staying.contains(&output.local)) {
            let line = format!("__stack{}.push({});", self.stack(output.local), operand(output));
            self.lines.push(line);
        }
        self.lines.join("\n")
    }

    /// The inputs that would only be taken off their stacks and put back.
    fn staying(&self, on_stack: usize) -> Vec<Local> {
        let plan = self.plan;
        let mut uses = vec![0; plan.sorts.len()];
        plan.steps
            .iter()
            .flat_map(|step| &step.operands)
            .chain(&plan.outputs)
            .for_each(|it| uses[it.local.index()] += 1);
        let mut staying: Vec<Local> = Vec::new();
        for local in (0..on_stack).map(Local::new) {
            let has_sort = |other: &Local| plan.sort(*other) == plan.sort(local);
            let below = (0..local.index()).map(Local::new).filter(has_sort).count();
            let output = plan.outputs.iter().map(|output| output.local).filter(has_sort).nth(below);
            if output == Some(local)
                && uses[local.index()] == 1
                && staying.iter().filter(|it| has_sort(it)).count() == below
            {
                staying.push(local);
            }
        }
        staying
    }

    fn step(&mut self, step: &Step) {
        let is_fallible = self.generator.is_fallible;
        let inner = |index: usize| {
            if is_fallible { format!("__a{index}") } else { operand(&step.operands[index]) }
        };
        let operands: Vec<String> = (0..step.operands.len()).map(inner).collect();
        let (mut setup, mut results) = self.evaluate(step, &operands);
        let tuple = |parts: Vec<String>| {
            if parts.len() == 1 { parts.concat() } else { format!("({})", commas(parts)) }
        };
        let names = tuple(
            (0..results.len())
                .map(|index| format!("mut {}", name(Local::new(step.result.index() + index))))
                .collect(),
        );
        if is_fallible {
            let can_fail = matches!(step.operation, Operation::Act { action, .. } if self.generator.can_fail(action));
            results
                .iter_mut()
                .skip(usize::from(can_fail))
                .for_each(|result| *result = format!("__Some({result})"));
            let nothing = tuple(vec!["__None".to_owned(); results.len()]);
            let checks = step.operands.iter().enumerate();
            setup.splice(
                ..0,
                checks.map(|(index, it)| {
                    format!(
                        "let __Some(mut __a{index}) = {} else {{ break '__step {nothing} }};",
                        operand(it)
                    )
                }),
            );
        }
        let label = if is_fallible && !operands.is_empty() { "'__step: " } else { "" };
        self.lines.push(match setup[..] {
            [] => format!("let {names} = {};", tuple(results)),
            _ => format!("let {names} = {label}{{\n{}\n{}\n}};", setup.join("\n"), tuple(results)),
        });
    }

    /// Statements, and then an expression for each local that `step` makes.
    fn evaluate(&self, step: &Step, operands: &[String]) -> (Vec<String>, Vec<String>) {
        let sort = self.plan.sort(step.result);
        let ty = self.generator.types.stored(sort);
        let (setup, value) = match step.operation {
            Operation::Token { at, terminal } => (
                None,
                format!(
                    "__rt::token::text(__input, __right[{}].span, &__TABLES, __rt::tables::{terminal:?})",
                    at - 1
                ),
            ),
            Operation::Mark { at } => (None, format!("__rt::parse::mark(__right, __span, {at})")),
            // Facilities share an arm, which the processor then need not guess.
            Operation::Code(_) if self.plan.code().is_some() => {
                (None, from_seen("__CODES[__production.0 as usize]", &Sort::Int))
            }
            Operation::Code(code) => (None, from_seen(&format!("{code}i128"), &Sort::Int)),
            Operation::Convert(place) => {
                let converted =
                    convert(&at(place, "__value"), self.plan.sort(step.operands[0].local), sort);
                (
                    Some(format!(
                        "let {} = {};\nlet __value: {ty} = {converted};",
                        at(place, "__value"),
                        operands[0]
                    )),
                    "__value".to_owned(),
                )
            }
            Operation::Some => (None, format!("__Some({})", operands[0])),
            Operation::None => (None, format!("<{ty}>::None")),
            Operation::NewList => (None, format!("<{ty}>::new()")),
            Operation::Push => (
                Some(format!("let mut __list = {};\n__list.push({});", operands[0], operands[1])),
                "__list".to_owned(),
            ),
            Operation::Tuple => (
                None,
                format!("({})", operands.iter().map(|it| it.clone() + ", ").collect::<String>()),
            ),
            Operation::Act { action, at } => return self.act(action, at, operands),
        };
        (Vec::from_iter(setup), vec![value])
    }

    fn act(
        &self,
        index: ActionIndex,
        at: usize,
        operands: &[String],
    ) -> (Vec<String>, Vec<String>) {
        let generator = self.generator;
        let grammar = &generator.resolved.grammar;
        let action = &grammar.actions[index.index()];
        let (arguments, mark) = operands.split_at(action.arguments.len());
        let start = mark.first().map_or("__span.start", |mark| mark);
        let mut setup = Vec::from_iter(action.uses_span().then(|| {
            format!("let __text = __rt::parse::text_before(__right, __span, {start}, {at});")
        }));
        let block = match action.code {
            ActionCode::Rust { block, .. } => block,
            ActionCode::Script(id) => {
                return (
                    setup,
                    vec![format!(
                        "__script_{}(&mut __script, __assembler, __text, {})",
                        id.0,
                        arguments.join(", ")
                    )],
                );
            }
            _ => unreachable!("a description without errors has checked all its actions"),
        };
        let sort = |argument: usize| &grammar.bindings[action.arguments[argument].index()].sort;
        let extras = generator.extras(action, block).into_iter().map(|extra| extra.argument);
        let all =
            commas(extras.chain(
                arguments.iter().enumerate().map(|(index, value)| to_seen(value, sort(index))),
            ));
        setup.push(format!(
            "let __given = __action_{}{}({all});",
            index.0, generator.types.turbofish
        ));
        let given_back = &generator.description.lowered.given_back[index.index()];
        let result = if given_back.is_empty() { "__given" } else { "__given.0" };
        let result = match generator.can_fail(index) {
            true => format!(
                "__failures.take({result}, __text, __bytes).map(|__value| {})",
                from_seen("__value", &action.result)
            ),
            false => from_seen(result, &action.result),
        };
        let others = given_back
            .iter()
            .zip(1..)
            .map(|(&argument, field)| from_seen(&format!("__given.{field}"), sort(argument)));
        (setup, [result].into_iter().chain(others).collect())
    }
}
