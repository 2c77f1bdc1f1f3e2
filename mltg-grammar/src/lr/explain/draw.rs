//! Draws derivations in the user's rules. A helper's symbols belong to the rule above it.

use std::ops::Range;

use super::derivation::{Derivation, Step};
use super::facts::Facts;
use crate::lr::names::{DOT, Names};

const ACTION: &str = "{…}";
/// A group, an option or a list that ends at the point of choice.
const PART: &str = "(…)";
/// The width of `└ `.
const INDENT: usize = 2;
/// Of a longer run of rules with one symbol each, only the ends are drawn.
const LONGEST_CHAIN: usize = 3;
/// A drawing with more pieces than this would help nobody.
const MOST_PIECES: usize = 400;

#[derive(Clone, PartialEq, Eq)]
enum Piece {
    Open(String),
    Leaf { text: String, is_token: bool },
    Close,
    Dot,
}

/// How two derivations are related.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shared {
    Sentence,
    Prefix,
    Nothing,
}

/// The parts of two whole derivations that tell them apart.
pub fn pair(
    facts: &Facts<'_>,
    names: Names<'_>,
    derivations: &[Derivation; 2],
    shared: Shared,
) -> Option<[String; 2]> {
    let all = |shows_parts| {
        let [one, other] = derivations.each_ref().map(|it| pieces(facts, names, it, shows_parts));
        Some([one?, other?])
    };
    let both = all(false).filter(|[one, other]| one != other).or_else(|| all(true))?;
    let around = both.each_ref().map(|pieces| around_dot(pieces));
    let ranges = if shared == Shared::Sentence {
        let is_alike = |(one, other): &(&Range<usize>, &Range<usize>)| {
            both[0][..=one.start] == both[1][..=other.start]
                && both[0][one.end..] == both[1][other.end..]
        };
        let lowest = around[0].iter().zip(&around[1]).take_while(is_alike).last();
        lowest.map_or([0, 1].map(|side| &around[side][0]), Into::into)
    } else {
        let before = |side: usize, range: &Range<usize>| {
            both[side][..range.start].iter().filter(|it| matches!(it, Piece::Leaf { .. })).count()
        };
        let lowest = |side: usize, most: usize| {
            let fits = |range: &&Range<usize>| {
                let mut after = both[side][..range.end].iter().skip_while(|&it| *it != Piece::Dot);
                after.any(|it| matches!(it, Piece::Leaf { is_token: true, .. }))
                    && before(side, range) <= most
            };
            around[side].iter().rfind(fits).unwrap_or(&around[side][0])
        };
        let own = [0, 1].map(|side| before(side, lowest(side, usize::MAX)));
        let most = if shared == Shared::Prefix { own[0].min(own[1]) } else { usize::MAX };
        [0, 1].map(|side| lowest(side, most))
    };
    let [one, other] = [0, 1].map(|side| shortened(&both[side][ranges[side].clone()]));
    (one.len().max(other.len()) <= MOST_PIECES).then(|| [rows(&one), rows(&other)])
}

/// With `shows_parts`, groups and lists are nodes too, without a name.
fn pieces(
    facts: &Facts<'_>,
    names: Names<'_>,
    derivation: &Derivation,
    shows_parts: bool,
) -> Option<Vec<Piece>> {
    let steps = derivation.unfolded(facts, |symbol| names.is_helper(symbol))?;
    let (mut pieces, mut open) = (Vec::new(), Vec::new());
    for step in steps {
        match step {
            Step::Open(id) => open.push((facts.grammar.production(id), pieces.len())),
            Step::Leaf(symbol) => {
                let is_token = facts.grammar.is_token(symbol);
                pieces.push(Piece::Leaf { text: names.symbol(symbol), is_token });
            }
            Step::Dot => pieces.push(Piece::Dot),
            Step::Close => {
                let (production, start) = open.pop()?;
                let Some(origin) = production.origin else { continue };
                let has_dot = pieces.last() == Some(&Piece::Dot) && pieces.len() > start;
                let label = if !names.is_helper(production.left) {
                    names.symbol(production.left)
                } else if names.bnf.productions[origin.index()].action.is_some() {
                    let action = Piece::Leaf { text: ACTION.to_owned(), is_token: false };
                    pieces.insert(pieces.len() - usize::from(has_dot), action);
                    continue;
                } else if has_dot || shows_parts {
                    PART.to_owned()
                } else {
                    continue;
                };
                if pieces.len() == start {
                    pieces.push(Piece::Leaf { text: label, is_token: false });
                } else {
                    pieces.insert(start, Piece::Open(label));
                    pieces.push(Piece::Close);
                }
            }
        }
    }
    Some(pieces)
}

/// For each piece that opens a node, the one that closes it.
fn closers(pieces: &[Piece]) -> Vec<Option<usize>> {
    let (mut closers, mut open) = (vec![None; pieces.len()], Vec::new());
    for (index, piece) in pieces.iter().enumerate() {
        match piece {
            Piece::Open(_) => open.push(index),
            Piece::Close => open.pop().into_iter().for_each(|start| closers[start] = Some(index)),
            _ => {}
        }
    }
    closers
}

/// The whole, and then the nodes that hold the point of choice, outermost first.
fn around_dot(pieces: &[Piece]) -> Vec<Range<usize>> {
    let dot = pieces.iter().position(|piece| *piece == Piece::Dot).unwrap_or(0);
    let nodes = closers(pieces).into_iter().enumerate().filter_map(|(at, end)| Some(at..end? + 1));
    std::iter::once(0..pieces.len()).chain(nodes.filter(|node| node.contains(&dot))).collect()
}

fn shortened(pieces: &[Piece]) -> Vec<Piece> {
    let closers = closers(pieces);
    let has_one_node = |at: usize| closers[at].is_some_and(|end| closers[at + 1] == Some(end - 1));
    let mut kept: Vec<_> = pieces.iter().cloned().map(Some).collect();
    let mut at = 0;
    while at < pieces.len() {
        let length = (at..pieces.len()).take_while(|&at| has_one_node(at)).count();
        if length > LONGEST_CHAIN {
            kept[at + 1] = Some(Piece::Open("⋮".to_owned()));
            for inner in at + 2..at + length {
                kept[inner] = None;
                closers[inner].into_iter().for_each(|end| kept[end] = None);
            }
        }
        at += length.max(1);
    }
    kept.into_iter().flatten().collect()
}

/// The rows below the node that `pieces` begin with.
fn height(pieces: &[Piece]) -> usize {
    let depths = pieces.iter().scan(0, |depth, piece| {
        *depth += usize::from(matches!(piece, Piece::Open(_)));
        *depth -= usize::from(*piece == Piece::Close);
        (*depth > 0).then_some(*depth)
    });
    depths.max().unwrap_or(0)
}

/// Each node's symbols stand in the row below it.
fn rows(pieces: &[Piece]) -> String {
    let (mut rows, mut depth) = (vec![String::new()], 0);
    let end = |row: &String| if row.is_empty() { 0 } else { row.chars().count() + 1 };
    let write = |row: &mut String, column: usize, text: &str| {
        let blanks = column.max(end(row)) - row.chars().count();
        row.extend(std::iter::repeat_n(' ', blanks).chain(text.chars()));
    };
    for (index, piece) in pieces.iter().enumerate() {
        match piece {
            Piece::Open(label) => {
                // Each row of the node begins at least one indent right of the row above.
                let height = height(&pieces[index..]);
                rows.resize(rows.len().max(depth + height + 1), String::new());
                let ends = rows[depth + 1..][..height].iter().map(end).enumerate();
                let columns = ends.map(|(row, end)| end.saturating_sub(INDENT * row));
                let column = columns.fold(end(&rows[depth]), usize::max);
                let is_empty = pieces[index + 1..].starts_with(&[Piece::Dot, Piece::Close]);
                write(&mut rows[depth], column, label);
                depth += 1;
                write(&mut rows[depth], column, if is_empty { "└ @" } else { "└" });
            }
            Piece::Leaf { text, .. } => write(&mut rows[depth], 0, text),
            Piece::Dot => write(&mut rows[depth], 0, DOT),
            Piece::Close => depth -= 1,
        }
    }
    rows.join("\n")
}
