//! The token automaton as direct code.

use mltg_runtime::lexer::LexerTables;

use crate::code::Code;

/// A constant expression for `tables`, and in `code` any item that it needs.
pub fn tables(_code: &mut Code, _tables: &LexerTables) -> String {
    todo!()
}

/// Writes `fn __scan(input: &[u8], at: usize, mode: ModeId) -> Result<Token, usize>`, which does what
/// `Language::scan` asks. It may use `static __TABLES: Tables`.
pub fn scan_function(_code: &mut Code, _tables: &LexerTables) {
    todo!()
}
