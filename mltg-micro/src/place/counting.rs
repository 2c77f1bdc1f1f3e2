//! Proofs by counting that no placement exists, where backtracking would take for ever.

use mltg_runtime::order::Order;
use std::collections::{BTreeMap, BTreeSet};

use super::budget::{Budget, OutOfBudget};
use super::groups::Problem;
use super::occupancy::Occupancy;

/// Whether more words must lie on multiples of some number than the store has.
pub fn lacks_multiples(
    problem: &Problem,
    store: &Occupancy,
    budget: &mut Budget,
) -> Result<bool, OutOfBudget> {
    let shapes = || problem.groups.iter().map(|group| &group.shape);
    let steps: BTreeSet<u32> = shapes().map(|shape| shape.step).collect();
    for step in steps {
        budget.spend(problem.groups.len())?;
        let wanted = shapes()
            .filter(|shape| shape.choices == 1 || shape.step.is_multiple_of(step))
            .flat_map(|shape| shape.offsets.iter().map(|offset| shape.first + offset))
            .filter(|address| address.is_multiple_of(step));
        if wanted.count() > store.size().div_ceil(step) as usize {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Whether more sets of `n` words or more must each share a page than the pages can hold.
pub fn lacks_pages(
    problem: &Problem,
    store: &Occupancy,
    budget: &mut Budget,
) -> Result<bool, OutOfBudget> {
    budget.spend(problem.pages.len())?;
    let mut by_size: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for page in &problem.pages {
        by_size.entry(page.size as usize).or_default().push(page.words);
    }
    let total = store.size() as usize;
    Ok(by_size.into_iter().any(|(size, mut sets)| {
        sets.order();
        let room = |words: usize| total / size * (size / words) + total % size / words;
        sets.iter().rev().zip(1..).any(|(&words, count)| count > room(words))
    }))
}
