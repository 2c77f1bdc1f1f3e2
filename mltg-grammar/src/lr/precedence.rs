//! Settles a shift against reductions as yacc does.

use std::cmp::Ordering;

use super::bits::TokenSet;
use super::grammar::{Grammar, Prod};
use super::lr0::State;
use crate::bnf::{Associativity, Bnf, Terminal};

/// What a state might do with one token.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Candidates {
    pub shifts: bool,
    pub reduces: Vec<Prod>,
    /// `nonassoc` has made the token an error, whatever reductions remain.
    pub is_refused: bool,
}

impl Candidates {
    pub fn of(state: &State, token: Terminal) -> Self {
        let reductions = state.reductions.iter().filter(|r| r.tokens.contains(token));
        let reduces = reductions.map(|reduction| reduction.production).collect();
        Self { shifts: state.shifts.contains(token), reduces, is_refused: false }
    }

    pub fn count(&self) -> usize {
        usize::from(self.shifts) + self.reduces.len()
    }

    /// The shift as `None`, then the reductions: yacc takes the first.
    pub fn each(&self) -> impl Iterator<Item = Option<Prod>> {
        self.shifts.then_some(None).into_iter().chain(self.reduces.iter().copied().map(Some))
    }

    pub fn after_precedence(mut self, bnf: &Bnf, grammar: &Grammar, token: Terminal) -> Self {
        let Some(own) = bnf.terminals[token.index()].precedence else { return self };
        self.reduces.retain(|&id| {
            let Some(other) = grammar.production(id).precedence.filter(|_| self.shifts) else {
                return true;
            };
            let (shifts, reduces) = match (other.level.cmp(&own.level), own.associativity) {
                (Ordering::Less, _) | (Ordering::Equal, Associativity::Right) => (true, false),
                (Ordering::Greater, _) | (_, Associativity::Left) => (false, true),
                (_, Associativity::Nonassoc) => (false, false),
                (_, Associativity::Unstated) => (true, true),
            };
            self.shifts = shifts;
            self.is_refused |= !shifts && !reduces;
            reduces
        });
        self
    }
}

/// Takes from `state` what precedence rules out, and gives the tokens that are still undecided.
/// A token that begins a longer condition keeps all its candidates, since conditions come first.
pub fn apply(bnf: &Bnf, grammar: &Grammar, state: &mut State) -> Vec<(Terminal, Candidates)> {
    let mut open = Vec::new();
    if state.reductions.is_empty() {
        return open;
    }
    let mut taken = state.shifts.clone();
    let mut contested = TokenSet::new(grammar.terminals);
    let mut conditional = contested.clone();
    for reduction in &state.reductions {
        contested.add(&taken.shared(&reduction.tokens));
        taken.add(&reduction.tokens);
        let firsts = grammar.production(reduction.production).forbidden.iter().map(|s| s[0]);
        firsts
            .filter(|&first| reduction.tokens.contains(first))
            .for_each(|t| conditional.insert(t));
    }
    contested.add(&conditional);
    for token in contested.iter() {
        let candidates = Candidates::of(state, token);
        if conditional.contains(token) {
            open.push((token, candidates));
            continue;
        }
        let left = candidates.after_precedence(bnf, grammar, token);
        if !left.shifts {
            state.shifts.remove(token);
        }
        for reduction in &mut state.reductions {
            if left.is_refused || !left.reduces.contains(&reduction.production) {
                reduction.tokens.remove(token);
            }
        }
        if left.count() > 1 {
            open.push((token, left));
        }
    }
    open
}
