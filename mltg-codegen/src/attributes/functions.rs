//! The Rust of the user's equations, a function each.

use std::collections::HashMap;

use mltg_grammar::attributes::model::*;
use mltg_grammar::grammar::Parameter;
use mltg_grammar::read::{Kind, Token, rust};
use mltg_runtime::span::Span;

use super::{Evaluator, shown};
use crate::code::{Code, emit};
use crate::expansion::{at, brackets, user};

/// For each equation that has Rust, the start of its call: the name and the arguments before its reads.
pub type Calls = Vec<String>;

impl Evaluator<'_> {
    /// A statement may give several equations. Those that come out the same share a function.
    pub(super) fn functions(&self, code: &mut Code) -> Calls {
        let types = &self.parser.types;
        let mut numbers: HashMap<String, usize> = HashMap::new();
        let mut calls = Vec::new();
        for equation in &self.model.equations {
            let (Body::Rust(expression) | Body::Check(expression, _)) = &equation.body else {
                calls.push(String::new());
                continue;
            };
            let (mut parameters, mut arguments) = self.extras(expression.span);
            if expression.substitutions.iter().any(|(_, it)| *it == Substitute::Builtin) {
                parameters += "__messages: &__at::Messages<'_>, __span: __rt::span::Span, ";
                arguments += "__messages, __tree.span(__node), ";
            }
            for (index, read) in equation.reads.iter().enumerate() {
                let (binding, reference) = if read.is_owned { ("mut ", "") } else { ("", "&") };
                let name = at(read.span, &variable(read, index));
                parameters += &format!(
                    "#[allow(unused_variables)] {binding}{name}: {reference}{}, ",
                    self.ty(&read.ty)
                );
            }
            let (result, body) = self.body(equation, expression);
            let function = format!(
                "{}({parameters}) -> {result} {}{{\n{body}\n}}",
                types.generics, types.bounds
            );
            let next = numbers.len();
            let number = *numbers.entry(function).or_insert_with_key(|function| {
                emit!(code, "#[inline]\n#[allow(non_snake_case)]\nfn __equation_{next}{function}");
                next
            });
            calls.push(format!("__equation_{number}{}({arguments}", types.turbofish));
        }
        for declaration in &self.model.declarations {
            if let Some(start) = declaration.start {
                let (generics, bounds, parameters) =
                    (&types.generics, &types.bounds, self.extras(start).0);
                let ty = self.ty(&Type::Written {
                    span: declaration.ty,
                    words: String::new(),
                    cost: Cost::Unknown,
                });
                emit!(
                    code,
                    "fn __start_{}{generics}({parameters}) -> {ty} {bounds}{{\n{}\n}}",
                    start.start,
                    user(start)
                );
            }
        }
        calls
    }

    /// The parser's parameters that the Rust at `span` names, and the arguments for them.
    pub(super) fn extras(&self, span: Span) -> (String, String) {
        let mentions =
            rust::mentions(&self.resolved.text, rust::within(&self.resolved.tokens, span));
        let used =
            self.resolved.header.parameters.iter().filter(|it| mentions.contains(&&*it.name));
        let both = |it: &Parameter| {
            let name = user(it.span);
            (format!("#[allow(unused_variables)] {name}: {}, ", user(it.ty)), format!("{name}, "))
        };
        used.map(both).unzip()
    }

    fn body(&self, equation: &Equation, expression: &Expression) -> (String, String) {
        let rust = self.rewritten(
            rust::within(&self.resolved.tokens, expression.span),
            equation,
            expression,
        );
        let Body::Check(_, predicate) = equation.body else {
            return match equation.target {
                Some(target) => (self.ty(&self.model.slot(target.slot).ty), rust),
                None => ("()".to_owned(), rust + ";"),
            };
        };
        let checked = &equation.reads[0];
        let value = format!("{}{}", if checked.is_owned { "" } else { "*" }, variable(checked, 0));
        let (value, borrowed) = (at(checked.span, &value), at(checked.span, &format!("&{value}")));
        let condition = match predicate {
            Predicate::Closure => format!("__at::holds({borrowed}, {rust})"),
            Predicate::Function => format!("{rust}({borrowed})"),
            Predicate::Condition => rust,
        };
        let body = format!(
            "let __holds: bool = {condition};\nif __holds {{ __None }} else {{ __Some(::std::format!(\"{{:?}}\", {})) }}",
            shown(&value)
        );
        ("__Option<::std::string::String>".to_owned(), body)
    }

    /// The user's `tokens`, with a variable for each attribute that they read.
    fn rewritten(
        &self,
        mut tokens: &[Token],
        equation: &Equation,
        expression: &Expression,
    ) -> String {
        let (mut pieces, mut kept) = (Vec::new(), None::<Span>);
        let inside = |span: Span| {
            expression
                .substitutions
                .iter()
                .find(|(it, _)| (span.start..span.end).contains(&it.start))
        };
        while let Some(first) = tokens.first() {
            let length = |token: &Token| {
                if let Kind::Open(length) = token.kind { length as usize + 1 } else { 1 }
            };
            let whole = first.span.to(tokens[length(first) - 1].span);
            let Some(&(span, substitute)) = inside(whole) else {
                kept = Some(kept.unwrap_or(whole).to(whole));
                tokens = &tokens[length(first)..];
                continue;
            };
            pieces.extend(kept.take().map(user));
            let text = |token: &Token| &self.resolved.text[token.span.range()];
            let mut group = |tokens: &[Token], front: &str| {
                let (open, close) = (&tokens[0], &tokens[length(&tokens[0]) - 1]);
                let inner = self.rewritten(&tokens[1..length(open) - 1], equation, expression);
                pieces.push(format!(
                    "{front}{}{}{}{inner}{}",
                    brackets(open.span),
                    text(open),
                    if front.is_empty() { "" } else { "__span, " },
                    text(close)
                ));
                length(open)
            };
            let taken = match substitute {
                _ if span.start > first.span.start => group(tokens, ""),
                Substitute::Builtin => {
                    1 + group(&tokens[1..], &format!("__messages.{}", user(span)))
                }
                Substitute::Read(index) => {
                    let read = &equation.reads[index];
                    pieces.push(match read.is_owned {
                        // A range is not `Copy`, but a span should be as easy to use twice.
                        true if matches!(read.ty, Type::Range) => {
                            at(span, &format!("{}.clone()", variable(read, index)))
                        }
                        true => at(span, &variable(read, index)),
                        false => format!(
                            "{}({})",
                            brackets(span),
                            at(span, &format!("*{}", variable(read, index)))
                        ),
                    });
                    rust::within(tokens, span).len()
                }
            };
            tokens = &tokens[taken..];
        }
        pieces.extend(kept.map(user));
        pieces.join(" ")
    }
}

/// rustc shows this name in its messages, so it resembles what the user wrote.
fn variable(read: &Read, index: usize) -> String {
    if read.is_variable {
        return format!("r#{}", read.name);
    }
    let words =
        read.name.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty());
    format!("{}_{index}", words.collect::<Vec<_>>().join("_"))
}
