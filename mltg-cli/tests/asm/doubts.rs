//! What is well defined but seldom meant gets a warning, and what is like it but sound gets none.

use crate::Folder;

/// The one warning holds `told`. With an empty `told` there is none.
#[track_caller]
fn assert_warns(description: &str, source: &str, told: &str) {
    let run = Folder::new(description, source).asm("");
    let count = run.err.matches("warning:").count();
    assert_eq!(
        (run.status, count),
        (0, usize::from(!told.is_empty())),
        "{description}\n{}",
        run.err
    );
    assert!(run.err.contains(told), "{description}\n{}", run.err);
}

#[test]
fn reading_an_open_address_field() {
    const OPEN: &str = "worked out from `c`, which is not set";
    for (in_store, action, told) in [
        ("", "b = c;", OPEN),
        ("", "if c == 1 { b = 1; }", OPEN),
        ("", "let k = twice(); b = k;", OPEN),
        ("", r#"set_pattern(c, "1x"); b = c;"#, OPEN),
        ("", "b = c; c = 1;", OPEN),
        ("a[7:4] = c;", "", OPEN),
        ("on_emit { assert(c == 0); }", "", OPEN),
        ("", "c = 2; b = c;", ""),
        ("", "b = c; c = 0;", ""),
        ("", "if is_set(c) && c == 1 { b = 1; }", ""),
        ("", r#"set_pattern(c, "1x"); op = 1; b = op + d;"#, ""),
    ] {
        let description = format!(
            r#"grammar g;
            fields {{ store S: 8 {{ address {{ d[3] = 1; op[2]; c[1:0]; }} b[3:0]; {in_store} }} }}
            fn twice() -> int {{ 2 * c }}
            syntax {{ -> P; P -> "go" {{ {action} emit(); }}; }}"#
        );
        assert_warns(&description, "go", told);
    }
}

#[test]
fn a_label_in_another_store() {
    for (action, told) in [
        ("label(l); K.v = 1; emit(K);", "names a word of `C`, but the action makes one of `K`"),
        ("label(l, K); K.v = 1; emit(K);", ""),
        ("label(l, C); K.v = 1; emit(K);", ""),
        ("label(l); K.v = here(); emit(K);", ""),
    ] {
        let description = format!(
            r#"grammar g; fields {{ store C[2]: 8 {{ k[7:0]; }} store K[2]: 8 {{ v[7:0]; }} }}
            syntax {{ -> P; P -> Name ";" {{ emit(); }}; Name -> l:$ID {{ {action} }}; }}"#
        );
        assert_warns(&description, "x;", told);
    }
}

#[test]
fn codes_operands_and_defaults() {
    for (code, alternative, told) in [
        ("0011", "a:Op { alu = a; emit(); }", "write `0b0011`"),
        ("017", "a:Op { alu = a; emit(); }", "write `0o017`"),
        ("07", "a:Op { alu = a; emit(); }", ""),
        ("1", "a:Op { emit(); }", "no action uses `a`"),
        ("1", "_a:Op { emit(); }", ""),
        ("1", r#"(a:Op | "x" a:Op) { alu = a; emit(); }"#, ""),
        ("1", "a:Op { alu.high = a; emit(); }", "its default does not hold and the rest is 0"),
        ("1", "a:Op { alu.high = a; alu.low = 0; emit(); }", ""),
        ("4", "a:Op { if alu.low == 4 { alu = a; } emit(); }", "`alu.low` is never 4"),
    ] {
        let description = format!(
            "grammar g; facilities {{ Op {{ AND = {code} }} }}
            fields {{ store C[2]: 8 {{ alu[7:0] = 255 {{ high[7:2]; low[1:0]; }} }} }}
            syntax {{ -> P; P -> ({alternative})*; }}"
        );
        assert_warns(&description, "AND AND", told);
    }
}

#[test]
fn slips_in_a_machine() {
    for (code, told) in [
        ("let A = 5;", "this hides `A` of the machine"),
        ("C = (A + 1) & 0x100;", "always gives 0, as `C` has 1 bit"),
        ("C = A == -1;", "`A` is never -1"),
        ("C = ram[0] != 16;", "`ram` is never 16"),
        ("C = A[8];", "always 0, as `A` has 8 bits"),
        ("C = A[11:8] == 0;", "always 0, as `A` has 8 bits"),
        ("C = (A + 1)[8]; A = A[9:7] & 0x1f0; C = A == 255;", ""),
    ] {
        let description = format!(
            "grammar g; fields {{ store S[1]: 1 {{ a[0]; }} }} syntax {{ -> P; P -> {{ emit(); }}; }}
            machine {{ state {{ A: 8; C: 1; ram: [4; 2]; }} cycle {{ {code} halt(); }} }}"
        );
        assert_warns(&description, "", told);
    }
}
