//! Finds the end of a run of bytes, such as blanks, a name or the body of a string.

use super::vector::{self, WIDTH};

/// The most ranges that are tested a vector at a time.
const MOST_RANGES: usize = 6;

/// Unoptimised, each vector instruction is a call, and the plain loop is quicker.
const USES_VECTORS: bool = vector::EXISTS && cfg!(any(test, not(debug_assertions)));

/// The vector at `at`, if the input holds a whole one there.
#[inline(always)]
fn chunk(input: &[u8], at: usize) -> Option<&[u8; WIDTH]> {
    input.get(at..at.wrapping_add(WIDTH))?.first_chunk()
}

/// The first offset from `at` on that holds one of `bytes`, or the end of `input`.
#[inline(always)]
pub fn find<const N: usize>(input: &[u8], mut at: usize, bytes: [u8; N]) -> usize {
    while USES_VECTORS && let Some(chunk) = chunk(input, at) {
        if let Some(run) = vector::run(chunk, &bytes.map(|byte| (byte, byte)), true) {
            return at + run;
        }
        at += WIDTH;
    }
    while at < input.len() && !bytes.contains(&input[at]) {
        at += 1;
    }
    at
}

/// A set of bytes, which generated code builds as a constant.
#[derive(Clone, Copy, Debug)]
pub struct ByteSet {
    members: [bool; 256],
    /// The first `count` are the members, or if `inverted` the others. With none, no vector is used.
    ranges: [(u8, u8); MOST_RANGES],
    count: usize,
    inverted: bool,
}

impl ByteSet {
    /// The bytes of inclusive `ranges`.
    pub const fn new(ranges: &[(u8, u8)]) -> Self {
        let mut members = [false; 256];
        let mut index = 0;
        while index < ranges.len() {
            let mut byte = ranges[index].0 as usize;
            while byte <= ranges[index].1 as usize {
                members[byte] = true;
                byte += 1;
            }
            index += 1;
        }
        // Of a set and its complement, the one without the last byte has no more ranges.
        let mut set =
            Self { members, ranges: [(0, 0); MOST_RANGES], count: 0, inverted: members[255] };
        let mut byte = 0;
        while byte < 255 {
            if members[byte] != set.inverted {
                if byte == 0 || members[byte - 1] == set.inverted {
                    if set.count == MOST_RANGES {
                        return Self { count: 0, ..set };
                    }
                    set.ranges[set.count].0 = byte as u8;
                    set.count += 1;
                }
                set.ranges[set.count - 1].1 = byte as u8;
            }
            byte += 1;
        }
        set
    }

    #[inline(always)]
    fn has_byte_at(&self, input: &[u8], at: usize) -> bool {
        at < input.len() && self.members[input[at] as usize]
    }

    /// The first offset from `at` on whose byte is not in the set, or the end of `input`.
    #[inline(always)]
    pub fn skip(&self, input: &[u8], mut at: usize) -> usize {
        if USES_VECTORS && self.count > 0 {
            while let Some(chunk) = chunk(input, at) {
                if let Some(run) = vector::run(chunk, &self.ranges[..self.count], self.inverted) {
                    return at + run;
                }
                at += WIDTH;
            }
        }
        while self.has_byte_at(input, at) {
            at += 1;
        }
        at
    }

    /// The same, for runs that are mostly empty or one byte long.
    #[inline(always)]
    pub fn skip_few(&self, input: &[u8], at: usize) -> usize {
        if !self.has_byte_at(input, at) {
            at
        } else if !self.has_byte_at(input, at + 1) {
            at + 1
        } else {
            self.skip(input, at + 2)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_a_plain_loop_at_every_alignment_and_at_the_end() {
        let mut random = fastrand::Rng::with_seed(2);
        for round in 0..80 {
            let mut borders: Vec<u8> = (0..2 * (1 + round % 8)).map(|_| random.u8(..)).collect();
            borders.sort_unstable();
            let mut ranges: Vec<_> = borders.chunks(2).map(|pair| (pair[0], pair[1])).collect();
            ranges.extend([(0, 0), (255, 255), (10, 10)].into_iter().filter(|_| random.bool()));
            let has = |byte: &u8| ranges.iter().any(|&(low, high)| (low..=high).contains(byte));
            let (members, others): (Vec<u8>, Vec<u8>) = (0..=255).partition(has);
            let set = ByteSet::new(&ranges);
            for byte in 0..=255 {
                assert_eq!(set.skip(&[byte; WIDTH], 0), if has(&byte) { WIDTH } else { 0 });
            }
            for length in 0..3 * WIDTH {
                let mut input: Vec<u8> =
                    (0..length).filter_map(|_| random.choice(&members).copied()).collect();
                input.extend((0..random.usize(..2 * WIDTH)).filter_map(|_| random.choice(&others)));
                for at in 0..=length {
                    assert_eq!(set.skip(&input, at), length, "{ranges:?}");
                    assert_eq!(set.skip(&input[..length], at), length);
                    assert_eq!(set.skip_few(&input, at), length);
                }
            }
        }
    }
}
