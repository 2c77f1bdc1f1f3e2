//! The manual's rules, followed slowly: no automaton, and characters in place of bytes.

use std::collections::BTreeSet;

use crate::random::{Change, Model, Regex, Role};

type Ends = BTreeSet<usize>;

/// Where a match of `regex` can end, if it starts at one of `starts`.
fn ends(regex: &Regex, input: &str, starts: Ends) -> Ends {
    match regex {
        Regex::Text(text) => {
            let starts = starts.into_iter().filter(|&at| input[at..].starts_with(text));
            starts.map(|at| at + text.len()).collect()
        }
        Regex::Set { members, negated } => {
            let after = |at: usize| {
                let next = input[at..].chars().next().filter(|c| members.contains(c) != *negated);
                next.map(|next| at + next.len_utf8())
            };
            starts.into_iter().filter_map(after).collect()
        }
        Regex::Sequence(parts) => parts.iter().fold(starts, |at, part| ends(part, input, at)),
        Regex::Choice(parts) => {
            parts.iter().flat_map(|part| ends(part, input, starts.clone())).collect()
        }
        Regex::Repeat(part, least, most) => {
            let mut all = (0..*least).fold(starts, |at, _| ends(part, input, at));
            let (mut fresh, mut count) = (all.clone(), *least);
            while !fresh.is_empty() && Some(count) != *most {
                fresh = &ends(part, input, fresh) - &all;
                all.extend(&fresh);
                count += 1;
            }
            all
        }
    }
}

fn stands(text: &str, input: &str, at: usize, ignore_case: bool) -> bool {
    let found = input.get(at..at + text.len());
    found.is_some_and(|found| found == text || ignore_case && found.eq_ignore_ascii_case(text))
}

/// The rules that match at `start`, with their ends: shortest first, and on a tie the winner first.
/// White space is the rule `None`.
fn matches(model: &Model, mode: usize, input: &str, start: usize) -> Vec<(usize, Option<usize>)> {
    let exact = |text: &str| {
        Ends::from_iter(stands(text, input, start, model.ignore_case).then_some(start + text.len()))
    };
    let mut found = Vec::new();
    for (index, rule) in model.rules.iter().enumerate().filter(|(_, rule)| rule.mode == mode) {
        let (rank, ends) = match &rule.role {
            Role::Literal { text, .. } => (0, exact(text)),
            Role::Class { regex, .. } | Role::Skip(regex) => {
                (1, ends(regex, input, [start].into()))
            }
            Role::BlockComment { open, .. } => (1, exact(open)),
            Role::LineComment(open) => {
                let any = Regex::Set { members: vec!['\n', '\r'], negated: true };
                (2, ends(&Regex::Repeat(Box::new(any), 0, None), input, exact(open)))
            }
        };
        found.extend(ends.into_iter().map(|end| (end, rank, Some(index))));
    }
    if mode == 0 && input[start..].starts_with([' ', '\n']) {
        found.push((start + 1, 3, None));
    }
    found.sort_unstable();
    // An opening that wins keeps a line comment from going on past it.
    let opens = |rule: usize| {
        let role = &model.rules[rule].role;
        matches!(role, Role::BlockComment { .. } | Role::Class { until: Some(_), .. })
    };
    let mut winners = found.chunk_by(|a, b| a.0 == b.0).map(|ties| ties[0]);
    if let Some((opened, ..)) = winners.find(|(.., rule)| rule.is_some_and(opens)) {
        let is_cut = |rule: usize| match &model.rules[rule].role {
            Role::LineComment(open) => start + open.len() <= opened,
            _ => false,
        };
        found.retain(|&(end, _, rule)| end <= opened || !rule.is_some_and(is_cut));
    }
    found.into_iter().map(|(end, _, rule)| (end, rule)).collect()
}

/// Where a token that has opened at `at` ends.
fn closed(role: &Role, input: &str, mut at: usize, ignore_case: bool) -> Option<usize> {
    match role {
        Role::Class { until: Some(close), .. } => Some(at + input[at..].find(close)? + close.len()),
        Role::BlockComment { open, close, nested } => {
            let mut depth = 1;
            while depth > 0 {
                if stands(close, input, at, ignore_case) {
                    (at, depth) = (at + close.len(), depth - 1);
                } else if *nested && stands(open, input, at, ignore_case) {
                    (at, depth) = (at + open.len(), depth + 1);
                } else {
                    at += input[at..].chars().next()?.len_utf8();
                }
            }
            Some(at)
        }
        _ => Some(at),
    }
}

/// The name, start and end of each token. `?` names what is no token.
pub fn tokens(model: &Model, input: &str) -> Vec<(String, usize, usize)> {
    let (mut tokens, mut modes, mut at) = (Vec::new(), Vec::new(), 0);
    while let Some(first) = input[at..].chars().next() {
        let (start, found) = (at, matches(model, *modes.last().unwrap_or(&0), input, at));
        let Some(ties) = found.chunk_by(|a, b| a.0 == b.0).next_back() else {
            at += first.len_utf8();
            tokens.push(("?".to_owned(), start, at));
            continue;
        };
        at = ties[0].0;
        let Some(index) = ties[0].1 else { continue };
        let rule = &model.rules[index];
        let Some(end) = closed(&rule.role, input, at, model.ignore_case) else {
            tokens.push(("?".to_owned(), start, input.len()));
            break;
        };
        at = end;
        let mut name = model.name(index);
        if let Role::Literal { soft: true, text } = &rule.role
            && let Some(&(_, Some(second))) = ties.get(1)
            && let Role::Class { until: None, .. } = model.rules[second].role
            && model.rules[second].change == Change::Stay
        {
            name = Some(format!("{text}|$C{second}"));
        }
        tokens.extend(name.map(|name| (name, start, end)));
        match rule.change {
            Change::Stay => {}
            Change::Push(mode) => modes.push(mode),
            Change::Pop => modes.truncate(modes.len().saturating_sub(1)),
        }
    }
    tokens
}
