use mltg_tools::Interpreter;

use crate::{description, messages};

mltg::mltg_grammar!(include "tests/actions/calls.mltg");

/// It cannot be copied.
struct Tree(i128, Vec<Tree>);

fn wrap_int(weight: i128) -> Tree {
    Tree(weight, Vec::new())
}

fn wrap(root: Tree, children: Vec<Tree>) -> Tree {
    Tree(root.0, children)
}

fn weigh(tree: Tree) -> i128 {
    tree.0 + tree.1.into_iter().map(weigh).sum::<i128>()
}

fn describe(number: i128, truth: bool, text: &str) -> String {
    format!("{number}/{truth}/{text}")
}

fn narrow(number: i128) -> u8 {
    number as u8
}

fn nested(pairs: Vec<(i128, String)>, key: Option<i128>) -> (Option<String>, Vec<bool>) {
    let matches = pairs.iter().map(|pair| Some(pair.0) == key).collect();
    (pairs.into_iter().find(|pair| Some(pair.0) == key).map(|pair| pair.1), matches)
}

fn refuse(number: i128) {
    panic!("called with the made-up number {number}");
}

fn huge() -> u128 {
    u128::MAX
}

#[test]
fn values_go_to_rust_and_back() {
    let outcome = calls::assemble("plain nested trees");
    assert_eq!(messages(&outcome), ["-3/true/x 45", "b false true", "3"]);
}

#[test]
fn what_cannot_go_is_an_error() {
    assert_eq!(
        messages(&calls::assemble("late huge")),
        [
            "a late value cannot be used in Rust code",
            "a Rust function gives a number that does not fit an `int`, which has 128 bits"
        ]
    );
}

#[test]
fn the_interpreter_names_the_call() {
    let description = description(include_str!("calls.mltg"));
    let refusal = Interpreter::new(&description).err().unwrap();
    assert!(refusal.message.contains("wrap"), "{}", refusal.message);
}
