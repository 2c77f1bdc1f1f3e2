//! Turns rules into rigid groups of words, so that the search has one choice a group.

use std::collections::BTreeMap;

use super::WordId;
use super::rule::{Rule, least_common_multiple};

/// An index into [`Problem::pages`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct PageId(pub usize);

/// Words that must share a page.
pub struct Page {
    pub size: u32,
    pub words: usize,
}

/// What a group asks of its base, the address of its lowest word.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Shape {
    /// How many bases there are in an empty store: `first`, and so on by `step`.
    pub choices: u32,
    pub first: u32,
    pub step: u32,
    /// Of each word from the base, ascending.
    pub offsets: Vec<u32>,
    pub pages: Vec<(u32, PageId)>,
}

/// Words tied together by offsets.
pub struct Group {
    pub shape: Shape,
    pub words: Vec<WordId>,
}

pub struct Problem {
    pub groups: Vec<Group>,
    pub pages: Vec<Page>,
}

/// Disjoint sets whose members know their distance from the root.
pub struct Sets {
    parents: Vec<(usize, i64)>,
}

impl Sets {
    pub fn new(count: usize) -> Self {
        Self { parents: (0..count).map(|member| (member, 0)).collect() }
    }

    pub fn find(&mut self, mut member: usize) -> (usize, i64) {
        let mut total = 0;
        while self.parents[member].0 != member {
            let (parent, near) = self.parents[member];
            let (grandparent, far) = self.parents[parent];
            self.parents[member] = (grandparent, near + far);
            (member, total) = (grandparent, total + near + far);
        }
        (member, total)
    }

    /// Puts `high` at `distance` from `low`; false if it is at another already.
    pub fn join(&mut self, low: usize, high: usize, distance: i64) -> bool {
        let ((low_root, low), (high_root, high)) = (self.find(low), self.find(high));
        if low_root != high_root {
            self.parents[high_root] = (low_root, low + distance - high);
        }
        low_root != high_root || low + distance == high
    }
}

impl Problem {
    /// `None` if the rules contradict each other whatever else is in the store.
    pub fn new(rules: &[Rule], size: u32) -> Option<Self> {
        let mut words: Vec<WordId> = rules.iter().flat_map(|rule| rule.words()).collect();
        words.sort_unstable();
        words.dedup();
        let local = |word: WordId| words.partition_point(|&other| other < word);
        let mut rigid = Sets::new(words.len());
        for &rule in rules {
            if let Rule::Offset { low, high, distance } = rule {
                rigid.join(local(low), local(high), distance.into()).then_some(())?;
            }
        }
        let mut members: Vec<_> = (0..words.len()).map(|word| (rigid.find(word), word)).collect();
        members.sort_unstable();
        let mut problem = Self { groups: Vec::new(), pages: Vec::new() };
        let mut homes = vec![(0, 0); words.len()];
        for members in members.chunk_by(|((one, _), _), ((other, _), _)| one == other) {
            let ((_, lowest), _) = members[0];
            let mut offsets = Vec::with_capacity(members.len());
            for &((_, distance), word) in members {
                let offset = u32::try_from(distance - lowest).ok()?;
                (offset < size && offsets.last() != Some(&offset)).then_some(())?;
                offsets.push(offset);
                homes[word] = (problem.groups.len(), offset);
            }
            let choices = size - offsets.last()?;
            let shape = Shape { choices, first: 0, step: 1, offsets, pages: Vec::new() };
            let words = members.iter().map(|&(_, word)| words[word]).collect();
            problem.groups.push(Group { shape, words });
        }
        let mut links: BTreeMap<u32, Vec<[(usize, u32); 2]>> = BTreeMap::new();
        for &rule in rules {
            let ends = rule.words().map(|word| homes[local(word)]);
            let (shape, offset) = (&mut problem.groups[ends[0].0].shape, ends[0].1);
            match rule {
                Rule::Pin { address, .. } => shape.pin(address.checked_sub(offset)?)?,
                Rule::Align { multiple, .. } => shape.align(offset, multiple)?,
                Rule::SamePage { size, .. } => links.entry(size).or_default().push(ends),
                Rule::Offset { .. } => {}
            }
        }
        for (size, links) in links {
            problem.add_pages(size, &links)?;
        }
        Some(problem)
    }

    /// A link joins two words, each given as its group and offset.
    fn add_pages(&mut self, size: u32, links: &[[(usize, u32); 2]]) -> Option<()> {
        let mut words = links.concat();
        words.sort_unstable();
        words.dedup();
        let mut sets = Sets::new(words.len());
        for link in links {
            let [one, other] = link.map(|end| words.partition_point(|&word| word < end));
            sets.join(one, other, 0);
        }
        let mut pages = vec![None; words.len()];
        for (word, &(group, offset)) in words.iter().enumerate() {
            let page = *pages[sets.find(word).0].get_or_insert_with(|| {
                self.pages.push(Page { size, words: 0 });
                PageId(self.pages.len() - 1)
            });
            self.groups[group].shape.pages.push((offset, page));
            self.pages[page.0].words += 1;
            (self.pages[page.0].words <= size as usize).then_some(())?;
        }
        Some(())
    }
}

impl Shape {
    pub fn last(&self) -> u32 {
        self.first + (self.choices - 1) * self.step
    }

    /// The lowest base that is not below `from`.
    pub fn base_from(&self, from: u32) -> Option<u32> {
        let base = self.first + from.saturating_sub(self.first).next_multiple_of(self.step);
        (base <= self.last()).then_some(base)
    }

    fn pin(&mut self, base: u32) -> Option<()> {
        (self.base_from(base)? == base).then(|| (self.first, self.choices) = (base, 1))
    }

    fn align(&mut self, offset: u32, multiple: u32) -> Option<()> {
        let (last, step) = (self.last(), least_common_multiple(self.step, multiple));
        // Remainders repeat after one common multiple, so one period is enough to look at.
        let mut address = (self.first + offset).next_multiple_of(multiple);
        let end = u64::from(last + offset + 1).min(u64::from(address) + step);
        while u64::from(address) < end {
            let base = address - offset;
            if (base - self.first).is_multiple_of(self.step) {
                self.step = step.min(u64::from(last) + 1) as u32;
                (self.first, self.choices) = (base, (last - base) / self.step + 1);
                return Some(());
            }
            address += multiple;
        }
        None
    }
}
