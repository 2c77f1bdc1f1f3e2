//! A complete search for addresses that satisfy every rule.
//!
//! It backtracks over rigid groups, the hardest first. Groups that could swap places are only
//! tried in ascending order. A round that takes too long starts again, with more work allowed
//! and with the groups that it stuck on in front.

use std::collections::BTreeMap;

use super::WordId;
use super::budget::{Budget, OutOfBudget};
use super::counting::{lacks_multiples, lacks_pages};
use super::groups::{PageId, Problem, Sets, Shape};
use super::occupancy::Occupancy;
use super::rule::Rule;

/// What grouping and sorting cost for one rule, in steps of the search.
const STEPS_A_RULE: usize = 32;

/// The addresses of the words that the rules name, or `None` if no placement exists.
/// `store` is empty before and after.
pub fn solve(
    rules: &[Rule],
    store: &mut Occupancy,
    budget: &mut Budget,
) -> Result<Option<Vec<(WordId, u32)>>, OutOfBudget> {
    budget.spend((rules.len() + 1) * STEPS_A_RULE)?;
    let Some(problem) = Problem::new(rules, store.size()) else { return Ok(None) };
    let pages = vec![(0, 0); problem.pages.len()];
    let mut search = Search { problem: &problem, store, pages, placed: Vec::new(), deepest: 0 };
    let outcome = search.run(budget);
    let words = search.placed.iter().flat_map(|&(group, base)| {
        let group = &problem.groups[group];
        group.words.iter().zip(&group.shape.offsets).map(move |(&word, at)| (word, base + at))
    });
    let outcome = outcome.map(|found| found.then(|| words.collect()));
    while search.undo().is_some() {}
    outcome
}

#[derive(Clone, Copy)]
struct Step {
    group: usize,
    /// How many steps back a group stands that could swap places with this one.
    twin: Option<usize>,
}

/// The steps for all the clusters of one kind. A cluster is the groups that pages tie together.
type Family = Vec<Step>;

/// The groups that have a choice, hardest first.
fn families(problem: &Problem, budget: &mut Budget) -> Result<Vec<Family>, OutOfBudget> {
    let Problem { groups, pages } = problem;
    budget.spend(groups.len())?;
    let mut sets = Sets::new(groups.len() + pages.len());
    for (index, group) in groups.iter().enumerate() {
        for (_, page) in &group.shape.pages {
            sets.join(index, groups.len() + page.0, 0);
        }
    }
    let mut members: Vec<_> = (0..groups.len()).map(|group| (sets.find(group).0, group)).collect();
    members.sort_unstable();
    let mut families: BTreeMap<_, Family> = BTreeMap::new();
    for cluster in members.chunk_by(|one, other| one.0 == other.0) {
        // With pages numbered within the cluster, clusters of one kind compare equal.
        let (mut numbers, mut sizes, mut shapes) = (BTreeMap::new(), Vec::new(), Vec::new());
        for &(_, group) in cluster {
            let mut shape = groups[group].shape.clone();
            for (_, page) in &mut shape.pages {
                *page = *numbers.entry(*page).or_insert_with(|| {
                    sizes.push(pages[page.0].size);
                    PageId(sizes.len() - 1)
                });
            }
            shapes.push((shape, group));
        }
        shapes.sort_unstable();
        let (shapes, order): (Vec<Shape>, Vec<usize>) = shapes.into_iter().unzip();
        let fixed = shapes.partition_point(|shape| shape.choices == 1);
        let steps = (fixed..order.len()).map(|at| Step {
            group: order[at],
            twin: (at > 0 && shapes[at] == shapes[at - 1]).then_some(1),
        });
        let mut steps: Vec<Step> = steps.collect();
        let Some(first) = steps.first_mut() else { continue };
        let words: usize = shapes.iter().map(|shape| shape.offsets.len()).sum();
        let freedom = shapes[0].choices as usize / words;
        let family = families.entry((freedom, shapes, sizes)).or_default();
        if fixed == 0 && !family.is_empty() {
            first.twin = Some(order.len());
        }
        family.append(&mut steps);
    }
    Ok(families.into_values().collect())
}

struct Search<'a> {
    problem: &'a Problem,
    store: &'a mut Occupancy,
    /// For each page, its first address and how many of its words are placed.
    pages: Vec<(u32, usize)>,
    /// Groups and their bases.
    placed: Vec<(usize, u32)>,
    /// The furthest step that this round has reached.
    deepest: usize,
}

impl Search<'_> {
    fn run(&mut self, budget: &mut Budget) -> Result<bool, OutOfBudget> {
        let groups = &self.problem.groups;
        for fixed in (0..groups.len()).filter(|&group| groups[group].shape.choices == 1) {
            let Some(base) = self.next_base(fixed, 0, budget)? else { return Ok(false) };
            self.put(fixed, base);
        }
        let fixed = self.placed.len();
        let mut families = families(self.problem, budget)?;
        let mut allowance = (groups.len() * STEPS_A_RULE) as u64 + 256;
        let mut is_first_round = true;
        loop {
            let steps = families.concat();
            if let Ok(found) = budget.lend(allowance, |budget| self.round(&steps, budget)) {
                return Ok(found);
            }
            budget.spend(steps.len() + 1)?;
            while self.placed.len() > fixed {
                self.undo();
            }
            let mut end = 0;
            let stuck = families.iter().position(|family| {
                end += family.len();
                end > self.deepest
            });
            families[..=stuck.unwrap_or(0)].rotate_right(1);
            if self.lacks_bases(&families[0], budget)?
                || std::mem::take(&mut is_first_round)
                    && (lacks_multiples(self.problem, self.store, budget)?
                        || lacks_pages(self.problem, self.store, budget)?)
            {
                return Ok(false);
            }
            allowance += allowance / 2;
        }
    }

    fn round(&mut self, steps: &[Step], budget: &mut Budget) -> Result<bool, OutOfBudget> {
        let (mut depth, mut from) = (0, 0);
        self.deepest = 0;
        while let Some(step) = steps.get(depth) {
            self.deepest = self.deepest.max(depth);
            if let Some(back) = step.twin {
                from = from.max(self.placed[self.placed.len() - back].1 + 1);
            }
            if let Some(base) = self.next_base(step.group, from, budget)? {
                self.put(step.group, base);
                (depth, from) = (depth + 1, 0);
            } else if depth > 0
                && let Some(base) = self.undo()
            {
                (depth, from) = (depth - 1, base + 1);
            } else {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Counting proves at once what backtracking takes for ever to: more twins than places.
    fn lacks_bases(&mut self, family: &[Step], budget: &mut Budget) -> Result<bool, OutOfBudget> {
        let (group, groups) = (family[0].group, &self.problem.groups);
        let Shape { offsets, pages, .. } = &groups[group].shape;
        // Of pairs, and of runs without a gap, no way fits more than taking the lowest each time.
        let is_run = offsets.last() == Some(&(offsets.len() as u32 - 1));
        let lowest_is_best = pages.is_empty() && (offsets.len() == 2 || is_run);
        let (before, mut from) = (self.placed.len(), Some(0));
        for _ in family.iter().filter(|step| groups[step.group].shape == groups[group].shape) {
            let Some(lowest) = from else { break };
            let base = self.next_base(group, lowest, budget)?;
            base.into_iter().filter(|_| lowest_is_best).for_each(|base| self.put(group, base));
            from = base.map(|base| base + 1);
        }
        while self.placed.len() > before {
            self.undo();
        }
        Ok(from.is_none())
    }

    /// The lowest base, not below `from`, at which the group fits as things stand.
    fn next_base(
        &self,
        group: usize,
        mut from: u32,
        budget: &mut Budget,
    ) -> Result<Option<u32>, OutOfBudget> {
        let shape = &self.problem.groups[group].shape;
        budget.spend(1)?;
        while let Some(base) = shape.base_from(from) {
            match self.lowest_hope(shape, base, budget)? {
                Some(hope) if hope > base => from = hope,
                settled => return Ok(settled),
            }
        }
        Ok(None)
    }

    /// `base` if the shape fits there, else a higher base below which it cannot fit.
    fn lowest_hope(
        &self,
        shape: &Shape,
        base: u32,
        budget: &mut Budget,
    ) -> Result<Option<u32>, OutOfBudget> {
        for &offset in &shape.offsets {
            budget.spend(1)?;
            if !self.store.is_free(base + offset) {
                return Ok(self.store.next_free(base + offset).map(|free| free - offset));
            }
        }
        let mut opened = BTreeMap::new();
        for &(offset, id) in &shape.pages {
            budget.spend(1)?;
            let (page, (chosen, placed)) = (&self.problem.pages[id.0], self.pages[id.0]);
            let start = (base + offset) / page.size * page.size;
            let end = start + page.size;
            if placed > 0 {
                if start != chosen {
                    return Ok((start < chosen).then(|| chosen - offset));
                }
            } else if let Some(earlier) = opened.insert(id, start) {
                if earlier != start {
                    return Ok(Some(base + 1));
                }
            } else {
                let free = self.store.free_from(start).take_while(|&address| address < end);
                let room = free.take(page.words).count();
                budget.spend(room)?;
                if room < page.words {
                    return Ok(Some(end - offset));
                }
            }
        }
        Ok(Some(base))
    }

    fn put(&mut self, group: usize, base: u32) {
        let shape = &self.problem.groups[group].shape;
        shape.offsets.iter().for_each(|offset| self.store.take(base + offset));
        for &(offset, id) in &shape.pages {
            let size = self.problem.pages[id.0].size;
            self.pages[id.0] = ((base + offset) / size * size, self.pages[id.0].1 + 1);
        }
        self.placed.push((group, base));
    }

    /// Takes back the last group, and gives its base.
    fn undo(&mut self) -> Option<u32> {
        let (group, base) = self.placed.pop()?;
        let shape = &self.problem.groups[group].shape;
        shape.offsets.iter().for_each(|offset| self.store.release(base + offset));
        shape.pages.iter().for_each(|(_, id)| self.pages[id.0].1 -= 1);
        Some(base)
    }
}
