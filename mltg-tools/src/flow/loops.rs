//! The loops of a knot, and their class (Ochimizu, definition 3-13).

use super::budget::Budget;
use super::digraph::Digraph;
use super::short::each_short_loop;

/// Counting stops at this many loops in one knot.
pub const MAX_COUNTED_LOOPS: usize = 100_000;

/// The shortest loops of a knot are kept, this many at most.
pub const MAX_LISTED_LOOPS: usize = 100;

/// If no two loops are disjoint, this many edges cut them all (McCuaig, *Intercyclic digraphs*).
const MOST_CUTS_IF_ALL_MEET: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    /// No two loops share an edge.
    Simple,
    /// There are several loops, and every two share an edge.
    PurelyMultiple,
    /// Some two loops share an edge, and some two do not.
    Multiple,
    /// Not simple; the budget ran out before more was known.
    Undecided,
}

impl Class {
    pub fn name(self) -> &'static str {
        match self {
            Self::Simple => "simple",
            Self::PurelyMultiple => "purely multiple",
            Self::Multiple => "multiple",
            Self::Undecided => "multiple or purely multiple",
        }
    }
}

pub struct Census {
    pub class: Class,
    pub count: usize,
    pub is_complete: bool,
    /// Loops as their edges, shortest first.
    pub shortest: Vec<Vec<usize>>,
}

/// Between `cuts[0]` and `cuts[1]` edges are needed to cut the loops of the knot.
pub fn census(knot: &Digraph, cuts: [usize; 2], budget: &mut Budget) -> Census {
    let keep_shortest = |loops: &mut Vec<Vec<usize>>| {
        loops.sort_by_key(Vec::len);
        loops.truncate(MAX_LISTED_LOOPS);
    };
    if let Some(mut shortest) = disjoint_loops(knot) {
        let count = shortest.len();
        keep_shortest(&mut shortest);
        return Census { class: Class::Simple, count, is_complete: true, shortest };
    }
    let mut class = match cuts {
        [_, 1] => Class::PurelyMultiple,
        [least, _] if least > MOST_CUTS_IF_ALL_MEET => Class::Multiple,
        _ => Class::Undecided,
    };
    let (mut count, mut shortest) = (0, Vec::new());
    let mut for_short_loops = Budget { left: budget.left / 8 };
    let outcome = each_loop(knot, budget, |edges, budget| {
        (count < MAX_COUNTED_LOOPS).then(|| count += 1)?;
        shortest.push(edges.to_vec());
        if shortest.len() == 2 * MAX_LISTED_LOOPS {
            keep_shortest(&mut shortest);
        }
        if class == Class::Undecided {
            budget.spend(4 * knot.size())?;
            let mut is_open = vec![true; knot.ends.len()];
            edges.iter().for_each(|&edge| is_open[edge] = false);
            if !knot.walk(knot.nodes(), |edge| is_open[edge]).back.is_empty() {
                class = Class::Multiple;
            }
        }
        budget.spend(edges.len())
    });
    if class == Class::Undecided && outcome.is_some() {
        class = Class::PurelyMultiple;
    }
    keep_shortest(&mut shortest);
    if outcome.is_none() {
        _ = shorten(knot, &mut shortest, &mut for_short_loops);
    }
    // A strongly connected graph has at least as many loops as its cycle rank.
    let count = count.max(knot.ends.len() + 1 - knot.nodes().len());
    Census { class, count, is_complete: outcome.is_some(), shortest }
}

/// Puts shorter loops in the place of the longest of `loops`, which are sorted by length.
fn shorten(knot: &Digraph, loops: &mut Vec<Vec<usize>>, budget: &mut Budget) -> Option<()> {
    let bound = |loops: &[Vec<usize>]| loops.get(MAX_LISTED_LOOPS - 1).map_or(usize::MAX, Vec::len);
    each_short_loop(knot, bound(loops), budget, |edges| {
        let is_same = |known: &Vec<usize>| {
            let at = known.iter().position(|&edge| edge == edges[0]);
            at.is_some_and(|at| known[at..].iter().chain(&known[..at]).eq(edges))
        };
        if !loops.iter().filter(|known| known.len() == edges.len()).any(is_same) {
            loops.insert(loops.partition_point(|it| it.len() <= edges.len()), edges.to_vec());
            loops.truncate(MAX_LISTED_LOOPS);
        }
        bound(loops)
    })
}

/// All the loops, if no two share an edge: then a walk meets only tree edges and back edges, and
/// no two back edges span the same tree edge.
fn disjoint_loops(knot: &Digraph) -> Option<Vec<Vec<usize>>> {
    let mut walk = knot.walk([0], |_| true);
    (knot.nodes().len() - 1 + walk.back.len() == knot.ends.len()).then_some(())?;
    let closed_by = |&back: &usize| {
        let ((mut node, head), mut edges) = (knot.ends[back], vec![back]);
        while node != head {
            let edge = walk.tree[node].take()?;
            edges.push(edge);
            node = knot.ends[edge].0;
        }
        edges.reverse();
        Some(edges)
    };
    walk.back.iter().map(closed_by).collect()
}

/// Johnson's method (1975): all loops through one node, then those of the knots left without it.
fn each_loop(
    knot: &Digraph,
    budget: &mut Budget,
    mut visit: impl FnMut(&[usize], &mut Budget) -> Option<()>,
) -> Option<()> {
    let mut pending = vec![(knot.clone(), (0..knot.ends.len()).collect::<Vec<_>>())];
    while let Some((shape, names)) = pending.pop() {
        budget.spend(32 * shape.size())?;
        let start = shape.nodes().rev().max_by_key(|&node| shape.leaving(node).len())?;
        let mut is_blocked = vec![false; shape.nodes().len()];
        let mut waiting = vec![Vec::new(); shape.nodes().len()];
        let mut is_waiting = vec![false; shape.ends.len()];
        let (mut path, mut edges) = (vec![(start, shape.leaving(start).iter(), false)], Vec::new());
        while let Some((node, rest, has_closed)) = path.last_mut() {
            budget.spend(2)?;
            if let Some(&edge) = rest.next() {
                let to = shape.ends[edge].1;
                edges.push(names[edge]);
                if to == start {
                    *has_closed = true;
                    visit(&edges, budget)?;
                } else if !std::mem::replace(&mut is_blocked[to], true) {
                    path.push((to, shape.leaving(to).iter(), false));
                    continue;
                }
            } else if *has_closed {
                let mut freed = vec![*node];
                while let Some(node) = freed.pop() {
                    is_blocked[node] = false;
                    for edge in std::mem::take::<Vec<usize>>(&mut waiting[node]) {
                        is_waiting[edge] = false;
                        freed.extend(Some(shape.ends[edge].0).filter(|&from| is_blocked[from]));
                    }
                }
                path.pop();
                path.last_mut().into_iter().for_each(|caller| caller.2 = true);
            } else {
                for &edge in shape.leaving(*node) {
                    if !std::mem::replace(&mut is_waiting[edge], true) {
                        waiting[shape.ends[edge].1].push(edge);
                    }
                }
                path.pop();
            }
            edges.pop();
        }
        for rest in shape.knots(|edge| shape.ends[edge].0 != start) {
            pending.push((rest.shape, rest.edges.iter().map(|&edge| names[edge]).collect()));
        }
    }
    Some(())
}
