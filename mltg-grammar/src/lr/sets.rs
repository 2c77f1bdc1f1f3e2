//! FIRST and FOLLOW, as a textbook defines them: precedence and right conditions take no part.

use super::bits::{Flow, TokenSet, propagate};
use super::grammar::Grammar;
use crate::bnf::Terminal;

/// For each symbol, the tokens that it can begin with.
pub fn first(grammar: &Grammar) -> Vec<TokenSet> {
    let mut sets = vec![TokenSet::new(grammar.terminals); grammar.symbols()];
    (0..grammar.terminals).for_each(|index| sets[index].insert(Terminal::new(index)));
    let mut flows = vec![Vec::new(); sets.len()];
    for production in &grammar.productions {
        for &symbol in &production.right {
            flows[symbol.index()].push(Flow { to: production.left.index(), mask: None });
            if !grammar.is_nullable(symbol) {
                break;
            }
        }
    }
    propagate(&mut sets, &flows);
    sets
}

/// For each symbol, the tokens that can come after it.
pub fn follow(grammar: &Grammar, first: &[TokenSet]) -> Vec<TokenSet> {
    let mut sets = vec![TokenSet::new(grammar.terminals); grammar.symbols()];
    let mut flows = vec![Vec::new(); sets.len()];
    for production in &grammar.productions {
        let (mut after, mut is_last) = (TokenSet::new(grammar.terminals), true);
        for &symbol in production.right.iter().rev() {
            sets[symbol.index()].add(&after);
            if is_last {
                flows[production.left.index()].push(Flow { to: symbol.index(), mask: None });
            }
            if !grammar.is_nullable(symbol) {
                (after, is_last) = (TokenSet::new(grammar.terminals), false);
            }
            after.add(&first[symbol.index()]);
        }
    }
    propagate(&mut sets, &flows);
    sets
}
