//! The compressed tables against the matrix, on grammars too wide for the other references.

use fastrand::Rng;
use mltg_grammar::lr::Automaton;
use mltg_runtime::tables::{MoveCodes, Moves, Nonterminal, StateId, Terminal};

use crate::notation;

#[test]
fn compression_changes_no_move() {
    for (seed, tokens) in [(0, 7), (1, 62), (2, 63), (3, 64), (4, 130)] {
        let mut rng = Rng::with_seed(seed);
        let all: Vec<_> = (0..tokens).map(|token| format!("t{token}")).collect();
        let rules = (0..40).map(|rule| {
            let ways = (0..4).map(|_| {
                let [one, other] = [(); 2].map(|()| &all[rng.usize(..tokens)]);
                format!("{one} R{} {other} | {other}", rng.usize(..40))
            });
            format!("R{rule} -> {}", ways.collect::<Vec<_>>().join(" | "))
        });
        let text = format!("{} ; %left {}", rules.collect::<Vec<_>>().join(" ; "), all.join(" "));
        let bnf = notation::bnf(&text, 1);
        let (automaton, columns) = (Automaton::build(&bnf).unwrap(), bnf.terminals.len() + 1);
        let [dense, compressed] = [usize::MAX, 0]
            .map(|cells| automaton.tables_dense_up_to(&bnf, columns, cells).unwrap());
        let (Moves::Dense(matrix), moves) = (&dense.moves, &compressed.moves) else { panic!() };
        assert!(moves.size_in_bytes() < dense.moves.size_in_bytes() / 2);
        for state in (0..dense.codes.states).map(StateId) {
            for token in (0..columns).map(Terminal::new) {
                assert_eq!(moves.action(state, token), dense.moves.action(state, token));
            }
            for left in (0..matrix.cells.len() / matrix.states - columns).map(Nonterminal::new) {
                let wanted = dense.moves.goto(state, left);
                assert!(wanted == MoveCodes::ERROR || moves.goto(state, left) == wanted);
            }
        }
    }
}
