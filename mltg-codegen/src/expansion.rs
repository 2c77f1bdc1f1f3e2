//! Generated Rust that remembers which parts are the user's, so that rustc's messages can lead there.

use mltg_grammar::read::{Kind, Token, rust};
use mltg_runtime::source::SourceFile;
use mltg_runtime::span::Span;

/// Stands on both sides of a reference to the description. Generated text has no control characters.
const MARK: char = '\u{1}';
/// In place of tokens. They are not balanced, so no tokens can be mistaken for them.
const BRACKETS: &str = "(";
const FILE_AND_LINE: &str = ")";

/// Stands for the description's text at `span`.
pub(crate) fn user(span: Span) -> String {
    format!("{MARK}{} {} {MARK}", span.start, span.end)
}

/// The `tokens`, which are on one line and balanced, as if they were written at `span`.
pub(crate) fn at(span: Span, tokens: &str) -> String {
    format!("{MARK}{} {} {tokens}{MARK}", span.start, span.end)
}

/// Says that the brackets which follow it stand for those at `span`.
pub(crate) fn brackets(span: Span) -> String {
    at(span, BRACKETS)
}

/// Stands for a tuple of the description's file name and the line of `span`.
pub(crate) fn file_and_line(span: Span) -> String {
    at(span, FILE_AND_LINE)
}

pub struct Expansion {
    pub(crate) code: String,
    /// Those of the description.
    pub(crate) tokens: Vec<Token>,
}

pub enum Piece<'a> {
    Generated(&'a str),
    /// The description's own tokens. They move one module down, so a leading `super` is doubled.
    User(Span),
    /// Generated tokens, of which rustc should speak at this place of the description.
    At(Span, &'a str),
    /// The place of the generated brackets that follow.
    Brackets(Span),
    FileAndLine(Span),
}

impl Expansion {
    pub fn pieces(&self) -> impl Iterator<Item = Piece<'_>> {
        self.code.split(MARK).enumerate().map(|(index, text)| {
            if index % 2 == 0 {
                return Piece::Generated(text);
            }
            let mut words = text.splitn(3, ' ');
            let mut offset = || words.next().and_then(|word| word.parse().ok()).unwrap_or_default();
            let span = Span { start: offset(), end: offset() };
            match words.next().unwrap_or_default() {
                "" => Piece::User(span),
                BRACKETS => Piece::Brackets(span),
                FILE_AND_LINE => Piece::FileAndLine(span),
                tokens => Piece::At(span, tokens),
            }
        })
    }

    /// The text of a file. Each line with something of `description` ends in a comment that says where.
    pub fn to_file(&self, description: &SourceFile<'_>) -> String {
        let name = description
            .name()
            .replace(|c: char| c.is_control() || c == '*' || is_direction(c), "?");
        let mut writer = Writer {
            description,
            name,
            text: String::with_capacity(self.code.len() * 9 / 8),
            line: None,
        };
        for piece in self.pieces() {
            match piece {
                Piece::Generated(text) => writer.add(text, None),
                Piece::At(span, text) => writer.add(text, Some(span.start)),
                Piece::Brackets(_) => {}
                Piece::FileAndLine(span) => {
                    let line = description.lines().line(span.start as usize);
                    writer.add(&format!("({:?}, {line})", description.name()), None);
                }
                Piece::User(span) => writer.user(rust::within(&self.tokens, span)),
            }
        }
        writer.text
    }
}

/// rustc refuses these in comments.
fn is_direction(character: char) -> bool {
    matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

struct Writer<'a> {
    description: &'a SourceFile<'a>,
    name: String,
    text: String,
    /// The description's line, if the current one has something of it.
    line: Option<usize>,
}

impl Writer<'_> {
    fn add(&mut self, text: &str, origin: Option<u32>) {
        if let Some(offset) = origin {
            self.line = Some(self.description.lines().line(offset as usize));
        }
        match (text.split_once('\n'), self.line) {
            (Some((first, rest)), Some(line)) if origin.is_none() => {
                self.text.extend([first, " // ", &self.name, ":", &line.to_string(), "\n", rest]);
                self.line = None;
            }
            _ => self.text.push_str(text),
        }
    }

    /// Comments are left out: they may be in any encoding.
    fn user(&mut self, tokens: &[Token]) {
        let text = self.description.text().unwrap_or_default();
        let mut end = tokens.first().map_or(0, |first| first.span.start as usize);
        for token in tokens {
            let (gap, word) = (&text[end..token.span.start as usize], &text[token.span.range()]);
            match gap.rfind(['\n', '\r']) {
                Some(last) => self.add(&format!("\n{}", " ".repeat(gap.len() - last - 1)), None),
                None if gap.is_empty() => {}
                None => self.text.push(' '),
            }
            let is_leading_super =
                token.kind == Kind::Word && word == "super" && !text[..end].ends_with("::");
            self.add(
                &if is_leading_super {
                    "super::super".to_owned()
                } else {
                    word.replace("\r\n", "\n").replace('\r', "\n")
                },
                Some(token.span.start),
            );
            end = token.span.end as usize;
        }
    }
}
