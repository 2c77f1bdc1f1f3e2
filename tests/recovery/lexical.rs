//! Text that is no token is an error like the others.

use mltg::ErrorKind;

use crate::{JSON, LUA, Language};

#[test]
fn each_fault_has_one_message_and_parsing_goes_on() {
    Language::new(JSON).check("messages/lexical-json.txt");
    Language::new(LUA).check("messages/lexical-lua.txt");
}

#[test]
fn bytes_that_are_not_utf_8_are_errors_inside_tokens_and_between_them() {
    let parsed = Language::new(JSON).parse(b"[\"caf\xe9\",\n\xff 1,\n2 3]");
    let told: Vec<_> = parsed.errors.iter().map(|error| (error.line(), error.kind())).collect();
    assert_eq!(told, [(1, ErrorKind::Lexical), (2, ErrorKind::Lexical), (3, ErrorKind::Syntax)]);
    assert!(parsed.is_complete);
}

#[test]
fn each_of_many_stray_characters_has_its_message() {
    let text = "x = f(1, 2) @\n".repeat(1500);
    let errors = Language::new(LUA).parse(text).errors;
    assert!(errors.iter().map(mltg::Error::line).eq(1..=1500));
}
