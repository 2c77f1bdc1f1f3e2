//! Reads the text of a description.

mod cursor;
mod literal;
mod tokens;

pub use cursor::{Attribute, Cursor, Name};
pub use literal::Literal;
pub use tokens::{Kind, Token, tokenize};
