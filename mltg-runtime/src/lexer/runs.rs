//! Finds the end of a run of bytes, such as blanks, a name or the body of a string.

/// A set of bytes, which generated code builds as a constant.
#[derive(Clone, Copy, Debug)]
pub struct ByteSet {
    members: [bool; 256],
}

impl ByteSet {
    /// The bytes of inclusive `ranges`, which are in order and do not touch.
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
        Self { members }
    }

    /// The first offset from `at` on whose byte is not in the set, or the end of `input`.
    #[inline(always)]
    pub fn skip(&self, input: &[u8], mut at: usize) -> usize {
        while at < input.len() && self.members[usize::from(input[at])] {
            at += 1;
        }
        at
    }
}
