//! Runs an action on values that may be open, towards a word that is known.
//!
//! Where an action could go several ways, a run takes those that its list of turns names. All ways
//! are found by running it again with each list.

mod builtin;
mod names;
mod word;

use std::rc::Rc;

use mltg_grammar::script::{
    Change, Kind, Link, Loop, Message, Node, Operation, Prefix, RoutineId, Slot, Source,
};
use mltg_runtime::Severity;
use mltg_runtime::layout::arithmetic::{Binary, Compare};

use super::state::{Scene, State};
use super::term::{Term, Value};

/// The runs of one action in one place, and the calls and turns of loops in one run.
const MOST_RUNS: usize = 400;
const MOST_STEPS: usize = 50_000;

/// In the levels that `Routine::cost` counts.
const MOST_DEPTH: u32 = 600;

/// What a warning adds to the cost of a line.
const WARNING_COST: u32 = 8;

enum Stop {
    /// This way gives an error, or another word.
    Dead,
    Return(Value),
    Break,
    Continue,
}

type Flow<T> = Result<T, Stop>;

struct Run<'a> {
    scene: &'a Scene<'a>,
    state: State,
    locals: Vec<Value>,
    base: usize,
    /// At each fork, the way to take and the number of ways.
    turns: &'a mut Vec<(usize, usize)>,
    forks: usize,
    steps: usize,
    depth: u32,
}

/// Gives `take` the state and the value after each way through `routine`, and counts the runs.
pub fn outcomes(
    scene: &Scene<'_>,
    state: &State,
    routine: RoutineId,
    arguments: &[Value],
    mut take: impl FnMut(State, Value),
) -> usize {
    let mut turns = Vec::new();
    for runs in 1..MOST_RUNS {
        let (state, locals) = (state.clone(), Vec::new());
        let mut run =
            Run { scene, state, locals, base: 0, turns: &mut turns, forks: 0, steps: 0, depth: 0 };
        if let Ok(value) = run.call(routine, arguments) {
            take(run.state, value);
        }
        while turns.pop_if(|(way, ways)| *way + 1 == *ways).is_some() {}
        match turns.last_mut() {
            Some((way, _)) => *way += 1,
            None => return runs,
        }
    }
    MOST_RUNS
}

fn alive<T>(value: Option<T>) -> Flow<T> {
    value.ok_or(Stop::Dead)
}

fn check(holds: bool) -> Flow<()> {
    alive(holds.then_some(()))
}

impl Run<'_> {
    fn fork<T: Clone>(&mut self, ways: &[T]) -> Flow<T> {
        check(!ways.is_empty())?;
        if self.forks == self.turns.len() {
            self.turns.push((0, ways.len()));
        }
        self.forks += 1;
        Ok(ways[self.turns[self.forks - 1].0].clone())
    }

    fn near(&self) -> usize {
        self.scene.target().map_or(0, |target| target.address)
    }

    fn require(&mut self, condition: Option<Term>) -> Flow<()> {
        match (alive(condition)?, self.near()) {
            (Term::Known(value), _) => check(value != 0),
            (open, near) => check(Rc::make_mut(&mut self.state.unknowns).require(open, None, near)),
        }
    }

    fn equate(&mut self, term: Term, value: i128) -> Flow<()> {
        self.require(term.compare(Compare::Eq, value))
    }

    fn decide(&mut self, condition: Term) -> Flow<bool> {
        if let Term::Known(value) = condition {
            return Ok(value != 0);
        }
        let holds = self.fork(&[true, false])?;
        self.require(if holds { Some(condition) } else { condition.compare(Compare::Eq, 0) })?;
        Ok(holds)
    }

    fn step(&mut self) -> Flow<()> {
        self.steps += 1;
        check(self.steps < MOST_STEPS)
    }

    fn call(&mut self, id: RoutineId, arguments: &[Value]) -> Flow<Value> {
        let (routine, base) = (self.scene.machine.program.routine(id), self.locals.len());
        self.step()?;
        check(self.depth < MOST_DEPTH)?;
        self.locals.resize_with(base + routine.locals.len(), Value::default);
        for (parameter, argument) in routine.parameters.iter().zip(arguments) {
            self.locals[base + parameter.index()] = argument.clone();
        }
        let outer = std::mem::replace(&mut self.base, base);
        self.depth += routine.cost;
        let outcome = self.value(&routine.body);
        self.depth -= routine.cost;
        self.base = outer;
        self.locals.truncate(base);
        if let Err(Stop::Return(value)) = outcome { Ok(value) } else { outcome }
    }

    fn slot(&mut self, slot: Slot) -> &mut Value {
        match slot {
            Slot::Local(local) => &mut self.locals[self.base + local.index()],
            Slot::Variable(variable) => {
                &mut Rc::make_mut(&mut self.state.variables)[variable.index()]
            }
        }
    }

    fn values(&mut self, nodes: &[Node]) -> Flow<Vec<Value>> {
        nodes.iter().map(|node| self.value(node)).collect()
    }

    fn term(&mut self, node: &Node) -> Flow<Term> {
        self.value(node).and_then(|value| self.int(&value))
    }

    fn value(&mut self, node: &Node) -> Flow<Value> {
        match &node.kind {
            Kind::Chain(first, links) => {
                let first = self.value(first)?;
                links.iter().try_fold(first, |left, link| self.link(left, link))
            }
            Kind::Builtin(builtin, arguments) => {
                self.values(arguments).and_then(|all| self.builtin(*builtin, &all))
            }
            Kind::Call(routine, arguments) => {
                self.values(arguments).and_then(|all| self.call(*routine, &all))
            }
            Kind::Block(statements, value) => self.block(statements, value.as_deref()),
            Kind::Sequence(statements) => self.block(statements, None),
            Kind::If(choice) => {
                for (test, body) in &choice.branches {
                    if self.term(test).and_then(|test| self.decide(test))? {
                        return self.value(body);
                    }
                }
                self.block(&[], choice.otherwise.as_ref())
            }
            Kind::Loop(repetition) => self.repeat(repetition),
            _ => self.simple(node),
        }
    }

    fn simple(&mut self, node: &Node) -> Flow<Value> {
        Ok(match &node.kind {
            Kind::Unit | Kind::Declare(_) => Value::Unit,
            Kind::Int(value) => Value::known(*value),
            Kind::Bool(value) => Value::known(*value),
            Kind::Text(text) => Value::Text(text.as_str().into()),
            Kind::Option(inner) => {
                Value::of_items(inner.as_ref().map(|it| self.value(it)).transpose()?)
            }
            Kind::List(items) | Kind::Tuple(items) => Value::of_items(self.values(items)?),
            Kind::Read(Slot::Variable(variable)) => {
                alive(self.state.variables.get(variable.index()).cloned())?
            }
            Kind::Read(slot) => self.slot(*slot).clone(),
            Kind::Part(tuple, index) => alive(self.value(tuple)?.items().get(*index).cloned())?,
            Kind::Field(field, default) => self.field(*field, *default)?,
            Kind::Prefix(prefix, operand) => {
                Value::Int(alive(match (prefix, self.term(operand)?) {
                    (_, term) if node.ty == mltg_grammar::types::Type::Bool => {
                        term.compare(Compare::Eq, 0)
                    }
                    (Prefix::Not, term) => term.binary(Binary::Xor, -1),
                    (Prefix::Negate, term) => Term::Known(0).binary(Binary::Sub, term),
                })?)
            }
            Kind::Format(template) => self.format(template)?,
            Kind::Message(message) => self.message(message)?,
            Kind::Emit { store, prepare, is_fill } => self.emit(*store, *prepare, *is_fill)?,
            Kind::Let(local, value) => {
                *self.slot(Slot::Local(*local)) = self.value(value)?;
                Value::Unit
            }
            Kind::Change(slot, change, arguments) => self.change(*slot, *change, arguments)?,
            Kind::Return(value) => return Err(Stop::Return(self.value(value)?)),
            Kind::Break => return Err(Stop::Break),
            Kind::Continue => return Err(Stop::Continue),
            _ => return Err(Stop::Dead),
        })
    }

    fn block(&mut self, statements: &[Node], value: Option<&Node>) -> Flow<Value> {
        for statement in statements {
            self.value(statement)?;
        }
        value.map_or(Ok(Value::Unit), |value| self.value(value))
    }

    fn link(&mut self, left: Value, link: &Link) -> Flow<Value> {
        let operation = link.operator.operation();
        if let Operation::Lazy(decisive) = operation {
            let is_decided = self.int(&left).and_then(|left| self.decide(left))? == decisive;
            return if is_decided { Ok(Value::known(decisive)) } else { self.value(&link.operand) };
        }
        let right = self.value(&link.operand)?;
        if link.operand.ty == mltg_grammar::types::Type::Text {
            return self.operate_on_texts(operation, &left, &right);
        }
        let (left, right) = (self.int(&left)?, self.int(&right)?);
        alive(match operation {
            Operation::Compare(operator) => left.compare(operator, right),
            Operation::Binary(operator) => left.binary(operator, right),
            Operation::Lazy(_) => None,
        })
        .map(Value::Int)
    }

    fn message(&mut self, message: &Message) -> Flow<Value> {
        match (&message.unless, message.severity) {
            (Some(condition), _) => self.term(condition).and_then(|it| self.require(Some(it)))?,
            (None, Severity::Error) => return Err(Stop::Dead),
            (None, Severity::Warning) => self.state.cost += WARNING_COST,
            (None, _) => {}
        }
        Ok(Value::Unit)
    }

    fn change(&mut self, slot: Slot, change: Change, arguments: &[Node]) -> Flow<Value> {
        let mut values = self.values(arguments)?;
        let index = values.get(1).map(|index| self.concrete(index)).transpose()?;
        if change == Change::Set {
            *self.slot(slot) = values.swap_remove(0);
            return Ok(Value::Unit);
        }
        let Value::Items(items) = self.slot(slot) else { return Err(Stop::Dead) };
        let items = Rc::make_mut(items);
        match change {
            Change::Pop => return Ok(Value::of_items(items.pop())),
            Change::Push => items.append(&mut values),
            Change::Clear => items.clear(),
            _ => {
                *alive(index.and_then(|it| items.get_mut(usize::try_from(it).ok()?)))? =
                    values.swap_remove(0)
            }
        }
        Ok(Value::Unit)
    }

    fn repeat(&mut self, repetition: &Loop) -> Flow<Value> {
        let (items, is_reversed): (Box<dyn DoubleEndedIterator<Item = Value>>, _) =
            match &repetition.source {
                Source::Forever => (Box::new(std::iter::repeat(Value::Unit)), false),
                Source::Range { ends, is_inclusive, is_reversed } => {
                    let ends = self.values(ends)?;
                    let (first, end) = (self.concrete(&ends[0])?, self.concrete(&ends[1])?);
                    (
                        Box::new(
                            (first..end.saturating_add((*is_inclusive).into())).map(Value::known),
                        ),
                        *is_reversed,
                    )
                }
                Source::Items { items, is_reversed } => {
                    let list = self.value(items)?;
                    (
                        Box::new((0..list.items().len()).map(move |at| list.items()[at].clone())),
                        *is_reversed,
                    )
                }
            };
        for item in if is_reversed { Box::new(items.rev()) } else { items } {
            self.step()?;
            *self.slot(Slot::Local(repetition.item)) = item;
            match self.value(&repetition.body) {
                Ok(_) | Err(Stop::Continue) => {}
                Err(Stop::Break) => break,
                Err(stop) => return Err(stop),
            }
        }
        Ok(Value::Unit)
    }
}
