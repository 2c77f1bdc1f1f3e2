//! The shortest sentence that holds a given part.

use std::rc::Rc;

use mltg_grammar::grammar::InstanceId;
use mltg_grammar::lower::route::Turn;
use rustc_hash::FxHashMap;

use super::machine::Spot;
use super::shortest::{Text, Trees, Witness};
use super::ways::{Front, Load, Reach, Walker};
use crate::coverage::model::{Model, Point, PointId, RepeatId};
use crate::coverage::units::UnitId;

/// The ways through inner combinations are kept if those have at most so many choices.
const MOST_KEPT_CHOICES: usize = 12;

/// How far a combination has been walked.
#[derive(Clone)]
struct Stop {
    at: PointId,
    /// The number of choices that led here.
    taken: usize,
    front: Rc<Front<Text>>,
}

/// Finds sentences for the combinations of one unit. Combinations that follow each other begin
/// alike and hold the same inner ones, so it keeps what it has walked.
pub struct Seeker<'a> {
    trees: &'a Trees,
    model: &'a Model,
    unit: UnitId,
    order: usize,
    last: Vec<u32>,
    /// The stops of `last`.
    trail: Vec<Stop>,
    inner: FxHashMap<(InstanceId, usize), Fronts>,
}

type Fronts = FxHashMap<Vec<u32>, Rc<Front<Text>>>;

impl<'a> Seeker<'a> {
    pub fn new(
        trees: &'a Trees,
        model: &'a Model,
        (unit, rule): (UnitId, InstanceId),
        order: usize,
    ) -> Self {
        let (last, trail, inner) = Default::default();
        let mut seeker = Self { trees, model, unit, order, last, trail, inner };
        seeker.trail.push(seeker.begin(rule));
        seeker
    }

    /// The shortest sentence with a combination, unless it cannot happen.
    pub fn find(&mut self, choices: &[u32]) -> Option<Witness> {
        let shared = self.last.iter().zip(choices).take_while(|(a, b)| a == b).count();
        self.trail.retain(|stop| stop.taken <= shared);
        choices.clone_into(&mut self.last);
        loop {
            let stop = self.trail.last()?.clone();
            if let Point::End = self.model.point(stop.at) {
                return self.trees.witness(self.unit, &stop.front);
            }
            let next = self.step(&stop, self.order, choices)?;
            self.trail.push(next);
        }
    }

    fn walker(&self) -> Walker<'a, Text> {
        Walker { machine: &self.trees.machine, any: &self.trees.shortest }
    }

    fn begin(&self, rule: InstanceId) -> Stop {
        Stop { at: self.model.entry(rule), taken: 0, front: self.walker().begin(rule).into() }
    }

    /// The ways through the combination that `choices` begin with, and its length. The order bounds
    /// the recursion.
    fn through(
        &mut self,
        rule: InstanceId,
        order: usize,
        choices: &[u32],
    ) -> Option<(Rc<Front<Text>>, usize)> {
        let known = self.inner.entry((rule, order)).or_default();
        let mut lengths = 1..=choices.len().min(MOST_KEPT_CHOICES);
        if let Some(found) =
            lengths.find_map(|length| Some((known.get(&choices[..length])?.clone(), length)))
        {
            return Some(found);
        }
        let mut stop = self.begin(rule);
        while !matches!(self.model.point(stop.at), Point::End) {
            stop = self.step(&stop, order, choices)?;
        }
        if stop.taken <= MOST_KEPT_CHOICES {
            self.inner
                .entry((rule, order))
                .or_default()
                .insert(choices[..stop.taken].to_vec(), stop.front.clone());
        }
        Some((stop.front, stop.taken))
    }

    fn step(&mut self, stop: &Stop, order: usize, choices: &[u32]) -> Option<Stop> {
        let (model, walker, rest) = (self.model, self.walker(), &choices[stop.taken..]);
        let (at, taken, front) = match *model.point(stop.at) {
            Point::End => return None,
            Point::Rule(used, next) if order > 0 => {
                let (inside, taken) = self.through(used, order - 1, rest)?;
                (next, taken, walker.child(&stop.front, &inside))
            }
            Point::Token(_, next) | Point::Rule(_, next) => (next, 0, walker.symbol(&stop.front)),
            Point::Fork(ref ways) => {
                let way = *rest.first()?;
                (ways[way as usize], 1, walker.turn(&stop.front, Turn::Way(way)))
            }
            Point::Open(id) => {
                let (repetition, front) =
                    (model.repetition(id), walker.turn(&stop.front, Turn::Open));
                match rest.first()? {
                    0 => (repetition.after, 1, walker.turn(&front, Turn::Done)),
                    _ => (
                        repetition.body,
                        1,
                        walker.turn(&walker.inside(front, repetition, true), Turn::Pass),
                    ),
                }
            }
            Point::Between(id) => {
                let front = walker.inside(stop.front.to_vec(), model.repetition(id), true);
                (model.repetition(id).after, 0, walker.turn(&front, Turn::Done))
            }
        };
        (!front.is_empty()).then(|| Stop { at, taken: stop.taken + taken, front: front.into() })
    }
}

impl Trees {
    /// The shortest sentence that adds to the counter of so many `passes`, unless that cannot happen.
    pub fn with_passes(
        &self,
        model: &Model,
        unit: UnitId,
        id: RepeatId,
        passes: usize,
    ) -> Option<Witness> {
        let (walker, repetition) =
            (Walker { machine: &self.machine, any: &self.shortest }, model.repetition(id));
        let reaches = |&spot: &Spot| {
            self.prefixes[spot.index()].iter().map(move |(way, load)| Reach {
                spot,
                way: *way,
                load: load.clone(),
            })
        };
        let front: Front<Text> =
            self.spots[repetition.open.index()].iter().flat_map(reaches).collect();
        let mut front = (0..passes)
            .fold(walker.turn(&front, Turn::Open), |front, _| walker.pass(&front, repetition));
        if passes == repetition.many() {
            front = walker.inside(front, repetition, true);
        }
        let mut whole = Vec::new();
        for reach in walker.turn(&front, Turn::Done) {
            let spot = self.machine.node(self.machine.owners[reach.spot.index()]).exit;
            for (way, rest) in &self.suffixes[reach.spot.index()] {
                whole.extend(reach.way.then(*way).map(|way| Reach {
                    spot,
                    way,
                    load: reach.load.then(rest),
                }));
            }
        }
        self.witness(unit, &whole)
    }
}
