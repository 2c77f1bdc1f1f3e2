//! The record of who set which field, kept small because it has an entry for every one.

use std::ops::Range;

use mltg_runtime::layout::{Field, FieldId, StoreId};
use mltg_runtime::span::Span;

use crate::value::{Int, LateId, Value};

/// How a field got a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    Assign,
    Or,
    /// A default that is not constant.
    Default,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Setting {
    pub field: FieldId,
    pub origin: Origin,
    pub value: Int,
    pub span: Span,
}

#[derive(Clone, Copy)]
enum Kind {
    Small,
    /// The payload is an index into `Settings::large`.
    Large,
    Late,
    Poisoned,
}

#[derive(Clone, Copy)]
struct Entry {
    span: Span,
    payload: u32,
    /// The limit on fields keeps it in range.
    field: u16,
    origin: Origin,
    kind: Kind,
}

#[derive(Default)]
pub(crate) struct Settings {
    entries: Vec<Entry>,
    large: Vec<i128>,
}

impl Settings {
    #[inline]
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    #[inline(always)]
    pub fn push(&mut self, Setting { field, origin, value, span }: Setting) {
        let (kind, payload) = match value.0 {
            Value::Late(id) => (Kind::Late, id.0),
            Value::Poisoned => (Kind::Poisoned, 0),
            Value::Known(wide) => match i32::try_from(wide.0) {
                Ok(small) => (Kind::Small, small as u32),
                Err(_) => {
                    self.large.push(wide.0);
                    (Kind::Large, self.large.len() as u32 - 1)
                }
            },
        };
        self.entries.push(Entry { span, payload, field: field.0 as u16, origin, kind });
    }

    /// Of the settings from `start` on, keeps the late ones.
    #[inline]
    pub fn keep_late(&mut self, start: usize) {
        let mut kept = start;
        for index in start..self.entries.len() {
            self.entries[kept] = self.entries[index];
            kept += usize::from(matches!(self.entries[index].kind, Kind::Late));
        }
        self.entries.truncate(kept);
    }

    pub fn truncate(&mut self, length: usize) {
        self.entries.truncate(length);
    }

    #[inline]
    pub fn range(&self, range: Range<usize>) -> impl Iterator<Item = Setting> + use<'_> {
        self.entries[range].iter().map(|&Entry { span, payload, field, origin, kind }| {
            let value = match kind {
                Kind::Small => Int::new((payload as i32).into()),
                Kind::Large => Int::new(self.large[payload as usize]),
                Kind::Late => Int(Value::Late(LateId(payload))),
                Kind::Poisoned => Int::POISONED,
            };
            Setting { field: FieldId(field.into()), origin, value, span }
        })
    }
}

/// All that the usual setting needs: a known value for a field in one piece.
#[derive(Clone, Copy)]
pub(super) struct Shortcut {
    pub store: StoreId,
    pub limb: u16,
    pub shift: u16,
    pub mask: u64,
    /// The values that can take it. For a field that needs more care there are none.
    pub least: i64,
    pub greatest: i64,
}

impl Shortcut {
    pub fn new(field: &Field) -> Self {
        let is_plain = field.pieces.len() == 1 && !field.is_address && field.parity.is_none();
        let (least, greatest) = if is_plain { field.bounds() } else { (1, 0) };
        let (piece, greatest) = (field.pieces[0], greatest.min(i64::MAX.into()) as i64);
        let (limb, shift) = (piece.limb as u16, piece.shift as u16);
        Self { store: field.store, limb, shift, mask: piece.mask, least: least as i64, greatest }
    }
}
