//! Finds the end of a block comment, or of a token that runs until some text.

use std::borrow::Cow;

use super::runs;
use crate::tables::Bytes;

/// A longer closing text is worth setting up a search that stays linear whatever the text.
const MOST_COMPARED_BYTES: usize = 16;

/// The text that closes a block comment or a long token.
#[derive(Clone, Debug)]
pub struct Closer {
    /// The closing text is this, then the repeated part of the opening, then `after`.
    pub before: Bytes,
    /// How many bytes of the opening lie before and after its repeated part, if it has one.
    pub repeated: Option<(usize, usize)>,
    pub after: Bytes,
    /// Whether the opening text counts again inside.
    pub nested: bool,
    pub ignore_case: bool,
}

impl Closer {
    /// The text that closes what `opening` opened.
    pub fn closing<'a>(&'a self, opening: &[u8]) -> Cow<'a, [u8]> {
        match self.repeated {
            None => Cow::Borrowed(&self.before),
            Some(_) => self.parts(opening).concat().into(),
        }
    }

    #[inline(always)]
    fn parts<'a>(&'a self, opening: &'a [u8]) -> [&'a [u8]; 3] {
        let repeated = self.repeated.map(|(head, tail)| &opening[head..opening.len() - tail]);
        [&self.before, repeated.unwrap_or_default(), &self.after]
    }

    /// Where the token that opens with `input[start..opened]` ends, if it does.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn end(&self, input: &[u8], start: usize, opened: usize) -> Option<usize> {
        if self.nested || self.ignore_case {
            return self.end_by_counting(input, start, opened);
        }
        let parts @ [before, repeated, after] = self.parts(&input[start..opened]);
        let length = before.len() + repeated.len() + after.len();
        if length > MOST_COMPARED_BYTES {
            return Some(opened + search(&input[opened..], parts)? + length);
        }
        let first = *before.first().or(repeated.first()).or(after.first())?;
        let mut at = opened;
        loop {
            at = runs::find(input, at, [first]);
            let found = input.get(at..at + length)?;
            let (head, rest) = found.split_at(before.len());
            let is_equal = |left: &[u8], right: &[u8]| left.iter().eq(right);
            if is_equal(head, before)
                && is_equal(&rest[..repeated.len()], repeated)
                && is_equal(&rest[repeated.len()..], after)
            {
                return Some(at + length);
            }
            at += 1;
        }
    }

    #[inline(never)]
    fn end_by_counting(&self, input: &[u8], start: usize, opened: usize) -> Option<usize> {
        let opening = &input[start..opened];
        let closing = self.closing(opening);
        let stands_at = |at: usize, text: &[u8]| {
            let found = input.get(at..at + text.len());
            found.is_some_and(|found| {
                found == text || self.ignore_case && found.eq_ignore_ascii_case(text)
            })
        };
        let cases = |byte: &u8| [byte.to_ascii_lowercase(), byte.to_ascii_uppercase()];
        let ([a, b], [c, d]) = (cases(opening.first()?), cases(closing.first()?));
        let (mut at, mut depth) = (opened, 1usize);
        while depth > 0 && at < input.len() {
            at = runs::find(input, at, [a, b, c, d]);
            if stands_at(at, &closing) {
                (at, depth) = (at + closing.len(), depth - 1);
            } else if self.nested && stands_at(at, opening) {
                (at, depth) = (at + opening.len(), depth + 1);
            } else {
                at += 1;
            }
        }
        (depth == 0).then_some(at)
    }
}

#[cold]
fn search(text: &[u8], parts: [&[u8]; 3]) -> Option<usize> {
    memchr::memmem::find(text, &parts.concat())
}
