//! The commands that need only a grammar, as a user runs them.

mod parse;

use assert_cmd::Command;
use serde_json::{Value, json};

const GUIDE: &str = include_str!("../../../docs/conflicts.md");

const THREE: &str = r#"syntax {
    -> Order;
    Order -> Flag "[" $NUM "]" | Register "[" $NUM ":" $NUM "]";
    Flag -> $ID;
    Register -> $ID;
}"#;

struct Run {
    status: i32,
    out: String,
    messages: String,
}

fn check_file(text: &str, options: &[&str]) -> Run {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("branches.mltg"), text).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_mltg"));
    command.current_dir(&folder).args(["check", "branches.mltg"]).args(options);
    let output = command.output().unwrap();
    let [out, messages] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
    Run { status: output.status.code().unwrap(), out, messages }
}

fn check(sections: &str, options: &[&str]) -> Run {
    check_file(&format!("grammar g;\n{sections}"), options)
}

fn object(sections: &str, options: &[&str]) -> Value {
    serde_json::from_str(&check(sections, &[options, &["--json"]].concat()).out).unwrap()
}

fn blocks(language: &str) -> impl Iterator<Item = &'static str> {
    GUIDE.split("```").filter_map(move |block| block.strip_prefix(language)?.strip_prefix('\n'))
}

#[test]
fn the_guide_shows_the_real_report_and_its_mends_work() {
    let run = check_file(blocks("text").next().unwrap(), &[]);
    let (_, shown) = blocks("console").next().unwrap().split_once('\n').unwrap();
    assert_eq!((run.status, run.out.as_str(), run.messages.trim()), (1, "", shown.trim()));
    assert_eq!(blocks("mltg").count(), 3);
    for mended in blocks("mltg").map(|text| check_file(text, &[])) {
        assert_eq!((mended.status, mended.messages.as_str()), (0, ""));
    }
}

#[test]
fn json_has_the_explanation() {
    let report = object(&format!("#![lookahead(2)]\n{THREE}"), &[]);
    assert_eq!((&report["shift_reduce"], &report["reduce_reduce"]), (&json!(0), &json!(1)));
    let [conflict] = &report["conflicts"].as_array().unwrap()[..] else { panic!("{report}") };
    assert_eq!(conflict["verdict"], "lookahead");
    assert_eq!((&conflict["lookahead"], &conflict["line"]), (&json!(3), &json!(7)));
    assert_eq!(conflict["rules"], json!(["Flag", "Register"]));
    assert_eq!(conflict["example"], r#"$ID • "[""#);
    assert_eq!(conflict["readings"][0]["input"], r#"$ID • "[" $NUM "]""#);
}

#[test]
fn json_is_printed_when_there_is_no_automaton() {
    let report = object("syntax { -> Missing; }", &["--states"]);
    assert_eq!((&report["states"], &report["conflicts"]), (&Value::Null, &json!([])));
    assert_eq!(report["errors"][0]["line"], 2);
}

#[test]
fn accepted_conflicts_are_explained_on_request() {
    let text = r#"#![expect(shift_reduce = 1)] syntax { -> E; E -> E "+" E | $NUM; }"#;
    let quiet = check(text, &[]);
    assert_eq!((quiet.status, quiet.messages.as_str()), (0, ""));
    assert!(quiet.out.ends_with("conflicts as expected: 1 shift/reduce, 0 reduce/reduce\n"));
    let told = check(text, &["--conflicts"]);
    assert!(told.status == 0 && told.messages.starts_with("note: shift/reduce conflict"));
    assert_eq!(object(text, &[])["conflicts"], json!([]));
    assert_eq!(object(text, &["--conflicts"])["conflicts"][0]["verdict"], "ambiguous");
}

#[test]
fn deep_states_and_sets_are_listed() {
    let out = check(THREE, &["--lookahead", "--sets"]).out;
    assert!(out.contains("LALR(3), with more than one token in 1 state\n"), "{out}");
    assert!(out.contains("Flag\n  FIRST   $ID\n  FOLLOW  \"[\"\n"), "{out}");
    assert!(out.contains(r#"on "[" $NUM ":": reduce Register -> $ID"#), "{out}");
    let report = object(THREE, &["--lookahead", "--sets", "--states"]);
    assert_eq!(report["deep_states"][0]["lookahead"], 3);
    assert_eq!(report["sets"][0]["follow"], json!(["$END"]));
    assert_eq!(report["states"], report["automaton"].as_array().unwrap().len());
}

#[test]
fn the_automaton_is_printed_despite_conflicts() {
    let text = r#"syntax { -> E; E -> E "+" E | $NUM; }"#;
    let run = check(text, &["--states"]);
    assert_eq!((run.status, run.out.matches("\nstate ").count()), (1, 5));
    assert!(run.out.contains(r#"conflict on "+", settled against: reduce E -> E "+" E"#));
    assert!(check(text, &["--dot"]).out.starts_with("digraph"));
    assert_eq!(check(text, &["--dot", "--json"]).status, 2);
}

#[test]
#[ignore = "needs graphviz"]
fn graphviz_reads_tokens_as_text() {
    let out =
        check(r#"syntax { -> S; S -> "\"" "\\" "&lt;" "}" ("\\l" | "é")*; }"#, &["--dot"]).out;
    let svg = Command::new("dot").arg("-Tsvg").write_stdin(out).assert().success().stderr("");
    let svg = String::from_utf8_lossy(&svg.get_output().stdout);
    assert!(svg.contains("&amp;lt;") && svg.contains(r"&quot;\\l&quot;"), "{svg}");
}

#[test]
fn an_unknown_name_hides_no_other_mistake() {
    let rules = r#"syntax { -> P; P -> Lsit U V ("a"?)*; List -> "b"; U -> U "a"; V -> V | "b"; }"#;
    let report = object(rules, &[]);
    let errors = report["errors"].as_array().unwrap();
    assert_eq!(errors.len(), 4, "{report}");
    assert!(!check(rules, &[]).messages.contains("warning"));
}
