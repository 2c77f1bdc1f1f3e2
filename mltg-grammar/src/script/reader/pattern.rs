//! Patterns and types.

use super::Reader;
use super::expression::{ends_with_comma, facility, truth};
use crate::read::{Cursor, Kind};
use crate::report::{Fallible, error};
use crate::script::written::{Annotation, Pattern, Shape};
use crate::types::Type;

impl Reader<'_> {
    pub(super) fn pattern(&mut self, cursor: &mut Cursor<'_>) -> Fallible<Pattern> {
        let start = cursor.span();
        cursor.eat("|");
        let mut choices = Vec::new();
        while choices.is_empty() || cursor.eat("|") {
            let first = cursor.span();
            let shape = self.nested(first, |reader| reader.shape(cursor))?;
            choices.push(Pattern { span: cursor.since(first), shape });
        }
        if choices.len() == 1 {
            return Ok(choices.remove(0));
        }
        Ok(Pattern { span: cursor.since(start), shape: Shape::Either(choices) })
    }

    fn shape(&mut self, cursor: &mut Cursor<'_>) -> Fallible<Shape> {
        if let Some(value) = truth(cursor) {
            return Ok(Shape::Bool(value));
        }
        Ok(match cursor.kind() {
            Some(Kind::String) => Shape::Text(cursor.string()?.text().into_owned()),
            _ if starts_number(cursor) || cursor.at("..") => range(cursor)?,
            _ if cursor.at("(") => {
                let has_last_comma = ends_with_comma(*cursor);
                let mut parts = cursor.group("(")?.commas(|inside| self.pattern(inside))?;
                if parts.len() == 1 && !has_last_comma {
                    parts.remove(0).shape
                } else {
                    Shape::Tuple(parts)
                }
            }
            _ if cursor.eat("_") => Shape::Any,
            _ if cursor.eat("None") => Shape::None,
            _ if cursor.eat("Some") => {
                let inside = &mut cursor.group("(")?;
                let pattern = self.pattern(inside)?;
                inside.finish()?;
                Shape::Some(Box::new(pattern))
            }
            Some(Kind::Word) => {
                let is_mutable = cursor.eat("mut");
                let name = cursor.name()?;
                if cursor.eat("::") {
                    Shape::Facility(facility(cursor, name)?)
                } else {
                    Shape::Bind { name, is_mutable }
                }
            }
            _ => Err(cursor.expected("a pattern"))?,
        })
    }

    pub(super) fn annotation(&mut self, cursor: &mut Cursor<'_>) -> Fallible<Annotation> {
        let start = cursor.span();
        let ty = self.nested(start, |reader| reader.type_name(cursor))?;
        Ok(Annotation { ty, span: cursor.since(start) })
    }

    fn type_name(&mut self, cursor: &mut Cursor<'_>) -> Fallible<Type> {
        if cursor.at("(") {
            let has_last_comma = ends_with_comma(*cursor);
            let mut parts = cursor.group("(")?.commas(|inside| Ok(self.annotation(inside)?.ty))?;
            return Ok(match parts.len() {
                0 => Type::Unit,
                1 if !has_last_comma => parts.remove(0),
                _ => Type::Tuple(parts),
            });
        }
        let word = cursor.peek();
        if cursor.eat("Option") || cursor.eat("Vec") {
            cursor.expect("<")?;
            let inner = Box::new(self.annotation(cursor)?.ty);
            cursor.expect(">")?;
            return Ok(if word == "Vec" { Type::List(inner) } else { Type::Option(inner) });
        }
        if matches!(word, "int" | "bool" | "text") {
            return Ok(simple_annotation(cursor)?.ty);
        }
        let (start, mut open) = (cursor.span(), 0);
        while !cursor.is_empty()
            && (open > 0 || !matches!(cursor.peek(), "=" | "," | ";" | "{" | ">"))
        {
            open += i32::from(cursor.at("<")) - i32::from(cursor.at(">"));
            cursor.skip();
        }
        if cursor.span() == start {
            Err(cursor.expected("a type"))?;
        }
        Ok(Type::Rust(cursor.text(cursor.since(start)).to_owned()))
    }
}

/// A type of one word.
pub(super) fn simple_annotation(cursor: &mut Cursor<'_>) -> Fallible<Annotation> {
    let name = cursor.name()?;
    let ty = match name.text.as_str() {
        "int" => Type::Int,
        "bool" => Type::Bool,
        "text" => Type::Text,
        _ => Type::Rust(name.text),
    };
    Ok(Annotation { ty, span: name.span })
}

fn starts_number(cursor: &Cursor<'_>) -> bool {
    cursor.at("-") || cursor.kind() == Some(Kind::Number)
}

fn signed(cursor: &mut Cursor<'_>) -> Fallible<i128> {
    let sign = if cursor.eat("-") { -1 } else { 1 };
    Ok(sign * cursor.integer()?.0)
}

/// A number, or a range with either end left open.
fn range(cursor: &mut Cursor<'_>) -> Fallible<Shape> {
    let start = cursor.span();
    let has_low = starts_number(cursor);
    let low = if has_low { signed(cursor)? } else { i128::MIN };
    let high = if cursor.eat("..=") {
        signed(cursor)?
    } else if !cursor.eat("..") {
        low
    } else if starts_number(cursor) || !has_low {
        signed(cursor)? - 1
    } else {
        i128::MAX
    };
    if low > high {
        Err(error(cursor.since(start), "this range is empty").with_hint("put its low end first"))?;
    }
    Ok(Shape::Range(low, high))
}
