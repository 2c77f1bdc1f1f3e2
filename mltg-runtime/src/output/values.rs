//! The types of the keys, and the way from a [`Setting`] to each.

use super::{Format, MAX_CHIP_WORDS, MAX_WIDTH, OutputError, Setting};
use crate::diagnostic::listed;
use crate::suggest::did_you_mean;

/// A word of the greatest width, with a last slice that is nearly all spare.
const MAX_LINES: u32 = 2 * MAX_WIDTH;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Justify {
    #[default]
    Right,
    Left,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ByteOrder {
    #[default]
    Big,
    Little,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum BitOrder {
    #[default]
    Normal,
    Reversed,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Slice {
    /// As many chips of this width as the word needs.
    Equal(u32),
    /// From the lowest slice up.
    Widths(Vec<u32>),
}

/// The bits that are set in a value whose width is not known yet.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Bits {
    All,
    Numbered(Vec<u32>),
}

impl Bits {
    /// The value in little-endian limbs, or else the number of a bit outside `width`.
    pub fn limbs(&self, width: u32) -> Result<Vec<u64>, u32> {
        let mut limbs = vec![0; width.div_ceil(64).max(1) as usize];
        let mut set = |bit: u32| limbs[bit as usize / 64] |= 1 << (bit % 64);
        match self {
            Self::All => (0..width).for_each(set),
            Self::Numbered(bits) => match bits.iter().max() {
                Some(&highest) if highest >= width => return Err(highest),
                _ => bits.iter().for_each(|&bit| set(bit)),
            },
        }
        Ok(limbs)
    }
}

pub(super) struct Value<'a> {
    pub key: &'a str,
    pub setting: &'a Setting,
}

impl Value<'_> {
    fn expected(&self, what: &str) -> OutputError {
        OutputError::new(self.key, format!("`{}` takes {what}, not `{}`", self.key, self.setting))
    }

    fn word(&self) -> &str {
        match self.setting {
            Setting::Name(word) | Setting::Text(word) => word,
            _ => "",
        }
    }

    fn keyword(&self) -> String {
        self.word().to_ascii_lowercase().replace('-', "_")
    }

    /// A number or a list of them, all within `low..=high`.
    fn numbers(&self, low: u32, high: u32) -> Option<Vec<u32>> {
        let items = match self.setting {
            Setting::List(items) if !items.is_empty() => items,
            single => std::slice::from_ref(single),
        };
        let number = |item: &Setting| match *item {
            Setting::Number(n) => u32::try_from(n).ok().filter(|n| (low..=high).contains(n)),
            _ => None,
        };
        items.iter().map(number).collect()
    }

    /// The bits of a number. One of more than 127 bits comes as hexadecimal text.
    fn set_bits(&self) -> Option<Vec<u32>> {
        if let Setting::Number(number @ 0..) = *self.setting {
            return Some((0..127).filter(|bit| number >> bit & 1 == 1).collect());
        }
        let digits = self.word().strip_prefix("0x")?.replace('_', "");
        let mut bits = Vec::new();
        for (place, digit) in (0..).step_by(4).zip(digits.chars().rev()) {
            let digit = digit.to_digit(16)?;
            bits.extend((0..4).filter(|bit| digit >> bit & 1 == 1).map(|bit| place + bit));
        }
        (!digits.is_empty()).then_some(bits)
    }

    pub fn format(&self) -> Result<Format, OutputError> {
        Format::from_name(self.word()).ok_or_else(|| {
            let names: Vec<_> = Format::ALL.iter().map(|format| format.name()).collect();
            let help = did_you_mean(self.word(), names.iter().copied())
                .unwrap_or_else(|| format!("the formats are {}", listed(&names, "and")));
            OutputError::new(self.key, format!("there is no format `{}`", self.setting))
                .with_help(help)
        })
    }

    pub fn justify(&self) -> Result<Justify, OutputError> {
        match &*self.keyword() {
            "right" => Ok(Justify::Right),
            "left" => Ok(Justify::Left),
            _ => Err(self.expected("`left` or `right`")),
        }
    }

    pub fn byte_order(&self) -> Result<ByteOrder, OutputError> {
        match &*self.keyword() {
            "big" | "big_endian" | "be" | "msb_first" | "high_first" => Ok(ByteOrder::Big),
            "little" | "little_endian" | "le" | "lsb_first" | "low_first" => Ok(ByteOrder::Little),
            _ => Err(self.expected("`big` or `little`")),
        }
    }

    pub fn bit_order(&self) -> Result<BitOrder, OutputError> {
        match &*self.keyword() {
            "normal" | "msb_first" => Ok(BitOrder::Normal),
            "reversed" | "reverse" | "lsb_first" => Ok(BitOrder::Reversed),
            _ => Err(self.expected("`normal` or `reversed`")),
        }
    }

    pub fn slice(&self) -> Result<Slice, OutputError> {
        match (self.numbers(1, MAX_WIDTH), self.setting) {
            (Some(widths), Setting::List(_)) => Ok(Slice::Widths(widths)),
            (Some(widths), _) => Ok(Slice::Equal(widths[0])),
            (None, _) => {
                Err(self.expected(&format!("a width of 1 to {MAX_WIDTH} bits, or a list")))
            }
        }
    }

    pub fn lines(&self) -> Result<Vec<u32>, OutputError> {
        let highest = MAX_LINES - 1;
        let lines = self.numbers(0, highest);
        let lines = lines.ok_or_else(|| self.expected(&format!("numbers from 0 to {highest}")))?;
        // A repeat comes within MAX_LINES entries, which bounds the search.
        match (0..lines.len()).find(|&index| lines[..index].contains(&lines[index])) {
            Some(index) => {
                let message = format!("`{}` names {} twice", self.key, lines[index]);
                Err(OutputError::new(self.key, message))
            }
            None => Ok(lines),
        }
    }

    pub fn mask(&self) -> Result<Option<Bits>, OutputError> {
        let bits = match (&*self.keyword(), self.setting) {
            ("all" | "true", _) => return Ok(Some(Bits::All)),
            ("none" | "false", _) => return Ok(None),
            (_, Setting::List(_)) => self.lines()?,
            _ => self
                .set_bits()
                .ok_or_else(|| self.expected("`all`, a mask or a list of bit numbers"))?,
        };
        Ok((!bits.is_empty()).then_some(Bits::Numbered(bits)))
    }

    pub fn fill(&self) -> Result<Bits, OutputError> {
        match &*self.keyword() {
            "ones" => Ok(Bits::All),
            "zeros" => Ok(Bits::Numbered(Vec::new())),
            _ => (self.set_bits().map(Bits::Numbered))
                .ok_or_else(|| self.expected("`ones` or a number from 0 up")),
        }
    }

    pub fn size(&self) -> Result<usize, OutputError> {
        let keyword = self.keyword();
        let scaled = |unit: char, shift: u32| {
            Some(i128::from(keyword.strip_suffix(unit)?.parse::<u64>().ok()?) << shift)
        };
        let size = match *self.setting {
            Setting::Number(size) => Some(size),
            _ => scaled('k', 10).or_else(|| scaled('m', 20)),
        };
        match size {
            Some(size) if (1..=MAX_CHIP_WORDS as i128).contains(&size) => Ok(size as usize),
            _ => Err(self.expected(&format!("from 1 to {MAX_CHIP_WORDS} addresses"))),
        }
    }

    pub fn bytes(&self) -> Result<Vec<u8>, OutputError> {
        match (self.setting, self.numbers(0, 255)) {
            (Setting::Name(text) | Setting::Text(text), _) => Ok(text.as_bytes().to_vec()),
            (Setting::List(items), _) if items.is_empty() => Ok(Vec::new()),
            (_, Some(bytes)) => Ok(bytes.into_iter().map(|byte| byte as u8).collect()),
            (_, None) => Err(self
                .expected("text or a list of bytes")
                .with_help("give each byte by itself, as in `[0x12, 0x34]`")),
        }
    }

    pub fn identifier(&self) -> Result<String, OutputError> {
        let name = self.word();
        let is_identifier = name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
            && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        if is_identifier {
            Ok(name.to_owned())
        } else {
            Err(self.expected("an identifier of ASCII letters, digits and `_`"))
        }
    }
}
