//! The lexer. A scanner, generated or table-driven, finds ordinary tokens at full speed, and hands
//! everything rare to the one careful path here: backing up, modes, long comments, errors, the end.

mod careful;
mod closer;
mod faults;
mod keywords;
mod mishaps;
pub mod runs;
mod tables;
mod vector;

use std::borrow::Cow;

pub use careful::{Careful, Lexeme};
pub use closer::Closer;
pub use faults::{Cause, Fault, Lexed};
pub use keywords::Keywords;
pub use tables::{LexState, LexerTables, ModeChange, ModeId, Pattern, Yield};

use crate::source::lines::is_continuation;
use crate::tables::Tables;
use crate::token::{Token, TokenSource};

/// A grammar's tables, and its fastest way to find a token.
pub trait Language {
    fn tables(&self) -> &Tables;

    /// The next token from `at` on, or the offset from which the careful path must go on. That is a
    /// `u32` so that it shares one field of the token; across two, the compiler packs every token.
    fn scan(&self, input: &[u8], at: usize, mode: ModeId) -> Result<Token, u32>;
}

impl Language for Tables {
    #[inline(always)]
    fn tables(&self) -> &Tables {
        self
    }

    #[inline]
    fn scan(&self, input: &[u8], mut at: usize, mode: ModeId) -> Result<Token, u32> {
        let lexer = &self.lexer;
        let Some(columns) = lexer.columns_of_bytes.first_chunk::<256>() else {
            return Err(at as u32);
        };
        let transitions = lexer.transitions.0.as_chunks::<2>().0;
        let first = lexer.start(mode);
        loop {
            let start = at;
            let mut state = first;
            'token: loop {
                // Inside a run the row stays the same, so the loads do not wait for each other.
                let row = &transitions[state.index() * lexer.columns..][..lexer.columns];
                loop {
                    let Some(&byte) = input.get(at) else { break 'token };
                    let next =
                        LexState(u16::from_le_bytes(row[usize::from(columns[usize::from(byte)])]));
                    if next == LexState::DEAD {
                        break 'token;
                    }
                    at += 1;
                    if next != state {
                        state = next;
                        break;
                    }
                }
            }
            match lexer.accepted(state) {
                Some(pattern @ Pattern { closer: None, yields, .. }) if !pattern.is_rare() => {
                    if let &Yield::Token(class) = yields {
                        return Ok(Token::new(
                            lexer.kind(pattern, class, input, start, at),
                            start,
                            at,
                        ));
                    }
                }
                _ => return Err(start as u32),
            }
        }
    }
}

pub struct Lexer<'a, L: ?Sized> {
    language: &'a L,
    input: &'a [u8],
    /// In a box, so that calls on it do not keep `input` out of registers.
    careful: Box<Careful<'a>>,
}

impl<'a, L: Language + ?Sized> Lexer<'a, L> {
    /// `input` must have been through [`within_margins`].
    #[inline]
    pub fn new(language: &'a L, input: &'a [u8]) -> Self {
        Self::resume(language, Careful::new(language.tables(), input))
    }
}

impl<L: Language + ?Sized> TokenSource for Lexer<'_, L> {
    #[inline(always)]
    fn next(&mut self, previous: Token) -> Token {
        let mut at = previous.span.end as usize;
        loop {
            let scanned = match self.careful.is_needed() {
                true => Err(at as u32),
                false => self.language.scan(self.input, at, self.careful.mode()),
            };
            match scanned {
                Ok(token) => return token,
                Err(start) => {
                    // Only a supplied line end depends on the kind, which else takes a register.
                    let has_lines = self.language.tables().lexer.newline.is_some();
                    let kind = if has_lines { previous.kind } else { Token::START.kind };
                    match self.careful.token(start as usize, Token { kind, ..previous }) {
                        Ok(token) => return token,
                        Err(after_trivia) => at = after_trivia as usize,
                    }
                }
            }
        }
    }
}

/// `input` with a blank for each byte outside the lexer's `columns`, so that offsets stay the same.
pub fn within_margins<'a>(lexer: &LexerTables, input: &'a [u8]) -> Cow<'a, [u8]> {
    let Some((first, last)) = lexer.margins else { return Cow::Borrowed(input) };
    let mut column = 0u32;
    let blanked = input.iter().map(|&byte| {
        if matches!(byte, b'\n' | b'\r') {
            column = 0;
            return byte;
        }
        column = column.saturating_add(u32::from(lexer.bytes || !is_continuation(byte)));
        if (first..=last).contains(&column) { byte } else { b' ' }
    });
    Cow::Owned(blanked.collect())
}
