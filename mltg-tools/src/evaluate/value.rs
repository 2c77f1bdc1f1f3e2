//! The values of interpreted code. The checker has made sure of their types.

use std::rc::Rc;

use mltg_grammar::types::Type;
use mltg_micro::value::{Bool, Int, Text};

#[derive(Clone, Debug, Default)]
pub enum Value<'input> {
    #[default]
    Unit,
    Int(Int),
    Bool(Bool),
    Text(Text<'input>),
    Option(Option<Rc<Value<'input>>>),
    List(Rc<Vec<Value<'input>>>),
    Tuple(Rc<[Value<'input>]>),
}

/// As `Vec::truncate`, but quicker for a few values that own nothing.
#[inline]
pub fn truncate(values: &mut Vec<Value<'_>>, length: usize) {
    while values.len() > length
        && let Some(value) = values.pop()
    {
        value.discard();
    }
}

impl Value<'_> {
    /// Drops the value, with no call if it owns nothing.
    #[inline]
    pub(super) fn discard(self) {
        if matches!(self, Self::Unit | Self::Int(_) | Self::Bool(_) | Self::Text(Text::Borrowed(_)))
        {
            std::mem::forget(self);
        }
    }

    /// What to go on with after an error.
    pub fn poison(ty: &Type) -> Self {
        match ty {
            Type::Unit | Type::Rust(_) | Type::Unknown => Self::Unit,
            Type::Int => Self::Int(Int::POISONED),
            Type::Bool => Self::Bool(Bool::POISONED),
            Type::Text => Self::Text("".into()),
            Type::Option(_) => Self::Option(None),
            Type::List(_) => Self::List(Rc::default()),
            Type::Tuple(parts) => Self::Tuple(parts.iter().map(Self::poison).collect()),
        }
    }

    /// An `int`, or a `bool` as 0 or 1.
    pub(super) fn int(&self) -> Int {
        match *self {
            Self::Int(value) => value,
            Self::Bool(value) => value.into(),
            _ => unreachable!("the checker found a number here"),
        }
    }

    pub(super) fn bool(&self) -> Bool {
        let Self::Bool(value) = *self else { unreachable!("the checker found a `bool` here") };
        value
    }

    pub(super) fn text(&self) -> &str {
        let Self::Text(text) = self else { unreachable!("the checker found a `text` here") };
        text
    }

    /// The items of a list or an option, or the parts of a tuple.
    pub(super) fn items(&self) -> &[Self] {
        match self {
            Self::Option(item) => item.as_deref().map_or(&[], std::slice::from_ref),
            Self::List(items) => items,
            Self::Tuple(parts) => parts,
            _ => unreachable!("the checker found items here"),
        }
    }
}
