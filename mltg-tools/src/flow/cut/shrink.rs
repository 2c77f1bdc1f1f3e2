//! Steps that make a graph smaller and keep the size of its smallest cut.

use std::collections::{BTreeMap, BTreeSet};

use super::Weighted;
use crate::flow::digraph::Digraph;

/// Edges of the first graph that must all be cut to part two nodes of the shrunk one.
type Bundle = Vec<usize>;

/// Each round splits into knots again. Later rounds gain little, and the search does not need them.
const MAX_ROUNDS: usize = 8;

const OUT: usize = 0;
const IN: usize = 1;

/// Edges that belong to a smallest cut, and the knots that are left, smallest first.
pub fn shrink(
    graph: &Digraph,
    preference: impl Fn(usize) -> u8,
) -> (Vec<usize>, Vec<(Weighted, Vec<Bundle>)>) {
    let (mut cut, mut rest) = (Vec::new(), Vec::new());
    let bundles: Vec<Bundle> = (0..graph.ends.len()).map(|edge| vec![edge]).collect();
    let mut pending = vec![(graph.clone(), bundles, 0)];
    while let Some((shape, bundles, round)) = pending.pop() {
        let neighbours = vec![Default::default(); shape.nodes().len()];
        let mut net = Net { neighbours, bundles: BTreeMap::new(), cut: &mut cut };
        shape.ends.iter().zip(bundles).for_each(|(&ends, bundle)| net.add(ends, bundle));
        net.contract_all(&preference);
        let (ends, mut bundles): (Vec<_>, Vec<_>) = net.bundles.into_iter().unzip();
        let shape = parted_at_hub(shape.nodes().len(), ends);
        for knot in shape.knots(|_| true) {
            let take = |&edge: &usize| std::mem::take(&mut bundles[edge]);
            let bundles: Vec<Bundle> = knot.edges.iter().map(take).collect();
            if knot.edges.len() < shape.ends.len() && round < MAX_ROUNDS {
                pending.push((knot.shape, bundles, round + 1));
            } else {
                let weights = bundles.iter().map(Vec::len).collect();
                rest.push((Weighted { shape: knot.shape, weights }, bundles));
            }
        }
    }
    rest.sort_by_key(|(knot, _)| knot.weights.len());
    (cut, rest)
}

/// Gives each part that hangs on the busiest node a copy of that node. No loop visits two such
/// parts, so the routines of an interpreter become knots of their own.
fn parted_at_hub(count: usize, ends: Vec<(usize, usize)>) -> Digraph {
    let mut degrees = vec![0; count];
    ends.iter().flat_map(|&(from, to)| [from, to]).for_each(|node| degrees[node] += 1);
    let hub = (0..count).max_by_key(|&node| degrees[node]).unwrap_or(0);
    let others = ends.iter().filter(|&&(from, to)| from != hub && to != hub);
    let both_ways = others.flat_map(|&(from, to)| [(from, to), (to, from)]).collect();
    let part = Digraph::new(count, both_ways).trees(0..count);
    let copy = |node, other: usize| if node == hub { count + part[other] } else { node };
    Digraph::new(2 * count, ends.iter().map(|&(a, b)| (copy(a, b), copy(b, a))).collect())
}

struct Net<'a> {
    /// For each node, those on its `OUT` side and on its `IN` side.
    neighbours: Vec<[BTreeSet<usize>; 2]>,
    bundles: BTreeMap<(usize, usize), Bundle>,
    cut: &'a mut Vec<usize>,
}

fn ends(node: usize, side: usize, other: usize) -> (usize, usize) {
    if side == OUT { (node, other) } else { (other, node) }
}

impl Net<'_> {
    /// An edge from a node to itself must be cut, and parallel edges are cut together or not at all.
    fn add(&mut self, (from, to): (usize, usize), mut bundle: Bundle) {
        if from == to {
            return self.cut.append(&mut bundle);
        }
        self.neighbours[from][OUT].insert(to);
        self.neighbours[to][IN].insert(from);
        let present = self.bundles.entry((from, to)).or_default();
        if present.len() < bundle.len() {
            std::mem::swap(present, &mut bundle);
        }
        present.append(&mut bundle);
    }

    fn remove(&mut self, (from, to): (usize, usize)) -> Bundle {
        self.neighbours[from][OUT].remove(&to);
        self.neighbours[to][IN].remove(&from);
        self.bundles.remove(&(from, to)).unwrap_or_default()
    }

    fn contract_all(&mut self, preference: &impl Fn(usize) -> u8) {
        let mut pending: BTreeSet<usize> = (0..self.neighbours.len()).collect();
        while let Some(node) = pending.pop_first() {
            let sides = [IN, OUT].into_iter().filter_map(|side| {
                let (other, bundle) = self.needless(node, side)?;
                Some((bundle.first().map(|&edge| preference(edge)), side, other))
            });
            let Some((_, side, merged)) = sides.min() else { continue };
            self.remove(ends(node, side, merged));
            pending.insert(merged);
            for other in self.neighbours[node][1 - side].clone() {
                let bundle = self.remove(ends(other, side, node));
                self.add(ends(other, side, merged), bundle);
                pending.insert(other);
            }
        }
    }

    /// A node's only bundle on one side need never be cut if all on its other side cost no more.
    fn needless(&self, node: usize, side: usize) -> Option<(usize, &Bundle)> {
        let (near, far) = (&self.neighbours[node][side], &self.neighbours[node][1 - side]);
        let only = *near.first().filter(|_| near.len() == 1)?;
        let bundle = &self.bundles[&ends(node, side, only)];
        let spare = bundle.len().checked_sub(far.len())?;
        let mut extras = far.iter().map(|&other| self.bundles[&ends(other, side, node)].len() - 1);
        extras.try_fold(spare, usize::checked_sub).map(|_| (only, bundle))
    }
}
