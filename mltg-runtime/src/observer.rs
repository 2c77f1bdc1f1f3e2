//! Hooks into a running parser or assembler.

use std::fmt;
use std::ops::{ControlFlow, Range};

use crate::diagnostic::Edit;
use crate::driver::{Frame, Semantics};
use crate::errors::Error;
use crate::source::Source;
use crate::span::Span;
use crate::tables::{ProductionId, Tables};
use crate::token::{self, Token};

/// Is told of each step of a parse, in order. Every method does nothing unless it is overridden,
/// and a parse without an observer pays nothing for them.
#[allow(unused_variables)]
pub trait Observer {
    /// A parse begins. The preprocessor's messages come before this.
    fn begin(&mut self) {}

    /// The lexer found a token. A repair may still drop it.
    fn token(&mut self, token: &TokenEvent<'_>) {}

    /// The parser took a token, which may be one that a repair made up.
    fn shift(&mut self, token: &TokenEvent<'_>) {}

    /// The parser recognised an alternative of a rule.
    fn reduce(&mut self, rule: &RuleEvent<'_>) {}

    /// There is an error. Lexical and syntax errors come at their place, and others at the end.
    fn error(&mut self, error: &Error) {}

    /// One step of the repair of the error just reported.
    fn recovery(&mut self, edit: &Edit) {}

    /// An action set a field of a word.
    fn field_set(&mut self, field: &FieldEvent<'_>) {}

    /// An action finished a word.
    fn word_emitted(&mut self, word: &WordEvent<'_>) {}
}

/// A token, for an [`Observer`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TokenEvent<'a> {
    /// Its kind as the description spells it: `"+"`, `$ID`.
    pub name: &'a str,
    /// Its text.
    pub text: &'a [u8],
    /// Its bytes in the input.
    pub span: Range<usize>,
    /// Whether a repair made it up.
    pub made_up: bool,
}

/// A recognised alternative, for an [`Observer`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RuleEvent<'a> {
    /// The name of the rule.
    pub name: &'a str,
    /// Which of the rule's alternatives, from 0.
    pub alternative: usize,
    /// Its bytes in the input.
    pub span: Range<usize>,
}

/// A field that was set, for an [`Observer`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FieldEvent<'a> {
    /// The name of the store.
    pub store: &'a str,
    /// The name of the field, with its groups: `mem.read`.
    pub field: &'a str,
    /// The value, or `None` if it is late.
    pub value: Option<i128>,
    /// The bytes of the input that set it.
    pub span: Range<usize>,
}

/// A finished word, for an [`Observer`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct WordEvent<'a> {
    /// The name of the store.
    pub store: &'a str,
    /// Its number among the store's words in source order, or `None` for the word of `fill()`.
    pub index: Option<usize>,
    /// The bytes of the input that it comes from.
    pub span: Range<usize>,
}

impl<'a> FieldEvent<'a> {
    #[doc(hidden)]
    pub fn new(store: &'a str, field: &'a str, value: Option<i128>, span: Span) -> Self {
        Self { store, field, value, span: span.upright().range() }
    }
}

impl<'a> WordEvent<'a> {
    #[doc(hidden)]
    pub fn new(store: &'a str, index: Option<usize>, span: Span) -> Self {
        Self { store, index, span: span.upright().range() }
    }
}

/// Semantics that tell an observer what they do.
pub(crate) struct Observed<'a, 'o> {
    pub tables: &'a Tables,
    pub source: &'a Source<'a>,
    pub semantics: &'a mut dyn Semantics,
    pub observer: &'a mut (dyn Observer + 'o),
    /// Tokens that repairs dropped, and the errors with their offsets. Both lose what has been told.
    pub skipped: &'a [Token],
    pub errors: &'a [(u32, Error)],
}

impl<'a> Observed<'a, '_> {
    /// Tells of the errors and the dropped tokens up to `offset`.
    pub fn catch_up(&mut self, offset: u32) {
        while let Some(&token) = self.skipped.first().filter(|token| token.span.start < offset) {
            self.observer.token(&self.event(token));
            self.skipped = &self.skipped[1..];
        }
        while let Some((_, error)) = self.errors.first().filter(|(start, _)| *start <= offset) {
            self.observer.error(error);
            error.repair().iter().for_each(|edit| self.observer.recovery(edit));
            self.errors = &self.errors[1..];
        }
    }

    fn event(&self, token: Token) -> TokenEvent<'a> {
        let is_valid = token.kind.0 < self.tables.terminals;
        let input = self.source.whole().bytes();
        TokenEvent {
            name: if is_valid { self.tables.outline.spelling(token.kind) } else { "?" },
            text: token::text(
                input,
                token.span,
                self.tables,
                if is_valid { token.kind } else { Default::default() },
            ),
            span: token.span.upright().range(),
            made_up: token.made_up,
        }
    }
}

impl Semantics for Observed<'_, '_> {
    fn shift(&mut self, token: Token) {
        self.catch_up(token.span.start);
        let event = self.event(token);
        if !token.made_up {
            self.observer.token(&event);
        }
        self.observer.shift(&event);
        self.semantics.shift(token);
    }

    fn reduce(&mut self, production: ProductionId, right: &[Frame], span: Span) -> ControlFlow<()> {
        let outline = &self.tables.outline;
        if let Some(name) = outline.rule_name(self.tables.shape(production).0) {
            let alternative = outline.alternative(production);
            self.observer.reduce(&RuleEvent { name, alternative, span: span.upright().range() });
        }
        let flow = self.semantics.reduce(production, right, span);
        self.semantics.report(self.observer);
        flow
    }
}

/// An [`Observer`] that writes a line for each step. `--trace` is this, on standard error.
///
/// It stops writing at the first failure to write.
pub struct Trace<W> {
    out: Option<W>,
}

impl<W: std::io::Write> Trace<W> {
    /// A trace that goes to `out`.
    pub fn new(out: W) -> Self {
        Self { out: Some(out) }
    }

    fn line(&mut self, step: &str, span: &Range<usize>, what: fmt::Arguments<'_>) {
        self.out.take_if(|out| writeln!(out, "{step:<7} {what} @{span:?}").is_err());
    }

    fn token_line(&mut self, step: &str, token: &TokenEvent<'_>) {
        let text = crate::characters::quotable(token.text);
        let origin = if token.made_up { " (made up)" } else { "" };
        self.line(step, &token.span, format_args!("{} `{text}`{origin}", token.name));
    }
}

impl<W: std::io::Write> Observer for Trace<W> {
    fn token(&mut self, token: &TokenEvent<'_>) {
        self.token_line("token", token);
    }

    fn shift(&mut self, token: &TokenEvent<'_>) {
        self.token_line("shift", token);
    }

    fn reduce(&mut self, rule: &RuleEvent<'_>) {
        self.line(
            "reduce",
            &rule.span,
            format_args!("{}, alternative {}", rule.name, rule.alternative + 1),
        );
    }

    fn error(&mut self, error: &Error) {
        self.line(error.severity().name(), &error.span(), format_args!("{}", error.message()));
    }

    fn recovery(&mut self, edit: &Edit) {
        let words = [edit.kind.name().to_owned()].into_iter().chain(edit.tokens.iter().cloned());
        self.line("recover", &edit.span, format_args!("{}", words.collect::<Vec<_>>().join(" ")));
    }

    fn field_set(&mut self, field: &FieldEvent<'_>) {
        let value = field.value.map_or("a late value".to_owned(), |value| value.to_string());
        self.line("set", &field.span, format_args!("{}.{} = {value}", field.store, field.field));
    }

    fn word_emitted(&mut self, word: &WordEvent<'_>) {
        let which = word.index.map_or("the fill word".to_owned(), |index| format!("word {index}"));
        self.line("emit", &word.span, format_args!("{which} of {}", word.store));
    }
}
