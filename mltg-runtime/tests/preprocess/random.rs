use std::fmt::Write;
use std::process::Command;

use fastrand::Rng;
use mltg_runtime::Severity;
use mltg_runtime::preprocess::Dialect;
use mltg_runtime::span::Span;

use crate::spellings::spelt;
use crate::{c, preprocess, text_of, tokens};

fn pick<'a>(rng: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[rng.usize(..choices.len())]
}

#[test]
fn any_text_ends_and_leads_back_into_its_file() {
    #[rustfmt::skip]
    let pieces = [
        "\n#define ", "\n#define f(a,...) ", "\n#undef ", "\n#if ", "\n#elif ", "\n#else", "\n#endif",
        "\n", "\r", "\\\n", " ", " ", "a", "f", "f(", "(", ")", ",", "#", "##", "__VA_ARGS__",
        "__VA_OPT__(", "defined", "__LINE__", "1", "0x", "e", "-", "<<", "/", "*", "?", ":", "'",
        "\"", "\\", "é", "“", ";", "\na: .alias ", "\nm f(", "{", "}", ".", "X'", "İ", "\n#error ",
    ];
    let own = spelt(&["{name}: .alias {body};", "m {name}({params}) {{{body}}}"]);
    let mixed = Dialect { directives: true, ignore_case: true, ..own.clone() };
    let hashed = Dialect { line_comments: vec!["#".into(), ";".into()], ..mixed.clone() };
    let dialects = [c(), own, mixed, hashed];
    let mut rng = Rng::with_seed(1);
    for round in 0..6_000 {
        let text: String = (0..rng.usize(..30)).map(|_| pick(&mut rng, &pieces)).collect();
        let (source, errors) = preprocess(&text, &dialects[round % dialects.len()]);
        assert!(errors.iter().all(|error| error.to_string().contains("a.mc")), "{text:?}");
        for (at, _) in text_of(&source).char_indices() {
            let span = source.origin(Span::new(at, at + 1)).place.span;
            assert!(span.start <= span.end && span.end as usize <= text.len(), "{text:?}");
        }
    }
}

fn phrase(rng: &mut Rng, words: &[&str], depth: usize) -> String {
    let mut text = String::new();
    for _ in 0..rng.usize(..4) {
        let inner = |rng: &mut Rng| phrase(rng, words, depth - 1);
        text += &match rng.usize(..if depth == 0 { 1 } else { 8 }) {
            3 => format!("{}({})", pick(rng, &["F", "V", "S", "A", ""]), inner(rng)),
            4 => format!("{}({},{})", pick(rng, &["G", "V"]), inner(rng), inner(rng)),
            _ => pick(rng, words).to_owned(),
        };
        text.push(' ');
    }
    text
}

fn condition(rng: &mut Rng, depth: usize) -> String {
    let infix = ["+", "-", "*", "/", "%", "<", ">=", "==", "!=", "&", "|", "^", "&&", "||"];
    let inner = |rng: &mut Rng| condition(rng, depth - 1);
    match rng.usize(..if depth == 0 { 1 } else { 7 }) {
        0 => pick(rng, &["0", "1", "2", "7u", "0xff", "'a'", "defined A", "nothing"]).to_owned(),
        1 => format!("{} {}", pick(rng, &["-", "!", "~"]), inner(rng)),
        2 => format!("({} {} 3)", inner(rng), pick(rng, &["<<", ">>"])),
        3 => format!("{} ? {} : {}", inner(rng), inner(rng), inner(rng)),
        _ => format!("{} {} {}", inner(rng), pick(rng, &infix), inner(rng)),
    }
}

fn program(rng: &mut Rng) -> String {
    let plain = ["A", "B", "F", "G", "V", "x", "1", "+", "\"s\""];
    let mut text = String::from("#define S(a) #a\n");
    for (head, own) in [
        ("A", &[][..]),
        ("B", &[]),
        ("F(a)", &["a", "a", "#a", "x ## a"]),
        ("G(a,b)", &["a", "b", "a", "b", "a ## b"]),
        ("V(a,...)", &["a", "__VA_ARGS__", "__VA_OPT__(a x)", "#__VA_ARGS__"]),
    ] {
        writeln!(text, "#define {head} {}", phrase(rng, &[&plain, own].concat(), 1)).unwrap();
    }
    let (test, body) = (condition(rng, 3), phrase(rng, &plain, 3) + &phrase(rng, &plain, 2));
    text + &format!("#if {test}\nyes\n#endif\n{body}\n")
}

#[test]
#[ignore = "needs gcc"]
fn random_programs_agree_with_gcc() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.c");
    let (mut rng, mut compared) = (Rng::with_seed(2), 0);
    for _ in 0..400 {
        let text = program(&mut rng);
        std::fs::write(&path, &text).unwrap();
        let gcc = Command::new("gcc").args(["-E", "-P", "-nostdinc"]).arg(&path).output().unwrap();
        // We paste tokens that C does not, because the user's tokens are not C's.
        if String::from_utf8_lossy(&gcc.stderr).contains("pasting") {
            continue;
        }
        let (source, errors) = preprocess(&text, &c());
        let fails = errors.iter().any(|error| error.severity() == Severity::Error);
        assert_eq!(fails, !gcc.status.success(), "{text}\n{errors:?}");
        if !fails {
            let expected = tokens(&String::from_utf8_lossy(&gcc.stdout));
            assert_eq!(tokens(text_of(&source)), expected, "{text}");
            compared += 1;
        }
    }
    assert!(compared > 200, "{compared}");
}
