//! `mltg import`, and the other commands on what it prints.

use assert_cmd::Command;

/// The exit status, standard output and standard error.
fn mltg(arguments: &[&str], files: &[(&str, &str)]) -> (i32, String, String) {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let mut command = Command::new(env!("CARGO_BIN_EXE_mltg"));
    let output = command.current_dir(&folder).args(arguments).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

const FILES: [(&str, &str); 2] = [
    ("sum.y", "%token N POWER\n%left '-'\n%right POWER\n%%\ne: e '-' e | e POWER e | N;"),
    ("sum.l", "%%\n[0-9]+ return N;\n\"**\" return POWER;\n. return *yytext;\n"),
];

#[test]
fn the_description_parses_as_the_two_files_did() {
    let (status, description, messages) = mltg(&["import", "sum.y", "sum.l"], &FILES);
    assert_eq!((status, messages.as_str()), (0, ""));
    let files = [("g", description.as_str()), ("text", "1 - 2 - 3 ** 4")];
    let tree = r#"(e (e (e "1") "-" (e "2")) "-" (e (e "3") "**" (e "4")))"#;
    assert_eq!(mltg(&["parse", "g", "text", "--tree"], &files).1.trim(), tree);
}

#[test]
fn without_a_lex_file_it_still_checks_and_expands() {
    let (status, description, messages) = mltg(&["import", "sum.y"], &FILES);
    assert_eq!(status, 0);
    assert!(messages.starts_with("note: no spelling is known for 2 tokens"), "{messages}");
    for command in ["check", "expand"] {
        assert_eq!(mltg(&[command, "g"], &[("g", &description)]).0, 0);
    }
}

#[test]
fn a_failure_prints_no_description() {
    for (arguments, expected) in [(&["import", "sum.l"][..], 1), (&["import", "sum.y", "no.l"], 2)]
    {
        let (status, description, _) = mltg(arguments, &FILES);
        assert_eq!((status, description.as_str()), (expected, ""));
    }
}
