//! Free placement: the greedy order, else a search, else the reason why there is none.

use mltg_runtime::diagnostic::{Diagnostic, counted};
use mltg_runtime::order::Order;

use super::budget::{Budget, OutOfBudget};
use super::clash::{self, Clash};
use super::greedy::Placement;
use super::occupancy::Occupancy;
use super::rule::{Demand, Rule, demands};
use super::search::solve;
use super::{Request, error};

/// Steps for the search, and as many again to explain a failure. A step tries one address.
pub const SEARCH_BUDGET: u64 = 50_000_000;

/// The address of each word.
pub fn free(request: &Request) -> Result<Vec<u32>, Vec<Diagnostic>> {
    free_within(request, SEARCH_BUDGET)
}

/// [`free`] with another budget than [`SEARCH_BUDGET`].
pub fn free_within(request: &Request, steps: u64) -> Result<Vec<u32>, Vec<Diagnostic>> {
    let demands = demands(request)?;
    let rules = rules(&demands);
    let empty = || Placement::new(request.size, request.words.len());
    let mut placement = empty();
    if placement.satisfy(&rules).is_none() {
        let mut store = Occupancy::new(request.size);
        let found = match solve(&rules, &mut store, &mut Budget { left: steps }) {
            Ok(Some(found)) => found,
            Ok(None) => return Err(clashes(request, demands, &mut store, steps)),
            Err(OutOfBudget) => return Err(vec![gave_up(request, &demands, steps)]),
        };
        placement = empty();
        for (word, address) in found {
            placement.put(word, address);
        }
    }
    Ok(placement.complete(request.first_uses))
}

fn rules(demands: &[Demand]) -> Vec<Rule> {
    demands.iter().map(|demand| demand.rule).collect()
}

/// Pins are mostly given by the hardware, so any other constraint is the likelier mistake.
fn blamed(demands: &[Demand]) -> usize {
    demands.iter().rposition(|demand| !demand.is_pin()).unwrap_or(demands.len() - 1)
}

/// Reports a clash, sets it aside and looks for the next, so that one run shows them all.
fn clashes(
    request: &Request,
    mut demands: Vec<Demand>,
    store: &mut Occupancy,
    steps: u64,
) -> Vec<Diagnostic> {
    let (mut budget, mut errors) = (Budget { left: steps }, Vec::new());
    let mut is_kept = vec![true; demands.len()];
    for clash in clash::evident(&rules(&demands), request.size) {
        errors.push(report(request, &demands, &clash, steps));
        is_kept[clash.members[clash.members.len() - 1]] = false;
    }
    demands =
        demands.into_iter().zip(is_kept).filter_map(|(it, kept)| kept.then_some(it)).collect();
    while errors.is_empty() || matches!(solve(&rules(&demands), store, &mut budget), Ok(None)) {
        let clash = clash::smallest(&rules(&demands), store, &mut budget);
        errors.push(report(request, &demands, &clash, steps));
        let members = &clash.members;
        let only_pins = members.iter().all(|&member| demands[member].is_pin());
        let is_spent = |index: &usize, demand: &Demand| match only_pins {
            true => members.last() == Some(index),
            false => !demand.is_pin() && members.binary_search(index).is_ok(),
        };
        let rest = demands.iter().enumerate().filter(|(index, demand)| !is_spent(index, demand));
        demands = rest.map(|(_, &demand)| demand).collect();
        if !clash.is_smallest {
            break;
        }
    }
    errors.order_by_key(|error| error.span);
    errors
}

fn report(request: &Request, demands: &[Demand], clash: &Clash, steps: u64) -> Diagnostic {
    let store = request.store;
    let mut members: Vec<Demand> = clash.members.iter().map(|&member| demands[member]).collect();
    let Demand { rule, source } = members.remove(blamed(&members));
    let message = match (rule, &rules(&members)[..]) {
        (_, []) => {
            let room = counted(request.size as usize, "word");
            format!("this constraint cannot hold in `{store}`, which has {room}")
        }
        (Rule::Pin { address, .. }, &[Rule::Pin { address: other, .. }]) if address == other => {
            format!("two words at address {address:#x} of `{store}`")
        }
        (_, others) => {
            format!("no placement in `{store}` meets these {} constraints", others.len() + 1)
        }
    };
    let mut diagnostic = error(source.span, message).with_label(&source.text);
    for other in members {
        diagnostic = diagnostic.with_related(other.source.span, &other.source.text);
    }
    if clash.is_smallest {
        return diagnostic;
    }
    diagnostic.with_note(format!(
        "a smaller set may clash too: the search for one reached the limit on placement steps, {steps}"
    ))
}

fn gave_up(request: &Request, demands: &[Demand], steps: u64) -> Diagnostic {
    let message = format!(
        "the search for a placement in `{}` reached the limit on placement steps, {steps}",
        request.store
    );
    error(demands[blamed(demands)].source.span, message)
        .with_label(format!("one of {}", counted(demands.len(), "constraint")))
        .with_note("a placement may still exist")
        .with_hint("pin some of the constrained words, or make the store larger")
}
