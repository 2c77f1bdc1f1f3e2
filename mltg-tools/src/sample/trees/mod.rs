//! The trees that the parser can build, which are fewer than the rules allow: conditions,
//! precedence and settled conflicts take moves out of the tables.
//!
//! `unfold` follows each production through the tables, and keeps a copy of a rule for each set of
//! states that treat it alike. `contexts` sorts the input that may follow into the few classes that
//! the missing moves tell apart. `machine` makes each copy a finite automaton over tokens, rules and
//! turns. `ways` walks those, and `shortest` finds the shortest texts inside and around each copy.
//! From them, `seek` makes a shortest sentence for a part.

mod contexts;
mod machine;
mod seek;
mod shortest;
mod unfold;
mod ways;

pub use contexts::{Context, Contexts, MOST_CONTEXTS, Mask};
pub use machine::{Label, Machine, NodeId, Spot, rule_of};
pub use seek::Seeker;
pub use shortest::{MOST_TOKENS, Text, Trees, Witness};
pub use ways::{Front, Reach, Walker, Way};

use std::hash::Hash;

use rustc_hash::FxHashMap;

/// Numbers values in the order in which they are first seen.
#[derive(Clone)]
pub struct Numbering<T> {
    pub values: Vec<T>,
    numbers: FxHashMap<T, u32>,
}

impl<T> Default for Numbering<T> {
    fn default() -> Self {
        Self { values: Vec::new(), numbers: FxHashMap::default() }
    }
}

impl<T: Clone + Eq + Hash> Numbering<T> {
    pub fn number(&mut self, value: T) -> usize {
        *self.numbers.entry(value).or_insert_with_key(|value| {
            self.values.push(value.clone());
            self.values.len() as u32 - 1
        }) as usize
    }

    #[inline]
    pub fn find<Q: Eq + Hash + ?Sized>(&self, value: &Q) -> Option<usize>
    where
        T: std::borrow::Borrow<Q>,
    {
        self.numbers.get(value).map(|&number| number as usize)
    }
}

/// Splits `classes` until members of one class have their `neighbours` in equal classes.
fn refine<I: Iterator<Item = usize>>(
    mut classes: Vec<usize>,
    neighbours: impl Fn(usize) -> I,
) -> Vec<usize> {
    loop {
        let mut numbering = Numbering::<Vec<usize>>::default();
        let key =
            |member| [member].into_iter().chain(neighbours(member)).map(|it| classes[it]).collect();
        let finer: Vec<usize> = (0..classes.len()).map(|it| numbering.number(key(it))).collect();
        if finer.iter().max() == classes.iter().max() {
            return finer;
        }
        classes = finer;
    }
}
