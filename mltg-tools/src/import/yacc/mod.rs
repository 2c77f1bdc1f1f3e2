//! Reads yacc files: those of POSIX, Bison, Berkeley yacc, goyacc and grmtools.

mod read;
mod resolve;
mod scan;

use mltg_grammar::report::Report;

pub use self::scan::printable;
use super::grammar::Grammar;

/// `is_grmtools` says that `"NAME"` and `NAME` are one token, even if the file does not show it.
pub fn read(text: &str, is_grmtools: bool, report: &mut Report) -> Option<Grammar> {
    let mut file = report.take(scan::items(text).and_then(|items| read::file(items, text)))?;
    file.is_grmtools |= is_grmtools;
    report.diagnostics.append(&mut file.warnings);
    resolve::grammar(file, report)
}
