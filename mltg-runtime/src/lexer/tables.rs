//! The token automaton as data.

use std::borrow::Cow;

use super::keywords::Keywords;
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

/// The text that closes a block comment or a long token.
#[derive(Clone, Debug)]
pub struct Closer {
    /// The closing text is this, then the repeated part of the opening, then `after`.
    pub before: Bytes,
    /// How many bytes of the opening lie before and after its repeated part, if it has one.
    pub repeated: Option<(usize, usize)>,
    pub after: Bytes,
    /// Whether the opening text counts again inside.
    pub nested: bool,
    pub ignore_case: bool,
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

impl Closer {
    /// The text that closes what `opening` opened.
    pub fn closing<'a>(&'a self, opening: &[u8]) -> Cow<'a, [u8]> {
        match self.repeated {
            None => Cow::Borrowed(&self.before),
            Some((head, tail)) => {
                [&self.before, &opening[head..opening.len() - tail], &self.after].concat().into()
            }
        }
    }

    /// Where the token that opens with `input[start..opened]` ends, if it does.
    pub fn end(&self, input: &[u8], start: usize, opened: usize) -> Option<usize> {
        let opening = &input[start..opened];
        let closing = self.closing(opening);
        if !self.nested && !self.ignore_case {
            return Some(
                opened + memchr::memmem::find(&input[opened..], &closing)? + closing.len(),
            );
        }
        let stands_at = |at: usize, text: &[u8]| {
            let found = input.get(at..at + text.len());
            found.is_some_and(|found| {
                found == text || self.ignore_case && found.eq_ignore_ascii_case(text)
            })
        };
        let (mut at, mut depth) = (opened, 1usize);
        while depth > 0 && at < input.len() {
            if stands_at(at, &closing) {
                (at, depth) = (at + closing.len(), depth - 1);
            } else if self.nested && stands_at(at, opening) {
                (at, depth) = (at + opening.len(), depth + 1);
            } else {
                at += 1;
            }
        }
        (depth == 0).then_some(at)
    }
}
