//! The grammar that the automaton is built from: left conditions resolved, useless productions
//! dropped, and start productions added.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::bits::TokenSet;
use super::{left, limit};
use crate::bnf::{Bnf, BnfId, Nonterminal, Precedence, Symbol, Terminal};
use crate::report::{Fallible, error};
use mltg_runtime::order::Order;

/// Symbols are stored in 16 bits.
const MOST_SYMBOLS: usize = 65_000;

mltg_runtime::index_type! {
    /// The terminals, then the nonterminals.
    Sym(u32);
    /// A production of a [`Grammar`].
    Prod(u32);
    /// A place in a production. The next place has the next number.
    Item(u32);
}

/// A grammar whose nonterminals may be copies of the user's.
pub struct Draft {
    pub nonterminals: Vec<Nonterminal>,
    pub productions: Vec<DraftProduction>,
    /// For each start symbol, its copies.
    pub starts: Vec<Vec<Sym>>,
}

pub struct DraftProduction {
    pub left: Sym,
    pub right: Vec<Sym>,
    pub origin: BnfId,
}

pub struct Production {
    pub left: Sym,
    pub right: Vec<Sym>,
    pub first_item: Item,
    /// `None` for a start production.
    pub origin: Option<BnfId>,
    pub precedence: Option<Precedence>,
    /// The tokens that may follow, if its right condition forbids single tokens.
    pub allowed: Option<TokenSet>,
    /// The strings of two tokens or more that may not follow.
    pub forbidden: Vec<Vec<Terminal>>,
}

/// A symbol's shortest sentence.
#[derive(Clone, Copy)]
pub struct Shortest {
    pub tokens: u32,
    pub production: Prod,
}

pub struct Grammar {
    pub terminals: usize,
    /// For each nonterminal, the one that it copies. Those of the start productions have none.
    pub origins: Vec<Option<Nonterminal>>,
    /// In the order of their origins, so that the earlier one is yacc's choice.
    pub productions: Vec<Production>,
    /// For each item, its production and its next symbol.
    pub items: Vec<(Prod, Option<Sym>)>,
    /// For each symbol, its productions.
    pub alternatives: Vec<Vec<Prod>>,
    pub shortest: Vec<Shortest>,
    /// The left sides of the start productions.
    pub starts: Vec<Sym>,
}

impl Sym {
    #[inline(always)]
    pub fn token(self) -> Terminal {
        Terminal(self.0 as u16)
    }

    #[inline(always)]
    pub fn of(token: Terminal) -> Self {
        Self(token.0 as u32)
    }
}

impl Draft {
    /// `bnf` as if it had no left conditions.
    pub fn plain(bnf: &Bnf) -> Self {
        let of = |nonterminal: Nonterminal| Sym::new(bnf.terminals.len() + nonterminal.index());
        let productions = bnf.productions.iter().enumerate().map(|(index, production)| {
            let right = production.right.iter().map(|&symbol| match symbol {
                Symbol::Terminal(token) => Sym::of(token),
                Symbol::Nonterminal(nonterminal) => of(nonterminal),
            });
            let (left, origin) = (of(production.left), BnfId::new(index));
            DraftProduction { left, right: right.collect(), origin }
        });
        Self {
            nonterminals: (0..bnf.nonterminals.len()).map(Nonterminal::new).collect(),
            productions: productions.collect(),
            starts: bnf.starts.iter().map(|&start| vec![of(start)]).collect(),
        }
    }

    /// Drops what derives no sentence or is reached from no start.
    pub fn trimmed(mut self, terminals: usize) -> Self {
        let symbols = terminals + self.nonterminals.len();
        let sides: Vec<_> = self.productions.iter().map(|p| (p.left, &p.right[..])).collect();
        let shortest = shortest_sentences(terminals, symbols, &sides);
        let is_productive = |symbol: &Sym| shortest[symbol.index()].is_some();
        self.productions.retain(|production| production.right.iter().all(is_productive));
        self.starts.iter_mut().for_each(|copies| copies.retain(is_productive));

        let mut uses = vec![Vec::new(); symbols];
        for production in &self.productions {
            uses[production.left.index()].extend_from_slice(&production.right);
        }
        let mut is_reached = vec![false; symbols];
        let mut open = self.starts.concat();
        while let Some(symbol) = open.pop() {
            is_reached[symbol.index()] = true;
            open.append(&mut uses[symbol.index()]);
        }
        self.productions.retain(|production| is_reached[production.left.index()]);

        let mut numbers: Vec<Sym> = (0..terminals).map(Sym::new).collect();
        for (index, origin) in std::mem::take(&mut self.nonterminals).into_iter().enumerate() {
            numbers.push(Sym::new(terminals + self.nonterminals.len()));
            self.nonterminals.extend(is_reached[terminals + index].then_some(origin));
        }
        let inside =
            self.productions.iter_mut().flat_map(|p| p.right.iter_mut().chain([&mut p.left]));
        for symbol in inside.chain(self.starts.iter_mut().flatten()) {
            *symbol = numbers[symbol.index()];
        }
        self
    }
}

impl Grammar {
    pub fn new(bnf: &Bnf) -> Fallible<Self> {
        let terminals = bnf.terminals.len();
        let end = Symbol::Terminal(Terminal::END);
        if let Some(production) = bnf.productions.iter().find(|p| p.right.contains(&end)) {
            let message = "`$END` can stand only in a condition";
            let hint = "a start symbol always reaches to the end of the input";
            return Err(error(production.span, message).with_hint(hint).into());
        }
        let mut draft = Draft::plain(bnf).trimmed(terminals);
        if bnf.productions.iter().any(|production| !production.not_after.is_empty()) {
            draft = left::split(bnf, &draft)?.trimmed(terminals);
        }
        if let Some(index) = draft.starts.iter().position(Vec::is_empty) {
            let start = bnf.starts[index];
            let first = bnf.productions.iter().find(|production| production.left == start);
            let name = &bnf.nonterminals[start.index()].name;
            let message = format!("no input matches the start symbol `{name}`");
            return Err(error(first.map(|first| first.span).unwrap_or_default(), message).into());
        }
        if terminals + draft.nonterminals.len() + draft.starts.len() > MOST_SYMBOLS {
            return Err(limit(bnf, "tokens and rules", MOST_SYMBOLS));
        }
        Ok(Self::of_draft(bnf, draft))
    }

    fn of_draft(bnf: &Bnf, mut draft: Draft) -> Self {
        let terminals = bnf.terminals.len();
        let mut grammar = Self {
            terminals,
            origins: draft.nonterminals.into_iter().map(Some).collect(),
            productions: Vec::new(),
            items: Vec::new(),
            alternatives: Vec::new(),
            shortest: Vec::new(),
            starts: Vec::new(),
        };
        draft.productions.order_by_key(|production| production.origin);
        for DraftProduction { left, right, origin } in draft.productions {
            let written = &bnf.productions[origin.index()];
            let production = grammar.push(left, right, Some(origin));
            production.precedence = written.precedence;
            for string in written.not_before.iter().filter_map(|string| up_to_end(string)) {
                if let [token] = string {
                    let all = || TokenSet::full(terminals);
                    production.allowed.get_or_insert_with(all).remove(*token);
                } else {
                    production.forbidden.push(string.to_vec());
                }
            }
        }
        for copies in draft.starts {
            let left = Sym::new(grammar.symbols());
            grammar.origins.push(None);
            grammar.starts.push(left);
            for copy in copies {
                grammar.push(left, vec![copy, Sym::of(Terminal::END)], None);
            }
        }
        grammar.alternatives = vec![Vec::new(); grammar.symbols()];
        for (index, production) in grammar.productions.iter().enumerate() {
            grammar.alternatives[production.left.index()].push(Prod::new(index));
        }
        let sides: Vec<_> = grammar.productions.iter().map(|p| (p.left, &p.right[..])).collect();
        let shortest = shortest_sentences(terminals, grammar.symbols(), &sides);
        grammar.shortest = shortest.into_iter().map(|found| found.expect("trimmed")).collect();
        grammar
    }

    fn push(&mut self, left: Sym, right: Vec<Sym>, origin: Option<BnfId>) -> &mut Production {
        let (id, first_item) = (Prod::new(self.productions.len()), Item::new(self.items.len()));
        self.items.extend(right.iter().map(|&symbol| (id, Some(symbol))));
        self.items.push((id, None));
        let (precedence, allowed, forbidden) = (None, None, Vec::new());
        let production =
            Production { left, right, first_item, origin, precedence, allowed, forbidden };
        self.productions.push(production);
        &mut self.productions[id.index()]
    }

    pub fn symbols(&self) -> usize {
        self.terminals + self.origins.len()
    }

    #[inline(always)]
    pub fn is_token(&self, symbol: Sym) -> bool {
        symbol.index() < self.terminals
    }

    #[inline(always)]
    pub fn is_nullable(&self, symbol: Sym) -> bool {
        self.shortest[symbol.index()].tokens == 0
    }

    #[inline(always)]
    pub fn production(&self, id: Prod) -> &Production {
        &self.productions[id.index()]
    }

    /// The production of `item`, and how much of it has been read.
    pub fn place(&self, item: Item) -> (Prod, usize) {
        let id = self.items[item.index()].0;
        (id, item.index() - self.production(id).first_item.index())
    }

    pub fn origin(&self, nonterminal: Sym) -> Option<Nonterminal> {
        self.origins[nonterminal.index() - self.terminals]
    }

    /// For each symbol, the tokens before which it can be empty.
    pub fn empty_before(&self) -> Vec<TokenSet> {
        let mut sets = vec![TokenSet::new(self.terminals); self.symbols()];
        let mut open: Vec<&Production> = self.productions.iter().collect();
        open.retain(|production| production.right.iter().all(|&symbol| self.is_nullable(symbol)));
        let mut users = vec![Vec::new(); self.symbols()];
        for &production in &open {
            production.right.iter().for_each(|symbol| users[symbol.index()].push(production));
        }
        while let Some(production) = open.pop() {
            let all = || TokenSet::full(self.terminals);
            let mut tokens = production.allowed.clone().unwrap_or_else(all);
            production.right.iter().for_each(|symbol| tokens.keep(&sets[symbol.index()]));
            if sets[production.left.index()].add(&tokens) {
                open.extend(&users[production.left.index()]);
            }
        }
        sets
    }
}

impl Production {
    pub fn has_right_condition(&self) -> bool {
        self.allowed.is_some() || !self.forbidden.is_empty()
    }
}

/// `string` cut after its first `$END`, unless it can never occur.
fn up_to_end(string: &[Terminal]) -> Option<&[Terminal]> {
    let end = string.iter().position(|&token| token == Terminal::END);
    let (kept, rest) = string.split_at(end.map_or(string.len(), |end| end + 1));
    (!kept.is_empty() && rest.iter().all(|&token| token == Terminal::END)).then_some(kept)
}

/// Knuth's generalisation of Dijkstra's algorithm. A production is chosen only after all its
/// symbols have theirs, so following the choices always ends.
fn shortest_sentences(
    terminals: usize,
    symbols: usize,
    sides: &[(Sym, &[Sym])],
) -> Vec<Option<Shortest>> {
    let mut found = vec![Some(Shortest { tokens: 1, production: Prod(0) }); terminals];
    found.resize(symbols, None);
    let mut users = vec![Vec::new(); symbols];
    let (mut missing, mut lengths) = (vec![0; sides.len()], vec![0u32; sides.len()]);
    let mut ready = BinaryHeap::new();
    for (index, (_, right)) in sides.iter().enumerate() {
        for symbol in *right {
            if symbol.index() < terminals {
                lengths[index] += 1;
            } else {
                missing[index] += 1;
                users[symbol.index()].push(index);
            }
        }
        if missing[index] == 0 {
            ready.push(Reverse((lengths[index], index)));
        }
    }
    while let Some(Reverse((tokens, index))) = ready.pop() {
        let left = sides[index].0.index();
        found[left].get_or_insert(Shortest { tokens, production: Prod::new(index) });
        for user in std::mem::take(&mut users[left]) {
            lengths[user] = lengths[user].saturating_add(tokens);
            missing[user] -= 1;
            if missing[user] == 0 {
                ready.push(Reverse((lengths[user], user)));
            }
        }
    }
    found
}
