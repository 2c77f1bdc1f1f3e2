//! The tokens of a text, without a parse.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;

use crate::lexer::{Language, Lexer, within_margins};
use crate::span::{MAX_TEXT_BYTES, Span};
use crate::tables::Terminal;
use crate::token::{self, Text, TokenSource};

/// A token of a grammar whose kinds are `K`, in a text of `str` or `[u8]`.
pub struct Token<'input, K, T: ?Sized = str> {
    kind: K,
    span: Span,
    input: &'input T,
}

impl<'input, K: Copy, T: Text + ?Sized> Token<'input, K, T> {
    /// Its kind. A soft keyword has that of its class, and text that is no token has `Error`.
    #[inline]
    pub fn kind(&self) -> K {
        self.kind
    }

    /// Its bytes in the input.
    #[inline]
    pub fn span(&self) -> Range<usize> {
        self.span.upright().range()
    }

    /// Its text. A line end that the lexer supplied has none.
    #[inline]
    pub fn text(&self) -> &'input T {
        self.input.part(self.span).unwrap_or(T::of_sample(b""))
    }
}

impl<K: Copy, T: ?Sized> Copy for Token<'_, K, T> {}

impl<K: Copy, T: ?Sized> Clone for Token<'_, K, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<K: Copy + fmt::Debug, T: Text + fmt::Debug + ?Sized> fmt::Debug for Token<'_, K, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} {:?} @{:?}", self.kind, self.text(), self.span())
    }
}

/// `kinds` has one for each terminal, and then one for text that is no token.
#[inline(always)]
pub fn tokens<'input, K: Copy, T: Text + ?Sized, L: Language>(
    language: &'static L,
    kinds: &'static [K],
    input: &'input T,
) -> impl Iterator<Item = Token<'input, K, T>> + use<'input, K, T, L> {
    let bytes = input.as_ref();
    let mut lexer = Lexer::new(language, &bytes[..bytes.len().min(MAX_TEXT_BYTES)]);
    let mut previous = token::Token::START;
    let mut read_ahead = read_within_margins(language, bytes).into_iter();
    std::iter::from_fn(
        #[inline(always)]
        move || {
            let tables = language.tables();
            previous = if tables.lexer.margins.is_some() {
                read_ahead.next()?
            } else {
                lexer.next(previous)
            };
            let soft =
                if tables.soft.is_empty() { None } else { tables.soft_choices(previous.kind) };
            let kind = soft.map_or(previous.kind, |[_, class]| class);
            (kind != Terminal::END).then(|| Token {
                kind: kinds[kind.index()],
                span: previous.span,
                input,
            })
        },
    )
}

/// With `columns` the lexer reads a copy of the input, which an iterator cannot both own and borrow.
fn read_within_margins(language: &dyn Language, input: &[u8]) -> Vec<token::Token> {
    let Cow::Owned(copy) = within_margins(&language.tables().lexer, input) else {
        return Vec::new();
    };
    let mut lexer = Lexer::new(language, &copy[..copy.len().min(MAX_TEXT_BYTES)]);
    let tokens =
        std::iter::successors(Some(token::Token::START), |&previous| Some(lexer.next(previous)));
    tokens.skip(1).take_while(|token| token.kind != Terminal::END).collect()
}
