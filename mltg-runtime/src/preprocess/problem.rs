//! Messages about text that may never reach the output.

use super::limits::MAX_MESSAGES;
use super::token::{Site, Token};
use crate::characters::{quotable, unexpected};
use crate::diagnostic::{Diagnostic, ErrorKind, Severity};
use crate::source::Segment;
use crate::span::Span;

pub type Outcome<T> = Result<T, Problem>;

pub struct Problem {
    /// Its spans are filled in from `sites` at the end of the run.
    diagnostic: Box<Diagnostic>,
    /// The message's own place, then one for each related label.
    sites: Vec<Site>,
    ends_run: bool,
}

impl Problem {
    pub fn error(site: Site, message: impl Into<String>) -> Self {
        let diagnostic = Diagnostic::error(ErrorKind::Preprocessor, Span::default(), message);
        Self { diagnostic: Box::new(diagnostic), sites: vec![site], ends_run: false }
    }

    pub fn warning(site: Site, message: impl Into<String>) -> Self {
        let mut problem = Self::error(site, message);
        problem.diagnostic.severity = Severity::Warning;
        problem
    }

    pub fn limit(site: Site, what: &str, limit: usize) -> Self {
        Self::error(site, format!("this passes the limit on {what}, {limit}")).ending_run()
    }

    /// `end` is the place to show if nothing was `found`.
    pub fn expected(wanted: &str, found: Option<&Token>, end: Site) -> Self {
        let Some(found) = found else {
            return Self::error(end, format!("expected {wanted}, but the line ends"));
        };
        match found.text.chars().next() {
            Some(first) if !first.is_ascii() && !first.is_alphanumeric() => {
                let named = unexpected(first, Span::default());
                Self::error(found.site, named.message).with_any_help(named.help.into_iter().next())
            }
            _ => {
                Self::error(found.site, format!("expected {wanted}, found {}", quoted(&found.text)))
            }
        }
    }

    pub fn ending_run(self) -> Self {
        Self { ends_run: true, ..self }
    }

    pub fn with_related(mut self, site: Site, label: impl Into<String>) -> Self {
        self.sites.push(site);
        *self.diagnostic = self.diagnostic.with_related(Span::default(), label);
        self
    }

    pub fn with_note(mut self, note: String) -> Self {
        self.diagnostic.notes.push(note);
        self
    }

    pub fn with_help(self, help: impl Into<String>) -> Self {
        self.with_any_help(Some(help.into()))
    }

    pub fn with_any_help(mut self, help: Option<String>) -> Self {
        self.diagnostic.help.extend(help);
        self
    }
}

pub fn quoted(text: &str) -> String {
    format!("`{}`", quotable(text.as_bytes()))
}

#[derive(Default)]
pub struct Problems {
    list: Vec<Problem>,
    errors: usize,
    /// Whether the run must stop.
    pub is_over: bool,
}

impl Problems {
    pub fn report(&mut self, problem: Problem) {
        let is_error = problem.diagnostic.is_error();
        let is_same = |other: &Problem| {
            other.sites[0] == problem.sites[0]
                && other.diagnostic.message == problem.diagnostic.message
        };
        let is_surplus = !is_error && self.list.len() - self.errors >= MAX_MESSAGES;
        if self.is_over || is_surplus {
            return;
        }
        self.is_over = problem.ends_run;
        if self.list.iter().any(is_same) {
            return;
        }
        self.errors += usize::from(is_error);
        self.list.push(if self.errors > MAX_MESSAGES {
            self.is_over = true;
            Problem::limit(problem.sites[0], "errors", MAX_MESSAGES)
        } else {
            problem
        });
    }

    /// The messages, with spans in an imaginary text that has a segment for each place they show.
    pub fn into_diagnostics(self) -> (Vec<Diagnostic>, Vec<Segment>) {
        const LONGEST_MARK: u32 = 1 << 16;
        let (mut segments, mut start) = (Vec::new(), 0);
        let mut span_of = |Site { place, expansion }| {
            segments.push(Segment { start, origin: place, expansion });
            let length = (place.span.end - place.span.start).min(LONGEST_MARK);
            let span = Span { start, end: start + length };
            start = span.end + 1;
            span
        };
        let diagnostics = self.list.into_iter().map(|Problem { mut diagnostic, sites, .. }| {
            diagnostic.span = span_of(sites[0]);
            for (related, &site) in diagnostic.related.iter_mut().zip(&sites[1..]) {
                related.span = span_of(site);
            }
            *diagnostic
        });
        (diagnostics.collect(), segments)
    }
}
