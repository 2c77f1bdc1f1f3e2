//! Sets of tokens, and their flow along the edges of a graph.

use std::collections::VecDeque;

use crate::bnf::Terminal;

/// A set of terminals. The loops are indexed, because iterators are slow in a debug build.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Default)]
pub struct TokenSet(Vec<u64>);

impl TokenSet {
    pub fn new(terminals: usize) -> Self {
        Self(vec![0; terminals.div_ceil(64)])
    }

    pub fn full(terminals: usize) -> Self {
        let mut words = vec![u64::MAX; terminals / 64];
        if !terminals.is_multiple_of(64) {
            words.push((1 << (terminals % 64)) - 1);
        }
        Self(words)
    }

    pub fn of(terminals: usize, tokens: impl IntoIterator<Item = Terminal>) -> Self {
        let mut set = Self::new(terminals);
        tokens.into_iter().for_each(|token| set.insert(token));
        set
    }

    #[inline(always)]
    pub fn insert(&mut self, token: Terminal) {
        self.0[token.index() / 64] |= 1 << (token.0 % 64);
    }

    pub fn remove(&mut self, token: Terminal) {
        self.0[token.index() / 64] &= !(1 << (token.0 % 64));
    }

    #[inline(always)]
    pub fn contains(&self, token: Terminal) -> bool {
        self.0[token.index() / 64] >> (token.0 % 64) & 1 == 1
    }

    pub fn is_empty(&self) -> bool {
        self.0.iter().all(|&word| word == 0)
    }

    pub fn count(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// Adds `other`, and says whether that added anything.
    pub fn add(&mut self, other: &Self) -> bool {
        let (own, other) = (self.0.as_mut_slice(), other.0.as_slice());
        let (mut index, mut added) = (0, 0);
        while index < own.len() {
            added |= other[index] & !own[index];
            own[index] |= other[index];
            index += 1;
        }
        added != 0
    }

    pub fn meets(&self, other: &Self) -> bool {
        let (own, other, mut index) = (self.0.as_slice(), other.0.as_slice(), 0);
        while index < own.len() && own[index] & other[index] == 0 {
            index += 1;
        }
        index < own.len()
    }

    pub fn keep(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(own, other)| *own &= other);
    }

    pub fn subtract(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(own, other)| *own &= !other);
    }

    pub fn shared(&self, other: &Self) -> Self {
        let mut shared = self.clone();
        shared.keep(other);
        shared
    }

    pub fn iter(&self) -> impl Iterator<Item = Terminal> {
        let (mut next, mut word) = (0, 0u64);
        std::iter::from_fn(move || {
            while word == 0 {
                word = *self.0.get(next)?;
                next += 1;
            }
            let bit = word.trailing_zeros() as usize;
            word &= word - 1;
            Some(Terminal::new((next - 1) * 64 + bit))
        })
    }

    /// The set as `length` bytes, the lowest token first.
    pub fn bytes(&self, length: usize) -> impl Iterator<Item = u8> {
        self.0.iter().flat_map(|word| word.to_le_bytes()).chain(std::iter::repeat(0)).take(length)
    }
}

/// An edge along which the tokens of one set enter another.
#[derive(Clone)]
pub struct Flow {
    pub to: usize,
    /// The tokens that may pass, where a right condition stops some.
    pub mask: Option<TokenSet>,
}

/// Grows `sets` until no flow adds a token. Masks differ from edge to edge, so the sets of a cycle
/// need not be equal, and cycles cannot be collapsed.
pub fn propagate(sets: &mut [TokenSet], flows: &[Vec<Flow>]) {
    let mut queue = sources_first(flows);
    let mut is_queued = vec![true; sets.len()];
    while let Some(from) = queue.pop_front() {
        is_queued[from] = false;
        let source = std::mem::take(&mut sets[from]);
        for flow in flows[from].iter().filter(|flow| flow.to != from) {
            let has_grown = match &flow.mask {
                None => sets[flow.to].add(&source),
                Some(mask) => sets[flow.to].add(&source.shared(mask)),
            };
            if has_grown && !std::mem::replace(&mut is_queued[flow.to], true) {
                queue.push_back(flow.to);
            }
        }
        sets[from] = source;
    }
}

/// Reverse postorder, in which one pass settles a graph without cycles.
fn sources_first(flows: &[Vec<Flow>]) -> VecDeque<usize> {
    let mut order = VecDeque::with_capacity(flows.len());
    let mut is_seen = vec![false; flows.len()];
    let mut path = Vec::new();
    for root in 0..flows.len() {
        if !std::mem::replace(&mut is_seen[root], true) {
            path.push((root, 0));
        }
        while let Some((node, edge)) = path.pop() {
            let Some(flow) = flows[node].get(edge) else {
                order.push_front(node);
                continue;
            };
            path.push((node, edge + 1));
            if !std::mem::replace(&mut is_seen[flow.to], true) {
                path.push((flow.to, 0));
            }
        }
    }
    order
}
