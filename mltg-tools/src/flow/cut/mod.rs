//! A smallest set of edges that cuts every loop: a minimum feedback arc set.
//!
//! The graph is shrunk first, which settles most microprograms. What is left gets a quick cut and
//! bound, and if they differ, branch and bound on fractional packings of loops.

mod packing;
mod quick;
mod search;
mod shrink;
mod sift;

use super::budget::Budget;
use super::digraph::Digraph;

pub struct Cut {
    pub edges: Vec<usize>,
    /// No cut weighs less.
    pub lower_bound: usize,
}

/// A knot whose edges each stand for several.
struct Weighted {
    shape: Digraph,
    weights: Vec<usize>,
}

impl Weighted {
    fn weigh(&self, edges: &[usize]) -> usize {
        edges.iter().map(|&edge| self.weights[edge]).sum()
    }
}

/// Of the edges of a chain, which all cut the same loops, one of the highest `preference` is taken.
pub fn smallest(graph: &Digraph, preference: impl Fn(usize) -> u8, budget: &mut Budget) -> Cut {
    let (mut edges, rest) = shrink::shrink(graph, preference);
    let mut lower_bound = edges.len();
    for (knot, bundles) in rest {
        let cut = budget.with_half(|budget| {
            let mut cut = budget.with_half(|budget| quick::cut(&knot, budget));
            search::improve(&knot, &mut cut, budget);
            cut
        });
        lower_bound += cut.lower_bound;
        edges.extend(cut.edges.iter().flat_map(|&edge| &bundles[edge]));
    }
    Cut { edges, lower_bound }
}
