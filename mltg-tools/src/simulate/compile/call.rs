//! Functions, those of the language and of the simulator too, and messages.

use mltg_grammar::machine::Intrinsic;
use mltg_grammar::script::{Builtin, Kind, Message, Node, Piece, RoutineId, Slot, Template};
use mltg_grammar::types::Type;
use mltg_runtime::Severity;
use mltg_runtime::layout::arithmetic::{Binary, Compare, slice_mask};
use mltg_runtime::span::Span;

use super::Value::Known;
use super::{Compiler, Flow, Join, Local, Stop, Value, refuse};
use crate::simulate::code::{Opcode, Part, Text};

/// The longest text that a machine makes.
const MAX_TEXT_BYTES: usize = 1 << 16;

impl Compiler<'_> {
    pub(super) fn call(&mut self, id: RoutineId, arguments: &[Node], span: Span) -> Flow {
        if let Some(intrinsic) = self.machine.intrinsic(id) {
            return self.intrinsic(intrinsic, arguments, span);
        }
        let routine = self.machine.program.routine(id);
        let mut locals = vec![Local::default(); routine.locals.len()];
        for (parameter, argument) in routine.parameters.iter().zip(arguments) {
            locals[parameter.index()].value = Some(self.value(argument)?);
        }
        self.inline(&routine.body, locals)
    }

    fn intrinsic(&mut self, intrinsic: Intrinsic, arguments: &[Node], span: Span) -> Flow {
        let opcode = match (intrinsic, arguments.first().map(|first| &first.kind)) {
            (Intrinsic::Print, Some(Kind::Format(template))) => {
                return self.tell(None, template, span);
            }
            (Intrinsic::Lookup, Some(Kind::Field(field, _))) => {
                let address = self.value(&arguments[1])?;
                return Ok(self.compute(Opcode::Lookup, &[address], field.0, span));
            }
            (Intrinsic::Old, _) if let Some(&slot) = self.olds.get(&span) => {
                return Ok(Value::Slot(slot));
            }
            (Intrinsic::Old | Intrinsic::Print | Intrinsic::Lookup, _) => {
                return refuse(
                    span,
                    "`old` stands only in a predicate itself, and not in another `old`",
                );
            }
            (Intrinsic::Input, _) => return Ok(self.compute(Opcode::Input, &[], 0, span)),
            (Intrinsic::Signed, _) => return self.signed(arguments, span),
            (Intrinsic::Jump, _) => Opcode::Jump,
            (Intrinsic::Halt, _) if self.is_flow => Opcode::MayHalt,
            (Intrinsic::Halt, _) => Opcode::Halt,
            (Intrinsic::Edge, _) => Opcode::Edge,
            (Intrinsic::Entry, _) => Opcode::Entry,
            (Intrinsic::Output, _) => Opcode::Output,
        };
        let values = self.values(arguments)?;
        self.effect(opcode, &values, 0, span);
        if matches!(opcode, Opcode::Jump | Opcode::Halt) {
            Err(Stop::Left)
        } else {
            Ok(Value::Unit)
        }
    }

    fn signed(&mut self, arguments: &[Node], span: Span) -> Flow {
        match self.values(arguments)?[..] {
            [Known(value), Known(bits @ 1..=128)] => {
                Ok(Known(value << (128 - bits) >> (128 - bits)))
            }
            [ref value, Known(bits @ 1..=128)] => {
                Ok(self.compute(Opcode::Signed, std::slice::from_ref(value), bits as u32, span))
            }
            [_, Known(bits)] => self.fail(span, format!("an `int` has 1 to 128 bits, not {bits}")),
            _ => refuse(span, "the number of bits of `signed` cannot depend on the state"),
        }
    }

    pub(super) fn builtin(&mut self, builtin: Builtin, arguments: &[Node], span: Span) -> Flow {
        if let Builtin::Item | Builtin::Length = builtin
            && let Some(Kind::Read(Slot::Variable(memory))) = arguments.last().map(|it| &it.kind)
        {
            let index = self.state_of(*memory);
            if builtin == Builtin::Length {
                return Ok(Known(self.program.shape.variables[index].size.unwrap_or(1) as i128));
            }
            let address = self.value(&arguments[0])?;
            return Ok(self.compute(Opcode::Load, &[address], index as u32, span));
        }
        let values = self.values(arguments)?;
        self.apply(builtin, &values, span)
    }

    fn apply(&mut self, builtin: Builtin, values: &[Value], span: Span) -> Flow {
        let assembly = self.program.assembly;
        Ok(match (builtin, values) {
            (Builtin::AsInt, [value]) => value.clone(),
            (Builtin::Bit, [value, bit]) => self.slice(value, [bit, bit], span)?,
            (Builtin::Bits, [value, high, low]) => self.slice(value, [high, low], span)?,
            (Builtin::Ones, &[Known(value @ 0..)]) => Known(value.count_ones().into()),
            (Builtin::Ones, _) => self.compute(Opcode::Ones, values, 0, span),
            (Builtin::Min, &[Known(a), Known(b)]) => Known(a.min(b)),
            (Builtin::Min, _) => self.compute(Opcode::Min, values, 0, span),
            (Builtin::Max, &[Known(a), Known(b)]) => Known(a.max(b)),
            (Builtin::Max, _) => self.compute(Opcode::Max, values, 0, span),
            (Builtin::Abs, [value]) => {
                let negated = self.binary(Binary::Sub, Known(0), value.clone(), span)?;
                self.apply(Builtin::Max, &[value.clone(), negated], span)?
            }
            (Builtin::IsSome | Builtin::Length, [Value::Items(items)]) => {
                Known(items.len() as i128)
            }
            (Builtin::Unwrap, [Value::Items(items)]) => match items.first() {
                Some(value) => value.clone(),
                None => return self.fail(span, "`unwrap` found `None`".into()),
            },
            (Builtin::UnwrapOr, [other, Value::Items(items)]) => {
                items.first().unwrap_or(other).clone()
            }
            (Builtin::Item, [index, Value::Items(items)]) => self.item(index, items, span)?,
            (Builtin::Contains, [wanted, Value::Items(items)]) => {
                items.iter().try_fold(Known(0), |found, item| {
                    let is_equal = self.compare(Compare::Eq, item.clone(), wanted.clone(), span);
                    self.binary(Binary::Or, found, is_equal, span)
                })?
            }
            (Builtin::Here(_), _) => Known(self.word(span)?.into()),
            (Builtin::Following(_), _) => {
                let next = self.program.rank(self.word(span)?).map(|rank| rank + 1);
                match next.and_then(|next| self.program.words.get(next)?.addresses.first()) {
                    Some(&address) => Known(address.into()),
                    None => {
                        return self.fail(span, "no word follows this one in the source".into());
                    }
                }
            }
            (Builtin::IsDefined, [Value::Text(name)]) => {
                Known(assembly.symbol(name).is_some().into())
            }
            (Builtin::Symbol, [Value::Text(name)]) => match assembly.symbol(name) {
                Some(value) => Known(value),
                None => return self.fail(span, format!("the source does not define `{name}`")),
            },
            _ => return refuse(span, "a machine cannot run this"),
        })
    }

    fn slice(&mut self, value: &Value, [high, low]: [&Value; 2], span: Span) -> Flow {
        let mask = match (high, low) {
            (&Known(high), &Known(low)) => match (slice_mask(high, low), value) {
                (Err(message), _) => return self.fail(span, message),
                (Ok(mask), Value::Slot(_)) => {
                    let operands = [value.clone(), Known(mask)];
                    return Ok(self.compute(Opcode::Slice, &operands, low.min(127) as u32, span));
                }
                (Ok(mask), _) => Known(mask),
            },
            _ => {
                let top = self.binary(Binary::Sub, high.clone(), low.clone(), span)?;
                let bit_above = self.binary(Binary::Shl, Known(2), top, span)?;
                self.binary(Binary::Sub, bit_above, Known(1), span)?
            }
        };
        let shifted = self.binary(Binary::Shr, value.clone(), low.clone(), span)?;
        self.binary(Binary::And, shifted, mask, span)
    }

    fn item(&mut self, index: &Value, items: &[Value], span: Span) -> Flow {
        let mut join = Join::default();
        for (position, item) in (0..).zip(items) {
            match self.compare(Compare::Eq, index.clone(), Known(position), span) {
                Known(0) => {}
                Known(_) => return Ok(item.clone()),
                is_meant => {
                    let skip = self.skip_if(is_meant, false, span);
                    self.go(&mut join, item, span)?;
                    self.land(&[skip]);
                }
            }
        }
        let last = self.fail(span, format!("the index is outside this list of {}", items.len()));
        self.meet(join, last, span)
    }

    pub(super) fn text(text: String, span: Span) -> Flow {
        if text.len() > MAX_TEXT_BYTES {
            return refuse(
                span,
                format!("this passes the limit on a text, {MAX_TEXT_BYTES} bytes"),
            );
        }
        Ok(Value::Text(text.into()))
    }

    fn parts(template: &Template, values: &[Value]) -> Vec<Part> {
        let part = |piece: &Piece| match *piece {
            Piece::Text(ref text) => Part::Text(text.clone()),
            Piece::Argument(index, spec) => {
                match (&values[index], template.arguments[index].ty == Type::Bool) {
                    (Value::Text(text), _) => Part::Text(spec.text(text)),
                    (&Known(value), true) => Part::Text(spec.bool(value != 0)),
                    (&Known(value), false) => Part::Text(spec.int(value)),
                    (_, is_bool) => Part::Number(index, spec, is_bool),
                }
            }
        };
        template.pieces.iter().map(part).collect()
    }

    pub(super) fn format(&mut self, template: &Template, span: Span) -> Flow {
        let values = self.values(&template.arguments)?;
        let texts = Self::parts(template, &values).into_iter().map(|part| match part {
            Part::Text(text) => Ok(text),
            Part::Number(..) => {
                refuse(span, "only `print` and the messages make a text from the state")
            }
        });
        Self::text(texts.collect::<Flow<String>>()?, span)
    }

    fn tell(&mut self, severity: Option<Severity>, template: &Template, span: Span) -> Flow {
        let values = self.values(&template.arguments)?;
        for value in &values {
            self.effect(Opcode::Argument, std::slice::from_ref(value), 0, span);
        }
        let mut parts = Self::parts(template, &values);
        if parts.is_empty() && severity.is_some() {
            parts.push(Part::Text("this assertion failed".into()));
        }
        self.say(Text { severity, parts }, span);
        if severity == Some(Severity::Error) { Err(Stop::Left) } else { Ok(Value::Unit) }
    }

    pub(super) fn message(&mut self, message: &Message, span: Span) -> Flow {
        let mut join = Join::default();
        match message.unless.as_ref().map(|test| self.value(test)).transpose()? {
            None | Some(Known(0)) => {}
            Some(Known(_)) => return Ok(Value::Unit),
            Some(holds) => {
                join =
                    Join { skips: vec![self.skip_if(holds, true, span)], value: Some(Value::Unit) };
            }
        }
        let last = self.tell(Some(message.severity), &message.template, span);
        self.meet(join, last, span)
    }
}
