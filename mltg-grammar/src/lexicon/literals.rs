//! Puts each literal in the automaton, or else in the keywords of the class that matches it too.

use mltg_runtime::characters::quotable;
use mltg_runtime::lexer::{Keywords, LexState, ModeChange, Pattern, Yield};
use mltg_runtime::order::Order;
use mltg_runtime::tables::Terminal;

use super::dfa::Dfa;
use super::pattern::{self, Form};
use super::rules::{Rank, Rules, plain};
use super::{LexerSection, TokenName, TokenUse};
use crate::report::{Fallible, Report, error};
use crate::sorted::SortedMap;

const MOST_LITERAL_BYTES: usize = 10_000;
/// Terminals, the invalid kind and the undecided ones together.
const MOST_KINDS: usize = 60_000;

/// Gives the keyword and the class of each undecided kind.
pub fn add(
    rules: &mut Rules,
    section: &LexerSection,
    tokens: &[TokenUse],
    report: &mut Report,
) -> Fallible<Vec<[Terminal; 2]>> {
    let dfa = rules.automaton()?;
    let mut soft: Vec<[Terminal; 2]> = Vec::new();
    let mut words: SortedMap<(usize, Terminal), Vec<_>> = SortedMap::new();
    for (index, &TokenUse { ref token, span }) in tokens.iter().enumerate() {
        let TokenName::Literal(text) = token else { continue };
        if text.len() > MOST_LITERAL_BYTES {
            let limit = format!("the limit on a literal's bytes, {MOST_LITERAL_BYTES}");
            Err(error(span, format!("this literal is longer than {limit}")))?;
        }
        report.take(pattern::refuse_stray_bytes(text, span, section));
        let keyword = Terminal::new(index);
        let softened = section.soft.iter().find(|soft| section.same_text(&soft.bytes, text));
        let mut has_class = false;
        for (mode, change) in rules.homes[index].clone() {
            let (mut classes, is_covered) = classes_of(text, mode, &dfa, rules, section);
            // A table of keywords folds only ASCII.
            let needs_automaton =
                !is_covered || section.ignore_case && pattern::has_wide_cases(text);
            if change != ModeChange::Stay || needs_automaton && softened.is_none() {
                classes.clear();
            }
            if classes.is_empty() || !is_covered {
                let rank = if classes.is_empty() { Rank::Literal } else { Rank::Leftover };
                let form =
                    Form { hir: pattern::exact(text, section.ignore_case), until: None, span };
                rules.add(mode, &form, plain(Yield::Token(keyword), change), rank)?;
            }
            for class in classes {
                has_class = true;
                let mut kind = keyword;
                if softened.is_some() {
                    let known = soft.iter().position(|&pair| pair == [keyword, class]);
                    kind = Terminal::new(tokens.len() + 1 + known.unwrap_or(soft.len()));
                    soft.extend(known.is_none().then_some([keyword, class]));
                }
                words.entry_or((mode, class), Default::default()).push((&text[..], kind));
            }
        }
        if tokens.len() + soft.len() >= MOST_KINDS {
            Err(error(span, format!("more than the limit on kinds of token, {MOST_KINDS}")))?;
        }
        if let Some(softened) = softened.filter(|_| !has_class) {
            let message = format!("the soft keyword `{}` can be nothing else", quotable(text));
            report.add(error(softened.span, message).with_hint(
                "it must also match a class that the syntax uses, and neither may change the mode",
            ));
        }
    }
    for ((mode, class), words) in words {
        let unchanged = plain(Yield::Token(class), ModeChange::Stay);
        for rule in
            rules.list.iter_mut().filter(|rule| (rule.mode, rule.pattern) == (mode, unchanged))
        {
            rule.pattern.keywords = Some(rules.keywords.len() as u16);
        }
        rules.keywords.push(Keywords::new(&words, section.ignore_case));
    }
    Ok(soft)
}

/// The ordinary classes that win some spelling of `text`, and whether they win every spelling.
fn classes_of(
    text: &[u8],
    mode: usize,
    dfa: &Dfa,
    rules: &Rules,
    section: &LexerSection,
) -> (Vec<Terminal>, bool) {
    let mut states: Vec<LexState> = vec![dfa.starts[mode]];
    for &byte in text {
        let cases = match section.ignore_case {
            true => [byte.to_ascii_lowercase(), byte.to_ascii_uppercase()],
            false => [byte; 2],
        };
        states = states.iter().flat_map(|&state| cases.map(|byte| dfa.step(state, byte))).collect();
        states.order();
        states.dedup();
    }
    let class = |state: &LexState| match rules.list[dfa.accepts[state.index()]?].pattern {
        pattern @ Pattern { yields: Yield::Token(class), closer: None, .. }
            if !pattern.is_rare() =>
        {
            Some(class)
        }
        _ => None,
    };
    let mut classes: Vec<Terminal> = states.iter().filter_map(class).collect();
    let is_covered = classes.len() == states.len();
    classes.order();
    classes.dedup();
    (classes, is_covered)
}
