//! The one LR driver. It is generic, so that the compiler specialises it for each grammar.

mod rare;
mod semantics;

use std::ops::ControlFlow;

pub use semantics::{Semantics, Shape, SyntaxOnly, Top};

use crate::span::Span;
use crate::tables::{MoveCodes, ProductionId, StateId, Tables};
use crate::token::{Token, TokenSource};
use rare::Rare;

/// One symbol on the stack. Values are not here: the semantics keeps a stack for each type.
#[derive(Clone, Copy, Debug, Default)]
pub struct Frame {
    /// The state in which the symbol began.
    pub from: StateId,
    pub span: Span,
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
    /// The semantics asked to stop. The stack is then of no use.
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
    let (codes, skips_chains) = (tables.codes, semantics.skips_idle_units());
    let mut rare = Rare::default();
    // The frames below `depth` are the stack. As a slice, they stay in registers.
    let (mut depth, mut end) = (stack.frames.len(), stack.end());
    let mut frames = stack.frames.as_mut_slice();
    macro_rules! push {
        ($frame:expr) => {
            if depth < frames.len() {
                frames[depth] = $frame;
            } else {
                frames = grow(&mut stack.frames);
                frames[depth] = $frame;
            }
            depth += 1;
        };
    }
    // The code of the last shift or goto: a state, or a production to reduce at once.
    let mut entered = usize::from(stack.state.0);
    let mut token = Token::START;
    let stop = 'parse: loop {
        let peeked = if looks_ahead { rare.ahead.pop_front() } else { None };
        token = match peeked {
            Some(peeked) => peeked,
            None => source.next(token),
        };
        loop {
            let mut production = entered.wrapping_sub(codes.first_shift_reduce());
            if entered < codes.first_shift_reduce() {
                let state = StateId::new(entered);
                let mut code = usize::from(tables.moves.action(state, token.kind));
                if code >= codes.first_look() && (looks_ahead || !tables.soft.is_empty()) {
                    let (action, kind) =
                        rare.decide(tables, &frames[..depth], state, token, source);
                    (code, token.kind) = (codes.encode(action).into(), kind);
                }
                if code < codes.first_reduce() {
                    push!(Frame { from: state, span: token.span });
                    semantics.shift(token);
                    (entered, end) = (code, token.span.end);
                    continue 'parse;
                }
                if code >= codes.first_look() {
                    break 'parse match code == usize::from(MoveCodes::ACCEPT) {
                        true => Stop::Accepted,
                        false => Stop::Stuck { token, unshifted: 1 + rare.ahead.len() },
                    };
                }
                production = code - codes.first_reduce();
            }
            let gap = Span { start: token.span.start, end };
            let top = Top::Stack { frames, depth, gap };
            let flow = semantics.reduce_top(tables, ProductionId::new(production), top);
            let ControlFlow::Continue(Shape { mut left, length, starts_chain }) = flow else {
                break 'parse Stop::Halted;
            };
            let from = if length == 0 {
                let from = StateId::new(entered);
                push!(Frame { from, span: gap });
                from
            } else {
                depth -= length - 1;
                let first = &mut frames[depth - 1];
                first.span.end = end;
                first.from
            };
            if skips_chains && starts_chain {
                left = tables.chains.end(from, left, token.kind);
            }
            entered = tables.moves.goto(from, left).into();
        }
    };
    stack.frames.truncate(depth);
    stack.state = StateId::new(entered);
    stop
}

/// Adds room for some frames. A little at a time, so that no memory is touched in vain.
#[cold]
#[inline(never)]
fn grow(frames: &mut Vec<Frame>) -> &mut [Frame] {
    frames.resize(frames.len() + 64, Frame::default());
    frames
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
