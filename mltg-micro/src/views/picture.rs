//! The layout of each word, as text.

use mltg_runtime::layout::{Field, FieldId, Layout, Parity, Placement, StoreId};

use super::{heading, quoted, table};

const BITS_A_BAND: u32 = 64;

/// A word, or the address of a decoded store.
pub(super) struct Strip<'a> {
    pub is_address: bool,
    pub bits: u32,
    pub fields: Vec<(FieldId, &'a Field)>,
}

impl<'a> Strip<'a> {
    pub fn all(layout: &'a Layout, id: StoreId) -> impl Iterator<Item = Self> {
        let store = layout.store(id);
        let address = (store.placement == Placement::Decoded).then(|| (true, store.address_bits()));
        address.into_iter().chain([(false, store.width)]).map(move |(is_address, bits)| {
            let fields = layout.fields_of(id).filter(|(_, field)| field.is_address == is_address);
            Self { is_address, bits, fields: fields.collect() }
        })
    }

    /// The highest and lowest bit of each run of at most `length`, from the left.
    pub fn bands(&self, length: u32) -> impl Iterator<Item = (u32, u32)> {
        let bands = (0..self.bits.div_ceil(length)).rev();
        bands.map(move |band| (self.bits.min(band * length + length) - 1, band * length))
    }
}

pub fn picture(layout: &Layout) -> String {
    let mut text = String::new();
    for (index, store) in layout.stores.iter().enumerate() {
        heading(&mut text, store);
        for strip in Strip::all(layout, StoreId::new(index)) {
            for (high, low) in strip.bands(BITS_A_BAND) {
                let number = |bit| store.number(bit, strip.is_address);
                text.push('\n');
                table(&mut text, &band(layout, &strip, (high, low), &number));
            }
        }
    }
    text
}

fn band(
    layout: &Layout,
    strip: &Strip<'_>,
    (high, low): (u32, u32),
    number: &dyn Fn(u32) -> u32,
) -> Vec<[String; 4]> {
    let line = |mark: &dyn Fn(u32) -> char| {
        let gap = |bit: u32| (bit % 8 == 7 && bit != high).then_some(' ');
        (low..=high)
            .rev()
            .flat_map(|bit| gap(bit).into_iter().chain([mark(bit)]))
            .collect::<String>()
    };
    let mut rows = Vec::new();
    for power in (0..=number(high).max(number(low)).max(1).ilog10()).rev() {
        let digit = |bit| match number(bit) / 10u32.pow(power) {
            0 if power > 0 => ' ',
            rest => char::from(b'0' + (rest % 10) as u8),
        };
        let title = if strip.is_address { "address" } else { "word" };
        let title = if power == 0 { title } else { "" };
        rows.push([title.to_owned(), line(&digit), String::new(), String::new()]);
    }
    let has = |field: &Field, bit| field.ranges.iter().any(|it| (it.1..=it.0).contains(&bit));
    let mut add = |name: String, is_in: &dyn Fn(u32) -> bool, bits: String, notes: String| {
        if (low..=high).any(is_in) {
            rows.push([name, line(&|bit| if is_in(bit) { '#' } else { '.' }), bits, notes]);
        }
    };
    for &(id, field) in &strip.fields {
        add(
            quoted(field.name.as_bytes()),
            &|bit| has(field, bit),
            layout.bits_text(id),
            notes(field),
        );
    }
    let is_spare = |bit| !strip.fields.iter().any(|(_, field)| has(field, bit));
    add("(no field)".to_owned(), &is_spare, String::new(), String::new());
    rows
}

pub(super) fn notes(field: &Field) -> String {
    let notes = [
        (field.signed, "signed"),
        (field.active_low, "active low"),
        (field.required, "required"),
        (field.parity == Some(Parity::Odd), "odd parity"),
        (field.parity == Some(Parity::Even), "even parity"),
    ];
    notes.iter().filter(|note| note.0).map(|note| note.1).collect::<Vec<_>>().join(", ")
}
