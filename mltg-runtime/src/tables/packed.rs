//! Arrays stored as bytes. rustc reads one byte string far faster than thousands of numbers.

use std::borrow::Cow;

pub type Bytes = Cow<'static, [u8]>;

/// An array of `u16`, low byte first.
#[derive(Clone, Debug, Default)]
pub struct Packed(pub Bytes);

impl Packed {
    #[inline(always)]
    pub fn get(&self, index: usize) -> u16 {
        u16::from_le_bytes(self.0.as_chunks().0[index])
    }

    /// The record `index` of an array of records that have `N` numbers each.
    #[inline(always)]
    pub fn record<const N: usize>(&self, index: usize) -> [u16; N] {
        self.0.as_chunks::<2>().0.as_chunks::<N>().0[index].map(u16::from_le_bytes)
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.0.len() / 2
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl FromIterator<u16> for Packed {
    fn from_iter<I: IntoIterator<Item = u16>>(numbers: I) -> Self {
        let mut bytes = Vec::new();
        for number in numbers {
            bytes.extend_from_slice(&number.to_le_bytes());
        }
        Self(bytes.into())
    }
}

/// Rows of different lengths, each a text or an array of `u16`.
#[derive(Clone, Debug, Default)]
pub struct Rows {
    pub bytes: Bytes,
    /// Where each row ends, as a `u32`.
    pub ends: Bytes,
}

impl Rows {
    pub fn push(&mut self, row: &[u8]) {
        self.bytes.to_mut().extend_from_slice(row);
        self.ends.to_mut().extend_from_slice(&(self.bytes.len() as u32).to_le_bytes());
    }

    pub fn push_numbers(&mut self, row: impl IntoIterator<Item = u16>) {
        self.push(&row.into_iter().collect::<Packed>().0);
    }

    pub fn len(&self) -> usize {
        self.ends.len() / 4
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    pub fn row(&self, index: usize) -> &[u8] {
        let end = |index: usize| u32::from_le_bytes(self.ends.as_chunks().0[index]) as usize;
        &self.bytes[index.checked_sub(1).map_or(0, end)..end(index)]
    }

    pub fn text(&self, index: usize) -> &str {
        str::from_utf8(self.row(index)).unwrap_or_default()
    }

    pub fn numbers(
        &self,
        index: usize,
    ) -> impl DoubleEndedIterator<Item = u16> + ExactSizeIterator {
        self.row(index).as_chunks().0.iter().map(|&bytes| u16::from_le_bytes(bytes))
    }

    pub fn pairs(&self, index: usize) -> impl Iterator<Item = (u16, u16)> {
        let pairs = self.row(index).as_chunks::<4>().0.iter();
        pairs.map(|&[a, b, c, d]| (u16::from_le_bytes([a, b]), u16::from_le_bytes([c, d])))
    }
}
