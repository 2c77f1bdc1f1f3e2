use crate::{each_gives, messages, of_items};

#[test]
fn functions() {
    each_gives(
        of_items,
        &[
            ("fn a() {} fn a() {}", "a | the function `a` is defined twice"),
            ("fn emit() {}", "emit | `emit` is a function of the action language"),
            ("fn a(x: int, x: int) {}", "x | `x` is bound twice"),
            ("fn a(x) {}", ") | expected `:`"),
            (
                "fn a() -> int { 1; }",
                "{ 1; } | expected `int`, but this block has no value | remove the last `;`",
            ),
            (
                "fn a(x: Tree) -> Tree { a(x) }",
                "{ a(x) } | `a` gives a `Tree`, and so cannot call itself",
            ),
            ("fn a() { emit(); }", "emit | `emit` needs a store"),
            (
                "fn a(x: Option<Tree>) { match x { Some(t) if call ok(t) => {} _ => {} } }",
                "call ok(t) | a guard cannot use a `Tree`",
            ),
        ],
    );
}

#[test]
fn variables() {
    each_gives(
        of_items,
        &[
            ("vars { a = 1; a = 2; }", "a | the variable `a` is defined twice"),
            ("vars { a: text = 1; }", "1 | expected `text`, found `int`"),
            ("vars { a: Tree = call new(); }", "Tree | a variable cannot hold a `Tree`"),
            (
                "vars { a = later(); b = 1; } fn later() -> int { b }",
                "b | the first value of `a` cannot depend",
            ),
        ],
    );
}

#[test]
fn words() {
    let check = |text: &str| of_items(&format!("fields {{ store C[4]: 8 {{ f[3:0]; {text}"));
    each_gives(
        check,
        &[
            ("g[7:4] = 8 + 8; } }", "8 + 8 | the default value 16 does not fit"),
            ("g[7:4] = \"a\"; } }", "\"a\" | expected `int`, found `text`"),
            (
                "on_emit { again(); } } } fn again() { emit(); }",
                "emit() | this would finish a word of `C` while",
            ),
            ("} } vars { f = 1; }", "f | the variable `f` would hide a field"),
            ("} } vars { a = f; }", "f | the first value of `a` cannot depend on a word"),
            (
                "} } fn a() { if after() > 1 {} } fn after() -> int { here() + 1 }",
                "after() | a late value cannot be used in an `if`",
            ),
        ],
    );
}

#[test]
fn a_mistake_that_several_actions_meet_is_told_once() {
    each_gives(
        messages,
        &[
            (
                "fields { store C[4]: 8 { f[3:0]; } } syntax { -> S; S -> f:$NUM { f = 1; } \"a\" { emit(); }; }",
                "f | the binding `f` would hide a field",
            ),
            ("syntax { -> S; S -> P<$ID> P<$NUM>; P<T> -> T { oops(); }; }", "oops | no function"),
        ],
    );
}
