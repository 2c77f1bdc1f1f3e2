//! The one LR driver. It is generic, so that the compiler specialises it for each grammar.

use std::collections::VecDeque;
use std::ops::ControlFlow;

use crate::observer::Observer;
use crate::simulator::{Scratch, Simulator};
use crate::span::Span;
use crate::tables::{Move, ProductionId, StateId, Tables, Terminal};
use crate::token::{Token, TokenSource};

/// One symbol on the stack. Values are not here: the semantics keeps a stack for each type.
#[derive(Clone, Copy, Debug, Default)]
pub struct Frame {
    /// The state in which the symbol began.
    pub from: StateId,
    pub span: Span,
}

/// What a parse is for: actions, a tree, or counts.
pub trait Semantics {
    #[inline(always)]
    fn shift(&mut self, _token: Token) {}

    /// `right` has the production's symbols, and `span` covers them. A break ends the parse.
    fn reduce(&mut self, production: ProductionId, right: &[Frame], span: Span) -> ControlFlow<()>;

    /// Tells `observer` what the last reduction did besides making a value.
    fn report(&mut self, _observer: &mut dyn Observer) {}
}

/// The semantics of a parse that only checks the syntax.
pub struct SyntaxOnly;

impl Semantics for SyntaxOnly {
    #[inline(always)]
    fn reduce(&mut self, _: ProductionId, _: &[Frame], _: Span) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }
}

#[derive(Clone, Debug)]
pub struct Stack {
    pub frames: Vec<Frame>,
    pub state: StateId,
}

impl Stack {
    pub fn new(start: StateId) -> Self {
        Self { frames: Vec::new(), state: start }
    }

    /// Where the last shifted token ends.
    pub fn end(&self) -> u32 {
        self.frames.last().map_or(0, |frame| frame.span.end)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Accepted,
    /// The semantics asked to stop.
    Halted,
    /// There is no move for `token`. It and those after it, `unshifted` in all, were taken from the source.
    Stuck {
        token: Token,
        unshifted: usize,
    },
}

/// Parses from `stack` on, until the input is accepted or a token has no move.
#[inline(always)]
pub fn drive<S: TokenSource, M: Semantics + ?Sized>(
    tables: &Tables,
    stack: &mut Stack,
    source: &mut S,
    semantics: &mut M,
) -> Stop {
    let looks_ahead = !tables.lookahead.is_empty();
    let mut rare = Rare::default();
    let mut frames = std::mem::take(&mut stack.frames);
    let mut state = stack.state;
    let mut token = source.next(Token::START);
    let stop = 'parse: loop {
        let mut action = tables.action(state, token.kind);
        if matches!(action, Move::Look(_) | Move::Error) && (looks_ahead || !tables.soft.is_empty())
        {
            (action, token.kind) = rare.decide(tables, &frames, state, token, source);
        }
        let mut production = match action {
            Move::Shift(_) | Move::ShiftReduce(_) => {
                frames.push(Frame { from: state, span: token.span });
                semantics.shift(token);
                let peeked = if looks_ahead { rare.ahead.pop_front() } else { None };
                token = match peeked {
                    Some(peeked) => peeked,
                    None => source.next(token),
                };
                match action {
                    Move::ShiftReduce(production) => production,
                    Move::Shift(next) => {
                        state = next;
                        continue;
                    }
                    _ => unreachable!("only shifts come here"),
                }
            }
            Move::Reduce(production) => production,
            Move::Accept => break Stop::Accepted,
            Move::Error | Move::Look(_) => {
                break Stop::Stuck { token, unshifted: 1 + rare.ahead.len() };
            }
        };
        loop {
            let (left, length) = tables.shape(production);
            let flow = if length == 0 {
                let span = Span {
                    start: token.span.start,
                    end: frames.last().map_or(0, |last| last.span.end),
                };
                frames.push(Frame { from: state, span });
                semantics.reduce(production, &[], span)
            } else {
                let first = frames.len() - length;
                let right = &mut frames[first..];
                let span = right[0].span.to(right[length - 1].span);
                let flow = semantics.reduce(production, right, span);
                right[0].span = span;
                state = right[0].from;
                frames.truncate(first + 1);
                flow
            };
            if flow.is_break() {
                break 'parse Stop::Halted;
            }
            match tables.goto(state, left) {
                Move::ShiftReduce(next) => production = next,
                Move::Shift(next) => {
                    state = next;
                    break;
                }
                _ => unreachable!("a goto is a shift"),
            }
        }
    };
    *stack = Stack { frames, state };
    stop
}

/// [`drive`] for the paths where speed matters less than the size of a user's build.
pub fn drive_any(
    tables: &Tables,
    stack: &mut Stack,
    source: &mut crate::token::Replay<'_>,
    semantics: &mut dyn Semantics,
) -> Stop {
    drive(tables, stack, source, semantics)
}

/// What only lookahead states and soft keywords need.
#[derive(Default)]
struct Rare {
    /// Tokens after the current one that were looked at.
    ahead: VecDeque<Token>,
    scratch: Scratch,
}

impl Rare {
    /// The move for a `token` that one look at the table did not settle, and the token's true kind.
    #[inline(never)]
    fn decide(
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
