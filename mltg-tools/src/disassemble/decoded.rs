//! Covers the image of a decoded store with few words, each of which fixes some address fields.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, HashMap};

use mltg_grammar::script::{Change, Kind, Slot, StoreId};
use mltg_micro::image::Image;
use mltg_runtime::layout::{Field, Overlap};

use super::finder::Finder;
use super::machine::Machine;
use super::plan::Lessons;
use super::state::Target;

/// With more address fields, only those from the first up to each are tried together.
const MOST_COMBINED: usize = 10;

/// The addresses that one painter may look at. Past it, only the finest words are used.
const PAINTING_BUDGET: usize = 1 << 27;

/// How the content is chosen of a word that narrower words will override in part.
#[derive(Clone, Copy)]
pub enum Painter {
    /// There is no such word.
    Exact,
    Majority,
    /// That of the address where the open fields are 0, or all ones.
    Lowest,
    Highest,
}

pub const PAINTERS: [Painter; 4] =
    [Painter::Exact, Painter::Majority, Painter::Lowest, Painter::Highest];

/// The address bits that a word fixes, and their values.
type Cube = (u32, usize);

pub struct Cover {
    store: StoreId,
    masks: Vec<u32>,
    /// For each word, an address that has its content.
    words: BTreeMap<Cube, usize>,
    /// The addresses that no word can reach.
    pub stranded: Vec<usize>,
    /// Whether actions count, so that a line's address may depend on the lines before it.
    pub is_counted: bool,
}

impl Cover {
    /// The cover of `rank`, among those of the painters from the best down. If the store
    /// `is_anchored`, another one decides the order of its words.
    pub fn new(
        finder: &mut Finder<'_>,
        store: StoreId,
        image: &Image,
        rest: &[u64],
        rank: usize,
        is_anchored: bool,
        lessons: &Lessons,
    ) -> Self {
        let (machine, masks) = (finder.machine, masks(finder, store));
        let mut numbers: HashMap<&[u64], u32> = HashMap::from([(rest, 0)]);
        let number = |word| {
            let next = numbers.len() as u32;
            *numbers.entry(word).or_insert(next)
        };
        let contents: Vec<u32> = image.words().map(number).collect();
        let shape = machine.layout.store(store);
        let (inverted, is_counted) = (shape.inverted[shape.limbs()] as usize, counts(machine));
        let narrower_wins = match shape.overlap {
            Overlap::Subset => true,
            Overlap::Last => !is_anchored,
            Overlap::First => false,
        };
        let mut covers = PAINTERS.map(|painter| {
            let mut cover = Self {
                store,
                masks: masks.clone(),
                words: BTreeMap::new(),
                stranded: Vec::new(),
                is_counted,
            };
            cover.paint(painter, &contents, inverted, lessons);
            (!narrower_wins && !matches!(painter, Painter::Exact), cover)
        });
        covers.sort_by_key(|(is_doubtful, it)| (it.stranded.len(), *is_doubtful, it.words.len()));
        covers.into_iter().nth(rank).expect("there is a cover for each painter").1
    }

    fn paint(&mut self, painter: Painter, contents: &[u32], inverted: usize, lessons: &Lessons) {
        let (all, mut painted) = (contents.len() - 1, vec![0; contents.len()]);
        let (mut used, store): (Vec<u32>, _) = (Vec::new(), self.store);
        let is_avoided = |mask: u32, address: usize| {
            lessons.avoided.contains(&(store, address & mask as usize, mask, false))
        };
        for (index, &mask) in self.masks.iter().enumerate() {
            let finer =
                self.masks.iter().rev().copied().filter(|&it| it != mask && it & mask == mask);
            let finer = Vec::from_iter(finer);
            let has_finer = !finer.is_empty();
            if has_finer && index * contents.len() > PAINTING_BUDGET {
                continue;
            }
            let (open, rivals) = (
                all & !(mask as usize),
                Vec::from_iter(used.iter().copied().filter(|it| it & !mask != 0)),
            );
            for value in subsets(mask as usize) {
                let addresses = || subsets(open).map(move |low| value | low);
                if addresses().all(|it| painted[it] == contents[it]) || is_avoided(mask, value) {
                    continue;
                }
                let (size, lowest) = (1 << open.count_ones(), value | inverted & open);
                let share = |model: usize| {
                    addresses().filter(|&it| contents[it] == contents[model]).count()
                };
                // An address that no narrower word can mend decides the content.
                let is_last_chance = |&it: &usize| {
                    painted[it] != contents[it] && finer.iter().all(|&mask| is_avoided(mask, it))
                };
                let forced = if has_finer && !lessons.avoided.is_empty() {
                    addresses().find(is_last_chance)
                } else {
                    None
                };
                let model = forced.unwrap_or_else(|| match painter {
                    Painter::Highest => lowest ^ open,
                    Painter::Majority if 2 * share(lowest) < size => {
                        majority(addresses(), contents)
                    }
                    _ => lowest,
                });
                let (content, share) = (contents[model], share(model));
                let mended = addresses()
                    .filter(|&it| contents[it] == content && painted[it] != content)
                    .count();
                let broken = addresses()
                    .filter(|&it| contents[it] != content && painted[it] == contents[it])
                    .count();
                let is_worth = match painter {
                    _ if forced.is_some() => true,
                    _ if share == size || mended == 0 => mended > 0,
                    _ if !has_finer => false,
                    Painter::Exact => false,
                    Painter::Majority => 2 * share >= size && mended > broken,
                    Painter::Lowest | Painter::Highest => true,
                };
                let clashes = |&rival: &u32| {
                    let mut meeting = subsets(rival as usize & open)
                        .map(|low| (rival, value & rival as usize | low));
                    meeting.any(|cube| {
                        self.words.get(&cube).is_some_and(|&it| contents[it] != content)
                    })
                };
                if is_worth && !rivals.iter().any(clashes) {
                    addresses().for_each(|it| painted[it] = content);
                    self.words.insert((mask, value), model);
                    used.extend((used.last() != Some(&mask)).then_some(mask));
                }
            }
        }
        self.stranded = (0..contents.len()).filter(|&it| painted[it] != contents[it]).collect();
    }

    fn target(&self, machine: &Machine<'_>, (fixed, address): Cube, word: &[u64]) -> Target {
        Target { address, fixed, row: machine.row(self.store, word, address), ..Target::default() }
    }

    /// The words by opcode and step, with those for certain flags beside the general one.
    pub fn targets(&self, machine: &Machine<'_>, image: &Image) -> Vec<Target> {
        let mut fields = address_fields(machine, self.store);
        let counter = counter(machine, self.store).map(|it| &it.name);
        fields.sort_by_key(|it| {
            (it.width == 1 && Some(&it.name) != counter, Some(&it.name) == counter)
        });
        let mut targets: Vec<_> = self
            .words
            .iter()
            .map(|(&cube, &it)| self.target(machine, cube, image.word(it)))
            .collect();
        targets.sort_by_cached_key(|target| {
            let rank = |field: &&Field| match bits(field) & !target.fixed {
                0 => field.read(&target.row).unwrap_or_default(),
                // Where lines count, `if … else …` has the general word last.
                _ if self.is_counted && field.width == 1 => i128::MAX,
                _ => i128::MIN,
            };
            fields.iter().map(rank).collect::<Vec<_>>()
        });
        targets
    }

    /// Words that change nothing in the image, and after which a count may arrive at `target`.
    pub fn bridges(&self, machine: &Machine<'_>, image: &Image, target: &Target) -> Vec<Target> {
        let shape = machine.layout.store(self.store);
        let (mut fields, mut bridges) = (address_fields(machine, self.store), Vec::new());
        let counter = counter(machine, self.store).map(|it| &it.name);
        fields.retain(|it| it.width > 1 || Some(&it.name) == counter);
        fields.sort_by_key(|it| Some(&it.name) != counter);
        let kept = fields.iter().fold(0, |all, it| all | bits(it));
        for field in fields.iter().filter(|it| bits(it) & !target.fixed == 0) {
            let Some(value) = field.read(&target.row).filter(|&it| it > 0) else { continue };
            let mut row = target.row.clone();
            field.write(&mut row, value - 1);
            let address = (row[shape.limbs()] ^ shape.inverted[shape.limbs()]) as usize;
            for &mask in self.masks.iter().filter(|&&it| it & kept == target.fixed & kept) {
                let cube = (mask, address & mask as usize);
                let is_even = || {
                    subsets((image.len() - 1) & !(mask as usize))
                        .all(|it| image.word(cube.1 | it) == image.word(cube.1))
                };
                let model = self.words.get(&cube).copied().or_else(|| is_even().then_some(cube.1));
                bridges.extend(model.map(|it| self.target(machine, cube, image.word(it))));
            }
        }
        bridges
    }
}

/// Each number that has no bit outside `mask`, from 0 up.
pub fn subsets(mask: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(0), move |&it: &usize| {
        Some(it.wrapping_sub(mask) & mask).filter(|&next| next != 0)
    })
}

/// An address whose content more than half of `addresses` have, if there is one.
fn majority(addresses: impl Iterator<Item = usize>, contents: &[u32]) -> usize {
    let vote = |(leader, lead): (usize, usize), address: usize| match lead {
        0 => (address, 1),
        _ if contents[address] == contents[leader] => (leader, lead + 1),
        _ => (leader, lead - 1),
    };
    addresses.fold((0, 0), vote).0
}

pub fn bits(field: &Field) -> u32 {
    field.pieces.iter().fold(0, |all, piece| all | piece.mask as u32)
}

pub fn address_fields<'m>(machine: &Machine<'m>, store: StoreId) -> Vec<&'m Field> {
    machine.layout.fields_of(store).map(|it| it.1).filter(|it| it.is_address).collect()
}

fn counts(machine: &Machine<'_>) -> bool {
    let counts = |node: &mltg_grammar::script::Node| match &node.kind {
        Kind::Change(slot @ Slot::Variable(_), Change::Set, value) => {
            value[0].any(|it| matches!(it.kind, Kind::Read(own) if own == *slot))
        }
        _ => false,
    };
    machine.program.routines.iter().any(|routine| routine.body.any(counts))
}

/// The address field that most likely counts the steps of an instruction.
fn counter<'m>(machine: &Machine<'m>, store: StoreId) -> Option<&'m Field> {
    let fields = address_fields(machine, store);
    let is_named = |it: &&Field| {
        ["step", "phase", "cycle", "state", "tick"]
            .iter()
            .any(|word| it.name.to_ascii_lowercase().contains(word))
    };
    let wide = fields.iter().copied().filter(|it| it.width > 1);
    fields.iter().copied().find(is_named).or(wide.rev().min_by_key(|it| it.width))
}

/// The sets of address bits that a line of the language can fix, the smallest first.
fn masks(finder: &mut Finder<'_>, store: StoreId) -> Vec<u32> {
    if let Some(known) = finder.masks.get(&store) {
        return known.clone();
    }
    let fields = address_fields(finder.machine, store);
    let mut all = BTreeSet::from([0]);
    for field in &fields {
        let bases = if fields.len() <= MOST_COMBINED {
            all.clone()
        } else {
            all.last().copied().into_iter().collect()
        };
        all.extend(bases.into_iter().map(|base| base | bits(field)));
    }
    // A pattern can leave any bits open, and the low ones are those that people leave.
    let machine = finder.machine;
    for (_, field) in
        machine.layout.fields_of(store).filter(|it| machine.fields[it.0.index()].takes_patterns)
    {
        let own = bits(field);
        let whole: Vec<u32> = all.iter().copied().filter(|mask| mask & own == own).collect();
        for low in (1..u32::BITS).map(|count| own & ((1 << count) - 1)) {
            if all.len() < 1 << MOST_COMBINED {
                all.extend(whole.iter().map(|mask| mask & !low));
            }
        }
    }
    let (mut open, mut found) = (Vec::from_iter(all), Vec::new());
    // Some kinds of line can only follow others.
    let mut starts = vec![finder.start.clone()];
    for round in 0..3 {
        let Some(from) = starts.get(round).cloned() else { break };
        for fixed in std::mem::take(&mut open) {
            match finder.probe(&from, store, &Target { fixed, ..finder.anything(store) }) {
                Some(line) => {
                    starts.extend((starts.len() == round + 1).then(|| line.after.clone()));
                    found.push(fixed);
                }
                None => open.push(fixed),
            }
        }
    }
    found.sort_by_key(|&mask| (mask.count_ones(), Reverse(mask)));
    finder.masks.insert(store, found.clone());
    found
}
