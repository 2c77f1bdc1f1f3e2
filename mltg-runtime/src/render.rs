//! Draws a message as rustc does.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use crate::diagnostic::{Diagnostic, Severity};
use crate::source::SourceFile;
use crate::source::decode::Foreign;
use crate::source::lines::is_continuation;
use crate::span::Span;

/// A line longer than this many bytes is shown only around the mark.
const LONGEST_LINE: usize = 240;
const SHOWN_AROUND: usize = 60;

/// A marked place, with enough of its line to draw it.
#[derive(Clone)]
pub(crate) struct Mark {
    pub file: String,
    pub span: Span,
    pub line: usize,
    pub column: usize,
    excerpt: String,
    marked: Range<usize>,
    label: Option<String>,
}

impl Mark {
    pub fn new(file: &SourceFile<'_>, span: Span, label: Option<String>) -> Self {
        let bytes = file.bytes();
        let offset = (span.start as usize).min(bytes.len());
        let (line, column) = file.position(offset);
        let whole = file.lines().range(bytes, line);
        let start = offset.min(whole.end);
        let mut end = (span.end as usize).clamp(start, whole.end);
        let mut shown = whole.clone();
        if whole.len() > LONGEST_LINE {
            let boundary = |at: usize| {
                let starts_character = |&at: &usize| !is_continuation(bytes[at]);
                (at..whole.end).take(4).find(starts_character).unwrap_or(at.min(whole.end))
            };
            end = boundary(end.min(start + SHOWN_AROUND));
            let first = boundary(start.saturating_sub(SHOWN_AROUND).max(whole.start));
            shown = first.min(start)..boundary(end + SHOWN_AROUND);
        }
        let mut excerpt = String::from(if shown.start > whole.start { "..." } else { "" });
        push_shown(&mut excerpt, &bytes[shown.start..start]);
        let marked_start = excerpt.len();
        push_shown(&mut excerpt, &bytes[start..end]);
        let marked = marked_start..excerpt.len();
        push_shown(&mut excerpt, &bytes[end..shown.end]);
        excerpt.push_str(if shown.end < whole.end { "..." } else { "" });
        Self { file: file.name().to_owned(), span, line, column, excerpt, marked, label }
    }

    fn shares_excerpt_with(&self, other: &Mark) -> bool {
        (&self.file, self.line, &self.excerpt) == (&other.file, other.line, &other.excerpt)
    }
}

fn push_shown(excerpt: &mut String, bytes: &[u8]) {
    excerpt.extend(String::from_utf8_lossy(bytes).chars().map(|character| {
        match Foreign::from_stand_in(character) {
            Some(foreign) => foreign.likely_character(),
            None if ('\u{80}'..='\u{9f}').contains(&character) => char::REPLACEMENT_CHARACTER,
            None => character,
        }
    }));
}

pub(crate) fn draw(diagnostic: &Diagnostic, marks: &[Mark], colored: bool) -> String {
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Note => Level::NOTE,
    };
    let mut group = Group::with_title(level.primary_title(diagnostic.message.as_str()));
    let mut headed = Vec::new();
    for (index, first) in marks.iter().enumerate() {
        if marks[..index].iter().any(|earlier| earlier.shares_excerpt_with(first)) {
            continue;
        }
        let annotations =
            marks.iter().enumerate().filter(|(_, mark)| mark.shares_excerpt_with(first));
        let annotations = annotations.map(|(index, mark)| {
            let kind = if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
            kind.span(mark.marked.clone()).label(mark.label.as_deref())
        });
        // The blank gives a mark at the end of the line something to stand under.
        let snippet = Snippet::source(format!("{} ", first.excerpt)).line_start(first.line);
        group = group.element(snippet.path(placeholder(headed.len())).annotations(annotations));
        headed.push(first);
    }
    let notes = diagnostic.notes.iter().map(|note| Level::NOTE.message(note.as_str()));
    let help = diagnostic.help.iter().map(|help| Level::HELP.message(help.as_str()));
    let renderer = if colored { Renderer::styled() } else { Renderer::plain() };
    let drawing =
        renderer.term_width(4 * LONGEST_LINE).render(&[group.elements(notes).elements(help)]);
    with_true_headings(&drawing, &headed)
}

fn placeholder(index: usize) -> String {
    format!("\u{10fffd}{index}")
}

/// The renderer would count columns in the excerpt, which may be a part of the line only.
fn with_true_headings(drawing: &str, marks: &[&Mark]) -> String {
    let mut marks = marks.iter().enumerate().peekable();
    let lines = drawing.lines().map(|line| {
        let heading = marks.peek().and_then(|&(index, _)| line.find(&placeholder(index)));
        match heading.zip(marks.next_if(|_| heading.is_some())) {
            Some((at, (_, mark))) => {
                format!("{}{}:{}:{}", &line[..at], mark.file, mark.line, mark.column)
            }
            None => line.trim_end().to_owned(),
        }
    });
    lines.collect::<Vec<_>>().join("\n")
}

#[cfg(test)]
mod tests {
    use crate::Error;
    use crate::diagnostic::{Diagnostic, ErrorKind};
    use crate::source::{Source, SourceFile};
    use crate::span::Span;

    fn drawn(text: &str, diagnostic: Diagnostic) -> String {
        Error::locate(diagnostic, &Source::single(SourceFile::from_text("a.mc", text))).to_string()
    }

    #[test]
    fn draws_both_places() {
        let diagnostic = Diagnostic::error(ErrorKind::Action, Span::new(7, 8), "twice")
            .with_label("again")
            .with_related(Span::new(0, 1), "first")
            .with_hint("drop one");
        let expected = "\
error: twice
 --> a.mc:2:3
  |
2 | y x
  |   ^ again
  |
 ::: a.mc:1:1
  |
1 | x é
  | - first
  |
  = help: drop one";
        assert_eq!(drawn("x é\ny x\n", diagnostic), expected);
    }

    #[test]
    fn a_huge_line_is_cut_and_keeps_its_column() {
        let text = "é".repeat(100_000);
        let drawing =
            drawn(&text, Diagnostic::error(ErrorKind::Syntax, Span::new(100_000, 100_002), "here"));
        assert!(drawing.contains("a.mc:1:50001") && drawing.len() < 500, "{drawing}");
    }
}
