//! Finds a smallest set of rules that cannot all hold.

use mltg_runtime::order::Order;
use std::collections::HashMap;

use super::budget::{Budget, OutOfBudget};
use super::groups::Problem;
use super::occupancy::Occupancy;
use super::rule::Rule;
use super::search::solve;

pub struct Clash {
    /// Indices of rules, ascending.
    pub members: Vec<usize>,
    /// False if the budget ran out first. The members clash all the same.
    pub is_smallest: bool,
}

/// The clashes that need no search, however many there are: a rule that cannot hold even alone,
/// and a pin that contradicts an earlier one. The last member of each is the rule at fault.
pub fn evident(rules: &[Rule], size: u32) -> Vec<Clash> {
    let (mut by_word, mut by_address) = (HashMap::new(), HashMap::new());
    let clash = |(index, &rule): (usize, &Rule)| {
        let Rule::Pin { word, address } = rule else {
            return Problem::new(&[rule], size).is_none().then(|| vec![index]);
        };
        match (by_word.get(&word), by_address.get(&address)) {
            (None, None) => {
                by_word.insert(word, index);
                by_address.insert(address, index);
                None
            }
            (one, other) if one == other => None,
            (one, other) => Some(vec![*one.or(other)?, index]),
        }
    };
    let clashes = rules.iter().enumerate().filter_map(clash);
    clashes.map(|members| Clash { members, is_smallest: true }).collect()
}

/// No placement satisfies all of `rules`, but each of them can hold alone.
pub fn smallest(rules: &[Rule], store: &mut Occupancy, budget: &mut Budget) -> Clash {
    let mut explainer = Explainer { rules, store, budget };
    let mut members = explainer.shrink();
    let is_smallest = members.len() <= 2 || explainer.improve(&mut members).is_ok();
    members.order();
    Clash { members, is_smallest }
}

struct Explainer<'a> {
    rules: &'a [Rule],
    store: &'a mut Occupancy,
    budget: &'a mut Budget,
}

impl Explainer<'_> {
    fn clashes(&mut self, members: &[usize]) -> Result<bool, OutOfBudget> {
        let rules: Vec<Rule> = members.iter().map(|&member| self.rules[member]).collect();
        // One hard subset must leave work for the others.
        let share = self.budget.left / 4;
        Ok(self.budget.lend(share, |budget| solve(&rules, self.store, budget))?.is_none())
    }

    /// Drops ever shorter runs of rules for as long as the rest clash.
    fn shrink(&mut self) -> Vec<usize> {
        let mut members: Vec<usize> = (0..self.rules.len()).collect();
        let mut run = members.len();
        while run > 1 {
            run = run.min(members.len()).div_ceil(2);
            let mut end = members.len();
            while end > 0 {
                if self.budget.spend(members.len()).is_err() {
                    return members;
                }
                let start = end.saturating_sub(run);
                let rest = [&members[..start], &members[end..]].concat();
                if matches!(self.clashes(&rest), Ok(true)) {
                    members = rest;
                }
                end = start;
            }
        }
        members
    }

    /// Looks for a clash smaller than `best`. Every clash has a member in every *remedy*, a set
    /// of rules without which the others hold; so it branches on a remedy not yet touched.
    fn improve(&mut self, best: &mut Vec<usize>) -> Result<(), OutOfBudget> {
        let mut remedies: Vec<Vec<usize>> = Vec::new();
        let mut pending = vec![Vec::new()];
        while let Some(chosen) = pending.pop() {
            if chosen.len() >= best.len() {
                continue;
            }
            self.budget.spend(remedies.iter().map(Vec::len).sum::<usize>() * chosen.len() / 8)?;
            let untouched =
                remedies.iter().position(|remedy| !remedy.iter().any(|rule| chosen.contains(rule)));
            if untouched.is_none() && self.clashes(&chosen)? {
                *best = chosen;
            } else if chosen.len() + 1 < best.len() {
                if untouched.is_none() {
                    remedies.push(self.remedy(&chosen)?);
                }
                for &rule in remedies[untouched.unwrap_or(remedies.len() - 1)].iter().rev() {
                    self.budget.spend(chosen.len() + 8)?;
                    pending.push([&chosen[..], &[rule]].concat());
                }
            }
        }
        Ok(())
    }

    /// Adds to `chosen` all the rules that can hold with it, and gives those that are left.
    fn remedy(&mut self, chosen: &[usize]) -> Result<Vec<usize>, OutOfBudget> {
        let others: Vec<_> = (0..self.rules.len()).filter(|rule| !chosen.contains(rule)).collect();
        let (mut kept, mut remedy) = (chosen.to_vec(), Vec::new());
        let mut runs = vec![&others[..]];
        while let Some(run) = runs.pop() {
            kept.extend(run);
            if self.clashes(&kept)? {
                kept.truncate(kept.len() - run.len());
                match run.split_at(run.len() / 2) {
                    ([], single) => remedy.extend(single),
                    (early, late) => runs.extend([late, early]),
                }
            }
        }
        Ok(remedy)
    }
}
