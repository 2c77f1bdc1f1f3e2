//! The action language gives the same words and messages, compiled and interpreted.

mod calls;
mod language;
mod words;

use mltg::{Assembly, Errors};
use mltg_grammar::description::Description;
use mltg_grammar::report::Report;
use mltg_tools::Interpreter;

type Outcome = Result<Assembly, Errors>;

fn description(text: &str) -> Description {
    let mut report = Report::default();
    let description = Description::compile(text, &mut report);
    assert!(report.diagnostics.is_empty(), "{:#?}", report.diagnostics);
    description.unwrap()
}

fn errors(outcome: &Outcome) -> &Errors {
    outcome.as_ref().map_or_else(|errors| errors, Assembly::messages)
}

fn messages(outcome: &Outcome) -> Vec<&str> {
    errors(outcome).iter().map(|error| error.message()).collect()
}

/// The lowest limb of each word of each store.
fn images(outcome: &Outcome) -> Vec<Vec<u64>> {
    let stores = outcome.iter().flat_map(Assembly::stores);
    stores.map(|store| store.words().map(|word| word[0]).collect()).collect()
}

/// Checks that interpreting the description `text` agrees with `compiled` on `source`.
#[track_caller]
fn both_ways(text: &str, source: &str, compiled: Outcome) -> Outcome {
    let description = description(text);
    let interpreter = Interpreter::new(&description).unwrap();
    let interpreted = mltg_micro::assemble(&interpreter, source.into(), None);
    assert_eq!(errors(&interpreted), errors(&compiled));
    assert_eq!(images(&interpreted), images(&compiled));
    compiled
}
