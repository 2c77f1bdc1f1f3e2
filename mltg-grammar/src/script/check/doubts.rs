//! Code that is well typed, but seldom what was meant.

use mltg_runtime::diagnostic::counted;

use super::body::{Body, Meaning};
use super::constant;
use crate::read::Name;
use crate::report::warning;
use crate::script::builtin::Builtin;
use crate::script::operator::Operator;
use crate::script::typed::{Kind, Node, Slot, StoreId};

impl Body<'_> {
    /// The name and the width of a register or a memory.
    fn state(&self, slot: Slot) -> Option<(&str, u32)> {
        let Slot::Variable(id) = slot else { return None };
        let &(_, width) = self.checker.widths.iter().find(|state| state.0 == id)?;
        Some((&self.checker.program.variables[id.index()].name, width))
    }

    /// If `node` reads a field, a register or a memory: its name, and its least and greatest value.
    fn holder(&self, node: &Node) -> Option<(String, (i128, i128))> {
        match &node.kind {
            &Kind::Field(id, _) if !self.checker.hardware.fields[id.index()].is_broken => {
                Some((self.checker.hardware.layout.path(id), self.checker.field_range(id)))
            }
            &Kind::Read(slot) => {
                self.state(slot).map(|(name, width)| (name.to_owned(), (0, (1 << width) - 1)))
            }
            Kind::Builtin(Builtin::Item, parts) => self.holder(parts.last()?),
            _ => None,
        }
    }

    /// `==` or `!=` with a number that the other side cannot hold.
    pub(super) fn doubt_equality(&mut self, left: &Node, right: &Node) {
        for (held, other) in [(left, right), (right, left)] {
            if let (Some((name, (low, high))), Some(number)) =
                (self.holder(held), constant::number(other))
                && !(low..=high).contains(&number)
            {
                let doubt = warning(other.span, format!("`{name}` is never {number}"));
                self.report.add(doubt.with_note(format!("it holds {low} to {high}")));
            }
        }
    }

    /// A bit, or the lowest of a slice, that lies above all that `base` holds.
    pub(super) fn doubt_bit(&mut self, base: &Node, bit: &Node) {
        if let (Some((name, (0, high))), Some(number @ 0..127)) =
            (self.holder(base), constant::number(bit))
            && high >> number == 0
        {
            let bits = counted(high.count_ones() as usize, "bit");
            self.report.add(warning(bit.span, format!("this is always 0, as `{name}` has {bits}")));
        }
    }

    /// `CARRY = sum & 0x100`: the register keeps only low bits, and the mask leaves none.
    pub(super) fn doubt_mask(&mut self, slot: Slot, value: &Node) {
        if let (Some((name, width)), Kind::Chain(_, links)) = (self.state(slot), &value.kind)
            && let Some(last) = links.last().filter(|link| link.operator == Operator::BitAnd)
            && constant::number(&last.operand)
                .is_some_and(|it| it != 0 && it.trailing_zeros() >= width)
        {
            let bits = counted(width as usize, "bit");
            let doubt = warning(value.span, format!("this always gives 0, as `{name}` has {bits}"));
            self.report.add(doubt.with_hint("take the bits with `x[8]` or `x[15:8]`"));
        }
    }

    /// `let PC = 5;` writes nothing.
    pub(super) fn doubt_hidden_state(&mut self, name: &Name) {
        if let Some(Meaning::Slot(slot)) = self.checker.global(&name.text)
            && self.state(slot).is_some()
        {
            let doubt = warning(name.span, format!("this hides `{}` of the machine", name.text));
            self.report
                .add(doubt.with_hint("to write it, leave out `let`; else choose another name"));
        }
    }

    /// A `label` with no store, in code that builds only a word of another store than the first.
    pub(super) fn doubt_plain_label(&mut self, body: &Node) {
        let Some(span) = self.plain_label else { return };
        let (layout, first) = (&self.checker.hardware.layout, StoreId::new(0));
        let (mut other, mut is_meant) = (None, false);
        body.walk(&mut |node| match node.kind {
            Kind::Emit { store, .. } if store != first => other = Some(store),
            Kind::Builtin(Builtin::Set(id) | Builtin::SetBits(id), _) => {
                is_meant |= layout.field(id).store == first;
            }
            Kind::Builtin(Builtin::Here(store) | Builtin::Following(store), _) => {
                is_meant |= store == first;
            }
            Kind::Emit { .. } | Kind::Call(..) | Kind::Builtin(Builtin::Symbol, _) => {
                is_meant = true
            }
            _ => {}
        });
        if let Some(other) = other.filter(|_| !is_meant) {
            let [first, other] = [first, other].map(|id| &layout.store(id).name);
            let message =
                format!("this names a word of `{first}`, but the action makes one of `{other}`");
            let help = format!("say which is meant, as in `label(name, {other})`");
            self.report.add(warning(span, message).with_help(help));
        }
    }
}
