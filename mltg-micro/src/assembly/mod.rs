//! An assembled microprogram.

mod store;

use std::fmt;

use mltg_runtime::Errors;
use mltg_runtime::layout::{Layout, StoreId};
use mltg_runtime::source::Source;
use mltg_runtime::span::Span;

pub use store::{Store, output_named};

use crate::assembler::Finished;
use crate::assembler::symbols::{Meaning, SymbolId};
use crate::{ExportLanguage, Translator, export};

/// A microprogram that has been assembled without an error: its words, labels and warnings.
pub struct Assembly {
    name: String,
    layout: Layout,
    source: Source<'static>,
    pub(crate) finished: Finished,
    messages: Errors,
}

/// A name for a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Label<'a> {
    /// As its definition spells it.
    pub name: &'a str,
    /// The name of the word's store.
    pub store: &'a str,
    /// The word's address; in a decoded store, its lowest.
    pub address: usize,
}

/// A word of one store, with a method for each field. The module `words` of a description has such
/// a type for each store.
pub trait Word: Sized {
    /// The name of the store.
    const STORE: &'static str;

    /// The number of bits.
    const WIDTH: u32;

    /// The word that stands in the image as `limbs`, lowest 64 bits first. Missing bits are 0, and
    /// those past the width are ignored.
    fn from_limbs(limbs: &[u64]) -> Self;

    /// The word as it stands in the image, lowest 64 bits first.
    fn limbs(&self) -> &[u64];
}

impl Assembly {
    pub(crate) fn new(
        translator: &dyn Translator,
        source: Source<'static>,
        finished: Finished,
        messages: Errors,
    ) -> Self {
        let (name, layout) = (translator.name().to_owned(), translator.layout().clone());
        Self { name, layout, source, finished, messages }
    }

    /// The warnings and notes, in source order.
    pub fn messages(&self) -> &Errors {
        &self.messages
    }

    /// The stores, in the order of the description.
    pub fn stores(&self) -> impl ExactSizeIterator<Item = Store<'_>> {
        (0..self.layout.stores.len()).map(|index| self.store_by_id(StoreId::new(index)))
    }

    /// The store of this name.
    pub fn store(&self, name: &str) -> Option<Store<'_>> {
        self.layout.store_named(name).map(|id| self.store_by_id(id))
    }

    /// The word at each address of the store that `W` belongs to.
    ///
    /// # Panics
    /// If `W` comes from another description, and this one has no such store.
    pub fn words<W: Word>(&self) -> impl ExactSizeIterator<Item = W> {
        let store = self.store(W::STORE).filter(|store| store.width() == W::WIDTH);
        let missing = || panic!("`{}` has no store `{}` of {} bits", self.name, W::STORE, W::WIDTH);
        store.unwrap_or_else(missing).words().map(W::from_limbs)
    }

    /// The address of the label `name`.
    pub fn label(&self, name: &str) -> Option<usize> {
        Some(self.label_by_id(self.finished.symbols.find(name)?)?.address)
    }

    /// Every label, in the order in which the source first mentions them.
    pub fn labels(&self) -> impl Iterator<Item = Label<'_>> {
        self.finished.symbols.ids().filter_map(|id| self.label_by_id(id))
    }

    /// The value of a label, or of a name that an action gave to `define`.
    pub fn symbol(&self, name: &str) -> Option<i128> {
        self.finished.value(self.finished.symbols.find(name)?)
    }

    /// The names of the files that were read, included ones too: for `cargo::rerun-if-changed`.
    pub fn files(&self) -> impl Iterator<Item = &str> {
        // The names of texts that came from no file stand in angle brackets.
        self.source.files().iter().map(|file| file.name()).filter(|name| !name.starts_with('<'))
    }

    /// Field positions, facility codes, labels and defined names as the text of a file of constants.
    pub fn constants(&self, language: ExportLanguage) -> String {
        let mut constants = export::Constants::of_layout(&self.name, &self.layout);
        let label = |it: Label<'_>| export::Label { name: it.name.to_owned(), address: it.address };
        constants.labels = self.labels().map(label).collect();
        constants.symbols = self.defined().map(|(name, value)| (name.to_owned(), value)).collect();
        export::constants(&constants, language)
    }

    /// Each word with its address, its fields and its source line, as text for people.
    pub fn listing(&self) -> String {
        crate::views::listing(self)
    }

    /// The names that actions gave to `define`, with their values.
    pub(crate) fn defined(&self) -> impl Iterator<Item = (&str, i128)> {
        let symbols = &self.finished.symbols;
        let ids = symbols.ids().filter(|&id| self.label_by_id(id).is_none());
        ids.filter_map(|id| Some((symbols.name(id), self.finished.value(id)?)))
    }

    pub(crate) fn label_by_id(&self, id: SymbolId) -> Option<Label<'_>> {
        let symbols = &self.finished.symbols;
        let Meaning::Label(store, _) = symbols.all[id.index()].meaning else { return None };
        let address = self.finished.value(id)? as usize;
        Some(Label { name: symbols.name(id), store: &self.layout.store(store).name, address })
    }

    #[doc(hidden)]
    pub fn store_by_id(&self, id: StoreId) -> Store<'_> {
        Store { assembly: self, id }
    }

    /// The description's name.
    #[doc(hidden)]
    pub fn name(&self) -> &str {
        &self.name
    }

    #[doc(hidden)]
    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    #[doc(hidden)]
    pub fn source(&self) -> &Source<'static> {
        &self.source
    }

    /// The file and the line on which `span` starts.
    #[doc(hidden)]
    pub fn line_of(&self, span: Span) -> (&str, usize) {
        let place = self.source.origin(span).place;
        let file = self.source.file(place.file);
        (file.name(), file.lines().line(place.span.start as usize))
    }
}

impl fmt::Debug for Assembly {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Assembly")
            .field("name", &self.name)
            .field("stores", &self.stores().collect::<Vec<_>>())
            .finish_non_exhaustive()
    }
}
