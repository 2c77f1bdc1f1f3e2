//! `mltg asm`.

use std::path::PathBuf;

use mltg_micro::front::console::{self, Outcome};
use mltg_micro::front::{self, AsmArguments};

use crate::description;

/// Assemble a microprogram
#[derive(clap::Args)]
#[command(after_help = "Example:\n  mltg asm machine.mltg program.mc -o rom.hex")]
pub struct Arguments {
    /// The description
    description: PathBuf,

    #[command(flatten)]
    asm: AsmArguments,
}

pub fn run(arguments: &Arguments) -> Outcome {
    console::stdin_once(
        arguments.asm.source.files.iter().chain([&arguments.description]).map(PathBuf::as_path),
    )?;
    let loaded = description::load(&arguments.description)?;
    front::asm(&loaded.interpreter()?, &arguments.asm, Some(&arguments.description))
}
