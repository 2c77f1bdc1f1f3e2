//! The grammar after lowering: plain productions, each with the way back to what the user wrote.

use mltg_runtime::span::Span;
pub use mltg_runtime::tables::{Nonterminal, Symbol, Terminal};

mltg_runtime::index_type! {
    /// A production of a [`Bnf`]. The tables number theirs differently.
    BnfId(u32);
    /// A rule that has a node in trees: one of the user's, or a facility class.
    RuleId(u16);
}

#[derive(Clone, Debug, Default)]
pub struct Bnf {
    /// The first is `$END`.
    pub terminals: Vec<TerminalInfo>,
    pub nonterminals: Vec<NonterminalInfo>,
    /// Where yacc takes the earlier rule, it is the earlier of these. No nonterminal derives itself.
    pub productions: Vec<Production>,
    pub rule_names: Vec<String>,
    pub starts: Vec<Nonterminal>,
    /// The most tokens of lookahead, 1 to 8.
    pub lookahead: usize,
    pub expect: Option<Expect>,
}

#[derive(Clone, Debug, Default)]
pub struct TerminalInfo {
    /// `"text"` or `$NAME`. The text stands between its quotes unescaped.
    pub spelling: String,
    pub precedence: Option<Precedence>,
}

#[derive(Clone, Debug, Default)]
pub struct NonterminalInfo {
    /// What a message calls it: a rule's name, or for a helper the user's own text, such as `Stmt*`.
    pub name: String,
    /// `None` for a helper, which has no node: its symbols belong to the node above.
    pub rule: Option<RuleId>,
}

#[derive(Clone, Debug, Default)]
pub struct Production {
    pub left: Nonterminal,
    pub right: Vec<Symbol>,
    /// The left condition: tokens that may not stand just before it.
    pub not_after: Vec<Terminal>,
    /// The right condition: token strings that may not follow it.
    pub not_before: Vec<Vec<Terminal>>,
    pub precedence: Option<Precedence>,
    /// The user's alternative that it comes from: its rule, its number there, and its place.
    pub owner: RuleId,
    pub alternative: usize,
    pub span: Span,
    /// For a helper that exists to run an action in the middle of the alternative, that action.
    pub action: Option<Span>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Precedence {
    /// Higher binds tighter.
    pub level: u16,
    pub associativity: Associativity,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Associativity {
    Left,
    Right,
    Nonassoc,
    /// Bison's `%precedence`: equal levels leave the conflict.
    Unstated,
}

/// `#![expect(…)]`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Expect {
    pub shift_reduce: usize,
    pub reduce_reduce: usize,
    pub span: Span,
}
