//! What is reported besides conflicts.

use mltg_grammar::bnf::{Bnf, Expect};
use mltg_grammar::lr::Automaton;
use mltg_grammar::report::Report;

use crate::notation;

fn messages(bnf: &Bnf) -> Vec<String> {
    let mut report = Report::default();
    if let Some(automaton) = report.take(Automaton::build(bnf)) {
        automaton.check(bnf, &mut report);
    }
    let lines =
        report.diagnostics.iter().map(|it| format!("{}: {}", it.severity.name(), it.message));
    lines.collect()
}

fn expecting(text: &str, shift_reduce: usize, reduce_reduce: usize) -> Bnf {
    let expect = Some(Expect { shift_reduce, reduce_reduce, ..Expect::default() });
    Bnf { expect, ..notation::bnf(text, 1) }
}

#[test]
fn expect_wants_the_exact_counts() {
    let text = "S -> A x | B x | C x | a x x ; A -> a ; B -> a ; C -> a";
    let is_error = |message: &String| message.starts_with("error");
    assert!(!messages(&expecting(text, 1, 2)).iter().any(is_error));
    for (shift_reduce, reduce_reduce) in [(1, 1), (2, 2)] {
        let first = messages(&expecting(text, shift_reduce, reduce_reduce)).remove(0);
        assert!(first.starts_with("error: the grammar has 1 shift/reduce and 2 reduce/reduce"));
    }
}

#[test]
fn tables_that_would_loop_are_refused() {
    let bnf = expecting("S -> A S x | B y ; A -> @ ; B -> @", 0, 2);
    assert_eq!(
        messages(&bnf),
        [r#"error: before "y" the parser would read an empty `A` for ever"#]
    );
    assert!(Automaton::build(&bnf).unwrap().tables(&bnf, bnf.terminals.len() + 1).is_err());
}

#[test]
fn a_condition_that_cannot_be_met_or_enforced_is_reported() {
    let said = |text| messages(&notation::bnf(text, 1));
    let never = ["warning: this alternative of `A` can never match"];
    assert_eq!(said("S -> A x ; A -> a !x | b"), never);
    assert_eq!(said("S -> x A ; A -> ^x a | b"), never);
    assert_eq!(said("S -> x A ; A -> ^x a"), ["error: no input matches the start symbol `S`"]);
    let long = ["error: a condition of 2 tokens is past the limit on lookahead, 1"];
    assert_eq!(said("S -> A x y | A x z ; A -> a !x.y"), long);
}
