//! What an MLTG parser needs while it runs.
//!
//! This crate is not for direct use: depend on `mltg`, which exports the part that is a promise.

mod errors;
mod render;

#[doc(hidden)]
pub mod attributes;
#[doc(hidden)]
pub mod characters;
#[doc(hidden)]
pub mod diagnostic;
#[doc(hidden)]
pub mod driver;
#[doc(hidden)]
pub mod files;
#[doc(hidden)]
pub mod layout;
#[doc(hidden)]
pub mod lexer;
#[doc(hidden)]
pub mod observer;
#[doc(hidden)]
pub mod order;
#[doc(hidden)]
pub mod output;
#[doc(hidden)]
pub mod parse;
#[doc(hidden)]
pub mod preprocess;
#[doc(hidden)]
pub mod recovery;
#[doc(hidden)]
pub mod simulator;
#[doc(hidden)]
pub mod source;
#[doc(hidden)]
pub mod span;
#[doc(hidden)]
pub mod suggest;
#[doc(hidden)]
pub mod tables;
#[doc(hidden)]
pub mod token;
#[doc(hidden)]
pub mod tree;

pub use diagnostic::{Edit, EditKind, ErrorKind, Severity};
pub use errors::{Error, Errors};
