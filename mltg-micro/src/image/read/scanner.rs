//! Tokens and numerals of the text formats.

use mltg_runtime::characters::quotable;
use mltg_runtime::diagnostic::Diagnostic;
use mltg_runtime::span::Span;

use super::{Read, error};
use crate::image::bytes::fits;

/// The most bytes of a token that a message quotes.
const MAX_QUOTED: usize = 40;

/// The end-of-file mark of DOS, which old programmers still write.
pub(super) const CONTROL_Z: u8 = 0x1a;

/// How a comment opens and closes. An empty close is the end of the line.
pub(super) type Comment = (&'static str, &'static str);

/// A run of letters and digits, or one other character. It is empty at the end of the file.
#[derive(Clone, Copy)]
pub(super) struct Token<'a> {
    pub text: &'a [u8],
    pub span: Span,
}

#[derive(Clone)]
pub(super) struct Scanner<'a> {
    bytes: &'a [u8],
    offset: usize,
    comments: &'static [Comment],
}

/// The offset after any byte order mark.
pub(super) fn text_start(bytes: &[u8]) -> usize {
    if bytes.starts_with("\u{feff}".as_bytes()) { 3 } else { 0 }
}

/// The place after the last visible character.
pub(super) fn text_end(bytes: &[u8]) -> Span {
    Span::at(bytes.trim_ascii_end().len() as u32)
}

/// The length of the first character, so that no span ends inside one.
pub(super) fn character_length(bytes: &[u8]) -> usize {
    1 + bytes.iter().skip(1).take(3).take_while(|&&byte| byte & 0xc0 == 0x80).count()
}

impl<'a> Scanner<'a> {
    pub fn new(bytes: &'a [u8], comments: &'static [Comment]) -> Self {
        Self { bytes, offset: text_start(bytes), comments }
    }

    pub fn rest(&self) -> &'a [u8] {
        &self.bytes[self.offset..]
    }

    fn take(&mut self, length: usize) -> Token<'a> {
        let start = self.offset;
        self.offset += length;
        Token { text: &self.bytes[start..self.offset], span: Span::new(start, self.offset) }
    }

    pub fn rest_of_line(&mut self) -> Token<'a> {
        self.take(self.rest().iter().take_while(|byte| !matches!(byte, b'\n' | b'\r')).count())
    }

    pub fn next(&mut self) -> Read<Token<'a>> {
        let is_word = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
        loop {
            let rest = self.rest();
            match rest.first() {
                None => return Ok(Token { text: &[], span: text_end(self.bytes) }),
                Some(byte) if byte.is_ascii_whitespace() || *byte == CONTROL_Z => self.offset += 1,
                Some(byte) if is_word(byte) => {
                    return Ok(self.take(rest.iter().take_while(|byte| is_word(byte)).count()));
                }
                Some(_) => {
                    match self.comments.iter().find(|(open, _)| rest.starts_with(open.as_bytes())) {
                        Some(&comment) => self.skip(comment)?,
                        None => return Ok(self.take(character_length(rest))),
                    }
                }
            }
        }
    }

    fn skip(&mut self, (open, close): Comment) -> Read {
        let opening = self.take(open.len());
        if close.is_empty() {
            self.rest_of_line();
            return Ok(());
        }
        let length = self.rest().windows(close.len()).position(|text| text == close.as_bytes());
        let unclosed = || error(opening.span, format!("this comment has no closing `{close}`"));
        self.offset += length.ok_or_else(unclosed)? + close.len();
        Ok(())
    }

    /// Takes the next token if it is `text`.
    pub fn eat(&mut self, text: &str) -> Read<bool> {
        let mut ahead = self.clone();
        let found = ahead.next()?.is(text);
        if found {
            *self = ahead;
        }
        Ok(found)
    }

    pub fn expect(&mut self, text: &str) -> Read {
        let token = self.next()?;
        if token.is(text) { Ok(()) } else { Err(token.unexpected(&format!("`{text}`"))) }
    }

    /// Reads the word that starts with `token`. In decimal it may be negative, in two's complement.
    pub fn word(
        &mut self,
        token: Token<'a>,
        radix: u32,
        width: u32,
        word: &mut [u64],
    ) -> Read<Span> {
        let is_negative = radix == 10 && token.is("-");
        let digits = if is_negative { self.next()? } else { token };
        let span = token.span.to(digits.span);
        let mut is_in_range = digits.value(radix, word)? && fits(word, width);
        if is_negative && word.iter().any(|&limb| limb != 0) {
            let mut carry = true;
            for limb in word.iter_mut() {
                (*limb, carry) = (!*limb).overflowing_add(carry.into());
            }
            let (top, sign) = (&mut word[(width as usize - 1) / 64], (width - 1) % 64);
            *top &= u64::MAX >> (63 - sign);
            is_in_range &= *top >> sign == 1;
        }
        if is_in_range {
            Ok(span)
        } else {
            Err(error(span, format!("this word is too wide: it does not fit in {width} bits")))
        }
    }
}

impl Token<'_> {
    pub fn is(self, text: &str) -> bool {
        self.text.eq_ignore_ascii_case(text.as_bytes())
    }

    pub fn is_end(self) -> bool {
        self.text.is_empty()
    }

    pub fn unexpected(self, wanted: &str) -> Box<Diagnostic> {
        let found = match self.text.get(..MAX_QUOTED) {
            _ if self.is_end() => "the end of the file".to_owned(),
            Some(start) => format!("`{}…`", quotable(start)),
            None => format!("`{}`", quotable(self.text)),
        };
        error(self.span, format!("expected {wanted}, found {found}"))
    }

    /// An address or a count.
    pub fn number(self, radix: u32) -> Read<usize> {
        let mut value = [0];
        match (self.value(radix, &mut value)?, u32::try_from(value[0])) {
            (true, Ok(number)) => Ok(number as usize),
            _ => Err(error(self.span, "this number is too large for an address or a count")),
        }
    }

    /// Reads a numeral into `limbs`. It is false if they are too few.
    fn value(self, radix: u32, limbs: &mut [u64]) -> Read<bool> {
        let digits = match (radix, self.text) {
            (16, [b'0', b'x' | b'X', digits @ ..]) | (2, [b'0', b'b' | b'B', digits @ ..]) => {
                digits
            }
            (_, digits) => digits,
        };
        let not_a_number = || {
            self.unexpected(match radix {
                2 => "a binary number",
                8 => "an octal number",
                10 => "a decimal number",
                _ => "a hexadecimal number",
            })
        };
        if digits.first().is_none_or(|&first| first == b'_') {
            return Err(not_a_number());
        }
        limbs.fill(0);
        let mut is_whole = true;
        // Fifteen digits of any radix fit in a limb.
        for group in digits.chunks(15) {
            let (mut carry, mut scale) = (0u64, 1u64);
            for &digit in group.iter().filter(|&&digit| digit != b'_') {
                let digit = char::from(digit).to_digit(radix).ok_or_else(not_a_number)?;
                carry = carry * u64::from(radix) + u64::from(digit);
                scale *= u64::from(radix);
            }
            for limb in limbs.iter_mut() {
                let product = u128::from(*limb) * u128::from(scale) + u128::from(carry);
                (*limb, carry) = (product as u64, (product >> 64) as u64);
            }
            is_whole &= carry == 0;
        }
        Ok(is_whole)
    }
}
