//! Decides, by further tokens, a state and token that are in conflict or under a long condition.

use std::rc::Rc;

use super::bits::TokenSet;
use super::grammar::{Grammar, Prod, Sym};
use super::intern::{Interner, Map};
use super::lr0::{Lr0Id, State};
use super::precedence::Candidates;
use super::simulate::{Budget, Config, Exhausted, Frontier, Simulation};
use crate::bnf::{Bnf, Terminal};
use crate::sorted::SortedSet;

/// Steps of simulation for one state and token, and for a whole grammar.
const WORK_FOR_ONE: usize = 400_000;
const WORK_FOR_ALL: usize = 2_400_000;
/// Work that decides counts so many times less: the budget is there for broken grammars.
const REBATE: usize = 32;
/// What each still gets while the last quarter of the work for the whole grammar lasts.
const LEAST_WORK: usize = 500;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Choice {
    Shift(Lr0Id),
    Accept,
    Reduce(Prod),
    /// An index into the automaton's lookahead nodes.
    Look(u32),
    Error,
}

/// A decision by one more token.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct LookNode {
    pub entries: Vec<(Terminal, Choice)>,
    pub otherwise: Choice,
    /// The tokens that it and the nodes below it read.
    pub depth: usize,
}

/// Why lookahead did not decide.
#[derive(Clone, Debug)]
pub enum Undecided {
    /// Two moves can both go on with these tokens.
    Shared(Vec<Terminal>),
    OutOfWork,
}

impl From<Exhausted> for Undecided {
    fn from(_: Exhausted) -> Self {
        Self::OutOfWork
    }
}

pub struct Deepener<'a> {
    bnf: &'a Bnf,
    grammar: &'a Grammar,
    states: &'a [State],
    simulation: Simulation<'a>,
    has_right_conditions: bool,
    work_left: usize,
    pub nodes: Interner<LookNode>,
    /// The state that is being decided, and the tokens seen so far.
    state: Lr0Id,
    seen: Vec<Terminal>,
    /// The most tokens to use; `None` settles as yacc does.
    ceiling: Option<usize>,
    frontiers: Map<(Option<Prod>, Vec<Terminal>), Rc<Frontier>>,
    /// The moves that were in conflict when they were settled.
    settled: SortedSet<Option<Prod>>,
}

impl<'a> Deepener<'a> {
    pub fn new(bnf: &'a Bnf, grammar: &'a Grammar, states: &'a [State]) -> Self {
        Self {
            bnf,
            grammar,
            states,
            simulation: Simulation::new(grammar, states),
            has_right_conditions: grammar.productions.iter().any(|p| p.has_right_condition()),
            work_left: WORK_FOR_ALL,
            nodes: Interner::default(),
            state: Lr0Id(0),
            seen: Vec::new(),
            ceiling: None,
            frontiers: Map::default(),
            settled: SortedSet::new(),
        }
    }

    /// The choice, if `ceiling` tokens always make one.
    pub fn decide(
        &mut self,
        (state, token): (Lr0Id, Terminal),
        candidates: &Candidates,
        ceiling: usize,
    ) -> Result<Choice, Undecided> {
        (self.state, self.seen, self.ceiling) = (state, vec![token], Some(ceiling));
        let share = self.work_left.saturating_sub(WORK_FOR_ALL / 4).clamp(LEAST_WORK, WORK_FOR_ONE);
        let work = share.min(self.work_left);
        self.simulation.budget = Budget(work);
        self.frontiers.clear();
        let choice = self.choose(candidates.clone());
        let spent = (work - self.simulation.budget.0) / if choice.is_ok() { REBATE } else { 1 };
        self.work_left = self.work_left.saturating_sub(spent);
        choice
    }

    /// yacc's choice among what conditions and precedence leave, and the moves in conflict.
    pub fn settle(
        &mut self,
        (state, token): (Lr0Id, Terminal),
        candidates: &Candidates,
    ) -> (Choice, Candidates) {
        (self.state, self.seen, self.ceiling) = (state, vec![token], None);
        let choice = self.choose(candidates.clone()).expect("settling simulates nothing");
        let settled = std::mem::take(&mut self.settled);
        let (shifts, reduces) = (settled.contains(&None), settled.into_iter().flatten().collect());
        (choice, Candidates { shifts, reduces, is_refused: false })
    }

    /// It recurses once for each token of lookahead.
    fn choose(&mut self, mut candidates: Candidates) -> Result<Choice, Undecided> {
        let grammar = self.grammar;
        candidates.reduces.retain(|&id| !grammar.production(id).forbidden.contains(&self.seen));
        let strings = candidates.reduces.iter().flat_map(|&id| &grammar.production(id).forbidden);
        let awaited = strings.filter_map(|string| string.strip_prefix(&self.seen[..])?.first());
        let mut tokens = TokenSet::of(grammar.terminals, awaited.copied());
        let is_conditional = !tokens.is_empty();
        let left = candidates.clone().after_precedence(self.bnf, grammar, self.seen[0]);
        let mut moves: Vec<_> = left.each().collect();

        let mut otherwise = Choice::Error;
        match self.ceiling.filter(|_| moves.len() > 1) {
            None => {
                self.settled.extend(moves.iter().copied().filter(|_| moves.len() > 1));
                if let Some(&first) = moves.first().filter(|_| !left.is_refused) {
                    otherwise = self.choice(first);
                }
            }
            Some(_) if left.is_refused => return Err(Undecided::Shared(self.seen.clone())),
            Some(ceiling) => {
                if ceiling > 1 || self.has_right_conditions {
                    self.keep_viable(&mut moves)?;
                }
                let is_last = self.seen.len() >= ceiling || self.seen.ends_with(&[Terminal::END]);
                match moves[..] {
                    [] => {}
                    [only] => otherwise = self.choice(only),
                    _ if is_last => return Err(Undecided::Shared(self.seen.clone())),
                    _ => {
                        for &candidate in &moves {
                            let frontier = self.frontier(candidate, self.seen.len())?;
                            frontier.iter().for_each(|(_, next)| _ = tokens.add(next));
                        }
                    }
                }
            }
        }

        let mut entries = Vec::new();
        for token in tokens.iter() {
            self.seen.push(token);
            entries.push((token, self.choose(candidates.clone())?));
            self.seen.pop();
        }
        entries.retain(|&(_, choice)| choice != otherwise);
        let Some(&(_, first)) = entries.first() else { return Ok(otherwise) };
        let is_plain = !is_conditional && !matches!(first, Choice::Look(_));
        if is_plain && entries.iter().all(|&(_, choice)| choice == first) {
            return Ok(first);
        }
        let depths = entries.iter().map(|&(_, choice)| choice.depth(&self.nodes.values));
        let depth = depths.max().unwrap_or(1);
        Ok(Choice::Look(self.nodes.number(LookNode { entries, otherwise, depth })))
    }

    /// Drops the moves after which the tokens seen cannot come.
    fn keep_viable(&mut self, moves: &mut Vec<Option<Prod>>) -> Result<(), Undecided> {
        let mut all = SortedSet::new();
        for candidate in std::mem::take(moves) {
            let configs = self.configs(candidate, self.seen.len())?;
            moves.extend((!configs.is_empty()).then_some(candidate));
            // Two moves that lead to one stack share all that follows.
            if !self.has_right_conditions && !configs.into_iter().all(|config| all.insert(config)) {
                return Err(Undecided::Shared(self.seen.clone()));
            }
        }
        Ok(())
    }

    /// The configurations after a move and the first `length` tokens seen.
    fn configs(
        &mut self,
        candidate: Option<Prod>,
        length: usize,
    ) -> Result<Vec<Config>, Exhausted> {
        if length == 1 {
            return self.simulation.begin(self.state, candidate, self.seen[0]);
        }
        let frontier = self.frontier(candidate, length - 1)?;
        self.simulation.shift(&frontier, self.seen[length - 1])
    }

    fn frontier(
        &mut self,
        candidate: Option<Prod>,
        length: usize,
    ) -> Result<Rc<Frontier>, Exhausted> {
        let key = (candidate, self.seen[..length].to_vec());
        if let Some(known) = self.frontiers.get(&key) {
            return Ok(known.clone());
        }
        let configs = self.configs(candidate, length)?;
        let frontier = self.simulation.close(&configs, &TokenSet::full(self.grammar.terminals))?;
        Ok(self.frontiers.entry(key).or_insert(Rc::new(frontier)).clone())
    }

    fn choice(&self, reduction: Option<Prod>) -> Choice {
        let shift = || Choice::shift(&self.states[self.state.index()], self.seen[0]);
        reduction.map_or_else(shift, Choice::Reduce)
    }
}

impl Choice {
    pub fn shift(state: &State, token: Terminal) -> Self {
        state.target(Sym::of(token)).map_or(Self::Accept, Self::Shift)
    }

    /// The most tokens that it takes, the first included.
    pub fn depth(self, nodes: &[LookNode]) -> usize {
        match self {
            Self::Look(node) => 1 + nodes[node as usize].depth,
            _ => 1,
        }
    }

    /// The moves that it can end in.
    pub fn outcomes(self, nodes: &[LookNode]) -> Vec<Self> {
        let (mut seen, mut done) = (vec![self], 0);
        while let Some(&choice) = seen.get(done) {
            done += 1;
            let Self::Look(node) = choice else { continue };
            let node = &nodes[node as usize];
            for next in node.entries.iter().map(|entry| entry.1).chain([node.otherwise]) {
                if !seen.contains(&next) {
                    seen.push(next);
                }
            }
        }
        seen.retain(|choice| !matches!(choice, Self::Look(_) | Self::Error));
        seen
    }
}
