//! Random grammars, against the references.

use mltg_grammar::bnf::{Bnf, Nonterminal, Production, Symbol};
use mltg_grammar::lr::Automaton;

use crate::canonical::Canonical;
use crate::parser::Parser;
use crate::random::{Features, grammars};
use crate::trees;

const LONGEST: usize = 5;

/// Without conflicts and precedence the parser finds exactly the valid trees; otherwise, some of
/// them. It gives the lookahead, if the comparison was exact.
fn compare_trees(text: &str, bnf: &Bnf) -> Option<usize> {
    let all = (0..bnf.starts.len()).map(|start| trees::all(bnf, start, LONGEST));
    let all: Vec<_> = all.collect::<Option<_>>()?;
    let Ok(automaton) = Automaton::build(bnf) else {
        assert!(all.iter().any(|valid| valid.is_empty()), "{text} is refused");
        return None;
    };
    let is_exact =
        automaton.conflicts.is_empty() && bnf.terminals.iter().all(|it| it.precedence.is_none());
    let Some(parser) = Parser::new(bnf, &automaton) else {
        assert!(!is_exact, "{text} has no tables");
        return None;
    };
    let is_plain = bnf.productions.iter().all(|production| production.not_before.is_empty());
    for (start, valid) in all.iter().enumerate() {
        for input in trees::strings(bnf, LONGEST) {
            let trees = valid.get(&input).map_or(&[][..], Vec::as_slice);
            match parser.parse(start, &input) {
                Ok(tree) if is_exact => assert_eq!([tree], trees, "{text} on {input:?}"),
                Ok(tree) => assert!(trees.contains(&tree), "{text} on {input:?}"),
                Err(at) if is_exact => {
                    assert!(trees.is_empty(), "{text} rejects {input:?}");
                    if let Some(read) = input.get(..=at).filter(|_| is_plain) {
                        let next = valid.range(read.to_vec()..).next();
                        assert!(!next.is_some_and(|it| it.0.starts_with(read)), "{text} {input:?}");
                    }
                }
                Err(_) => {}
            }
        }
    }
    assert!(automaton.lookahead <= bnf.lookahead, "{text}");
    is_exact.then_some(automaton.lookahead)
}

fn compare_many(grammars: impl Iterator<Item = (String, Bnf)>) {
    let mut exact = [0; 4];
    for (text, bnf) in grammars {
        exact[compare_trees(&text, &bnf).unwrap_or(0)] += 1;
    }
    assert!(exact[1] > 50 && exact[2] > 5 && exact[3] > 0, "too few were compared: {exact:?}");
}

#[test]
fn plain_grammars_give_the_trees_of_the_reference() {
    compare_many(grammars(600, Features::default()));
}

#[test]
fn conditions_are_exact() {
    compare_many(grammars(900, Features { conditions: true, precedence: false }));
}

#[test]
fn several_starts_keep_their_languages_apart() {
    let grammars = grammars(400, Features { conditions: true, precedence: false });
    compare_many(grammars.map(|(text, mut bnf)| {
        bnf.starts.extend((bnf.nonterminals.len() > 1).then_some(Nonterminal(1)));
        (text, bnf)
    }));
}

#[test]
fn precedence_never_overrides_a_condition() {
    for (text, bnf) in grammars(300, Features { conditions: true, precedence: true }) {
        compare_trees(&text, &bnf);
    }
}

#[test]
fn states_and_conflicts_are_those_of_lalr_k() {
    for (text, bnf) in grammars(400, Features::default()) {
        let automaton = Automaton::build(&bnf).unwrap();
        let reference = Canonical::new(&bnf, bnf.lookahead, true);
        assert_eq!(automaton.states, reference.states.len(), "{text}");
        let (found, wanted) = (automaton.conflicts.len(), reference.conflicts());
        // Lookahead is not followed round a cycle of empty symbols, which is a conflict anyway.
        let is_rough = bnf.lookahead > 1 && reference.has_empty_cycle();
        assert!(found == wanted || is_rough && found > wanted && wanted > 0, "{text}");
        if automaton.conflicts.is_empty() && automaton.lookahead > 1 {
            let fewer = Canonical::new(&bnf, automaton.lookahead - 1, true);
            assert!(fewer.conflicts() > 0, "{text} looks further than it must");
        }
    }
}

#[test]
fn conflicts_are_settled_as_yacc_settles_them() {
    for (text, mut bnf) in grammars(400, Features { conditions: false, precedence: true }) {
        bnf.lookahead = 1;
        let Some(parser) = Parser::new(&bnf, &Automaton::build(&bnf).unwrap()) else { continue };
        let reference = Canonical::new(&bnf, 1, true);
        let yacc = reference.yacc();
        for input in trees::strings(&bnf, LONGEST) {
            assert_eq!(parser.parse(0, &input).ok(), yacc(&input), "{text} on {input:?}");
        }
    }
}

#[test]
fn chains_of_unit_rules_are_skipped_and_change_nothing_else() {
    let mut shortened = 0;
    for (_, bnf) in grammars(4000, Features::default()) {
        let is_unit = |it: &&Production| matches!(it.right[..], [Symbol::Nonterminal(_)]);
        if bnf.productions.iter().filter(is_unit).count() >= 2
            && let Some(parser) = Automaton::build(&bnf).ok().and_then(|it| Parser::new(&bnf, &it))
        {
            let inputs = trees::strings(&bnf, 4).into_iter();
            let saved: usize = inputs.map(|input| parser.saved_by_chains(0, &input)).sum();
            shortened += usize::from(saved > 0);
        }
    }
    assert!(shortened > 20, "only {shortened} grammars had a chain");
}
