//! The tokens that each rule can start with.

use crate::tables::{Nonterminal, ProductionId, Symbol, Tables};

/// For each nonterminal, the terminals that it can start with.
pub struct FirstSets {
    words: usize,
    bits: Vec<u64>,
    /// For each nonterminal, those that can stand first in it.
    pub leading: Vec<Vec<Nonterminal>>,
}

impl FirstSets {
    pub fn new(tables: &Tables) -> Self {
        let count = tables.outline.nonterminals.len() / 3;
        let words = usize::from(tables.terminals).div_ceil(64);
        let mut bits = vec![0u64; count * words];
        let mut leading = vec![Vec::new(); count];
        for production in (0..tables.codes.productions).map(ProductionId) {
            let left = tables.shape(production).0.index();
            for symbol in leading_symbols(tables, tables.right_side(production)) {
                match symbol {
                    Symbol::Terminal(kind) if !tables.outline.is_real(kind) => {}
                    Symbol::Terminal(kind) => {
                        bits[left * words + kind.index() / 64] |= 1 << (kind.0 % 64)
                    }
                    Symbol::Nonterminal(first) if !leading[left].contains(&first) => {
                        leading[left].push(first)
                    }
                    Symbol::Nonterminal(_) => {}
                }
            }
        }
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (left, firsts) in leading.iter().enumerate().rev() {
                for (first, word) in
                    firsts.iter().flat_map(|first| (0..words).map(move |word| (first, word)))
                {
                    let new = bits[first.index() * words + word] & !bits[left * words + word];
                    bits[left * words + word] |= new;
                    changed |= new != 0;
                }
            }
        }
        Self { words, bits, leading }
    }

    pub fn of(&self, left: Nonterminal) -> &[u64] {
        &self.bits[left.index() * self.words..][..self.words]
    }
}

/// The symbols of `symbols` up to and with the first that cannot be empty.
pub fn leading_symbols(
    tables: &Tables,
    symbols: impl Iterator<Item = Symbol>,
) -> impl Iterator<Item = Symbol> {
    let mut is_open = true;
    symbols.take_while(move |&symbol| {
        let can_be_empty =
            matches!(symbol, Symbol::Nonterminal(left) if tables.outline.shortest(left).1 == 0);
        std::mem::replace(&mut is_open, can_be_empty)
    })
}
