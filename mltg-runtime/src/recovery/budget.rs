//! The work that searches may do, in moves of the simulator. No clock is read, so a repair is the
//! same on every machine; and work is earned by the token, so the whole stays linear in the input.

/// A file starts with this many moves, and some more for each of its tokens.
const FILE_MOVES: u64 = 2_000_000;
const MOVES_PER_TOKEN: u64 = 16;
/// Each token that fits earns this many, so that a stretch of rubbish does not spoil what follows it.
const EARNED_PER_TOKEN: u64 = 64;
/// With less than this left, errors have come too thick for the text to be a program with mistakes.
const LOW_MOVES: u64 = 10_000;

#[derive(Clone, Copy)]
pub struct Budget(u64);

impl Budget {
    pub fn new(tokens: usize) -> Self {
        Self(FILE_MOVES + MOVES_PER_TOKEN * tokens as u64)
    }

    pub fn earn(&mut self, tokens: usize) {
        self.0 += EARNED_PER_TOKEN * tokens as u64;
    }

    pub fn spend(&mut self, moves: u64) {
        self.0 = self.0.saturating_sub(moves);
    }

    /// What one error may take.
    pub fn share(self) -> u64 {
        self.0 / 2
    }

    pub fn is_low(self) -> bool {
        self.0 < LOW_MOVES
    }
}
