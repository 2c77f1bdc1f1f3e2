//! An evaluation as a graph: each step is an equation at a node, with the steps that it read.

use std::collections::HashSet;
use std::ops::Range;

use mltg_runtime::attributes::Slot;

use super::notes::{EquationNote, Job, Notes};

mltg_runtime::index_type! {
    /// Nodes are numbered from the root down, each before all that it holds.
    NodeId(u32);
    /// Steps are numbered in the order in which they first ran.
    StepId(u32);
}

pub struct Run {
    pub notes: &'static Notes,
    pub input: Vec<u8>,
    pub line_starts: Vec<usize>,
    pub nodes: Vec<Node>,
    pub steps: Vec<Step>,
    /// What is asked first: the root's attributes, and the errors that were reported.
    pub results: Vec<StepId>,
    /// A step that is known to be wrong before any question, and why.
    pub symptom: Option<(StepId, String)>,
}

pub struct Node {
    pub symbol: &'static str,
    pub span: Range<usize>,
    pub parent: Option<NodeId>,
    /// The number after all that it holds.
    pub end: NodeId,
    /// A group or a list has none.
    pub alternative: Option<&'static str>,
    /// If it is the first part of a list, how many items it has.
    pub items: Option<usize>,
}

pub struct Step {
    /// Where it ran.
    pub node: NodeId,
    /// Whose attribute it gives: that node's, or a child's.
    pub holder: NodeId,
    pub slot: Option<&'static Slot<'static>>,
    pub note: Option<&'static EquationNote>,
    pub content: Content,
    pub reads: Vec<Read>,
    /// The first step of the cycle that it is on.
    pub cycle: Option<StepId>,
    /// On a cycle, for each round a hash of what it read and one of what it gave.
    pub rounds: Vec<(u64, u64)>,
}

#[derive(Clone)]
pub enum Read {
    Step(StepId),
    /// A token's text or a span, as `Debug` prints it.
    Fixed(String),
}

pub enum Content {
    Text(String),
    /// Its note's job makes it from its reads.
    Derived,
    /// It has the value of this step, which may lie many copies back.
    Copy(StepId),
    /// The errors that its equation reported.
    Reported(Vec<String>),
    /// All that its reads reported.
    Errors,
}

impl Step {
    pub fn inputs(&self) -> impl DoubleEndedIterator<Item = StepId> {
        self.reads
            .iter()
            .filter_map(|read| if let Read::Step(step) = read { Some(*step) } else { None })
    }

    /// Whether the user wrote it, so that it can be at fault.
    pub fn is_written(&self) -> bool {
        self.note.is_some_and(|note| matches!(note.job, Job::Written | Job::Check))
    }
}

impl Run {
    pub fn step(&self, id: StepId) -> &Step {
        &self.steps[id.index()]
    }

    pub fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()]
    }

    pub fn is_under(&self, step: StepId, top: NodeId) -> bool {
        (top..self.node(top).end).contains(&self.step(step).node)
    }

    /// The nearest node of a rule, from `id` up.
    pub fn rule_node(&self, id: NodeId) -> NodeId {
        let mut ancestors = std::iter::successors(Some(id), |&it| self.node(it).parent);
        ancestors.find(|&it| self.node(it).alternative.is_some()).unwrap_or_default()
    }

    /// Whether it is a function of its node's subtree and inherited attributes that can be asked about.
    pub fn is_call(&self, id: StepId) -> bool {
        let (step, node) = (self.step(id), self.node(self.step(id).holder));
        let is_list = node.items.is_some_and(|items| items > 0);
        match (step.slot, &step.content) {
            (Some(slot), _) => !slot.is_inherited && (is_list || !slot.is_hidden),
            (None, Content::Errors) => is_list || node.alternative.is_some(),
            (None, _) => false,
        }
    }

    /// The values from outside `top` that `id` depends on through the steps under it.
    pub fn inputs_within(&self, id: StepId, top: NodeId) -> Vec<StepId> {
        let (mut seen, mut open, mut inputs) = (HashSet::from([id]), vec![id], Vec::new());
        while let Some(step) = open.pop() {
            for input in self.step(step).inputs().filter(|&input| seen.insert(input)) {
                if self.is_under(input, top) { open.push(input) } else { inputs.push(input) }
            }
        }
        inputs.sort_by_cached_key(|&input| self.name(input));
        inputs
    }

    /// The attribute's name. In a list it is what the equations call the value.
    pub fn name(&self, id: StepId) -> String {
        let step = self.step(id);
        let is_gathered =
            step.note.is_some_and(|note| matches!(note.job, Job::Push | Job::NewList));
        match (step.slot, &step.content) {
            (Some(slot), _)
                if self.node(step.holder).items.is_some() && !slot.is_inherited && !is_gathered =>
            {
                format!("after({})", slot.name)
            }
            (Some(slot), _) => slot.name.to_owned(),
            (None, Content::Errors | Content::Reported(_)) => "errors".to_owned(),
            (None, _) => "result".to_owned(),
        }
    }

    pub fn text(&self, node: NodeId) -> std::borrow::Cow<'_, str> {
        String::from_utf8_lossy(&self.input[self.node(node).span.clone()])
    }

    /// The line and the column, from 1.
    pub fn position(&self, offset: usize) -> (usize, usize) {
        let line = self.line_starts.partition_point(|&start| start <= offset);
        (
            line,
            1 + String::from_utf8_lossy(&self.input[self.line_starts[line - 1]..offset])
                .chars()
                .count(),
        )
    }

    pub fn read_value(&self, read: &Read) -> String {
        match read {
            Read::Step(step) => self.value(*step),
            Read::Fixed(text) => text.clone(),
        }
    }

    /// As `Debug` prints it. It recurses only as deep as groups nest in the description.
    pub fn value(&self, mut id: StepId) -> String {
        loop {
            let step = self.step(id);
            match (&step.content, step.note.map(|note| note.job), step.reads.first()) {
                (Content::Text(text), ..) => return text.clone(),
                (&Content::Copy(source), ..) => id = source,
                (Content::Errors | Content::Reported(_), ..) => {
                    return format!("{:?}", self.errors(id));
                }
                (_, Some(Job::Some), Some(read)) => {
                    return format!("Some({})", self.read_value(read));
                }
                (_, Some(Job::None), _) => return "None".to_owned(),
                (_, Some(Job::Push | Job::NewList), _) => {
                    return format!("[{}]", self.items(id).join(", "));
                }

                (_, _, read) => return read.map_or("()".to_owned(), |read| self.read_value(read)),
            }
        }
    }

    /// The values that a step has gathered from a list.
    pub fn items(&self, mut id: StepId) -> Vec<String> {
        let mut items = Vec::new();
        while let [Read::Step(rest), item] = &self.step(id).reads[..] {
            items.push(self.read_value(item));
            id = *rest;
        }
        items.reverse();
        items
    }

    fn errors(&self, id: StepId) -> Vec<&str> {
        let (mut errors, mut open) = (Vec::new(), vec![id]);
        while let Some(step) = open.pop() {
            match &self.step(step).content {
                Content::Reported(own) => errors.extend(own.iter().map(|it| &**it)),
                _ => open.extend(self.step(step).inputs().rev()),
            }
        }
        errors
    }
}
