//! Finds tables that would push empty rules for ever. Only a settled conflict can make them.

use std::collections::HashSet;

use super::Automaton;
use super::deepen::Choice;
use super::grammar::Prod;
use super::lr0::Lr0Id;
use crate::bnf::Terminal;

impl Automaton {
    /// An empty production and a token before which the parser would reduce it without end.
    pub(super) fn endless_reduction(&self) -> Option<(Prod, Terminal)> {
        self.states_before_empty_cycles().into_iter().find_map(|state| {
            let mut tokens = (0..self.grammar.terminals).map(Terminal::new);
            tokens.find_map(|token| Some((self.returns_to(state, token)?, token)))
        })
    }

    /// What remains when states with no transition on a nullable symbol are peeled off.
    fn states_before_empty_cycles(&self) -> Vec<Lr0Id> {
        let mut exits = vec![0; self.states];
        let mut sources = vec![Vec::new(); self.states];
        for (index, state) in self.lr0.iter().enumerate() {
            for (_, target) in state.gotos().iter().filter(|goto| self.grammar.is_nullable(goto.0))
            {
                exits[index] += 1;
                sources[target.index()].push(index);
            }
        }
        let mut open: Vec<_> = (0..self.states).filter(|&index| exits[index] == 0).collect();
        while let Some(index) = open.pop() {
            for &source in &sources[index] {
                exits[source] -= 1;
                open.extend((exits[source] == 0).then_some(source));
            }
        }
        (0..self.states).filter(|&index| exits[index] > 0).map(Lr0Id::new).collect()
    }

    /// The first reduction of a run on `token` that puts `state` on top of itself.
    fn returns_to(&self, state: Lr0Id, token: Terminal) -> Option<Prod> {
        let mut open = vec![(vec![state], None)];
        let mut seen = HashSet::new();
        while let Some((stack, first)) = open.pop() {
            for choice in self.choice(stack[stack.len() - 1], token).outcomes(&self.nodes) {
                let Choice::Reduce(id) = choice else { continue };
                let production = self.grammar.production(id);
                let below = &stack[..stack.len().saturating_sub(production.right.len())];
                let top =
                    below.last().and_then(|top| self.lr0[top.index()].target(production.left));
                let first = first.or(Some(id));
                match top {
                    Some(top) if top == state => return first,
                    // A loop through another state is found from that state.
                    Some(top) if !below.contains(&top) => {
                        let stack = [below, &[top]].concat();
                        if seen.insert(stack.clone()) {
                            open.push((stack, first));
                        }
                    }
                    _ => {}
                }
            }
        }
        None
    }
}
