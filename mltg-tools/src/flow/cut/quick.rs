//! A good cut and a lower bound, with no search.

use std::cmp::Reverse;

use super::sift::sift;
use super::{Cut, Weighted};
use crate::flow::budget::Budget;
use crate::flow::digraph::Digraph;

/// Packs loops, short ones first. Each needs a cut of its own, which gives the bound; the edges
/// that they use up give the cut.
pub fn cut(knot: &Weighted, budget: &mut Budget) -> Cut {
    let mut room = knot.weights.clone();
    let mut lower_bound = 0;
    budget.with_half(|budget| {
        let mut paths = Paths::new(&knot.shape);
        let mut longest = 2;
        while longest < 2 * knot.shape.nodes().len() {
            for node in knot.shape.nodes() {
                while let Some(edges) = paths.find(node, node, longest, |e| room[e] > 0, budget)? {
                    let times = edges.iter().map(|&edge| room[edge]).min()?;
                    edges.iter().for_each(|&edge| room[edge] -= times);
                    lower_bound += times;
                }
            }
            longest *= 2;
        }
        Some(())
    });
    let mut full: Vec<usize> = (0..room.len()).filter(|&edge| room[edge] == 0).collect();
    full.sort_by_key(|&edge| Reverse(knot.weights[edge]));
    let packed = budget.with_half(|budget| finish(knot, full, budget));
    let walked = finish(knot, Vec::new(), budget);
    let edges = if knot.weigh(&walked) <= knot.weigh(&packed) { walked } else { packed };
    Cut { edges, lower_bound: lower_bound.max(1) }
}

/// Makes a good cut of any edges. Those that come first are the first to be dropped.
pub fn finish(knot: &Weighted, edges: Vec<usize>, budget: &mut Budget) -> Vec<usize> {
    let mut best = budget.with_half(|budget| minimal(knot, edges, budget));
    loop {
        let sifted = sift(knot, &best, budget);
        if knot.weigh(&sifted) >= knot.weigh(&best) {
            return best;
        }
        best = budget.with_half(|budget| minimal(knot, sifted, budget));
    }
}

/// Adds what is missing for a cut, then drops in turn each edge that is not needed.
fn minimal(knot: &Weighted, mut edges: Vec<usize>, budget: &mut Budget) -> Vec<usize> {
    let shape = &knot.shape;
    let mut is_open = vec![true; shape.ends.len()];
    edges.iter().for_each(|&edge| is_open[edge] = false);
    edges.extend(shape.walk(shape.nodes(), |edge| is_open[edge]).back);
    edges.iter().for_each(|&edge| is_open[edge] = false);
    let mut paths = Paths::new(shape);
    edges.retain(|&edge| {
        let (from, to) = shape.ends[edge];
        is_open[edge] = paths.find(to, from, usize::MAX, |e| is_open[e], budget) == Some(None);
        !is_open[edge]
    });
    edges
}

/// Breadth-first searches that each cost only what they visit.
struct Paths<'a> {
    shape: &'a Digraph,
    /// For each node, the last search that met it, and by which edge.
    met: Vec<(usize, usize)>,
    search: usize,
}

impl<'a> Paths<'a> {
    fn new(shape: &'a Digraph) -> Self {
        Self { shape, met: vec![(0, 0); shape.nodes().len()], search: 0 }
    }

    /// A shortest path of one edge or more, if there is one; `None` if the budget runs out.
    fn find(
        &mut self,
        from: usize,
        goal: usize,
        longest: usize,
        is_open: impl Fn(usize) -> bool,
        budget: &mut Budget,
    ) -> Option<Option<Vec<usize>>> {
        self.search += 1;
        let mut queue = std::collections::VecDeque::from([(from, 0)]);
        while let Some((mut node, length)) = queue.pop_front().filter(|next| next.1 < longest) {
            budget.spend(4 * self.shape.leaving(node).len() + 4)?;
            for &edge in self.shape.leaving(node).iter().filter(|&&edge| is_open(edge)) {
                let to = self.shape.ends[edge].1;
                if to == goal {
                    let mut edges = vec![edge];
                    while node != from {
                        edges.push(self.met[node].1);
                        node = self.shape.ends[self.met[node].1].0;
                    }
                    return Some(Some(edges));
                }
                if self.met[to].0 != self.search {
                    self.met[to] = (self.search, edge);
                    queue.push_back((to, length + 1));
                }
            }
        }
        Some(None)
    }
}
