//! Parses the tokens of a lexer that is the user's own.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::fmt::Debug;
use std::ops::{ControlFlow, Range};

use super::job::{Job, Outcome};
use super::sentence::{observe, refuse_size, replay};
use crate::characters::quotable;
use crate::diagnostic::{Diagnostic, ErrorKind};
use crate::driver::{Frame, Semantics, Shape, Stack, Stop, Top, drive};
use crate::lexer::{Fault, Lexed};
use crate::recovery::{Repaired, Task, repair};
use crate::source::Source;
use crate::span::Span;
use crate::tables::{ProductionId, StateId, Tables, Terminal};
use crate::token::{Text, Token, TokenSource, clamp};

/// What an external lexer yields for a token `T`: `(T, Range<usize>)`, or
/// `(Result<T, E>, Range<usize>)` as the `spanned` of logos does. The range is of the input's bytes.
pub trait ExternalItem<T> {
    #[doc(hidden)]
    fn split(self) -> (Result<T, String>, Range<usize>);
}

impl<T> ExternalItem<T> for (T, Range<usize>) {
    #[inline(always)]
    fn split(self) -> (Result<T, String>, Range<usize>) {
        (Ok(self.0), self.1)
    }
}

impl<T, E: Debug> ExternalItem<T> for (Result<T, E>, Range<usize>) {
    #[inline(always)]
    fn split(self) -> (Result<T, String>, Range<usize>) {
        (self.0.map_err(|error| format!("{error:?}")), self.1)
    }
}

/// The tokens that carry a value, from when they are read until they are shifted.
pub struct Payloads<T>(RefCell<VecDeque<(Span, T)>>);

impl<T> Default for Payloads<T> {
    fn default() -> Self {
        Self(RefCell::default())
    }
}

impl<T> Payloads<T> {
    /// The token at `span`, unless a repair made it up. Those before it were dropped by a repair.
    #[inline]
    pub fn take(&self, span: Span) -> Option<T> {
        let mut queue = self.0.borrow_mut();
        while queue.pop_front_if(|(own, _)| own.start < span.start).is_some() {}
        queue.pop_front_if(|(own, _)| *own == span).map(|(_, token)| token)
    }
}

pub struct External<'a, T, I, C> {
    pub tables: &'a Tables,
    pub input: &'a [u8],
    pub items: I,
    /// The kind of a token, and whether it carries a value.
    pub classify: C,
    pub payloads: &'a Payloads<T>,
}

/// Keeps every token, since the user's lexer cannot be asked again after an error.
struct Reader<'a, T, I, C> {
    external: External<'a, T, I, C>,
    lexed: Lexed,
}

impl<T, I: Iterator<Item: ExternalItem<T>>, C: Fn(&T) -> Option<(Terminal, bool)>> TokenSource
    for Reader<'_, T, I, C>
{
    #[inline]
    fn next(&mut self, previous: Token) -> Token {
        if let Some(&end) = self.lexed.tokens.last().filter(|last| last.kind == Terminal::END) {
            self.lexed.tokens.push(end);
            return end;
        }
        let External { tables, input, items, classify, payloads } = &mut self.external;
        let mut token = Token::new(Terminal::END, input.len(), previous.span.end as usize);
        if let Some((result, range)) = items.next().map(ExternalItem::split) {
            let start = range.start.max(previous.span.end as usize);
            token.span = clamp(start..range.end, input);
            match result.map(|own| (classify(&own), own)) {
                Ok((Some((kind, has_value)), own)) => {
                    token.kind = kind;
                    payloads.0.borrow_mut().extend(has_value.then_some((token.span, own)));
                }
                other => {
                    token.kind = tables.invalid();
                    self.lexed.faults.push(fault(
                        self.lexed.tokens.len(),
                        token.span,
                        input,
                        other.err(),
                    ));
                }
            }
        }
        self.lexed.tokens.push(token);
        token
    }
}

#[cold]
fn fault(token: usize, span: Span, input: &[u8], error: Option<String>) -> Fault {
    let text = quotable(&input[span.range()]);
    let message = match error.as_deref() {
        None => format!("`{text}` has no place in this grammar"),
        Some("()") => format!("invalid token `{text}`"),
        Some(error) => format!("invalid token `{text}`: {error}"),
    };
    Fault::new(token, Diagnostic::error(ErrorKind::Lexical, span, message))
}

/// Tells `semantics` of a shift as of a production: the token's kind plus `first`.
struct Shifts<M> {
    semantics: M,
    first: u16,
    flow: ControlFlow<()>,
}

impl<M: Semantics> Semantics for Shifts<M> {
    #[inline(always)]
    fn shift(&mut self, token: Token) {
        // No real token ends there, so this finds no payload.
        let span =
            if token.made_up { Span { start: token.span.end, end: u32::MAX } } else { token.span };
        if self.flow.is_continue() {
            self.flow = self.semantics.reduce(ProductionId(self.first + token.kind.0), &[], span);
        }
    }

    #[inline(always)]
    fn reduce(&mut self, production: ProductionId, right: &[Frame], span: Span) -> ControlFlow<()> {
        self.flow?;
        self.semantics.reduce(production, right, span)
    }

    #[inline(always)]
    fn reduce_top(
        &mut self,
        tables: &Tables,
        production: ProductionId,
        top: Top<'_>,
    ) -> ControlFlow<(), Shape> {
        self.flow?;
        self.semantics.reduce_top(tables, production, top)
    }

    #[inline(always)]
    fn skips_idle_units(&self) -> bool {
        self.semantics.skips_idle_units()
    }
}

impl<T, I: Iterator<Item: ExternalItem<T>>, C: Fn(&T) -> Option<(Terminal, bool)>>
    External<'_, T, I, C>
{
    /// Actions run while tokens are read, so that they can tell the lexer what they have seen.
    /// `semantics` get each shift as the production of the token's kind plus `first_shift`.
    #[inline(always)]
    pub fn run(self, mut job: Job<'_>, first_shift: u16, semantics: impl Semantics) -> Outcome {
        let (tables, input, max_errors) = (self.tables, self.input, job.options.max_errors.max(1));
        let mut outcome = Outcome {
            errors: Vec::from_iter(refuse_size(input.len())),
            max_errors,
            ..Outcome::default()
        };
        if !outcome.errors.is_empty() {
            return outcome;
        }
        let mut semantics =
            Shifts { semantics, first: first_shift, flow: ControlFlow::Continue(()) };
        let (mut reader, mut stack) =
            (Reader { external: self, lexed: Lexed::default() }, Stack::new(job.start));
        let source = Source::single(input.as_file());
        let stop = match job.options.observer.as_deref_mut() {
            None => drive(tables, &mut stack, &mut reader, &mut semantics),
            Some(observer) => {
                observe(tables, &source, None, &mut semantics, observer, |semantics| {
                    drive(tables, &mut stack, &mut reader, semantics)
                })
            }
        };
        let Stop::Stuck { unshifted, .. } = stop else {
            return Outcome { is_complete: stop == Stop::Accepted, ..outcome };
        };
        let shifted = reader.lexed.tokens.len() - unshifted.min(reader.lexed.tokens.len());
        let lexed = reader.read_all();
        let rest = Lexed { tokens: lexed.tokens[shifted..].to_vec(), faults: Vec::new() };
        let whole = repair(Task {
            tables,
            input,
            stack: &Stack::new(job.start),
            lexed,
            relexer: None,
            max_errors,
        });
        if job.recovers || job.is_fallible || job.options.observer.is_some() {
            let mut own = Repaired { complete: whole.complete, ..Repaired::default() };
            let tokens = whole.rest(tables, &stack, shifted);
            if tokens.is_none() {
                let stack = &stack;
                own = repair(Task { tables, input, stack, lexed: rest, relexer: None, max_errors });
            }
            let tokens = tokens.unwrap_or(&own.tokens);
            let mut go_on = |semantics: &mut dyn Semantics| {
                replay(tables, &mut stack, tokens, own.complete, input.len(), semantics)
            };
            outcome.is_complete = match job.options.observer {
                None => go_on(&mut semantics),
                Some(observer) => {
                    observe(tables, &source, Some(&whole), &mut semantics, observer, go_on)
                }
            };
            outcome.is_complete &= semantics.flow.is_continue();
            outcome.damage = own.damage;
        }
        outcome.damage.extend(whole.damage);
        Outcome { errors: whole.errors, ..outcome }
    }

    /// All the tokens, as a sentence.
    pub fn repaired(self, start: StateId, max_errors: usize) -> Repaired {
        let (tables, input) = (self.tables, self.input);
        if let Some(refusal) = refuse_size(input.len()) {
            return Repaired { errors: vec![refusal], ..Repaired::default() };
        }
        let lexed = Reader { external: self, lexed: Lexed::default() }.read_all();
        repair(Task {
            tables,
            input,
            stack: &Stack::new(start),
            lexed,
            relexer: None,
            max_errors: max_errors.max(1),
        })
    }
}

impl<T, I: Iterator<Item: ExternalItem<T>>, C: Fn(&T) -> Option<(Terminal, bool)>>
    Reader<'_, T, I, C>
{
    fn read_all(mut self) -> Lexed {
        while self.next(self.lexed.tokens.last().copied().unwrap_or(Token::START)).kind
            != Terminal::END
        {}
        self.lexed.tokens.dedup_by(|a, b| (a.kind, b.kind) == (Terminal::END, Terminal::END));
        self.lexed
    }
}
