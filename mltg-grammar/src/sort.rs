//! What a value is while the parser holds it. Rust and the action language each see a sort as a
//! type of their own: a `$NUM` is text to one and an `int` to the other.

use mltg_runtime::span::Span;

use crate::types::Type;

mltg_runtime::index_type! {
    RustTypeId(u32);
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Sort {
    Unit,
    Int,
    Bool,
    Text,
    /// A token's text.
    Token,
    /// The text of a `$NUM`.
    Numeral,
    /// The offset at which a group starts.
    Offset,
    Rust(RustTypeId),
    Option(Box<Sort>),
    List(Box<Sort>),
    Tuple(Vec<Sort>),
    /// Its mistake has been reported.
    Unknown,
}

/// A type that only rustc understands.
#[derive(Clone, Debug)]
pub struct RustType {
    /// Its spelling, with single blanks between words. Equal spellings are one type.
    pub text: String,
    pub pieces: Vec<TypePiece>,
}

#[derive(Clone, Debug)]
pub enum TypePiece {
    Written(Span),
    /// A rule's parameter.
    Argument(Sort),
}

impl Sort {
    /// The type that the action language sees.
    pub fn script_type(&self, rust_types: &[RustType]) -> Type {
        match self {
            Self::Unit => Type::Unit,
            Self::Int | Self::Numeral | Self::Offset => Type::Int,
            Self::Bool => Type::Bool,
            Self::Text | Self::Token => Type::Text,
            Self::Rust(id) => Type::Rust(rust_types[id.index()].text.clone()),
            Self::Option(inner) => Type::Option(Box::new(inner.script_type(rust_types))),
            Self::List(inner) => Type::List(Box::new(inner.script_type(rust_types))),
            Self::Tuple(parts) => {
                Type::Tuple(parts.iter().map(|part| part.script_type(rust_types)).collect())
            }
            Self::Unknown => Type::Unknown,
        }
    }

    pub fn of_script_type(ty: &Type, rust_types: &[RustType]) -> Self {
        let of = |ty: &Type| Self::of_script_type(ty, rust_types);
        match ty {
            Type::Unit => Self::Unit,
            Type::Int => Self::Int,
            Type::Bool => Self::Bool,
            Type::Text => Self::Text,
            Type::Rust(text) => {
                let index = rust_types.iter().position(|known| known.text == *text);
                index.map_or(Self::Unknown, |index| Self::Rust(RustTypeId::new(index)))
            }
            Type::Option(inner) => Self::Option(Box::new(of(inner))),
            Type::List(inner) => Self::List(Box::new(of(inner))),
            Type::Tuple(parts) => Self::Tuple(parts.iter().map(of).collect()),
            Type::Unknown => Self::Unknown,
        }
    }

    /// The sort in which the action language takes a value of this one.
    pub fn for_script(&self) -> Self {
        match self {
            Self::Token => Self::Text,
            Self::Numeral => Self::Int,
            Self::Option(inner) => Self::Option(Box::new(inner.for_script())),
            Self::List(inner) => Self::List(Box::new(inner.for_script())),
            Self::Tuple(parts) => Self::Tuple(parts.iter().map(Self::for_script).collect()),
            other => other.clone(),
        }
    }

    /// Whether a value of this sort can be passed on as a `wanted`. Of Rust types rustc is the judge.
    pub fn fits(&self, wanted: &Self) -> bool {
        match (self, wanted) {
            (Self::Unknown | Self::Rust(_), _) | (_, Self::Unknown | Self::Rust(_)) => true,
            (Self::Token | Self::Numeral, Self::Text | Self::Token)
            | (Self::Numeral, Self::Int) => true,
            (Self::Option(inner), Self::Option(wanted))
            | (Self::List(inner), Self::List(wanted)) => inner.fits(wanted),
            (Self::Tuple(parts), Self::Tuple(wanted)) => {
                parts.len() == wanted.len()
                    && parts.iter().zip(wanted).all(|(part, wanted)| part.fits(wanted))
            }
            _ => self == wanted,
        }
    }

    /// The sort that holds both, for the alternatives of a group.
    pub fn join(&self, other: &Self) -> Option<Self> {
        match (self, other) {
            _ if self == other => Some(self.clone()),
            (Self::Unknown, _) | (_, Self::Unknown) => Some(Self::Unknown),
            (Self::Option(a), Self::Option(b)) => Some(Self::Option(Box::new(a.join(b)?))),
            (Self::List(a), Self::List(b)) => Some(Self::List(Box::new(a.join(b)?))),
            (Self::Tuple(a), Self::Tuple(b)) if a.len() == b.len() => {
                a.iter().zip(b).map(|(a, b)| a.join(b)).collect::<Option<_>>().map(Self::Tuple)
            }
            (Self::Token | Self::Numeral, _) if self.fits(other) => Some(other.clone()),
            (_, Self::Token | Self::Numeral) if other.fits(self) => Some(self.clone()),
            _ => None,
        }
    }

    pub fn contains(&self, test: &impl Fn(&Self) -> bool) -> bool {
        test(self)
            || match self {
                Self::Option(inner) | Self::List(inner) => inner.contains(test),
                Self::Tuple(parts) => parts.iter().any(|part| part.contains(test)),
                _ => false,
            }
    }

    /// What a message calls it.
    pub fn describe(&self, rust_types: &[RustType]) -> String {
        match self {
            Self::Token | Self::Numeral => "a token".to_owned(),
            other => format!("`{}`", other.script_type(rust_types)),
        }
    }
}
