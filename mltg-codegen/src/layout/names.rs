//! Rust names for stores and fields, whose own names may be any text.

use std::collections::HashSet;

/// Words that can be a name only after `r#`.
const KEYWORDS: &str = "abstract as async await become box break const continue do dyn else enum \
    extern false final fn for gen if impl in let loop macro match mod move mut override priv pub \
    ref return static struct trait true try type typeof unsafe unsized use virtual where while yield";

/// The names given in one scope. The earlier of two that clash keeps its own, and the later takes
/// a `_` after it.
pub(super) struct Names(HashSet<String>);

impl Names {
    pub fn new(reserved: &[&str]) -> Self {
        let never = ["_", "self", "Self", "super", "crate"];
        Self(never.iter().chain(reserved).map(|&name| name.to_owned()).collect())
    }

    /// A name like `wanted` that is free after each of `prefixes`.
    pub fn take(&mut self, wanted: &str, prefixes: &[&str]) -> String {
        let mut name = String::new();
        for character in wanted.chars() {
            match character {
                '0'..='9' if name.is_empty() => name.extend(['_', character]),
                _ if character.is_ascii_alphanumeric() => name.push(character),
                _ if character.is_ascii() => name.push('_'),
                _ => name += &format!("u{:04x}", u32::from(character)),
            }
        }
        // Names that start with two underscores are the generator's.
        if name.starts_with("__") {
            name.insert(0, 'x');
        }
        while prefixes.iter().any(|prefix| self.0.contains(&format!("{prefix}{name}"))) {
            name.push('_');
        }
        self.0.extend(prefixes.iter().map(|prefix| format!("{prefix}{name}")));
        name
    }
}

pub(super) fn identifier(name: &str) -> String {
    let is_keyword = KEYWORDS.split_whitespace().any(|keyword| keyword == name);
    if is_keyword { format!("r#{name}") } else { name.to_owned() }
}
