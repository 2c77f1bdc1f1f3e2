//! Turns the bytes of a file, as people save it, into text.

use std::fmt;

/// Bytes that are not UTF-8. Each stands in the text as one private-use character, so that it can
/// pass through comments and macros and still be refused in code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Foreign {
    Byte(u8),
    /// Both bytes of a Shift JIS character. The second may be a `\`, which must not be seen.
    ShiftJis,
    /// Half of a UTF-16 pair.
    Surrogate,
}

const BYTE_STAND_INS: u32 = 0x10_fe00;
const SHIFT_JIS_STAND_IN: char = '\u{10ff00}';
const SURROGATE_STAND_IN: char = '\u{10ff01}';

impl Foreign {
    pub fn from_stand_in(character: char) -> Option<Self> {
        match character {
            SHIFT_JIS_STAND_IN => Some(Self::ShiftJis),
            SURROGATE_STAND_IN => Some(Self::Surrogate),
            _ => {
                u8::try_from(u32::from(character).wrapping_sub(BYTE_STAND_INS)).ok().map(Self::Byte)
            }
        }
    }

    pub fn stand_in(self) -> char {
        match self {
            Self::Byte(byte) => char::from_u32(BYTE_STAND_INS + u32::from(byte))
                .unwrap_or(char::REPLACEMENT_CHARACTER),
            Self::ShiftJis => SHIFT_JIS_STAND_IN,
            Self::Surrogate => SURROGATE_STAND_IN,
        }
    }

    /// What to show for it: its meaning in Windows-1252, where that is known.
    pub fn likely_character(self) -> char {
        match self {
            Self::Byte(0x85) => '…',
            Self::Byte(0x91) => '‘',
            Self::Byte(0x92) => '’',
            Self::Byte(0x93) => '“',
            Self::Byte(0x94) => '”',
            Self::Byte(0x96) => '–',
            Self::Byte(0x97) => '—',
            Self::Byte(byte @ 0xa0..) => char::from(byte),
            _ => char::REPLACEMENT_CHARACTER,
        }
    }
}

impl fmt::Display for Foreign {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Byte(byte) => write!(f, "the byte 0x{byte:02X} is not UTF-8"),
            Self::ShiftJis => f.write_str("these bytes are not UTF-8: they look like Shift JIS"),
            Self::Surrogate => f.write_str("these bytes are not valid UTF-16"),
        }
    }
}

pub struct Decoded {
    /// Without a byte order mark, and with `\n` for every line end.
    pub text: String,
    /// Whether `text` holds a stand-in for something [`Foreign`].
    pub has_foreign: bool,
}

pub fn decode(mut bytes: Vec<u8>) -> Decoded {
    let mut decoded = if let Some(text) = decode_utf32(&bytes) {
        Decoded { text, has_foreign: false }
    } else if let Some(unit) = utf16_unit(&bytes) {
        decode_utf16(&bytes, unit)
    } else {
        if bytes.starts_with("\u{feff}".as_bytes()) {
            bytes.drain(..3);
        }
        match String::from_utf8(bytes) {
            Ok(text) => Decoded { text, has_foreign: false },
            Err(error) => Decoded { text: decode_legacy(error.as_bytes()), has_foreign: true },
        }
    };
    if memchr::memchr(b'\r', decoded.text.as_bytes()).is_some() {
        // CR CR LF comes from a tool that converts a file which has CR LF already.
        let text = decoded.text.replace("\r\r\n", "\n");
        decoded.text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    // DOS editors end a file with Ctrl-Z, and CP/M fills its last record with them.
    decoded.text.truncate(decoded.text.trim_end_matches('\u{1a}').len());
    decoded
}

fn decode_utf32(bytes: &[u8]) -> Option<String> {
    let unit = match bytes {
        [0xff, 0xfe, 0, 0, ..] => u32::from_le_bytes,
        [0, 0, 0xfe, 0xff, ..] => u32::from_be_bytes,
        _ => return None,
    };
    let (units, []) = bytes[4..].as_chunks::<4>() else { return None };
    units.iter().map(|&bytes| char::from_u32(unit(bytes))).collect()
}

/// The byte order of UTF-16 text: from its mark, or else from where ASCII leaves its zero bytes.
fn utf16_unit(bytes: &[u8]) -> Option<fn([u8; 2]) -> u16> {
    let pairs = &bytes.as_chunks::<2>().0[..(bytes.len() / 2).min(512)];
    let mostly_zero_at = |side: usize| {
        let ascii = pairs.iter().filter(|pair| pair[side] == 0 && pair[1 - side] != 0).count();
        bytes.len().is_multiple_of(2) && ascii >= 2 && ascii * 2 > pairs.len()
    };
    match bytes {
        [0xff, 0xfe, ..] => Some(u16::from_le_bytes),
        [0xfe, 0xff, ..] => Some(u16::from_be_bytes),
        _ if mostly_zero_at(1) => Some(u16::from_le_bytes),
        _ if mostly_zero_at(0) => Some(u16::from_be_bytes),
        _ => None,
    }
}

fn decode_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Decoded {
    let (pairs, odd) = bytes.as_chunks::<2>();
    let mut units = pairs.iter().map(|&pair| unit(pair)).peekable();
    units.next_if_eq(&0xfeff);
    let mut text: String =
        char::decode_utf16(units).map(|unit| unit.unwrap_or(SURROGATE_STAND_IN)).collect();
    text.extend(odd.iter().map(|_| SURROGATE_STAND_IN));
    Decoded { has_foreign: text.contains(SURROGATE_STAND_IN), text }
}

fn decode_legacy(bytes: &[u8]) -> String {
    decode_shift_jis(bytes).unwrap_or_else(|| {
        // A file that several editors have saved may still have lines in Shift JIS.
        let mut text = String::with_capacity(bytes.len());
        for line in bytes.split_inclusive(|byte| matches!(byte, b'\n' | b'\r')) {
            if let Some(japanese) = str::from_utf8(line).err().and_then(|_| decode_shift_jis(line))
            {
                text.push_str(&japanese);
                continue;
            }
            for chunk in line.utf8_chunks() {
                text.push_str(chunk.valid());
                text.extend(chunk.invalid().iter().map(|&byte| Foreign::Byte(byte).stand_in()));
            }
        }
        text
    })
}

/// Windows-1252 often passes for Shift JIS, since `é` and a letter make a valid pair. So this also
/// asks for a pair that European text would hardly have: one that starts below 0xA0, not at a quote.
fn decode_shift_jis(bytes: &[u8]) -> Option<String> {
    let mut text = String::with_capacity(bytes.len());
    let mut looks_japanese = false;
    let mut rest = bytes;
    while let Some((&first, tail)) = rest.split_first() {
        rest = tail;
        match first {
            0..=0x7f => text.push(char::from(first)),
            0xa1..=0xdf => text.push(Foreign::Byte(first).stand_in()),
            0x81..=0x9f | 0xe0..=0xfc => {
                let (&second @ (0x40..=0x7e | 0x80..=0xfc), tail) = rest.split_first()? else {
                    return None;
                };
                looks_japanese |= first < 0xa0 && (second >= 0x80 || first < 0x91 && first != 0x85);
                looks_japanese |= second == b'\\';
                text.push(SHIFT_JIS_STAND_IN);
                rest = tail;
            }
            _ => return None,
        }
    }
    looks_japanese.then_some(text)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn text(bytes: &[u8]) -> String {
        decode(bytes.to_vec()).text
    }

    #[test]
    fn marks_and_line_ends_go() {
        assert_eq!(text(b"\xef\xbb\xbfa\r\nb\rc\n\x1a"), "a\nb\nc\n");
        assert_eq!(text(b"\xff\xfea\0\xe9\0"), "aé");
        assert_eq!(text(b"\xfe\xff\0a\0\r\0\n"), "a\n");
        assert_eq!(text(b"a\0b\0c\0"), "abc");
    }

    #[test]
    fn a_shift_jis_pair_is_one_character_and_hides_its_backslash() {
        assert_eq!(text(b"// \x95\x5c\n"), format!("// {SHIFT_JIS_STAND_IN}\n"));
    }

    #[test]
    fn windows_1252_is_one_character_a_byte() {
        let decoded = text(b"caf\xe9s \x93x\x94y");
        let shown =
            decoded.chars().map(|c| Foreign::from_stand_in(c).map_or(c, Foreign::likely_character));
        assert_eq!(shown.collect::<String>(), "cafés “x”y");
    }
}
