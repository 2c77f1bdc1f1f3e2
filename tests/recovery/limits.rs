//! Work is counted in moves, so these tests need no clock.

use fastrand::Rng;
use mltg_runtime::tables::Terminal;

use crate::{JSON, LUA, Language};

#[test]
fn ten_thousand_open_brackets_have_one_message() {
    let (json, lua) = (Language::new(JSON), Language::new(LUA));
    for (language, text) in [
        (&json, "[".repeat(10_000)),
        (&json, "{\"a\":[".repeat(5_000) + "1"),
        (&lua, format!("x = {}1\nlocal y = 2", "(".repeat(10_000))),
        (&lua, "if x then ".repeat(10_000)),
    ] {
        let parsed = language.parse(&text);
        assert_eq!((parsed.errors.len(), parsed.fallbacks, parsed.is_complete), (1, 0, true));
        assert!(parsed.errors.to_string().len() < 2000 && parsed.work < 5_000_000);
    }
}

/// A file starts with a budget, which `small` is enough to use up.
fn assert_linear(language: &Language, small: usize, make: impl Fn(usize) -> Vec<u8>) {
    let [once, thrice] = [small, 3 * small].map(|size| language.parse(make(size)));
    assert!(once.is_complete && thrice.is_complete);
    assert!(thrice.work < 4 * once.work, "{} moves, and then {}", once.work, thrice.work);
}

#[test]
fn random_tokens_take_linear_work() {
    let lua = Language::new(LUA);
    assert_linear(&lua, 4_000, |size| {
        let mut rng = Rng::with_seed(1);
        let samples = (0..size).map(|_| lua.sample(Terminal(rng.u16(1..lua.0.terminals))));
        samples.collect::<Vec<_>>().join(" ").into()
    });
}

#[test]
fn random_bytes_take_linear_work() {
    assert_linear(&Language::new(JSON), 10_000, |size| {
        let mut rng = Rng::with_seed(2);
        (0..size).map(|_| rng.u8(..)).collect()
    });
}

#[test]
fn errors_above_a_deep_stack_take_linear_work() {
    let list =
        Language::new(r#"grammar g; syntax { -> S; S -> L "."; L -> @ | $ID "=" $NUM ";" L; }"#);
    assert_linear(&list, 1_000, |size| ("a = 1; b = 2 ".repeat(size) + ".").into());
    assert_linear(&Language::new(JSON), 1_000, |size| "[1, 2, 3 4, ".repeat(size).into());
}

#[test]
fn rubbish_does_not_spoil_the_repairs_after_it() {
    let (good, bad) = ("x = f(1, 2)\n".repeat(200), ") until ] , = then ".repeat(300));
    let told = Language::new(LUA).told(format!("{bad}\n{good}whiel x do end\n{good}"));
    assert!(told.last().unwrap().ends_with("did you mean `while`?"), "{told:?}");
}

#[test]
fn a_file_full_of_small_mistakes_has_a_message_for_each() {
    let parsed = Language::new(LUA).parse("x = f(1, 2 3) + y\n".repeat(1000));
    assert!(parsed.errors.iter().map(mltg::Error::line).eq(1..=1000) && parsed.fallbacks == 0);
}
