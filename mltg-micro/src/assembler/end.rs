//! The end of a run: placement, late values, and the images.

use mltg_runtime::diagnostic::Diagnostic;
use mltg_runtime::layout::{Placement, StoreId};
use mltg_runtime::span::Span;
use mltg_runtime::suggest::did_you_mean;

use super::evaluate::Evaluator;
use super::messages::Deferred;
use super::row::Row;
use super::symbols::{Meaning, SymbolId, Symbols};
use super::words::{DraftId, Words};
use super::{Assembler, Log, error};
use crate::image::Image;
use crate::place::WordId;
use crate::value::Int;

/// How many unknown names are compared with all the known ones, to suggest one.
const MOST_SUGGESTIONS: usize = 20;

/// Where the words of one store went.
pub(crate) struct Placed {
    /// The words that have addresses of their own: all but fill words.
    pub drafts: Vec<DraftId>,
    /// The address of each of those, or the lowest. `None` if placement failed.
    pub addresses: Option<Vec<u32>>,
    /// The word at each address.
    pub owners: Vec<Option<WordId>>,
}

impl Placed {
    pub(super) fn new(words: &Words) -> Self {
        let drafts = words.finished.iter().enumerate().filter(|(_, word)| !word.is_fill);
        let drafts = drafts.map(|(index, _)| DraftId::new(index)).collect();
        Self { drafts, addresses: None, owners: Vec::new() }
    }

    #[inline]
    pub fn word(&self, draft: DraftId) -> Option<WordId> {
        if self
            .drafts
            .last()
            .is_some_and(|last| draft <= *last && last.index() + 1 == self.drafts.len())
        {
            return Some(WordId(draft.0));
        }
        // A correct source has at most one fill word before it.
        let near = [draft.index(), draft.index().wrapping_sub(1)];
        let index = near.into_iter().find(|&index| self.drafts.get(index) == Some(&draft));
        index.or_else(|| self.drafts.binary_search(&draft).ok()).map(|index| WordId(index as u32))
    }

    /// The next word in the source.
    #[inline]
    pub fn after(&self, draft: DraftId) -> Option<WordId> {
        let next = self.word(draft)?.0 + 1;
        ((next as usize) < self.drafts.len()).then_some(WordId(next))
    }

    #[inline]
    pub fn address(&self, draft: DraftId) -> Option<i128> {
        Some(self.addresses.as_ref()?[self.word(draft)?.0 as usize].into())
    }
}

/// All that a run leaves.
pub(crate) struct Finished {
    pub stores: Vec<Words>,
    pub placed: Vec<Placed>,
    /// Meaningless after an error.
    pub images: Vec<Image>,
    pub symbols: Symbols,
    /// The value of each symbol that is no label, in order.
    values: Vec<(SymbolId, Option<i128>)>,
    pub diagnostics: Vec<Diagnostic>,
}

impl Finished {
    pub fn value(&self, id: SymbolId) -> Option<i128> {
        if let Meaning::Label(store, draft) = self.symbols.all[id.index()].meaning {
            return self.placed[store.index()].address(draft);
        }
        self.values[self.values.binary_search_by_key(&id, |it| it.0).ok()?].1
    }
}

/// The outcome of a run whose words are not wanted.
pub struct Ending {
    pub diagnostics: Vec<Diagnostic>,
    /// For each value that was asked for. It is `None` only if there is an error.
    pub values: Vec<Option<i128>>,
}

impl Assembler<'_> {
    /// Ends a run that got to the end of its source, and computes `wanted`.
    pub fn end(self, wanted: &[Int]) -> Ending {
        let (finished, values) = self.finish(wanted, None);
        Ending { diagnostics: finished.diagnostics, values }
    }

    /// The messages of a run that stopped early, in which late values mean nothing.
    pub fn abandon(mut self) -> Vec<Diagnostic> {
        self.settle_names();
        self.log.diagnostics
    }

    /// After syntax errors, `doubted` says whether a definition of a name may have been lost.
    pub(crate) fn finish(
        mut self,
        wanted: &[Int],
        doubted: Option<&dyn Fn(&str) -> bool>,
    ) -> (Finished, Vec<Option<i128>>) {
        self.settle_names();
        self.check_words();
        self.check_uses(doubted);
        let (mut placed, mut failures) = self.place();
        if doubted.is_some() {
            placed.iter_mut().for_each(|placed| placed.addresses = None);
        }
        let mut log = std::mem::take(&mut self.log);
        self.resolve_words(&placed, &mut log);
        for (index, store) in self.layout.stores.iter().enumerate() {
            if store.placement != Placement::Decoded {
                placed[index].owners = owners(store.size, placed[index].addresses.as_deref());
            } else if log.errors == 0 {
                // A word with an error may have lost its address, and would overlap all the others.
                match self.decode(StoreId::new(index), &placed[index]) {
                    Ok(owners) => placed[index].owners = owners,
                    Err(diagnostics) => failures.extend(diagnostics),
                }
            }
        }
        failures.into_iter().filter(|_| doubted.is_none()).for_each(|failure| log.add(failure));

        let evaluator = &mut Evaluator::new(&self, &placed, &mut log);
        self.deferred.iter().for_each(|message| say(message, evaluator, &placed));
        let values = self.symbols.ids().zip(&self.symbols.all).filter_map(|(id, symbol)| {
            let Meaning::Value(value) = symbol.meaning else { return None };
            Some((id, fixed(self.symbols.value(value), symbol.defined, evaluator)))
        });
        let values = values.collect();
        let wanted = wanted.iter().map(|&value| fixed(value, Span::default(), evaluator)).collect();
        let stores = (0..placed.len()).map(StoreId::new);
        let images = stores.map(|id| self.image(id, &placed[id.index()], evaluator)).collect();
        let (stores, symbols, diagnostics) = (self.stores, self.symbols, log.diagnostics);
        (Finished { stores, placed, images, symbols, values, diagnostics }, wanted)
    }

    /// Reports what was begun and not finished.
    fn check_words(&mut self) {
        for (words, store) in self.stores.iter().zip(&self.layout.stores) {
            if let Some(first) = words.settings_of(words.current()).next()
                && !self.damage.follows(first.span)
            {
                let message = format!("the source ends in an unfinished word of `{}`", store.name);
                let diagnostic = error(words.span.unwrap_or(first.span), message);
                self.log.add(diagnostic.with_note("fields are set, but no `emit()` follows"));
            }
        }
        for (id, symbol) in self.symbols.ids().zip(&self.symbols.all) {
            let Meaning::Label(store, draft) = symbol.meaning else { continue };
            let words = &self.stores[store.index()];
            let fault = match words.finished.get(draft.index()) {
                None if self.damage.follows(symbol.defined) => continue,
                None if words.range_of(draft).is_empty() => "has no word after it",
                Some(word) if word.is_fill => {
                    "is on the fill word, which has no address of its own"
                }
                _ => continue,
            };
            let message = format!("the label `{}` {fault}", self.symbols.shown(id));
            self.log.add(error(symbol.defined, message));
        }
    }

    fn check_uses(&mut self, doubted: Option<&dyn Fn(&str) -> bool>) {
        let (symbols, mut suggestions) = (&self.symbols, 0..MOST_SUGGESTIONS);
        if symbols.all.iter().all(|symbol| !matches!(symbol.meaning, Meaning::Unknown)) {
            return;
        }
        let what = if self.stores.is_empty() { "name" } else { "label" };
        for &(id, span) in &symbols.uses {
            let is_unknown = matches!(symbols.all[id.index()].meaning, Meaning::Unknown);
            if is_unknown && !doubted.is_some_and(|doubted| doubted(symbols.name(id))) {
                let near = |_| did_you_mean(symbols.name(id), symbols.defined_names());
                let diagnostic = error(span, format!("unknown {what} `{}`", symbols.shown(id)));
                self.log.add(diagnostic.with_help(suggestions.next().and_then(near)));
            }
        }
    }

    /// Gives the words with late values their final bits.
    fn resolve_words(&mut self, placed: &[Placed], log: &mut Log) {
        let mut all_bits: Vec<_> =
            self.stores.iter_mut().map(|words| std::mem::take(&mut words.bits)).collect();
        let evaluator = &mut Evaluator::new(self, placed, log);
        let (mut row, mut settings) = (Row::default(), Vec::new());
        for (index, bits) in all_bits.iter_mut().enumerate() {
            let (words, limbs) = (&self.stores[index], self.layout.stores[index].limbs());
            for &draft in &placed[index].drafts {
                let word = words.finished[draft.index()];
                if word.is_late {
                    let (id, bits) =
                        (StoreId::new(index), &mut bits[draft.index() * limbs..][..limbs]);
                    if word.is_tangled || !evaluator.patch(id, draft, bits) {
                        evaluator.rebuild(id, draft, &mut row, &mut settings);
                        bits.copy_from_slice(&row.bits[..limbs]);
                    }
                    refuse_varying(word.span, evaluator);
                }
            }
        }
        self.stores.iter_mut().zip(all_bits).for_each(|(words, bits)| words.bits = bits);
    }

    fn image(&self, id: StoreId, placed: &Placed, evaluator: &mut Evaluator<'_>) -> Image {
        let (store, words) = (self.layout.store(id), &self.stores[id.index()]);
        let (limbs, mut image) = (store.limbs(), Image::new(store.width, placed.owners.len()));
        let (mut row, mut settings) = (Row::default(), Vec::new());
        row.complete(self.layout, &words.defaults, limbs);
        let mut pending = words.fill;
        for (address, owner) in placed.owners.iter().enumerate() {
            let word = image.word_mut(address);
            if let Some(owner) = owner {
                let start = placed.drafts[owner.0 as usize].index() * limbs;
                word.copy_from_slice(&words.bits[start..][..limbs]);
            } else {
                if let Some(fill) = pending {
                    let errors = evaluator.log.errors;
                    evaluator.fill_at(Some((id, address as u32)));
                    evaluator.rebuild(id, fill, &mut row, &mut settings);
                    pending = pending
                        .filter(|_| evaluator.varies.is_some() && evaluator.log.errors == errors);
                }
                word.copy_from_slice(&row.bits[..limbs]);
            }
            store.encode(word);
        }
        evaluator.fill_at(None);
        image
    }
}

fn owners(size: usize, addresses: Option<&[u32]>) -> Vec<Option<WordId>> {
    let Some(addresses) = addresses else { return Vec::new() };
    let mut owners = vec![None; size];
    (0..).zip(addresses).for_each(|(word, &address)| owners[address as usize] = Some(WordId(word)));
    owners
}

/// A value that must be the same everywhere.
fn fixed(value: Int, span: Span, evaluator: &mut Evaluator<'_>) -> Option<i128> {
    let value = evaluator.value(value);
    refuse_varying(span, evaluator);
    value
}

#[inline]
fn refuse_varying(span: Span, evaluator: &mut Evaluator<'_>) {
    if evaluator.varies.take().is_some() {
        evaluator.log.add(error(span, "this needs the address of the fill word, which has many"));
    }
}

/// Gives a deferred message. One about the fill word is given for the first address where it holds.
fn say(message: &Deferred, evaluator: &mut Evaluator<'_>, placed: &[Placed]) {
    let is_settled = |evaluator: &mut Evaluator<'_>| {
        let errors = evaluator.log.errors;
        if evaluator.value(message.unless.0) == Some(0)
            && let Some(diagnostic) = message.finish(|value| evaluator.value(value))
        {
            evaluator.log.add(diagnostic);
            return true;
        }
        evaluator.log.errors > errors
    };
    if !is_settled(evaluator)
        && let Some(store) = evaluator.varies
    {
        let unused = (0..).zip(&placed[store.index()].owners).filter(|(_, owner)| owner.is_none());
        for (address, _) in unused {
            evaluator.fill_at(Some((store, address)));
            if is_settled(evaluator) {
                break;
            }
        }
    }
    evaluator.fill_at(None);
}
