use mltg_runtime::preprocess::{Options, run};
use mltg_runtime::source::SourceFile;

use crate::{c, summary, text_of, tokens};

/// Runs the first `given` of `files`, with `-I lib`. It gives the tokens, or else the messages.
fn outcome(files: &[(&str, &str)], given: usize, defines: &[&str]) -> String {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("lib")).unwrap();
    let mut sources = Vec::new();
    for &(name, text) in files {
        let path = folder.path().join(name);
        std::fs::write(&path, text).unwrap();
        sources.push(SourceFile::from_text(path.display().to_string(), text));
    }
    sources.truncate(given);
    let options = Options {
        defines: defines.iter().map(|&one| one.to_owned()).collect(),
        include_dirs: vec![folder.path().join("lib")],
    };
    let (source, errors) = run(sources, &c(), &options);
    if errors.is_empty() { tokens(text_of(&source)) } else { summary(&errors) }
}

#[test]
fn quotes_look_beside_the_file_first_and_angles_last() {
    let main = "#include \"x\"\n#include <x>\n#define Y \"y\"\n#include Y\nend";
    let files = [("a", main), ("x", "near"), ("lib/x", "far"), ("lib/y", "#include \"x\"")];
    assert_eq!(outcome(&files, 1, &[]), "near far far end");
}

#[test]
fn options_define_macros_for_all_files() {
    let files = [("a", "ON N\n#define B b"), ("b", "B F(2) NONE")];
    assert_eq!(outcome(&files, 2, &["ON", "N=4", "F(x)=x+x", "NONE="]), "1 4 b 2 + 2");
    assert_eq!(outcome(&files, 1, &["=1"]), "1:1: expected the name of a macro, found `=`");
    assert_eq!(outcome(&files, 1, &[""]), "1:1: expected the name of a macro, but the line ends");
}

#[test]
fn a_cycle_is_an_error_unless_it_is_guarded() {
    let b = ("b", "#include \"a\"\nb");
    let message = outcome(&[("a", "#include \"b\"\na"), b], 1, &[]);
    assert!(message.ends_with("a` includes itself") && !message.contains('\n'), "{message}");
    assert_eq!(outcome(&[("a", "#pragma once\n#include \"b\"\na"), b], 1, &[]), "b a");
    assert_eq!(
        outcome(&[("a", "#ifndef A\n#define A\n#include \"b\"\na\n#endif"), b], 1, &[]),
        "b a"
    );
    let changing = "#undef A\n#define A\n#include \"a\"\n#include \"a\"";
    assert!(outcome(&[("a", changing)], 1, &[]).ends_with("a` includes itself"));
}
