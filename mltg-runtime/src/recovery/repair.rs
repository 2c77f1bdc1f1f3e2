//! A way to go on after an error, and how much a person would like it.

use super::Session;
use crate::simulator::Config;
use crate::suggest;
use crate::tables::Terminal;

/// A repair counts as working once this many tokens after it fit. Where errors come thick, chance
/// would pass so short a test again and again.
const PROOF_TOKENS: usize = 3;
const STRICT_PROOF_TOKENS: usize = 4;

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
    /// Whether all the input after it is known to fit.
    pub is_last: bool,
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
    /// It works if `next` gets this far.
    pub goal: usize,
}

impl Repair {
    pub fn new(back: usize, steps: Vec<Step>) -> Self {
        Self { back, steps, ..Self::default() }
    }
}

impl Session<'_> {
    /// How far the parser must get after a repair that ends before the token at `next`.
    pub(super) fn goal(&self, next: usize) -> usize {
        match self.search_budget.is_low() {
            true => self.goal_after(next, STRICT_PROOF_TOKENS),
            false => self.goal_after(next, PROOF_TOKENS),
        }
    }

    pub(super) fn goal_after(&self, next: usize, count: usize) -> usize {
        let first = next.max(self.next);
        for index in first..first + count {
            let kind = self.lexed.tokens[index].kind;
            // Text that is no token is a mistake of its own.
            if kind == self.tables.invalid() && index > first && !self.search_budget.is_low() {
                return index;
            }
            // So is whatever is wrong on the next line.
            if kind == Terminal::END || self.is_line_end(kind) {
                return index + 1;
            }
        }
        first + count
    }

    /// The parser after it has read the tokens from `next` up to `goal`, if they fit.
    pub(super) fn read(&mut self, config: Config, next: usize, goal: usize) -> Option<Config> {
        let mut tokens = self.lexed.tokens[next..goal].iter();
        tokens.try_fold(config, |config, token| {
            Some(self.simulator.feed_lexed(config, token.kind)?.0)
        })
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

    pub(super) fn is_punctuation(&self, kind: Terminal) -> bool {
        kind.0 < self.tables.terminals
            && matches!(
                self.tables.outline.spellings.row(kind.index()),
                [b'"', text @ .., b'"'] if !text.iter().any(|&byte| byte.is_ascii_alphanumeric())
            )
    }

    /// Whether `kind` is a literal that reads as a word.
    pub(super) fn is_keyword(&self, kind: Terminal) -> bool {
        kind.0 < self.tables.terminals
            && self
                .tables
                .outline
                .literal(kind)
                .is_some_and(|it| it.starts_with(char::is_alphabetic))
    }

    /// The weight of one edit at the token `index`.
    pub(super) fn weight(&self, index: usize, steps: &[Step]) -> u32 {
        match *steps {
            [Step::Insert(kind)] => self.insertion_weight(kind) + self.misplacement(index, kind),
            [_, Step::Insert(kind)] => self.replacement_weight(index, kind),
            _ => self.deletion_weight(index),
        }
    }

    pub(super) fn insertion_weight(&self, kind: Terminal) -> u32 {
        match self.tables.outline.spellings.row(kind.index()) {
            _ if self.is_line_end(kind) => 14,
            b"\",\"" | b"\";\"" => 3,
            b"\")\"" | b"\"]\"" | b"\"}\"" | b"\"=\"" | b"\":=\"" | b"\"+\"" => 4,
            _ if self.is_punctuation(kind) => 6,
            [b'"', ..] => 8,
            _ => 5,
        }
    }

    /// A `;` is most often forgotten at the end of a line, and a `,` anywhere.
    fn misplacement(&self, index: usize, kind: Terminal) -> u32 {
        let is_inside_line = || {
            let Some(before) = index.checked_sub(1) else { return true };
            let [before, after] = [before, index].map(|index| self.lexed.tokens[index].span);
            let gap = self.input.get(before.end as usize..after.start as usize).unwrap_or_default();
            self.lexed.tokens[index].kind != Terminal::END
                && !gap.iter().take(200).any(|&byte| byte == b'\n')
        };
        match self.tables.outline.spellings.row(kind.index()) {
            b"\";\"" => u32::from(is_inside_line()),
            b"\",\"" => u32::from(!is_inside_line()),
            _ => 0,
        }
    }

    pub(super) fn deletion_weight(&self, index: usize) -> u32 {
        let kind = self.lexed.tokens[index].kind;
        let repeats = index > 0 && self.text(index - 1) == self.text(index);
        match kind {
            _ if kind == self.tables.invalid() => 2,
            _ if matches!(self.text(index), b"," | b";") && self.is_mark(index + 1) => 2,
            _ if self.is_punctuation(kind) => 5 - u32::from(repeats),
            _ if repeats => 2,
            _ if self.is_keyword(kind)
                && !(self.is_mark(index.wrapping_sub(1)) && self.is_mark(index + 1)) =>
            {
                7
            }
            _ => 9,
        }
    }

    fn replacement_weight(&self, index: usize, kind: Terminal) -> u32 {
        let old = self.lexed.tokens[index].kind;
        match self.is_misspelling(self.text(index), kind) {
            true if self.is_keyword(old) => 5,
            // `ro` is nearer to `RO` than to `RI`.
            true => u32::from(self.in_other_case(index).is_some_and(|nearest| nearest != kind)),
            // A keyword that was meant for a name.
            _ if self.is_keyword(old) && self.tables.outline.is_name(kind) => 8,
            _ if self.is_punctuation(old) && self.is_like_mark(self.text(index), kind) => 5,
            // A word that is no token was meant to be one.
            _ if old == self.tables.invalid() && self.text(index).is_ascii() => {
                self.insertion_weight(kind)
            }
            _ => self.deletion_weight(index) / 2 + self.insertion_weight(kind) + 2,
        }
    }

    fn is_mark(&self, index: usize) -> bool {
        self.lexed.tokens.get(index).is_some_and(|token| self.is_punctuation(token.kind))
    }

    /// Whether one is the end of the other, as `=` is of `==` and of `:=`.
    fn is_like_mark(&self, text: &[u8], kind: Terminal) -> bool {
        let literal = self.tables.outline.literal(kind).unwrap_or_default().as_bytes();
        let is_like = |long: &[u8], short: &[u8]| matches!(long.strip_suffix(short), Some([first]) if *first == b':' || short == [*first]);
        is_like(literal, text) || is_like(text, literal)
    }

    /// The literal from which the token at `index` differs in case alone.
    fn in_other_case(&self, index: usize) -> Option<Terminal> {
        let is_alike = |literal: &str| literal.as_bytes().eq_ignore_ascii_case(self.text(index));
        self.tables
            .all_terminals()
            .find(|&it| self.tables.outline.literal(it).is_some_and(is_alike))
    }

    pub(super) fn is_misspelling(&self, text: &[u8], kind: Terminal) -> bool {
        let literal = self.tables.outline.literal(kind).filter(|_| !self.is_punctuation(kind));
        literal.is_some_and(|literal| {
            literal.len().abs_diff(text.len()) <= text.len() / 2 + 1
                && str::from_utf8(text).is_ok_and(|it| suggest::nearest(it, [literal]).is_some())
        })
    }

    pub(super) fn text(&self, index: usize) -> &[u8] {
        self.input.get(self.lexed.tokens[index].span.range()).unwrap_or_default()
    }
}
