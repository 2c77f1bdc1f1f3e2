//! Coverage and generated sentences, through the library.

mod counting;
mod plans;
mod properties;
mod reference;
mod sentences;

use mltg_tools::coverage::{Coverage, Settings};
use serde_json::Value;

const DECLARE: &str = include_str!("declare.mltg");
const SUMS: &str = r#"grammar sums; syntax { -> E;
    E -> !["+", "*"] E "+" E !["*"] | !["*"] E "*" E | $ID | "(" E ")"; }"#;

fn grammar(rules: &str) -> String {
    format!("grammar g; syntax {{ -> S; {rules} }}")
}

fn order(order: usize) -> Settings {
    Settings::new().order(order)
}

/// The inputs are named `0`, `1` and so on.
fn counted(description: &str, settings: &Settings, inputs: &[&str]) -> Coverage {
    let coverage = Coverage::with(description, settings).unwrap();
    for (index, input) in inputs.iter().enumerate() {
        coverage.add(&index.to_string(), input).unwrap();
    }
    coverage
}

fn json(coverage: &Coverage) -> Value {
    serde_json::from_str(&coverage.report().unwrap().to_json()).unwrap()
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

fn rule<'r>(report: &'r Value, name: &str) -> &'r Value {
    list(&report["rules"]).iter().find(|rule| rule["name"] == name).expect(name)
}

/// The texts of a rule's combinations and counters that have `status`, with the hits of those shown.
fn parts(rule: &Value, status: &str) -> Vec<String> {
    let all = list(&rule["combinations"]).iter().chain(list(&rule["repetitions"]));
    let text = |part: &Value| match (part["text"].as_str().unwrap().replace('"', ""), &part["hits"])
    {
        (text, hits) if hits == 0 => text,
        (text, hits) => format!("{text} ×{hits}"),
    };
    all.filter(|part| part["status"] == status).map(text).collect()
}

/// Adds the missing sentences, which must be correct and leave no gap.
fn assert_fills(coverage: &Coverage, seed: u64, context: &str) {
    for (index, sample) in coverage.missing(seed).unwrap().iter().enumerate() {
        coverage.add(&format!("made-{index}.{}.txt", sample.start()), sample.bytes()).unwrap();
    }
    let report = coverage.report().unwrap();
    assert_eq!(u128::from(report.covered()), report.total(), "{context}\n{report}");
    assert!(
        list(&json(coverage)["files"]).iter().all(|it| it["error"].is_null()),
        "{context}\n{report}"
    );
}
