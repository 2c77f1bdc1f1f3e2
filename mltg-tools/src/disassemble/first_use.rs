//! Orders the lines of a free store that has no pins.
//!
//! Addresses are given out in the order of their first use, and words that nothing uses follow in
//! that of the source. So a line may come once the addresses that it is the first to use are the
//! next to be given out. Writing it keeps no other line from coming, so no choice is ever undone.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use mltg_grammar::script::StoreId;

pub struct Word {
    pub address: usize,
    /// The addresses that its line uses, in order.
    pub uses: Vec<usize>,
    pub successor: Option<usize>,
}

/// What the lines outside the store use of its addresses.
#[derive(Default)]
pub struct Outside {
    /// For each other store, the uses of each of its lines.
    pub lines: BTreeMap<StoreId, VecDeque<Vec<usize>>>,
    /// Whether those lines all come before the words.
    pub is_first: bool,
    pub fill: Vec<usize>,
}

#[derive(Default)]
pub struct Order {
    pub addresses: Vec<usize>,
    /// The next line of this store must come before the word at this address.
    pub early: Vec<(StoreId, usize)>,
}

/// `words` come by address. If no order gives them their addresses, the check will say so.
pub fn order(words: &[Word], mut outside: Outside) -> Order {
    let all = words.iter().map(|it| &it.uses).chain(outside.lines.values().flatten());
    let used: BTreeSet<usize> = all.flatten().chain(&outside.fill).copied().collect();
    let mut given = 0;
    if outside.is_first {
        given = std::mem::take(&mut outside.lines).values().flatten().fold(0, |n, it| after(n, it));
    }
    let (mut waiting, mut unused) = (BTreeSet::new(), VecDeque::new());
    for (index, word) in words.iter().enumerate() {
        if used.contains(&word.address) {
            waiting.insert((threshold(&word.uses), index));
        } else {
            unused.push_back(index);
        }
    }
    let (mut order, mut ready, mut early) = (Order::default(), BTreeSet::new(), Vec::new());
    let mut successor = None;
    while order.addresses.len() < words.len() {
        while waiting.first().is_some_and(|it| it.0 <= given) {
            ready.extend(waiting.pop_first().map(|it| it.1));
        }
        let next = successor
            .and_then(|it| ready.take(&it))
            .or_else(|| match unused.front() {
                Some(&it) if threshold(&words[it].uses) <= given => unused.pop_front(),
                _ => None,
            })
            .or_else(|| ready.pop_first());
        if let Some(word) = next.map(|it| &words[it]) {
            given = after(given, &word.uses);
            successor =
                word.successor.and_then(|to| words.binary_search_by_key(&to, |it| it.address).ok());
            order.addresses.push(word.address);
            order.early.extend(early.drain(..).map(|store| (store, word.address)));
        } else if let Some((&store, lines)) = outside
            .lines
            .iter_mut()
            .find(|(_, lines)| lines.front().is_some_and(|it| threshold(it) <= given))
        {
            given = after(given, &lines.pop_front().unwrap_or_default());
            early.push(store);
        } else {
            given += 1;
        }
    }
    order
}

/// How many addresses are given out after a line with `uses`, if `given` were before it.
fn after(given: usize, uses: &[usize]) -> usize {
    uses.iter().map(|it| it + 1).fold(given, usize::max)
}

/// How many addresses must be given out before a line with `uses` can come.
fn threshold(uses: &[usize]) -> usize {
    let skips = |(index, &address): (usize, &usize)| {
        let earlier = &uses[..index];
        // It is in turn if the one below it has been used, and else that must be given out.
        let is_late = earlier.iter().any(|&it| it > address) && !earlier.contains(&address);
        match address.checked_sub(1) {
            _ if is_late => address + 1,
            Some(below) if !earlier.contains(&below) && !earlier.contains(&address) => address,
            _ => 0,
        }
    };
    uses.iter().enumerate().map(skips).max().unwrap_or_default()
}
