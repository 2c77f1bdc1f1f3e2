//! An error stays on its line: it causes no false error elsewhere, and hides no true one.

use fastrand::Rng;
use mltg::{ErrorKind, Errors, Sources};
use mltg_grammar::description::Description;
use mltg_grammar::report::Report;
use mltg_tools::Interpreter;

use crate::Language;

const MIC1: &str = include_str!("../../examples/mic1/mic1.mltg");
const STACK: &str = include_str!("../../examples/mic1/stack.mal");

/// Words end in `;`, addresses follow the source, and names can be defined.
const ROM: &str = r#"
    grammar rom;
    facilities { Register { A = 1, B = 2, C = 3 } }
    fields { store Control[16]: 16 { next[15:12] = following(); target[9:8]; value[7:0]; } }
    syntax {
        -> Program;
        Program -> Item*;
        Item -> "org" n:$NUM ";" { origin(n); }
              | "let" name:$ID "=" n:$NUM ";" { define(name, n); }
              | (name:$ID ":" { label(name); })? Order ++ "," ";" { emit(); };
        Order -> r:Register "<-" v:Value { target = r; value = v; }
               | "goto" to:$ID { next = symbol(to); };
        Value: int -> $NUM | name:$ID { symbol(name) };
    }"#;
const ROM_SOURCE: &str = "let size = 200;
start: A <- size, goto work;
B <- 3;
org 8;
work: C <- last;
A <- 1, goto last;
last: goto start;
";

fn assemble(description: &Description, source: &str) -> Errors {
    let interpreter = Interpreter::new(description).unwrap();
    let sources = Sources::new().text("in", source);
    mltg_micro::assemble(&interpreter, sources, None).err().unwrap_or_default()
}

/// Spoils a token of `source`, and looks for one message about it and those for `tail`, whose
/// first line is right and whose others each have an error.
fn check(description: &str, source: &str, tail: &str, rounds: usize) {
    let description = Description::compile(description, &mut Report::default()).unwrap();
    let language = Language(description.tables.clone());
    let true_errors = assemble(&description, &format!("{source}{tail}"));
    let told = |errors: &[mltg::Error]| -> Vec<_> {
        errors.iter().map(|error| (error.line(), error.message().to_owned())).collect()
    };
    assert_eq!(true_errors.len(), tail.lines().count() - 1, "{true_errors}");
    let mut tokens = language.tokens(source);
    tokens.retain(|token| Some(token.kind) != language.0.lexer.newline);
    let (mut rng, mut tried) = (Rng::with_seed(6), 0);
    while tried < rounds {
        let token = tokens[rng.usize(..tokens.len())];
        let spoilt = language.spoil(source, token, &mut rng) + tail;
        if language.parse(&spoilt).errors.is_empty() {
            continue;
        }
        // If the name of a label is gone, then its uses are errors indeed.
        let word = &source[token.span.range()];
        let is_name =
            token.kind.0 < language.0.terminals && language.0.outline.spelling(token.kind) == "$ID";
        if is_name
            && spoilt.matches(word).count() < (source.to_owned() + tail).matches(word).count()
        {
            continue;
        }
        tried += 1;
        let errors = assemble(&description, &spoilt);
        let line = 1 + source[..token.span.start as usize].matches('\n').count();
        let case = format!("{}\n{errors}", spoilt.lines().nth(line - 1).unwrap());
        assert_ne!(errors[0].kind(), ErrorKind::Action, "{case}");
        let slack = usize::from(language.0.lexer.newline.is_none());
        assert!((line..=line + slack).contains(&errors[0].line()), "{case}");
        assert_eq!(told(&errors[1..]), told(&true_errors), "{case}");
    }
}

#[test]
fn with_a_word_a_line() {
    check(MIC1, STACK, "nop\ngoto nowhere\nrd; wr; goto main\nH = 1; H = 0; goto main\n", 100);
}

#[test]
fn with_words_that_end_in_a_mark() {
    check(ROM, ROM_SOURCE, "A <- 2;\ngoto nowhere;\nA <- 256;\nA <- 1, B <- 1, goto start;\n", 300);
}

#[test]
fn a_line_of_rubbish_is_one_error_and_keeps_its_label() {
    let description = Description::compile(MIC1, &mut Report::default()).unwrap();
    let source = "a goto b\nb this is ( not = a ) line of + MAL at all ; ; goto\nc goto d\n";
    let errors = assemble(&description, source);
    let told: Vec<_> = errors.iter().map(|error| (error.line(), error.kind())).collect();
    assert_eq!(told, [(2, ErrorKind::Syntax), (3, ErrorKind::Action)], "{errors}");
}

#[test]
fn a_missing_mark_does_not_hide_an_error_on_the_next_line() {
    let description = Description::compile(ROM, &mut Report::default()).unwrap();
    let errors = assemble(&description, "a: A <- 1\nb: B <- 300, goto a;\n");
    let kinds: Vec<_> = errors.iter().map(mltg::Error::kind).collect();
    assert_eq!(kinds, [ErrorKind::Syntax, ErrorKind::Action], "{errors}");
}

#[test]
fn each_of_many_bad_lines_has_its_message() {
    let source = "H = = TOS\nMDR = H +\nrd wr\ngoto\n".repeat(500);
    let errors = Language::new(MIC1).parse(source).errors;
    assert!(errors.iter().map(mltg::Error::line).eq(1..=2000));
}
