//! The functions and methods that the language provides.

use mltg_grammar::script::{Builtin, Node, TextMethod};
use mltg_grammar::types::Type;

use super::{BOOL, INT, NONE, Printer, SOME, SUPPORT, poison};

impl Printer<'_> {
    pub(super) fn builtin(&mut self, builtin: Builtin, arguments: &[Node], ty: &Type) -> String {
        let expression = match (builtin, arguments) {
            (Builtin::IsSome, [option]) => {
                format!("{BOOL}::new({}.is_some())", self.place(option, true))
            }
            (Builtin::Length, [list]) => {
                format!("{INT}::new({}.len() as _)", self.place(list, true))
            }
            (Builtin::Unwrap, [option]) => {
                let missing = format!("{{ __assembler.missing(__span); {} }}", poison(ty));
                format!(
                    "match {} {{ {SOME}(__it) => __it, {NONE} => {missing} }}",
                    self.value(option)
                )
            }
            (Builtin::UnwrapOr, [other, option]) => {
                let other = self.value(other);
                format!("{}.unwrap_or({other})", self.value(option))
            }
            (Builtin::Item, [index, list]) => {
                let (index, list) = (self.value(index), self.place(list, true));
                let position = format!("__assembler.position({index}, {list}.len(), __span)");
                let item = format!("::core::clone::Clone::clone(&{list}[__at])");
                format!("match {position} {{ {SOME}(__at) => {item}, {NONE} => {} }}", poison(ty))
            }
            (Builtin::Contains, [item, list]) => {
                let (wanted, list) = (self.operand(item), self.place(list, true));
                match item.ty {
                    Type::Text => {
                        format!("{BOOL}::new({list}.iter().any(|__it| &**__it == {wanted}))")
                    }
                    _ => format!("__assembler.contains({list}.iter().copied(), {wanted}, __span)"),
                }
            }
            _ => {
                let arguments: Vec<String> = arguments.iter().map(|it| self.operand(it)).collect();
                plain(builtin, &arguments)
            }
        };
        self.keep(ty, &expression)
    }
}

/// A call whose arguments have fixed types.
fn plain(builtin: Builtin, arguments: &[String]) -> String {
    let all = arguments.join(", ");
    let id = |id: &dyn std::fmt::Debug| format!("__rt::layout::{id:?}");
    let (method, first) = match builtin {
        Builtin::AsInt => return format!("{INT}::from({all})"),
        Builtin::Text(TextMethod::Replace) => ("replace", None),
        Builtin::Text(method) => return format!("{SUPPORT}::text::{}({all})", method.name()),
        Builtin::IsSet(field) => return format!("{BOOL}::new(__assembler.is_set({}))", id(&field)),
        Builtin::IsDefined => return format!("__assembler.is_defined({all})"),
        Builtin::Bit => return format!("__assembler.slice({all}, {}, __span)", arguments[1]),
        Builtin::Bits => ("slice", None),
        Builtin::Ones => ("unary", Some("__micro::assembler::Unary::Ones".to_owned())),
        Builtin::Min => ("pick", Some("__micro::assembler::Compare::Lt".to_owned())),
        Builtin::Max => ("pick", Some("__micro::assembler::Compare::Gt".to_owned())),
        Builtin::Abs => ("abs", None),
        Builtin::Number => ("number", None),
        Builtin::Set(field) => ("set", Some(id(&field))),
        Builtin::SetBits(field) => ("set_bits", Some(id(&field))),
        Builtin::SetDefault(field) => ("set_default", Some(id(&field))),
        Builtin::SetPattern(field) => ("set_pattern", Some(id(&field))),
        Builtin::Label(store) => ("label", Some(id(&store))),
        Builtin::Here(store) => ("here", Some(id(&store))),
        Builtin::Following(store) => ("following", Some(id(&store))),
        Builtin::Origin(store) => ("origin", Some(id(&store))),
        Builtin::Define => ("define", None),
        Builtin::Symbol => ("symbol", None),
        Builtin::Pin => ("pin", None),
        Builtin::Align => ("align", None),
        Builtin::Offset => ("offset", None),
        Builtin::SamePage => ("same_page", None),
        Builtin::IsSome
        | Builtin::Unwrap
        | Builtin::UnwrapOr
        | Builtin::Length
        | Builtin::Item
        | Builtin::Contains => {
            unreachable!("the types of {builtin:?} vary")
        }
    };
    let arguments: String = first.iter().chain(arguments).map(|it| it.clone() + ", ").collect();
    format!("__assembler.{method}({arguments}__span)")
}
