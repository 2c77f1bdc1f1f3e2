//! `mltg completions`.

use clap_complete::Shell;
use mltg_micro::front::console::{self, Outcome};

/// Print the script with which a shell completes commands and options
#[derive(clap::Args)]
#[command(after_help = "Examples:
  mltg completions bash > ~/.local/share/bash-completion/completions/mltg
  mltg completions fish > ~/.config/fish/completions/mltg.fish")]
pub struct Arguments {
    /// The shell
    shell: Shell,
}

pub fn run(arguments: &Arguments, mut mltg: clap::Command) -> Outcome {
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut mltg, "mltg", &mut script);
    console::print(script)
}
