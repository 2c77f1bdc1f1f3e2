//! Constraints whose numbers have been checked and brought within the store's range.

use std::collections::HashSet;

use mltg_runtime::diagnostic::{Diagnostic, counted};

use super::{Constraint, ConstraintKind, MAX_ADDRESS_BITS, Request, WordId, error, too_large};

#[derive(Clone, Copy, Debug)]
pub enum Rule {
    Pin { word: WordId, address: u32 },
    Align { word: WordId, multiple: u32 },
    Offset { low: WordId, high: WordId, distance: u32 },
    SamePage { word: WordId, other: WordId, size: u32 },
}

impl Rule {
    /// The words named; one word is given twice.
    pub fn words(self) -> [WordId; 2] {
        match self {
            Self::Pin { word, .. } | Self::Align { word, .. } => [word, word],
            Self::Offset { low, high, .. } => [low, high],
            Self::SamePage { word, other, .. } => [word, other],
        }
    }

    /// Whether the rule holds with its [`Self::words`] at these addresses.
    pub fn holds(self, [first, second]: [u32; 2]) -> bool {
        match self {
            Self::Pin { address, .. } => first == address,
            Self::Align { multiple, .. } => first.is_multiple_of(multiple),
            Self::Offset { distance, .. } => first + distance == second,
            Self::SamePage { size, .. } => first / size == second / size,
        }
    }
}

/// A rule, and what the user wrote for it.
#[derive(Clone, Copy)]
pub struct Demand<'a> {
    pub rule: Rule,
    pub source: &'a Constraint,
}

impl Demand<'_> {
    pub fn is_pin(&self) -> bool {
        matches!(self.rule, Rule::Pin { .. })
    }
}

/// Checks all that can be checked without placing a word.
pub fn demands<'a>(request: &Request<'a>) -> Result<Vec<Demand<'a>>, Vec<Diagnostic>> {
    let Request { store, size, words, .. } = *request;
    if size > 1 << MAX_ADDRESS_BITS {
        return Err(vec![too_large(store, words.first().copied().unwrap_or_default())]);
    }
    let (mut demands, mut errors) = (Vec::new(), Vec::new());
    if let Some(&span) = words.get(size as usize) {
        let (room, count) = (counted(size as usize, "word"), words.len());
        let message = format!("`{store}` holds {room}, but the program has {count}");
        errors.push(error(span, message).with_label("this is the first word too many"));
    }
    let mut has_origin = HashSet::new();
    for source in request.constraints.iter().rev() {
        let is_idle_origin = matches!(source.kind, ConstraintKind::Origin { word, .. }
            if word.index() >= words.len() || !has_origin.insert(word));
        let message = match checked(source.kind, request) {
            Ok(_) if is_idle_origin => continue,
            Ok(rule) if rule.words().iter().all(|word| word.index() < words.len()) => {
                demands.push(Demand { rule, source });
                continue;
            }
            Ok(_) => format!("this names a place after the last word of `{store}`"),
            Err(message) => message,
        };
        errors.push(error(source.span, message).with_label(&source.text));
    }
    demands.reverse();
    errors.reverse();
    if errors.is_empty() { Ok(demands) } else { Err(errors) }
}

fn checked(kind: ConstraintKind, &Request { store, size, .. }: &Request) -> Result<Rule, String> {
    // Any multiple, distance or page past the store's size means the same as that size.
    let clamped = |number: i128| number.unsigned_abs().min(size.max(1).into()) as u32;
    match kind {
        ConstraintKind::Origin { word, address } | ConstraintKind::Pin { word, address } => {
            if (0..size.into()).contains(&address) {
                return Ok(Rule::Pin { word, address: address as u32 });
            }
            let shown = if address < 0 { address.to_string() } else { format!("{address:#x}") };
            let last = size.saturating_sub(1);
            Err(format!("address {shown} is outside `{store}`, whose last address is {last:#x}"))
        }
        ConstraintKind::Align { multiple: ..1, .. } => Err("an alignment must be 1 or more".into()),
        ConstraintKind::Align { word, multiple } => {
            Ok(Rule::Align { word, multiple: clamped(multiple) })
        }
        ConstraintKind::Offset { word, base, distance } => {
            let (low, high) = if distance < 0 { (word, base) } else { (base, word) };
            Ok(Rule::Offset { low, high, distance: clamped(distance) })
        }
        ConstraintKind::SamePage { size: ..1, .. } => Err("a page must hold 1 word or more".into()),
        ConstraintKind::SamePage { word, other, size } => {
            Ok(Rule::SamePage { word, other, size: clamped(size) })
        }
    }
}

pub fn least_common_multiple(first: u32, second: u32) -> u64 {
    let (mut divisor, mut rest) = (first, second);
    while rest != 0 {
        (divisor, rest) = (rest, divisor % rest);
    }
    u64::from(first / divisor) * u64::from(second)
}
