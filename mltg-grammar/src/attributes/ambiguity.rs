//! The runtime finds the groups of an alternative from its symbols alone, and where two ways fit it
//! takes the earlier and longer one. So does a parser whose conflicts are settled as yacc does, but
//! conditions and precedence inside a group can choose the other.

use std::collections::BTreeSet;

use super::model::*;
use crate::grammar::{Grammar, Item, ItemKind};
use crate::report::{Report, error};

/// The most pairs of steps that are compared for one alternative.
const MOST_PAIRS: usize = 200_000;

pub fn check(model: &Attributes, grammar: &Grammar, report: &mut Report) {
    let ways = grammar.instances.iter().flat_map(|instance| &instance.alternatives);
    for (form, way) in model.forms.iter().zip(ways) {
        let steers = |item: &Item| match &item.kind {
            ItemKind::Group(ways) => ways.iter().any(|it| {
                !it.not_after.is_empty() || !it.not_before.is_empty() || it.precedence.is_some()
            }),
            _ => false,
        };
        let is_steered = way.items.iter().any(|item| item.contains(steers));
        if is_steered && is_ambiguous(&model.steps, form.steps as usize) {
            report.add(
                error(form.span, "the same symbols fit this alternative in two ways, which equations cannot tell apart")
                    .with_hint("make a rule of the group that has the condition or the precedence"),
            );
        }
    }
}

/// The steps that take a symbol or end and can be next at `from`, each with the nodes made on the way.
fn next(steps: &[Step], from: usize) -> BTreeSet<(usize, Vec<FormId>)> {
    let (mut found, mut seen, mut open) =
        (BTreeSet::new(), BTreeSet::new(), vec![(from, Vec::new())]);
    while let Some((step, mut made)) = open.pop().filter(|_| seen.len() < MOST_PAIRS) {
        if !seen.insert((step, made.clone())) {
            continue;
        }
        match steps[step] {
            Step::Fork(other) => open.extend([(step + 1, made.clone()), (other as usize, made)]),
            Step::Jump(target) => open.push((target as usize, made)),
            Step::Open | Step::Close => open.push((step + 1, made)),
            Step::Make(form) => {
                made.push(form);
                open.push((step + 1, made));
            }
            _ => _ = found.insert((step, made)),
        }
    }
    found
}

/// Whether two runs over the same symbols can make different nodes.
fn is_ambiguous(steps: &[Step], first: usize) -> bool {
    let kind = |step: usize| {
        if let Step::Token(terminal) = steps[step] { Step::Skip(terminal) } else { steps[step] }
    };
    let (mut seen, mut open) = (BTreeSet::new(), vec![(first, first, false)]);
    while let Some((left, right, differ)) = open.pop() {
        let others = next(steps, right);
        for (one, made) in next(steps, left) {
            for (other, other_made) in others.iter().filter(|(other, _)| kind(*other) == kind(one))
            {
                let pair = (
                    one + 1,
                    other + 1,
                    differ || made != *other_made || steps[one] != steps[*other],
                );
                if steps[one] == Step::End && pair.2 || seen.len() > MOST_PAIRS {
                    return true;
                }
                open.extend((steps[one] != Step::End && seen.insert(pair)).then_some(pair));
            }
        }
    }
    false
}
