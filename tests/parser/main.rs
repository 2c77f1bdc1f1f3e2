//! Generated parsers, as a Rust programmer uses them.
#![forbid(unsafe_code)]

mod arguments;
mod external;
mod fallible;
mod names;
mod sizes;
mod trees;
mod values;
