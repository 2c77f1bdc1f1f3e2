//! The shortest sentences that repairs make up must not hold a token that no real text has.

use mltg_runtime::tables::{Nonterminal, ProductionId, Symbol, Tables};

/// Finds each nonterminal's shortest production again, if the grammar has such a token.
pub fn avoid_unreal_tokens(tables: &mut Tables) {
    let outline = &tables.outline;
    if tables.all_terminals().all(|kind| outline.is_real(kind)) {
        return;
    }
    let lefts = (0..outline.nonterminals.len() / 3).map(Nonterminal::new);
    let mut shortest: Vec<_> = lefts.map(|left| (outline.shortest(left).0, u16::MAX)).collect();
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for production in (0..tables.codes.productions).rev().map(ProductionId) {
            let lengths = tables.right_side(production).map(|symbol| match symbol {
                Symbol::Terminal(kind) if outline.is_real(kind) => 1,
                Symbol::Terminal(_) => u16::MAX,
                Symbol::Nonterminal(left) => shortest[left.index()].1,
            });
            let tokens = lengths.fold(0, u16::saturating_add);
            let known = &mut shortest[tables.shape(production).0.index()];
            if tokens < known.1 {
                (*known, has_changed) = ((production, tokens), true);
            }
        }
    }
    let records = shortest.iter().enumerate().flat_map(|(index, &(production, tokens))| {
        [outline.nonterminals.record::<3>(index)[0], production.0, tokens]
    });
    tables.outline.nonterminals = records.collect();
}
