//! Looks for the cheapest text that takes a derivation to its next goal.
//!
//! A dive always follows the derivation that lacks the fewest bits. When one gets no further, the
//! next starts from the cheapest derivation of all, so no early choice is final.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};
use std::rc::Rc;

use mltg_runtime::layout::MAX_LIMBS;

use super::line::Line;
use super::reach::{Limbs, Power, Reach, deed};
use super::run::outcomes;
use super::state::{Event, Frame, Goal, Scene, State};
use super::term::{Term, Value, digest};

/// The forks that a dive may take without getting nearer.
const PATIENCE: usize = 120;

/// See [`Search::is_crowded`].
const MOST_CONTENTS: usize = 20;

/// No text for one goal has more tokens.
const MOST_COST: u32 = 4000;

/// Frames below this depth are taken to be able to do anything.
const DEEPEST_FRAME: usize = 48;

/// Steps of derivations and runs of actions: in all, and after the first text has been found.
#[derive(Clone, Copy)]
pub struct Effort {
    pub most: usize,
    pub polish: usize,
}

pub struct Needs {
    pub count: u32,
    bits: Limbs,
    /// Each of `all` must still be done, and one of `any`.
    all: u8,
    any: u8,
}

/// The bits lacking, the least cost, and the state's index.
type Entry = (u32, u32, usize);

pub struct Search<'a> {
    pub scene: &'a Scene<'a>,
    pub work: usize,
    /// The bits that computed defaults are likely to give.
    hoped: Limbs,
    states: Vec<State>,
    costs: HashMap<u64, u32>,
    crowds: HashMap<u64, usize>,
    dive: BinaryHeap<Reverse<Entry>>,
    best: Option<Line>,
}

pub struct Found {
    pub line: Option<Line>,
    pub work: usize,
    /// The work from the first text to the best one.
    pub gainful_polish: usize,
}

pub fn search(scene: &Scene<'_>, from: &State, effort: Effort) -> Found {
    let (states, costs, crowds, dive) = Default::default();
    let mut search = Search {
        scene,
        work: 0,
        hoped: hoped(scene, from),
        states,
        costs,
        crowds,
        dive,
        best: None,
    };
    let mut waiting: BinaryHeap<Reverse<Entry>> = BinaryHeap::new();
    let (mut end, mut nearest, mut patience) = (effort.most, u32::MAX, PATIENCE);
    let (mut first_found, mut gainful_polish) = (0, 0);
    search.offer(from.clone());
    while search.work < end {
        if patience == 0 || search.dive.is_empty() {
            waiting.extend(
                search.dive.drain().map(|Reverse((needs, cost, at))| Reverse((cost, needs, at))),
            );
            let Some(Reverse((cost, needs, at))) = waiting.pop() else { break };
            search.dive.push(Reverse((needs, cost, at)));
            (nearest, patience) = (u32::MAX, PATIENCE);
        }
        let Some(Reverse((needs, cost, at))) = search.dive.pop() else { break };
        let state = std::mem::replace(&mut search.states[at], from.clone());
        if search.best.as_ref().is_some_and(|best| best.cost <= cost) {
            continue;
        }
        (nearest, patience) =
            if needs < nearest { (needs, PATIENCE) } else { (nearest, patience - 1) };
        let before = search.best.as_ref().map(|best| best.cost);
        search.work += 1;
        search.expand(state);
        match (before, &search.best) {
            (None, Some(_)) => (first_found, end) = (search.work, search.work + effort.polish),
            (Some(cost), Some(best)) if best.cost < cost => {
                gainful_polish = search.work - first_found
            }
            _ => {}
        }
    }
    Found { line: search.best, work: search.work, gainful_polish }
}

fn hoped(scene: &Scene<'_>, from: &State) -> Limbs {
    let mut bits = [0; MAX_LIMBS];
    for &(field, default) in &scene.machine.stores[scene.store().index()].computed {
        outcomes(scene, from, default, &[], |_, value| {
            if let Value::Int(Term::Known(value)) = value {
                scene.machine.layout.field(field).write(&mut bits, value);
            }
        });
    }
    bits
}

impl Search<'_> {
    pub fn reach(&self) -> &Reach {
        &self.scene.machine.stores[self.scene.store().index()].reach
    }

    /// Whether the constants that `way` sets are those of the target.
    pub fn suits(&self, state: &State, way: usize) -> bool {
        let (machine, store) = (self.scene.machine, self.scene.store().index());
        let Some(target) = self.scene.queues[store].get(state.rows[store].emitted) else {
            return self.reach().settings[way].is_empty();
        };
        self.reach().settings[way].iter().all(|&(id, value)| {
            let field = machine.layout.field(id);
            let is_loose =
                target.is_any || field.is_address || machine.fields[id.index()].is_added_to;
            is_loose || field.read(&target.row) == Some(value)
        })
    }

    pub fn needs(&self, state: &State) -> Needs {
        let (machine, store) = (self.scene.machine, self.scene.store());
        let mut needs = Needs { count: 0, bits: [0; MAX_LIMBS], all: 0, any: 0 };
        let row = &state.rows[store.index()];
        let target = match self.scene.goal {
            Goal::Word(_) => self.scene.queues[store.index()].get(row.emitted),
            Goal::Pin(..) => return Needs { all: deed::PIN, ..needs },
            Goal::Define(_) => return Needs { all: deed::DEFINE, ..needs },
            Goal::End => None,
        };
        let Some(target) = target else { return needs };
        let (facts, limbs) = (&machine.stores[store.index()], machine.layout.store(store).limbs());
        let (mut bits, mut claimed) = (row.bits, row.claimed);
        machine.complete(store, &mut bits, &mut claimed, &row.touched);
        for (limb, bits) in bits[..limbs].iter().enumerate() {
            let expected = bits | self.hoped[limb] & !row.touched[limb];
            let wrong = if target.is_any { 0 } else { expected ^ target.row[limb] };
            let lacking = wrong | facts.required[limb] & !row.touched[limb];
            needs.count += lacking.count_ones();
            needs.bits[limb] = lacking & !facts.unsteady[limb];
        }
        if target.fixed != 0 {
            let wrong = if target.is_anywhere { 0 } else { bits[limbs] ^ target.row[limbs] };
            needs.bits[limbs] =
                u64::from(target.fixed) & (wrong | !(row.touched[limbs] | claimed[limbs]));
            needs.count += needs.bits[limbs].count_ones();
        }
        let lacks_label = (target.needs_label || row.owes_label) && !row.is_labelled;
        let lacks_place = target.needs_place && !row.is_placed;
        needs.count += u32::from(lacks_label) + 2 * u32::from(lacks_place);
        needs.all = if target.is_fill { deed::FILL } else { deed::EMIT }
            | if lacks_label { deed::LABEL } else { 0 };
        needs.any = if lacks_place { deed::PLACE } else { 0 };
        needs
    }

    /// The fewest tokens that `state` still needs, unless it cannot get what it lacks.
    fn outlook(&self, state: &State, needs: &Needs) -> Option<u32> {
        let (reach, syntax) = (self.reach(), &self.scene.machine.syntax);
        let limbs = self.scene.machine.layout.store(self.scene.store()).row_limbs();
        let (mut lacking, mut deeds, mut tokens) = (needs.bits, 0, 0);
        for (depth, frame) in state.frames.iter().enumerate() {
            if depth == DEEPEST_FRAME {
                return Some(tokens);
            }
            let power = match *frame {
                Frame::Way { way, at, .. } => &reach.rests[way][at],
                Frame::Rule { rule, .. } => &reach.rules[rule],
                Frame::Tails { rule, .. } => &reach.tails[rule],
                Frame::List { list, count, .. } => {
                    let list = &syntax.lists[list];
                    let [first, again] = list.ways.map(|way| &reach.rests[way][0]);
                    let item = if count == 0 && list.least > 0 { first } else { &Power::IDLE };
                    let more = if count < list.most { again } else { &Power::IDLE };
                    &Power { passes: item.passes, tokens: item.tokens, ..*more }
                }
            };
            (0..limbs).for_each(|limb| lacking[limb] &= !power.bits[limb]);
            // What lies after the goal is not paid for here.
            let is_before = deeds & needs.all & !deed::LABEL == 0;
            tokens += if is_before && power.deeds & needs.all & !deed::LABEL == 0 {
                power.tokens
            } else {
                0
            };
            deeds |= power.deeds;
            if !power.passes {
                break;
            }
        }
        let has_deeds =
            deeds & needs.all == needs.all && (needs.any == 0 || deeds & needs.any != 0);
        (has_deeds && lacking[..limbs].iter().all(|&bits| bits == 0)).then_some(tokens)
    }

    fn has_arrived(&self, state: &State) -> bool {
        match self.scene.goal {
            Goal::Word(store) => {
                let row = &state.rows[store.index()];
                row.emitted > 0 && row.touched.iter().all(|&bits| bits == 0)
            }
            Goal::Pin(..) | Goal::Define(_) => state.is_done,
            Goal::End => state.frames.top().is_none(),
        }
    }

    /// Where any content will do, a few contents at each fork are enough.
    fn is_crowded(&mut self, state: &State, needs: &Needs) -> bool {
        let (store, Some(target)) = (self.scene.store(), self.scene.target()) else { return false };
        if !target.is_any {
            return false;
        }
        let (row, limbs) =
            (&state.rows[store.index()], self.scene.machine.layout.store(store).limbs());
        let key = digest(&(
            &state.frames,
            &state.variables,
            needs.count,
            row.bits.get(limbs),
            row.touched.get(limbs),
        ));
        let count = self.crowds.entry(key).or_default();
        *count += 1;
        *count > MOST_CONTENTS
    }

    /// Takes a derivation that stands at a fork, or at its end.
    pub fn offer(&mut self, state: State) {
        let bound = self.best.as_ref().map_or(MOST_COST, |best| best.cost);
        if state.cost >= bound {
            return;
        }
        if self.has_arrived(&state) {
            self.best = Line::new(self.scene, &state).or(self.best.take());
            return;
        }
        let needs = self.needs(&state);
        let Some(tokens) = self.outlook(&state, &needs).filter(|_| state.frames.top().is_some())
        else {
            return;
        };
        let mut key = state.digest(self.scene.machine);
        if !self.scene.banned.is_empty() {
            // The cheapest way to this state may be the one that failed.
            let choices = state
                .trail
                .iter()
                .filter_map(|it| if let Event::Choice(way) = it { Some(way) } else { None });
            key = choices.fold(key, |key, way| digest(&(key, way)));
        }
        let is_crowded = self.is_crowded(&state, &needs);
        let cheapest = self.costs.entry(key).or_insert(u32::MAX);
        if state.cost < *cheapest && !is_crowded {
            *cheapest = state.cost;
            self.dive.push(Reverse((needs.count, state.cost + tokens, self.states.len())));
            self.states.push(state);
        }
    }
}

/// A derivation that has not begun.
pub fn start(scene: &Scene<'_>) -> State {
    let machine = scene.machine;
    let mut state =
        State { rows: Rc::new(vec![Default::default(); machine.stores.len()]), ..State::default() };
    for variable in &machine.program.variables {
        let mut first = Value::Unit;
        outcomes(scene, &state, variable.initial, &[], |_, value| first = value);
        Rc::make_mut(&mut state.variables).push(first);
    }
    state.push(Frame::Rule { rule: machine.syntax.start, bindings: Default::default() });
    state
}
