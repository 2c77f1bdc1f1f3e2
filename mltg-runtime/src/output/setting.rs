//! The value of a key, as a description or a command line gives it.

use std::fmt::{self, Write};

/// Lists nested deeper than this are taken as text. No key takes a nested list.
const MAX_LIST_DEPTH: usize = 16;

/// The value of one key of an output.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Setting {
    /// An identifier: `left`.
    Name(String),
    /// `8`, `0xFF`.
    Number(i128),
    /// `"ROM1"`.
    Text(String),
    /// `[8, 8, 4]`.
    List(Vec<Setting>),
}

impl Setting {
    /// Reads a value from the command line, where a list needs no brackets and text no quotes:
    /// whatever is no number, name or list is text.
    pub fn parse(text: &str) -> Self {
        let mut rest = text;
        match items(&mut rest, 0) {
            Some(mut items) if rest.is_empty() && !items.is_empty() => {
                let is_list = items.len() > 1 || text.trim_end().ends_with(',');
                if is_list { Self::List(items) } else { items.remove(0) }
            }
            _ => Self::Text(text.to_owned()),
        }
    }
}

/// Values between commas, up to a `]` or the end.
fn items(rest: &mut &str, depth: usize) -> Option<Vec<Setting>> {
    let mut items = Vec::new();
    loop {
        *rest = rest.trim_start();
        if rest.is_empty() || rest.starts_with(']') {
            return Some(items);
        }
        items.push(item(rest, depth)?);
        *rest = rest.trim_start();
        match rest.strip_prefix(',') {
            Some(after) => *rest = after,
            None => return Some(items),
        }
    }
}

fn item(rest: &mut &str, depth: usize) -> Option<Setting> {
    if let Some(after) = rest.strip_prefix('[').filter(|_| depth < MAX_LIST_DEPTH) {
        *rest = after;
        let list = items(rest, depth + 1)?;
        *rest = rest.strip_prefix(']')?;
        return Some(Setting::List(list));
    }
    if let Some(after) = rest.strip_prefix('"') {
        *rest = after;
        return quoted(rest).map(Setting::Text);
    }
    let end = rest.find(|c: char| c.is_whitespace() || ",[]".contains(c)).unwrap_or(rest.len());
    let word;
    (word, *rest) = rest.split_at(end);
    let is_name = word.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && word.chars().all(|c| c.is_alphanumeric() || c == '_');
    if is_name { Some(Setting::Name(word.to_owned())) } else { number(word).map(Setting::Number) }
}

fn quoted(rest: &mut &str) -> Option<String> {
    let mut text = String::new();
    let mut characters = rest.chars();
    loop {
        text.push(match characters.next()? {
            '"' => break,
            '\\' => match characters.next()? {
                'n' => '\n',
                'r' => '\r',
                't' => '\t',
                '0' => '\0',
                same @ ('"' | '\\') => same,
                'u' => {
                    let (code, after) = characters.as_str().strip_prefix('{')?.split_once('}')?;
                    characters = after.chars();
                    char::from_u32(u32::from_str_radix(code, 16).ok()?)?
                }
                _ => return None,
            },
            plain => plain,
        });
    }
    *rest = characters.as_str();
    Some(text)
}

fn number(word: &str) -> Option<i128> {
    let (sign, word) = word.strip_prefix('-').map_or(("", word), |word| ("-", word));
    let (radix, digits) = match word.get(..2) {
        Some("0x" | "0X") => (16, &word[2..]),
        Some("0o" | "0O") => (8, &word[2..]),
        Some("0b" | "0B") => (2, &word[2..]),
        _ => (10, word),
    };
    if digits.starts_with(['+', '-']) {
        return None;
    }
    i128::from_str_radix(&format!("{sign}{}", digits.replace('_', "")), radix).ok()
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Name(name) => f.write_str(name),
            Self::Number(number) => write!(f, "{number}"),
            Self::Text(text) => {
                f.write_char('"')?;
                for character in text.chars() {
                    match character {
                        '\'' => f.write_char(character)?,
                        _ => write!(f, "{}", character.escape_debug())?,
                    }
                }
                f.write_char('"')
            }
            Self::List(items) => {
                f.write_char('[')?;
                for (index, item) in items.iter().enumerate() {
                    write!(f, "{}{item}", if index == 0 { "" } else { ", " })?;
                }
                f.write_char(']')
            }
        }
    }
}
