//! Why coverage or sentences cannot be had.

use std::fmt;

use mltg_runtime::Errors;

/// A mistake in a description, a plan or saved counts, or a limit that was passed.
#[derive(Clone)]
pub struct Refusal {
    #[doc(hidden)]
    pub message: String,
    #[doc(hidden)]
    pub help: Option<String>,
    errors: Option<Errors>,
}

impl Refusal {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), help: None, errors: None }
    }

    pub(crate) fn with_help(self, help: impl Help) -> Self {
        Self { help: help.text(), ..self }
    }

    /// Says which file it is about.
    #[doc(hidden)]
    pub fn about(self, name: &str) -> Self {
        Self { message: format!("`{name}`: {}", self.message), ..self }
    }

    /// The messages with their places, if the mistake is in a description or a plan.
    pub fn errors(&self) -> Option<&Errors> {
        self.errors.as_ref()
    }
}

pub(crate) trait Help {
    fn text(self) -> Option<String>;
}

impl Help for &str {
    fn text(self) -> Option<String> {
        Some(self.to_owned())
    }
}

impl Help for String {
    fn text(self) -> Option<String> {
        Some(self)
    }
}

impl Help for Option<String> {
    fn text(self) -> Self {
        self
    }
}

impl From<Errors> for Refusal {
    fn from(errors: Errors) -> Self {
        Self { message: errors.to_string(), help: None, errors: Some(errors) }
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)?;
        self.help.iter().try_for_each(|help| write!(f, "\n  = help: {help}"))
    }
}

/// As `Display`, so that `unwrap` and `?` in a test print what a person can read.
impl fmt::Debug for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Refusal {}
