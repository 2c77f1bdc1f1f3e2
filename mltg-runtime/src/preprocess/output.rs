//! The text for the lexer, and the segments that lead back from it.

use super::input::Input;
use super::limits::MAX_OUTPUT_BYTES;
use super::scan::{Scanner, is_word, quoted_digits};
use super::token::{Gap, Site, Token};
use crate::source::Segment;

pub struct Output<'s> {
    scanner: &'s Scanner<'s>,
    pub text: String,
    pub segments: Vec<Segment>,
    /// Whether the next text meets the edge of an expansion.
    at_seam: bool,
    /// The first text for which there was no room.
    pub overflow: Option<Site>,
}

impl<'s> Output<'s> {
    pub fn new(scanner: &'s Scanner<'s>) -> Self {
        Self { scanner, text: String::new(), segments: Vec::new(), at_seam: false, overflow: None }
    }

    pub fn start_line(&mut self) {
        if !self.text.is_empty() && !self.text.ends_with('\n') {
            self.text.push('\n');
        }
    }

    pub fn copy(&mut self, input: &Input<'_>, mut start: usize, end: usize) {
        for stop in input.joins_in(start, end).chain([end]) {
            if stop > start {
                self.push(&input.text()[start..stop], input.site(start, stop));
            }
            start = stop;
        }
    }

    pub fn push_expansion(&mut self, tokens: &[Token]) {
        self.at_seam = true;
        for token in tokens {
            self.at_seam |= token.gap == Gap::Seam;
            if token.gap == Gap::Blank {
                self.text.push(' ');
            }
            self.push(&token.text, token.site);
        }
        self.at_seam = true;
    }

    fn push(&mut self, text: &str, Site { place, expansion }: Site) {
        if self.text.len() + text.len() > MAX_OUTPUT_BYTES {
            self.overflow.get_or_insert(Site { place, expansion });
            return;
        }
        if std::mem::take(&mut self.at_seam) && self.would_fuse(text) {
            self.text.push(' ');
        }
        let start = self.text.len() as u32;
        self.text.push_str(text);
        match self.segments.last_mut() {
            // The last segment can go on, over one blank at most.
            Some(last)
                if (last.origin.file, last.expansion) == (place.file, expansion)
                    && place.span.start.wrapping_sub(last.origin.span.end) <= 1
                    && place.span.start - last.origin.span.start == start - last.start =>
            {
                last.origin.span.end = place.span.end;
            }
            _ => self.segments.push(Segment { start, origin: place, expansion }),
        }
    }

    /// Whether the end of the text and the start of `next` could be read as one token.
    fn would_fuse(&self, next: &str) -> bool {
        let (Some(left), Some(right)) = (self.text.chars().next_back(), next.chars().next()) else {
            return false;
        };
        if left.is_whitespace() || right.is_whitespace() {
            return false;
        }
        let is_quote = |mark| mark == '\'' || self.scanner.dialect.quotes.contains(&mark);
        let is_operator = |mark| !is_word(mark) && !is_quote(mark) && !"()[]{},;".contains(mark);
        let opens_comment = |open: &str| {
            open.char_indices().skip(1).any(|(at, _)| {
                let (head, tail) = open.split_at(at);
                self.text.ends_with(head) && (next.starts_with(tail) || tail.starts_with(next))
            })
        };
        let word = &self.text[self.text.trim_end_matches(is_word).len()..];
        let is_number = word.starts_with(|first: char| first.is_ascii_digit());
        is_word(left) && is_word(right)
            || is_operator(left) && is_operator(right)
            || is_quote(left) && left == right
            || is_number && right == '.' && !next.starts_with("..")
            || is_number && matches!((left, right), ('e' | 'E', '+' | '-'))
            || left == '.' && right.is_ascii_digit()
            || quoted_digits(word, next).is_some()
            || self.scanner.comment_openers().any(opens_comment)
    }
}
