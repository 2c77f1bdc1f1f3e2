//! `fn __run`, which holds the stacks of values and hands the reductions to the runtime.

use mltg_grammar::grammar::{ActionIndex, Code as ActionCode, External};
use mltg_grammar::sort::Sort;

use super::reductions::{Case, Stacks};
use super::types::to_seen;
use super::{Generator, commas};
use crate::code::{Code, emit};
use crate::expansion::user;

impl Generator<'_> {
    pub(super) fn can_fail(&self, action: ActionIndex) -> bool {
        matches!(
            self.resolved.grammar.actions[action.index()].code,
            ActionCode::Rust { is_fallible: true, .. }
        )
    }

    /// It gives an `Option` for each start symbol. Without an assembler it also gives the errors.
    pub(super) fn run(&self, code: &mut Code) {
        let (grammar, types) = (&self.resolved.grammar, &self.types);
        let mut stacks = Stacks::default();
        let mut arms = self.reductions(&mut stacks);
        let first_shift = 2 * self.description.origins.len();
        if let Some(external) = &grammar.external {
            arms.extend(self.shifts(external, first_shift, &mut stacks));
            self.classify(code, external);
        }
        let sorts: Vec<&Sort> =
            grammar.starts.iter().map(|start| &grammar.instance(start.instance).sort).collect();
        let values = commas(
            sorts
                .iter()
                .enumerate()
                .map(|(index, sort)| self.start_value(index, sort, &mut stacks)),
        );
        let value_types = format!(
            "({},)",
            commas(sorts.iter().map(|sort| format!("__Option<{}>", types.seen(sort))))
        );
        let (job, result) = match self.has_assembler {
            true => ("__micro::Job<'_, '_, '_>", value_types),
            false => ("__rt::parse::Job<'_>", format!("({value_types}, ::mltg::Errors)")),
        };
        emit!(
            code,
            "#[allow(unused_variables, unreachable_code)]
            fn __run{}(mut __job: {job}, __input: &'input {}{}) -> {result} {}{{
            let (__start, __bytes) = (__job.start.0, ::core::convert::AsRef::<[u8]>::as_ref(__input));
            let mut __failures = <__rt::parse::Failures as ::core::default::Default>::default();",
            types.generics,
            types.text,
            self.parameters("__tokens"),
            types.bounds
        );
        let has_tails = !self.description.roles().is_empty();
        for (index, sort) in stacks.sorts.iter().enumerate() {
            let ty = if self.is_fallible {
                format!("__Option<{}>", types.stored(sort))
            } else {
                types.stored(sort)
            };
            for place in ["stack", "aside"].into_iter().take(1 + usize::from(has_tails)) {
                emit!(code, "let mut __{place}{index} = __Vec::<{ty}>::new();");
            }
        }
        if let Some(external) = &grammar.external {
            emit!(
                code,
                "let __payloads = <__rt::parse::Payloads<{}> as ::core::default::Default>::default();",
                user(external.ty)
            );
        }
        if self.has_assembler {
            code.lines("let mut __script = __Script::<'input>::new(__job.assembler);");
            code.lines(
                "let __actions = __micro::actions(#[cfg_attr(not(debug_assertions), inline(always))] |__assembler, __production, __top| {",
            );
        } else {
            code.lines("let __actions = __rt::parse::Actions::new(#[cfg_attr(not(debug_assertions), inline(always))] |__production, __top| {");
        }
        self.write_cases(code, &arms);
        code.lines("});");
        let roles = if has_tails { "&super::__ROLES" } else { "&[]" };
        if self.has_assembler {
            emit!(
                code,
                "let __is_complete = __job.run(&__Language, {roles}, __actions);
                let (__assembler, __span) = (__job.assembler, __rt::span::Span::new(0, __bytes.len()));
                __failures.0.into_iter().for_each(|__failure| __assembler.add(__failure));
                ({values},)
                }}"
            );
            return;
        }
        let actions = if has_tails {
            format!("__rt::parse::Trailed::new({roles}, __actions)")
        } else {
            "__actions".to_owned()
        };
        match grammar.external {
            Some(_) => emit!(
                code,
                "let __outcome = {}.run(__job, {first_shift}, {actions});",
                self.external("__bytes", "__tokens", "&__payloads")
            ),
            None => emit!(code, "let __outcome = __job.run(&__Language, __bytes, {actions});"),
        }
        emit!(
            code,
            "let __is_complete = __outcome.is_complete;\n(({values},), __outcome.errors(__input, __failures.0))\n}}"
        );
    }

    fn start_value(&self, index: usize, sort: &Sort, stacks: &mut Stacks) -> String {
        let value = match (sort, self.is_fallible) {
            (Sort::Unit, _) => "__Some(())".to_owned(),
            (_, false) => format!("__stack{}.pop()", stacks.number(sort)),
            (_, true) => format!("__stack{}.pop().flatten()", stacks.number(sort)),
        };
        // An assembler has no use for the value, which may therefore be late.
        let is_wanted = if self.has_assembler { " && __job.wants_value" } else { "" };
        let value = to_seen(&value, &Sort::Option(Box::new(sort.clone())));
        format!("if __is_complete && __start == {index}{is_wanted} {{ {value} }} else {{ __None }}")
    }

    pub(crate) fn external(&self, bytes: &str, tokens: &str, payloads: &str) -> String {
        format!(
            "(__rt::parse::External {{ tables: &__TABLES, input: {bytes}, items: ::core::iter::IntoIterator::into_iter({tokens}), \
             classify: __classify{}, payloads: {payloads} }})",
            self.types.turbofish
        )
    }

    fn classify(&self, code: &mut Code, external: &External) {
        let types = &self.types;
        emit!(
            code,
            "#[allow(unused_variables, unreachable_patterns)]
            fn __classify{}(__token: &{}) -> __Option<(__rt::tables::Terminal, bool)> {}{{
            match __token {{",
            types.generics,
            user(external.ty),
            types.bounds
        );
        for token in &external.tokens {
            emit!(
                code,
                "{} => __Some((__rt::tables::{:?}, {})),",
                user(token.pattern),
                token.terminal,
                token.payload.is_some()
            );
        }
        code.lines("_ => __None,\n}\n}");
    }

    /// An arm for each token that carries a value. If a repair makes up one that has no value to
    /// fall back on, the actions stop.
    fn shifts(&self, external: &External, first: usize, stacks: &mut Stacks) -> Vec<Case> {
        let mut arms = Vec::new();
        for token in &external.tokens {
            let Some(payload) = &token.payload else { continue };
            let body = format!(
                "#[allow(unreachable_patterns)]
                let __value: {} = match __payloads.take(__span) {{
                __Some(__token) => match __token {{
                {} => {},
                _ => return __Flow::Break(()),
                }},
                __None => {},
                }};
                __stack{}.push({});",
                self.types.stored(&payload.sort),
                user(token.pattern),
                user(payload.name),
                payload.made_up.map_or("return __Flow::Break(())".to_owned(), user),
                stacks.number(&payload.sort),
                if self.is_fallible { "__Some(__value)" } else { "__value" }
            );
            arms.push(Case {
                body,
                productions: vec![first + token.terminal.index()],
                shape: None,
            });
        }
        arms
    }
}
