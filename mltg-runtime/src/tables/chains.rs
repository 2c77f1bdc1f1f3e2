//! Where chains of unit rules end. An operand becomes a factor, a term, a sum and an expression, and
//! where no action runs on the way, the driver gets there in one step.

use super::{NONE, Nonterminal, Packed, StateId, Terminal};

/// Empty if the grammar has no chain worth a table, or too many.
#[derive(Clone, Debug, Default)]
pub struct Chains {
    /// For each nonterminal, its place in a context; or [`NONE`] if no chain starts at it.
    pub places: Packed,
    /// For each state, where its context starts in `contexts`. Most states share one with others.
    pub states: Packed,
    /// For each context and place, where its row starts in `ends`.
    pub contexts: Packed,
    /// Rows with a nonterminal for each kind of token.
    pub ends: Packed,
}

impl Chains {
    #[inline(always)]
    pub fn starts_at(&self, left: Nonterminal) -> bool {
        left.index() < self.places.len() && self.places.get(left.index()) != NONE
    }

    /// What `left`, which began in `from` and starts a chain, has become before `next` is shifted or
    /// any other reduction is made.
    #[inline(always)]
    pub fn end(&self, from: StateId, left: Nonterminal, next: Terminal) -> Nonterminal {
        let [context, place] = [self.states.get(from.index()), self.places.get(left.index())];
        let row = self.contexts.get(usize::from(context) + usize::from(place));
        Nonterminal(self.ends.get(usize::from(row) + next.index()))
    }

    pub fn size_in_bytes(&self) -> usize {
        [&self.places, &self.states, &self.contexts, &self.ends].iter().map(|it| it.0.len()).sum()
    }
}
