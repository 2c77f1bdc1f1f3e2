//! Byte ranges, kept small because every token and every field setting has one.

use std::ops::Range;

/// The longest text that a [`Span`] can point into.
pub const MAX_TEXT_BYTES: usize = u32::MAX as usize - 1;

/// A range of bytes in a text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    #[inline(always)]
    pub const fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }

    /// The empty span before the byte at `offset`.
    pub const fn at(offset: u32) -> Self {
        Self { start: offset, end: offset }
    }

    #[inline(always)]
    pub const fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// From the start of this span to the end of `last`.
    #[inline(always)]
    pub const fn to(self, last: Span) -> Self {
        Self { start: self.start, end: last.end }
    }

    #[inline(always)]
    pub const fn is_empty(self) -> bool {
        self.start >= self.end
    }

    /// A symbol without text runs from the next token's start back to the last token's end, so that
    /// joining spans needs no test. This turns such a span into an ordinary empty one.
    #[inline(always)]
    pub const fn upright(self) -> Self {
        if self.start > self.end { Self::at(self.end) } else { self }
    }
}
