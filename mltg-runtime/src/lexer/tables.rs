//! The token automaton as data.

use std::borrow::Cow;

use super::{Closer, Keywords};
use crate::tables::{Bytes, NONE, Packed, Terminal};

crate::index_type! {
    /// A lexer mode. The main one is 0.
    ModeId(u16);
    /// A state of the token automaton. In state 0 no token can go on.
    LexState(u16);
}

impl LexState {
    pub const DEAD: Self = Self(0);
}

#[derive(Clone, Debug, Default)]
pub struct LexerTables {
    /// For each byte, its column in `transitions`.
    pub columns_of_bytes: Bytes,
    pub columns: usize,
    pub transitions: Packed,
    /// For each state, the pattern that it accepts, and the only one that it can lead to; or [`NONE`].
    pub states: Packed,
    /// For each mode, its first state.
    pub starts: Packed,
    pub patterns: Cow<'static, [Pattern]>,
    pub keywords: Cow<'static, [Keywords]>,
    pub closers: Cow<'static, [Closer]>,
    /// `$NL`, if the syntax uses it.
    pub newline: Option<Terminal>,
    /// The first and the last column that count, from 1.
    pub margins: Option<(u32, u32)>,
    /// Unless it is empty, a first line that starts with this is a comment.
    pub first_line: Bytes,
    /// Whether the input is bytes, not text.
    pub bytes: bool,
}

/// What it means that some text matched.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Pattern {
    pub yields: Yield,
    /// The table of the literals that this pattern matches too.
    pub keywords: Option<u16>,
    /// How the token goes on, if the pattern is only its opening.
    pub closer: Option<u16>,
    pub change: ModeChange,
    /// Whether this is a number with letters stuck to it. That is no token, unless the letters are
    /// a literal, as in `10ns`.
    pub glued: bool,
}

impl Pattern {
    /// Whether a scanner leaves it to the careful path.
    #[inline(always)]
    pub fn is_rare(&self) -> bool {
        self.glued || self.change != ModeChange::Stay
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Yield {
    Token(Terminal),
    Blank,
    Comment,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ModeChange {
    Stay,
    Push(ModeId),
    Pop,
}

impl LexerTables {
    #[inline(always)]
    pub fn start(&self, mode: ModeId) -> LexState {
        LexState(self.starts.get(mode.index()))
    }

    #[inline(always)]
    pub fn step(&self, state: LexState, byte: u8) -> LexState {
        let column = usize::from(self.columns_of_bytes[usize::from(byte)]);
        LexState(self.transitions.get(state.index() * self.columns + column))
    }

    #[inline(always)]
    pub fn accepted(&self, state: LexState) -> Option<&Pattern> {
        self.pattern(self.states.record::<2>(state.index())[0])
    }

    /// The pattern that any match through `state` has.
    pub fn destined(&self, state: LexState) -> Option<&Pattern> {
        self.pattern(self.states.record::<2>(state.index())[1])
    }

    #[inline(always)]
    fn pattern(&self, index: u16) -> Option<&Pattern> {
        if index == NONE { None } else { self.patterns.get(usize::from(index)) }
    }

    /// The kind of `input[start..end]`, which matched `pattern` as a `class`.
    #[inline(always)]
    pub fn kind(
        &self,
        pattern: &Pattern,
        class: Terminal,
        input: &[u8],
        start: usize,
        end: usize,
    ) -> Terminal {
        match pattern.keywords {
            Some(table) => self.keywords[usize::from(table)].find(input, start, end, class),
            None => class,
        }
    }
}
