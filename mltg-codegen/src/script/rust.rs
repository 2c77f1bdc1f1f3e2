//! `call`: values on their way to a Rust function and back.

use mltg_grammar::script::Node;
use mltg_grammar::types::Type;

use super::{BOOL, NONE, Printer, SOME, SUPPORT, TEXT, poison, tuple};

impl Printer<'_> {
    pub(super) fn rust_call(&mut self, path: &str, arguments: &[Node], ty: &Type) -> String {
        let values: Vec<String> = arguments.iter().map(|it| self.operand(it)).collect();
        let (start, result) = self.receiver(ty);
        self.line(format!("{start}{{\nlet mut __is_known = true;"));
        for (index, (argument, value)) in arguments.iter().zip(values).enumerate() {
            let value = if argument.ty == Type::Text {
                value
            } else {
                convert(&value, &argument.ty, to_rust)
            };
            self.line(format!("let __argument{index} = {value};"));
        }
        let arguments: Vec<String> =
            (0..arguments.len()).map(|index| format!("__argument{index}")).collect();
        let call = format!("{path}({})", arguments.join(", "));
        let call = match ty {
            Type::Unit => format!("{call};"),
            _ => format!("let __result = {call};\n{}", convert("__result", ty, from_rust)),
        };
        // After an error the function would get a made-up number.
        if ty.can_be_poisoned() {
            self.line(format!("if __is_known {{\n{call}\n}} else {{\n{}\n}}\n}};", poison(ty)));
        } else {
            self.line(format!("{call}\n}};"));
        }
        result
    }
}

/// Turns each `int`, `bool` and `text` in `value` with `leaf`.
fn convert(value: &str, ty: &Type, leaf: fn(&str, &Type) -> String) -> String {
    let each = |inner| format!("map(|__it| {})", convert("__it", inner, leaf));
    match ty {
        Type::Int | Type::Bool | Type::Text => leaf(value, ty),
        Type::Unit | Type::Rust(_) | Type::Unknown => value.to_owned(),
        Type::Option(inner) => format!("{value}.{}", each(inner)),
        Type::List(item) => {
            format!("{value}.into_iter().{}.collect::<::std::vec::Vec<_>>()", each(item))
        }
        Type::Tuple(parts) => {
            let parts = parts.iter().enumerate();
            let parts =
                tuple(parts.map(|(index, ty)| convert(&format!("__parts.{index}"), ty, leaf)));
            format!("{{ let __parts = {value}; {parts} }}")
        }
    }
}

fn to_rust(value: &str, ty: &Type) -> String {
    let (method, stand_in) = match ty {
        Type::Int => ("early", "0"),
        Type::Bool => ("early_bool", "false"),
        _ => return format!("{value}.into_owned()"),
    };
    let arms = format!("{SOME}(__it) => __it, {NONE} => {{ __is_known = false; {stand_in} }}");
    format!("match __assembler.{method}({value}, \"Rust code\", __span) {{ {arms} }}")
}

fn from_rust(value: &str, ty: &Type) -> String {
    match ty {
        Type::Int => format!("{SUPPORT}::from_rust(__assembler, {value}, __span)"),
        Type::Bool => format!("{BOOL}::new({value})"),
        _ => format!("{TEXT}::Owned(::std::string::String::from({value}))"),
    }
}
