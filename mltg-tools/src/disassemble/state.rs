//! What is sought, and a derivation on its way there.

use std::collections::BTreeMap;
use std::hash::Hash;
use std::rc::Rc;

use mltg_grammar::script::StoreId;

use super::machine::Machine;
use super::reach::Limbs;
use super::solve::Unknowns;
use super::syntax::Slot;
use super::term::{Term, Value, digest};

/// A word that the source must give.
#[derive(Clone, Debug, Default, Hash)]
pub struct Target {
    /// In a decoded store, the lowest that it covers.
    pub address: usize,
    /// In a decoded store, the bits of the address that it must fix.
    pub fixed: u32,
    pub row: Vec<u64>,
    /// Whether any content will do, and whether any values of the address fields will.
    pub is_any: bool,
    pub is_anywhere: bool,
    pub is_fill: bool,
    /// Whether the address would hold it without a line too.
    pub is_optional: bool,
    pub needs_label: bool,
    pub needs_place: bool,
    /// The addresses of the words before and after it in the source.
    pub previous: Option<usize>,
    pub following: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Goal {
    /// The first target of the store.
    Word(StoreId),
    Pin(StoreId, usize),
    /// A name for this value.
    Define(i128),
    End,
}

/// All that one search is about.
pub struct Scene<'a> {
    pub machine: &'a Machine<'a>,
    pub goal: Goal,
    /// For each store, the words that come next.
    pub queues: Vec<&'a [Target]>,
    /// For each store, the addresses that seem to hold no word of the source. It may be empty.
    pub vacant: &'a [Vec<bool>],
    /// The labels whose names are not ours to choose.
    pub names: &'a BTreeMap<(StoreId, usize), Rc<str>>,
    /// The digests of texts that did not pass the check.
    pub banned: &'a [u64],
    /// It keeps apart the names that mean nothing.
    pub serial: usize,
}

/// The current word of a store.
#[derive(Clone, Default)]
pub struct Row {
    pub bits: Limbs,
    pub claimed: Limbs,
    pub touched: Limbs,
    pub is_labelled: bool,
    pub is_placed: bool,
    /// Whether what placed it was said of its label.
    pub owes_label: bool,
    /// How many of the queue's words are finished.
    pub emitted: usize,
}

/// A list that shares its tail, with a digest of all its items.
pub struct Stack<T>(Option<Rc<Link<T>>>);

struct Link<T> {
    item: T,
    digest: u64,
    rest: Stack<T>,
}

pub type Bindings = Stack<(Slot, Value)>;

/// What remains to be derived of one part of the grammar.
#[derive(Clone, Hash)]
pub enum Frame {
    /// Steps from `at` on. Below another frame, it waits for the value of step `at - 1`.
    Way {
        way: usize,
        at: usize,
        bindings: Bindings,
    },
    Rule {
        rule: usize,
        bindings: Bindings,
    },
    Tails {
        rule: usize,
        value: Value,
    },
    List {
        list: usize,
        count: usize,
        items: Value,
        bindings: Bindings,
    },
}

#[derive(Clone)]
pub enum Event {
    Text(Rc<str>),
    Hole(usize),
    /// Which way was taken, by its place in the description.
    Choice(usize),
    ListStart,
    /// An item of a list starts, with its separator.
    Item {
        has_separator: bool,
    },
    ListEnd,
    /// A word is finished, so the lists that are open must keep their order.
    Emit,
    /// The address of a word is used, by its label or not.
    Use {
        store: StoreId,
        address: Term,
        by_label: bool,
    },
    /// A constraint ties a word to another.
    Bound(StoreId, Term),
    /// A label has a name that an action chose.
    Named(StoreId, Term, Rc<str>),
}

#[derive(Clone, Default)]
pub struct State {
    pub frames: Stack<Frame>,
    pub variables: Rc<Vec<Value>>,
    pub rows: Rc<Vec<Row>>,
    pub unknowns: Rc<Unknowns>,
    pub trail: Stack<Event>,
    /// Tokens, and a little more for what is less natural.
    pub cost: u32,
    /// Whether a directive that is the goal has been given.
    pub is_done: bool,
    /// How things stood when something was last repeated, and how often in a row that was in vain.
    pub mark: Option<(u32, u64)>,
    pub idle: u32,
}

impl Scene<'_> {
    /// The store whose word the search is for.
    pub fn store(&self) -> StoreId {
        match self.goal {
            Goal::Word(store) | Goal::Pin(store, _) => store,
            Goal::Define(_) | Goal::End => StoreId(0),
        }
    }

    pub fn target(&self) -> Option<&Target> {
        self.queues[self.store().index()].first()
    }
}

impl State {
    pub fn record(&mut self, event: Event) {
        self.trail = self.trail.with(event, 0);
    }

    pub fn push(&mut self, frame: Frame) {
        self.frames = self.frames.push(frame);
    }

    /// A digest of all that decides how it can go on.
    pub fn digest(&self, machine: &Machine<'_>) -> u64 {
        let rows = self.rows.iter().zip(&machine.layout.stores);
        rows.fold(digest(&(&self.frames, &self.variables, self.is_done)), |all, (row, store)| {
            let (limbs, flags) =
                (..store.row_limbs(), [row.is_labelled, row.is_placed, row.owes_label]);
            digest(&(all, &row.bits[limbs], &row.touched[limbs], flags, row.emitted))
        })
    }
}

impl<T> Stack<T> {
    fn with(&self, item: T, digest: u64) -> Self {
        Self(Some(Rc::new(Link { item, digest, rest: self.clone() })))
    }

    pub fn push(&self, item: T) -> Self
    where
        T: Hash,
    {
        let digest = digest(&(self, &item));
        self.with(item, digest)
    }

    pub fn top(&self) -> Option<&T> {
        self.0.as_ref().map(|link| &link.item)
    }

    pub fn pop(&mut self) -> Option<T>
    where
        T: Clone,
    {
        let link = self.0.take()?;
        *self = link.rest.clone();
        Some(link.item.clone())
    }

    /// From the top down.
    pub fn iter(&self) -> impl Iterator<Item = &T> {
        std::iter::successors(self.0.as_deref(), |link| link.rest.0.as_deref())
            .map(|link| &link.item)
    }
}

impl Bindings {
    pub fn get(&self, slot: Slot) -> Value {
        self.iter()
            .find(|(own, _)| *own == slot)
            .map(|(_, value)| value.clone())
            .unwrap_or_default()
    }
}

impl<T> Default for Stack<T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<T> Clone for Stack<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> Hash for Stack<T> {
    fn hash<H: std::hash::Hasher>(&self, hasher: &mut H) {
        hasher.write_u64(self.0.as_ref().map_or(0, |link| link.digest));
    }
}

// A stack can be as deep as the program is long.
impl<T> Drop for Stack<T> {
    fn drop(&mut self) {
        while let Some(mut link) = self.0.take().and_then(Rc::into_inner) {
            self.0 = link.rest.0.take();
        }
    }
}
