//! The `lexer` section, from its text to the tokens that its tables find.

mod built;
mod features;
mod messages;
mod properties;
mod random;
mod reference;
