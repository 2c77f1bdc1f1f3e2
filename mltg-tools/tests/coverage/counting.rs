//! The measure on known grammars.

use serde_json::json;

use super::*;

#[test]
fn the_papers_values() {
    let complexity = |text: &str, k, name| {
        rule(&json(&counted(text, &order(k), &[])), name)["complexity"].clone()
    };
    assert_eq!(complexity(DECLARE, 0, "Decl"), 12);
    assert_eq!(complexity(DECLARE, 1, "Declare"), 600);
    let [x, y, u, v] = ["x", "y", "u", "v"]
        .map(|it| (1..=10).map(|n| format!("\"{it}{n}\"")).collect::<Vec<_>>().join(" | "));
    assert_eq!(
        complexity(&grammar(&format!("S -> B C; B -> {x} | {y}; C -> {u} | {v};")), 1, "S"),
        400
    );
    let adjusted =
        format!("S -> B C; B -> X | Y; C -> U | V; X -> {x}; Y -> {y}; U -> {u}; V -> {v};");
    assert_eq!(complexity(&grammar(&adjusted), 1, "S"), 4);
}

#[test]
fn a_complexity_past_the_limit_is_refused() {
    let text = grammar(r#"S -> "(" S S ")" | "x";"#);
    let refusal = Coverage::with(&text, &order(30)).unwrap_err().to_string();
    assert!(refusal.contains("limit on its size"), "{refusal}");
}

#[test]
fn each_pass_marks_a_combination_and_counters_stand_apart() {
    let text = grammar(r#"S -> ("a" | "b")* "c"? "d" ++ ",";"#);
    let report = json(&counted(&text, &order(0), &["a a b a d", "c d, d"]));
    assert_eq!(
        parts(rule(&report, "S"), "covered"),
        [
            "c {d} ×2",
            "{a} {d} ×3",
            "{b} {d} ×1",
            "(a | b)* = 0 ×1",
            "(a | b)* = 2+ ×1",
            "d ++ , = 1 ×1",
            "d ++ , = 2+ ×1"
        ]
    );
    assert_eq!([&report["covered"], &report["total"]], [7, 11]);
    assert_eq!(rule(&report, "S")["groups"][0]["hits"], json!([3, 1]));
    assert_eq!(rule(&report, "S")["combinations"][0]["files"], json!([1]));
}

#[test]
fn twenty_options_are_counted_without_being_listed() {
    let options: String = (0..20).map(|n| format!("\"t{n}\"? ")).collect();
    let report = json(&counted(
        &grammar(&format!("S -> {options} \"end\"+;")),
        &order(0),
        &["t3 t19 end end"],
    ));
    assert_eq!(rule(&report, "S")["total"], 1 << 20);
    assert_eq!(parts(rule(&report, "S"), "covered"), ["t3 t19 {end} ×2", "end+ = 2+ ×1"]);
}

#[test]
fn conditions_and_precedence_take_combinations_out() {
    let with_precedence = r#"grammar g; precedence { left "+"; left "*"; }
        syntax { -> E; E -> E "+" E | E "*" E | $ID | "(" E ")"; }"#;
    for text in [SUMS, with_precedence] {
        let report = json(&counted(text, &order(1), &[]));
        // A sum has 4 × 3 operands and a product 3 × 2; then a name, and four in brackets.
        assert_eq!([&rule(&report, "E")["complexity"], &report["total"]], [37, 23]);
        assert!(parts(rule(&report, "E"), "impossible").contains(&"E[E + E] * E[$ID]".to_owned()));
    }
}

#[test]
fn a_settled_conflict_takes_combinations_out() {
    let text = r#"grammar g; #![expect(shift_reduce = 1)] syntax { -> S; S -> "if" S ("else" S)? | "x"; }"#;
    let coverage = counted(text, &order(1), &[]);
    let impossible = parts(rule(&json(&coverage), "S"), "impossible");
    assert_eq!(impossible.len(), 3);
    assert!(impossible.iter().all(|it| it.starts_with("if S[if S] else")));
    assert_fills(&coverage, 0, "");
}

#[test]
fn ways_that_only_a_condition_tells_apart() {
    let text = grammar(r#"S -> A ("x" | "y"); A -> ("a" !["x"] | "a" !["y"]);"#);
    let report = json(&counted(&text, &order(0), &["a x"]));
    assert_eq!(rule(&report, "A")["groups"][0]["hits"], json!([0, 1]));
}

#[test]
fn rules_are_counted_by_place() {
    let text =
        grammar(r#"S -> V "=" E; V -> $ID ("[" E "]")?; E -> E "+" T | T; T -> V | "(" E ")";"#);
    let coverage = counted(&text, &order(0).separate(["E", "T"]), &["a[i] = (b[j] + c)"]);
    let report = json(&coverage);
    assert_eq!(parts(rule(&report, "E@S"), "covered"), ["E + T ×1", "T ×2"]);
    assert_eq!(parts(rule(&report, "E@V"), "covered"), ["T ×2"]);
    assert_eq!(parts(rule(&report, "T@V"), "gap"), ["( E )"]);
    assert_eq!(rule(&report, "T@V")["combinations"][1]["example"], "x [(x)] = x");
    assert_eq!(rule(&report, "E@V")["used_in"].as_array().unwrap().len(), 3);
    assert_fills(&coverage, 0, "");
    assert_fills(&counted(&text, &order(1).separate(["E"]).separate(["V"]), &[]), 0, "");
}

#[test]
fn every_start_symbol_counts() {
    let coverage = counted(
        r#"grammar g; syntax { -> S; -> T; S -> "a"; T -> "a" | "b"; }"#,
        &order(0),
        &["a"],
    );
    assert_eq!(coverage.report().unwrap().total(), 3);
    assert_fills(&coverage, 0, "");
}

#[test]
fn incorrect_inputs_are_counted_apart() {
    let inputs = ["DECLARE a (1;", "DECLARE a ?;", "DECLARE a (1 1 1);", "DECLARE a (FIXED);"];
    let report = json(&counted(DECLARE, &order(0), &inputs));
    assert_eq!(report["covered"], 0);
    let errors: Vec<_> = list(&report["errors"])
        .iter()
        .map(|it| format!("{} {} {}", it["kind"], it["rule"], it["files"]).replace('"', ""))
        .collect();
    assert_eq!(
        errors,
        [
            "lexical Declare [1]",
            "missing token Dim [0]",
            "extra token Dim [2]",
            "wrong token Dim [3]"
        ]
    );
}

const MACHINE: &str = r#"grammar m;
    facilities { Source { A = 0, B = 1, C = 2 } }
    fields { store Control[8]: 16 { source[1:0]; place[15:4] = here(); } }
    syntax { -> P; P -> W*;
        W -> s:Source { source = s; assert(s != 2); emit(); }
           | "skip" n:$NUM { assert(here() + n < 4); if n == 0 { warning("idle"); } emit(); }; }"#;

#[test]
fn equal_messages_are_told_apart() {
    let report = json(&counted(MACHINE, &order(0), &["skip 9", "skip 0 A"]));
    let raised: Vec<_> = list(&report["messages"]).iter().map(|it| &it["files"]).collect();
    assert_eq!(raised, [&json!([]), &json!([0]), &json!([1])]);
    assert_eq!(
        (&report["errors"][0]["kind"], &report["errors"][0]["rule"]),
        (&json!("action"), &json!("W"))
    );
}

#[test]
fn fields_and_facilities() {
    let report = json(&counted(MACHINE, &order(0), &["A B B"]));
    assert_eq!(
        report["fields"][0]["values"],
        json!([{ "value": 0, "words": 1 }, { "value": 1, "words": 2 }])
    );
    assert_eq!(report["fields"][0]["unused"], json!([2, 3]));
    assert_eq!(report["fields"][1]["constant_bits"], json!((2..12).collect::<Vec<_>>()));
    assert_eq!(report["facilities"][0]["members"][2], json!({ "name": "C", "hits": 0 }));
}

#[test]
fn saved_counts_merge_unless_the_grammar_has_changed() {
    let whole = counted(MACHINE, &order(1), &["A B", "skip 9"]);
    let merged = counted(&MACHINE.replace("P -> W*;", "P -> W*; // a comment"), &order(1), &[]);
    merged.add("1", "skip 9").unwrap();
    let saved = counted(MACHINE, &order(1), &["A B"]).save().unwrap();
    merged.merge(&saved).unwrap();
    assert_eq!(merged.save().unwrap(), whole.save().unwrap());

    let refusal = |text: &str, settings: Settings, saved: &str| {
        counted(text, &settings, &[]).merge(saved).unwrap_err().message
    };
    assert_eq!(
        refusal(&MACHINE.replace("W*", "W+"), order(1), &saved),
        "the grammar has changed since these counts were saved"
    );
    assert_eq!(refusal(MACHINE, order(0), &saved), "these counts are of order 1, not of order 0");
    assert!(refusal(MACHINE, order(1).separate(["W"]), &saved).contains("by place"));
    assert!(
        refusal(MACHINE, order(1), &saved.replace("\"version\":1", "\"version\":2"))
            .contains("version 2")
    );
    assert!(
        refusal(MACHINE, order(1), &saved.replace("[\"way\",", "[\"way\",9")).contains("damaged")
    );
}

#[test]
fn a_subset_covers_as_much() {
    let text = grammar(r#"S -> T+; T -> "a" | "b" | "c";"#);
    let inputs = ["a", "a b", "b c", "a b c", "a b c c", "d"];
    assert_eq!(counted(&text, &order(0), &inputs).subset().unwrap(), ["0", "3", "5"]);
    let plan = order(0).plan("p", "mltg coverage plan 1\nneed 4 T -> \"c\"");
    assert_eq!(counted(&text, &plan, &inputs).subset().unwrap(), ["0", "2", "3", "4", "5"]);
}

#[test]
fn deep_input_needs_no_stack() {
    let input = "(".repeat(30_000) + "a" + &")".repeat(30_000);
    let report = json(&counted(SUMS, &order(2), &[&input]));
    assert_eq!(report["covered"], 4);
}
