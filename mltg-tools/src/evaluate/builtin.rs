//! The functions and methods that the language provides.

use std::rc::Rc;

use mltg_grammar::script::{Builtin, Node, TextMethod};
use mltg_grammar::types::Type;
use mltg_micro::assembler::script::text;
use mltg_micro::assembler::{Compare, Unary};
use mltg_micro::value::Int;

use super::{Flow, Run, Value};

impl<'input> Run<'_, '_, 'input> {
    pub(super) fn builtin(
        &mut self,
        builtin: Builtin,
        arguments: &'input [Node],
        ty: &Type,
    ) -> Flow<Value<'input>> {
        let mut values: [Value<'input>; 3] = Default::default();
        for (value, argument) in values.iter_mut().zip(arguments) {
            *value = self.value(argument)?;
        }
        Ok(self.query(builtin, &values, ty))
    }

    fn query(&mut self, builtin: Builtin, values: &[Value<'input>; 3], ty: &Type) -> Value<'input> {
        let (assembler, span, [a, b, c]) = (&mut *self.assembler, self.span, values);
        Value::Int(match builtin {
            Builtin::AsInt => a.int(),
            Builtin::Bit => assembler.slice(a.int(), b.int(), b.int(), span),
            Builtin::Bits => assembler.slice(a.int(), b.int(), c.int(), span),
            Builtin::Ones => assembler.unary(Unary::Ones, a.int(), span),
            Builtin::Min => assembler.pick(Compare::Lt, a.int(), b.int(), span),
            Builtin::Max => assembler.pick(Compare::Gt, a.int(), b.int(), span),
            Builtin::Abs => assembler.abs(a.int(), span),
            Builtin::Number => assembler.number(a.text(), b.int(), span),
            Builtin::Length => Int::new(a.items().len() as i128),
            Builtin::Here(store) => assembler.here(store, span),
            Builtin::Following(store) => assembler.following(store, span),
            Builtin::Symbol => assembler.symbol(a.text(), span),
            Builtin::IsSet(field) => return Value::Bool(assembler.is_set(field).into()),
            Builtin::IsDefined => return Value::Bool(assembler.is_defined(a.text())),
            Builtin::IsSome => return Value::Bool((!a.items().is_empty()).into()),
            Builtin::Text(TextMethod::Replace) => {
                return Value::Text(assembler.replace(a.text(), b.text(), c.text(), span));
            }
            Builtin::Text(method) => return text_method(method, a.text(), b),
            Builtin::UnwrapOr => return b.items().first().unwrap_or(a).clone(),
            Builtin::Unwrap => {
                return a.items().first().cloned().unwrap_or_else(|| {
                    assembler.missing(span);
                    Value::poison(ty)
                });
            }
            Builtin::Item => {
                let position = assembler.position(a.int(), b.items().len(), span);
                return position.map_or_else(|| Value::poison(ty), |at| b.items()[at].clone());
            }
            Builtin::Contains => {
                return Value::Bool(match a {
                    Value::Text(text) => b.items().iter().any(|item| item.text() == text).into(),
                    _ => assembler.contains(b.items().iter().map(Value::int), a.int(), span),
                });
            }
            _ => {
                self.command(builtin, values);
                return Value::Unit;
            }
        })
    }

    fn command(&mut self, builtin: Builtin, [a, b, c]: &[Value<'input>; 3]) {
        let (assembler, span) = (&mut *self.assembler, self.span);
        match builtin {
            Builtin::Set(field) => assembler.set(field, a.int(), span),
            Builtin::SetBits(field) => assembler.set_bits(field, a.int(), span),
            Builtin::SetDefault(field) => assembler.set_default(field, a.int(), span),
            Builtin::SetPattern(field) => assembler.set_pattern(field, a.text(), span),
            Builtin::Label(store) => assembler.label(store, a.text(), span),
            Builtin::Origin(store) => assembler.origin(store, a.int(), span),
            Builtin::Define => assembler.define(a.text(), b.int(), span),
            Builtin::Pin => assembler.pin(a.text(), b.int(), span),
            Builtin::Align => assembler.align(a.text(), b.int(), span),
            Builtin::Offset => assembler.offset(a.text(), b.text(), c.int(), span),
            Builtin::SamePage => assembler.same_page(a.text(), b.text(), c.int(), span),
            _ => unreachable!("{builtin:?} gives a value"),
        }
    }
}

fn text_method<'input>(method: TextMethod, own: &str, other: &Value<'_>) -> Value<'input> {
    let option = |rest: Option<_>| Value::Option(rest.map(|rest| Rc::new(Value::Text(rest))));
    match method {
        TextMethod::Length => Value::Int(text::len(own)),
        TextMethod::Contains => Value::Bool(text::contains(own, other.text())),
        TextMethod::StartsWith => Value::Bool(text::starts_with(own, other.text())),
        TextMethod::EndsWith => Value::Bool(text::ends_with(own, other.text())),
        TextMethod::StripPrefix => option(text::strip_prefix(own, other.text())),
        TextMethod::StripSuffix => option(text::strip_suffix(own, other.text())),
        TextMethod::ToUppercase => Value::Text(text::to_uppercase(own)),
        TextMethod::ToLowercase => Value::Text(text::to_lowercase(own)),
        TextMethod::Trim => Value::Text(text::trim(own)),
        TextMethod::Split => Value::List(Rc::new(
            text::split(own, other.text()).into_iter().map(Value::Text).collect(),
        )),
        TextMethod::Replace => unreachable!("it can fail, and so needs the assembler"),
        TextMethod::Bytes => {
            Value::List(Rc::new(text::bytes(own).into_iter().map(Value::Int).collect()))
        }
        TextMethod::Chars => {
            Value::List(Rc::new(text::chars(own).into_iter().map(Value::Text).collect()))
        }
    }
}
