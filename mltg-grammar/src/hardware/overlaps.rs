//! What fields that share a bit must agree on.

use mltg_runtime::layout::{Field, FieldId, MAX_LIMBS};
use mltg_runtime::order::Order;

use super::Hardware;
use crate::report::{Report, error, warning};

impl Hardware {
    pub(super) fn check_overlaps(&self, report: &mut Report) {
        self.check_signals(report);
        self.check_address_fields(report);
        for id in (0..self.fields.len()).map(FieldId::new) {
            let field = self.layout.field(id);
            let disagrees = |&other: &FieldId| {
                let other = self.layout.field(other);
                other.active_low != field.active_low || other.parity.or(field.parity).is_some()
            };
            let Some(first) = self.overlapped_by(id).find(disagrees) else { continue };
            let (other, name) = (self.layout.field(first), &field.name);
            let message = match (field.parity, other.parity) {
                (Some(_), _) => format!("the parity bit `{name}` lies in `{}`", other.name),
                (_, Some(_)) => format!("`{name}` overlaps the parity bit `{}`", other.name),
                _ => format!(
                    "`{name}` and `{}` share a bit, but only one is `#[active_low]`",
                    other.name
                ),
            };
            let label = format!("`{}` has bits {}", other.name, self.layout.bits_text(first));
            let mistake = error(self.fields[id.index()].name.span, message);
            report.add(mistake.with_related(self.fields[first.index()].name.span, label));
        }
    }

    /// Two signals of one group on one bit are more often a slip than two names for one line.
    fn check_signals(&self, report: &mut Report) {
        for class in &self.classes {
            let signals = || class.members.iter().filter_map(|it| Some((it, it.field?)));
            for (member, id) in signals() {
                let mut earlier = self.overlapped_by(id);
                let same = earlier.find_map(|other| signals().find(|it| it.1 == other));
                let Some((first, _)) = same else { continue };
                let message = format!("`{}` sets the same bit as `{}`", member.text, first.text);
                let hint = "if both are meant for one line, put one of them in another group";
                report.add(
                    warning(member.span, message)
                        .with_related(first.span, "the other")
                        .with_hint(hint),
                );
            }
        }
    }

    /// One address field may be a part of another, but a range that runs into the next is a slip.
    fn check_address_fields(&self, report: &mut Report) {
        let bits = |id: FieldId| {
            let mut row = [0; MAX_LIMBS];
            self.layout.field(id).mark(&mut row);
            row
        };
        let sticks_out = |one, other| bits(one).iter().zip(bits(other)).any(|(a, b)| a & !b != 0);
        let all = (0..self.fields.len()).map(FieldId::new);
        for id in all.filter(|&id| self.layout.field(id).is_address) {
            let crosses = |&other: &FieldId| sticks_out(id, other) && sticks_out(other, id);
            let Some(other) = self.overlapped_by(id).find(crosses) else { continue };
            let [name, other_name] = [id, other].map(|it| &self.layout.field(it).name);
            let message = format!("the address fields `{other_name}` and `{name}` partly overlap");
            let label = format!("`{other_name}` has bits {}", self.layout.bits_text(other));
            let doubt = warning(self.fields[id.index()].name.span, message);
            report.add(doubt.with_related(self.fields[other.index()].name.span, label));
        }
    }

    /// Checks the defaults that are constant: each fits its field, and no two give a bit different
    /// values. It keeps those that pass.
    pub fn check_defaults(&self, defaults: &mut Vec<(FieldId, i128)>, report: &mut Report) {
        let span = |id: FieldId| self.fields[id.index()].default_span;
        let mut passed = vec![None; self.fields.len()];
        defaults.order_by_key(|(id, _)| id.index());
        defaults.retain(|&(id, value)| {
            let (field, path) = (self.layout.field(id), self.layout.path(id));
            if self.fields[id.index()].is_broken {
                return false;
            }
            if !field.fits(value) {
                let message = format!("the default value {value} does not fit the field `{path}`");
                let label = format!("`{path}` has {}", field.capacity());
                report.add(error(span(id), message).with_label(label));
                return false;
            }
            let mut others =
                self.overlapped_by(id).filter_map(|it| Some((it, passed[it.index()]?)));
            let clash =
                others.find(|&(it, theirs)| differ(field, value, self.layout.field(it), theirs));
            if let Some((other, theirs)) = clash {
                let name = self.layout.path(other);
                let message =
                    format!("the defaults of `{name}` and `{path}` give a bit different values");
                let label = format!("the default of `{name}` is {theirs}");
                report.add(error(span(id), message).with_related(span(other), label));
                return false;
            }
            passed[id.index()] = Some(value);
            true
        });
    }

    /// The earlier fields that share a bit with `id`, if both are sound.
    fn overlapped_by(&self, id: FieldId) -> impl Iterator<Item = FieldId> {
        let (field, mut own) = (self.layout.field(id), [0; MAX_LIMBS]);
        field.mark(&mut own);
        let is_sound = |id: FieldId| !self.fields[id.index()].is_broken;
        let earlier = self.layout.fields_of(field.store);
        let earlier = earlier.take_while(move |it| it.0 != id && field.overlaps && is_sound(id));
        earlier.filter(move |it| is_sound(it.0) && it.1.meets(&own)).map(|it| it.0)
    }
}

fn differ(first: &Field, first_value: i128, second: &Field, second_value: i128) -> bool {
    let mut before = [0; MAX_LIMBS];
    first.write(&mut before, first_value);
    let mut after = before;
    second.write(&mut after, second_value);
    first.meets(&std::array::from_fn::<_, MAX_LIMBS, _>(|limb| before[limb] ^ after[limb]))
}
