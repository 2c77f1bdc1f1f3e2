//! Runs the equations that have no fixed order, in the order of this tree's own dependencies.
//!
//! Tarjan's algorithm finds each cycle after all that it depends on. A cycle is iterated from the
//! start values of its `#[circular]` attributes until they stay the same.

use super::{EquationId, Messages, NodeId, Occurrence, Schema, SlotId, Tree};
use crate::diagnostic::{Diagnostic, ErrorKind, listed};
use crate::order::Order;

/// How often a cycle is evaluated before it counts as one that does not settle.
pub const MOST_ROUNDS: usize = 10_000;
const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub enum Call {
    /// Give the equation's circular attribute its start value.
    Start,
    /// Bit `i` of `keep` says that the value of read `i` will be needed again. Later reads always are.
    Run { keep: u64 },
}

/// An equation at a node.
#[derive(Clone, Copy)]
struct Task {
    equation: EquationId,
    node: NodeId,
}

struct Solver<'a> {
    schema: &'a Schema<'a>,
    tree: &'a Tree,
    messages: &'a Messages<'a>,
    run: &'a mut dyn FnMut(EquationId, NodeId, Call) -> bool,
    tasks: Vec<Task>,
    first_instances: Vec<usize>,
    /// For each attribute instance, the task that defines it.
    definers: Vec<u32>,
}

/// `run` says whether a circular attribute changed. This says whether all attributes have values.
pub fn solve(
    schema: &Schema<'_>,
    tree: &Tree,
    messages: &Messages<'_>,
    run: &mut dyn FnMut(EquationId, NodeId, Call) -> bool,
) -> bool {
    let first_instances = tree.first_instances(schema);
    let definers = vec![NONE; first_instances[schema.slots.len()]];
    let mut solver =
        Solver { schema, tree, messages, run, tasks: Vec::new(), first_instances, definers };
    for (node, form) in tree.nodes(schema) {
        for (id, equation) in schema.equations_of(form).filter(|(_, it)| it.is_on_demand) {
            if let Some(target) = equation.target {
                let instance = solver.instance(node, target);
                solver.definers[instance] = solver.tasks.len() as u32;
            }
            solver.tasks.push(Task { equation: id, node });
        }
    }
    solver.components().map_err(|error| messages.add(*error)).is_ok()
}

impl Solver<'_> {
    fn instance(&self, node: NodeId, occurrence: Occurrence) -> usize {
        self.first_instances[occurrence.slot.index()]
            + self.tree.rank(self.tree.at(node, occurrence.place))
    }

    /// The task that gives read `index` of `task`, or `NONE`; nothing after the last read.
    fn input(&self, task: u32, index: usize) -> Option<u32> {
        let Task { equation, node } = self.tasks[task as usize];
        let read = *self.schema.reads_of(equation).get(index)?;
        Some(self.definers[self.instance(node, read)])
    }

    fn inputs(&self, task: u32) -> impl Iterator<Item = u32> {
        (0..).map_while(move |index| self.input(task, index))
    }

    fn target(&self, task: u32) -> Occurrence {
        let equation = self.tasks[task as usize].equation;
        self.schema.equations[equation.index()].target.expect("a task in a cycle defines something")
    }

    fn is_circular(&self, task: u32) -> bool {
        self.schema.slots[self.target(task).slot.index()].is_circular
    }

    fn call(&mut self, task: u32, call: Call) -> bool {
        let Task { equation, node } = self.tasks[task as usize];
        (self.run)(equation, node, call)
    }

    fn components(&mut self) -> Result<(), Box<Diagnostic>> {
        // 0 before a task is reached, `NONE` once it has run, and between them the lowest height on
        // `open` that it leads to.
        let mut lows = vec![0; self.tasks.len()];
        let (mut open, mut finished) = (0, Vec::new());
        // A task, its height, its next read, and how many were finished before it.
        let mut path: Vec<(u32, u32, usize, usize)> = Vec::new();
        for first in 0..self.tasks.len() as u32 {
            let mut entered = (lows[first as usize] == 0).then_some(first);
            loop {
                if let Some(task) = entered.take() {
                    open += 1;
                    lows[task as usize] = open;
                    path.push((task, open, 0, finished.len()));
                }
                let Some(&mut (task, height, ref mut read, before)) = path.last_mut() else {
                    break;
                };
                match self.input(task, *read) {
                    Some(input) if input != NONE && lows[input as usize] == 0 => {
                        entered = Some(input)
                    }
                    Some(input) => {
                        let low = lows.get(input as usize).copied().unwrap_or(NONE);
                        lows[task as usize] = lows[task as usize].min(low);
                        *read += 1;
                    }
                    None => {
                        path.pop();
                        finished.push(task);
                        if lows[task as usize] == height {
                            self.component(&finished[before..])?;
                            finished.drain(before..).for_each(|task| lows[task as usize] = NONE);
                            open = height - 1;
                        }
                    }
                }
            }
        }
        Ok(())
    }

    fn component(&mut self, members: &[u32]) -> Result<(), Box<Diagnostic>> {
        if let &[only] = members
            && self.inputs(only).all(|input| input != only)
        {
            self.call(only, Call::Run { keep: 0 });
            return Ok(());
        }
        let order = self.order(members)?;
        for &task in members {
            if self.is_circular(task) {
                self.call(task, Call::Start);
            }
        }
        let (reported, mut changed) = (self.messages.count(), Vec::new());
        for _ in 0..MOST_ROUNDS {
            // Only what the last round reports is about the final values.
            self.messages.truncate(reported);
            changed.clear();
            for &(task, keep) in &order {
                if self.call(task, Call::Run { keep }) {
                    changed.push(task);
                }
            }
            if changed.is_empty() {
                return Ok(());
            }
        }
        self.messages.truncate(reported);
        let message = format!("still changes after the limit on rounds, {MOST_ROUNDS}");
        Err(self.error(&changed, &format!("does not settle: it {message}")).with_hint(
            "the equations of a `#[circular]` attribute must only move it one way, toward a bound",
        ))?
    }

    /// The `members` of a cycle with their masks, each after the inputs that have no start value.
    fn order(&self, members: &[u32]) -> Result<Vec<(u32, u64)>, Box<Diagnostic>> {
        let mut sorted = members.to_vec();
        sorted.order();
        let renewed =
            |input: u32| sorted.binary_search(&input).ok().filter(|_| !self.is_circular(input));
        let (mut is_reached, mut is_placed) =
            (vec![false; sorted.len()], vec![false; sorted.len()]);
        let (mut order, mut path) = (Vec::new(), Vec::new());
        for first in members.iter().filter_map(|first| sorted.binary_search(first).ok()) {
            path.extend((!is_reached[first]).then_some(first));
            while let Some(&last) = path.last() {
                is_reached[last] = true;
                match self.inputs(sorted[last]).filter_map(renewed).find(|&input| !is_placed[input])
                {
                    Some(input) if is_reached[input] => {
                        let cycle =
                            path.iter().skip_while(|&&it| it != input).map(|&it| sorted[it]);
                        Err(self
                            .error(&cycle.collect::<Vec<_>>(), "depends on itself in this input"))?
                    }
                    Some(input) => path.push(input),
                    None => {
                        let kept = self
                            .inputs(sorted[last])
                            .take(64)
                            .map(|input| renewed(input).is_none());
                        let keep =
                            kept.enumerate().map(|(bit, is_kept)| u64::from(is_kept) << bit).sum();
                        order.push((sorted[last], keep));
                        is_placed[last] = true;
                        path.pop();
                    }
                }
            }
        }
        Ok(order)
    }

    /// A message at the first of `tasks` in the text, which names the attributes of the others.
    fn error(&self, tasks: &[u32], complaint: &str) -> Diagnostic {
        let mut places: Vec<(bool, _, SlotId)> = Vec::new();
        for &task in tasks {
            let target = self.target(task);
            let span = self.tree.span(self.tree.at(self.tasks[task as usize].node, target.place));
            places.push((self.schema.slots[target.slot.index()].is_hidden, span, target.slot));
        }
        places.order();
        let (_, span, slot) = places[0];
        let others = places.iter().filter(|place| !place.0 && place.2 != slot);
        let mut names: Vec<String> =
            others.map(|place| format!("`{}`", self.schema.slot_name(place.2))).collect();
        names.order();
        names.dedup();
        let message = format!("`{}` {complaint}", self.schema.slot_name(slot));
        let error = Diagnostic::error(ErrorKind::Action, span, message);
        if names.is_empty() {
            error
        } else {
            error.with_note(format!("so it is with {}", listed(&names, "and")))
        }
    }
}
