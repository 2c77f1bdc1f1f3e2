//! The flow graph: its analysis against brute force, its layout and its outputs.

mod analysis;
mod layout;
mod outputs;

use fastrand::Rng;
use mltg_tools::flow::{Graph, Word};

type Edge = (u32, u32);

/// Words at the addresses below `count`, entered at 0.
fn graph(count: u32, edges: &[Edge]) -> Graph {
    let word =
        |address| Word { address, text: "x".repeat(address as usize % 7 * 4), ..Word::default() };
    Graph::new("S", (0..count).map(word).collect(), edges, &[0])
}

fn random_edges(rng: &mut Rng, nodes: u32, count: u32) -> Vec<Edge> {
    let mut edges: Vec<Edge> = (0..count).map(|_| (rng.u32(0..nodes), rng.u32(0..nodes))).collect();
    edges.sort_unstable();
    edges.dedup();
    edges
}

/// An interpreter's shape: word 0 dispatches to the lower half of the store, where routines with
/// branches and inner loops lie scattered, and the fill word leads to a halt. Also gives the
/// number of words.
fn interpreter(rng: &mut Rng, size: u32) -> (u32, Vec<Edge>) {
    let used = size * 3 / 4;
    let mut edges: Vec<Edge> = (0..size / 2).map(|to| (0, to)).collect();
    edges.extend((used..size).chain([1]).map(|from| (from, 1)));
    edges.extend((used..size).step_by(3).map(|to| (0, to)));
    let mut words: Vec<u32> = (2..used).collect();
    rng.shuffle(&mut words);
    while !words.is_empty() {
        let routine = words.split_off(words.len().saturating_sub(rng.usize(1..20)));
        for (at, &word) in routine.iter().enumerate() {
            edges.push((word, routine.get(at + 1).copied().unwrap_or(0)));
            edges.extend((rng.u32(0..5) == 0).then(|| (word, *rng.choice(&routine).unwrap())));
        }
    }
    (used, edges)
}
