//! Finds the end of a run of bytes, such as blanks, a name or the body of a string.

use super::vector::{self, Test, WIDTH, chunk};

/// The most ranges that are tested a vector at a time.
const MOST_RANGES: usize = 6;
const CASE_BIT: u8 = 0x20;

/// Unoptimised, each vector instruction is a call, and the plain loop is quicker.
const USES_VECTORS: bool = vector::EXISTS && cfg!(any(test, not(debug_assertions)));

/// The first offset from `at` on that holds one of `bytes`, or the end of `input`.
#[inline(always)]
pub fn find<const N: usize>(input: &[u8], mut at: usize, bytes: [u8; N]) -> usize {
    while USES_VECTORS && let Some(chunk) = chunk(input, at) {
        if let Some(run) = vector::run(chunk, &bytes.map(|byte| Test::range(byte, byte)), true) {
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
    ranges: [Test; MOST_RANGES],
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
        let mut set = Self {
            members,
            ranges: [Test::range(0, 0); MOST_RANGES],
            count: 0,
            inverted: members[255],
        };
        let mut byte = 0;
        while byte < 255 {
            if members[byte] != set.inverted {
                if byte == 0 || members[byte - 1] == set.inverted {
                    if set.count == MOST_RANGES {
                        return Self { count: 0, ..set };
                    }
                    set.ranges[set.count].low = byte as u8;
                    set.count += 1;
                }
                set.ranges[set.count - 1].high = byte as u8;
            }
            byte += 1;
        }
        set.fold_cases()
    }

    /// Makes one test of two ranges that differ only as the two cases of letters do.
    const fn fold_cases(mut self) -> Self {
        let mut pair = 0;
        while pair < self.count * self.count {
            let (first, second) = (pair / self.count, pair % self.count);
            let (upper, lower) = (self.ranges[first], self.ranges[second]);
            if upper.low >> 5 == 2
                && upper.high >> 5 == 2
                && lower.low == upper.low | CASE_BIT
                && lower.high == upper.high | CASE_BIT
            {
                self.ranges[second].set_bits = CASE_BIT;
                self.count -= 1;
                self.ranges[first] = self.ranges[self.count];
                break;
            }
            pair += 1;
        }
        self
    }

    #[inline(always)]
    pub fn has_byte_at(&self, input: &[u8], at: usize) -> bool {
        at < input.len() && self.members[input[at] as usize]
    }

    /// The first offset from `at` on whose byte is not in the set, or the end of `input`.
    ///
    /// The first `SINGLY` bytes are tested one by one: for a short run a branch, which the processor
    /// guesses, is quicker than a vector, which it must wait for.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn skip<const SINGLY: usize>(&self, input: &[u8], mut at: usize) -> usize {
        // Indentation is mostly spaces, and one test gives its answer sooner than several.
        if USES_VECTORS
            && SINGLY == 1
            && self.members[b' ' as usize]
            && input.get(at) == Some(&b' ')
        {
            while let Some(chunk) = chunk(input, at) {
                if let Some(run) = vector::run(chunk, &[Test::range(b' ', b' ')], false) {
                    at += run;
                    break;
                }
                at += WIDTH;
            }
        }
        let after_single = at + SINGLY;
        while at != after_single {
            if !self.has_byte_at(input, at) {
                return at;
            }
            at += 1;
        }
        if USES_VECTORS && self.count > 0 {
            while let Some(chunk) = chunk(input, at) {
                if let Some(run) = vector::run(chunk, &self.ranges[..self.count], self.inverted) {
                    return at + run;
                }
                at += WIDTH;
            }
            std::hint::cold_path();
        }
        while self.has_byte_at(input, at) {
            at += 1;
        }
        at
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_a_byte_at_every_alignment_and_at_the_end() {
        for length in 0..4 * WIDTH {
            for place in 0..=length {
                let mut input = vec![b'.'; length];
                input[place..].fill(b"x\xff"[place % 2]);
                for at in 0..=place {
                    assert_eq!(find(&input, at, *b"x\xff"), place);
                }
            }
        }
    }

    #[test]
    fn skips_indentation_at_every_alignment_and_at_the_end() {
        let blanks = ByteSet::new(&[(b'\t', b'\n'), (b' ', b' ')]);
        for spaces in 0..3 * WIDTH {
            for (more, rest) in [("", 0), ("", 1), ("", 20), ("\n\t  ", 0), ("\t", 20)] {
                let input = [" ".repeat(spaces), more.to_owned(), "x".repeat(rest)].concat();
                for at in 0..=spaces {
                    assert_eq!(blanks.skip::<1>(input.as_bytes(), at), spaces + more.len());
                }
            }
        }
    }

    #[test]
    fn agrees_with_a_plain_loop_at_every_alignment_and_at_the_end() {
        let mut random = fastrand::Rng::with_seed(2);
        for round in 0..80 {
            let mut borders: Vec<u8> = (0..2 * (1 + round % 8)).map(|_| random.u8(..)).collect();
            borders.sort_unstable();
            let mut ranges: Vec<_> = borders.chunks(2).map(|pair| (pair[0], pair[1])).collect();
            ranges.extend([(0, 0), (255, 255), (10, 10)].into_iter().filter(|_| random.bool()));
            if round % 3 == 0 {
                let (low, high) = (random.u8(0x40..0x50), random.u8(0x50..0x60));
                ranges = vec![(b'0', b'9'), (low, high), (low + 32, high + 32 - round as u8 % 2)];
                ranges.extend(random.bool().then_some((128, 255)));
            }
            let has = |byte: &u8| ranges.iter().any(|&(low, high)| (low..=high).contains(byte));
            let (members, others): (Vec<u8>, Vec<u8>) = (0..=255).partition(has);
            let set = ByteSet::new(&ranges);
            for byte in 0..=255 {
                assert_eq!(set.skip::<0>(&[byte; WIDTH], 0), if has(&byte) { WIDTH } else { 0 });
            }
            for length in 0..3 * WIDTH {
                let mut input: Vec<u8> =
                    (0..length).filter_map(|_| random.choice(&members).copied()).collect();
                input.extend((0..random.usize(..2 * WIDTH)).filter_map(|_| random.choice(&others)));
                for at in 0..=length {
                    assert_eq!(set.skip::<0>(&input, at), length, "{ranges:?}");
                    assert_eq!(set.skip::<0>(&input[..length], at), length);
                    assert_eq!(set.skip::<2>(&input, at), length);
                    assert_eq!(set.skip::<2>(&input[..length], at), length);
                }
            }
        }
    }
}
