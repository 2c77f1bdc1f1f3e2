//! Narrows the suspects, and picks the questions. `page/search.js` does the same in the browser.
//!
//! The *focus* is a value that is known to be wrong, and the suspects are the equations that it
//! depends on. A right value ends a path. A call that is right for its inputs leads only to them. A
//! call that is wrong for its inputs *bounds* the search to its subtree. This is the paper's
//! computation tree, with each call kept once however many results need it.

use std::collections::HashMap;

use super::question::Answer;
use super::run::{NodeId, Run, StepId};

/// How many of the likeliest questions are compared exactly.
pub const COMPARED: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fact {
    Asked(StepId),
    RightCall(StepId),
    RightValue(StepId),
    /// It is wrong for the values that enter this node, or with none, for the whole input.
    Wrong(StepId, Option<NodeId>),
}

/// What a question is about.
pub struct Topic {
    pub step: StepId,
    pub is_call: bool,
    /// The node whose inherited values it takes as given.
    pub bound: Option<NodeId>,
    pub inputs: Vec<StepId>,
    /// Whether an input depends on the result, so that a wrong one says nothing new.
    pub is_circular: bool,
    /// If it gathers from a list, a first part of it that is known to be right.
    pub settled: Option<StepId>,
}

pub struct Search<'a> {
    pub run: &'a Run,
    pub focus: Option<StepId>,
    bound: Option<NodeId>,
    is_asked: Vec<bool>,
    /// For each step that is right, where a fault may still come from.
    trusted: HashMap<StepId, Vec<StepId>>,
}

/// A step that the focus depends on.
struct Reached {
    step: StepId,
    /// The position of the one through which it was found.
    through: usize,
    is_suspect: bool,
}

impl Topic {
    pub fn facts(&self, answer: Answer) -> Vec<Fact> {
        let fact = match answer {
            Answer::Right if self.is_call => Some(Fact::RightCall(self.step)),
            Answer::Right | Answer::OutputRight => Some(Fact::RightValue(self.step)),
            Answer::Wrong => Some(Fact::Wrong(self.step, self.bound)),
            _ if self.is_circular => None,
            Answer::OutputWrong => Some(Fact::Wrong(self.step, None)),
            Answer::InputWrong(index) => {
                self.inputs.get(index).map(|&input| Fact::Wrong(input, None))
            }
            Answer::Unknown => None,
        };
        [Fact::Asked(self.step)].into_iter().chain(fact).collect()
    }
}

impl<'a> Search<'a> {
    pub fn new<'f>(run: &'a Run, facts: impl Iterator<Item = &'f Fact>) -> Self {
        let focus = run.symptom.as_ref().map(|(step, _)| *step);
        let mut search = Self {
            run,
            focus,
            bound: None,
            is_asked: vec![false; run.steps.len()],
            trusted: HashMap::new(),
        };
        facts.for_each(|&fact| search.learn(fact));
        search
    }

    pub fn learn(&mut self, fact: Fact) {
        match fact {
            Fact::Asked(step) => self.is_asked[step.index()] = true,
            Fact::RightCall(step) => _ = self.trusted.insert(step, self.call_inputs(step)),
            Fact::RightValue(step) => _ = self.trusted.insert(step, Vec::new()),
            Fact::Wrong(step, bound) => (self.focus, self.bound) = (Some(step), bound),
        }
    }

    fn call_inputs(&self, step: StepId) -> Vec<StepId> {
        self.run.inputs_within(step, self.run.step(step).holder)
    }

    /// Depth first from `focus`. `supposed` is one more trusted step.
    fn reach(
        &self,
        focus: StepId,
        bound: Option<NodeId>,
        supposed: Option<(StepId, &[StepId])>,
    ) -> Vec<Reached> {
        let (mut reached, mut is_seen) = (Vec::new(), vec![false; self.run.steps.len()]);
        let mut open = vec![(focus, 0)];
        while let Some((step, through)) = open.pop() {
            if std::mem::replace(&mut is_seen[step.index()], true)
                || bound.is_some_and(|it| !self.run.is_under(step, it))
            {
                continue;
            }
            let position = reached.len();
            let known = || self.trusted.get(&step).map(|it| &it[..]);
            let trusted = supposed.filter(|it| it.0 == step).map(|it| it.1).or_else(known);
            match trusted {
                Some(inputs) => open.extend(inputs.iter().map(|&input| (input, position))),
                None => open.extend(self.run.step(step).inputs().map(|input| (input, position))),
            }
            reached.push(Reached {
                step,
                through,
                is_suspect: trusted.is_none() && self.run.step(step).is_written(),
            });
        }
        reached
    }

    /// The nearest to the focus first.
    pub fn suspects(&self) -> Vec<StepId> {
        let reached =
            self.focus.map(|focus| self.reach(focus, self.bound, None)).unwrap_or_default();
        reached.into_iter().filter(|it| it.is_suspect).map(|it| it.step).collect()
    }

    fn topic(&self, step: StepId) -> Topic {
        let (run, is_call) = (self.run, self.run.is_call(step));
        let bound = if is_call { Some(run.step(step).holder) } else { self.bound };
        let inputs = bound.map(|bound| run.inputs_within(step, bound)).unwrap_or_default();
        let cycle = run.step(step).cycle;
        let is_circular =
            cycle.is_some() && inputs.iter().any(|&input| run.step(input).cycle == cycle);
        let is_push =
            |step: &StepId| run.step(*step).note.is_some_and(|note| note.job == super::Job::Push);
        let mut parts = std::iter::successors(Some(step), |&it| run.step(it).inputs().next())
            .take_while(is_push);
        Topic {
            step,
            is_call,
            bound,
            inputs,
            is_circular,
            settled: parts.find(|it| self.trusted.contains_key(it)),
        }
    }

    /// The question whose worse answer leaves the fewest suspects. Calls come before single values.
    pub fn next(&self) -> Option<Topic> {
        let is_open =
            |step: StepId| !self.is_asked[step.index()] && !self.trusted.contains_key(&step);
        let Some(focus) = self.focus else {
            return self
                .run
                .results
                .iter()
                .find(|&&step| is_open(step))
                .map(|&step| self.topic(step));
        };
        let reached = self.reach(focus, self.bound, None);
        let count = |reached: &[Reached]| reached.iter().filter(|it| it.is_suspect).count();
        let total = count(&reached);
        // Two cheap upper guesses at what a question covers: what was found through it, and what lies
        // under its node.
        let mut below: Vec<usize> = reached.iter().map(|it| usize::from(it.is_suspect)).collect();
        (1..reached.len())
            .rev()
            .for_each(|position| below[reached[position].through] += below[position]);
        let mut places: Vec<NodeId> = reached
            .iter()
            .filter(|it| it.is_suspect)
            .map(|it| self.run.step(it.step).node)
            .collect();
        places.sort_unstable();
        let before = |node: NodeId| places.partition_point(|&it| it < node);
        for is_call in [true, false] {
            let mut candidates = Vec::new();
            for (&Reached { step, is_suspect, .. }, &below) in reached.iter().zip(&below) {
                let holder = self.run.step(step).holder;
                let under = if is_call {
                    before(self.run.node(holder).end) - before(holder)
                } else {
                    total
                };
                let is_value = is_suspect && step != focus && self.run.step(step).slot.is_some();
                if is_open(step)
                    && self.run.is_call(step) == is_call
                    && (is_call || is_value)
                    && under > 0
                {
                    candidates.push(((2 * below.min(under)).abs_diff(total), step));
                }
            }
            candidates.sort_unstable();
            let judge = |&(_, step): &(usize, StepId)| {
                let topic = self.topic(step);
                let inputs = if is_call { &topic.inputs[..] } else { &[] };
                let if_right = count(&self.reach(focus, self.bound, Some((step, inputs))));
                let if_wrong = count(&self.reach(step, topic.bound, None));
                (if_right > 0 && if_wrong > 0 && total > 1)
                    .then_some(((if_right.max(if_wrong), if_wrong, step), topic))
            };
            let best = candidates
                .chunks(COMPARED)
                .find_map(|chunk| chunk.iter().filter_map(judge).min_by_key(|it| it.0));
            if let Some((_, topic)) = best {
                return Some(topic);
            }
        }
        None
    }
}
