//! A type for the addresses of a decoded store, so that an emulator need not know their bits.

use mltg_grammar::hardware::Hardware;
use mltg_runtime::layout::{Field, FieldId, Store};

use super::accessors::{docs, structure};
use crate::code::{Code, emit};

pub(super) fn address(
    code: &mut Code,
    hardware: &Hardware,
    store: &Store,
    name: &str,
    mut fields: Vec<(FieldId, Field)>,
) {
    let (blank, mask) = (store.inverted[store.limbs()], store.size - 1);
    fields.iter_mut().flat_map(|(_, field)| &mut field.pieces).for_each(|piece| piece.limb = 0);
    let as_word =
        Store { name: name.to_owned(), width: store.address_bits(), parity: None, ..store.clone() };
    docs(code, &[], &format!("An address of the store `{}`.", store.name));
    structure(code, hardware, &as_word, name, &fields);
    emit!(
        code,
        "/// The address whose fields are all 0.
        impl ::core::default::Default for {name} {{
            fn default() -> Self {{
                Self {{ limbs: [{blank:#x}] }}
            }}
        }}

        /// Bits past the address are ignored.
        impl ::core::convert::From<usize> for {name} {{
            #[inline]
            fn from(address: usize) -> Self {{
                Self {{ limbs: [(address & {mask:#x}) as u64] }}
            }}
        }}

        impl ::core::convert::From<{name}> for usize {{
            #[inline]
            fn from(address: {name}) -> Self {{
                address.limbs[0] as usize
            }}
        }}
        "
    );
}
