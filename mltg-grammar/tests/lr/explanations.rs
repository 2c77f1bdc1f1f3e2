//! What the messages about conflicts say.

use mltg_grammar::bnf::{Bnf, Terminal};
use mltg_grammar::lr::{Automaton, Explanation, Verdict};
use mltg_grammar::report::Report;

use crate::canonical::Canonical;
use crate::random::{Features, grammars};
use crate::{notation, trees};

fn explain(text: &str, lookahead: usize) -> Vec<Explanation> {
    let (bnf, mut report) = (notation::bnf(text, lookahead), Report::default());
    let explanations = Automaton::build(&bnf).unwrap().check(&bnf, &mut report);
    assert_eq!(report.error_count(), explanations.len());
    explanations
}

fn only(text: &str, lookahead: usize) -> Explanation {
    let mut explanations = explain(text, lookahead);
    assert_eq!(explanations.len(), 1, "{text}");
    explanations.remove(0)
}

fn drawings(explanation: &Explanation) -> String {
    explanation.readings.each_ref().map(|it| it.derivation.clone().unwrap()).join("\n")
}

#[test]
fn a_dangling_else_has_two_trees_and_a_condition_mends_it() {
    let explanation = only("S -> if S | if S else S | go", 3);
    assert_eq!(explanation.verdict, Verdict::Ambiguous);
    assert_eq!(explanation.example, r#""if" "if" "go" • "else" "go""#);
    let expected = r#"S
└ "if" S
       └ "if" S • "else" S
S
└ "if" S "else" S
       └ "if" S •"#;
    assert_eq!(drawings(&explanation), expected);
    assert!(explanation.mends[0].ends_with(r#"`!["else"]`"#));
    assert!(explain("S -> if S !else | if S else S | go", 3).is_empty());
}

#[test]
fn a_condition_that_would_lose_sentences_is_not_advised() {
    let explanation = only("P -> S | do T else ; S -> T | if S else S | go ; T -> if S", 3);
    assert!(explanation.mends.iter().all(|mend| !mend.contains("![")), "{:?}", explanation.mends);
}

#[test]
fn operators_without_precedence_are_one_cause() {
    let explanation = only("%left * ; E -> E + E | E * E | - E | $ID", 3);
    assert_eq!((explanation.verdict, explanation.count), (Verdict::Ambiguous, 5));
    assert_eq!(explanation.example, r#"$ID "+" $ID • "+" $ID"#);
    assert!(explanation.mends[0].starts_with(r#"give "+" and "-" a precedence"#));
}

#[test]
fn an_operator_without_a_level_is_named_behind_a_unit_rule() {
    let explanation = only("%left + ; E -> N | $ID ; N -> E + E | E * E", 3);
    assert_eq!(explanation.mends.len(), 1);
    assert!(
        explanation.mends[0].starts_with(r#"give "*" a precedence"#),
        "{:?}",
        explanation.mends
    );
}

#[test]
fn different_causes_are_reported_apart() {
    assert_eq!(explain("S -> if S | if S else S | E ; E -> E + E | $ID", 3).len(), 2);
    assert_eq!(explain("S -> a O x | a x | b O y | b y ; O -> @", 3).len(), 2);
}

#[test]
fn alternatives_with_one_trouble_are_reported_together() {
    let explanation = only("S -> if S | if S else S | when S | when S else S | go", 3);
    assert_eq!(explanation.count, 2);
    assert!(explanation.mends[0].contains("these alternatives"));
    assert_eq!(explanation.diagnostic.related.len(), 2);
}

#[test]
fn a_flood_of_causes_ends_in_one_message() {
    let ways: Vec<_> = (0..120).map(|n| format!("t{n} | t{n}")).collect();
    let (bnf, mut report) =
        (notation::bnf(&format!("S -> {}", ways.join(" | ")), 1), Report::default());
    assert_eq!(Automaton::build(&bnf).unwrap().check(&bnf, &mut report).len(), 120);
    assert_eq!(report.error_count(), 101);
    assert!(report.diagnostics[100].help[0].ends_with(" 20"));
}

#[test]
fn a_larger_k_is_named() {
    let explanation = only("O -> F [ $N ] | R [ $N : $N ] ; F -> $ID ; R -> $ID", 2);
    assert_eq!(explanation.verdict, Verdict::NeedsLookahead(3));
    assert_eq!(explanation.example, r#"$ID • "[""#);
    assert_eq!(explanation.rules, ["F", "R"]);
    assert_eq!(explanation.readings[1].input.as_deref(), Some(r#"$ID • "[" $N ":" $N "]""#));
    assert!(explanation.mends[0].contains("#![lookahead(3)]"));
}

#[test]
fn an_action_in_the_middle_is_blamed_and_no_helper_is_named() {
    let explanation =
        only("S -> x _action _list a | x _list b ; _action -> @ ; _list -> _list y | y", 3);
    assert_eq!(explanation.verdict, Verdict::NotShown);
    assert_eq!(drawings(&explanation), "S\n└ \"x\" • \"y\" \"b\"\nS\n└ \"x\" {…} • \"y\" \"a\"");
    let text = format!("{:?}", explanation.diagnostic);
    assert!(text.contains("the cause is an action in the middle"));
    assert!(!text.contains("_action") && !text.contains("_list"), "{text}");
}

#[test]
fn long_chains_and_huge_sentences_are_cut_short() {
    let chain: String = (0..3000).map(|n| format!(" ; A{n} -> A{}", n + 1)).collect();
    let explanation = only(&format!("S -> A0 | x{chain} ; A3000 -> x"), 1);
    assert_eq!(explanation.verdict, Verdict::Ambiguous);
    assert!(drawings(&explanation).lines().count() < 12);

    let doubling: String = (0..60).map(|n| format!(" ; A{n} -> A{0} A{0}", n + 1)).collect();
    let explanation = only(&format!("S -> S + S | A0{doubling} ; A60 -> x"), 1);
    assert_eq!(explanation.example, "");
    assert!(drawings(&explanation).contains(r#"S • "+" S"#));
}

/// The tokens of an input as a message spells it, and the place of its dot.
fn tokens(bnf: &Bnf, input: &str) -> (Vec<Terminal>, usize) {
    let find = |word| bnf.terminals.iter().position(|it| it.spelling == word).map(Terminal::new);
    let dot = input.split(' ').position(|word| word == "•").unwrap();
    (input.split(' ').filter_map(find).collect(), dot)
}

#[test]
fn verdicts_and_examples_are_true() {
    const LONGEST: usize = 6;
    let (mut confirmed, mut unknown) = (0, 0);
    let conditional = grammars(100, Features { conditions: true, precedence: false });
    for (text, mut bnf) in grammars(100, Features::default()).chain(conditional) {
        let Ok(automaton) = Automaton::build(&bnf) else { continue };
        let Some(valid) = trees::all(&bnf, 0, LONGEST) else { continue };
        let explanations = automaton.explain(&bnf);
        assert_eq!(
            explanations.iter().map(|it| it.count).sum::<usize>(),
            automaton.conflicts.len()
        );
        let is_ambiguous = explanations.iter().any(|it| it.verdict == Verdict::Ambiguous);
        unknown += usize::from(!is_ambiguous && valid.values().any(|trees| trees.len() > 1));
        for explanation in &explanations {
            let inputs = explanation.readings.iter().flat_map(|reading| &reading.input);
            let inputs: Vec<_> = inputs.map(|input| tokens(&bnf, input)).collect();
            let least = if explanation.verdict == Verdict::Ambiguous { 2 } else { 1 };
            for (input, _) in inputs.iter().filter(|(input, _)| input.len() <= LONGEST) {
                assert!(valid.get(input).map_or(0, Vec::len) >= least, "{text} on {input:?}");
                confirmed += least - 1;
            }
            match explanation.verdict {
                Verdict::Ambiguous => assert_eq!(inputs[0], inputs[1], "{text}"),
                Verdict::NeedsLookahead(tokens) => {
                    let left = |bnf: &Bnf| Automaton::build(bnf).unwrap().conflicts.len();
                    bnf.lookahead = tokens;
                    assert!(left(&bnf) <= automaton.conflicts.len() - explanation.count, "{text}");
                }
                Verdict::Merging | Verdict::NotShown => {}
            }
        }
    }
    assert!(confirmed > 50 && unknown * 20 < confirmed, "{confirmed} shown, {unknown} missed");
}

#[test]
fn merging_is_blamed_just_when_canonical_lr_has_no_conflict() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut merged = 0;
    for _ in 0..150 {
        let mut pick = |words: &[&'static str]| words[rng.usize(..words.len())];
        let ends = ["c", "d", "O c", "O d"];
        let ways = ["a E", "a G", "b E", "b G"].map(|begin| format!("{begin} {}", pick(&ends)));
        let text = format!("S -> {} ; G -> F O ; E -> e ; F -> e ; O -> @", ways.join(" | "));
        let explanations = explain(&text, 1);
        let is_merged = explanations.iter().all(|it| it.verdict == Verdict::Merging);
        let is_lr = Canonical::new(&notation::bnf(&text, 1), 1, false).conflicts() == 0;
        assert_eq!(is_merged, is_lr, "{text}");
        merged += usize::from(is_merged && !explanations.is_empty());
    }
    assert!(merged > 5);
}
