//! The module that a description becomes.
//!
//! Tables and names that we choose stand in the module itself. All that can mention a name of the
//! user's stands in an inner module, `__actions`, where each name of ours begins with `__`.

mod actions;
mod entries;
mod fallible;
mod kinds;
mod reductions;
mod run;
mod stubs;
mod tables;
mod types;

use mltg_grammar::description::{Description, Resolved};
use mltg_grammar::grammar::{Code as ActionCode, Header};
use mltg_grammar::lower::plan::Operation;
use mltg_grammar::read::rust;
use mltg_runtime::span::Span;

pub use entries::{check, suffixes};
pub use stubs::{stubs, warnings};

use crate::code::{Code, emit};
use crate::expansion::user;
use crate::{attributes, layout, script};
use types::Types;

const ALLOW: &str = "#[allow(dead_code, explicit_outlives_requirements, missing_copy_implementations, \
    missing_debug_implementations, non_camel_case_types, private_interfaces, single_use_lifetimes, trivial_casts, \
    unreachable_pub, unused_braces, unused_imports, unused_lifetimes, unused_mut, unused_parens, unused_qualifications, \
    unused_results, clippy::all, clippy::nursery, clippy::pedantic, clippy::restriction)]";

pub(crate) struct Generator<'a> {
    description: &'a Description,
    resolved: &'a Resolved,
    pub(crate) types: Types<'a>,
    /// Whether the parser needs an assembler beside it.
    has_assembler: bool,
    /// Whether an action can fail. Each value is then an `Option`, which is empty after a failure.
    is_fallible: bool,
    /// For each action, whether a plan runs it. Equal lists share the actions of the first.
    used_actions: Vec<bool>,
}

pub fn module(code: &mut Code, description: &Description) {
    let resolved = &description.resolved;
    let Resolved { header, grammar, hardware, .. } = resolved;
    let mut used_actions = vec![false; grammar.actions.len()];
    for step in description.lowered.plans.iter().flat_map(|plan| &plan.steps) {
        if let Operation::Act { action, .. } = step.operation {
            used_actions[action.index()] = true;
        }
    }
    let generator = Generator {
        used_actions,
        description,
        resolved,
        types: Types::new(resolved),
        has_assembler: grammar.has_script || resolved.lexer.dialect().is_some(),
        is_fallible: grammar
            .actions
            .iter()
            .any(|action| matches!(action.code, ActionCode::Rust { is_fallible: true, .. })),
    };
    open(code, header);
    code.lines("use ::mltg::__private::{Cow as __Cow, runtime as __rt};\n");
    let needs_micro = generator.has_assembler || hardware.has_stores();
    if needs_micro {
        code.lines(
            "::mltg::__private::need_assembler!();\nuse ::mltg::__private::micro as __micro;\n",
        );
    }
    code.lines("/// The text of the description, for coverage and generated sentences.");
    emit!(code, "pub const DESCRIPTION: &str = {:?};", resolved.text);
    generator.tables(code);
    generator.kinds(code);
    generator.outer_entries(code);
    attributes::outer(code, resolved);
    if hardware.has_stores() {
        layout::accessors(code, hardware, &resolved.program.constant_defaults);
    }
    code.lines(
        "mod __actions {
        use super::super::*;
        use super::{__Cow, __KINDS, __Language, __TABLES, __rt};
        use ::core::ops::ControlFlow as __Flow;
        use ::core::option::Option::{self as __Option, None as __None, Some as __Some};
        use ::std::vec::Vec as __Vec;",
    );
    if needs_micro {
        code.lines("use super::__micro;");
    }
    header.imports.iter().for_each(|&import| code.lines(&user(import)));
    generator.types.aliases(code);
    generator.inner_entries(code);
    generator.run(code);
    generator.actions(code);
    attributes::inner(code, &generator, description);
    if generator.has_assembler {
        layout::layout(code, hardware);
        script::program(code, &resolved.program, hardware);
    }
    code.lines("}\n}");
}

fn open(code: &mut Code, header: &Header) {
    docs(code, &header.docs, &format!("The parser of the grammar `{}`.", header.name));
    code.lines(ALLOW);
    emit!(code, "{} mod {} {{", header.visibility, user(header.span));
}

/// The user's doc comment, or else ours.
pub(crate) fn docs(code: &mut Code, lines: &[String], otherwise: &str) {
    if lines.is_empty() {
        emit!(code, "#[doc = {otherwise:?}]");
    }
    lines.iter().for_each(|line| emit!(code, "#[doc = {line:?}]"));
}

/// Whether the Rust at `span` has the word or the lifetime `name`.
pub(crate) fn has_word(resolved: &Resolved, span: Span, name: &str) -> bool {
    rust::within(&resolved.tokens, span)
        .iter()
        .any(|token| resolved.text[token.span.range()] == *name)
}

pub(crate) fn commas(parts: impl IntoIterator<Item = String>) -> String {
    parts.into_iter().collect::<Vec<_>>().join(", ")
}
