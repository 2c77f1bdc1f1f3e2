//! A place in a run of tokens, with the small steps that every section's reader takes.

use mltg_runtime::characters::quotable;
use mltg_runtime::diagnostic::Diagnostic;
use mltg_runtime::span::Span;

use super::literal::{self, Literal};
use super::tokens::{Kind, Token};
use crate::report::{Fallible, Report, error};

#[derive(Clone, Debug)]
pub struct Name {
    /// Without any `r#`.
    pub text: String,
    pub span: Span,
}

/// `#[name]` or `#[name(arguments)]`.
pub struct Attribute<'a> {
    pub name: Name,
    pub arguments: Option<Cursor<'a>>,
}

#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    text: &'a str,
    rest: &'a [Token],
    /// The last token taken, and the bracket or the end of text after the run.
    previous: Span,
    end: Span,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str, tokens: &'a [Token]) -> Self {
        let end = Span::at(tokens.last().map_or(0, |last| last.span.end));
        Self { text, rest: tokens, previous: Span::default(), end }
    }

    pub fn is_empty(&self) -> bool {
        self.rest.is_empty()
    }

    pub fn kind(&self) -> Option<Kind> {
        self.rest.first().map(|token| token.kind)
    }

    /// The place of the next token.
    pub fn span(&self) -> Span {
        self.rest.first().map_or(self.end, |token| token.span)
    }

    /// From the start of `first` to the end of the last token taken.
    pub fn since(&self, first: Span) -> Span {
        first.to(self.previous).upright()
    }

    pub fn text(&self, span: Span) -> &'a str {
        &self.text[span.range()]
    }

    /// The text of the next token, or nothing.
    pub fn peek(&self) -> &'a str {
        self.rest.first().map_or("", |token| self.text(token.span))
    }

    /// The tokens that are left, those inside brackets too.
    pub fn tokens(&self) -> &'a [Token] {
        self.rest
    }

    /// Only the next `count` tokens.
    pub fn first(self, count: usize) -> Self {
        Self {
            rest: &self.rest[..count],
            end: self.rest.get(count).map_or(self.end, |token| token.span),
            ..self
        }
    }

    /// Takes one token, or a pair of brackets with all that is in them.
    pub fn skip(&mut self) {
        match self.kind() {
            Some(Kind::Open(length)) => self.advance(length as usize + 1),
            Some(_) => self.advance(1),
            None => {}
        }
    }

    fn advance(&mut self, count: usize) {
        self.previous = self.rest[count - 1].span;
        self.rest = &self.rest[count..];
    }

    /// Whether `wanted` is next: a word, an opening bracket, or marks with no gap between them.
    /// Of marks it may be only the start, so ask for `<=` before `<`.
    pub fn at(&self, wanted: &str) -> bool {
        match self.kind() {
            Some(Kind::Mark) => {
                self.text[self.span().start as usize..].starts_with(wanted)
                    && self.rest.get(wanted.len() - 1).is_some_and(|last| {
                        last.span.end == self.span().start + wanted.len() as u32
                    })
            }
            _ => self.peek() == wanted,
        }
    }

    /// Takes the word or the marks `wanted`, if they are next.
    pub fn eat(&mut self, wanted: &str) -> bool {
        let found = self.at(wanted);
        if found {
            self.advance(if self.kind() == Some(Kind::Mark) { wanted.len() } else { 1 });
        }
        found
    }

    pub fn expect(&mut self, wanted: &str) -> Fallible<()> {
        if self.eat(wanted) { Ok(()) } else { Err(self.expected(&format!("`{wanted}`")))? }
    }

    /// The message that `what` should have come next.
    pub fn expected(&self, what: &str) -> Diagnostic {
        match self.text(self.span()) {
            "" => error(self.span(), format!("expected {what}, found the end of the text")),
            found => error(
                self.span(),
                format!("expected {what}, found `{}`", quotable(found.as_bytes())),
            ),
        }
    }

    /// Fails unless every token has been taken.
    pub fn finish(&self) -> Fallible<()> {
        match self.text(self.end) {
            _ if self.is_empty() => Ok(()),
            "" => Err(self.expected("nothing more"))?,
            closing => Err(self.expected(&format!("`{closing}`")))?,
        }
    }

    fn take(&mut self, kind: Kind, what: &str) -> Fallible<(&'a str, Span)> {
        if self.kind() != Some(kind) {
            Err(self.expected(what))?;
        }
        self.advance(1);
        Ok((self.text(self.previous), self.previous))
    }

    pub fn name(&mut self) -> Fallible<Name> {
        let (text, span) = self.take(Kind::Word, "a name")?;
        Ok(Name { text: text.trim_start_matches("r#").to_owned(), span })
    }

    pub fn string(&mut self) -> Fallible<Literal> {
        let (text, span) = self.take(Kind::String, "a string")?;
        literal::string(text, span)
    }

    /// A whole number without a sign.
    pub fn integer(&mut self) -> Fallible<(i128, Span)> {
        let (text, span) = self.take(Kind::Number, "a number")?;
        Ok((literal::integer(text, span)?, span))
    }

    /// Takes the brackets that `opening` opens, and gives what is inside them.
    pub fn group(&mut self, opening: &str) -> Fallible<Cursor<'a>> {
        match self.kind() {
            Some(Kind::Open(length)) if self.at(opening) => {
                let (inside, end) =
                    (&self.rest[1..length as usize], self.rest[length as usize].span);
                let group = Self { text: self.text, rest: inside, previous: self.span(), end };
                self.skip();
                Ok(group)
            }
            _ => Err(self.expected(&format!("`{opening}`")))?,
        }
    }

    /// Reads all that is left as items with commas between them. A last comma is allowed.
    pub fn commas<T>(mut self, mut item: impl FnMut(&mut Self) -> Fallible<T>) -> Fallible<Vec<T>> {
        let mut items = Vec::new();
        while !self.is_empty() {
            items.push(item(&mut self)?);
            if !self.is_empty() {
                self.expect(",")?;
            }
        }
        Ok(items)
    }

    /// Reads all that is left as items. After a mistake it goes on behind the next `terminator`.
    pub fn items(
        mut self,
        terminator: &str,
        report: &mut Report,
        mut item: impl FnMut(&mut Self, &mut Report) -> Fallible<()>,
    ) {
        while !self.is_empty() {
            let before = self.rest.len();
            if let Err(mistake) = item(&mut self, report) {
                report.add(*mistake);
                let has_ended = self.rest.len() < before && self.text(self.previous) == terminator;
                while !has_ended && !self.is_empty() && !self.eat(terminator) {
                    self.skip();
                }
            }
        }
    }

    /// Takes any `#[…]` attributes, and gives them with the lines of the doc comments among them.
    pub fn attributes(&mut self) -> Fallible<(Vec<Attribute<'a>>, Vec<String>)> {
        let (mut attributes, mut docs) = (Vec::new(), Vec::new());
        loop {
            let gap =
                self.text(Span { start: self.previous.end, end: self.span().start }.upright());
            let comments = gap.lines().filter_map(|line| line.trim_start().strip_prefix("///"));
            docs.extend(comments.filter(|line| !line.starts_with('/')).map(str::to_owned));
            if self.at("#!") || !self.eat("#") {
                return Ok((attributes, docs));
            }
            let mut inside = self.group("[")?;
            let name = inside.name()?;
            if name.text == "doc" && inside.eat("=") {
                docs.push(inside.string()?.text().into_owned());
            } else {
                let arguments = if inside.at("(") { Some(inside.group("(")?) } else { None };
                attributes.push(Attribute { name, arguments });
            }
            inside.finish()?;
        }
    }
}

impl Attribute<'_> {
    /// The message that this is none of the `known` attributes of a `place`.
    pub fn unknown(&self, place: &str, known: &[&str]) -> Diagnostic {
        error(self.name.span, format!("{place} has no attribute `{}`", self.name.text))
            .with_help(mltg_runtime::suggest::did_you_mean(&self.name.text, known.iter().copied()))
    }
}
