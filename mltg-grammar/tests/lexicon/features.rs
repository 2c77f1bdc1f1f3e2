//! Each thing that the section can say, on texts whose tokens are known.

use crate::built::lexer;

#[test]
fn the_longest_match_wins_then_a_literal_then_the_earlier_class() {
    let lexer = lexer(r#"$HEX = r"[a-f]+"; $WORD = r"[a-z]+";"#, "$WORD $HEX add < <= <<=");
    assert_eq!(lexer.tokens("add added adder ad"), "add $HEX(added) $WORD(adder) $HEX(ad)");
    assert_eq!(lexer.tokens("<<<=<=<<"), "< <<= <= < <");
}

#[test]
fn built_in_classes() {
    let lexer = lexer("", "$ID $NUM $STR ns");
    for number in ["0", "1_000", "0x1F", "0o17", "0b1_0", "B'0101'", "X'1f'"] {
        assert_eq!(lexer.tokens(number), format!("$NUM({number})"));
    }
    assert_eq!(lexer.tokens(r#"_a1 B "a\"é" """#), r#"$ID(_a1) $ID(B) $STR("a\"é") $STR("")"#);
    assert_eq!(lexer.tokens("10ns 0x1Fns"), "$NUM(10) ns $NUM(0x1F) ns");
    for glued in ["12ab", "0b12", "0x", "0o8", "10nsx"] {
        assert_eq!(lexer.faults(glued), [format!("{glued}: `{glued}` is not a number")]);
    }
}

#[test]
fn only_the_classes_that_the_syntax_uses_take_part() {
    assert_eq!(lexer("", "a b 1").tokens("ab1"), "a b 1");
    assert_eq!(lexer(r#"$ID = r"[a-z-]+";"#, "$ID").tokens("a-b"), "$ID(a-b)");
}

#[test]
fn comments() {
    let section = r#"comment "//"; comment "/*" "*/"; nested comment "(*" "*)";"#;
    let lexer = lexer(section, "$ID / * ( )");
    assert_eq!(lexer.tokens("a // b /* \rc /*/ /* **/ d //"), "$ID(a) $ID(c) $ID(d)");
    assert_eq!(lexer.tokens("(* (* a *) b (**) *) c ( * )"), "$ID(c) ( * )");
    assert_eq!(lexer.faults("a (* (* *)"), ["(*: unclosed comment"]);
}

#[test]
fn tokens_that_close_on_their_opening() {
    let section = r#"comment "--"; comment r"--\[(=*)\[" until r"]\1]";
        $LONG = r"\[(=*)\[" until r"]\1]";"#;
    let lexer = lexer(section, "$LONG $ID [ ]");
    assert_eq!(lexer.tokens("--[=[ ]]\n ]==] ]=] a --[= b\n[ c"), "$ID(a) [ $ID(c)");
    assert_eq!(lexer.faults("[==[ ]=]"), ["[==[: unclosed $LONG"]);
    for level in 0..20 {
        for padding in 0..36 {
            let (marks, body) = ("=".repeat(level), "x".repeat(padding));
            let long = format!("[{marks}[{body}]{marks}=]x]{marks}]");
            assert_eq!(lexer.tokens(&long), format!("$LONG({long})"));
            assert_eq!(lexer.tokens(format!("{long}]")), format!("$LONG({long}) ]"));
            assert_eq!(lexer.faults(&long[..long.len() - 1]).len(), 1);
        }
    }
}

#[test]
fn ignore_case_covers_literals_and_comments_but_not_patterns() {
    let section = r#"ignore_case; comment "comment" "tnemmoc"; $X = r"x[0-9]";"#;
    let lexer = lexer(section, "$X $ID begin procedures .and.");
    assert_eq!(
        lexer.tokens("BeGin PROCEDURES procedurex .AND. Comment b TNEMMOC x1 X1"),
        "begin(BeGin) procedures(PROCEDURES) $ID(procedurex) .and.(.AND.) $X(x1) $ID(X1)"
    );
}

#[test]
fn ignore_case_knows_letters_beyond_ascii() {
    let lexer = lexer(r#"ignore_case; $W = r"\pL+";"#, "$W если größe k");
    assert_eq!(
        lexer.tokens("ЕСЛИ Если еслибы GRÖßE K \u{212a}"),
        "если(ЕСЛИ) если(Если) $W(еслибы) größe(GRÖßE) k(K) $W(\u{212a})"
    );
}

#[test]
fn soft_keywords_stay_undecided() {
    let lexer = lexer(r#"soft "0" "to";"#, "$ID $NUM 0 to if");
    assert_eq!(lexer.tokens("0 00 to tot if"), "0|$NUM(0) $NUM(00) to|$ID(to) $ID(tot) if");
}

#[test]
fn unicode_classes() {
    let lexer =
        lexer(r##"$ID = r"\p{XID_Start}\p{XID_Continue}*"; $CHAR = r"'.'";"##, "$ID $CHAR λ →");
    assert_eq!(lexer.tokens("λ λx→変数 '😀'"), "λ $ID(λx) → $ID(変数) $CHAR('😀')");
    assert_eq!(lexer.faults("a€b").len(), 1);
}

#[test]
fn bytes_are_not_decoded() {
    let lexer = lexer(r#"bytes; $HIGH = r"[\x80-\x8f]"; $PAIR = r"<..";"#, "$HIGH $PAIR $STR");
    assert_eq!(
        lexer.tokens(b"\x80\"\xff\"<\xc3\xa9"),
        "$HIGH(\u{fffd}) $STR(\"\u{fffd}\") $PAIR(<é)"
    );
    assert_eq!(lexer.tokens(b"@\x80"), "?(@) $HIGH(\u{fffd})");
    assert_eq!(lexer.lexed(b"\xff").faults[0].diagnostic(b"\xff").message, "unexpected byte 0xFF");
}

#[test]
fn columns_count_characters() {
    let lexer = lexer("columns 3..=6;", "$ID $STR $NL");
    assert_eq!(lexer.tokens("é!\"é\"abc\r\n@@d"), "$STR(\"é\") $ID(a) $NL(\r\n) $ID(d) $NL()");
}

#[test]
fn line_ends_are_tokens_if_the_syntax_uses_them() {
    let lexer = lexer(r##"comment "#"; skip r"\\\n";"##, "$NL a");
    assert_eq!(lexer.tokens("a \n\r\n a # b\ra\\\na"), "a $NL(\n) $NL(\r\n) a $NL(\r) a a $NL()");
    assert_eq!(lexer.tokens("a\n  # b"), "a $NL(\n)");
    assert_eq!(lexer.tokens("a # b"), "a $NL()");
    assert_eq!(lexer.tokens(""), "");
}

#[test]
fn white_space_can_be_replaced() {
    assert_eq!(lexer("whitespace none;", "a").tokens("a a"), "a ?( ) a");
    assert_eq!(lexer(r#"whitespace r"[ ,]+";"#, "a").tokens("a, a\t"), "a a ?(\t)");
}

#[test]
fn modes_nest() {
    let section = r#""\"" push string; "{" push main; "}" pop;
        mode string { $TEXT = r"[^\x22$]+" | "$"; "${" push main; "\"" pop; }"#;
    let lexer = lexer(section, "$ID $TEXT \" ${ { }");
    assert_eq!(
        lexer.tokens(r#"} " a ${ {b} "c" }$" d"#),
        r#"} " $TEXT( a ) ${ { $ID(b) } " $TEXT(c) " } $TEXT($) " $ID(d)"#
    );
}

#[test]
fn one_fault_for_each_mistake() {
    let lexer = lexer(r##"$STR = r#""([^"\\\n€]|\\[nt])*""#;"##, "$STR go");
    assert_eq!(lexer.faults("\"ab go\ngo"), ["\"ab go: unclosed string"]);
    assert_eq!(lexer.faults("goto go"), ["goto: unknown word `goto`"]);
    for (input, marked) in [("\"a\\q\" go", "q:"), ("\"a€b\" go", "€:"), ("@@@ go", "@:")] {
        let faults = lexer.faults(input);
        assert!(faults.len() == 1 && faults[0].starts_with(marked), "{faults:?}");
        assert!(lexer.tokens(input).ends_with(") go"));
    }
}

#[test]
fn samples_are_short_and_readable() {
    let lexer = lexer(
        r#"$REAL = r"[0-9]+\.[0-9]+"; $RAW = "<<" until ">>";"#,
        "$ID $NUM $STR $REAL $RAW x",
    );
    let samples: Vec<_> = (1..7).map(|kind| lexer.tables.outline.samples.text(kind)).collect();
    assert_eq!(samples, ["_", "1", "\"\"", "1.0", "<<>>", "x"]);
}

/// Backing up anew from each character would take some 10⁹ steps for each of these.
#[test]
fn looking_far_ahead_in_vain_stays_linear() {
    const LENGTH: usize = 30_000;
    let count = |section, names, unit: &str| {
        lexer(section, names).lexed(unit.repeat(LENGTH).as_bytes()).tokens.len() - 1
    };
    assert_eq!(count(r#"$ARROW = r"-+>";"#, "$ARROW -", "-"), LENGTH);
    assert_eq!(count(r#"$ARROW = r"(---)+>";"#, "$ARROW -", "-"), LENGTH);
    assert_eq!(count(r#"$ARROW = r"-+>";"#, "$ARROW", "-"), 1);
    assert_eq!(count(r#"$TAG = r"<[^>]*>";"#, "$TAG <", "< "), LENGTH);
    assert_eq!(count(r#"$TAG = r"<[^>]*>";"#, "$TAG", "<\n"), LENGTH);
    assert_eq!(count(r#"comment "/*" "*/";"#, "/", "/* "), 1);
    assert_eq!(count("", "$NUM a", "1a"), 1);
}

#[test]
fn the_preprocessor_learns_comments_and_quotes() {
    assert!(lexer("", "$ID").section.dialect().is_none());
    let section = r#"preprocess; comment ";"; nested comment "(*" "*)"; $CHAR = r"'.'";"#;
    let dialect = lexer(section, "$CHAR").section.dialect().unwrap();
    assert!(dialect.directives && dialect.block_comments[0].nested);
    assert_eq!((dialect.line_comments, dialect.quotes), (vec![";".to_owned()], vec!['"', '\'']));
}
