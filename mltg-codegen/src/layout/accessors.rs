//! The module `words`: a type for each store, with constant masks and shifts for each field.

use mltg_grammar::hardware::Hardware;
use mltg_runtime::layout::{Field, FieldId, MAX_LIMBS, Parity, Piece, Store, StoreId};

use super::names::{Names, identifier};
use crate::code::{Code, emit};

/// What the generated code itself names, so that no store can.
const TYPES: &[&str] =
    &["bool", "u8", "u16", "u32", "u64", "u128", "i8", "i16", "i32", "i64", "i128", "str", "usize"];

/// Methods of a word's traits, which no field may hide.
const METHODS: &[&str] = &["default", "from", "into", "clone", "limbs", "from_limbs"];

/// Writes `pub mod words`, if there are stores. `defaults` are the constant ones.
pub fn accessors(code: &mut Code, hardware: &Hardware, defaults: &[(FieldId, i128)]) {
    if !hardware.has_stores() {
        return;
    }
    code.lines("/// A type for the words of each store, to read and build them field by field.");
    code.lines(
        "#[allow(clippy::all, clippy::pedantic, clippy::nursery, dead_code, unused_parens)]",
    );
    code.lines("#[allow(non_camel_case_types, non_snake_case, trivial_numeric_casts)]");
    code.lines("pub mod words {");
    let mut names = Names::new(TYPES);
    let stores = &hardware.layout.stores;
    let types: Vec<_> = stores.iter().map(|it| identifier(&names.take(&it.name, &[""]))).collect();
    for (index, (store, name)) in stores.iter().zip(types).enumerate() {
        let id = StoreId::new(index);
        let all = hardware.layout.fields_of(id).map(|(id, field)| (id, field.clone()));
        let (address, fields): (Vec<_>, Vec<_>) = all.partition(|(_, field)| field.is_address);
        let summary = format!("A word of the store `{}`, as it stands in the image.", store.name);
        docs(code, &hardware.stores[index].docs, &summary);
        structure(code, hardware, store, &name, &fields);
        let mut blank = [0; MAX_LIMBS];
        for &(field, value) in defaults.iter().filter(|it| hardware.layout.field(it.0).store == id)
        {
            hardware.layout.field(field).write(&mut blank, value);
        }
        store.encode(&mut blank[..store.limbs()]);
        traits(code, store, &name, &blank[..store.limbs()]);
        conversions(code, store, &name);
        if !address.is_empty() {
            let name = names.take(&format!("{}Address", store.name), &[""]);
            super::address::address(code, hardware, store, &name, address);
        }
    }
    code.lines("}");
}

/// A type that holds a word of `store`, with the methods of `fields` and a `Debug` that shows them.
pub(super) fn structure(
    code: &mut Code,
    hardware: &Hardware,
    store: &Store,
    name: &str,
    fields: &[(FieldId, Field)],
) {
    let mut names = Names::new(METHODS);
    let method = |(_, field): &(_, Field)| names.take(&field.name.to_lowercase(), &["", "with_"]);
    let methods: Vec<_> = fields.iter().map(method).collect();
    code.lines("#[derive(Clone, Copy, PartialEq, Eq, Hash)]");
    emit!(code, "pub struct {name} {{\nlimbs: [u64; {}],\n}}\n", store.limbs());
    emit!(code, "impl {name} {{");
    for ((id, field), method) in fields.iter().zip(&methods) {
        let bits = hardware.layout.bits_text(*id);
        let summary = format!("The field `{}[{bits}]`.", field.name.escape_debug());
        docs(code, &hardware.fields[id.index()].docs, &summary);
        getter(code, field, &identifier(method));
        if field.parity.is_none() {
            setter(code, store, field, method);
        }
    }
    code.lines("}\n");
    emit!(code, "impl ::core::fmt::Debug for {name} {{");
    code.lines("fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {");
    emit!(code, "let mut fields = f.debug_struct({:?});", store.name);
    for ((_, field), method) in fields.iter().zip(&methods) {
        emit!(code, "fields.field({:?}, &Self::{}(self));", field.name, identifier(method));
    }
    code.lines("fields.finish()\n}\n}");
}

pub(super) fn docs(code: &mut Code, own: &[String], summary: &str) {
    let own = own.iter().map(String::as_str).chain(own.first().map(|_| ""));
    own.chain([summary]).for_each(|line| emit!(code, "#[doc = {line:?}]"));
}

/// The narrowest integer type with `width` bits, if there is one.
fn integer_bits(width: u32) -> Option<u32> {
    Some(width.next_power_of_two().max(8)).filter(|&bits| bits <= 128)
}

fn value_type(field: &Field) -> String {
    match integer_bits(field.width) {
        _ if field.width == 1 && !field.signed => "bool".to_owned(),
        Some(bits) => format!("{}{bits}", if field.signed { 'i' } else { 'u' }),
        None => format!("[u64; {}]", field.width.div_ceil(64)),
    }
}

fn getter(code: &mut Code, field: &Field, name: &str) {
    let not = if field.active_low { "!" } else { "" };
    let part = |&Piece { limb, mask, shift, .. }: &Piece| {
        format!("(({not}self.limbs[{limb}] & {mask:#x}) >> {shift})")
    };
    let ty = value_type(field);
    let value = match integer_bits(field.width) {
        _ if ty == "bool" => format!("{} != 0", part(&field.pieces[0])),
        Some(bits) => {
            let parts =
                field.pieces.iter().map(|it| format!("({} as {ty}) << {}", part(it), it.from));
            let value = parts.collect::<Vec<_>>().join(" | ");
            let spare = bits - field.width;
            if field.signed { format!("({value}) << {spare} >> {spare}") } else { value }
        }
        None => {
            let limbs = field.pieces.chunk_by(|a, b| a.from / 64 == b.from / 64).map(|pieces| {
                let parts = pieces.iter().map(|it| format!("{} << {}", part(it), it.from % 64));
                parts.collect::<Vec<_>>().join(" | ")
            });
            format!("[{}]", limbs.collect::<Vec<_>>().join(", "))
        }
    };
    emit!(code, "#[inline]\npub const fn {name}(&self) -> {ty} {{\n{value}\n}}\n");
}

fn setter(code: &mut Code, store: &Store, field: &Field, name: &str) {
    let (ty, width, bits) = (value_type(field), field.width, integer_bits(field.width));
    let fits = match bits {
        _ if ty == "bool" || bits == Some(width) => None,
        Some(bits) if field.signed => Some(format!("value << {0} >> {0} == value", bits - width)),
        Some(_) => Some(format!("value >> {width} == 0")),
        None => (width % 64 > 0).then(|| format!("value[{}] >> {} == 0", width / 64, width % 64)),
    };
    emit!(code, "/// This word with another value for [`Self::{name}`].");
    if fits.is_some() {
        emit!(code, "///\n/// # Panics\n/// If `value` does not fit {width} bits.");
    }
    code.lines("#[inline]\n#[must_use]\n#[track_caller]");
    emit!(code, "pub const fn with_{name}(mut self, value: {ty}) -> Self {{");
    if let Some(fits) = fits {
        let message = format!("the value does not fit the field `{}`", field.name);
        emit!(code, "::core::assert!({fits}, \"{{}}\", {message:?});");
    }
    let not = if field.active_low { "!" } else { "" };
    for &Piece { limb, mask, shift, from } in &field.pieces {
        let part = match bits {
            _ if ty == "bool" => "(value as u64)".to_owned(),
            Some(_) => format!("((value >> {from}) as u64)"),
            None => format!("(value[{}] >> {})", from / 64, from % 64),
        };
        emit!(
            code,
            "self.limbs[{limb}] = self.limbs[{limb}] & !{mask:#x} | {not}{part} << {shift} & {mask:#x};"
        );
    }
    if let Some((bit, parity)) = store.parity {
        let limbs: Vec<_> = (0..store.limbs()).map(|limb| format!("self.limbs[{limb}]")).collect();
        let ones =
            format!("({}).count_ones() + {}", limbs.join(" ^ "), u8::from(parity == Parity::Odd));
        emit!(code, "self.limbs[{}] ^= (({ones}) as u64 & 1) << {};", bit / 64, bit % 64);
    }
    code.lines("self\n}\n");
}

fn traits(code: &mut Code, store: &Store, name: &str, blank: &[u64]) {
    let (limbs, top) = (store.limbs(), u64::MAX >> (store.limbs() as u32 * 64 - store.width));
    emit!(
        code,
        "/// The word whose fields have their constant defaults, and else 0.
        impl ::core::default::Default for {name} {{
            fn default() -> Self {{
                Self {{ limbs: {blank:?} }}
            }}
        }}

        impl super::__micro::Word for {name} {{
            const STORE: &'static str = {:?};
            const WIDTH: u32 = {};

            #[inline]
            fn from_limbs(given: &[u64]) -> Self {{
                let (mut limbs, count) = ([0; {limbs}], ::core::cmp::min(given.len(), {limbs}));
                limbs[..count].copy_from_slice(&given[..count]);
                limbs[{}] &= {top:#x};
                Self {{ limbs }}
            }}

            #[inline]
            fn limbs(&self) -> &[u64] {{
                &self.limbs
            }}
        }}
        ",
        store.name,
        store.width,
        limbs - 1,
    );
}

/// To and from an element of the array that the format `rust` writes.
fn conversions(code: &mut Code, store: &Store, name: &str) {
    let bytes = store.width.div_ceil(8);
    let (ty, limbs, value) = match integer_bits(store.width) {
        Some(128) => (
            "u128".to_owned(),
            "let limbs = [value as u64, (value >> 64) as u64];".to_owned(),
            "(word.limbs[1] as u128) << 64 | word.limbs[0] as u128".to_owned(),
        ),
        Some(bits) => (
            format!("u{bits}"),
            "let limbs = [value as u64];".to_owned(),
            format!("word.limbs[0] as u{bits}"),
        ),
        None => (
            format!("[u8; {bytes}]"),
            format!(
                "let mut limbs = [0; {}];
                for at in 0..{bytes} {{
                    limbs[at / 8] |= (value[{bytes} - 1 - at] as u64) << (at % 8 * 8);
                }}",
                store.limbs()
            ),
            format!(
                "::core::array::from_fn(|place| {{
                    let at = {bytes} - 1 - place;
                    (word.limbs[at / 8] >> (at % 8 * 8)) as u8
                }})"
            ),
        ),
    };
    emit!(
        code,
        "/// Bits past the word's width are ignored.
        impl ::core::convert::From<{ty}> for {name} {{
            #[inline]
            fn from(value: {ty}) -> Self {{
                {limbs}
                <Self as super::__micro::Word>::from_limbs(&limbs)
            }}
        }}

        impl ::core::convert::From<{name}> for {ty} {{
            #[inline]
            fn from(word: {name}) -> Self {{
                {value}
            }}
        }}
        "
    );
}
