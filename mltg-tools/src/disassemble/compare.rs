//! Words as their fields, and the differences of two images.

use mltg_grammar::script::StoreId;
use mltg_micro::image::Image;
use mltg_micro::views::hex;
use mltg_runtime::layout::{Field, Layout, MAX_LIMBS, Placement};

use super::decoded::bits;

pub struct Comparison {
    /// A line for each address at which the images differ.
    pub text: String,
    pub differences: usize,
}

/// Compares two images of `store`. Values are those that actions see, before any `#[active_low]`.
pub fn compare(layout: &Layout, store: StoreId, old: &Image, new: &Image) -> Comparison {
    let (shape, mut comparison) =
        (layout.store(store), Comparison { text: String::new(), differences: 0 });
    for (address, words) in
        old.words().zip(new.words()).enumerate().filter(|(_, (old, new))| old != new)
    {
        let [old, new] = [words.0, words.1].map(|word| {
            let mut row = word.to_vec();
            shape.decode(&mut row);
            parts(layout, store, &row)
        });
        let changed = old.iter().zip(&new).filter(|(old, new)| old != new);
        let changes: Vec<_> =
            changed.map(|((name, old), (_, new))| format!("{name} {old} -> {new}")).collect();
        let mut place = place_text(layout, store, address, u32::MAX);
        if shape.placement == Placement::Decoded {
            place = format!("{} ({place})", address_text(layout, store, address));
        }
        comparison.text += &format!("{}[{place}]: {}\n", shape.name, changes.join(", "));
        comparison.differences += 1;
    }
    comparison
}

fn address_text(layout: &Layout, store: StoreId, address: usize) -> String {
    format!("0x{}", hex(&[address as u64], layout.store(store).address_bits().max(1)))
}

/// An address; in a decoded store, the values of the fields that lie within `fixed`.
pub(super) fn place_text(layout: &Layout, store: StoreId, address: usize, fixed: u32) -> String {
    let shape = layout.store(store);
    if shape.placement != Placement::Decoded {
        return address_text(layout, store, address);
    }
    let mut row = vec![0; shape.limbs()];
    row.push(address as u64 ^ shape.inverted[shape.limbs()]);
    let fields = || {
        layout.fields_of(store).map(|it| it.1).filter(|it| it.is_address && bits(it) & fixed != 0)
    };
    let is_named =
        fixed as usize & (shape.size - 1) & !(fields().fold(0, |all, it| all | bits(it)) as usize)
            == 0;
    let text = |field: &Field| match bits(field) & !fixed {
        0 => format!("{}={}", field.name, field.read(&row).unwrap_or_default()),
        _ => format!("{}={}", field.name, pattern_text(field, &row, fixed)),
    };
    let texts: Vec<_> = fields().map(text).collect();
    match texts.is_empty() {
        _ if !is_named => address_text(layout, store, address),
        true => "every address".to_owned(),
        false => texts.join(" "),
    }
}

/// The bits of an address field, with `x` for each that is not `fixed`.
pub(super) fn pattern_text(field: &Field, row: &[u64], fixed: u32) -> String {
    let address = row[field.pieces[0].limb];
    let digit = |bit: u32| {
        if fixed >> bit & 1 == 0 { 'x' } else { char::from(b'0' + (address >> bit & 1) as u8) }
    };
    field.ranges.iter().flat_map(|&(high, low)| (low..=high).rev()).map(digit).collect()
}

/// Each field of `row` but the parity bit, by name.
pub(super) fn fields_text(layout: &Layout, store: StoreId, row: &[u64]) -> String {
    let is_parity =
        |name: &str| layout.fields_of(store).any(|(_, it)| it.parity.is_some() && it.name == name);
    let mut parts = parts(layout, store, row);
    parts.retain(|(name, value)| !is_parity(name) && (*name != SPARE || value != "0"));
    let hides_zeros = parts.len() > MOST_FIELDS && parts.iter().any(|it| it.1 == "0");
    parts.retain(|it| !hides_zeros || it.1 != "0");
    let texts = parts.iter().map(|(name, value)| format!("{name} = {value}"));
    texts.chain(hides_zeros.then(|| "all else 0".to_owned())).collect::<Vec<_>>().join(", ")
}

/// Of a word with more fields, those that are 0 are not named.
const MOST_FIELDS: usize = 12;

const SPARE: &str = "bits in no field";

fn parts<'l>(layout: &'l Layout, store: StoreId, row: &[u64]) -> Vec<(&'l str, String)> {
    let shape = layout.store(store);
    let (mut spare, mut parts) = (row[..shape.limbs()].to_vec(), Vec::new());
    for (_, field) in layout.fields_of(store).filter(|(_, it)| !it.is_address) {
        field.write(&mut spare, 0);
        parts.push((field.name.as_str(), value_text(field, row)));
    }
    let is_clear = spare.iter().all(|&limb| limb == 0);
    parts.push((
        SPARE,
        if is_clear { "0".to_owned() } else { format!("0x{}", hex(&spare, shape.width)) },
    ));
    parts
}

fn value_text(field: &Field, row: &[u64]) -> String {
    if let Some(value) = field.read(row).filter(|&value| value < 10 || field.signed) {
        return value.to_string();
    }
    let mut limbs = [0; MAX_LIMBS];
    for piece in &field.pieces {
        limbs[piece.from as usize / 64] |=
            (row[piece.limb] & piece.mask) >> piece.shift << (piece.from % 64);
    }
    format!("0x{}", hex(&limbs, field.width))
}
