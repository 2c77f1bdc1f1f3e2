//! The types of the values that symbols and actions have.

use std::fmt;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Unit,
    Int,
    Bool,
    Text,
    /// Any other Rust type, as the user spelt it. The action language can only hand it to `call`.
    Rust(String),
    Option(Box<Type>),
    List(Box<Type>),
    Tuple(Vec<Type>),
    /// The type of something whose mistake has been reported. It fits everywhere.
    Unknown,
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unit => f.write_str("()"),
            Self::Int => f.write_str("int"),
            Self::Bool => f.write_str("bool"),
            Self::Text => f.write_str("text"),
            Self::Rust(text) => f.write_str(text),
            Self::Option(inner) => write!(f, "Option<{inner}>"),
            Self::List(inner) => write!(f, "Vec<{inner}>"),
            Self::Tuple(parts) => {
                write!(f, "({})", parts.iter().map(Self::to_string).collect::<Vec<_>>().join(", "))
            }
            Self::Unknown => f.write_str("_"),
        }
    }
}
