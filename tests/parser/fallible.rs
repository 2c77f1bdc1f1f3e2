use mltg::{ErrorKind, Failure};

#[derive(Debug, PartialEq)]
struct Odd(u8);

impl std::fmt::Display for Odd {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} is odd", self.0)
    }
}

fn half(n: u8) -> Result<u8, Odd> {
    if n.is_multiple_of(2) { Ok(n / 2) } else { Err(Odd(n)) }
}

mltg::mltg_grammar! {
    grammar bytes;
    syntax {
        -> All;
        All: Vec<u8> -> Byte ++ ",";
        Byte: u8 -> n:$NUM =>? { n.parse() }
                  | "half" n:Byte =>? { half(n) }
                  | "next" n:$NUM =>? { Ok(n.parse::<u8>()? + 1) }
                  | "both" n:$NUM =>? { let n = n.parse()?; half(n) }
                  | "early" n:Byte =>? { if n == 1 { return Err(Odd(n)); } Ok(n) }
                  | "name" name:$ID =>? { Err(Failure::at(span_of(name), format!("no `{name}`"))) }
                  | "match" n:$NUM =>? { match n { "0" => Ok(0), _ => { Ok(half(n.parse()?)?) } } }
                  | "check" n:Byte =>? { if n > 9 { Err("too large") } else { Ok(()) } } "(" m:Byte ")" => { n + m }
                  | "made" n:$NUM => { made_up(n).into() };
    }
}

#[test]
fn every_way_to_write_a_result_works() {
    assert_eq!(
        bytes::parse("1, half 8, next 2, both 6, early 3, match 4, check 2 (3)"),
        Ok(vec![1, 4, 3, 3, 3, 2, 5])
    );
}

#[test]
fn every_failure_is_reported_at_its_place_with_its_value() {
    let errors =
        bytes::parse("half half 6, 300, name x, early 1, half 999, check 10 (both 1)").unwrap_err();
    let places: Vec<_> = errors.iter().map(|error| (error.span(), error.kind())).collect();
    assert_eq!(
        places,
        [0..11, 13..16, 23..24, 26..33, 40..43, 45..53, 55..61]
            .map(|span| (span, ErrorKind::Action))
    );
    assert_eq!((errors[0].message(), errors[0].downcast_ref()), ("3 is odd", Some(&Odd(3))));
    assert!(errors[1].downcast_ref::<std::num::ParseIntError>().is_some());
}

#[test]
fn failures_and_syntax_errors_come_in_source_order() {
    let errors = bytes::parse("300, 1 2, 3, 4, half 1").unwrap_err();
    let kinds: Vec<_> = errors.iter().map(mltg::Error::kind).collect();
    assert_eq!(kinds, [ErrorKind::Action, ErrorKind::Syntax, ErrorKind::Action]);
}

#[test]
fn an_action_can_tell_a_token_that_was_made_up() {
    assert_eq!(bytes::recover("made 5, made, next 6").value, Some(vec![0, 1, 7]));
}
