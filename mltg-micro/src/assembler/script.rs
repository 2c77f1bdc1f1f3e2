//! The parts of the action language that are not about words: its limits, texts and lists.
//! Interpreted and compiled code both call these, and so give the same values and messages.

use mltg_runtime::layout::FieldId;
use mltg_runtime::layout::arithmetic::{Binary, Compare, Unary};
use mltg_runtime::span::Span;

use super::settings::Origin;
use super::symbols::Meaning;
use super::{Assembler, Part};
use crate::value::{Bool, Int, Text};

/// The most calls and turns of loops in one run of an action.
const MAX_STEPS: u32 = 10_000_000;

/// What later actions get once one has run out of steps, so that the failed run ends soon.
const STEPS_AFTER_FAILURE: u32 = 10_000;

/// The most levels of code that open calls have together. In a debug build they take about 1 MiB.
const MAX_DEPTH: u32 = 2_000;

/// The most bytes of a text that an action makes.
const MAX_TEXT_BYTES: usize = 1 << 20;

/// Counts the steps and the depth of an action. Past a limit its loops end and its calls give poison.
#[derive(Debug, Default)]
pub struct Meter {
    steps_left: u32,
    depth: u32,
    is_stopped: bool,
    has_run_out: bool,
}

impl Meter {
    #[inline]
    pub fn start(&mut self) {
        self.steps_left = if self.has_run_out { STEPS_AFTER_FAILURE } else { MAX_STEPS };
        self.is_stopped = false;
    }

    /// Whether one more step may be taken.
    #[inline]
    pub fn step(&mut self, assembler: &mut Assembler<'_>, span: Span) -> bool {
        if self.steps_left == 0 {
            self.run_out(assembler, span);
            return false;
        }
        self.steps_left -= 1;
        true
    }

    /// Whether the routine `name` may be called. If so, [`Self::leave`] must follow.
    #[inline]
    pub fn enter(
        &mut self,
        assembler: &mut Assembler<'_>,
        name: &str,
        cost: u32,
        span: Span,
    ) -> bool {
        if !self.step(assembler, span) {
            return false;
        }
        let depth = self.depth + cost;
        if depth > MAX_DEPTH {
            let limit = format!("the limit on the depth of calls, {MAX_DEPTH} levels of code");
            assembler.fail(span, format!("the call of {name} goes past {limit}"));
            self.stop(assembler, span);
            return false;
        }
        self.depth = depth;
        true
    }

    #[inline]
    pub fn leave(&mut self, cost: u32) {
        self.depth -= cost;
    }

    #[cold]
    fn run_out(&mut self, assembler: &mut Assembler<'_>, span: Span) {
        if !self.is_stopped && !std::mem::replace(&mut self.has_run_out, true) {
            assembler
                .fail(span, format!("an action goes past the limit on its steps, {MAX_STEPS}"));
        }
        self.stop(assembler, span);
    }

    fn stop(&mut self, assembler: &mut Assembler<'_>, span: Span) {
        (self.steps_left, self.is_stopped) = (0, true);
        // What is skipped might have set required fields.
        assembler.early(Int::POISONED, "", span);
    }
}

impl Assembler<'_> {
    /// Whether reading `field` must work out its computed default.
    #[inline]
    pub fn needs_default(&self, field: FieldId) -> bool {
        let words = &self.stores[self.layout.field(field).store.index()];
        let mut settings = words.settings_of(words.current());
        !self.is_set(field) && !settings.any(|it| it.origin == Origin::Default && it.field == field)
    }

    /// Whether a label or a `define` before this place has given `name` a meaning.
    pub fn is_defined(&mut self, name: &str) -> Bool {
        self.settle_names();
        let symbol = self.symbols.find(name).map(|id| &self.symbols.all[id.index()]);
        match symbol.is_some_and(|symbol| !matches!(symbol.meaning, Meaning::Unknown)) {
            false if self.lost.contains(name) => Bool(Int::POISONED),
            is_defined => is_defined.into(),
        }
    }

    /// `left` if `left operator right` holds, and else `right`. Either may be late.
    pub fn pick(&mut self, operator: Compare, left: Int, right: Int, span: Span) -> Int {
        let holds = self.compare(operator, left, right, span);
        let mask = self.unary(Unary::Neg, holds.into(), span);
        let difference = self.binary(Binary::Xor, left, right, span);
        let change = self.binary(Binary::And, difference, mask, span);
        self.binary(Binary::Xor, right, change, span)
    }

    pub fn abs(&mut self, value: Int, span: Span) -> Int {
        let negated = self.unary(Unary::Neg, value, span);
        self.pick(Compare::Gt, value, negated, span)
    }

    /// The value so far of `&&` or `||`, whose next operand has effects and so cannot wait for it.
    #[inline]
    pub fn decide(&mut self, value: Bool, span: Span) -> Bool {
        let place = "`&&` or `||` before an operand that has effects";
        self.early_bool(value, place, span).map_or(Bool::POISONED, Bool::new)
    }

    /// The position of item `index` in a list of `length`.
    pub fn position(&mut self, index: Int, length: usize, span: Span) -> Option<usize> {
        let index = self.early(index, "an index", span)?;
        let position = usize::try_from(index).ok().filter(|&position| position < length);
        if position.is_none() {
            let items = mltg_runtime::diagnostic::counted(length, "item");
            self.fail(span, format!("the index {index} is outside a list of {items}"));
        }
        position
    }

    /// Reports `unwrap()` of `None`.
    #[cold]
    pub fn missing(&mut self, span: Span) {
        self.fail(span, "an action unwraps a value that is not there");
    }

    /// Whether `wanted` is among `items`. Any of them may be late.
    pub fn contains(
        &mut self,
        items: impl IntoIterator<Item = Int>,
        wanted: Int,
        span: Span,
    ) -> Bool {
        let mut found = Bool::new(false);
        for item in items {
            let is_equal = self.compare(Compare::Eq, item, wanted, span);
            found = self.or(found, is_equal, span);
        }
        found
    }

    pub fn concatenate<'t>(&mut self, mut left: Text<'t>, right: &str, span: Span) -> Text<'t> {
        if left.len() + right.len() > MAX_TEXT_BYTES {
            return self.too_long(span);
        }
        left.to_mut().push_str(right);
        left
    }

    pub fn replace(&mut self, text: &str, from: &str, to: &str, span: Span) -> Text<'static> {
        let count = text.matches(from).count();
        if (text.len() - count * from.len()).saturating_add(count.saturating_mul(to.len()))
            > MAX_TEXT_BYTES
        {
            return self.too_long(span);
        }
        text.replace(from, to).into()
    }

    #[cold]
    fn too_long(&mut self, span: Span) -> Text<'static> {
        self.fail(span, format!("a text goes past the limit on its bytes, {MAX_TEXT_BYTES}"));
        Text::Borrowed("")
    }

    /// `format(…)`.
    pub fn format(&mut self, parts: &[Part<'_>], span: Span) -> Text<'static> {
        let mut text = Text::Borrowed("");
        for part in parts {
            let part = match *part {
                Part::Text(part) => Some(Text::Borrowed(part)),
                Part::Int(value, spec) => {
                    self.early(value, "a text", span).map(|it| spec.int(it).into())
                }
                Part::Bool(value, spec) => {
                    self.early_bool(value, "a text", span).map(|it| spec.bool(it).into())
                }
            };
            text = self.concatenate(text, &part.unwrap_or_default(), span);
        }
        text
    }
}

/// The turns of a `for` over a range.
pub struct Turns {
    rest: std::ops::RangeInclusive<i128>,
    is_reversed: bool,
}

impl Turns {
    pub fn new(
        assembler: &mut Assembler<'_>,
        ends: [Int; 2],
        is_inclusive: bool,
        is_reversed: bool,
        span: Span,
    ) -> Self {
        let mut early = |end| assembler.early(end, "a `for` range", span);
        let ends = early(ends[0])
            .and_then(|first| Some((first, early(ends[1])?.checked_sub((!is_inclusive).into())?)));
        let (first, last) = ends.unwrap_or((1, 0));
        Self { rest: first..=last, is_reversed }
    }
}

impl Iterator for Turns {
    type Item = Int;

    #[inline]
    fn next(&mut self) -> Option<Int> {
        if self.is_reversed { self.rest.next_back() } else { self.rest.next() }.map(Int::new)
    }
}

/// The methods of a `text`, by their names in the action language.
pub mod text {
    use super::{Bool, Int, Text};

    pub fn len(text: &str) -> Int {
        Int::new(text.len() as i128)
    }

    pub fn contains(text: &str, part: &str) -> Bool {
        text.contains(part).into()
    }

    pub fn starts_with(text: &str, part: &str) -> Bool {
        text.starts_with(part).into()
    }

    pub fn ends_with(text: &str, part: &str) -> Bool {
        text.ends_with(part).into()
    }

    pub fn strip_prefix(text: &str, part: &str) -> Option<Text<'static>> {
        text.strip_prefix(part).map(|rest| rest.to_owned().into())
    }

    pub fn strip_suffix(text: &str, part: &str) -> Option<Text<'static>> {
        text.strip_suffix(part).map(|rest| rest.to_owned().into())
    }

    pub fn to_uppercase(text: &str) -> Text<'static> {
        text.to_uppercase().into()
    }

    pub fn to_lowercase(text: &str) -> Text<'static> {
        text.to_lowercase().into()
    }

    pub fn trim(text: &str) -> Text<'static> {
        text.trim().to_owned().into()
    }

    pub fn split(text: &str, separator: &str) -> Vec<Text<'static>> {
        text.split(separator).map(|part| part.to_owned().into()).collect()
    }

    pub fn bytes(text: &str) -> Vec<Int> {
        text.bytes().map(|byte| Int::new(byte.into())).collect()
    }

    pub fn chars(text: &str) -> Vec<Text<'static>> {
        text.chars().map(|character| character.to_string().into()).collect()
    }
}

/// The `int` for any integer that a Rust function gives.
pub fn from_rust<T: TryInto<i128>>(assembler: &mut Assembler<'_>, value: T, span: Span) -> Int {
    let too_large = "a Rust function gives a number that does not fit an `int`, which has 128 bits";
    value.try_into().map_or_else(|_| assembler.fail(span, too_large), Int::new)
}
