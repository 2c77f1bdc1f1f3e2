//! Writes items of the grammar as a user would.

use crate::grammar::{Alternative, Bounds, Grammar, Item, ItemKind};

#[derive(Clone, Copy)]
pub enum Detail<'a> {
    /// Symbols and conditions only.
    Symbols,
    Bindings,
    /// Bindings, and the actions as they stand in this text.
    Everything(&'a str),
}

pub fn item(grammar: &Grammar, item: &Item, detail: Detail<'_>) -> String {
    let text = match &item.kind {
        &ItemKind::Token(terminal) => grammar.spelling(terminal),
        &ItemKind::Rule(id) => grammar.instance(id).name.clone(),
        ItemKind::Group(alternatives) => {
            let ways: Vec<String> =
                alternatives.iter().map(|way| alternative(grammar, way, detail)).collect();
            format!("({})", ways.join(" | "))
        }
        ItemKind::Optional(inner) => self::item(grammar, inner, detail) + "?",
        ItemKind::Repeat(repeat) => {
            let inner = self::item(grammar, &repeat.item, detail);
            let separator =
                repeat.separator.as_ref().map(|separator| self::item(grammar, separator, detail));
            match (repeat.bounds, separator) {
                (Bounds { least: 0, .. }, Some(separator)) => format!("{inner} ** {separator}"),
                (_, Some(separator)) => format!("{inner} ++ {separator}"),
                (Bounds { least: 0, most: None }, _) => inner + "*",
                (Bounds { least: 1, most: None }, _) => inner + "+",
                (Bounds { least, most: None }, _) => format!("{inner}[{least}..]"),
                (Bounds { least, most: Some(most) }, _) if least == most => {
                    format!("{inner}[{least}]")
                }
                (Bounds { least, most: Some(most) }, _) => format!("{inner}[{least}..={most}]"),
            }
        }
        ItemKind::Action(_) => match detail {
            Detail::Everything(text) => text[item.span.range()].to_owned(),
            Detail::Symbols | Detail::Bindings => return String::new(),
        },
    };
    match (&item.name, detail) {
        (None, _) | (_, Detail::Symbols) => text,
        (Some(name), _) => format!("{}:{text}", name.text),
    }
}

pub fn alternative(grammar: &Grammar, alternative: &Alternative, detail: Detail<'_>) -> String {
    let mut words: Vec<String> =
        alternative.items.iter().map(|inner| item(grammar, inner, detail)).collect();
    words.retain(|word| !word.is_empty());
    if words.is_empty() {
        words.push("@".to_owned());
    }
    let spell = |string: &[_]| {
        string.iter().map(|&terminal| grammar.spelling(terminal)).collect::<Vec<_>>().join(" ")
    };
    if !alternative.not_after.is_empty() {
        words.insert(
            0,
            format!(
                "![{}]",
                alternative.not_after.chunks(1).map(spell).collect::<Vec<_>>().join(", ")
            ),
        );
    }
    if !alternative.not_before.is_empty() {
        words.push(format!(
            "![{}]",
            alternative.not_before.iter().map(|s| spell(s)).collect::<Vec<_>>().join(", ")
        ));
    }
    if let (Some(precedence), Detail::Bindings | Detail::Everything(_)) =
        (alternative.precedence, detail)
    {
        words.insert(0, format!("#[prec({})]", precedence.level));
    }
    words.join(" ")
}
