//! Says what was found, what was expected, and how to mend it.

use super::Session;
use crate::characters::quotable;
use crate::diagnostic::{Diagnostic, Edit, EditKind, ErrorKind, listed};
use crate::span::Span;
use crate::suggest;
use crate::tables::Terminal;
use crate::token::Token;

/// A message spells out no more inserted tokens than this.
const MOST_SHOWN: usize = 6;

/// Neighbouring steps of a repair.
#[derive(Default)]
pub struct Change {
    /// Where the token before it ends.
    pub after: u32,
    pub dropped: Vec<Token>,
    pub inserted: Vec<Terminal>,
    /// The bracket that an inserted token closes.
    pub opener: Option<Span>,
}

impl Change {
    pub fn span(&self) -> Span {
        match (self.dropped.first(), self.dropped.last()) {
            (Some(first), Some(last)) => first.span.to(last.span).upright(),
            _ => Span::at(self.after),
        }
    }
}

impl Session<'_> {
    pub(super) fn describe_error(&mut self) -> Diagnostic {
        let token = self.lexed.tokens[self.next];
        let expected = self.expected();
        let outline = &self.tables.outline;
        let has_own_text =
            token.kind != Terminal::END && !self.is_line_end(token.kind) && !token.span.is_empty();
        let found = match has_own_text || token.kind.0 >= self.tables.terminals {
            true => format!("`{}`", quotable(self.text(self.next))),
            false => outline.phrase(token.kind).into_owned(),
        };
        let message = match &self.phrases(&expected)[..] {
            [] => format!("unexpected {found}"),
            phrases => format!("expected {}, found {found}", listed(phrases, "or")),
        };
        let mut diagnostic = Diagnostic::error(ErrorKind::Syntax, token.span, message);
        if token.kind == Terminal::END || token.span.start > token.span.end {
            let mut before = self.lexed.tokens[..self.next].iter().rev();
            let last = before.find(|token| !self.is_line_end(token.kind));
            diagnostic.span = last.map_or(diagnostic.span, |last| Span::at(last.span.end));
        }
        diagnostic.expected =
            expected.iter().map(|&kind| outline.spelling(kind).to_owned()).collect();
        let literals = expected.iter().filter_map(|&kind| outline.literal(kind));
        let word = str::from_utf8(self.text(self.next))
            .ok()
            .filter(|text| text.starts_with(char::is_alphabetic));
        if let Some(word) = word
            && token.kind.0 < self.tables.terminals
            && outline.literal(token.kind).is_some()
            && expected.iter().any(|&kind| outline.spelling(kind) == "$ID")
        {
            diagnostic.notes.push(format!("`{word}` is a keyword, and so cannot be a name"));
        }
        diagnostic.with_help(word.and_then(|word| suggest::did_you_mean(word, literals)))
    }

    pub(super) fn describe_repair(&self, diagnostic: &mut Diagnostic, changes: &[Change]) {
        let outline = &self.tables.outline;
        let mut mends = Vec::new();
        for change in changes {
            let span = change.span();
            let inserted = self.inserted_phrase(&change.inserted);
            let text = self.input.get(span.range()).unwrap_or_default();
            let dropped = match change.dropped[..] {
                [only] if self.is_line_end(only.kind) => "the empty line".to_owned(),
                _ => format!("`{}`", quotable(text)),
            };
            let (kind, mend) = match (change.dropped.len(), change.inserted.len()) {
                (0, _) => (EditKind::Insert, format!("insert {inserted}")),
                (_, 0) => (EditKind::Delete, format!("delete {dropped}")),
                _ => (EditKind::Replace, format!("replace {dropped} with {inserted}")),
            };
            let label =
                if kind == EditKind::Insert { format!("{mend} here") } else { mend.clone() };
            if span.start == diagnostic.span.start && diagnostic.label.is_none() {
                diagnostic.label = Some(label);
            } else {
                diagnostic.related.push(crate::diagnostic::Related { span, label });
            }
            if let Some(span) = change.opener {
                let text = self.input.get(span.range()).unwrap_or_default();
                let label = format!("unclosed `{}` opened here", quotable(text));
                diagnostic.related.push(crate::diagnostic::Related { span, label });
            }
            if let ([_], &[kind], Ok(word)) =
                (&change.dropped[..], &change.inserted[..], str::from_utf8(text))
                && word.starts_with(char::is_alphabetic)
                && let Some(near) = suggest::did_you_mean(word, outline.literal(kind))
            {
                diagnostic.help = vec![near];
            } else {
                mends.push(mend);
            }
            let tokens =
                change.inserted.iter().map(|&kind| outline.spelling(kind).to_owned()).collect();
            diagnostic.repair.push(Edit { kind, span: span.range(), tokens });
        }
        if !mends.is_empty() {
            diagnostic.help.push(listed(&mends, "and"));
        }
    }

    fn inserted_phrase(&self, kinds: &[Terminal]) -> String {
        let shown = kinds.iter().take(MOST_SHOWN).map(|&kind| self.tables.outline.phrase(kind));
        let mut phrase = shown.collect::<Vec<_>>().join(" ");
        if kinds.len() > MOST_SHOWN {
            phrase += &format!(" and {} more tokens", kinds.len() - MOST_SHOWN);
        }
        phrase
    }
}
