//! What all searches for examples need to know of the grammar and the automaton.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::bnf::Terminal;
use crate::lr::bits::TokenSet;
use crate::lr::grammar::{Grammar, Item, Production, Sym};
use crate::lr::lr0::{self, Lr0Id, State};
use crate::lr::{Automaton, sets};

/// A number of tokens. Sums of the grammar's 32-bit lengths do not overflow it.
pub type Cost = u64;

pub struct Facts<'a> {
    pub grammar: &'a Grammar,
    pub states: &'a [State],
    pub predecessors: Vec<Vec<Lr0Id>>,
    pub first: Vec<TokenSet>,
    /// For each symbol, the items that stand before it.
    pub uses: Vec<Vec<Item>>,
    /// For each item, the fewest tokens from there to the end of its production.
    pub rest: Vec<Cost>,
    /// For each state, the fewest tokens that lead to it, and the state before it on that way.
    pub reach: Vec<(Cost, Option<Lr0Id>)>,
}

/// The shortest ways to begin with one token.
pub struct Leading {
    pub token: Terminal,
    /// For each symbol, the tokens that this takes beyond its shortest sentence, and the item
    /// before the symbol that gives the token.
    pub ways: Vec<Option<(Cost, Item)>>,
}

impl<'a> Facts<'a> {
    pub fn new(automaton: &'a Automaton) -> Self {
        let (grammar, states) = (&automaton.grammar, &automaton.lr0[..]);
        let mut facts = Self {
            grammar,
            states,
            predecessors: lr0::predecessors(states),
            first: sets::first(grammar),
            uses: vec![Vec::new(); grammar.symbols()],
            rest: vec![0; grammar.items.len()],
            reach: vec![(Cost::MAX, None); states.len()],
        };
        for (index, &(_, next)) in grammar.items.iter().enumerate().rev() {
            if let Some(next) = next {
                facts.uses[next.index()].push(Item::new(index));
                facts.rest[index] = facts.rest[index + 1] + facts.cost(next);
            }
        }
        facts.uses.iter_mut().for_each(|items| items.reverse());
        facts.find_reach();
        facts
    }

    fn find_reach(&mut self) {
        let starts = self.grammar.starts.len();
        self.reach[..starts].fill((0, None));
        let mut open: BinaryHeap<_> = (0..starts).map(|it| Reverse((0, Lr0Id::new(it)))).collect();
        let states = self.states;
        while let Some(Reverse((cost, id))) = open.pop() {
            if cost > self.reach[id.index()].0 {
                continue;
            }
            for (symbol, target) in states[id.index()].live_transitions() {
                let cost = cost + self.cost(symbol);
                if cost < self.reach[target.index()].0 {
                    self.reach[target.index()] = (cost, Some(id));
                    open.push(Reverse((cost, target)));
                }
            }
        }
    }

    pub fn cost(&self, symbol: Sym) -> Cost {
        self.grammar.shortest[symbol.index()].tokens.into()
    }

    /// The production of `item`, the symbols before the place, and those after it.
    pub fn split(&self, item: Item) -> (&'a Production, &'a [Sym], &'a [Sym]) {
        let (id, read) = self.grammar.place(item);
        let production = self.grammar.production(id);
        let (before, after) = production.right.split_at(read);
        (production, before, after)
    }

    pub fn holds(&self, id: Lr0Id, item: Item) -> bool {
        let (state, (production, before, _)) = (&self.states[id.index()], self.split(item));
        match before {
            [] => self.begins(id, production.left),
            _ => state.kernel.contains(&item),
        }
    }

    /// Whether `left` can begin in a state.
    pub fn begins(&self, id: Lr0Id, left: Sym) -> bool {
        self.states[id.index()].find(left).is_some()
            || self.grammar.starts.get(id.index()) == Some(&left)
    }

    /// Whether all before the place of `item` can be empty.
    pub fn can_be_first(&self, item: Item) -> bool {
        self.rest[self.split(item).0.first_item.index()] == self.rest[item.index()]
    }

    pub fn leading(&self, token: Terminal) -> Leading {
        let mut ways = vec![None; self.grammar.symbols()];
        let mut open = BinaryHeap::from([Reverse((1, Sym::of(token), Item(0)))]);
        while let Some(Reverse((cost, symbol, way))) = open.pop() {
            if ways[symbol.index()].is_some() {
                continue;
            }
            ways[symbol.index()] = Some((cost - self.cost(symbol), way));
            for &item in &self.uses[symbol.index()] {
                if self.can_be_first(item) {
                    let left = self.split(item).0.left;
                    open.push(Reverse((cost + self.rest[item.index() + 1], left, item)));
                }
            }
        }
        Leading { token, ways }
    }

    /// Which of `symbols` gives the token most cheaply, and the tokens that this adds.
    pub fn leader(&self, leading: &Leading, symbols: &[Sym]) -> Option<(Cost, usize)> {
        let empty = symbols.iter().take_while(|&&symbol| self.grammar.is_nullable(symbol)).count();
        let heads = symbols.iter().take(empty + 1).enumerate();
        heads.filter_map(|(at, symbol)| Some((leading.ways[symbol.index()]?.0, at))).min()
    }

    /// Whether the token can follow the symbol after `item` by following its whole production.
    pub fn passes_up(&self, item: Item, token: Terminal) -> bool {
        let allowed = &self.split(item).0.allowed;
        self.rest[item.index() + 1] == 0 && allowed.as_ref().is_none_or(|set| set.contains(token))
    }
}
