//! Setting fields and finishing words, each only as the target allows.

use std::rc::Rc;

use mltg_grammar::script::{Builtin, FieldId, RoutineId, StoreId};
use mltg_runtime::layout::Field;
use mltg_runtime::layout::arithmetic::{Binary, Compare};

use super::{Flow, Run, alive, check};
use crate::disassemble::compare::pattern_text;
use crate::disassemble::decoded::bits;
use crate::disassemble::solve::Role;
use crate::disassemble::state::{Event, Row, Target};
use crate::disassemble::term::{Operator, Term, Value};

/// What `set_pattern` takes for a bit that may be anything.
const OPEN_MARKS: [&str; 6] = ["x", "?", "X", "-", "*", "."];

impl<'a> Run<'a> {
    pub(super) fn row(&self, store: StoreId) -> &Row {
        &self.state.rows[store.index()]
    }

    pub(super) fn row_mut(&mut self, store: StoreId) -> &mut Row {
        &mut Rc::make_mut(&mut self.state.rows)[store.index()]
    }

    pub(super) fn target(&self, store: StoreId) -> Flow<&'a Target> {
        alive(self.scene.queues[store.index()].get(self.row(store).emitted))
    }

    pub(super) fn effect(&mut self, builtin: Builtin, values: &[Value]) -> Flow<Value> {
        match builtin {
            Builtin::IsSet(id) => {
                let field = self.scene.machine.layout.field(id);
                Ok(Value::known(field.meets(&self.row(field.store).touched)))
            }
            Builtin::Set(id) | Builtin::SetBits(id) | Builtin::SetDefault(id) => {
                let term = self.int(&values[0])?;
                self.set(builtin, id, term).map(|()| Value::Unit)
            }
            Builtin::SetPattern(id) => self.set_pattern(id, &values[0]).map(|()| Value::Unit),
            _ => self.naming(builtin, values),
        }
    }

    /// The target says which bits are open, so only the spelling is to be found.
    fn set_pattern(&mut self, id: FieldId, pattern: &Value) -> Flow<()> {
        let machine = self.scene.machine;
        let field = machine.layout.field(id);
        let (target, limb) = (self.target(field.store)?, machine.layout.store(field.store).limbs());
        let digits = pattern_text(field, &target.row, target.fixed);
        if let Some(open) = self.open_token(pattern) {
            let hole = &self.state.unknowns.holes[open.0];
            let spellings = OPEN_MARKS.iter().map(|mark| digits.replace('x', mark));
            let mut texts = spellings.flat_map(|text| [format!("0b{text}"), text]);
            let text = alive(texts.find(|text| machine.speller.takes(hole, text)))?;
            self.hole(open).text = Some(text.into());
        } else {
            let text = self.text(pattern)?.replace('_', "");
            let text = OPEN_MARKS.iter().fold(text, |text, mark| text.replace(mark, "x"));
            check(text.strip_prefix("0b").unwrap_or(&text) == digits)?;
        }
        let (fixed, row) = (u64::from(bits(field) & target.fixed), self.row_mut(field.store));
        row.bits[limb] |= target.row[limb] & fixed;
        row.claimed[limb] |= fixed;
        row.touched[limb] |= fixed;
        Ok(())
    }

    fn set(&mut self, how: Builtin, id: FieldId, term: Term) -> Flow<()> {
        let machine = self.scene.machine;
        let (field, target) =
            (machine.layout.field(id), self.target(machine.layout.field(id).store)?);
        let (is_default, adds) =
            (matches!(how, Builtin::SetDefault(_)), matches!(how, Builtin::SetBits(_)));
        if field.is_address && !(is_default && target.is_fill) {
            check(field.pieces.iter().all(|piece| piece.mask & !u64::from(target.fixed) == 0))?;
        }
        let so_far = alive(field.read(&self.row(field.store).bits))?;
        let value = if if field.is_address {
            target.is_anywhere || target.is_fill
        } else {
            target.is_any
        } {
            let (least, greatest) = field.bounds();
            self.require(term.clone().compare(Compare::Ge, least))?;
            self.require(term.clone().compare(Compare::Le, greatest))?;
            self.settle(&term)?
        } else if machine.fields[id.index()].is_added_to && !is_default {
            self.part_of(&term, alive(field.read(&target.row))?, so_far)?
        } else {
            let wanted = alive(field.read(&target.row))?;
            self.parts_within(&term, wanted)?;
            self.equate(term.clone(), wanted)?;
            wanted
        };
        check(field.fits(value))?;
        self.weigh(&term, id, field);
        let row = self.row_mut(field.store);
        for piece in &field.pieces {
            let ones = piece.place(value);
            check(
                adds || (row.bits[piece.limb] ^ ones) & piece.mask & row.claimed[piece.limb] == 0,
            )?;
            row.bits[piece.limb] |= ones;
            row.claimed[piece.limb] |= if adds { ones } else { piece.mask };
            row.touched[piece.limb] |= if is_default { 0 } else { piece.mask };
        }
        Ok(())
    }

    /// Keeps `term` at the value that it has now.
    fn settle(&mut self, term: &Term) -> Flow<i128> {
        let value = alive(self.state.unknowns.value(term))?;
        self.equate(term.clone(), value).map(|()| value)
    }

    /// What `a | b == wanted` implies of each side, so that the solver need not try all pairs.
    fn parts_within(&mut self, term: &Term, wanted: i128) -> Flow<()> {
        let Term::Operation(it) = term else { return Ok(()) };
        if it.operator == Operator::Binary(Binary::Or) {
            for side in [&it.left, &it.right] {
                self.parts_within(side, wanted)?;
                self.equate(alive(side.clone().binary(Binary::And, !wanted))?, 0)?;
            }
        }
        Ok(())
    }

    /// Makes `term` some of the bits of `wanted`, and if it can be, those that are still missing.
    fn part_of(&mut self, term: &Term, wanted: i128, so_far: i128) -> Flow<i128> {
        let unknowns = self.state.unknowns.clone();
        if let [only] = term.holes()[..]
            && let Role::Member(table) = &unknowns.holes[only].role
        {
            let mut values = Vec::new();
            for value in table.members.iter().filter_map(|it| term.value(&|_| Some(it.code))) {
                let is_new = |other: &i128| other & !so_far != value & !so_far;
                if value & !wanted == 0 && values.iter().all(is_new) {
                    values.push(value);
                }
            }
            let value = self.fork(&values)?;
            return self.equate(term.clone(), value).map(|()| value);
        }
        if let Term::Known(value) = *term {
            return check(value & !wanted == 0).map(|()| value);
        }
        let within =
            term.clone().binary(Binary::And, !wanted).and_then(|it| it.compare(Compare::Eq, 0));
        let (wish, near) = (term.clone().compare(Compare::Eq, wanted & !so_far), self.near());
        check(Rc::make_mut(&mut self.state.unknowns).require(alive(within)?, wish, near))?;
        self.settle(term)
    }

    /// Prefers a facility to a label or a number, and of these the one that suits the field.
    fn weigh(&mut self, term: &Term, id: FieldId, field: &Field) {
        let holds_address = self.scene.machine.fields[id.index()].holds_address;
        for index in term.holes() {
            let hole = &self.state.unknowns.holes[index];
            self.state.cost += match hole.role {
                _ if hole.width != 0 => continue,
                Role::Member(_) => continue,
                Role::Label(store, _) => {
                    let vacant = self.scene.vacant.get(store.index());
                    let is_vacant =
                        vacant.and_then(|all| all.get(hole.value as usize)) == Some(&true);
                    if holds_address && !is_vacant { 1 } else { 4 }
                }
                Role::Constant => 5,
                _ => 1 + u32::from(holds_address),
            };
            Rc::make_mut(&mut self.state.unknowns).holes[index].width = field.width;
        }
    }

    pub(super) fn field(&mut self, id: FieldId, default: Option<RoutineId>) -> Flow<Value> {
        let field = self.scene.machine.layout.field(id);
        let mut row = self.row(field.store).clone();
        if let Some(default) =
            default.filter(|_| !field.meets(&row.touched) && !field.meets(&row.claimed))
        {
            return self.call(default, &[]);
        }
        self.scene.machine.complete(field.store, &mut row.bits, &mut row.claimed, &row.touched);
        alive(field.read(&row.bits)).map(Value::known)
    }

    pub(super) fn emit(
        &mut self,
        store: StoreId,
        prepare: Option<RoutineId>,
        is_fill: bool,
    ) -> Flow<Value> {
        let (machine, target) = (self.scene.machine, self.target(store)?);
        check(target.is_fill == is_fill)?;
        if let Some(prepare) = prepare {
            self.call(prepare, &[])?;
        }
        let (limbs, required) =
            (machine.layout.store(store).limbs(), &machine.stores[store.index()].required);
        let row = self.row_mut(store);
        let mut row = std::mem::replace(row, Row { emitted: row.emitted + 1, ..Row::default() });
        machine.complete(store, &mut row.bits, &mut row.claimed, &row.touched);
        check(target.is_any || row.bits[..limbs] == target.row[..limbs])?;
        check((0..limbs).all(|limb| required[limb] & !row.touched[limb] == 0))?;
        check(row.is_labelled || !target.needs_label && !row.owes_label)?;
        check(row.is_placed || !target.needs_place)?;
        if machine.is_decoded(store) && !is_fill {
            let fixed = u64::from(target.fixed);
            check(
                row.touched[limbs] | row.claimed[limbs] == fixed && required[limbs] & !fixed == 0,
            )?;
            check(target.is_anywhere || (row.bits[limbs] ^ target.row[limbs]) & fixed == 0)?;
        }
        self.state.record(Event::Emit);
        Ok(Value::Unit)
    }
}
