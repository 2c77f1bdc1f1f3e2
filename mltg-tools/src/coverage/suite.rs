//! What each input of a suite has shown.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use mltg_grammar::bnf::RuleId;
use mltg_runtime::layout::FieldId;
use rustc_hash::FxHashMap;

use super::faults::Fault;
use super::model::{PointId, RepeatId};
use super::units::UnitId;
use crate::sample::trees::Numbering;

/// Something that an input can show.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Part {
    /// An alternative of a rule, a group or an option.
    Way(UnitId, PointId, u32),
    Combination(UnitId, Arc<[u32]>),
    Passes(UnitId, RepeatId, u32),
    Fault(Fault, Option<RuleId>),
    /// The description's own message with this number.
    Message(usize),
    Value(FieldId, i128),
}

pub type Hits = FxHashMap<Part, u64>;

#[derive(Clone)]
pub struct Input {
    pub name: String,
    pub bytes: usize,
    /// The first error of an incorrect input.
    pub error: Option<String>,
    /// By the numbers of the suite's parts.
    pub hits: Vec<(usize, u64)>,
}

#[derive(Clone, Default)]
pub struct Suite {
    pub parts: Numbering<Part>,
    pub inputs: Vec<Input>,
}

/// How often a part was shown, and by which inputs.
#[derive(Clone, Default)]
pub struct Count {
    pub hits: u64,
    pub inputs: Vec<usize>,
}

impl Suite {
    pub fn add(
        &mut self,
        name: String,
        bytes: usize,
        error: Option<String>,
        hits: impl IntoIterator<Item = (Part, u64)>,
    ) {
        let hits = hits.into_iter().map(|(part, count)| (self.parts.number(part), count)).collect();
        self.inputs.push(Input { name, bytes, error, hits });
    }

    pub fn merge(&mut self, other: Self) {
        let numbers: Vec<_> =
            other.parts.values.into_iter().map(|part| self.parts.number(part)).collect();
        for mut input in other.inputs {
            input.hits.iter_mut().for_each(|hit| hit.0 = numbers[hit.0]);
            self.inputs.push(input);
        }
    }

    /// Puts parts and inputs in an order that does not depend on the order of their counting.
    pub fn sort(&mut self) {
        let mut sorted = self.parts.values.clone();
        sorted.sort_unstable();
        let inputs = std::mem::take(self);
        sorted.into_iter().for_each(|part| _ = self.parts.number(part));
        self.merge(inputs);
        self.inputs.iter_mut().for_each(|input| input.hits.sort_unstable());
        self.inputs.sort_by(|a, b| {
            (&a.name, &a.hits, a.bytes, &a.error).cmp(&(&b.name, &b.hits, b.bytes, &b.error))
        });
    }

    /// For each part.
    pub fn counts(&self) -> Vec<Count> {
        let mut counts = vec![Count::default(); self.parts.values.len()];
        for (index, input) in self.inputs.iter().enumerate() {
            for &(part, hits) in &input.hits {
                counts[part].hits = counts[part].hits.saturating_add(hits);
                counts[part].inputs.push(index);
            }
        }
        counts
    }

    /// Few inputs that show every part. Each of `needs` is a number of cases, and the parts that add
    /// to it: it stays as well met as it is.
    pub fn subset(&self, needs: &[(u64, Vec<usize>)]) -> Vec<usize> {
        let parts = self.parts.values.len();
        let mut wanted: Vec<u64> =
            std::iter::repeat_n(1, parts).chain(needs.iter().map(|it| it.0)).collect();
        let mut needed_by = vec![Vec::new(); parts];
        for (index, (_, parts)) in needs.iter().enumerate() {
            parts.iter().for_each(|&part| needed_by[part].push(index));
        }
        let gifts = self.inputs.iter().map(|input| {
            let mut cases = vec![0u64; needs.len()];
            for &(part, hits) in &input.hits {
                needed_by[part]
                    .iter()
                    .for_each(|&need| cases[need] = cases[need].saturating_add(hits));
            }
            let cases = cases
                .into_iter()
                .enumerate()
                .map(|(need, hits)| (parts + need, hits.min(needs[need].0)));
            input.hits.iter().map(|hit| (hit.0, 1)).chain(cases).collect()
        });
        let sizes: Vec<_> = self.inputs.iter().map(|input| input.bytes).collect();
        small_cover(&gifts.collect::<Vec<_>>(), &sizes, &mut wanted)
    }
}

/// Takes the set that gives most of what is still `wanted`, the smaller on a tie, until none gives
/// more; and then drops those that the others have made needless.
pub fn small_cover(sets: &[Vec<(usize, u64)>], sizes: &[usize], wanted: &mut [u64]) -> Vec<usize> {
    let mut given = vec![0u128; wanted.len()];
    let gain = |set: usize, given: &[u128]| -> u128 {
        sets[set]
            .iter()
            .map(|&(at, gift)| u128::from(wanted[at]).saturating_sub(given[at]).min(gift.into()))
            .sum()
    };
    let rank = |set: usize, given: &[u128]| (gain(set, given), Reverse(sizes[set]), Reverse(set));
    let mut open: BinaryHeap<_> = (0..sets.len()).map(|set| rank(set, &given)).collect();
    let mut chosen = Vec::new();
    while let Some(best @ (1.., _, Reverse(set))) = open.pop() {
        match rank(set, &given) {
            now if now != best => open.push(now),
            _ => {
                sets[set].iter().for_each(|&(at, gift)| given[at] += u128::from(gift));
                chosen.push(set);
            }
        }
    }
    chosen.retain(|&set| {
        let is_needed = sets[set]
            .iter()
            .any(|&(at, gift)| gift > 0 && given[at] - u128::from(gift) < wanted[at].into());
        if !is_needed {
            sets[set].iter().for_each(|&(at, gift)| given[at] -= u128::from(gift));
        }
        is_needed
    });
    chosen.sort_unstable();
    chosen
}
