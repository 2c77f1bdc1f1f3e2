//! Finds for each terminal a short, readable text that the lexer reads as that terminal.

use std::collections::{HashMap, VecDeque};

use mltg_runtime::lexer::{Closer, LexState, LexerTables, ModeId, Yield};
use mltg_runtime::tables::Terminal;

use super::{TokenName, TokenUse};

/// `1` comes first because it is safe to divide by.
const FAVOURITES: &[u8] = b"1x_abcdefghijklmnopqrstuvwyzXABCDEFGHIJKLMNOPQRSTUVWYZ234567890\"+.";
/// How often the search may pass through one state, round by round. Keywords can use up the
/// first ways.
const VISITS: [usize; 3] = [1, 8, 300];
/// In texts tried, for each round after the first.
const MOST_WORK: usize = 100_000;

/// A class gets the first of these that it matches, since `parse` reads each as a number. A search
/// could find a shorter text that it does not, such as `.` or `1_`.
const NUMERALS: [&str; 15] = [
    "1", "2", "3", "10", "100", "1.0", "1.5", "1e1", "1.0e1", "1.0E1", "1.0e+1", "1.0E+1", "-1",
    "-1.0", ".5",
];

/// A class has none if it can never win.
pub fn find(
    tables: &LexerTables,
    tokens: &[TokenUse],
    soft: &[[Terminal; 2]],
) -> Vec<Option<Vec<u8>>> {
    let known = |used: &TokenUse| match &used.token {
        TokenName::End => Some(Vec::new()),
        TokenName::Literal(text) => Some(text.clone()),
        TokenName::Class(_) => None,
    };
    let mut samples: Vec<_> = tokens.iter().map(known).collect();
    for (numeral, mode) in
        NUMERALS.iter().flat_map(|it| (0..tables.starts.len()).map(move |mode| (it, mode)))
    {
        let (text, start) = (numeral.as_bytes(), tables.start(ModeId::new(mode)));
        let state = text.iter().fold(start, |state, &byte| tables.step(state, byte));
        if let Some(pattern) = tables.accepted(state).filter(|it| it.closer.is_none())
            && let Yield::Token(class) = pattern.yields
            && tables.kind(pattern, class, text, 0, text.len()) == class
            && let Some(sample) = samples.get_mut(class.index())
        {
            sample.get_or_insert_with(|| text.to_vec());
        }
    }
    let mut last_resorts = Vec::new();
    for visits in VISITS {
        let mut missing: Vec<Terminal> = (0..tokens.len()).map(Terminal::new).collect();
        missing.retain(|&class| {
            samples[class.index()].is_none()
                && tables.patterns.iter().any(|pattern| pattern.yields == Yield::Token(class))
        });
        if missing.is_empty() {
            break;
        }
        search(tables, visits, |kind, text| {
            if let Some(place) = missing.iter().position(|&class| class == kind) {
                samples[missing.swap_remove(place).index()] = Some(text);
            } else if let Some(undecided) = kind.index().checked_sub(tokens.len() + 1) {
                last_resorts.push((soft[undecided][1], text));
            }
            missing.is_empty()
        });
    }
    for (class, text) in last_resorts {
        samples[class.index()].get_or_insert(text);
    }
    samples
}

/// Gives `found` tokens, shortest first, until it says that it has enough.
fn search(tables: &LexerTables, visits: usize, mut found: impl FnMut(Terminal, Vec<u8>) -> bool) {
    let mut order = FAVOURITES.to_vec();
    for byte in (b'!'..=b'~').chain(*b" \n\t").chain(0xa1..=0xff).chain(0..=0xff) {
        if !order.contains(&byte) {
            order.push(byte);
        }
    }
    let start = |mode| (tables.start(ModeId::new(mode)), Vec::new());
    let mut waiting: VecDeque<(LexState, Vec<u8>)> = (0..tables.starts.len()).map(start).collect();
    let (mut counts, mut work) = (HashMap::new(), 0);
    while let Some((state, mut text)) = waiting.pop_front().filter(|_| work < MOST_WORK) {
        let length = text.len();
        for &byte in &order {
            let next = tables.step(state, byte);
            if next == LexState::DEAD {
                continue;
            }
            work += usize::from(visits > 1);
            text.truncate(length);
            text.push(byte);
            // The automaton trusts text to be UTF-8, so the search must see to that itself.
            let unfinished = match str::from_utf8(&text) {
                Err(flaw) if !tables.bytes && flaw.error_len().is_some() => continue,
                Err(flaw) if !tables.bytes => text.len() - flaw.valid_up_to(),
                _ => 0,
            };
            let count: &mut usize = counts.entry((next, unfinished)).or_default();
            *count += 1;
            if *count > visits {
                continue;
            }
            waiting.push_back((next, text.clone()));
            let Some(pattern) = tables.accepted(next).filter(|_| unfinished == 0) else { continue };
            let Yield::Token(class) = pattern.yields else { continue };
            let whole = match pattern.closer {
                Some(closer) => closed(tables, next, &text, &tables.closers[usize::from(closer)]),
                None => text.clone(),
            };
            if found(tables.kind(pattern, class, &whole, 0, whole.len()), whole) {
                return;
            }
        }
    }
}

/// `opening`, which leads to `state`, and its closing. Between them stands what it takes to keep
/// the one from running on into the other.
fn closed(tables: &LexerTables, state: LexState, opening: &[u8], closer: &Closer) -> Vec<u8> {
    let whole =
        |inside: Option<u8>| [opening, inside.as_slice(), &closer.closing(opening)].concat();
    let is_read_whole = |whole: &Vec<u8>| {
        let mut state = state;
        let runs_on = whole[opening.len()..].iter().any(|&byte| {
            state = tables.step(state, byte);
            tables.accepted(state).is_some()
        });
        !runs_on && closer.end(whole, 0, opening.len()) == Some(whole.len())
    };
    let insides = [None].into_iter().chain((b' '..=b'~').chain(*b"\n").map(Some));
    insides.map(whole).find(is_read_whole).unwrap_or_else(|| whole(None))
}
