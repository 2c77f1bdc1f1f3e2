//! Counts the combinations that can happen, without listing them. Combinations that fit the same
//! neighbours and match the same patterns form a class, and only classes are multiplied.

use std::collections::BTreeMap;

use mltg_grammar::grammar::InstanceId;
use mltg_grammar::lower::route::Turn;
use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use super::Refusal;
use super::measure::Measure;
use super::model::{Point, PointId};
use super::pattern::{PatternId, Progress, Seen};
use crate::sample::trees::{Front, Trees};

/// A class of combinations, and how many it holds.
type SizedClass = (Class<Vec<PatternId>>, BigUint);

/// The most ways through the automata that one census keeps track of, in all.
const MOST_WORK: usize = 400_000_000;

/// The combinations of an alternative that can happen.
#[derive(Clone, Default)]
pub struct Tally {
    pub countable: BigUint,
    pub excluded: BigUint,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Class<P> {
    front: Front,
    patterns: P,
    /// Whether a combination inside it is excluded.
    is_excluded: bool,
}

type Classes<P> = FxHashMap<Class<P>, BigUint>;

struct Census<'a> {
    measure: &'a Measure,
    trees: &'a Trees,
    /// For each rule, its classes one order lower. There are none at order 0.
    below: Vec<Classes<Vec<PatternId>>>,
    work: usize,
}

/// For each unit and each of its alternatives.
pub fn take(measure: &Measure, trees: &Trees) -> Result<Vec<Vec<Tally>>, Refusal> {
    let Measure { model, units, plan, .. } = measure;
    let mut census = Census { measure, trees, below: Vec::new(), work: 0 };
    for _ in 0..measure.order {
        let mut level = vec![Classes::default(); model.rules.len()];
        for rule in model.rule_ids() {
            for alternative in 0..model.alternatives(rule).len() {
                for (mut class, count) in census.classes(rule, alternative)? {
                    class.is_excluded |= plan.reason(None, &class.patterns).is_some();
                    *level[rule.index()].entry(class).or_default() += count;
                }
            }
        }
        census.below = level;
    }
    let mut tallies = vec![Vec::new(); units.all.len()];
    for same_rule in
        units.ids().collect::<Vec<_>>().chunk_by(|&a, &b| units.get(a).rule == units.get(b).rule)
    {
        let rule = units.get(same_rule[0]).rule;
        for alternative in 0..model.alternatives(rule).len() {
            let classes = census.classes(rule, alternative)?;
            for &unit in same_rule {
                let mut tally = Tally::default();
                for (class, count) in
                    classes.iter().filter(|it| trees.is_possible(unit, &it.0.front))
                {
                    match class.is_excluded || plan.reason(Some(unit), &class.patterns).is_some() {
                        true => tally.excluded += count,
                        false => tally.countable += count,
                    }
                }
                tallies[unit.index()].push(tally);
            }
        }
    }
    Ok(tallies)
}

impl Census<'_> {
    fn classes(
        &mut self,
        rule: InstanceId,
        alternative: usize,
    ) -> Result<Vec<SizedClass>, Refusal> {
        let (model, patterns, walker) =
            (&self.measure.model, &self.measure.plan.patterns, self.trees.walker());
        let front = walker.turn(&walker.begin(rule), Turn::Way(alternative as u32));
        let first = Class { front, patterns: patterns.begin(rule), is_excluded: false };
        let mut open: BTreeMap<PointId, Classes<Progress>> = BTreeMap::new();
        open.entry(model.alternatives(rule)[alternative]).or_default().insert(first, 1u8.into());
        let mut finished = Vec::new();
        while let Some((at, classes)) = open.pop_last() {
            for (Class { front, patterns: progress, is_excluded }, count) in classes {
                let work = &mut self.work;
                let mut add = |next: PointId, class: Class<Progress>, count: BigUint| {
                    *work += 1 + class.front.len();
                    if !class.front.is_empty() {
                        *open.entry(next).or_default().entry(class).or_default() += count;
                    }
                };
                let class = |front| Class { front, patterns: progress.clone(), is_excluded };
                let past = |front, seen| Class {
                    front,
                    patterns: patterns.step(&progress, seen),
                    is_excluded,
                };
                match *model.point(at) {
                    Point::End => finished.push((
                        Class { front, patterns: patterns.matched(&progress), is_excluded },
                        count,
                    )),
                    Point::Token(token, next) => {
                        add(next, past(walker.symbol(&front), Seen::Token(token)), count)
                    }
                    Point::Rule(used, next) if self.below.is_empty() => {
                        add(next, past(walker.symbol(&front), Seen::Rule(used, &[])), count)
                    }
                    Point::Rule(used, next) => {
                        for (inner, times) in &self.below[used.index()] {
                            let mut class = past(
                                walker.child(&front, &inner.front),
                                Seen::Rule(used, &inner.patterns),
                            );
                            class.is_excluded |= inner.is_excluded;
                            add(next, class, &count * times);
                        }
                    }
                    Point::Fork(ref ways) => {
                        for (way, &next) in ways.iter().enumerate() {
                            add(
                                next,
                                class(walker.turn(&front, Turn::Way(way as u32))),
                                count.clone(),
                            );
                        }
                    }
                    Point::Open(id) => {
                        let (repetition, front) =
                            (model.repetition(id), walker.turn(&front, Turn::Open));
                        add(
                            repetition.after,
                            class(walker.turn(&front, Turn::Done)),
                            count.clone(),
                        );
                        add(
                            repetition.body,
                            class(walker.turn(&walker.inside(front, repetition, true), Turn::Pass)),
                            count,
                        );
                    }
                    Point::Between(id) => {
                        let repetition = model.repetition(id);
                        add(
                            repetition.after,
                            class(walker.turn(&walker.inside(front, repetition, true), Turn::Done)),
                            count,
                        );
                    }
                }
                if self.work > MOST_WORK {
                    let message = format!(
                        "finding which combinations of `{}` can happen passes the limit on that work, {MOST_WORK} steps",
                        model.rule(rule).name
                    );
                    return Err(Refusal::new(message).with_help("choose a lower order"));
                }
            }
        }
        Ok(finished)
    }
}
