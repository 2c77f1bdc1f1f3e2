//! The words of a sequential or a free store, in an order that makes a natural source.

use std::collections::{BTreeMap, BTreeSet};

use mltg_grammar::script::StoreId;
use mltg_micro::image::Image;
use mltg_runtime::layout::Placement;

use super::draft::Draft;
use super::first_use::{self, Order, Outside};
use super::machine::Machine;
use super::plan::{Lessons, Place};
use super::state::Target;

/// So many words in a row that look unused are more likely lines than a gap.
const MOST_LISTED_GAP: usize = 2;

pub struct Listing<'a> {
    pub machine: &'a Machine<'a>,
    pub store: StoreId,
    /// Without one, the words are only there to carry labels.
    pub image: Option<&'a Image>,
    pub vacant: &'a [bool],
    pub lessons: &'a Lessons,
    /// Whether there are placement directives.
    pub places: bool,
}

impl Listing<'_> {
    /// `wanted` are addresses that need a line even if they look unused. With the words comes
    /// [`Order::early`].
    pub fn targets(&self, wanted: &BTreeSet<usize>, outside: Outside) -> (Vec<Target>, Vec<Place>) {
        let (store, blank) = (self.store, self.machine.blank(self.store));
        let is_free = self.machine.layout.store(store).placement == Placement::Free;
        let Order { addresses, early } = match self.addresses(wanted, is_free) {
            addresses if !is_free => Order { addresses, early: Vec::new() },
            all if self.places => Order { addresses: self.chained(&all), early: Vec::new() },
            all => self.by_first_use(&all, wanted, outside),
        };
        let target = |(index, &address): (usize, &usize)| {
            let previous = index.checked_sub(1).map(|it| addresses[it]);
            Target {
                address,
                row: self.machine.row(store, self.image.map_or(&blank, |it| it.word(address)), 0),
                is_any: self.image.is_none(),
                needs_label: self.lessons.labelled.contains(&(store, address)),
                needs_place: !is_free && self.places && previous.map_or(0, |it| it + 1) != address,
                is_optional: self.places
                    && self.vacant.get(address) == Some(&true)
                    && !wanted.contains(&address),
                previous,
                following: addresses.get(index + 1).copied(),
                ..Target::default()
            }
        };
        (addresses.iter().enumerate().map(target).collect(), early)
    }

    fn addresses(&self, wanted: &BTreeSet<usize>, is_free: bool) -> Vec<usize> {
        let labelled = self.lessons.labelled.iter().filter(|it| it.0 == self.store).map(|it| it.1);
        let mut used: BTreeSet<usize> = wanted.iter().copied().chain(labelled).collect();
        used.extend((0..self.vacant.len()).filter(|&address| !self.vacant[address]));
        let mut all = Vec::new();
        for address in used {
            let gap = all.last().map_or(0, |last| last + 1)..address;
            let is_avoided =
                |address| self.lessons.avoided.contains(&(self.store, address, 0, false));
            let is_short = gap.len() <= MOST_LISTED_GAP && !gap.clone().any(is_avoided);
            if !self.places || is_short && !is_free && self.image.is_some() {
                all.extend(gap);
            }
            all.push(address);
        }
        all
    }

    fn successor(&self, address: usize) -> Option<usize> {
        let field = self.machine.layout.field(self.machine.stores[self.store.index()].successor?);
        field.read(&self.machine.row(self.store, self.image?.word(address), 0))?.try_into().ok()
    }

    /// Puts a word after the one that goes on to it, unless several do. The fill word is one.
    fn chained(&self, addresses: &[usize]) -> Vec<usize> {
        let mut sources: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for &address in addresses {
            let next = self
                .successor(address)
                .filter(|it| *it != address && addresses.binary_search(it).is_ok());
            next.into_iter().for_each(|next| sources.entry(next).or_default().push(address));
        }
        let blank = self.machine.blank(self.store);
        let after_fill = (self.vacant.iter().position(|&it| it))
            .filter(|&it| self.image.is_some_and(|image| image.word(it) != blank))
            .and_then(|it| self.successor(it));
        let source = |address: usize| match &sources.get(&address)?[..] {
            [only] if after_fill != Some(address) => Some(*only),
            all => all.iter().copied().find(|it| it + 1 == address),
        };
        let (mut chains, mut seen): (Vec<Vec<usize>>, _) = (Vec::new(), BTreeSet::new());
        // The second round takes the chains that are loops.
        for &head in addresses.iter().filter(|&&it| source(it).is_none()).chain(addresses) {
            let chain = std::iter::successors(Some(head), |&it| {
                self.successor(it).filter(|&next| source(next) == Some(it))
            });
            chains.push(chain.take_while(|&it| seen.insert(it)).collect());
        }
        // Placement gave out addresses in the order of the source, and pinned mostly the heads.
        chains.sort_by_key(|chain| chain.get(1).or(chain.first()).copied());
        chains.concat()
    }

    /// A word that is `wanted` has its address used by the line just before it.
    fn by_first_use(
        &self,
        addresses: &[usize],
        wanted: &BTreeSet<usize>,
        outside: Outside,
    ) -> Order {
        if self.image.is_none() {
            // Stand-ins go on to each other, so with the last in front they use 0, 1, 2 in turn.
            let mut addresses = addresses.to_vec();
            if wanted.is_empty() && !addresses.is_empty() {
                addresses.rotate_right(1);
            }
            return Order { addresses, early: Vec::new() };
        }
        let word = |&address: &usize| {
            let successor = self.successor(address);
            let own = self.lessons.uses_of((self.store, address, 0, false), self.store);
            let mut uses = Vec::from_iter(wanted.get(&address).copied());
            uses.extend(own.unwrap_or_else(|| Vec::from_iter(successor)));
            first_use::Word { address, uses, successor }
        };
        first_use::order(&Vec::from_iter(addresses.iter().map(word)), outside)
    }
}

/// The words of a free store that placement would not put in their places by itself.
pub fn pins(store: StoreId, draft: &Draft) -> Vec<Place> {
    let is_fill = |entry: &&super::draft::Entry| entry.words.iter().any(|it| it.1.is_fill);
    let entries =
        draft.entries.iter().filter(|it| !is_fill(it)).chain(draft.entries.iter().filter(is_fill));
    let lines = || entries.clone().filter_map(|entry| entry.line.as_ref());
    let words =
        draft.entries.iter().flat_map(|it| &it.words).filter(|it| it.0 == store && !it.1.is_fill);
    let words: Vec<usize> = words.map(|it| it.1.address).collect();
    let all: BTreeSet<usize> = words.iter().copied().collect();
    let first_gap = all.iter().enumerate().take_while(|(index, address)| index == *address).count();
    let mut seen: BTreeSet<usize> =
        lines().flat_map(|it| &it.bound).filter(|it| it.0 == store).map(|it| it.1).collect();
    let used = lines().flat_map(|it| &it.uses).filter(|it| it.0 == store).map(|it| it.1);
    let order: Vec<usize> =
        used.chain(words).filter(|&it| it < first_gap && seen.insert(it)).collect();
    let loose = longest_rise(&order);
    all.into_iter().filter(|it| !loose.contains(it)).map(|it| (store, it)).collect()
}

/// A longest increasing subsequence.
fn longest_rise(values: &[usize]) -> BTreeSet<usize> {
    let (mut ends, mut before): (Vec<usize>, Vec<Option<usize>>) = Default::default();
    for (index, value) in values.iter().enumerate() {
        let length = ends.partition_point(|&end| values[end] < *value);
        before.push(length.checked_sub(1).map(|shorter| ends[shorter]));
        if length == ends.len() { ends.push(index) } else { ends[length] = index }
    }
    std::iter::successors(ends.last().copied(), |&index| before[index])
        .map(|index| values[index])
        .collect()
}
