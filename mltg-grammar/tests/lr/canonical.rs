//! Knuth's LR(k) construction as a textbook gives it, with whole strings of lookahead. It knows
//! nothing of conditions.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};

use mltg_grammar::bnf::{Associativity, Bnf, Symbol, Terminal};

use crate::trees::Tree;

type Strings = BTreeSet<Vec<Terminal>>;
/// For a production and a place in it, what may follow the production.
type Items = BTreeMap<(usize, usize), Strings>;
/// A reduction, or `None` for the shift.
type Move = Option<usize>;

pub struct Canonical<'a> {
    bnf: &'a Bnf,
    k: usize,
    /// The right sides, and last that of the start production.
    rights: Vec<Vec<Symbol>>,
    first: Vec<Strings>,
    pub states: Vec<Items>,
    edges: BTreeMap<(usize, Symbol), usize>,
}

impl<'a> Canonical<'a> {
    /// With `merges`, states with the same items are one: LALR(k).
    pub fn new(bnf: &'a Bnf, k: usize, merges: bool) -> Self {
        let mut rights: Vec<_> = bnf.productions.iter().map(|it| it.right.clone()).collect();
        rights.push(vec![Symbol::Nonterminal(bnf.starts[0]), Symbol::Terminal(Terminal::END)]);
        let first = vec![Strings::new(); bnf.nonterminals.len()];
        let mut this = Self { bnf, k, rights, first, states: Vec::new(), edges: BTreeMap::new() };
        let (empty, mut before) = (Strings::from([Vec::new()]), Vec::new());
        while before != this.first {
            before = this.first.clone();
            for production in &bnf.productions {
                let more = this.first_of(&production.right, &empty);
                this.first[production.left.index()].extend(more);
            }
        }
        this.states.push(this.closure(Items::from([((bnf.productions.len(), 0), empty)])));
        let mut open = BTreeSet::from([0]);
        while let Some(from) = open.pop_first() {
            let mut kernels = BTreeMap::<Symbol, Items>::new();
            for (&(production, read), after) in &this.states[from] {
                if let Some(&next) = this.rights[production].get(read) {
                    kernels.entry(next).or_default().insert((production, read + 1), after.clone());
                }
            }
            kernels.remove(&Symbol::Terminal(Terminal::END));
            for (symbol, kernel) in kernels {
                let items = this.closure(kernel);
                let is_same =
                    |it: &Items| if merges { it.keys().eq(items.keys()) } else { *it == items };
                let to = this.states.iter().position(is_same).unwrap_or(this.states.len());
                this.states.resize(this.states.len().max(to + 1), Items::new());
                if items.into_iter().filter(|it| grow(&mut this.states[to], it.clone())).count() > 0
                {
                    open.insert(to);
                }
                this.edges.insert((from, symbol), to);
            }
        }
        this
    }

    fn first_of(&self, symbols: &[Symbol], after: &Strings) -> Strings {
        symbols.iter().rev().fold(after.clone(), |tails, symbol| {
            let heads = match *symbol {
                Symbol::Terminal(token) => &Strings::from([vec![token]]),
                Symbol::Nonterminal(rule) => &self.first[rule.index()],
            };
            let mut strings = Strings::new();
            for head in heads {
                for tail in tails.iter().take(if head.len() < self.k { usize::MAX } else { 1 }) {
                    strings.insert(head.iter().chain(tail).copied().take(self.k).collect());
                }
            }
            strings
        })
    }

    fn closure(&self, mut items: Items) -> Items {
        let mut open: BTreeSet<_> = items.keys().copied().collect();
        while let Some((production, read)) = open.pop_first() {
            if let [Symbol::Nonterminal(rule), rest @ ..] = &self.rights[production][read..] {
                let after = self.first_of(rest, &items[&(production, read)]);
                for (index, inner) in self.bnf.productions.iter().enumerate() {
                    if inner.left == *rule && grow(&mut items, ((index, 0), after.clone())) {
                        open.insert((index, 0));
                    }
                }
            }
        }
        items
    }

    fn moves(&self, state: usize) -> BTreeMap<Vec<Terminal>, BTreeSet<Move>> {
        let mut moves = BTreeMap::<_, BTreeSet<Move>>::new();
        for (&(production, read), after) in &self.states[state] {
            let rest = &self.rights[production][read..];
            if !matches!(rest, [Symbol::Nonterminal(_), ..]) {
                for string in self.first_of(rest, after) {
                    moves.entry(string).or_default().insert(rest.is_empty().then_some(production));
                }
            }
        }
        moves
    }

    /// The number of states and first tokens with a conflict, before precedence.
    pub fn conflicts(&self) -> usize {
        let cells = (0..self.states.len()).flat_map(|state| {
            let contested = self.moves(state).into_iter().filter(|(_, moves)| moves.len() > 1);
            contested.map(move |(string, _)| (state, string[0]))
        });
        cells.collect::<BTreeSet<_>>().len()
    }

    pub fn has_empty_cycle(&self) -> bool {
        let is_empty = |symbol| self.first_of(&[symbol], &[vec![]].into()).contains(&vec![]);
        let mut states = BTreeSet::from_iter(0..self.states.len());
        for _ in 0..self.states.len() {
            let edges =
                self.edges.iter().filter(|(on, _)| states.contains(&on.0) && is_empty(on.1));
            states = edges.map(|(_, &to)| to).collect();
        }
        !states.is_empty()
    }

    /// yacc's parser, if `k` is 1.
    pub fn yacc(&self) -> impl Fn(&[Terminal]) -> Option<Tree> {
        let moves: Vec<_> = (0..self.states.len()).map(|state| self.moves(state)).collect();
        move |input| {
            let (mut stack, mut tree, mut read) = (vec![0], Tree::new(), 0);
            loop {
                let token = input.get(read).copied().unwrap_or(Terminal::END);
                let symbol = match self.settle(moves[*stack.last()?].get(&[token][..])?, token)? {
                    None if token == Terminal::END => return Some(tree),
                    None => {
                        read += 1;
                        Symbol::Terminal(token)
                    }
                    Some(production) => {
                        tree.push((production, read));
                        assert!(tree.len() < 10_000, "tables that loop were not refused");
                        stack.truncate(stack.len() - self.rights[production].len());
                        Symbol::Nonterminal(self.bnf.productions[production].left)
                    }
                };
                stack.push(self.edges[&(*stack.last()?, symbol)]);
            }
        }
    }

    fn settle(&self, moves: &BTreeSet<Move>, token: Terminal) -> Option<Move> {
        let mut left = moves.clone();
        for &production in moves.iter().flatten() {
            if let Some(rule) = self.bnf.productions[production].precedence
                && let Some(own) = self.bnf.terminals[token.index()].precedence
                && left.contains(&None)
            {
                left.remove(&match (rule.level.cmp(&own.level), own.associativity) {
                    (Ordering::Equal, Associativity::Nonassoc) => return None,
                    (Ordering::Greater, _) | (Ordering::Equal, Associativity::Left) => None,
                    _ => Some(production),
                });
            }
        }
        left.first().copied()
    }
}

fn grow(items: &mut Items, (item, more): ((usize, usize), Strings)) -> bool {
    let is_new = !items.contains_key(&item);
    let known = items.entry(item).or_default();
    more.into_iter().fold(is_new, |has_grown, string| known.insert(string) || has_grown)
}
