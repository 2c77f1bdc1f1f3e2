//! The LR(0) automaton.

use super::bits::TokenSet;
use super::grammar::{Grammar, Item, Prod, Sym};
use super::intern::Map;
use crate::bnf::Terminal;
use mltg_runtime::order::Order;

pub const MOST_STATES: usize = 200_000;

mltg_runtime::index_type! {
    /// A state of the LR(0) automaton. The tables number theirs differently.
    Lr0Id(u32);
}

pub struct State {
    pub kernel: Vec<Item>,
    /// In the order of their symbols. `$END` has none.
    pub transitions: Vec<(Sym, Lr0Id)>,
    /// How many of the transitions are on tokens.
    pub token_transitions: usize,
    /// The tokens that it shifts, or accepts on. Precedence takes some away.
    pub shifts: TokenSet,
    /// In the order of their productions.
    pub reductions: Vec<Reduction>,
}

pub struct Reduction {
    pub production: Prod,
    pub tokens: TokenSet,
}

impl State {
    /// The symbol by which it is entered, unless it is a start.
    pub fn entry(&self, grammar: &Grammar) -> Option<Sym> {
        grammar.items[self.kernel[0].index().checked_sub(1)?].1
    }

    pub fn gotos(&self) -> &[(Sym, Lr0Id)] {
        &self.transitions[self.token_transitions..]
    }

    /// The index of the transition on `symbol`.
    pub fn find(&self, symbol: Sym) -> Option<usize> {
        let transitions = self.transitions.as_slice();
        let (mut low, mut high) = (0, transitions.len());
        while low < high {
            let middle = (low + high) / 2;
            let found = transitions[middle].0.0;
            if found == symbol.0 {
                return Some(middle);
            }
            if found < symbol.0 { low = middle + 1 } else { high = middle }
        }
        None
    }

    pub fn target(&self, symbol: Sym) -> Option<Lr0Id> {
        self.find(symbol).map(|index| self.transitions[index].1)
    }

    /// The transitions that precedence has left.
    pub fn live_transitions(&self) -> impl Iterator<Item = (Sym, Lr0Id)> {
        let shifts = self.transitions[..self.token_transitions].iter();
        shifts
            .filter(|(symbol, _)| self.shifts.contains(symbol.token()))
            .chain(self.gotos())
            .copied()
    }
}

/// Finds the items of states, one after another.
pub struct Closure<'a> {
    grammar: &'a Grammar,
    /// For each symbol, the last round in which its productions were added.
    rounds: Vec<u32>,
    round: u32,
    items: Vec<Item>,
}

impl<'a> Closure<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        Self { grammar, rounds: vec![0; grammar.symbols()], round: 0, items: Vec::new() }
    }

    pub fn of(&mut self, kernel: &[Item]) -> &[Item] {
        self.round += 1;
        self.items.clear();
        self.items.extend_from_slice(kernel);
        let (all, rounds) = (self.grammar.items.as_slice(), self.rounds.as_mut_slice());
        let mut done = 0;
        while done < self.items.len() {
            if let Some(symbol) = all[self.items[done].index()].1
                && !self.grammar.is_token(symbol)
                && rounds[symbol.index()] != self.round
            {
                rounds[symbol.index()] = self.round;
                for &id in &self.grammar.alternatives[symbol.index()] {
                    self.items.push(self.grammar.production(id).first_item);
                }
            }
            done += 1;
        }
        &self.items
    }
}

/// Numbers kernels as they are met. Most have one item, and need no hashing.
struct Kernels {
    list: Vec<Vec<Item>>,
    single: Vec<Option<Lr0Id>>,
    several: Map<Vec<Item>, Lr0Id>,
}

impl Kernels {
    fn number(&mut self, kernel: &mut [Item]) -> Lr0Id {
        let known = match kernel {
            [item] => self.single[item.index()],
            _ => {
                kernel.sort_unstable();
                self.several.get(&*kernel).copied()
            }
        };
        if let Some(id) = known {
            return id;
        }
        let id = Lr0Id::new(self.list.len());
        match kernel {
            [item] => self.single[item.index()] = Some(id),
            _ => _ = self.several.insert(kernel.to_vec(), id),
        }
        self.list.push(kernel.to_vec());
        id
    }
}

/// The states, those of the start symbols first; or nothing past [`MOST_STATES`].
pub fn states(grammar: &Grammar) -> Option<Vec<State>> {
    let single = vec![None; grammar.items.len()];
    let mut kernels = Kernels { list: Vec::new(), single, several: Map::default() };
    for start in &grammar.starts {
        let productions = grammar.alternatives[start.index()].iter();
        let mut kernel: Vec<_> = productions.map(|&id| grammar.production(id).first_item).collect();
        kernels.number(&mut kernel);
    }
    let mut closure = Closure::new(grammar);
    let mut successors: Vec<Vec<Item>> = vec![Vec::new(); grammar.symbols()];
    let mut states = Vec::new();
    while let Some(kernel) = kernels.list.get_mut(states.len()).map(std::mem::take) {
        let mut shifts = TokenSet::new(grammar.terminals);
        let (mut lefts, mut reductions) = (Vec::new(), Vec::new());
        for &item in closure.of(&kernel) {
            match grammar.items[item.index()] {
                (production, None) => {
                    reductions
                        .push(Reduction { production, tokens: TokenSet::new(grammar.terminals) });
                }
                (_, Some(Sym(0))) => shifts.insert(Terminal::END),
                (_, Some(symbol)) => {
                    let successor = &mut successors[symbol.index()];
                    if grammar.is_token(symbol) {
                        shifts.insert(symbol.token());
                    } else if successor.is_empty() {
                        lefts.push(symbol);
                    }
                    successor.push(Item(item.0 + 1));
                }
            }
        }
        lefts.sort_unstable();
        reductions.order_by_key(|reduction| reduction.production);
        let mut transitions = Vec::with_capacity(shifts.count() + lefts.len());
        let mut follow = |symbol: Sym| {
            let successor = &mut successors[symbol.index()];
            if !successor.is_empty() {
                transitions.push((symbol, kernels.number(successor)));
                successor.clear();
            }
        };
        shifts.iter().for_each(|token| follow(Sym::of(token)));
        lefts.iter().for_each(|&left| follow(left));
        let token_transitions = transitions.len() - lefts.len();
        states.push(State { kernel, transitions, token_transitions, shifts, reductions });
        if kernels.list.len() > MOST_STATES {
            return None;
        }
    }
    Some(states)
}

/// Drops the states that only a shift which precedence removed leads to. It gives, for each old
/// state, its new number.
pub fn drop_unreachable(states: &mut Vec<State>, starts: usize) -> Vec<Option<Lr0Id>> {
    let mut is_reached = vec![false; states.len()];
    is_reached[..starts].fill(true);
    let mut open = Vec::from_iter(0..starts);
    while let Some(index) = open.pop() {
        states[index].live_transitions().for_each(|(_, target)| {
            if !std::mem::replace(&mut is_reached[target.index()], true) {
                open.push(target.index());
            }
        });
    }
    let mut next = (0..).map(Lr0Id);
    let numbers: Vec<_> =
        is_reached.iter().map(|&is_reached| if is_reached { next.next() } else { None }).collect();
    if is_reached.contains(&false) {
        let mut is_reached = is_reached.into_iter();
        states.retain(|_| is_reached.next() == Some(true));
        for state in states {
            let gotos = state.gotos().len();
            state.transitions.retain_mut(|(_, target)| {
                numbers[target.index()].inspect(|&number| *target = number).is_some()
            });
            state.token_transitions = state.transitions.len() - gotos;
        }
    }
    numbers
}

/// For each state, those with a transition to it that precedence has left.
pub fn predecessors(states: &[State]) -> Vec<Vec<Lr0Id>> {
    let mut predecessors = vec![Vec::new(); states.len()];
    for (index, state) in states.iter().enumerate() {
        for (_, target) in state.live_transitions() {
            predecessors[target.index()].push(Lr0Id::new(index));
        }
    }
    predecessors
}
