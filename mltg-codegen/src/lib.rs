//! Turns an MLTG description into Rust.

mod code;
mod layout;
mod scanner;
mod script;
