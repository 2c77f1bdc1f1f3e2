//! The order of free placement that the language defines. It never takes a step back.

use std::collections::HashMap;

use super::WordId;
use super::occupancy::Occupancy;
use super::rule::Rule;

pub struct Placement {
    addresses: Vec<Option<u32>>,
    occupancy: Occupancy,
}

/// What a rule needs of addresses when none of its words has one yet.
#[derive(PartialEq, Eq, Hash)]
enum Need {
    Multiple(u32),
    Distance(u32),
    Page(u32),
}

impl Placement {
    pub fn new(size: u32, words: usize) -> Self {
        Self { addresses: vec![None; words], occupancy: Occupancy::new(size) }
    }

    /// Fails if the word is elsewhere or the address is another's.
    pub fn put(&mut self, word: WordId, address: u32) -> Option<()> {
        let slot = &mut self.addresses[word.index()];
        if slot.is_none() && self.occupancy.is_free(address) {
            self.occupancy.take(address);
            *slot = Some(address);
        }
        (*slot == Some(address)).then_some(())
    }

    /// Places the pinned words, then those of each other rule in turn.
    pub fn satisfy(&mut self, rules: &[Rule]) -> Option<()> {
        for &rule in rules {
            if let Rule::Pin { word, address } = rule {
                self.put(word, address)?;
            }
        }
        // Addresses are only ever taken, so a need resumes where the same need last ended.
        let mut cursors = HashMap::new();
        for &rule in rules {
            let words = rule.words();
            let found = self.lowest(rule, &mut cursors).filter(|&found| rule.holds(found))?;
            self.put(words[0], found[0])?;
            self.put(words[1], found[1])?;
        }
        Some(())
    }

    fn lowest(&self, rule: Rule, cursors: &mut HashMap<Need, u32>) -> Option<[u32; 2]> {
        let (words, store) = (rule.words(), &self.occupancy);
        let in_page_of = |address: u32, size: u32| store.next_free(address - address % size);
        match (rule, words.map(|word| self.addresses[word.index()])) {
            (_, [Some(first), Some(second)]) => Some([first, second]),
            (Rule::Align { multiple, .. }, _) => {
                let cursor = cursors.entry(Need::Multiple(multiple)).or_insert(0);
                while !store.is_free(*cursor) {
                    *cursor = store.next_free(*cursor)?.next_multiple_of(multiple);
                }
                Some([*cursor; 2])
            }
            (Rule::Pin { address, .. }, _) => Some([address; 2]),
            _ if words[0] == words[1] => Some([store.next_free(0)?; 2]),
            (Rule::Offset { distance, .. }, [Some(low), _]) => Some([low, low + distance]),
            (Rule::Offset { distance, .. }, [_, Some(high)]) => {
                Some([high.checked_sub(distance)?, high])
            }
            (Rule::Offset { distance, .. }, _) => {
                let low = cursors.entry(Need::Distance(distance)).or_insert(0);
                while !store.is_free(*low) || !store.is_free(*low + distance) {
                    *low = store.next_free(store.next_free(*low)? + distance)? - distance;
                }
                Some([*low, *low + distance])
            }
            (Rule::SamePage { size, .. }, [Some(word), _]) => Some([word, in_page_of(word, size)?]),
            (Rule::SamePage { size, .. }, [_, Some(other)]) => {
                Some([in_page_of(other, size)?, other])
            }
            (Rule::SamePage { size, .. }, _) => {
                let cursor = cursors.entry(Need::Page(size)).or_insert(0);
                loop {
                    let first = store.next_free(*cursor)?;
                    let second = store.next_free(first + 1)?;
                    *cursor = second;
                    if first / size == second / size {
                        return Some([first, second]);
                    }
                }
            }
        }
    }

    /// Gives the other words the lowest free addresses. There must be room for them.
    pub fn complete(mut self, first_uses: &[WordId]) -> Vec<u32> {
        let mut free = self.occupancy.free_from(0);
        for word in first_uses.iter().map(|word| word.index()).chain(0..self.addresses.len()) {
            if let Some(slot @ None) = self.addresses.get_mut(word) {
                *slot = free.next();
            }
        }
        self.addresses.into_iter().flatten().collect()
    }
}
