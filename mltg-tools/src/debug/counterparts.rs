//! Which word of a recorded run is which word of the source as it is now.
//!
//! A word is known by the last label before it that both versions have, and by its distance from
//! that. So placement may differ, and labels may come and go.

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
    let counterparts = program.words.iter().map(|word| {
        let shared =
            word.labels.iter().map(|&it| (Some(it), 0)).find(|it| addresses.contains_key(it));
        let own = shared.unwrap_or(place);
        place = (own.0, own.1 + 1);
        addresses.get(&own).copied()
    });
    counterparts.collect()
}
