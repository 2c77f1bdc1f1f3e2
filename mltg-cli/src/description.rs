//! Loads the description that a command works with.

use std::path::Path;

use mltg_grammar::description::Description;
use mltg_grammar::report::Report;
use mltg_micro::front::console::{self, Failure, Outcome};
use mltg_runtime::Errors;
use mltg_runtime::diagnostic::Diagnostic;
use mltg_runtime::source::Source;
use mltg_tools::Interpreter;

pub struct Loaded {
    pub description: Description,
    /// The description's own file.
    pub source: Source<'static>,
}

/// Prints the messages about the description, and fails if one is an error.
pub fn load(path: &Path) -> Outcome<Loaded> {
    let source = Source::single(console::read_text(path)?);
    let mut report = Report::default();
    let description = Description::compile(source.whole().text().unwrap_or_default(), &mut report);
    console::report(&Errors::locate(report.diagnostics, &source))?;
    Ok(Loaded { description: description.ok_or(Failure::Input)?, source })
}

impl Loaded {
    /// Prints `diagnostic`, which is about the description.
    pub fn refuse(&self, diagnostic: Diagnostic) -> Failure {
        console::report(&Errors::locate(vec![diagnostic], &self.source))
            .err()
            .unwrap_or(Failure::Input)
    }

    /// It fails if the description has Rust to run.
    pub fn interpreter(&self) -> Outcome<Interpreter<'_>> {
        Interpreter::new(&self.description).map_err(|diagnostic| self.refuse(*diagnostic))
    }

    /// Fails if the tokens come from a lexer in Rust.
    pub fn need_own_lexer(&self) -> Outcome {
        let Some(external) = &self.description.resolved.grammar.external else { return Ok(()) };
        Err(self.refuse(mltg_grammar::report::error(
            external.ty,
            "the lexer is external, so this description must be compiled",
        )))
    }
}
