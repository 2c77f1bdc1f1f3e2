//! The file formats, and what each can express.

use std::fmt;

/// A file format for the content of a ROM.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Raw bytes.
    Bin,
    /// Intel HEX whose addresses count bytes.
    Hex,
    /// Intel HEX whose addresses count words, as Quartus reads it.
    HexWord,
    /// Motorola S-records.
    Srec,
    /// Text for Verilog's `$readmemh`.
    Memh,
    /// Text for Verilog's `$readmemb`.
    Memb,
    /// A Xilinx coefficient file.
    Coe,
    /// An Altera memory initialization file.
    Mif,
    /// A Logisim memory image.
    Logisim,
    /// A VHDL package.
    Vhdl,
    /// A Verilog module.
    Verilog,
    /// A C array.
    C,
    /// A Rust array.
    Rust,
}

impl Format {
    /// Every format.
    pub const ALL: &'static [Format] = &[
        Self::Bin,
        Self::Hex,
        Self::HexWord,
        Self::Srec,
        Self::Memh,
        Self::Memb,
        Self::Coe,
        Self::Mif,
        Self::Logisim,
        Self::Vhdl,
        Self::Verilog,
        Self::C,
        Self::Rust,
    ];

    /// Its names and its extensions, the usual one of each first.
    fn spellings(self) -> (&'static [&'static str], &'static [&'static str]) {
        match self {
            Self::Bin => (&["bin", "binary", "raw"], &["bin", "rom"]),
            Self::Hex => {
                (&["hex", "ihex", "intel", "intel_hex", "intelhex"], &["hex", "ihex", "ihx"])
            }
            Self::HexWord => (&["hex_word", "hexword", "ihex_word", "word_hex"], &["hex"]),
            Self::Srec => (
                &["srec", "srecord", "s_record", "motorola"],
                &["srec", "s19", "s28", "s37", "mot"],
            ),
            Self::Memh => (&["memh", "readmemh"], &["memh", "mem", "vmem"]),
            Self::Memb => (&["memb", "readmemb"], &["memb"]),
            Self::Coe => (&["coe"], &["coe"]),
            Self::Mif => (&["mif"], &["mif"]),
            Self::Logisim => (&["logisim"], &["logisim"]),
            Self::Vhdl => (&["vhdl", "vhd"], &["vhd", "vhdl"]),
            Self::Verilog => (&["verilog", "v"], &["v", "sv"]),
            Self::C => (&["c"], &["c", "h"]),
            Self::Rust => (&["rust", "rs"], &["rs"]),
        }
    }

    /// The format of this name or alias, in any case.
    pub fn from_name(name: &str) -> Option<Self> {
        let name = name.to_ascii_lowercase().replace('-', "_");
        Self::ALL.iter().copied().find(|format| format.spellings().0.contains(&&*name))
    }

    /// The format that an extension, without its dot, stands for. `hex` is [`Self::Hex`].
    pub fn from_extension(extension: &str) -> Option<Self> {
        let extension = extension.to_ascii_lowercase();
        Self::ALL.iter().copied().find(|format| format.spellings().1.contains(&&*extension))
    }

    /// The name that `format:` and `--format` take.
    pub fn name(self) -> &'static str {
        self.spellings().0[0]
    }

    /// The usual extension, without its dot.
    pub fn extension(self) -> &'static str {
        self.spellings().1[0]
    }

    /// Whether its files are text.
    pub fn is_text(self) -> bool {
        self != Self::Bin
    }

    /// Whether it is source code, which has a name and cannot be read back.
    pub fn is_code(self) -> bool {
        matches!(self, Self::Vhdl | Self::Verilog | Self::C | Self::Rust)
    }

    /// Whether it stores each word in whole bytes.
    pub fn holds_bytes(self) -> bool {
        matches!(self, Self::Bin | Self::Hex | Self::HexWord | Self::Srec)
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
