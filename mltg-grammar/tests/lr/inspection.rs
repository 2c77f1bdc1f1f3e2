//! The automaton and its sets, as `mltg check` prints them.

use mltg_grammar::lr::{Automaton, dot};

use crate::notation;

#[test]
fn first_and_follow_are_those_of_the_textbook() {
    let text =
        "E -> T X ; X -> + T X | @ ; T -> F _more ; _more -> * F _more | @ ; F -> ( E ) | $ID";
    let bnf = notation::bnf(text, 1);
    let sets = Automaton::build(&bnf).unwrap().rule_sets(&bnf);
    let expected = r#"E
  FIRST   "(" $ID
  FOLLOW  $END ")"
X
  FIRST   "+" @
  FOLLOW  $END ")"
T
  FIRST   "(" $ID
  FOLLOW  $END "+" ")"
F
  FIRST   "(" $ID
  FOLLOW  $END "+" "*" ")"
"#;
    assert_eq!(sets.iter().map(ToString::to_string).collect::<String>(), expected);
}

#[test]
fn a_deep_state_lists_the_strings_that_decide() {
    let bnf = notation::bnf("S -> A [ $N ] | B [ $N : ; A -> $ID ; B -> $ID", 3);
    let deep = Automaton::build(&bnf).unwrap().deep_views(&bnf);
    let expected = r#"state 1 needs 3 tokens, on "["
  A -> $ID •
  B -> $ID •
    on "[" $N "]": reduce A -> $ID
    on "[" $N ":": reduce B -> $ID
"#;
    assert_eq!(deep.iter().map(ToString::to_string).collect::<String>(), expected);
}

#[test]
fn dot_marks_conflicts_and_keeps_tokens_as_text() {
    let bnf = notation::bnf(r#"E -> E \ E | " | &lt;"#, 1);
    let automaton = Automaton::build(&bnf).unwrap();
    let text = dot(automaton.views(&bnf));
    for label in [r#"[label="\"\\\\\""]"#, r#"[label="\"\\\"\""]"#, r#"[label="\"&amp;lt;\""]"#] {
        assert!(text.contains(label), "{label} in {text}");
    }
    assert_eq!(text.matches("color=red").count(), 1);
    assert_eq!(text.matches("[label=\"state ").count(), automaton.states);
}
