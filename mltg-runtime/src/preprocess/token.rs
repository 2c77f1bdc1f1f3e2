//! The pieces that directives and macros are made of.

use std::rc::Rc;

use super::scan::Kind;
use crate::source::{ExpansionId, Place};

/// Where text was written, and the use of a macro that brought it here.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Site {
    pub place: Place,
    pub expansion: Option<ExpansionId>,
}

impl Site {
    pub fn written(place: Place) -> Self {
        Self { place, expansion: None }
    }

    /// From here to the end of `last`, if both lie in the same text.
    pub fn through(mut self, last: Site) -> Self {
        if (self.place.file, self.expansion) == (last.place.file, last.expansion) {
            self.place.span.end = self.place.span.end.max(last.place.span.end);
        }
        self
    }
}

/// What lies between a token and the one before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Gap {
    /// They were written side by side, and may be one token of the user's language.
    #[default]
    None,
    /// A macro brought them together. They get a blank if they could fuse.
    Seam,
    Blank,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
    pub text: Rc<str>,
    pub site: Site,
    pub gap: Gap,
    /// A macro's name that was met inside that macro, and so is never expanded.
    pub is_spent: bool,
}

impl Token {
    pub fn new(kind: Kind, text: &str, site: Site, gap: Gap) -> Self {
        Self { kind, text: text.into(), site, gap, is_spent: false }
    }

    pub fn is(&self, mark: &str) -> bool {
        self.kind == Kind::Mark && *self.text == *mark
    }
}

/// The text of `tokens`, with one blank wherever they had white space between them.
pub fn spelled(tokens: &[Token]) -> String {
    let mut text = String::new();
    for token in tokens {
        if token.gap == Gap::Blank && !text.is_empty() {
            text.push(' ');
        }
        text.push_str(&token.text);
    }
    text
}

/// Appends `text` as it is written inside a string.
pub fn push_escaped(string: &mut String, text: &str) {
    for character in text.chars() {
        if matches!(character, '"' | '\\') {
            string.push('\\');
        }
        string.push(character);
    }
}
