//! Blocks, changes, choices, loops and calls.

use std::rc::Rc;

use mltg_grammar::script::{
    Change, Choice, Doubt, FieldId, LocalId, Loop, Node, RoutineId, Slot, Source, StoreId,
};
use mltg_grammar::types::Type;
use mltg_micro::assembler::script::Turns;

use super::{Flow, Jump, Run, Value};

type Items<'input> = Box<dyn Iterator<Item = Value<'input>> + 'input>;

impl<'input> Run<'_, '_, 'input> {
    pub(super) fn block(
        &mut self,
        statements: &'input [Node],
        value: Option<&'input Node>,
    ) -> Flow<Value<'input>> {
        for statement in statements {
            if self.simple_statement(statement).is_none() {
                self.value(statement)?.discard();
            }
        }
        match value {
            Some(value) => self.value(value),
            None => Ok(Value::Unit),
        }
    }

    pub(super) fn bind(&mut self, local: LocalId, value: &'input Node) -> Flow<Value<'input>> {
        *self.slot(Slot::Local(local)) = self.value(value)?;
        Ok(Value::Unit)
    }

    pub(super) fn leave(&mut self, value: &'input Node) -> Flow<Value<'input>> {
        self.state.returned = Some(self.value(value)?);
        Err(Jump::Return)
    }

    pub(super) fn change(
        &mut self,
        slot: Slot,
        change: Change,
        arguments: &'input [Node],
    ) -> Flow<Value<'input>> {
        match (change, arguments) {
            (Change::Set, [value]) => self.value(value).map(|value| {
                *self.slot(slot) = value;
                Value::Unit
            }),
            _ => self.values(arguments).map(|values| self.change_list(slot, change, values)),
        }
    }

    fn change_list(
        &mut self,
        slot: Slot,
        change: Change,
        mut values: Vec<Value<'input>>,
    ) -> Value<'input> {
        let length = self.slot(slot).items().len();
        let position =
            values.get(1).and_then(|index| self.assembler.position(index.int(), length, self.span));
        let Value::List(items) = self.slot(slot) else {
            unreachable!("the checker found a list here")
        };
        let items = Rc::make_mut(items);
        match (change, position) {
            (Change::Pop, _) => return Value::Option(items.pop().map(Rc::new)),
            (Change::Push, _) => items.append(&mut values),
            (Change::Clear, _) => items.clear(),
            (_, Some(position)) => items[position] = values.swap_remove(0),
            (_, None) => {}
        }
        Value::Unit
    }

    pub(super) fn choose(&mut self, choice: &'input Choice, ty: &Type) -> Flow<Value<'input>> {
        for (test, body) in &choice.branches {
            let test = self.value(test)?.bool();
            match (self.assembler.early_bool(test, choice.place, self.span), choice.doubt) {
                (Some(true), _) => return self.value(body),
                (Some(false), _) | (None, Doubt::Deny) => {}
                (None, Doubt::Skip) => return Ok(Value::poison(ty)),
                (None, Doubt::Leave) => return Err(Jump::Return),
            }
        }
        self.block(&[], choice.otherwise.as_ref())
    }

    pub(super) fn repeat(&mut self, repetition: &'input Loop) -> Flow<Value<'input>> {
        for item in self.items(&repetition.source)? {
            if !self.state.meter.step(self.assembler, self.span) {
                break;
            }
            *self.slot(Slot::Local(repetition.item)) = item;
            match self.value(&repetition.body) {
                Ok(_) | Err(Jump::Continue) => {}
                Err(Jump::Break) => break,
                Err(Jump::Return) => return Err(Jump::Return),
            }
        }
        Ok(Value::Unit)
    }

    fn items(&mut self, source: &'input Source) -> Flow<Items<'input>> {
        Ok(match *source {
            Source::Forever => Box::new(std::iter::repeat(Value::Unit)),
            Source::Range { ref ends, is_inclusive, is_reversed } => {
                let ends = [self.value(&ends[0])?.int(), self.value(&ends[1])?.int()];
                let turns = Turns::new(self.assembler, ends, is_inclusive, is_reversed, self.span);
                Box::new(turns.map(Value::Int))
            }
            Source::Items { ref items, is_reversed } => {
                let list = self.value(items)?;
                let length = list.items().len();
                let position = move |turn| if is_reversed { length - 1 - turn } else { turn };
                Box::new((0..length).map(move |turn| list.items()[position(turn)].clone()))
            }
        })
    }

    pub(super) fn call(&mut self, id: RoutineId, arguments: &'input [Node]) -> Flow<Value<'input>> {
        let (routine, arguments) = (self.state.program.routine(id), self.values(arguments)?);
        if !self.state.meter.enter(self.assembler, &routine.name, routine.cost, self.span) {
            return Ok(Value::poison(&routine.result));
        }
        let value = self.routine(routine, arguments);
        self.state.meter.leave(routine.cost);
        Ok(value)
    }

    pub(super) fn field(
        &mut self,
        field: FieldId,
        default: Option<RoutineId>,
    ) -> Flow<Value<'input>> {
        match default {
            Some(default) if self.assembler.needs_default(field) => self.call(default, &[]),
            _ => Ok(Value::Int(self.assembler.get(field, self.span))),
        }
    }

    pub(super) fn emit(
        &mut self,
        store: StoreId,
        prepare: Option<RoutineId>,
        is_fill: bool,
    ) -> Flow<Value<'input>> {
        if let Some(prepare) = prepare {
            let word = self.assembler.word_span(store, self.span);
            let outer = std::mem::replace(&mut self.span, word);
            self.call(prepare, &[])?;
            self.span = outer;
        }
        if is_fill {
            self.assembler.fill(store, self.span)
        } else {
            self.assembler.emit(store, self.span)
        }
        Ok(Value::Unit)
    }
}
