//! Reads all the tokens of a text that has errors, and says what is wrong with each bad piece.

use super::{Careful, Language, LexState, Lexeme, Lexer, Pattern, Yield};
use crate::characters::{self, quotable};
use crate::diagnostic::{Diagnostic, ErrorKind};
use crate::order::Order;
use crate::source::decode::Foreign;
use crate::span::Span;
use crate::tables::Terminal;
use crate::token::{Token, TokenSource};

/// How far to look for the body of a damaged string. With no limit, each of many bad characters in a
/// row could look to the end of the row.
const MOST_BYTES_BEFORE_BODY: usize = 32;

/// How far to look for the end of a token in typographic quotes, for the same reason.
const MOST_BYTES_IN_QUOTES: usize = 256;

/// A lexical error.
#[derive(Clone, Debug)]
pub struct Fault {
    /// The index of the token that it concerns.
    pub token: usize,
    pub diagnostic: Diagnostic,
    /// Whether the token is a word that is no keyword, for which a syntax message says more.
    pub is_word: bool,
    /// Whether it may have swallowed tokens, so that an error right after it is no news.
    pub swallows: bool,
}

/// Tokens up to and with the end of input. A damaged token has the kind that was meant, and counts
/// as made up; text that is no token at all has the invalid kind.
#[derive(Clone, Debug, Default)]
pub struct Lexed {
    pub tokens: Vec<Token>,
    pub faults: Vec<Fault>,
}

impl<'a, L: Language + ?Sized> Lexer<'a, L> {
    /// A lexer that is in the modes of `careful`.
    #[inline]
    pub fn resume(language: &'a L, careful: Careful<'a>) -> Self {
        Self { language, input: careful.input, careful: Box::new(careful) }
    }

    /// Adds tokens to `lexed` until it ends with the end of input, or has `limit` of them.
    pub fn read_into(&mut self, lexed: &mut Lexed, limit: usize) {
        while lexed.tokens.len() < limit {
            let mut token = self.next(lexed.tokens.last().copied().unwrap_or(Token::START));
            if token.kind == self.careful.tables.invalid() {
                let Some(explained) = self.careful.explain(token, lexed) else { continue };
                token = explained;
            }
            lexed.tokens.push(token);
            if token.kind == Terminal::END {
                break;
            }
        }
    }
}

impl Lexed {
    /// Puts `rest` in the place of the tokens from `index` on.
    pub fn replace_from(&mut self, index: usize, rest: Lexed) {
        self.tokens.truncate(index);
        self.tokens.extend(rest.tokens);
        self.faults.retain(|fault| fault.token <= index);
        self.faults.extend(
            rest.faults.into_iter().map(|fault| Fault { token: fault.token + index, ..fault }),
        );
    }
    /// Adds a fault for each token of `input` that holds the stand-in of a byte that is not UTF-8.
    pub fn refuse_foreign(&mut self, input: &[u8]) {
        let known = self.faults.len();
        for (index, token) in self.tokens.iter().enumerate() {
            let text = str::from_utf8(input.get(token.span.range()).unwrap_or_default());
            let mut characters = text.unwrap_or_default().char_indices();
            let foreign = characters.find(|&(_, c)| Foreign::from_stand_in(c).is_some());
            let is_new =
                self.faults[..known].binary_search_by_key(&index, |fault| fault.token).is_err();
            if let Some((offset, character)) = foreign.filter(|_| is_new) {
                let start = token.span.start as usize + offset;
                let span = Span::new(start, start + character.len_utf8());
                let diagnostic = characters::unexpected(character, span);
                self.faults.push(Fault {
                    token: index,
                    diagnostic,
                    is_word: false,
                    swallows: false,
                });
            }
        }
        self.faults.order_by_key(|fault| fault.token);
    }
}

fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

impl Careful<'_> {
    /// Records the fault of the invalid `token`. Gives the token that stands for the whole of the bad
    /// text, unless the last one in `lexed` has grown to cover it.
    fn explain(&mut self, mut token: Token, lexed: &mut Lexed) -> Option<Token> {
        let start = token.span.start as usize;
        let (mut is_word, mut swallows) = (false, false);
        let lexeme = self.lexeme(start);
        let diagnostic = if let Lexeme::Unclosed { pattern, opened } = lexeme {
            swallows = true;
            self.stand_in_for(&pattern, &mut token);
            self.unclosed(&pattern, Span::new(start, opened))
        } else if lexeme != Lexeme::NoMatch {
            self.bad_number(&mut token)
        } else if is_word_byte(self.input[start]) {
            is_word = true;
            token.span = self.whole_word(start, lexed);
            let word = quotable(&self.input[token.span.range()]);
            Diagnostic::error(ErrorKind::Lexical, token.span, format!("unknown word `{word}`"))
        } else if let Some((pattern, span)) = self.requoted(start, lexed) {
            token.span = span;
            self.stand_in_for(&pattern, &mut token);
            self.stray(start)
        } else if let Some((pattern, end, flaw)) = self.damaged(start) {
            token.span = Span::new(start, end);
            self.stand_in_for(&pattern, &mut token);
            swallows = flaw.is_none();
            match flaw {
                Some(at) => self
                    .stray(at)
                    .with_related(self.character(start), format!("in {}", self.name(&pattern))),
                None => self.unclosed(&pattern, token.span),
            }
        } else if let Some(last) = lexed.tokens.last_mut()
            && (last.kind, last.span.end) == (token.kind, token.span.start)
            && lexed.faults.last().is_some_and(|fault| !fault.is_word)
        {
            last.span.end = token.span.end;
            return None;
        } else {
            self.stray(start)
        };
        lexed.faults.push(Fault { token: lexed.tokens.len(), diagnostic, is_word, swallows });
        Some(token)
    }

    /// The only text that matches and is no token: a built-in `$NUM` with more stuck to it.
    fn bad_number(&self, token: &mut Token) -> Diagnostic {
        let is_number = |&kind: &Terminal| self.tables.outline.spelling(kind) == "$NUM";
        if let Some(kind) = self.tables.all_terminals().find(is_number) {
            (token.kind, token.made_up) = (kind, true);
        }
        let message = format!("`{}` is not a number", quotable(&self.input[token.span.range()]));
        let help = "numbers look like `42`, `0x2A`, `0o52` or `0b101010`";
        Diagnostic::error(ErrorKind::Lexical, token.span, message).with_hint(help)
    }

    fn stand_in_for(&self, pattern: &Pattern, token: &mut Token) {
        if let Yield::Token(kind) = pattern.yields {
            (token.kind, token.made_up) = (kind, true);
        }
    }

    /// The word around `start`. Keywords that were read as its first letters are taken back.
    fn whole_word(&self, mut start: usize, lexed: &mut Lexed) -> Span {
        let end =
            start + self.input[start..].iter().take_while(|&&byte| is_word_byte(byte)).count();
        while let Some(last) = lexed.tokens.last()
            && last.span.end as usize == start
            && lexed.faults.last().is_none_or(|fault| fault.token + 1 < lexed.tokens.len())
            && self.input[last.span.upright().range()].iter().all(|&byte| is_word_byte(byte))
            && !last.span.is_empty()
        {
            start = last.span.start as usize;
            lexed.tokens.pop();
        }
        Span::new(start, end)
    }

    /// The token that a typographic quote at `start` spoils. If it began with the last one in
    /// `lexed`, as `X’1F’` does, that one is taken back.
    fn requoted(&self, start: usize, lexed: &mut Lexed) -> Option<(Pattern, Span)> {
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

    fn stray(&self, at: usize) -> Diagnostic {
        let span = self.character(at);
        let chunk = self.input[span.range()].utf8_chunks().next();
        match chunk.and_then(|chunk| chunk.valid().chars().next()) {
            Some(character) => characters::unexpected(character, span),
            None => Diagnostic::error(
                ErrorKind::Lexical,
                span,
                format!("unexpected byte 0x{:02X}", self.input[at]),
            ),
        }
    }

    fn name(&self, pattern: &Pattern) -> String {
        match pattern.yields {
            Yield::Token(kind) => match self.tables.outline.spelling(kind) {
                "$STR" | "$STRING" => "this string".to_owned(),
                spelling => format!("this {spelling}"),
            },
            Yield::Blank | Yield::Comment => "this comment".to_owned(),
        }
    }

    fn unclosed(&self, pattern: &Pattern, span: Span) -> Diagnostic {
        let (start, opening) = (span.start as usize, &self.input[span.range()]);
        if let Some((offset, _)) = characters::false_quote(&self.input[start..], opening[0]) {
            let label = format!("{} is not closed", self.name(pattern));
            return self.stray(start + offset).with_related(self.character(start), label);
        }
        let closing = match pattern.closer {
            Some(closer) => {
                Some(quotable(&self.tables.lexer.closers[usize::from(closer)].closing(opening)))
            }
            None => matches!(opening[0], b'"' | b'\'' | b'`').then(|| quotable(&opening[..1])),
        };
        let message = format!("unclosed {}", self.name(pattern).trim_start_matches("this "));
        Diagnostic::error(ErrorKind::Lexical, span, message)
            .with_label("it opens here")
            .with_help(closing.map(|closing| format!("close it with `{closing}`")))
    }

    /// If what starts at `start` can only be a string or the like: its pattern, where it ends on this
    /// line, and the character that spoils it, or none if it is never closed.
    fn damaged(&self, start: usize) -> Option<(Pattern, usize, Option<usize>)> {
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
