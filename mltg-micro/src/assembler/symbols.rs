//! Labels and defined names.

use std::borrow::Cow;

use mltg_runtime::characters::quotable;
use mltg_runtime::layout::StoreId;
use mltg_runtime::span::Span;

use super::evaluate::Late;
use super::queue::Purpose;
use super::words::DraftId;
use super::{Assembler, error};
use crate::value::{Int, LateId};

mltg_runtime::index_type! {
    SymbolId(u32);
    /// A value that `define` has named.
    DefinedId(u32);
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Meaning {
    Unknown,
    Label(StoreId, DraftId),
    Value(DefinedId),
}

pub(crate) struct Symbol {
    /// Its spelling in `Symbols::names`: that of the definition, if there is one.
    name_start: usize,
    name_length: u32,
    pub meaning: Meaning,
    pub defined: Span,
}

/// An open hash table of names that lie in one string, so that a symbol costs no allocation.
pub(crate) struct Symbols {
    ignore_case: bool,
    names: String,
    pub all: Vec<Symbol>,
    values: Vec<Int>,
    /// A symbol's number plus one in the bits of an index, and its hash in the others; or 0. They are
    /// small because each is a wait for memory.
    slots: Vec<u32>,
    /// Every use, in order.
    pub uses: Vec<(SymbolId, Span)>,
}

impl Symbols {
    pub fn new(ignore_case: bool) -> Self {
        let (names, all, values, uses) = Default::default();
        Self { ignore_case, names, all, values, slots: Vec::new(), uses }
    }

    #[inline]
    pub fn name(&self, id: SymbolId) -> &str {
        let symbol = &self.all[id.index()];
        &self.names[symbol.name_start..][..symbol.name_length as usize]
    }

    #[inline]
    pub fn value(&self, id: DefinedId) -> Int {
        self.values[id.index()]
    }

    /// The name, fit for a message.
    pub fn shown(&self, id: SymbolId) -> String {
        quotable(self.name(id).as_bytes())
    }

    pub fn ids(&self) -> impl Iterator<Item = SymbolId> + use<> {
        (0..self.all.len()).map(SymbolId::new)
    }

    pub fn defined_names(&self) -> impl Iterator<Item = &str> {
        let is_defined = |id: &SymbolId| !matches!(self.all[id.index()].meaning, Meaning::Unknown);
        self.ids().filter(is_defined).map(|id| self.name(id))
    }

    /// The name with the case of all but ASCII letters taken out, if case is ignored.
    #[inline]
    fn key<'n>(&self, name: &'n str) -> Cow<'n, str> {
        if self.ignore_case && !name.is_ascii() { name.to_lowercase().into() } else { name.into() }
    }

    /// Where the search for `key` starts, and the bits that its slot has above the index.
    #[inline]
    fn home(&self, key: &str) -> (usize, u32) {
        let case = if self.ignore_case { 0x2020_2020_2020_2020 } else { 0 };
        let step = |hash: u64, word: u64| {
            let product = u128::from(hash ^ (word | case)) * 0x9E37_79B9_7F4A_7C15;
            product as u64 ^ (product >> 64) as u64
        };
        let (words, rest) = key.as_bytes().as_chunks();
        let hash = words.iter().copied().map(u64::from_le_bytes).fold(key.len() as u64, step);
        let last = match (rest.first_chunk(), rest.last_chunk()) {
            (Some(&low), Some(&high)) => {
                u64::from(u32::from_le_bytes(low)) | u64::from(u32::from_le_bytes(high)) << 32
            }
            _ => rest.iter().fold(0, |word, &byte| word << 8 | u64::from(byte)),
        };
        let (hash, mask) = (step(step(hash, last), 0), self.slots.len().wrapping_sub(1));
        ((hash >> 32) as usize & mask, hash as u32 & !(mask as u32))
    }

    /// The symbol, or else the free slot for it and the bits of its hash.
    #[inline]
    fn probe(&self, name: &str) -> Result<SymbolId, (usize, u32)> {
        let key = self.key(name);
        let ((mut index, tag), mask) = (self.home(&key), self.slots.len().wrapping_sub(1));
        while let Some(&slot @ 1..) = self.slots.get(index) {
            if (slot ^ tag) as usize <= mask {
                let id = SymbolId((slot ^ tag) - 1);
                let other = self.key(self.name(id));
                if other == key || self.ignore_case && other.eq_ignore_ascii_case(&key) {
                    return Ok(id);
                }
            }
            index = (index + 1) & mask;
        }
        Err((index, tag))
    }

    /// Reads what a search for each of `N` names will first read, so that it is in the cache.
    pub(super) fn warm<'n, const N: usize>(&self, name: impl Fn(usize) -> &'n str) {
        let mask = self.slots.len().wrapping_sub(1);
        let homes: [_; N] = std::array::from_fn(|index| self.home(name(index)));
        let slots = homes.map(|(index, tag)| self.slots.get(index).map_or(0, |slot| slot ^ tag));
        let numbers =
            slots.map(|slot| if slot as usize <= mask { slot.saturating_sub(1) } else { 0 });
        let starts =
            numbers.map(|number| self.all.get(number as usize).map_or(0, |it| it.name_start));
        std::hint::black_box(starts.map(|start| self.names.as_bytes().get(start).copied()));
    }

    pub fn find(&self, name: &str) -> Option<SymbolId> {
        self.probe(name).ok()
    }

    fn intern(&mut self, name: &str) -> SymbolId {
        if self.all.len() * 3 >= self.slots.len() * 2 {
            self.grow();
        }
        self.probe(name).unwrap_or_else(|(index, tag)| {
            let symbol = self.spelt(name, Meaning::Unknown, Span::default());
            self.all.push(symbol);
            self.slots[index] = tag | self.all.len() as u32;
            SymbolId::new(self.all.len() - 1)
        })
    }

    #[inline]
    fn spelt(&mut self, name: &str, meaning: Meaning, defined: Span) -> Symbol {
        let name_start = self.names.len();
        self.names.push_str(name);
        Symbol { name_start, name_length: name.len() as u32, meaning, defined }
    }

    #[cold]
    fn grow(&mut self) {
        self.slots = vec![0; (self.slots.len() * 4).max(128)];
        for id in self.ids() {
            let (mut index, tag) = self.home(&self.key(self.name(id)));
            while self.slots[index] != 0 {
                index = (index + 1) & (self.slots.len() - 1);
            }
            self.slots[index] = tag | (id.0 + 1);
        }
    }

    /// The symbol `name`, with a note that it is used at `span`.
    pub(super) fn refer(&mut self, name: &str, span: Span) -> SymbolId {
        let id = self.intern(name);
        self.uses.push((id, span));
        id
    }
}

impl Assembler<'_> {
    /// `label(name)`.
    pub fn label(&mut self, store: StoreId, name: &str, span: Span) {
        let words = &mut self.stores[store.index()];
        words.extend(span);
        let purpose = Purpose::Label(store, words.current());
        self.enqueue(name, purpose, span);
    }

    /// The symbol `name`, with a note that it is used at `span`.
    pub(super) fn refer(&mut self, name: &str, span: Span) -> SymbolId {
        self.settle_names();
        self.symbols.refer(name, span)
    }

    /// `define(name, value)`.
    pub fn define(&mut self, name: &str, value: Int, span: Span) {
        self.settle_names();
        // A repair may have made the value up.
        let value = if self.damage.touches(span) { Int::POISONED } else { value };
        self.symbols.values.push(value);
        let meaning = Meaning::Value(DefinedId::new(self.symbols.values.len() - 1));
        self.give_meaning(name, meaning, span);
    }

    pub(super) fn give_meaning(&mut self, name: &str, meaning: Meaning, span: Span) {
        let id = self.symbols.intern(name);
        let symbol = &self.symbols.all[id.index()];
        if !matches!(symbol.meaning, Meaning::Unknown) {
            let what = if matches!(meaning, Meaning::Label(..)) { "label" } else { "name" };
            let message = format!("the {what} `{}` is defined twice", quotable(name.as_bytes()));
            self.log.add(error(span, message).with_related(symbol.defined, "first defined here"));
            return;
        }
        self.symbols.all[id.index()] = if !self.symbols.ignore_case || self.symbols.name(id) == name
        {
            Symbol { meaning, defined: span, ..*symbol }
        } else {
            self.symbols.spelt(name, meaning, span)
        };
    }

    /// `symbol(name)`.
    pub fn symbol(&mut self, name: &str, span: Span) -> Int {
        // With nothing defined, it is late whatever it names.
        if self.symbols.values.is_empty() {
            let purpose = Purpose::Use(LateId::new(self.late.len()));
            let value = self.make_late(Late::Symbol(SymbolId::default()), span);
            self.enqueue(name, purpose, span);
            return value;
        }
        let id = self.refer(name, span);
        match self.symbols.all[id.index()].meaning {
            Meaning::Value(id) if !self.symbols.value(id).is_late() => self.symbols.value(id),
            _ => self.make_late(Late::Symbol(id), span),
        }
    }
}
