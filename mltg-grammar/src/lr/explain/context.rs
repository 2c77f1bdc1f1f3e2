//! Finds what must stand around a choice: a shortest stack on which the token may follow each move,
//! and then a whole derivation on that stack.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::derivation::Derivation;
use super::facts::{Cost, Facts, Leading};
use crate::lr::grammar::{Item, Sym};
use crate::lr::intern::Set;
use crate::lr::lr0::Lr0Id;
use crate::lr::simulate::{Budget, Exhausted};
use mltg_runtime::order::Order;

/// Nonterminals, each with how many states further down it began. The token must follow one of them.
pub type Waiting = Vec<(Sym, usize)>;

/// The states of a shortest stack that ends in one of `tops` and satisfies all of `waiting`. If there
/// is none, canonical LR(1) would have kept those moves apart.
pub fn stack(
    facts: &Facts<'_>,
    leading: &Leading,
    (tops, waiting): (&[Lr0Id], Vec<Waiting>),
    budget: &mut Budget,
) -> Result<Option<Vec<Lr0Id>>, Exhausted> {
    let least = |state: Lr0Id, above: Cost| above + facts.reach[state.index()].0;
    let mut nodes: Vec<_> = tops.iter().map(|&top| (top, waiting.clone(), 0, None)).collect();
    let mut open: BinaryHeap<_> =
        tops.iter().enumerate().map(|(index, &top)| Reverse((least(top, 0), index))).collect();
    let mut seen = Set::default();
    'search: while let Some(Reverse((_, index))) = open.pop() {
        let (state, waiting, above, _) = nodes[index].clone();
        if !seen.insert((state, waiting.clone())) {
            continue;
        }
        let mut below = Vec::new();
        for waiting in waiting {
            match step_down(facts, leading, state, waiting, budget)? {
                Some(waiting) if waiting.is_empty() => continue 'search,
                waiting => below.extend(waiting),
            }
        }
        if below.is_empty() {
            let way = std::iter::successors(Some(state), |state| facts.reach[state.index()].1);
            let mut states: Vec<_> = way.collect();
            states.reverse();
            let upper = std::iter::successors(nodes[index].3, |&index: &usize| nodes[index].3);
            states.extend(upper.map(|index| nodes[index].0));
            return Ok(Some(states));
        }
        let entry = facts.states[state.index()].entry(facts.grammar);
        let above = above + entry.map_or(0, |symbol| facts.cost(symbol));
        budget.spend(1 + facts.predecessors[state.index()].len())?;
        for &state in &facts.predecessors[state.index()] {
            open.push(Reverse((least(state, above), nodes.len())));
            nodes.push((state, below.clone(), above, Some(index)));
        }
    }
    Ok(None)
}

/// What still waits below `state`, or nothing if the token is supplied here.
fn step_down(
    facts: &Facts<'_>,
    leading: &Leading,
    state: Lr0Id,
    mut waiting: Waiting,
    budget: &mut Budget,
) -> Result<Option<Waiting>, Exhausted> {
    let mut done = 0;
    while let Some(&(left, depth)) = waiting.get(done) {
        done += 1;
        let uses = if depth == 0 { &facts.uses[left.index()][..] } else { &[] };
        budget.spend(1 + uses.len() / 8)?;
        for &item in uses.iter().filter(|&&item| facts.holds(state, item)) {
            let (production, before, after) = facts.split(item);
            if facts.leader(leading, &after[1..]).is_some() {
                return Ok(None);
            }
            let outer = (production.left, before.len());
            if facts.passes_up(item, leading.token) && !waiting.contains(&outer) {
                waiting.push(outer);
            }
        }
    }
    waiting.order();
    let lower = |(left, depth): (Sym, usize)| Some((left, depth.checked_sub(1)?));
    Ok(Some(waiting.into_iter().filter_map(lower).collect()))
}

/// A nonterminal that began at a place of the stack.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Goal {
    pub left: Sym,
    pub place: usize,
    /// Whether the token has yet to be supplied.
    pub waits: bool,
}

/// The items around `goal` up to a start production, with the fewest tokens after it. Each has the
/// number of the symbol after it that supplies the token, if one does.
pub fn surroundings(
    facts: &Facts<'_>,
    leading: &Leading,
    (stack, goal): (&[Lr0Id], Goal),
    budget: &mut Budget,
) -> Option<Vec<(Item, Option<usize>)>> {
    let mut nodes = vec![(goal, 0, (Item(0), None))];
    let (mut open, mut seen) = (BinaryHeap::from([Reverse((0, 0))]), Set::default());
    while let Some(Reverse((cost, mut index))) = open.pop() {
        let goal = nodes[index].0;
        if facts.grammar.origin(goal.left).is_none() {
            let mut items = Vec::new();
            while index > 0 {
                items.push(nodes[index].2);
                index = nodes[index].1;
            }
            items.reverse();
            return Some(items);
        }
        let uses = if seen.insert(goal) { &facts.uses[goal.left.index()][..] } else { &[] };
        budget.spend(1 + uses.len() / 8).ok()?;
        for &item in uses.iter().filter(|&&item| facts.holds(stack[goal.place], item)) {
            let (production, before, after) = facts.split(item);
            let mut add = |waits, extra: Cost, leader| {
                let outer = Goal { left: production.left, place: goal.place - before.len(), waits };
                open.push(Reverse((cost + facts.rest[item.index() + 1] + extra, nodes.len())));
                nodes.push((outer, index, (item, leader)));
            };
            if !goal.waits || facts.passes_up(item, leading.token) {
                add(goal.waits, 0, None);
            }
            if let Some((extra, at)) = facts.leader(leading, &after[1..]).filter(|_| goal.waits) {
                add(false, extra, Some(at));
            }
        }
    }
    None
}

impl Derivation {
    pub fn surround(
        &mut self,
        facts: &Facts<'_>,
        leading: &Leading,
        surroundings: &[(Item, Option<usize>)],
    ) {
        for &(item, leader) in surroundings {
            self.wrap(facts, item);
            if let Some(at) = leader {
                (0..at).for_each(|_| self.pass());
                self.lead(facts, leading);
            }
        }
        self.finish();
    }
}

/// A whole derivation on `stack` with the move of `item`, which shifts the token or ends before it.
pub fn derivation(
    facts: &Facts<'_>,
    leading: &Leading,
    (stack, item): (&[Lr0Id], Item),
    budget: &mut Budget,
) -> Option<Derivation> {
    let (production, before, after) = facts.split(item);
    let place = stack.len() - 1 - before.len();
    let goal = Goal { left: production.left, place, waits: after.is_empty() };
    let mut derivation = Derivation::at(facts, item);
    derivation.surround(facts, leading, &surroundings(facts, leading, (stack, goal), budget)?);
    Some(derivation)
}
