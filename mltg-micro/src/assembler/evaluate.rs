//! Late values: how each is computed, and the computation after placement.

use mltg_runtime::layout::arithmetic::{Binary, Compare, Unary};
use mltg_runtime::layout::{FieldId, Layout, StoreId};
use mltg_runtime::span::Span;

use super::row::{self, Row};
use super::settings::Setting;
use super::symbols::{Meaning, SymbolId, Symbols};
use super::words::{DraftId, Words};
use super::{Assembler, Log, Placed, error};
use crate::damage::Damage;
use crate::value::{Int, LateId, Value};

mltg_runtime::index_type! {
    /// The two operands of a late value. They lie apart, as most late values have none.
    OperandsId(u32);
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Late {
    Symbol(SymbolId),
    Here(StoreId, DraftId),
    Following(StoreId, DraftId),
    Unary(Unary, OperandsId),
    Binary(Binary, OperandsId),
    Compare(Compare, OperandsId),
    /// The first value if it is the given one, and else the second: `&&` and `||`.
    Unless(bool, OperandsId),
    /// A field as it stood after this range of its store's settings.
    Field(FieldId, u32, u32),
}

#[derive(Clone, Copy)]
enum State {
    Waiting,
    Running,
    /// The value is known or poisoned. With a store, it holds for one address of its fill word only.
    Done(Int, Option<StoreId>),
}

impl Assembler<'_> {
    /// A note that says where `value` comes from. Nothing if that is a name whose definition a
    /// repair may have spoilt.
    pub(super) fn why_late(&self, mut value: Int) -> Option<String> {
        while let Value::Late(id) = value.0 {
            value = match self.late[id.index()].0 {
                Late::Symbol(id) => {
                    let why = match self.symbols.all[id.index()].meaning {
                        Meaning::Unknown if self.lost.contains(self.symbols.name(id)) => {
                            return None;
                        }
                        Meaning::Unknown => "is not defined yet",
                        _ => "depends on where words are placed",
                    };
                    return Some(format!("`{}` {why}", self.symbols.shown(id)));
                }
                Late::Binary(_, both)
                | Late::Compare(_, both)
                | Late::Unary(_, both)
                | Late::Unless(_, both) => {
                    let [left, right] = self.operands[both.index()];
                    if left.is_late() { left } else { right }
                }
                Late::Here(..) | Late::Following(..) | Late::Field(..) => break,
            };
        }
        Some("it comes from an address, which is known only after placement".to_owned())
    }
}

/// Computes each value when it is first needed, with a stack of its own.
pub(super) struct Evaluator<'a> {
    layout: &'a Layout,
    late: &'a [(Late, Span)],
    operands: &'a [[Int; 2]],
    symbols: &'a Symbols,
    stores: &'a [Words],
    placed: &'a [Placed],
    damage: &'a Damage,
    pub log: &'a mut Log,
    /// Empty until some value is more than the address of a word.
    states: Vec<State>,
    stack: Vec<LateId>,
    /// The address that the fill word of a store is being computed for.
    filling: Option<(StoreId, u32)>,
    /// The values that hold for that address only.
    passing: Vec<LateId>,
    /// The store on whose fill word's address something has depended, since this was cleared.
    pub varies: Option<StoreId>,
}

impl<'a> Evaluator<'a> {
    pub fn new(assembler: &'a Assembler<'_>, placed: &'a [Placed], log: &'a mut Log) -> Self {
        let Assembler { layout, late, operands, symbols, stores, damage, .. } = assembler;
        let (states, stack, filling, passing, varies) = Default::default();
        Self {
            layout,
            late,
            operands,
            symbols,
            stores,
            placed,
            damage,
            log,
            states,
            stack,
            filling,
            passing,
            varies,
        }
    }

    /// From now on `here()` of the fill word is this address of its store.
    pub fn fill_at(&mut self, filling: Option<(StoreId, u32)>) {
        self.passing.drain(..).for_each(|id| self.states[id.index()] = State::Waiting);
        (self.filling, self.varies) = (filling, None);
    }

    /// `None` if it fails, or needs the address of the fill word and there is none.
    #[inline]
    pub fn value(&mut self, value: Int) -> Option<i128> {
        let Value::Late(id) = value.0 else { return value.get() };
        if let Some(address) = self.address(id) {
            return Some(address);
        }
        self.states.resize(self.late.len(), State::Waiting);
        if matches!(self.states[id.index()], State::Waiting) {
            let outer = self.varies;
            self.compute(id);
            self.varies = outer;
        }
        self.ready(value).unwrap_or(None)
    }

    /// The usual late values: a label, or the word that follows.
    #[inline]
    fn address(&self, id: LateId) -> Option<i128> {
        match self.late[id.index()].0 {
            Late::Symbol(symbol) => match self.symbols.all[symbol.index()].meaning {
                Meaning::Label(store, draft) => self.placed[store.index()].address(draft),
                _ => None,
            },
            Late::Following(store, draft) => {
                let placed = &self.placed[store.index()];
                Some(placed.addresses.as_ref()?[placed.after(draft)?.0 as usize].into())
            }
            _ => None,
        }
    }

    fn compute(&mut self, root: LateId) {
        self.stack.push(root);
        while let Some(&id) = self.stack.last() {
            self.varies = None;
            if !matches!(self.states[id.index()], State::Done(..)) {
                self.states[id.index()] = State::Running;
                let value = match self.step(id) {
                    Ok(value) => value,
                    Err(needed) if matches!(self.states[needed.index()], State::Waiting) => {
                        self.stack.push(needed);
                        continue;
                    }
                    Err(_) => self.circle(),
                };
                self.states[id.index()] = State::Done(value.into(), self.varies);
                self.passing.extend(self.varies.map(|_| id));
            }
            self.stack.pop();
        }
    }

    /// The value, or else the step that must be taken first.
    #[inline]
    fn ready(&mut self, value: Int) -> Result<Option<i128>, LateId> {
        let Value::Late(id) = value.0 else { return Ok(value.get()) };
        let State::Done(value, varies) = self.states[id.index()] else { return Err(id) };
        self.varies = self.varies.or(varies);
        Ok(value.get())
    }

    #[cold]
    fn circle(&mut self) -> Option<i128> {
        let symbol = self.stack.iter().rev().find_map(|id| match self.late[id.index()].0 {
            Late::Symbol(symbol) => Some(symbol),
            _ => None,
        })?;
        let message = format!("the value of `{}` depends on itself", self.symbols.shown(symbol));
        self.fail(self.symbols.all[symbol.index()].defined, message)
    }

    #[cold]
    fn fail(&mut self, span: Span, message: impl Into<String>) -> Option<i128> {
        self.log.add(error(span, message));
        None
    }

    fn step(&mut self, id: LateId) -> Result<Option<i128>, LateId> {
        let ((late, span), operands) = (self.late[id.index()], self.operands);
        Ok(match late {
            Late::Symbol(symbol) => match self.symbols.all[symbol.index()].meaning {
                Meaning::Unknown => None,
                Meaning::Label(store, draft) => self.placed[store.index()].address(draft),
                Meaning::Value(value) => self.ready(self.symbols.value(value))?,
            },
            Late::Here(store, draft) => {
                match self.stores[store.index()].finished.get(draft.index()) {
                    None if self.damage.follows(span) => None,
                    None => self.fail(span, "this needs the address of a word, and none follows"),
                    Some(word) if word.is_fill => {
                        self.varies = Some(store);
                        self.filling.filter(|at| at.0 == store).map(|at| at.1.into())
                    }
                    Some(_) => self.placed[store.index()].address(draft),
                }
            }
            Late::Following(store, draft) => self.following(store, draft, span),
            Late::Unary(operator, both) => {
                self.ready(operands[both.index()][0])?.and_then(|value| {
                    operator.apply(value).or_else(|| self.fail(span, operator.failure(value)))
                })
            }
            Late::Binary(operator, both) => {
                let [left, right] = operands[both.index()];
                self.ready(left)?.zip(self.ready(right)?).and_then(|(a, b)| {
                    operator.apply(a, b).or_else(|| self.fail(span, operator.failure(a, b)))
                })
            }
            Late::Compare(operator, both) => {
                let [left, right] = operands[both.index()];
                self.ready(left)?.zip(self.ready(right)?).map(|(a, b)| operator.apply(a, b).into())
            }
            Late::Unless(decisive, both) => match self.ready(operands[both.index()][0])? {
                Some(value) if (value != 0) != decisive => self.ready(operands[both.index()][1])?,
                settled => settled,
            },
            Late::Field(field, start, end) => {
                self.field(field, start as usize, end as usize, span)?
            }
        })
    }

    fn following(&mut self, store: StoreId, draft: DraftId, span: Span) -> Option<i128> {
        let placed = &self.placed[store.index()];
        if let Some(next) = placed.after(draft) {
            return Some(placed.addresses.as_ref()?[next.0 as usize].into());
        }
        if self.damage.follows(span) {
            return None;
        }
        let word = self.stores[store.index()].finished.get(draft.index());
        let message = match word.is_some_and(|word| word.is_fill) {
            true => "the fill word needs the address of the following word, and has none",
            false => "the last word needs the address of the following word, and has none",
        };
        self.log.add(error(span, message).with_hint("say where it goes next"));
        None
    }

    fn field(
        &mut self,
        id: FieldId,
        start: usize,
        end: usize,
        span: Span,
    ) -> Result<Option<i128>, LateId> {
        let (layout, field) = (self.layout, self.layout.field(id));
        let words = &self.stores[field.store.index()];
        let mut own = Row::default();
        field.mark(&mut own.bits);
        let mut row = Row::default();
        for setting in words.settings.range(start..end) {
            let matters = layout.field(setting.field).meets(&own.bits);
            let value = if matters { self.ready(setting.value)? } else { None };
            // What is wrong with a setting is reported with its word.
            row.apply(layout, &Setting { value: value.into(), ..setting }, std::iter::empty()).ok();
        }
        if field.meets(&row.unknown) {
            return Ok(None);
        }
        let value = row.read(layout, &words.defaults, id);
        if value.is_none() {
            self.log.add(row::unreadable(layout, id, span));
        }
        Ok(value)
    }

    /// Writes the late values of a word that is not tangled into its `bits`, unless one is too wide.
    pub fn patch(&mut self, id: StoreId, draft: DraftId, bits: &mut [u64]) -> bool {
        self.stores[id.index()].settings_of(draft).filter(|it| it.value.is_late()).all(|setting| {
            let field = self.layout.field(setting.field);
            let value = self.value(setting.value).filter(|&value| field.fits(value));
            value.map(|value| field.write(bits, value)).is_some()
        })
    }

    /// Puts a word together in `row`, and leaves its settings with their values in `settings`.
    pub fn rebuild(
        &mut self,
        id: StoreId,
        draft: DraftId,
        row: &mut Row,
        settings: &mut Vec<Setting>,
    ) {
        let (store, words) = (self.layout.store(id), &self.stores[id.index()]);
        row.clear(store);
        settings.clear();
        for setting in words.settings_of(draft) {
            let mut setting = Setting { value: self.value(setting.value).into(), ..setting };
            if let Err(diagnostic) = row.apply(self.layout, &setting, settings.iter().copied()) {
                self.log.add(*diagnostic);
                setting.value = Int::POISONED;
            }
            settings.push(setting);
        }
        if let Some(field) = row.complete(self.layout, &words.defaults, store.limbs()) {
            self.log.add(row::default_clash(
                self.layout,
                field,
                words.finished[draft.index()].span,
            ));
        }
    }
}
