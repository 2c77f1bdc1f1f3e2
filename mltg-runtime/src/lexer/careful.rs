//! The path that handles every case. It remembers where a long look ahead came to nothing, so the
//! lexer stays linear on any input (Reps, "Maximal-munch tokenization in linear time", 1998).

use std::collections::HashSet;

use super::{LexState, ModeChange, ModeId, Pattern, Yield};
use crate::source::lines::is_continuation;
use crate::span::Span;
use crate::tables::{Tables, Terminal};
use crate::token::Token;

/// Dead ends are remembered at every so many bytes.
const DEAD_END_SPACING: usize = 32;

/// What stands at some offset.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lexeme {
    Match {
        yields: Yield,
        end: usize,
        change: ModeChange,
    },
    /// An opening that ends at `opened`, and whose closing never comes.
    Unclosed {
        pattern: Pattern,
        opened: usize,
    },
    NoMatch,
}

#[derive(Clone)]
pub struct Careful<'a> {
    pub(super) tables: &'a Tables,
    pub(super) input: &'a [u8],
    mode: ModeId,
    outer_modes: Vec<ModeId>,
    dead_ends: HashSet<(u32, LexState)>,
    /// How far a fruitless look ahead has got, while that is still ahead.
    looked_until: usize,
}

impl<'a> Careful<'a> {
    pub fn new(tables: &'a Tables, input: &'a [u8]) -> Self {
        let (mode, outer_modes) = (ModeId(0), Vec::new());
        let opening = &tables.lexer.first_line;
        // This keeps the scanner away from a first line that is a comment.
        let looked_until = usize::from(!opening.is_empty() && input.starts_with(opening));
        Self { tables, input, mode, outer_modes, dead_ends: HashSet::new(), looked_until }
    }

    #[inline(always)]
    pub fn mode(&self) -> ModeId {
        self.mode
    }

    /// Whether the scanner must be kept from text that it would read again and again.
    #[inline(always)]
    pub(super) fn is_needed(&self) -> bool {
        self.looked_until != 0
    }

    pub fn change_mode(&mut self, change: ModeChange) {
        match change {
            ModeChange::Stay => {}
            ModeChange::Push(mode) => {
                self.outer_modes.push(std::mem::replace(&mut self.mode, mode))
            }
            ModeChange::Pop => self.mode = self.outer_modes.pop().unwrap_or_default(),
        }
    }

    /// Whether the present mode has the token `kind`, and it makes `change`.
    pub fn reads_as(&self, kind: Terminal, change: ModeChange) -> bool {
        let lexer = &self.tables.lexer;
        let sample = self.tables.outline.samples.row(kind.index()).iter();
        let state = sample.fold(lexer.start(self.mode), |state, &byte| lexer.step(state, byte));
        lexer.accepted(state).is_some_and(|pattern| pattern.change == change)
    }

    /// The token at `start`, or the end of the blank or comment there.
    #[inline(always)]
    pub fn token(&mut self, start: usize, previous: Token) -> Result<Token, u32> {
        // Field by field, or the compiler keeps the scanner's tokens in memory to match.
        let Token { kind, span, .. } = self.token_after(start, previous.kind, previous.span.end)?;
        Ok(Token::new(kind, span.start as usize, span.end as usize))
    }

    #[cold]
    #[inline(never)]
    fn token_after(
        &mut self,
        start: usize,
        previous: Terminal,
        previous_end: u32,
    ) -> Result<Token, u32> {
        let length = self.input.len();
        if start >= length {
            let lacks_line_end =
                |&newline: &Terminal| ![newline, Terminal::END].contains(&previous);
            let kind = self.tables.lexer.newline.filter(lacks_line_end).unwrap_or(Terminal::END);
            return Ok(Token::new(kind, length, previous_end as usize));
        }
        match self.lexeme(start) {
            Lexeme::Match { yields, end, change } => {
                self.change_mode(change);
                match yields {
                    Yield::Token(kind) => Ok(Token::new(kind, start, end)),
                    Yield::Blank | Yield::Comment => Err(end as u32),
                }
            }
            Lexeme::Unclosed { .. } => Ok(Token::new(self.tables.invalid(), start, length)),
            Lexeme::NoMatch => {
                Ok(Token::new(self.tables.invalid(), start, self.after_character(start)))
            }
        }
    }

    /// The character that holds the byte at `at`. A byte that is not UTF-8 is one by itself.
    pub(super) fn character(&self, at: usize) -> Span {
        let is_inside = |&at: &usize| !self.tables.lexer.bytes && is_continuation(self.input[at]);
        let start = (at.saturating_sub(3)..=at).rfind(|at| !is_inside(at)).unwrap_or(at);
        let chunk = self.input[start..self.input.len().min(start + 4)].utf8_chunks().next();
        let length = chunk.and_then(|chunk| chunk.valid().chars().next()).map_or(1, char::len_utf8);
        Span::new(start, (start + length).max(at + 1))
    }

    pub(super) fn after_character(&self, at: usize) -> usize {
        self.character(at).end as usize
    }

    /// The longest match at `start`.
    pub fn lexeme(&mut self, start: usize) -> Lexeme {
        let opening = &self.tables.lexer.first_line;
        if start == 0 && !opening.is_empty() && self.input.starts_with(opening) {
            let end = memchr::memchr2(b'\n', b'\r', self.input).unwrap_or(self.input.len());
            return Lexeme::Match {
                yields: Yield::Comment,
                end: end.max(opening.len()),
                change: ModeChange::Stay,
            };
        }
        let Some(longest) = self.longest_match(start) else { return Lexeme::NoMatch };
        let (pattern, end) = self.number_before_literal(start, longest).unwrap_or(longest);
        let lexer = &self.tables.lexer;
        let end = match pattern.closer {
            None => end,
            Some(closer) => match lexer.closers[usize::from(closer)].end(self.input, start, end) {
                Some(end) => end,
                None => return Lexeme::Unclosed { pattern, opened: end },
            },
        };
        let yields = match pattern.yields {
            Yield::Token(class) => {
                Yield::Token(lexer.kind(&pattern, class, self.input, start, end))
            }
            trivia => trivia,
        };
        Lexeme::Match { yields, end, change: pattern.change }
    }

    /// If `longest` is a number with one literal stuck to it: the number.
    fn number_before_literal(
        &mut self,
        start: usize,
        (pattern, end): (Pattern, usize),
    ) -> Option<(Pattern, usize)> {
        if !pattern.glued {
            return None;
        }
        let Tables { lexer, outline, .. } = self.tables;
        let (mut state, mut number) = (lexer.start(self.mode), None);
        for (&byte, after) in self.input[start..end].iter().zip(start + 1..) {
            state = lexer.step(state, byte);
            let accepted = lexer.accepted(state).filter(|pattern| !pattern.glued);
            number = accepted.map(|&pattern| (pattern, after)).or(number);
        }
        let middle = number.filter(|&(_, middle)| !self.input[middle].is_ascii_digit())?.1;
        let (rest, rest_end) = self.longest_match(middle)?;
        let Yield::Token(class) = rest.yields else { return None };
        let kind = lexer.kind(&rest, class, self.input, middle, rest_end);
        let is_literal = self.tables.soft_choices(kind).is_some()
            || kind < self.tables.invalid() && outline.literal(kind).is_some();
        number.filter(|_| is_literal && rest_end >= end)
    }

    fn longest_match(&mut self, start: usize) -> Option<(Pattern, usize)> {
        if start >= self.looked_until && self.looked_until != 0 {
            self.looked_until = 0;
            self.dead_ends = HashSet::new();
        }
        let lexer = &self.tables.lexer;
        let mut longest = None;
        let mut since_match = Vec::new();
        let (mut state, mut at) = (lexer.start(self.mode), start);
        while let Some(&byte) = self.input.get(at) {
            state = lexer.step(state, byte);
            if state == LexState::DEAD {
                break;
            }
            at += 1;
            if let Some(pattern) = lexer.accepted(state) {
                longest = Some((*pattern, at));
                since_match.clear();
            } else if at.is_multiple_of(DEAD_END_SPACING) {
                if self.looked_until != 0 && self.dead_ends.contains(&(at as u32, state)) {
                    break;
                }
                since_match.push((at as u32, state));
            }
        }
        if since_match.len() > 1 {
            self.looked_until = self.looked_until.max(at);
            self.dead_ends.extend(since_match);
        }
        longest
    }
}
