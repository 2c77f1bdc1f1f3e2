//! Labels and defined names.

use std::borrow::Cow;

use mltg_runtime::characters::quotable;
use mltg_runtime::layout::StoreId;
use mltg_runtime::span::Span;

use super::evaluate::Late;
use super::words::DraftId;
use super::{Assembler, error};
use crate::value::Int;

mltg_runtime::index_type! {
    SymbolId(u32);
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Meaning {
    Unknown,
    Label(StoreId, DraftId),
    Value(Int),
}

pub(crate) struct Symbol {
    /// Its spelling in `Symbols::names`: that of the definition, if there is one.
    name: (usize, usize),
    pub meaning: Meaning,
    pub defined: Span,
}

/// An open hash table of names that lie in one string, so that a symbol costs no allocation.
pub(crate) struct Symbols {
    ignore_case: bool,
    names: String,
    pub all: Vec<Symbol>,
    /// A hash and a symbol's number plus one, or zeros.
    slots: Vec<(u32, u32)>,
    /// Every use, in order.
    pub uses: Vec<(SymbolId, Span)>,
}

impl Symbols {
    pub fn new(ignore_case: bool) -> Self {
        let (names, all, uses) = Default::default();
        Self { ignore_case, names, all, slots: Vec::new(), uses }
    }

    pub fn name(&self, id: SymbolId) -> &str {
        let (start, end) = self.all[id.index()].name;
        &self.names[start..end]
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

    /// The symbol, or else its hash and the free slot for it.
    #[inline]
    fn probe(&self, name: &str) -> Result<SymbolId, (u32, usize)> {
        let key = self.key(name);
        let case = if self.ignore_case { 0x20 } else { 0 };
        let step = |hash: u64, byte: u8| {
            (hash.rotate_left(23) ^ u64::from(byte | case)).wrapping_mul(0x9E37_79B9_7F4A_7C15)
        };
        let hash = (key.bytes().fold(1, step) >> 32) as u32;
        let mut index = hash as usize;
        loop {
            index &= self.slots.len().wrapping_sub(1);
            let Some(&(theirs, number @ 1..)) = self.slots.get(index) else {
                return Err((hash, index));
            };
            if theirs == hash {
                let other = self.key(self.name(SymbolId(number - 1)));
                if other == key || self.ignore_case && other.eq_ignore_ascii_case(&key) {
                    return Ok(SymbolId(number - 1));
                }
            }
            index += 1;
        }
    }

    pub fn find(&self, name: &str) -> Option<SymbolId> {
        self.probe(name).ok()
    }

    fn intern(&mut self, name: &str) -> SymbolId {
        if self.all.len() * 3 >= self.slots.len() * 2 {
            self.grow();
        }
        self.probe(name).unwrap_or_else(|(hash, index)| {
            let name = self.spell(name);
            self.all.push(Symbol { name, meaning: Meaning::Unknown, defined: Span::default() });
            self.slots[index] = (hash, self.all.len() as u32);
            SymbolId::new(self.all.len() - 1)
        })
    }

    fn spell(&mut self, name: &str) -> (usize, usize) {
        self.names.push_str(name);
        (self.names.len() - name.len(), self.names.len())
    }

    #[cold]
    fn grow(&mut self) {
        let size = (self.slots.len() * 2).max(64);
        for slot in std::mem::replace(&mut self.slots, vec![(0, 0); size]) {
            if slot.1 != 0 {
                let mut index = slot.0 as usize & (size - 1);
                while self.slots[index].1 != 0 {
                    index = (index + 1) & (size - 1);
                }
                self.slots[index] = slot;
            }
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
        let meaning = Meaning::Label(store, words.current());
        self.give_meaning(name, meaning, span);
    }

    /// `define(name, value)`.
    pub fn define(&mut self, name: &str, value: Int, span: Span) {
        // A repair may have made the value up.
        let value = if self.damage.touches(span) { Int::POISONED } else { value };
        self.give_meaning(name, Meaning::Value(value), span);
    }

    fn give_meaning(&mut self, name: &str, meaning: Meaning, span: Span) {
        let id = self.symbols.intern(name);
        let symbol = &self.symbols.all[id.index()];
        if !matches!(symbol.meaning, Meaning::Unknown) {
            let what = if matches!(meaning, Meaning::Label(..)) { "label" } else { "name" };
            let message = format!("the {what} `{}` is defined twice", quotable(name.as_bytes()));
            self.log.add(error(span, message).with_related(symbol.defined, "first defined here"));
            return;
        }
        let name = if !self.symbols.ignore_case || self.symbols.name(id) == name {
            symbol.name
        } else {
            self.symbols.spell(name)
        };
        self.symbols.all[id.index()] = Symbol { name, meaning, defined: span };
    }

    /// `symbol(name)`.
    pub fn symbol(&mut self, name: &str, span: Span) -> Int {
        let id = self.symbols.refer(name, span);
        match self.symbols.all[id.index()].meaning {
            Meaning::Value(value) if !value.is_late() => value,
            _ => self.make_late(Late::Symbol(id), span),
        }
    }
}
