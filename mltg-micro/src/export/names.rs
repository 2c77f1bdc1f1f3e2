//! Identifiers from any text.

use std::fmt::Write;

/// Upper-case words joined by single `_`, with signs spelt out: `R0'` is `R0_PRIME`.
pub(super) fn mangle(text: &str) -> String {
    let mut words = String::new();
    for character in text.chars() {
        match (character, sign_name(character)) {
            (_, Some(name)) => words.extend(["_", name, "_"]),
            ('_' | ' ', _) => words.push('_'),
            _ if character.is_ascii_alphanumeric() => words.push(character.to_ascii_uppercase()),
            _ => drop(write!(words, "_U{:04X}_", u32::from(character))),
        }
    }
    let words: Vec<_> = words.split('_').filter(|word| !word.is_empty()).collect();
    if words.is_empty() { "BLANK".to_owned() } else { words.join("_") }
}

fn sign_name(sign: char) -> Option<&'static str> {
    Some(match sign {
        '!' => "BANG",
        '"' => "QUOTE",
        '#' => "HASH",
        '$' => "DOLLAR",
        '%' => "PERCENT",
        '&' => "AMP",
        '\'' => "PRIME",
        '(' => "LPAREN",
        ')' => "RPAREN",
        '*' => "STAR",
        '+' => "PLUS",
        ',' => "COMMA",
        '-' => "MINUS",
        '.' => "DOT",
        '/' => "SLASH",
        ':' => "COLON",
        ';' => "SEMICOLON",
        '<' => "LT",
        '=' => "EQ",
        '>' => "GT",
        '?' => "QUESTION",
        '@' => "AT",
        '[' => "LBRACKET",
        '\\' => "BACKSLASH",
        ']' => "RBRACKET",
        '^' => "CARET",
        '`' => "BACKTICK",
        '{' => "LBRACE",
        '|' => "BAR",
        '}' => "RBRACE",
        '~' => "TILDE",
        _ => return None,
    })
}

/// `text` in quotes and in printable ASCII, so that it can neither end nor continue a line comment.
pub(super) fn quoted(text: &str) -> String {
    let mut quoted = String::from('"');
    for character in text.chars() {
        match character {
            '\'' => quoted.push(character),
            _ => quoted.extend(character.escape_default()),
        }
    }
    quoted + "\""
}

/// A tag that depends on nothing but `text`: its 32-bit FNV-1a hash, folded to four digits.
pub(super) fn tag(text: &str) -> String {
    let hash = text
        .bytes()
        .fold(0x811c_9dc5u32, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193));
    format!("{:04X}", (hash >> 16 ^ hash) as u16)
}
