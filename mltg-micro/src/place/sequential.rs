//! Source order, moved by origins, pins and alignments.

use std::collections::HashMap;

use mltg_runtime::diagnostic::Diagnostic;
use mltg_runtime::span::Span;

use super::rule::{Demand, Rule, demands, least_common_multiple};
use super::{ConstraintKind, Request, error};

/// The address of each word. A pin acts as an origin, an alignment skips addresses, and the
/// other constraints are checked.
pub fn sequential(request: &Request) -> Result<Vec<u32>, Vec<Diagnostic>> {
    let demands = demands(request)?;
    if demands.is_empty() && request.words.len() <= request.size as usize {
        return Ok((0..request.words.len() as u32).collect());
    }
    let moves = moves(request, &demands);
    let (addresses, mut errors) = lay_out(request, &moves);
    if errors.is_empty() {
        // An alignment that comes after an origin carries the word on from there.
        let is_carried = |demand: &&Demand| matches!(demand.source.kind, ConstraintKind::Origin { word, .. } if moves[word.index()].is_carried);
        let binding = demands.iter().filter(|demand| !is_carried(demand));
        errors.extend(binding.filter_map(|demand| unmet(request, demand, &addresses)));
    }
    if errors.is_empty() { Ok(addresses) } else { Err(errors) }
}

#[derive(Clone, Copy)]
struct Move {
    to: Option<(u32, Span)>,
    pinned: bool,
    multiple: u32,
    /// Whether the last that was said of a word with no pin is an alignment.
    is_carried: bool,
}

fn moves(request: &Request, demands: &[Demand]) -> Vec<Move> {
    let mut moves =
        vec![Move { to: None, pinned: false, multiple: 1, is_carried: false }; request.words.len()];
    for demand in demands {
        let step = &mut moves[demand.rule.words()[0].index()];
        match demand.rule {
            Rule::Pin { address, .. } if !step.pinned => {
                step.to = Some((address, demand.source.span));
                step.pinned = matches!(demand.source.kind, ConstraintKind::Pin { .. });
                step.is_carried = false;
            }
            Rule::Align { multiple, .. } => {
                let both = least_common_multiple(step.multiple, multiple);
                step.multiple = both.min(request.size.into()) as u32;
                step.is_carried = !step.pinned;
            }
            _ => {}
        }
    }
    moves
}

fn lay_out(request: &Request, moves: &[Move]) -> (Vec<u32>, Vec<Diagnostic>) {
    let Request { store, size, words, .. } = *request;
    let (mut addresses, mut errors) = (Vec::with_capacity(words.len()), Vec::new());
    // While addresses rise no two can be equal, and most programs never go back.
    let mut owners: Option<HashMap<u32, Span>> = None;
    let (mut next, mut origin, mut in_fault) = (0, None, false);
    for (step, &span) in moves.iter().zip(words) {
        if let Some((address, span)) = step.to {
            (next, origin, in_fault) = (address, Some(span), false);
        }
        let address = if step.pinned { next } else { next.next_multiple_of(step.multiple) };
        let fault = if address >= size {
            let last = size - 1;
            let message =
                format!("this word is outside `{store}`, whose last address is {last:#x}");
            Some(error(span, message))
        } else {
            if owners.is_none() && addresses.last().is_some_and(|&last| last >= address) {
                owners = Some(addresses.iter().copied().zip(words.iter().copied()).collect());
            }
            owners.as_mut().and_then(|owners| owners.insert(address, span)).map(|first| {
                error(span, format!("two words at address {address:#x} of `{store}`"))
                    .with_related(first, "the first is here")
            })
        };
        // A run of words that overflows or overlaps is one mistake.
        let was_in_fault = std::mem::replace(&mut in_fault, fault.is_some());
        errors.extend(fault.filter(|_| !was_in_fault).map(|fault| match origin {
            Some(origin) if origin != span => {
                fault.with_related(origin, "addresses count from here")
            }
            _ => fault,
        }));
        addresses.push(address);
        next = (address + 1).min(size);
    }
    (addresses, errors)
}

fn unmet(request: &Request, demand: &Demand, addresses: &[u32]) -> Option<Diagnostic> {
    let words = demand.rule.words();
    let found = words.map(|word| addresses[word.index()]);
    if demand.rule.holds(found) {
        return None;
    }
    let message = format!("this constraint does not hold: {}", demand.source.text);
    let mut diagnostic = error(demand.source.span, message);
    for (word, address) in words.iter().zip(found).skip(usize::from(words[0] == words[1])) {
        let label = format!("this word is at {address:#x}");
        diagnostic = diagnostic.with_related(request.words[word.index()], label);
    }
    Some(diagnostic.with_note(format!("`{}` is placed in source order", request.store)))
}
