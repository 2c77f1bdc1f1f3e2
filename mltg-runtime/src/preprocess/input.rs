//! A file with its continued lines joined, and the way back to the file's own offsets.

use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::BTreeSet;

use super::problem::Problem;
use super::scan::{Kind, Scanner, blanks_end, line_end};
use super::token::Site;
use crate::lexer::{LexerTables, within_margins};
use crate::source::{FileId, Place, SourceFile};
use crate::span::Span;

/// Where a backslash and its line end were taken out.
struct Join {
    /// In the joined text.
    at: usize,
    /// The bytes taken out here and before.
    removed: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum CommentFault {
    Unclosed,
    SwallowsLine,
}

pub struct Input<'a> {
    pub id: FileId,
    pub file: SourceFile<'a>,
    /// The text, where the file cannot lend it.
    joined: Option<String>,
    joins: Vec<Join>,
    /// Whoever scans a comment notes its fault here, so that none is missed or told twice.
    comment_faults: RefCell<BTreeSet<(usize, CommentFault)>>,
}

impl<'a> Input<'a> {
    /// A file of bytes that are not UTF-8 gives an error, and counts as empty.
    pub fn new(
        id: FileId,
        file: SourceFile<'a>,
        lexer: &LexerTables,
        joins_lines: bool,
    ) -> (Self, Option<Problem>) {
        let (text, problem) = match file.text().map_or_else(|| str::from_utf8(file.bytes()), Ok) {
            Ok(text) => (text, None),
            Err(error) => {
                let span = Span::new(error.valid_up_to(), error.valid_up_to() + 1);
                let site = Site::written(Place { file: id, span });
                (
                    "",
                    Some(Problem::error(
                        site,
                        "the preprocessor needs text, but this is not UTF-8",
                    )),
                )
            }
        };
        let text = with_blanks_for_ignored(text, lexer);
        let (mut joined, joins) = if joins_lines { join_lines(&text) } else { (None, Vec::new()) };
        if joined.is_none() && (file.text().is_none() || matches!(text, Cow::Owned(_))) {
            joined = Some(text.into_owned());
        }
        (Self { id, file, joined, joins, comment_faults: RefCell::default() }, problem)
    }

    pub fn text(&self) -> &str {
        self.joined.as_deref().or(self.file.text()).unwrap_or_default()
    }

    pub fn site(&self, start: usize, end: usize) -> Site {
        let in_file = |offset: usize| {
            let passed = self.joins.partition_point(|join| join.at <= offset);
            offset + passed.checked_sub(1).map_or(0, |last| self.joins[last].removed)
        };
        let first = in_file(start);
        let span = Span::new(first, if end > start { in_file(end - 1) + 1 } else { first });
        Site::written(Place { file: self.id, span })
    }

    /// The offsets strictly between `start` and `end` at which lines were joined.
    pub fn joins_in(&self, start: usize, end: usize) -> impl Iterator<Item = usize> {
        let first = self.joins.partition_point(|join| join.at <= start);
        self.joins[first..].iter().map(|join| join.at).take_while(move |&at| at < end)
    }

    pub fn check_comment(&self, scanner: &Scanner<'_>, kind: Kind, start: usize, end: usize) {
        let holds_code = |&at: &usize| {
            let line = self.text()[at..end].trim_start();
            !line.is_empty() && !scanner.comment_openers().any(|open| line.starts_with(open))
        };
        let fault = match kind {
            Kind::UnclosedComment => CommentFault::Unclosed,
            Kind::LineComment if self.joins_in(start, end).any(|at| holds_code(&at)) => {
                CommentFault::SwallowsLine
            }
            _ => return,
        };
        self.comment_faults.borrow_mut().insert((start, fault));
    }

    pub fn take_comment_problems(&self) -> impl Iterator<Item = Problem> {
        self.comment_faults.take().into_iter().map(|(at, fault)| {
            let site = self.site(at, at + 1);
            match fault {
                CommentFault::Unclosed => Problem::error(site, "this comment is never closed"),
                CommentFault::SwallowsLine => Problem::warning(
                    site,
                    "this comment ends in `\\`, so it takes in the next line",
                )
                .with_help("remove the `\\`, or write something after it"),
            }
        })
    }
}

/// `columns` and `first_line` speak of a file as it was written, before macros move its text.
fn with_blanks_for_ignored<'t>(text: &'t str, lexer: &LexerTables) -> Cow<'t, str> {
    let mut bytes = within_margins(lexer, text.as_bytes());
    if !lexer.first_line.is_empty() && bytes.starts_with(&lexer.first_line) {
        bytes.to_mut()[..line_end(text, 0)].fill(b' ');
    }
    match bytes {
        Cow::Borrowed(_) => Cow::Borrowed(text),
        Cow::Owned(bytes) => Cow::Owned(String::from_utf8_lossy(&bytes).into_owned()),
    }
}

/// Blanks after the backslash cannot be seen in an editor, so they do not count.
fn join_lines(text: &str) -> (Option<String>, Vec<Join>) {
    let (mut joined, mut joins, mut copied) = (String::new(), Vec::new(), 0);
    for backslash in memchr::memchr_iter(b'\\', text.as_bytes()) {
        let end = blanks_end(text, backslash + 1);
        let next_line = match text.as_bytes()[end..] {
            [b'\r', b'\n', ..] => end + 2,
            [b'\r' | b'\n', ..] => end + 1,
            _ => continue,
        };
        joined.push_str(&text[copied..backslash]);
        copied = next_line;
        joins.push(Join { at: joined.len(), removed: copied - joined.len() });
    }
    ((copied > 0).then(|| joined + &text[copied..]), joins)
}
