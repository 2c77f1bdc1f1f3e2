//! Checks each field by itself, and puts it into the layout.

use std::collections::HashMap;

use mltg_runtime::layout::{Field, FieldId, StoreId};
use mltg_runtime::span::Span;

use super::written::{Item, Marks, Range};
use super::{Class, FieldInfo, Hardware, Member, twice};
use crate::report::{Fallible, Report, error};

/// The most fields of one description.
const MAX_FIELDS: usize = 4096;

/// What a field takes from the groups around it.
#[derive(Clone, Default)]
pub(super) struct Scope {
    /// The groups' names, each with its dot.
    prefix: String,
    marks: Marks,
    is_address: bool,
    /// Whether the number of bits is known.
    is_measured: bool,
    class: Option<usize>,
    /// The field that it must lie in.
    outer: Option<FieldId>,
}

impl Scope {
    pub fn word(is_measured: bool) -> Self {
        Self { is_measured, ..Self::default() }
    }
}

pub(super) struct FieldAdder<'a> {
    hardware: &'a mut Hardware,
    store: StoreId,
    report: &'a mut Report,
    names: HashMap<String, Span>,
}

impl<'a> FieldAdder<'a> {
    pub fn new(hardware: &'a mut Hardware, store: StoreId, report: &'a mut Report) -> Self {
        Self { hardware, store, report, names: HashMap::new() }
    }

    pub fn add_address(&mut self, item: Item, is_measured: bool) {
        if self.claim("address", item.name.span, "group") {
            self.add_inner(item, Scope { is_address: true, is_measured, ..Scope::default() });
        }
    }

    pub fn add(&mut self, mut item: Item, scope: &Scope) {
        let path = format!("{}{}", scope.prefix, item.name.text);
        if !self.claim(&path, item.name.span, if item.ranges.is_some() { "field" } else { "group" })
        {
            return;
        }
        let mut inner = Scope { prefix: format!("{path}."), ..scope.clone() };
        if item.ranges.is_some() {
            let Some(id) = self.add_field(&mut item, &path, scope) else { return };
            inner.outer = Some(id).filter(|id| !self.hardware.fields[id.index()].is_broken);
            // These are about the value as a whole.
            (item.marks.signed, item.marks.required, item.marks.parity) = (None, None, None);
        } else if item.inner.as_ref().is_some_and(Vec::is_empty) {
            self.report.add(error(item.name.span, format!("the group `{path}` has no fields")));
        }
        self.add_inner(item, inner);
    }

    fn claim(&mut self, path: &str, span: Span, what: &str) -> bool {
        let first = *self.names.entry(path.to_owned()).or_insert(span);
        if first != span {
            self.report.add(twice(what, path, span, first));
        }
        first == span
    }

    fn add_inner(&mut self, item: Item, mut scope: Scope) {
        let Some(items) = item.inner else {
            if let Some(span) = item.marks.keywords {
                let hint = "write `#[keywords] Signal { MI[15]; RO[14]; }`";
                self.report.add(error(span, "`#[keywords]` is for a group").with_hint(hint));
            }
            return;
        };
        if let Some((_, span)) = item.marks.parity {
            self.report.add(error(span, "`#[parity]` is for one bit, not for a group"));
        }
        if item.marks.keywords.is_some() {
            scope.class = Some(self.hardware.classes.len());
            let class = Class { name: item.name, members: Vec::new(), sets_fields: true };
            self.hardware.classes.push(class);
        }
        scope.marks = inherit(Marks { parity: None, ..item.marks }, scope.marks);
        items.into_iter().for_each(|item| self.add(item, &scope));
    }

    fn add_field(&mut self, item: &mut Item, path: &str, scope: &Scope) -> Option<FieldId> {
        if self.hardware.fields.len() == MAX_FIELDS {
            if self.names.insert(String::new(), Span::default()).is_none() {
                let message = format!("this is past the limit on fields, {MAX_FIELDS}");
                self.report.add(error(item.name.span, message));
            }
            return None;
        }
        let marks = inherit(item.marks, scope.marks);
        let class = scope.class.filter(|_| item.inner.is_none());
        let written = item.ranges.as_deref().filter(|it| scope.is_measured && !it.is_empty());
        let ranges = written.and_then(|written| {
            let ranges = self.ranges(written, path, scope);
            self.report.take(ranges)
        });
        let whole = [(self.bit_count(scope) - 1, 0)];
        let mut field = Field::new(self.store, path, ranges.as_deref().unwrap_or(&whole));
        (field.is_address, field.signed) = (scope.is_address, marks.signed.is_some());
        (field.active_low, field.required) = (marks.active_low.is_some(), marks.required.is_some());
        let is_one_bit = matches!(ranges.as_deref(), Some([(high, low)]) if high == low);
        if let Some((parity, span)) = marks.parity.filter(|_| ranges.is_some()) {
            let outcome = self.check_parity(item, &field, is_one_bit, span);
            field.parity = self.report.take(outcome).map(|()| parity);
        }
        if let (Some(required), Some(default)) = (marks.required, &item.default) {
            let mistake = error(default.1, format!("the required field `{path}` has a default"));
            self.report.add(mistake.with_related(required, "so every word must set it"));
        }
        if class.is_some() && ranges.is_some() && (!is_one_bit || field.signed) {
            let mistake =
                error(item.name.span, format!("the keyword `{path}` must name one unsigned bit"));
            self.report.add(mistake.with_hint("a wider field takes its values from `facilities`"));
        }
        let id = self.hardware.layout.add_field(field);
        let (name, docs) = (item.name.clone(), std::mem::take(&mut item.docs));
        if let Some(class) = class {
            let member =
                Member { text: name.text.clone(), span: name.span, code: 1, field: Some(id) };
            self.hardware.classes[class].members.push(member);
        }
        let (default, span) = item.default.take().unzip();
        let default_span = span.unwrap_or(name.span);
        let (is_keyword, is_broken) = (class.is_some(), ranges.is_none());
        let info = FieldInfo { name, docs, default, default_span, is_keyword, is_broken };
        self.hardware.fields.push(info);
        Some(id)
    }

    fn bit_count(&self, scope: &Scope) -> u32 {
        let store = self.hardware.layout.store(self.store);
        if scope.is_address { store.address_bits().max(1) } else { store.width }
    }

    /// The ranges with bit 0 as the least significant.
    fn ranges(&self, written: &[Range], path: &str, scope: &Scope) -> Fallible<Vec<(u32, u32)>> {
        let layout = &self.hardware.layout;
        let (store, count) = (layout.store(self.store), i128::from(self.bit_count(scope)));
        let first = i128::from(store.msb_first.unwrap_or(0));
        let mut ranges: Vec<(u32, u32)> = Vec::new();
        for &Range { left, right, span } in written {
            if let Some(bit) =
                [left, right].iter().find(|bit| !(first..first + count).contains(bit))
            {
                let what = if scope.is_address { "address" } else { "word" };
                let label = format!("`{}` has bits {first} to {}", store.name, first + count - 1);
                Err(error(span, format!("bit {bit} of `{path}` is outside the {what}"))
                    .with_label(label))?;
            }
            let place = |bit| store.msb_first.map_or(bit, |_| first + count - 1 - bit) as u32;
            let (high, low) = (place(left), place(right));
            if high < low {
                let hint = match store.msb_first {
                    Some(_) => "this store numbers its bits from the left",
                    None => "`#[msb_first(0)]` on the store numbers bits from the left",
                };
                let help = format!("write `{right}:{left}`, the most significant bit first");
                let mistake = error(span, format!("the bits of `{path}` run backwards"));
                Err(mistake.with_help(help).with_note(hint))?;
            }
            if ranges.iter().any(|&(other_high, other_low)| low <= other_high && other_low <= high)
            {
                Err(error(span, format!("`{path}` has a bit twice")))?;
            }
            if let Some(outer) = scope.outer {
                let field = layout.field(outer);
                let has = |bit| field.ranges.iter().any(|&(high, low)| (low..=high).contains(&bit));
                if !(low..=high).all(has) {
                    let label = format!("`{}` has bits {}", field.name, layout.bits_text(outer));
                    let message = format!("`{path}` lies outside the field around it");
                    Err(error(span, message)
                        .with_label(label)
                        .with_note("bits are numbered in the word, at every depth"))?;
                }
            }
            ranges.push((high, low));
        }
        Ok(ranges)
    }

    fn check_parity(
        &self,
        item: &Item,
        field: &Field,
        is_one_bit: bool,
        span: Span,
    ) -> Fallible<()> {
        let fault = match field {
            _ if !is_one_bit => "must be one bit",
            _ if item.default.is_some() => "is computed, and cannot have a default",
            Field { required: true, .. } => "is computed, and cannot be `#[required]`",
            Field { signed: true, .. } => "cannot be `#[signed]`",
            Field { active_low: true, .. } => {
                "is computed on the image, and cannot be `#[active_low]`"
            }
            Field { is_address: true, .. } => "cannot be a part of the address",
            _ if self.hardware.layout.store(self.store).parity.is_some() => {
                "is the second of its store, and each would cover the other"
            }
            _ => return Ok(()),
        };
        Err(error(span, format!("the parity bit `{}` {fault}", field.name)))?
    }
}

fn inherit(own: Marks, outer: Marks) -> Marks {
    Marks {
        signed: own.signed.or(outer.signed),
        active_low: own.active_low.or(outer.active_low),
        required: own.required.or(outer.required),
        ..own
    }
}
