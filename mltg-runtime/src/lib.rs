//! What an MLTG parser needs while it runs.
//!
//! This crate is not for direct use: depend on `mltg`, which exports the part that is a promise.

#[doc(hidden)]
pub mod characters;
#[doc(hidden)]
pub mod diagnostic;
mod errors;
#[doc(hidden)]
pub mod files;
#[doc(hidden)]
pub mod output;
mod render;
#[doc(hidden)]
pub mod source;
#[doc(hidden)]
pub mod span;
#[doc(hidden)]
pub mod suggest;

pub use diagnostic::{Edit, EditKind, ErrorKind, Severity};
pub use errors::{Error, Errors};
