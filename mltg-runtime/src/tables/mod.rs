//! The layout of a grammar's tables. `mltg-grammar` fills them in; generated code holds them as a
//! `static`, and the interpreter as a value.

mod chains;
mod moves;
mod outline;
mod packed;

pub use chains::Chains;
pub use moves::{CompressedMoves, DenseMoves, Moves};
pub use outline::{NONE, Outline, Symbol};
pub use packed::{Bytes, Packed, Rows};

use crate::lexer::LexerTables;

/// Defines a typed index.
#[doc(hidden)]
#[macro_export]
macro_rules! index_type {
    ($($(#[$doc:meta])* $name:ident($int:ty);)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $name(pub $int);

        impl $name {
            #[inline(always)]
            pub const fn new(index: usize) -> Self {
                Self(index as $int)
            }

            #[inline(always)]
            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

index_type! {
    /// A kind of token.
    Terminal(u16);
    /// The left side of productions: a rule, or a helper that lowering made.
    Nonterminal(u16);
    ProductionId(u16);
    /// A state of the parser. The start symbols have the first ones, in order.
    StateId(u16);
    /// A decision that waits for one more token.
    LookaheadId(u16);
}

impl Terminal {
    /// The end of input.
    pub const END: Self = Self(0);
}

/// What the parser does with a token, or after a reduction with its left side.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Move {
    Shift(StateId),
    /// Shift into a state that could only reduce. Such states have no row.
    ShiftReduce(ProductionId),
    Reduce(ProductionId),
    Look(LookaheadId),
    Accept,
    Error,
}

/// How moves are numbered: shifts, shift-reduces, reduces and looks, in that order.
#[derive(Clone, Copy, Debug)]
pub struct MoveCodes {
    pub states: u16,
    pub productions: u16,
}

impl MoveCodes {
    pub const ERROR: u16 = u16::MAX;
    pub const ACCEPT: u16 = u16::MAX - 1;

    #[inline(always)]
    pub fn first_shift_reduce(self) -> usize {
        self.states as usize
    }

    #[inline(always)]
    pub fn first_reduce(self) -> usize {
        self.states as usize + self.productions as usize
    }

    /// From here on lie looks, [`Self::ACCEPT`] and [`Self::ERROR`].
    #[inline(always)]
    pub fn first_look(self) -> usize {
        self.states as usize + 2 * self.productions as usize
    }

    #[inline]
    pub fn encode(self, action: Move) -> u16 {
        match action {
            Move::Shift(state) => state.0,
            Move::ShiftReduce(production) => self.states + production.0,
            Move::Reduce(production) => self.states + self.productions + production.0,
            Move::Look(node) => self.states + 2 * self.productions + node.0,
            Move::Accept => Self::ACCEPT,
            Move::Error => Self::ERROR,
        }
    }

    #[inline(always)]
    pub fn decode(self, code: u16) -> Move {
        let Self { states, productions } = self;
        if code < states {
            Move::Shift(StateId(code))
        } else if code < states + productions {
            Move::ShiftReduce(ProductionId(code - states))
        } else if code < states + 2 * productions {
            Move::Reduce(ProductionId(code - states - productions))
        } else if code == Self::ERROR {
            Move::Error
        } else if code == Self::ACCEPT {
            Move::Accept
        } else {
            Move::Look(LookaheadId(code - states - 2 * productions))
        }
    }
}

#[derive(Clone, Debug)]
pub struct Tables {
    /// The number of terminals. The next kind is [`Self::invalid`], and those after it are soft
    /// keywords not yet decided. No state has a move for them, which keeps them off the common path.
    pub terminals: u16,
    pub codes: MoveCodes,
    pub moves: Moves,
    /// For each production, its left side and its length.
    pub shapes: Packed,
    pub chains: Chains,
    /// For each [`LookaheadId`], pairs of a terminal and a move. [`NONE`] stands for any other.
    pub lookahead: Rows,
    /// For each undecided kind, the keyword and the class that it otherwise belongs to.
    pub soft: Packed,
    pub outline: Outline,
    pub lexer: LexerTables,
}

impl Tables {
    #[inline(always)]
    pub fn action(&self, state: StateId, token: Terminal) -> Move {
        self.codes.decode(self.moves.action(state, token))
    }

    /// A shift or a shift-reduce. The answer has no meaning if `state` cannot take `left`.
    #[inline(always)]
    pub fn goto(&self, state: StateId, left: Nonterminal) -> Move {
        let code = self.moves.goto(state, left);
        match code.checked_sub(self.codes.states) {
            None => Move::Shift(StateId(code)),
            Some(production) => Move::ShiftReduce(ProductionId(production)),
        }
    }

    #[inline(always)]
    pub fn shape(&self, production: ProductionId) -> (Nonterminal, usize) {
        let [left, length] = self.shapes.record(production.index());
        (Nonterminal(left), usize::from(length))
    }

    /// The move that `node` makes when the next token is `token`.
    pub fn look(&self, node: LookaheadId, token: Terminal) -> Move {
        let mut entries = self.lookahead.pairs(node.index());
        let entry = entries.find(|&(kind, _)| kind == token.0 || kind == NONE);
        match entry {
            Some((_, code)) if token.0 < self.terminals => self.codes.decode(code),
            _ => Move::Error,
        }
    }

    /// The kind of text that is no token.
    #[inline(always)]
    pub fn invalid(&self) -> Terminal {
        Terminal(self.terminals)
    }

    /// The keyword and the class that an undecided `kind` may be.
    #[inline]
    pub fn soft_choices(&self, kind: Terminal) -> Option<[Terminal; 2]> {
        let index = kind.0.checked_sub(self.terminals + 1)?;
        Some(self.soft.record(usize::from(index)).map(Terminal))
    }

    pub fn all_terminals(&self) -> impl Iterator<Item = Terminal> + use<> {
        (0..self.terminals).map(Terminal)
    }

    pub fn right_side(
        &self,
        production: ProductionId,
    ) -> impl DoubleEndedIterator<Item = Symbol> + ExactSizeIterator {
        self.outline.right_sides.numbers(production.index()).map(|code| {
            match code.checked_sub(self.terminals) {
                None => Symbol::Terminal(Terminal(code)),
                Some(index) => Symbol::Nonterminal(Nonterminal(index)),
            }
        })
    }
}
