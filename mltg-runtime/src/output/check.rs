//! Refuses settings that would change nothing, and images that their format cannot hold.

use super::{BitOrder, ByteOrder, Format, Justify, Layout, Output, OutputError};

/// The widest ROM of Logisim-evolution.
pub const LOGISIM_MAX_WIDTH: u32 = 64;

/// The deepest ROM of Logisim.
pub const LOGISIM_MAX_WORDS: usize = 1 << 24;

/// The limit on the size of all the files of one image, which are made in memory.
pub const MAX_OUTPUT_BYTES: u64 = 1 << 32;

impl Output {
    /// Whether a store of this shape can be written. What depends on the format is checked only if
    /// there is one. A value that merely states the default is accepted.
    pub fn check(&self, width: u32, words: usize) -> Result<(), OutputError> {
        self.layout(width, words).map(drop)
    }

    /// As [`Self::check`], with the result.
    pub fn layout(&self, width: u32, words: usize) -> Result<Layout, OutputError> {
        let layout = self.layout_for_reading(width, words)?;
        let used = words * layout.files().next().map_or(1, <[_]>::len);
        if self.fill.is_some() && layout.depth == used {
            return Err(no_effect("fill", "every address of the file holds a word").with_help(
                "`chip_size` adds addresses; unused words of the store take the `fill();` word",
            ));
        }
        self.format.map_or(Ok(()), |format| check_capacity(format, &layout))?;
        Ok(layout)
    }

    /// As [`Self::layout`], but `fill` has a use without padding: it stands for what a file omits.
    pub fn layout_for_reading(&self, width: u32, words: usize) -> Result<Layout, OutputError> {
        let layout = self.resolve(width, words)?;
        if self.invert_address.is_some() && layout.invert_address == 0 {
            return Err(no_effect("invert_address", "the store has one address"));
        }
        if self.bit_order == BitOrder::Reversed && widest(&layout) == 1 {
            return Err(no_effect("bit_order", "a word of the file has one bit"));
        }
        if self.byte_order == ByteOrder::Little && widest(&layout) <= 8 {
            return Err(no_effect("byte_order", "a word of the file is one byte"));
        }
        let fills_chips = layout.chips.iter().map(|chip| chip.width).sum::<u32>() == width;
        if self.justify == Justify::Left && fills_chips {
            if layout.chips.iter().all(|chip| chip.width.is_multiple_of(8)) {
                return Err(no_effect("justify", "the word leaves no bit to spare"));
            }
            if let Some(format) = self.format.filter(|format| !format.holds_bytes()) {
                return Err(no_effect(
                    "justify",
                    &format!("`{format}` does not pad words to bytes"),
                )
                .with_help("`slice` sets the width of a word in the file"));
            }
        }
        self.format.map_or(Ok(()), |format| self.check_format(format))?;
        Ok(layout)
    }

    fn check_format(&self, format: Format) -> Result<(), OutputError> {
        let refuse = |key: &str, formats: &str| {
            Err(no_effect(key, &format!("the format is `{format}`"))
                .with_help(format!("it applies to {formats}")))
        };
        if self.byte_order == ByteOrder::Little && !format.holds_bytes() {
            return refuse("byte_order", "bin, hex, hex_word and srec");
        }
        if !self.header.is_empty() && !matches!(format, Format::Bin | Format::Hex | Format::Srec) {
            return refuse("header", "bin, hex and srec");
        }
        if self.name.is_some() && !format.is_code() {
            return refuse("name", "vhdl, verilog, c and rust");
        }
        Ok(())
    }
}

fn no_effect(key: &str, reason: &str) -> OutputError {
    OutputError::new(key, format!("`{key}` has no effect, as {reason}"))
}

fn widest(layout: &Layout) -> u32 {
    layout.chips.iter().map(|chip| chip.width).max().unwrap_or(0)
}

fn check_capacity(format: Format, layout: &Layout) -> Result<(), OutputError> {
    let (width, depth) = (widest(layout), layout.depth);
    if format == Format::Logisim && width > LOGISIM_MAX_WIDTH {
        let message =
            format!("a Logisim ROM is at most {LOGISIM_MAX_WIDTH} bits wide, not {width}");
        return Err(OutputError::new("format", message)
            .with_help("set `slice` to 64, or to 32 for the original Logisim, for a file a ROM"));
    }
    if format == Format::Logisim && depth > LOGISIM_MAX_WORDS {
        let message = format!("a Logisim ROM has at most {LOGISIM_MAX_WORDS} words, not {depth}");
        return Err(OutputError::new("format", message));
    }
    let word_size = |width: u32| match format {
        Format::Bin => width.div_ceil(8),
        Format::Hex | Format::Srec => 3 * width.div_ceil(8),
        Format::Memh | Format::Coe | Format::Logisim => width.div_ceil(4) + 2,
        Format::Memb => width + 1,
        Format::HexWord | Format::Mif => width.div_ceil(4) + 13,
        Format::Verilog | Format::Vhdl => width.div_ceil(4) + 30,
        Format::C | Format::Rust => 6 * width.div_ceil(8) + 8,
    };
    let row: u64 = layout.files().map(|chips| u64::from(word_size(chips[0].width))).sum();
    let size = row.saturating_mul(depth as u64);
    if size > MAX_OUTPUT_BYTES {
        let (size, limit) = (size >> 20, MAX_OUTPUT_BYTES >> 20);
        let message = format!(
            "as `{format}` the image takes about {size} MiB, past the limit on output size, {limit} MiB"
        );
        return Err(OutputError::new("format", message));
    }
    Ok(())
}
