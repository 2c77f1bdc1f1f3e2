//! The action language as it was written: no name is resolved, and nothing has a type.

use mltg_runtime::span::Span;

use super::operator::{Operator, Prefix};
use crate::read::Name;
use crate::types::Type;

/// `{ … }` as it was written.
#[derive(Clone, Debug)]
pub struct Block {
    pub span: Span,
    pub(super) statements: Vec<Expr>,
    pub(super) value: Option<Box<Expr>>,
}

/// An expression as it was written.
#[derive(Clone, Debug)]
pub struct Expr {
    pub span: Span,
    pub(super) form: Form,
}

#[derive(Clone, Debug)]
pub(super) enum Form {
    /// Something whose mistake has been reported.
    Broken,
    Int(i128),
    Bool(bool),
    Text(String),
    Name(Name),
    Facility(Facility),
    Tuple(Vec<Expr>),
    List(Vec<Expr>),
    Prefix(Prefix, Box<Expr>),
    /// Operators that apply from left to right. A long sum is wide, not deep.
    Chain(Box<Expr>, Vec<(Operator, Expr)>),
    Cast(Box<Expr>, Annotation),
    Member(Box<Expr>, Name),
    Part(Box<Expr>, usize),
    Index(Box<Expr>, Box<Expr>),
    Slice(Box<[Expr; 3]>),
    Range {
        ends: Box<[Expr; 2]>,
        is_inclusive: bool,
    },
    Method(Box<Expr>, Name, Vec<Expr>),
    Function(Name, Vec<Expr>),
    Rust(String, Vec<Expr>),
    Block(Block),
    If(Vec<Branch>, Option<Block>),
    Match(Box<Expr>, Vec<Arm>),
    For(Box<(Pattern, Expr, Block)>),
    While(Box<Branch>),
    Let(Box<(Pattern, Option<Annotation>, Expr)>),
    Assign(Box<Expr>, Option<Operator>, Box<Expr>),
    Return(Option<Box<Expr>>),
    Break,
    Continue,
}

/// `Class::NAME` or `Class::"text"`.
#[derive(Clone, Debug)]
pub(super) struct Facility {
    pub class: Name,
    pub member: Name,
}

#[derive(Clone, Debug)]
pub(super) struct Annotation {
    pub ty: Type,
    pub span: Span,
}

/// `test { … }` or `let pattern = test { … }`, after `if` or `while`.
#[derive(Clone, Debug)]
pub(super) struct Branch {
    pub pattern: Option<Pattern>,
    pub test: Expr,
    pub body: Block,
}

#[derive(Clone, Debug)]
pub(super) struct Arm {
    pub pattern: Pattern,
    pub guard: Option<Expr>,
    pub body: Expr,
}

#[derive(Clone, Debug)]
pub(super) struct Pattern {
    pub span: Span,
    pub shape: Shape,
}

#[derive(Clone, Debug)]
pub(super) enum Shape {
    Any,
    Bind {
        name: Name,
        is_mutable: bool,
    },
    /// Both ends are included.
    Range(i128, i128),
    Bool(bool),
    Text(String),
    Facility(Facility),
    Some(Box<Pattern>),
    None,
    Tuple(Vec<Pattern>),
    Either(Vec<Pattern>),
}

#[derive(Debug)]
pub(super) struct Function {
    pub name: Name,
    /// Nothing, if there was a mistake in it.
    pub definition: Option<Definition>,
}

#[derive(Debug)]
pub(super) struct Definition {
    pub parameters: Vec<(Pattern, Annotation)>,
    pub result: Option<Annotation>,
    pub body: Block,
}

#[derive(Debug)]
pub(super) struct Variable {
    pub name: Name,
    pub annotation: Option<Annotation>,
    pub value: Expr,
}
