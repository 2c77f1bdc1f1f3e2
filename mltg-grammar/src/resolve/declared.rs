//! The types that rules and external tokens declare.

use mltg_runtime::span::Span;

use super::{Argument, Resolver, natural, renamed};
use crate::grammar::{External, ExternalToken, Payload};
use crate::read::{Cursor, Kind, ast, rust};
use crate::report::error;
use crate::sort::{RustType, RustTypeId, Sort, TypePiece};

/// Deeper than this, a type is left to rustc as a whole.
const DEEPEST_TYPE: usize = 16;

impl Resolver<'_> {
    /// The sort of the `rules` that have one left side.
    pub(super) fn declared_sort(
        &mut self,
        rules: &[&ast::Rule<'_>],
        arguments: &[Argument],
    ) -> Sort {
        self.grammar.tokens.clone_from(&if arguments.is_empty() {
            Vec::new()
        } else {
            self.tokens.uses.clone()
        });
        let mut first: Option<(Sort, Span)> = None;
        for rule in rules {
            let Some(ty) = rule.ty else { continue };
            let sort = self.sort(ty, &renamed(arguments, rule), 0);
            match &first {
                Some((known, span)) if *known != sort => {
                    let message = format!("`{}` has another type here", rule.name.text);
                    self.report
                        .add(error(rust::span(&ty), message).with_related(*span, "its first type"));
                    return Sort::Unknown;
                }
                Some(_) => {}
                None => first = Some((sort, rust::span(&ty))),
            }
        }
        let is_broken = rules.iter().any(|rule| rule.alternatives.is_empty());
        if is_broken { Sort::Unknown } else { first.map_or(Sort::Unit, |(sort, _)| sort) }
    }

    fn sort(&mut self, ty: Cursor<'_>, arguments: &[Argument], depth: usize) -> Sort {
        let (word, length) = (ty.peek(), ty.tokens().len());
        if let Some(argument) =
            arguments.iter().find(|argument| length == 1 && argument.name == word)
        {
            return natural::sort(&self.grammar, &argument.item);
        }
        self.grammar.has_script |= length == 1 && matches!(word, "int" | "text");
        let mut rest = ty;
        rest.skip();
        match word {
            "int" if length == 1 => return Sort::Int,
            "text" if length == 1 => return Sort::Text,
            "bool" if length == 1 && self.sections.has_script => return Sort::Bool,
            "Vec" | "Option" if depth < DEEPEST_TYPE && rest.eat("<") => {
                if let Ok(inner) = rust::until(&mut rest, &[">", ","], "a type")
                    && rest.eat(">")
                    && rest.is_empty()
                {
                    let inner = Box::new(self.sort(inner, arguments, depth + 1));
                    return if word == "Vec" { Sort::List(inner) } else { Sort::Option(inner) };
                }
            }
            "(" if depth < DEEPEST_TYPE && rest.is_empty() => {
                let parts = { ty }
                    .group("(")
                    .and_then(|inside| inside.commas(|part| rust::until(part, &[","], "a type")));
                match parts.as_deref() {
                    Ok([]) => return Sort::Unit,
                    Ok(parts @ [_, _, ..]) => {
                        return Sort::Tuple(
                            parts
                                .iter()
                                .map(|&part| self.sort(part, arguments, depth + 1))
                                .collect(),
                        );
                    }
                    _ => {}
                }
            }
            _ => {}
        }
        self.rust_sort(ty, arguments)
    }

    fn rust_sort(&mut self, ty: Cursor<'_>, arguments: &[Argument]) -> Sort {
        let (mut text, mut pieces) = (String::new(), Vec::new());
        for token in ty.tokens() {
            let word = ty.text(token.span);
            if matches!(token.kind, Kind::Word | Kind::Number)
                && text.ends_with(|c: char| c.is_alphanumeric() || c == '_')
            {
                text.push(' ');
            }
            match (
                arguments.iter().find(|argument| argument.name == word && !text.ends_with("::")),
                pieces.last_mut(),
            ) {
                (Some(argument), _) => {
                    let sort = natural::sort(&self.grammar, &argument.item);
                    text += &self.rust_spelling(&sort);
                    pieces.push(TypePiece::Argument(sort));
                    continue;
                }
                (None, Some(TypePiece::Written(span))) => span.end = token.span.end,
                (None, _) => pieces.push(TypePiece::Written(token.span)),
            }
            text += word;
        }
        let types = &mut self.grammar.rust_types;
        let index = types.iter().position(|known| known.text == text).unwrap_or_else(|| {
            types.push(RustType { text, pieces });
            types.len() - 1
        });
        Sort::Rust(RustTypeId::new(index))
    }

    fn rust_spelling(&self, sort: &Sort) -> String {
        match sort {
            Sort::Int => "i128".to_owned(),
            Sort::Text => "::std::borrow::Cow<'input, str>".to_owned(),
            Sort::Token | Sort::Numeral if self.sections.lexer.bytes => "&'input[u8]".to_owned(),
            Sort::Token | Sort::Numeral => "&'input str".to_owned(),
            Sort::Option(inner) => format!("Option<{}>", self.rust_spelling(inner)),
            Sort::List(inner) => format!("Vec<{}>", self.rust_spelling(inner)),
            Sort::Tuple(parts) => format!(
                "({})",
                parts.iter().map(|part| self.rust_spelling(part)).collect::<Vec<_>>().join(",")
            ),
            other => other.script_type(&self.grammar.rust_types).to_string(),
        }
    }

    pub(super) fn external(&mut self) {
        let Some(external) = &self.sections.external else { return };
        let mut tokens: Vec<ExternalToken> = Vec::new();
        for token in &external.tokens {
            let Some(terminal) = self.tokens.in_syntax(&token.token, self.report) else { continue };
            if let Some(earlier) = tokens.iter().find(|earlier| earlier.terminal == terminal) {
                let mistake = error(token.token.span(), "this token is listed twice")
                    .with_hint("join the patterns with `|`");
                self.report.add(mistake.with_related(earlier.pattern, "its first pattern"));
            }
            let payload = token.payload.as_ref().map(|(name, ty, made_up)| Payload {
                name: name.span,
                sort: self.rust_sort(*ty, &[]),
                made_up: *made_up,
            });
            tokens.push(ExternalToken { terminal, pattern: token.pattern, payload });
        }
        self.tokens.is_closed = true;
        self.grammar.external = Some(External { ty: external.ty, tokens });
    }
}
