//! Literals that a class matches too are left out of the automaton, and found here by a hash of their
//! length and first eight bytes. That keeps the loop over a name's letters as tight as it can be.

use std::ops::Range;

use super::vector::chunk;
use crate::tables::{Bytes, Terminal};

const SLOT_BYTES: usize = 16;

#[derive(Clone, Debug)]
pub struct Keywords {
    pub multiplier: u64,
    /// The hash has this many bits.
    pub bits: u32,
    /// How many slots in a row may hold a keyword. It is 1 if the hash is perfect.
    pub probes: usize,
    pub ignore_case: bool,
    /// For each slot: the first eight bytes, the length (2), the kind (2), and where the rest is (4).
    pub slots: Bytes,
    pub rests: Bytes,
}

impl Keywords {
    /// A table of distinct, non-empty `words`, each shorter than 64 KiB.
    pub fn new(words: &[(&[u8], Terminal)], ignore_case: bool) -> Self {
        const ATTEMPTS: u64 = 400;
        let bits = (words.len() * 4).next_power_of_two().ilog2().max(1);
        let keys: Vec<u64> =
            words.iter().map(|(word, _)| head(word, 0, word.len(), ignore_case)).collect();
        let arrange = |multiplier: u64| {
            let mut taken = vec![false; (1 << bits) + words.len()];
            let (mut places, mut probes) = (Vec::with_capacity(words.len()), 1);
            for (&key, (word, _)) in keys.iter().zip(words) {
                let home = hash(key, word.len(), multiplier, bits);
                let mut place = home;
                while std::mem::replace(&mut taken[place], true) {
                    place += 1;
                }
                probes = probes.max(place - home + 1);
                places.push(place);
            }
            (probes, multiplier, places)
        };
        let mut multiplier = 0x9e37_79b9_7f4a_7c15_u64;
        let mut best = arrange(multiplier);
        for _ in 0..ATTEMPTS.min(20_000 / words.len().max(1) as u64) {
            if best.0 == 1 {
                break;
            }
            multiplier =
                multiplier.wrapping_mul(0x5851_f42d_4c95_7f2d).wrapping_add(0x1405_7b7e) | 1;
            best = std::cmp::min_by_key(best, arrange(multiplier), |(probes, ..)| *probes);
        }
        let (probes, multiplier, places) = best;
        let mut slots = vec![[0; SLOT_BYTES]; (1 << bits) + probes - 1];
        let mut rests = Vec::new();
        for ((&(word, kind), key), place) in words.iter().zip(keys).zip(places) {
            let slot = u128::from(key)
                | (word.len() as u128) << 64
                | u128::from(kind.0) << 80
                | (rests.len() as u128) << 96;
            slots[place] = slot.to_le_bytes();
            rests.extend_from_slice(word.get(8..).unwrap_or_default());
        }
        Self {
            multiplier,
            bits,
            probes,
            ignore_case,
            slots: slots.concat().into(),
            rests: rests.into(),
        }
    }

    /// The keyword that `input[start..end]` spells, or else `class`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn find(&self, input: &[u8], start: usize, end: usize, class: Terminal) -> Terminal {
        let length = end - start;
        let key = head(input, start, length, self.ignore_case);
        let home = hash(key, length, self.multiplier, self.bits);
        for probe in 0..self.probes {
            let slot = u128::from_le_bytes(self.slots.as_chunks::<SLOT_BYTES>().0[home + probe]);
            let matches = (slot as u64 == key) & (usize::from((slot >> 64) as u16) == length);
            let kind = Terminal((slot >> 80) as u16);
            if length <= 8 && self.probes == 1 {
                // Whether a name is a keyword is too hard to predict for a branch.
                return std::hint::select_unpredictable(matches, kind, class);
            }
            if matches
                && (length <= 8 || self.rest_is((slot >> 96) as usize, input, start + 8..end))
            {
                return kind;
            }
        }
        class
    }

    #[inline(never)]
    fn rest_is(&self, offset: usize, input: &[u8], rest: Range<usize>) -> bool {
        let text = &input[rest];
        let rest = &self.rests[offset..offset + text.len()];
        rest == text || self.ignore_case && rest.eq_ignore_ascii_case(text)
    }
}

#[inline(always)]
fn hash(key: u64, length: usize, multiplier: u64, bits: u32) -> usize {
    (key.wrapping_add(length as u64).wrapping_mul(multiplier) >> (64 - bits)) as usize
}

/// Up to eight of the `length` bytes at `start`, as one number.
#[inline(always)]
fn head(input: &[u8], start: usize, length: usize, ignore_case: bool) -> u64 {
    const MASKS: [u64; 9] = {
        let (mut masks, mut length) = ([u64::MAX; 9], 0);
        while length < 8 {
            masks[length] = (1 << (8 * length)) - 1;
            length += 1;
        }
        masks
    };
    #[cold]
    fn near_end(input: &[u8], start: usize) -> u64 {
        input[start..].iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte))
    }
    let word = match chunk(input, start) {
        Some(&bytes) => u64::from_le_bytes(bytes),
        None => near_end(input, start),
    };
    let word = word & MASKS[length.min(8)];
    if ignore_case { to_lower_case(word) } else { word }
}

/// Makes each of eight bytes ASCII lower case.
#[inline(always)]
fn to_lower_case(word: u64) -> u64 {
    const EACH: u64 = 0x0101_0101_0101_0101;
    let low = word & (0x7f * EACH);
    let from_a = low + (0x80 - b'A' as u64) * EACH;
    let past_z = low + (0x7f - b'Z' as u64) * EACH;
    word | (from_a & !past_z & !word & (0x80 * EACH)) >> 2
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_a_plain_search_at_every_distance_from_the_end() {
        let mut random = fastrand::Rng::with_seed(1);
        for round in 0..60 {
            let ignore_case = round % 2 == 0;
            let mut word = || -> Vec<u8> {
                let stem = if random.bool() { &b"current_"[..] } else { &[] };
                let letters =
                    (0..random.usize(1..5)).map(|_| b"aAzZ@[`{\xc1\0"[random.usize(..10)]);
                stem.iter().copied().chain(letters).collect()
            };
            let same = |a: &[u8], b: &[u8]| a == b || ignore_case && a.eq_ignore_ascii_case(b);
            let mut words: Vec<Vec<u8>> = Vec::new();
            for candidate in (0..=round * 3).map(|_| word()) {
                if !words.iter().any(|known| same(known, &candidate)) {
                    words.push(candidate);
                }
            }
            let entries: Vec<_> =
                words.iter().zip(1..).map(|(w, n)| (&w[..], Terminal(n))).collect();
            let table = Keywords::new(&entries, ignore_case);
            for padding in 0..200 {
                let text = word();
                let expected =
                    entries.iter().find(|(w, _)| same(w, &text)).map_or(Terminal(0), |e| e.1);
                let input = [b"x", &text[..], &vec![b'y'; padding % 10]].concat();
                assert_eq!(table.find(&input, 1, 1 + text.len(), Terminal(0)), expected);
            }
        }
    }
}
