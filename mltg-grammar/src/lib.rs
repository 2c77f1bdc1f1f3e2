//! Turns an MLTG description into tables.
//!
//! This crate is not for direct use, and nothing in it is a promise.
#![doc(hidden)]

pub mod attributes;
pub mod bnf;
pub mod description;
pub mod grammar;
pub mod hardware;
pub mod lexicon;
pub mod lower;
pub mod lr;
pub mod machine;
pub mod read;
pub mod report;
mod resolve;
pub mod script;
mod shortest;
pub mod sort;
pub mod sorted;
pub mod spell;
pub mod types;
