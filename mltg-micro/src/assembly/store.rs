//! One store of an assembled microprogram.

use std::fmt;

use mltg_runtime::diagnostic::listed;
use mltg_runtime::layout::{self, Layout, MAX_LIMBS, StoreId};
use mltg_runtime::output::{Format, Output, OutputError, Setting};
use mltg_runtime::span::Span;
use mltg_runtime::suggest::did_you_mean;

use super::Assembly;
use crate::assembler::words::DraftId;
use crate::image::{self, Image};

/// The content of one store of an [`Assembly`].
#[derive(Clone, Copy)]
pub struct Store<'a> {
    pub(crate) assembly: &'a Assembly,
    pub(crate) id: StoreId,
}

impl<'a> Store<'a> {
    /// Its name in the description.
    pub fn name(self) -> &'a str {
        &self.shape().name
    }

    /// The number of bits of a word.
    pub fn width(self) -> u32 {
        self.shape().width
    }

    /// The number of addresses.
    pub fn size(self) -> usize {
        self.shape().size
    }

    /// The word at `address` as it stands in the image, lowest 64 bits first.
    pub fn word(self, address: usize) -> Option<&'a [u64]> {
        (address < self.size()).then(|| self.image().word(address))
    }

    /// The word at each address, as [`Self::word`] gives it.
    pub fn words(self) -> impl ExactSizeIterator<Item = &'a [u64]> {
        self.image().words()
    }

    /// Whether the source put a word at `address`. The other addresses hold the fill word.
    pub fn is_used(self, address: usize) -> bool {
        self.assembly.finished.placed[self.id.index()]
            .owners
            .get(address)
            .is_some_and(Option::is_some)
    }

    /// The value of the field `name`, such as `mem.write`, at `address`. It is the value that
    /// actions see, before any `#[active_low]`. There is none if the field or the address does not
    /// exist, or if the value is too wide.
    pub fn field(self, address: usize, name: &str) -> Option<i128> {
        let mut fields = self.assembly.layout().fields_of(self.id);
        let (_, field) = fields.find(|(_, field)| field.name == name && address < self.size())?;
        field.read(&self.row(address))
    }

    /// The content of one file that holds the whole store.
    pub fn write(self, format: Format) -> Result<Vec<u8>, OutputError> {
        Ok(self.write_as(&Output::new(format))?.swap_remove(0))
    }

    /// The content of each file, lowest slice first. `format` names a format, or one of the
    /// description's `outputs`. Each of `keys` sets a key as the command line does:
    /// `("slice", "8")`.
    pub fn write_output(
        self,
        format: &str,
        keys: &[(&str, &str)],
    ) -> Result<Vec<Vec<u8>>, OutputError> {
        let layout = self.assembly.layout();
        let (mut output, store) = output_named(layout, format)?;
        if let Some(store) = store.filter(|&store| store != self.id) {
            let message =
                format!("the output `{format}` is for the store `{}`", layout.store(store).name);
            return Err(OutputError::new("store", message));
        }
        keys.iter().try_for_each(|(key, value)| output.set(key, &Setting::parse(value)))?;
        self.write_as(&output)
    }

    pub(crate) fn write_as(self, output: &Output) -> Result<Vec<Vec<u8>>, OutputError> {
        image::write(self.image(), output, &format!("{}_{}", self.assembly.name(), self.name()))
    }

    #[doc(hidden)]
    pub fn id(self) -> StoreId {
        self.id
    }

    #[doc(hidden)]
    pub fn image(self) -> &'a Image {
        &self.assembly.finished.images[self.id.index()]
    }

    /// The word at `address` and the address itself, in the form from which fields are read.
    #[doc(hidden)]
    pub fn row(self, address: usize) -> [u64; MAX_LIMBS] {
        let (mut row, word) = ([0; MAX_LIMBS], self.image().word(address));
        row[..word.len()].copy_from_slice(word);
        row[word.len()] = address as u64;
        self.shape().decode(&mut row);
        row
    }

    /// The source of the word at `address`, which may be the fill word.
    #[doc(hidden)]
    pub fn span(self, address: usize) -> Option<Span> {
        let words = &self.assembly.finished.stores[self.id.index()];
        Some(words.finished[self.draft(address)?.index()].span)
    }

    /// How many words of the source come before the one at `address`.
    #[doc(hidden)]
    pub fn rank(self, address: usize) -> Option<usize> {
        self.assembly.finished.placed[self.id.index()].owners[address].map(|word| word.index())
    }

    /// The word of the source that stands at `address`, which may be the fill word.
    pub(crate) fn draft(self, address: usize) -> Option<DraftId> {
        let finished = &self.assembly.finished;
        let placed = &finished.placed[self.id.index()];
        let own = placed.owners[address].map(|word| placed.drafts[word.index()]);
        own.or(finished.stores[self.id.index()].fill)
    }

    pub(crate) fn shape(self) -> &'a layout::Store {
        self.assembly.layout().store(self.id)
    }
}

impl fmt::Debug for Store<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}[{}]: {}", self.name(), self.size(), self.width())
    }
}

/// What `--format name` means, and the store that it is tied to. An output goes before a format.
pub fn output_named(layout: &Layout, name: &str) -> Result<(Output, Option<StoreId>), OutputError> {
    if let Some(named) = layout.outputs.iter().find(|output| output.name == name) {
        return Ok((named.output(), named.store));
    }
    Format::from_name(name).map(|format| (Output::new(format), None)).ok_or_else(|| {
        let outputs = layout.outputs.iter().map(|output| output.name.as_str());
        let names: Vec<_> = outputs.chain(Format::ALL.iter().map(|format| format.name())).collect();
        let help = did_you_mean(name, names.iter().copied())
            .unwrap_or_else(|| format!("it can be {}", listed(&names, "or")));
        OutputError::new("format", format!("unknown format `{}`", name.escape_debug()))
            .with_help(help)
    })
}
