//! A second way to find an ambiguity, where the outward search gives up: parse the symbols of one
//! reading's example again, with the other move.

use super::derivation::{Derivation, Step};
use super::facts::Facts;
use super::judge::Move;
use crate::bnf::Terminal;
use crate::lr::grammar::{Prod, Sym};
use crate::lr::intern::{Interner, Set};
use crate::lr::lr0::Lr0Id;
use crate::lr::simulate::Budget;

#[derive(Clone, Copy)]
struct Node {
    stack: u32,
    read: usize,
    /// The node before, and the move that led here.
    from: Option<(usize, Move)>,
}

/// A valid derivation of the same symbols as `known`, which makes `first` at the point of choice.
pub fn with_move(
    facts: &Facts<'_>,
    known: &Derivation,
    first: Move,
    budget: &mut Budget,
) -> Option<Derivation> {
    let grammar = facts.grammar;
    known.sentence(facts).filter(|sentence| sentence.is_valid)?;
    let leaf = |step: &Step| if let Step::Leaf(symbol) = *step { Some(symbol) } else { None };
    let (before, after) = known.steps.split_at(known.steps.iter().position(|&it| it == Step::Dot)?);
    let dot = before.iter().filter_map(leaf).count();
    // An empty symbol after the choice would bind the other reading for nothing.
    let after = after.iter().filter_map(leaf).filter(|&symbol| !grammar.is_nullable(symbol));
    let symbols: Vec<_> = before.iter().filter_map(leaf).chain(after).collect();

    let mut stacks = Interner::<(Option<u32>, Lr0Id)>::default();
    let stack = stacks.number((None, known.start(facts)?));
    let (mut nodes, mut seen) = (vec![Node { stack, read: 0, from: None }], Set::default());
    for index in 0.. {
        let Node { stack, read, from } = *nodes.get(index)?;
        let (state, next) = (&facts.states[stacks.values[stack as usize].1.index()], symbols[read]);
        let is_choice = read == dot && from.is_none_or(|(_, last)| last.is_none());
        let fits = state.reductions.iter().filter(|it| it.tokens.meets(&facts.first[next.index()]));
        for step in [None].into_iter().chain(fits.map(|it| Some(it.production))) {
            budget.spend(1).ok()?;
            if is_choice && step != first || read < dot && step.is_some() {
                continue;
            }
            if step.is_none()
                && next == Sym::of(Terminal::END)
                && state.shifts.contains(Terminal::END)
            {
                return derivation(facts, (&nodes, index), &symbols, dot);
            }
            let production = step.map(|id| grammar.production(id));
            let (symbol, length) = production.map_or((next, 0), |it| (it.left, it.right.len()));
            let below = (0..length).try_fold(stack, |stack, _| stacks.values[stack as usize].0)?;
            let Some(target) = facts.states[stacks.values[below as usize].1.index()].target(symbol)
            else {
                continue;
            };
            let (stack, read) =
                (stacks.number((Some(below), target)), read + usize::from(step.is_none()));
            if seen.insert((stack, read)) {
                nodes.push(Node { stack, read, from: Some((index, step)) });
            }
        }
    }
    None
}

fn derivation(
    facts: &Facts<'_>,
    (nodes, last): (&[Node], usize),
    symbols: &[Sym],
    dot: usize,
) -> Option<Derivation> {
    let way = std::iter::successors(nodes[last].from, |&(index, _)| nodes[index].from);
    let mut moves: Vec<_> = way.map(|(_, step)| step).collect();
    moves.reverse();
    let mut derivation = Derivation::default();
    let (steps, mut starts, mut symbols) = (&mut derivation.steps, Vec::new(), symbols.iter());
    for (index, step) in moves.into_iter().chain([None]).enumerate() {
        let kept = starts.len() - step.map_or(0, |id| facts.grammar.production(id).right.len());
        let start = starts.get(kept).copied().unwrap_or(steps.len());
        starts.truncate(kept);
        starts.push(start);
        steps.extend((index == dot).then_some(Step::Dot));
        match step {
            None => steps.push(Step::Leaf(*symbols.next()?)),
            Some(id) => {
                steps.insert(start, Step::Open(id));
                steps.push(Step::Close);
            }
        }
    }
    let top = steps.iter().find_map(|step| match *step {
        Step::Open(id) => Some(facts.grammar.production(id).left),
        Step::Leaf(symbol) => Some(symbol),
        Step::Close | Step::Dot => None,
    });
    steps.insert(0, Step::Open(start_production(facts, top?)?));
    steps.push(Step::Close);
    derivation.sentence(facts).filter(|sentence| sentence.is_valid).map(|_| derivation)
}

fn start_production(facts: &Facts<'_>, symbol: Sym) -> Option<Prod> {
    let users = facts.uses[symbol.index()].iter().map(|&item| facts.grammar.place(item).0);
    users.rev().find(|&id| facts.grammar.production(id).origin.is_none())
}
