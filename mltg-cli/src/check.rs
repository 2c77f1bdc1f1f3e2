//! `mltg check`.

use std::path::PathBuf;

use mltg_grammar::description::Resolved;
use mltg_grammar::report::Report;
use mltg_micro::front::console::{self, Outcome};
use mltg_runtime::Errors;
use mltg_runtime::diagnostic::counted;
use mltg_runtime::source::Source;
use serde_json::{Value, json};

/// Report on a description: its mistakes, its conflicts and its automaton
#[derive(clap::Args)]
#[command(after_help = "Example:\n  mltg check calc.mltg")]
pub struct Arguments {
    /// The description
    description: PathBuf,

    /// Print the report as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let source = Source::single(console::read_text(&arguments.description)?);
    let mut report = Report::default();
    let resolved = Resolved::read(source.whole().text().unwrap_or_default(), &mut report);
    let analysis = resolved.as_ref().and_then(|resolved| {
        mltg_codegen::__private::check(resolved, &mut report);
        let analysis = resolved.analyse(&mut report)?;
        resolved.tables(&analysis, &mut report);
        Some(analysis)
    });
    let messages = Errors::locate(report.diagnostics, &source);
    let outcome = console::report(&messages);
    let automaton = analysis.as_ref().map(|analysis| &analysis.automaton);
    if arguments.json {
        let conflicts: Vec<Value> = messages
            .iter()
            .filter(|it| it.message().contains("conflict"))
            .map(console::json)
            .collect();
        let messages: Vec<Value> = messages.iter().map(console::json).collect();
        let (states, lookahead) = (automaton.map(|it| it.states), automaton.map(|it| it.lookahead));
        console::print(format!(
            "{}\n",
            json!({ "states": states, "lookahead": lookahead, "conflicts": conflicts, "errors": messages })
        ))?;
    } else if let (Some(automaton), Ok(())) = (automaton, &outcome) {
        console::print(format!(
            "{}: {}, LALR({})\n",
            source.whole().name(),
            counted(automaton.states, "state"),
            automaton.lookahead
        ))?;
    }
    outcome
}
