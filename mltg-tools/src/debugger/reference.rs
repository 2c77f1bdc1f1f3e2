//! Answers from a correct version of the grammar, which evaluated the same input.
//!
//! It knows each right value, but not what a rule should give for wrong inputs. That is enough except
//! on a cycle, where every value can be wrong because of the one before it. There it looks for an
//! equation that read the same in some round of both runs, and gave something else.

use std::collections::{HashMap, HashSet};

use super::question::Answer;
use super::run::{Content, Run, StepId};
use super::search::{Fact, Topic};
use super::values::{hash, is_opaque};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Verdict {
    Same,
    Unknown,
    Differs,
}

pub struct Reference {
    /// For each step of the run that is debugged.
    verdicts: Vec<Verdict>,
    /// Whether its equation itself is seen to differ.
    is_changed: Vec<bool>,
}

/// Names each step in a way that both runs share: by its node's symbol and text, and its attribute.
fn keys(run: &Run) -> Vec<u64> {
    let mut counts: HashMap<u64, usize> = HashMap::new();
    let mut numbered =
        |key: u64| hash((key, *counts.entry(key).and_modify(|count| *count += 1).or_default()));
    let nodes: Vec<u64> =
        run.nodes.iter().map(|node| numbered(hash((node.symbol, &node.span)))).collect();
    let key = |id: StepId| {
        let step = run.step(id);
        let kind =
            (step.slot.map(|slot| slot.is_inherited), matches!(step.content, Content::Errors));
        hash((nodes[step.holder.index()], run.name(id), kind))
    };
    (0..run.steps.len()).map(|index| key(StepId::new(index))).collect()
}

/// For each key, a hash of its value, or nothing if that cannot be seen. A node's reports share a key.
fn digests(run: &Run, keys: &[u64]) -> HashMap<u64, Option<u64>> {
    let (mut digests, mut errors) = (HashMap::new(), vec![0u64; run.steps.len()]);
    for (index, step) in run.steps.iter().enumerate() {
        // A sum does not depend on the order of the equations.
        errors[index] = match &step.content {
            Content::Reported(own) => own.iter().map(hash).fold(0, u64::wrapping_add),
            Content::Errors => {
                step.inputs().map(|part| errors[part.index()]).fold(0, u64::wrapping_add)
            }
            _ if step.slot.is_some_and(|slot| step.is_written() || !slot.is_hidden) => {
                let value = run.value(StepId::new(index));
                digests.insert(keys[index], (!is_opaque(&value)).then(|| hash(value)));
                continue;
            }
            _ => continue,
        };
        let sum: &mut Option<u64> = digests.entry(keys[index]).or_default();
        *sum = Some(sum.unwrap_or(0).wrapping_add(errors[index]));
    }
    digests
}

impl Reference {
    pub fn new(run: &Run, correct: &Run) -> Self {
        let (own_keys, right_keys) = (keys(run), keys(correct));
        let (own, right) = (digests(run, &own_keys), digests(correct, &right_keys));
        let mut verdicts = vec![Verdict::Same; run.steps.len()];
        // What only passes values on is as right as they are. A cycle needs the second pass.
        for (index, step) in run.steps.iter().enumerate().chain(run.steps.iter().enumerate()) {
            let no_errors = step.slot.is_none().then_some(&Some(0));
            verdicts[index] =
                match (own.get(&own_keys[index]), right.get(&own_keys[index]).or(no_errors)) {
                    (Some(Some(own)), Some(Some(right))) if own == right => Verdict::Same,
                    (Some(Some(_)), Some(Some(_))) => Verdict::Differs,
                    (Some(_), _) => Verdict::Unknown,
                    (None, _) => step
                        .inputs()
                        .map(|input| verdicts[input.index()])
                        .max()
                        .unwrap_or(Verdict::Same),
                };
        }
        let counterparts: HashMap<u64, usize> = right_keys.iter().copied().zip(0..).collect();
        let is_changed = run.steps.iter().enumerate().map(|(index, step)| {
            let has_right_inputs =
                step.inputs().all(|input| verdicts[input.index()] == Verdict::Same);
            let counterpart =
                counterparts.get(&own_keys[index]).map(|&other| &correct.steps[other]);
            let is_changed_on_cycle = || {
                counterpart.is_none_or(|other| {
                    let rounds: HashMap<u64, u64> = other.rounds.iter().copied().collect();
                    step.inputs()
                        .map(|it| own_keys[it.index()])
                        .ne(other.inputs().map(|it| right_keys[it.index()]))
                        || step.rounds.iter().any(|(read, given)| {
                            rounds.get(read).is_some_and(|right| right != given)
                        })
                })
            };
            step.is_written()
                && verdicts[index] == Verdict::Differs
                && (has_right_inputs || step.cycle.is_some() && is_changed_on_cycle())
        });
        Self { is_changed: is_changed.collect(), verdicts }
    }

    /// Whether a changed equation leads to `step` through wrong values, all of which pass `test`.
    fn is_spoiled(&self, run: &Run, step: StepId, test: impl Fn(StepId) -> bool) -> bool {
        let (mut seen, mut open) = (HashSet::from([step]), vec![step]);
        while let Some(step) = open.pop() {
            if self.is_changed[step.index()] {
                return true;
            }
            let is_wrong = |it: StepId| self.verdicts[it.index()] != Verdict::Same && test(it);
            open.extend(run.step(step).inputs().filter(|&it| is_wrong(it) && seen.insert(it)));
        }
        false
    }

    /// It says nothing of values that the question does not show.
    pub fn facts(&self, run: &Run, topic: &Topic) -> Option<Vec<Fact>> {
        let verdict = |step: StepId| self.verdicts[step.index()];
        let input = |wanted| topic.inputs.iter().position(|&input| verdict(input) == wanted);
        let is_inside = |step| topic.bound.is_none_or(|bound| run.is_under(step, bound));
        let answer = match (verdict(topic.step), input(Verdict::Differs)) {
            (Verdict::Same, _) => Answer::OutputRight,
            (Verdict::Differs, Some(_)) if topic.is_circular => {
                match self.is_spoiled(run, topic.step, is_inside) {
                    true => Answer::Wrong,
                    false => self.is_spoiled(run, topic.step, |_| true).then_some(Answer::Right)?,
                }
            }
            (_, Some(index)) if !topic.is_circular => Answer::InputWrong(index),
            (Verdict::Differs, _) if input(Verdict::Unknown).is_some() => Answer::OutputWrong,
            (Verdict::Differs, _) => Answer::Wrong,
            (Verdict::Unknown, _) => return None,
        };
        let right = topic.inputs.iter().filter(|&&input| verdict(input) == Verdict::Same);
        Some(
            topic
                .facts(answer)
                .into_iter()
                .chain(right.map(|&input| Fact::RightValue(input)))
                .collect(),
        )
    }
}
