//! From images back to source, in the language of the description.
//!
//! The source is one derivation of the start symbol, found word by word: `search` extends it until
//! the actions, which `run` evaluates on open tokens, finish the next word. `linear` and `decoded`
//! say which words there are, `draft` puts the lines together, and `check` gives them to the real
//! assembler. Only the check is trusted.

mod check;
mod compare;
mod decoded;
mod derive;
mod draft;
mod finder;
mod first_use;
mod line;
mod linear;
mod machine;
mod plan;
mod print;
mod reach;
mod run;
mod search;
mod solve;
mod spell;
mod state;
mod syntax;
mod term;

use mltg_grammar::script::StoreId;
use mltg_micro::image::Image;

pub use compare::{Comparison, compare};

use crate::Interpreter;
use check::Verdict;
use draft::{Draft, Status};
use finder::Finder;
use machine::Machine;
use plan::{Fill, Lessons, Plan, Tactic};

/// How often one tactic may write the source anew with what the last draft has shown.
const MOST_DRAFTS: usize = 24;

pub struct Disassembly {
    pub source: String,
    /// For each word that the source does not give: where it is, why, and its fields.
    pub faults: Vec<String>,
    /// Why the source as a whole could not be checked, if it could not.
    pub failure: Option<String>,
    /// The stores that have no image, and of which the source needs words to carry labels.
    pub stand_ins: Vec<StoreId>,
}

impl Disassembly {
    /// Whether the source has been assembled, and gave every image bit for bit.
    pub fn is_exact(&self) -> bool {
        self.faults.is_empty() && self.failure.is_none()
    }
}

/// `images` has an entry for each store. `effort` multiplies the budgets of the search.
///
/// # Panics
/// If an image does not have the shape of its store.
pub fn disassemble(
    interpreter: &Interpreter<'_>,
    images: &[Option<Image>],
    effort: usize,
) -> Disassembly {
    let machine = Machine::new(interpreter.description);
    assert_eq!(images.len(), machine.stores.len(), "there is an entry for each store");
    for (image, store) in images.iter().zip(&machine.layout.stores) {
        assert!(
            image.as_ref().is_none_or(|it| (it.width(), it.len()) == (store.width, store.size))
        );
    }
    let mut finder = Finder::new(&machine, effort.max(1));
    let (mut best, first) = attempt(interpreter, &mut finder, images, &Tactic::default());
    let badness = |it: &Disassembly| (it.failure.is_some(), it.faults.len());
    for tactic in other_tactics(&machine, images, &first) {
        if best.is_exact() {
            break;
        }
        let (other, _) = attempt(interpreter, &mut finder, images, &tactic);
        if badness(&other) < badness(&best) {
            best = other;
        }
    }
    best
}

fn other_tactics(machine: &Machine<'_>, images: &[Option<Image>], first: &Draft) -> Vec<Tactic> {
    let given = || (0..images.len()).map(StoreId::new).filter(|it| images[it.index()].is_some());
    let usual = Tactic::default;
    let mut tactics = Vec::new();
    if given().any(|store| machine.can(store, reach::deed::FILL)) {
        let failed =
            first.entries.iter().filter(|it| it.status != Status::Found).flat_map(|it| &it.words);
        let failed = failed
            .filter(|(_, target)| !target.is_fill)
            .map(|(store, it)| Fill::Word(*store, it.address));
        tactics.extend(
            [Fill::None].into_iter().chain(failed.take(1)).map(|fill| Tactic { fill, ..usual() }),
        );
    }
    if given().any(|store| machine.is_decoded(store)) {
        tactics.extend((1..decoded::PAINTERS.len()).map(|cover| Tactic { cover, ..usual() }));
    }
    if given().any(|store| !machine.is_decoded(store)) {
        tactics.push(Tactic { is_dense: true, ..usual() });
    }
    if images.len() > 1 {
        tactics.push(Tactic { is_main_last: true, ..usual() });
    }
    tactics
}

fn attempt(
    interpreter: &Interpreter<'_>,
    finder: &mut Finder<'_>,
    images: &[Option<Image>],
    tactic: &Tactic,
) -> (Disassembly, Draft) {
    let (machine, mut lessons) = (finder.machine, Lessons::default());
    let mut drafts = 0;
    loop {
        drafts += 1;
        let is_last = drafts == MOST_DRAFTS;
        let plan = Plan::new(finder, images, tactic, &lessons);
        let mut draft = Draft::write(finder, images, &plan, &lessons);
        if lessons.learn(finder, &plan, &draft) && drafts < MOST_DRAFTS / 2 {
            continue;
        }
        let verdict = Verdict::of(interpreter, machine, images, &draft);
        if !is_last && lessons.heed(machine, &plan, &draft, &verdict) {
            continue;
        }
        let failure = verdict.apply(machine, images, &mut draft);
        let page = print::page(machine, images, &draft, failure.as_deref(), true);
        let is_made_up = |store: &StoreId| {
            images[store.index()].is_none() && !plan.queues[store.index()].is_empty()
        };
        let stand_ins = (0..images.len()).map(StoreId::new).filter(is_made_up).collect();
        return (Disassembly { source: page.text, faults: page.faults, failure, stand_ins }, draft);
    }
}
