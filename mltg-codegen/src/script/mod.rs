//! The action language as Rust.

use mltg_grammar::hardware::Hardware;
use mltg_grammar::script::Program;

use crate::code::Code;

/// Writes `struct __Script<'input>`, which holds the `vars`, with
/// `fn new(__assembler: &mut __micro::Assembler) -> Self`, and for each action `N`
/// `fn __script_N<'input>(&mut __Script<'input>, &mut __micro::Assembler, Span, used bindings…) -> result`.
pub fn program(_code: &mut Code, _program: &Program, _hardware: &Hardware) {
    todo!()
}
