use mltg::Step;

mltg::mltg_grammar! {
    grammar config;
    lexer { comment "#"; comment "/*" "*/"; soft "on"; }
    syntax {
        -> File;
        File -> Nothing Entry*;
        Nothing -> @;
        Entry -> Marks $ID "=" Value ++ "," ";";
        Marks -> "!"*;
        Value -> $NUM | "on" | "{" Entry* "}";
    }
}
use config::Kind;

#[test]
fn a_tree_has_rules_tokens_and_trivia() {
    let tree = config::tree("# top\n on = 1, /* two */ on; ").into_result().unwrap();
    assert_eq!(
        tree.root().to_sexpr(),
        r#"(File (Nothing) (Entry (Marks) "on" "=" (Value "1") "," (Value "on") ";"))"#
    );
    let entry = tree.root().children().nth(1).unwrap();
    assert_eq!((entry.kind(), entry.text()), (Kind::Entry, "on = 1, /* two */ on;"));
    let comments = tree.root().descendants().filter(|node| node.kind() == Kind::Comment);
    assert_eq!(
        comments.map(|node| (node.text(), node.parent().unwrap().kind())).collect::<Vec<_>>(),
        [("# top", Kind::File), ("/* two */", Kind::Entry)]
    );
    assert_eq!(tree.root().leaf_at(7).map(|leaf| leaf.kind()), Some(Kind::ID));
    assert_eq!(tree.root().leaf_at(26).map(|leaf| leaf.kind()), Some(Kind::OnKw));
}

#[test]
fn a_tree_marks_its_repairs() {
    let tree = config::tree("a = 1 b = 2; c = = 3;");
    assert_eq!(tree.errors().len(), 2);
    let marked = tree.root().descendants().filter(|node| node.is_inserted() || node.is_skipped());
    assert_eq!(
        marked.map(|node| (node.kind(), node.text())).collect::<Vec<_>>(),
        [(Kind::Semi, ""), (Kind::Eq, "=")]
    );
}

#[test]
fn any_input_prints_back_and_nests_properly() {
    let pieces = [
        "a", "=", "1", ",", ";", "{", "}", " ", "\n", "#c\n", "/*", "*/", "on", "!", "?", "é",
        "\"", "a = 1;",
    ];
    let mut random = fastrand::Rng::with_seed(1);
    for round in 0..2000 {
        let input: String =
            (0..random.usize(..14)).map(|_| random.choice(pieces).unwrap()).collect();
        let tree = config::Parser::new().max_errors([1, 2, 99][round % 3]).tree(&input);
        assert_eq!(tree.to_string(), input);
        let mut offset = 0;
        for step in tree.root().walk() {
            match step {
                Step::Enter(node) => assert_eq!(node.span().start, offset, "{input:?}\n{tree:?}"),
                Step::Leaf(node) => offset += node.text().len(),
                Step::Leave(node) => assert_eq!(node.span().end, offset, "{input:?}\n{tree:?}"),
            }
        }
    }
}

#[test]
fn tokens_come_without_a_parse() {
    let tokens: Vec<_> =
        config::tokens("on ? 12 # no\n}").map(|token| (token.kind(), token.text())).collect();
    assert_eq!(
        tokens,
        [(Kind::ID, "on"), (Kind::Error, "?"), (Kind::NUM, "12"), (Kind::RBrace, "}")]
    );
}

mltg::mltg_grammar! {
    grammar quoted;
    lexer {
        comment "#";
        "\"" push string;
        mode string { $TEXT = r#"[^"$]+"#; "${" push main; "\"" pop; }
        "}" pop;
    }
    syntax { -> All; All -> (Value ";")*; Value -> $ID | "\"" ($TEXT | "${" Value "}")* "\""; }
}

#[test]
fn trivia_after_a_repair_that_changes_the_mode_is_still_trivia() {
    let text = "\"a ${x\"; y ; # note\nz ; \"b \" ;";
    let tree = quoted::tree(text);
    assert_eq!(tree.to_string(), text);
    let marks = tree.root().to_sexpr();
    assert!(marks.contains("inserted") && !marks.contains("skipped"), "{marks}");
}
