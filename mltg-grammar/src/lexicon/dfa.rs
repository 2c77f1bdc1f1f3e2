//! The subset construction, over classes of bytes that no pattern tells apart.

use std::collections::HashMap;

use mltg_runtime::lexer::LexState;

use super::nfa::{Nfa, Node, NodeId};

pub const MOST_STATES: usize = 20_000;
/// In nodes visited.
pub const MOST_WORK: usize = 10_000_000;

pub struct Dfa {
    pub columns_of_bytes: [u8; 256],
    pub rows: Vec<Vec<LexState>>,
    /// For each state, the rule that wins there.
    pub accepts: Vec<Option<usize>>,
    pub starts: Vec<LexState>,
}

/// Which limit was passed, and a rule that had a part in it.
pub struct TooLarge {
    pub by_states: bool,
    pub rule: usize,
}

/// What the construction must know of a rule.
#[derive(Clone, Copy)]
pub struct Standing {
    /// The lowest wins a tie.
    pub rank: (u8, usize, usize),
    pub opens_block: bool,
}

struct Builder<'a> {
    nfa: &'a Nfa,
    standings: &'a [Standing],
    subsets: Vec<Vec<NodeId>>,
    accepts: Vec<Option<usize>>,
    known: HashMap<Vec<NodeId>, LexState>,
    /// For each node, the `work` at the start of the last closure that met it.
    stamps: Vec<usize>,
    work: usize,
}

impl Dfa {
    /// `starts` has the first nodes of each mode.
    pub fn new(
        nfa: &Nfa,
        starts: &[Vec<NodeId>],
        standings: &[Standing],
    ) -> Result<Self, TooLarge> {
        let columns_of_bytes = columns_of_bytes(nfa);
        let column = |byte: u8| usize::from(columns_of_bytes[usize::from(byte)]);
        let mut builder = Builder {
            nfa,
            standings,
            subsets: Vec::new(),
            accepts: Vec::new(),
            known: HashMap::new(),
            stamps: vec![0; nfa.nodes.len()],
            work: 0,
        };
        builder.state(&[]);
        let starts = starts.iter().map(|nodes| builder.state(nodes)).collect();
        let mut rows: Vec<Vec<LexState>> = Vec::new();
        let mut targets = vec![Vec::new(); column(255) + 1];
        while let Some(subset) = builder.subsets.get(rows.len()) {
            if builder.subsets.len() > MOST_STATES || builder.work > MOST_WORK {
                return Err(builder.too_large());
            }
            targets.iter_mut().for_each(Vec::clear);
            for &(low, high, next) in subset.iter().flat_map(|id| nfa.nodes[id.index()].edges()) {
                builder.work += column(high) + 1 - column(low);
                targets[column(low)..=column(high)].iter_mut().for_each(|nodes| nodes.push(next));
            }
            let mut row = vec![LexState::DEAD; targets.len()];
            for (index, nodes) in targets.iter().enumerate().filter(|(_, nodes)| !nodes.is_empty())
            {
                let is_as_before = index > 0 && targets[index - 1] == *nodes;
                row[index] = if is_as_before { row[index - 1] } else { builder.state(nodes) };
            }
            // No byte of UTF-8 continues a character here. Saying that one stays in this state
            // makes it equal to the state inside a character, so that a string's body is one run.
            let continuations = column(0x80)..=column(0xbf);
            if nfa.is_text
                && row[column(0xff)] != LexState::DEAD
                && row[continuations.clone()].iter().all(|&next| next == LexState::DEAD)
            {
                row[continuations].fill(LexState::new(rows.len()));
            }
            rows.push(row);
        }
        Ok(Self { columns_of_bytes, rows, accepts: builder.accepts, starts })
    }

    pub fn step(&self, state: LexState, byte: u8) -> LexState {
        self.rows[state.index()][usize::from(self.columns_of_bytes[usize::from(byte)])]
    }
}

fn columns_of_bytes(nfa: &Nfa) -> [u8; 256] {
    let mut begins_column = [false; 257];
    for &(low, high, _) in nfa.nodes.iter().flat_map(Node::edges) {
        begins_column[usize::from(low)] = true;
        begins_column[usize::from(high) + 1] = true;
    }
    let mut columns = [0; 256];
    for byte in 1..256 {
        columns[byte] = columns[byte - 1] + u8::from(begins_column[byte]);
    }
    columns
}

impl Builder<'_> {
    fn state(&mut self, nodes: &[NodeId]) -> LexState {
        self.work += 1;
        let stamp = self.work;
        let (mut waiting, mut subset, mut winner) = (nodes.to_vec(), Vec::new(), None::<usize>);
        while let Some(id) = waiting.pop() {
            self.work += 1;
            if std::mem::replace(&mut self.stamps[id.index()], stamp) == stamp {
                continue;
            }
            match self.nfa.nodes[id.index()] {
                Node::Split(ref nexts) => waiting.extend(nexts),
                Node::Accept(rule) => {
                    let rank = |rule: usize| self.standings[rule].rank;
                    winner = winner.filter(|&best| rank(best) < rank(rule)).or(Some(rule));
                    subset.push(id);
                }
                Node::Bytes(_) | Node::RestOfLine(_) => subset.push(id),
            }
        }
        if winner.is_some_and(|rule| self.standings[rule].opens_block) {
            subset.retain(|id| !matches!(self.nfa.nodes[id.index()], Node::RestOfLine(_)));
        }
        subset.sort_unstable();
        *self.known.entry(subset).or_insert_with_key(|subset| {
            self.subsets.push(subset.clone());
            self.accepts.push(winner);
            LexState::new(self.subsets.len() - 1)
        })
    }

    /// Blames the rule with the most nodes in the last state. A rule's nodes follow its `Accept`.
    fn too_large(&self) -> TooLarge {
        let subset = &self.subsets[self.subsets.len() - 1];
        let (mut counts, mut rule) = (vec![0; self.standings.len()], 0);
        for (index, node) in self.nfa.nodes.iter().enumerate() {
            if let Node::Accept(next) = node {
                rule = *next;
            }
            counts[rule] += usize::from(subset.binary_search(&NodeId::new(index)).is_ok());
        }
        let rule = (0..counts.len()).rev().max_by_key(|&rule| counts[rule]).unwrap_or_default();
        TooLarge { by_states: self.subsets.len() > MOST_STATES, rule }
    }
}
