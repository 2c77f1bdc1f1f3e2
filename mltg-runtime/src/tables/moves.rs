//! The two layouts of the parser's moves: a plain matrix while that is small, else a compressed one.

use super::{Bytes, MoveCodes, Nonterminal, Packed, StateId, Terminal};

#[derive(Clone, Debug)]
pub enum Moves {
    Dense(DenseMoves),
    Compressed(CompressedMoves),
}

/// A column for each kind of token, then one for each nonterminal. It lies column by column: the
/// symbol is known before the state, which then only has to be added.
#[derive(Clone, Debug)]
pub struct DenseMoves {
    pub token_columns: usize,
    pub states: usize,
    pub cells: Packed,
}

/// Most moves are a symbol's usual one, or a state's usual reduction. Shared bit sets say where
/// those hold, so no error is hidden by a default. The other moves lie in overlapped rows.
#[derive(Clone, Debug)]
pub struct CompressedMoves {
    pub token_columns: usize,
    /// For each state: where its token row and its nonterminal row start in `exceptions` (two numbers
    /// each), the set of tokens with their usual move, the set with its reduction, and that reduction.
    pub states: Packed,
    /// The usual move of each column.
    pub usual: Packed,
    /// Bit sets of `token_columns` bits, in whole bytes.
    pub sets: Bytes,
    /// Pairs of a column and its move. No two different rows start at one place.
    pub exceptions: Packed,
}

impl Moves {
    #[inline(always)]
    pub fn action(&self, state: StateId, token: Terminal) -> u16 {
        match self {
            Self::Dense(dense) => dense.cells.get(token.index() * dense.states + state.index()),
            Self::Compressed(compressed) => compressed.action(state, token),
        }
    }

    #[inline(always)]
    pub fn goto(&self, state: StateId, left: Nonterminal) -> u16 {
        match self {
            Self::Dense(dense) => {
                dense.cells.get((dense.token_columns + left.index()) * dense.states + state.index())
            }
            Self::Compressed(compressed) => compressed.goto(state, left),
        }
    }

    /// The memory that the moves take.
    pub fn size_in_bytes(&self) -> usize {
        match self {
            Self::Dense(dense) => dense.cells.0.len(),
            Self::Compressed(moves) => {
                moves.states.0.len()
                    + moves.usual.0.len()
                    + moves.sets.len()
                    + moves.exceptions.0.len()
            }
        }
    }
}

impl CompressedMoves {
    #[inline(always)]
    fn action(&self, state: StateId, token: Terminal) -> u16 {
        let [low, high, _, _, usual_set, reduce_set, reduce] = self.states.record(state.index());
        if self.holds(reduce_set, token) {
            reduce
        } else if self.holds(usual_set, token) {
            self.usual.get(token.index())
        } else {
            self.exception(low, high, token.index()).unwrap_or(MoveCodes::ERROR)
        }
    }

    #[inline(always)]
    fn goto(&self, state: StateId, left: Nonterminal) -> u16 {
        let [_, _, low, high, _, _, _] = self.states.record(state.index());
        let column = self.token_columns + left.index();
        self.exception(low, high, column).unwrap_or_else(|| self.usual.get(column))
    }

    #[inline(always)]
    fn holds(&self, set: u16, token: Terminal) -> bool {
        let byte = self.sets[usize::from(set) * self.token_columns.div_ceil(8) + token.index() / 8];
        byte >> (token.0 % 8) & 1 == 1
    }

    #[inline(always)]
    fn exception(&self, low: u16, high: u16, column: usize) -> Option<u16> {
        let row = usize::from(high) << 16 | usize::from(low);
        let [owner, code] = self.exceptions.record(row + column);
        (usize::from(owner) == column).then_some(code)
    }
}
