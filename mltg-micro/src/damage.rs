//! Keeps a syntax error on its line: what the actions made of a repair is no news to the user.

use std::collections::HashSet;

use mltg_runtime::diagnostic::Diagnostic;
use mltg_runtime::order::Order;
use mltg_runtime::source::SourceFile;
use mltg_runtime::span::Span;

/// Stretches of the source, in order and apart.
#[derive(Clone, Debug, Default)]
pub(crate) struct Damage(Vec<Span>);

impl Damage {
    /// The whole lines on which `spans` lie.
    pub fn of_lines(spans: &[Span], text: &SourceFile<'_>) -> Self {
        let bytes = text.bytes();
        let line = |offset: u32| {
            let number = text.lines().line((offset as usize).min(bytes.len()));
            text.lines().range(bytes, number)
        };
        let mut damage = Self::default();
        damage.add(spans.iter().map(|span| {
            let Span { start, end } = solid(*span);
            let end = line(end - 1).end;
            Span::new(
                line(start).start,
                end + if bytes[end..].starts_with(b"\r\n") { 2 } else { 1 },
            )
        }));
        damage
    }

    /// Takes in the whole of each word that is partly damaged.
    pub fn spread_to(&mut self, words: impl Iterator<Item = Span>) {
        if !self.0.is_empty() {
            let touched: Vec<Span> = words.filter(|&word| self.touches(word)).collect();
            self.add(touched);
        }
    }

    fn add(&mut self, spans: impl IntoIterator<Item = Span>) {
        self.0.extend(spans);
        self.0.order();
        self.0.dedup_by(|next, kept| {
            let joins = next.start <= kept.end;
            if joins {
                kept.end = kept.end.max(next.end);
            }
            joins
        });
    }

    #[inline]
    pub fn touches(&self, span: Span) -> bool {
        let span = solid(span);
        let first = self.0.partition_point(|damaged| damaged.end <= span.start);
        self.0.get(first).is_some_and(|damaged| damaged.start < span.end)
    }

    /// Whether a word after `span` may have been lost.
    pub fn follows(&self, span: Span) -> bool {
        self.0.last().is_some_and(|last| last.end > span.start)
    }

    pub fn explains(&self, diagnostic: &Diagnostic) -> bool {
        self.touches(diagnostic.span) || diagnostic.related.iter().any(|it| self.touches(it.span))
    }
}

/// `span`, with at least one byte.
fn solid(span: Span) -> Span {
    let Span { start, end } = span.upright();
    Span { start, end: end.max(start + 1) }
}

/// The names whose definitions a repair may have dropped or misread.
#[derive(Clone, Default)]
pub(crate) struct Names(HashSet<String>);

impl Names {
    pub fn within(damage: &Damage, text: &[u8]) -> Self {
        let mut names = HashSet::new();
        for span in &damage.0 {
            let bytes = &text[span.start as usize..text.len().min(span.end as usize)];
            let (text, mut before) = (String::from_utf8_lossy(bytes).to_lowercase(), "");
            for part in parts(&text) {
                // A stray character may have cut a name in two.
                names.extend([part.to_owned(), format!("{before}{part}")]);
                before = part;
            }
        }
        Self(names)
    }

    pub fn contains(&self, name: &str) -> bool {
        !self.0.is_empty() && parts(&name.to_lowercase()).all(|part| self.0.contains(part))
    }
}

fn parts(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|part| !part.is_empty())
}
