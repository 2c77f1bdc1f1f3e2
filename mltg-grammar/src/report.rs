//! Collects what is wrong with a description, so that one run shows all of it.

use mltg_runtime::diagnostic::Diagnostic;
use mltg_runtime::span::Span;
use mltg_runtime::{ErrorKind, Severity};

/// The outcome of a step that ends at its first mistake.
pub type Fallible<T> = Result<T, Box<Diagnostic>>;

pub fn error(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::error(ErrorKind::Description, span, message)
}

pub fn warning(span: Span, message: impl Into<String>) -> Diagnostic {
    error(span, message).with_severity(Severity::Warning)
}

#[derive(Debug, Default)]
pub struct Report {
    pub diagnostics: Vec<Diagnostic>,
}

impl Report {
    pub fn add(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.push(diagnostic);
    }

    /// The value of `outcome`, or else nothing and its mistake reported.
    pub fn take<T>(&mut self, outcome: Fallible<T>) -> Option<T> {
        outcome.map_err(|diagnostic| self.add(*diagnostic)).ok()
    }

    pub fn error_count(&self) -> usize {
        self.diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).count()
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }
}
