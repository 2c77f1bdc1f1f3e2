//! Slips in the description of a machine that would only show as wrong bits.

use std::collections::HashSet;

use mltg_runtime::order::Order;

use super::Written;
use crate::grammar::{BindingId, Grammar};
use crate::read::{Kind, Name};
use crate::report::{Report, warning};

/// A data sheet's `0011` is binary or octal, and here it is eleven.
pub fn leading_zeros(Written { text, tokens }: Written<'_>, report: &mut Report) {
    let is_padded = |digits: &str| {
        let is_octal = digits.bytes().all(|digit| matches!(digit, b'0'..=b'7'));
        is_octal && digits.starts_with('0') && digits.trim_start_matches('0').len() > 1
    };
    let mut values = tokens
        .windows(2)
        .filter(|pair| pair[1].kind == Kind::Number && &text[pair[0].span.range()] == "=");
    // One is enough to point at a whole table.
    if let Some([_, first]) = values.find(|pair| is_padded(&text[pair[1].span.range()])) {
        let digits = &text[first.span.range()];
        let message = format!("`{digits}` is decimal, in spite of its leading zero");
        let prefix = if digits.contains(|digit| digit > '1') { "0o" } else { "0b" };
        let help = format!("write `{prefix}{digits}`, or leave the zeros out; likewise any others");
        report.add(warning(first.span, message).with_help(help));
    }
}

/// Of the names that actions could see, those that none uses: an operand that never gets into the word.
pub fn unused_bindings(grammar: &Grammar, seen: &[Name], report: &mut Report) {
    let arguments = grammar.actions.iter().flat_map(|action| &action.arguments);
    let mut used: HashSet<_> = arguments.copied().collect();
    let mut exports = Vec::new();
    for instance in &grammar.instances {
        instance.visit(&mut |item| exports.extend(&item.exports));
    }
    // A group's name is made after those inside it, and its use is theirs.
    exports.order_by_key(|export| export.outer.index());
    for export in exports.into_iter().rev() {
        if used.contains(&export.outer) {
            used.extend(export.inner.iter().flatten());
        }
    }
    let place = |id: BindingId| grammar.bindings[id.index()].name.span.start;
    let mut settled: HashSet<_> = used.into_iter().map(place).collect();
    for name in seen.iter().filter(|name| !name.text.starts_with('_')) {
        if settled.insert(name.span.start) {
            let doubt = warning(name.span, format!("no action uses `{}`", name.text));
            report.add(doubt.with_hint("use it, or leave the name out"));
        }
    }
}
