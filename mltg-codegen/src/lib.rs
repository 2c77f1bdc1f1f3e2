//! Turns an MLTG description into Rust, from a build script: see [`Build`].

mod attributes;
mod build;
mod code;
mod expand;
mod expansion;
mod layout;
mod parser;
mod scanner;
mod script;

pub use build::{Build, BuildError};

/// What the macro and the command use.
#[doc(hidden)]
pub mod __private {
    pub use mltg_runtime as runtime;

    pub use crate::build::{path_in_package, read_in_package};
    pub use crate::expand::{Generation, Message, Module, expand_file, string_value};
    pub use crate::expansion::{Expansion, Piece};
    pub use crate::parser::check;
}
