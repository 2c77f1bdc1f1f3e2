use crate::{Outcome, both_ways, errors, images, messages};

mltg::mltg_grammar!(include "tests/actions/words.mltg");

#[track_caller]
fn assemble(source: &str) -> Outcome {
    both_ways(include_str!("words.mltg"), source, words::assemble(source))
}

#[test]
fn defaults_keywords_and_on_emit() {
    let outcome = assemble("low right; entry RD; stop WR; fill");
    assert_eq!(messages(&outcome), [""; 0]);
    assert_eq!(images(&outcome), [vec![0x118352, 0x223309, 0x030305, 0x043300], vec![1, 0xFF]]);
}

#[test]
fn unused_words_hold_only_constant_defaults() {
    assert_eq!(images(&assemble("stop;"))[0], [0x010300, 0x300, 0x300, 0x300]);
}

#[test]
fn on_emit_points_at_the_whole_word_and_a_default_runs_once() {
    let outcome = assemble("; RD WR; RD WR stop;");
    assert_eq!(messages(&outcome), ["word 2 reads and writes", "word 3 reads and writes"]);
    assert_eq!(errors(&outcome)[0].span(), 2..8);
}

#[test]
fn an_assertion_waits_for_placement() {
    assert_eq!(messages(&assemble("low; ; low stop;")), ["2 is too high"]);
}
