//! Messages as Rust, for the macro; and after an error, a module that causes no more of them.

use mltg_grammar::description::Resolved;
use mltg_runtime::order::Order;
use mltg_runtime::span::Span;

use super::entries::{VERBS, suffixes};
use crate::code::{Code, emit};
use crate::expansion::at;

/// rustc draws a macro's error from its name to its closing bracket.
fn compile_error(span: Span, message: &str) -> String {
    let last = Span { start: span.end.saturating_sub(1).max(span.start), end: span.end };
    format!("{} {}", at(span, "::core::compile_error!"), at(last, &format!("{{ {message:?} }}")))
}

/// Stable Rust gives a macro no way to warn, but for using something deprecated.
pub fn warnings(code: &mut Code, warnings: &[(Span, String)]) {
    for (span, message) in warnings {
        emit!(
            code,
            "const _: () = {{\n#[deprecated = {message:?}]\nstruct Grammar;\nlet _ = {};\n}};",
            at(*span, "Grammar")
        );
    }
}

/// `errors` is not empty. The first spoils a type, and rustc says nothing more about such a type.
pub fn stubs(code: &mut Code, resolved: Option<&Resolved>, errors: &[(Span, String)]) {
    let mut errors = errors.iter().map(|(span, message)| compile_error(*span, message));
    let Some(resolved @ Resolved { header, grammar, .. }) = resolved else {
        return errors.for_each(|error| code.lines(&error));
    };
    code.lines("#[allow(warnings)]");
    super::open(code, header);
    code.lines("pub trait Broken { type Is; }\nimpl Broken for [u8; 0] { type Is = (); }");
    emit!(
        code,
        "pub type Kind = <[u8; {}] as Broken>::Is;\npub type Parser = Kind;",
        errors.next().unwrap_or_default()
    );
    errors.for_each(|error| code.lines(&error));
    let tokens = usize::from(grammar.external.is_some());
    let mut function = |name: &str, parameters: usize| {
        emit!(code, "pub fn {name}({}) -> Kind {{ loop {{}} }}", "_: Kind, ".repeat(parameters));
    };
    let mut suffixes: Vec<String> =
        suffixes(grammar).into_iter().map(|(suffix, _)| suffix).collect();
    suffixes.order();
    suffixes.dedup();
    for suffix in suffixes {
        for verb in VERBS {
            function(
                &format!("{verb}{suffix}"),
                1 + tokens + if verb == "tree" { 0 } else { header.parameters.len() },
            );
        }
    }
    function("tokens", 1);
    function("assemble", 1 + header.parameters.len());
    function("main", 0);
    crate::attributes::stubs(code, resolved);
    code.lines("}");
}
