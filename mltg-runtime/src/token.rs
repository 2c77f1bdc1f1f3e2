//! Tokens as the driver sees them, and the text behind them.

use std::borrow::Cow;

use crate::source::{Source, SourceFile, UNNAMED};
use crate::span::Span;
use crate::tables::{Tables, Terminal};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub kind: Terminal,
    /// Whether a repair made it up. Its span is then empty, or reversed: see [`Span::upright`].
    pub made_up: bool,
    pub span: Span,
}

impl Token {
    /// What stands before the first token.
    pub const START: Self = Self::new(Terminal::END, 0, 0);

    #[inline(always)]
    pub const fn new(kind: Terminal, start: usize, end: usize) -> Self {
        Self { kind, made_up: false, span: Span::new(start, end) }
    }
}

/// Where the driver gets its tokens. After the last one, it gives [`Terminal::END`] for ever.
pub trait TokenSource {
    /// The token after `previous`, which is the last one given. A lexer needs no position of its
    /// own that way, and the compiler keeps the driver's in a register.
    fn next(&mut self, previous: Token) -> Token;
}

/// Tokens that were read before.
pub struct Replay<'a> {
    pub rest: &'a [Token],
    /// What is given once `rest` is empty.
    pub last: Token,
}

impl TokenSource for Replay<'_> {
    #[inline]
    fn next(&mut self, _: Token) -> Token {
        self.rest.split_off_first().copied().unwrap_or(self.last)
    }
}

/// What a parser reads: `str`, or `[u8]` if its lexer says `bytes`.
pub trait Text: AsRef<[u8]> + private::Sealed {
    #[doc(hidden)]
    fn part(&self, span: Span) -> Option<&Self>;

    #[doc(hidden)]
    fn of_sample(bytes: &[u8]) -> &Self;

    #[doc(hidden)]
    fn as_file(&self) -> SourceFile<'_>;

    #[doc(hidden)]
    fn of_source<'a>(source: &'a Source<'_>) -> &'a Self;

    #[doc(hidden)]
    fn to_text(&self) -> Cow<'_, str>;
}

mod private {
    pub trait Sealed {}
    impl Sealed for str {}
    impl Sealed for [u8] {}
}

impl Text for str {
    #[inline(always)]
    fn part(&self, span: Span) -> Option<&Self> {
        self.get(span.range())
    }

    fn of_sample(bytes: &[u8]) -> &Self {
        str::from_utf8(bytes).unwrap_or_default()
    }

    fn as_file(&self) -> SourceFile<'_> {
        SourceFile::from_text(UNNAMED, self)
    }

    fn of_source<'a>(source: &'a Source<'_>) -> &'a Self {
        source.whole().text().unwrap_or_default()
    }

    #[inline(always)]
    fn to_text(&self) -> Cow<'_, str> {
        self.into()
    }
}

impl Text for [u8] {
    #[inline(always)]
    fn part(&self, span: Span) -> Option<&Self> {
        self.get(span.range())
    }

    fn of_sample(bytes: &[u8]) -> &Self {
        bytes
    }

    fn as_file(&self) -> SourceFile<'_> {
        SourceFile::from_bytes(UNNAMED, self)
    }

    fn of_source<'a>(source: &'a Source<'_>) -> &'a Self {
        source.whole().bytes()
    }

    fn to_text(&self) -> Cow<'_, str> {
        String::from_utf8_lossy(self)
    }
}

/// The text of a token of `kind`: the input at `span`, or a sample if the token was made up.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn text<'a, T: Text + ?Sized>(
    input: &'a T,
    span: Span,
    tables: &'a Tables,
    kind: Terminal,
) -> &'a T {
    #[cold]
    fn sample<T: Text + ?Sized>(tables: &Tables, kind: Terminal) -> &T {
        T::of_sample(tables.outline.samples.row(kind.index()))
    }
    match input.part(span) {
        Some(text) if !span.is_empty() => text,
        _ => sample(tables, kind),
    }
}

/// Whether `token`, which [`text`] gave, is a sample and not a part of `input`.
pub fn is_made_up<T: Text + ?Sized>(input: &T, token: &T) -> bool {
    !input.as_ref().as_ptr_range().contains(&token.as_ref().as_ptr())
}

/// Where `token`, which [`text`] gave, lies in `input`; or `otherwise` if it was made up.
#[inline]
pub fn span_of<T: Text + ?Sized>(input: &T, token: &T, otherwise: Span) -> Span {
    let start = token.as_ref().as_ptr().addr().wrapping_sub(input.as_ref().as_ptr().addr());
    if is_made_up(input, token) {
        otherwise
    } else {
        Span::new(start, start + token.as_ref().len())
    }
}

/// The part of `range`, which a user gave, that lies in `input`.
#[inline]
pub fn clamp(range: std::ops::Range<usize>, input: &[u8]) -> Span {
    let start = range.start.min(input.len());
    Span::new(start, range.end.clamp(start, input.len()))
}
