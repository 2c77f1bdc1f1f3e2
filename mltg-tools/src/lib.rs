//! The MLTG interpreter, and the tools on it.
//!
//! This crate is not for direct use: depend on `mltg`, which exports the part that is a promise.

#[doc(hidden)]
pub mod coverage;
#[doc(hidden)]
pub mod debug;
#[doc(hidden)]
pub mod debugger;
#[doc(hidden)]
pub mod disassemble;
#[doc(hidden)]
pub mod evaluate;
#[doc(hidden)]
pub mod flow;
#[doc(hidden)]
pub mod import;
#[doc(hidden)]
pub mod page;
#[doc(hidden)]
pub mod record;
#[doc(hidden)]
pub mod replay;
#[doc(hidden)]
pub mod sample;
#[doc(hidden)]
pub mod simulate;

mod translator;

#[doc(hidden)]
pub use translator::Interpreter;
