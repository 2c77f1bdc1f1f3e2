//! Why each field of a word has its value.

use mltg_runtime::layout::{Field, FieldId, MAX_LIMBS};

use crate::Store;
use crate::assembler::settings::{Origin, Setting};
use crate::assembler::words::DraftId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Cause {
    Source,
    ComputedDefault,
    ConstantDefault,
    Parity,
    /// It shares bits with a field that has a cause of its own.
    Overlap,
    Nothing,
}

/// How one word came about.
pub(super) struct Causes<'a> {
    store: Store<'a>,
    settings: Vec<Setting>,
    /// The bits that the source has set.
    touched: [u64; MAX_LIMBS],
}

impl<'a> Causes<'a> {
    /// Without a `draft`, those of an unused address in a store that has no fill word.
    pub fn new(store: Store<'a>, draft: Option<DraftId>) -> Self {
        let words = &store.assembly.finished.stores[store.id.index()];
        let settings = draft.map_or(Vec::new(), |draft| words.settings_of(draft).collect());
        let mut touched = [0; MAX_LIMBS];
        for setting in settings.iter().filter(|setting| setting.origin != Origin::Default) {
            store.assembly.layout().field(setting.field).mark(&mut touched);
        }
        Self { store, settings, touched }
    }

    pub fn settings(&self, id: FieldId) -> impl Iterator<Item = &Setting> {
        self.settings.iter().filter(move |setting| setting.field == id)
    }

    pub fn of(&self, id: FieldId) -> Cause {
        let overlaps = || self.overlapping(id).next().map(|_| Cause::Overlap);
        self.own(id).or_else(overlaps).unwrap_or(Cause::Nothing)
    }

    /// The other fields that give bits to `id`.
    pub fn overlapping(&self, id: FieldId) -> impl Iterator<Item = FieldId> {
        let (layout, mut bits) = (self.store.assembly.layout(), [0; MAX_LIMBS]);
        let field = layout.field(id);
        field.mark(&mut bits);
        let others = layout.fields_of(self.store.id).take_while(|_| field.overlaps);
        let others = others.filter(move |&(other, field)| other != id && field.meets(&bits));
        others.map(|(other, _)| other).filter(|&other| self.own(other).is_some())
    }

    pub fn own(&self, id: FieldId) -> Option<Cause> {
        let field = self.store.assembly.layout().field(id);
        let defaults = &self.store.assembly.finished.stores[self.store.id.index()].defaults.all;
        match self.settings(id).next() {
            Some(setting) if setting.origin == Origin::Default => Some(Cause::ComputedDefault),
            Some(_) => Some(Cause::Source),
            None if field.parity.is_some() => Some(Cause::Parity),
            None if field.meets(&self.touched) => None,
            None => defaults.iter().find(|it| it.0 == id).map(|_| Cause::ConstantDefault),
        }
    }
}

/// The value of `field` in `row`: a digit or a negative number in decimal, and else in hexadecimal.
pub(super) fn value_text(field: &Field, row: &[u64]) -> String {
    match field.read(row) {
        Some(value @ ..10) => value.to_string(),
        Some(value) => format!("{value:#x}"),
        None => {
            let mut limbs = [0; MAX_LIMBS];
            for piece in &field.pieces {
                let part = (row[piece.limb] & piece.mask) >> piece.shift;
                limbs[piece.from as usize / 64] |= part << (piece.from % 64);
            }
            format!("0x{}", super::hex(&limbs, field.width))
        }
    }
}
