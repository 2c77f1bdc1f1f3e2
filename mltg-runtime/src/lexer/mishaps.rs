//! Finds how far a bad piece of text reaches, so that it is one fault and not several.

use super::{Careful, LexState, Lexed, Pattern};
use crate::characters;
use crate::span::Span;

/// How far to look for the body of a damaged string. With no limit, each of many bad characters in a
/// row could look to the end of the row.
const MOST_BYTES_BEFORE_BODY: usize = 32;

/// How far to look for the end of a token in typographic quotes, for the same reason.
const MOST_BYTES_IN_QUOTES: usize = 256;

pub(super) fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

impl Careful<'_> {
    /// The end of a word that starts as a literal such as `.label` does.
    pub(super) fn marked_word(&self, start: usize) -> Option<usize> {
        let lexer = &self.tables.lexer;
        let &[mark, letter] = self.input.get(start..)?.first_chunk()?;
        let state = lexer.step(lexer.step(lexer.start(self.mode()), mark), letter);
        let letters = self.input[start + 1..].iter().take_while(|&&byte| is_word_byte(byte));
        (mark.is_ascii() && letter.is_ascii_alphabetic() && state != LexState::DEAD)
            .then(|| start + 1 + letters.count())
    }

    /// The end of a string on one line between quotes that the language does not have.
    pub(super) fn wrongly_quoted(&self, start: usize) -> Option<usize> {
        const LONGEST: usize = 200;
        let pairs = [
            ("'", "'"),
            ("\"", "\""),
            ("`", "`"),
            ("\u{201c}", "\u{201d}"),
            ("\u{2018}", "\u{2019}"),
        ];
        let rest = &self.input[start..];
        let (opening, closing) = pairs.iter().find(|pair| rest.starts_with(pair.0.as_bytes()))?;
        let mut line = (opening.len()..rest.len().min(LONGEST))
            .take_while(|&at| !matches!(rest[at], b'\n' | b'\r'));
        let at = line.find(|&at| rest[at..].starts_with(closing.as_bytes()))?;
        Some(start + at + closing.len())
    }

    /// The word around `start`. Keywords that were read as its first letters are taken back.
    pub(super) fn whole_word(&self, mut start: usize, lexed: &mut Lexed) -> Span {
        let end =
            start + self.input[start..].iter().take_while(|&&byte| is_word_byte(byte)).count();
        while let Some(last) = lexed.tokens.last()
            && last.span.end as usize == start
            && lexed.faults.last().is_none_or(|fault| fault.token + 1 < lexed.tokens.len())
            && self.input[last.span.upright().range()].iter().all(|&byte| is_word_byte(byte))
            && !last.span.is_empty()
            && !last.made_up
        {
            start = last.span.start as usize;
            lexed.tokens.pop();
        }
        Span::new(start, end)
    }

    /// The token that a typographic quote at `start` spoils. If it began with the last one in
    /// `lexed`, as `X’1F’` does, that one is taken back.
    pub(super) fn requoted(&self, start: usize, lexed: &mut Lexed) -> Option<(Pattern, Span)> {
        let text = |from: usize, most: usize| {
            let chunk = self.input[from..self.input.len().min(from + most)].utf8_chunks().next();
            chunk.map_or("", |chunk| chunk.valid())
        };
        let quote =
            text(start, 4).chars().next().filter(|&c| characters::plain_quote(c).is_some())?;
        let lexer = &self.tables.lexer;
        let with_plain_quotes = |from: usize| {
            let (mut state, mut longest) = (lexer.start(self.mode()), None);
            let line = text(from, MOST_BYTES_IN_QUOTES).char_indices();
            for (offset, character) in line.take_while(|it| !matches!(it.1, '\n' | '\r')) {
                let plain = characters::plain_quote(character).map_or(character, char::from);
                let step = |state, byte| lexer.step(state, byte);
                state = plain.encode_utf8(&mut [0; 4]).bytes().fold(state, step);
                let span = Span::new(from, from + offset + character.len_utf8());
                longest = lexer.accepted(state).map(|&pattern| (pattern, span)).or(longest);
            }
            longest.filter(|(pattern, span)| {
                let is_whole = pattern.closer.is_none() && !pattern.glued;
                is_whole && span.end as usize > start + quote.len_utf8()
            })
        };
        let is_sound = lexed.faults.last().is_none_or(|it| it.token + 1 < lexed.tokens.len());
        let last = lexed.tokens.last().filter(|it| is_sound && it.span.end as usize == start);
        match last.and_then(|last| with_plain_quotes(last.span.upright().start as usize)) {
            Some(found) => lexed.tokens.pop().map(|_| found),
            None => with_plain_quotes(start),
        }
    }

    /// If what starts at `start` can only be a string or the like: its pattern, where it ends on this
    /// line, and the character that spoils it, or none if it is never closed.
    pub(super) fn damaged(&self, start: usize) -> Option<(Pattern, usize, Option<usize>)> {
        let lexer = &self.tables.lexer;
        let (mut state, mut at) = (lexer.start(self.mode()), start);
        let (mut body, mut flaw) = (None, None);
        loop {
            // A body takes blanks, which tells a string from a number or a name that lacks its end.
            if lexer.accepted(state).is_none()
                && at > start
                && lexer.step(lexer.step(state, b' '), b' ') != LexState::DEAD
            {
                body = lexer.destined(state).map(|pattern| (*pattern, state)).or(body);
            }
            if body.is_none() && at - start > MOST_BYTES_BEFORE_BODY {
                return None;
            }
            let byte = self.input.get(at).copied().filter(|byte| !matches!(byte, b'\n' | b'\r'));
            let Some(byte) = byte else { return Some((body?.0, at, None)) };
            state = lexer.step(state, byte);
            if state == LexState::DEAD {
                flaw = flaw.or(Some(at));
                (state, at) = (body?.1, self.after_character(at));
            } else if lexer.accepted(state).is_some() {
                return Some((body?.0, self.after_character(at), Some(flaw?)));
            } else {
                at += 1;
            }
        }
    }
}
