//! Decoded stores, where a word covers every address that agrees with the bits that it sets.

use std::collections::{BTreeMap, HashMap};

use mltg_runtime::diagnostic::Diagnostic;
use mltg_runtime::span::Span;

use super::budget::{Budget, OutOfBudget};
use super::{MAX_ADDRESS_BITS, WordId, error, too_large};

/// Steps for one store. A step compares two words or gives one address to a word.
pub const DECODING_BUDGET: u64 = 1 << 30;

/// Up to this many words, comparing each with all the others is quicker than hashing.
const FEW_WORDS: usize = 8;

/// The addresses `a` with `a & mask == value`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cover {
    pub mask: u32,
    pub value: u32,
    pub span: Span,
}

/// The word at each of the `1 << address_bits` addresses; `covers` has one entry a word.
/// Of words that tie, which have the same content, the first is given.
pub fn decoded(
    store: &str,
    address_bits: u32,
    covers: &[Cover],
    same_content: impl FnMut(WordId, WordId) -> bool,
) -> Result<Vec<Option<WordId>>, Vec<Diagnostic>> {
    let last_span = covers.last().map(|cover| cover.span).unwrap_or_default();
    if address_bits > MAX_ADDRESS_BITS {
        return Err(vec![too_large(store, last_span)]);
    }
    let all = (1 << address_bits) - 1;
    let mut overlaps = Overlaps { same_content, conflicts: BTreeMap::new() };
    let layers = layers(covers, all, &mut overlaps);
    let Ok(()) = overlaps.compare_all(&layers, all) else {
        return Err(too_many_steps(store, last_span));
    };
    if !overlaps.conflicts.is_empty() {
        let report = |(later, earlier): (WordId, WordId)| {
            conflict(store, address_bits, covers[earlier.index()], covers[later.index()])
        };
        return Err(overlaps.conflicts.into_iter().map(report).collect());
    }
    let mut winners = vec![None; all as usize + 1];
    let width = |word: WordId| (all & !covers[word.index()].mask).count_ones();
    for Layer { mask, words } in &layers {
        let open = all & !mask;
        for &(value, word) in words {
            let mut bits = 0_u32;
            loop {
                let winner = &mut winners[(value | bits) as usize];
                if winner.is_none_or(|held| word < held || width(word) < width(held)) {
                    *winner = Some(word);
                }
                bits = bits.wrapping_sub(open) & open;
                if bits == 0 {
                    break;
                }
            }
        }
    }
    Ok(winners)
}

/// As [`decoded`], where the order of the source settles every overlap.
pub fn in_order(
    store: &str,
    address_bits: u32,
    covers: &[Cover],
    last_wins: bool,
) -> Result<Vec<Option<WordId>>, Vec<Diagnostic>> {
    let last_span = covers.last().map(|cover| cover.span).unwrap_or_default();
    if address_bits > MAX_ADDRESS_BITS {
        return Err(vec![too_large(store, last_span)]);
    }
    let all = (1 << address_bits) - 1;
    let steps = covers.iter().map(|cover| 1 << (all & !cover.mask).count_ones());
    if steps.sum::<u64>() > DECODING_BUDGET {
        return Err(too_many_steps(store, last_span));
    }
    let mut winners = vec![None; all as usize + 1];
    for (word, cover) in (0..).map(WordId).zip(covers) {
        let (open, mut bits) = (all & !cover.mask, 0_u32);
        loop {
            let winner = &mut winners[(cover.value & cover.mask & all | bits) as usize];
            if last_wins || winner.is_none() {
                *winner = Some(word);
            }
            bits = bits.wrapping_sub(open) & open;
            if bits == 0 {
                break;
            }
        }
    }
    Ok(winners)
}

fn too_many_steps(store: &str, span: Span) -> Vec<Diagnostic> {
    let message = format!("`{store}` is past the limit on decoding steps, {DECODING_BUDGET}");
    vec![error(span, message).with_hint("let fewer words overlap")]
}

/// The words that set the same address bits, one for each value. No two of them overlap.
struct Layer {
    mask: u32,
    words: Vec<(u32, WordId)>,
}

/// The widest covers come first, so that narrower ones are written over them.
fn layers(
    covers: &[Cover],
    all: u32,
    overlaps: &mut Overlaps<impl FnMut(WordId, WordId) -> bool>,
) -> Vec<Layer> {
    let mut by_mask: BTreeMap<u32, Vec<(u32, WordId)>> = BTreeMap::new();
    for (index, cover) in covers.iter().enumerate() {
        let mask = cover.mask & all;
        by_mask.entry(mask).or_default().push((cover.value & mask, WordId(index as u32)));
    }
    let mut layers: Vec<_> =
        by_mask.into_iter().map(|(mask, words)| Layer { mask, words }).collect();
    for Layer { words, .. } in &mut layers {
        words.sort_unstable();
        words.dedup_by(|later, first| {
            if later.0 == first.0 {
                overlaps.compare(first.1, later.1);
            }
            later.0 == first.0
        });
    }
    layers.sort_by_key(|layer| layer.mask.count_ones());
    layers
}

struct Overlaps<F> {
    same_content: F,
    /// For a word, an earlier one that it conflicts with: one message a word is enough.
    conflicts: BTreeMap<WordId, WordId>,
}

impl<F: FnMut(WordId, WordId) -> bool> Overlaps<F> {
    fn compare(&mut self, one: WordId, other: WordId) {
        let (earlier, later) = (one.min(other), one.max(other));
        if !(self.same_content)(earlier, later) {
            self.conflicts.entry(later).or_insert(earlier);
        }
    }

    fn compare_all(&mut self, layers: &[Layer], all: u32) -> Result<(), OutOfBudget> {
        let mut budget = Budget { left: DECODING_BUDGET };
        for (index, narrow) in layers.iter().enumerate() {
            budget.spend(index + (narrow.words.len() << (all & !narrow.mask).count_ones()))?;
            for wide in layers[..index].iter().filter(|wide| wide.mask & !narrow.mask != 0) {
                budget.spend((wide.words.len() + narrow.words.len()) * FEW_WORDS)?;
                self.compare_layers(wide, narrow);
            }
        }
        Ok(())
    }

    /// Neither mask holds the other, so words that agree on the shared bits must be equal.
    fn compare_layers(&mut self, one: &Layer, other: &Layer) {
        let shared = one.mask & other.mask;
        let mut sides = [&one.words, &other.words];
        sides.sort_by_key(|words| words.len());
        let [few, many] = sides;
        if few.len() <= FEW_WORDS {
            for &(value, word) in few {
                for &(_, rival) in many.iter().filter(|rival| (rival.0 ^ value) & shared == 0) {
                    self.compare(word, rival);
                }
            }
            return;
        }
        // Equality is transitive: one word of each side can stand for all that share its bits.
        let mut firsts = HashMap::new();
        for &(value, word) in few {
            firsts.entry(value & shared).or_insert((word, None));
        }
        for &(value, word) in many {
            if let Some((rival, first)) = firsts.get_mut(&(value & shared)) {
                first.get_or_insert(word);
                self.compare(word, *rival);
            }
        }
        for &(value, word) in few {
            if let Some(&(_, Some(rival))) = firsts.get(&(value & shared)) {
                self.compare(word, rival);
            }
        }
    }
}

fn conflict(store: &str, address_bits: u32, earlier: Cover, later: Cover) -> Diagnostic {
    let address = earlier.value & earlier.mask | later.value & later.mask;
    let covers = |cover: Cover| {
        let digit = |bit: u32| match (cover.mask >> bit & 1, cover.value >> bit & 1) {
            (0, _) => 'x',
            (_, 0) => '0',
            _ => '1',
        };
        format!("covers {}", (0..address_bits).rev().map(digit).collect::<String>())
    };
    error(later.span, format!("two different words at address {address:#x} of `{store}`"))
        .with_label(format!("this word {}", covers(later)))
        .with_related(earlier.span, format!("this word {}", covers(earlier)))
        .with_note("a word wins over another only if it covers a strict subset of its addresses")
        .with_hint("set more address fields in one of them")
}
