//! A generated lexer gives the tokens and the messages that the table gives.

use std::ops::Range;

use mltg::{Errors, Text};
use mltg_grammar::description::Description;
use mltg_runtime::lexer::{Lexer, within_margins};
use mltg_runtime::parse::Sentence;
use mltg_runtime::source::{Source, SourceFile};
use mltg_runtime::tables::{StateId, Tables, Terminal};
use mltg_runtime::token::{Token, TokenSource};

mltg::mltg_grammar!(include "tests/lexer/brackets.mltg");
mltg::mltg_grammar!(include "tests/lexer/cards.mltg");
mltg::mltg_grammar!(include "tests/lexer/script.mltg");
mltg::mltg_grammar!(include "tests/lexer/tangle.mltg");

type Tokens = Vec<(usize, Range<usize>)>;

fn tables(description: &str) -> Tables {
    let report = &mut Default::default();
    let description = Description::compile(description, report);
    assert!(report.diagnostics.is_empty(), "{report:?}");
    description.unwrap().tables
}

fn tokens_by_table(tables: &Tables, input: &[u8]) -> Tokens {
    let input = within_margins(&tables.lexer, input);
    let mut lexer = Lexer::new(tables, &input);
    let tokens = std::iter::successors(Some(Token::START), |&last| Some(lexer.next(last))).skip(1);
    let shown = |token: Token| {
        let kind = tables.soft_choices(token.kind).map_or(token.kind, |[_, class]| class);
        (kind.index(), token.span.upright().range())
    };
    tokens.take_while(|token| token.kind != Terminal::END).map(shown).collect()
}

fn errors_by_table(tables: &Tables, file: SourceFile<'_>) -> Errors {
    let source = Source::single(file);
    let sentence = Sentence::check(tables, &source, StateId(0), usize::MAX);
    Errors::locate(sentence.errors().to_vec(), &source)
}

fn messages(errors: Option<Errors>) -> Vec<String> {
    let errors = errors.into_iter().flatten();
    errors.map(|error| format!("{}:{} {}", error.line(), error.column(), error.message())).collect()
}

/// Compares the two ways on `$correct`, on each part of it that keeps one end, and on it with a
/// piece moved. That puts each token at every alignment, and cuts it at the end of the input.
macro_rules! compare {
    ($grammar:ident, $correct:expr, $as_input:expr) => {{
        let tables = tables(include_str!(concat!(stringify!($grammar), ".mltg")));
        let (correct, mut random): (&[u8], _) = ($correct, fastrand::Rng::with_seed(1));
        assert_eq!($grammar::parse($as_input(correct).unwrap()), Ok(()));
        let mut inputs = Vec::new();
        for cut in 0..correct.len() {
            let moved = &correct[random.usize(..correct.len())..];
            let moved = &moved[..moved.len().min(random.usize(1..6))];
            let (head, tail) = correct.split_at(cut);
            inputs.extend([head.to_vec(), tail.to_vec(), [head, moved, tail].concat()]);
        }
        for (index, bytes) in inputs.iter().enumerate() {
            let Some(input) = $as_input(bytes) else { continue };
            let tokens = $grammar::tokens(input).map(|token| (token.kind() as usize, token.span()));
            assert_eq!(tokens.collect::<Tokens>(), tokens_by_table(&tables, bytes), "{input:?}");
            // Repairs are slow in a debug build.
            if index % 10 == 0 {
                let expected = messages(Some(errors_by_table(&tables, input.as_file())));
                assert_eq!(messages($grammar::parse(input).err()), expected, "{input:?}");
            }
        }
    }};
}

fn text(bytes: &[u8]) -> Option<&str> {
    str::from_utf8(bytes).ok()
}

#[test]
fn modes_soft_keywords_and_unicode() {
    let correct = r#"for to = 0 to to; clear 0; /* a /* b */ c */ größe ← 0x1F; // ← "
        変数 ← "a \" $ ${ { a_name_longer_than_a_vector ← "${b}é"; } } /* c";"#;
    compare!(script, correct.as_bytes(), text);
}

#[test]
fn bytes_and_long_brackets() {
    let correct = b"a --[==[ ]] \xff ]=] ]==] [ [=[ ]] ]=] 'it\\'s \xfe' ] --[= \xff\n\
        1.5e-10 1..2 ... 12345678901234567890.1 \x80\x8f - [[]] --[[]]";
    compare!(brackets, correct, Some::<&[u8]>);
}

#[test]
fn columns_and_line_ends() {
    let correct = "01GO to 1_0 ! away\r\n02Wait 10NS\n\n03SubRoutine subroutines NOTE: é :End     @@@\n\
        é5print \"a\" .AND. &\n06 b";
    compare!(cards, correct.as_bytes(), text);
}

#[test]
fn states_that_are_left_to_the_table() {
    let deep = "ab".repeat(23);
    let correct = format!(
        "xababa; ybab; #{deep} %bbabababbbaabbbbbbbbbbbb ---> --- <-->> {}",
        "-".repeat(99)
    );
    compare!(tangle, correct.as_bytes(), text);
}

#[test]
fn a_string_is_cut_at_its_interpolations() {
    let texts: Vec<_> = script::tokens(r#" "a ${ "b" } $" "#).map(|token| token.text()).collect();
    assert_eq!(texts, ["\"", "a ", "${", "\"", "b", "\"", "}", " ", "$", "\""]);
}

#[test]
fn bytes_that_are_not_utf8_pass_only_in_comments() {
    let tables = tables(include_str!("script.mltg"));
    let errors = |bytes: &[u8]| {
        messages(Some(errors_by_table(&tables, SourceFile::decode("file", bytes.to_vec()))))
    };
    assert_eq!(errors(b"/* \xe9 */ clear 0; // \xff\xfe"), [""; 0]);
    for (input, place) in [(&b"clear \xe9 0;"[..], "1:7"), (b"a \xe2\x86\x90 \"b\xe9\";", "1:7")] {
        let errors = errors(input);
        assert!(errors.len() == 1 && errors[0].starts_with(place), "{errors:?}");
        assert!(errors[0].contains("UTF-8"), "{errors:?}");
    }
}

#[test]
fn generated_code_stays_linear_and_takes_long_tokens() {
    assert_eq!(tangle::tokens(&"-".repeat(100_000)).count(), 100_000);
    let long = format!(
        "a ← \"{}\"; {}{}",
        "\\n".repeat(500_000),
        "/*".repeat(50_000),
        "*/".repeat(50_000)
    );
    assert_eq!(script::parse(&long), Ok(()));
}
