//! Which items of an alternative count as its values, when no action says.

use crate::bnf::Terminal;
use crate::grammar::{Alternative, Grammar, Item, ItemKind};
use crate::lexicon::TokenName;
use crate::sort::Sort;

pub fn token_sort(grammar: &Grammar, terminal: Terminal) -> Sort {
    match (grammar.payload(terminal), &grammar.tokens[terminal.index()].token) {
        (Some(payload), _) => payload.sort.clone(),
        (None, TokenName::Class(name)) if name == "NUM" => Sort::Numeral,
        (None, _) => Sort::Token,
    }
}

/// The indices of the items that `alternative` passes on.
pub fn passed(grammar: &Grammar, alternative: &Alternative) -> Vec<usize> {
    let select = |test: &dyn Fn(&Item) -> bool| -> Vec<usize> {
        (0..alternative.items.len()).filter(|&index| test(&alternative.items[index])).collect()
    };
    let is_unit = |item: &Item| matches!(item.kind, ItemKind::Rule(id) if grammar.instance(id).sort == Sort::Unit);
    let bound = select(&|item| item.name.is_some() && !is_unit(item));
    if !bound.is_empty() {
        return bound;
    }
    let valued = select(&|item| has_value(grammar, item));
    let symbols = select(&|item| !item.is_action());
    match symbols[..] {
        _ if !valued.is_empty() => valued,
        [only] if !is_unit(&alternative.items[only]) => symbols,
        _ => Vec::new(),
    }
}

/// Whether `item` is a value even if it is not bound and does not stand alone.
fn has_value(grammar: &Grammar, item: &Item) -> bool {
    match &item.kind {
        &ItemKind::Token(terminal) => {
            grammar.payload(terminal).is_some()
                || matches!(&grammar.tokens[terminal.index()].token, TokenName::Class(name) if name != "NL")
        }
        &ItemKind::Rule(id) => grammar.instance(id).sort != Sort::Unit,
        ItemKind::Group(ways) => {
            let is_value = |item: &Item| item.name.is_some() || has_value(grammar, item);
            ways.is_empty() || ways.iter().any(|way| way.items.iter().any(is_value))
        }
        ItemKind::Optional(item) => has_value(grammar, item),
        ItemKind::Repeat(repeat) => has_value(grammar, &repeat.item),
        ItemKind::Action(_) => false,
    }
}

/// The sort of an item that holds no action.
pub fn sort(grammar: &Grammar, item: &Item) -> Sort {
    match &item.kind {
        &ItemKind::Token(terminal) => token_sort(grammar, terminal),
        &ItemKind::Rule(id) => grammar.instance(id).sort.clone(),
        ItemKind::Group(ways) => {
            let sorts = ways.iter().map(|way| {
                of_parts(
                    passed(grammar, way)
                        .into_iter()
                        .map(|index| sort(grammar, &way.items[index]))
                        .collect(),
                )
            });
            sorts
                .map(Some)
                .reduce(|a, b| a?.join(&b?))
                .map_or(Sort::Unknown, |joined| joined.unwrap_or(Sort::Unit))
        }
        ItemKind::Optional(item) => Sort::Option(Box::new(sort(grammar, item))),
        ItemKind::Repeat(repeat) => Sort::List(Box::new(sort(grammar, &repeat.item))),
        ItemKind::Action(_) => Sort::Unit,
    }
}

pub fn of_parts(mut parts: Vec<Sort>) -> Sort {
    match parts.len() {
        0 => Sort::Unit,
        1 => parts.remove(0),
        _ => Sort::Tuple(parts),
    }
}

/// The facility class whose codes `item` gives, if it is always the same.
pub fn class(grammar: &Grammar, item: &Item) -> Option<usize> {
    match &item.kind {
        &ItemKind::Rule(id) => grammar.instance(id).class,
        ItemKind::Optional(item) => class(grammar, item),
        ItemKind::Repeat(repeat) => class(grammar, &repeat.item),
        _ => None,
    }
}
