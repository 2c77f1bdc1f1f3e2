//! The `attributes` section and `where` blocks, as they are written.

use mltg_runtime::span::Span;

use crate::read::{Cursor, Kind, Name, rust};
use crate::report::{Fallible, Report, error};

#[derive(Clone, Debug)]
pub struct Declaration {
    pub name: Name,
    pub docs: Vec<String>,
    pub is_inherited: bool,
    pub ty: Span,
    pub symbols: Vec<Name>,
    pub is_copied: bool,
    /// The argument of `#[circular]`.
    pub start: Option<Span>,
    pub checks: Vec<Span>,
}

/// One item of a `where` block.
#[derive(Clone, Debug)]
pub struct Statement {
    pub span: Span,
    /// Without one, it is there to report errors.
    pub target: Option<Target>,
    pub right: Right,
}

#[derive(Clone, Debug)]
pub struct Target {
    pub owner: Name,
    pub attribute: Name,
    /// With one, it declares a local attribute.
    pub ty: Option<Span>,
}

#[derive(Clone, Copy, Debug)]
pub enum Right {
    Value(Span),
    Thread { first: Span, next: Span, is_backward: bool },
}

impl Target {
    pub fn span(&self) -> Span {
        self.owner.span.to(self.attribute.span)
    }
}

/// `is_partial` is set after a mistake, so that what is missing because of it is not reported.
#[derive(Default)]
pub struct Section {
    pub span: Option<Span>,
    pub declarations: Vec<Declaration>,
    pub is_partial: bool,
}

impl Section {
    pub fn read(&mut self, span: Span, inside: Cursor<'_>, report: &mut Report) {
        let errors = report.error_count();
        self.span.get_or_insert(span);
        inside.items(";", report, |cursor, _| {
            self.declarations.push(declaration(cursor)?);
            if cursor.is_empty() { Ok(()) } else { cursor.expect(";") }
        });
        self.is_partial |= report.error_count() > errors;
    }
}

fn declaration(cursor: &mut Cursor<'_>) -> Fallible<Declaration> {
    let (marks, docs) = cursor.attributes()?;
    let is_inherited = cursor.eat("inherited");
    if !is_inherited && !cursor.eat("synthesized") {
        Err(cursor.expected("`inherited` or `synthesized`"))?;
    }
    let name = cursor.name()?;
    cursor.expect(":")?;
    let ty = rust::span(&rust::until(cursor, &["for"], "a type")?);
    cursor
        .expect("for")
        .map_err(|it| it.with_hint("name the rules that have it: `for Expr, Term`"))?;
    let mut symbols = vec![cursor.name()?];
    while cursor.eat(",") && cursor.kind() == Some(Kind::Word) {
        symbols.push(cursor.name()?);
    }
    let mut declaration = Declaration {
        name,
        docs,
        is_inherited,
        ty,
        symbols,
        is_copied: false,
        start: None,
        checks: Vec::new(),
    };
    for mark in marks {
        let argument =
            mark.arguments.filter(|inside| !inside.is_empty()).map(|inside| rust::span(&inside));
        let refuse = |message: &str| Err(Box::new(error(mark.name.span, message)));
        match (&*mark.name.text, argument) {
            ("copy", None) if is_inherited => declaration.is_copied = true,
            ("copy", None) => refuse("`#[copy]` is for inherited attributes")?,
            ("copy", Some(_)) => refuse("`#[copy]` takes no argument")?,
            ("circular", Some(start)) if declaration.start.is_none() => {
                declaration.start = Some(start)
            }
            ("circular", _) => refuse("`#[circular(START)]` takes one value to start from")?,
            ("check", Some(predicate)) => declaration.checks.push(predicate),
            ("check", None) => {
                refuse("`#[check(…)]` takes a predicate, such as `|value| *value >= 0`")?
            }
            _ => Err(mark.unknown("an `attributes` item", &["copy", "circular", "check"]))?,
        }
    }
    Ok(declaration)
}

/// Reads the inside of `where { … }`.
pub fn statements(mut cursor: Cursor<'_>) -> Fallible<Vec<Statement>> {
    let mut statements = Vec::new();
    while !cursor.is_empty() {
        if !cursor.eat(";") {
            statements.push(statement(&mut cursor)?);
        }
    }
    Ok(statements)
}

fn statement(cursor: &mut Cursor<'_>) -> Fallible<Statement> {
    let first = cursor.span();
    let target = target(cursor)?;
    let is_block =
        target.is_none() && ["if", "match", "for", "{"].iter().any(|word| cursor.at(word));
    let start = *cursor;
    while !cursor.is_empty() && !cursor.at(";") {
        let (is_brace, mut next) = (cursor.at("{"), *cursor);
        if !cursor.tokens().is_empty()
            && cursor.span() != start.span()
            && matches!(self::target(&mut next), Ok(Some(Target { ty: None, .. })))
        {
            let end = Span::at(cursor.since(first).end);
            Err(
                error(end, "expected `;` at the end of the equation").with_label("insert `;` here")
            )?;
        }
        cursor.skip();
        if is_block && is_brace && !["else", "=", "in", "|"].iter().any(|word| cursor.at(word)) {
            break;
        }
    }
    let right = start.first(start.tokens().len() - cursor.tokens().len());
    if right.is_empty() {
        Err(cursor.expected("a value"))?;
    }
    let span = cursor.since(first);
    if target.is_none() && !is_block && !is_call(right) {
        let hint = match right.at("let") {
            true => {
                "a value that several equations need is a local attribute: `self.name: Type = …;`"
            }
            false => {
                "write `self.name = …;` for this rule, or `child.name = …;` for a symbol that is bound as `child:Rule`"
            }
        };
        Err(error(span, "expected an equation").with_hint(hint))?;
    }
    let right = if target.is_some() { right_side(right)? } else { Right::Value(span) };
    Ok(Statement { span, target, right })
}

/// Whether all of it is a call of a function, a method or a macro.
fn is_call(mut cursor: Cursor<'_>) -> bool {
    let mut is_last_call = false;
    while !cursor.is_empty() && !cursor.at("=") {
        is_last_call = cursor.at("(");
        cursor.skip();
    }
    is_last_call && cursor.is_empty()
}

/// Takes `owner.attribute =` or `self.attribute: Type =`, if one of them is next.
fn target(cursor: &mut Cursor<'_>) -> Fallible<Option<Target>> {
    let mut rest = *cursor;
    let (Ok(owner), true, Ok(attribute)) = (rest.name(), rest.eat("."), rest.name()) else {
        return Ok(None);
    };
    let mut ty = None;
    if !rest.at("::") && rest.eat(":") {
        ty = Some(rust::span(&rust::until(&mut rest, &["="], "a type")?));
        rest.expect("=")?;
    } else if rest.at("==") || rest.at("=>") || !rest.eat("=") {
        return Ok(None);
    }
    *cursor = rest;
    Ok(Some(Target { owner, attribute, ty }))
}

fn right_side(whole: Cursor<'_>) -> Fallible<Right> {
    let mut cursor = whole;
    let is_backward = cursor.eat("thread_back");
    let inside = if is_backward || cursor.eat("thread") { cursor.group("(").ok() } else { None };
    let Some(mut inside) = inside else { return Ok(Right::Value(rust::span(&whole))) };
    let misuse = || {
        error(rust::span(&whole), "a thread is a whole right side, with two arguments")
            .with_hint("write `list.name = thread(FIRST, NEXT);`")
    };
    let mut arguments = Vec::new();
    while !inside.is_empty() {
        let start = inside.span();
        while !inside.is_empty() && !inside.at(",") {
            if inside.eat("::") && inside.eat("<") {
                rust::until(&mut inside, &[">"], "a type")?;
            }
            inside.skip();
        }
        arguments.push(inside.since(start));
        inside.eat(",");
    }
    match arguments[..] {
        [first, next] if cursor.is_empty() && !first.is_empty() && !next.is_empty() => {
            Ok(Right::Thread { first, next, is_backward })
        }
        _ => Err(misuse())?,
    }
}
