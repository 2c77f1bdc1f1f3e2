//! Follows every production through the tables, from each state in which it can begin.

use std::collections::BTreeSet;

use mltg_grammar::description::Description;
use mltg_runtime::tables::{
    LookaheadId, Move, Nonterminal, ProductionId, StateId, Symbol, Tables, Terminal,
};
use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use super::{Numbering, refine};

/// The inputs in front of which a move is not made.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Guard {
    pub strings: BTreeSet<Vec<Terminal>>,
    /// After such a token, the move is made only where the decision is for it.
    pub looks: Vec<(Terminal, LookaheadId, Move)>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Element {
    Token(Terminal),
    /// The copy with this index.
    Copy(usize),
    Guard(usize),
}

/// A nonterminal in the states that treat it alike, with the productions that can finish there.
pub struct Copy {
    pub left: Nonterminal,
    pub productions: Vec<(ProductionId, Vec<Element>)>,
}

pub struct Unfolded {
    pub copies: Vec<Copy>,
    pub guards: Vec<Guard>,
    /// Each start symbol's number, and a copy of it.
    pub roots: Vec<(usize, usize)>,
}

/// A set of terminals. A big integer is a bit set that is at hand.
type Tokens = BigUint;

struct Unfolder<'d> {
    description: &'d Description,
    tables: &'d Tables,
    /// Whether a decision on several tokens can refuse a tree that meets its conditions.
    looks_refuse: bool,
    /// For each nonterminal: whether it can be empty, and what it can begin with.
    firsts: Vec<(bool, Tokens)>,
    places: Numbering<(StateId, Nonterminal)>,
    /// For each place, what can follow it, and the places that end where it does.
    follows: Vec<(Tokens, Vec<usize>)>,
    guards: Numbering<Guard>,
    /// Each reduction that looks at the input: its state, its place and its index there.
    reductions: Vec<(StateId, usize, usize)>,
}

pub fn unfold(description: &Description) -> Unfolded {
    let (tables, bnf) = (&description.tables, &description.lowered.bnf);
    let mut alternatives = Vec::new();
    for id in (0..description.origins.len()).map(ProductionId::new) {
        let left = tables.shape(id).0.index();
        alternatives.resize(alternatives.len().max(left + 1), Vec::new());
        alternatives[left].push(id);
    }
    let is_long = |it: &mltg_grammar::bnf::Production| it.not_before.iter().any(|it| it.len() > 1);
    let mut unfolder = Unfolder {
        description,
        tables,
        looks_refuse: bnf.expect.is_some()
            || bnf.productions.iter().any(is_long)
                && bnf.terminals.iter().any(|it| it.precedence.is_some()),
        firsts: firsts(tables, &alternatives),
        places: Numbering::default(),
        follows: Vec::new(),
        guards: Numbering::default(),
        reductions: Vec::new(),
    };
    let mut roots = Vec::new();
    for start in 0..bnf.starts.len() {
        for (production, _) in tables.outline.kernels.pairs(start) {
            if let Some(Symbol::Nonterminal(left)) =
                tables.right_side(ProductionId(production)).next()
            {
                let place = unfolder.place(StateId::new(start), left);
                unfolder.follows[place].0.set_bit(Terminal::END.0.into(), true);
                roots.push((start, place));
            }
        }
    }
    let mut copies = Vec::new();
    while let Some(&(state, left)) = unfolder.places.values.get(copies.len()) {
        let mut productions = Vec::new();
        for &id in &alternatives[left.index()] {
            let Some((elements, end)) = unfolder.follow(copies.len(), state, id) else { continue };
            unfolder.reductions.extend(end.map(|end| (end, copies.len(), productions.len())));
            productions.push((id, elements));
        }
        copies.push(Copy { left, productions });
    }
    unfolder.guard_reductions(&mut copies);
    merge(Unfolded { copies, guards: unfolder.guards.values, roots })
}

impl Unfolder<'_> {
    fn place(&mut self, state: StateId, left: Nonterminal) -> usize {
        let place = self.places.number((state, left));
        self.follows.resize_with(self.places.values.len(), Default::default);
        place
    }

    /// The elements of `production`, and the state that decides on its reduction if one does. There
    /// are none if one of its shifts is gone.
    fn follow(
        &mut self,
        place: usize,
        from: StateId,
        production: ProductionId,
    ) -> Option<(Vec<Element>, Option<StateId>)> {
        let (tables, mut elements, mut state) = (self.tables, Vec::new(), Some(from));
        let mut states = Vec::new();
        for symbol in tables.right_side(production) {
            let from = state?;
            let action = match symbol {
                Symbol::Nonterminal(left) => {
                    states.push((elements.len(), from, left));
                    elements.push(Element::Copy(0));
                    tables.goto(from, left)
                }
                Symbol::Terminal(token) => {
                    let mut action = tables.action(from, token);
                    if let Move::Look(node) = action {
                        action = shift_of(tables, node)?;
                        if self.looks_refuse {
                            let guard =
                                Guard { looks: vec![(token, node, action)], ..Guard::default() };
                            elements.push(Element::Guard(self.guards.number(guard)));
                        }
                    }
                    elements.push(Element::Token(token));
                    action
                }
            };
            state = match action {
                Move::Shift(next) => Some(next),
                Move::ShiftReduce(_) => None,
                _ => return None,
            };
        }
        let (mut after, mut is_last) = (Tokens::default(), true);
        for index in (0..elements.len() * usize::from(!states.is_empty())).rev() {
            match elements[index] {
                Element::Token(token) => (after, is_last) = (Tokens::from(1u8) << token.0, false),
                Element::Guard(_) => {}
                Element::Copy(_) => {
                    let (_, from, left) = states.pop()?;
                    let child = self.place(from, left);
                    elements[index] = Element::Copy(child);
                    self.follows[child].0 |= &after;
                    self.follows[place].1.extend(is_last.then_some(child));
                    match &self.firsts[left.index()] {
                        (true, first) => after |= first,
                        (false, first) => (after, is_last) = (first.clone(), false),
                    }
                }
            }
        }
        Some((elements, state))
    }

    /// Guards each reduction against what may follow it, and yet does not lead to it.
    fn guard_reductions(&mut self, copies: &mut [Copy]) {
        let mut open: BTreeSet<usize> = (0..copies.len()).collect();
        while let Some(place) = open.pop_first() {
            let (tokens, children) = self.follows[place].clone();
            for child in children {
                let joined = &self.follows[child].0 | &tokens;
                if joined != self.follows[child].0 {
                    self.follows[child].0 = joined;
                    open.insert(child);
                }
            }
        }
        let reductions = std::mem::take(&mut self.reductions);
        let mut lookaheads: FxHashMap<_, (Tokens, Option<Option<usize>>)> = FxHashMap::default();
        for &(state, place, index) in &reductions {
            let key = (state, copies[place].productions[index].0);
            lookaheads.entry(key).or_default().0 |= &self.follows[place].0;
        }
        for (state, place, index) in reductions {
            let (production, elements) = &mut copies[place].productions[index];
            let (tokens, guard) = lookaheads.entry((state, *production)).or_default();
            let guard = guard.get_or_insert_with(|| self.guard(state, *production, tokens));
            elements.extend(guard.map(Element::Guard));
        }
    }

    fn guard(
        &mut self,
        state: StateId,
        production: ProductionId,
        tokens: &Tokens,
    ) -> Option<usize> {
        let (mut guard, wanted) = (Guard::default(), Move::Reduce(production));
        let origin = self.description.origins[production.index()]?;
        let conditions = &self.description.lowered.bnf.productions[origin.index()].not_before;
        guard.strings.extend(conditions.iter().filter(|it| tokens.bit(it[0].0.into())).cloned());
        for token in self.tables.all_terminals().filter(|token| tokens.bit(token.0.into())) {
            match self.tables.action(state, token) {
                Move::Look(node) => {
                    guard.looks.extend(self.looks_refuse.then_some((token, node, wanted)))
                }
                action if action == wanted => {}
                _ => _ = guard.strings.insert(vec![token]),
            }
        }
        (guard != Guard::default()).then(|| self.guards.number(guard))
    }
}

fn shift_of(tables: &Tables, node: LookaheadId) -> Option<Move> {
    tables.lookahead.pairs(node.index()).find_map(|(_, code)| match tables.codes.decode(code) {
        Move::Look(deeper) => shift_of(tables, deeper),
        action @ (Move::Shift(_) | Move::ShiftReduce(_)) => Some(action),
        _ => None,
    })
}

fn firsts(tables: &Tables, alternatives: &[Vec<ProductionId>]) -> Vec<(bool, Tokens)> {
    let mut firsts = vec![(false, Tokens::default()); alternatives.len()];
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for (left, productions) in alternatives.iter().enumerate().rev() {
            let mut found = firsts[left].clone();
            for &id in productions {
                let is_empty = tables.right_side(id).all(|symbol| match symbol {
                    Symbol::Terminal(token) => {
                        found.1.set_bit(token.0.into(), true);
                        false
                    }
                    Symbol::Nonterminal(used) => {
                        found.1 |= &firsts[used.index()].1;
                        firsts[used.index()].0
                    }
                });
                found.0 |= is_empty;
            }
            has_changed |= found != firsts[left];
            firsts[left] = found;
        }
    }
    firsts
}

/// Keeps one of the copies that have the same trees.
fn merge(Unfolded { copies, guards, mut roots }: Unfolded) -> Unfolded {
    let mut shapes = Numbering::default();
    let shape = |copy: &Copy| {
        let mut key = vec![copy.left.index()];
        for (id, elements) in &copy.productions {
            key.push(2 * id.index());
            key.extend(elements.iter().filter_map(|it| match it {
                Element::Guard(guard) => Some(2 * guard + 1),
                _ => None,
            }));
        }
        shapes.number(key)
    };
    let children = |copy: &Copy| -> Vec<usize> {
        let elements = copy.productions.iter().flat_map(|(_, elements)| elements);
        elements
            .filter_map(|it| if let &Element::Copy(child) = it { Some(child) } else { None })
            .collect()
    };
    let children: Vec<_> = copies.iter().map(children).collect();
    let classes = refine(copies.iter().map(shape).collect(), |copy| children[copy].iter().copied());
    let mut kept = Vec::new();
    for (mut copy, &class) in copies.into_iter().zip(&classes) {
        if class == kept.len() {
            for element in copy.productions.iter_mut().flat_map(|(_, elements)| elements) {
                if let Element::Copy(child) = element {
                    *child = classes[*child];
                }
            }
            kept.push(copy);
        }
    }
    roots.iter_mut().for_each(|root| root.1 = classes[root.1]);
    Unfolded { copies: kept, guards, roots }
}
