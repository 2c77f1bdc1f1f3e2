//! Sorts as Rust types, and the ways from one to another.
//!
//! A sort has a type on the stack and one that the user's Rust sees. They differ for the values of
//! the action language, which may be late.

use mltg_grammar::description::Resolved;
use mltg_grammar::grammar::Parameter;
use mltg_grammar::sort::{RustType, Sort, TypePiece};

use super::{commas, has_word};
use crate::code::{Code, emit};
use crate::expansion::user;

pub struct Types<'a> {
    resolved: &'a Resolved,
    /// `str` or `[u8]`.
    pub text: &'static str,
    /// `'input` and the grammar's own lifetimes.
    pub lifetimes: String,
    /// For a function's definition: `<'input, T: Bound>`.
    pub generics: String,
    /// For its call: `::<T>`.
    pub turbofish: String,
    /// `where …`, or nothing.
    pub bounds: String,
}

impl<'a> Types<'a> {
    pub fn new(resolved: &'a Resolved) -> Self {
        let header = &resolved.header;
        let input =
            header.generics.iter().all(|it| it.name != "'input").then(|| "'input".to_owned());
        let names = |lifetimes: bool| {
            header
                .generics
                .iter()
                .filter(move |it| is_lifetime(it) == lifetimes)
                .map(|it| it.name.clone())
        };
        Self {
            resolved,
            text: if resolved.lexer.bytes { "[u8]" } else { "str" },
            lifetimes: commas(input.clone().into_iter().chain(names(true))),
            generics: format!(
                "<{}>",
                commas(input.into_iter().chain(header.generics.iter().map(|it| user(it.ty))))
            ),
            turbofish: if names(false).next().is_some() {
                format!("::<{}>", commas(names(false)))
            } else {
                String::new()
            },
            bounds: header
                .bounds
                .map(|bounds| format!("where {} ", user(bounds)))
                .unwrap_or_default(),
        }
    }

    /// Each of the user's types is written once, so that a mistake in it gives one message.
    pub fn aliases(&self, code: &mut Code) {
        for (index, ty) in self
            .resolved
            .grammar
            .rust_types
            .iter()
            .enumerate()
            .filter(|(_, ty)| !self.is_generic(ty))
        {
            emit!(code, "type __Type{index}<{}> = {};", self.lifetimes, self.written(ty));
        }
    }

    /// An alias could not have the bounds that such a type may need.
    fn is_generic(&self, ty: &RustType) -> bool {
        let parameters = self.resolved.header.generics.iter().filter(|it| !is_lifetime(it));
        parameters.into_iter().any(|parameter| self.type_has_word(ty, &parameter.name))
    }

    fn type_has_word(&self, ty: &RustType, word: &str) -> bool {
        ty.pieces.iter().any(|piece| match piece {
            &TypePiece::Written(span) => has_word(self.resolved, span, word),
            TypePiece::Argument(sort) => self.has_word(sort, word),
        })
    }

    /// Whether the type that the user sees has the name or the lifetime `word`.
    pub fn has_word(&self, sort: &Sort, word: &str) -> bool {
        sort.contains(&|part| match part {
            Sort::Rust(id) => {
                self.type_has_word(&self.resolved.grammar.rust_types[id.index()], word)
            }
            Sort::Text | Sort::Token | Sort::Numeral => word == "'input",
            _ => false,
        })
    }

    fn written(&self, ty: &RustType) -> String {
        let piece = |piece: &TypePiece| match piece {
            &TypePiece::Written(span) => user(span),
            TypePiece::Argument(sort) => self.seen(sort),
        };
        ty.pieces.iter().map(piece).collect::<Vec<_>>().join(" ")
    }

    pub fn stored(&self, sort: &Sort) -> String {
        self.spell(sort, ["__micro::value::Int", "__micro::value::Bool"])
    }

    pub fn seen(&self, sort: &Sort) -> String {
        self.spell(sort, ["i128", "bool"])
    }

    fn spell(&self, sort: &Sort, names @ [int, bool]: [&str; 2]) -> String {
        match sort {
            Sort::Unit | Sort::Unknown => "()".to_owned(),
            Sort::Int => int.to_owned(),
            Sort::Bool => bool.to_owned(),
            Sort::Text => "__Cow<'input, str>".to_owned(),
            Sort::Token | Sort::Numeral => format!("&'input {}", self.text),
            Sort::Offset => "u32".to_owned(),
            Sort::Rust(id) => match &self.resolved.grammar.rust_types[id.index()] {
                ty if self.is_generic(ty) => self.written(ty),
                _ => format!("__Type{}<{}>", id.0, self.lifetimes),
            },
            Sort::Option(inner) => format!("__Option<{}>", self.spell(inner, names)),
            Sort::List(inner) => format!("__Vec<{}>", self.spell(inner, names)),
            Sort::Tuple(parts) => {
                format!("({},)", commas(parts.iter().map(|part| self.spell(part, names))))
            }
        }
    }
}

fn is_lifetime(parameter: &Parameter) -> bool {
    parameter.name.starts_with('\'')
}

/// `value` as the user's Rust sees it. It may use `__assembler` and `__span`.
pub fn to_seen(value: &str, sort: &Sort) -> String {
    convert_parts(value, sort, sort, &|value, sort, _| match sort {
        Sort::Int => format!("__assembler.known({value}, __span.upright())"),
        Sort::Bool => format!("__assembler.known_bool({value}, __span.upright())"),
        _ => value.to_owned(),
    })
}

pub fn from_seen(value: &str, sort: &Sort) -> String {
    convert_parts(value, sort, sort, &|value, sort, _| match sort {
        Sort::Int => format!("<__micro::value::Int as ::core::convert::From<i128>>::from({value})"),
        Sort::Bool => {
            format!("<__micro::value::Bool as ::core::convert::From<bool>>::from({value})")
        }
        _ => value.to_owned(),
    })
}

/// `value` as another sort that it fits. It may use `__assembler`, `__input` and `__span`.
pub fn convert(value: &str, from: &Sort, to: &Sort) -> String {
    convert_parts(value, from, to, &|value, from, to| match (from, to) {
        (Sort::Token | Sort::Numeral, Sort::Text) => format!("__rt::token::Text::to_text({value})"),
        (Sort::Numeral, Sort::Int) => {
            format!("__micro::numeral(__assembler, __input, {value}, __span)")
        }
        (Sort::Rust(_), _) | (_, Sort::Rust(_)) => from_seen(&to_seen(value, from), to),
        _ => value.to_owned(),
    })
}

/// Applies `leaf` inside the options, lists and tuples that `from` and `to` have in common.
fn convert_parts(
    value: &str,
    from: &Sort,
    to: &Sort,
    leaf: &dyn Fn(&str, &Sort, &Sort) -> String,
) -> String {
    match (from, to) {
        (Sort::Option(inner), Sort::Option(wanted)) | (Sort::List(inner), Sort::List(wanted)) => {
            match (convert_parts("__part", inner, wanted, leaf), from) {
                (part, _) if part == "__part" => value.to_owned(),
                (part, Sort::Option(_)) => format!("{value}.map(|__part| {part})"),
                (part, _) => {
                    format!("{value}.into_iter().map(|__part| {part}).collect::<__Vec<_>>()")
                }
            }
        }
        (Sort::Tuple(parts), Sort::Tuple(wanted)) if parts.len() == wanted.len() => {
            let names: Vec<String> =
                (0..parts.len()).map(|index| format!("__part{index}")).collect();
            let converted: Vec<String> = (0..parts.len())
                .map(|index| convert_parts(&names[index], &parts[index], &wanted[index], leaf))
                .collect();
            if converted == names {
                value.to_owned()
            } else {
                format!("({{ let ({},) = {value}; ({},) }})", commas(names), commas(converted))
            }
        }
        _ => leaf(value, from, to),
    }
}
