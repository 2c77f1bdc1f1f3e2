//! `mltg explain`.

use std::path::PathBuf;

use mltg_micro::front::console::Outcome;
use mltg_micro::front::{self, ExplainArguments};

use crate::description;

/// Say which source text or default set each field of a word
#[derive(clap::Args)]
#[command(after_help = "Example:\n  mltg explain machine.mltg program.mc --at fetch")]
pub struct Arguments {
    /// The description
    description: PathBuf,

    #[command(flatten)]
    explain: ExplainArguments,
}

pub fn run(arguments: &Arguments) -> Outcome {
    front::explain(&description::load(&arguments.description)?.interpreter()?, &arguments.explain)
}
