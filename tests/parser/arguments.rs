use std::fmt::Display;

#[derive(Default)]
struct Log(Vec<String>);

mltg::mltg_grammar! {
    grammar blocks(log: &mut Log, indent: usize);
    syntax {
        -> Block;
        Block -> "{" => { log.0.push("enter".into()) } Statement* "}" => { log.0.push("leave".into()) };
        Statement -> Block | name:$ID => { log.0.push(format!("{:indent$}{name}", "")) } ";";
    }
}

#[test]
fn actions_run_once_from_left_to_right() {
    let mut log = Log::default();
    blocks::parse("{ a; { b; } }", &mut log, 1).unwrap();
    assert_eq!(log.0, ["enter", " a", "enter", " b", "leave", "leave"]);
}

#[test]
fn no_action_runs_twice_after_an_error() {
    let mut log = Log::default();
    assert_eq!(blocks::recover("{ a; { b } }", &mut log, 0).errors.len(), 1);
    assert_eq!(log.0, ["enter", "a", "enter", "b", "leave", "leave"]);
}

trait Algebra {
    type Value;
    fn leaf(&self, name: &str) -> Self::Value;
}

impl Algebra for u8 {
    type Value = String;
    fn leaf(&self, name: &str) -> String {
        format!("{name}{self}")
    }
}

mltg::mltg_grammar! {
    grammar generic<'a, A, const N: usize>(algebra: &'a A, input: &'a [&'a str]) where A: Algebra + Display;
    use std::collections::BTreeSet;
    syntax {
        -> All;
        All: (Vec<A::Value>, BTreeSet<&'a str>) -> leaves:Leaf* => { (leaves, input.iter().copied().take(N).collect()) };
        Leaf: A::Value -> name:$ID => { algebra.leaf(name) };
    }
}

#[test]
fn a_grammar_can_be_generic() {
    let (leaves, words) = generic::parse::<u8, 1>("a b", &7, &["x", "y"]).unwrap();
    assert_eq!((leaves, words), (vec!["a7".to_owned(), "b7".to_owned()], ["x"].into()));
}

#[test]
fn an_observer_sees_each_step() {
    let mut trace = Vec::new();
    let errors = blocks::Parser::new().observe(&mut mltg::Trace::new(&mut trace)).parse(
        "{ a }",
        &mut Log::default(),
        0,
    );
    assert!(errors.is_err());
    let steps: Vec<_> = str::from_utf8(&trace)
        .unwrap()
        .lines()
        .map(|line| line.split(' ').next().unwrap())
        .collect();
    assert_eq!(
        steps,
        [
            "token", "shift", "token", "shift", "error", "recover", "shift", "reduce", "token",
            "shift", "reduce"
        ]
    );
}

#[test]
fn the_number_of_errors_can_be_capped() {
    let count = |most| {
        blocks::Parser::new()
            .max_errors(most)
            .parse("{ a; b c; d; e; f g; h; i; j k; }", &mut Log::default(), 0)
            .unwrap_err()
            .len()
    };
    assert_eq!([count(1), count(2), count(9)], [1, 2, 3]);
}
