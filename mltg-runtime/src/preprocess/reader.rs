//! Reads tokens from a place in a file.

use super::directive::Directive;
use super::input::Input;
use super::limits::MAX_DEFINITION_TOKENS;
use super::problem::{Outcome, Problem};
use super::scan::{Kind, Scanner, blanks_end, word_end};
use super::token::{Gap, Site, Token};

/// A copy of a reader is a way to look ahead.
#[derive(Clone, Copy)]
pub struct Reader<'r> {
    pub scanner: &'r Scanner<'r>,
    pub input: &'r Input<'r>,
    pub text: &'r str,
    pub at: usize,
    pub is_in_condition: bool,
}

impl<'r> Reader<'r> {
    pub fn new(scanner: &'r Scanner<'r>, input: &'r Input<'r>, at: usize) -> Self {
        Self { scanner, input, text: input.text(), at, is_in_condition: false }
    }

    #[inline]
    pub fn rest(&self) -> &'r str {
        &self.text[self.at..]
    }

    pub fn site_from(&self, start: usize) -> Site {
        self.input.site(start, self.at)
    }

    pub fn at_line_end(&self) -> bool {
        self.text.as_bytes().get(self.at).is_none_or(|byte| {
            matches!(byte, b'\n' | b'\r')
                && self.scanner.piece(self.text, self.at).0 == Kind::LineEnd
        })
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.rest().starts_with(text);
        self.at += if found { text.len() } else { 0 };
        found
    }

    /// Passes one piece of any kind.
    #[inline(always)]
    pub fn advance(&mut self) -> Option<Kind> {
        if self.at >= self.text.len() {
            return None;
        }
        let (kind, end) = match self.is_in_condition {
            true => self.scanner.piece_of_condition(self.text, self.at),
            false => self.scanner.piece(self.text, self.at),
        };
        if matches!(kind, Kind::LineComment | Kind::UnclosedComment) {
            self.input.check_comment(self.scanner, kind, self.at, end);
        }
        self.at = end;
        Some(kind)
    }

    #[inline]
    fn skip(&mut self, skips: impl Fn(Kind) -> bool) {
        let mut ahead = *self;
        while ahead.advance().is_some_and(&skips) {
            self.at = ahead.at;
        }
    }

    /// Passes what may stand before a directive or a definition.
    #[inline]
    pub fn skip_indent(&mut self) {
        self.at = blanks_end(self.text, self.at);
        if !self.scanner.dialect.block_comments.is_empty() {
            self.skip(|kind| matches!(kind, Kind::Blank | Kind::BlockComment));
        }
    }

    /// Passes blanks and comments, but no line end.
    pub fn skip_space(&mut self) {
        self.skip(is_space);
    }

    pub fn skip_space_and_lines(&mut self) {
        self.skip(|kind| is_space(kind) || kind == Kind::LineEnd);
    }

    pub fn skip_to_line_end(&mut self) {
        self.skip(|kind| kind != Kind::LineEnd);
    }

    /// The name that stands right here.
    #[inline]
    pub fn name(&mut self) -> Option<&'r str> {
        let (kind, end) =
            (self.at < self.text.len()).then(|| self.scanner.plain_piece(self.text, self.at))?;
        (kind == Kind::Name).then(|| &self.text[std::mem::replace(&mut self.at, end)..end])
    }

    /// The next token of this line.
    pub fn token(&mut self) -> Option<Token> {
        let before = self.at;
        self.skip_space();
        if self.at_line_end() {
            return None;
        }
        let start = self.at;
        let kind = self.advance()?;
        Some(self.token_from(start, kind, if start > before { Gap::Blank } else { Gap::None }))
    }

    pub fn token_from(&self, start: usize, kind: Kind, gap: Gap) -> Token {
        Token::new(kind, &self.text[start..self.at], self.site_from(start), gap)
    }

    pub fn rest_of_line(&mut self) -> Outcome<Vec<Token>> {
        let tokens: Vec<_> =
            std::iter::from_fn(|| self.token()).take(MAX_DEFINITION_TOKENS + 1).collect();
        if tokens.len() > MAX_DEFINITION_TOKENS {
            let site = tokens[0].site;
            return Err(Problem::limit(site, "tokens in a directive", MAX_DEFINITION_TOKENS));
        }
        Ok(tokens)
    }

    /// The next token on any line, short of the next directive.
    pub fn token_on_any_line(&mut self) -> Option<Token> {
        let mut gap = Gap::None;
        loop {
            if let Some(token) = self.token() {
                return Some(Token { gap: gap.max(token.gap), ..token });
            }
            if self.next_line_directive().is_some() {
                return None;
            }
            self.advance()?;
            gap = Gap::Blank;
        }
    }

    /// At a line end, the directive that starts the next line.
    pub fn next_line_directive(mut self) -> Option<Site> {
        self.advance()?;
        self.skip_indent();
        let start = self.at;
        self.directive().map(|_| self.site_from(start))
    }

    /// Passes a `#` and the word after it, which may be empty.
    #[inline]
    pub fn hash_and_word(&mut self) -> Option<&'r str> {
        if !self.scanner.dialect.directives || !self.eat("#") {
            return None;
        }
        self.skip_indent();
        let start = self.at;
        self.at = word_end(self.text, start);
        Some(&self.text[start..self.at])
    }

    /// Passes a `#` and a known directive's name, or nothing.
    #[inline]
    pub fn directive(&mut self) -> Option<Directive> {
        let mut ahead = *self;
        let directive = Directive::named(ahead.hash_and_word()?, self.scanner)?;
        self.at = ahead.at;
        Some(directive)
    }

    /// The error for whatever comes next, in place of `wanted`.
    pub fn expected(mut self, wanted: &str) -> Problem {
        let here = self.site_from(self.at);
        Problem::expected(wanted, self.token().as_ref(), here)
    }
}

pub fn is_space(kind: Kind) -> bool {
    use Kind::*;
    matches!(kind, Blank | LineComment | BlockComment | UnclosedComment | Skipped)
}
