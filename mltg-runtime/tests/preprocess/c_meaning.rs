//! The corners that the C standard illustrates, with examples of our own.

use crate::{assert_gives, c, preprocess, text_of};

#[test]
fn a_macro_is_not_expanded_inside_itself() {
    assert_gives("#define pc pc + 1\npc", "pc + 1");
    assert_gives("#define A B a\n#define B A b\nA; B", "A b a; B a b");
    assert_gives("#define r r[0]\n#define id(x) x\nid(id(r))", "r[0]");
    assert_gives("#define id(x) x\nid(id)(1)", "id(1)");
}

#[test]
fn an_expansion_is_read_again_with_the_text_after_it() {
    assert_gives("#define inc(x) x+1\n#define op inc\nop(2) op\n(3) op;", "2+1 3+1 inc;");
    assert_gives("#define inc(x) x+1\n#define open inc(-\nopen 5)", "-5+1");
    assert_gives("#define p(a) a*q\n#define q(a) p(a)\np(1)(2)", "1*2*q");
    assert_gives("#define call(f) f(7)\n#define sq(x) x*x\ncall(sq)", "7*7");
}

#[test]
fn arguments_may_be_empty_nested_or_on_several_lines() {
    let pair = "#define pair(a, b) [a|b]\n";
    assert_gives(
        &format!("{pair}pair(,) pair((1,2),\",\") pair(x\n,\ny)"),
        "[|] [(1,2)|\",\"] [x|y]",
    );
    assert_gives("#define none() 0\n#define gap (x) x\nnone() none gap", "0 none (x) x");
}

#[test]
fn hash_quotes_the_argument_as_written() {
    let head = "#define q(x) #x\n#define qq(x) q(x)\n#define N 4\n";
    assert_gives(&format!("{head}q(N) qq(N) q() q(  a  +/**/b )"), r#""N" "4" "" "a + b""#);
    assert_gives(&format!(r#"{head}q("a\n" '"')"#), r#""\"a\\n\" '\"'""#);
}

#[test]
fn pasting_joins_arguments_as_written() {
    let head = "#define j(a,b,c) a ## b ## c\n#define R 1\n#define R2 two\n";
    assert_gives(&format!("{head}j(R,2,) j(,,) j(x,,y) j(,,R) j(a b,c,d e)"), "two xy 1 a bcd e");
    assert_gives("#define hh # ## #\n#define q(x) #x\n#define m(x) q(x)\nm(a hh b)", "\"a ## b\"");
}

#[test]
fn variable_arguments() {
    assert_gives("#define v(a, ...) a(__VA_ARGS__) #__VA_ARGS__\nv(f, 1,  2)", "f(1, 2) \"1, 2\"");
    assert_gives("#define E\n#define v(...) 0 __VA_OPT__(,) __VA_ARGS__\nv() v(E) v(1)", "0 0 0,1");
    assert_gives("#define v(a, r...) (a, ## r)\nv(1) v(1, 2)", "(1) (1, 2)");
}

#[test]
fn conditions_use_the_arithmetic_of_c() {
    for holds in [
        "1 + 2 * 3 == 7",
        "-1 > 0u",
        "-7 / 2 == -3 && -7 % 2 == -1",
        "1 || 1 / 0",
        "(0 ? 1 / 0 : 1 ? 2 : 3) == 2",
        "'A' == 0x41",
        "unknown == 0",
        "defined N && defined(N) && !defined M",
        "N << 2 == 12",
        "X'1F' == 0b1_1111",
    ] {
        assert_gives(&format!("#define N 3\n#if {holds}\nyes\n#else\nno\n#endif"), "yes");
    }
}

#[test]
fn skipped_text_is_only_searched_for_conditionals() {
    assert_gives("#if 0\n#bad\n#if (\n#else\nx\n#endif\n#elif 1\na\n#elif (\nb\n#endif\n", "a");
    assert_gives("#define A\n#undef A\n#ifdef A\na\n#elifndef A\nb\n#endif", "b");
}

#[test]
fn lines_continue_and_count() {
    assert_gives("#define LO\\\nNG 1 \\\r\n 2\nLONG __LINE__ __FILE__", "1 2 4 \"a.mc\"");
    assert_gives("#define A 1\n\"A\" /* A */ A // A", "\"A\" /* A */ 1 // A");
}

#[test]
fn an_expansion_does_not_fuse_with_its_neighbours() {
    let (source, _) = preprocess("#define M -\n#define id(x) x\n-M id(a)id(b) id(/)* <-", &c());
    assert_eq!(text_of(&source).trim(), "- - a b / * <-");
}
