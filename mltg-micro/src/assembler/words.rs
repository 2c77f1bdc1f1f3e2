//! The words of each store, and the statements that build them.

use std::ops::Range;

use mltg_runtime::layout::{FieldId, Layout, Placement, StoreId};
use mltg_runtime::span::Span;

use super::evaluate::Late;
use super::row::{self, Defaults, Row};
use super::settings::{Origin, Setting, Settings};
use super::{Assembler, doubts, error};
use crate::value::{Int, Value, Wide};

/// A source may give a store so many words, and twice its size. A decoded store can use them.
const SPARE_WORDS: usize = 1 << 20;

mltg_runtime::index_type! {
    /// A word of a store, by its place in the source. The fill word has one too.
    DraftId(u32);
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Word {
    pub span: Span,
    pub settings_end: u32,
    pub is_fill: bool,
    pub is_late: bool,
    /// Whether a late value shares bits with something else, so that the whole word must be put
    /// together again after placement.
    pub is_tangled: bool,
}

/// How much an observer has been told.
#[derive(Default)]
pub(super) struct Told {
    pub settings: usize,
    pub words: usize,
    pub fills: usize,
}

#[derive(Default)]
pub(crate) struct Words {
    pub finished: Vec<Word>,
    /// The limbs of the finished words, as actions see them.
    pub bits: Vec<u64>,
    /// For a decoded store: the address bits that each word fixes, and their values.
    pub addresses: Vec<(u32, u32)>,
    pub settings: Settings,
    pub defaults: Defaults,
    pub fill: Option<DraftId>,
    /// The late values that were made for the fill word.
    pub(super) fill_uses: Range<usize>,
    pub(super) told: Told,
    required: Vec<FieldId>,
    /// The constant defaults of fields with inner ones, until a word has lost them.
    pub(super) outer_defaults: Vec<(FieldId, i128)>,
    // The rest is about the current word.
    pub(super) row: Row,
    /// The text that has gone into it.
    pub(super) span: Option<Span>,
    first_late: usize,
    is_late: bool,
    is_tangled: bool,
    /// Whether a late value refers to its settings.
    is_read: bool,
    /// The address fields that were given a pattern, with the bits that each leaves open.
    pub(super) patterns: Vec<(FieldId, u64)>,
    /// The address bits that were open when an action read them.
    pub(super) read_as_zero: u64,
    /// Whether an error made an action skip something.
    pub(super) is_spoilt: bool,
}

impl Words {
    pub(super) fn new(layout: &Layout, store: StoreId) -> Self {
        let required = layout.fields_of(store).filter(|(_, field)| field.required);
        Self { required: required.map(|(id, _)| id).collect(), ..Self::default() }
    }

    #[inline]
    pub fn current(&self) -> DraftId {
        DraftId::new(self.finished.len())
    }

    /// Where the settings of `word` are, which may be the current one.
    #[inline]
    pub fn range_of(&self, word: DraftId) -> Range<usize> {
        let end = |word: &Word| word.settings_end as usize;
        let start = word.index().checked_sub(1).map_or(0, |before| end(&self.finished[before]));
        start..self.finished.get(word.index()).map_or(self.settings.len(), end)
    }

    #[inline]
    pub fn settings_of(&self, word: DraftId) -> impl Iterator<Item = Setting> + use<'_> {
        self.settings.range(self.range_of(word))
    }

    /// Counts `span` as a part of the current word's text.
    #[inline(always)]
    pub(super) fn extend(&mut self, span: Span) {
        let span = span.upright();
        self.span = Some(match self.span {
            Some(old) if span.is_empty() => old,
            Some(old) if !old.is_empty() => {
                Span { start: old.start.min(span.start), end: old.end.max(span.end) }
            }
            _ => span,
        });
    }
}

impl Assembler<'_> {
    /// States a constant default, which fits its field. It is done before any action runs.
    pub fn constant_default(&mut self, field: FieldId, value: i128) {
        let data = self.layout.field(field);
        let words = &mut self.stores[data.store.index()];
        words.defaults.add(field, data, value);
        if doubts::has_inner_fields(self.layout, field) {
            words.outer_defaults.push((field, value));
        }
    }

    /// `field = value`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn set(&mut self, field: FieldId, value: Int, span: Span) {
        self.record(Setting { field, origin: Origin::Assign, value, span });
    }

    /// `field |= value`.
    #[inline]
    pub fn set_bits(&mut self, field: FieldId, value: Int, span: Span) {
        self.record(Setting { field, origin: Origin::Or, value, span });
    }

    /// Gives a field its computed default, just before its word is finished. Ask [`Self::is_set`]
    /// first, so that the default is not evaluated in vain.
    #[inline]
    pub fn set_default(&mut self, field: FieldId, value: Int, span: Span) {
        if !self.is_set(field) {
            self.record(Setting { field, origin: Origin::Default, value, span });
        }
    }

    /// It takes the setting apart at once: a copy of the whole would wait for its parts to be stored.
    #[inline(always)]
    fn record(&mut self, Setting { field, origin, value, span }: Setting) {
        match value.0 {
            Value::Known(Wide(value)) => self.record_known(field, origin, value, span),
            _ => self.record_with_care(Setting { field, origin, value, span }),
        }
    }

    /// `field = value`, for a value that is not late.
    #[inline(always)]
    pub fn set_known(&mut self, field: FieldId, value: i128, span: Span) {
        self.record_known(field, Origin::Assign, value, span);
    }

    #[inline(always)]
    fn record_known(&mut self, field: FieldId, origin: Origin, value: i128, span: Span) {
        let shortcut = &self.shortcuts[field.index()];
        let words = &mut self.stores[shortcut.store.index()];
        if let Ok(small) = i64::try_from(value)
            && (shortcut.least..=shortcut.greatest).contains(&small)
            && words.row.apply_if_free(shortcut, origin, small)
        {
            words.extend(span);
            words.settings.push(Setting { field, origin, value: Int::new(small.into()), span });
        } else {
            self.record_with_care(Setting { field, origin, value: Int::new(value), span });
        }
    }

    #[inline(never)]
    fn record_with_care(&mut self, mut setting: Setting) {
        let field = self.layout.field(setting.field);
        if field.parity.is_some() {
            let path = self.layout.path(setting.field);
            self.fail(setting.span, format!("`{path}` is a parity bit, which cannot be set"));
            return;
        }
        if field.is_address {
            setting.value = self.early(setting.value, "an address field", setting.span).into();
        }
        let words = &mut self.stores[field.store.index()];
        let (row, earlier) = (&words.row, words.settings.range(words.range_of(words.current())));
        let is_shared = || {
            field.meets(&row.touched)
                || field.meets(&row.claimed)
                || field.overlaps && setting.origin == Origin::Default
        };
        words.is_tangled |= field.meets(&row.unknown) || setting.value.is_late() && is_shared();
        if let Err(diagnostic) = words.row.apply(self.layout, &setting, earlier) {
            self.log.add(*diagnostic);
            setting.value = Int::POISONED;
        }
        words.is_late |= setting.value.is_late();
        words.extend(setting.span);
        words.settings.push(setting);
    }

    /// Whether the source has set any bit of `field` in the current word.
    #[inline]
    pub fn is_set(&self, field: FieldId) -> bool {
        let field = self.layout.field(field);
        field.meets(&self.stores[field.store.index()].row.touched)
    }

    /// The value of `field` in the current word, with constant defaults over what is unset.
    pub fn get(&mut self, field: FieldId, span: Span) -> Int {
        let data = self.layout.field(field);
        if data.is_address {
            self.stores[data.store.index()].note_address_read(field, data);
        }
        let words = &self.stores[data.store.index()];
        if data.parity.is_some() {
            let path = self.layout.path(field);
            return self.fail(span, format!("`{path}` is a parity bit, which cannot be read"));
        }
        if data.meets(&words.row.unknown) {
            if !words.is_late {
                return Int::POISONED;
            }
            let Range { start, end } = words.range_of(words.current());
            self.stores[data.store.index()].is_read = true;
            return self.make_late(Late::Field(field, start as u32, end as u32), span);
        }
        let value = words.row.read(self.layout, &words.defaults, field);
        if value.is_none() {
            self.log.add(row::unreadable(self.layout, field, span));
        }
        value.into()
    }

    /// The text of the current word of `store` together with `span`: the place for `on_emit`.
    #[inline]
    pub fn word_span(&mut self, store: StoreId, span: Span) -> Span {
        let words = &mut self.stores[store.index()];
        words.extend(span);
        words.span.unwrap_or(span)
    }

    /// Finishes the current word of `store`, after `on_emit` and the computed defaults.
    #[inline]
    pub fn emit(&mut self, store: StoreId, span: Span) {
        self.finish_word(store, false, span);
    }

    /// As [`Self::emit`], for the content of every unused address.
    pub fn fill(&mut self, store: StoreId, span: Span) {
        let span = self.word_span(store, span);
        let words = &mut self.stores[store.index()];
        if let Some(first) = words.fill {
            let message = format!("`{}` has a second fill word", self.layout.store(store).name);
            let first = words.finished[first.index()].span;
            self.log.add(error(span, message).with_related(first, "the first is here"));
        } else {
            words.fill = Some(words.current());
            words.fill_uses = words.first_late..self.late.len();
        }
        let mut settings = words.settings_of(words.current());
        if let Some(setting) =
            settings.find(|s| s.origin != Origin::Default && self.layout.field(s.field).is_address)
        {
            let message =
                "the fill word goes to every unused address, and cannot set an address field";
            self.log.add(error(setting.span, message));
        }
        drop(settings);
        self.finish_word(store, true, span);
    }

    fn finish_word(&mut self, id: StoreId, is_fill: bool, span: Span) {
        let span = self.word_span(id, span);
        let (layout, words) = (self.layout, &mut self.stores[id.index()]);
        let store = layout.store(id);
        if words.finished.len() == SPARE_WORDS + 2 * store.size {
            let limit = format!("the limit on words in a source, {SPARE_WORDS} and twice its size");
            self.log.add(error(span, format!("`{}` has more words than {limit}", store.name)));
            words.settings.truncate(words.range_of(words.current()).start);
            return;
        }
        for &field in words.required.iter().filter(|_| !words.is_spoilt) {
            let data = layout.field(field);
            let is_set = |piece: &mltg_runtime::layout::Piece| {
                words.row.touched[piece.limb] & piece.mask == piece.mask
            };
            if !(data.pieces.iter().all(is_set) || is_fill && data.is_address) {
                let message = format!("the required field `{}` is not set", layout.path(field));
                self.log.add(error(span, message));
            }
        }
        let open =
            if words.patterns.is_empty() { 0 } else { words.open_bits(layout, &mut self.log) };
        let (row, limbs) = (&mut words.row, store.limbs());
        if let Some(field) = row.complete(layout, &words.defaults, limbs) {
            self.log.add(row::default_clash(layout, field, span));
        }
        words.bits.extend_from_slice(&row.bits[..limbs]);
        if store.placement == Placement::Decoded {
            let mask = (row.touched[limbs] | row.claimed[limbs]) & !open;
            let value = (row.bits[limbs] ^ store.inverted[limbs]) & mask;
            words.addresses.push((mask as u32, value as u32));
            if words.read_as_zero != 0 {
                let zeros = mask & !row.bits[limbs];
                words.doubt_address_reads((layout, id), zeros, span, &mut self.log);
            }
        }
        if !words.outer_defaults.is_empty() {
            words.doubt_lost_defaults(layout, span, &mut self.log);
        }
        words.row.clear(store);
        let is_read = std::mem::take(&mut words.is_read);
        if self.forgets_causes && !(is_fill || is_read || words.is_tangled) {
            words.settings.keep_late(words.range_of(words.current()).start);
        }
        let (settings_end, is_late) = (words.settings.len() as u32, words.is_late);
        let is_tangled = std::mem::take(&mut words.is_tangled);
        words.finished.push(Word { span, settings_end, is_fill, is_late, is_tangled });
        (words.span, words.is_late, words.is_spoilt) = (None, false, false);
        words.first_late = self.late.len();
    }

    /// `here()`.
    #[inline]
    pub fn here(&mut self, store: StoreId, span: Span) -> Int {
        self.make_late(Late::Here(store, self.stores[store.index()].current()), span)
    }

    /// `following()`.
    #[inline]
    pub fn following(&mut self, store: StoreId, span: Span) -> Int {
        self.make_late(Late::Following(store, self.stores[store.index()].current()), span)
    }
}
