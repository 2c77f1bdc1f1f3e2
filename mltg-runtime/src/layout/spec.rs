//! What follows the colon in a placeholder of a message, with `format!`'s meaning.

/// The widest padding of a placeholder.
const MAX_PADDING: usize = 4096;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Align {
    Left,
    Center,
    Right,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Radix {
    #[default]
    Decimal,
    Debug,
    Binary,
    Octal,
    LowerHex,
    UpperHex,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Spec {
    pub align: Option<(char, Align)>,
    pub plus: bool,
    pub alternate: bool,
    pub zero: bool,
    pub width: usize,
    pub radix: Radix,
}

impl Spec {
    /// Reads `#06x` and the like.
    pub fn parse(text: &str) -> Option<Self> {
        let side = |mark| match mark {
            Some('<') => Some(Align::Left),
            Some('^') => Some(Align::Center),
            Some('>') => Some(Align::Right),
            _ => None,
        };
        let mut marks = text.chars();
        let (first, second) = (marks.next(), marks.next());
        let (align, mut rest) = match (side(first), side(second)) {
            (_, Some(side)) => (Some((first?, side)), marks.as_str()),
            (Some(side), _) => (Some((' ', side)), &text[1..]),
            _ => (None, text),
        };
        let mut flag = |mark| rest.strip_prefix(mark).map(|after| rest = after).is_some();
        let (plus, alternate, zero) = (flag('+'), flag('#'), flag('0'));
        let (digits, kind) = rest.split_at(rest.bytes().take_while(u8::is_ascii_digit).count());
        let width = if digits.is_empty() { 0 } else { digits.parse().ok()? };
        let radix = match kind {
            "" => Radix::Decimal,
            "?" => Radix::Debug,
            "b" => Radix::Binary,
            "o" => Radix::Octal,
            "x" => Radix::LowerHex,
            "X" => Radix::UpperHex,
            _ => return None,
        };
        (width <= MAX_PADDING).then_some(Self { align, plus, alternate, zero, width, radix })
    }

    /// A negative number has a minus sign in every radix, as an `int` has no fixed width.
    pub fn int(self, value: i128) -> String {
        let size = value.unsigned_abs();
        let (prefix, digits) = match self.radix {
            Radix::Decimal | Radix::Debug => ("", size.to_string()),
            Radix::Binary => ("0b", format!("{size:b}")),
            Radix::Octal => ("0o", format!("{size:o}")),
            Radix::LowerHex => ("0x", format!("{size:x}")),
            Radix::UpperHex => ("0x", format!("{size:X}")),
        };
        let sign = if value < 0 { "-" } else { &"+"[..usize::from(self.plus)] };
        let prefix = if self.alternate { prefix } else { "" };
        let width = self.width.saturating_sub(sign.len() + prefix.len()) * usize::from(self.zero);
        self.pad(&format!("{sign}{prefix}{digits:0>width$}"), Align::Right)
    }

    pub fn bool(self, value: bool) -> String {
        self.pad(if value { "true" } else { "false" }, Align::Left)
    }

    pub fn text(self, text: &str) -> String {
        if self.radix == Radix::Debug { format!("{text:?}") } else { self.pad(text, Align::Left) }
    }

    fn pad(self, text: &str, usual: Align) -> String {
        let (fill, side) = self.align.unwrap_or((' ', usual));
        let spare = self.width.saturating_sub(text.chars().count());
        let before = match side {
            Align::Left => 0,
            Align::Center => spare / 2,
            Align::Right => spare,
        };
        let fill = |count| std::iter::repeat_n(fill, count);
        fill(before).chain(text.chars()).chain(fill(spare - before)).collect()
    }
}
