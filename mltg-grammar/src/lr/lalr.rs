//! LALR(1) lookahead sets, by DeRemer and Pennello, "Efficient Computation of LALR(1) Look-Ahead
//! Sets" (1982). A right condition of one token is a mask on each edge that ends its production.

use super::bits::{Flow, TokenSet, propagate};
use super::grammar::{Grammar, Sym};
use super::lr0::{Lr0Id, State};

/// Numbers the transitions on nonterminals.
struct Gotos<'a> {
    states: &'a [State],
    firsts: Vec<usize>,
}

impl Gotos<'_> {
    fn number(&self, from: Lr0Id, left: Sym) -> usize {
        let state = &self.states[from.index()];
        let index = state.find(left).expect("an item's symbol has a transition");
        self.firsts[from.index()] + index - state.token_transitions
    }
}

pub fn add_lookahead(grammar: &Grammar, states: &mut [State]) {
    let mut firsts = vec![0];
    for state in states.iter() {
        firsts.push(firsts[firsts.len() - 1] + state.gotos().len());
    }
    let gotos = Gotos { states, firsts };
    let all = TokenSet::full(grammar.terminals);
    let masks = grammar.empty_before().into_iter().map(|set| (set != all).then_some(set));
    let empty_before: Vec<_> = masks.collect();

    let mut follow = read_sets(grammar, states, &empty_before);
    let (includes, lookback) = relations(grammar, &gotos, &empty_before);
    propagate(&mut follow, &includes);

    for (goto, reductions) in lookback.iter().enumerate() {
        for &(state, reduction) in reductions {
            states[state.index()].reductions[reduction as usize].tokens.add(&follow[goto]);
        }
    }
    for reduction in states.iter_mut().flat_map(|state| &mut state.reductions) {
        if let Some(allowed) = &grammar.production(reduction.production).allowed {
            reduction.tokens.keep(allowed);
        }
    }
}

/// For each goto, the tokens that can be read next. They depend on its target only.
fn read_sets(
    grammar: &Grammar,
    states: &[State],
    empty_before: &[Option<TokenSet>],
) -> Vec<TokenSet> {
    let mut sets: Vec<_> = states.iter().map(|state| state.shifts.clone()).collect();
    let mut reads = vec![Vec::new(); states.len()];
    for (to, state) in states.iter().enumerate() {
        for &(left, target) in state.gotos().iter().filter(|goto| grammar.is_nullable(goto.0)) {
            reads[target.index()].push(Flow { to, mask: empty_before[left.index()].clone() });
        }
    }
    propagate(&mut sets, &reads);
    states.iter().flat_map(State::gotos).map(|(_, target)| sets[target.index()].clone()).collect()
}

/// For each goto, the reductions that end in it: a state and an index there.
type Lookback = Vec<Vec<(Lr0Id, u32)>>;

fn relations(
    grammar: &Grammar,
    gotos: &Gotos<'_>,
    empty_before: &[Option<TokenSet>],
) -> (Vec<Vec<Flow>>, Lookback) {
    let states = gotos.states;
    let (mut includes, mut lookback) = (Vec::new(), Vec::new());
    // Most productions have one symbol, so the first step is worth a table.
    let mut first_step = vec![Lr0Id(0); grammar.symbols()];
    let mut path = Vec::new();
    for (index, state) in states.iter().enumerate().filter(|(_, state)| !state.gotos().is_empty()) {
        for &(symbol, target) in &state.transitions {
            first_step[symbol.index()] = target;
        }
        for &(left, _) in state.gotos() {
            let alternatives = &grammar.alternatives[left.index()];
            let (mut flows, mut ends) = (Vec::new(), Vec::with_capacity(alternatives.len()));
            for &id in alternatives {
                let production = grammar.production(id);
                let right = production.right.as_slice();
                let mut at = Lr0Id::new(index);
                path.clear();
                while path.len() < right.len() {
                    let symbol = right[path.len()];
                    path.push(at);
                    at = match path.len() {
                        1 => first_step[symbol.index()],
                        _ => states[at.index()].target(symbol).expect("an item has a transition"),
                    };
                }
                let reductions = states[at.index()].reductions.as_slice();
                let mut reduction = 0;
                while reductions[reduction].production.0 != id.0 {
                    reduction += 1;
                }
                ends.push((at, reduction as u32));

                let mut mask = production.allowed.clone();
                while let Some(from) = path.pop()
                    && let symbol = right[path.len()]
                    && !grammar.is_token(symbol)
                {
                    flows.push(Flow { to: gotos.number(from, symbol), mask: mask.clone() });
                    if !grammar.is_nullable(symbol) {
                        break;
                    }
                    if let Some(tokens) = &empty_before[symbol.index()] {
                        mask.get_or_insert_with(|| tokens.clone()).keep(tokens);
                    }
                }
            }
            includes.push(flows);
            lookback.push(ends);
        }
    }
    (includes, lookback)
}
