//! Follows a plan from the start symbol to the end of the source.

use std::collections::BTreeSet;
use std::rc::Rc;

use mltg_grammar::script::StoreId;
use mltg_micro::image::Image;

use super::finder::{Finder, Request};
use super::line::Line;
use super::plan::{Key, Lessons, Plan, key};
use super::state::{Goal, State, Target};

/// The most words that are put in only so that a count arrives at the next one.
const MOST_BRIDGES: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Found,
    /// A line, if there is one, only keeps the others in their places.
    NotFound,
    /// The word's parity bit is wrong, which no source can give.
    BadParity,
    /// The check did not confirm the line.
    Wrong,
}

pub struct Entry {
    pub line: Option<Rc<Line>>,
    /// The first is the one that the line was sought for. A directive has none.
    pub words: Vec<(StoreId, Target)>,
    pub status: Status,
}

#[derive(Default)]
pub struct Draft {
    pub entries: Vec<Entry>,
    /// Words that the plan should do without.
    pub avoided: Vec<Key>,
}

struct Writer<'a, 'm> {
    finder: &'a mut Finder<'m>,
    images: &'a [Option<Image>],
    plan: &'a Plan,
    lessons: &'a Lessons,
    state: State,
    /// For each store, how many words of its queue are written.
    done: Vec<usize>,
    draft: Draft,
}

#[derive(Clone, Copy, PartialEq)]
enum Head {
    Constants,
    Pins,
    Fills,
}

impl Draft {
    pub fn write(
        finder: &mut Finder<'_>,
        images: &[Option<Image>],
        plan: &Plan,
        lessons: &Lessons,
    ) -> Self {
        let (state, done) = (finder.start.clone(), vec![0; images.len()]);
        let mut writer =
            Writer { finder, images, plan, lessons, state, done, draft: Self::default() };
        let has_filled = writer.head();
        let mut due = vec![0; images.len()];
        for &store in &plan.order {
            due[store.index()] += 1;
            if writer.done[store.index()] < due[store.index()] {
                writer.word(store);
            }
        }
        if !has_filled && !writer.part(Head::Fills) {
            writer.draft.avoided.extend(plan.fills.iter().map(|(store, fill)| key(*store, fill)));
        }
        writer.directive(Goal::End);
        writer.draft
    }
}

impl Writer<'_, '_> {
    /// Writes the directives in an order that the language has, and says whether the fills are among them.
    fn head(&mut self) -> bool {
        use Head::{Constants, Fills, Pins};
        let orders: [&[Head]; 6] = [
            &[Constants, Pins, Fills],
            &[Fills, Constants, Pins],
            &[Pins, Constants, Fills],
            &[Constants, Fills, Pins],
            &[Constants, Pins],
            &[Pins, Constants],
        ];
        for order in orders {
            let first =
                self.plan.order.first().map(|&store| (store, &self.plan.queues[store.index()][0]));
            if order.iter().all(|&part| self.part(part))
                && (self.draft.entries.is_empty()
                    || first.is_none_or(|(store, word)| self.leads_to(store, word)))
            {
                return order.contains(&Fills);
            }
            self.go_back(0, self.finder.start.clone());
        }
        false
    }

    /// Whether a word like `word` can still come.
    fn leads_to(&mut self, store: StoreId, word: &Target) -> bool {
        let like = Target { fixed: word.fixed, ..self.finder.anything(store) };
        self.finder.probe(&self.state, store, &like).is_some()
    }

    fn part(&mut self, part: Head) -> bool {
        let plan = self.plan;
        match part {
            Head::Constants => plan.constants.iter().all(|&goal| self.directive(goal)),
            Head::Pins => plan.pins.iter().all(|&goal| self.directive(goal)),
            Head::Fills => plan
                .fills
                .iter()
                .all(|(store, fill)| self.is_sound(*store, fill) && self.extra(*store, fill)),
        }
    }

    fn go_back(&mut self, entries: usize, state: State) {
        self.draft.entries.truncate(entries);
        self.state = state;
    }

    fn add(&mut self, line: Option<Rc<Line>>, words: Vec<(StoreId, Target)>, status: Status) {
        if let Some(line) = &line {
            self.state = line.after.clone();
        }
        self.draft.entries.push(Entry { line, words, status });
    }

    fn directive(&mut self, goal: Goal) -> bool {
        let line = self.finder.directive(&self.state, goal, self.draft.entries.len());
        line.map(|line| self.add(Some(line), Vec::new(), Status::Found)).is_some()
    }

    fn find(&mut self, store: StoreId, queues: Vec<&[Target]>) -> Option<Rc<Line>> {
        let first = &queues[store.index()][0];
        let (key, serial) = (key(store, first), self.draft.entries.len());
        let request =
            Request { goal: Goal::Word(store), banned: self.lessons.banned(key), serial, queues };
        if self.lessons.is_hopeless(key) && !first.is_any {
            None
        } else {
            self.finder.find(&self.state, request)
        }
    }

    /// Writes a word that is in no queue.
    fn extra(&mut self, store: StoreId, word: &Target) -> bool {
        let mut queues = vec![&[][..]; self.done.len()];
        queues[store.index()] = std::slice::from_ref(word);
        self.find(store, queues)
            .map(|line| self.add(Some(line), vec![(store, word.clone())], Status::Found))
            .is_some()
    }

    fn is_sound(&self, store: StoreId, word: &Target) -> bool {
        let machine = self.finder.machine;
        let own = self.images[store.index()].as_ref().map(|image| image.word(word.address));
        own.is_none_or(|own| machine.is_decoded(store) || machine.sound(store, own) == own)
    }

    fn word(&mut self, store: StoreId) {
        let (plan, index) = (self.plan, store.index());
        let queues: Vec<&[Target]> =
            plan.queues.iter().zip(&self.done).map(|(all, &done)| &all[done..]).collect();
        let (word, cover) = (&queues[index][0], plan.covers.get(&store));
        let is_counted = cover.is_some_and(|it| it.is_counted);
        let is_reached = !is_counted || self.arrive(store, word, &mut BTreeSet::new());
        let mut line = if is_reached { self.find(store, queues.clone()) } else { None };
        let mut status = if self.is_sound(store, word) { Status::Found } else { Status::BadParity };
        if line.is_none() {
            status = Status::NotFound;
            let any = [Target { is_any: true, ..word.clone() }];
            let mut queues = queues.clone();
            queues[index] = &any;
            let stand_in = if is_reached { self.find(store, queues) } else { None };
            if word.is_optional && !word.needs_label || cover.is_some() && stand_in.is_none() {
                self.draft.avoided.push(key(store, word));
            }
            line = stand_in.filter(|_| cover.is_none() || is_counted);
        }
        let mut counts =
            line.as_ref().map_or_else(|| vec![0; queues.len()], |it| it.emitted.clone());
        counts[index] = counts[index].max(1);
        let mut words = Vec::new();
        for other in [index].into_iter().chain((0..queues.len()).filter(|&it| it != index)) {
            words.extend(
                queues[other][..counts[other]].iter().map(|it| (StoreId::new(other), it.clone())),
            );
            self.done[other] += counts[other];
        }
        self.add(line, words, status);
    }

    /// Writes the words that it takes for a count to arrive at `word`. It recurses on those, and
    /// `tried` bounds them.
    fn arrive(&mut self, store: StoreId, word: &Target, tried: &mut BTreeSet<Key>) -> bool {
        if self.finder.probe(&self.state, store, word).is_some() {
            return true;
        }
        let Some(image) = &self.images[store.index()] else { return false };
        let (entries, state) = (self.draft.entries.len(), self.state.clone());
        for bridge in self.plan.covers[&store].bridges(self.finder.machine, image, word) {
            if tried.len() < MOST_BRIDGES
                && tried.insert(key(store, &bridge))
                && self.arrive(store, &bridge, tried)
                && self.extra(store, &bridge)
                && self.finder.probe(&self.state, store, word).is_some()
            {
                return true;
            }
            self.go_back(entries, state.clone());
        }
        false
    }
}
