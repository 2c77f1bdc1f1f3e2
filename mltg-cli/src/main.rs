//! The `mltg` command. Each file is one of its commands.

mod asm;
mod check;
mod completions;
mod cover;
mod debug;
mod description;
mod disasm;
mod expand;
mod explain;
mod flow;
mod import;
mod machine;
mod man;
mod new;
mod parse;
mod run;
mod sample;
mod stream;
mod suite;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use mltg_micro::front::console;

/// Parsers and microassemblers from one description, with no compiler
#[derive(Parser)]
#[command(
    name = "mltg",
    version,
    after_help = "\
Example:
  mltg new machine

Exit status: 0 for success, 1 for errors in the description or the input, 2 for wrong usage or a
file that cannot be read or written. `-` is standard input."
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    New(new::Arguments),
    Check(check::Arguments),
    Parse(parse::Arguments),
    Asm(asm::Arguments),
    Disasm(disasm::Arguments),
    Explain(explain::Arguments),
    Flow(flow::Arguments),
    Run(Box<run::Arguments>),
    Debug(Box<debug::Arguments>),
    Cover(cover::Arguments),
    Sample(sample::Arguments),
    Import(import::Arguments),
    Expand(expand::Arguments),
    Completions(completions::Arguments),
    Man(man::Arguments),
}

fn main() -> ExitCode {
    console::exit(match Arguments::parse().command {
        Command::New(arguments) => new::run(&arguments),
        Command::Check(arguments) => check::run(&arguments),
        Command::Parse(arguments) => parse::run(&arguments),
        Command::Asm(arguments) => asm::run(&arguments),
        Command::Disasm(arguments) => disasm::run(&arguments),
        Command::Explain(arguments) => explain::run(&arguments),
        Command::Flow(arguments) => flow::run(&arguments),
        Command::Run(arguments) => run::run(&arguments),
        Command::Debug(arguments) => debug::run(&arguments),
        Command::Cover(arguments) => cover::run(&arguments),
        Command::Sample(arguments) => sample::run(&arguments),
        Command::Import(arguments) => import::run(&arguments),
        Command::Expand(arguments) => expand::run(&arguments),
        Command::Completions(arguments) => completions::run(&arguments, Arguments::command()),
        Command::Man(_) => man::run(Arguments::command()),
    })
}
