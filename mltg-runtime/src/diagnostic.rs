//! A message whose places are still byte offsets. [`crate::Error`] is one with lines and columns.

use std::any::Any;
use std::ops::Range;
use std::sync::Arc;

use crate::span::Span;

/// How much a message matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// The run fails.
    Error,
    /// The run succeeds, but something is doubtful.
    Warning,
    /// Information that an action asked to print.
    Note,
}

impl Severity {
    /// `error`, `warning` or `note`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Note => "note",
        }
    }
}

/// The stage that a message comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file cannot be read, or is too large.
    Input,
    /// A preprocessor directive or a macro is wrong.
    Preprocessor,
    /// Some text is not a token.
    Lexical,
    /// A token cannot stand where it does.
    Syntax,
    /// An action failed, or a word, a label or the placement is wrong.
    Action,
    /// The description itself is wrong.
    Description,
}

/// One step of the repair of a syntax error.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edit {
    /// What is done.
    pub kind: EditKind,
    /// The bytes that go. It is empty for an insertion.
    pub span: Range<usize>,
    /// The tokens that come, as the description spells them: `";"`, `$ID`.
    pub tokens: Vec<String>,
}

/// What an [`Edit`] does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EditKind {
    /// Tokens are added.
    Insert,
    /// Tokens are dropped.
    Delete,
    /// Tokens are dropped, and others take their place.
    Replace,
}

impl EditKind {
    /// `insert`, `delete` or `replace`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Insert => "insert",
            Self::Delete => "delete",
            Self::Replace => "replace",
        }
    }
}

/// A second place that a message points at.
#[derive(Clone, Debug)]
pub struct Related {
    pub span: Span,
    pub label: String,
}

#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub severity: Severity,
    pub kind: ErrorKind,
    pub span: Span,
    pub message: String,
    /// Text beside the mark under `span`.
    pub label: Option<String>,
    pub related: Vec<Related>,
    pub notes: Vec<String>,
    pub help: Vec<String>,
    pub expected: Vec<String>,
    pub repair: Vec<Edit>,
    /// The value that a fallible action returned.
    pub cause: Option<Arc<dyn Any + Send + Sync>>,
    /// If an `error`, `warning`, `note` or `assert` raised it, where that starts in the description.
    pub site: Option<u32>,
}

impl Diagnostic {
    pub fn error(kind: ErrorKind, span: Span, message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Error,
            kind,
            span: span.upright(),
            message: message.into(),
            label: None,
            related: Vec::new(),
            notes: Vec::new(),
            help: Vec::new(),
            expected: Vec::new(),
            repair: Vec::new(),
            cause: None,
            site: None,
        }
    }

    pub fn with_severity(mut self, severity: Severity) -> Self {
        self.severity = severity;
        self
    }

    pub fn with_label(mut self, label: impl Into<String>) -> Self {
        self.label = Some(label.into());
        self
    }

    pub fn with_related(mut self, span: Span, label: impl Into<String>) -> Self {
        self.related.push(Related { span: span.upright(), label: label.into() });
        self
    }

    pub fn with_note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    pub fn with_help(mut self, help: impl Into<Option<String>>) -> Self {
        self.help.extend(help.into());
        self
    }

    /// As [`Self::with_help`], for a fixed text.
    pub fn with_hint(self, help: &str) -> Self {
        self.with_help(help.to_owned())
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}

/// `a`, `a or b`, `a, b or c`, with `conjunction` for "or".
pub fn listed<T: AsRef<str>>(items: &[T], conjunction: &str) -> String {
    let mut text = String::new();
    for (index, item) in items.iter().enumerate() {
        if index > 0 && index + 1 == items.len() {
            text.extend([" ", conjunction, " "]);
        } else if index > 0 {
            text.push_str(", ");
        }
        text.push_str(item.as_ref());
    }
    text
}

/// `1 word`, `2 words`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
