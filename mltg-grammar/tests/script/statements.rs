use crate::{each_gives, of_action};

#[test]
fn unknown_names_come_with_a_near_one() {
    each_gives(
        of_action,
        &[
            (
                "read = 1;",
                "read | no field, variable or binding is named `read` | did you mean `mem.read`?",
            ),
            (
                "f = mem.raed;",
                "mem.raed | no field, variable or binding is named `mem.raed` | did you mean `mem.read`?",
            ),
            (
                "f = A;",
                "A | no field, variable or binding is named `A` | the code of the facility is written `Small::A`",
            ),
            (
                "f = Smal::A;",
                "Smal | no class of facilities is named `Smal` | did you mean `Small`?",
            ),
            ("f = Small::C;", "C | `Small` has no facility `C`"),
            ("emitt();", "emitt | no function is named `emitt` | did you mean `emit`?"),
            ("emit(Tabel);", "Tabel | no store is named `Tabel` | did you mean `Table`?"),
            ("f = t.lenn();", "lenn | `text` has no method `lenn` | did you mean `len`?"),
            ("{ let x = 1; } f = x;", "x | no field, variable or binding is named `x`"),
        ],
    );
}

#[test]
fn wrong_types() {
    each_gives(
        of_action,
        &[
            ("f = t;", "t | expected `int`, found `text` | `symbol(…)`"),
            ("f = o;", "o | expected `int`, found `Option<int>` | take it out"),
            ("if n {}", "n | expected `bool`, found `int` | compare it"),
            ("if f = 1 {}", "f = 1 | expected a condition, found an assignment"),
            ("f = if n > 1 { 1 };", "if n > 1 { 1 } | expected `int`, but this `if` has no `else`"),
            ("symbol();", "symbol | `symbol` takes 1 argument, not 0"),
            ("let x = [];", "[] | the type of this is not known"),
            ("let x = call g();", "call g() | the type of this is not known"),
            ("n = 1;", "n | `n` cannot be changed | copy the binding first"),
            ("break;", "break | `break` is not inside the body of a loop"),
            ("f == 1;", "f == 1 | this value is never used"),
        ],
    );
}

#[test]
fn fields() {
    each_gives(
        of_action,
        &[
            ("f = 2 * 4;", "2 * 4 | the value 8 does not fit the field `f`"),
            ("f = l;", "l | the code 9 of the facility `D` does not fit the field `f`"),
            ("f += 1;", "f += 1 | a field is set with `=` or `|=`"),
            ("mem = 1;", "mem | `mem` is a group, not a field"),
            ("check = 1;", "check = 1 | `check` is a parity bit, which cannot be set"),
            ("let f = 1;", "f | the variable `f` would hide a field"),
            ("if is_set(n) {}", "n | expected the name of a field"),
        ],
    );
}

#[test]
fn constants_that_fail() {
    each_gives(
        of_action,
        &[
            ("f = n / 0;", "n / 0 | this divides by zero"),
            ("f = 1 << 200;", "1 << 200 | `1 << 200` overflows"),
            ("f = n[0:3];", "n[0:3] | `[0:3]` is not a bit slice"),
            ("f = number(t, 40);", "number(t, 40) | a radix is from 2 to 36"),
        ],
    );
}

#[test]
fn a_match_takes_every_value() {
    each_gives(
        of_action,
        &[
            ("match s { Small::A => {} }", "s | this `match` has no arm for `Small::B`"),
            ("match n[1:0] { 0..=2 => {} }", "n[1:0] | this `match` has no arm for `3`"),
            ("match o { Some(_) => {} }", "o | this `match` has no arm for `None`"),
            ("match t { \"a\" => {} }", "t | this `match` does not take every value"),
            ("match s { A => {} }", "A | `A` here is a new name"),
            ("match n { _ => {} 1 => {} }", "1 | this arm is never reached"),
            ("let Some(x) = o;", "Some(x) | this pattern does not take every value"),
        ],
    );
}

#[test]
fn late_values_that_show() {
    each_gives(
        of_action,
        &[
            ("let x = here() + 1; if x > 1 {}", "x | a late value cannot be used in an `if`"),
            (
                "match following() { 0 => {} 1 => {} _ => {} }",
                "following() | a late value cannot be used in a `match`",
            ),
            ("for _ in 0..here() {}", "here() | a late value cannot be used in a `for` range"),
            ("pin(t, here() + 1);", "here() | a late value cannot be used in a placement"),
            ("Table.step = here();", "here() | a late value cannot be used in an address field"),
        ],
    );
}

#[test]
fn placeholders() {
    each_gives(
        of_action,
        &[
            (r#"note("{} {}", 1);"#, r#""{} {}" | there is no value for the placeholder"#),
            (r#"note("a", 2);"#, "2 | no placeholder takes this value"),
            (r#"note("{");"#, r#""{" | this string has a lone `{`"#),
            (r#"note("{t:x}");"#, r#""{t:x}" | `{t:x}` needs an `int`"#),
            (r#"note("{n:q}");"#, r#""{n:q}" | `{n:q}` is not a placeholder"#),
            (r#"note("{}", o);"#, "o | a placeholder takes an `int`, a `bool` or a `text`"),
        ],
    );
}

#[test]
fn one_run_finds_every_mistake_once() {
    let found = of_action("let x = ~1; f = x + y;\nlet z = 1\nf = z; label(z);");
    let places: Vec<_> = found.iter().filter_map(|it| it.split(" | ").next()).collect();
    assert_eq!(places, ["~", "y", "f", "z"]);
}

#[test]
fn right_actions_give_no_message() {
    for action in [
        "f = s; mem.read = n > 1; Control.f |= 1; Table.data = l; emit(Table);",
        "if l < 8 { f = l; }",
        "f = match (s, o) { (Small::A, _) => 1, (Small::B, None) => 2, (_, Some(x)) => x };",
        "f = match t { \"a\" => 1, _ => error(\"no {t}\") };",
        "let mut x = here(); x = 1; if x > 0 { f = here() + 1; } assert(here() < 3, \"{}\", here());",
    ] {
        assert_eq!(of_action(&format!("{action} emit();")), [""; 0], "{action}");
    }
}
