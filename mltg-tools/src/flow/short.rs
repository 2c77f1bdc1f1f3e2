//! The shortest loops of a knot that has too many to list them all.

use std::collections::VecDeque;

use super::budget::Budget;
use super::digraph::Digraph;

/// Calls `visit` with the edges of each loop of fewer than `bound` edges. It gives the new bound.
pub fn each_short_loop(
    knot: &Digraph,
    mut bound: usize,
    budget: &mut Budget,
    mut visit: impl FnMut(&[usize]) -> usize,
) -> Option<()> {
    let mut entering = vec![Vec::new(); knot.nodes().len()];
    knot.ends.iter().for_each(|&(from, to)| entering[to].push(from));
    // Each loop is found from its lowest node.
    for start in knot.nodes() {
        budget.spend(knot.size())?;
        let mut way_back = vec![usize::MAX; entering.len()];
        way_back[start] = 0;
        let mut open = VecDeque::from([start]);
        while let Some(node) = open.pop_front() {
            for &from in entering[node].iter().filter(|&&from| from > start) {
                if way_back[from] == usize::MAX {
                    way_back[from] = way_back[node] + 1;
                    open.push_back(from);
                }
            }
        }
        let mut is_on_path = vec![false; entering.len()];
        let (mut path, mut edges) = (vec![(start, knot.leaving(start).iter())], Vec::new());
        while let Some((node, rest)) = path.last_mut() {
            budget.spend(2)?;
            let Some(&edge) = rest.next() else {
                is_on_path[*node] = false;
                path.pop();
                edges.pop();
                continue;
            };
            let to = knot.ends[edge].1;
            if is_on_path[to] || way_back[to].saturating_add(edges.len() + 1) >= bound {
                continue;
            }
            edges.push(edge);
            if to == start {
                bound = visit(&edges);
                edges.pop();
            } else {
                is_on_path[to] = true;
                path.push((to, knot.leaving(to).iter()));
            }
        }
    }
    Some(())
}
