//! One call of a generated parser.

use std::ops::ControlFlow;

use super::sentence::{Sentence, refuse_size, replay};
use crate::diagnostic::Diagnostic;
use crate::driver::{Frame, Semantics, Shape, Stack, Stop, Top, drive};
use crate::errors::Errors;
use crate::lexer::{Language, Lexed, Lexer, within_margins};
use crate::observer::Observer;
use crate::order::Order;
use crate::recovery::{Task, repair};
use crate::source::Source;
use crate::span::Span;
use crate::tables::{ProductionId, StateId, Tables, Terminal};
use crate::token::{Text, Token};

/// What a parse that goes on after errors gives.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Recovered<T> {
    /// The value of the repaired input. There is none if an action on the way to it failed, or if
    /// the parse stopped at its limit on errors.
    pub value: Option<T>,
    /// Every message, in source order.
    pub errors: Errors,
}

impl<T> Recovered<T> {
    #[doc(hidden)]
    pub fn new(value: Option<T>, errors: Errors) -> Self {
        Self { value, errors }
    }

    /// The value, if there is no error.
    pub fn into_result(self) -> Result<T, Errors> {
        match self.value {
            Some(value) if !self.errors.has_errors() => Ok(value),
            _ => Err(self.errors),
        }
    }
}

pub struct Options<'o> {
    pub max_errors: usize,
    pub observer: Option<&'o mut dyn Observer>,
}

impl Default for Options<'_> {
    fn default() -> Self {
        Self { max_errors: usize::MAX, observer: None }
    }
}

pub struct Job<'o> {
    pub start: StateId,
    /// Whether the value of a repaired input is wanted.
    pub recovers: bool,
    /// Whether actions can report errors, and so must run after a syntax error.
    pub is_fallible: bool,
    pub options: Options<'o>,
}

/// How a parse ended.
#[derive(Default)]
pub struct Outcome {
    /// Whether the actions have run to the end.
    pub is_complete: bool,
    pub(super) errors: Vec<Diagnostic>,
    pub(super) damage: Vec<Span>,
    pub(super) max_errors: usize,
}

/// Semantics from a closure, which can capture a parser's arguments whatever their types. It gives
/// the production's shape, or leaves that to the tables.
pub struct Actions<F>(F);

impl<F: FnMut(ProductionId, Top<'_>) -> ControlFlow<(), Option<Shape>>> Actions<F> {
    #[inline(always)]
    pub fn new(reduce: F) -> Self {
        Self(reduce)
    }
}

impl<F: FnMut(ProductionId, Top<'_>) -> ControlFlow<(), Option<Shape>>> Semantics for Actions<F> {
    #[inline(always)]
    fn reduce(&mut self, production: ProductionId, right: &[Frame], span: Span) -> ControlFlow<()> {
        (self.0)(production, Top::Given(right, span))?;
        ControlFlow::Continue(())
    }

    #[inline(always)]
    fn reduce_top(
        &mut self,
        tables: &Tables,
        production: ProductionId,
        top: Top<'_>,
    ) -> ControlFlow<(), Shape> {
        ControlFlow::Continue(match (self.0)(production, top)? {
            Some(shape) => shape,
            None => Shape::of(tables, production),
        })
    }

    #[inline(always)]
    fn skips_idle_units(&self) -> bool {
        true
    }
}

/// The plans keep the stacks of values in step with the parser's.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn pop<T>(stack: &mut Vec<T>) -> T {
    #[cold]
    fn empty() -> ! {
        unreachable!("a reduction found no value")
    }
    stack.pop().unwrap_or_else(|| empty())
}

impl Job<'_> {
    /// Correct input is read once, by a driver that is specialised for `language` and `semantics`.
    #[inline(always)]
    pub fn run(
        self,
        language: &impl Language,
        input: &[u8],
        mut semantics: impl Semantics,
    ) -> Outcome {
        if self.recovers || self.options.observer.is_some() || refuse_size(input.len()).is_some() {
            return self.run_twice(language, input, &mut semantics);
        }
        let lexed = within_margins(&language.tables().lexer, input);
        let mut stack = Stack::new(self.start);
        match drive(
            language.tables(),
            &mut stack,
            &mut Lexer::new(language, &lexed),
            &mut semantics,
        ) {
            Stop::Accepted => Outcome {
                is_complete: true,
                max_errors: self.options.max_errors,
                ..Outcome::default()
            },
            Stop::Halted => Outcome { max_errors: self.options.max_errors, ..Outcome::default() },
            Stop::Stuck { .. } => self.go_on(language, input, stack, &mut semantics),
        }
    }

    #[inline(never)]
    fn run_twice(
        self,
        language: &dyn Language,
        input: &[u8],
        semantics: &mut dyn Semantics,
    ) -> Outcome {
        let source = Source::single(input.as_file());
        let sentence = Sentence::check(language, &source, self.start, self.options.max_errors);
        Outcome {
            is_complete: sentence.run(semantics, self.options.observer),
            ..Outcome::of(&sentence, self.options.max_errors)
        }
    }

    /// The messages come from a repair of the whole input, which may change what `stack` has
    /// taken. The actions go on from `stack`, if need be with a repair of their own.
    #[cold]
    #[inline(never)]
    fn go_on(
        self,
        language: &dyn Language,
        input: &[u8],
        mut stack: Stack,
        semantics: &mut dyn Semantics,
    ) -> Outcome {
        let (source, max_errors) = (Source::single(input.as_file()), self.options.max_errors);
        let sentence = Sentence::repair(language, &source, self.start, max_errors);
        let mut outcome = Outcome::of(&sentence, max_errors);
        if let Some(whole) = sentence.repaired().filter(|_| self.is_fallible && max_errors > 1) {
            let (tables, input) = (language.tables(), sentence.input());
            let is_shifted = |token: &&Token| !token.made_up && token.span.start < stack.end();
            let shifted = whole.tokens.iter().take_while(is_shifted).count();
            if let Some(rest) = whole.rest(tables, &stack, shifted) {
                replay(tables, &mut stack, rest, whole.complete, input.len(), semantics);
                return outcome;
            }
            let mut lexed = Lexed::default();
            Lexer::new(language, input).read_into(&mut lexed, usize::MAX);
            lexed.faults.clear();
            lexed
                .tokens
                .retain(|token| token.span.start >= stack.end() || token.kind == Terminal::END);
            let rest =
                repair(Task { tables, input, stack: &stack, lexed, relexer: None, max_errors });
            replay(tables, &mut stack, &rest.tokens, rest.complete, input.len(), semantics);
            outcome.damage.extend(rest.damage);
        }
        outcome
    }
}

impl Outcome {
    fn of(sentence: &Sentence<'_>, max_errors: usize) -> Self {
        Self {
            is_complete: false,
            errors: sentence.errors().to_vec(),
            damage: sentence.damage().to_vec(),
            max_errors,
        }
    }

    /// Its errors, with those `failures` of actions that no repair can have caused.
    #[inline]
    pub fn errors<T: Text + ?Sized>(self, input: &T, failures: Vec<Diagnostic>) -> Errors {
        match self.errors.is_empty() && failures.is_empty() {
            true => Errors::default(),
            false => self.locate(&Source::single(input.as_file()), failures),
        }
    }

    #[cold]
    fn locate(mut self, source: &Source<'_>, failures: Vec<Diagnostic>) -> Errors {
        self.damage.order();
        let mut end = 0;
        for damage in &mut self.damage {
            end = damage.end.max(end);
            damage.end = end;
        }
        let is_damaged = |span: Span| {
            let before = self.damage.partition_point(|damage| damage.start <= span.end);
            before > 0 && self.damage[before - 1].end >= span.start
        };
        self.errors.extend(failures.into_iter().filter(|failure| !is_damaged(failure.span)));
        self.errors.order_by_key(|error| error.span.start);
        self.errors.truncate(self.max_errors.max(1));
        Errors::locate(self.errors, source)
    }
}
