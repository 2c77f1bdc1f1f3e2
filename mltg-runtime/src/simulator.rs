//! The parser without its actions, on stacks that share their lower parts. Trying a token leaves the
//! old stack whole, which is what repair, exact expected tokens and soft keywords need.

use std::collections::HashMap;

use crate::driver::Frame;
use crate::tables::{LookaheadId, Move, ProductionId, StateId, Tables, Terminal};

/// Long runs of reductions are remembered at every so many levels of the stack.
const SHORTCUT_SPACING: u16 = 32;

crate::index_type! {
    /// A stack of symbols. Numbers up to the length of the base are that many of its frames.
    NodeId(u32);
}

#[derive(Clone, Copy)]
struct Node {
    below: NodeId,
    /// The index of the symbol's first token.
    first_token: u32,
    hash: u32,
    from: StateId,
    /// The height of the stack, wrapped.
    height: u16,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Top {
    pub symbols: NodeId,
    pub state: StateId,
}

/// The parser after some tokens, the last few of which may still wait for a lookahead decision.
#[derive(Clone, Copy, Debug)]
pub struct Config {
    top: Top,
    /// 0, or 1 more than an index into `Simulator::waiting`.
    waiting: u32,
}

const ACCEPTED: StateId = StateId(u16::MAX);

/// Memory that one simulator hands to the next.
#[derive(Default)]
pub struct Scratch(Vec<Node>);

enum Progress {
    Shifted(Top),
    Undecided(Top, LookaheadId),
    Dead,
}

pub struct Simulator<'a> {
    pub tables: &'a Tables,
    base: &'a [Frame],
    nodes: Vec<Node>,
    /// Nodes below this number stay when trials are dropped.
    kept: usize,
    waiting: Vec<Vec<Terminal>>,
    waiting_ids: HashMap<Vec<Terminal>, u32>,
    /// Where the reductions on a token lead. Without these, each error above a deep right-recursive
    /// list would walk all of it.
    shortcuts: HashMap<(Top, Terminal), Top>,
    /// The same for the reductions that need no token, by the stack and the production just finished.
    chain_ends: HashMap<(NodeId, ProductionId), Top>,
    /// The index of the token that is fed next.
    pub position: u32,
    /// Moves made so far. Budgets count these.
    pub work: u64,
}

impl<'a> Simulator<'a> {
    pub fn new(tables: &'a Tables, base: &'a [Frame], scratch: Scratch) -> Self {
        Self {
            tables,
            base,
            nodes: scratch.0,
            kept: 0,
            waiting: Vec::new(),
            waiting_ids: HashMap::new(),
            shortcuts: HashMap::new(),
            chain_ends: HashMap::new(),
            position: 0,
            work: 0,
        }
    }

    pub fn into_scratch(mut self) -> Scratch {
        self.nodes.clear();
        Scratch(self.nodes)
    }

    /// The parser with the base for its stack.
    pub fn start(&self, state: StateId) -> Config {
        Config { top: Top { symbols: NodeId::new(self.base.len()), state }, waiting: 0 }
    }

    /// Makes every configuration so far last.
    pub fn keep(&mut self) {
        self.kept = self.nodes.len();
    }

    /// Frees the configurations made since [`Self::keep`].
    pub fn drop_trials(&mut self) {
        self.nodes.truncate(self.kept);
    }

    /// Where the configurations made from now on begin.
    pub fn mark(&self) -> usize {
        self.nodes.len()
    }

    /// Frees most of what was made since `mark` on the way to `config`, which stays whole.
    pub fn drop_all_but(&mut self, config: &mut Config, mark: usize) {
        const MOST_MOVED: usize = 32;
        let first = self.base.len() + mark;
        let mut moved = [self.node(config.top.symbols); MOST_MOVED];
        let (mut count, mut below) = (0, config.top.symbols);
        while below.index() > first {
            let Some(slot) = moved.get_mut(count) else { return };
            *slot = self.node(below);
            (count, below) = (count + 1, slot.below);
        }
        self.nodes.truncate(mark);
        for &node in moved[..count].iter().rev() {
            self.nodes.push(Node { below, ..node });
            below = NodeId::new(self.base.len() + self.nodes.len());
        }
        config.top.symbols = below;
    }

    /// Equal for configurations that will act alike, and hardly ever for others.
    pub fn signature(&self, config: Config) -> u64 {
        let stack = u64::from(self.node(config.top.symbols).hash) << 32;
        stack | u64::from(config.waiting << 16 ^ u32::from(config.top.state.0))
    }

    /// `config` after one more token, unless no sentence goes on so.
    #[inline]
    pub fn feed(&mut self, config: Config, kind: Terminal) -> Option<Config> {
        if config.waiting != 0 {
            let tokens = [&self.waiting[config.waiting as usize - 1][..], &[kind]].concat();
            return self.feed_waiting(config.top, &tokens);
        }
        match self.run(config.top, kind, &[], self.position) {
            Progress::Shifted(top) => Some(Config { top, waiting: 0 }),
            Progress::Undecided(top, _) => self.feed_waiting(top, &[kind]),
            Progress::Dead => None,
        }
    }

    /// As [`Self::feed`], for a kind straight from the lexer. It also gives the kind that fitted.
    #[inline]
    pub fn feed_lexed(&mut self, config: Config, kind: Terminal) -> Option<(Config, Terminal)> {
        match self.tables.soft_choices(kind) {
            None => Some((self.feed(config, kind)?, kind)),
            Some(kinds) => {
                kinds.into_iter().find_map(|kind| Some((self.feed(config, kind)?, kind)))
            }
        }
    }

    fn feed_waiting(&mut self, mut top: Top, mut tokens: &[Terminal]) -> Option<Config> {
        while let Some((&kind, ahead)) = tokens.split_first() {
            match self.run(top, kind, ahead, self.position.saturating_sub(ahead.len() as u32)) {
                Progress::Shifted(next) => (top, tokens) = (next, ahead),
                Progress::Dead => return None,
                Progress::Undecided(top, _) => {
                    self.guess(top, tokens)?;
                    let known = self.waiting_ids.get(tokens).copied();
                    let waiting = known.unwrap_or_else(|| {
                        self.waiting.push(tokens.to_vec());
                        self.waiting_ids.insert(tokens.to_vec(), self.waiting.len() as u32);
                        self.waiting.len() as u32
                    });
                    return Some(Config { top, waiting });
                }
            }
        }
        Some(Config { top, waiting: 0 })
    }

    /// A stack that `config` may come to have, with no token waiting.
    pub fn settle(&mut self, config: Config) -> Option<Top> {
        match config.waiting.checked_sub(1) {
            None => Some(config.top),
            Some(index) => self.guess(config.top, &self.waiting[index as usize].clone()),
        }
    }

    /// A stack after `tokens`, if any choice at the lookahead states leads to one.
    fn guess(&mut self, top: Top, tokens: &[Terminal]) -> Option<Top> {
        // Choices that no one future token makes together could push empty symbols without end.
        const MOST_GUESSES: usize = 10_000;
        let mut open = vec![(top, 0)];
        for _ in 0..MOST_GUESSES {
            let (top, done) = open.pop()?;
            let Some((&kind, ahead)) = tokens[done..].split_first() else { return Some(top) };
            let position = self.position.saturating_sub(ahead.len() as u32);
            match self.run(top, kind, ahead, position) {
                Progress::Shifted(top) => open.push((top, done + 1)),
                Progress::Dead => {}
                Progress::Undecided(top, node) => {
                    for action in self.choices(node) {
                        let shifts = !matches!(action, Move::Reduce(_));
                        open.push((self.apply(top, action, position), done + usize::from(shifts)));
                    }
                }
            }
        }
        None
    }

    /// The moves that `node` can end in, shifts last.
    fn choices(&self, node: LookaheadId) -> Vec<Move> {
        let mut choices = Vec::new();
        let mut nodes = vec![node];
        while let Some(node) = nodes.pop() {
            for (_, code) in self.tables.lookahead.pairs(node.index()) {
                match self.tables.codes.decode(code) {
                    Move::Look(next) => nodes.push(next),
                    Move::Error => {}
                    action if !choices.contains(&action) => choices.push(action),
                    _ => {}
                }
            }
        }
        choices.sort_by_key(|action| !matches!(action, Move::Reduce(_)));
        choices
    }

    #[inline]
    fn run(&mut self, mut top: Top, kind: Terminal, ahead: &[Terminal], position: u32) -> Progress {
        if top.state == ACCEPTED {
            return Progress::Dead;
        }
        for step in 0usize.. {
            self.work += 1;
            if step % usize::from(SHORTCUT_SPACING) == usize::from(SHORTCUT_SPACING) - 1 {
                top = self.reduce_far(top, kind, position);
            }
            let mut action = self.tables.action(top.state, kind);
            let mut unseen = ahead.iter();
            while let Move::Look(node) = action {
                let Some(&next) = unseen.next() else { return Progress::Undecided(top, node) };
                action = self.tables.look(node, next);
            }
            match action {
                Move::Error => break,
                Move::Reduce(_) => top = self.apply(top, action, position),
                _ => return Progress::Shifted(self.apply(top, action, position)),
            }
        }
        Progress::Dead
    }

    /// Makes the reductions that `kind` alone decides, by way of the shortcuts.
    #[cold]
    fn reduce_far(&mut self, mut top: Top, kind: Terminal, position: u32) -> Top {
        let mut passed = Vec::new();
        let mut last_kept = None;
        loop {
            if top.symbols.index() <= self.base.len() + self.kept {
                if self.node(top.symbols).height.is_multiple_of(SHORTCUT_SPACING)
                    || passed.len() < 2
                {
                    passed.push(top);
                }
                top = self.shortcuts.get(&(top, kind)).copied().unwrap_or(top);
                last_kept = Some(top);
            }
            let action @ Move::Reduce(_) = self.tables.action(top.state, kind) else { break };
            self.work += 1;
            top = self.apply(top, action, position);
        }
        if let Some(last) = last_kept {
            self.shortcuts.extend(passed.into_iter().map(|top| ((top, kind), last)));
        }
        top
    }

    #[inline]
    fn apply(&mut self, top: Top, action: Move, position: u32) -> Top {
        match action {
            Move::Shift(state) => Top { symbols: self.push(top, position), state },
            Move::ShiftReduce(production) => {
                let symbols = self.push(top, position);
                self.complete(symbols, production, self.tables.shape(production).1)
            }
            Move::Reduce(production) => match self.tables.shape(production).1 {
                0 => {
                    let symbols = self.push(top, position);
                    self.complete(symbols, production, 1)
                }
                length => self.complete(top.symbols, production, length),
            },
            _ => Top { state: ACCEPTED, ..top },
        }
    }

    /// The stack of `config` after the reductions that `kind` alone decides.
    pub fn before_shift(&mut self, config: Config, kind: Terminal) -> Option<Top> {
        let mut top = self.settle(config)?;
        for _ in 0..SHORTCUT_SPACING {
            let action @ Move::Reduce(_) = self.tables.action(top.state, kind) else {
                return Some(top);
            };
            top = self.apply(top, action, self.position);
        }
        Some(self.reduce_far(top, kind, self.position))
    }

    /// The stack once the top `read` symbols, at least one, are taken for the whole of `production`.
    #[inline]
    pub fn complete(
        &mut self,
        mut symbols: NodeId,
        mut production: ProductionId,
        mut read: usize,
    ) -> Top {
        for _ in 0..SHORTCUT_SPACING {
            self.work += 1;
            symbols = self.lower(symbols, read - 1);
            match self.tables.goto(self.node(symbols).from, self.tables.shape(production).0) {
                Move::Shift(state) => return Top { symbols, state },
                Move::ShiftReduce(next) => (production, read) = (next, self.tables.shape(next).1),
                _ => unreachable!("a goto is a shift"),
            }
        }
        self.complete_far(symbols, production)
    }

    #[cold]
    fn complete_far(&mut self, mut symbols: NodeId, mut production: ProductionId) -> Top {
        let mut passed = Vec::new();
        let top = loop {
            if symbols.index() <= self.base.len() + self.kept {
                if let Some(&top) = self.chain_ends.get(&(symbols, production)) {
                    break top;
                }
                passed.push((symbols, production));
            }
            self.work += 1;
            let (left, length) = self.tables.shape(production);
            symbols = self.lower(symbols, length - 1);
            match self.tables.goto(self.node(symbols).from, left) {
                Move::Shift(state) => break Top { symbols, state },
                Move::ShiftReduce(next) => production = next,
                _ => unreachable!("a goto is a shift"),
            }
        };
        self.chain_ends.extend(passed.into_iter().map(|key| (key, top)));
        top
    }

    /// `symbols` without its top `count`.
    #[inline]
    pub fn lower(&self, symbols: NodeId, count: usize) -> NodeId {
        (0..count).fold(symbols, |symbols, _| self.node(symbols).below)
    }

    /// The index of the first token of the top symbol, unless that belongs to the base.
    pub fn first_token(&self, symbols: NodeId) -> Option<usize> {
        (symbols.index() > self.base.len()).then(|| self.node(symbols).first_token as usize)
    }

    #[inline]
    fn push(&mut self, top: Top, first_token: u32) -> NodeId {
        let below = self.node(top.symbols);
        let hash = (below.hash.rotate_left(7) ^ u32::from(top.state.0)).wrapping_mul(0x9e37_79b1);
        let (hash, height) = (hash.wrapping_add(1), below.height.wrapping_add(1));
        self.nodes.push(Node { below: top.symbols, first_token, hash, from: top.state, height });
        NodeId::new(self.base.len() + self.nodes.len())
    }

    #[inline]
    fn node(&self, id: NodeId) -> Node {
        match id.index().checked_sub(self.base.len() + 1) {
            Some(index) => self.nodes[index],
            None => {
                let below = NodeId(id.0.saturating_sub(1));
                let from = self.base.get(below.index()).map_or(ACCEPTED, |frame| frame.from);
                Node { below, first_token: 0, hash: id.0, from, height: id.0 as u16 }
            }
        }
    }
}
