//! The table of constants in each language.

use super::NOTICE;
use super::table::{Table, Value};

/// Every section, with `declare` giving the line of each constant that the language has.
fn body(
    table: &Table,
    indent: &str,
    comment: &str,
    declare: impl Fn(&str, Value) -> Option<String>,
) -> String {
    let mut text = String::new();
    for section in &table.sections {
        text.extend(["\n", indent, comment, " ", &section.title, "\n"]);
        for constant in &section.constants {
            let Some(line) = declare(&constant.identifier, constant.value) else { continue };
            text.extend([indent, &line]);
            if let Some(spelling) = &constant.spelling {
                text.extend([" ", comment, " ", spelling]);
            }
            text.push('\n');
        }
    }
    text
}

/// `code` in two's complement of `width` bits.
fn low_bits(code: i128, width: u32) -> u128 {
    code as u128 & u128::MAX >> (128 - width)
}

/// It has no guard, as every module that uses the constants includes them again.
pub(super) fn verilog(table: &Table) -> String {
    let body = body(table, "", "//", |name, value| match value {
        Value::Integer(number) => Some(format!("localparam {name} = {number};")),
        Value::Flag(flag) => Some(format!("localparam {name} = 1'b{};", u8::from(flag))),
        Value::Wide { code, width, is_signed } => {
            let (sign, bits) = (if is_signed { "s" } else { "" }, low_bits(code, width));
            Some(format!("localparam {name} = {width}'{sign}h{bits:x};"))
        }
        Value::Mask(_) | Value::Range { .. } => None,
    });
    format!("// {NOTICE}\n// Include this file inside a module.\n{body}")
}

pub(super) fn vhdl(table: &Table) -> String {
    let body = body(table, "  ", "--", |name, value| match value {
        Value::Integer(number) => Some(format!("constant {name} : integer := {number};")),
        Value::Flag(flag) => Some(format!("constant {name} : boolean := {flag};")),
        Value::Wide { code, width, .. } => Some(format!(
            "constant {name} : std_logic_vector({} downto 0) := \"{:0digits$b}\";",
            width - 1,
            low_bits(code, width),
            digits = width as usize,
        )),
        Value::Range { high, low } => {
            Some(format!("subtype {name} is natural range {high} downto {low};"))
        }
        Value::Mask(_) => None,
    });
    let name = table.name.to_ascii_lowercase();
    format!(
        "-- {NOTICE}\nlibrary ieee;\nuse ieee.std_logic_1164.all;\n\npackage {name} is\n{body}\nend package {name};\n"
    )
}

pub(super) fn c(table: &Table) -> String {
    let body = body(table, "", "//", |name, value| {
        let value = match value {
            Value::Integer(number @ 0..) => number.to_string(),
            Value::Integer(number) => format!("({number})"),
            Value::Flag(flag) => u8::from(flag).to_string(),
            Value::Wide { code, .. } => c_wide(code),
            Value::Mask(mask) => format!("{mask:#x}ULL"),
            Value::Range { .. } => return None,
        };
        Some(format!("#define {name} {value}"))
    });
    // No constant's identifier has a lower-case letter.
    let guard = format!("{}_h", table.name);
    format!("// {NOTICE}\n#ifndef {guard}\n#define {guard}\n{body}\n#endif\n")
}

pub(super) fn rust(table: &Table) -> String {
    let body = body(table, "    ", "//", |name, value| {
        let (ty, value) = match value {
            Value::Integer(number) => ("i32", number.to_string()),
            Value::Flag(flag) => ("bool", flag.to_string()),
            Value::Wide { code, .. } => ("i128", code.to_string()),
            Value::Mask(mask) => ("u64", format!("{mask:#x}")),
            Value::Range { .. } => return None,
        };
        Some(format!("pub const {name}: {ty} = {value};"))
    });
    let name = table.name.to_ascii_lowercase();
    format!("// {NOTICE}\n\n#[allow(dead_code, missing_docs)]\npub mod {name} {{{body}}}\n")
}

/// C has no negative literals, and none of more than 64 bits.
fn c_wide(code: i128) -> String {
    match (u64::try_from(code), i64::try_from(code)) {
        (Ok(_), Ok(_)) => format!("{code:#x}LL"),
        (Ok(_), Err(_)) => format!("{code:#x}ULL"),
        (Err(_), Ok(_)) => format!("(-{:#x}LL - 1)", !code),
        (Err(_), Err(_)) => {
            let (high, low) = (c_wide(code >> 64), code as u64);
            format!("(__extension__ ({high} * ((__int128)1 << 64) + {low:#x}ULL))")
        }
    }
}
