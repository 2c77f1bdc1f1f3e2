//! Reads all the tokens of a text that has errors, and says what is wrong with each bad piece.

use super::mishaps::is_word_byte;
use super::{Careful, Language, Lexeme, Lexer, Pattern, Yield};
use crate::characters::{self, quotable};
use crate::diagnostic::{Diagnostic, ErrorKind};
use crate::order::Order;
use crate::source::decode::Foreign;
use crate::span::Span;
use crate::tables::Terminal;
use crate::token::{Token, TokenSource};

/// A lexical error.
#[derive(Clone, Debug)]
pub struct Fault {
    /// The index of the token that it concerns.
    pub token: usize,
    pub span: Span,
    pub cause: Cause,
    /// Whether it may have swallowed tokens, so that an error right after it is no news.
    pub swallows: bool,
}

/// A binary file has a fault at every other byte, so the usual ones are put in words only on demand.
#[derive(Clone, Debug)]
pub enum Cause {
    Character,
    /// A word that is no keyword, for which a syntax message says more.
    Word,
    Other(Box<Diagnostic>),
}

impl Fault {
    pub fn new(token: usize, diagnostic: Diagnostic) -> Self {
        Self {
            token,
            span: diagnostic.span,
            cause: Cause::Other(diagnostic.into()),
            swallows: false,
        }
    }

    pub fn diagnostic(&self, input: &[u8]) -> Diagnostic {
        match &self.cause {
            Cause::Character => stray(input, self.span),
            Cause::Word => {
                let message = format!("unknown word `{}`", quotable(&input[self.span.range()]));
                Diagnostic::error(ErrorKind::Lexical, self.span, message)
            }
            Cause::Other(diagnostic) => Diagnostic::clone(diagnostic),
        }
    }
}

fn stray(input: &[u8], span: Span) -> Diagnostic {
    let text = &input[span.range()];
    match text.utf8_chunks().next().and_then(|chunk| chunk.valid().chars().next()) {
        Some(character) => characters::unexpected(character, span),
        None => Diagnostic::error(
            ErrorKind::Lexical,
            span,
            format!("unexpected byte 0x{:02X}", text[0]),
        ),
    }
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
    /// Lets stray characters that touch the invalid `token` grow over it, if there are any.
    fn join_to_stray(&mut self, token: Token) -> bool {
        let is_stray = self.faults.last().is_some_and(|fault| !matches!(fault.cause, Cause::Word));
        let touches =
            |last: &&mut Token| (last.kind, last.span.end) == (token.kind, token.span.start);
        let last = self.tokens.last_mut().filter(touches).filter(|_| is_stray);
        last.map(|last| last.span.end = token.span.end).is_some()
    }
    /// Puts `rest`, but for its first token, in the place of the tokens from `index` on.
    pub fn replace_from(&mut self, index: usize, rest: Lexed) {
        self.tokens.truncate(index);
        self.tokens.extend(&rest.tokens[1..]);
        self.faults.truncate(self.faults.partition_point(|fault| fault.token < index));
        self.faults.extend(
            rest.faults.into_iter().map(|fault| Fault { token: fault.token + index - 1, ..fault }),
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
                let cause = Cause::Character;
                self.faults.push(Fault { token: index, span, cause, swallows: false });
            }
        }
        self.faults.order_by_key(|fault| fault.token);
    }
}

impl Careful<'_> {
    /// Records the fault of the invalid `token`. Gives the token that stands for the whole of the bad
    /// text, unless the last one in `lexed` has grown to cover it.
    fn explain(&mut self, mut token: Token, lexed: &mut Lexed) -> Option<Token> {
        let start = token.span.start as usize;
        let mut swallows = false;
        let plain = |lexed: &mut Lexed, span, cause| {
            lexed.faults.push(Fault { token: lexed.tokens.len(), span, cause, swallows: false });
        };
        let lexeme = self.lexeme(start);
        let diagnostic = if let Lexeme::Unclosed { pattern, opened } = lexeme {
            swallows = true;
            self.stand_in_for(&pattern, &mut token);
            self.unclosed(&pattern, Span::new(start, opened))
        } else if lexeme != Lexeme::NoMatch {
            self.bad_number(&mut token)
        } else if is_word_byte(self.input[start]) {
            token.span = self.whole_word(start, lexed);
            // As in `$FF`, a word belongs to the stray character before it.
            if lexed.join_to_stray(token) {
                return None;
            }
            plain(lexed, token.span, Cause::Word);
            return Some(token);
        } else if let Some((pattern, span)) = self.requoted(start, lexed) {
            token.span = span;
            self.stand_in_for(&pattern, &mut token);
            stray(self.input, self.character(start))
        } else if let Some((pattern, end, flaw)) = self.damaged(start) {
            token.span = Span::new(start, end);
            self.stand_in_for(&pattern, &mut token);
            swallows = flaw.is_none();
            match flaw {
                Some(at) => stray(self.input, self.character(at))
                    .with_related(self.character(start), format!("in {}", self.name(&pattern))),
                None => self.unclosed(&pattern, token.span),
            }
        } else if let Some(end) = self.marked_word(start) {
            token.span = Span::new(start, end);
            plain(lexed, token.span, Cause::Word);
            return Some(token);
        } else if let Some(end) = self.wrongly_quoted(start) {
            token.span = Span::new(start, end);
            plain(lexed, self.character(start), Cause::Character);
            return Some(token);
        } else if lexed.join_to_stray(token) {
            return None;
        } else {
            plain(lexed, self.character(start), Cause::Character);
            return Some(token);
        };
        lexed.faults.push(Fault { swallows, ..Fault::new(lexed.tokens.len(), diagnostic) });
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

    fn name(&self, pattern: &Pattern) -> String {
        match pattern.yields {
            Yield::Token(kind) => {
                let phrase = self.tables.outline.phrase(kind);
                format!("this {}", phrase.trim_start_matches("a ").trim_start_matches("an "))
            }
            Yield::Blank | Yield::Comment => "this comment".to_owned(),
        }
    }

    fn unclosed(&self, pattern: &Pattern, span: Span) -> Diagnostic {
        let (start, opening) = (span.start as usize, &self.input[span.range()]);
        if let Some((offset, _)) = characters::false_quote(&self.input[start..], opening[0]) {
            let label = format!("{} is not closed", self.name(pattern));
            return stray(self.input, self.character(start + offset))
                .with_related(self.character(start), label);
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
}
