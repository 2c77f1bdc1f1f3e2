//! `mltg parse` and `mltg expand`.

use assert_cmd::Command;
use serde_json::{Value, json};

const SUMS: &str = r#"/// Adds "numbers". */
pub grammar sums;
syntax {
    /// A whole sum.
    -> Sum;
    -> Term;
    Sum: u8 -> a:Sum "+" b:Term => { a + b } | Term;
    /// One operand.
    Term: u8 -> n:$NUM =>? { n.parse() } | "(" Sum ")";
}"#;

/// The status, the output and the messages.
fn run(arguments: &str, input: &str) -> (i32, String, String) {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [("g.mltg", SUMS), ("good", "1 + (2)"), ("bad", "1 +\n\t(2 3")] {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let mut command = Command::new(env!("CARGO_BIN_EXE_mltg"));
    let output = command
        .current_dir(&folder)
        .args(arguments.split(' '))
        .write_stdin(input)
        .output()
        .unwrap();
    let [out, messages] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
    (output.status.code().unwrap(), out, messages)
}

#[test]
fn parse_needs_no_compiler_and_prints_trees() {
    assert_eq!(run("parse g.mltg good", ""), (0, String::new(), String::new()));
    assert_eq!(
        run("parse g.mltg - --tree", "1+2").1,
        "(Sum (Sum (Term \"1\")) \"+\" (Term \"2\"))\n"
    );
    assert_eq!(run("parse g.mltg - --tree --start Term", "7").1, "(Term \"7\")\n");
    assert!(run("parse g.mltg - --trace", "7").2.contains("reduce  Term, alternative 1 @0..1"));
}

#[test]
fn json_has_a_line_for_each_file() {
    let (status, out, _) = run("parse g.mltg bad ./good --json", "");
    let lines: Vec<Value> = out.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!((status, &lines[1]["file"], &lines[1]["errors"]), (1, &json!("./good"), &json!([])));
    let error = &lines[0]["errors"][0];
    assert_eq!(
        (&error["line"], &error["column"], &error["expected"]),
        (&json!(2), &json!(5), &json!(["\"+\"", "\")\""]))
    );
    assert_eq!(error["repair"][0]["tokens"], json!(["\")\""]));
}

#[test]
fn wrong_usage_and_missing_files_have_status_two() {
    let (status, out, messages) = run("parse g.mltg missing good --json", "");
    assert_eq!((status, out.lines().count()), (2, 1), "{messages}");
    assert!(run("parse g.mltg good --start Trem", "").2.contains("did you mean `Term`?"));
    assert_eq!(run("parse - -", "").0, 2);
}

#[test]
fn asm_names_the_rust_that_it_cannot_run() {
    let (status, _, messages) = run("asm g.mltg good", "");
    assert!(
        status == 1 && messages.contains("must be compiled") && messages.contains("g.mltg:7:33"),
        "{messages}"
    );
}

#[test]
fn expand_carries_doc_comments_and_says_where_actions_come_from() {
    let (status, rust, _) = run("expand g.mltg", "");
    let line_after = |text: &str| {
        rust.lines()
            .skip_while(|line| !(line.contains("#[doc") && line.contains(text)))
            .find(|line| !line.contains("#["))
            .unwrap()
    };
    assert!(line_after(r#"" Adds \"numbers\". */""#).contains("pub mod sums"));
    assert!(line_after("A whole sum.").contains("parse"));
    assert_eq!(line_after("One operand.").trim(), "Term,");
    assert!(rust.contains("{ a + b } // g.mltg:7"));
    assert_eq!((status, run("expand g.mltg", "").1), (0, rust));
}
