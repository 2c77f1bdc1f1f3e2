//! The input: placed words and the jumps between them.

use std::collections::BTreeSet;

use super::digraph::Digraph;

mltg_runtime::index_type! {
    /// An address that is in the graph. Nodes are in the order of their addresses.
    NodeId(u32);
    /// Edges are in the order of their ends' addresses.
    EdgeId(u32);
}

/// A word with more successors than this is a dispatch.
pub const MAX_BRANCH_WAYS: usize = 8;

/// A used address.
#[derive(Clone, Debug, Default)]
pub struct Word {
    pub address: u32,
    pub labels: Vec<String>,
    /// The word's source text.
    pub text: String,
    /// Where that text stands, as `file:line`; empty if that is not known.
    pub location: String,
    /// Whether the machine can stop here, which is a way out of a loop.
    pub may_halt: bool,
}

#[derive(Clone, Debug)]
pub struct Node {
    /// For an unused address, nothing but the address.
    pub word: Word,
    pub is_used: bool,
    pub is_entry: bool,
}

#[derive(Clone, Debug)]
pub struct Graph {
    pub(super) name: String,
    nodes: Vec<Node>,
    pub(super) shape: Digraph,
}

impl Graph {
    /// `edges` and `entries` are addresses, in any order; repeats do no harm. Edges that leave an
    /// unused address are those of the fill word, and are kept only if something leads there.
    pub fn new(name: &str, words: Vec<Word>, edges: &[(u32, u32)], entries: &[u32]) -> Self {
        let mut edges = edges.to_vec();
        edges.sort_unstable();
        edges.dedup();
        let used = |word| Node { word, is_used: true, is_entry: false };
        let mut nodes: Vec<Node> = words.into_iter().map(used).collect();
        let mut known = BTreeSet::new();
        nodes.retain(|node| known.insert(node.word.address));
        let mut pending: Vec<u32> = known.iter().copied().collect();
        let mut targets = entries.to_vec();
        loop {
            for address in targets.drain(..).filter(|&address| known.insert(address)) {
                let word = Word { address, ..Word::default() };
                nodes.push(Node { word, is_used: false, is_entry: false });
                pending.push(address);
            }
            let Some(from) = pending.pop() else { break };
            let rest = &edges[edges.partition_point(|edge| edge.0 < from)..];
            targets.extend(rest.iter().take_while(|edge| edge.0 == from).map(|edge| edge.1));
        }
        nodes.sort_by_key(|node| node.word.address);
        let addresses: Vec<u32> = known.into_iter().collect();
        let index = |address: u32| addresses.binary_search(&address).ok();
        for entry in entries.iter().filter_map(|&entry| index(entry)) {
            nodes[entry].is_entry = true;
        }
        let ends = edges.iter().filter_map(|&(from, to)| index(from).zip(index(to))).collect();
        Self { name: name.into(), shape: Digraph::new(nodes.len(), ends), nodes }
    }

    pub fn nodes(&self) -> impl ExactSizeIterator<Item = NodeId> + use<> {
        (0..self.nodes.len()).map(NodeId::new)
    }

    pub fn edges(&self) -> impl ExactSizeIterator<Item = EdgeId> + use<> {
        (0..self.shape.ends.len()).map(EdgeId::new)
    }

    pub fn node(&self, node: NodeId) -> &Node {
        &self.nodes[node.index()]
    }

    pub fn address(&self, node: NodeId) -> u32 {
        self.node(node).word.address
    }

    pub fn ends(&self, edge: EdgeId) -> [NodeId; 2] {
        let (from, to) = self.shape.ends[edge.index()];
        [from, to].map(NodeId::new)
    }

    pub fn addresses(&self, edge: EdgeId) -> [u32; 2] {
        self.ends(edge).map(|node| self.address(node))
    }

    pub fn node_at(&self, address: u32) -> Option<NodeId> {
        self.nodes.binary_search_by_key(&address, |node| node.word.address).ok().map(NodeId::new)
    }

    /// The edge between two addresses.
    pub fn edge_between(&self, from: u32, to: u32) -> Option<EdgeId> {
        let ends = (self.node_at(from)?.index(), self.node_at(to)?.index());
        self.shape.ends.binary_search(&ends).ok().map(EdgeId::new)
    }

    pub fn is_dispatch(&self, node: NodeId) -> bool {
        self.shape.leaving(node.index()).len() > MAX_BRANCH_WAYS
    }

    /// The address in hexadecimal, as wide as the highest.
    pub fn hex(&self, node: NodeId) -> String {
        let highest = self.nodes.last().map_or(0, |node| node.word.address);
        let width = highest.max(1).ilog2() as usize / 4 + 3;
        format!("{:#0width$x}", self.address(node))
    }

    /// The first label, or else the address.
    pub fn title(&self, node: NodeId) -> String {
        self.node(node).word.labels.first().map_or_else(|| self.hex(node), |label| one_line(label))
    }

    /// The source on one line, led by the labels unless it starts with one.
    pub fn source(&self, node: NodeId) -> String {
        let Node { word, is_used, .. } = self.node(node);
        let is_named = word.labels.iter().any(|label| {
            let rest = word.text.trim_start().strip_prefix(label);
            rest.is_some_and(|rest| !rest.starts_with(|c: char| c.is_alphanumeric() || c == '_'))
        });
        match () {
            () if !is_used => "(unused)".into(),
            () if is_named || word.labels.is_empty() => one_line(&word.text),
            () => one_line(&format!("{}: {}", word.labels.join(", "), word.text)),
        }
    }

    /// Every node, entries first: where to start walks, so that they go the way a run goes.
    pub(super) fn roots(&self) -> impl Iterator<Item = usize> {
        let all = 0..self.nodes.len();
        all.clone().filter(|&node| self.nodes[node].is_entry).chain(all)
    }
}

/// Single spaces, and no character that a terminal would obey or XML refuse.
pub fn one_line(text: &str) -> String {
    let is_unfit = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    text.split_whitespace().collect::<Vec<_>>().join(" ").replace(is_unfit, "\u{fffd}")
}
