//! Says what was found, what was expected, and how to mend it.

use super::Session;
use crate::characters::quotable;
use crate::diagnostic::{Diagnostic, Edit, EditKind, ErrorKind, Related, listed};
use crate::span::Span;
use crate::suggest;
use crate::tables::Terminal;
use crate::token::Token;

/// A message spells out no more inserted tokens than this, and quotes no more dropped ones.
const MOST_SHOWN: usize = 6;

/// Neighbouring steps of a repair.
#[derive(Default)]
pub struct Change {
    /// Where the token before it ends.
    pub after: u32,
    pub dropped: Vec<Token>,
    pub inserted: Vec<Terminal>,
    /// The brackets that the inserted tokens close.
    pub openers: Vec<Related>,
}

impl Change {
    pub fn span(&self) -> Span {
        match (self.dropped.first(), self.dropped.last()) {
            (Some(first), Some(last)) => first.span.upright().to(last.span.upright()).upright(),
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
        let mut found = match has_own_text || token.kind.0 >= self.tables.terminals {
            true => self.quoted(token.span),
            false => outline.phrase(token.kind).into_owned(),
        };
        if self.is_keyword(token.kind) && expected.iter().any(|&kind| outline.is_name(kind)) {
            found.insert_str(0, "the keyword ");
        }
        let message = match &self.phrases(&expected)[..] {
            [] => format!("unexpected {found}"),
            phrases => format!("expected {}, found {found}", listed(phrases, "or")),
        };
        let mut diagnostic = Diagnostic::error(ErrorKind::Syntax, token.span, message);
        if token.kind == Terminal::END || token.span.start > token.span.end {
            let mut before = self.lexed.tokens[..self.next].iter().rev();
            let last = before.find(|token| !self.is_line_end(token.kind));
            let earlier = self.result.errors.last().map_or(0, |earlier| earlier.span.start);
            diagnostic.span = last.map_or(diagnostic.span, |it| Span::at(it.span.end.max(earlier)));
        }
        diagnostic.expected =
            expected.iter().map(|&kind| outline.spelling(kind).to_owned()).collect();
        let literals = expected.iter().filter_map(|&kind| outline.literal(kind));
        let word = self.word(token).filter(|_| !self.is_keyword(token.kind));
        diagnostic.with_help(word.and_then(|word| suggest::did_you_mean(word, literals)))
    }

    /// Each change is said once, at its place.
    pub(super) fn describe_repair(
        &self,
        diagnostic: &mut Diagnostic,
        found: Token,
        changes: &[Change],
        is_fallback: bool,
    ) {
        // A near keyword is no help if the repair shows that the word was meant.
        if !changes.iter().any(|change| change.dropped.contains(&found)) {
            diagnostic.help.clear();
        }
        for change in changes {
            let span = change.span();
            let kind = match (change.dropped.len(), change.inserted.len()) {
                (0, _) => EditKind::Insert,
                (_, 0) => EditKind::Delete,
                _ => EditKind::Replace,
            };
            let (place, label) = self.mend(change, kind, is_fallback);
            if place.start == diagnostic.span.start && diagnostic.label.is_none() {
                diagnostic.label = Some(label);
            } else {
                diagnostic.related.push(Related { span: place, label });
            }
            diagnostic.related.extend(change.openers.iter().cloned());
            if let Some(advice) = self.advice(change) {
                diagnostic.help = vec![advice];
            }
            let spelling = |&kind| self.tables.outline.spelling(kind).to_owned();
            let tokens = change.inserted.iter().map(spelling).collect();
            diagnostic.repair.push(Edit { kind, span: span.range(), tokens });
        }
    }

    /// What to do, and the place to mark for it.
    fn mend(&self, change: &Change, kind: EditKind, is_fallback: bool) -> (Span, String) {
        let (span, count) = (change.span(), change.dropped.len());
        let inserted = self.inserted_phrase(&change.inserted);
        let dropped = match change.dropped[..] {
            [only] if self.is_line_end(only.kind) => "the empty line".to_owned(),
            [.., last] if count > MOST_SHOWN || is_fallback && count > 1 => {
                let label = format!("skipped {count} tokens, up to here");
                return (last.span.upright(), label);
            }
            _ => self.quoted(span),
        };
        let label = match kind {
            EditKind::Insert => format!("insert {inserted} here"),
            EditKind::Delete => format!("delete {dropped}"),
            EditKind::Replace => format!("replace {dropped} with {inserted}"),
        };
        (span, label)
    }

    /// Why one word is to be replaced with another token.
    fn advice(&self, change: &Change) -> Option<String> {
        let (&[old], &[new]) = (&change.dropped[..], &change.inserted[..]) else { return None };
        let (word, outline) = (self.word(old)?, &self.tables.outline);
        if self.is_keyword(old.kind) && outline.is_name(new) {
            return Some(format!("`{word}` is a keyword, and so cannot be a name"));
        }
        let near = outline.literal(new).filter(|_| self.is_misspelling(word.as_bytes(), new))?;
        Some(format!("did you mean `{near}`?"))
    }

    fn word(&self, token: Token) -> Option<&str> {
        let text = str::from_utf8(self.input.get(token.span.range())?).ok()?;
        text.chars()
            .take(2)
            .any(char::is_alphabetic)
            .then_some(text)
            .filter(|text| !text.starts_with(['"', '\'']) && !text.contains(char::is_control))
    }

    pub(super) fn quoted(&self, span: Span) -> String {
        format!("`{}`", quotable(self.input.get(span.range()).unwrap_or_default()))
    }

    fn inserted_phrase(&self, kinds: &[Terminal]) -> String {
        let phrase = |&kind: &Terminal| match self.is_line_end(kind) {
            true => "a line break".into(),
            false => self.tables.outline.phrase(kind),
        };
        let mut phrases: Vec<_> = kinds.iter().take(MOST_SHOWN).map(phrase).collect();
        if kinds.len() > MOST_SHOWN {
            phrases.push(crate::diagnostic::counted(kinds.len() - MOST_SHOWN, "more token").into());
        }
        listed(&phrases, "and")
    }
}
