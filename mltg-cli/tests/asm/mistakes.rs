//! Each mistake of a source gives one message, on its line.

use super::{DECODED, Folder, TOY, machine};

/// Each source has its lines between `;`, and gives one error, which starts as stated.
#[track_caller]
fn each_gives(description: &str, cases: &[(&str, &str)]) {
    for (source, expected) in cases {
        let errors = Folder::new(description, &source.replace(';', "\n")).errors();
        assert!(
            matches!(&errors[..], [only] if only.starts_with(expected)),
            "{source}\n{errors:#?}"
        );
    }
}

#[test]
fn values_that_do_not_fit_or_agree() {
    each_gives(
        &machine(""),
        &[
            ("op 16, goto 0", "1: the value 16 does not fit the field `op`"),
            ("a: op 1, goto a + 16", "1: the value 16 does not fit the field `next`"),
            ("op 1, op 2, goto 0", "1: two different values for the field `op`"),
            (
                "a: op 1, goto a, goto b; b: op 1, goto a",
                "1: two different values for the field `next`",
            ),
            ("op 1, data 1, low 2, goto 0", "1: the overlapping fields `data` and `low`"),
            ("op 1, low 2, add 1, goto 0", "1: the overlapping fields `low` and `data`"),
            ("op 1, add 1, data 2, goto 0", "1: two different values"),
            ("op 1; goto 0", "2: the required field `op` is not set"),
            ("a: op 1 / a, goto 0", "1: division by zero"),
            ("op 170141183460469231731687303715884105728, goto 0", "1: `1701"),
            (".check a; op 1; op 1; op 1; a: op 1, goto 0", "1: 3 is too far"),
        ],
    );
    each_gives(
        TOY,
        &[
            ("x: A <- 128, goto x", "1: the value 128 does not fit"),
            ("x: A <- -129, goto x", "1: the value -129 does not fit"),
            ("x: read, write, goto x", "1: read and write in one cycle"),
            ("x: read; X: goto x", "2: the label `X` is defined twice"),
        ],
    );
}

#[test]
fn names_that_are_wrong() {
    each_gives(
        &machine(""),
        &[
            ("op 1, goto nowhere", "1: unknown label `nowhere`"),
            ("a: op 1; a: op 1, goto a", "2: the label `a` is defined twice"),
            (".define a 1; .define a 1", "2: the name `a` is defined twice"),
            (".define a a + 1; op a, goto 0", "1: the value of `a` depends on itself"),
            ("op 1, goto a; .label a", "2: the label `a` has no word after it"),
            (".define a 1; .pin a 1", "2: `a` is a value, not a label"),
            (".label a; .fill op 1, goto 0", "1: the label `a` is on the fill word"),
        ],
    );
}

#[test]
fn words_that_have_no_place() {
    each_gives(
        &machine(""),
        &[
            ("op 1; op 2", "2: the last word needs the address of the following word"),
            (".fill op 1", "1: the fill word needs the address"),
            (".fill op 1, goto 0; .fill op 2, goto 0", "2: `Control` has a second fill word"),
            ("op 1, goto 0; .open op 1", "2: the source ends in an unfinished word"),
            (".org 8; op 1, goto 0", "1: address 8 is outside the store"),
            (".org 7; op 1; op 2, goto 0", "3: "),
            ("op 1; .org 0; op 2, goto 0", "3: "),
            (".org a; a: op 1, goto 0", "1: a late value"),
            ("a: op 1, goto 0; .align a 0", "2: an alignment must be at least 1"),
            ("op 1; a: op 1, goto 0; .align a 2; .pin a 1", ""),
        ],
    );
    each_gives(
        &machine("#[placement(free)]"),
        &[
            ("a: op 1; b: op 1, goto 0; .pin a 1; .pin b 1", "4: "),
            ("a: op 1; b: op 1, goto 0; .pin a 1; .pin b 2; .offset a b 4", "5: "),
            ("a: op 1; b: op 1, goto 0; .pin a 3; .pin b 4; .page a b 4", "5: "),
            ("a: op 1; b: op 1, goto 0; .offset a b 8", "3: `a` must lie 8 words after `b`"),
        ],
    );
    each_gives(
        DECODED,
        &[("1: MI;* c 1: RO", "2: "), ("*: J;4: MI", "2: the value 4 does not fit")],
    );
}

#[test]
fn a_clash_shows_both_places() {
    let run = Folder::new(&machine(""), ".open op 1\nop 2, goto 0").asm("");
    assert!(
        run.err.contains("this sets `op` to 1") && run.err.contains("this sets `op` to 2"),
        "{}",
        run.err
    );
}

#[test]
fn a_syntax_error_causes_no_other() {
    each_gives(
        &machine("#[placement(free)]"),
        &[
            ("op 1, goto loop; loop op 2, goto 0", "2: "),
            ("op 1, goto loop; lo?op: op 2, goto 0", "2: "),
            ("op 1, goto loop; loop: : , : , : , :", "2: "),
            ("op 1 op 2, goto 0", "1: "),
            ("op 1, goto", "1: "),
            ("op 1, goto 0; , goto 0", "2: "),
            ("op 1; data data data data data", "2: "),
            (".define n; op 1 / n, goto 0", "1: "),
            ("a: op 1; b: op 1, goto 0; .pin a 0; .pin b", "4: "),
        ],
    );
    each_gives(DECODED, &[("0: MI;: RO;1: J", "2: ")]);
}

#[test]
fn all_errors_come_in_source_order() {
    let folder = Folder::new(
        &machine(""),
        "op 1, goto nowhere\nop op 2\nop 99\na: op 1, goto , data 1\nop 1, op 2, goto a",
    );
    let lines: Vec<_> = folder.errors().iter().map(|error| error[..1].to_owned()).collect();
    assert_eq!(lines, ["1", "2", "3", "4", "5"]);
    assert_eq!(folder.asm("--max-errors 3").err.matches("-->").count(), 3);
}

#[test]
fn a_keyword_in_place_of_a_name_is_called_one() {
    let description = r#"grammar g; syntax { -> P; P -> "goto" $ID | "halt"; }"#;
    let run = Folder::new(description, "goto halt").asm("");
    assert!(run.err.contains("`halt` is a keyword, and so cannot be a name"), "{}", run.err);
}

#[test]
fn signals_that_run_together_are_doubted() {
    let run = Folder::new(DECODED, "0: MI RO\n1: CEJ RO\n").asm("");
    assert_eq!((run.status, run.err.matches("warning").count()), (0, 1), "{}", run.err);
    assert!(run.err.contains("`CEJ` is no signal, and is read as `CE J`"), "{}", run.err);
}

#[test]
fn an_origin_is_not_overridden_in_silence() {
    each_gives(
        &machine(""),
        &[
            (".pin x 2;.org 1;x: op 1, goto x", "2: this constraint does not hold"),
            (".align x 4;.org 1;x: op 1, goto x", "2: this constraint does not hold"),
        ],
    );
    let carried = Folder::new(&machine(""), ".org 1\n.align x 4\nx: op 1, goto x\n");
    assert_eq!(carried.words("").split(' ').nth(4), Some("4100"));
}

#[test]
fn a_spoilt_definition_makes_no_late_value() {
    each_gives(&machine(""), &[(".define 5 K 1;.org K;op 1, goto 0", "1: expected a name")]);
}

#[test]
fn a_word_after_a_stray_character_is_no_second_mistake() {
    let description = r#"grammar g; fields { store S[2]: 8 { a[7:0]; } }
        syntax { -> P; P -> ("a" n:$NUM { a = n; emit(); })*; }"#;
    assert_eq!(Folder::new(description, "a $FF").errors(), ["1: unexpected character `$`"]);
}

#[test]
fn a_signal_in_the_wrong_case_is_the_nearest() {
    let description = "grammar g; fields { store S[1]: 8 { #[keywords] Signal { RI[1]; RO[0]; } } }
        syntax { -> P; P -> Signal { emit(); }; }";
    let said = Folder::new(description, "ro").asm("").err;
    assert!(said.contains("did you mean `RO`?"), "{said}");
}

#[test]
fn a_label_that_is_a_macro_shows_the_macro() {
    let said = Folder::new(&machine(""), "#define x op 1\nx: op 2, goto 0\n").asm("").err;
    assert!(said.contains("the word before it is this macro"), "{said}");
}
