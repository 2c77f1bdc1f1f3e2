//! The numbers and characters of an `#if`.

/// A value of C's widest integer types.
#[derive(Clone, Copy, Default)]
pub struct Integer {
    pub bits: u64,
    pub is_unsigned: bool,
}

impl Integer {
    pub fn signed(value: impl Into<i64>) -> Self {
        Self { bits: value.into() as u64, is_unsigned: false }
    }

    pub fn exact(self) -> i128 {
        if self.is_unsigned { self.bits.into() } else { (self.bits as i64).into() }
    }
}

/// C's integer constants, and the forms that `$NUM` has beside them. The error is the cause.
pub fn number(text: &str) -> Result<Integer, &'static str> {
    const MALFORMED: &str = "is not an integer";
    let text = text.to_ascii_lowercase();
    let numeral = text.trim_end_matches(['u', 'l']);
    let suffix = &text[numeral.len()..];
    if !["", "u", "l", "ul", "lu", "ll", "ull", "llu"].contains(&suffix) {
        return Err(MALFORMED);
    }
    let (radix, digits) = match numeral.as_bytes() {
        [b'0', b'x', ..] | [b'x' | b'h', b'\'', ..] => (16, &numeral[2..]),
        [b'0', b'b', ..] | [b'b', b'\'', ..] => (2, &numeral[2..]),
        [b'0', b'o', ..] | [b'o', b'\'', ..] => (8, &numeral[2..]),
        [b'd', b'\'', ..] => (10, &numeral[2..]),
        [b'0', ..] => (8, numeral),
        _ => (10, numeral),
    };
    let digits = digits.trim_end_matches('\'').replace('_', "");
    if digits.is_empty() || !digits.chars().all(|digit| digit.is_digit(radix)) {
        return Err(MALFORMED);
    }
    let bits = u64::from_str_radix(&digits, radix).map_err(|_| "does not fit in 64 bits")?;
    Ok(Integer { bits, is_unsigned: suffix.contains('u') || i64::try_from(bits).is_err() })
}

/// Whether C's reading of `text`, as octal, is not what it looks like.
pub fn is_deceptive_octal(text: &str, value: Integer) -> bool {
    matches!(text.as_bytes(), [b'0', b'0'..=b'9' | b'_', ..]) && value.bits > 7
}

/// The code of the one character in `'…'`.
pub fn character(text: &str) -> Option<Integer> {
    let inner = text.strip_prefix('\'')?.strip_suffix('\'')?;
    let code = match inner.strip_prefix('\\') {
        None => u32::from(inner.parse::<char>().ok()?),
        Some(escape) => match escape.as_bytes() {
            [b'a'] => 7,
            [b'b'] => 8,
            [b't'] => 9,
            [b'n'] => 10,
            [b'v'] => 11,
            [b'f'] => 12,
            [b'r'] => 13,
            [mark @ (b'\\' | b'\'' | b'"' | b'?')] => u32::from(*mark),
            [b'x', digit, ..] if digit.is_ascii_hexdigit() => {
                u32::from_str_radix(&escape[1..], 16).ok()?
            }
            [b'0'..=b'7', ..] if escape.len() <= 3 => u32::from_str_radix(escape, 8).ok()?,
            _ => return None,
        },
    };
    Some(Integer::signed(code))
}
