//! Exactly the tokens that can come next, and a short way to say them.

use std::borrow::Cow;

use super::Session;
use crate::order::Order;
use crate::tables::{Nonterminal, ProductionId, Symbol, Tables, Terminal};

/// Up to this many tokens are listed one by one.
const LONGEST_PLAIN_LIST: usize = 6;

/// For each nonterminal, the terminals that it can start with. It is filled in at the first need.
#[derive(Default)]
pub struct FirstSets {
    words: usize,
    bits: Vec<u64>,
    /// For each nonterminal, those that can stand first in it.
    leading: Vec<Vec<Nonterminal>>,
}

impl FirstSets {
    fn new(tables: &Tables) -> Self {
        let count = tables.outline.nonterminals.len() / 3;
        let words = usize::from(tables.terminals).div_ceil(64);
        let mut bits = vec![0u64; count * words];
        let mut leading = vec![Vec::new(); count];
        for production in (0..tables.codes.productions).map(ProductionId) {
            let left = tables.shape(production).0.index();
            for symbol in leading_symbols(tables, tables.right_side(production)) {
                match symbol {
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

    fn of(&self, left: Nonterminal) -> &[u64] {
        &self.bits[left.index() * self.words..][..self.words]
    }
}

/// The symbols of `symbols` up to and with the first that cannot be empty.
fn leading_symbols(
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

impl<'a> Session<'a> {
    pub(super) fn expected(&mut self) -> Vec<Terminal> {
        let config = self.config();
        let mut expected: Vec<Terminal> = self
            .tables
            .all_terminals()
            .filter(|&kind| self.simulator.feed(config, kind).is_some())
            .collect();
        expected.order_by_key(|&kind| (kind == Terminal::END, self.is_line_end(kind)));
        expected
    }

    /// `expected` in words. In a long list, a rule stands for its first tokens if all are expected.
    pub(super) fn phrases(&mut self, expected: &[Terminal]) -> Vec<Cow<'a, str>> {
        let tables = self.tables;
        let mut phrases = Vec::new();
        let mut unnamed = vec![0u64; usize::from(tables.terminals).div_ceil(64)];
        expected.iter().for_each(|kind| unnamed[kind.index() / 64] |= 1 << (kind.0 % 64));
        if expected.len() > LONGEST_PLAIN_LIST {
            let all = unnamed.clone();
            let mut rules = self.rules_ahead(expected);
            let first_sets = &self.first_sets;
            rules.retain(|&rule| {
                first_sets.of(rule).iter().zip(&all).all(|(first, all)| first & !all == 0)
            });
            loop {
                let gain = |rule: Nonterminal| -> u32 {
                    first_sets
                        .of(rule)
                        .iter()
                        .zip(&unnamed)
                        .map(|(first, rest)| (first & rest).count_ones())
                        .sum()
                };
                let best = rules.iter().rev().max_by_key(|&&rule| gain(rule));
                let Some(&rule) = best.filter(|&&rule| gain(rule) >= 3) else { break };
                unnamed
                    .iter_mut()
                    .zip(first_sets.of(rule))
                    .for_each(|(rest, first)| *rest &= !first);
                phrases.extend(tables.outline.rule_name(rule).map(Cow::Borrowed));
            }
        }
        let is_unnamed = |kind: &&Terminal| unnamed[kind.index() / 64] >> (kind.0 % 64) & 1 == 1;
        phrases.extend(expected.iter().filter(is_unnamed).map(|&kind| tables.outline.phrase(kind)));
        phrases
    }

    /// The user's rules that can start here, outer ones first.
    fn rules_ahead(&mut self, expected: &[Terminal]) -> Vec<Nonterminal> {
        if self.first_sets.leading.is_empty() {
            self.first_sets = FirstSets::new(self.tables);
        }
        let mut is_known = vec![false; self.first_sets.leading.len()];
        let mut rules = Vec::new();
        let mut add = |rules: &mut Vec<Nonterminal>, rule: Nonterminal| {
            if !std::mem::replace(&mut is_known[rule.index()], true) {
                rules.push(rule);
            }
        };
        let mut states = Vec::new();
        for &kind in expected {
            let Some(top) =
                self.way_to_shift(kind).pop().filter(|top| !states.contains(&top.state))
            else {
                continue;
            };
            states.push(top.state);
            for (production, read) in self.kernel(top) {
                for symbol in
                    leading_symbols(self.tables, self.tables.right_side(production).skip(read))
                {
                    if let Symbol::Nonterminal(rule) = symbol {
                        add(&mut rules, rule);
                    }
                }
            }
        }
        let mut index = 0;
        while let Some(&rule) = rules.get(index) {
            self.first_sets.leading[rule.index()].iter().for_each(|&first| add(&mut rules, first));
            index += 1;
        }
        rules.retain(|&rule| self.tables.outline.rule(rule).is_some());
        rules
    }
}
