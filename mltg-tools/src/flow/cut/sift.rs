//! Improves a cut by moving single nodes: in any order of the nodes, the edges that go back are one.

use super::Weighted;
use crate::flow::budget::Budget;

/// Moves each node to its best place, until a whole pass gains nothing.
pub fn sift(knot: &Weighted, cut: &[usize], budget: &mut Budget) -> Vec<usize> {
    let shape = &knot.shape;
    let mut is_open = vec![true; shape.ends.len()];
    cut.iter().for_each(|&edge| is_open[edge] = false);
    let mut order = shape.walk(shape.nodes(), |edge| is_open[edge]).finished;
    order.reverse();
    // For each node, its neighbours and what it costs to move on past them.
    let mut tolls = vec![Vec::new(); order.len()];
    for (&(from, to), &weight) in shape.ends.iter().zip(&knot.weights) {
        tolls[from].push((to, weight as isize));
        tolls[to].push((from, -(weight as isize)));
    }
    let mut places = vec![0.0; order.len()];
    let mut has_gained = true;
    loop {
        order.iter().enumerate().for_each(|(place, &node)| places[node] = place as f64);
        if !std::mem::take(&mut has_gained) || budget.spend(32 * shape.size()).is_none() {
            break;
        }
        for &node in &order {
            let tolls = &mut tolls[node];
            tolls.sort_by(|one, other| places[one.0].total_cmp(&places[other.0]));
            let (mut cost, mut present) = (0, 0);
            let mut best = (0, places[tolls[0].0] - 1.0);
            for (at, &(other, toll)) in tolls.iter().enumerate() {
                cost += toll;
                if places[other] < places[node] {
                    present = cost;
                }
                let next = tolls.get(at + 1).map_or(places[other] + 2.0, |next| places[next.0]);
                if cost <= best.0 && places[other] < next {
                    best = (cost, places[other].midpoint(next));
                }
            }
            has_gained |= best.0 < present;
            places[node] = best.1;
        }
        order.sort_by(|&one, &other| places[one].total_cmp(&places[other]));
    }
    let goes_back = |&edge: &usize| places[shape.ends[edge].0] > places[shape.ends[edge].1];
    (0..shape.ends.len()).filter(goes_back).collect()
}
