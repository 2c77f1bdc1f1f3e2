//! From the `lexer` section and the syntax's tokens to the token automaton.

use mltg_runtime::lexer::LexerTables;
use mltg_runtime::span::Span;
use mltg_runtime::tables::{Packed, Rows};

use crate::read::Cursor;
use crate::report::Report;

/// What the `lexer` section says. The default is a description without one.
#[derive(Clone, Debug, Default)]
pub struct LexerSection {
    pub ignore_case: bool,
    pub bytes: bool,
}

impl LexerSection {
    /// Adds the inside of one `lexer { … }`.
    pub fn read(&mut self, _inside: Cursor<'_>, _report: &mut Report) {
        todo!()
    }

    /// The names, without `$`, of the classes that the syntax may use, the built-in ones too.
    pub fn class_names(&self) -> Vec<&str> {
        todo!()
    }
}

/// A terminal of the syntax, and its first use.
#[derive(Clone, Debug)]
pub struct TokenUse {
    pub token: TokenName,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum TokenName {
    End,
    /// Never empty. With `ignore_case`, no two differ only in ASCII case.
    Literal(Vec<u8>),
    /// Without its `$`.
    Class(String),
}

#[derive(Clone, Debug, Default)]
pub struct Lexicon {
    pub tables: LexerTables,
    /// As `Tables::soft`.
    pub soft: Packed,
    /// As `Outline::samples`.
    pub samples: Rows,
}

impl Lexicon {
    /// `tokens` has an entry for each `Terminal`, in order.
    pub fn build(_section: &LexerSection, _tokens: &[TokenUse], _report: &mut Report) -> Self {
        todo!()
    }
}
