//! Names of the user's that generated code must not trip over.
#![allow(dead_code, non_upper_case_globals, non_camel_case_types)]

mod outer {
    pub const BASE: usize = 10;

    pub mod inner {
        pub struct Option;
        pub struct Vec;
        pub struct Result;
        pub struct Some;
        pub struct None;
        pub struct Ok;
        pub struct Kind(pub usize);
        pub struct Parser;
        pub struct Token;
        pub const at: usize = 1;
        pub fn parse() -> usize {
            2
        }
        mod core {}
        mod mltg {}

        ::mltg::mltg_grammar! {
            pub grammar clash;
            syntax {
                -> syntax;
                syntax: Kind -> r#type:Error* lexer:Comment? => { Kind(r#type.len() + usize::from(lexer.is_some()) + at + parse() + super::super::BASE) };
                Error -> "error" | "\"" | "\\" | "*/" | "{}" | "self" | "Self" | "é" | "`" | "_";
                Comment -> "name" Self_;
                Self_ -> "+" | Plus;
                Plus -> "plus";
            }
        }
    }
}

#[test]
fn users_names_keep_their_meaning() {
    use outer::inner::clash::{self, Kind};
    assert_eq!(clash::parse_syntax(r#"error " \ */ {} é name +"#).unwrap().0, 20);
    assert_eq!(
        [Kind::Error, Kind::Error_, Kind::Plus, Kind::Plus_, Kind::ErrorKw].map(Kind::name),
        ["Error", "error", "Plus", "\"+\"", "\"error\""]
    );
}

macro_rules! sum_of {
    ($name:ident, $operator:literal, $zero:expr) => {
        mltg::mltg_grammar! {
            grammar $name;
            syntax { -> Sum; Sum: i32 -> @ => { $zero * 2 } | sum:Sum $operator => { sum + span.len() as i32 }; }
        }
    };
}

sum_of!(stars, "*", 1 + 1);

#[test]
fn a_macro_can_write_a_description() {
    assert_eq!(stars::parse("**"), Ok(7));
}
