//! Reads the text of a description.

pub mod ast;
mod cursor;
mod literal;
pub mod rust;
pub mod sections;
mod syntax;
mod tokens;

pub use cursor::{Attribute, Cursor, Name};
pub use literal::Literal;
pub use tokens::{Kind, Token, tokenize};
