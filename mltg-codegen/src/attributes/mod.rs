//! `evaluate` and `debug`. A description without attributes gets nothing from here.

mod entries;
mod functions;
mod notes;
mod states;

use mltg_grammar::attributes::model::{Attributes, Type};
use mltg_grammar::attributes::tables::Tables;
use mltg_grammar::description::{Description, Resolved};
use mltg_grammar::read::rust;
use mltg_runtime::span::Span;

pub use entries::{check, outer, stubs};

use crate::code::{Code, emit};
use crate::expansion::user;
use crate::parser::Generator;
use mltg_grammar::sorted::SortedSet;

struct Evaluator<'a> {
    parser: &'a Generator<'a>,
    resolved: &'a Resolved,
    model: &'a Attributes,
}

/// What stands in the inner module.
pub fn inner(code: &mut Code, parser: &Generator<'_>, description: &Description) {
    let resolved = &description.resolved;
    let Some(model) = &resolved.attributes else { return };
    let evaluator = Evaluator { parser, resolved, model };
    code.lines("use __rt::attributes::{self as __at, ByDebug as _, ByName as _};");
    schema(code, &Tables::new(model, description));
    evaluator.aliases(code);
    evaluator.entries(code);
    let functions = evaluator.functions(code);
    evaluator.evaluate(code, &functions);
}

fn schema(code: &mut Code, tables: &Tables<'_>) {
    fn rows<T: std::fmt::Debug>(code: &mut Code, name: &str, rows: &[T]) {
        emit!(code, "{name}: &[");
        rows.iter().for_each(|row| emit!(code, "{row:?},"));
        code.lines("],");
    }
    let schema = tables.schema();
    code.lines(
        "static __SCHEMA: __at::Schema<'static> = {
        use ::core::option::Option::{None, Some};
        use __at::Step::*;
        use __at::{Equation, Form, FormId, Occurrence, Slot, SlotId, SymbolId};
        __at::Schema {",
    );
    rows(code, "symbols", schema.symbols);
    rows(code, "slots", schema.slots);
    rows(code, "forms", schema.forms);
    rows(code, "equations", schema.equations);
    rows(code, "reads", schema.reads);
    rows(code, "steps", schema.steps);
    rows(code, "reductions", schema.reductions);
    code.lines("}\n};");
}

impl Evaluator<'_> {
    fn has_word(&self, span: Span, word: &str) -> bool {
        rust::within(&self.resolved.tokens, span)
            .iter()
            .any(|it| self.resolved.text[it.span.range()] == *word)
    }

    /// An alias could not have the bounds that such a type may need.
    fn is_generic(&self, ty: Span) -> bool {
        self.resolved
            .header
            .generics
            .iter()
            .any(|it| !it.name.starts_with('\'') && self.has_word(ty, &it.name))
    }

    /// Each of the user's types is written once, so that a mistake in it gives one message.
    fn aliases(&self, code: &mut Code) {
        let written = |slot: &mltg_grammar::attributes::model::Slot| match slot.ty {
            Type::Written { span, .. } if !self.is_generic(span) => Some(span),
            _ => None,
        };
        for span in self.model.slots.iter().filter_map(written).collect::<SortedSet<_>>() {
            emit!(
                code,
                "type __Attribute{}<{}> = {};",
                span.start,
                self.parser.types.lifetimes,
                user(span)
            );
        }
    }

    fn ty(&self, ty: &Type) -> String {
        match ty {
            &Type::Written { span, .. } if self.is_generic(span) => user(span),
            Type::Written { span, .. } => {
                format!("__Attribute{}<{}>", span.start, self.parser.types.lifetimes)
            }
            Type::Text => format!("&'input {}", self.parser.types.text),
            Type::Range => "::core::ops::Range<usize>".to_owned(),
            Type::Option(inner) => format!("__Option<{}>", self.ty(inner)),
            Type::List(inner) => format!("__Vec<{}>", self.ty(inner)),
        }
    }

    /// The description's text at `span` on one line, without comments.
    fn quote(&self, span: Span) -> String {
        let (mut text, mut end) = (String::new(), span.start);
        for token in rust::within(&self.resolved.tokens, span) {
            text.extend([
                if token.span.start > end { " " } else { "" },
                &self.resolved.text[token.span.range()],
            ]);
            end = token.span.end;
        }
        text
    }
}

/// `value` as a `&dyn Debug`, whether or not its type has `Debug`.
fn shown(value: &str) -> String {
    format!("(&__at::Show(&{value})).__shown()")
}
