//! Branch and bound: an edge is either cut or kept, and the lowest bound is worked on first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::packing::pack;
use super::quick::finish;
use super::{Cut, Weighted};
use crate::flow::budget::Budget;

/// A shrunk knot with more edges is not searched, since the search takes their square in memory.
const MAX_SEARCHED_EDGES: usize = 2_500;

/// Edges that are settled, and for each whether it is cut.
type Choices = Vec<(usize, bool)>;

/// Brings the cut and its lower bound together, as far as the budget goes.
pub fn improve(knot: &Weighted, best: &mut Cut, budget: &mut Budget) {
    if knot.weights.len() > MAX_SEARCHED_EDGES {
        return;
    }
    let mut loops = Vec::new();
    let mut pending = BinaryHeap::from([(Reverse(best.lower_bound), 0, Choices::new())]);
    while let Some((Reverse(bound), depth, choices)) = pending.pop() {
        let to_beat = knot.weigh(&best.edges);
        if bound >= to_beat {
            break;
        }
        best.lower_bound = bound;
        let mut room = knot.weights.clone();
        // A kept edge costs as much as the best cut, so no better one has it.
        choices.iter().for_each(|&(edge, is_cut)| room[edge] = if is_cut { 0 } else { to_beat });
        let paid = choices.iter().filter(|choice| choice.1).map(|choice| knot.weights[choice.0]);
        let packing = pack(&knot.shape, &room, &mut loops, budget);
        let bound = bound.max(paid.sum::<usize>() + packing.bound);
        let Some(prices) = packing.prices else {
            let next = pending.peek().map_or(to_beat, |(Reverse(next), ..)| *next);
            best.lower_bound = bound.min(next).min(to_beat);
            return;
        };
        let mut priced: Vec<usize> = (0..room.len()).filter(|&edge| prices[edge] > 1e-6).collect();
        priced.sort_by(|&one, &other| prices[one].total_cmp(&prices[other]));
        let rounded = finish(knot, priced, budget);
        if knot.weigh(&rounded) < to_beat {
            best.edges = rounded;
        }
        let mut doubts: Vec<Option<f64>> = (prices.iter().zip(&knot.weights))
            .map(|(price, &weight)| Some(price.min(1.0 - price) * weight as f64))
            .collect();
        choices.iter().for_each(|choice| doubts[choice.0] = None);
        let open = doubts.iter().enumerate().filter_map(|(edge, doubt)| Some((edge, (*doubt)?)));
        if let Some((edge, _)) = open.max_by(|one, other| one.1.total_cmp(&other.1)) {
            for is_cut in [false, true] {
                let choices = [&choices[..], &[(edge, is_cut)]].concat();
                pending.push((Reverse(bound), depth + 1, choices));
            }
        }
    }
    best.lower_bound = knot.weigh(&best.edges);
}
