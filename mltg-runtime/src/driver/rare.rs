//! Lookahead states and soft keywords, which are kept off the driver's common path.

use std::collections::VecDeque;

use super::Frame;
use crate::simulator::{Scratch, Simulator};
use crate::tables::{Move, StateId, Tables, Terminal};
use crate::token::{Token, TokenSource};

#[derive(Default)]
pub struct Rare {
    /// Tokens after the current one that were looked at.
    pub ahead: VecDeque<Token>,
    scratch: Scratch,
}

impl Rare {
    /// The move for a `token` that one look at the table did not settle, and the token's true kind.
    #[inline(never)]
    pub fn decide(
        &mut self,
        tables: &Tables,
        frames: &[Frame],
        state: StateId,
        token: Token,
        source: &mut impl TokenSource,
    ) -> (Move, Terminal) {
        let kind = self.settle_soft(tables, frames, state, None, token.kind);
        let mut action = tables.action(state, kind);
        let mut depth = 0;
        while let Move::Look(node) = action {
            if depth == self.ahead.len() {
                let mut next = source.next(self.ahead.back().copied().unwrap_or(token));
                next.kind = self.settle_soft(tables, frames, state, Some(kind), next.kind);
                self.ahead.push_back(next);
            }
            action = tables.look(node, self.ahead[depth].kind);
            depth += 1;
        }
        (action, kind)
    }

    /// What `kind` is when it comes next, or else after `current` and the tokens ahead.
    #[inline]
    fn settle_soft(
        &mut self,
        tables: &Tables,
        frames: &[Frame],
        state: StateId,
        current: Option<Terminal>,
        kind: Terminal,
    ) -> Terminal {
        let Some([keyword, class]) = tables.soft_choices(kind) else { return kind };
        match (current, tables.action(state, keyword)) {
            (None, Move::Error) => return class,
            (None, Move::Shift(_) | Move::ShiftReduce(_)) => return keyword,
            _ => {}
        }
        let mut simulator = Simulator::new(tables, frames, std::mem::take(&mut self.scratch));
        let ahead = self.ahead.iter().map(|token| token.kind).filter(|_| current.is_some());
        let mut kinds = current.into_iter().chain(ahead).chain([keyword]);
        let fits =
            kinds.try_fold(simulator.start(state), |config, kind| simulator.feed(config, kind));
        self.scratch = simulator.into_scratch();
        if fits.is_some() { keyword } else { class }
    }
}
