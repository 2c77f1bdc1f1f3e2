//! The debugger of attribute grammars.

#[path = "../../examples/blocks/model.rs"]
mod model;

mod dialogue;
mod oracles;
mod page;
mod planted;
mod programs;

mltg::mltg_grammar!(include "tests/attributes/binary.mltg");
mltg::mltg_grammar!(include "examples/blocks/blocks.mltg");

mltg::mltg_grammar!(include "tests/debugger/faulty.mltg");

const PRIMES: &str = include_str!("../../examples/blocks/primes.txt");

/// The equations of a diagnosis.
fn equations(diagnosis: &mltg::debugger::Diagnosis) -> Vec<&'static str> {
    diagnosis.suspects().iter().map(|suspect| suspect.equation).collect()
}

/// What the user sees after typing `lines`.
fn converse(debugger: mltg::debugger::Debugger<'_>, lines: &str) -> (String, Vec<&'static str>) {
    let mut screen = Vec::new();
    let diagnosis = debugger.ask_on(lines.as_bytes(), &mut screen).unwrap();
    (String::from_utf8(screen).unwrap(), equations(&diagnosis))
}
