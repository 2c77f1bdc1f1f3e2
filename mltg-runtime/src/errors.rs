//! Messages as a caller gets them: with file, line and column, and free of the input's lifetime.

use std::fmt;
use std::ops::Range;

use crate::characters::quotable;
use crate::diagnostic::{Diagnostic, Edit, ErrorKind, Severity};
use crate::order::Order;
use crate::render::{self, Mark};
use crate::source::{Place, Source, UNNAMED};
use crate::span::Span;

/// How many nested macros a message shows.
const SHOWN_EXPANSIONS: usize = 4;

/// One message about a place in a text. `Display` draws it as rustc does.
#[derive(Clone)]
pub struct Error(Box<Located>);

#[derive(Clone)]
struct Located {
    diagnostic: Diagnostic,
    /// The place of the message itself, then the others.
    marks: Vec<Mark>,
    /// The line and column of each edit of the repair.
    edit_positions: Vec<(usize, usize)>,
}

impl Error {
    #[doc(hidden)]
    pub fn locate(mut diagnostic: Diagnostic, source: &Source<'_>) -> Self {
        let mark = |place: Place, label| Mark::new(source.file(place.file), place.span, label);
        let mut marks = Vec::new();
        let related =
            diagnostic.related.iter().map(|other| (other.span, Some(other.label.clone())));
        for (span, label) in
            [(diagnostic.span, diagnostic.label.clone())].into_iter().chain(related)
        {
            let origin = source.origin(span);
            marks.push(mark(origin.place, label));
            for &(name, place) in origin.definitions.iter().take(SHOWN_EXPANSIONS) {
                let name = quotable(&source.file(name.file).bytes()[name.span.range()]);
                marks.push(mark(place, Some(format!("in the definition of `{name}`"))));
            }
        }
        if let Some(name) = macro_before(&diagnostic, source) {
            let label = "the word before it is this macro".to_owned();
            marks.push(mark(name, Some(label)));
        }
        let mut edit_positions = Vec::new();
        for edit in &mut diagnostic.repair {
            let place = source.origin(Span::new(edit.span.start, edit.span.end)).place;
            edit.span = place.span.range();
            edit_positions.push(source.file(place.file).position(edit.span.start));
        }
        Self(Box::new(Located { diagnostic, marks, edit_positions }))
    }

    /// The cause, in one line and without the place.
    pub fn message(&self) -> &str {
        &self.0.diagnostic.message
    }

    /// Whether this is an error, a warning or a note.
    pub fn severity(&self) -> Severity {
        self.0.diagnostic.severity
    }

    /// The stage that found it.
    pub fn kind(&self) -> ErrorKind {
        self.0.diagnostic.kind
    }

    /// The name of the file, or `<input>` if it has none.
    pub fn file(&self) -> &str {
        &self.0.marks[0].file
    }

    /// The line, from 1.
    pub fn line(&self) -> usize {
        self.0.marks[0].line
    }

    /// The column in characters, from 1.
    pub fn column(&self) -> usize {
        self.0.marks[0].column
    }

    /// The bytes of the text that the message is about.
    pub fn span(&self) -> Range<usize> {
        self.0.marks[0].span.range()
    }

    /// For a syntax error, every token that could have come next, as the description spells it.
    pub fn expected(&self) -> &[String] {
        &self.0.diagnostic.expected
    }

    /// For a syntax error, the edits with which parsing went on.
    pub fn repair(&self) -> &[Edit] {
        &self.0.diagnostic.repair
    }

    /// Ways to mend it.
    pub fn help(&self) -> &[String] {
        &self.0.diagnostic.help
    }

    /// The error that a fallible action returned, if it is an `E`.
    pub fn downcast_ref<E: 'static>(&self) -> Option<&E> {
        self.0.diagnostic.cause.as_deref()?.downcast_ref()
    }

    /// The message as `Display` draws it, with the colours of a terminal.
    pub fn to_colored_string(&self) -> String {
        render::draw(&self.0.diagnostic, &self.0.marks, true)
    }

    /// The line and column of each of [`Self::repair`].
    #[doc(hidden)]
    pub fn edit_positions(&self) -> &[(usize, usize)] {
        &self.0.edit_positions
    }

    #[doc(hidden)]
    pub fn diagnostic(&self) -> &Diagnostic {
        &self.0.diagnostic
    }
}

/// The name in the definition of a macro that touches a syntax error, as in `name:`, where the
/// word was more likely meant for something else.
fn macro_before(diagnostic: &Diagnostic, source: &Source<'_>) -> Option<Place> {
    let start = diagnostic.span.start as usize;
    let before = source.whole().bytes().get(..start)?;
    let gap = before.iter().rev().take(2).take_while(|&&byte| byte == b' ').count();
    let last = start.checked_sub(gap + 1).filter(|_| diagnostic.kind == ErrorKind::Syntax)?;
    let (used, found) = (source.origin(Span::new(last, last + 1)), source.origin(diagnostic.span));
    let touches =
        used.place.file == found.place.file && used.place.span.end == found.place.span.start;
    used.definitions.last().map(|it| it.0).filter(|_| touches && found.definitions.is_empty())
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&render::draw(&self.0.diagnostic, &self.0.marks, false))
    }
}

/// The same as `Display`, so that `unwrap` and `?` in `main` show the drawing.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}

/// Two messages are equal if they say the same about the same place.
impl PartialEq for Error {
    fn eq(&self, other: &Self) -> bool {
        (self.severity(), self.file(), self.span(), self.message())
            == (other.severity(), other.file(), other.span(), other.message())
    }
}

impl Eq for Error {}

/// Every message of one run, in source order. It dereferences to a slice of [`Error`].
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Errors(Vec<Error>);

impl Errors {
    /// Sorts `diagnostics` into source order, and gives them lines and columns.
    #[doc(hidden)]
    pub fn locate(mut diagnostics: Vec<Diagnostic>, source: &Source<'_>) -> Self {
        diagnostics.order_by_key(|diagnostic| diagnostic.span.start);
        diagnostics.dedup_by(|a, b| a.span == b.span && a.message == b.message);
        diagnostics.into_iter().map(|diagnostic| Error::locate(diagnostic, source)).collect()
    }

    /// Names the file that the parsed text came from.
    #[must_use]
    pub fn with_file(mut self, name: impl fmt::Display) -> Self {
        let name = name.to_string();
        for mark in self.0.iter_mut().flat_map(|error| &mut error.0.marks) {
            if mark.file == UNNAMED {
                mark.file.clone_from(&name);
            }
        }
        self
    }

    /// Whether any message is an error, not a warning or a note.
    pub fn has_errors(&self) -> bool {
        self.iter().any(|error| error.severity() == Severity::Error)
    }
}

impl std::ops::Deref for Errors {
    type Target = [Error];

    fn deref(&self) -> &[Error] {
        &self.0
    }
}

impl FromIterator<Error> for Errors {
    fn from_iter<I: IntoIterator<Item = Error>>(errors: I) -> Self {
        Self(errors.into_iter().collect())
    }
}

impl IntoIterator for Errors {
    type Item = Error;
    type IntoIter = std::vec::IntoIter<Error>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<'a> IntoIterator for &'a Errors {
    type Item = &'a Error;
    type IntoIter = std::slice::Iter<'a, Error>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter()
    }
}

impl fmt::Display for Errors {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, error) in self.iter().enumerate() {
            write!(f, "{}{error}", if index == 0 { "" } else { "\n\n" })?;
        }
        Ok(())
    }
}

/// The same as `Display`, so that `unwrap` and `?` in `main` show the drawings.
impl fmt::Debug for Errors {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Errors {}
