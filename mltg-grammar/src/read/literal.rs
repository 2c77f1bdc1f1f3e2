//! The values of string and number literals.

use mltg_runtime::span::Span;

use crate::report::{Fallible, error};

/// A string literal.
#[derive(Clone, Debug)]
pub struct Literal {
    /// Its value. It is UTF-8, unless it was written as a byte string.
    pub bytes: Vec<u8>,
    pub span: Span,
}

impl Literal {
    pub fn text(&self) -> std::borrow::Cow<'_, str> {
        String::from_utf8_lossy(&self.bytes)
    }
}

pub fn string(token: &str, span: Span) -> Fallible<Literal> {
    let (open, close) = (token.find('"').unwrap_or_default(), token.rfind('"').unwrap_or_default());
    let (prefix, body) = (&token[..open], &token[open + 1..close]);
    if prefix.contains('r') {
        return Ok(Literal { bytes: body.into(), span });
    }
    let mut bytes = Vec::new();
    let mut rest = body;
    while let Some((plain, escape)) = rest.split_once('\\') {
        bytes.extend_from_slice(plain.as_bytes());
        rest = unescape(escape, prefix == "b", &mut bytes).ok_or_else(|| {
            let shown: String = escape.chars().take(1).collect();
            error(span, format!("bad escape `\\{shown}` in a string"))
                .with_hint("write a pattern as a raw string, r\"…\", or a backslash as `\\\\`")
        })?;
    }
    bytes.extend_from_slice(rest.as_bytes());
    Ok(Literal { bytes, span })
}

/// Adds what the escape at the start of `text` stands for, and gives the rest.
fn unescape<'a>(text: &'a str, is_bytes: bool, bytes: &mut Vec<u8>) -> Option<&'a str> {
    let rest = text.get(1..)?;
    let byte = match text.as_bytes()[0] {
        b'n' => b'\n',
        b'r' => b'\r',
        b't' => b'\t',
        b'0' => 0,
        byte @ (b'\\' | b'"' | b'\'') => byte,
        b'\n' | b'\r' => return Some(rest.trim_start()),
        b'x' => {
            bytes.push(
                u8::from_str_radix(rest.get(..2)?, 16)
                    .ok()
                    .filter(|byte| is_bytes || byte.is_ascii())?,
            );
            return Some(&rest[2..]);
        }
        b'u' => {
            let (digits, rest) = rest.strip_prefix('{')?.split_once('}')?;
            let character =
                char::from_u32(u32::from_str_radix(&digits.replace('_', ""), 16).ok()?)?;
            bytes.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
            return Some(rest);
        }
        _ => return None,
    };
    bytes.push(byte);
    Some(rest)
}

pub fn integer(token: &str, span: Span) -> Fallible<i128> {
    let digits = token.replace('_', "");
    let (radix, digits) = match digits.split_at_checked(2) {
        Some(("0x", rest)) => (16, rest),
        Some(("0o", rest)) => (8, rest),
        Some(("0b", rest)) => (2, rest),
        _ => (10, &digits[..]),
    };
    Ok(i128::from_str_radix(digits, radix).map_err(|failure| match failure.kind() {
        std::num::IntErrorKind::PosOverflow => {
            error(span, format!("`{token}` does not fit an `int`, which has 128 bits"))
        }
        _ => error(span, format!("`{token}` is not a whole number")),
    })?)
}
