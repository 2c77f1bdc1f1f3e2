//! `mltg expand`.

use std::path::PathBuf;

use mltg_codegen::__private::expand_file;
use mltg_micro::front::console::{self, Failure, Outcome};

/// Print the Rust that a description becomes
#[derive(clap::Args)]
#[command(after_help = "Example:\n  mltg expand calc.mltg > src/calc.rs")]
pub struct Arguments {
    /// The description
    description: PathBuf,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let outcome = expand_file(console::read_text(&arguments.description)?);
    console::report(outcome.as_ref().map_or_else(|errors| errors, |module| &module.warnings))?;
    console::print(outcome.map_err(|_| Failure::Input)?.text)
}
