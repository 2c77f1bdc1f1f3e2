//! Patterns as a nondeterministic automaton over bytes, each built from its end to its start.

use std::collections::HashMap;

use mltg_runtime::span::Span;
use regex_syntax::hir::{Class, ClassUnicode, Hir, HirKind, Repetition};
use regex_syntax::utf8::{Utf8Range, Utf8Sequence, Utf8Sequences};

use crate::report::{Fallible, error};

const MOST_NODES: usize = 200_000;

mltg_runtime::index_type! {
    NodeId(u32);
}

/// The bytes from one to another, and where they lead.
pub type Edge = (u8, u8, NodeId);

#[derive(Clone)]
pub enum Node {
    Bytes(Vec<Edge>),
    /// The rest of a line comment, which a block's opening cuts off.
    RestOfLine(Vec<Edge>),
    Split(Vec<NodeId>),
    /// With the index of the rule.
    Accept(usize),
}

impl Node {
    pub fn edges(&self) -> &[Edge] {
        match self {
            Self::Bytes(edges) | Self::RestOfLine(edges) => edges,
            Self::Split(_) | Self::Accept(_) => &[],
        }
    }
}

#[derive(Clone, Default)]
pub struct Nfa {
    pub nodes: Vec<Node>,
    /// Whether the input is known to be UTF-8.
    pub is_text: bool,
}

impl Nfa {
    /// Adds `rule`, and gives its first node.
    pub fn add(&mut self, rule: usize, hir: &Hir, is_line: bool, span: Span) -> Fallible<NodeId> {
        let mut next = self.push(Node::Accept(rule));
        if is_line {
            let again = NodeId::new(self.nodes.len() + 1);
            let edges = vec![(0, 9, again), (11, 12, again), (14, 255, again)];
            let rest = self.push(Node::RestOfLine(edges));
            next = self.push(Node::Split(vec![rest, next]));
        }
        Ok(self.before(hir, next).ok_or_else(|| {
            error(
                span,
                format!("the patterns need more than the limit on their size, {MOST_NODES}"),
            )
            .with_hint("use `+` or `*` in place of a large count")
        })?)
    }

    /// The bytes that can be read first from `node`.
    pub fn mark_first_bytes(&self, node: NodeId, marks: &mut [bool; 256]) {
        let (mut waiting, mut seen) = (vec![node], std::collections::HashSet::new());
        while let Some(node) = waiting.pop() {
            match &self.nodes[node.index()] {
                Node::Split(nexts) if seen.insert(node) => waiting.extend(nexts),
                node => {
                    for &(low, high, _) in node.edges() {
                        marks[usize::from(low)..=usize::from(high)].fill(true);
                    }
                }
            }
        }
    }

    fn push(&mut self, node: Node) -> NodeId {
        self.nodes.push(node);
        NodeId::new(self.nodes.len() - 1)
    }

    /// The node that reads `hir` and goes on to `next`.
    fn before(&mut self, hir: &Hir, next: NodeId) -> Option<NodeId> {
        let first = match hir.kind() {
            HirKind::Empty | HirKind::Look(_) => self.push(Node::Split(vec![next])),
            HirKind::Literal(text) => (text.0.iter().rev())
                .fold(next, |next, &byte| self.push(Node::Bytes(vec![(byte, byte, next)]))),
            HirKind::Class(Class::Bytes(class)) => {
                let edges = class.iter().map(|range| (range.start(), range.end(), next));
                self.push(Node::Bytes(edges.collect()))
            }
            HirKind::Class(Class::Unicode(class)) => self.character(class, next),
            HirKind::Capture(group) => self.before(&group.sub, next)?,
            HirKind::Concat(parts) => {
                parts.iter().rev().try_fold(next, |next, part| self.before(part, next))?
            }
            HirKind::Alternation(parts) => {
                let firsts = parts.iter().map(|part| self.before(part, next));
                let firsts = firsts.collect::<Option<_>>()?;
                self.push(Node::Split(firsts))
            }
            HirKind::Repetition(repetition) => self.repetition(repetition, next)?,
        };
        (self.nodes.len() <= MOST_NODES).then_some(first)
    }

    fn repetition(&mut self, repetition: &Repetition, after: NodeId) -> Option<NodeId> {
        let Repetition { min: mut needed, max, ref sub, .. } = *repetition;
        let mut next = after;
        if let Some(max) = max {
            for _ in needed..max {
                let body = self.before(sub, next)?;
                next = self.push(Node::Split(vec![body, after]));
            }
        } else {
            let again = self.push(Node::Split(Vec::new()));
            let body = self.before(sub, again)?;
            self.nodes[again.index()] = Node::Split(vec![body, after]);
            next = if needed == 0 { again } else { body };
            needed = needed.saturating_sub(1);
        }
        (0..needed).try_fold(next, |next, _| self.before(sub, next))
    }

    fn character(&mut self, class: &ClassUnicode, next: NodeId) -> NodeId {
        let beyond_ascii = class.iter().map(|range| {
            let (low, high) = (u32::from(range.start()).max(0x80), u32::from(range.end()));
            (high + 1).saturating_sub(low) - if low < 0xd800 && high > 0xdfff { 0x800 } else { 0 }
        });
        let is_uniform = beyond_ascii.sum::<u32>() == 0x11_0000 - 0x80 - 0x800;
        if is_uniform && self.is_text {
            // Text is valid UTF-8, so any first byte and all that continue it are one character.
            let again = NodeId::new(self.nodes.len() + 1);
            let rest = self.push(Node::Bytes(vec![(0x80, 0xbf, again)]));
            self.push(Node::Split(vec![rest, next]));
            let ascii = class.iter().filter(|range| range.start().is_ascii());
            let edges =
                ascii.map(|range| (range.start() as u8, range.end().min('\x7f') as u8, next));
            return self.push(Node::Bytes(edges.chain([(0xc0, 0xff, again)]).collect()));
        }
        let sequences =
            class.iter().flat_map(|range| Utf8Sequences::new(range.start(), range.end()));
        self.trie(&sequences.collect::<Vec<_>>(), 0, next, &mut HashMap::new())
    }

    /// Reads `sequences` from their byte `depth` on. Equal beginnings and equal ends share nodes.
    fn trie(
        &mut self,
        sequences: &[Utf8Sequence],
        depth: usize,
        next: NodeId,
        known: &mut HashMap<Vec<Edge>, NodeId>,
    ) -> NodeId {
        let mut edges = Vec::new();
        for alike in sequences.chunk_by(|a, b| a.as_slice()[depth] == b.as_slice()[depth]) {
            let Utf8Range { start, end } = alike[0].as_slice()[depth];
            let is_last = alike[0].len() == depth + 1;
            let target = if is_last { next } else { self.trie(alike, depth + 1, next, known) };
            edges.push((start, end, target));
        }
        *known.entry(edges).or_insert_with_key(|edges| self.push(Node::Bytes(edges.clone())))
    }
}
