use crate::{both_ways, messages};

mltg::mltg_grammar!(include "tests/actions/language.mltg");

#[track_caller]
fn gives(source: &str, expected: &[&str]) {
    let outcome = both_ways(include_str!("language.mltg"), source, language::assemble(source));
    assert_eq!(messages(&outcome), expected);
}

#[test]
fn operators_agree_with_rust() {
    let (a, b) = (-7i128, 2i128);
    gives(
        "operators",
        &[
            &format!("{} {} {} {} {}", a + b * 3, a / b, a % b, a >> 1, b << 100),
            &format!("{} {} {} {}", a & 0xF | 0x10 ^ b, !b, -a, a - b - 1),
            "15 1 3 1",
            "-7 2 7",
            "true false false",
        ],
    );
}

#[test]
fn operands_run_from_left_to_right_and_variables_last() {
    gives("order order", &["1 22 false", "21 2 42", "5 44 false", "21 4 42"]);
}

#[test]
fn texts() {
    gives("texts", &["4 ABÇ abç 3", "true false true true", "bç ?", "98 -255 true", "none12"]);
}

#[test]
fn placeholders_agree_with_rust() {
    let (n, t) = (42, "a\"\n");
    let first = format!("{{{n:#06x}}} {n:<4}|{0:*^7}|{n:+} {n:b} {t:?} {1:>6}", "mid", true);
    gives("placeholders", &[&first, "-042\\"]);
}

#[test]
fn control() {
    gives("choices", &["negative tiny odd small large", "three", "1", "12"]);
    gives("loops", &["30 31 20 21 10 true 4", "2391 true true"]);
    gives("functions", &["2432902008176640000 8256"]);
}

#[test]
fn bindings() {
    gives("bind 0x10 R0' x, y; bind 1 A; bind 2;", &["36 2", "x", "y", "11 0", "2 0"]);
}

#[test]
fn late_values() {
    gives("symbols", &["known", "false 5"]);
    gives("late", &["a late value cannot be used in an `if`"]);
    let effect = "a late value cannot be used in `&&` or `||` before an operand that has effects";
    gives("effect", &[effect, "0"]);
}

#[test]
fn an_error_causes_no_second_one() {
    let overflow =
        "`34 * 8683317618811886495518194401280000000` overflows an `int`, which has 128 bits";
    gives("overflow", &[overflow, "goes on"]);
    gives("outside", &["the index 42 is outside a list of 2 items"]);
    gives("nothing", &["an action unwraps a value that is not there"]);
    gives("refused", &["no none"]);
}

#[test]
fn limits_are_named_and_the_next_action_runs() {
    let depth = |name| {
        format!(
            "the call of `{name}` goes past the limit on the depth of calls, 2000 levels of code"
        )
    };
    gives(
        "endless tangled functions",
        &[&depth("endless"), &depth("tangled"), "2432902008176640000 8256"],
    );
    gives("wordy", &["a text goes past the limit on its bytes, 1048576"]);
    gives("spin spin spin", &["an action goes past the limit on its steps, 10000000"]);
}
