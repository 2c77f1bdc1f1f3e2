//! Attribute grammars: their checks, and their evaluation.

mod circular;
mod evaluation;
mod groups;
mod mistakes;
mod ownership;
mod random;

/// Each error as `line:column message`.
fn brief(errors: mltg::Errors) -> Vec<String> {
    errors.iter().map(|it| format!("{}:{} {}", it.line(), it.column(), it.message())).collect()
}
