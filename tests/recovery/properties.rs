//! What holds for every grammar and every text.

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use fastrand::Rng;
use mltg_grammar::description::Resolved;
use mltg_grammar::lower::lower;
use mltg_grammar::report::Report;
use mltg_runtime::driver::{Frame, Semantics, Stack, Stop, drive_any};
use mltg_runtime::span::Span;
use mltg_runtime::tables::{ProductionId, StateId, Tables, Terminal};
use mltg_runtime::token::{Replay, Token};

use crate::random::{Feature, Grammar};
use crate::{Language, Parsed, earley};

/// For each feature. `MLTG_TEST_SCALE` multiplies it.
const GRAMMARS: usize = 20;
const TEXTS: usize = 12;

/// The kinds that the driver shifts.
struct Shifted(Vec<Terminal>);

impl Semantics for Shifted {
    fn shift(&mut self, token: Token) {
        self.0.push(token.kind);
    }

    fn reduce(&mut self, _: ProductionId, _: &[Frame], _: Span) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }
}

/// What the plain driver shifts of `kinds`, and then the end of input if it accepts them.
fn shifted(tables: &Tables, kinds: &[Terminal]) -> Vec<Terminal> {
    let tokens: Vec<_> = kinds.iter().map(|&kind| Token::new(kind, 0, 0)).collect();
    let (source, mut shifted) =
        (&mut Replay { rest: &tokens, last: Token::START }, Shifted(vec![]));
    let stop = drive_any(tables, &mut Stack::new(StateId(0)), source, &mut shifted);
    shifted.0.extend((stop == Stop::Accepted).then_some(Terminal::END));
    shifted.0
}

/// Whether the driver gets past `kinds` with some `ahead` tokens after them to look at.
fn can_start(tables: &Tables, kinds: &[Terminal], length: usize, ahead: usize) -> bool {
    shifted(tables, kinds).len() >= length
        || ahead > 0
            && kinds.last() != Some(&Terminal::END)
            && (tables.all_terminals())
                .any(|kind| can_start(tables, &[kinds, &[kind]].concat(), length, ahead - 1))
}

fn by_trying_each(tables: &Tables, before: &[Terminal]) -> BTreeSet<String> {
    let ahead = if tables.lookahead.is_empty() { 0 } else { 2 };
    let fits =
        |&kind: &Terminal| can_start(tables, &[before, &[kind]].concat(), before.len() + 1, ahead);
    tables.all_terminals().filter(fits).map(|it| tables.outline.spelling(it).to_owned()).collect()
}

/// The kinds before each error, with the repairs of the earlier ones made as they were reported.
/// Last come all the kinds, with every repair.
fn prefixes(language: &Language, text: &str, parsed: &Parsed) -> Vec<Vec<Terminal>> {
    let tables = &language.0;
    // Twice the offset, less one for an inserted token; and later for the supplied line end.
    let mut tokens: Vec<_> = (language.tokens(text).iter())
        .map(|it| (2 * it.span.start as isize + 2 * isize::from(it.span.is_empty()), it.kind))
        .collect();
    let kinds = |tokens: &[(isize, Terminal)]| tokens.iter().map(|it| it.1).collect();
    let mut prefixes = Vec::new();
    for error in &parsed.errors {
        let end = match error.span() {
            _ if error.message().ends_with("found end of input") => isize::MAX,
            span if span.is_empty() => 2 * text.len() as isize + 1,
            span => 2 * span.start as isize,
        };
        prefixes.push(kinds(&tokens[..tokens.partition_point(|it| it.0 < end)]));
        for edit in error.repair() {
            let [start, end] = [edit.span.start, edit.span.end].map(|it| 2 * it as isize);
            tokens.retain(|it| !(start..end - 1).contains(&it.0));
            let at = tokens.partition_point(|it| it.0 < start);
            let kind = |spelling: &String| {
                tables.all_terminals().find(|&it| tables.outline.spelling(it) == spelling).unwrap()
            };
            tokens.splice(at..at, edit.tokens.iter().map(|it| (start - 1, kind(it))));
        }
    }
    prefixes.push(kinds(&tokens));
    prefixes
}

/// Gives the number of errors.
fn check(feature: Feature, grammar: &Grammar, language: &Language, text: &str) -> usize {
    let (tables, parsed) = (&language.0, language.parse(text));
    let case = || format!("{}\n{text:?}\n{}", grammar.description, parsed.errors);
    let lexed: Vec<_> = language.tokens(text).iter().map(|token| token.kind).collect();
    let is_correct = shifted(tables, &lexed).last() == Some(&Terminal::END);
    assert_eq!(parsed.errors.is_empty(), is_correct, "{}", case());
    if is_correct {
        return 0;
    }
    let repaired: Vec<_> = parsed.tokens.iter().map(|token| token.kind).collect();
    let spelt = |kinds: &[Terminal]| -> Vec<&str> {
        kinds.iter().map(|&kind| tables.outline.spelling(kind)).collect()
    };
    if parsed.is_complete {
        assert_eq!(shifted(tables, &repaired).last(), Some(&Terminal::END), "{}", case());
        assert!(earley::next_tokens(grammar, &spelt(&repaired)).contains("$END"), "{}", case());
    } else {
        assert!(!has_short_sentence(tables, &[]), "{}", case());
    }

    // The edits say too little to follow where text is popped, or the supplied line end is edited.
    let is_traceable = parsed.fallbacks == 0 && feature != Feature::Lines;
    let prefixes = prefixes(language, text, &parsed);
    for (error, before) in parsed.errors.iter().zip(&prefixes) {
        let expected: BTreeSet<_> = error.expected().iter().cloned().collect();
        if expected.is_empty() && error.kind() == mltg::ErrorKind::Lexical {
            break;
        }
        assert_eq!(expected, by_trying_each(tables, before), "{}", case());
        if matches!(feature, Feature::Plain | Feature::Lookahead | Feature::Lines) {
            assert_eq!(expected, earley::next_tokens(grammar, &spelt(before)), "{}", case());
        }
        if !is_traceable {
            break;
        }
    }
    if is_traceable {
        let edited = shifted(tables, &prefixes[parsed.errors.len()]);
        assert_eq!(edited, [&repaired[..], &[Terminal::END]].concat(), "{}", case());
    }
    for most in 1..parsed.errors.len().min(3) {
        let capped = language.parse_up_to(text.as_bytes(), most).errors;
        assert_eq!(capped[..], parsed.errors[..most], "{}", case());
    }
    parsed.errors.len()
}

/// Conditions and precedence can leave a grammar with no sentence at all.
fn has_short_sentence(tables: &Tables, start: &[Terminal]) -> bool {
    shifted(tables, start).last() == Some(&Terminal::END)
        || start.len() < 5
            && (tables.all_terminals().skip(1))
                .any(|kind| has_short_sentence(tables, &[start, &[kind]].concat()))
}

/// It spares the time that explaining a conflict takes.
fn has_no_conflict(description: &str) -> bool {
    let resolved = Resolved::read(description, &mut Report::default());
    resolved.filter(|it| it.grammar.is_sound).is_some_and(|it| {
        lower(&it.grammar, description).is_ok_and(|(_, automaton)| automaton.conflicts.is_empty())
    })
}

fn check_all(feature: Feature) {
    let scale: usize = std::env::var("MLTG_TEST_SCALE").map_or(1, |it| it.parse().unwrap());
    let mut rng = Rng::with_seed(feature as u64);
    let (mut grammars, mut errors) = (0, 0);
    while grammars < GRAMMARS * scale {
        let grammar = Grammar::new(feature, &mut rng);
        let description = Some(&grammar.description).filter(|it| has_no_conflict(it));
        let Some(language) = description.and_then(|it| Language::try_new(it)) else { continue };
        let has_feature = match feature {
            Feature::Lookahead => !language.0.lookahead.is_empty(),
            Feature::Soft => !language.0.soft.is_empty(),
            Feature::Lines => language.0.lexer.newline.is_some(),
            _ => true,
        };
        if has_feature && language.0.terminals > 3 {
            grammars += 1;
            for _ in 0..TEXTS {
                errors += check(feature, &grammar, &language, &grammar.text(&mut rng));
            }
        }
    }
    assert!(errors > GRAMMARS * TEXTS / 2, "only {errors} errors were tried");
}

#[test]
fn with_plain_grammars() {
    check_all(Feature::Plain);
}

#[test]
fn with_lookahead_states() {
    check_all(Feature::Lookahead);
}

#[test]
fn with_conditions() {
    check_all(Feature::Conditions);
}

#[test]
fn with_precedence() {
    check_all(Feature::Precedence);
}

#[test]
fn with_soft_keywords() {
    check_all(Feature::Soft);
}

#[test]
fn with_line_ends() {
    check_all(Feature::Lines);
}
