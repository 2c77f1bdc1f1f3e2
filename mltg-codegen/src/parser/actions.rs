//! The user's Rust actions, a function each.

use mltg_grammar::grammar::{Action, ActionIndex, Code as ActionCode};
use mltg_grammar::read::{Cursor, rust};
use mltg_runtime::span::Span;

use super::{Generator, commas, fallible};
use crate::code::{Code, emit};
use crate::expansion::user;

/// What an action takes beside its bindings: the parameter, and the argument for it.
pub struct Extra {
    parameter: String,
    pub argument: String,
}

impl Generator<'_> {
    pub(super) fn actions(&self, code: &mut Code) {
        for (index, action) in self.resolved.grammar.actions.iter().enumerate() {
            let is_used = self.used_actions[index];
            if let (ActionCode::Rust { block, is_fallible, .. }, true) = (&action.code, is_used) {
                self.action(code, ActionIndex::new(index), *block, *is_fallible);
            }
        }
    }

    /// Whether `action` uses our `name`, and not a binding or a parameter of that name.
    fn wants(&self, action: &Action, mentions: &[&str], name: &str) -> bool {
        mentions.contains(&name)
            && action
                .arguments
                .iter()
                .all(|id| self.resolved.grammar.bindings[id.index()].name.text != name)
            && self.resolved.header.parameters.iter().all(|parameter| parameter.name != name)
    }

    fn mentions(&self, block: Span) -> Vec<&str> {
        rust::mentions(&self.resolved.text, rust::within(&self.resolved.tokens, block))
    }

    /// The arguments may use `__input`, and `__text`, which is the span of the action's text.
    pub(super) fn extras(&self, action: &Action, block: Span) -> Vec<Extra> {
        let mentions = self.mentions(block);
        let parameters =
            self.resolved.header.parameters.iter().filter(|it| mentions.contains(&&*it.name));
        let mut extras: Vec<Extra> = parameters
            .map(|it| Extra {
                parameter: format!("{}: {}", user(it.span), user(it.ty)),
                argument: user(it.span),
            })
            .collect();
        if self.wants(action, &mentions, "span") {
            extras.push(Extra {
                parameter: "#[allow(unused_variables)] span: ::core::ops::Range<usize>".into(),
                argument: "__text.range()".into(),
            });
        }
        if ["made_up", "span_of"].iter().any(|name| self.wants(action, &mentions, name)) {
            extras.push(Extra {
                parameter: format!("__input: &'input {}", self.types.text),
                argument: "__input".into(),
            });
            extras.push(Extra {
                parameter: "__end: u32".into(),
                argument: "__span.upright().end".into(),
            });
        }
        extras
    }

    fn action(&self, code: &mut Code, index: ActionIndex, block: Span, is_fallible: bool) {
        let (grammar, types) = (&self.resolved.grammar, &self.types);
        let action = &grammar.actions[index.index()];
        let bindings: Vec<_> =
            action.arguments.iter().map(|id| &grammar.bindings[id.index()]).collect();
        let given_back: Vec<_> = self.description.lowered.given_back[index.index()]
            .iter()
            .map(|&index| bindings[index])
            .collect();
        // A name that the block only mentions may be a variable of its own.
        let parameters = bindings.iter().map(|it| {
            format!(
                "#[allow(unused_variables)] mut {}: {}",
                user(it.name.span),
                types.seen(&it.sort)
            )
        });
        let parameters = commas(
            self.extras(action, block).into_iter().map(|extra| extra.parameter).chain(parameters),
        );
        let value = types.seen(&action.result);
        let result = if is_fallible {
            format!("::core::result::Result<{value}, __rt::parse::Failure>")
        } else {
            value.clone()
        };
        let all = match given_back[..] {
            [] => result.clone(),
            _ => {
                format!("({result}, {})", commas(given_back.iter().map(|it| types.seen(&it.sort))))
            }
        };
        emit!(
            code,
            "#[inline]\nfn __action_{}{}({parameters}) -> {all} {}{{",
            index.0,
            types.generics,
            types.bounds
        );

        let (mentions, text) = (self.mentions(block), types.text);
        if self.wants(action, &mentions, "made_up") {
            emit!(
                code,
                "#[allow(unused_variables)]\nlet made_up = |__token: &{text}| __rt::token::is_made_up(__input, __token);"
            );
        }
        if self.wants(action, &mentions, "span_of") {
            emit!(
                code,
                "#[allow(unused_variables)]\nlet span_of = |__token: &{text}| __rt::token::span_of(__input, __token, __rt::span::Span::at(__end)).range();"
            );
        }
        let body = if is_fallible { self.fallible_body(block, &value) } else { user(block) };
        if given_back.is_empty() {
            code.lines(&body);
        } else {
            // The closure keeps a `return` from passing by the values that go back.
            emit!(code, "let __result = (|| -> {result} {{\n{body}\n}})();");
            emit!(code, "(__result, {})", commas(given_back.iter().map(|it| user(it.name.span))));
        }
        code.lines("}");
    }

    /// A `?` in the block takes any error, unless a `return` shows what the block's own is.
    fn fallible_body(&self, block: Span, value: &str) -> String {
        let cursor = Cursor::new(&self.resolved.text, rust::within(&self.resolved.tokens, block));
        let error = if fallible::leaves_error_open(cursor) && !fallible::returns_error(cursor) {
            "__rt::parse::Failure"
        } else {
            "_"
        };
        let ty = format!("::core::result::Result<{value}, {error}>");
        let result = if fallible::returns_error(cursor) {
            format!("(|| -> {ty} {})()", user(block))
        } else {
            user(block)
        };
        let name = crate::expansion::at(block, "__result");
        format!(
            "let {name}: {ty} = {result};\n#[allow(unreachable_code)]\n__rt::parse::or_failure({name})"
        )
    }
}
