//! From productions to parse tables.

use mltg_runtime::diagnostic::Diagnostic;
use mltg_runtime::tables::{MoveCodes, Moves, Outline, Packed, Rows};

use crate::bnf::{Bnf, BnfId};
use crate::report::{Fallible, Report};

/// The LALR(k) automaton, with any conflicts that remain settled as yacc would.
pub struct Automaton {
    /// The number of LR(0) states, with none after the end of input.
    pub states: usize,
    /// The most tokens of lookahead that a state needs.
    pub lookahead: usize,
    pub conflicts: Vec<Conflict>,
}

/// A state and a first token for which no amount of lookahead within the ceiling decides.
pub struct Conflict {
    pub reduces: Vec<BnfId>,
    /// The productions that would shift the token.
    pub shifts: Vec<BnfId>,
}

/// The parser's part of `Tables`.
pub struct ParserTables {
    pub codes: MoveCodes,
    pub moves: Moves,
    pub shapes: Packed,
    pub lookahead: Rows,
    /// All but its samples.
    pub outline: Outline,
    /// For each production of the tables, the one that it is or is a copy of; `None` for a start's.
    /// It has the same number of symbols.
    pub origins: Vec<Option<BnfId>>,
}

/// One cause of conflicts, in the user's terms.
pub struct Explanation {
    pub diagnostic: Diagnostic,
}

impl Automaton {
    /// It fails only past a limit, or for a condition that cannot be enforced. Conflicts are cheap
    /// to find, and are not explained here.
    pub fn build(_bnf: &Bnf) -> Fallible<Self> {
        todo!()
    }

    /// Shift/reduce and reduce/reduce conflicts, counted as Bison counts them.
    pub fn conflict_counts(&self) -> (usize, usize) {
        todo!()
    }

    /// Reports conflicts that `#![expect]` does not accept, and anything else that makes the tables
    /// wrong or doubtful. It gives the explanations that it reported.
    pub fn check(&self, _bnf: &Bnf, _report: &mut Report) -> Vec<Explanation> {
        todo!()
    }

    /// `token_columns` is the terminals, the invalid kind, and the undecided soft kinds.
    pub fn tables(&self, _bnf: &Bnf, _token_columns: usize) -> Fallible<ParserTables> {
        todo!()
    }
}
