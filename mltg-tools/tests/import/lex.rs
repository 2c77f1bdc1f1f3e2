use crate::{assert_holds, imported, messages, run};

const YACC: &str = "%token A B NAME %% s: A B NAME '{';";

#[test]
fn patterns_keep_the_meaning_that_lex_gives_them() {
    for (pattern, expected) in [
        (r#""a+"+"#, r#"r"(a\+)+""#),
        ("{D}+{E}?", r#"r"[0-9]+(e|f)?""#),
        ("{AB}*c", r#"r"(ab)*c""#),
        ("ab+?", r#"r"a(b+)?""#),
        (r"[]a&&~[-]\<\101\x42", r#"r"[\]a\&\&\~\[\-]<AB""#),
        (r"[a-z]{-}[aeiou]{2,3}", r#"r"[[a-z]--[aeiou]]{2,3}""#),
        (r"[a-z\200-\377]+", r#"r"[a-z\u{80}-\u{10FFFF}]+""#),
        ("(?i:ab)c(?x: d e )", r#"r"(?i:ab)c(de)""#),
        (r#"\"[^" ]*\""#, r##"r#""[^" ]*""#"##),
        ("[0-9]*", r#"r"[0-9]+""#),
        ("x|yz", r#""x" | "yz""#),
    ] {
        let lex = format!("D [0-9]\nE e|f\nAB ab\n%%\n{pattern} return A;");
        assert_holds(&imported(YACC, Some(&lex)), &format!("$A = {expected};"));
    }
}

#[test]
fn actions_and_start_conditions() {
    for (lex, expected) in [
        ("%option caseless\n%%\nAb return A;\n[c-d]+ return B;", r#"ignore_case;"#),
        ("%option caseless\n%%\nAb return A;\n[c-d]+ return B;", r#"$B = r"(?i)[c-d]+";"#),
        ("%{\n#define GIVE keep(); \\\n return B;\n%}\n%%\nb GIVE;", r#"s -> $A "b""#),
        ("%x C\n%%\n--.* BEGIN C;\n<C>\\n BEGIN 0;", r#"comment "--";"#),
        ("%%\n[aA][bB] return A;", r#"s -> "ab" $B"#),
        ("%%\na TOKEN(A);\nb return yy::parser::make_B(loc);", r#"s -> "a" "b""#),
        ("%%\n\\r?\\n return A;", "s -> $NL $B"),
        (
            "%%\n[a-z]+ return kind();\n%%\nint kind() { if (is_type()) return A; return NAME; }",
            r#"$NAME = r"[a-z]+";"#,
        ),
        ("%%\n\"/*\" { skip(); }\n%%\nvoid skip() { while (input()); }", r#"comment "/*" "*/";"#),
        (
            "%x C\n%%\n\"(*\" BEGIN(C);\n<C>\"(*\" n++;\n<C>\"*)\" if (!n--) BEGIN(0);\n<C>. ;",
            r#"nested comment "(*" "*)";"#,
        ),
        ("%x C\n%%\n! BEGIN C;\n<C>\\n BEGIN 0;\n<C>. ;", r#"comment "!";"#),
        ("%%\n\\\\\\n ;", r#"skip r"\\\n";"#),
        // `pi` must stay a `B`, though `A` has the first rule.
        ("%%\n@[a-z]+ return A;\npi|tau return B;\n[a-z]+ return A;", r#"$B = "pi" | "tau"; $A ="#),
    ] {
        assert_holds(&imported(YACC, Some(lex)), expected);
    }
}

#[test]
fn each_rule_that_does_not_come_over_is_listed() {
    for (rule, cause) in [
        ("a/b return A;", "it depends on the text after it"),
        ("a$ return A;", "it depends on the text after it"),
        ("^a+ return A;", "it holds only at the start of a line"),
        ("^a return A;", "it now holds anywhere, not only at the start of a line"),
        ("[a-z]+ return find(yytext);", "its action chooses a token, and now it is always `NAME`"),
        ("[a-z]+ GIVE_WORD;", "its action seems to give no token, so it skips"),
        ("<S>a return A;", "it holds only in the start condition `S`"),
        ("ab { yyless(1); return A; }", "its action calls `yyless`"),
        ("a return table[0];", "its action names no token of the grammar"),
        ("a return x ? A : B;", "its action chooses a token, and now it is always `B`"),
        ("{X} return A;", "`X` is not defined"),
        ("{LOOP} return A;", "it passes the limit on nesting, 40"),
        (r"\xC3\xA9 return A;", "it matches bytes, not characters"),
        (r#""{"|"<%" return '{';"#, "the literal `{` can have only that text"),
        (". ;", "it passes over stray characters, which are now errors"),
    ] {
        let lex = format!("LOOP a{{LOOP}}\n%%\n{rule}\n");
        assert_holds(&imported(YACC, Some(&lex)), &format!("`: {cause} }}"));
        let said = messages(&run(YACC, Some(&lex)));
        assert!(said.starts_with("3:") && said.ends_with(cause), "{said}");
    }
}

#[test]
fn a_keyword_that_lex_never_matches_is_told() {
    let said = |lex| messages(&run(YACC, Some(lex)));
    assert_eq!(said("%%\nif return A;\n[a-z]+ return NAME;\n\"+\" return B;"), "");
    let hidden = said("%%\n[a-z]+ return NAME;\nif return A;\n\"+\" return B;");
    assert!(hidden.starts_with("3:1") && hidden.ends_with("now a literal can win"), "{hidden}");
}

#[test]
fn the_files_of_grmtools() {
    let yacc = "%start s\n%epp IF 'if'\n%%\ns -> Result<(), ()>: 'IF' \"TEXT\" 'LESS' { Ok(()) };";
    let lex = "%%\nif \"IF\"\n\\< 'LESS'\n\"(\\\\\"|[^\"])*\" \"TEXT\"\n/\\*.*?\\*/ ;\n#.*?$ ;\n";
    let description = imported(yacc, Some(lex));
    assert_holds(&description, r##"comment "/*" "*/"; comment "#";"##);
    assert_holds(&description, r##"$TEXT = r#""(\\(?s:.)|[^"\\])*""#;"##);
    assert_holds(&description, r#"s -> "if" $TEXT "<";"#);
    let lex = "%x C\n%%\nif 'IF'\n<C,INITIAL>/\\* <+C>;\n<C>. ;\n<C>\\*/ <-C>;";
    assert_holds(&imported(yacc, Some(lex)), r#"nested comment "/*" "*/";"#);
}

#[test]
fn a_lexer_past_a_limit_is_an_error() {
    let import = run(YACC, Some("%%\n((a{1000}){1000}){1000} return A;"));
    assert!(messages(&import).contains("the description needs a mend"), "{}", messages(&import));
}

#[test]
fn mistakes_are_shown_in_the_lex_file() {
    let import = run(YACC, Some("%%\na { return A;\n"));
    assert_eq!(messages(&import), "2:3: this block of code is never closed");
    assert_eq!((import.messages[0].file(), import.description), ("src/desk.l", None));
}

#[test]
fn no_difference_from_lex_passes_in_silence() {
    let names = "[a-z]+ return ID;\n";
    for (rules, lex, told) in [
        ("ID '-' ID", "\"+\" return '-';\n. return yytext[0];", "can have only that text"),
        ("ID '<' | OP", "\"<\"|\">\" return OP;\n. return yytext[0];", "now a literal can win"),
        ("ID | ID '\\n' ID", "\\n return '\\n';", "`$NL` ends every input"),
        ("ID", "\"/*\" BEGIN C;\n<C>\"*/\" BEGIN 0;\n<C>\\\\. ;\n<C>. ;", "and now it cannot"),
    ] {
        let yacc = format!("%token ID OP %% s: {rules};");
        let said = messages(&run(&yacc, Some(&format!("%x C\n%%\n{names}{lex}\n"))));
        assert!(said.contains(told), "{rules}: {said}");
    }
    let lex = format!("%%\n{names}\"#\".*\\n ;\n\\n return '\\n';");
    let description = imported("%token ID %% s: %empty | s ID '\\n';", Some(&lex));
    assert_holds(&description, r##"skip r"#.*\n";"##);
}

#[test]
fn ties_go_as_in_lex() {
    for (lex, expected) in [
        ("[ \\n] ;\n. return A;", r#"skip r"[ \n]"; $A = r".";"#),
        ("\\n return A;\n[ \\t]+ ;\n. return A;", r#"skip r"[ \t]+"; $A = "\n" | r".";"#),
        ("#.* ;\n. return A;", r##"comment r"#.*"; $A = r".";"##),
        ("#[a-z]+ return A;\n#[^ ]+ ;", r##"$A = r"#[a-z]+"; skip r"#[^ ]+";"##),
        // With no tie, comments stay at the top and white space needs no line.
        ("[a-z]+ return A;\n#.* ;\n[ \\n] ;", r##"lexer { comment "#"; //"##),
    ] {
        let lex = format!("%%\n{lex}");
        assert_holds(&imported(YACC, Some(&lex)), expected);
        assert_eq!(messages(&run(YACC, Some(&lex))), "");
    }
    let lex = "%%\n[a-f]+ return A;\n[0-9a-f]+ return B;\n[0-9a-z]+ return A;";
    let said = messages(&run(YACC, Some(lex)));
    assert!(said.starts_with("3:1") && said.ends_with("takes `0`, which is now a `$A`"), "{said}");
}

#[test]
fn a_string_in_pieces_ends_where_lex_ends_it() {
    let lex = |pieces: [&str; 4]| {
        let pieces = pieces.map(|piece| format!("<S>{piece} ;\n")).concat();
        format!("%x S\n%%\n\\\" BEGIN S;\n{pieces}<S>\\\" {{ BEGIN 0; return A; }}")
    };
    let usual = lex([r#"[^"\\]+"#, r"\\\\", r#"\\\""#, r"\\"]);
    assert_holds(&imported(YACC, Some(&usual)), r#""([^"\\]+|\\\\|\\"|\\(?s:.))*""#);
    assert_eq!(messages(&run(YACC, Some(&usual))), "");
    let odd = lex([r#"[^"]+"#, r"\\\\", r#"\\\""#, "x"]);
    assert!(messages(&run(YACC, Some(&odd))).ends_with("may now end it at another quote"));
}

#[test]
fn returns_that_are_hidden_or_conditional() {
    let macros = "%{\n#define GIVE(t) \\\n { keep(); return(t); }\n#define FLAG(v) GIVE(B)\n\
        #define copy(t) GIVE(t)\n%}\n%%\na copy(A);\nb FLAG(1);";
    assert_holds(&imported(YACC, Some(macros)), r#"s -> "a" "b""#);
    for (rule, told) in [
        ("a { if (depth == 0) return A; }", "only at times, and now always"),
        ("a { if (x) { return A; } else { line++; } }", "only at times, and now always"),
        ("a { if (x) return A; else return A; }", ""),
        ("a { if (x) { line++; } return A; }", ""),
        ("a+ { token = A; goto done; }", "so it skips"),
        ("\"+\" PLUS_FROM_A_HEADER;", "so it skips"),
        ("\"+\" { /* nothing */ }", ""),
    ] {
        let said = messages(&run(YACC, Some(&format!("%%\n{rule}\n"))));
        assert!(said.ends_with(told) && said.is_empty() == told.is_empty(), "{rule}: {said}");
    }
    let unused = "%x I\n%%\n@ BEGIN I;\n<I>[a-z]+ ;\n<I>! { if (x) return UNUSED; BEGIN 0; }";
    let said = messages(&run(&format!("%token UNUSED {YACC}"), Some(unused)));
    assert!(said.contains("it enters the start condition `I`"), "{said}");
}

#[test]
fn a_character_keeps_its_spelling_as_a_word() {
    let lex = "%%\nbegin return '{';\n. return yytext[0];";
    assert_holds(&imported(YACC, Some(lex)), r#"$CHAR_7B = "begin" | "{";"#);
}
