//! Lines and columns, computed only when one is asked for.

use std::ops::Range;

/// Characters are counted ahead for blocks of this size, so that a column on a huge line is cheap.
const BLOCK: usize = 256;

/// Where the lines of a text start. A line ends in LF, CR LF or CR.
#[derive(Clone, Debug)]
pub struct LineIndex {
    starts: Vec<u32>,
    characters_before_block: Vec<u32>,
}

impl LineIndex {
    pub fn new(bytes: &[u8]) -> Self {
        let mut starts = vec![0];
        starts.extend(
            memchr::memchr2_iter(b'\n', b'\r', bytes)
                .filter(|&at| bytes[at] == b'\n' || bytes.get(at + 1) != Some(&b'\n'))
                .map(|at| at as u32 + 1),
        );
        let mut characters_before_block = vec![0];
        let mut total = 0;
        for block in bytes.chunks(BLOCK) {
            total += characters(block);
            characters_before_block.push(total as u32);
        }
        Self { starts, characters_before_block }
    }

    /// The line that holds `offset`, from 1.
    pub fn line(&self, offset: usize) -> usize {
        self.starts.partition_point(|&start| start as usize <= offset)
    }

    /// The column of `offset` in characters, from 1.
    pub fn column(&self, bytes: &[u8], offset: usize) -> usize {
        let before = |offset: usize| {
            let block = offset / BLOCK;
            self.characters_before_block[block] as usize + characters(&bytes[block * BLOCK..offset])
        };
        before(offset) - before(self.starts[self.line(offset) - 1] as usize) + 1
    }

    /// The bytes of a line, counted from 1, without its line end.
    pub fn range(&self, bytes: &[u8], line: usize) -> Range<usize> {
        let start = self.starts[line - 1] as usize;
        let mut end = self.starts.get(line).map_or(bytes.len(), |&next| next as usize);
        while end > start && matches!(bytes[end - 1], b'\n' | b'\r') {
            end -= 1;
        }
        start..end
    }
}

pub(crate) fn is_continuation(byte: u8) -> bool {
    byte & 0xc0 == 0x80
}

fn characters(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| !is_continuation(byte)).count()
}

#[cfg(test)]
mod tests {
    use super::LineIndex;

    #[test]
    fn every_kind_of_line_end_counts_once() {
        let text = format!("a\r\nb\rc\n{}x", "é".repeat(300));
        let (bytes, last) = (text.as_bytes(), text.len() - 1);
        let index = LineIndex::new(bytes);
        assert_eq!([0, 2, 3, 5, last].map(|at| index.line(at)), [1, 1, 2, 3, 4]);
        assert_eq!(index.column(bytes, last), 301);
        assert_eq!(index.range(bytes, 1), 0..1);
    }
}
