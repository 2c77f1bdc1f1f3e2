//! Numerals, eight digits at a time and without `fmt`, which would take most of a writer's time.

const EACH_BYTE: u64 = 0x0101_0101_0101_0101;

pub(super) struct Text(pub Vec<u8>);

impl Text {
    pub fn new(start: &str, capacity: usize) -> Self {
        let mut bytes = Vec::with_capacity(start.len() + capacity + 64);
        bytes.extend_from_slice(start.as_bytes());
        Self(bytes)
    }

    pub fn end(mut self, last: &str) -> Vec<u8> {
        self.put(last);
        self.0
    }

    #[inline(always)]
    pub fn put(&mut self, text: &str) -> &mut Self {
        self.0.extend_from_slice(text.as_bytes());
        self
    }

    /// The low `count` digits of `word`, in lower case.
    #[inline(always)]
    pub fn hex(&mut self, word: &[u64], count: usize) -> &mut Self {
        self.groups(count, |group| hex_digits((word[group / 2] >> (group % 2 * 32)) as u32, b'a'))
    }

    #[inline(always)]
    pub fn upper_hex(&mut self, word: &[u64], count: usize) -> &mut Self {
        self.groups(count, |group| hex_digits((word[group / 2] >> (group % 2 * 32)) as u32, b'A'))
    }

    /// Two upper-case digits a byte.
    #[inline(always)]
    pub fn hex_bytes(&mut self, bytes: &[u8]) -> &mut Self {
        let (fours, rest) = bytes.as_chunks();
        for &four in fours {
            self.0.extend_from_slice(&hex_digits(u32::from_be_bytes(four), b'A').to_be_bytes());
        }
        let rest_value = rest.iter().fold(0, |value, &byte| value << 8 | u64::from(byte));
        self.upper_hex(&[rest_value], 2 * rest.len())
    }

    #[inline(always)]
    pub fn binary(&mut self, word: &[u64], count: usize) -> &mut Self {
        self.groups(count, |group| {
            let byte = word[group / 8] >> (group % 8 * 8) & 0xff;
            // Byte n keeps bit n of its copy, and adding 0x7f carries that to its top.
            let kept = (byte * EACH_BYTE) & 0x8040_2010_0804_0201;
            ((kept + 0x7f * EACH_BYTE) >> 7 & EACH_BYTE) + u64::from(b'0') * EACH_BYTE
        })
    }

    #[inline]
    pub fn decimal(&mut self, mut number: usize) -> &mut Self {
        let start = self.0.len();
        while number > 0 || self.0.len() == start {
            self.0.push(b'0' + (number % 10) as u8);
            number /= 10;
        }
        self.0[start..].reverse();
        self
    }

    /// Writes `count` digits. `digits` gives each group of eight, the lowest being group 0.
    #[inline(always)]
    fn groups(&mut self, count: usize, digits: impl Fn(usize) -> u64) -> &mut Self {
        let (whole, rest) = (count / 8, count % 8);
        if rest > 0 {
            let end = self.0.len() + rest;
            self.0.extend_from_slice(&(digits(whole) << (64 - 8 * rest)).to_be_bytes());
            self.0.truncate(end);
        }
        for group in (0..whole).rev() {
            self.0.extend_from_slice(&digits(group).to_be_bytes());
        }
        self
    }
}

/// The eight digits of `value`, one a byte, with `ten` as the digit after 9.
#[inline(always)]
fn hex_digits(value: u32, ten: u8) -> u64 {
    let mut nibbles = u64::from(value);
    nibbles = (nibbles | nibbles << 16) & 0x0000_ffff_0000_ffff;
    nibbles = (nibbles | nibbles << 8) & 0x00ff_00ff_00ff_00ff;
    nibbles = (nibbles | nibbles << 4) & (0x0f * EACH_BYTE);
    let letters = (nibbles + 6 * EACH_BYTE) >> 4 & EACH_BYTE;
    nibbles + u64::from(b'0') * EACH_BYTE + letters * u64::from(ten - b'0' - 10)
}
