//! The tree that carries attributes, and the walk over it in a fixed order.

use super::{FormId, Schema, SlotId, SymbolId};
use crate::span::Span;

crate::index_type! {
    /// Where a node starts among the words of its tree.
    NodeId(u32);
}

/// The words of a node: its form, its rank, the start and the end of its text, then its children.
pub(super) const HEADER: usize = 4;
/// Stands for the form in a token that an equation can read.
pub(super) const TOKEN: u32 = u32::MAX;

/// Each node comes after its children.
pub struct Tree {
    pub(super) words: Vec<u32>,
    /// For each symbol, how many nodes it has.
    pub(super) counts: Vec<u32>,
    pub(super) root: NodeId,
}

impl Tree {
    pub fn root(&self) -> NodeId {
        self.root
    }

    pub fn count(&self, symbol: SymbolId) -> usize {
        self.counts[symbol.index()] as usize
    }

    /// A token has none.
    #[inline(always)]
    pub fn form(&self, node: NodeId) -> Option<FormId> {
        Some(FormId(self.words[node.index()])).filter(|form| form.0 != TOKEN)
    }

    /// Its number among the nodes of its symbol, which is where their attributes are kept.
    #[inline(always)]
    pub fn rank(&self, node: NodeId) -> usize {
        self.words[node.index() + 1] as usize
    }

    #[inline(always)]
    pub fn span(&self, node: NodeId) -> Span {
        Span { start: self.words[node.index() + 2], end: self.words[node.index() + 3] }
    }

    /// The node itself for place 0, or else a child.
    #[inline(always)]
    pub fn at(&self, node: NodeId, place: u32) -> NodeId {
        if place == 0 {
            node
        } else {
            NodeId(self.words[node.index() + HEADER - 1 + place as usize])
        }
    }

    /// All but the tokens, each after its children.
    pub fn nodes<'a>(&'a self, schema: &'a Schema<'_>) -> impl Iterator<Item = (NodeId, FormId)> {
        let mut next = 0;
        std::iter::from_fn(move || {
            while *self.words.get(next)? == TOKEN {
                next += HEADER;
            }
            let (node, form) = (NodeId::new(next), FormId(self.words[next]));
            next += HEADER + schema.forms[form.index()].children as usize;
            Some((node, form))
        })
    }

    /// Numbers the attribute instances: for each slot, that of the node of rank 0; then their count.
    pub fn first_instances(&self, schema: &Schema<'_>) -> Vec<usize> {
        let mut firsts = vec![0];
        for slot in (0..schema.slots.len()).map(SlotId::new) {
            firsts.push(firsts[slot.index()] + self.count(schema.slots[slot.index()].symbol));
        }
        firsts
    }
}

/// What follows a run of equations. A visit to a node starts in the state `offset` plus its form.
pub enum Next {
    Visit {
        place: u32,
        offset: u32,
        resume: u32,
    },
    /// A visit after which nothing is left to do.
    LastVisit {
        place: u32,
        offset: u32,
    },
    Leave,
}

/// Visits the root at each of `offsets`. `run` runs the equations of a state at a node.
#[inline(always)]
pub fn visit(tree: &Tree, offsets: &[u32], mut run: impl FnMut(u32, NodeId) -> Next) {
    let start = |node: NodeId, offset: u32| (offset + tree.words[node.index()], node);
    let mut waiting: Vec<(u32, NodeId)> =
        offsets.iter().rev().map(|&offset| start(tree.root, offset)).collect();
    while let Some((mut state, mut node)) = waiting.pop() {
        loop {
            (state, node) = match run(state, node) {
                Next::Visit { place, offset, resume } => {
                    waiting.push((resume, node));
                    start(tree.at(node, place), offset)
                }
                Next::LastVisit { place, offset } => start(tree.at(node, place), offset),
                Next::Leave => break,
            };
        }
    }
}
