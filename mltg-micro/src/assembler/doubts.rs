//! Words that are well defined, but seldom what was meant.

use mltg_runtime::Severity;
use mltg_runtime::layout::{Field, FieldId, Layout, StoreId};
use mltg_runtime::span::Span;

use super::words::Words;
use super::{Log, error};

impl Words {
    /// Notes the bits of the address field `id` that stand for every value while it is read.
    pub(super) fn note_address_read(&mut self, id: FieldId, field: &Field) {
        let has_default = self.defaults.all.iter().any(|default| default.0 == id);
        let patterns = self.patterns.iter().fold(0, |all, pattern| all | pattern.1);
        for piece in &field.pieces {
            let given = self.row.touched[piece.limb] | self.row.claimed[piece.limb];
            self.read_as_zero |= piece.mask & (if has_default { 0 } else { !given } | patterns);
        }
    }

    /// An action runs once for all the addresses of its word, so it cannot follow a bit that varies.
    /// `zeros` are the address bits that are 0 at each of them.
    #[cold]
    pub(super) fn doubt_address_reads(
        &mut self,
        (layout, store): (&Layout, StoreId),
        zeros: u64,
        span: Span,
        log: &mut Log,
    ) {
        let wrong = std::mem::take(&mut self.read_as_zero) & !zeros;
        for (id, field) in layout.fields_of(store).filter(|(_, field)| field.is_address) {
            if field.pieces.iter().any(|piece| piece.mask & wrong != 0) {
                let path = layout.path(id);
                let message = format!(
                    "this word is worked out from `{path}`, which is not set and reads as 0 at every address"
                );
                let help = format!(
                    "write a word for each value of `{path}`, or ask `is_set({path})` first"
                );
                return log
                    .add(error(span, message).with_severity(Severity::Warning).with_help(help));
            }
        }
    }

    /// Setting an inner field takes away the whole default of the field around it. It is told once.
    pub(super) fn doubt_lost_defaults(&mut self, layout: &Layout, span: Span, log: &mut Log) {
        let row = &self.row;
        self.outer_defaults.retain(|&(id, value)| {
            let (field, lost) = (layout.field(id), |limb: usize| {
                !(row.bits[limb] | row.claimed[limb] | row.touched[limb])
            });
            let is_lost =
                field.pieces.iter().any(|piece| piece.place(value) & lost(piece.limb) != 0);
            if is_lost {
                let message = format!(
                    "this sets a part of `{}`, so its default does not hold and the rest is 0",
                    layout.path(id)
                );
                let help = "give each inner field a default of its own";
                log.add(error(span, message).with_severity(Severity::Warning).with_hint(help));
            }
            !is_lost
        });
    }
}

/// Whether other fields are declared inside `id`.
pub(super) fn has_inner_fields(layout: &Layout, id: FieldId) -> bool {
    let outer = layout.field(id);
    let is_inner = |field: &Field| {
        field.name.strip_prefix(&*outer.name).is_some_and(|rest| rest.starts_with('.'))
    };
    outer.overlaps && layout.fields_of(outer.store).any(|(_, field)| is_inner(field))
}
