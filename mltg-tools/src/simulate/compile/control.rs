//! Locals, choices, loops and the ways out of them.

use mltg_grammar::script::{Choice, Kind, LocalId, Loop, Node, Slot, Source};
use mltg_runtime::layout::arithmetic::{Binary, Compare};
use mltg_runtime::span::Span;

use super::{Compiler, Flow, Frame, Join, Local, Stop, Value, refuse};
use crate::simulate::code::Opcode;

/// A longer range is not written out.
const MOST_UNROLLED: i128 = 64;

impl Compiler<'_> {
    /// Writes out the `body` of a routine.
    pub(super) fn inline(&mut self, body: &Node, locals: Vec<Local>) -> Flow {
        let outer = std::mem::replace(&mut self.frame, Frame { locals, ..Frame::default() });
        let last = self.value(body);
        let frame = std::mem::replace(&mut self.frame, outer);
        self.meet(frame.returned, frame.sure_result.map_or(last, Ok), body.span)
    }

    pub(super) fn leave(&mut self, value: Value, span: Span) -> Flow {
        if self.frame.undecided == 0 {
            self.frame.sure_result = Some(value);
        } else {
            let mut returned = std::mem::take(&mut self.frame.returned);
            self.go(&mut returned, &value, span)?;
            self.frame.returned = returned;
        }
        Err(Stop::Left)
    }

    /// `break` for 0, and `continue` for 1.
    pub(super) fn leave_turn(&mut self, which: usize, span: Span) -> Flow {
        let skip = self.effect(Opcode::Skip, &[], 0, span);
        if let Some(joins) = self.frame.loops.last_mut() {
            joins[which].skips.push(skip);
            joins[which].value = Some(Value::Unit);
        }
        Err(Stop::Left)
    }

    pub(super) fn bind(&mut self, local: LocalId, value: Option<Value>) -> Value {
        self.frame.locals[local.index()] = Local { value, is_stored: false };
        Value::Unit
    }

    pub(super) fn read_local(&mut self, local: LocalId, span: Span) -> Flow {
        match self.frame.locals[local.index()].clone() {
            Local { value: Some(home), is_stored: true } => self.copy(&home, span),
            Local { value: Some(value), .. } => Ok(value),
            _ => refuse(span, "this has no value here"),
        }
    }

    pub(super) fn set_local(&mut self, local: LocalId, value: Value, span: Span) -> Flow {
        let home = match self.frame.locals[local.index()].clone() {
            Local { is_stored: false, .. } => return Ok(self.bind(local, Some(value))),
            Local { value: Some(home), .. } => home,
            _ => self.home(&value, span)?,
        };
        self.put(&home, &value, span)?;
        self.frame.locals[local.index()].value = Some(home);
        Ok(Value::Unit)
    }

    /// Gives slots to the locals that `node` may change, since the run decides whether it does.
    fn store_changed(&mut self, node: &Node) -> Flow<()> {
        let (mut changed, mut own) = (Vec::new(), Vec::new());
        node.walk(&mut |node| match node.kind {
            Kind::Change(Slot::Local(local), ..) => changed.push(local),
            Kind::Let(local, _) | Kind::Declare(local) => own.push(local),
            _ => {}
        });
        for local in changed.into_iter().filter(|local| !own.contains(local)) {
            if let Local { value, is_stored: false } = self.frame.locals[local.index()].clone() {
                let value = value.map(|value| self.copy(&value, node.span)).transpose()?;
                self.frame.locals[local.index()] = Local { value, is_stored: true };
            }
        }
        Ok(())
    }

    /// Skips what follows if `test` is `truth`. The caller lands the skip.
    pub(super) fn skip_if(&mut self, test: Value, truth: bool, span: Span) -> usize {
        let last = self.code.ops.last().filter(|op| matches!(test, Value::Slot(it) if it == op.to));
        let (operands, if_equal) = match last {
            Some(op) if matches!(op.opcode, Opcode::Equal | Opcode::NotEqual) => {
                ([op.a, op.b].map(Value::Slot), truth == (op.opcode == Opcode::Equal))
            }
            _ => ([test, Value::Known(0)], !truth),
        };
        let opcode = if if_equal { Opcode::SkipIfEqual } else { Opcode::SkipUnlessEqual };
        self.effect(opcode, &operands, 0, span)
    }

    /// Code that runs only if the state says so. If it comes to its end, it goes to `join`.
    fn maybe(&mut self, body: &Node, join: &mut Join) -> Flow<()> {
        match self.value(body) {
            Ok(value) => self.go(join, &value, body.span),
            Err(Stop::Left) => Ok(()),
            Err(refused) => Err(refused),
        }
    }

    pub(super) fn choose(&mut self, whole: &Node, choice: &Choice) -> Flow {
        let (undecided, mut join) = (self.frame.undecided, Join::default());
        let last = self.branches(whole, choice, &mut join);
        self.frame.undecided = undecided;
        match last.transpose() {
            Some(last) => self.meet(join, last, whole.span),
            // If the arms give a value, they take every case, and nothing falls through.
            None => {
                self.land(&join.skips);
                Ok(join.value.unwrap_or(Value::Unit))
            }
        }
    }

    /// The value of the last way through, unless no branch takes it.
    fn branches(&mut self, whole: &Node, choice: &Choice, join: &mut Join) -> Flow<Option<Value>> {
        let mut is_decided = true;
        for (test, body) in &choice.branches {
            match self.value(test)? {
                Value::Known(0) => {}
                Value::Known(_) => return self.value(body).map(Some),
                truth => {
                    if std::mem::take(&mut is_decided) {
                        self.store_changed(whole)?;
                        self.frame.undecided += 1;
                    }
                    let skip = self.skip_if(truth, false, test.span);
                    self.maybe(body, join)?;
                    self.land(&[skip]);
                }
            }
        }
        match &choice.otherwise {
            Some(body) => self.value(body).map(Some),
            None if join.value.is_none() && whole.ty != mltg_grammar::types::Type::Unit => {
                self.fail(whole.span, "no arm takes this value".into())
            }
            None => Ok(None),
        }
    }

    /// `left && right` or `left || right`, where `decisive` on the left settles it.
    pub(super) fn lazy(&mut self, left: Value, decisive: bool, right: &Node) -> Flow {
        match left {
            Value::Known(known) if (known != 0) == decisive => return Ok(left),
            Value::Known(_) => return self.value(right),
            _ => self.store_changed(right)?,
        }
        let (skip, mut join) = (self.skip_if(left, decisive, right.span), Join::default());
        self.frame.undecided += 1;
        self.maybe(right, &mut join)?;
        self.frame.undecided -= 1;
        self.land(&[skip]);
        self.meet(join, Ok(Value::Known(decisive.into())), right.span)
    }

    pub(super) fn repeat(&mut self, repetition: &Loop, span: Span) -> Flow {
        let (mut items, is_reversed) = match &repetition.source {
            Source::Forever => return self.run_loop(repetition, None, span),
            Source::Items { items, is_reversed } => (self.items(items)?.to_vec(), *is_reversed),
            Source::Range { ends, is_inclusive, is_reversed } => {
                let (first, end) = (self.value(&ends[0])?, self.value(&ends[1])?);
                let more = Value::Known((*is_inclusive).into());
                match (first, self.binary(Binary::Add, end, more, span)?) {
                    (Value::Known(first), Value::Known(end))
                        if end.saturating_sub(first) <= MOST_UNROLLED =>
                    {
                        ((first..end).map(Value::Known).collect(), *is_reversed)
                    }
                    (first, end) => {
                        return self.run_loop(repetition, Some(([first, end], *is_reversed)), span);
                    }
                }
            }
        };
        if is_reversed {
            items.reverse();
        }
        let may_jump = repetition.body.any(|it| matches!(it.kind, Kind::Break | Kind::Continue));
        if may_jump {
            self.store_changed(&repetition.body)?;
        }
        self.frame.undecided += u32::from(may_jump);
        let mut end = Join::default();
        let last = items.into_iter().try_for_each(|item| self.turn(repetition, item, &mut end));
        self.frame.undecided -= u32::from(may_jump);
        self.meet(end, last.map(|()| Value::Unit), span)
    }

    fn turn(&mut self, repetition: &Loop, item: Value, end: &mut Join) -> Flow<()> {
        self.bind(repetition.item, Some(item));
        self.frame.loops.push([std::mem::take(end), Join::default()]);
        let last = self.value(&repetition.body).map(|_| Value::Unit);
        let [after_loop, after_turn] = self.frame.loops.pop().unwrap_or_default();
        *end = after_loop;
        self.meet(after_turn, last, repetition.body.span).map(drop)
    }

    /// A loop that stays one. A `range` has its first number and the one after its last.
    fn run_loop(
        &mut self,
        repetition: &Loop,
        range: Option<([Value; 2], bool)>,
        span: Span,
    ) -> Flow {
        self.store_changed(&repetition.body)?;
        let (mut end, mut item, mut head) = (Join::default(), Value::Unit, self.code.ops.len());
        if let Some(([low, high], is_reversed)) = range {
            let counter = self.copy(if is_reversed { &high } else { &low }, span)?;
            head = self.code.ops.len();
            let before = self.copy(&counter, span)?;
            let (low, high) =
                if is_reversed { (low, before.clone()) } else { (before.clone(), high) };
            let goes_on = self.compare(Compare::Lt, low, high, span);
            end =
                Join { skips: vec![self.skip_if(goes_on, false, span)], value: Some(Value::Unit) };
            let step = Value::Known(if is_reversed { -1 } else { 1 });
            let after = self.binary(Binary::Add, before.clone(), step, span)?;
            self.put(&counter, &after, span)?;
            item = if is_reversed { after } else { before };
        }
        self.frame.undecided += 1;
        let last = self.turn(repetition, item, &mut end);
        self.frame.undecided -= 1;
        if last.is_ok() {
            self.effect(Opcode::Again, &[], head as u32, span);
        }
        self.meet(end, last.and(Err(Stop::Left)), span)
    }
}
