//! The states of one mode as a flow graph, with what it takes to write that without `goto`: its
//! dominator tree, its joins and its loops (Ramsey, "Beyond Relooper", 2022).

use std::collections::HashMap;

use mltg_runtime::lexer::{LexState, LexerTables};

/// States that only bytes outside ASCII reach become code if there are no more than these.
const MOST_WIDE_STATES: usize = 24;

/// Inclusive ranges of bytes, in order.
pub type Ranges = Vec<(u8, u8)>;

/// A node's index is its place in reverse postorder, so an edge to a lower one closes a loop.
pub struct Graph {
    pub nodes: Vec<Node>,
}

pub struct Node {
    pub state: LexState,
    /// The bytes that stay in this state.
    pub run: Ranges,
    /// The other bytes that go on, and their node. It has none if it is left to the table.
    pub edges: Vec<(Ranges, Option<usize>)>,
    pub dominator: usize,
    /// Whether several earlier nodes lead here. A node that only ends a token is repeated instead.
    pub is_join: bool,
    pub is_loop: bool,
}

impl Graph {
    /// With at most `room` of the states that `start` leads to.
    pub fn new(tables: &LexerTables, start: LexState, room: usize) -> Self {
        let ascii = nearest(tables, start, 0x7f, room);
        let all = nearest(tables, start, 0xff, room + 1);
        let is_small = all.len() <= room.min(ascii.len() + MOST_WIDE_STATES);
        let mut exits: HashMap<_, _> = (if is_small { all } else { ascii })
            .into_iter()
            .map(|s| (s, exits(tables, s)))
            .collect();
        let order = reverse_postorder(start, &exits);
        let places: HashMap<LexState, usize> = order.iter().copied().zip(0..).collect();
        let node = |&state: &LexState| {
            let mut edges = exits.remove(&state).unwrap_or_default();
            let run =
                edges.iter().position(|(_, next)| *next == state).map(|at| edges.remove(at).0);
            let edges = edges.into_iter().map(|(bytes, next)| (bytes, places.get(&next).copied()));
            let (run, edges) = (run.unwrap_or_default(), edges.collect());
            Node { state, run, edges, dominator: 0, is_join: false, is_loop: false }
        };
        let mut graph = Self { nodes: order.iter().map(node).collect() };
        graph.find_structure();
        graph
    }

    /// Dominators come from the forward edges alone. An edge back to a node that does not dominate
    /// its source would enter a loop from the side, and is left to the table.
    fn find_structure(&mut self) {
        let mut entries = vec![0; self.nodes.len()];
        for source in 0..self.nodes.len() {
            let mut edges = std::mem::take(&mut self.nodes[source].edges);
            for (_, edge) in &mut edges {
                let Some(target) = *edge else { continue };
                if target > source {
                    entries[target] += 1;
                    self.nodes[target].dominator = match entries[target] {
                        1 => source,
                        _ => self.common_dominator(source, self.nodes[target].dominator),
                    };
                } else if self.common_dominator(source, target) == target {
                    self.nodes[target].is_loop = true;
                } else {
                    *edge = None;
                }
            }
            let node = &mut self.nodes[source];
            node.is_join = entries[source] > 1 && !(edges.is_empty() && node.run.is_empty());
            node.edges = edges;
        }
    }

    fn common_dominator(&self, mut left: usize, mut right: usize) -> usize {
        while left != right {
            (left, right) = (self.nodes[left.max(right)].dominator, left.min(right));
        }
        left
    }
}

/// The first `room` states that bytes up to `last` lead to, breadth first.
fn nearest(tables: &LexerTables, start: LexState, last: u8, room: usize) -> Vec<LexState> {
    let mut is_seen = vec![false; tables.states.len() / 2];
    (is_seen[LexState::DEAD.index()], is_seen[start.index()]) = (true, true);
    let (mut states, mut done) = (vec![start], 0);
    while done < states.len() && states.len() < room {
        for byte in 0..=last {
            let next = tables.step(states[done], byte);
            if !std::mem::replace(&mut is_seen[next.index()], true) {
                states.push(next);
            }
        }
        done += 1;
    }
    states.truncate(room);
    states
}

fn exits(tables: &LexerTables, state: LexState) -> Vec<(Ranges, LexState)> {
    let mut exits: Vec<(Ranges, LexState)> = Vec::new();
    let steps: Vec<_> = (0..=255).map(|byte| (byte, tables.step(state, byte))).collect();
    for alike in steps.chunk_by(|a, b| a.1 == b.1).filter(|alike| alike[0].1 != LexState::DEAD) {
        let (range, next) = ((alike[0].0, alike[alike.len() - 1].0), alike[0].1);
        match exits.iter_mut().find(|(_, known)| *known == next) {
            Some((ranges, _)) => ranges.push(range),
            None => exits.push((vec![range], next)),
        }
    }
    exits
}

fn reverse_postorder(
    start: LexState,
    exits: &HashMap<LexState, Vec<(Ranges, LexState)>>,
) -> Vec<LexState> {
    let mut seen = std::collections::HashSet::from([start]);
    let (mut order, mut path) = (Vec::new(), vec![(start, exits[&start].iter())]);
    while let Some((state, rest)) = path.last_mut() {
        match rest.find(|(_, next)| exits.contains_key(next) && seen.insert(*next)) {
            Some((_, next)) => path.push((*next, exits[next].iter())),
            None => {
                order.push(*state);
                path.pop();
            }
        }
    }
    order.reverse();
    order
}
