//! Says which lists are equal, and so can share a rule.

use std::fmt::Write;

use crate::grammar::{Alternative, Grammar, Item, ItemKind, Repeat};

/// Lists with one key match the same input and run the same actions. `with_values`, they also give
/// the same value.
pub fn key(grammar: &Grammar, text: &str, repeat: &Repeat, with_values: bool) -> String {
    let has_action =
        repeat.separator.iter().chain([&repeat.item]).any(|item| item.contains(Item::is_action));
    let mut writer = Writer { grammar, text, with_values, has_action, key: String::new() };
    writer.repeat(repeat, repeat.bounds.least.max(1));
    writer.key
}

struct Writer<'a> {
    grammar: &'a Grammar,
    text: &'a str,
    with_values: bool,
    has_action: bool,
    key: String,
}

impl Writer<'_> {
    fn repeat(&mut self, repeat: &Repeat, least: usize) {
        _ = write!(self.key, "[{least} {:?}", repeat.bounds.most);
        [&repeat.item].into_iter().chain(&repeat.separator).for_each(|item| self.item(item));
        self.key.push(']');
    }

    /// Whether `group` is only parentheses around one item.
    fn changes_nothing(&self, group: &Item, ways: &[Alternative]) -> bool {
        let [way] = ways else { return false };
        let is_plain =
            way.not_after.is_empty() && way.not_before.is_empty() && way.precedence.is_none();
        let keeps_value = |only: &Item| !self.with_values || only.sort == group.sort;
        is_plain && !self.has_action && matches!(&way.items[..], [only] if keeps_value(only))
    }

    fn item(&mut self, item: &Item) {
        if let Some(name) = item.name.as_ref().filter(|_| self.has_action) {
            _ = write!(self.key, " {}:", name.text);
        }
        match &item.kind {
            ItemKind::Token(terminal) => _ = write!(self.key, " t{}", terminal.0),
            ItemKind::Rule(id) => _ = write!(self.key, " r{}", id.0),
            ItemKind::Group(ways) if self.changes_nothing(item, ways) => {
                return ways[0].items.iter().for_each(|item| self.item(item));
            }
            ItemKind::Group(ways) => {
                for way in ways {
                    _ = write!(
                        self.key,
                        "({:?}{:?}{:?}",
                        way.not_after, way.not_before, way.precedence
                    );
                    way.items.iter().for_each(|item| self.item(item));
                    if self.with_values {
                        _ = write!(self.key, "={:?}", way.value);
                    }
                    self.key.push(')');
                }
                self.key.push('.');
            }
            ItemKind::Optional(inner) => {
                self.item(inner);
                self.key.push('?');
            }
            ItemKind::Repeat(repeat) => self.repeat(repeat, repeat.bounds.least),
            ItemKind::Action(index) => {
                let action = &self.grammar.actions[index.index()];
                _ = write!(
                    self.key,
                    " {:?}",
                    self.text[action.span.range()].split_whitespace().collect::<Vec<_>>()
                );
                // White space inside a string matters.
                self.key.extend(self.text[action.span.range()].split('"').skip(1).step_by(2));
            }
        }
        if self.with_values {
            _ = write!(self.key, "<{:?}>", item.sort);
        }
    }
}
