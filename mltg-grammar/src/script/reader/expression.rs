//! Operators, suffixes and operands.

use mltg_runtime::span::Span;

use super::{Reader, at_keyword};
use crate::read::{Cursor, Kind, Name};
use crate::report::{Fallible, error};
use crate::script::operator::{OPERATORS, Operator, Prefix};
use crate::script::written::{Expr, Facility, Form};

impl Reader<'_> {
    pub(super) fn expression(&mut self, cursor: &mut Cursor<'_>) -> Fallible<Expr> {
        self.nested(cursor.span(), |reader| {
            let left = reader.chain(cursor, 0)?;
            reader.range_or_assignment(cursor, left)
        })
    }

    fn range_or_assignment(&mut self, cursor: &mut Cursor<'_>, left: Expr) -> Fallible<Expr> {
        let start = left.span;
        let form = if cursor.at("..") {
            let is_inclusive = cursor.eat("..=") || !cursor.eat("..");
            Form::Range { ends: Box::new([left, self.chain(cursor, 0)?]), is_inclusive }
        } else if let Some(operator) = assignment(cursor) {
            Form::Assign(Box::new(left), operator, Box::new(self.expression(cursor)?))
        } else {
            return Ok(left);
        };
        Ok(Expr { span: cursor.since(start), form })
    }

    /// Reads operands and the operators between them that bind more tightly than `weakest`.
    fn chain(&mut self, cursor: &mut Cursor<'_>, weakest: u8) -> Fallible<Expr> {
        let first = self.operand(cursor, true)?;
        let mut rest: Vec<(Operator, Expr)> = Vec::new();
        while let Some((operator, marks, strength)) = operator(cursor).filter(|row| row.2 > weakest)
        {
            if operator.is_comparison() && rest.last().is_some_and(|last| last.0.is_comparison()) {
                return Err(chained_comparison(cursor.span()));
            }
            cursor.eat(marks);
            let right = self.nested(cursor.span(), |reader| reader.chain(cursor, strength))?;
            rest.push((operator, right));
        }
        if rest.is_empty() {
            return Ok(first);
        }
        Ok(Expr { span: cursor.since(first.span), form: Form::Chain(Box::new(first), rest) })
    }

    fn operand(&mut self, cursor: &mut Cursor<'_>, takes_casts: bool) -> Fallible<Expr> {
        let start = cursor.span();
        let outer = std::mem::replace(&mut self.deepest, self.level);
        let mut operand = match cursor.peek() {
            "-" | "!" => self.prefixed(cursor)?,
            _ => self.primary(cursor)?,
        };
        while cursor.at("[") || cursor.at(".") && !cursor.at("..") || takes_casts && cursor.at("as")
        {
            self.reach(self.deepest + 1, cursor.span())?;
            let form = self.suffix(cursor, Box::new(operand))?;
            operand = Expr { span: cursor.since(start), form };
        }
        self.deepest = self.deepest.max(outer);
        Ok(operand)
    }

    fn prefixed(&mut self, cursor: &mut Cursor<'_>) -> Fallible<Expr> {
        let start = cursor.span();
        let prefix = if cursor.at("-") { Prefix::Negate } else { Prefix::Not };
        cursor.skip();
        let operand = self.nested(start, |reader| reader.operand(cursor, false))?;
        Ok(Expr { span: cursor.since(start), form: Form::Prefix(prefix, Box::new(operand)) })
    }

    fn suffix(&mut self, cursor: &mut Cursor<'_>, operand: Box<Expr>) -> Fallible<Form> {
        if cursor.eat("as") {
            return Ok(Form::Cast(operand, super::pattern::simple_annotation(cursor)?));
        }
        if cursor.eat(".") {
            if cursor.kind() == Some(Kind::Number) {
                let index = usize::try_from(cursor.integer()?.0).unwrap_or(usize::MAX);
                return Ok(Form::Part(operand, index));
            }
            let name = cursor.name()?;
            if cursor.at("(") {
                return Ok(Form::Method(operand, name, self.list(cursor, "(")?));
            }
            return Ok(Form::Member(operand, name));
        }
        let inside = &mut cursor.group("[")?;
        let index = self.expression(inside)?;
        let form = if inside.eat(":") {
            Form::Slice(Box::new([*operand, index, self.expression(inside)?]))
        } else {
            Form::Index(operand, Box::new(index))
        };
        inside.finish().map(|()| form)
    }

    fn list(&mut self, cursor: &mut Cursor<'_>, opening: &str) -> Fallible<Vec<Expr>> {
        cursor.group(opening)?.commas(|inside| self.expression(inside))
    }

    pub(super) fn primary(&mut self, cursor: &mut Cursor<'_>) -> Fallible<Expr> {
        let start = cursor.span();
        let form = match cursor.kind() {
            Some(Kind::Word) => self.word(cursor),
            Some(Kind::Open(_)) if cursor.at("{") => self.block(cursor).map(Form::Block),
            Some(Kind::Open(_)) if cursor.at("[") => self.list(cursor, "[").map(Form::List),
            Some(Kind::Open(_)) => self.parentheses(cursor),
            _ => literal(cursor),
        }?;
        Ok(Expr { span: cursor.since(start), form })
    }

    fn parentheses(&mut self, cursor: &mut Cursor<'_>) -> Fallible<Form> {
        let has_last_comma = ends_with_comma(*cursor);
        let mut parts = self.list(cursor, "(")?;
        Ok(if parts.len() == 1 && !has_last_comma {
            parts.remove(0).form
        } else {
            Form::Tuple(parts)
        })
    }

    fn word(&mut self, cursor: &mut Cursor<'_>) -> Fallible<Form> {
        let word = cursor.peek();
        let read: fn(&mut Self, &mut Cursor<'_>) -> Fallible<Form> = match word {
            _ if !at_keyword(cursor, word) => return self.named(cursor),
            "if" => Self::conditional,
            "match" => Self::selection,
            "for" => Self::repetition,
            "while" => |reader, cursor| Ok(Form::While(Box::new(reader.branch(cursor)?))),
            "return" => Self::exit,
            "break" => |_, _| Ok(Form::Break),
            "continue" => |_, _| Ok(Form::Continue),
            "call" if starts_path(*cursor) => Self::rust_call,
            "let" | "else" | "fn" => return literal(cursor),
            _ => return self.named(cursor),
        };
        cursor.skip();
        read(self, cursor)
    }

    fn exit(&mut self, cursor: &mut Cursor<'_>) -> Fallible<Form> {
        if cursor.is_empty() || cursor.at(";") || cursor.at(",") {
            return Ok(Form::Return(None));
        }
        Ok(Form::Return(Some(Box::new(self.expression(cursor)?))))
    }

    fn rust_call(&mut self, cursor: &mut Cursor<'_>) -> Fallible<Form> {
        let mut path = String::from(if cursor.eat("::") { "::" } else { "" });
        loop {
            let span = cursor.name()?.span;
            path.push_str(cursor.text(span));
            if !cursor.eat("::") {
                return Ok(Form::Rust(path, self.list(cursor, "(")?));
            }
            path.push_str("::");
        }
    }

    fn named(&mut self, cursor: &mut Cursor<'_>) -> Fallible<Form> {
        if let Some(value) = truth(cursor) {
            return Ok(Form::Bool(value));
        }
        let name = cursor.name()?;
        if cursor.eat("::") {
            return facility(cursor, name).map(Form::Facility);
        }
        // `format!(…)` and `assert!(…)` are what a Rust programmer writes.
        let mut ahead = *cursor;
        if ahead.eat("!") && (ahead.at("(") || name.text == "vec" && ahead.at("[")) {
            *cursor = ahead;
            if cursor.at("[") {
                return self.list(cursor, "[").map(Form::List);
            }
        }
        if cursor.at("(") {
            return Ok(Form::Function(name, self.list(cursor, "(")?));
        }
        Ok(Form::Name(name))
    }
}

fn literal(cursor: &mut Cursor<'_>) -> Fallible<Form> {
    match cursor.kind() {
        Some(Kind::Number) => Ok(Form::Int(cursor.integer()?.0)),
        Some(Kind::String) => Ok(Form::Text(cursor.string()?.text().into_owned())),
        kind => {
            let help = match cursor.peek() {
                "~" => Some("`!` inverts the bits of an `int`"),
                "&" | "*" => {
                    Some("the action language has no references; Rust stands in `=> { … }`")
                }
                _ if kind == Some(Kind::Character) => Some("write text in double quotes"),
                _ => None,
            };
            Err(cursor.expected("an expression").with_help(help.map(str::to_owned)))?
        }
    }
}

pub(super) fn truth(cursor: &mut Cursor<'_>) -> Option<bool> {
    if cursor.eat("true") { Some(true) } else { cursor.eat("false").then_some(false) }
}

/// Reads what follows `class::`.
pub(super) fn facility(cursor: &mut Cursor<'_>, class: Name) -> Fallible<Facility> {
    let member = match cursor.kind() {
        Some(Kind::String) => {
            let literal = cursor.string()?;
            Name { text: literal.text().into_owned(), span: literal.span }
        }
        _ => cursor.name()?,
    };
    if cursor.at("(") || cursor.at("::") {
        Err(error(cursor.since(class.span), "the action language has no paths")
            .with_hint("call a Rust function as `call path(…)`, or write Rust in `=> { … }`"))?;
    }
    Ok(Facility { class, member })
}

/// Whether the parentheses that are next end with a comma, which makes one item a tuple.
pub(super) fn ends_with_comma(mut cursor: Cursor<'_>) -> bool {
    let last = cursor.group("(").ok().and_then(|inside| inside.tokens().last());
    last.is_some_and(|last| cursor.text(last.span) == ",")
}

/// Whether a path follows the `call` that is next. If not, `call` is an ordinary name.
fn starts_path(mut cursor: Cursor<'_>) -> bool {
    cursor.skip();
    cursor.at("::") || cursor.kind() == Some(Kind::Word) && !cursor.at("as")
}

fn operator(cursor: &Cursor<'_>) -> Option<(Operator, &'static str, u8)> {
    if cursor.kind() != Some(Kind::Mark) || assignment(&mut { *cursor }).is_some() {
        return None;
    }
    OPERATORS.into_iter().find(|row| cursor.at(row.1))
}

/// Takes `=`, or an operator and `=`.
fn assignment(cursor: &mut Cursor<'_>) -> Option<Option<Operator>> {
    if cursor.at("=") {
        return (!cursor.at("==") && !cursor.at("=>") && cursor.eat("=")).then_some(None);
    }
    let (operator, marks, _) = OPERATORS.into_iter().find(|row| cursor.at(row.1))?;
    let combines = !operator.is_comparison() && !operator.is_lazy();
    (combines && cursor.eat(&format!("{marks}="))).then_some(Some(operator))
}

fn chained_comparison(span: Span) -> Box<mltg_runtime::diagnostic::Diagnostic> {
    error(span, "comparisons cannot be chained").with_hint("join two with `&&`").into()
}
