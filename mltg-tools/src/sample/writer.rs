//! From tokens to a text that the lexer reads as those tokens again.

use std::ops::{ControlFlow, Range};

use mltg_grammar::description::Description;
use mltg_runtime::Severity;
use mltg_runtime::driver::{Frame, Semantics, Stack, Stop, drive};
use mltg_runtime::lexer::{Careful, Lexeme, Lexer, ModeChange, ModeId, Yield};
use mltg_runtime::parse::Sentence;
use mltg_runtime::preprocess::{self, Dialect};
use mltg_runtime::source::{SourceFile, UNNAMED};
use mltg_runtime::span::Span;
use mltg_runtime::tables::{ProductionId, StateId, Tables, Terminal};
use mltg_runtime::token::Token;

use super::dice::Dice;
use super::texts;

/// How many texts are tried for a token, and for a sentence.
const TRIES_A_TOKEN: usize = 30;
const TRIES_A_SENTENCE: usize = 8;
const LINE_WIDTH: usize = 78;

pub struct Writer<'d> {
    description: &'d Description,
    tables: &'d Tables,
    dialect: Dialect,
    /// What may stand between two tokens, the likeliest first.
    glues: Vec<Vec<u8>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    /// The shortest text of each class, on one line.
    Plain,
    Varied,
}

#[derive(Default)]
struct Page {
    text: Vec<u8>,
    /// The last token, and the mode that it was read in.
    last: Option<(Range<usize>, ModeId)>,
    modes: Vec<ModeId>,
}

struct Kinds(Vec<Terminal>);

impl Semantics for Kinds {
    fn shift(&mut self, token: Token) {
        self.0.push(token.kind);
    }

    fn reduce(&mut self, _: ProductionId, _: &[Frame], _: Span) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }
}

impl<'d> Writer<'d> {
    pub fn new(description: &'d Description) -> Self {
        let (tables, dialect) = (&description.tables, description.resolved.dialect());
        let mut writer = Self {
            description,
            tables,
            dialect,
            glues: [" ", "", "\n", "\t"].map(Vec::from).to_vec(),
        };
        for mode in (0..tables.lexer.starts.len()).map(ModeId::new) {
            let blank = (0..128).find(|&byte| {
                matches!(writer.read(&[0, byte], 1, mode), Some((Yield::Blank, 1, _)))
            });
            let blank = blank.map(|byte| vec![byte]).filter(|it| !writer.glues.contains(it));
            writer.glues.extend(blank);
        }
        writer
    }

    /// A text that the parser takes as exactly `tokens`.
    pub fn sentence(
        &self,
        start: StateId,
        tokens: &[Terminal],
        style: Style,
        dice: &mut Dice<'_>,
    ) -> Option<Vec<u8>> {
        (0..TRIES_A_SENTENCE).find_map(|attempt| {
            let text = self.write(
                tokens,
                if attempt < 2 { style } else { Style::Varied },
                attempt == 0,
                dice,
            )?;
            (self.parse(start, &text)? == tokens).then_some(text)
        })
    }

    /// The tokens of `text`, if it is correct. It takes the way of a file through `mltg parse`.
    pub fn parse(&self, start: StateId, text: &[u8]) -> Option<Vec<Terminal>> {
        let file = match self.tables.lexer.bytes {
            true => SourceFile::from_bytes(UNNAMED, text),
            false => SourceFile::decode(UNNAMED, text.to_vec()),
        };
        let (source, messages) = preprocess::run(vec![file], &self.dialect, &Default::default());
        let (input, mut kinds) = (source.for_lexer(&self.tables.lexer), Kinds(Vec::new()));
        let is_correct = messages.iter().all(|it| it.severity() != Severity::Error)
            && drive(
                self.tables,
                &mut Stack::new(start),
                &mut Lexer::new(self.tables, &input),
                &mut kinds,
            ) == Stop::Accepted
            && (!source.has_foreign()
                || Sentence::check(self.tables, &source, start, 1).errors().is_empty());
        is_correct.then_some(kinds.0)
    }

    /// If it `is_snug`, brackets and commas stand as people write them. The invalid kind of token
    /// is written as a character that begins none.
    pub fn write(
        &self,
        tokens: &[Terminal],
        style: Style,
        is_snug: bool,
        dice: &mut Dice<'_>,
    ) -> Option<Vec<u8>> {
        let (lexer, mut page) = (&self.tables.lexer, Page::default());
        let (indent, width) = match lexer.margins {
            Some((first, last)) => {
                (first as usize - 1, LINE_WIDTH.min((last - first) as usize + 1))
            }
            None => (0, if style == Style::Plain { usize::MAX } else { LINE_WIDTH }),
        };
        for &token in tokens {
            (0..TRIES_A_TOKEN).find_map(|attempt| {
                let is_plain =
                    attempt + 1 == TRIES_A_TOKEN || attempt == 0 && style == Style::Plain;
                let word = self.word(
                    token,
                    is_plain || attempt == 0 && lexer.newline == Some(token),
                    dice,
                );
                let column =
                    page.text.iter().rev().take(LINE_WIDTH).take_while(|&&it| it != b'\n').count();
                let last = page.last.as_ref().map_or(&[][..], |it| &page.text[it.0.clone()]);
                let hugs =
                    matches!(&word[..], b"," | b";" | b")" | b"]") || matches!(last, b"(" | b"[");
                let first: &[u8] = match () {
                    () if column == 0 || word.starts_with(b"\n") => b"",
                    () if column + 1 + word.len() > width => b"\n",
                    () if is_snug && hugs => b"",
                    () => b" ",
                };
                let mut glues = [first].into_iter().chain(self.glues.iter().map(|it| &it[..]));
                glues.find_map(|glue| self.add(&mut page, glue, token, &word))
            })?;
        }
        if style == Style::Varied && !page.text.ends_with(b"\n") {
            _ = self.add(&mut page, b"\n", Terminal::END, b"");
        }
        let lines = page.text.split_inclusive(|&it| it == b'\n');
        Some(
            lines
                .flat_map(|line| std::iter::repeat_n(&b' ', indent).chain(line))
                .copied()
                .collect(),
        )
    }

    fn word(&self, token: Terminal, is_plain: bool, dice: &mut Dice<'_>) -> Vec<u8> {
        if token == self.tables.invalid() {
            return vec![b'!' + dice.below(94) as u8];
        }
        match dice.pick(if is_plain { &[] } else { self.description.resolved.forms(token) }) {
            Some(form) => texts::of_form(form, dice),
            None => self.tables.outline.samples.row(token.index()).to_vec(),
        }
    }

    /// Adds `glue` and `word`, if the last token stays what it was, the glue is blank, and the word
    /// is `token`.
    fn add(&self, page: &mut Page, glue: &[u8], token: Terminal, word: &[u8]) -> Option<()> {
        let (end, mode) = (page.text.len(), page.modes.last().copied().unwrap_or_default());
        page.text.extend(glue.iter().chain(word));
        let place = end + glue.len()..page.text.len();
        let stays = |(span, mode): &(Range<usize>, ModeId)| {
            self.read(&page.text, span.start, *mode).is_none_or(|it| it.1 == span.len())
        };
        let is_blank = || {
            let blank = self.read(&page.text, end, mode).filter(|it| it.0 == Yield::Blank);
            blank.is_some_and(|it| it.1 == glue.len())
        };
        let change = match self.read(&page.text, place.start, mode) {
            None => (token == Terminal::END || token == self.tables.invalid())
                .then_some(ModeChange::Stay),
            Some((Yield::Token(kind), length, change))
                if length == word.len() && token != self.tables.invalid() =>
            {
                // A soft keyword is a name only if the class has no other text.
                let is_soft = |[keyword, class]: [Terminal; 2]| {
                    keyword == token
                        || class == token && word == self.tables.outline.samples.row(token.index())
                };
                (kind == token || self.tables.soft_choices(kind).is_some_and(is_soft))
                    .then_some(change)
            }
            Some(_) => None,
        };
        match change
            .filter(|_| page.last.as_ref().is_none_or(stays) && (glue.is_empty() || is_blank()))
        {
            None => {
                page.text.truncate(end);
                return None;
            }
            Some(ModeChange::Stay) => {}
            Some(ModeChange::Push(inner)) => page.modes.push(inner),
            Some(ModeChange::Pop) => _ = page.modes.pop(),
        }
        page.last = Some((place, mode));
        Some(())
    }

    /// What begins `at` an offset, and how long that is. What is never closed is an endless comment.
    fn read(&self, text: &[u8], at: usize, mode: ModeId) -> Option<(Yield, usize, ModeChange)> {
        let mut lexer = Careful::new(self.tables, text);
        lexer.change_mode(ModeChange::Push(mode));
        match (at < text.len()).then(|| lexer.lexeme(at))? {
            Lexeme::Match { yields, end, change } => Some((yields, end - at, change)),
            Lexeme::Unclosed { .. } => Some((Yield::Comment, usize::MAX, ModeChange::Stay)),
            Lexeme::NoMatch => None,
        }
    }
}
