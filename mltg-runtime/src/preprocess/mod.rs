//! The preprocessor: a text-to-text stage before the lexer, with C's meaning.
//!
//! `walk` goes through the files and copies their text until it meets a directive, a definition or
//! a macro's name. Only those become tokens, so that text without macros costs one scan.

mod condition;
mod constant;
mod definition;
mod directive;
mod expand;
mod include;
mod input;
mod lexical;
pub mod limits;
mod macros;
mod output;
mod problem;
mod reader;
mod scan;
mod spelling;
mod substitute;
mod token;
mod walk;

use std::path::PathBuf;

pub use spelling::Spelling;

use crate::Error;
use crate::lexer::LexerTables;
use crate::source::{Source, SourceFile};

/// What a description says about the text of its sources.
#[derive(Clone, Debug, Default)]
pub struct Dialect {
    /// Whether `#` directives, continued lines, `__LINE__` and `__FILE__` exist.
    pub directives: bool,
    /// For the names of macros, parameters and directives, and the words of spellings.
    pub ignore_case: bool,
    pub line_comments: Vec<String>,
    pub block_comments: Vec<BlockComment>,
    /// Characters that open a one-line string with backslash escapes. An unclosed one is ordinary.
    pub quotes: Vec<char>,
    /// Marks that join two words into one name, as `.` does where `$ID` takes `ALU.ADD`.
    pub name_marks: Vec<char>,
    pub spellings: Vec<Spelling>,
    /// The lexer that will read the result. It may be empty.
    pub lexer: LexerTables,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct BlockComment {
    pub open: String,
    pub close: String,
    pub nested: bool,
}

/// What the command line says.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Each as after `-D`: `NAME`, `NAME=text` or `F(x)=text`.
    pub defines: Vec<String>,
    pub include_dirs: Vec<PathBuf>,
}

/// Preprocesses `files` as one text. After an error the text lacks parts, and is not worth parsing.
pub fn run<'a>(
    files: Vec<SourceFile<'a>>,
    dialect: &Dialect,
    options: &Options,
) -> (Source<'a>, Vec<Error>) {
    let is_idle = !dialect.directives && dialect.spellings.is_empty() && options.defines.is_empty();
    if is_idle || files.is_empty() {
        return (Source::joined(files), Vec::new());
    }
    walk::Walk::new(&scan::Scanner::new(dialect), options).run(files)
}
