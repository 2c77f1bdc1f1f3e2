//! Decides which words share a block.

use super::{BlockKind, Detail, Folding};
use crate::flow::digraph::Digraph;
use crate::flow::graph::{Graph, NodeId};

/// Jumps to a word are named and not drawn if there are more than this many.
const MAX_DRAWN_ARRIVALS: usize = 6;

/// For each edge, whether a wire for it would only hide the others: it leaves a dispatch, it goes
/// where many go, or it touches an unused address.
pub fn far_edges(graph: &Graph) -> Vec<bool> {
    let is_near = |[from, to]: [NodeId; 2]| {
        !graph.is_dispatch(from) && graph.node(from).is_used && graph.node(to).is_used
    };
    let ends = || graph.edges().map(|edge| graph.ends(edge));
    let mut arrivals = vec![0; graph.nodes().len()];
    ends().filter(|&ends| is_near(ends)).for_each(|[_, to]| arrivals[to.index()] += 1);
    ends().map(|ends| !is_near(ends) || arrivals[ends[1].index()] > MAX_DRAWN_ARRIVALS).collect()
}

/// Every node is in one group. Entries come first, then dispatches, and the unused addresses last.
pub fn groups(graph: &Graph, is_far: &[bool], folding: &Folding) -> Vec<(BlockKind, Vec<NodeId>)> {
    let shape = &graph.shape;
    let mut is_open = vec![false; graph.nodes().len()];
    folding.open.iter().for_each(|node| is_open[node.index()] = true);
    let may_fold = |nodes: &[NodeId]| nodes.iter().all(|node| !is_open[node.index()]);
    let mut is_taken: Vec<bool> = graph.nodes().map(|node| !graph.node(node).is_used).collect();
    let unused: Vec<NodeId> = graph.nodes().filter(|node| is_taken[node.index()]).collect();
    let mut groups = Vec::new();
    if folding.detail == Detail::FoldedLoops {
        let mut met = vec![0; graph.nodes().len()];
        let finished = shape.walk(graph.roots(), |edge| !is_far[edge]).finished;
        finished.iter().rev().enumerate().for_each(|(turn, &node)| met[node] = turn);
        for knot in shape.knots(|edge| !is_far[edge]) {
            let mut nodes: Vec<NodeId> = knot.nodes.into_iter().map(NodeId::new).collect();
            if nodes.len() > 1 && may_fold(&nodes) {
                nodes.sort_by_key(|node| met[node.index()]);
                nodes.iter().for_each(|node| is_taken[node.index()] = true);
                groups.push((BlockKind::FoldedLoop, nodes));
            }
        }
    }
    let mut next = vec![None; graph.nodes().len()];
    let mut is_head = vec![true; graph.nodes().len()];
    if folding.detail != Detail::Words {
        for (from, to) in links(graph, is_far).filter(|&(a, b)| !is_taken[a] && !is_taken[b]) {
            (next[from], is_head[to]) = (Some(to), false);
        }
    }
    // A chain that is a ring has no head, and is met in the second pass.
    for head in shape.nodes().filter(|&node| is_head[node]).chain(shape.nodes()) {
        let chain = std::iter::successors(Some(head), |&node| next[node]);
        let chain = chain.take_while(|&node| !std::mem::replace(&mut is_taken[node], true));
        let nodes: Vec<NodeId> = chain.map(NodeId::new).collect();
        if nodes.len() > 1 && folding.detail >= Detail::FoldedChains && may_fold(&nodes) {
            groups.push((BlockKind::FoldedChain, nodes));
        } else if !nodes.is_empty() {
            groups.push((BlockKind::Words, nodes));
        }
    }
    groups.sort_by_key(|(_, nodes)| {
        (!graph.node(nodes[0]).is_entry, !graph.is_dispatch(nodes[nodes.len() - 1]), nodes[0])
    });
    groups.extend((!unused.is_empty()).then_some((BlockKind::Unused, unused)));
    groups
}

/// The edges that are the only way on from one word and the only way to the next. A dispatch does
/// not count as a way in: it can reach most words of a store, and would leave no chain whole.
fn links<'a>(graph: &'a Graph, is_far: &'a [bool]) -> impl Iterator<Item = (usize, usize)> + 'a {
    let shape: &Digraph = &graph.shape;
    let mut arrivals: Vec<usize> = graph.nodes().map(|n| graph.node(n).is_entry.into()).collect();
    for &(from, to) in &shape.ends {
        arrivals[to] += usize::from(!graph.is_dispatch(NodeId::new(from)));
    }
    let near = shape.ends.iter().zip(is_far).filter(|(_, is_far)| !**is_far).map(|(&ends, _)| ends);
    near.filter(move |&(from, to)| {
        shape.leaving(from).len() == 1 && arrivals[to] == 1 && from != to
    })
}
