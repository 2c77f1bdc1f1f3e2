//! Earley's recogniser, which shares nothing with the tables.

use std::collections::BTreeSet;

use crate::random::{Grammar, Symbol};

/// A rule, its alternative, how much of that has been read, and where it began.
type Item = (usize, usize, usize, usize);

/// The tokens that can follow `tokens`, with `$END` if they are a sentence.
pub fn next_tokens(grammar: &Grammar, tokens: &[&str]) -> BTreeSet<String> {
    let next = |(rule, alternative, read, _): Item| grammar.rules[rule][alternative].get(read);
    let advanced = |(rule, alternative, read, origin): Item| (rule, alternative, read + 1, origin);
    let starts = |rule: usize, at| (0..grammar.rules[rule].len()).map(move |it| (rule, it, 0, at));
    let mut sets: Vec<BTreeSet<Item>> = vec![starts(0, 0).collect()];
    for at in 0..=tokens.len() {
        let mut size = 0;
        while std::mem::replace(&mut size, sets[at].len()) < sets[at].len() {
            for item in sets[at].clone() {
                let new: Vec<Item> = match next(item) {
                    Some(&Symbol::Rule(rule)) => starts(rule, at).collect(),
                    Some(Symbol::Token(_)) => continue,
                    None => {
                        let waits = |other: &Item| next(*other) == Some(&Symbol::Rule(item.0));
                        sets[item.3].iter().copied().filter(waits).map(advanced).collect()
                    }
                };
                sets[at].extend(new);
            }
        }
        if let Some(&token) = tokens.get(at) {
            let takes =
                |item: &Item| matches!(next(*item), Some(Symbol::Token(it)) if *it == token);
            sets.push(sets[at].iter().copied().filter(takes).map(advanced).collect());
        }
    }
    let following = sets[tokens.len()].iter().filter_map(|&item| match next(item) {
        Some(Symbol::Token(spelling)) => Some(*spelling),
        None if (item.0, item.3) == (0, 0) => Some("$END"),
        _ => None,
    });
    following.map(str::to_owned).collect()
}
