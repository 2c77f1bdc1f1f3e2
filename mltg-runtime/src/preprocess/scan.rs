//! Cuts text into names, numbers, strings, comments and single marks.
//!
//! Every mark is a piece of its own, and pieces that were written side by side stay so: that keeps
//! `<-` whole. Only `lexical` knows the user's own tokens.

use super::lexical::Lexical;
use super::{BlockComment, Dialect};
use crate::order::Order;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Blank,
    LineEnd,
    LineComment,
    BlockComment,
    /// A block comment that runs to the end of the text.
    UnclosedComment,
    /// Other text that the lexer passes over.
    Skipped,
    Name,
    Number,
    /// A token of the user's, inside which no name is a macro's.
    Word,
    String,
    /// Any other character.
    Mark,
    /// `#` as an operator in the body of a macro.
    Stringify,
    /// `##` as an operator in the body of a macro.
    Paste,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Class {
    Blank,
    LineEnd,
    Letter,
    Digit,
    Mark,
    /// May open a comment or a string, or is not ASCII.
    Special,
}

const fn class_of(byte: u8) -> Class {
    match byte {
        b' ' | b'\t' | 0x0b | 0x0c => Class::Blank,
        b'\n' | b'\r' => Class::LineEnd,
        b'a'..=b'z' | b'A'..=b'Z' | b'_' => Class::Letter,
        b'0'..=b'9' => Class::Digit,
        0x80.. => Class::Special,
        _ => Class::Mark,
    }
}

static IS_ASCII_WORD: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0;
    while byte < table.len() {
        table[byte] = matches!(class_of(byte as u8), Class::Letter | Class::Digit);
        byte += 1;
    }
    table
};

pub struct Scanner<'d> {
    pub dialect: &'d Dialect,
    lexical: Option<Lexical<'d>>,
    classes: [Class; 256],
    /// The longest first, each with its block comment unless it opens a line comment.
    openers: Vec<(&'d str, Option<&'d BlockComment>)>,
}

impl<'d> Scanner<'d> {
    pub fn new(dialect: &'d Dialect) -> Self {
        let blocks = dialect.block_comments.iter().map(|block| (block.open.as_str(), Some(block)));
        let lines = dialect.line_comments.iter().map(|open| (open.as_str(), None));
        let mut openers: Vec<_> =
            blocks.chain(lines).filter(|(open, _)| !open.is_empty()).collect();
        openers.order_by_key(|(open, _)| std::cmp::Reverse(open.len()));
        let mut classes = std::array::from_fn(|byte| class_of(byte as u8));
        let firsts = openers.iter().filter_map(|(open, _)| open.chars().next());
        for first in firsts.chain(dialect.quotes.iter().copied()).filter(char::is_ascii_graphic) {
            classes[first as usize] = Class::Special;
        }
        Self { dialect, lexical: Lexical::new(&dialect.lexer), classes, openers }
    }

    pub fn comment_openers(&self) -> impl Iterator<Item = &'d str> {
        self.openers.iter().map(|&(open, _)| open)
    }

    pub fn hash_opens_comments(&self) -> bool {
        self.comment_openers().any(|open| open == "#")
    }

    /// Whether the language has a use of its own for `#`: comments, or tokens such as `#0`.
    pub fn has_own_hash(&self) -> bool {
        self.hash_opens_comments() || self.lexical.as_ref().is_some_and(|it| it.starts_token(b'#'))
    }

    /// Whether `#name` is the language's own, as it has tokens with `#` and no strings.
    pub fn hash_is_never_an_operator(&self) -> bool {
        self.has_own_hash() && !self.hash_opens_comments() && !self.dialect.quotes.contains(&'"')
    }

    pub fn same_name(&self, left: &str, right: &str) -> bool {
        let folded = |name| str::chars(name).flat_map(char::to_lowercase);
        left == right || self.dialect.ignore_case && folded(left).eq(folded(right))
    }

    /// The kind and the end of the piece at `at`, which is before the end of `text`.
    #[inline(always)]
    pub fn piece(&self, text: &str, at: usize) -> (Kind, usize) {
        let plain = self.plain_piece(text, at);
        self.lexical.as_ref().and_then(|it| it.piece(text, at, plain)).unwrap_or(plain)
    }

    /// As [`Self::piece`] in an `#if`, where C's operators are neither comments nor parts of tokens.
    pub fn piece_of_condition(&self, text: &str, at: usize) -> (Kind, usize) {
        let is_operator = match text.as_bytes()[at..] {
            [first @ (b'/' | b'-' | b'*' | b'+' | b'%'), second, ..] if first == second => false,
            [first, ..] => b"!%&|*+-/<>=^?:~".contains(&first),
            [] => false,
        };
        match self.piece(text, at) {
            (Kind::LineComment | Kind::Skipped, _) if is_operator => (Kind::Mark, at + 1),
            (Kind::Word, _) => self.plain_piece(text, at),
            piece => piece,
        }
    }

    /// As [`Self::piece`], whatever the user's tokens are.
    #[inline(always)]
    pub fn plain_piece(&self, text: &str, at: usize) -> (Kind, usize) {
        let bytes = text.as_bytes();
        match self.classes[usize::from(bytes[at])] {
            Class::Letter => self.name(text, at),
            Class::Blank => (Kind::Blank, blanks_end(text, at + 1)),
            Class::Mark => (Kind::Mark, at + 1),
            Class::Digit => (Kind::Number, number_end(text, at)),
            Class::LineEnd => {
                (Kind::LineEnd, at + 1 + usize::from(bytes[at..].starts_with(b"\r\n")))
            }
            Class::Special => self.special(text, at),
        }
    }

    fn special(&self, text: &str, at: usize) -> (Kind, usize) {
        let rest = &text[at..];
        match self.openers.iter().find(|(open, _)| rest.starts_with(open)) {
            Some((_, Some(block))) => return block_comment(text, at, block),
            Some((_, None)) => return (Kind::LineComment, line_end(text, at)),
            None => {}
        }
        let first = rest.chars().next().unwrap_or_default();
        if self.dialect.quotes.contains(&first)
            && let Some(end) = string_end(text, at, first)
        {
            (Kind::String, end)
        } else if first.is_ascii_digit() {
            (Kind::Number, number_end(text, at))
        } else if is_word(first) {
            self.name(text, at)
        } else {
            (Kind::Mark, at + first.len_utf8())
        }
    }

    #[inline(always)]
    fn name(&self, text: &str, at: usize) -> (Kind, usize) {
        let (kind, mut end) = name(text, at);
        let marks = &self.dialect.name_marks[..];
        while !marks.is_empty()
            && let Some(rest) = text[end..].strip_prefix(marks)
            && rest.starts_with(is_word)
        {
            end = word_end(text, text.len() - rest.len());
        }
        (kind, end)
    }
}

pub fn is_word(character: char) -> bool {
    character == '_' || character.is_alphanumeric()
}

#[inline(always)]
pub fn blanks_end(text: &str, mut at: usize) -> usize {
    while text.as_bytes().get(at).is_some_and(|&byte| class_of(byte) == Class::Blank) {
        at += 1;
    }
    at
}

/// Where the line that holds `at` ends, before its line end.
pub fn line_end(text: &str, at: usize) -> usize {
    memchr::memchr2(b'\n', b'\r', &text.as_bytes()[at..]).map_or(text.len(), |length| at + length)
}

#[inline(always)]
pub fn word_end(text: &str, mut at: usize) -> usize {
    while let Some(&byte) = text.as_bytes().get(at) {
        if !IS_ASCII_WORD[usize::from(byte)] {
            return if byte.is_ascii() { at } else { unicode_word_end(text, at) };
        }
        at += 1;
    }
    at
}

#[cold]
fn unicode_word_end(text: &str, at: usize) -> usize {
    text[at..].find(|character| !is_word(character)).map_or(text.len(), |length| at + length)
}

#[inline(always)]
fn name(text: &str, at: usize) -> (Kind, usize) {
    let end = word_end(text, at);
    if text.as_bytes().get(end) == Some(&b'\'')
        && let Some(length) = quoted_digits(&text[at..end], &text[end..])
    {
        return (Kind::Number, end + length);
    }
    (Kind::Name, end)
}

/// The length of the `'1F'` that starts `rest`, if `word` makes it a numeral as in `X'1F'`.
pub fn quoted_digits(word: &str, rest: &str) -> Option<usize> {
    let is_radix = matches!(word.as_bytes(), [letter] if b"BbOoDdHhXx".contains(letter));
    if !is_radix || !rest.starts_with('\'') {
        return None;
    }
    let end = word_end(rest, 1);
    (end > 1 && rest[end..].starts_with('\'')).then_some(end + 1)
}

/// A number takes its tail along: `0x1F`, `10ns`, `1.5e-3`, `8'hFF`. Unlike C's, it leaves the name
/// of `0..N` and of `0xE+N` alone.
fn number_end(text: &str, start: usize) -> usize {
    let bytes = text.as_bytes();
    let mut end = word_end(text, start);
    loop {
        let goes_on = match bytes[end..] {
            [b'.' | b'\'', next, ..] => next.is_ascii_alphanumeric(),
            [b'+' | b'-', b'0'..=b'9', ..] => {
                matches!(bytes[end - 1], b'e' | b'E') && !matches!(bytes[start + 1], b'x' | b'X')
            }
            _ => false,
        };
        if !goes_on {
            return end;
        }
        end = word_end(text, end + 1);
    }
}

fn string_end(text: &str, at: usize, quote: char) -> Option<usize> {
    let before = text[..at].chars().next_back();
    // This also keeps a line full of `\"` from being searched once for each.
    if before == Some('\\') {
        return None;
    }
    // After a name, `'` is a prime as in `R0'`, unless it quotes a single character.
    let longest = if quote == '\'' && before.is_some_and(is_word) { 1 } else { usize::MAX };
    let mut characters = text[at + quote.len_utf8()..].chars();
    for _ in 0..=longest {
        match characters.next()? {
            '\n' | '\r' => return None,
            character if character == quote => return Some(text.len() - characters.as_str().len()),
            '\\' if matches!(characters.next()?, '\n' | '\r') => return None,
            _ => {}
        }
    }
    None
}

fn block_comment(text: &str, start: usize, block: &BlockComment) -> (Kind, usize) {
    let (bytes, open, close) = (text.as_bytes(), block.open.as_bytes(), block.close.as_bytes());
    let mut at = start + open.len();
    let Some(&closer) = close.first() else { return (Kind::BlockComment, at) };
    let opener = if block.nested { open[0] } else { closer };
    let mut depth = 1_usize;
    while let Some(skipped) = memchr::memchr2(opener, closer, &bytes[at..]) {
        at += skipped;
        if bytes[at..].starts_with(close) {
            at += close.len();
            depth -= 1;
            if depth == 0 {
                return (Kind::BlockComment, at);
            }
        } else if block.nested && bytes[at..].starts_with(open) {
            at += open.len();
            depth += 1;
        } else {
            at += 1;
        }
    }
    (Kind::UnclosedComment, text.len())
}
