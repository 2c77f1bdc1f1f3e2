//! A way to write an image: its format, and how it is spread over chips.
//!
//! The writers are in `mltg-micro`. The settings are here so that a description can be checked
//! without them.

mod check;
mod format;
mod layout;
mod setting;
mod values;

use std::fmt;

pub use check::{LOGISIM_MAX_WIDTH, LOGISIM_MAX_WORDS, MAX_OUTPUT_BYTES};
pub use format::Format;
pub use layout::{Chip, Layout, MAX_CHIP_WORDS, MAX_WIDTH, address_bits};
pub use setting::Setting;
pub use values::{BitOrder, Bits, ByteOrder, Justify, Slice};

use crate::diagnostic::listed;
use crate::suggest::did_you_mean;

/// Every key of an output with a line of help, in the order in which they apply.
pub const KEYS: &[(&str, &str)] = &[
    ("format", "The file format, such as bin, hex, srec, memh, coe, mif or logisim"),
    ("invert_data", "Bits of the word to invert: all, a mask, or a list of bit numbers"),
    ("justify", "The side on which a word stands in wider chips or bytes: right or left"),
    ("slice", "The data width of a chip, or a list of widths from the lowest slice up"),
    ("bit_order", "The order of the data bits of each chip: normal or reversed"),
    ("data_lines", "For each data bit from 0 up, the chip's data line that carries it"),
    ("invert_address", "Bits of the address to invert: all, a mask, or a list of bit numbers"),
    ("address_lines", "For each address bit from 0 up, the chip's address line that carries it"),
    ("slice_line", "The address line that selects the slice, so that one file serves every chip"),
    ("chip_size", "The number of addresses of a chip, such as 2048 or 32K"),
    ("fill", "The content of chip addresses that hold no word: a number, or ones"),
    ("byte_order", "The order of the bytes of a word: big or little"),
    ("header", "Bytes to put before the first word: a list, or text"),
    ("name", "The name of the VHDL package, Verilog module, or C or Rust array"),
];

/// A setting that is wrong, alone or beside the others.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct OutputError {
    /// What is wrong.
    pub message: String,
    /// A way to mend it.
    pub help: Option<String>,
    /// The key at fault, which need not have been set.
    pub key: String,
}

impl OutputError {
    #[doc(hidden)]
    pub fn new(key: &str, message: impl Into<String>) -> Self {
        Self { message: message.into(), help: None, key: key.to_owned() }
    }

    #[doc(hidden)]
    pub fn with_help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }
}

impl fmt::Display for OutputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for OutputError {}

/// The settings of one output. [`KEYS`] says what each field means.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Output {
    pub format: Option<Format>,
    pub invert_data: Option<Bits>,
    pub justify: Justify,
    pub slice: Option<Slice>,
    pub bit_order: BitOrder,
    pub data_lines: Option<Vec<u32>>,
    pub invert_address: Option<Bits>,
    pub address_lines: Option<Vec<u32>>,
    /// The line of each bit of the slice number. A single one stands for as many as are needed.
    pub slice_line: Option<Vec<u32>>,
    pub chip_size: Option<usize>,
    pub fill: Option<Bits>,
    pub byte_order: ByteOrder,
    pub header: Vec<u8>,
    pub name: Option<String>,
}

impl Output {
    pub const KEYS: &'static [(&'static str, &'static str)] = KEYS;

    /// An output that sets nothing but its format.
    pub fn new(format: Format) -> Self {
        Self { format: Some(format), ..Self::default() }
    }

    /// Gives `key` a value, in place of any that it had.
    pub fn set(&mut self, key: &str, value: &Setting) -> Result<(), OutputError> {
        let key = key.replace('-', "_");
        let value = values::Value { key: &key, setting: value };
        match key.as_str() {
            "format" => self.format = Some(value.format()?),
            "invert_data" => self.invert_data = value.mask()?,
            "justify" => self.justify = value.justify()?,
            "slice" => self.slice = Some(value.slice()?),
            "bit_order" => self.bit_order = value.bit_order()?,
            "data_lines" => self.data_lines = Some(value.lines()?),
            "invert_address" => self.invert_address = value.mask()?,
            "address_lines" => self.address_lines = Some(value.lines()?),
            "slice_line" => self.slice_line = Some(value.lines()?),
            "chip_size" => self.chip_size = Some(value.size()?),
            "fill" => self.fill = Some(value.fill()?),
            "byte_order" => self.byte_order = value.byte_order()?,
            "header" => self.header = value.bytes()?,
            "name" => self.name = Some(value.identifier()?),
            _ => {
                let keys: Vec<_> = KEYS.iter().map(|&(key, _)| key).collect();
                let help = did_you_mean(&key, keys.iter().copied())
                    .unwrap_or_else(|| format!("the keys are {}", listed(&keys, "and")));
                let message = format!("an output has no key `{}`", key.escape_debug());
                return Err(OutputError::new(&key, message).with_help(help));
            }
        }
        Ok(())
    }

    /// The number of files that a store of `width` bits takes.
    pub fn file_count(&self, width: u32) -> usize {
        if self.slice_line.is_some() { 1 } else { self.chip_widths(width).len() }
    }

    fn chip_widths(&self, width: u32) -> Vec<u32> {
        match &self.slice {
            None => vec![width],
            Some(Slice::Equal(each)) => vec![*each; width.div_ceil((*each).max(1)) as usize],
            Some(Slice::Widths(widths)) => widths.clone(),
        }
    }
}
