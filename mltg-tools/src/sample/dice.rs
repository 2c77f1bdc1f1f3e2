//! Where choices come from: a seed, or first the bytes that a fuzzer gives.

pub struct Dice<'a> {
    bytes: &'a [u8],
    rng: fastrand::Rng,
}

impl<'a> Dice<'a> {
    pub fn new(seed: u64, bytes: &'a [u8]) -> Self {
        Self { bytes, rng: fastrand::Rng::with_seed(seed) }
    }

    /// A number below `end`, or 0. It does not depend on the machine's word size.
    pub fn below(&mut self, end: usize) -> usize {
        let (end, width) =
            (end.max(1) as u64, (usize::BITS - end.saturating_sub(1).leading_zeros()).div_ceil(8));
        match self.bytes.split_off(..width as usize) {
            Some(bytes) => {
                (bytes.iter().fold(0, |number, &it| number << 8 | u64::from(it)) % end) as usize
            }
            None => self.rng.u64(..end) as usize,
        }
    }

    /// For other dice.
    pub fn seed(&mut self) -> u64 {
        self.rng.u64(..)
    }

    pub fn one_in(&mut self, count: usize) -> bool {
        self.below(count) + 1 == count
    }

    pub fn pick<'t, T>(&mut self, all: &'t [T]) -> Option<&'t T> {
        all.get(self.below(all.len()))
    }
}
