use mltg_runtime::diagnostic::Diagnostic;
use mltg_runtime::span::Span;
use mltg_runtime::{Error, ErrorKind};

use crate::{c, preprocess, summary, text_of};

#[test]
fn each_mistake_gives_one_message() {
    for (text, expected) in [
        ("#defin A", "1:1: unknown directive `#defin`"),
        ("#define 1", "1:9: expected the name of a macro, found `1`"),
        ("#define A 1\n#define A 2", "2:9: `A` is defined again, differently"),
        ("#define f(a,a)", "1:13: two parameters are named `a`"),
        ("#define f(a) #b", "1:14: `#` must be followed by a parameter"),
        ("#define f(a) a ##", "1:16: `##` needs a token on each side"),
        ("#define f(a) a\nf(1,2)", "2:1: `f` takes 1 argument, but is given 2"),
        ("#define f(a) a\nf(1", "2:1: the arguments of `f` have no closing `)`"),
        ("#if 1\n", "1:1: this conditional has no `#endif` in its file"),
        ("#endif", "1:1: `#endif` has no `#if` before it"),
        ("#if 1/0\n#endif", "1:6: division by zero"),
        ("#if (1\n#endif", "1:5: this `(` has no `)`"),
        ("#if 1\n#else\n#else\n#endif", "3:1: `#else` comes after `#else`"),
        ("  #error too  wide", "1:3: too wide"),
        ("a /* b", "1:3: this comment is never closed"),
        ("#include \"absent.mc\"", "1:10: cannot find the file `absent.mc`"),
    ] {
        assert_eq!(summary(&preprocess(text, &c()).1), expected);
    }
}

/// An error at `wrong` in the expanded text.
fn error_at(text: &str, wrong: &str) -> Error {
    let (source, _) = preprocess(text, &c());
    let at = text_of(&source).find(wrong).unwrap();
    let span = Span::new(at, at + wrong.len());
    Error::locate(Diagnostic::error(ErrorKind::Preprocessor, span, "wrong"), &source)
}

#[test]
fn a_message_in_an_expansion_shows_the_use_and_each_definition() {
    let error = error_at("#define INNER oops\n#define OUTER(x) x INNER\n\n  OUTER(1);", "oops");
    assert_eq!((error.line(), error.column()), (4, 3));
    let shown = error.to_string();
    for line in ["#define INNER oops", "#define OUTER(x) x INNER", "OUTER(1);"] {
        assert!(shown.contains(line), "{shown}");
    }
}

#[test]
fn places_survive_arguments_and_continued_lines() {
    let place = |text| Some(error_at(text, "oops")).map(|at| (at.line(), at.column())).unwrap();
    assert_eq!(place("#define f(a, b) b a\nf(1,\n  oops)"), (3, 3));
    assert_eq!(place("#define LONG a b c d\nLONG \\\n LONG oops"), (3, 7));
}

#[test]
fn runaways_name_their_limit() {
    let chain = |count: usize, body: fn(usize) -> String| {
        (0..count).map(|n| format!("#define M{n} {}\n", body(n + 1))).collect::<String>() + "M0"
    };
    for (text, limit) in [
        (chain(40, |n| format!("M{n} M{n}")), "tokens in one use of a macro"),
        (chain(2000, |n| format!("M{n} x")), "nested macros"),
        (format!("#define f(x) x\n{}", "f(".repeat(50_000)), "nesting in arguments"),
        (format!("#if {}\n#endif", "(".repeat(50_000)), "nesting in a condition"),
        ("#bad\n".repeat(1000), "errors"),
    ] {
        let messages = summary(&preprocess(&text, &c()).1);
        assert!(messages.contains(&format!("the limit on {limit}, ")), "{messages}");
    }
}
