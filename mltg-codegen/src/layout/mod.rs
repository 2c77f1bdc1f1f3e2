//! The hardware of a description as Rust: data for the assembler, and types for the user.

mod accessors;
mod address;
mod names;
#[cfg(test)]
mod tests;

use mltg_grammar::hardware::Hardware;
use mltg_runtime::layout::{Field, Layout};

pub use accessors::accessors;

use crate::code::{Code, emit};

/// Writes `fn __layout() -> &'static Layout`.
pub fn layout(code: &mut Code, hardware: &Hardware) {
    let Layout { ignore_case, stores, fields, classes, outputs } = &hardware.layout;
    code.lines("#[allow(clippy::all, clippy::pedantic, dead_code, unused_imports, unused_mut)]");
    code.lines("fn __layout() -> &'static __rt::layout::Layout {");
    code.lines("use __rt::layout as __l;");
    code.lines("use ::core::option::Option as __Option;");
    code.lines(
        "static __LAYOUT: ::std::sync::OnceLock<__l::Layout> = ::std::sync::OnceLock::new();",
    );
    code.lines("__LAYOUT.get_or_init(|| {");
    code.lines("let mut __it = <__l::Layout as ::core::default::Default>::default();");
    emit!(code, "__it.ignore_case = {ignore_case};");
    for (index, store) in stores.iter().enumerate() {
        let (name, size, width, placement) =
            (&store.name, store.size, store.width, store.placement);
        let first = option(store.msb_first);
        emit!(
            code,
            "__it.add_store({name:?}, {size}, {width}, __l::Placement::{placement:?}, {first});"
        );
        if store.overlap != Default::default() {
            emit!(code, "__it.stores[{index}].overlap = __l::Overlap::{:?};", store.overlap);
        }
    }
    for field in fields {
        emit!(code, "__it.add_field({});", field_expression(field));
    }
    for class in classes {
        emit!(
            code,
            "__it.add_class({:?}, {}, &{:?});",
            class.name,
            class.sets_fields,
            class.members
        );
    }
    for output in outputs {
        let store = option(output.store.map(|id| format!("__l::StoreId({})", id.0)));
        let settings = output.settings.iter().map(|(key, value)| (key, value.to_string()));
        emit!(
            code,
            "__it.add_output({:?}, {store}, &{:?});",
            output.name,
            settings.collect::<Vec<_>>()
        );
    }
    code.lines("__it\n})\n}");
}

fn field_expression(field: &Field) -> String {
    let Field { store, name, ranges, .. } = field;
    let plain = format!("__l::Field::new(__l::StoreId({}), {name:?}, &{ranges:?})", store.0);
    let flags = [
        ("is_address", field.is_address),
        ("signed", field.signed),
        ("active_low", field.active_low),
        ("required", field.required),
    ];
    let flags = flags.iter().filter(|flag| flag.1).map(|flag| format!("{}: true, ", flag.0));
    let parity = field.parity.map(|it| format!("parity: __Option::Some(__l::Parity::{it:?}), "));
    match flags.chain(parity).collect::<String>() {
        changes if changes.is_empty() => plain,
        changes => format!("__l::Field {{ {changes}..{plain} }}"),
    }
}

fn option(value: Option<impl std::fmt::Display>) -> String {
    value.map_or("__Option::None".to_owned(), |value| format!("__Option::Some({value})"))
}
