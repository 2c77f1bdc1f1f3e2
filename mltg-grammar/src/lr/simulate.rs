//! Runs the LR(0) automaton from the middle of a parse, down every choice, to find the tokens that
//! can follow a move. After Charles, "A Practical Method for Constructing Efficient LALR(k) Parsers
//! with Automatic Error Recovery" (1991).

use std::collections::VecDeque;
use std::collections::hash_map::Entry;
use std::rc::Rc;

use super::bits::TokenSet;
use super::grammar::{Grammar, Prod, Sym};
use super::intern::{Interner, Map};
use super::lr0::{Lr0Id, State};
use crate::bnf::Terminal;

/// The work that a search may still do.
pub struct Budget(pub usize);

/// A search ran out of its [`Budget`].
pub struct Exhausted;

impl Budget {
    pub fn spend(&mut self, work: usize) -> Result<(), Exhausted> {
        self.0 = self.0.saturating_sub(work);
        if self.0 == 0 { Err(Exhausted) } else { Ok(()) }
    }
}

mltg_runtime::index_type! {
    /// The top of a stack. Below its known states lies any path of the automaton.
    StackId(u32);
    /// The token strings that the conditions of finished productions forbid from here on.
    BansId(u32);
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Config {
    stack: StackId,
    bans: BansId,
}

/// Configurations, each with the tokens that it can shift.
pub type Frontier = Vec<(Config, TokenSet)>;

pub struct Simulation<'a> {
    grammar: &'a Grammar,
    states: &'a [State],
    predecessors: Vec<Vec<Lr0Id>>,
    stacks: Interner<(Option<StackId>, Lr0Id)>,
    bans: Interner<Vec<&'a [Terminal]>>,
    /// The stacks after a reduction that takes so many states from below a known one.
    landings: Map<(Lr0Id, usize, Sym), Rc<[StackId]>>,
    pub budget: Budget,
}

impl<'a> Simulation<'a> {
    pub fn new(grammar: &'a Grammar, states: &'a [State]) -> Self {
        let mut bans = Interner::default();
        bans.number(Vec::new());
        let predecessors = super::lr0::predecessors(states);
        let (stacks, landings) = Default::default();
        Self { grammar, states, predecessors, stacks, bans, landings, budget: Budget(0) }
    }

    /// Where a move leads once `token` is shifted. The move is a reduction, or else the shift.
    pub fn begin(
        &mut self,
        state: Lr0Id,
        reduction: Option<Prod>,
        token: Terminal,
    ) -> Result<Vec<Config>, Exhausted> {
        self.budget.spend(1)?;
        let config = Config { stack: self.push(None, state), bans: BansId(0) };
        let only = TokenSet::of(self.grammar.terminals, [token]);
        let frontier = match reduction {
            None => vec![(config, only)],
            Some(production) => {
                let reduced = self.reduce(config, production)?;
                self.close(&reduced, &only)?
            }
        };
        self.shift(&frontier, token)
    }

    /// Makes every run of reductions that one of `tokens` allows.
    pub fn close(&mut self, configs: &[Config], tokens: &TokenSet) -> Result<Frontier, Exhausted> {
        let mut reached: Frontier =
            configs.iter().map(|&config| (config, tokens.clone())).collect();
        let mut places: Map<Config, usize> = configs.iter().copied().zip(0..).collect();
        let mut open = VecDeque::from_iter(0..reached.len());
        while let Some(index) = open.pop_front() {
            let config = reached[index].0;
            for reduction in &self.top(config).reductions {
                let tokens = reached[index].1.shared(&reduction.tokens);
                if tokens.is_empty() {
                    continue;
                }
                for next in self.reduce(config, reduction.production)? {
                    match places.entry(next) {
                        Entry::Occupied(place) => {
                            if reached[*place.get()].1.add(&tokens) {
                                open.push_back(*place.get());
                            }
                        }
                        Entry::Vacant(place) => {
                            open.push_back(*place.insert(reached.len()));
                            reached.push((next, tokens.clone()));
                        }
                    }
                }
            }
        }
        reached.retain_mut(|(config, tokens)| {
            tokens.keep(&self.top(*config).shifts);
            for ban in &self.bans.values[config.bans.index()] {
                if let [token] = ban {
                    tokens.remove(*token);
                }
            }
            !tokens.is_empty()
        });
        Ok(reached)
    }

    /// The configurations after `token`, in order.
    pub fn shift(
        &mut self,
        frontier: &Frontier,
        token: Terminal,
    ) -> Result<Vec<Config>, Exhausted> {
        self.budget.spend(1 + frontier.len() / 8)?;
        let mut shifted = Vec::new();
        for &(config, _) in frontier.iter().filter(|(_, tokens)| tokens.contains(token)) {
            self.budget.spend(1)?;
            let stack = match self.top(config).target(Sym::of(token)) {
                Some(target) => self.push(Some(config.stack), target),
                None => config.stack,
            };
            let bans = self.bans.values[config.bans.index()].iter();
            let bans = bans.filter_map(|ban| ban.strip_prefix(&[token])).collect();
            shifted.push(Config { stack, bans: BansId(self.bans.number(bans)) });
        }
        shifted.sort_unstable();
        shifted.dedup();
        Ok(shifted)
    }

    fn top(&self, config: Config) -> &'a State {
        &self.states[self.stacks.values[config.stack.index()].1.index()]
    }

    fn push(&mut self, below: Option<StackId>, state: Lr0Id) -> StackId {
        StackId(self.stacks.number((below, state)))
    }

    fn goto(&mut self, stack: StackId, left: Sym) -> Option<StackId> {
        let target = self.states[self.stacks.values[stack.index()].1.index()].target(left)?;
        let is_cycle = self.grammar.is_nullable(left) && self.has_emptily_left(stack, target);
        Some(self.push((!is_cycle).then_some(stack), target))
    }

    /// Whether only symbols that can be empty lie above `state`. Such a stack could grow for ever,
    /// so its lower part is forgotten. No k is enough for that grammar anyway.
    fn has_emptily_left(&self, stack: StackId, state: Lr0Id) -> bool {
        let mut next = Some(stack);
        while let Some(stack) = next {
            let (below, top) = self.stacks.values[stack.index()];
            if top == state {
                return true;
            }
            let entry = self.states[top.index()].entry(self.grammar);
            next = below.filter(|_| entry.is_some_and(|symbol| self.grammar.is_nullable(symbol)));
        }
        false
    }

    fn reduce(&mut self, config: Config, id: Prod) -> Result<Vec<Config>, Exhausted> {
        let production = self.grammar.production(id);
        let Config { mut stack, mut bans } = config;
        if !production.forbidden.is_empty() {
            let mut all = self.bans.values[bans.index()].clone();
            all.extend(production.forbidden.iter().map(Vec::as_slice));
            all.sort_unstable();
            all.dedup();
            bans = BansId(self.bans.number(all));
        }
        let mut count = production.right.len();
        while count > 0
            && let (Some(below), _) = self.stacks.values[stack.index()]
        {
            (stack, count) = (below, count - 1);
        }
        let stacks = match count {
            0 => self.goto(stack, production.left).into_iter().collect(),
            _ => self.land(self.stacks.values[stack.index()].1, count, production.left),
        };
        self.budget.spend(1 + stacks.len())?;
        Ok(stacks.iter().map(|&stack| Config { stack, bans }).collect())
    }

    fn land(&mut self, bottom: Lr0Id, count: usize, left: Sym) -> Rc<[StackId]> {
        if let Some(known) = self.landings.get(&(bottom, count, left)) {
            return known.clone();
        }
        let mut level = vec![bottom];
        for _ in 0..count {
            level =
                level.iter().flat_map(|state| &self.predecessors[state.index()]).copied().collect();
            level.sort_unstable();
            level.dedup();
        }
        let stacks = level.into_iter().filter_map(|state| {
            let below = self.push(None, state);
            self.goto(below, left)
        });
        let stacks: Rc<[StackId]> = stacks.collect();
        self.landings.insert((bottom, count, left), stacks.clone());
        stacks
    }
}
