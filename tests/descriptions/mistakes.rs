//! Each mistake of a description has one message, at its own place.

/// In each case, `»` stands before the place of each message.
fn check(cases: &[(&str, &[&str])]) {
    let mut wrong = String::new();
    for (marked, causes) in cases {
        let marked = if marked.contains("grammar") {
            marked.to_string()
        } else {
            format!("grammar g; syntax {{ -> S; {marked} }}")
        };
        let places: Vec<usize> =
            marked.match_indices('»').enumerate().map(|(index, (at, _))| at - 2 * index).collect();
        let messages = crate::compile(&marked.replace('»', "")).1;
        let says = messages
            .iter()
            .zip(*causes)
            .all(|(message, cause)| message.to_string().contains(cause));
        if !says || !messages.iter().map(|message| message.span().start).eq(places) {
            wrong += &format!("{marked}\n{messages}\n\n");
        }
    }
    assert!(wrong.is_empty(), "{wrong}");
}

#[test]
fn names() {
    check(&[
        ("S -> »Exrp; Expr -> $ID;", &["did you mean `Expr`?"]),
        ("S -> »$NUMB »ID;", &["did you mean `$NUM`?", "`$ID`"]),
        ("S -> »P; P<T> -> T;", &["takes 1 argument"]),
        ("S -> a:$ID »a:$ID;", &["bound twice"]),
        ("S -> #[prec(»X)] $ID;", &["no precedence"]),
        ("S -> $ID ![»\"x\"];", &["no rule has this token"]),
        ("grammar g(a: u8); syntax { -> S; S -> »a:$ID; }", &["hide an argument"]),
        (
            "grammar g; fields { store C[1]: 1 { a[0]; } } syntax { -> S; S -> »a:$ID; }",
            &["hide a field"],
        ),
        ("grammar g; facilities { S { A } } syntax { -> S; »S -> $ID; }", &["facility class"]),
    ]);
}

#[test]
fn rules() {
    check(&[
        ("S -> $ID | A; »A -> \"(\" A \")\";", &["unproductive"]),
        ("»S -> $ID | A; A -> \"x\"? S;", &["derives itself"]),
        ("S -> »($ID?)* »($ID | @)+;", &["can be empty", "can be empty"]),
        ("S -> $ID; »A -> $NUM;", &["warning: rule `A` is unreachable"]),
        ("S -> P<$ID>; P<T> -> T | »P<(T T)>;", &["limit on the expansion"]),
        ("S -> »(($ID[1000])[1000])[1000];", &["limit on the grammar's size"]),
        ("grammar g; »syntax { S -> $ID; }", &["no start symbol"]),
        ("grammar »g;", &["no `syntax`"]),
    ]);
}

#[test]
fn spelling() {
    check(&[
        ("S -> A» A -> $ID;", &["expected `;`"]),
        ("S -> $ID | »;", &["write `@`"]),
        ("S -> »'+';", &["double quotes"]),
        ("S »= $ID;", &["`->`"]),
        ("S -> $ID[»2..5];", &["includes its end"]),
        ("S -> $ID »![$ID] $ID;", &["before or after"]),
        ("S -> $ID »$END;", &["right condition"]),
        ("S -> $ID ![»$ID $ID $ID $ID];", &["#![lookahead(4)]"]),
        ("grammar g; #![lookahead(»9)] syntax { -> S; S -> $ID; }", &["from 1 to 8"]),
        ("grammar g; »lexr { } syntax { -> S; S -> $ID; }", &["did you mean `lexer`?"]),
    ]);
}

#[test]
fn types() {
    check(&[
        ("S: int -> »$ID;", &["a token, but `int`"]),
        ("S: u8 -> »\"a\" \"b\" | »$ID $ID;", &["has no value", "has 2 values"]),
        ("S -> v:($ID | »\"a\" \"b\");", &["the group's first gives"]),
        ("S: u8 -> v:(\"a\" »=> { 1 }) => { v };", &["no declared type"]),
        ("S: int -> $NUM; S: »text -> $ID;", &["another type"]),
        ("S -> (n:$NUM)+ »{ note(\"{n}\"); };", &["repetition"]),
    ]);
}

#[test]
fn one_run_reports_every_section_and_the_conflicts() {
    check(&[(
        "grammar g;
        lexer { $A = »r\"a*\"; }
        facilities { R { X = 1, Y = 9 } }
        fields { store C[4]: 8 { r[1:0]; wide[»8:2]; } }
        syntax { -> S; S -> x:R { r = »x; »emitt(); } | $A | E; E -> »E \"+\" E | $ID; }",
        &["empty", "outside", "does not fit", "emit", "conflict"],
    )]);
}

#[test]
fn a_store_whose_words_are_never_finished() {
    check(&[(
        "grammar g; fields { store A[1]: 1 { f[0]; } store B[1]: 1 { f[0]; } }
        syntax { -> S; S -> $ID { f = 1; emit(); »B.f = 1; }; }",
        &["call `emit(B);`"],
    )]);
}

#[test]
fn a_wrong_count_hides_nothing() {
    check(&[(
        r#"grammar g; lexer { $A = "a"; } syntax { -> S; S -> »Typo | $A | "x"[»3..=1]; }"#,
        &["unknown rule", "allows no repetition"],
    )]);
}

#[test]
fn a_register_with_a_mistake_is_still_known() {
    check(&[(
        "grammar g; fields { store C[1]: 1 { a[0]; } } syntax { -> S; S -> { emit(); }; }
        machine { state { A»[7:0]; B: 8; } cycle { A = B; B = A + 1; A[0] += 1; halt(); } }",
        &["expected `:`"],
    )]);
}
