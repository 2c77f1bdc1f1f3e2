//! Exclusions and needs.

use super::*;

const GOTO: &str = r#"grammar g; syntax { -> S; S -> Stmt+;
    Stmt -> "goto" Ref ";" | "old" Ref* ";"; Ref -> $ID Sub?; Sub -> "(" $NUM ")"; }"#;

fn planned(k: usize, lines: &str) -> Settings {
    order(k).plan("g.plan", format!("// A plan.\nmltg coverage plan 1\n{lines}"))
}

#[test]
fn an_exclusion_holds_at_every_order_that_shows_it() {
    let plan = r#"exclude Stmt -> "goto" Ref[$ID Sub] ";" because a label is never an array"#;
    let totals = |k| {
        ["S", "Stmt"].map(|name| {
            rule(&json(&counted(GOTO, &planned(k, plan), &[])), name)["excluded"].clone()
        })
    };
    assert_eq!([totals(0), totals(1), totals(2)], [[0, 0], [0, 1], [1, 1]]);
    let coverage = counted(GOTO, &planned(1, plan), &[]);
    assert_fills(&coverage, 0, "");
    assert_eq!(parts(rule(&json(&coverage), "Stmt"), "excluded"), ["goto Ref[$ID Sub] ;"]);
    coverage.add("wrong", "goto a(1);").unwrap();
    let report = coverage.report().unwrap();
    assert_eq!(report.percent(), 100.0);
    assert!(report.to_string().contains("(a label is never an array) in wrong"), "{report}");
}

#[test]
fn overlapping_exclusions_are_taken_out_once() {
    let plan = "exclude Stmt -> \"old\" .. because it is obsolete\nexclude Stmt -> .. Ref[$ID] .. because why not\n\
        exclude S: Stmt+ = 2+ because one is enough\nexclude Sub because later";
    let report = json(&counted(GOTO, &planned(1, plan), &[]));
    assert_eq!(parts(rule(&report, "Stmt"), "gap"), ["goto Ref[$ID Sub] ;"]);
    assert_eq!([&rule(&report, "Stmt")["total"], &rule(&report, "Stmt")["excluded"]], [1, 4]);
    assert_eq!(parts(rule(&report, "S"), "gap"), ["{Stmt[goto Ref ;]}", "Stmt+ = 1"]);
    assert_eq!(report["total"], 4);
}

#[test]
fn a_place_can_be_excluded() {
    let plan = "separate Ref\nexclude Ref@Stmt -> $ID Sub because labels";
    let report = json(&counted(GOTO, &planned(0, plan), &[]));
    assert_eq!(
        [&rule(&report, "Ref@Stmt")["total"], &rule(&report, "Ref@Stmt#2")["total"]],
        [1, 2]
    );
}

#[test]
fn needs_count_cases() {
    let plan = "need 3 Stmt -> \"goto\" ..\nneed 4 Ref\nneed 2 Stmt: Ref* = 2+\nneed 1 Stmt -> .. Ref[$ID] ..";
    let coverage = counted(GOTO, &planned(0, plan), &["goto a; goto b;", "old a b;"]);
    let cases: Vec<_> = list(&json(&coverage)["needs"])
        .iter()
        .map(|it| format!("{} {}", it["cases"], it["met"]))
        .collect();
    assert_eq!(cases, ["2 false", "4 true", "1 false", "0 null"]);
    assert_eq!(
        coverage.report().unwrap().unmet_needs().collect::<Vec<_>>(),
        ["Stmt -> \"goto\" ..", "Stmt: Ref* = 2+"]
    );
}

#[test]
fn mistakes_have_their_place() {
    for (lines, column, message) in [
        ("exclude Stmt", 13, "expected `because` and a reason"),
        ("exclude Stmnt because x", 9, "expected the name of a rule"),
        ("exclude Stmt -> \"goto\" because x", 17, "no combination of `Stmt` has this form"),
        ("need 2 Stmt -> \"jump\" ..", 16, "expected a token of the grammar"),
        ("need many Stmt", 6, "expected a number of cases"),
        ("need 1 Stmt: Ref* = 7", 14, "expected a counter of one of the rule's repetitions"),
        ("need 1 Ref@Stmt", 11, "expected a place of this rule"),
        ("need 1 Stmt -> .. Ref[$ID", 26, "expected `]`"),
        ("separate Ref Ref", 14, "this rule is already counted by place"),
        ("skip Ref", 1, "expected `separate`, `exclude` or `need`"),
    ] {
        let refusal = Coverage::with(GOTO, &planned(0, lines)).unwrap_err();
        let error = &refusal.errors().unwrap()[0];
        assert_eq!(
            (error.file(), error.line(), error.column(), error.message()),
            ("g.plan", 3, column, message)
        );
    }
    let refusal = Coverage::with(GOTO, &order(0).plan("p", "need 1 S")).unwrap_err();
    assert!(refusal.to_string().contains("begins with the line `mltg coverage plan 1`"));
}
