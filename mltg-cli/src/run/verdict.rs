//! How a run ended, and whether that is a success.

use std::io::{IsTerminal, stderr, stdout};

use mltg_grammar::report::{error, warning};
use mltg_micro::front::console::{self, Failure, Outcome};
use mltg_runtime::Severity;
use mltg_runtime::diagnostic::counted;
use mltg_tools::simulate::{Check, Simulator, Violation};
use serde_json::{Map, json};

use super::Arguments;
use super::watchers::Output;
use crate::machine::Assembled;

/// So many bytes are quoted where two outputs differ.
const QUOTED_BYTES: usize = 24;

pub fn give(
    arguments: &Arguments,
    assembled: &Assembled,
    simulator: &mut Simulator<'_>,
    (checks, violations): (&[Check], &[(usize, Violation)]),
    output: &Output,
) -> Outcome {
    let (program, cycles) = (simulator.program, counted(simulator.cycles as usize, "cycle"));
    let next = simulator.state.address().map(|it| format!(", before {}", program.describe(it)));
    let (is_running, next) = (next.is_some(), next.unwrap_or_default());
    let is_line_open = output.kept.last().is_some_and(|&last| last != b'\n');
    if is_line_open && stdout().is_terminal() && stderr().is_terminal() {
        eprintln!();
    }
    let is_cut_short = is_running && simulator.cycles < arguments.setup.limit();
    let (mut is_success, end) = match simulator.failure.take() {
        Some(failure) => (assembled.loaded.refuse(*failure) != Failure::Input, "failed"),
        None if is_cut_short => (false, "predicate"),
        None if is_running && arguments.setup.cycles.is_none() => {
            let message = format!(
                "the machine has not halted within the limit of {cycles}{next}\n  \
                 = help: raise `--max-cycles`, or stop on purpose with `--cycles`"
            );
            console::say(Severity::Error, &message);
            (false, "limit")
        }
        None => (true, if is_running { "stopped" } else { "halted" }),
    };
    if is_success {
        console::say(Severity::Note, &format!("{end} after {cycles}{next}"));
    }
    let messages = violations.iter().map(|(index, Violation { details, .. })| {
        checks[*index].message(|span| {
            let mut mistake = error(span, format!("this does not hold after {cycles}{next}"));
            mistake.label = (!details.is_empty()).then(|| details.clone());
            mistake
                .with_hint("`mltg debug`, with the same options, finds the word that is to blame")
        })
    });
    let untested = checks.iter().filter(|check| violations.is_empty() && check.is_untested());
    let untested = untested.map(|it| it.message(|span| warning(span, "the run never tested this")));
    is_success &= console::report(&Vec::from_iter(messages.chain(untested))).is_ok();
    if let Some(message) = difference(output).filter(|_| !is_cut_short) {
        console::say(Severity::Error, &message);
        is_success = false;
    }
    if arguments.json {
        let registers = program.shape.register_list();
        let registers = registers.map(|it| (it.name.clone(), simulator.state.get(it.first).into()));
        let summary = json!({
            "version": 1,
            "success": is_success,
            "end": end,
            "cycles": simulator.cycles,
            "address": simulator.state.address(),
            "registers": Map::from_iter(registers),
            "output": String::from_utf8_lossy(&output.kept),
            "false_predicates": Vec::from_iter(violations.iter().map(|it| &checks[it.0].text)),
        });
        console::print(format!("{summary}\n"))?;
    }
    if is_success { Ok(()) } else { Err(Failure::Input) }
}

fn difference(Output { kept, expected }: &Output) -> Option<String> {
    let expected = expected.as_ref().filter(|&expected| expected != kept)?;
    let at = kept.iter().zip(expected).take_while(|(one, other)| one == other).count();
    let quote = |bytes: &[u8]| match &bytes[at..bytes.len().min(at + QUOTED_BYTES)] {
        [] => "the end".to_owned(),
        rest => format!("\"{}\"", rest.escape_ascii()),
    };
    let (right, expected, found) = (counted(at, "byte"), quote(expected), quote(kept));
    Some(format!("the output is wrong after {right}: expected {expected}, found {found}"))
}
