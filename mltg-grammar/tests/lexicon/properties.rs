//! Random lexers on random texts.

use fastrand::Rng;
use mltg_runtime::lexer::Lexer;
use mltg_runtime::tables::Terminal;
use mltg_runtime::token::{Token, TokenSource};

use crate::built::{Built, build};
use crate::random::Model;
use crate::reference;

const ROUNDS: u64 = 400;

fn sound_lexers() -> Vec<(Model, Built, Rng)> {
    let lexer = |seed| {
        let mut random = Rng::with_seed(seed);
        let model = Model::random(&mut random);
        let built = build(&model.written(), model.names().iter().map(String::as_str));
        (!built.report.has_errors()).then_some((model, built, random))
    };
    let lexers: Vec<_> = (0..ROUNDS).filter_map(lexer).collect();
    assert!(lexers.len() as u64 > ROUNDS / 3, "only {} lexers are sound", lexers.len());
    lexers
}

fn tokens(built: &Built, input: &str) -> Vec<(String, usize, usize)> {
    let mut lexer = Lexer::new(&built.tables, input.as_bytes());
    let tokens = std::iter::successors(Some(Token::START), |&last| Some(lexer.next(last))).skip(1);
    let tokens = tokens.take_while(|token| token.kind != Terminal::END);
    tokens
        .map(|token| (built.name(token.kind), token.span.range().start, token.span.range().end))
        .collect()
}

#[test]
fn tokens_are_those_of_the_reference() {
    for (model, built, mut random) in sound_lexers() {
        for _ in 0..12 {
            let input = model.input(&mut random);
            let expected = reference::tokens(&model, &input);
            assert_eq!(tokens(&built, &input), expected, "{input:?} by\n{}", model.written());
        }
    }
}

#[test]
fn faults_mark_whole_characters_and_only_bad_input_has_them() {
    for (model, built, mut random) in sound_lexers() {
        for _ in 0..12 {
            let input = model.input(&mut random);
            let (lexed, case) = (built.lexed(input.as_bytes()), (&input, model.written()));
            let is_bad = tokens(&built, &input).iter().any(|(name, ..)| name == "?");
            assert_eq!(!lexed.faults.is_empty(), is_bad, "{case:?}");
            let mut end = 0;
            for token in &lexed.tokens[..lexed.tokens.len() - 1] {
                assert!(
                    token.span.start >= end && input.get(token.span.range()).is_some(),
                    "{case:?}"
                );
                end = token.span.end;
            }
            for fault in &lexed.faults {
                assert!(fault.token < lexed.tokens.len(), "{case:?}");
                let diagnostic = fault.diagnostic(input.as_bytes());
                let related = diagnostic.related.iter().map(|related| related.span);
                for span in related.chain([diagnostic.span]) {
                    assert!(input.get(span.range()).is_some(), "{case:?}");
                }
            }
        }
    }
}

#[test]
fn a_sample_reads_as_its_class_and_a_class_without_one_never_wins() {
    for (model, built, mut random) in sound_lexers() {
        let inputs = (0..12).map(|_| model.input(&mut random));
        let seen: Vec<_> = inputs.flat_map(|input| reference::tokens(&model, &input)).collect();
        for class in built.tables.all_terminals().skip(1) {
            let (name, sample) =
                (built.name(class), built.tables.outline.samples.text(class.index()));
            let case = format!("{name} is {sample:?} in\n{}", model.written());
            if sample.is_empty() {
                assert!(seen.iter().all(|(seen, ..)| !seen.ends_with(&name)), "{case}");
            } else if name.starts_with('$') && built.tables.lexer.starts.len() == 1 {
                let read = reference::tokens(&model, sample);
                // An opening may swallow any closing, and then no text will do.
                let is_hopeless = seen.iter().all(|(seen, ..)| !seen.ends_with(&name))
                    && model
                        .written()
                        .lines()
                        .any(|line| line.contains(&name) && line.contains("until"));
                assert!(
                    read.len() == 1 && read[0].0.ends_with(&name) || is_hopeless,
                    "{read:?}: {case}"
                );
            }
        }
    }
}
