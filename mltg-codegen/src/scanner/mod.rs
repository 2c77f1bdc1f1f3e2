//! The token automaton as direct code.

mod data;
mod graph;
mod writer;

use mltg_runtime::lexer::{LexerTables, ModeId};

pub use data::{dialect, tables};

use crate::code::{Code, emit};
use graph::Graph;
use writer::Writer;

/// The most states that become code, over all modes. The table scans for the others.
const MOST_STATES: usize = 500;

/// Writes `fn __scan(input: &[u8], at: usize, mode: ModeId) -> Result<Token, u32>`, which does what
/// `Language::scan` asks. The module must hold `static __TABLES: Tables`, and the items of [`tables`].
pub fn scan_function(code: &mut Code, tables: &LexerTables) {
    // A module of its own keeps the user's names away from `Some`, `Ok` and the variables.
    code.lines(
        "use self::__scanner::__scan;
        #[allow(unused, clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]
        mod __scanner {
        use super::__rt::lexer::{Language, ModeId, runs::ByteSet};
        use super::__rt::{tables::Terminal, token::Token};
        #[inline(never)]
        fn by_table(input: &[u8], at: usize, mode: ModeId) -> Result<(Terminal, usize, usize), u32> {
        let token = Language::scan(&super::__TABLES, input, at, mode)?;
        Ok((token.kind, token.span.start as usize, token.span.end as usize))
        }
        #[cfg_attr(not(debug_assertions), inline(always))]
        pub(super) fn __scan(input: &[u8], mut at: usize, mode: ModeId) -> Result<Token, u32> {
        let (kind, start, end) = 'found: {",
    );
    let (mut room, mut sets) = (MOST_STATES, Vec::new());
    let modes = tables.starts.len();
    for mode in (0..modes).map(ModeId::new) {
        if room == 0 {
            break;
        }
        let graph = Graph::new(tables, tables.start(mode), room);
        room -= graph.nodes.len();
        if modes > 1 {
            emit!(code, "if mode.0 == {} {{", mode.0);
        }
        Writer { code, tables, graph: &graph, sets: &mut sets }.mode();
        if modes > 1 {
            code.lines("}");
        }
    }
    if modes != 1 {
        code.lines("by_table(input, at, mode)?");
    }
    code.lines("};\nOk(Token::new(kind, start, end))\n}");
    for (index, ranges) in sets.iter().enumerate() {
        emit!(code, "const RUN_{index}: &ByteSet = &ByteSet::new(&{ranges:?});");
    }
    code.lines("}");
}
