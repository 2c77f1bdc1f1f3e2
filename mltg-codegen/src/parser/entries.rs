//! The functions that a user calls.

use mltg_grammar::description::Resolved;
use mltg_grammar::grammar::{Grammar, Start};
use mltg_grammar::report::{Report, error};

use super::types::Types;
use super::{Generator, docs, has_word};
use crate::code::{Code, emit};
use crate::expansion::user;
use crate::scanner;

pub const VERBS: [&str; 3] = ["parse", "recover", "tree"];

/// What follows a verb in the name of an entry point, and the index of its start symbol.
pub fn suffixes(grammar: &Grammar) -> Vec<(String, usize)> {
    let named = grammar
        .starts
        .iter()
        .enumerate()
        .map(|(index, start)| (snake_case(&grammar.instance(start.instance).name), index));
    [(String::new(), 0)].into_iter().chain(named).collect()
}

/// `IfStmt` gives `_if_stmt`, and `JSONValue` `_json_value`.
fn snake_case(name: &str) -> String {
    let mut text = String::new();
    for word in name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()) {
        let letters: Vec<char> = word.chars().collect();
        for (index, letter) in letters.iter().enumerate() {
            let is_before_lower = letters.get(index + 1).is_some_and(|next| next.is_lowercase());
            if index == 0
                || letter.is_uppercase() && (!letters[index - 1].is_uppercase() || is_before_lower)
            {
                text.push('_');
            }
            text.extend(letter.to_lowercase());
        }
    }
    if text.is_empty() { "_".to_owned() } else { text }
}

/// Reports what keeps a description from having its entry points.
pub fn check(resolved: &Resolved, report: &mut Report) {
    let Resolved { grammar, header, .. } = resolved;
    crate::attributes::check(resolved, report);
    let suffixes = suffixes(grammar);
    for (position, (suffix, index)) in suffixes.iter().enumerate().skip(1) {
        let start = &grammar.starts[*index];
        let earlier = suffixes[1..position]
            .iter()
            .find(|(other, _)| other == suffix)
            .map(|(_, index)| &grammar.starts[*index]);
        if let Some(earlier) = earlier.filter(|earlier| earlier.instance != start.instance) {
            report.add(
                error(start.span, format!("two start symbols would both give `parse{suffix}`"))
                    .with_related(earlier.span, "the other one"),
            );
        }
    }
    if let Some(external) = grammar.external.as_ref().filter(|_| grammar.has_script) {
        let mistake = error(
            external.ty,
            "`lexer extern` cannot be used with the action language, facilities or fields",
        );
        report.add(mistake.with_hint("write the actions in Rust, as `=> { … }`"));
    }
    let is_preprocessed = resolved.lexer.dialect().is_some();
    let borrows = |start: &&Start| {
        is_preprocessed
            && Types::new(resolved).has_word(&grammar.instance(start.instance).sort, "'input")
    };
    let starts = grammar.starts.iter().filter(borrows).map(|start| start.span);
    let owns_text = is_preprocessed || resolved.hardware.has_stores();
    let parameters = header
        .parameters
        .iter()
        .map(|it| it.ty)
        .filter(|&ty| owns_text && has_word(resolved, ty, "'input"));
    for span in starts.chain(parameters) {
        let mistake = error(
            span,
            "this borrows from the input, but the text that is parsed lives only during the call",
        );
        report.add(mistake.with_hint("use a type that owns its text, such as `String`"));
    }
}

impl Generator<'_> {
    /// `name`, unless a parameter of the grammar has it.
    pub(crate) fn free_name(&self, name: &str) -> String {
        let is_taken =
            self.resolved.header.parameters.iter().any(|parameter| parameter.name == name);
        format!("{}{name}", if is_taken { "__" } else { "" })
    }

    fn tokens_parameter(&self, name: &str) -> String {
        let external = self.resolved.grammar.external.iter();
        external
            .map(|it| {
                format!(
                    ", {name}: impl ::core::iter::IntoIterator<Item: ::mltg::ExternalItem<{}>>",
                    user(it.ty)
                )
            })
            .collect()
    }

    /// What follows the input in a signature.
    pub(crate) fn parameters(&self, tokens: &str) -> String {
        let own = self
            .resolved
            .header
            .parameters
            .iter()
            .map(|it| format!(", {}: {}", user(it.span), user(it.ty)));
        self.tokens_parameter(tokens) + &own.collect::<String>()
    }

    pub(crate) fn arguments(&self) -> String {
        self.resolved.header.parameters.iter().map(|it| format!(", {}", user(it.span))).collect()
    }

    pub(super) fn outer_entries(&self, code: &mut Code) {
        let Resolved { grammar, header, hardware, .. } = self.resolved;
        for (suffix, _) in suffixes(grammar) {
            VERBS.iter().for_each(|verb| {
                emit!(code, "pub use self::__actions::__{verb}{suffix} as {verb}{suffix};")
            });
        }
        code.lines(
            "/// The functions of this module, with settings.
            #[derive(Default)]
            #[must_use]
            pub struct Parser<'observer>(__rt::parse::Options<'observer>);
            impl<'observer> Parser<'observer> {
            /// It reports every error, and has no observer.
            pub fn new() -> Self {
            Self::default()
            }
            /// Stops after `count` errors. With 1 it stops at the first.
            pub fn max_errors(mut self, count: usize) -> Self {
            self.0.max_errors = count.max(1);
            self
            }
            /// Tells `observer` of each step.
            pub fn observe(mut self, observer: &'observer mut dyn ::mltg::Observer) -> Self {
            self.0.observer = Some(observer);
            self
            }
            }",
        );
        if grammar.external.is_none() {
            emit!(
                code,
                "/// The tokens of `input`, without comments and white space.
                #[inline]
                pub fn tokens(input: &{0}) -> impl Iterator<Item = ::mltg::Token<'_, Kind, {0}>> {{
                __rt::parse::tokens(&__Language, &__KINDS, input)
                }}",
                self.types.text
            );
        }
        if hardware.has_stores() {
            code.lines("pub use self::__actions::__assemble as assemble;");
        }
        if hardware.has_stores() && header.parameters.is_empty() && self.types.turbofish.is_empty()
        {
            code.lines(
                "::mltg::__private::if_cli! {
                /// Runs the assembler as a command, with the options of `mltg asm`.
                pub fn main() -> ::std::process::ExitCode {
                __micro::front::main(&__actions::__translator())
                }
                }",
            );
        }
    }

    pub(super) fn inner_entries(&self, code: &mut Code) {
        for (suffix, index) in suffixes(&self.resolved.grammar) {
            VERBS.iter().for_each(|verb| self.entry(code, verb, &suffix, index));
        }
        if self.has_assembler {
            let dialect = scanner::dialect(&self.resolved.dialect());
            emit!(code, "fn __dialect() -> __rt::preprocess::Dialect {{\n{dialect}\n}}");
        }
        if self.resolved.hardware.has_stores() {
            self.assemble(code);
        }
    }

    /// A free function, and the method of `Parser` that it calls.
    fn entry(&self, code: &mut Code, verb: &str, suffix: &str, index: usize) {
        let (grammar, types) = (&self.resolved.grammar, &self.types);
        let (start, Types { generics, turbofish, bounds, text, .. }) =
            (&grammar.starts[index], types);
        let instance = grammar.instance(start.instance);
        let (input, tokens, value) =
            (self.free_name("input"), self.free_name("tokens"), types.seen(&instance.sort));
        let (result, purpose) = match verb {
            "parse" => (
                format!("::core::result::Result<{value}, ::mltg::Errors>"),
                "gives its value, or every error",
            ),
            "recover" => (
                format!("::mltg::Recovered<{value}>"),
                "repairs it where need be, and gives its value with the errors",
            ),
            _ => (
                format!("::mltg::Tree<'input, super::Kind, {text}>"),
                "gives its lossless tree. No action runs",
            ),
        };
        let has_tokens = grammar.external.is_some();
        let (generics, turbofish, bounds) = if verb == "tree" && !has_tokens {
            ("<'input>", "", "")
        } else {
            (&**generics, &**turbofish, &**bounds)
        };
        let (parameters, arguments) = if verb == "tree" {
            (self.tokens_parameter(&tokens), String::new())
        } else {
            (self.parameters(&tokens), self.arguments())
        };
        let arguments = if has_tokens { format!(", {tokens}{arguments}") } else { arguments };
        let signature = format!("{input}: &'input {text}{parameters}) -> {result} {bounds}{{");
        let summary =
            format!("Parses the input as a `{}`, and {purpose}.", instance.name.replace('`', "'"));
        let own_docs = if start.docs.is_empty() {
            &grammar.rule_docs[instance.rule.index()]
        } else {
            &start.docs
        };

        docs(code, if verb == "parse" { own_docs } else { &[] }, &summary);
        emit!(
            code,
            "pub fn __{verb}{suffix}{generics}({signature}\nsuper::Parser::new().{verb}{suffix}{turbofish}({input}{arguments})\n}}"
        );
        code.lines("impl super::Parser<'_> {");
        docs(code, &[], &summary);
        emit!(code, "pub fn {verb}{suffix}{generics}(self, {signature}");
        let start = format!("__rt::tables::StateId({index})");
        let finish = if verb == "parse" { ".into_result()" } else { "" };
        match verb {
            "tree" if has_tokens => emit!(
                code,
                "let __repaired = {}.repaired({start}, self.0.max_errors);
                ::mltg::Tree::of_repaired(&__TABLES, &__KINDS, {input}, {start}, __repaired, self.0)",
                self.external(&format!("{input}.as_ref()"), &tokens, "&::core::default::Default::default()")
            ),
            "tree" => emit!(code, "::mltg::Tree::parse(&__Language, &__KINDS, {input}, {start}, self.0)"),
            _ if self.has_assembler => {
                let text = if self.resolved.lexer.dialect().is_some() { "__rt::token::Text::of_source(__source)" } else { &input };
                emit!(
                    code,
                    "let __translation = __micro::Translation {{ language: &__Language, layout: __layout(), dialect: &__dialect(), start: {start}, is_repeatable: {} }};
                    __micro::evaluate(__translation, __rt::token::Text::as_file({input}), self.0, |__job, __source| {{
                    _ = __source;
                    __run{turbofish}(__job, {text}{arguments}).{index}
                    }}){finish}",
                    self.is_repeatable()
                );
            }
            _ => emit!(
                code,
                "let __job = __rt::parse::Job {{ start: {start}, recovers: {}, is_fallible: {}, options: self.0 }};
                let (__values, __errors) = __run{turbofish}(__job, {input}{arguments});
                ::mltg::Recovered::new(__values.{index}, __errors){finish}",
                verb == "recover",
                self.is_fallible
            ),
        }
        code.lines("}\n}");
    }

    /// Whether no Rust of the user's runs, which could tell that it ran twice.
    fn is_repeatable(&self) -> bool {
        let has_rust = self.resolved.grammar.actions.iter().any(|action| action.is_rust());
        !has_rust && self.resolved.program.calls.is_empty()
    }

    fn assemble(&self, code: &mut Code) {
        let Types { generics, turbofish, bounds, .. } = &self.types;
        let (sources, parameters, arguments) =
            (self.free_name("sources"), self.parameters(""), self.arguments());
        let translator = format!(
            "__micro::Compiled::new({:?}, &__Language, __layout(), __dialect(), {}, |__job, __source| {{
            __run{turbofish}(__job, __rt::token::Text::of_source(__source){arguments});
            }})",
            self.resolved.header.name,
            self.is_repeatable()
        );
        let signature = format!(
            "{sources}: impl ::core::convert::Into<::mltg::Sources>{parameters}) -> ::core::result::Result<::mltg::Assembly, ::mltg::Errors> {bounds}{{"
        );
        let summary =
            "/// Assembles a text, a file or several, and gives the words or else every message.";
        emit!(
            code,
            "{summary}
            pub fn __assemble{generics}({signature}
            super::Parser::new().assemble{turbofish}({sources}{arguments})
            }}
            impl super::Parser<'_> {{
            {summary}
            pub fn assemble{generics}(self, {signature}
            {translator}.assemble({sources}.into(), self.0)
            }}
            }}"
        );
        if parameters.is_empty() && turbofish.is_empty() {
            emit!(
                code,
                "pub(super) fn __translator() -> impl __micro::Translator {{\n{translator}\n}}"
            );
        }
    }
}
