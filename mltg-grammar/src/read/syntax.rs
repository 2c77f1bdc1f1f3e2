//! The `syntax` section.

use mltg_runtime::span::Span;

use super::ast::{Alternative, Item, ItemKind, Rule, Sections, Start, Word};
use super::{Cursor, Kind, Name, rust};
use crate::grammar::Bounds;
use crate::report::{Fallible, Report, error};
use crate::{attributes, script};

/// The largest count in `[n..=m]`.
const MOST_REPETITIONS: i128 = 1000;
/// The deepest nesting of groups, repetitions and arguments.
const MOST_NESTING: usize = 50;
const MOST_MARKS: usize = 3;

pub fn read<'a>(inside: Cursor<'a>, sections: &mut Sections<'a>, report: &mut Report) {
    inside.items(";", report, |cursor, report| {
        let mut reader = Reader { report, has_script: false, depth: 0 };
        let outcome = reader.rule(cursor, sections);
        sections.has_script |= reader.has_script;
        sections.is_partial |= outcome.is_err();
        outcome
    });
}

pub fn word(cursor: &mut Cursor<'_>) -> Fallible<Word> {
    let first = cursor.span();
    match cursor.kind() {
        Some(Kind::String) => Ok(Word::Literal(cursor.string()?)),
        Some(Kind::Word) => Ok(Word::Bare(cursor.name()?)),
        _ if cursor.eat("$") => {
            Ok(Word::Class(Name { text: cursor.name()?.text, span: cursor.since(first) }))
        }
        Some(Kind::Character) => {
            Err(cursor.expected("a token").with_hint("write a literal token in double quotes"))?
        }
        _ => Err(cursor.expected("a token"))?,
    }
}

struct Reader<'r> {
    report: &'r mut Report,
    has_script: bool,
    depth: usize,
}

impl Reader<'_> {
    fn rule<'a>(&mut self, cursor: &mut Cursor<'a>, sections: &mut Sections<'a>) -> Fallible<()> {
        let (attributes, docs) = cursor.attributes()?;
        attributes.iter().for_each(|attribute| self.report.add(attribute.unknown("a rule", &[])));
        if cursor.eat("->") {
            if cursor.kind() != Some(Kind::Word) {
                Err(cursor.expected("the name of a start symbol"))?;
            }
            sections.starts.push(Start { item: self.primary(cursor)?, docs });
            return self.end(cursor);
        }
        let name =
            cursor.name().map_err(|_| cursor.expected("a rule, or `->` and a start symbol"))?;
        // The name is known from here on, even if the rest has a mistake.
        sections.rules.push(Rule {
            name,
            docs,
            parameters: Vec::new(),
            ty: None,
            alternatives: Vec::new(),
        });
        let rule = sections.rules.last_mut().expect("it was just pushed");
        if cursor.eat("<") {
            while !cursor.eat(">") {
                rule.parameters.push(cursor.name()?);
                if !cursor.at(">") {
                    cursor.expect(",")?;
                }
            }
        }
        if !cursor.at("::") && cursor.eat(":") {
            rule.ty = Some(rust::until(cursor, &["->", "=", "|"], "a type")?);
        }
        if !cursor.eat("->") {
            Err(cursor
                .expected("`->`")
                .with_hint("a rule is written `Name -> …;` or `Name: Type -> …;`"))?;
        }
        rule.alternatives = self.alternatives(cursor)?;
        self.end(cursor)
    }

    fn end(&mut self, cursor: &mut Cursor<'_>) -> Fallible<()> {
        if starts_rule(*cursor) {
            let after = Span::at(cursor.since(Span::default()).end);
            self.report.add(
                error(after, "expected `;` at the end of the rule").with_label("insert `;` here"),
            );
            return Ok(());
        }
        if cursor.is_empty() { Ok(()) } else { cursor.expect(";") }
    }

    fn alternatives(&mut self, cursor: &mut Cursor<'_>) -> Fallible<Vec<Alternative>> {
        let mut alternatives = vec![self.alternative(cursor)?];
        while cursor.eat("|") {
            alternatives.push(self.alternative(cursor)?);
        }
        Ok(alternatives)
    }

    fn alternative(&mut self, cursor: &mut Cursor<'_>) -> Fallible<Alternative> {
        let mut alternative = Alternative::default();
        let first = cursor.span();
        let mut has_symbol = false;
        let mut right_condition = None;
        while !cursor.is_empty() && !cursor.at("|") && !cursor.at(";") && !starts_rule(*cursor) {
            let span = cursor.span();
            if cursor.at("#") && !cursor.at("#!") {
                self.attributes(cursor, &mut alternative)?;
            } else if cursor.eat("!") {
                let strings = condition(cursor)?;
                if has_symbol || !alternative.items.is_empty() {
                    right_condition = Some(cursor.since(span));
                    alternative.not_before.extend(strings);
                } else if let Some(long) = strings.iter().find(|string| string.len() > 1) {
                    Err(error(long[1].span(), "a left condition lists single tokens")
                        .with_hint("put commas between them"))?;
                } else {
                    alternative.not_after.extend(strings.into_iter().flatten());
                }
            } else if starts_equations(*cursor) {
                cursor.skip();
                alternative.equations.extend(attributes::written::statements(cursor.group("{")?)?);
            } else if cursor.eat("@") {
                has_symbol = true;
            } else {
                let item = self.item(cursor)?;
                let is_action = matches!(item.kind, ItemKind::Rust { .. } | ItemKind::Script(_));
                if let Some(condition) = right_condition.filter(|_| !is_action) {
                    Err(error(
                        condition,
                        "a condition stands before or after an alternative, not inside it",
                    )
                    .with_hint("put the part that it belongs to in parentheses"))?;
                }
                has_symbol |= !is_action;
                alternative.items.push(item);
            }
        }
        if !has_symbol && alternative.items.is_empty() {
            Err(cursor.expected("a symbol").with_hint("write `@` for an empty alternative"))?;
        }
        alternative.span = cursor.since(first);
        Ok(alternative)
    }

    fn attributes(
        &mut self,
        cursor: &mut Cursor<'_>,
        alternative: &mut Alternative,
    ) -> Fallible<()> {
        for attribute in cursor.attributes()?.0 {
            match (&*attribute.name.text, attribute.arguments) {
                ("prec", Some(mut inside)) if alternative.precedence.is_none() => {
                    alternative.precedence = Some(word(&mut inside)?);
                    inside.finish()?;
                }
                ("prec", _) => {
                    Err(error(attribute.name.span, "an alternative takes one `#[prec(TOKEN)]`"))?
                }
                _ => self.report.add(attribute.unknown("an alternative", &["prec"])),
            }
        }
        Ok(())
    }

    fn item(&mut self, cursor: &mut Cursor<'_>) -> Fallible<Item> {
        let mut after_name = *cursor;
        after_name.eat("mut");
        let binding =
            after_name.name().ok().filter(|_| !after_name.at("::") && after_name.eat(":"));
        if binding.is_some() {
            *cursor = after_name;
        }
        let first = cursor.span();
        let kind = if cursor.eat("=>") {
            let is_fallible = cursor.eat("?");
            let block = cursor.span();
            cursor
                .group("{")
                .map_err(|mistake| mistake.with_hint("a Rust action is written `=> { … }`"))?;
            ItemKind::Rust { block: cursor.since(block), is_fallible }
        } else if cursor.at("{") {
            self.has_script = true;
            ItemKind::Script(script::read_block(cursor, self.report)?)
        } else {
            return Ok(Item { binding, ..self.repeated(cursor)? });
        };
        Ok(Item { span: cursor.since(first), binding, kind })
    }

    /// A symbol or a group, with any `?`, `*`, `+`, count or separator after it.
    fn repeated(&mut self, cursor: &mut Cursor<'_>) -> Fallible<Item> {
        let (first, depth) = (cursor.span(), self.depth);
        self.deeper(first)?;
        let mut item = self.primary(cursor)?;
        for marks in 0.. {
            let unbounded = |least| Bounds { least, most: None };
            let (bounds, has_separator) = match cursor.peek() {
                "?" if cursor.eat("?") => (None, false),
                "*" => (Some(unbounded(0)), cursor.eat("**") || !cursor.eat("*")),
                "+" => (Some(unbounded(1)), cursor.eat("++") || !cursor.eat("+")),
                "[" => {
                    let counts = self.report.take(bounds(cursor.group("[")?));
                    (counts.or(Some(Bounds { least: 1, most: Some(1) })), false)
                }
                _ => break,
            };
            if marks == MOST_MARKS {
                Err(error(cursor.since(first), "too many repetition marks in a row")
                    .with_hint("use parentheses"))?;
            }
            let kind = match bounds {
                None => ItemKind::Optional(Box::new(item)),
                Some(bounds) => {
                    let separator =
                        if has_separator { Some(Box::new(self.primary(cursor)?)) } else { None };
                    ItemKind::Repeat { item: Box::new(item), bounds, separator }
                }
            };
            item = Item { span: cursor.since(first), binding: None, kind };
        }
        self.depth = depth;
        Ok(item)
    }

    fn deeper(&mut self, span: Span) -> Fallible<()> {
        self.depth += 1;
        if self.depth > MOST_NESTING {
            Err(error(
                span,
                format!("this nests deeper than the limit on nesting, {MOST_NESTING}"),
            ))?;
        }
        Ok(())
    }

    fn primary(&mut self, cursor: &mut Cursor<'_>) -> Fallible<Item> {
        let first = cursor.span();
        let kind = match cursor.kind() {
            Some(Kind::Word) => {
                let name = cursor.name()?;
                let mut arguments = Vec::new();
                if cursor.eat("<") {
                    while !cursor.eat(">") {
                        arguments.push(self.repeated(cursor)?);
                        if !cursor.at(">") {
                            cursor.expect(",")?;
                        }
                    }
                }
                ItemKind::Name(name, arguments)
            }
            Some(Kind::String | Kind::Character) => ItemKind::Token(word(cursor)?),
            _ if cursor.at("$") => ItemKind::Token(word(cursor)?),
            _ if cursor.at("(") => {
                let mut inside = cursor.group("(")?;
                let alternatives = self.alternatives(&mut inside)?;
                inside.finish()?;
                ItemKind::Group(alternatives)
            }
            Some(Kind::Mark | Kind::Number) if !cursor.at(";") && !cursor.at("|") => Err(cursor
                .expected("a symbol")
                .with_help(format!("write a literal token in quotes: \"{}\"", cursor.peek())))?,
            _ => Err(cursor.expected("a symbol"))?,
        };
        Ok(Item { span: cursor.since(first), binding: None, kind })
    }
}

/// Whether `Name ->` or `Name: Type ->` is next, which shows that the rule before lacks its `;`.
fn starts_rule(mut cursor: Cursor<'_>) -> bool {
    if cursor.kind() != Some(Kind::Word) {
        return false;
    }
    cursor.skip();
    if cursor.eat(":") {
        cursor.skip();
    }
    cursor.at("->")
}

fn starts_equations(mut cursor: Cursor<'_>) -> bool {
    cursor.eat("where") && cursor.at("{")
}

fn condition(cursor: &mut Cursor<'_>) -> Fallible<Vec<Vec<Word>>> {
    let inside = cursor.group("[")?;
    if inside.is_empty() {
        Err(inside.expected("a token"))?;
    }
    inside.commas(|cursor| {
        let mut string = vec![word(cursor)?];
        while !cursor.is_empty() && !cursor.at(",") {
            string.push(word(cursor)?);
        }
        Ok(string)
    })
}

fn bounds(mut cursor: Cursor<'_>) -> Fallible<Bounds> {
    let count = |cursor: &mut Cursor<'_>| -> Fallible<usize> {
        match cursor.integer()? {
            (count @ ..=MOST_REPETITIONS, _) => Ok(count as usize),
            (_, span) => Err(error(
                span,
                format!("this count is above the limit on repetition counts, {MOST_REPETITIONS}"),
            ))?,
        }
    };
    let whole = rust::span(&cursor);
    let least = if cursor.at("..") { 0 } else { count(&mut cursor)? };
    let most = match () {
        () if cursor.eat("..=") => Some(count(&mut cursor)?),
        () if !cursor.eat("..") => Some(least),
        () if cursor.is_empty() => None,
        () => Err(error(whole, "a range of counts includes its end").with_hint("write `[n..=m]`"))?,
    };
    cursor.finish()?;
    if most.is_some_and(|most| most < least.max(1)) {
        Err(error(whole, "this range of counts allows no repetition"))?;
    }
    Ok(Bounds { least, most })
}
