//! The values of actions while parts of the source are still open.

use std::rc::Rc;

use mltg_runtime::layout::arithmetic::{Binary, Compare, Unary};

/// The most operators of one term. It bounds the depth of all that walks a term.
const MOST_OPERATORS: u32 = 256;

/// A token whose text is not chosen yet: its index in the line, and a number for its kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct HoleId(pub usize, pub usize);

/// An `int`, or a `bool` as 0 or 1.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    Known(i128),
    Hole(HoleId),
    Operation(Rc<Operation>),
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Operation {
    pub operator: Operator,
    pub left: Term,
    pub right: Term,
    size: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Binary(Binary),
    Compare(Compare),
    Min,
    Max,
    /// Of the left operand.
    Ones,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub enum Value {
    #[default]
    Unit,
    Int(Term),
    Text(Rc<str>),
    /// The text of an open token.
    Token(HoleId),
    /// An option, a list or a tuple.
    Items(Rc<Vec<Value>>),
}

impl std::hash::Hash for Operator {
    fn hash<H: std::hash::Hasher>(&self, hasher: &mut H) {
        hasher.write_u8(match *self {
            Self::Binary(operator) => operator as u8,
            Self::Compare(operator) => 16 + operator as u8,
            Self::Min => 32,
            Self::Max => 33,
            Self::Ones => 34,
        });
    }
}

impl Operator {
    fn apply(self, left: i128, right: i128) -> Option<i128> {
        match self {
            Self::Binary(operator) => operator.apply(left, right),
            Self::Compare(operator) => Some(operator.apply(left, right).into()),
            Self::Min => Some(left.min(right)),
            Self::Max => Some(left.max(right)),
            Self::Ones => Unary::Ones.apply(left),
        }
    }
}

impl Term {
    /// Nothing if the operation fails, or the term grows too large.
    pub fn with(self, operator: Operator, right: impl Into<Self>) -> Option<Self> {
        let right = right.into();
        if let (Self::Known(left), Self::Known(right)) = (&self, &right) {
            return operator.apply(*left, *right).map(Self::Known);
        }
        let size = 1 + self.size() + right.size();
        (size <= MOST_OPERATORS)
            .then(|| Self::Operation(Rc::new(Operation { operator, left: self, right, size })))
    }

    pub fn binary(self, operator: Binary, right: impl Into<Self>) -> Option<Self> {
        self.with(Operator::Binary(operator), right)
    }

    pub fn compare(self, operator: Compare, right: impl Into<Self>) -> Option<Self> {
        self.with(Operator::Compare(operator), right)
    }

    pub fn is_equation(&self) -> bool {
        matches!(self, Self::Operation(it) if it.operator == Operator::Compare(Compare::Eq))
    }

    fn size(&self) -> u32 {
        if let Self::Operation(operation) = self { operation.size } else { 0 }
    }

    /// Its value, given that of each hole.
    pub fn value(&self, of_hole: &impl Fn(HoleId) -> Option<i128>) -> Option<i128> {
        match self {
            Self::Known(value) => Some(*value),
            Self::Hole(hole) => of_hole(*hole),
            Self::Operation(it) => {
                it.operator.apply(it.left.value(of_hole)?, it.right.value(of_hole)?)
            }
        }
    }

    /// Visits the numbers and the holes.
    pub fn each_leaf(&self, visit: &mut impl FnMut(&Self)) {
        if let Self::Operation(it) = self {
            it.left.each_leaf(visit);
            it.right.each_leaf(visit);
        } else {
            visit(self);
        }
    }

    /// The indices of its holes, each once.
    pub fn holes(&self) -> Vec<usize> {
        let mut holes = Vec::new();
        self.each_leaf(&mut |leaf| match leaf {
            Self::Hole(hole) if !holes.contains(&hole.0) => holes.push(hole.0),
            _ => {}
        });
        holes
    }

    pub fn has(&self, hole: usize) -> bool {
        match self {
            Self::Known(_) => false,
            Self::Hole(own) => own.0 == hole,
            Self::Operation(it) => it.left.has(hole) || it.right.has(hole),
        }
    }
}

impl From<i128> for Term {
    fn from(value: i128) -> Self {
        Self::Known(value)
    }
}

impl Value {
    pub fn known(value: impl Into<i128>) -> Self {
        Self::Int(Term::Known(value.into()))
    }

    pub fn of_items(items: impl IntoIterator<Item = Self>) -> Self {
        Self::Items(Rc::new(items.into_iter().collect()))
    }

    pub fn items(&self) -> &[Self] {
        if let Self::Items(items) = self { items } else { &[] }
    }

    pub fn is_open(&self) -> bool {
        match self {
            Self::Unit | Self::Text(_) | Self::Int(Term::Known(_)) => false,
            Self::Int(_) | Self::Token(_) => true,
            Self::Items(items) => items.iter().any(Self::is_open),
        }
    }

    /// The same with each hole filled.
    pub fn closed(&self, numbers: &[i128], texts: &[Rc<str>]) -> Self {
        match self {
            _ if !self.is_open() => self.clone(),
            Self::Int(term) => Self::known(term.value(&|hole| Some(numbers[hole.0])).unwrap_or(0)),
            Self::Token(hole) => Self::Text(texts[hole.0].clone()),
            _ => Self::of_items(self.items().iter().map(|item| item.closed(numbers, texts))),
        }
    }
}

/// A quick hash that is the same on every run.
pub fn digest(value: &impl std::hash::Hash) -> u64 {
    let mut hasher = Mixer(0x243F_6A88_85A3_08D3);
    value.hash(&mut hasher);
    hasher.0
}

struct Mixer(u64);

impl std::hash::Hasher for Mixer {
    fn finish(&self) -> u64 {
        self.0
    }

    fn write(&mut self, bytes: &[u8]) {
        for chunk in bytes.chunks(8) {
            let mut word = [0; 8];
            word[..chunk.len()].copy_from_slice(chunk);
            self.write_u64(u64::from_le_bytes(word));
        }
    }

    fn write_u64(&mut self, word: u64) {
        let product = u128::from(self.0 ^ word) * 0x9E37_79B9_7F4A_7C15;
        self.0 = (product as u64 ^ (product >> 64) as u64).wrapping_add(0x1319_8A2E_0370_7344);
    }

    fn write_usize(&mut self, word: usize) {
        self.write_u64(word as u64);
    }
}
