//! Control words, placement and ROM images for MLTG.
//!
//! This crate is not for direct use: depend on `mltg`, which exports the part that is a promise.

mod assembly;
mod damage;
mod fused;
mod job;
mod sources;
mod translator;

#[doc(hidden)]
pub mod assembler;
#[doc(hidden)]
pub mod export;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod front;
#[doc(hidden)]
pub mod image;
#[doc(hidden)]
pub mod place;
#[doc(hidden)]
pub mod value;
#[doc(hidden)]
pub mod views;

#[doc(hidden)]
pub use assembler::Assembler;
#[doc(hidden)]
pub use assembly::output_named;
pub use assembly::{Assembly, Label, Store, Word};
pub use export::Language as ExportLanguage;
#[doc(hidden)]
pub use job::{Compiled, Job, actions, evaluate, numeral};
pub use mltg_runtime::output::{Format, OutputError};
pub use sources::Sources;
#[doc(hidden)]
pub use translator::{Translation, Translator, assemble};
