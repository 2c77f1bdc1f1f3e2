//! Turns an MLTG description into tables.
//!
//! This crate is not for direct use, and nothing in it is a promise.
#![doc(hidden)]

pub mod bnf;
pub mod hardware;
pub mod lexicon;
pub mod lr;
pub mod read;
pub mod report;
pub mod script;
pub mod types;
