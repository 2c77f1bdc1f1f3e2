//! Derivations, kept flat, and built from the point of choice outwards.

use super::facts::{Facts, Leading};
use crate::bnf::Terminal;
use crate::lr::grammar::{Item, Prod, Sym};
use crate::lr::lr0::Lr0Id;

/// An example is not spelled out past this many steps.
const MOST_STEPS: usize = 20_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    Open(Prod),
    /// A token, or a nonterminal that stands for its shortest sentence.
    Leaf(Sym),
    Close,
    /// The point of choice.
    Dot,
}

#[derive(Clone, Default)]
pub struct Derivation {
    pub steps: Vec<Step>,
    /// What is still to come, last first.
    pending: Vec<Step>,
}

/// The tokens of a derivation, without `$END`.
#[derive(PartialEq, Eq)]
pub struct Sentence {
    pub tokens: Vec<Terminal>,
    pub dot: usize,
    /// Whether conditions and precedence allow the derivation.
    pub is_valid: bool,
}

impl Derivation {
    /// The production of `item`, with the point of choice at its place.
    pub fn at(facts: &Facts<'_>, item: Item) -> Self {
        let mut derivation = Self::default();
        derivation.enter(facts, item, 0);
        derivation.steps.push(Step::Dot);
        derivation
    }

    /// Opens the production of `item`. What lies after the place, less `skipped`, is to come.
    fn enter(&mut self, facts: &Facts<'_>, item: Item, skipped: usize) {
        let (_, before, after) = facts.split(item);
        self.steps.push(Step::Open(facts.grammar.place(item).0));
        self.steps.extend(before.iter().copied().map(Step::Leaf));
        self.pending.push(Step::Close);
        self.pending.extend(after[skipped..].iter().rev().copied().map(Step::Leaf));
    }

    /// Makes all so far the symbol after `item`.
    pub fn wrap(&mut self, facts: &Facts<'_>, item: Item) {
        self.finish();
        let inner = std::mem::take(&mut self.steps);
        self.enter(facts, item, 1);
        self.steps.extend(inner);
    }

    /// The production that holds the point of choice.
    pub fn chosen(&self) -> Option<Prod> {
        let before = self.steps.iter().rev().skip_while(|&&step| step != Step::Dot);
        before.copied().find_map(|step| if let Step::Open(id) = step { Some(id) } else { None })
    }

    /// The state in which a derivation from a start production begins.
    pub fn start(&self, facts: &Facts<'_>) -> Option<Lr0Id> {
        let Step::Open(root) = *self.steps.first()? else { return None };
        let left = facts.grammar.production(root).left;
        facts.grammar.starts.iter().position(|&it| it == left).map(Lr0Id::new)
    }

    fn next_symbol(&mut self) -> Option<Sym> {
        loop {
            match self.pending.pop()? {
                Step::Leaf(symbol) => return Some(symbol),
                step => self.steps.push(step),
            }
        }
    }

    /// Leaves the next symbol as it is.
    pub fn pass(&mut self) {
        let symbol = self.next_symbol();
        self.steps.extend(symbol.map(Step::Leaf));
    }

    /// Derives the next symbol by the production of `item`, up to that place.
    pub fn expand(&mut self, facts: &Facts<'_>, item: Item) {
        self.next_symbol();
        self.enter(facts, item, 0);
    }

    /// Derives the next symbol so that it begins with the token.
    pub fn lead(&mut self, facts: &Facts<'_>, leading: &Leading) {
        let mut next = self.next_symbol();
        let outer = std::mem::take(&mut self.pending);
        while let Some(symbol) = next.filter(|&symbol| !facts.grammar.is_token(symbol))
            && let Some((_, item)) = leading.ways[symbol.index()]
        {
            self.enter(facts, item, 0);
            next = self.next_symbol();
        }
        self.steps.extend(next.map(Step::Leaf));
        self.finish();
        self.pending = outer;
    }

    pub fn finish(&mut self) {
        self.steps.extend(self.pending.drain(..).rev());
    }

    /// The steps, with the leaves for which `is_wanted` holds replaced by their shortest production.
    pub fn unfolded(
        &self,
        facts: &Facts<'_>,
        is_wanted: impl Fn(Sym) -> bool,
    ) -> Option<Vec<Step>> {
        let (mut steps, mut pending) =
            (Vec::new(), Vec::from_iter(self.steps.iter().rev().copied()));
        while let Some(step) = pending.pop() {
            match step {
                _ if steps.len() > MOST_STEPS => return None,
                Step::Leaf(symbol) if !facts.grammar.is_token(symbol) && is_wanted(symbol) => {
                    let id = facts.grammar.shortest[symbol.index()].production;
                    steps.push(Step::Open(id));
                    pending.push(Step::Close);
                    let right = &facts.grammar.production(id).right;
                    pending.extend(right.iter().rev().copied().map(Step::Leaf));
                }
                step => steps.push(step),
            }
        }
        Some(steps)
    }

    /// The sentence of a derivation from a start production.
    pub fn sentence(&self, facts: &Facts<'_>) -> Option<Sentence> {
        let steps = self.unfolded(facts, |_| true)?;
        let (mut tokens, mut dot) = (Vec::new(), 0);
        for step in &steps {
            match step {
                Step::Leaf(symbol) => tokens.push(symbol.token()),
                Step::Dot => dot = tokens.len(),
                _ => {}
            }
        }
        let is_valid = replay(facts, self.start(facts)?, &steps, &tokens).is_some();
        tokens.pop();
        Some(Sentence { tokens, dot, is_valid })
    }
}

/// Makes the moves of `steps`, if the automaton has them all.
fn replay(facts: &Facts<'_>, start: Lr0Id, steps: &[Step], mut tokens: &[Terminal]) -> Option<()> {
    let grammar = facts.grammar;
    let (mut top, mut open) = (start, Vec::new());
    for &step in steps {
        let state = &facts.states[top.index()];
        match step {
            Step::Open(id) => open.push((id, top)),
            Step::Leaf(symbol) if !state.shifts.contains(symbol.token()) => return None,
            Step::Leaf(symbol) if symbol.token() == Terminal::END => break,
            Step::Leaf(symbol) => (top, tokens) = (state.target(symbol)?, &tokens[1..]),
            Step::Close => {
                let (id, from) = open.pop()?;
                let production = grammar.production(id);
                let reduction = state.reductions.iter().find(|it| it.production == id)?;
                if !reduction.tokens.contains(tokens[0])
                    || production.forbidden.iter().any(|string| tokens.starts_with(string))
                {
                    return None;
                }
                top = facts.states[from.index()].target(production.left)?;
            }
            Step::Dot => {}
        }
    }
    Some(())
}
