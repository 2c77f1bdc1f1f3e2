//! `error`, `warning`, `note`, `assert` and `format`, with their placeholders.

use mltg_runtime::Severity;
use mltg_runtime::layout::{Radix, Spec};
use mltg_runtime::span::Span;

use super::body::Body;
use crate::read::Name;
use crate::report::error;
use crate::script::typed::{Kind, Message, Node, Piece, Template};
use crate::script::written::{Expr, Form};
use crate::types::Type;

/// The arguments of a template while its placeholders are read.
struct Holes {
    template: Template,
    /// For each argument: its name, and whether a placeholder has taken it.
    given: Vec<(Option<String>, bool)>,
    next: usize,
}

impl Body<'_> {
    /// Where a value is wanted, `error` gives one that causes no further messages.
    pub fn error(&mut self, arguments: &[Expr], hint: &Type, span: Span) -> Node {
        let message = self.message(Severity::Error, arguments, span);
        if *hint == Type::Unit || !hint.can_be_poisoned() {
            return message;
        }
        Node::block(vec![message], Node::new(span, hint.clone(), Kind::Poison))
    }

    pub fn message(&mut self, severity: Severity, arguments: &[Expr], span: Span) -> Node {
        let message = Message { severity, unless: None, template: self.template(arguments, span) };
        Node::new(span, Type::Unit, Kind::Message(Box::new(message)))
    }

    pub fn assertion(&mut self, arguments: &[Expr], span: Span) -> Node {
        let Some((condition, rest)) = arguments.split_first() else {
            return self.fail(error(span, "`assert` needs a condition"));
        };
        let unless = Some(self.expect(condition, &Type::Bool));
        let template =
            if rest.is_empty() { Template::default() } else { self.template(rest, span) };
        let message = Message { severity: Severity::Error, unless, template };
        Node::new(span, Type::Unit, Kind::Message(Box::new(message)))
    }

    pub fn template(&mut self, arguments: &[Expr], span: Span) -> Template {
        match arguments {
            [Expr { form: Form::Text(text), span }, rest @ ..] => {
                self.placeholders(text, *span, rest)
            }
            [only] => {
                let pieces = vec![Piece::Argument(0, Spec::default())];
                Template { arguments: vec![self.expect(only, &Type::Text)], pieces }
            }
            _ => {
                let span = arguments.first().map_or(span, |first| first.span);
                self.report
                    .add(error(span, "expected a string, with a `{}` for each value after it"));
                Template::default()
            }
        }
    }

    fn placeholders(&mut self, text: &str, span: Span, arguments: &[Expr]) -> Template {
        let mut holes = Holes { template: Template::default(), given: Vec::new(), next: 0 };
        for argument in arguments {
            let (name, value) = match &argument.form {
                Form::Assign(name, None, value) if let Form::Name(name) = &name.form => {
                    (Some(name.text.clone()), &**value)
                }
                _ => (None, argument),
            };
            holes.given.push((name, false));
            holes.template.arguments.push(self.printable(value));
        }
        if let Err(message) = self.pieces(text, span, &mut holes) {
            self.report.add(error(span, message));
            return holes.template;
        }
        for (argument, _) in arguments.iter().zip(&holes.given).filter(|(_, given)| !given.1) {
            self.report.add(
                error(argument.span, "no placeholder takes this value").with_hint("add a `{}`"),
            );
        }
        holes.template
    }

    fn pieces(&mut self, mut rest: &str, span: Span, holes: &mut Holes) -> Result<(), String> {
        let mut plain = String::new();
        while let Some(at) = rest.find(['{', '}']) {
            let (brace, after) = rest[at..].split_at(1);
            plain += &rest[..at];
            if let Some(after) = after.strip_prefix(brace) {
                plain += brace;
                rest = after;
                continue;
            }
            let (inside, after) =
                (after.split_once('}').filter(|_| brace == "{")).ok_or_else(|| {
                    format!("this string has a lone `{brace}`; write `{brace}{brace}` for one")
                })?;
            let hole = self.hole(inside, span, holes)?;
            let before = (!plain.is_empty()).then(|| Piece::Text(std::mem::take(&mut plain)));
            holes.template.pieces.extend(before.into_iter().chain([hole]));
            rest = after;
        }
        plain += rest;
        holes.template.pieces.extend((!plain.is_empty()).then_some(Piece::Text(plain)));
        Ok(())
    }

    fn hole(&mut self, inside: &str, span: Span, holes: &mut Holes) -> Result<Piece, String> {
        let (name, spec) = inside.split_once(':').unwrap_or((inside, ""));
        let unknown = || {
            format!("`{{{inside}}}` is not a placeholder such as `{{}}`, `{{name}}` or `{{:#06x}}`")
        };
        let (name, spec) = (name.trim(), Spec::parse(spec).ok_or_else(unknown)?);
        let position = name.parse().ok().or_else(|| name.is_empty().then_some(holes.next));
        holes.next += usize::from(name.is_empty());
        let named = || holes.given.iter().position(|given| given.0.as_deref() == Some(name));
        let index = match position.or_else(named) {
            Some(index) => {
                let missing = || format!("there is no value for the placeholder `{{{inside}}}`");
                holes.given.get_mut(index).ok_or_else(missing)?.1 = true;
                index
            }
            None if name.chars().all(|c| c.is_alphanumeric() || matches!(c, '_' | '.')) => {
                let form = Form::Name(Name { text: name.to_owned(), span });
                holes.template.arguments.push(self.printable(&Expr { span, form }));
                holes.template.arguments.len() - 1
            }
            None => return Err(unknown()),
        };
        let ty = &holes.template.arguments[index].ty;
        if matches!(ty, Type::Bool | Type::Text)
            && !matches!(spec.radix, Radix::Decimal | Radix::Debug)
        {
            return Err(format!("`{{{inside}}}` needs an `int`, not a `{ty}`"));
        }
        Ok(Piece::Argument(index, spec))
    }

    fn printable(&mut self, expr: &Expr) -> Node {
        let node = self.value(expr);
        if matches!(node.ty, Type::Int | Type::Bool | Type::Text | Type::Unknown) {
            return node;
        }
        let message =
            format!("a placeholder takes an `int`, a `bool` or a `text`, not `{}`", node.ty);
        self.fail(error(node.span, message))
    }
}
