//! Descriptions and sources as people save them, all three ways.

use std::fs;
use std::path::{Path, PathBuf};

use mltg::Sources;

use crate::{Outcome, compare_with_command, summary};

#[path = "../saved/forms.rs"]
mod forms;
use forms::{FORMS, saved};

type Assemble = fn(Sources) -> Outcome;

// For each form: a description in that form, by the macro and by the build script.
include!(concat!(env!("OUT_DIR"), "/saved.rs"));

const DESCRIPTION: &str = include_str!("../saved/saved.mltg");

const SOURCE: &str =
    "// §\n#define X 5 // §\n#define Y \\\n 7\n/* § */ A = X // §\nB = Y // §\nsize \"ab\"\n";

fn description(form: &str) -> PathBuf {
    Path::new(env!("OUT_DIR")).join(form).join("saved.mltg")
}

/// What all three ways say, with the description in `form`.
fn outcome(form: &str, source: &[u8]) -> String {
    let ways = WAYS[FORMS.iter().position(|it| *it == form).unwrap()];
    let [by_macro, by_build] = ways.map(|way| way(Sources::new().text("case.mc", source)));
    assert_eq!(summary(&by_macro), summary(&by_build), "{form}");
    compare_with_command(&description(form), source, &by_macro, form);
    summary(&by_macro)
}

/// The place and the text of the first message about a description, from a build script. The macro
/// and the command read a file with the same function.
fn refusal(content: &[u8]) -> String {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("g.mltg");
    fs::write(&path, content).unwrap();
    let build = mltg_codegen::Build::new().file(&path).out_dir(folder.path());
    let drawn = build.try_run().unwrap_err().to_string();
    let checked = crate::command().arg("check").arg(&path).output().unwrap();
    assert!(String::from_utf8(checked.stderr).unwrap().starts_with(&drawn), "{drawn}");
    let mut lines = drawn.lines();
    let (message, place) = (lines.next().unwrap(), lines.next().unwrap());
    format!("{}: {message}", place.rsplit_once("g.mltg:").unwrap().1)
}

#[test]
fn each_form_gives_the_image_of_the_clean_files() {
    for form in FORMS {
        assert_eq!(outcome(form, &saved(SOURCE, form)), "0105 0207 0004 0000\n", "{form}");
    }
}

#[test]
fn an_included_file_may_have_another_form() {
    let folder = tempfile::tempdir().unwrap();
    for form in FORMS {
        fs::write(folder.path().join("part.mc"), saved(SOURCE, form)).unwrap();
        let sources = Sources::from("#include \"part.mc\"\nA = 9").include_dir(folder.path());
        assert_eq!(summary(&WAYS[0][0](sources)), "0105 0207 0004 0109\n", "{form}");
    }
}

#[test]
fn columns_count_characters_in_each_form() {
    let source = SOURCE.replace("A = X", "A = 999").replace("size", "/* § */ length");
    let expected =
        "5:11: error: the value 999 does not fit the field `value`\n7:11: error: no_length\n";
    let faulty = DESCRIPTION.replace("*/ facilities", "*/ oops facilities");
    for form in FORMS {
        assert_eq!(outcome(form, &saved(&source, form)), expected, "{form}");
        let refused = refusal(&saved(&faulty, form));
        assert_eq!(refused, "5:11: error: expected a section, found `oops`", "{form}");
    }
}

#[test]
fn what_a_word_processor_puts_into_a_source_is_named_once() {
    let cases: [(&[u8], &str); 7] = [
        ("size “a b”".as_bytes(), "1:6: error: unexpected typographic double quote (U+201C)"),
        ("size \"a b”".as_bytes(), "1:10: error: unexpected typographic double quote (U+201D)"),
        ("A = X’1F’".as_bytes(), "1:6: error: unexpected typographic single quote (U+2019)"),
        ("A\u{a0}= 1".as_bytes(), "1:2: error: unexpected no-break space (U+00A0)"),
        ("#define\u{a0}X 1".as_bytes(), "1:8: error: unexpected no-break space (U+00A0)"),
        (b"A\xa0= 1", "1:2: error: the byte 0xA0 is not UTF-8: a no-break space in Windows-1252"),
        (
            b"size \x93ab\x94",
            "1:6: error: the byte 0x93 is not UTF-8: a typographic double quote in Windows-1252",
        ),
    ];
    for (source, message) in cases {
        assert_eq!(outcome("clean", source).trim(), message);
    }
    assert_eq!(outcome("clean", "size \"“”\"".as_bytes()), "0008 0000 0000 0000\n");
}

#[test]
fn and_so_is_what_it_puts_into_a_description() {
    for (old, new, message) in [
        ("\"=\"", "“=”", "11:25: error: unexpected typographic double quote (U+201C)"),
        ("\"=\"", "\"=”", "11:27: error: unexpected typographic double quote (U+201D)"),
        ("\"//\"", "\"//”", "4:20: error: unexpected typographic double quote (U+201D)"),
        ("A = 1", "A\u{a0}= 1", "5:34: error: unexpected no-break space (U+00A0)"),
    ] {
        assert_eq!(refusal(DESCRIPTION.replace(old, new).as_bytes()), message);
    }
}
