//! Classes of the input that follows a place. A grammar with no guard has only one.

use mltg_runtime::tables::{LookaheadId, Move, NONE, Tables, Terminal};

use super::unfold::Guard;
use super::ways::Way;
use super::{Numbering, refine};

pub type Context = u8;
/// A set of contexts.
pub type Mask = u128;

pub const MOST_CONTEXTS: usize = Mask::BITS as usize;
/// The most strings of tokens that guards may mention.
const MOST_STRINGS: usize = 4_000;

pub struct Contexts {
    /// That of the end of input.
    pub end: Context,
    /// For each terminal, the contexts that it makes of those after it.
    pub tokens: Vec<Vec<Way>>,
    /// For each guard, the contexts that pass.
    pub guards: Vec<Mask>,
    /// If not, a limit was passed, and some trees that the parser refuses count as possible.
    pub is_exact: bool,
}

impl Contexts {
    pub fn new(tables: &Tables, guards: &[Guard]) -> Self {
        Self::with_last_line_end(tables, guards).unwrap_or_else(|| {
            let short = |guard: &Guard| Guard {
                strings: guard.strings.iter().filter(|it| it.len() == 1).cloned().collect(),
                looks: Vec::new(),
            };
            let looser = [guards.iter().map(short).collect(), vec![Guard::default(); guards.len()]];
            let contexts = looser.iter().find_map(|it| Self::with_last_line_end(tables, it));
            Self { is_exact: false, ..contexts.expect("empty guards need two contexts at most") }
        })
    }

    /// The lexer supplies a last `$NL`, so no other token can stand before the end.
    fn with_last_line_end(tables: &Tables, guards: &[Guard]) -> Option<Self> {
        let Some(newline) = tables.lexer.newline else { return Self::exact(tables, guards) };
        let not_last = Guard { strings: [vec![Terminal::END]].into(), looks: Vec::new() };
        let mut contexts = Self::exact(tables, &[guards, &[not_last]].concat())?;
        let allowed = contexts.guards.pop()?;
        for token in tables.all_terminals().filter(|&it| it != newline) {
            let ways = &mut contexts.tokens[token.index()];
            ways.iter_mut().for_each(|way| way.right &= allowed);
            ways.retain(|way| way.right != 0);
        }
        Some(contexts)
    }

    /// The input is known by the longest string that begins it and is a part of a guard's string.
    fn exact(tables: &Tables, guards: &[Guard]) -> Option<Self> {
        let mut strings = Numbering::<Vec<Terminal>>::default();
        strings.number(Vec::new());
        for guard in guards {
            let mut whole: Vec<_> = guard.strings.iter().cloned().collect();
            guard
                .looks
                .iter()
                .for_each(|&(token, node, _)| paths(tables, node, vec![token], &mut whole));
            for string in whole {
                for first in 0..string.len() {
                    (first..string.len())
                        .for_each(|last| _ = strings.number(string[first..=last].to_vec()));
                }
                if strings.values.len() > MOST_STRINGS {
                    return None;
                }
            }
        }
        let before = |token: Terminal, string: &[Terminal]| {
            let whole = [&[token], string].concat();
            (0..=whole.len()).rev().find_map(|length| strings.find(&whole[..length])).unwrap_or(0)
        };
        let known: Vec<_> =
            tables.all_terminals().filter(|&it| strings.find(&[it][..]).is_some()).collect();
        let steps: Vec<Vec<usize>> = strings
            .values
            .iter()
            .map(|string| known.iter().map(|&it| before(it, string)).collect())
            .collect();
        let verdicts =
            |string: &Vec<_>| guards.iter().map(|it| passes(tables, it, string)).collect();
        let mut outputs = Numbering::<Vec<bool>>::default();
        let classes =
            strings.values.iter().map(|string| outputs.number(verdicts(string))).collect();
        let classes = refine(classes, |string| steps[string].iter().copied());
        let count = classes.iter().max().map_or(1, |last| last + 1);
        if count > MOST_CONTEXTS {
            return None;
        }
        let member =
            |class| &strings.values[classes.iter().position(|&it| it == class).unwrap_or(0)];
        let members: Vec<_> = (0..count).map(member).collect();
        let ways = |token| {
            let mut ways: Vec<Way> = Vec::new();
            for (after, string) in members.iter().enumerate() {
                let left = Some(classes[before(token, string)] as Context);
                match ways.iter_mut().find(|way| way.left == left) {
                    Some(way) => way.right |= 1 << after,
                    None => ways.push(Way { left, right: 1 << after }),
                }
            }
            ways
        };
        let mask = |guard| {
            let passing = (0..count).filter(|&class| passes(tables, guard, members[class]));
            passing.map(|class| (1 as Mask) << class).sum()
        };
        // No string is longer than the lookahead, which is at most 8.
        let end = (0..8).fold(0, |string, _| before(Terminal::END, &strings.values[string]));
        Some(Self {
            end: classes[end] as Context,
            tokens: tables.all_terminals().map(ways).collect(),
            guards: guards.iter().map(mask).collect(),
            is_exact: true,
        })
    }
}

/// Adds the strings that `node` tells apart after `read`.
fn paths(tables: &Tables, node: LookaheadId, read: Vec<Terminal>, all: &mut Vec<Vec<Terminal>>) {
    for (token, code) in tables.lookahead.pairs(node.index()) {
        let listed =
            |it: &Terminal| tables.lookahead.pairs(node.index()).any(|entry| entry.0 == it.0);
        let action = tables.codes.decode(code);
        let tokens = match (token, action) {
            (NONE, Move::Look(_)) => tables.all_terminals().filter(|it| !listed(it)).collect(),
            (NONE, _) => Vec::new(),
            _ => vec![Terminal(token)],
        };
        for token in tokens {
            let longer = [&read[..], &[token]].concat();
            match action {
                _ if all.len() > MOST_STRINGS => return,
                Move::Look(deeper) => paths(tables, deeper, longer, all),
                _ => all.push(longer),
            }
        }
    }
    all.push(read);
}

fn passes(tables: &Tables, guard: &Guard, input: &[Terminal]) -> bool {
    let decides_for = |&(token, node, wanted): &(Terminal, LookaheadId, Move)| {
        let Some(rest) = input.strip_prefix(&[token]) else { return true };
        let (mut action, mut rest) = (Move::Look(node), rest.iter());
        while let Move::Look(node) = action {
            // What the string does not say is a token that the decision does not list.
            action = match rest.next() {
                Some(&next) => tables.look(node, next),
                None => (tables.lookahead.pairs(node.index()).find(|entry| entry.0 == NONE))
                    .map_or(Move::Error, |(_, code)| tables.codes.decode(code)),
            };
        }
        action == wanted
    };
    (1..=input.len()).all(|length| !guard.strings.contains(&input[..length]))
        && guard.looks.iter().all(decides_for)
}
