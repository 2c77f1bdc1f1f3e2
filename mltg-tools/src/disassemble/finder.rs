//! Runs the searches of one disassembly: it remembers their results, and shares out the budget.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::rc::Rc;

use mltg_grammar::script::StoreId;

use super::line::Line;
use super::machine::Machine;
use super::search::{Effort, Found, search, start};
use super::state::{Goal, Scene, State, Target};
use super::term::digest;

/// The steps of the search for one word, and of one that only asks what the language can say.
pub const WORD_BUDGET: usize = 200_000;
const PROBE_BUDGET: usize = 16_000;

/// Once searches that failed have taken this many steps, a word gets only a few times what the
/// hardest success took, and after twice as many no more than that. An image of another machine is
/// so refused in reasonable time.
const FAILURE_BUDGET: usize = 1_000_000;

/// The steps spent on shortening a line: at most, and shared by all lines.
const POLISH_BUDGET: usize = 2_500;
const ALL_POLISH_BUDGET: usize = 5_000_000;

/// After so many lines, each gets only a few times the steps that have ever shortened one.
const TRIAL_LINES: usize = 32;

pub struct Finder<'m> {
    pub machine: &'m Machine<'m>,
    pub start: State,
    pub names: BTreeMap<(StoreId, usize), Rc<str>>,
    pub vacant: Vec<Vec<bool>>,
    /// How many words the source is expected to have.
    pub words: usize,
    /// For each decoded store, the sets of address bits that a line can fix.
    pub masks: BTreeMap<StoreId, Vec<u32>>,
    effort: usize,
    wasted: usize,
    hardest: usize,
    /// The digests of words that a search has given up on. Later drafts ask for them again.
    exhausted: HashSet<u64>,
    lines_found: usize,
    most_gainful_polish: usize,
    results: HashMap<u64, Option<Rc<Line>>>,
}

/// One search.
pub struct Request<'a> {
    pub goal: Goal,
    pub queues: Vec<&'a [Target]>,
    pub banned: &'a [u64],
    pub serial: usize,
}

impl<'m> Finder<'m> {
    pub fn new(machine: &'m Machine<'m>, effort: usize) -> Self {
        let (names, vacant, masks, results) = Default::default();
        let queues = vec![&[][..]; machine.stores.len()];
        let start = start(&Scene {
            machine,
            goal: Goal::End,
            queues,
            vacant: &[],
            names: &names,
            banned: &[],
            serial: 0,
        });
        Self {
            machine,
            start,
            names,
            vacant,
            words: 0,
            masks,
            effort,
            wasted: 0,
            hardest: 0,
            exhausted: HashSet::new(),
            lines_found: 0,
            most_gainful_polish: 0,
            results,
        }
    }

    pub fn find(&mut self, from: &State, request: Request<'_>) -> Option<Rc<Line>> {
        let Request { goal, queues, banned, serial } = request;
        let firsts: Vec<_> = queues.iter().map(|queue| queue.first()).collect();
        let key = digest(&(from.digest(self.machine), goal, firsts, banned, self.names.len()));
        if let Some(known) = self.results.get(&key) {
            return known.clone();
        }
        let scene = Scene {
            machine: self.machine,
            goal,
            queues,
            vacant: &self.vacant,
            names: &self.names,
            banned,
            serial,
        };
        let is_probe = scene.target().is_none_or(|target| target.is_any);
        let word = digest(&(scene.store(), scene.target().map(|target| &target.row)));
        let most = if is_probe { PROBE_BUDGET } else { self.budget(word) };
        let polish = if is_probe { POLISH_BUDGET / 10 } else { self.polish() };
        let effort = Effort {
            most: most.saturating_mul(self.effort),
            polish: polish.saturating_mul(self.effort),
        };
        let Found { line, work, gainful_polish } = search(&scene, from, effort);
        match line {
            _ if is_probe => {}
            Some(_) => {
                self.hardest = self.hardest.max(work);
                self.most_gainful_polish = self.most_gainful_polish.max(gainful_polish);
                self.lines_found += 1;
            }
            None => {
                self.wasted += work;
                self.exhausted.extend((work >= effort.most).then_some(word));
            }
        }
        let line = line.map(Rc::new);
        // The key knows neither the serial number nor the later words of a queue.
        if line.as_ref().is_none_or(|it| !it.is_unique && it.emitted.iter().all(|&count| count < 2))
        {
            self.results.insert(key, line.clone());
        }
        line
    }

    fn budget(&self, word: u64) -> usize {
        let (wasted, hardest) = (self.wasted / self.effort, self.hardest / self.effort);
        match wasted / FAILURE_BUDGET {
            0 if !self.exhausted.contains(&word) => WORD_BUDGET,
            0 | 1 => (3 * hardest).clamp(PROBE_BUDGET, WORD_BUDGET),
            _ => hardest.clamp(PROBE_BUDGET / 8, PROBE_BUDGET),
        }
    }

    fn polish(&self) -> usize {
        let share = POLISH_BUDGET.min(ALL_POLISH_BUDGET / self.words.max(1));
        let useful = POLISH_BUDGET / 10 + 3 * self.most_gainful_polish / self.effort;
        if self.lines_found < TRIAL_LINES { share } else { share.min(useful) }
    }

    /// Looks for a line of any content in the place of `target`, whatever other stores get.
    pub fn probe(&mut self, from: &State, store: StoreId, target: &Target) -> Option<Rc<Line>> {
        let mut targets: Vec<_> =
            (0..self.machine.stores.len()).map(|it| [self.anything(StoreId::new(it))]).collect();
        targets[store.index()] = [Target { is_any: true, ..target.clone() }];
        let queues = targets.iter().map(|it| &it[..]).collect();
        self.find(from, Request { goal: Goal::Word(store), queues, banned: &[], serial: 0 })
    }

    /// A first word of `store`, of which nothing is asked.
    pub fn anything(&self, store: StoreId) -> Target {
        let row = self.machine.row(store, &self.machine.blank(store), 0);
        Target { row, is_any: true, is_anywhere: true, following: Some(0), ..Target::default() }
    }

    /// Looks for a directive, or for the end.
    pub fn directive(&mut self, from: &State, goal: Goal, serial: usize) -> Option<Rc<Line>> {
        self.find(
            from,
            Request { goal, queues: vec![&[]; self.machine.stores.len()], banned: &[], serial },
        )
    }
}
