mltg::mltg_grammar! {
    /// Shows what each form gives.
    grammar values;
    syntax {
        -> Pair; -> Lists; -> Options; -> Spans; -> Nested; -> Mixed; -> Wide; -> Delimited<"<", $ID, ">">;
        Pair: (&'input str, u32) -> $ID "=" Number;
        Number: u32 -> n:$NUM => { n.parse().unwrap() };
        Lists: (Vec<u32>, Vec<(&'input str, u32)>) -> Number* ";" ($ID ":" Number) ** ",";
        Options: String -> sign:"-"? ("(" inner:$ID ")" | n:Number "!")? op:("+" | "*") => { format!("{sign:?} {inner:?} {n:?} {op}") };
        Spans: Vec<std::ops::Range<usize>> -> Place+;
        Place: std::ops::Range<usize> -> Nothing $ID $NUM? Nothing => { span } | "[" name:$ID "]" => { span_of(name) };
        Nothing -> @;
        Nested: Vec<Vec<u32>> -> Delimited<"[", Delimited<"(", Number, ")">, "]">;
        Delimited<Open, T, Close>: Vec<T> -> Open items:T ** "," Close;
        Mixed: Vec<u32> -> mut all:Number+ ("*" by:Number => { all.iter_mut().for_each(|n| *n *= by) })* ";" => { all.reverse(); all };
        Wide: String -> a:Number? b:$ID? ("a" c:Number)? "b"? "c"? ("d" d:Number+)? "e"? "f"? e:$STR? => { format!("{a:?} {b:?} {c:?} {d:?} {e:?} {span:?}") };
    }
}

#[test]
fn values_pass_through_alternatives_without_actions() {
    assert_eq!(values::parse("x = 1"), Ok(("x", 1)));
    assert_eq!(values::parse_lists("1 2; x: 3, y: 4"), Ok((vec![1, 2], vec![("x", 3), ("y", 4)])));
    assert_eq!(values::parse_lists(";"), Ok((vec![], vec![])));
}

#[test]
fn names_bound_in_groups_are_options_after_them() {
    assert_eq!(values::parse_options("- (x) +").unwrap(), r#"Some("-") Some("x") None +"#);
    assert_eq!(values::parse_options("3! *").unwrap(), "None None Some(3) *");
    assert_eq!(values::parse_options("*").unwrap(), "None None None *");
}

#[test]
fn a_span_runs_from_the_first_token_to_the_last() {
    assert_eq!(values::parse_spans("  ab  cd 12  [ x ] "), Ok(vec![2..4, 6..11, 15..16]));
}

#[test]
fn rules_take_parameters() {
    assert_eq!(values::parse_nested("[(1, 2), ()]"), Ok(vec![vec![1, 2], vec![]]));
    assert_eq!(values::parse_delimited_id("<x, y>"), Ok(vec!["x", "y"]));
}

#[test]
fn an_action_in_a_repetition_changes_an_outer_value() {
    assert_eq!(values::parse_mixed("1 2 * 3 * 5;"), Ok(vec![30, 15]));
}

#[test]
fn many_options_keep_their_values() {
    assert_eq!(
        values::parse_wide(" 1 x a 2 b c d 3 4 e f \"s\"").unwrap(),
        r#"Some(1) Some("x") Some(2) Some([3, 4]) Some("\"s\"") 1..26"#
    );
    assert_eq!(values::parse_wide(" a 2 f ").unwrap(), "None None Some(2) None None 1..6");
    assert_eq!(values::parse_wide("").unwrap(), "None None None None None 0..0");
}

#[test]
fn a_repaired_value_is_never_a_success() {
    assert_eq!(values::parse("x =").unwrap_err().len(), 1);
    let recovered = values::recover("x =");
    assert_eq!(recovered.value.map(|pair| pair.0), Some("x"));
    assert_eq!(recovered.errors[0].expected(), ["$NUM"]);
}

mltg::mltg_grammar! {
    grammar script;
    vars { total = 0; }
    syntax {
        -> All;
        All: (Vec<int>, String) -> sums:Sum ++ "," name:Name => { (sums, name.to_uppercase()) };
        Sum: int -> a:Sum "+" b:$NUM { total += b; a + b } | $NUM | "twice" n:$NUM => { 2 * n.parse::<i128>().unwrap() };
        Name: text -> name:$ID { format("{name}{total}") };
    }
}

#[test]
fn rust_and_the_action_language_share_values() {
    assert_eq!(script::parse("1 + 0x10, twice 4 + 1 x"), Ok((vec![17, 9], "X17".to_owned())));
}

mltg::mltg_grammar! {
    grammar empty_way(found: &mut Vec<usize>);
    syntax { -> S; S -> ("a" "a" ("p" => { found.push(span.len()) } | @ => { found.push(span.len()) }) ";")*; }
}

#[test]
fn the_span_in_a_group_is_the_groups_even_if_that_is_empty() {
    let mut lengths = Vec::new();
    empty_way::parse("a a p ; a a ;", &mut lengths).unwrap();
    assert_eq!(lengths, [1, 0]);
}
