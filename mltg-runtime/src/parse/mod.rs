//! Whole parses: the lexer, the driver and recovery put together.

mod sentence;

pub use sentence::Sentence;
