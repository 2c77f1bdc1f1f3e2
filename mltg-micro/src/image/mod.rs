//! The content of a store, and the files that carry it to chips and tools.

mod bytes;
mod chips;
mod read;
mod write;

use std::path::{Path, PathBuf};

use mltg_runtime::files::NULL_DEVICE;
use mltg_runtime::output::{Format, MAX_WIDTH, Output, OutputError};
pub use read::read;
pub use write::write;

/// Every word of a store. Bits above the width must stay zero.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Image {
    width: u32,
    limbs: Vec<u64>,
}

impl Image {
    /// `words` words of zero.
    ///
    /// # Panics
    /// Unless `width` is from 1 to 1,024.
    pub fn new(width: u32, words: usize) -> Self {
        assert!((1..=MAX_WIDTH).contains(&width), "a word has 1 to {MAX_WIDTH} bits, not {width}");
        Self { width, limbs: vec![0; words * width.div_ceil(64) as usize] }
    }

    /// The number of bits in a word.
    #[inline]
    pub fn width(&self) -> u32 {
        self.width
    }

    /// The number of words.
    #[inline]
    pub fn len(&self) -> usize {
        self.limbs.len() / self.limbs_per_word()
    }

    /// Whether there is no word.
    pub fn is_empty(&self) -> bool {
        self.limbs.is_empty()
    }

    /// The word at `address`, lowest 64 bits first.
    #[inline]
    pub fn word(&self, address: usize) -> &[u64] {
        let count = self.limbs_per_word();
        &self.limbs[address * count..][..count]
    }

    /// As [`Self::word`], to change it.
    #[inline]
    pub fn word_mut(&mut self, address: usize) -> &mut [u64] {
        let count = self.limbs_per_word();
        &mut self.limbs[address * count..][..count]
    }

    /// The words from address 0 up.
    pub fn words(&self) -> std::slice::ChunksExact<'_, u64> {
        self.limbs.chunks_exact(self.limbs_per_word())
    }

    #[inline]
    fn limbs_per_word(&self) -> usize {
        self.width.div_ceil(64) as usize
    }
}

/// The path of file `index` of `count`: `rom.bin` alone, else `rom_0.bin`, `rom_1.bin` and so on.
pub fn chip_path(base: &Path, index: usize, count: usize) -> PathBuf {
    if count <= 1 || base == Path::new(NULL_DEVICE) {
        return base.to_owned();
    }
    let mut name = base.file_stem().unwrap_or_default().to_owned();
    name.push(chip_suffix(index, count));
    if let Some(extension) = base.extension() {
        name.push(".");
        name.push(extension);
    }
    base.with_file_name(name)
}

/// Numbers have equal length, so that a shell's `rom_*.bin` lists the slices in order.
fn chip_suffix(index: usize, count: usize) -> String {
    match count {
        0 | 1 => String::new(),
        _ => format!("_{index:0digits$}", digits = (count - 1).ilog10() as usize + 1),
    }
}

fn format_of(output: &Output) -> Result<Format, OutputError> {
    output.format.ok_or_else(|| {
        OutputError::new("format", "the image has no format").with_help("set `format`, as in `bin`")
    })
}
