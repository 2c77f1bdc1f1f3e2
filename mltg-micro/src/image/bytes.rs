//! A word in whole bytes.

use mltg_runtime::output::{ByteOrder, Justify, Output};

use super::Image;

#[derive(Clone, Copy)]
pub(super) struct Packing {
    /// Bytes a word.
    pub size: usize,
    width: u32,
    /// Spare bits below the word.
    shift: u32,
    order: ByteOrder,
}

impl Packing {
    pub fn new(width: u32, output: &Output) -> Self {
        let size = width.div_ceil(8);
        let shift = if output.justify == Justify::Left { size * 8 - width } else { 0 };
        Self { size: size as usize, width, shift, order: output.byte_order }
    }

    /// `header`, and then every word.
    pub fn pack(self, header: &[u8], image: &Image) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(header.len() + image.len() * self.size + 8);
        bytes.extend_from_slice(header);
        if self.size <= 8 {
            // Eight bytes and a step back are quicker than a copy of unknown length.
            for &word in &image.limbs {
                let (word, end) = (word << self.shift, bytes.len() + self.size);
                bytes.extend_from_slice(&match self.order {
                    ByteOrder::Big => (word << (64 - 8 * self.size)).to_be_bytes(),
                    ByteOrder::Little => word.to_le_bytes(),
                });
                bytes.truncate(end);
            }
            return bytes;
        }
        for word in image.words() {
            let start = bytes.len();
            let mut carry = 0;
            for &limb in word {
                let shifted = u128::from(limb) << self.shift | carry;
                bytes.extend_from_slice(&(shifted as u64).to_le_bytes());
                carry = shifted >> 64;
            }
            bytes.truncate(start + self.size);
            if self.order == ByteOrder::Big {
                bytes[start..].reverse();
            }
        }
        bytes
    }

    /// Reads one word. It is false if a spare bit is set.
    pub fn unpack(self, bytes: &[u8], word: &mut [u64]) -> bool {
        let byte = |index: usize| match self.order {
            _ if index >= self.size => 0,
            ByteOrder::Big => u64::from(bytes[self.size - 1 - index]),
            ByteOrder::Little => u64::from(bytes[index]),
        };
        word.fill(0);
        for index in 0..self.size {
            let bits = (byte(index + 1) << 8 | byte(index)) >> self.shift & 0xff;
            word[index / 8] |= bits << (index % 8 * 8);
        }
        byte(0) & ((1 << self.shift) - 1) == 0 && fits(word, self.width)
    }
}

/// Whether `word`, which has just enough limbs for `width`, has no bit above it.
pub(super) fn fits(word: &[u64], width: u32) -> bool {
    width.is_multiple_of(64) || word[word.len() - 1] >> (width % 64) == 0
}
