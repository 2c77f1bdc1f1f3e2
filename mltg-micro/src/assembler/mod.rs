//! The state that actions work on: current words, symbols and messages.

use mltg_runtime::span::Span;

use crate::value::{Bool, Int};

pub struct Assembler<'a>(std::marker::PhantomData<&'a ()>);

impl Assembler<'_> {
    /// The value of the `$NUM` token `text`.
    pub fn numeral(&mut self, _text: &str, _span: Span) -> Int {
        todo!()
    }

    /// `value` for Rust. A late one is an error.
    pub fn known(&mut self, _value: Int, _span: Span) -> i128 {
        todo!()
    }

    pub fn known_bool(&mut self, _value: Bool, _span: Span) -> bool {
        todo!()
    }
}
