//! Hash tables that stay quick in an unoptimised build. Nothing iterates over them.

use std::hash::{BuildHasherDefault, Hash, Hasher};

pub type Map<K, V> = std::collections::HashMap<K, V, BuildHasherDefault<Mixer>>;
pub type Set<K> = std::collections::HashSet<K, BuildHasherDefault<Mixer>>;

/// One multiplication a number. The keys are our own indexes.
#[derive(Default)]
pub struct Mixer(u64);

impl Hasher for Mixer {
    #[inline(always)]
    fn finish(&self) -> u64 {
        self.0 ^ self.0 >> 29
    }

    fn write(&mut self, bytes: &[u8]) {
        let (words, rest) = bytes.as_chunks();
        words.iter().for_each(|&word| self.write_u64(u64::from_le_bytes(word)));
        rest.iter().for_each(|&byte| self.write_u64(byte as u64));
    }

    #[inline(always)]
    fn write_u16(&mut self, number: u16) {
        self.write_u64(number as u64);
    }

    #[inline(always)]
    fn write_u32(&mut self, number: u32) {
        self.write_u64(number as u64);
    }

    #[inline(always)]
    fn write_usize(&mut self, number: usize) {
        self.write_u64(number as u64);
    }

    #[inline(always)]
    fn write_u64(&mut self, number: u64) {
        self.0 = (self.0 ^ self.0 >> 32 ^ number).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    }
}

/// Gives equal values equal numbers.
pub struct Interner<T> {
    pub values: Vec<T>,
    numbers: Map<T, u32>,
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Self { values: Vec::new(), numbers: Map::default() }
    }
}

impl<T: Clone + Eq + Hash> Interner<T> {
    pub fn number(&mut self, value: T) -> u32 {
        *self.numbers.entry(value).or_insert_with_key(|value| {
            self.values.push(value.clone());
            self.values.len() as u32 - 1
        })
    }
}
