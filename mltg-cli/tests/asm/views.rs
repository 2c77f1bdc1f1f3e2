//! Listings, maps, pictures and explanations.

use super::{DECODED, Folder, machine};

const BOARD_SOURCE: &str = "*: RO\n1: MI CE\n1 c 1: J\n";

/// `text` has each of `lines`, whatever the width of its columns.
#[track_caller]
fn has_lines(text: &str, lines: &[&str]) {
    for line in lines {
        let is_it = |other: &str| other.split_whitespace().eq(line.split_whitespace());
        assert!(text.lines().any(is_it), "no `{line}` in\n{text}");
    }
}

#[test]
fn the_listing_has_address_word_fields_and_source() {
    has_lines(
        &Folder::toy().asm("--listing -").text(),
        &[
            "0 1083fd next=1 target=2 constant=-3 a.mc:2 start: B <- -3",
            "4 000100 next=0 write=1 a.mc:7 done: write, GOTO Start",
            "others 000300",
        ],
    );
    has_lines(
        &Folder::new(DECODED, BOARD_SOURCE).asm("--listing -").text(),
        &[
            "x01 8 step=1 Signal.MI=1 Signal.CE=1 a.mc:2 1: MI CE",
            "001 3 carry=1 step=1 Signal.J=1 a.mc:3 1 c 1: J",
        ],
    );
}

#[test]
fn the_cross_reference_has_labels_and_facilities() {
    has_lines(
        &Folder::toy().asm("--xref -").text(),
        &["again Control[0x1] a.mc:3 a.mc:6", "PC Register 3 a.mc:4 6", "CARRY Flag 2 never"],
    );
    let description =
        "grammar g; facilities { From { A = 1 } To { A = 2 } } syntax { -> S; S -> From To; }";
    let text = Folder::new(description, "A\nA").asm("--xref -").text();
    has_lines(&text, &["A From 1 a.mc:1", "A To 2 a.mc:2"]);
}

#[test]
fn the_map_shows_what_is_free() {
    let folder = Folder::new(&machine(""), "op 1\n.org 5\nop 1\nop 1, goto 0");
    has_lines(
        &folder.asm("--map -").text(),
        &["3 used (#), 37%; 5 free (.); the longest free run is 4, from 1 to 4", "0 #....##."],
    );
}

#[test]
fn the_picture_uses_the_numbers_of_the_description() {
    let description = r#"grammar g; syntax { -> S; S -> K { emit(); }; }
        fields { #[msb_first(1)] store C[1]: 8 { #[signed] a[1:2, 7:8]; #[keywords] K { "<&"[3]; } } }"#;
    let folder = Folder::new(description, "");
    has_lines(
        &folder.run("asm g.mltg --layout -").text(),
        &["word 12345678", "a ##....## 1:2, 7:8 signed", "(no field) ...###.."],
    );
    folder.run("asm g.mltg --layout a.svg").text();
    let drawing = String::from_utf8(folder.read("a.svg")).unwrap();
    assert!(drawing.starts_with("<svg") && drawing.contains(">K.&lt;&amp;</text>"), "{drawing}");
}

#[test]
fn explain_follows_macros_overlaps_and_the_fill_word() {
    let source = "#define TWO data 2, op 1\na: TWO\nop 2, goto a\n.fill op 3, goto *";
    let folder = Folder::new(&machine(""), source);
    let explain = |at: &str| folder.run(&format!("explain g.mltg a.mc --at {at}"));
    has_lines(
        &explain("a").text(),
        &[
            "Control[0x0] = 0x1102, label `a`",
            "next 15:12 1 0001 its default, computed for this word",
            "op 11:8 1 0001 `TWO` at a.mc:2:4",
            "through `op 1` at a.mc:1:21, in `TWO`",
            "low 3:0 2 0010 `data`, which overlaps it",
        ],
    );
    has_lines(
        &explain("a+1").text(),
        &["next 15:12 0 0000 `goto a` at a.mc:3:7", "data 7:0 0 00000000 nothing"],
    );
    has_lines(&explain("0x6").text(), &["Control[0x6] = 0x6300, unused: it holds the fill word"]);
    assert!(["8", "b", "a+8", "op=1"].iter().all(|at| explain(at).status == 2));
}

#[test]
fn a_decoded_word_is_named_by_its_address_fields() {
    let text = Folder::new(DECODED, BOARD_SOURCE).asm("--explain carry=0,step=1").text();
    has_lines(
        &text,
        &[
            "Control[0x5] = 0x8",
            "carry address 2 0 1 (active low) nothing: the word is for every value",
            "Signal.CE 1 1 0 (active low) `CE` at a.mc:2:7",
        ],
    );
}

#[test]
fn an_address_field_takes_a_facility_or_a_defined_name() {
    let description = r#"grammar g;
        facilities { Op { ADD = 2, X = 0 } Other { X = 1 } }
        fields { store S: 8 { address { op[1:0]; } f[7:0]; } }
        syntax { -> A; A -> o:Op { op = o; f = 7; emit(); define("LAST", 3); }; }"#;
    let explain = |at| Folder::new(description, "ADD").asm(&format!("--explain op={at}"));
    has_lines(&explain("ADD").text(), &["S[0x2] = 0x07"]);
    has_lines(&explain("LAST").text(), &["S[0x3] = 0x00, unused"]);
    assert!(explain("X").err.contains("stands for several numbers"));
    assert!(explain("ADDD").err.contains("did you mean `ADD`?"));
}

#[test]
fn address_fields_that_are_left_out_give_each_word() {
    let description = r#"grammar g; fields { store S: 8 { address { z[2]; op[1:0]; } v[7:0]; } }
        syntax { -> P; P -> n:$NUM { op = n; z = 1; v = 7; emit(); }; }"#;
    let folder = Folder::new(description, "2");
    let words = |at| {
        let text = folder.run(&format!("explain g.mltg a.mc --at {at}")).text();
        text.lines().filter(|line| line.starts_with("S[")).collect::<Vec<_>>().join("; ")
    };
    assert_eq!(words("op=2"), "S[0x2] = 0x00, unused; S[0x6] = 0x07");
    assert_eq!(words("op=2,z=1"), "S[0x6] = 0x07");
}
