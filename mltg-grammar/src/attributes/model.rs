//! An attribute grammar of plain forms. Groups and lists are symbols of their own in it, with hidden
//! attributes that carry values in and out.

pub use mltg_runtime::attributes::{EquationId, FormId, Occurrence, SlotId, Step, SymbolId};
use mltg_runtime::span::Span;

use super::written::Declaration;

#[derive(Debug, Default)]
pub struct Attributes {
    pub declarations: Vec<Declaration>,
    /// The instances of rules come first, under their own numbers.
    pub symbols: Vec<Symbol>,
    pub slots: Vec<Slot>,
    /// The alternatives of rules come first, in order.
    pub forms: Vec<Form>,
    /// In the order of their forms.
    pub equations: Vec<Equation>,
    pub steps: Vec<Step>,
    /// For each start symbol, itself if it can be evaluated.
    pub starts: Vec<Option<SymbolId>>,
    pub states: Vec<State>,
}

#[derive(Debug, Default)]
pub struct Symbol {
    pub name: String,
    pub kind: SymbolKind,
    /// For a group or a list, the form and the place where it stands.
    pub parent: Option<(FormId, u32)>,
    pub slots: Vec<SlotId>,
    /// A list has the empty one, and then the one with itself at place 1.
    pub forms: Vec<FormId>,
    /// For a list, how many passes it has at least, and at most.
    pub bounds: (usize, Option<usize>),
    /// For each visit that does something, what is added to a form to get its first state.
    pub visits: Vec<u32>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum SymbolKind {
    #[default]
    Rule,
    Group,
    List,
}

#[derive(Debug)]
pub struct Slot {
    pub name: String,
    pub symbol: SymbolId,
    pub flow: Flow,
    pub ty: Type,
    pub declaration: Option<usize>,
    pub is_hidden: bool,
    /// Whether its value may also be another attribute's.
    pub is_shared: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Flow {
    Inherited,
    Synthesized,
    /// Only one form has it.
    Local,
}

#[derive(Clone, Debug)]
pub enum Type {
    Written { span: Span, words: String, cost: Cost },
    Text,
    Range,
    Option(Box<Type>),
    List(Box<Type>),
}

/// What a clone costs, as far as the name of a type tells.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cost {
    Number,
    Trivial,
    Unknown,
}

#[derive(Debug, Default)]
pub struct Form {
    pub symbol: SymbolId,
    /// The alternative of a rule that it is, or is a part of.
    pub top: FormId,
    pub span: Span,
    pub children: Vec<Child>,
    pub steps: u32,
    pub equations: std::ops::Range<usize>,
}

#[derive(Debug)]
pub struct Child {
    /// A token has none.
    pub symbol: Option<SymbolId>,
    pub names: Vec<String>,
    pub span: Span,
}

#[derive(Debug)]
pub struct Equation {
    pub form: FormId,
    /// The statement that it comes from, or the symbol that gets a `#[copy]`.
    pub span: Span,
    pub origin: Origin,
    pub target: Option<Occurrence>,
    pub body: Body,
    pub reads: Vec<Read>,
    /// Whether it has no place in the fixed order.
    pub is_on_demand: bool,
    /// Whether it may be in a cycle, and so run again.
    pub is_iterated: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Written,
    CopyMark,
    /// It only moves a value across the edge of a group.
    Hidden,
}

#[derive(Debug)]
pub enum Body {
    Rust(Expression),
    /// The value that is checked is the first read.
    Check(Expression, Predicate),
    Copy,
    Some,
    None,
    NewList,
    /// The first read with the second at its end.
    Push,
    /// It lets go of a value that nothing reads, so that another holder can have it without a clone.
    Release,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Predicate {
    Closure,
    Function,
    Condition,
}

#[derive(Debug)]
pub struct Expression {
    pub span: Span,
    /// In the order of the text.
    pub substitutions: Vec<(Span, Substitute)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Substitute {
    Read(usize),
    /// The name in a call of `error` or `span_of`.
    Builtin,
}

#[derive(Clone, Debug)]
pub struct Read {
    pub source: Source,
    pub ty: Type,
    /// As the user wrote it: `left.val`, or the name of a token.
    pub name: String,
    pub span: Span,
    /// Whether the Rust knows it as a variable of that name.
    pub is_variable: bool,
    /// Whether the equation gets a value of its own, and not a reference.
    pub is_owned: bool,
    /// Whether nothing reads it later.
    pub is_last: bool,
    /// Whether nothing else reads it at all.
    pub is_only: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    Attribute(Occurrence),
    Text(u32),
    Range(u32),
}

/// A run of equations at one node, and what follows it.
#[derive(Debug)]
pub struct State {
    pub number: u32,
    pub equations: Vec<EquationId>,
    /// A child's place, the offset of the visit to it, and the state to go on in.
    pub visit: Option<(u32, u32, Option<u32>)>,
}

impl Type {
    pub fn cost(&self) -> Cost {
        match self {
            Self::Written { cost, .. } => *cost,
            Self::Text | Self::Range => Cost::Trivial,
            Self::Option(inner) => inner.cost().max(Cost::Trivial),
            Self::List(_) => Cost::Unknown,
        }
    }

    pub fn words(&self) -> String {
        match self {
            Self::Written { words, .. } => words.clone(),
            Self::Text => "&'input str".to_owned(),
            Self::Range => "Range<usize>".to_owned(),
            Self::Option(inner) => format!("Option<{}>", inner.words()),
            Self::List(inner) => format!("Vec<{}>", inner.words()),
        }
    }
}

impl Read {
    pub fn occurrence(&self) -> Option<Occurrence> {
        if let Source::Attribute(occurrence) = self.source { Some(occurrence) } else { None }
    }
}

impl Equation {
    pub fn inputs(&self) -> impl Iterator<Item = Occurrence> {
        self.reads.iter().filter_map(Read::occurrence)
    }
}

impl Attributes {
    pub fn symbol(&self, id: SymbolId) -> &Symbol {
        &self.symbols[id.index()]
    }

    pub fn slot(&self, id: SlotId) -> &Slot {
        &self.slots[id.index()]
    }

    pub fn form(&self, id: FormId) -> &Form {
        &self.forms[id.index()]
    }

    pub fn form_ids(&self) -> impl Iterator<Item = FormId> + use<> {
        (0..self.forms.len()).map(FormId::new)
    }

    pub fn equations_of(&self, form: FormId) -> &[Equation] {
        &self.equations[self.form(form).equations.clone()]
    }

    pub fn declaration(&self, slot: SlotId) -> Option<&Declaration> {
        self.slot(slot).declaration.map(|index| &self.declarations[index])
    }

    /// The argument of its `#[circular]`.
    pub fn start_value(&self, slot: SlotId) -> Option<Span> {
        self.declaration(slot)?.start
    }

    /// The places of the children that are no tokens, with their symbols.
    pub fn nodes(&self, form: FormId) -> impl Iterator<Item = (u32, SymbolId)> {
        (1..)
            .zip(&self.form(form).children)
            .filter_map(|(place, child)| Some((place, child.symbol?)))
    }

    /// The slots of `symbol` that flow this way.
    pub fn flowing(&self, symbol: SymbolId, flow: Flow) -> impl Iterator<Item = SlotId> {
        self.symbol(symbol).slots.iter().copied().filter(move |&slot| self.slot(slot).flow == flow)
    }

    /// `Expr.ty`.
    pub fn slot_name(&self, slot: SlotId) -> String {
        format!("{}.{}", self.symbol(self.slot(slot).symbol).name, self.slot(slot).name)
    }

    /// `left.val` or `self.val`, or with the symbol's name if it has no other.
    pub fn occurrence_name(&self, form: FormId, occurrence: Occurrence) -> String {
        let name = &self.slot(occurrence.slot).name;
        let Some(index) = occurrence.place.checked_sub(1) else { return format!("self.{name}") };
        match self.form(form).children[index as usize].names.last() {
            Some(child) => format!("{child}.{name}"),
            None => self.slot_name(occurrence.slot),
        }
    }
}
