//! Operators on values that may be late, and the places where a value must be known.

use mltg_runtime::layout::arithmetic::{self, Binary, Compare, Unary};
use mltg_runtime::span::Span;

use super::evaluate::{Late, OperandsId};
use super::{Assembler, error};
use crate::value::{Bool, Int};

impl Assembler<'_> {
    #[inline]
    pub fn binary(&mut self, operator: Binary, left: Int, right: Int, span: Span) -> Int {
        let (Some(a), Some(b)) = (left.get(), right.get()) else {
            return self.defer(|both| Late::Binary(operator, both), [left, right], span);
        };
        operator.apply(a, b).map_or_else(|| self.fail(span, operator.failure(a, b)), Int::new)
    }

    /// `-x`, `!x` and `ones(x)`.
    #[inline]
    pub fn unary(&mut self, operator: Unary, value: Int, span: Span) -> Int {
        let Some(known) = value.get() else {
            return self.defer(|both| Late::Unary(operator, both), [value, value], span);
        };
        operator.apply(known).map_or_else(|| self.fail(span, operator.failure(known)), Int::new)
    }

    /// To compare two `Bool`s, turn them `into()` `Int`s.
    #[inline]
    pub fn compare(&mut self, operator: Compare, left: Int, right: Int, span: Span) -> Bool {
        match (left.get(), right.get()) {
            (Some(a), Some(b)) => operator.apply(a, b).into(),
            _ => Bool(self.defer(|both| Late::Compare(operator, both), [left, right], span)),
        }
    }

    /// `value[high:low]`.
    pub fn slice(&mut self, value: Int, high: Int, low: Int, span: Span) -> Int {
        let what = "the bounds of a bit slice";
        let (Some(high), Some(low)) = (self.early(high, what, span), self.early(low, what, span))
        else {
            return Int::POISONED;
        };
        match arithmetic::slice_mask(high, low) {
            Ok(mask) => {
                let shifted = self.binary(Binary::Shr, value, low.into(), span);
                self.binary(Binary::And, shifted, mask.into(), span)
            }
            Err(message) => self.fail(span, message),
        }
    }

    #[inline]
    pub fn not(&mut self, value: Bool, span: Span) -> Bool {
        self.compare(Compare::Eq, value.0, Int::new(0), span)
    }

    /// `&`, `|` or `^`.
    #[inline]
    pub fn logic(&mut self, operator: Binary, left: Bool, right: Bool, span: Span) -> Bool {
        Bool(self.binary(operator, left.0, right.0, span))
    }

    /// `&&`. If `left` is late and turns out false, the late steps of `right` are not taken.
    #[inline]
    pub fn and(&mut self, left: Bool, right: Bool, span: Span) -> Bool {
        self.unless(false, left, right, span)
    }

    /// `||`, as [`Self::and`].
    #[inline]
    pub fn or(&mut self, left: Bool, right: Bool, span: Span) -> Bool {
        self.unless(true, left, right, span)
    }

    #[inline]
    fn unless(&mut self, decisive: bool, left: Bool, right: Bool, span: Span) -> Bool {
        match left.get() {
            Some(known) if known == decisive => left,
            Some(_) => right,
            None if left.is_poisoned() => left,
            None => {
                Bool(self.compose(|both| Late::Unless(decisive, both), [left.0, right.0], span))
            }
        }
    }

    fn defer(&mut self, late: impl Fn(OperandsId) -> Late, operands: [Int; 2], span: Span) -> Int {
        if operands.iter().any(|operand| operand.is_poisoned()) {
            return Int::POISONED;
        }
        self.compose(late, operands, span)
    }

    fn compose(
        &mut self,
        late: impl Fn(OperandsId) -> Late,
        operands: [Int; 2],
        span: Span,
    ) -> Int {
        self.operands.push(operands);
        self.make_late(late(OperandsId::new(self.operands.len() - 1)), span)
    }

    /// The value of the `$NUM` token `text`.
    #[inline]
    pub fn numeral(&mut self, text: &str, span: Span) -> Int {
        arithmetic::numeral(text).map_or_else(|message| self.fail(span, message), Int::new)
    }

    /// `number(text, radix)`.
    pub fn number(&mut self, text: &str, radix: Int, span: Span) -> Int {
        let Some(radix) = self.early(radix, "a radix", span) else { return Int::POISONED };
        arithmetic::number(text, radix).map_or_else(|message| self.fail(span, message), Int::new)
    }

    /// `value` for use in `place`, such as "a `for` range". A late one is an error. After `None`
    /// the caller skips what depends on it, so the current words are not checked any further.
    #[inline]
    pub fn early(&mut self, value: Int, place: &str, span: Span) -> Option<i128> {
        let known = value.get();
        if known.is_none() {
            self.refuse_late(value, place, span);
        }
        known
    }

    #[inline]
    pub fn early_bool(&mut self, value: Bool, place: &str, span: Span) -> Option<bool> {
        self.early(value.0, place, span).map(|value| value != 0)
    }

    #[cold]
    fn refuse_late(&mut self, value: Int, place: &str, span: Span) {
        self.stores.iter_mut().for_each(|words| words.is_spoilt = true);
        if value.is_late() {
            self.settle_names();
            let message = format!("a late value cannot be used in {place}");
            if let Some(why) = self.why_late(value) {
                self.log.add(error(span, message).with_note(why));
            }
        }
    }

    /// `value` for Rust. A late one is an error.
    #[inline]
    pub fn known(&mut self, value: Int, span: Span) -> i128 {
        self.early(value, "Rust code", span).unwrap_or(0)
    }

    #[inline]
    pub fn known_bool(&mut self, value: Bool, span: Span) -> bool {
        self.known(value.0, span) != 0
    }
}
