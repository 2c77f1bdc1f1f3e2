//! The manual's descriptions check, and its links lead somewhere. Its Rust runs as doctests.

use std::fs;
use std::path::{Path, PathBuf};

fn pages() -> Vec<(PathBuf, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let docs = fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let paths = docs.chain(["README.md", "ARCHITECTURE.md"].map(|name| root.join(name)));
    paths
        .filter(|path| path.extension().is_some_and(|it| it == "md"))
        .map(|path| (path.clone(), fs::read_to_string(path).unwrap()))
        .collect()
}

#[test]
fn each_description_checks() {
    let mut count = 0;
    for (path, page) in pages() {
        for block in page.split("```mltg\n").skip(1) {
            let messages = crate::compile(block.split("\n```").next().unwrap()).1;
            assert!(messages.is_empty(), "{}:\n{messages}", path.display());
            count += 1;
        }
    }
    assert!(count > 10);
}

#[test]
fn each_page_with_rust_is_a_doctest() {
    for (path, _) in pages().into_iter().filter(|(_, page)| page.contains("```rust")) {
        let name = path.file_name().unwrap().to_str().unwrap();
        assert!(
            include_str!("../../src/manual.rs").contains(&format!("/{name}\"")),
            "{name} is not in src/manual.rs"
        );
    }
}

#[test]
fn each_link_leads_to_a_file() {
    for (path, page) in pages() {
        let prose: String =
            page.split("```").step_by(2).flat_map(|text| text.split('`').step_by(2)).collect();
        for target in prose.split("](").skip(1).map(|rest| rest.split([')', '#']).next().unwrap()) {
            assert!(
                target.contains("://") || path.with_file_name(target).exists(),
                "{}: {target}",
                path.display()
            );
        }
    }
}
