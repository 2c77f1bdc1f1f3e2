//! `mltg import`.

use std::path::PathBuf;

use mltg_micro::front::console::{self, Outcome};
use mltg_runtime::Severity;
use mltg_runtime::diagnostic::counted;
use mltg_tools::import::import;

/// Print a yacc or Bison grammar as a description, without its actions
#[derive(clap::Args)]
#[command(after_help = "Example:\n  mltg import calc.y calc.l > calc.mltg")]
pub struct Arguments {
    /// The yacc file
    yacc: PathBuf,
    /// Its lex file, for the patterns of the tokens
    lex: Option<PathBuf>,
}

pub fn run(Arguments { yacc, lex }: &Arguments) -> Outcome {
    console::stdin_once([yacc].into_iter().chain(lex).map(PathBuf::as_path))?;
    let is_lex = yacc.extension().is_some_and(|it| it == "l" || it == "ll" || it == "lex");
    let yacc = console::read_text(yacc)?;
    let import = import(yacc, lex.as_deref().map(console::read_text).transpose()?);
    let outcome = console::report(&import.messages);
    if is_lex && outcome.is_err() {
        console::say(Severity::Note, "the yacc file comes first: `mltg import calc.y calc.l`");
    }
    if import.unknown_tokens > 0 {
        let tokens = counted(import.unknown_tokens, "token");
        let mend = if lex.is_some() { "see" } else { "give the lex file too, or see" };
        let note = format!("no spelling is known for {tokens}: {mend} the `lexer` section");
        console::say(Severity::Note, &note);
    }
    outcome.and(console::print(import.description.unwrap_or_default()))
}
