//! Watches an evaluation, and makes a [`Run`] of what it saw.

use std::collections::HashMap;
use std::fmt::Debug;
use std::panic::{AssertUnwindSafe, catch_unwind};

use mltg_runtime::attributes::{self as runtime, EquationId, FormId, Messages, Tree, Watch};
use mltg_runtime::diagnostic::Diagnostic;
use mltg_runtime::source::Source;
use mltg_runtime::span::Span;
use mltg_runtime::{ErrorKind, Errors};

use super::notes::{Input, Job, Notes};
use super::run::*;
use super::{Debugger, values};

/// The most bytes that the record of an evaluation may take.
const MOST_RECORDED_BYTES: usize = 512 << 20;

struct Event {
    equation: EquationId,
    node: runtime::NodeId,
    value: Option<String>,
    /// How many errors had been reported before it.
    reported: usize,
}

pub struct Recorder<'a> {
    messages: &'a Messages<'a>,
    events: Vec<Event>,
    bytes: usize,
    first_failed_check: Option<usize>,
}

impl Watch for Recorder<'_> {
    const IS_ON: bool = true;

    fn begin(&mut self, equation: EquationId, node: runtime::NodeId) {
        self.bytes += size_of::<Event>() + size_of::<Step>();
        if self.bytes <= MOST_RECORDED_BYTES {
            self.events.push(Event {
                equation,
                node,
                value: None,
                reported: self.messages.count(),
            });
        }
    }

    fn value(&mut self, value: &dyn Debug) {
        if let Some(event) = self.events.last_mut().filter(|_| self.bytes <= MOST_RECORDED_BYTES) {
            self.bytes += event.value.insert(values::sorted(&format!("{value:?}"))).len();
        }
    }

    fn failed(&mut self) {
        self.first_failed_check.get_or_insert(self.events.len() - 1);
    }
}

/// `evaluate` says whether all attributes got values.
pub fn record<'a>(
    notes: &'static Notes,
    tree: &Tree,
    source: &Source<'_>,
    messages: &'a Messages<'a>,
    evaluate: impl FnOnce(&mut Recorder<'a>) -> bool,
) -> Result<Debugger<'static>, Errors> {
    let mut recorder =
        Recorder { messages, events: Vec::new(), bytes: 0, first_failed_check: None };
    let outcome = catch_unwind(AssertUnwindSafe(|| evaluate(&mut recorder)));
    let Recorder { mut events, bytes, first_failed_check, .. } = recorder;
    let mut reported = messages.diagnostics();
    // Without a value to start from, there is only the evaluator's own message to give.
    let unsolved = reported.pop_if(|_| matches!(outcome, Ok(false)));
    if bytes > MOST_RECORDED_BYTES {
        let message = format!(
            "the values pass the debugger's limit on a record, {} MiB",
            MOST_RECORDED_BYTES >> 20
        );
        let error = Diagnostic::error(ErrorKind::Input, Span::at(0), message)
            .with_hint("debug a shorter input");
        return Err(Errors::locate(unsolved.into_iter().chain([error]).collect(), source));
    }
    if let Some(error) = unsolved {
        return Err(Errors::locate(vec![error], source));
    }
    let panic = outcome.err().zip(events.last_mut()).map(|(payload, event)| {
        let message = payload
            .downcast_ref::<String>()
            .map(|it| &**it)
            .or(payload.downcast_ref::<&str>().copied());
        event.value = Some("<a panic>".to_owned());
        format!("panics: {}", message.unwrap_or("with a value that is not text"))
    });
    let input = source.whole().bytes().to_vec();
    let breaks =
        input.iter().enumerate().filter(|(_, byte)| **byte == b'\n').map(|(offset, _)| offset + 1);
    let line_starts = [0].into_iter().chain(breaks).collect();
    let run = Run {
        notes,
        input,
        line_starts,
        nodes: Vec::new(),
        steps: Vec::new(),
        results: Vec::new(),
        symptom: None,
    };
    let mut builder = Builder { run, tree, numbers: HashMap::new() };
    builder.nodes();
    let steps = builder.steps(&mut events);
    builder.errors(&events, &steps, &reported);
    let mut run = builder.run;
    run.symptom = match (first_failed_check, panic) {
        (Some(event), _) => {
            let check = run.step(steps[event]);
            let (inputs, text): (Vec<_>, _) =
                (check.inputs().collect(), check.note.map_or("", |note| note.text));
            // A check that reads nothing else says that the value itself is wrong.
            let wrong =
                if inputs.iter().all(|&it| it == inputs[0]) { inputs[0] } else { steps[event] };
            Some((wrong, format!("`{}` fails `{text}`", run.name(inputs[0]))))
        }
        (None, Some(panic)) => steps.last().map(|&step| (step, format!("an equation {panic}"))),
        (None, None) => None,
    };
    Ok(Debugger { run, saved: Default::default(), oracle: None, reference: None })
}

struct Builder<'a> {
    run: Run,
    tree: &'a Tree,
    numbers: HashMap<runtime::NodeId, NodeId>,
}

impl Builder<'_> {
    fn nodes(&mut self) {
        let (Notes { schema, alternatives, .. }, tree) = (self.run.notes, self.tree);
        let nodes = &mut self.run.nodes;
        let symbol = |form: FormId| schema.forms[form.index()].symbol;
        let mut open = vec![(tree.root(), None)];
        while let Some((node, parent)) = open.pop() {
            let Some(form) = tree.form(node) else { continue };
            let id = NodeId::new(nodes.len());
            self.numbers.insert(node, id);
            let alternative = alternatives.get(form.index()).copied();
            let children = 1..=schema.forms[form.index()].children;
            let is_list = alternative.is_none()
                && !children.is_empty()
                && tree.form(tree.at(node, 1)).map(symbol) == Some(symbol(form));
            nodes.push(Node {
                symbol: schema.symbols[symbol(form).index()],
                span: tree.span(node).range(),
                parent,
                end: NodeId(id.0 + 1),
                alternative,
                items: is_list.then_some(1),
            });
            open.extend(children.rev().map(|place| (tree.at(node, place), Some(id))));
        }
        for index in (1..nodes.len()).rev() {
            let parent = nodes[index].parent.unwrap_or_default().index();
            nodes[parent].end = nodes[parent].end.max(nodes[index].end);
            if parent + 1 == index && nodes[parent].items.is_some() {
                nodes[parent].items = Some(*nodes[index].items.get_or_insert(0) + 1);
            }
        }
    }

    /// Gives the step of each event.
    fn steps(&mut self, events: &mut [Event]) -> Vec<StepId> {
        let (notes, tree) = (self.run.notes, self.tree);
        let (mut known, mut definers, mut firsts) = (HashMap::new(), HashMap::new(), Vec::new());
        let mut ids = Vec::new();
        for event in &*events {
            ids.push(*known.entry((event.equation, event.node)).or_insert_with(|| {
                let id = StepId::new(firsts.len());
                let target = notes.schema.equations[event.equation.index()].target;
                definers.extend(target.map(|it| ((tree.at(event.node, it.place), it.slot.0), id)));
                firsts.push((event, target));
                id
            }));
        }
        for (event, target) in firsts {
            let note = &notes.equations[event.equation.index()];
            let span = |place| tree.span(tree.at(event.node, place)).range();
            let read = |&(_, input): &(&str, Input)| match input {
                Input::Attribute(place, slot) => {
                    definers.get(&(tree.at(event.node, place), slot)).map_or_else(
                        || Read::Fixed("<its start value>".to_owned()),
                        |&step| Read::Step(step),
                    )
                }
                Input::Text(place) => Read::Fixed(format!(
                    "{:?}",
                    String::from_utf8_lossy(&self.run.input[span(place)])
                )),
                Input::Range(place) => Read::Fixed(format!("{:?}", span(place))),
            };
            let reads = note.reads.iter().map(read).collect();
            self.run.steps.push(Step {
                node: self.numbers[&event.node],
                holder: self.numbers[&tree.at(event.node, target.map_or(0, |it| it.place))],
                slot: target.map(|it| &notes.schema.slots[it.slot.index()]),
                note: Some(note),
                content: if target.is_some() {
                    Content::Derived
                } else {
                    Content::Text("()".to_owned())
                },
                reads,
                cycle: None,
                rounds: Vec::new(),
            });
        }
        self.cycles();
        let steps = &mut self.run.steps;
        let mut hashes = vec![0; steps.len()];
        for (event, id) in events.iter_mut().zip(&ids) {
            let step = &mut steps[id.index()];
            let read =
                values::hash(step.inputs().map(|input| hashes[input.index()]).collect::<Vec<_>>());
            let is_copy =
                step.reads.len() == 1 && step.note.is_some_and(|note| note.job != Job::Some);
            let copied =
                step.inputs().next().filter(|_| is_copy).map(|source| hashes[source.index()]);
            hashes[id.index()] = event.value.as_ref().map(values::hash).or(copied).unwrap_or(read);
            step.rounds.extend(step.cycle.map(|_| (read, hashes[id.index()])));
            if let Some(text) = event.value.take() {
                step.content = Content::Text(text);
            }
        }
        for index in 0..steps.len() {
            let is_copy =
                steps[index].note.is_some_and(|note| matches!(note.job, Job::Pass | Job::Written));
            if let (true, Content::Derived, &[Read::Step(source)]) =
                (is_copy, &steps[index].content, &steps[index].reads[..])
            {
                steps[index].content =
                    Content::Copy(if let Content::Copy(origin) = steps[source.index()].content {
                        origin
                    } else {
                        source
                    });
            }
        }
        let is_result = |step: &Step| {
            step.holder == NodeId(0)
                && step.slot.is_some_and(|slot| !slot.is_hidden && !slot.is_local)
        };
        self.run.results =
            (0..steps.len()).filter(|&index| is_result(&steps[index])).map(StepId::new).collect();
        ids
    }

    /// The steps of a cycle first ran one after another, and only they read what ran later.
    fn cycles(&mut self) {
        let mut open: Option<(StepId, StepId)> = None;
        for (index, step) in self.run.steps.iter_mut().enumerate() {
            let id = StepId::new(index);
            open = match (
                open.filter(|&(_, last)| last >= id),
                step.inputs().max().filter(|&it| it >= id),
            ) {
                (Some((first, last)), later) => Some((first, last.max(later.unwrap_or(last)))),
                (None, later) => later.map(|later| (id, later)),
            };
            step.cycle = open.map(|(first, _)| first);
        }
    }

    /// The errors under a node are one more of its results, since one can be wrong, or missing.
    fn errors(&mut self, events: &[Event], ids: &[StepId], reported: &[Diagnostic]) {
        let run = &mut self.run;
        let mut ranges = vec![0..0; run.steps.len()];
        for (index, (event, id)) in events.iter().zip(ids).enumerate() {
            ranges[id.index()] =
                event.reported..events.get(index + 1).map_or(reported.len(), |next| next.reported);
        }
        let mut parts: Vec<Vec<StepId>> = vec![Vec::new(); run.nodes.len()];
        let add = |run: &mut Run, node, note, content, reads| {
            run.steps.push(Step {
                node,
                holder: node,
                slot: None,
                note,
                content,
                reads,
                cycle: None,
                rounds: Vec::new(),
            });
            StepId::new(run.steps.len() - 1)
        };
        for (index, range) in ranges.into_iter().enumerate() {
            let Step { node, note, ref reads, .. } = run.steps[index];
            if note.is_some_and(|note| note.reports) {
                let word = |error: &Diagnostic| {
                    let (line, column) = run.position(error.span.start as usize);
                    format!("{line}:{column} {}", error.message)
                };
                let content = Content::Reported(
                    reported.get(range).unwrap_or_default().iter().map(word).collect(),
                );
                let reads = reads.clone();
                parts[node.index()].push(add(run, node, note, content, reads));
            }
        }
        for index in (0..run.nodes.len()).rev() {
            if parts[index].is_empty() {
                continue;
            }
            let reads = parts[index].iter().rev().map(|&part| Read::Step(part)).collect();
            let errors = add(run, NodeId::new(index), None, Content::Errors, reads);
            match run.nodes[index].parent {
                Some(parent) => parts[parent.index()].push(errors),
                None if reported.is_empty() => run.results.push(errors),
                None => run.results.insert(0, errors),
            }
        }
    }
}
