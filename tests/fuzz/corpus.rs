//! The texts that are mutated: what the project holds anyway.

use std::path::{Path, PathBuf};
use std::{env, fs};

/// Larger files make slow cases, and find no more.
const MOST_BYTES: u64 = 30_000;

/// Every file with one of `extensions`, with its text, in the order of the paths.
pub fn files(extensions: &[&str]) -> Vec<(PathBuf, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut paths: Vec<_> = ["docs", "examples", "tests", "mltg-cli/tests", "mltg-tools/tests"]
        .map(|it| root.join(it))
        .into();
    paths.extend(env::var_os("MLTG_FUZZ_CORPUS").map(PathBuf::from));
    let mut found = Vec::new();
    while let Some(path) = paths.pop() {
        if let Ok(entries) = fs::read_dir(&path) {
            paths.extend(
                entries
                    .map(|it| it.unwrap().path())
                    .filter(|it| !it.ends_with("target") && !it.ends_with("fuzz")),
            );
        } else if path.extension().is_some_and(|it| extensions.iter().any(|known| it == *known))
            && path.metadata().is_ok_and(|it| it.len() <= MOST_BYTES)
        {
            found.extend(fs::read_to_string(&path).map(|text| (path, text)));
        }
    }
    found.sort();
    found
}

/// The descriptions in files of their own, in the manual and in macros.
pub fn descriptions() -> Vec<String> {
    let mut all: Vec<_> = files(&["mltg"]).into_iter().map(|(_, text)| text).collect();
    for (_, text) in files(&["md"]) {
        let blocks = text.split("```mltg\n").skip(1);
        all.extend(blocks.filter_map(|block| Some(block.split_once("```")?.0.to_owned())));
    }
    for (_, text) in files(&["md", "rs"]) {
        all.extend(text.split("mltg_grammar! {").skip(1).filter_map(up_to_closing_brace));
    }
    all
}

/// Braces in literals are near enough to balanced.
fn up_to_closing_brace(text: &str) -> Option<String> {
    let mut depth = 1;
    let end = text.find(|character| {
        depth += i32::from(character == '{') - i32::from(character == '}');
        depth == 0
    })?;
    Some(text[..end].to_owned())
}
