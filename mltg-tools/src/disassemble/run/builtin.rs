//! The functions that give values, and the texts of open tokens.

use std::rc::Rc;

use mltg_grammar::script::{Builtin, Operation, Piece, Template, TextMethod};
use mltg_grammar::types::Type;
use mltg_runtime::layout::arithmetic::{self, Binary, Compare};

use super::{Flow, Run, Stop, alive, check};
use crate::disassemble::solve::{Hole, Role};
use crate::disassemble::term::{HoleId, Operator, Term, Value};

/// The longest text that an action may make here.
const MOST_TEXT: usize = 1 << 16;

/// Where an action needs an open number at once, those below this are tried, beside the word's own.
const SMALL_COUNTS: i128 = 17;

impl Run<'_> {
    pub(super) fn hole(&mut self, id: HoleId) -> &mut Hole {
        &mut Rc::make_mut(&mut self.state.unknowns).holes[id.0]
    }

    pub(super) fn int(&mut self, value: &Value) -> Flow<Term> {
        match value {
            Value::Int(term) => Ok(term.clone()),
            Value::Text(text) => alive(arithmetic::numeral(text).ok().map(Term::Known)),
            _ => Err(Stop::Dead),
        }
    }

    /// The token that `value` is the text of, if that text is still free.
    pub(super) fn open_token(&self, value: &Value) -> Option<HoleId> {
        let (&Value::Token(id) | &Value::Int(Term::Hole(id))) = value else { return None };
        self.state.unknowns.holes[id.0].text.is_none().then_some(id)
    }

    /// The numbers that stand in the target, with their widths and the bits that may be anything.
    fn numbers_in_sight(&self) -> Vec<(i128, u32, u32)> {
        let (layout, store) = (self.scene.machine.layout, self.scene.store());
        let Some(target) = self.scene.target() else { return Vec::new() };
        let (shape, mut all) = (layout.store(store), Vec::new());
        let free = if self.scene.machine.is_decoded(store) { !target.fixed } else { 0 };
        all.push((target.address as i128, shape.address_bits(), free));
        for (_, field) in layout.fields_of(store).filter(|(_, field)| field.width > 1) {
            let mut loose = vec![0; shape.limbs()];
            loose.push(free.into());
            let loose = field.read(&loose).filter(|_| field.is_address).unwrap_or(0) as u32;
            all.extend(field.read(&target.row).map(|value| (value, field.width, loose)));
        }
        all
    }

    pub(super) fn concrete(&mut self, value: &Value) -> Flow<i128> {
        let term = self.int(value)?;
        if let Term::Known(value) = term {
            return Ok(value);
        }
        for hole in term.holes() {
            let own = &self.state.unknowns.holes[hole];
            let mut guesses: Vec<i128> = match &own.role {
                Role::Member(table) => table.members.iter().map(|it| it.code).collect(),
                _ => self
                    .numbers_in_sight()
                    .iter()
                    .map(|it| it.0)
                    .chain(0..SMALL_COUNTS)
                    .chain([own.value])
                    .collect(),
            };
            guesses.sort_unstable();
            guesses.dedup();
            let guess = self.fork(&guesses)?;
            self.equate(Term::Hole(HoleId(hole, 0)), guess)?;
        }
        alive(self.state.unknowns.value(&term))
    }

    /// The text of `value`. That of an open token is guessed from the numbers in the target.
    pub(super) fn text(&mut self, value: &Value) -> Flow<Rc<str>> {
        let id = match *value {
            Value::Text(ref text) => return Ok(text.clone()),
            Value::Token(id) | Value::Int(Term::Hole(id)) => id,
            _ => return Err(Stop::Dead),
        };
        let hole = &self.state.unknowns.holes[id.0];
        if let Some(text) = &hole.text {
            return Ok(text.clone());
        }
        let guesses =
            self.scene.machine.speller.guesses(hole, &self.numbers_in_sight(), self.scene.serial);
        let text = self.fork(&guesses)?;
        self.state.cost += 2;
        self.hole(id).text = Some(text.clone());
        Ok(text)
    }

    fn is_equal(&mut self, left: &Value, right: &Value) -> Flow<bool> {
        for (open, other) in [(left, right), (right, left)] {
            if let (Some(id), Value::Text(text)) = (self.open_token(open), other) {
                let hole = &self.state.unknowns.holes[id.0];
                let can_be = matches!(hole.role, Role::Name | Role::Numeral)
                    && self.scene.machine.speller.takes(hole, text);
                let is_equal = can_be && self.fork(&[true, false])?;
                self.hole(id).text = is_equal.then(|| text.clone());
                return Ok(is_equal);
            }
        }
        match (self.open_token(left), self.open_token(right)) {
            (Some(left), Some(right)) => Ok(left == right),
            _ => Ok(self.text(left)? == self.text(right)?),
        }
    }

    pub(super) fn operate_on_texts(
        &mut self,
        operation: Operation,
        left: &Value,
        right: &Value,
    ) -> Flow<Value> {
        Ok(match operation {
            Operation::Compare(Compare::Eq) => Value::known(self.is_equal(left, right)?),
            Operation::Compare(Compare::Ne) => Value::known(!self.is_equal(left, right)?),
            Operation::Compare(operator) => {
                Value::known(operator.apply(self.text(left)?, self.text(right)?))
            }
            _ => {
                let joined = [self.text(left)?, self.text(right)?].concat();
                check(joined.len() <= MOST_TEXT)?;
                Value::Text(joined.into())
            }
        })
    }

    pub(super) fn format(&mut self, template: &Template) -> Flow<Value> {
        let (values, mut text) = (self.values(&template.arguments)?, String::new());
        for piece in &template.pieces {
            text += &match *piece {
                Piece::Text(ref own) => own.clone(),
                Piece::Argument(index, spec) => match template.arguments[index].ty {
                    Type::Text => spec.text(&self.text(&values[index])?),
                    Type::Bool => spec.text(&(self.concrete(&values[index])? != 0).to_string()),
                    _ => spec.int(self.concrete(&values[index])?),
                },
            };
            check(text.len() <= MOST_TEXT)?;
        }
        Ok(Value::Text(text.into()))
    }

    pub(super) fn builtin(&mut self, builtin: Builtin, values: &[Value]) -> Flow<Value> {
        let term = match (builtin, values) {
            (Builtin::AsInt, [a]) => Some(self.int(a)?),
            (Builtin::Bit, [a, bit]) => self
                .int(a)?
                .binary(Binary::Shr, self.int(bit)?)
                .and_then(|it| it.binary(Binary::And, 1)),
            (Builtin::Bits, [a, high, low]) => {
                let (high, low) = (self.concrete(high)?, self.concrete(low)?);
                let mask = alive(arithmetic::slice_mask(high, low).ok())?;
                self.int(a)?.binary(Binary::Shr, low).and_then(|it| it.binary(Binary::And, mask))
            }
            (Builtin::Ones, [a]) => self.int(a)?.with(Operator::Ones, 0),
            (Builtin::Min, [a, b]) => self.int(a)?.with(Operator::Min, self.int(b)?),
            (Builtin::Max, [a, b]) => self.int(a)?.with(Operator::Max, self.int(b)?),
            (Builtin::Abs, [a]) => {
                let negated = alive(Term::Known(0).binary(Binary::Sub, self.int(a)?))?;
                self.int(a)?.with(Operator::Max, negated)
            }
            (Builtin::Number, [text, radix]) => Some(self.number(text, radix)?),
            (Builtin::Text(method), _) => return self.text_method(method, values),
            (Builtin::IsSome, [a]) => return Ok(Value::known(!a.items().is_empty())),
            (Builtin::Length, [a]) => Some(Term::Known(a.items().len() as i128)),
            (Builtin::Unwrap, [a]) => return alive(a.items().first().cloned()),
            (Builtin::UnwrapOr, [other, a]) => {
                return Ok(a.items().first().unwrap_or(other).clone());
            }
            (Builtin::Item, [index, list]) => {
                let places: Vec<usize> = (0..list.items().len()).collect();
                let place = match self.int(index)? {
                    Term::Known(place) => alive(usize::try_from(place).ok())?,
                    open => self
                        .fork(&places)
                        .and_then(|it| self.equate(open, it as i128).map(|()| it))?,
                };
                return alive(list.items().get(place).cloned());
            }
            (Builtin::Contains, [item, list]) => {
                return self.contains(item, list.items()).map(Value::known);
            }
            _ => return self.effect(builtin, values),
        };
        alive(term).map(Value::Int)
    }

    fn contains(&mut self, item: &Value, list: &[Value]) -> Flow<bool> {
        for other in list {
            let is_equal = match (item, other) {
                (Value::Int(a), Value::Int(b)) => {
                    self.decide(alive(a.clone().compare(Compare::Eq, b.clone()))?)?
                }
                _ => self.is_equal(item, other)?,
            };
            if is_equal {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn number(&mut self, text: &Value, radix: &Value) -> Flow<Term> {
        let radix = self.concrete(radix)?;
        let Some(id) = self.open_token(text) else {
            return alive(arithmetic::number(&self.text(text)?, radix).ok().map(Term::Known));
        };
        check((2..=36).contains(&radix))?;
        self.hole(id).role = Role::Digits(radix as u32);
        let (speller, hole) = (&self.scene.machine.speller, &self.state.unknowns.holes[id.0]);
        if !["-1", "-01", "-001", "-0001"].iter().any(|text| speller.takes(hole, text)) {
            self.require(Term::Hole(id).compare(Compare::Ge, 0))?;
        }
        Ok(Term::Hole(id))
    }

    fn text_method(&mut self, method: TextMethod, values: &[Value]) -> Flow<Value> {
        let other = values.get(1).map(|other| self.text(other)).transpose()?.unwrap_or_default();
        if let Some(id) = self.open_token(&values[0]) {
            let hole = &self.state.unknowns.holes[id.0];
            let is_prefix = method == TextMethod::StripPrefix;
            if (is_prefix || method == TextMethod::StripSuffix)
                && matches!(hole.role, Role::Name | Role::Numeral)
            {
                if !self.fork(&[true, false])? {
                    return Ok(Value::of_items(None));
                }
                let hole = self.hole(id);
                match is_prefix {
                    true => hole.prefix = format!("{}{other}", hole.prefix).into(),
                    false => hole.suffix = format!("{other}{}", hole.suffix).into(),
                }
                return Ok(Value::of_items([Value::Token(id)]));
            }
            // Our own names and digits mean the same after it, wherever they stand.
            let drops_spacers = method == TextMethod::Replace && matches!(&*other, "_" | " ");
            if drops_spacers
                || matches!(
                    method,
                    TextMethod::ToUppercase | TextMethod::ToLowercase | TextMethod::Trim
                )
            {
                return Ok(values[0].clone());
            }
        }
        let (own, text) = (self.text(&values[0])?, |text: &str| Value::Text(text.into()));
        Ok(match method {
            TextMethod::Length => Value::known(own.len() as i128),
            TextMethod::Contains => Value::known(own.contains(&*other)),
            TextMethod::StartsWith => Value::known(own.starts_with(&*other)),
            TextMethod::EndsWith => Value::known(own.ends_with(&*other)),
            TextMethod::StripPrefix => Value::of_items(own.strip_prefix(&*other).map(text)),
            TextMethod::StripSuffix => Value::of_items(own.strip_suffix(&*other).map(text)),
            TextMethod::ToUppercase => text(&own.to_uppercase()),
            TextMethod::ToLowercase => text(&own.to_lowercase()),
            TextMethod::Trim => text(own.trim()),
            TextMethod::Split => Value::of_items(own.split(&*other).map(text)),
            TextMethod::Replace => {
                let new = self.text(&values[2])?;
                check((own.len() + 1).saturating_mul(new.len()) <= MOST_TEXT)?;
                text(&own.replace(&*other, &new))
            }
            TextMethod::Bytes => Value::of_items(own.bytes().map(Value::known)),
            TextMethod::Chars => Value::of_items(own.chars().map(|it| text(&it.to_string()))),
        })
    }
}
