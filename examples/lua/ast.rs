//! Lua's syntax tree. Names, numerals, strings and operators borrow their text from the source.
#![allow(dead_code, reason = "the example only prints the tree")]

pub type Text<'a> = &'a [u8];

#[derive(Debug, PartialEq)]
pub struct Block<'a> {
    pub statements: Vec<Statement<'a>>,
    /// The values of its `return`, if it has one.
    pub result: Option<Vec<Expression<'a>>>,
}

#[derive(Debug, PartialEq)]
pub enum Statement<'a> {
    Empty,
    Assign(Vec<Expression<'a>>, Vec<Expression<'a>>),
    Call(Box<Call<'a>>),
    Label(Text<'a>),
    Break,
    Goto(Text<'a>),
    Do(Block<'a>),
    While(Expression<'a>, Block<'a>),
    Repeat(Block<'a>, Expression<'a>),
    If(Vec<(Expression<'a>, Block<'a>)>, Option<Block<'a>>),
    Count { name: Text<'a>, range: Box<Range<'a>>, body: Block<'a> },
    Iterate { names: Vec<Text<'a>>, values: Vec<Expression<'a>>, body: Block<'a> },
    Function { path: Vec<Text<'a>>, method: Option<Text<'a>>, function: Box<Function<'a>> },
    LocalFunction(Text<'a>, Box<Function<'a>>),
    Local(Vec<Text<'a>>, Vec<Expression<'a>>),
}

/// The first value, the last, and the step.
pub type Range<'a> = (Expression<'a>, Expression<'a>, Option<Expression<'a>>);

#[derive(Debug, PartialEq)]
pub enum Expression<'a> {
    Nil,
    Boolean(bool),
    Varargs,
    Numeral(Text<'a>),
    /// With its quotes or brackets.
    String(Text<'a>),
    Function(Box<Function<'a>>),
    Table(Vec<Entry<'a>>),
    Name(Text<'a>),
    Index(Box<[Expression<'a>; 2]>),
    Field(Box<Expression<'a>>, Text<'a>),
    Call(Box<Call<'a>>),
    /// Parentheses matter in Lua: they cut a call's results down to one.
    Parenthesized(Box<Expression<'a>>),
    Unary(Text<'a>, Box<Expression<'a>>),
    Binary(Text<'a>, Box<[Expression<'a>; 2]>),
}

#[derive(Debug, PartialEq)]
pub struct Call<'a> {
    pub callee: Expression<'a>,
    pub method: Option<Text<'a>>,
    pub arguments: Vec<Expression<'a>>,
}

#[derive(Debug, PartialEq)]
pub struct Function<'a> {
    pub parameters: Vec<Text<'a>>,
    pub has_varargs: bool,
    pub body: Block<'a>,
}

#[derive(Debug, PartialEq)]
pub enum Entry<'a> {
    Keyed(Expression<'a>, Expression<'a>),
    Named(Text<'a>, Expression<'a>),
    Next(Expression<'a>),
}
