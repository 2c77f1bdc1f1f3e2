//! The preprocessor beside the rest of the `lexer` section.

use super::Folder;

/// A word for each line, with the sum of its values.
fn folder(lexer: &str, source: &str) -> Folder {
    let description = format!(
        r##"grammar g;
        lexer {{ {lexer} $HEX = r"H#[0-9A-F]+|\$[0-9A-F]+"; }}
        facilities {{ R {{ R0 = 1, "R0'" = 2, R1 = 3, "R1'" = 4 }} }}
        fields {{ store S[2]: 8 {{ f[7:0]; }} }}
        syntax {{
            -> P;
            P -> (sum:Sum $NL {{ f = sum; emit(); }} | $NL)*;
            Sum: int -> V | a:Sum b:V {{ a + b }};
            V: int -> $NUM | R | t:$HEX {{ number(t.replace("H#", "").replace("$", ""), 16) }};
        }}"##
    );
    Folder::new(&description, source)
}

#[track_caller]
fn gives(lexer: &str, source: &str, words: &str) {
    assert_eq!(folder(lexer, source).words(""), words, "{source}");
}

#[test]
fn columns_are_those_of_the_source() {
    let lexer = r#"columns 1..=12; preprocess; define "{name} = {body}";"#;
    gives(lexer, "#define X 12\n           X\n", "0c 00");
    gives(lexer, "LONGLONG = 3 0010\nLONGLONG    0020\n", "03 00");
    gives(lexer, "1          \\0010\n2           0020\n", "03 00");
    gives(r##"first_line "#!"; preprocess;"##, "#!/bin/mltg\n1\n", "01 00");
}

#[test]
fn no_macro_expands_inside_a_token() {
    gives(r#"define "{name} EQU {body}";"#, "A EQU 1\nH EQU 2\nH#A A\n$A H\n", "0b 0c");
    gives("preprocess;", "#define R0 R1\nR0'\nR0\n", "02 03");
    gives("preprocess;", "#define B 2\n#define F(x, A) $B x $A\nF(1, 10)\n", "1c 00");
}

#[test]
fn a_condition_has_the_operators_of_c() {
    for (comment, condition) in [("!", "1 != 1"), ("|", "(0 | 1) == 0"), ("%", "4 % 2")] {
        let lexer = format!("comment {comment:?}; preprocess;");
        gives(&lexer, &format!("#if {condition}\n1\n#else\n2 {comment} two\n#endif\n"), "02 00");
    }
    gives(r#"comment "--"; preprocess;"#, "#if 1 -- 1\n1\n#endif\n", "01 00");
}

#[test]
fn what_the_lexer_skips_is_no_part_of_a_macro() {
    let define = r#"define "{name} equ {body}";"#;
    gives(&format!(r#"skip r"\\\n"; {define}"#), "X equ 1 \\\n 2\nX\n", "03 00");
    gives(&format!(r#"skip r"\n *&"; {define}"#), "X equ 1\n & 2\nX\n", "03 00");
    for word in ["skip", "comment"] {
        gives(&format!(r#"{word} r"![^\n]*"; preprocess;"#), "#define X 1 ! X\nX 2\n", "03 00");
    }
    let long = r#"comment r"--\[(=*)\[" until r"]\1]"; preprocess;"#;
    gives(long, "1 --[=[\n#error no\n]=] 2\n", "03 00");
    gives(r#"skip ","; preprocess;"#, "#define F(a, b) a, b, b\nF(1, 2)\n", "05 00");
}

#[test]
fn a_comment_like_a_directive_is_doubted() {
    let run = folder(r##"comment "#"; preprocess;"##, "#defne X 1\n# defne\n#note\n1\n").asm("");
    assert_eq!((run.status, run.err.matches("warning").count()), (0, 1), "{}", run.err);
    assert!(run.err.contains("did you mean `#define`?"));
}

#[test]
fn text_in_another_mode_is_a_string() {
    let description = r#"grammar g;
        lexer { preprocess; comment "//"; comment "/*" "*/"; "`" push s; mode s { $T = r"[^`]+"; "`" pop; } }
        fields { store S[2]: 8 { f[7:0]; } }
        syntax { -> P; P -> (("`" t:$T "`" { f = t.bytes()[0]; } | "\""? n:$NUM { f = n; }) { emit(); })*; }"#;
    for (line, words) in
        [("`N` N", "4e 05"), ("`a://b` N", "61 05"), ("`a /* b` N", "61 05"), ("\"N \"N", "05 05")]
    {
        let source = format!("#define N 5\n#define LINE {line}\n");
        assert_eq!(Folder::new(description, &format!("{source}{line}")).words(""), words);
        assert_eq!(Folder::new(description, &format!("{source}LINE")).words(""), words);
    }
}

#[test]
fn a_hash_of_the_language_is_no_operator() {
    let description = r##"grammar g; lexer { preprocess; } fields { store S[2]: 8 { f[7:0]; } }
        syntax { -> P; P -> ("ld" "#" n:$NUM { f = n; emit(); })*; }"##;
    assert_eq!(Folder::new(description, "#define LD(n) ld #1 ld #n\nLD(7)").words(""), "01 07");
}
