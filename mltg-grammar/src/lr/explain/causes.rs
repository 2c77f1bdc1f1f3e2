//! Sorts conflicts by their cause.

use mltg_runtime::order::Order;
use mltg_runtime::span::Span;

use super::facts::Facts;
use crate::bnf::{Bnf, BnfId, Nonterminal, RuleId, Symbol, Terminal};
use crate::lr::Conflict;
use crate::lr::lr0::Lr0Id;
use crate::sorted::{SortedMap, SortedSet};

/// An alternative as the user wrote it, which may have become several productions.
pub type Written = (Span, RuleId, usize);

pub struct Cause<'a> {
    /// Those with the shortest way to their state come first.
    pub conflicts: Vec<&'a Conflict>,
    /// The rule whose operators have no order, if that is the cause.
    pub operand: Option<Nonterminal>,
}

/// Conflicts with a tie in common have one cause.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Tie {
    Operand(Nonterminal),
    State(Vec<Written>, Lr0Id),
    Shift(Vec<Written>, Written),
    Reductions(Vec<Written>),
    /// The rules that would end, and those that would read the token.
    Rules(Terminal, [SortedSet<RuleId>; 2]),
}

pub fn written(bnf: &Bnf, id: BnfId) -> Written {
    let production = &bnf.productions[id.index()];
    (production.span, production.owner, production.alternative)
}

/// The causes, in the order of the description.
pub fn group<'a>(bnf: &Bnf, facts: &Facts<'_>, conflicts: &'a [Conflict]) -> Vec<Cause<'a>> {
    let operands: Vec<_> = conflicts.iter().map(|it| operand(bnf, facts, it)).collect();
    let mut leaders = Vec::from_iter(0..conflicts.len());
    let mut firsts = SortedMap::new();
    for (index, conflict) in conflicts.iter().enumerate() {
        for tie in ties(bnf, conflict, operands[index]) {
            let first = *firsts.entry_or(tie, index);
            let [one, other] = [first, index].map(|index| leader(&mut leaders, index));
            leaders[one.max(other)] = one.min(other);
        }
    }
    let mut causes = SortedMap::new();
    for (index, conflict) in conflicts.iter().enumerate() {
        let new = Cause { conflicts: Vec::new(), operand: operands[index] };
        causes.entry_or(leader(&mut leaders, index), new).conflicts.push(conflict);
    }
    let mut causes: Vec<_> = causes.into_values().collect();
    for cause in &mut causes {
        cause.conflicts.order_by_key(|it| {
            let is_binary = it.shifts.contains(&it.reduces[0]);
            (cause.operand.is_some() && !is_binary, facts.reach[it.state.index()].0)
        });
    }
    causes.order_by_key(|cause| written(bnf, cause.conflicts[0].reduces[0]));
    causes
}

fn leader(leaders: &mut [usize], mut index: usize) -> usize {
    while leaders[index] != index {
        leaders[index] = leaders[leaders[index]];
        index = leaders[index];
    }
    index
}

fn ties(bnf: &Bnf, conflict: &Conflict, operand: Option<Nonterminal>) -> Vec<Tie> {
    let reduces = || conflict.reduces.iter().map(|&id| written(bnf, id)).collect();
    let shifts = conflict.shifts.iter().map(|&id| Tie::Shift(reduces(), written(bnf, id)));
    let owners = |ids: &Vec<BnfId>| ids.iter().map(|&id| written(bnf, id).1).collect();
    let rules: [SortedSet<_>; 2] = [&conflict.reduces, &conflict.shifts].map(owners);
    let mut ties = match operand {
        Some(operand) => return vec![Tie::Operand(operand)],
        None if conflict.reduces.len() > 1 => vec![Tie::Reductions(reduces())],
        None => shifts.chain([Tie::State(reduces(), conflict.state)]).collect(),
    };
    // The troubles of groups and lists, or of a rule's ends among themselves, are each their own.
    let is_rule =
        |id: &BnfId| bnf.nonterminals[bnf.productions[id.index()].left.index()].rule.is_some();
    if conflict.reduces.iter().all(is_rule) && rules[0].len() == conflict.reduces.len() {
        ties.push(Tie::Rules(conflict.token, rules));
    }
    ties
}

/// `E`, if an alternative that ends with `E` meets only alternatives of `E` that begin with `E`.
fn operand(bnf: &Bnf, facts: &Facts<'_>, conflict: &Conflict) -> Option<Nonterminal> {
    let [reduce] = conflict.reduces[..] else { return None };
    let reduce = &bnf.productions[reduce.index()];
    let [_, .., Symbol::Nonterminal(operand)] = reduce.right[..] else { return None };
    let mut own = facts.states[conflict.state.index()].kernel.iter().filter_map(|&item| {
        let (production, before, after) = facts.split(item);
        let takes_token = facts.first[after.first()?.index()].contains(conflict.token);
        takes_token
            .then(|| before.len() == 1 && facts.grammar.origin(production.left) == Some(operand))
    });
    let is_rule = |it: Nonterminal| bnf.nonterminals[it.index()].rule.is_some();
    (is_rule(operand) && is_rule(reduce.left) && own.next()? && own.all(|is_infix| is_infix))
        .then_some(operand)
}
