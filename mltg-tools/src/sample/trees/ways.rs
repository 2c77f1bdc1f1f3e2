//! Walks through the automata. What is carried along is a shortest text, or nothing.

use std::collections::BTreeMap;

use mltg_grammar::grammar::InstanceId;
use mltg_grammar::lower::route::Turn;
use mltg_runtime::tables::Terminal;
use rustc_hash::FxHashMap;

use super::contexts::{Context, Mask};
use super::machine::{Label, Machine, NodeId, Spot};
use crate::coverage::model::Repetition;

/// How a piece of input fits between its neighbours.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Way {
    /// The context that it is for what stands before it. An empty piece passes on its own.
    pub left: Option<Context>,
    /// The contexts in which it can stand.
    pub right: Mask,
}

impl Way {
    pub const EMPTY: Self = Self { left: None, right: Mask::MAX };

    /// This piece, and then `next`.
    #[inline]
    pub fn then(self, next: Self) -> Option<Self> {
        let right = match next.left {
            None => self.right & next.right,
            Some(context) if self.right >> context & 1 == 1 => next.right,
            Some(_) => 0,
        };
        (right != 0).then_some(Self { left: self.left.or(next.left), right })
    }
}

pub trait Load: Clone + Default {
    /// Whether all values are equal.
    const IS_BARE: bool = false;

    fn token(token: Terminal) -> Self;
    fn then(&self, next: &Self) -> Self;
    fn cost(&self) -> u32;
}

impl Load for () {
    const IS_BARE: bool = true;

    fn token(_: Terminal) {}
    fn then(&self, _: &Self) {}
    fn cost(&self) -> u32 {
        0
    }
}

/// A way from the entry of a copy to `spot`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Reach<L = ()> {
    pub spot: Spot,
    pub way: Way,
    pub load: L,
}

/// All ways that have read the same part of a combination, in the order of their spots.
pub type Front<L = ()> = Vec<Reach<L>>;

pub struct Walker<'m, L> {
    pub machine: &'m Machine,
    /// For each copy, the ways through it.
    pub any: &'m [Vec<(Way, L)>],
}

/// The contexts of `way` that none of `known` has.
pub fn new_contexts<L>(known: &[(Way, L)], way: Way) -> Mask {
    known.iter().filter(|it| it.0.left == way.left).fold(way.right, |right, it| right & !it.0.right)
}

/// Keeps, for each spot and pair of contexts, the cheapest way.
pub fn tidy<L: Load>(mut front: Front<L>) -> Front<L> {
    front.sort_by_key(|it| (it.spot, it.way.left, it.load.cost()));
    let mut seen = 0;
    let mut kept: Front<L> = Vec::with_capacity(front.len());
    for mut reach in front {
        match kept.last_mut().filter(|it| (it.spot, it.way.left) == (reach.spot, reach.way.left)) {
            Some(last) if L::IS_BARE => {
                last.way.right |= reach.way.right;
                continue;
            }
            Some(_) => reach.way.right &= !seen,
            None => seen = 0,
        }
        seen |= reach.way.right;
        kept.extend((reach.way.right != 0).then_some(reach));
    }
    kept
}

impl<L: Load> Walker<'_, L> {
    /// Calls `visit` with each way over an edge.
    pub fn over(
        machine: &Machine,
        any: &[Vec<(Way, L)>],
        label: Label,
        mut visit: impl FnMut(Way, &L),
    ) {
        match label {
            Label::Token(token) => {
                let load = L::token(token);
                machine.contexts.tokens[token.index()].iter().for_each(|&way| visit(way, &load));
            }
            Label::Child(node) => {
                any[node.index()].iter().for_each(|(way, load)| visit(*way, load))
            }
            Label::Turn(_) => visit(Way::EMPTY, &L::default()),
            Label::Guard(right) => visit(Way { left: None, right }, &L::default()),
        }
    }

    /// At the entries of the copies of `rule`.
    pub fn begin(&self, rule: InstanceId) -> Front<L> {
        let entry = |&node| Reach {
            spot: self.machine.node(node).entry,
            way: Way::EMPTY,
            load: L::default(),
        };
        self.machine.copies[rule.index()].iter().map(entry).collect()
    }

    pub fn turn(&self, front: &[Reach<L>], turn: Turn) -> Front<L> {
        self.step(front, self.any, |label| label == Label::Turn(turn))
    }

    /// Over the token or the rule that comes next, whatever the rule holds.
    pub fn symbol(&self, front: &[Reach<L>]) -> Front<L> {
        self.step(front, self.any, |label| matches!(label, Label::Token(_) | Label::Child(_)))
    }

    /// Over the rule that comes next, in one of the ways of `inside`, which have come to its end.
    pub fn child(&self, front: &[Reach<L>], inside: &[Reach<L>]) -> Front<L> {
        let mut next = Vec::new();
        for reach in front {
            for &(label, spot) in &self.machine.edges[reach.spot.index()] {
                let Label::Child(node) = label else { continue };
                for inner in ending(self.machine, inside, node) {
                    let joined = |way| Reach { spot, way, load: reach.load.then(&inner.load) };
                    next.extend(reach.way.then(inner.way).map(joined));
                }
            }
        }
        self.pass_guards(next)
    }

    fn step(
        &self,
        front: &[Reach<L>],
        any: &[Vec<(Way, L)>],
        fits: impl Fn(Label) -> bool,
    ) -> Front<L> {
        let mut next = Vec::new();
        for reach in front {
            for &(label, spot) in
                self.machine.edges[reach.spot.index()].iter().filter(|it| fits(it.0))
            {
                Self::over(self.machine, any, label, |way, load| {
                    let joined = |way| Reach { spot, way, load: reach.load.then(load) };
                    next.extend(reach.way.then(way).map(joined));
                });
            }
        }
        self.pass_guards(next)
    }

    /// Goes on to the spots at which something else than a guard comes. Guards form no loop.
    fn pass_guards(&self, mut open: Front<L>) -> Front<L> {
        let mut front = Vec::with_capacity(open.len());
        while let Some(reach) = open.pop() {
            let edges = &self.machine.edges[reach.spot.index()];
            let mut stays = edges.is_empty();
            for &(label, spot) in edges {
                let Label::Guard(right) = label else {
                    stays = true;
                    continue;
                };
                let passed = |way| Reach { spot, way, load: reach.load.clone() };
                open.extend(reach.way.then(Way { left: None, right }).map(passed));
            }
            front.extend(stays.then_some(reach));
        }
        front.reverse();
        tidy(front)
    }

    /// From between the passes of `repetition` over one more, which `body` walks.
    pub fn pass(&self, front: &[Reach<L>], repetition: &Repetition) -> Front<L> {
        let mut ready = self.inside(self.turn(front, Turn::Separator), repetition, false);
        ready.extend_from_slice(front);
        self.inside(self.turn(&ready, Turn::Pass), repetition, false)
    }

    /// From inside `repetition` to between its passes: the next time, or after any number `more`.
    pub fn inside(&self, front: Front<L>, repetition: &Repetition, more: bool) -> Front<L> {
        let is_between = |spot: Spot| self.machine.points[spot.index()] == repetition.between;
        let mut known: FxHashMap<Spot, Vec<(Way, L)>> = FxHashMap::default();
        let (mut open, mut found) = (Queue::default(), Vec::new());
        front.into_iter().for_each(|reach| open.push(reach.load.cost(), reach));
        while let Some(Reach { spot, way, load }) = open.pop() {
            let ways = known.entry(spot).or_default();
            let way = Way { right: new_contexts(ways, way), ..way };
            if way.right == 0 {
                continue;
            }
            ways.push((way, load.clone()));
            for &(label, target) in &self.machine.edges[spot.index()] {
                if is_between(spot)
                    && matches!(label, Label::Turn(turn) if !more || turn == Turn::Done)
                {
                    continue;
                }
                Self::over(self.machine, self.any, label, |next, added| {
                    let Some(way) = way.then(next) else { return };
                    let load = load.then(added);
                    open.push(load.cost(), Reach { spot: target, way, load });
                });
            }
            found.extend(is_between(spot).then_some(Reach { spot, way, load }));
        }
        self.pass_guards(found)
    }
}

/// The part of `front` that has come to the end of `node`.
pub fn ending<'f, L>(machine: &Machine, front: &'f [Reach<L>], node: NodeId) -> &'f [Reach<L>] {
    let exit = machine.node(node).exit;
    &front[front.partition_point(|it| it.spot < exit)..front.partition_point(|it| it.spot <= exit)]
}

/// Gives the cheapest first, and of equals the one that came first.
pub struct Queue<T>(BTreeMap<u32, std::collections::VecDeque<T>>);

impl<T> Default for Queue<T> {
    fn default() -> Self {
        Self(BTreeMap::new())
    }
}

impl<T> Queue<T> {
    pub fn push(&mut self, cost: u32, value: T) {
        self.0.entry(cost).or_default().push_back(value);
    }

    pub fn pop(&mut self) -> Option<T> {
        loop {
            let mut cheapest = self.0.first_entry()?;
            match cheapest.get_mut().pop_front() {
                None => _ = cheapest.remove(),
                value => return value,
            }
        }
    }
}
