//! The errors of fallible actions.

use std::any::Any;
use std::fmt::Display;
use std::ops::Range;
use std::sync::Arc;

use crate::diagnostic::{Diagnostic, ErrorKind};
use crate::span::Span;

/// The error of a fallible action, `=>? { … }`.
///
/// Any error that can be displayed becomes one, at the text of its alternative. [`Failure::at`]
/// gives it another place. [`Error::downcast_ref`](crate::Error::downcast_ref) gives it back.
#[derive(Debug)]
pub struct Failure {
    message: String,
    cause: Arc<dyn Any + Send + Sync>,
    span: Option<Range<usize>>,
}

impl Failure {
    /// `error`, at the bytes `span` of the input.
    pub fn at(span: Range<usize>, error: impl Into<Self>) -> Self {
        Self { span: Some(span), ..error.into() }
    }
}

impl<E: Display + Send + Sync + 'static> From<E> for Failure {
    fn from(error: E) -> Self {
        Self { message: error.to_string(), cause: Arc::new(error), span: None }
    }
}

#[inline(always)]
pub fn or_failure<T>(result: Result<T, impl Into<Failure>>) -> Result<T, Failure> {
    result.map_err(Into::into)
}

/// The failures of one parse.
#[derive(Default)]
pub struct Failures(pub Vec<Diagnostic>);

impl Failures {
    /// The value of an action at `span` of `input`, or else nothing and its failure kept.
    #[inline]
    pub fn take<T>(&mut self, result: Result<T, Failure>, span: Span, input: &[u8]) -> Option<T> {
        result.map_err(|failure| self.add(failure, span, input)).ok()
    }

    #[cold]
    fn add(&mut self, failure: Failure, span: Span, input: &[u8]) {
        let span = failure.span.map_or(span, |range| crate::token::clamp(range, input));
        let diagnostic = Diagnostic::error(ErrorKind::Action, span, failure.message);
        self.0.push(Diagnostic { cause: Some(failure.cause), ..diagnostic });
    }
}
