//! Gives each symbol a name that a description can hold.

use std::collections::HashSet;

use super::code::is_word;

/// What cannot name a module.
const RUST_KEYWORDS: &str = "abstract as async await become box break const continue crate do dyn \
    else enum extern false final fn for gen if impl in let loop macro match mod move mut override \
    priv pub ref return self static std struct super trait true try type typeof unsafe unsized use \
    virtual where while yield core mltg";

/// The names that are taken among symbols of one kind.
pub struct Names(HashSet<String>);

impl Names {
    pub fn without(reserved: &[&str]) -> Self {
        Self(reserved.iter().map(|&name| name.to_owned()).collect())
    }

    /// Takes `name` if it is free.
    pub fn reserve(&mut self, name: &str) -> bool {
        self.0.insert(name.to_owned())
    }

    /// `wanted`, changed as little as makes it a name that is free.
    pub fn take(&mut self, wanted: &str) -> String {
        let plain = identifier(wanted);
        let mut name = plain.clone();
        for number in 2.. {
            if self.0.insert(name.clone()) {
                break;
            }
            name = if number == 2 { format!("{plain}_") } else { format!("{plain}_{number}") };
        }
        name
    }
}

fn identifier(text: &str) -> String {
    let name = text.replace(|one| !is_word(one), "_");
    let is_fine = name.starts_with(|one: char| !one.is_ascii_digit()) && name != "_";
    if is_fine { name } else { format!("x{name}") }
}

/// The name of the grammar in the file at `path`.
pub fn grammar(path: &str) -> String {
    let file = path.rsplit(['/', '\\']).next().unwrap_or_default();
    let stem = file.split('.').next().unwrap_or_default().to_ascii_lowercase();
    let name = identifier(stem.trim_matches(|one| !is_word(one)));
    match () {
        () if !stem.contains(is_word) => "imported".to_owned(),
        () if RUST_KEYWORDS.split_whitespace().any(|word| word == name) => name + "_grammar",
        () => name,
    }
}
