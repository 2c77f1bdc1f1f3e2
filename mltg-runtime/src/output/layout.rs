//! Works out from the settings which chip, line and address each bit of a store goes to.

use super::{BitOrder, Bits, Justify, Output, OutputError};
use crate::diagnostic::counted;

/// The widest word of a store or a chip.
pub const MAX_WIDTH: u32 = 1024;

/// The most addresses of one chip.
pub const MAX_CHIP_WORDS: usize = 1 << 26;

/// The number of bits that tell `count` things apart.
pub fn address_bits(count: usize) -> u32 {
    usize::BITS - count.saturating_sub(1).leading_zeros()
}

/// The chip that holds one slice.
#[derive(Clone, Debug)]
pub struct Chip {
    pub width: u32,
    /// A bit of the store's word, and the data line that carries it.
    pub lines: Vec<(u32, u32)>,
    /// The slice number, on its address lines.
    pub select: usize,
    /// The content of unused addresses, in limbs.
    pub fill: Vec<u64>,
}

/// An [`Output`] applied to a store of some shape.
#[derive(Clone, Debug)]
pub struct Layout {
    /// From the lowest slice up.
    pub chips: Vec<Chip>,
    /// Whether the slices share one file.
    pub shared: bool,
    /// The number of addresses in a file.
    pub depth: usize,
    pub invert_data: Vec<u64>,
    pub invert_address: usize,
    /// The chip's line for each bit of the store's address.
    pub address_lines: Vec<u32>,
}

impl Layout {
    /// The slices of each file.
    pub fn files(&self) -> std::slice::Chunks<'_, Chip> {
        self.chips.chunks(if self.shared { self.chips.len() } else { 1 })
    }

    /// Whether some word stands at another address than its own.
    pub fn moves_words(&self) -> bool {
        self.shared
            || self.invert_address != 0
            || self.address_lines.iter().zip(0..).any(|(&line, bit)| line != bit)
    }
}

impl Output {
    /// Fails if the settings do not fit the store or one another.
    pub(super) fn resolve(&self, width: u32, words: usize) -> Result<Layout, OutputError> {
        let mut chips = self.chips(width)?;
        let slice_lines = self.slice_lines(&chips)?;
        for (number, chip) in chips.iter_mut().enumerate() {
            let bits = slice_lines.iter().enumerate();
            chip.select = bits.map(|(bit, line)| (number >> bit & 1) << line).sum();
        }
        let bits = address_bits(words);
        let invert_address = limbs("invert_address", &self.invert_address, bits, "an address")?;
        let mut layout = Layout {
            chips,
            shared: !slice_lines.is_empty(),
            depth: words,
            invert_data: limbs("invert_data", &self.invert_data, width, "a word")?,
            invert_address: invert_address[0] as usize,
            address_lines: self.store_address_lines(bits, &slice_lines)?,
        };
        if layout.moves_words() {
            let highest = layout.address_lines.iter().chain(&slice_lines).max();
            let lines = highest.map_or(0, |&line| line + 1);
            check_address_line(
                if layout.shared { "slice_line" } else { "address_lines" },
                lines - 1,
            )?;
            layout.depth = 1 << lines;
        }
        if let Some(size) = self.chip_size {
            if size < layout.depth {
                let needed = layout.depth;
                let message =
                    format!("`chip_size` is {size}, but the image takes {needed} addresses");
                return Err(OutputError::new("chip_size", message));
            }
            layout.depth = size;
        }
        Ok(layout)
    }

    fn chips(&self, width: u32) -> Result<Vec<Chip>, OutputError> {
        let widths = self.chip_widths(width);
        let total: u64 = widths.iter().map(|&width| u64::from(width)).sum();
        let Some(spare) = total.checked_sub(width.into()) else {
            let message = format!("the slices add up to {total} bits, but a word has {width}");
            return Err(OutputError::new("slice", message));
        };
        let is_left = self.justify == Justify::Left;
        let outermost = if is_left { widths.first() } else { widths.last() };
        if spare >= outermost.map_or(0, |&width| u64::from(width)) {
            let message = format!(
                "the slices add up to {total} bits, so one holds nothing of a {width}-bit word"
            );
            return Err(OutputError::new("slice", message));
        }
        let shift = if is_left { spare as u32 } else { 0 };
        let row = self.row_lines(&widths)?;
        let mut chips = Vec::new();
        let mut low = 0;
        for chip_width in widths {
            let lines = (0..width)
                .map(|bit| (bit, row[(bit + shift) as usize].wrapping_sub(low)))
                .filter(|&(_, line)| line < chip_width)
                .collect();
            let fill = limbs("fill", &self.fill, chip_width, "a word of the file")?;
            chips.push(Chip { width: chip_width, lines, select: 0, fill });
            low += chip_width;
        }
        Ok(chips)
    }

    /// The permutation of the data lines of all the chips, side by side.
    fn row_lines(&self, widths: &[u32]) -> Result<Vec<u32>, OutputError> {
        let total: u32 = widths.iter().sum();
        let is_reversed = self.bit_order == BitOrder::Reversed;
        let Some(lines) = &self.data_lines else {
            let mut row = Vec::new();
            for &width in widths {
                let low = row.len() as u32;
                row.extend(
                    (0..width).map(|bit| low + if is_reversed { width - 1 - bit } else { bit }),
                );
            }
            return Ok(row);
        };
        let error = |message: String| Err(OutputError::new("data_lines", message));
        if is_reversed {
            return error("`data_lines` and `bit_order` both order the data lines".into());
        }
        let count = lines.len() as u32;
        if count != total && widths.iter().any(|&width| width != count) {
            let needed = match widths {
                [_] => format!("a word has {total}"),
                [each, rest @ ..] if rest.iter().all(|width| width == each) => {
                    format!("a chip has {each} and all the chips have {total}")
                }
                _ => format!("the chips have {total} in all"),
            };
            return error(format!(
                "`data_lines` lists {}, but {needed}",
                counted(lines.len(), "line")
            ));
        }
        if let Some(line) = lines.iter().find(|&&line| line >= count) {
            return error(format!("there is no data line {line}: they are 0 to {}", count - 1));
        }
        Ok((0..total).map(|bit| bit - bit % count + lines[(bit % count) as usize]).collect())
    }

    fn slice_lines(&self, chips: &[Chip]) -> Result<Vec<u32>, OutputError> {
        let Some(lines) = &self.slice_line else { return Ok(Vec::new()) };
        let error = |message: &str| OutputError::new("slice_line", message);
        if chips.len() < 2 {
            return Err(error("`slice_line` has no effect, as the word is in one piece")
                .with_help("set `slice` to the data width of a chip"));
        }
        if chips.iter().any(|chip| chip.width != chips[0].width) {
            return Err(error("`slice_line` puts all slices in one file, but their widths differ"));
        }
        let needed = address_bits(chips.len());
        let lines = match lines[..] {
            [first] => (first..first + needed).collect(),
            _ => lines.clone(),
        };
        if lines.len() != needed as usize {
            let (slices, needed) = (chips.len(), counted(needed as usize, "address line"));
            let listed = lines.len();
            return Err(error(&format!(
                "{slices} slices take {needed}, but `slice_line` lists {listed}"
            )));
        }
        lines.iter().try_for_each(|&line| check_address_line("slice_line", line))?;
        Ok(lines)
    }

    fn store_address_lines(&self, bits: u32, slice_lines: &[u32]) -> Result<Vec<u32>, OutputError> {
        let Some(lines) = &self.address_lines else {
            return Ok((0..)
                .filter(|line| !slice_lines.contains(line))
                .take(bits as usize)
                .collect());
        };
        let error = |message: String| Err(OutputError::new("address_lines", message));
        if lines.len() != bits as usize {
            let (listed, bits) = (counted(lines.len(), "line"), counted(bits as usize, "bit"));
            return error(format!("`address_lines` lists {listed}, but an address has {bits}"));
        }
        if let Some(line) = lines.iter().find(|line| slice_lines.contains(line)) {
            return error(format!(
                "address line {line} is in both `address_lines` and `slice_line`"
            ));
        }
        lines.iter().try_for_each(|&line| check_address_line("address_lines", line))?;
        Ok(lines.clone())
    }
}

fn check_address_line(key: &str, line: u32) -> Result<(), OutputError> {
    if line < address_bits(MAX_CHIP_WORDS) {
        return Ok(());
    }
    let limit = format!("the limit on chip size, {MAX_CHIP_WORDS} addresses");
    Err(OutputError::new(key, format!("address line {line} is past {limit}")))
}

fn limbs(key: &str, bits: &Option<Bits>, width: u32, what: &str) -> Result<Vec<u64>, OutputError> {
    bits.as_ref().unwrap_or(&Bits::Numbered(Vec::new())).limbs(width).map_err(|bit| {
        let width = counted(width as usize, "bit");
        OutputError::new(key, format!("`{key}` has bit {bit} set, but {what} has {width}"))
    })
}
