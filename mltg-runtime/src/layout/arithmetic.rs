//! The operators of the action language on known values: for folding, running and late values alike.

/// `false` and `true` are 0 and 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    Shl,
    Shr,
    And,
    Or,
    Xor,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    Neg,
    /// Of all bits.
    Not,
    Ones,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Compare {
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
}

impl Binary {
    pub fn spelling(self) -> &'static str {
        ["+", "-", "*", "/", "%", "<<", ">>", "&", "|", "^"][self as usize]
    }

    /// The exact result, if there is one. [`Self::failure`] says why not.
    #[inline(always)]
    pub fn apply(self, left: i128, right: i128) -> Option<i128> {
        match self {
            Self::Add => left.checked_add(right),
            Self::Sub => left.checked_sub(right),
            Self::Mul => left.checked_mul(right),
            Self::Div => left.checked_div(right),
            Self::Rem => (right != 0).then(|| left.wrapping_rem(right)),
            Self::Shl | Self::Shr if right < 0 => None,
            Self::Shl if right > 127 => (left == 0).then_some(0),
            Self::Shl => Some(left << right).filter(|shifted| shifted >> right == left),
            Self::Shr => Some(left >> right.min(127)),
            Self::And => Some(left & right),
            Self::Or => Some(left | right),
            Self::Xor => Some(left ^ right),
        }
    }

    #[cold]
    pub fn failure(self, left: i128, right: i128) -> String {
        let text = format!("`{left} {} {right}`", self.spelling());
        match self {
            Self::Div | Self::Rem if right == 0 => format!("division by zero in {text}"),
            Self::Shl | Self::Shr if right < 0 => format!("{text} shifts by a negative count"),
            _ => format!("{text} overflows an `int`, which has 128 bits"),
        }
    }
}

impl Unary {
    #[inline(always)]
    pub fn apply(self, value: i128) -> Option<i128> {
        match self {
            Self::Neg => value.checked_neg(),
            Self::Not => Some(!value),
            Self::Ones => (value >= 0).then(|| value.count_ones().into()),
        }
    }

    #[cold]
    pub fn failure(self, value: i128) -> String {
        match self {
            Self::Ones => format!("`ones({value})`: a negative number has no end of set bits"),
            _ => format!("`-({value})` overflows an `int`, which has 128 bits"),
        }
    }
}

impl Compare {
    #[inline(always)]
    pub fn apply<T: PartialOrd>(self, left: T, right: T) -> bool {
        match self {
            Self::Eq => left == right,
            Self::Ne => left != right,
            Self::Lt => left < right,
            Self::Le => left <= right,
            Self::Gt => left > right,
            Self::Ge => left >= right,
        }
    }
}

/// The mask that `x[high:low]` applies to `x >> low`, or the reason why there is no such slice.
pub fn slice_mask(high: i128, low: i128) -> Result<i128, String> {
    if low < 0 || high < low {
        Err(format!("`[{high}:{low}]` is not a bit slice, which runs from a high bit down to 0"))
    } else if high - low >= 127 {
        Err(format!("the slice `[{high}:{low}]` is too wide for an `int`, which has 128 bits"))
    } else {
        Ok(i128::MAX >> (126 - (high - low)))
    }
}

/// The value of a `$NUM`: decimal, `0x`, `0o`, `0b`, `B'0101'` or `X'1F'`, with any `_`.
#[inline]
pub fn numeral(text: &str) -> Result<i128, String> {
    let step =
        |value: u64, byte: u8| byte.is_ascii_digit().then(|| value * 10 + u64::from(byte - b'0'));
    let short = (1..=18).contains(&text.len()).then(|| text.bytes().try_fold(0, step));
    short.flatten().map_or_else(|| any_numeral(text), |value| Ok(value.into()))
}

fn any_numeral(text: &str) -> Result<i128, String> {
    let (radix, digits) = match text.as_bytes() {
        [b'0', b'x' | b'X', ..] => (16, &text[2..]),
        [b'0', b'o' | b'O', ..] => (8, &text[2..]),
        [b'0', b'b' | b'B', ..] => (2, &text[2..]),
        [b'x' | b'X', b'\'', .., b'\''] => (16, &text[2..text.len() - 1]),
        [b'o' | b'O', b'\'', .., b'\''] => (8, &text[2..text.len() - 1]),
        [b'b' | b'B', b'\'', .., b'\''] => (2, &text[2..text.len() - 1]),
        _ => (10, text),
    };
    read(text, digits, radix)
}

/// `number(text, radix)`: digits with any `_`, after an optional sign.
pub fn number(text: &str, radix: i128) -> Result<i128, String> {
    match radix {
        2..=36 => read(text, text, radix as u32),
        _ => Err(format!("a radix is from 2 to 36, not {radix}")),
    }
}

fn read(whole: &str, digits: &str, radix: u32) -> Result<i128, String> {
    let shown = || crate::characters::quotable(whole.as_bytes());
    let malformed = || format!("`{}` is not a number in base {radix}", shown());
    let sign = if digits.starts_with('-') { -1 } else { 1 };
    let mut value = None;
    for digit in digits.strip_prefix(['-', '+']).unwrap_or(digits).chars().filter(|&c| c != '_') {
        let digit = sign * i128::from(digit.to_digit(radix).ok_or_else(malformed)?);
        let next = match value.unwrap_or(0i128) {
            small @ 0..=0xFFFF_FFFF_FFFF => Some(small * i128::from(radix) + digit),
            large => large.checked_mul(radix.into()).and_then(|value| value.checked_add(digit)),
        };
        let too_large = || format!("`{}` does not fit an `int`, which has 128 bits", shown());
        value = Some(next.ok_or_else(too_large)?);
    }
    value.ok_or_else(malformed)
}
