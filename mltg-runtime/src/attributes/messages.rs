//! The errors that equations and checks report.

use std::cell::RefCell;
use std::ops::Range;

use crate::diagnostic::{Diagnostic, ErrorKind};
use crate::errors::Errors;
use crate::order::Order;
use crate::parse::{Failure, Failures};
use crate::source::Source;
use crate::span::Span;
use crate::token::{Text, span_of};

/// How many characters of a value the message of a failed check shows.
const SHOWN_CHARACTERS: usize = 200;

/// Where an error can be reported.
#[diagnostic::on_unimplemented(
    message = "an error cannot be reported at a `{Self}`",
    note = "give `self`, the name of a symbol, or a `Range<usize>`"
)]
pub trait Place {
    /// A text that is not a part of `input` has none.
    fn bytes(&self, input: &[u8]) -> Option<Range<usize>>;
}

impl Place for Range<usize> {
    fn bytes(&self, _: &[u8]) -> Option<Range<usize>> {
        Some(self.clone())
    }
}

impl Place for [u8] {
    fn bytes(&self, input: &[u8]) -> Option<Range<usize>> {
        (!crate::token::is_made_up(input, self)).then(|| span_of(input, self, Span::at(0)).range())
    }
}

impl Place for str {
    fn bytes(&self, input: &[u8]) -> Option<Range<usize>> {
        Place::bytes(self.as_bytes(), input)
    }
}

impl<T: Place> Place for Option<T> {
    fn bytes(&self, input: &[u8]) -> Option<Range<usize>> {
        self.as_ref()?.bytes(input)
    }
}

impl<T: Place> Place for Vec<T> {
    fn bytes(&self, input: &[u8]) -> Option<Range<usize>> {
        let places = self.iter().filter_map(|item| item.bytes(input));
        places.reduce(|all, next| all.start.min(next.start)..all.end.max(next.end))
    }
}

impl<T: Place + ?Sized> Place for &T {
    fn bytes(&self, input: &[u8]) -> Option<Range<usize>> {
        (**self).bytes(input)
    }
}

pub struct Messages<'a> {
    input: &'a [u8],
    failures: RefCell<Failures>,
}

impl<'a> Messages<'a> {
    pub fn new<T: Text + ?Sized>(input: &'a T) -> Self {
        Self { input: input.as_ref(), failures: RefCell::default() }
    }

    /// `otherwise` is the text of the equation's node.
    #[cold]
    pub fn error(&self, otherwise: Span, place: impl Place, error: impl Into<Failure>) {
        let failure = Failure::at(self.span_of(otherwise, place), error);
        self.failures.borrow_mut().take::<()>(Err(failure), otherwise, self.input);
    }

    pub fn span_of(&self, otherwise: Span, place: impl Place) -> Range<usize> {
        place.bytes(self.input).unwrap_or(otherwise.range())
    }

    #[cold]
    pub fn failed_check(&self, span: Span, attribute: &str, predicate: &str, mut value: String) {
        if let Some((end, _)) = value.char_indices().nth(SHOWN_CHARACTERS) {
            value.replace_range(end.., "…");
        }
        let message = format!("`{attribute}` fails its check `{predicate}`");
        self.add(
            Diagnostic::error(ErrorKind::Action, span, message)
                .with_label(format!("it is {value}")),
        );
    }

    pub(super) fn add(&self, diagnostic: Diagnostic) {
        self.failures.borrow_mut().0.push(diagnostic);
    }

    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        self.failures.borrow().0.clone()
    }

    pub fn count(&self) -> usize {
        self.failures.borrow().0.len()
    }

    pub(super) fn truncate(&self, count: usize) {
        self.failures.borrow_mut().0.truncate(count);
    }

    /// `value`, if nothing was reported.
    pub fn finish<T>(
        self,
        value: Option<T>,
        source: &Source<'_>,
        max_errors: usize,
    ) -> Result<T, Errors> {
        let mut errors = self.failures.into_inner().0;
        value.filter(|_| errors.is_empty()).ok_or_else(|| {
            errors.order_by_key(|error| error.span.start);
            errors.truncate(max_errors.max(1));
            Errors::locate(errors, source)
        })
    }
}

/// Gives the parameter of a check's closure its type.
#[inline(always)]
pub fn holds<T>(value: &T, predicate: impl FnOnce(&T) -> bool) -> bool {
    predicate(value)
}
