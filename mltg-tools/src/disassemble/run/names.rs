//! Labels, defined names and placement. An open label stands for the address that it will name.

use mltg_grammar::script::{Builtin, StoreId};
use mltg_runtime::layout::Placement;
use mltg_runtime::layout::arithmetic::{Binary, Compare};
use mltg_runtime::tables::Terminal;

use super::{Flow, Run, Stop, alive, check};
use crate::disassemble::reach::deed;
use crate::disassemble::solve::Role;
use crate::disassemble::state::{Event, Goal};
use crate::disassemble::term::{Term, Value};

impl Run<'_> {
    pub(super) fn naming(&mut self, builtin: Builtin, values: &[Value]) -> Flow<Value> {
        match (builtin, values) {
            (Builtin::Symbol, [name]) => return self.symbol(name).map(Value::Int),
            (Builtin::IsDefined, [name]) => {
                let is_open = self.open_token(name).is_some();
                return Ok(Value::known(self.fork(if is_open {
                    &[false, true]
                } else {
                    &[true, false]
                })?));
            }
            (Builtin::Here(store), _) => {
                let target = self.target(store)?;
                return check(!target.is_fill).map(|()| Value::known(target.address as i128));
            }
            (Builtin::Following(store), _) => {
                let address = Term::Known(alive(self.target(store)?.following)? as i128);
                self.state.record(Event::Use { store, address: address.clone(), by_label: false });
                return Ok(Value::Int(address));
            }
            (Builtin::Label(store), [name]) => self.label(store, name)?,
            (Builtin::Define, [name, value]) => self.define(name, value)?,
            (Builtin::Origin(store), [address]) => {
                let (target, address) = (self.target(store)?, self.int(address)?);
                check(!target.is_fill && !self.row(store).is_placed)?;
                self.equate(address, target.address as i128)?;
                self.row_mut(store).is_placed = true;
            }
            (Builtin::Pin, [name, address]) => self.pin(name, address)?,
            (Builtin::Align, [name, step]) => self.align(name, step)?,
            (Builtin::Offset | Builtin::SamePage, [a, b, n]) => {
                let (a, b, n) = (self.referred(a)?, self.referred(b)?, self.int(n)?);
                let store = alive(self.scene.machine.store_of_labels(self.scene.store()))?;
                [&a, &b]
                    .into_iter()
                    .for_each(|it| self.state.record(Event::Bound(store, it.clone())));
                let sides = match builtin {
                    Builtin::Offset => (Some(a), b.binary(Binary::Add, n)),
                    _ => (a.binary(Binary::Div, n.clone()), b.binary(Binary::Div, n)),
                };
                self.require(alive(sides.0)?.compare(Compare::Eq, alive(sides.1)?))?;
            }
            _ => return Err(Stop::Dead),
        }
        Ok(Value::Unit)
    }

    /// The address of the label `name` of `store`.
    fn address(&mut self, store: StoreId, name: &Value) -> Flow<Term> {
        let size = self.scene.machine.layout.store(store).size;
        let (role, near) = (Role::Label(store, size), self.near().min(size - 1) as i128);
        let id = match self.open_token(name) {
            Some(id) => id,
            None => {
                let text = self.text(name)?;
                let known =
                    self.scene.names.iter().find(|(key, own)| key.0 == store && **own == text);
                let known = known.map(|(key, _)| key.1).or(self
                    .scene
                    .machine
                    .speller
                    .address_named(store, &text));
                if let Some(address) = known {
                    return Ok(Term::Known(address as i128));
                }
                let id =
                    std::rc::Rc::make_mut(&mut self.state.unknowns).add(Role::Name, Terminal::END);
                self.state.record(Event::Named(store, Term::Hole(id), text));
                id
            }
        };
        let hole = self.hole(id);
        match hole.role {
            Role::Name | Role::Numeral => (hole.role, hole.value) = (role, near),
            Role::Label(own, _) => check(own == store)?,
            _ => return Err(Stop::Dead),
        }
        Ok(Term::Hole(id))
    }

    fn referred(&mut self, name: &Value) -> Flow<Term> {
        let store = alive(self.scene.machine.store_of_labels(self.scene.store()))?;
        let address = self.address(store, name)?;
        self.state.record(Event::Use { store, address: address.clone(), by_label: true });
        Ok(address)
    }

    fn symbol(&mut self, name: &Value) -> Flow<Term> {
        let machine = self.scene.machine;
        let Some(id) = self.open_token(name) else { return self.referred(name) };
        let can_define = machine.can(StoreId(0), deed::DEFINE);
        match self.state.unknowns.holes[id.0].role.clone() {
            Role::Constant | Role::Defined => Ok(Term::Hole(id)),
            Role::Name if can_define && self.fork(&[false, true])? => {
                self.hole(id).role = Role::Constant;
                Ok(Term::Hole(id))
            }
            _ => self.referred(name),
        }
    }

    fn label(&mut self, store: StoreId, name: &Value) -> Flow<()> {
        let target = self.target(store)?;
        check(!target.is_fill && !self.row(store).is_labelled)?;
        self.row_mut(store).is_labelled = true;
        if self.scene.machine.is_decoded(store) {
            return Ok(());
        }
        self.address(store, name).and_then(|address| self.equate(address, target.address as i128))
    }

    fn define(&mut self, name: &Value, value: &Value) -> Flow<()> {
        let value = self.int(value)?;
        let Some(id) = self.open_token(name) else { return Ok(()) };
        check(matches!(self.hole(id).role, Role::Name))?;
        self.hole(id).role = Role::Defined;
        if let Goal::Define(wanted) = self.scene.goal {
            check(!std::mem::replace(&mut self.state.is_done, true))?;
            self.hole(id).role = Role::Constant;
            self.equate(value.clone(), wanted)?;
        }
        self.require(Term::Hole(id).compare(Compare::Eq, value))
    }

    fn pin(&mut self, name: &Value, at: &Value) -> Flow<()> {
        let (store, address) = match self.scene.goal {
            Goal::Pin(store, address) => {
                check(!std::mem::replace(&mut self.state.is_done, true))?;
                (store, address)
            }
            _ => self.place_by_label()?,
        };
        for term in [self.address(store, name)?, self.int(at)?] {
            self.equate(term, address as i128)?;
        }
        Ok(())
    }

    fn align(&mut self, name: &Value, step: &Value) -> Flow<()> {
        let (store, address) = self.place_by_label()?;
        let target = self.target(store)?;
        let (own, step) = (self.address(store, name)?, self.int(step)?);
        self.equate(own, address as i128)?;
        let gap = match target.needs_place {
            true if self.scene.machine.layout.store(store).placement == Placement::Free => {
                return Err(Stop::Dead);
            }
            true => alive(address.checked_sub(target.previous.map_or(0, |it| it + 1)))?,
            false => 0,
        };
        self.state.cost += 2;
        self.require(step.clone().compare(Compare::Gt, gap as i128))?;
        self.equate(alive(Term::Known(address as i128).binary(Binary::Rem, step))?, 0)
    }

    fn place_by_label(&mut self) -> Flow<(StoreId, usize)> {
        let store = alive(self.scene.machine.store_of_labels(self.scene.store()))?;
        let (target, row) = (self.target(store)?, self.row_mut(store));
        check(!target.is_fill && !row.is_placed)?;
        (row.is_placed, row.owes_label) = (true, true);
        Ok((store, target.address))
    }
}
