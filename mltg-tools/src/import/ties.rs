//! Finds the texts that lex gives to one rule and the description to another.
//!
//! In lex the earlier rule wins a tie. A description keeps a token's patterns together, and ranks
//! comments and white space last. So a second lexer is made, with a class for each pattern in lex's
//! order, and the two automata are walked side by side.

use std::collections::{HashSet, VecDeque};

use mltg_grammar::description::Resolved;
use mltg_grammar::lexicon::TokenName;
use mltg_grammar::report::Report;
use mltg_runtime::characters::quotable;
use mltg_runtime::lexer::{LexState, LexerTables, ModeId, Yield};

use super::lex::{Lexer, Loss, Pattern};
use super::spelling::{Spelling, Spellings};
use super::write::written;

/// No more pairs of states than this are compared.
const MOST_PAIRS: usize = 20_000;

/// A pattern of the lex file, and the class that it gives. With none, it skips.
type Rule<'a> = (&'a Pattern, Option<&'a str>);

/// A loss for each rule of `lexer` that has a text which `description` reads as something else.
pub fn lost(description: &Resolved, lexer: &Lexer, spellings: &Spellings) -> Vec<Loss> {
    let rules = rules(lexer, spellings);
    let Some(reference) = reference(&rules) else { return Vec::new() };
    let mut losses: Vec<Loss> = Vec::new();
    walk([reference.lexer_tables(), description.lexer_tables()], |text, [theirs, ours]| {
        let number = class(&reference, theirs)?.strip_prefix('R')?.parse::<usize>().ok()?;
        let ((pattern, meant), now) = (rules[number], class(description, ours));
        // Literals are told of apart, and a token whose spelling is a guess has been already.
        let is_lexed = ours.is_none() || now.is_some() && rules.iter().any(|rule| rule.1 == now);
        if is_lexed && now != meant && losses.iter().all(|loss| loss.span != pattern.span) {
            let now = now.map_or("skipped".to_owned(), |name| format!("a `${name}`"));
            let cause = format!("in lex it takes `{}`, which is now {now}", quotable(text));
            losses.push(Loss { span: pattern.span, cause });
        }
        Some(())
    });
    losses
}

fn rules<'a>(lexer: &'a Lexer, spellings: &'a Spellings) -> Vec<Rule<'a>> {
    let skips = lexer.skips.iter().filter_map(|skip| skip.pattern.as_ref());
    let mut rules: Vec<Rule<'_>> = skips.map(|pattern| (pattern, None)).collect();
    for (patterns, spelling) in lexer.patterns.iter().zip(&spellings.tokens) {
        let name = match spelling {
            Spelling::Class(name, _) => name,
            Spelling::BuiltIn(role) => role.class(),
            _ => continue,
        };
        rules.extend(patterns.iter().map(|pattern| (pattern, Some(name))));
    }
    rules.sort_by_key(|(pattern, _)| pattern.span.start);
    rules
}

fn reference(rules: &[Rule<'_>]) -> Option<Resolved> {
    let (mut classes, mut uses) = (String::new(), String::new());
    for (number, (pattern, _)) in rules.iter().enumerate() {
        classes += &format!("$R{number} = {};", written(&pattern.form));
        uses += &format!("S -> $R{number};");
    }
    let text =
        format!("grammar lex; lexer {{ whitespace none; {classes} }} syntax {{ -> S; {uses} }}");
    let mut report = Report::default();
    Resolved::read(&text, &mut report).filter(|_| !report.has_errors())
}

fn class(resolved: &Resolved, token: Option<usize>) -> Option<&str> {
    match &resolved.grammar.tokens.get(token?)?.token {
        TokenName::Class(name) => Some(name),
        _ => None,
    }
}

/// Calls `visit` with a shortest text for each way in which both lexers accept, and with the index
/// of each one's token, or none where it skips.
fn walk(lexers: [&LexerTables; 2], mut visit: impl FnMut(&[u8], [Option<usize>; 2]) -> Option<()>) {
    let start = lexers.map(|lexer| lexer.start(ModeId(0)));
    let (mut seen, mut open) = (HashSet::from([start]), VecDeque::from([(start, Vec::new())]));
    // Printable bytes come first, so that the texts can be read.
    let bytes = (b'!'..=u8::MAX).chain((0..=b' ').rev());
    while let Some((states, text)) = open.pop_front().filter(|_| seen.len() < MOST_PAIRS) {
        let token = |side: usize| {
            let pattern = lexers[side].accepted(states[side])?;
            let Yield::Token(class) = pattern.yields else { return Some(None) };
            Some(Some(lexers[side].kind(pattern, class, &text, 0, text.len()).index()))
        };
        if let [Some(theirs), Some(ours)] = [0, 1].map(token) {
            visit(&text, [theirs, ours]);
        }
        for byte in bytes.clone() {
            let next = [0, 1].map(|side| lexers[side].step(states[side], byte));
            if !next.contains(&LexState::DEAD) && seen.insert(next) {
                open.push_back((next, [&text[..], &[byte]].concat()));
            }
        }
    }
}
