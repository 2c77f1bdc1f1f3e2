//! The bits of one word while it is built, and the rules by which settings combine.

use mltg_runtime::diagnostic::Diagnostic;
use mltg_runtime::layout::{Field, FieldId, Layout, MAX_LIMBS, Store};
use mltg_runtime::span::Span;

use super::error;
use super::settings::{Origin, Setting, Shortcut};

type Limbs = [u64; MAX_LIMBS];

#[derive(Clone, Default)]
pub(crate) struct Row {
    pub bits: Limbs,
    /// Bits whose value some setting insists on.
    pub claimed: Limbs,
    /// Bits of the fields that the source has set.
    pub touched: Limbs,
    /// Bits of the fields with a late or poisoned setting.
    pub unknown: Limbs,
}

/// The constant defaults of one store.
#[derive(Clone, Debug, Default)]
pub(crate) struct Defaults {
    pub all: Vec<(FieldId, i128)>,
    /// Those of the fields that overlap no other, together.
    apart: Limbs,
    overlapping: Vec<(FieldId, i128)>,
}

impl Defaults {
    pub fn add(&mut self, id: FieldId, field: &Field, value: i128) {
        self.all.push((id, value));
        if field.overlaps || field.is_address {
            self.overlapping.push((id, value));
        } else {
            field.write(&mut self.apart, value);
        }
    }
}

impl Row {
    #[inline]
    pub fn clear(&mut self, store: &Store) {
        if store.row_limbs() <= 2 {
            for limbs in [&mut self.bits, &mut self.claimed, &mut self.touched, &mut self.unknown] {
                limbs[..2].fill(0);
            }
        } else {
            *self = Self::default();
        }
    }

    /// As [`Self::apply`] for a value that fits, unless something has met the field before.
    #[inline(always)]
    pub(super) fn apply_if_free(&mut self, field: &Shortcut, origin: Origin, value: i64) -> bool {
        let (limb, mask) = (usize::from(field.limb), field.mask);
        let is_free = (self.touched[limb] | self.claimed[limb] | self.unknown[limb]) & mask == 0;
        if is_free {
            let ones = (value as u64) << field.shift & mask;
            self.bits[limb] |= ones;
            self.claimed[limb] |= if origin == Origin::Or { ones } else { mask };
            self.touched[limb] |= if origin == Origin::Default { 0 } else { mask };
        }
        is_free
    }

    /// Adds `setting`, which follows `earlier` in its word. If it fails, its field is unknown.
    #[inline]
    pub fn apply(
        &mut self,
        layout: &Layout,
        setting: &Setting,
        earlier: impl Iterator<Item = Setting>,
    ) -> Result<(), Box<Diagnostic>> {
        let field = layout.field(setting.field);
        let known = setting.value.get();
        let outcome = match known {
            Some(value) if !field.fits(value) => Err(misfit(layout, setting, value)),
            Some(value) if field.meets(&self.touched) || field.meets(&self.claimed) => {
                self.check(layout, setting, value, earlier)
            }
            _ => Ok(()),
        };
        if setting.origin != Origin::Default {
            field.mark(&mut self.touched);
        }
        match known.filter(|_| outcome.is_ok()) {
            None => field.mark(&mut self.unknown),
            Some(value) => {
                for piece in &field.pieces {
                    let ones = piece.place(value);
                    self.bits[piece.limb] |= ones;
                    self.claimed[piece.limb] |=
                        if setting.origin == Origin::Or { ones } else { piece.mask };
                }
            }
        }
        outcome
    }

    fn check(
        &self,
        layout: &Layout,
        setting: &Setting,
        value: i128,
        mut earlier: impl Iterator<Item = Setting>,
    ) -> Result<(), Box<Diagnostic>> {
        let field = layout.field(setting.field);
        let adds = setting.origin == Origin::Or;
        let mut changed = Limbs::default();
        for piece in &field.pieces {
            let (old, new) = (self.bits[piece.limb] & piece.mask, piece.place(value));
            changed[piece.limb] |= if adds { new & !old } else { new ^ old };
        }
        if !field.meets(&changed) {
            return Ok(());
        }
        let clashes = |other: &Setting| {
            let Some(theirs) = other.value.get() else { return false };
            let is_same_field = other.field == setting.field;
            if is_same_field && (adds || other.origin == Origin::Or) {
                // What is still to be added may make up the difference.
                return !adds && !field.meets(&self.unknown);
            }
            layout.field(other.field).pieces.iter().any(|piece| {
                let (ones, changed) = (piece.place(theirs), changed[piece.limb]);
                let claim = if other.origin == Origin::Or { ones } else { piece.mask };
                changed & claim & !(ones ^ self.bits[piece.limb]) != 0
            })
        };
        match earlier.find(clashes) {
            Some(other) => Err(clash(layout, setting, &other)),
            None => Ok(()),
        }
    }

    /// Gives the unset fields their constant defaults. It fails with a field whose default differs
    /// from a computed one.
    #[inline]
    pub fn complete(
        &mut self,
        layout: &Layout,
        defaults: &Defaults,
        limbs: usize,
    ) -> Option<FieldId> {
        for limb in 0..limbs {
            self.bits[limb] |= defaults.apart[limb] & !self.touched[limb];
        }
        let mut failed = None;
        for &(id, value) in &defaults.overlapping {
            let field = layout.field(id);
            if !field.meets(&self.touched) {
                for piece in &field.pieces {
                    let (bits, ones) = (&mut self.bits[piece.limb], piece.place(value));
                    if (*bits ^ ones) & piece.mask & self.claimed[piece.limb] != 0 {
                        failed = Some(id);
                    }
                    *bits |= ones;
                }
                field.mark(&mut self.claimed);
            }
        }
        failed
    }

    /// The value of field `id`, with the constant defaults over what is unset.
    #[inline]
    pub fn read(&self, layout: &Layout, defaults: &Defaults, id: FieldId) -> Option<i128> {
        let field = layout.field(id);
        if field.overlaps || field.is_address {
            let mut whole = self.clone();
            whole.complete(layout, defaults, 0);
            return field.read(&whole.bits);
        }
        let is_given = field.meets(&self.touched) || field.meets(&self.claimed);
        field.read(if is_given { &self.bits } else { &defaults.apart })
    }
}

#[cold]
pub(super) fn unreadable(layout: &Layout, field: FieldId, span: Span) -> Diagnostic {
    let path = layout.path(field);
    error(span, format!("the value of `{path}` does not fit an `int`, which has 128 bits"))
}

#[cold]
pub(super) fn default_clash(layout: &Layout, field: FieldId, span: Span) -> Diagnostic {
    let path = layout.path(field);
    error(span, format!("the default of `{path}` and that of a field that it overlaps disagree"))
}

#[cold]
fn misfit(layout: &Layout, setting: &Setting, value: i128) -> Box<Diagnostic> {
    let (field, path) = (layout.field(setting.field), layout.path(setting.field));
    let what = if setting.origin == Origin::Default { "the default value" } else { "the value" };
    let message = format!("{what} {value} does not fit the field `{path}`");
    error(setting.span, message).with_label(format!("`{path}` has {}", field.capacity())).into()
}

#[cold]
fn clash(layout: &Layout, second: &Setting, first: &Setting) -> Box<Diagnostic> {
    let (path, other) = (layout.path(second.field), layout.path(first.field));
    let message = match first.field == second.field {
        true => format!("two different values for the field `{path}`"),
        false => {
            format!("the overlapping fields `{other}` and `{path}` give a bit different values")
        }
    };
    let says = |setting: &Setting, path: &str| {
        let value = setting.value.get().unwrap_or_default();
        match setting.origin {
            Origin::Assign => format!("this sets `{path}` to {value}"),
            Origin::Or => format!("this adds the bits {value:#b} to `{path}`"),
            Origin::Default => format!("the default of `{path}` is {value} here"),
        }
    };
    let diagnostic = error(second.span, message).with_label(says(second, &path));
    diagnostic.with_related(first.span, says(first, &other)).into()
}
