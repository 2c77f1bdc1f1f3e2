//! The worked cases, and the promises about groups, lists and actions.

use mltg_grammar::description::Resolved;
use mltg_grammar::report::Report;

use crate::{clean, compile, tree};

/// The states and the lookahead.
fn size(text: &str) -> (usize, usize) {
    let report = &mut Report::default();
    let automaton = Resolved::read(text, report).unwrap().analyse(report).unwrap().automaton;
    assert!(report.diagnostics.is_empty(), "{:?}", report.diagnostics);
    (automaton.states, automaton.lookahead)
}

fn syntax(rules: &str) -> String {
    format!("grammar g; #![lookahead(1)] syntax {{ -> S; {rules} }}")
}

#[test]
fn conditions_give_each_expression_one_tree() {
    let expr = clean(include_str!("../cases/expr.mltg"));
    for (input, expected) in [
        ("a + b + c", r#"(Expr (Expr (Expr "a") "+" (Expr "b")) "+" (Expr "c"))"#),
        ("a + b * c", r#"(Expr (Expr "a") "+" (Expr (Expr "b") "*" (Expr "c")))"#),
        ("a * (b + c)", r#"(Expr (Expr "a") "*" (Expr "(" (Expr (Expr "b") "+" (Expr "c")) ")"))"#),
    ] {
        assert_eq!(tree(&expr, input).unwrap(), expected);
    }
}

#[test]
fn algol_needs_two_tokens() {
    let text = include_str!("../cases/algol.mltg");
    assert_eq!(size(text).1, 2);
    let inputs = [
        "BEGIN END",
        "BEGIN DCL a; DCL b; x = y END",
        "BEGIN p: q: STOP; GOTO p done: END",
        "BEGIN p: q: END",
    ];
    assert_eq!(inputs.map(|input| tree(&clean(text), input).is_some()), [true, true, true, false]);
}

#[test]
fn a_register_needs_three_tokens() {
    let text = include_str!("../cases/three.mltg");
    assert_eq!(size(text).1, 3);
    assert!(tree(&clean(text), "r [ 3 ] = 1").unwrap().contains("(Flag"));
    assert!(tree(&clean(text), "r [ 3 : 0 ] = 1").unwrap().contains("(Register"));
    assert!(
        compile(&text.replace("grammar three;", "grammar three; #![lookahead(2)]")).0.is_none()
    );
}

#[test]
fn declarations_need_one_token() {
    assert_eq!(size(include_str!("../cases/declare.mltg")).1, 1);
}

#[test]
fn forty_options_stay_cheap_and_cause_no_conflict() {
    let options: String = (0..40).map(|index| format!("\"o{index}\"? ")).collect();
    let text = syntax(&format!(r#"S -> {options} "a" | {options} "b" | "o3" "o7" "c";"#));
    assert!(size(&text).0 < 400, "{:?}", size(&text));
    assert_eq!(tree(&clean(&text), "o3 o7 o39 b").unwrap(), r#"(S "o3" "o7" "o39" "b")"#);
}

#[test]
fn equal_lists_and_delayed_actions_cause_no_conflict() {
    for rules in [
        r#"S -> $ID* "a" | names:$ID+ "b" | $ID* "c" $ID*;"#,
        r#"S -> ("k" a:$ID) ++ "," "a" | ("k" b:$ID) ** "," "b";"#,
        r#"S -> "k" { } T "a" | "k" { } T "b"; T -> $ID | "(" T ")";"#,
        r#"S -> { } ("k" A | B); A -> $ID { }; B -> "k" "b" { };"#,
        r#"S -> $NUM[2..=1000] "a" | $NUM[3] "b";"#,
        r#"S -> a:($ID)+ "a" | b:$ID+ "b" | (c:$ID)* "c";"#,
    ] {
        clean(&syntax(rules));
    }
}

#[test]
fn an_action_cannot_wait_past_a_rule_with_actions() {
    let (description, messages) =
        compile(&syntax(r#"S -> "k" { } T "a" | "k" T "b"; T -> $ID { };"#));
    assert!(description.is_none() && messages.to_string().contains("action"), "{messages}");
}

#[test]
fn conditions_hold_inside_groups() {
    let description = clean(&syntax(r#"S -> ("a" | "b") (!["a"] "x" | "y" !["d"]) ("c" | "d");"#));
    let inputs = ["a x c", "b x c", "a y c", "a y d", "b x d"];
    assert_eq!(
        inputs.map(|input| tree(&description, input).is_some()),
        [false, true, true, false, true]
    );
}

#[test]
fn each_way_through_a_group_has_the_precedence_of_its_last_token() {
    let text = r#"grammar g; precedence { nonassoc "<"; left "+"; right "^"; } syntax { -> E; E -> E ("<" | "+" | "^") E | $ID; }"#;
    let shape = |input| tree(&clean(text), input).map(|tree| tree.replace(['"', 'E', ' '], ""));
    assert_eq!(shape("a + b ^ c ^ d + e").unwrap(), "(((a)+((b)^((c)^(d))))+(e))");
    assert_eq!(shape("a < b < c"), None);
}
