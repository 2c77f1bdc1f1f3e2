//! The constants under their final identifiers, in no language yet.

use std::collections::{HashMap, HashSet};

use mltg_runtime::output::{Format, address_bits};

use super::names::{mangle, quoted, tag};
use super::{Constants, Field, Store, reserved};

#[derive(Clone, Copy)]
pub(super) enum Value {
    Integer(i128),
    Flag(bool),
    /// A code of a class that 32-bit integers cannot hold, in two's complement if `is_signed`.
    Wide {
        code: i128,
        width: u32,
        is_signed: bool,
    },
    /// The bits of a field in a word that an integer can hold. It is for C and Rust.
    Mask(u64),
    /// Only VHDL can name a range.
    Range {
        high: u32,
        low: u32,
    },
}

pub(super) struct Constant {
    pub identifier: String,
    pub value: Value,
    /// The user's spelling, where the section's title does not give it.
    pub spelling: Option<String>,
}

pub(super) struct Section {
    pub title: String,
    pub constants: Vec<Constant>,
}

pub(super) struct Table {
    /// The name of the package, and of the header's guard. No constant has so few words.
    pub name: String,
    pub sections: Vec<Section>,
}

impl Table {
    pub fn new(constants: &Constants) -> Self {
        let mut prefix = mangle(&constants.name);
        if prefix.starts_with(|c: char| c.is_ascii_digit()) {
            prefix.insert(0, 'M');
        }
        let mut sections = Vec::new();
        for store in &constants.stores {
            let prefix = format!("{prefix}_{}", mangle(&store.name));
            let shape = [
                ("WIDTH", store.width.into()),
                ("SIZE", store.size as i128),
                ("ADDRESS_WIDTH", address_bits(store.size).max(1).into()),
            ];
            let shape = shape.map(|(name, number)| (name.to_owned(), Value::Integer(number)));
            sections.push(section(format!("Store {}", quoted(&store.name)), &prefix, shape));
            sections.extend(store.fields.iter().map(|field| field_section(&prefix, store, field)));
        }
        for class in &constants.classes {
            let prefix = format!("{prefix}_{}", mangle(&class.name));
            let title = format!("Facilities {}", quoted(&class.name));
            let codes = class.facilities.iter().map(|(name, code)| (&**name, *code));
            sections.push(named_section(title, &prefix, codes));
        }
        if !constants.labels.is_empty() {
            let labels = constants.labels.iter().map(|label| (&*label.name, label.address as i128));
            sections.push(named_section("Labels".to_owned(), &format!("{prefix}_LABEL"), labels));
        }
        if !constants.symbols.is_empty() {
            let symbols = constants.symbols.iter().map(|(name, value)| (&**name, *value));
            sections.push(named_section(
                "Symbols".to_owned(),
                &format!("{prefix}_SYMBOL"),
                symbols,
            ));
        }
        make_distinct(&mut sections);
        Self { name: format!("{prefix}_CONSTANTS"), sections }
    }
}

fn section(
    title: String,
    prefix: &str,
    values: impl IntoIterator<Item = (String, Value)>,
) -> Section {
    let constant =
        |(name, value)| Constant { identifier: format!("{prefix}_{name}"), value, spelling: None };
    Section { title, constants: values.into_iter().map(constant).collect() }
}

fn field_section(prefix: &str, store: &Store, field: &Field) -> Section {
    let mut values = Vec::new();
    let (mut width, mut mask) = (0, 0u64);
    for (index, &(one, other)) in field.ranges.iter().enumerate() {
        let (high, low) = (one.max(other), one.min(other));
        let part = if field.ranges.len() > 1 { format!("PART{index}_") } else { String::new() };
        values.push((format!("{part}MSB"), Value::Integer(high.into())));
        values.push((format!("{part}LSB"), Value::Integer(low.into())));
        values.push((format!("{part}RANGE"), Value::Range { high, low }));
        width += high - low + 1;
        mask = (low..=high.min(63)).fold(mask, |mask, bit| mask | 1 << bit);
    }
    values.push(("WIDTH".to_owned(), Value::Integer(width.into())));
    if store.width <= 64 {
        values.push(("MASK".to_owned(), Value::Mask(mask)));
    }
    values.push(("ACTIVE_LOW".to_owned(), Value::Flag(field.active_low)));
    values.push(("SIGNED".to_owned(), Value::Flag(field.signed)));
    let title = format!("Field {} of {}", quoted(&field.name), quoted(&store.name));
    section(title, &format!("{prefix}_{}", mangle(&field.name.replace('.', "_"))), values)
}

/// The values of a section all have one type, so that they can be the choices of one `case`.
fn named_section<'a>(
    title: String,
    prefix: &str,
    values: impl Iterator<Item = (&'a str, i128)> + Clone,
) -> Section {
    let codes = values.clone().map(|(_, code)| code);
    let is_narrow = codes.clone().all(|code| code.unsigned_abs() <= i32::MAX as u128);
    let is_signed = codes.clone().any(|code| code < 0);
    let magnitude = codes.map(|code| 128 - code.max(!code).leading_zeros()).max();
    let width = magnitude.unwrap_or(0) + u32::from(is_signed);
    let constant = |(name, code): (&str, i128)| Constant {
        identifier: format!("{prefix}_{}", mangle(name)),
        value: if is_narrow {
            Value::Integer(code)
        } else {
            Value::Wide { code, width, is_signed }
        },
        spelling: Some(quoted(name)),
    };
    Section { title, constants: values.map(constant).collect() }
}

/// Every constant that wants a contested identifier takes a tag made from its spelling. If the first
/// kept the plain one, a new label could silently give that identifier another value.
fn make_distinct(sections: &mut [Section]) {
    let mut claims: HashMap<String, usize> = HashMap::new();
    for constant in sections.iter().flat_map(|section| &section.constants) {
        *claims.entry(constant.identifier.clone()).or_default() += 1;
    }
    let mut tagged = HashSet::new();
    for Section { title, constants } in sections {
        for Constant { identifier, spelling, .. } in constants {
            let is_reserved = || {
                [Format::Vhdl, Format::C]
                    .iter()
                    .any(|&format| reserved::objection(format, identifier).is_some())
            };
            if claims[identifier] == 1 && !is_reserved() {
                continue;
            }
            let tag = tag(&format!("{title}{}", spelling.as_deref().unwrap_or("")));
            let mut candidate = format!("{identifier}_{tag}");
            let mut attempt = 1;
            while claims.contains_key(&candidate) || !tagged.insert(candidate.clone()) {
                attempt += 1;
                candidate = format!("{identifier}_{tag}_{attempt}");
            }
            *identifier = candidate;
        }
    }
}
