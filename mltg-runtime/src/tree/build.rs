//! Builds a tree in two steps: nodes and tokens as the parser finds them, and then all in order,
//! with what lies between the tokens.

use std::ops::ControlFlow;

use super::{Entry, KindId, Origin};
use crate::driver::{Frame, Semantics};
use crate::lexer::{Careful, Lexeme, ModeChange, ModeId, Yield};
use crate::span::Span;
use crate::tables::{ProductionId, Tables};
use crate::token::Token;

/// A node or a token. A node comes after all that it holds.
#[derive(Clone, Copy)]
struct Found {
    kind: KindId,
    origin: Origin,
    span: Span,
    /// The first of those that it holds, or itself.
    first: u32,
}

pub struct Builder<'a> {
    tables: &'a Tables,
    found: Vec<Found>,
    /// For each symbol on the parser's stack, where it starts in `found`.
    starts: Vec<u32>,
}

impl Semantics for Builder<'_> {
    #[inline]
    fn shift(&mut self, token: Token) {
        let first = self.found.len() as u32;
        let origin = if token.made_up { Origin::Inserted } else { Origin::Input };
        self.starts.push(first);
        self.found.push(Found { kind: KindId(token.kind.0), origin, span: token.span, first });
    }

    #[inline]
    fn reduce(&mut self, production: ProductionId, right: &[Frame], span: Span) -> ControlFlow<()> {
        if right.is_empty() {
            self.starts.push(self.found.len() as u32);
        }
        self.starts.truncate(self.starts.len() + 1 - right.len().max(1));
        if let Some(rule) = self.tables.outline.rule(self.tables.shape(production).0) {
            let first = self.starts[self.starts.len() - 1];
            self.found.push(Found {
                kind: KindId::rule(self.tables, rule),
                origin: Origin::Input,
                span,
                first,
            });
        }
        ControlFlow::Continue(())
    }
}

impl<'a> Builder<'a> {
    pub fn new(tables: &'a Tables) -> Self {
        Self { tables, found: Vec::new(), starts: Vec::new() }
    }

    /// `input` is what the lexer read, and `skipped` the tokens that repairs dropped. If the parse
    /// is not complete, the root is an error node that holds what there is.
    pub fn finish(mut self, is_complete: bool, input: &[u8], skipped: &[Token]) -> Vec<Entry> {
        let tables = self.tables;
        let root = if is_complete { self.found.pop() } else { None };
        let careful = (!tables.lexer.starts.is_empty()).then(|| Careful::new(tables, input));
        let entries = Vec::with_capacity(self.found.len() * 3 / 2);
        let mut writer = Writer { tables, careful, skipped, entries, parent: 0, offset: 0 };
        writer.open(
            root.map_or(KindId::error(tables), |root| root.kind),
            Origin::Input,
            Span::new(0, input.len()),
        );
        // `None` closes a node.
        let mut open: Vec<Option<u32>> = Vec::new();
        self.push_children(0..self.found.len() as u32, &mut open);
        while let Some(next) = open.pop() {
            let Some(index) = next else {
                writer.close();
                continue;
            };
            let found = self.found[index as usize];
            let is_token = found.kind.0 < tables.terminals;
            if !found.span.is_empty() || found.origin == Origin::Inserted {
                writer.fill_to(found.span.start, found.span.is_empty());
            }
            let span = if found.span.is_empty() { Span::at(writer.offset) } else { found.span };
            if is_token {
                writer.token(found.kind, found.origin, span);
            } else {
                writer.open(found.kind, found.origin, span);
                open.push(None);
                self.push_children(found.first..index, &mut open);
            }
        }
        writer.fill_to(input.len() as u32, false);
        writer.close();
        writer.entries
    }

    /// Pushes the outermost of those in `range`, the last one first.
    fn push_children(&self, mut range: std::ops::Range<u32>, open: &mut Vec<Option<u32>>) {
        while let Some(last) = range.next_back() {
            open.push(Some(last));
            range.end = self.found[last as usize].first;
        }
    }
}

struct Writer<'a> {
    tables: &'a Tables,
    /// There is none for an external lexer.
    careful: Option<Careful<'a>>,
    skipped: &'a [Token],
    entries: Vec<Entry>,
    parent: u32,
    /// Where the last leaf ends.
    offset: u32,
}

impl Writer<'_> {
    fn leaf(&mut self, kind: KindId, origin: Origin, span: Span) {
        self.entries.push(Entry {
            kind,
            origin,
            span,
            parent: self.parent,
            end: self.entries.len() as u32 + 1,
        });
        self.offset = span.end;
    }

    fn open(&mut self, kind: KindId, origin: Origin, span: Span) {
        self.entries.push(Entry { kind, origin, span, parent: self.parent, end: 0 });
        self.parent = self.entries.len() as u32 - 1;
    }

    /// A node covers its leaves, which may be more than its tokens if a repair skipped some.
    fn close(&mut self) {
        let end = self.entries.len() as u32;
        let node = &mut self.entries[self.parent as usize];
        (node.end, node.span.end, self.parent) =
            (end, self.offset.max(node.span.start), node.parent);
    }

    fn token(&mut self, kind: KindId, origin: Origin, span: Span) {
        if let Some(careful) =
            self.careful.as_mut().filter(|_| self.tables.lexer.starts.len() > 1 && !span.is_empty())
            && let Lexeme::Match { change, .. } = careful.lexeme(span.start as usize)
        {
            careful.change_mode(change);
        }
        self.leaf(kind, origin, span);
    }

    /// Adds the skipped tokens before `end` and the trivia between them; and unless `only_skipped`,
    /// the trivia after them.
    fn fill_to(&mut self, end: u32, only_skipped: bool) {
        while let Some(&token) = self.skipped.first().filter(|token| token.span.start < end) {
            self.skipped = &self.skipped[1..];
            if token.span.start >= self.offset && !token.span.is_empty() {
                self.trivia_to(token.span.start);
                let kind =
                    self.tables.soft_choices(token.kind).map_or(token.kind, |[_, class]| class);
                self.token(
                    KindId(kind.0),
                    Origin::Skipped,
                    Span { end: token.span.end.min(end), ..token.span },
                );
            }
        }
        if !only_skipped {
            self.trivia_to(end);
        }
    }

    /// What the lexer makes of the text between two tokens. A repair may have changed its mode.
    fn between_tokens(&mut self) -> Option<Lexeme> {
        let (careful, at) = (self.careful.as_mut()?, self.offset as usize);
        let is_trivia =
            |it: &Lexeme| matches!(it, Lexeme::Match { yields: Yield::Blank | Yield::Comment, .. });
        let own = careful.lexeme(at);
        let modes = if is_trivia(&own) { 0 } else { self.tables.lexer.starts.len() };
        for mode in (0..modes).map(ModeId::new) {
            careful.change_mode(ModeChange::Push(mode));
            match careful.lexeme(at) {
                other if is_trivia(&other) => return Some(other),
                _ => careful.change_mode(ModeChange::Pop),
            }
        }
        Some(own)
    }

    fn trivia_to(&mut self, end: u32) {
        let (blank, comment) = (KindId::blank(self.tables), KindId::comment(self.tables));
        while self.offset < end {
            let (kind, origin, after) = match self.between_tokens() {
                None => (blank, Origin::Input, end),
                Some(Lexeme::Match {
                    yields: yields @ (Yield::Blank | Yield::Comment),
                    end: after,
                    change,
                }) => {
                    self.careful.iter_mut().for_each(|careful| careful.change_mode(change));
                    (
                        if yields == Yield::Blank { blank } else { comment },
                        Origin::Input,
                        end.min(after as u32),
                    )
                }
                Some(_) => (KindId::error(self.tables), Origin::Skipped, end),
            };
            match self.entries.last_mut() {
                Some(last) if (last.kind, kind, last.parent) == (blank, blank, self.parent) => {
                    (last.span.end, self.offset) = (after, after)
                }
                _ => self.leaf(kind, origin, Span { start: self.offset, end: after }),
            }
        }
    }
}
