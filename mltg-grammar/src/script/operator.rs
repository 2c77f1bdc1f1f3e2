//! Rust's operators, with their spelling and strength.

use mltg_runtime::layout::arithmetic::{Binary, Compare};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Prefix {
    Negate,
    Not,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Or,
    And,
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    BitOr,
    BitXor,
    BitAnd,
    ShiftLeft,
    ShiftRight,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

const COMPARISON: u8 = 3;

/// Each operator with its marks and how tightly it binds. Longer marks come before their starts.
pub(super) const OPERATORS: [(Operator, &str, u8); 18] = [
    (Operator::Or, "||", 1),
    (Operator::And, "&&", 2),
    (Operator::ShiftLeft, "<<", 7),
    (Operator::ShiftRight, ">>", 7),
    (Operator::Equal, "==", COMPARISON),
    (Operator::NotEqual, "!=", COMPARISON),
    (Operator::LessEqual, "<=", COMPARISON),
    (Operator::GreaterEqual, ">=", COMPARISON),
    (Operator::Less, "<", COMPARISON),
    (Operator::Greater, ">", COMPARISON),
    (Operator::BitOr, "|", 4),
    (Operator::BitXor, "^", 5),
    (Operator::BitAnd, "&", 6),
    (Operator::Add, "+", 8),
    (Operator::Subtract, "-", 8),
    (Operator::Multiply, "*", 9),
    (Operator::Divide, "/", 9),
    (Operator::Remainder, "%", 9),
];

impl Operator {
    pub fn marks(self) -> &'static str {
        OPERATORS.iter().find(|row| row.0 == self).map_or("", |row| row.1)
    }

    pub fn is_comparison(self) -> bool {
        OPERATORS.iter().any(|row| row.0 == self && row.2 == COMPARISON)
    }

    /// Whether its right side runs only if the left does not decide.
    pub fn is_lazy(self) -> bool {
        matches!(self, Self::And | Self::Or)
    }
}

/// What an operator does, in the terms of the arithmetic that all ways share.
#[derive(Clone, Copy, Debug)]
pub enum Operation {
    /// `&&` or `||`, with the value on the left that decides it.
    Lazy(bool),
    Compare(Compare),
    Binary(Binary),
}

impl Operator {
    pub fn operation(self) -> Operation {
        match self {
            Self::Or => Operation::Lazy(true),
            Self::And => Operation::Lazy(false),
            Self::Equal => Operation::Compare(Compare::Eq),
            Self::NotEqual => Operation::Compare(Compare::Ne),
            Self::Less => Operation::Compare(Compare::Lt),
            Self::LessEqual => Operation::Compare(Compare::Le),
            Self::Greater => Operation::Compare(Compare::Gt),
            Self::GreaterEqual => Operation::Compare(Compare::Ge),
            Self::BitOr => Operation::Binary(Binary::Or),
            Self::BitXor => Operation::Binary(Binary::Xor),
            Self::BitAnd => Operation::Binary(Binary::And),
            Self::ShiftLeft => Operation::Binary(Binary::Shl),
            Self::ShiftRight => Operation::Binary(Binary::Shr),
            Self::Add => Operation::Binary(Binary::Add),
            Self::Subtract => Operation::Binary(Binary::Sub),
            Self::Multiply => Operation::Binary(Binary::Mul),
            Self::Divide => Operation::Binary(Binary::Div),
            Self::Remainder => Operation::Binary(Binary::Rem),
        }
    }
}
