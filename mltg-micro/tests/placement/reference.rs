//! The manual's rules, written as plainly as can be.

use mltg_micro::place::ConstraintKind::{self, Align, Offset, Origin, Pin, SamePage};
use mltg_micro::place::WordId;

use crate::Case;

fn ends(kind: ConstraintKind) -> [WordId; 2] {
    match kind {
        Origin { word, .. } | Pin { word, .. } | Align { word, .. } => [word, word],
        Offset { word, base: other, .. } | SamePage { word, other, .. } => [word, other],
    }
}

pub fn holds(kind: ConstraintKind, address_of: impl Fn(WordId) -> u32) -> bool {
    let [one, other] = ends(kind).map(|word| i128::from(address_of(word)));
    match kind {
        Origin { address, .. } | Pin { address, .. } => one == address,
        Align { multiple, .. } => one % multiple == 0,
        Offset { distance, .. } => one - other == distance,
        SamePage { size, .. } => one / size == other / size,
    }
}

/// Tries every address for every word that is named.
pub fn exists(size: u32, kinds: &[ConstraintKind]) -> bool {
    fn extend(size: u32, kinds: &[ConstraintKind], placed: &mut Vec<(WordId, u32)>) -> bool {
        let Some((&kind, rest)) = kinds.split_first() else { return true };
        let find = |word| placed.iter().find(|entry| entry.0 == word).map(|entry| entry.1);
        let Some(word) = ends(kind).into_iter().find(|&word| find(word).is_none()) else {
            return holds(kind, |word| find(word).unwrap()) && extend(size, rest, placed);
        };
        (0..size).any(|address| {
            let is_free = placed.iter().all(|entry| entry.1 != address);
            placed.push((word, address));
            let found = is_free && extend(size, kinds, placed);
            placed.pop();
            found
        })
    }
    extend(size, kinds, &mut Vec::new())
}

/// Pins, then each constraint at its lowest addresses, then the rest by first use.
pub fn in_order(case: &Case) -> Option<Vec<u32>> {
    let mut placed: Vec<Option<u32>> = vec![None; case.words as usize];
    let choices = |placed: &[Option<u32>], word: WordId| match placed[word.index()] {
        Some(address) => vec![address],
        None => (0..case.size).filter(|&address| !placed.contains(&Some(address))).collect(),
    };
    let mut kinds = case.kinds.clone();
    kinds.sort_by_key(|kind| !matches!(kind, Pin { .. }));
    for kind in kinds {
        let [one, other] = ends(kind);
        let seconds = choices(&placed, other);
        let (first, second) = (choices(&placed, one).into_iter())
            .flat_map(|first| seconds.iter().map(move |&second| (first, second)))
            .filter(|&(first, second)| (first == second) == (one == other))
            .find(|&(first, second)| {
                holds(kind, |word| if word == one { first } else { second })
            })?;
        (placed[one.index()], placed[other.index()]) = (Some(first), Some(second));
    }
    for word in case.first_uses.iter().copied().chain((0..case.words).map(WordId)) {
        placed[word.index()] = Some(choices(&placed, word)[0]);
    }
    placed.into_iter().collect()
}
