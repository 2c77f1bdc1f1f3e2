use crate::{assert_holds, imported, messages, run};

#[test]
fn declarations_and_rules() {
    for (yacc, expected) in [
        // Actions in the middle, two in a row, and one with a type.
        ("%% a: 'x' {} <int>{} 'y' {};", r#"a -> "x" a_action1 a_action2 "y";"#),
        // Names that are not Rust's, and that would then be equal.
        ("%% a.b: a-b a_b; a-b: 'x'; a_b: 'y';", "a_b -> a_b_ a_b_3;"),
        ("%token END left\n%left left\n%% a: END %prec left;", "a -> #[prec(left_)] $END_;"),
        (r#"%% a: '\'' '\\' '\101' '"' '\n';"#, r#"a -> "'" "\\" "A" "\"" $NL;"#),
        // Aliases that show the text, and those that describe it.
        (r#"%token A "'a'" B "b (B)" C "<=" %% s: A B C;"#, r#"s -> "a" "b" "<=";"#),
        (r#"%token <v> V "variable" %token W "a word" %% s: V "a word";"#, "s -> $V $W;"),
        (r#"%token PLUS "+" %% s: PLUS '+';"#, r#"s -> $PLUS "+";"#),
        ("%token IDENT NUMBER ID %% s: IDENT NUMBER ID;", "s -> $ID $NUM $ID_;"),
        // A level that nothing uses is left out.
        ("%left A\n%right '^'\n%% e: e '^' e | 'n';", r#"precedence { right "^"; }"#),
        ("%start a b\n%% a: 'a'; b: 'b';", "-> a; -> b;"),
        ("%token EOF 0 %% s: 'a' EOF;", r#"end_of_input -> @; s -> "a" end_of_input;"#),
        ("%% s: l | s l; l: 'a' ';' | 'a' YYEOF;", r#"end_of_input -> @ !["a", ";"];"#),
        // Quotes in the actions of other languages.
        ("%% a: 'x' { f::<'a>({ 'b' }); g('no } \" here'); };", r#"a -> "x";"#),
        // goyacc, and the oldest yacc.
        ("%union { x int }\n%% a: 'x' { s := `}'`; _ = s } ;", r#"a -> "x";"#),
        ("%term A\n%binary '<'\n%% a: A '<' A = { f(); }", r#"a -> $A "<" $A;"#),
    ] {
        assert_holds(&imported(yacc, None), expected);
    }
}

#[test]
fn an_action_keeps_its_place_among_rival_reductions() {
    let description = imported("%% s: a 'x' | {} 'x' 'y'; a: ;", None);
    assert_holds(&description, "shift_reduce = 0, reduce_reduce = 1");
    assert_holds(&description, r#"s -> a "x"; s_action1 -> @; s -> s_action1 "x" "y"; a -> @;"#);
}

#[test]
fn what_changes_is_said() {
    for (yacc, expected) in [
        ("%%\na: 'a';\nb: 'b';", "3:1: no start symbol leads to `b`, so it is left out"),
        (
            "%%\na: 'a' | b;\nb: b 'b';",
            "3:1: `b` derives no sentence, so it and its uses are left out",
        ),
        ("%glr-parser\n%% a: ;", "1:1: GLR does not come over: conflicts are settled as in yacc"),
        (
            "%left '+'\n%%\ne: e '+' e %prec NONE | 'n';",
            "3:1: an alternative here had no precedence, and now has that of its last token",
        ),
    ] {
        assert_eq!(messages(&run(yacc, None)), expected);
        imported(yacc, None);
    }
}

#[test]
fn mistakes_have_a_place_and_a_cause() {
    for (yacc, expected) in [
        ("", "1:1: expected a declaration or `%%`, found the end of the file"),
        ("%%\na: b;", "2:4: `b` is no token and has no rules"),
        ("%%\na: 'a' { f(;", "2:8: this `{` is never closed"),
        ("%token a\n%%\nb: a; a: ;", "3:7: `a` is a token, so it cannot have rules"),
        ("%%\na: a 'a';", "2:1: the start symbol `a` derives no sentence"),
    ] {
        let import = run(yacc, None);
        assert_eq!((messages(&import).as_str(), import.description), (expected, None));
    }
}

#[test]
fn a_rule_that_derives_itself_is_an_error_but_is_written() {
    let import = run("%%\nlist: | list item;\nitem: | 'a';", None);
    assert_eq!(messages(&import), "2:1: `list` derives itself, which a description may not");
    assert_holds(&import.description.unwrap(), "| list item;");
}
