//! Generated parsers: values in spite of errors, limits on errors, and observers.

use std::ops::Range;

use fastrand::Rng;
use mltg::{Error, Observer, TokenEvent};

use crate::Language;

mltg::mltg_grammar! {
    grammar sums(runs: &mut Vec<usize>);
    syntax {
        -> All;
        All: Vec<i64> -> (Sum ";")*;
        Sum: i64 -> terms:Term ++ "+" => { terms.iter().sum() };
        Term: i64 -> n:$NUM => { runs.extend((!made_up(n)).then_some(span.start)); n.parse().unwrap() }
                   | "half" n:Term =>? { if n % 2 == 0 { Ok(n / 2) } else { Err("odd") } }
                   | "(" Sum ")";
    }
}

mltg::mltg_grammar! {
    grammar marks(runs: &mut Vec<usize>);
    lexer extern char {
        $NUM(digit: char = '0') = digit @ '0'..='9';
        "+" = '+'; ";" = ';'; "(" = '('; ")" = ')';
    }
    syntax {
        -> All;
        All: Vec<i64> -> (Sum ";")*;
        Sum: i64 -> terms:Term ++ "+" => { terms.iter().sum() };
        Term: i64 -> n:$NUM => { runs.extend((n != '0').then_some(span.start)); n as i64 - 48 }
                   | "(" Sum ")";
    }
}

fn characters(text: &str) -> impl Iterator<Item = (char, Range<usize>)> {
    text.char_indices().filter(|it| it.1 != ' ').map(|(at, it)| (it, at..at + 1))
}

#[test]
fn only_recover_gives_a_repaired_value() {
    let text = "1 + 2; 3 + ; (4 + 5; 6;";
    let recovered = sums::recover(text, &mut Vec::new());
    assert_eq!(recovered.value, Some(vec![3, 4, 9, 6]));
    assert_eq!(sums::parse(text, &mut Vec::new()), Err(recovered.errors));
}

#[test]
fn errors_can_be_capped() {
    let text = "1 2; half 3; 4 + + 5; 6 ? ; 7 + 8 9;";
    let all = sums::parse(text, &mut Vec::new()).unwrap_err();
    assert_eq!(all.len(), 5);
    for most in 1..=5 {
        let parser = || sums::Parser::new().max_errors(most);
        assert_eq!(parser().parse(text, &mut Vec::new()).unwrap_err()[..], all[..most]);
        assert_eq!(parser().recover(text, &mut Vec::new()).errors[..], all[..most]);
    }
}

#[test]
fn every_way_in_tells_the_same_and_runs_no_action_twice() {
    let mut rng = Rng::with_seed(7);
    for _ in 0..500 {
        let pieces = ["1 ", "2 ", "+ ", "; ", "( ", ") ", "3 + 4 ; ", "( 5 ) ; "];
        let text: String = (0..rng.usize(..14)).map(|_| pieces[rng.usize(..8)]).collect();
        let [mut a, mut b, mut c, mut d] = [const { Vec::new() }; 4];
        let (own, external) =
            (sums::recover(&text, &mut a), marks::recover(&text, characters(&text), &mut b));
        assert!(own.value.is_some() && external.value.is_some(), "{text}");
        assert_eq!(sums::parse(&text, &mut c).err().unwrap_or_default(), own.errors, "{text}");
        let errors = marks::parse(&text, characters(&text), &mut d).err().unwrap_or_default();
        assert_eq!(errors, external.errors, "{text}");
        assert_eq!(errors.is_empty(), own.errors.is_empty(), "{text}");
        assert!([a, b, c, d].iter().all(|runs| runs.is_sorted_by(|x, y| x < y)), "{text}");
    }
}

#[derive(Default)]
struct Events(Vec<String>);

impl Observer for Events {
    fn shift(&mut self, token: &TokenEvent<'_>) {
        self.0.push(format!(
            "{}{}",
            if token.made_up { "+" } else { "" },
            token.text.escape_ascii()
        ));
    }

    fn recovery(&mut self, edit: &mltg::Edit) {
        self.0.push(edit.kind.name().to_owned());
    }

    fn error(&mut self, error: &Error) {
        self.0.push(format!("error at {}", error.column()));
    }
}

#[test]
fn an_observer_sees_each_repair_in_its_place() {
    let mut events = Events::default();
    sums::Parser::new().observe(&mut events).recover("1 ) ; (2 ;", &mut Vec::new());
    assert_eq!(
        events.0,
        ["1", "error at 3", "delete", ";", "(", "2", "error at 10", "insert", "+)", ";"]
    );
}

#[test]
fn a_made_up_number_can_be_parsed() {
    for (pattern, is_whole) in [
        (r"[0-9]+", true),
        (r"-?(0|[1-9][0-9_]*)", true),
        (r"[0-9a-f]{2}", true),
        (r"[0-9]{4}", true),
        (r"[+-][0-9]+", true),
        (r"[0-9]*\.[0-9]*", false),
        (r"[0-9_]+[.eE][0-9_]*", false),
        (r"-?[0-9_]*\.?[0-9_]*[eE][0-9]*", false),
        (r"\.[0-9]*", false),
    ] {
        let language = Language::new(&format!(
            r#"grammar g; lexer {{ $N = r"{pattern}"; }} syntax {{ -> S; S -> "=" $N ";" | "1"; }}"#
        ));
        let sample = language.sample(language.parse("= ;").tokens[1].kind);
        assert!(sample.parse::<f64>().is_ok_and(|it| it != 0.0), "{pattern}: {sample}");
        assert!(!is_whole || sample.parse::<i32>().is_ok(), "{pattern}: {sample}");
    }
}
