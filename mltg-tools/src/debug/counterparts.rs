//! Which word of a recorded run is which word of the source as it is now.
//!
//! A word is known by the last label before it that both versions have, and by its distance from
//! that. So placement may differ, and labels may come and go. Where the words after a label are not
//! as many, some were added or removed, at the place that leaves the others most alike.

use std::collections::{HashMap, HashSet};

use crate::record::Head;
use crate::simulate::Microprogram;

/// For each word of `program` by its rank, its address in the run of `head`.
pub fn by_rank(program: &Microprogram<'_>, head: &Head) -> Vec<Option<u32>> {
    let own_labels: HashSet<&str> =
        program.words.iter().flat_map(|it| &it.labels).copied().collect();
    let (mut addresses, mut place) = (HashMap::new(), (None, 0));
    for &address in &head.order {
        let Some((label, distance)) = head.words[&address].0.rsplit_once('#') else { continue };
        if let Some(distance) = distance.parse().ok().filter(|_| own_labels.contains(label)) {
            place = (Some(label), distance);
        }
        addresses.insert(place, address);
        place.1 = usize::saturating_add(place.1, 1);
    }
    let mut place = (None, 0);
    let places = program.words.iter().map(|word| {
        let shared =
            word.labels.iter().map(|&it| (Some(it), 0)).find(|it| addresses.contains_key(it));
        let own = shared.unwrap_or(place);
        place = (own.0, own.1 + 1);
        own
    });
    let mut counterparts = Vec::new();
    for routine in Vec::from_iter(places).chunk_by(|one, other| one.0 == other.0) {
        let good = (0..).map_while(|distance| addresses.get(&(routine[0].0, distance)).copied());
        let (good, words) = (Vec::from_iter(good), &program.words[counterparts.len()..]);
        counterparts.extend(align(routine.len(), &good, |index, address| {
            let own = words[index].addresses.first().map(|&address| program.row(address));
            let fields = program.hardware.layout.fields_of(program.store.id());
            let theirs = &head.words[&address].1;
            own.map_or(0, |own| fields.filter(|(_, it)| it.read(&own) == it.read(theirs)).count())
        }));
    }
    counterparts
}

/// For each of `count` words, one of `good`. Those before some place are paired from the start, and
/// those after it from the end. `likeness` is how many fields a pair has in common.
fn align(count: usize, good: &[u32], likeness: impl Fn(usize, u32) -> usize) -> Vec<Option<u32>> {
    let pairs = count.min(good.len());
    let (added, removed) = (count - pairs, good.len() - pairs);
    let (mut gain, mut best) = (0, (0, 0));
    for pair in (0..pairs).filter(|_| added + removed > 0) {
        gain += likeness(pair, good[pair]) as isize;
        gain -= likeness(pair + added, good[pair + removed]) as isize;
        best = best.max((gain, pair + 1));
    }
    let (before, after) = (&good[..best.1], &good[best.1 + removed..]);
    let gap = std::iter::repeat_n(None, added);
    before.iter().copied().map(Some).chain(gap).chain(after.iter().copied().map(Some)).collect()
}
