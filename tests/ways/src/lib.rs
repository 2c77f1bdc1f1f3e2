//! One suite of cases, which must give the same bytes and the same messages all three ways.
//!
//! `cases/NAME.mltg` starts with `pub grammar NAME;`. In `cases/NAME.txt` each case is a line
//! `=== title`, a source, a line `---`, and what is expected: the messages as
//! `line:column: severity: message`, and then, without errors, each store's words on one line.
//!
//! It runs the `mltg` command that `cargo test --workspace` has built.
#![cfg(test)]
#![forbid(unsafe_code)]

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use mltg::{Assembly, Errors, Format, Sources};

include!(concat!(env!("OUT_DIR"), "/cases.rs"));

mod saved;

type Outcome = Result<Assembly, Errors>;

fn check(name: &str, inline: fn(Sources) -> Outcome, built: fn(Sources) -> Outcome) {
    let cases = Path::new(env!("CARGO_MANIFEST_DIR")).join("cases");
    let text = fs::read_to_string(cases.join(format!("{name}.txt"))).unwrap();
    let mut wrong = Vec::new();
    assert!(text.starts_with("=== "), "{name} has no cases");
    for case in text["=== ".len()..].split("\n=== ") {
        let (title, rest) = case.split_once('\n').unwrap();
        let (source, expected) = rest.rsplit_once("---").unwrap();
        let sources = Sources::new().text("case.mc", source);
        let (by_macro, by_build) = (inline(sources.clone()), built(sources));
        assert_eq!(messages(&by_macro).to_string(), messages(&by_build).to_string(), "{title}");
        assert_eq!(summary(&by_macro), summary(&by_build), "{title}");
        if summary(&by_macro).trim() != expected.trim() {
            wrong.push(format!("=== {title}\n{source}---\n{}", summary(&by_macro)));
        }
        compare_with_command(
            &cases.join(format!("{name}.mltg")),
            source.as_bytes(),
            &by_macro,
            title,
        );
    }
    assert!(wrong.is_empty(), "{name} gave something else:\n{}", wrong.concat());
}

fn messages(outcome: &Outcome) -> &Errors {
    outcome.as_ref().map_or_else(|errors| errors, Assembly::messages)
}

fn images(outcome: &Outcome) -> Vec<(String, String)> {
    let stores = outcome.iter().flat_map(Assembly::stores);
    stores
        .map(|store| {
            (
                store.name().to_owned(),
                String::from_utf8(store.write(Format::Memh).unwrap()).unwrap(),
            )
        })
        .collect()
}

fn summary(outcome: &Outcome) -> String {
    let lines = messages(outcome).iter().map(|it| {
        format!("{}:{}: {}: {}\n", it.line(), it.column(), it.severity().name(), it.message())
    });
    lines
        .chain(images(outcome).into_iter().map(|(_, image)| image.trim().replace('\n', " ") + "\n"))
        .collect()
}

fn command() -> Command {
    Command::new(env::current_exe().unwrap().parent().unwrap().with_file_name("mltg"))
}

fn compare_with_command(description: &Path, source: &[u8], compiled: &Outcome, title: &str) {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("case.mc"), source).unwrap();
    let run = |options: &[&str]| {
        let output = command()
            .current_dir(&folder)
            .arg("asm")
            .arg(description)
            .arg("case.mc")
            .args(options)
            .output();
        let output = output.expect("run `cargo build -p mltg-cli` first");
        let (drawn, stderr) =
            (messages(compiled).to_string(), String::from_utf8(output.stderr).unwrap());
        let said = stderr
            .trim_end()
            .strip_suffix(" errors in all")
            .map_or(&*stderr, |it| it.trim_end_matches(char::is_numeric));
        assert_eq!(said.trim_end(), drawn, "{title}");
        assert_eq!(output.status.code(), Some(compiled.is_err().into()), "{title}");
        String::from_utf8(output.stdout).unwrap()
    };
    if compiled.is_err() {
        assert_eq!(run(&[]), "", "{title}");
    }
    for (store, image) in images(compiled) {
        assert_eq!(run(&["--store", &store]), image, "{title}");
    }
}
