//! Rust source as it is written: indented by its braces, with users' text kept as text.

use std::fmt::Write;

use mltg_runtime::tables::{Packed, Rows};

/// Adds formatted lines to a [`Code`].
macro_rules! emit {
    ($code:expr, $($format:tt)*) => { $code.lines(&format!($($format)*)) };
}
pub(crate) use emit;

#[derive(Default)]
pub struct Code {
    text: String,
    depth: usize,
}

impl Code {
    /// Adds `lines`. One that ends in an opening bracket indents those after it, until one starts
    /// with a closing bracket.
    pub fn lines(&mut self, lines: &str) {
        for line in lines.split('\n').map(str::trim) {
            self.depth -= usize::from(self.depth > 0 && line.starts_with(['}', ']', ')']));
            if !line.is_empty() {
                self.text.extend(std::iter::repeat_n("    ", self.depth));
            }
            self.text.push_str(line);
            self.text.push('\n');
            self.depth += usize::from(line.ends_with(['{', '[', '(']) && !line.starts_with("//"));
        }
    }

    pub fn finish(self) -> String {
        self.text
    }
}

/// A byte string literal.
pub fn byte_string(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len() * 3 + 3);
    text.push_str("b\"");
    for (index, &byte) in bytes.iter().enumerate() {
        match byte {
            // `\0` before a digit would look like an octal escape.
            0 if !bytes.get(index + 1).is_some_and(u8::is_ascii_digit) => text.push_str("\\0"),
            b' '..=b'~' if !matches!(byte, b'"' | b'\\') => text.push(char::from(byte)),
            _ => write!(text, "\\x{byte:02x}").expect("writing to a string"),
        }
    }
    text.push('"');
    text
}

/// A constant expression for `Bytes`. Generated modules have `__rt` for the runtime and `__Cow`.
pub fn bytes(bytes: &[u8]) -> String {
    format!("__Cow::Borrowed({})", byte_string(bytes))
}

pub fn packed(numbers: &Packed) -> String {
    format!("__rt::tables::Packed({})", bytes(&numbers.0))
}

pub fn rows(rows: &Rows) -> String {
    format!("__rt::tables::Rows {{ bytes: {}, ends: {} }}", bytes(&rows.bytes), bytes(&rows.ends))
}
