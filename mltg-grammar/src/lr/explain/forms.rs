//! The two halves of a sentential form around a choice, shared among the nodes of a search.

use std::rc::Rc;

use super::facts::{Cost, Facts};
use crate::lr::bits::TokenSet;
use crate::lr::grammar::{Item, Sym};
use crate::lr::intern::Map;
use crate::lr::lr0::Lr0Id;

mltg_runtime::index_type! {
    /// Symbols that stand before the choice. The first is the empty string.
    PrefixId(u32);
    /// Symbols that are still to come. The first is the empty string.
    SuffixId(u32);
}

pub struct Prefix {
    /// Itself without its first symbol.
    shorter: PrefixId,
    pub length: usize,
    pub cost: Cost,
    /// The states from which it leads to the state of the choice.
    pub states: Vec<Lr0Id>,
}

pub struct Suffix {
    pub split: Option<(Sym, SuffixId)>,
    pub cost: Cost,
    pub first: TokenSet,
}

/// Items, each with the symbols from the start of its production to the choice.
type Parents = Rc<[(Item, PrefixId)]>;

pub struct Forms<'a> {
    facts: &'a Facts<'a>,
    pub prefixes: Vec<Prefix>,
    pub suffixes: Vec<Suffix>,
    longer_prefixes: Map<(Sym, PrefixId), Option<PrefixId>>,
    longer_suffixes: Map<(Sym, SuffixId), SuffixId>,
    parents: Map<(Sym, PrefixId), Parents>,
    leaders: Map<Sym, Rc<[bool]>>,
    /// States and symbols visited, which the caller takes from its budget.
    pub work: usize,
}

impl<'a> Forms<'a> {
    pub fn new(facts: &'a Facts<'a>, state: Lr0Id) -> Self {
        let first = TokenSet::new(facts.grammar.terminals);
        Self {
            facts,
            prefixes: vec![Prefix {
                shorter: PrefixId(0),
                length: 0,
                cost: 0,
                states: vec![state],
            }],
            suffixes: vec![Suffix { split: None, cost: 0, first }],
            longer_prefixes: Map::default(),
            longer_suffixes: Map::default(),
            parents: Map::default(),
            leaders: Map::default(),
            work: 0,
        }
    }

    /// `symbols` and then `rest`, if a stack can end so.
    pub fn prefix(&mut self, symbols: &[Sym], rest: PrefixId) -> Option<PrefixId> {
        let facts = self.facts;
        symbols.iter().rev().try_fold(rest, |shorter, &symbol| {
            *self.longer_prefixes.entry((symbol, shorter)).or_insert_with(|| {
                let known = &self.prefixes[shorter.index()];
                let mut states = Vec::new();
                for state in &known.states {
                    if facts.states[state.index()].entry(facts.grammar) == Some(symbol) {
                        states.extend_from_slice(&facts.predecessors[state.index()]);
                    }
                }
                self.work += known.states.len() + states.len();
                let (length, cost) = (known.length + 1, known.cost + facts.cost(symbol));
                (!states.is_empty()).then(|| {
                    self.prefixes.push(Prefix { shorter, length, cost, states });
                    PrefixId::new(self.prefixes.len() - 1)
                })
            })
        })
    }

    pub fn suffix(&mut self, symbols: &[Sym], rest: SuffixId) -> SuffixId {
        self.work += symbols.len();
        symbols.iter().rev().fold(rest, |tail, &head| {
            *self.longer_suffixes.entry((head, tail)).or_insert_with(|| {
                let (known, cost) = (&self.suffixes[tail.index()], self.facts.cost(head));
                let mut first = self.facts.first[head.index()].clone();
                if cost == 0 {
                    first.add(&known.first);
                }
                let cost = cost + known.cost;
                self.suffixes.push(Suffix { split: Some((head, tail)), cost, first });
                SuffixId::new(self.suffixes.len() - 1)
            })
        })
    }

    /// For each symbol, whether it can begin with `corner`.
    pub fn leaders(&mut self, corner: Sym) -> Rc<[bool]> {
        let facts = self.facts;
        let known = self.leaders.entry(corner).or_insert_with(|| {
            let (mut leads, mut open) = (vec![false; facts.grammar.symbols()], vec![corner]);
            while let Some(symbol) = open.pop() {
                if !std::mem::replace(&mut leads[symbol.index()], true) {
                    let items = facts.uses[symbol.index()].iter();
                    self.work += items.len();
                    let firsts = items.filter(|&&item| facts.can_be_first(item));
                    open.extend(firsts.map(|&item| facts.split(item).0.left));
                }
            }
            leads.into()
        });
        known.clone()
    }

    /// Whether one of the two ends with the other.
    pub fn agree(&self, mut one: PrefixId, mut other: PrefixId) -> bool {
        let length = |id: PrefixId| self.prefixes[id.index()].length;
        while length(one) != length(other) {
            let longer = if length(one) > length(other) { &mut one } else { &mut other };
            *longer = self.prefixes[longer.index()].shorter;
        }
        one == other
    }

    /// The items that `left` can stand after if it begins at `prefix`, and where those begin.
    pub fn parents(&mut self, left: Sym, prefix: PrefixId) -> Parents {
        if let Some(known) = self.parents.get(&(left, prefix)) {
            return known.clone();
        }
        let facts = self.facts;
        let parents = facts.uses[left.index()].iter().filter_map(|&item| {
            let (production, before, _) = facts.split(item);
            let outer = self.prefix(before, prefix)?;
            let states = &self.prefixes[outer.index()].states;
            let found = states.iter().position(|&state| facts.begins(state, production.left));
            self.work += 1 + found.unwrap_or(states.len());
            found.map(|_| (item, outer))
        });
        let parents: Rc<[_]> = parents.collect();
        self.parents.insert((left, prefix), parents.clone());
        parents
    }
}
