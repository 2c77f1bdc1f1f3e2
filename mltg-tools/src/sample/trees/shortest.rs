//! The shortest texts inside and around each copy, by Knuth's generalisation of Dijkstra's search.

use std::sync::Arc;

use mltg_grammar::description::Description;
use mltg_runtime::tables::{StateId, Terminal};
use rustc_hash::FxHashMap;

use super::contexts::{Context, Mask};
use super::machine::{Label, Machine, NodeId, Spot};
use super::ways::{Load, Queue, Reach, Walker, Way, new_contexts, tidy};
use crate::coverage::model::Model;
use crate::coverage::units::{UnitId, Units};

/// The longest sentence that is made, in tokens.
pub const MOST_TOKENS: u32 = 100_000;

/// Tokens. Past [`MOST_TOKENS`] only their number is kept.
#[derive(Clone, Debug, Default)]
pub struct Text {
    pub length: u32,
    tokens: Option<Arc<[Terminal]>>,
}

impl Text {
    pub fn tokens(&self) -> &[Terminal] {
        self.tokens.as_deref().unwrap_or_default()
    }
}

impl Load for Text {
    fn token(token: Terminal) -> Self {
        Self { length: 1, tokens: Some([token].into()) }
    }

    fn then(&self, next: &Self) -> Self {
        match self.length.saturating_add(next.length) {
            _ if next.length == 0 => self.clone(),
            _ if self.length == 0 => next.clone(),
            length if length > MOST_TOKENS => Self { length, tokens: None },
            length => Self {
                length,
                tokens: Some(self.tokens().iter().chain(next.tokens()).copied().collect()),
            },
        }
    }

    fn cost(&self) -> u32 {
        self.length
    }
}

/// A sentence with a hole.
#[derive(Clone)]
struct Around {
    start: usize,
    before: Text,
    /// The contexts that `before` can stand in.
    allowed: Mask,
    after: Text,
    /// The context that `after` is.
    right: Context,
}

impl Around {
    /// The first start symbol is preferred, as commands parse that.
    fn cost(&self, inside: u32) -> u32 {
        let penalty = if self.start == 0 { 0 } else { MOST_TOKENS };
        [self.before.length, self.after.length, inside]
            .into_iter()
            .fold(penalty, u32::saturating_add)
    }

    fn takes(&self, way: Way) -> bool {
        way.right >> self.right & 1 == 1 && self.allowed >> way.left.unwrap_or(self.right) & 1 == 1
    }
}

#[derive(Clone, Debug)]
pub struct Witness {
    pub start: StateId,
    pub text: Text,
}

pub struct Trees {
    pub machine: Machine,
    /// For each spot, the ways from its copy's entry, cheapest first, and those to its exit.
    pub prefixes: Vec<Vec<(Way, Text)>>,
    pub(super) suffixes: Vec<Vec<(Way, Text)>>,
    /// For each copy, the ways through it.
    pub shortest: Vec<Vec<(Way, Text)>>,
    bare: Vec<Vec<(Way, ())>>,
    /// Cheapest first.
    arounds: FxHashMap<(NodeId, UnitId), Vec<Around>>,
    /// For each point.
    pub(super) spots: Vec<Vec<Spot>>,
}

impl Trees {
    /// With a `start`, only its sentences count.
    pub fn new(
        description: &Description,
        model: &Model,
        units: &Units,
        start: Option<StateId>,
    ) -> Self {
        let mut machine = Machine::new(description, model);
        machine.roots.retain(|root| start.is_none_or(|start| start.index() == root.0));
        let mut shortest = vec![Vec::new(); machine.nodes.len()];
        let prefixes = search(&machine, &mut shortest, true);
        let suffixes = search(&machine, &mut shortest, false);
        let bare = |ways: &Vec<(Way, Text)>| {
            let front = ways.iter().map(|&(way, _)| Reach { spot: Spot(0), way, load: () });
            tidy(front.collect()).into_iter().map(|it| (it.way, ())).collect()
        };
        let mut spots = vec![Vec::new(); model.points.len()];
        for spot in (0..prefixes.len()).filter(|&spot| !prefixes[spot].is_empty()) {
            spots[machine.points[spot].index()].push(Spot::new(spot));
        }
        let (bare, arounds) = (shortest.iter().map(bare).collect(), FxHashMap::default());
        let mut trees = Self { machine, prefixes, suffixes, shortest, bare, arounds, spots };
        trees.surround(units);
        trees
    }

    pub fn walker(&self) -> Walker<'_, ()> {
        Walker { machine: &self.machine, any: &self.bare }
    }

    fn surround(&mut self, units: &Units) {
        let machine = &self.machine;
        let mut children = vec![Vec::new(); machine.nodes.len()];
        for (from, edges) in machine.edges.iter().enumerate() {
            for &(label, to) in edges {
                if let Label::Child(child) = label {
                    children[machine.owners[from].index()].push((from, child, to));
                }
            }
        }
        let mut open = Queue::default();
        for &(start, node) in &machine.roots {
            let (before, after) = Default::default();
            let around =
                Around { start, before, allowed: Mask::MAX, after, right: machine.contexts.end };
            open.push(around.cost(0), (node, units.at(machine.node(node).rule, None), around));
        }
        // By a hole and its right context: what is allowed at what cost, settled or on its way.
        let mut offered: FxHashMap<(NodeId, UnitId, Context), Vec<(u32, Mask)>> =
            FxHashMap::default();
        while let Some((node, unit, mut around)) = open.pop() {
            let known = self.arounds.entry((node, unit)).or_default();
            known
                .iter()
                .filter(|it| it.right == around.right)
                .for_each(|it| around.allowed &= !it.allowed);
            if around.allowed == 0 {
                continue;
            }
            known.push(around.clone());
            for &(from, child, to) in &children[node.index()] {
                let unit = units.below(unit, machine.points[from], machine.node(child).rule);
                let mut seen = 0;
                for (way, before) in &self.prefixes[from] {
                    let allowed = !seen
                        & way.right
                        & match way.left {
                            None => around.allowed,
                            Some(left) => (around.allowed >> left & 1) * Mask::MAX,
                        };
                    seen |= allowed;
                    let fits =
                        |it: &&(Way, Text)| allowed != 0 && it.0.right >> around.right & 1 == 1;
                    for (way, after) in self.suffixes[to.index()].iter().filter(fits) {
                        let right = way.left.unwrap_or(around.right);
                        let cost = around.cost(before.length.saturating_add(after.length));
                        let offers = offered.entry((child, unit, right)).or_default();
                        let allowed = offers
                            .iter()
                            .filter(|it| it.0 <= cost)
                            .fold(allowed, |rest, it| rest & !it.1);
                        if allowed != 0 {
                            offers.push((cost, allowed));
                            let (before, after) =
                                (around.before.then(before), after.then(&around.after));
                            open.push(
                                cost,
                                (child, unit, Around { before, allowed, after, right, ..around }),
                            );
                        }
                    }
                }
            }
        }
    }

    fn around<L>(&self, unit: UnitId, reach: &Reach<L>) -> Option<&Around> {
        let arounds = self.arounds.get(&(self.machine.ending_at(reach.spot)?, unit))?;
        arounds.iter().find(|around| around.takes(reach.way))
    }

    /// Whether some sentence holds one of these ways through a rule as `unit`.
    pub fn is_possible(&self, unit: UnitId, front: &[Reach]) -> bool {
        front.iter().any(|reach| self.around(unit, reach).is_some())
    }

    pub(super) fn witness(&self, unit: UnitId, front: &[Reach<Text>]) -> Option<Witness> {
        let whole = front.iter().filter_map(|reach| Some((self.around(unit, reach)?, &reach.load)));
        let (around, text) = whole.min_by_key(|(around, text)| around.cost(text.length))?;
        Some(Witness {
            start: StateId::new(around.start),
            text: around.before.then(text).then(&around.after),
        })
    }
}

/// For each spot, the ways from the entry or else to the exit. The search forward fills `shortest`.
fn search(
    machine: &Machine,
    shortest: &mut [Vec<(Way, Text)>],
    is_forward: bool,
) -> Vec<Vec<(Way, Text)>> {
    let edges = if is_forward { &machine.edges } else { &machine.back_edges };
    let mut users = vec![Vec::new(); machine.nodes.len()];
    for (from, edges) in machine.edges.iter().enumerate() {
        for &(label, to) in edges {
            if let Label::Child(child) = label {
                users[child.index()].push((from, to));
            }
        }
    }
    let mut known: Vec<Vec<(Way, Text)>> = vec![Vec::new(); edges.len()];
    // Two texts are joined only if their way turns out to be new.
    let mut open = Queue::default();
    for node in &machine.nodes {
        open.push(
            0,
            (
                if is_forward { node.entry } else { node.exit },
                Way::EMPTY,
                Text::default(),
                Text::default(),
            ),
        );
    }
    while let Some((spot, way, first, second)) = open.pop() {
        let way = Way { right: new_contexts(&known[spot.index()], way), ..way };
        if way.right == 0 {
            continue;
        }
        let text = first.then(&second);
        known[spot.index()].push((way, text.clone()));
        let mut offer = |to: Spot, first: (Way, &Text), second: (Way, &Text)| {
            if let Some(way) =
                first.0.then(second.0).filter(|&it| new_contexts(&known[to.index()], it) != 0)
            {
                open.push(
                    first.1.length.saturating_add(second.1.length),
                    (to, way, first.1.clone(), second.1.clone()),
                );
            }
        };
        for &(label, to) in &edges[spot.index()] {
            Walker::over(machine, shortest, label, |other, added| match is_forward {
                true => offer(to, (way, &text), (other, added)),
                false => offer(to, (other, added), (way, &text)),
            });
        }
        if let Some(node) = machine.ending_at(spot).filter(|_| is_forward) {
            for &(from, to) in &users[node.index()] {
                known[from]
                    .iter()
                    .for_each(|(before, prefix)| offer(to, (*before, prefix), (way, &text)));
            }
            shortest[node.index()].push((way, text));
        }
    }
    known
}
