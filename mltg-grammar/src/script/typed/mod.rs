//! The typed form. Every name is resolved, and patterns, `match` and `while` are spelt out.
//!
//! Operands are evaluated once each, in the order in which they are stored.

mod node;

pub use mltg_runtime::layout::{FieldId, StoreId};

use mltg_runtime::Severity;
use mltg_runtime::layout::Spec;
use mltg_runtime::span::Span;

use super::builtin::Builtin;
use super::operator::{Operator, Prefix};
use crate::types::Type;

mltg_runtime::index_type! {
    ActionId(u32);
    RoutineId(u32);
    VariableId(u32);
    /// A local of one routine. Each is declared in one place, so scopes need no bookkeeping.
    LocalId(u32);
}

/// All checked code: functions, variables, defaults, `on_emit` and actions.
#[derive(Debug, Default)]
pub struct Program {
    pub routines: Vec<Routine>,
    /// The routine of each [`ActionId`].
    pub actions: Vec<RoutineId>,
    /// They get their first values in this order.
    pub variables: Vec<Variable>,
    pub constant_defaults: Vec<(FieldId, i128)>,
    /// The path and the place of each `call`.
    pub calls: Vec<(String, Span)>,
}

impl Program {
    pub fn routine(&self, id: RoutineId) -> &Routine {
        &self.routines[id.index()]
    }

    pub fn action(&self, id: ActionId) -> &Routine {
        self.routine(self.actions[id.index()])
    }
}

#[derive(Debug)]
pub struct Variable {
    pub name: String,
    pub span: Span,
    pub ty: Type,
    pub initial: RoutineId,
}

/// An action, a `fn`, a default, a variable's first value, or what a word needs to be finished.
#[derive(Debug)]
pub struct Routine {
    /// What a message calls it.
    pub name: String,
    pub parameters: Vec<LocalId>,
    pub locals: Vec<Local>,
    pub result: Type,
    pub body: Node,
    /// What a call counts towards the limit on depth. It grows with the stack that the call needs.
    pub cost: u32,
}

#[derive(Debug)]
pub struct Local {
    /// Empty, if the checker made it.
    pub name: String,
    pub span: Span,
    pub ty: Type,
    pub is_mutable: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Slot {
    Local(LocalId),
    Variable(VariableId),
}

#[derive(Clone, Debug)]
pub struct Node {
    /// Its place in the description.
    pub span: Span,
    /// In a program without mistakes, `Unknown` is the type of what never gives a value.
    pub ty: Type,
    pub kind: Kind,
}

#[derive(Clone, Debug)]
pub enum Kind {
    /// The value of something whose error has been reported: see [`Type::can_be_poisoned`].
    Poison,
    Unit,
    Int(i128),
    Bool(bool),
    Text(String),
    Option(Option<Box<Node>>),
    List(Vec<Node>),
    Tuple(Vec<Node>),
    Read(Slot),
    /// A field of the current word, with the routine of its default if that is not constant.
    Field(FieldId, Option<RoutineId>),
    Part(Box<Node>, usize),
    Prefix(Prefix, Box<Node>),
    /// Operators that apply from left to right.
    Chain(Box<Node>, Vec<Link>),
    Builtin(Builtin, Vec<Node>),
    Call(RoutineId, Vec<Node>),
    /// `call path(arguments)`.
    Rust(String, Vec<Node>),
    Format(Template),
    Message(Box<Message>),
    /// Runs `prepare` for the text of the whole word, and then finishes the word.
    Emit {
        store: StoreId,
        prepare: Option<RoutineId>,
        is_fill: bool,
    },
    /// Statements, and then the value.
    Block(Vec<Node>, Option<Box<Node>>),
    /// `let`s, whose locals outlive it.
    Sequence(Vec<Node>),
    Let(LocalId, Box<Node>),
    /// A local that is set before it is read.
    Declare(LocalId),
    Change(Slot, Change, Vec<Node>),
    If(Box<Choice>),
    Loop(Box<Loop>),
    Return(Box<Node>),
    Break,
    Continue,
}

#[derive(Clone, Debug)]
pub struct Link {
    pub operator: Operator,
    /// Of the same type as the value so far.
    pub operand: Node,
    /// For `&&` and `||`: the operand has effects, so the value so far may not be late.
    pub needs_decision: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    Set,
    /// Takes the value, and then the index.
    SetItem,
    Push,
    Pop,
    Clear,
}

#[derive(Clone, Debug)]
pub struct Choice {
    /// Tests, and what to do for the first that holds.
    pub branches: Vec<(Node, Node)>,
    pub otherwise: Option<Node>,
    /// What a message calls the tests, such as "a `match`".
    pub place: &'static str,
    pub doubt: Doubt,
}

/// How a choice goes on after a test that is late or poisoned, so as to cause no further errors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Doubt {
    /// The choice gives poison.
    Skip,
    /// The routine gives poison.
    Leave,
    /// The test counts as false.
    Deny,
}

#[derive(Clone, Debug)]
pub struct Loop {
    pub source: Source,
    pub item: LocalId,
    pub body: Node,
}

#[derive(Clone, Debug)]
pub enum Source {
    Forever,
    Range {
        ends: [Node; 2],
        is_inclusive: bool,
        is_reversed: bool,
    },
    /// Of a list or an option.
    Items {
        items: Node,
        is_reversed: bool,
    },
}

/// `error`, `warning`, `note` or `assert`.
#[derive(Clone, Debug)]
pub struct Message {
    pub severity: Severity,
    /// The condition of an `assert`. If it is known to hold, `template` is not evaluated.
    pub unless: Option<Node>,
    pub template: Template,
}

#[derive(Clone, Debug, Default)]
pub struct Template {
    /// Each is an `int`, a `bool` or a `text`.
    pub arguments: Vec<Node>,
    pub pieces: Vec<Piece>,
}

#[derive(Clone, Debug)]
pub enum Piece {
    Text(String),
    Argument(usize, Spec),
}

impl Type {
    /// Whether there is a value to go on with after an error: a poisoned `int` or `bool`, an empty
    /// text or list, `None`, or a tuple of these.
    pub fn can_be_poisoned(&self) -> bool {
        match self {
            Self::Rust(_) | Self::Unknown => false,
            Self::Tuple(parts) => parts.iter().all(Self::can_be_poisoned),
            _ => true,
        }
    }

    /// Whether its values hold one that only Rust understands, which is moved and never copied.
    pub fn holds_rust(&self) -> bool {
        match self {
            Self::Rust(_) => true,
            Self::Option(inner) | Self::List(inner) => inner.holds_rust(),
            Self::Tuple(parts) => parts.iter().any(Self::holds_rust),
            _ => false,
        }
    }
}
