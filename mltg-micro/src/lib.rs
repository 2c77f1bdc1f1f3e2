//! Control words, placement and ROM images for MLTG.
//!
//! This crate is not for direct use: depend on `mltg`, which exports the part that is a promise.

#[doc(hidden)]
pub mod assembler;
#[doc(hidden)]
pub mod export;
#[doc(hidden)]
pub mod image;
#[doc(hidden)]
pub mod place;
#[doc(hidden)]
pub mod value;

#[doc(hidden)]
pub use assembler::Assembler;
