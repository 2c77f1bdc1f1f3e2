//! The action language: read, and checked once into the typed form that is both run and printed.

mod builtin;
mod check;
mod operator;
mod reader;
mod typed;
mod written;

pub use builtin::{Builtin, TextMethod};
pub use check::{Binding, CheckedAction, Checker};
pub use operator::{Operation, Operator, Prefix};
pub use reader::{Items, read_block, read_expression};
pub use typed::*;
pub use written::{Block, Expr};
