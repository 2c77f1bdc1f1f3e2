//! The functions that a user calls, and the structs that they give.

use mltg_grammar::attributes::model::*;
use mltg_grammar::description::Resolved;
use mltg_grammar::report::{Report, error};

use super::{Evaluator, shown};
use crate::code::{Code, emit};
use crate::expansion::user;
use crate::parser::{commas, docs, has_word, suffixes};
use mltg_grammar::sorted::SortedSet;

/// What follows `evaluate` in the name of an entry point, and the index and the symbol of its start.
fn entry_points(resolved: &Resolved, model: &Attributes) -> Vec<(String, usize, SymbolId)> {
    let all = suffixes(&resolved.grammar).into_iter();
    all.filter_map(|(suffix, index)| Some((suffix, index, model.starts[index]?))).collect()
}

fn starts(model: &Attributes) -> impl Iterator<Item = SymbolId> + use<> {
    model.starts.iter().flatten().copied().collect::<SortedSet<_>>().into_iter()
}

/// `Program` gives `ProgramAttributes`.
fn struct_name(rule: &str) -> String {
    rule.replace(|c: char| !c.is_alphanumeric() && c != '_', "") + "Attributes"
}

/// Reports the results that would outlive a preprocessed text.
pub fn check(resolved: &Resolved, report: &mut Report) {
    let Some(model) = resolved.attributes.as_ref().filter(|_| resolved.lexer.dialect().is_some())
    else {
        return;
    };
    let results = starts(model).flat_map(|symbol| model.flowing(symbol, Flow::Synthesized));
    for ty in results
        .filter_map(|slot| Some(model.declaration(slot)?.ty))
        .filter(|&ty| has_word(resolved, ty, "'input"))
    {
        let mistake = error(
            ty,
            "this borrows from the input, but the text that is parsed lives only during the call",
        );
        report.add(
            mistake.with_hint(
                "give the start symbol an attribute that owns its text, such as `String`",
            ),
        );
    }
}

/// What stands in the module itself.
pub fn outer(code: &mut Code, resolved: &Resolved) {
    let Some(model) = &resolved.attributes else { return };
    for symbol in starts(model) {
        emit!(
            code,
            "pub use self::__actions::__{0} as {0};",
            struct_name(&model.symbol(symbol).name)
        );
    }
    for (suffix, ..) in entry_points(resolved, model) {
        emit!(code, "pub use self::__actions::__evaluate_start{suffix} as evaluate{suffix};");
        emit!(
            code,
            "::mltg::__private::if_tools! {{ pub use self::__actions::__debug{suffix} as debug{suffix}; }}"
        );
    }
}

/// After an error, the names that a user may have used.
pub fn stubs(code: &mut Code, resolved: &Resolved) {
    let Resolved { grammar, header, .. } = resolved;
    let parameters =
        "_: Kind, ".repeat(1 + usize::from(grammar.external.is_some()) + header.parameters.len());
    let names = suffixes(grammar).into_iter().map(|(suffix, _)| suffix);
    for suffix in names.collect::<SortedSet<_>>() {
        ["evaluate", "debug"].iter().for_each(|verb| {
            emit!(code, "pub fn {verb}{suffix}({parameters}) -> Kind {{ loop {{}} }}")
        });
    }
    let structs =
        grammar.starts.iter().map(|start| struct_name(&grammar.instance(start.instance).name));
    structs
        .collect::<SortedSet<_>>()
        .iter()
        .for_each(|name| emit!(code, "pub type {name} = Kind;"));
}

impl Evaluator<'_> {
    pub(super) fn starts(&self) -> impl Iterator<Item = SymbolId> + use<> {
        starts(self.model)
    }

    pub(super) fn results(&self, symbol: SymbolId) -> impl Iterator<Item = SlotId> {
        self.model.flowing(symbol, Flow::Synthesized)
    }

    pub(super) fn result_name(&self, symbol: SymbolId) -> String {
        format!("__{}", struct_name(&self.model.symbol(symbol).name))
    }

    /// The generic parameters that the struct's fields use: with their bounds, and without.
    fn result_generics(&self, symbol: SymbolId) -> (String, String) {
        let is_used = |name: &str| {
            self.results(symbol)
                .filter_map(|it| self.model.declaration(it))
                .any(|it| self.has_word(it.ty, name))
        };
        let generics = &self.resolved.header.generics;
        let input =
            generics.iter().all(|it| it.name != "'input").then(|| ("'input".to_owned(), "'input"));
        let all = input.into_iter().chain(generics.iter().map(|it| (user(it.ty), &*it.name)));
        let (bounded, names): (Vec<_>, Vec<_>) =
            all.filter(|(_, name)| is_used(name)).map(|(it, name)| (it, name.to_owned())).unzip();
        (format!("<{}>", commas(bounded)), format!("<{}>", commas(names)))
    }

    pub(super) fn result_type(&self, symbol: SymbolId) -> String {
        self.result_name(symbol) + &self.result_generics(symbol).1
    }

    /// The traits are there whatever the fields' types, as far as those allow.
    fn result_struct(&self, code: &mut Code, symbol: SymbolId) {
        let (name, ty, generics) =
            (self.result_name(symbol), self.result_type(symbol), self.result_generics(symbol).0);
        let fields: Vec<_> =
            self.results(symbol).filter_map(|slot| self.model.declaration(slot)).collect();
        let rule = &self.model.symbol(symbol).name;
        docs(code, &[], &format!("The synthesized attributes of a `{}`.", rule.replace('`', "'")));
        emit!(code, "#[allow(non_snake_case)]\npub struct {name}{generics} {{");
        for field in &fields {
            docs(code, &field.docs, &format!("The attribute `{}`.", field.name.text));
            emit!(code, "pub {}: {},", user(field.name.span), user(field.ty));
        }
        let each = |piece: &dyn Fn(&str) -> String| {
            fields.iter().map(|it| piece(&it.name.text)).collect::<String>()
        };
        let bounds = |bound: &str| {
            fields
                .iter()
                .map(|it| format!("for<'__any> {}: {bound}, ", user(it.ty)))
                .collect::<String>()
        };
        emit!(
            code,
            "}}
            impl{generics} ::core::fmt::Debug for {ty} {{
            fn fmt(&self, __f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {{
            __f.debug_struct({:?}){}.finish()
            }}
            }}
            impl{generics} ::core::clone::Clone for {ty} where {} {{
            fn clone(&self) -> Self {{
            Self {{ {} }}
            }}
            }}
            impl{generics} ::core::cmp::PartialEq for {ty} where {} {{
            fn eq(&self, __other: &Self) -> bool {{
            true{}
            }}
            }}",
            struct_name(rule),
            each(&|name| format!(".field({name:?}, {})", shown(&format!("self.r#{name}")))),
            bounds("::core::clone::Clone"),
            each(&|name| format!("r#{name}: ::core::clone::Clone::clone(&self.r#{name}), ")),
            bounds("::core::cmp::PartialEq"),
            each(&|name| format!(" && self.r#{name} == __other.r#{name}")),
        );
    }

    pub(super) fn entries(&self, code: &mut Code) {
        self.starts().for_each(|symbol| self.result_struct(code, symbol));
        let points = entry_points(self.resolved, self.model);
        points
            .iter()
            .for_each(|(suffix, index, symbol)| self.evaluate_entry(code, suffix, *index, *symbol));
        code.lines("::mltg::__private::if_tools! {");
        self.notes(code);
        points
            .iter()
            .for_each(|(suffix, index, symbol)| self.debug_entry(code, suffix, *index, *symbol));
        code.lines("}");
    }

    /// From the input to the result's arrow, and the arguments that pass all that on.
    fn signature(&self) -> (String, String) {
        let (input, tokens) = (self.parser.free_name("input"), self.parser.free_name("tokens"));
        let given = if self.resolved.grammar.external.is_some() {
            format!(", {tokens}")
        } else {
            String::new()
        };
        let signature = format!(
            "{input}: &'input {}{}) ->",
            self.parser.types.text,
            self.parser.parameters(&tokens)
        );
        (signature, format!("{input}{given}{}", self.parser.arguments()))
    }

    /// Turns `__options` and the input into `__source`, `__text`, `__tree` and `__messages`.
    fn parse(&self, code: &mut Code, index: usize) {
        let (input, start) =
            (self.parser.free_name("input"), format!("__rt::tables::StateId({index})"));
        let file = format!("__rt::token::Text::as_file({input})");
        if self.resolved.lexer.dialect().is_some() {
            emit!(
                code,
                "let __source = __at::preprocess({file}, &__dialect())?;
                let __text: &{} = __rt::token::Text::of_source(&__source);
                let __sentence = __rt::parse::Sentence::check(&__Language, &__source, {start}, __options.max_errors);
                let __tree = __at::Tree::of_sentence(&__SCHEMA, &__source, &__sentence, __options)?;",
                self.parser.types.text
            );
        } else if self.resolved.grammar.external.is_some() {
            let external = self.parser.external(
                "__text.as_ref()",
                &self.parser.free_name("tokens"),
                "&::core::default::Default::default()",
            );
            emit!(
                code,
                "let (__source, __text) = (__rt::source::Source::single({file}), {input});
                let __repaired = {external}.repaired({start}, __options.max_errors);
                let __sentence = __rt::parse::Sentence::of_repaired(&__TABLES, &__source, {start}, __repaired);
                let __tree = __at::Tree::of_sentence(&__SCHEMA, &__source, &__sentence, __options)?;"
            );
        } else {
            emit!(
                code,
                "let (__source, __text) = (__rt::source::Source::single({file}), {input});
                let __tree = __at::Tree::parse(&__Language, &__SCHEMA, __text, {start}, __options)?;"
            );
        }
        code.lines("let __messages = __at::Messages::new(__text);");
    }

    fn call(&self, watch: &str) -> String {
        let turbofish = self
            .parser
            .types
            .turbofish
            .strip_suffix('>')
            .map(|it| format!("{it}, _>"))
            .unwrap_or_default();
        format!(
            "__evaluate{turbofish}(&__tree, __text, &__messages, {watch}{})",
            self.parser.arguments()
        )
    }

    fn evaluate_entry(&self, code: &mut Code, suffix: &str, index: usize, symbol: SymbolId) {
        let (types, (signature, arguments)) = (&self.parser.types, self.signature());
        let (generics, turbofish) = (&types.generics, &types.turbofish);
        let signature = format!(
            "{signature} ::core::result::Result<{}, ::mltg::Errors> {}{{",
            self.result_type(symbol),
            types.bounds
        );
        let rule = self.model.symbol(symbol).name.replace('`', "'");
        let summary = format!(
            "Parses the input as a `{rule}`, and gives its attributes or every error. No action runs."
        );
        docs(code, &[], &summary);
        emit!(
            code,
            "pub fn __evaluate_start{suffix}{generics}({signature}\nsuper::Parser::new().evaluate{suffix}{turbofish}({arguments})\n}}"
        );
        code.lines("impl super::Parser<'_> {");
        docs(code, &[], &summary);
        emit!(
            code,
            "pub fn evaluate{suffix}{generics}(self, {signature}\nlet (__max_errors, __options) = (self.0.max_errors, self.0);"
        );
        self.parse(code, index);
        let position = self.starts().position(|it| it == symbol).unwrap_or_default();
        emit!(
            code,
            "let __value = {}.{position};\n__messages.finish(__value, &__source, __max_errors)\n}}\n}}",
            self.call("&mut __at::Unwatched")
        );
    }

    fn debug_entry(&self, code: &mut Code, suffix: &str, index: usize, symbol: SymbolId) {
        let types = &self.parser.types;
        emit!(
            code,
            "/// Evaluates the input and records every attribute, to find a faulty equation.
            pub fn __debug{suffix}{}({} ::core::result::Result<::mltg::debugger::Debugger<'static>, ::mltg::Errors> {}{{
            let __options = <__rt::parse::Options<'_> as ::core::default::Default>::default();",
            types.generics,
            self.signature().0,
            types.bounds
        );
        self.parse(code, index);
        emit!(
            code,
            "::mltg::__private::debugger::record(&__NOTES, &__tree, &__source, &__messages, |__recorder| {}.{}.is_some())\n}}",
            self.call("__recorder"),
            self.starts().position(|it| it == symbol).unwrap_or_default()
        );
    }
}
