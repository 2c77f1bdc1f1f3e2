//! A way to go on after an error, and how much a person would like it.

use super::Session;
use crate::simulator::Config;
use crate::suggest;
use crate::tables::Terminal;

/// A repair counts as working once this many tokens after it fit.
const PROOF_TOKENS: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    Insert(Terminal),
    Delete,
    Keep,
}

#[derive(Clone, Debug, Default)]
pub struct Repair {
    /// The steps start this many tokens before the error.
    pub back: usize,
    /// Whether those tokens are dropped. Otherwise the steps read them again.
    pub pops: bool,
    pub steps: Vec<Step>,
}

/// A repair on trial.
#[derive(Clone, Debug)]
pub struct Candidate {
    pub repair: Repair,
    /// Among repairs that get equally far, the lightest wins.
    pub weight: u32,
    /// The parser before the token at `next`, which may be one past the end of input.
    pub config: Config,
    pub next: usize,
}

impl Session<'_> {
    /// Reads the input from `next` on. Gives the parser and its place once it is safely past the error.
    pub(super) fn prove(&mut self, mut config: Config, mut next: usize) -> Option<(Config, usize)> {
        let goal = next.max(self.next) + PROOF_TOKENS;
        while next < goal {
            let kind = self.lexed.tokens[next].kind;
            // Text that is no token is a mistake of its own.
            if kind == self.tables.invalid() && next > self.next {
                break;
            }
            config = self.simulator.feed_lexed(config, kind)?.0;
            next += 1;
            // So is whatever is wrong on the next line.
            if kind == Terminal::END || self.is_line_end(kind) && next > self.next {
                break;
            }
        }
        Some((config, next))
    }

    pub(super) fn is_line_end(&self, kind: Terminal) -> bool {
        self.tables.lexer.newline == Some(kind)
    }

    /// Whether the token at `index` may go. Dropping the end of a line would carry the error to the next.
    pub(super) fn is_deletable(&self, index: usize) -> bool {
        let is_line_end = |index: usize| self.is_line_end(self.lexed.tokens[index].kind);
        self.lexed.tokens[index].kind != Terminal::END
            && (!is_line_end(index) || index == 0 || is_line_end(index - 1))
    }

    fn is_punctuation(&self, kind: Terminal) -> bool {
        let literal = self.tables.outline.spellings.row(kind.index());
        matches!(literal, [b'"', first, ..] if !first.is_ascii_alphanumeric())
    }

    pub(super) fn insertion_weight(&self, kind: Terminal) -> u32 {
        match self.tables.outline.spellings.row(kind.index()) {
            _ if self.is_line_end(kind) => 14,
            b"\",\"" | b"\";\"" => 3,
            _ if self.is_punctuation(kind) => 4,
            [b'"', ..] => 8,
            _ => 7,
        }
    }

    pub(super) fn deletion_weight(&self, index: usize) -> u32 {
        let kind = self.lexed.tokens[index].kind;
        let repeats = index > 0 && self.text(index - 1) == self.text(index);
        match kind {
            _ if kind == self.tables.invalid() => 2,
            _ if kind.0 < self.tables.terminals && self.is_punctuation(kind) => {
                5 - u32::from(repeats)
            }
            _ if repeats => 2,
            _ => 9,
        }
    }

    pub(super) fn replacement_weight(&self, index: usize, kind: Terminal) -> u32 {
        let is_misspelling = |literal: &str| {
            let text = str::from_utf8(self.text(index)).unwrap_or_default();
            !self.is_punctuation(kind) && suggest::nearest(text, [literal]).is_some()
        };
        match self.tables.outline.literal(kind) {
            Some(literal) if is_misspelling(literal) => 0,
            _ => self.deletion_weight(index) / 2 + self.insertion_weight(kind) + 2,
        }
    }

    pub(super) fn text(&self, index: usize) -> &[u8] {
        self.input.get(self.lexed.tokens[index].span.range()).unwrap_or_default()
    }
}
