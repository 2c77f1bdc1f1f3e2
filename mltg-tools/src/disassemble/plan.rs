//! Which words and directives the source is to have, and what earlier drafts have shown about that.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use mltg_grammar::script::{Builtin, FieldId, Kind, StoreId};
use mltg_micro::image::Image;
use mltg_runtime::layout::Placement;

use super::check::Verdict;
use super::decoded::Cover;
use super::draft::{Draft, Status};
use super::finder::Finder;
use super::first_use::Outside;
use super::linear;
use super::machine::Machine;
use super::reach::{deed, each_node};
use super::state::{Goal, Target};
use super::term::digest;

/// How many texts for one word may fail the check.
const MOST_BANS: usize = 4;

/// A word that stands less often is not taken for the fill word.
const LEAST_FILLED: usize = 3;

/// The choices that no single word can settle. If the usual ones leave faults, others are tried.
#[derive(Clone, Default)]
pub struct Tactic {
    pub fill: Fill,
    /// Which of the covers of a decoded store to take, counted from the shortest.
    pub cover: usize,
    /// Whether to do without placement directives.
    pub is_dense: bool,
    /// Whether the store with the labels comes after the others.
    pub is_main_last: bool,
}

#[derive(Clone, Copy, Default)]
pub enum Fill {
    #[default]
    Commonest,
    None,
    /// The word at this address.
    Word(StoreId, usize),
}

pub type Place = (StoreId, usize);

/// A word of the source: its store, its address and fixed bits, and whether it is the fill word.
pub type Key = (StoreId, usize, u32, bool);

#[derive(Clone, Default, PartialEq)]
pub struct Lessons {
    pub labelled: BTreeSet<Place>,
    pub pinned: BTreeSet<Place>,
    pub pins_all: bool,
    /// For each word, the addresses that it uses in free stores without pins.
    uses: BTreeMap<Key, Vec<Place>>,
    constants: BTreeSet<i128>,
    /// Words that the source can do without, and that have no line.
    pub avoided: BTreeSet<Key>,
    banned: BTreeMap<Key, Vec<u64>>,
}

pub struct Plan {
    /// For each store, its words in the order of the source.
    pub queues: Vec<Vec<Target>>,
    /// The store of each word in turn.
    pub order: Vec<StoreId>,
    pub fills: Vec<(StoreId, Target)>,
    pub constants: Vec<Goal>,
    pub pins: Vec<Goal>,
    pub covers: BTreeMap<StoreId, Cover>,
    /// The free stores whose words are kept in place by pins.
    pinnable: Vec<StoreId>,
}

pub fn key(store: StoreId, target: &Target) -> Key {
    (store, target.address, target.fixed, target.is_fill)
}

impl Plan {
    pub fn new(
        finder: &mut Finder<'_>,
        images: &[Option<Image>],
        tactic: &Tactic,
        lessons: &Lessons,
    ) -> Self {
        let machine = finder.machine;
        let main = machine.store_of_labels(StoreId(0)).unwrap_or_default();
        let mut stores: Vec<StoreId> =
            (0..images.len()).map(StoreId::new).filter(|&it| it != main).collect();
        stores.push(main);
        let (order, fills, pins, covers, pinnable) = Default::default();
        let constants = lessons.constants.iter().map(|&value| Goal::Define(value)).collect();
        let mut plan = Self {
            queues: vec![Vec::new(); images.len()],
            order,
            fills,
            constants,
            pins,
            covers,
            pinnable,
        };
        finder.vacant = vec![Vec::new(); images.len()];
        // The words that must stand just before a word of `main`, by its address.
        let mut anchored: BTreeMap<usize, Vec<(StoreId, Target)>> = BTreeMap::new();
        for &store in &stores {
            let image = images[store.index()].as_ref();
            let rest = plan.rest(machine, store, image, tactic, lessons);
            let anchor = anchor(machine, store, main);
            let mut words = match image {
                Some(image) if machine.is_decoded(store) => {
                    let cover = Cover::new(
                        finder,
                        store,
                        image,
                        &rest,
                        tactic.cover,
                        anchor.is_some(),
                        lessons,
                    );
                    plan.covers.entry(store).or_insert(cover).targets(machine, image)
                }
                None if machine.is_decoded(store) => Vec::new(),
                _ => {
                    finder.vacant[store.index()] =
                        image.iter().flat_map(|it| it.words()).map(|it| it == rest).collect();
                    let wanted = anchored.keys().copied().filter(|_| store == main).collect();
                    let places = !tactic.is_dense && machine.can(store, deed::PLACE);
                    let listing = linear::Listing {
                        machine,
                        store,
                        image,
                        vacant: &finder.vacant[store.index()],
                        lessons,
                        places,
                    };
                    let outside = plan.outside(store, store == main, tactic, lessons);
                    let (mut words, early) = listing.targets(&wanted, outside);
                    let mut moved = Vec::new();
                    for (other, address) in early {
                        moved.push((address, other, plan.queues[other.index()].remove(0)));
                    }
                    // Backwards, as each goes before those that are there already.
                    for (address, other, word) in moved.into_iter().rev() {
                        anchored.entry(address).or_default().insert(0, (other, word));
                    }
                    if places && machine.layout.store(store).placement == Placement::Free {
                        plan.pin(finder, store, &mut words, lessons);
                    }
                    words
                }
            };
            if let Some(field) = anchor {
                let size = machine.layout.store(main).size;
                let address = |word: &Target| {
                    usize::try_from(machine.layout.field(field).read(&word.row)?).ok()
                };
                for word in words.extract_if(.., |word| address(word).is_some_and(|it| it < size)) {
                    anchored
                        .entry(address(&word).unwrap_or_default())
                        .or_default()
                        .push((store, word));
                }
            }
            plan.queues[store.index()] = words;
        }
        if !tactic.is_main_last {
            stores.rotate_right(1);
        }
        let lists = std::mem::replace(&mut plan.queues, vec![Vec::new(); images.len()]);
        for (store, word) in
            stores.iter().flat_map(|&it| lists[it.index()].iter().map(move |word| (it, word)))
        {
            let before = if store == main { anchored.remove(&word.address) } else { None };
            for (store, word) in before.into_iter().flatten().chain([(store, word.clone())]) {
                plan.order.push(store);
                plan.queues[store.index()].push(word);
            }
        }
        finder.words = plan.order.len();
        plan
    }

    /// Only among the words of the main store can other lines stand.
    fn outside(
        &self,
        store: StoreId,
        is_main: bool,
        tactic: &Tactic,
        lessons: &Lessons,
    ) -> Outside {
        let uses = |own, word: &Target| lessons.uses_of(key(own, word), store).unwrap_or_default();
        let queues = self.queues.iter().enumerate().filter(|_| is_main);
        let lines = queues.map(|(index, words)| {
            let own = StoreId::new(index);
            (own, words.iter().map(|word| uses(own, word)).collect())
        });
        Outside {
            lines: lines.collect(),
            is_first: tactic.is_main_last,
            fill: self.fills.iter().flat_map(|(own, word)| uses(*own, word)).collect(),
        }
    }

    /// Chooses a fill word or none, and gives what the unused addresses then hold.
    fn rest(
        &mut self,
        machine: &Machine<'_>,
        store: StoreId,
        image: Option<&Image>,
        tactic: &Tactic,
        lessons: &Lessons,
    ) -> Vec<u64> {
        let blank = machine.blank(store);
        let can_fill = machine.can(store, deed::FILL)
            && !lessons.avoided.iter().any(|it| it.0 == store && it.3);
        let Some(image) = image.filter(|_| can_fill) else { return blank };
        let address = match tactic.fill {
            Fill::None => None,
            Fill::Word(own, address) if own == store => Some(address),
            _ => {
                let mut counts: HashMap<&[u64], (usize, usize)> = HashMap::new();
                for (address, word) in image.words().enumerate() {
                    let count = counts.entry(word).or_default();
                    *count = (count.0 + 1, address);
                }
                let least = counts
                    .get(&blank[..])
                    .map_or(0, |it| it.0 + 1)
                    .max(LEAST_FILLED)
                    .max(image.len() / 16);
                counts.into_values().max().filter(|it| it.0 >= least).map(|it| it.1)
            }
        };
        let Some(address) = address.filter(|&it| image.word(it) != blank) else { return blank };
        let row = machine.row(store, image.word(address), 0);
        self.fills.push((store, Target { address, row, is_fill: true, ..Target::default() }));
        image.word(address).to_vec()
    }

    /// Pins go to the head of the source if the language lets them stand alone.
    fn pin(
        &mut self,
        finder: &mut Finder<'_>,
        store: StoreId,
        words: &mut [Target],
        lessons: &Lessons,
    ) {
        let start = finder.start.clone();
        let first = finder.directive(&start, Goal::Pin(store, 0), 0);
        let second = first.and_then(|it| finder.directive(&it.after, Goal::Pin(store, 0), 0));
        let stands_alone = second
            .is_some_and(|it| finder.probe(&it.after, store, &finder.anything(store)).is_some());
        for word in words
            .iter_mut()
            .filter(|it| lessons.pins_all || lessons.pinned.contains(&(store, it.address)))
        {
            word.needs_label |= stands_alone;
            word.needs_place = !stands_alone;
            self.pins.extend(stands_alone.then_some(Goal::Pin(store, word.address)));
        }
        self.pins.sort();
        self.pinnable.push(store);
    }
}

/// The field of `store` that an action sets to `here()` of `main`, as in a map from opcodes.
fn anchor(machine: &Machine<'_>, store: StoreId, main: StoreId) -> Option<FieldId> {
    let mut found = None;
    for &action in machine.program.actions.iter().filter(|_| store != main) {
        each_node(machine.program, action, &mut |node| {
            if let Kind::Builtin(Builtin::Set(field), value) = &node.kind
                && machine.layout.field(*field).store == store
                && matches!(value[0].kind, Kind::Builtin(Builtin::Here(own), _) if own == main)
            {
                found.get_or_insert(*field);
            }
        });
    }
    found
}

impl Lessons {
    pub fn banned(&self, key: Key) -> &[u64] {
        self.banned.get(&key).map_or(&[], Vec::as_slice)
    }

    /// The addresses of `store` that the line of `word` uses, if a draft has shown them.
    pub fn uses_of(&self, word: Key, store: StoreId) -> Option<Vec<usize>> {
        Some(self.uses.get(&word)?.iter().filter(|it| it.0 == store).map(|it| it.1).collect())
    }

    pub fn is_hopeless(&self, key: Key) -> bool {
        self.banned(key).len() >= MOST_BANS
    }

    /// Takes in the labels and pins that `draft` turns out to need, and says whether any is new.
    pub fn learn(&mut self, finder: &mut Finder<'_>, plan: &Plan, draft: &Draft) -> bool {
        let (before, names) = (self.clone(), finder.names.len());
        self.avoided.extend(&draft.avoided);
        for entry in &draft.entries {
            let Some(line) = &entry.line else { continue };
            self.labelled.extend(line.uses.iter().filter(|it| it.2).map(|it| (it.0, it.1)));
            self.constants.extend(&line.constants);
            for (place, name) in &line.names {
                finder.names.entry(*place).or_insert_with(|| name.clone());
            }
            let is_unpinned = |place: &Place| {
                finder.machine.layout.store(place.0).placement == Placement::Free
                    && !plan.pinnable.contains(&place.0)
            };
            if let Some((store, word)) = entry.words.first() {
                let uses: Vec<Place> =
                    line.uses.iter().map(|it| (it.0, it.1)).filter(is_unpinned).collect();
                if !uses.is_empty() || is_unpinned(&(*store, word.address)) {
                    self.uses.entry(key(*store, word)).or_insert(uses);
                }
            }
        }
        if self.labelled == before.labelled {
            self.pinned =
                plan.pinnable.iter().flat_map(|&store| linear::pins(store, draft)).collect();
        }
        *self != before || finder.names.len() != names
    }

    /// Takes in what the check has found, and says whether another draft could do better.
    pub fn heed(
        &mut self,
        machine: &Machine<'_>,
        plan: &Plan,
        draft: &Draft,
        verdict: &Verdict,
    ) -> bool {
        if verdict.is_clean() {
            return false;
        }
        if !plan.pinnable.is_empty() && !self.pins_all && verdict.errors.is_empty() {
            self.pins_all = true;
            return true;
        }
        let mut has_news = false;
        for entry in verdict.wrong.iter().map(|&index| &draft.entries[index]) {
            let (Some(line), Some((store, word))) = (&entry.line, entry.words.first()) else {
                continue;
            };
            if entry.status == Status::Found || !machine.is_decoded(*store) {
                let (banned, text) =
                    (self.banned.entry(key(*store, word)).or_default(), digest(&line.tokens));
                if !banned.contains(&text) && banned.len() < 2 * MOST_BANS {
                    banned.push(text);
                    has_news = true;
                }
            }
        }
        has_news
    }
}
