//! A field, and how its value goes into a row and comes out again.

use super::StoreId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Parity {
    Odd,
    Even,
}

/// Bits of a field that are neighbours in one limb of the row, and in one limb of the value.
#[derive(Clone, Copy, Debug)]
pub struct Piece {
    pub limb: usize,
    /// Its bits in the limb.
    pub mask: u64,
    pub shift: u32,
    /// Its lowest bit in the field's value.
    pub from: u32,
}

impl Piece {
    /// Its part of `value`, in its place.
    #[inline(always)]
    pub fn place(self, value: i128) -> u64 {
        ((value >> self.from.min(127)) as u64) << self.shift & self.mask
    }
}

#[derive(Clone, Debug, Default)]
pub struct Field {
    pub store: StoreId,
    /// With its groups, but not its store: `mem.write`.
    pub name: String,
    /// The highest and lowest bit of each part, most significant part first. Bit 0 is the least
    /// significant of the word, or of the address.
    pub ranges: Vec<(u32, u32)>,
    /// Whether it is a part of the address of a decoded store.
    pub is_address: bool,
    pub signed: bool,
    pub active_low: bool,
    pub required: bool,
    pub parity: Option<Parity>,
    /// This and the rest are worked out by [`super::Layout::add_field`].
    pub width: u32,
    pub pieces: Vec<Piece>,
    /// Whether it shares a bit with another field.
    pub overlaps: bool,
}

impl Field {
    pub fn new(store: StoreId, name: &str, ranges: &[(u32, u32)]) -> Self {
        Self { store, name: name.to_owned(), ranges: ranges.to_vec(), ..Self::default() }
    }

    /// Works out the pieces, for ranges that count from bit `base` of the row.
    pub(super) fn cut(&mut self, base: u32) {
        (self.width, self.pieces) = (0, Vec::new());
        for &(high, low) in self.ranges.iter().rev() {
            let mut bit = base + low;
            while bit <= base + high {
                let (shift, from) = (bit % 64, self.width);
                let count = (base + high + 1 - bit).min(64 - shift).min(64 - from % 64);
                let mask = u64::MAX >> (64 - count) << shift;
                self.pieces.push(Piece { limb: bit as usize / 64, mask, shift, from });
                self.width += count;
                bit += count;
            }
        }
    }

    /// The least and the greatest `int` that it holds.
    #[inline]
    pub fn bounds(&self) -> (i128, i128) {
        let greatest = i128::MAX >> 127u32.saturating_sub(self.width - u32::from(self.signed));
        (if self.signed { !greatest } else { 0 }, greatest)
    }

    #[inline]
    pub fn fits(&self, value: i128) -> bool {
        let (least, greatest) = self.bounds();
        least <= value && value <= greatest
    }

    /// For a message: `4 bits, for 0 to 15`.
    pub fn capacity(&self) -> String {
        let (least, greatest) = self.bounds();
        let bits = crate::diagnostic::counted(self.width as usize, "bit");
        format!("{bits}, for {least} to {greatest}")
    }

    /// Sets all its bits in `row`.
    #[inline]
    pub fn mark(&self, row: &mut [u64]) {
        self.pieces.iter().for_each(|piece| row[piece.limb] |= piece.mask);
    }

    /// Whether any of its bits is set in `row`.
    #[inline]
    pub fn meets(&self, row: &[u64]) -> bool {
        self.pieces.iter().any(|piece| row[piece.limb] & piece.mask != 0)
    }

    /// Replaces its bits in `row` by `value`, which must fit.
    #[inline]
    pub fn write(&self, row: &mut [u64], value: i128) {
        for piece in &self.pieces {
            row[piece.limb] = row[piece.limb] & !piece.mask | piece.place(value);
        }
    }

    /// Its value in `row`, unless that is too large for an `int`.
    #[inline]
    pub fn read(&self, row: &[u64]) -> Option<i128> {
        let mut value = 0;
        for piece in self.pieces.iter().take_while(|piece| piece.from < 128) {
            value |= i128::from((row[piece.limb] & piece.mask) >> piece.shift) << piece.from;
        }
        if self.width < 128 {
            let spare = if self.signed { 128 - self.width } else { 0 };
            return Some(value << spare >> spare);
        }
        let is_whole = self.pieces.iter().all(|p| row[p.limb] & p.mask == p.place(value));
        (is_whole && self.fits(value)).then_some(value)
    }
}
