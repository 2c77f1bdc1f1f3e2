//! An attribute grammar as tables. Each row prints with `Debug` as the Rust that makes it.

crate::index_type! {
    /// A rule, or a group or a list that holds something with attributes.
    SymbolId(u32);
    /// One way to make a symbol.
    FormId(u32);
    /// One attribute of one symbol.
    SlotId(u32);
    EquationId(u32);
}

#[derive(Clone, Copy)]
pub struct Schema<'a> {
    pub symbols: &'a [&'a str],
    pub slots: &'a [Slot<'a>],
    /// Those of rules come first.
    pub forms: &'a [Form],
    pub equations: &'a [Equation],
    pub reads: &'a [Occurrence],
    pub steps: &'a [Step],
    /// For each of the parser's productions, the form that it ends.
    pub reductions: &'a [Option<FormId>],
}

#[derive(Clone, Copy, Debug)]
pub struct Slot<'a> {
    pub name: &'a str,
    pub symbol: SymbolId,
    pub is_inherited: bool,
    pub is_local: bool,
    pub is_circular: bool,
    /// Whether it only carries a value into or out of a group, so that the user knows nothing of it.
    pub is_hidden: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Form {
    pub symbol: SymbolId,
    pub children: u32,
    /// Where its steps start, if it is an alternative of a rule.
    pub steps: u32,
    /// The start and the end of its equations.
    pub equations: (u32, u32),
}

#[derive(Clone, Copy, Debug)]
pub struct Equation {
    pub target: Option<Occurrence>,
    pub reads: (u32, u32),
    /// Whether it has no place in the fixed order.
    pub is_on_demand: bool,
}

/// An attribute in a form. Place 0 is the node itself, and its children count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Occurrence {
    pub place: u32,
    pub slot: SlotId,
}

/// A step of the program that finds the groups of an alternative among a node's children.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// Takes a token of this kind, and forgets it.
    Skip(u16),
    /// Takes a token of this kind as a child.
    Token(u16),
    Node(SymbolId),
    /// Goes on, or failing that, at this step.
    Fork(u32),
    Jump(u32),
    /// A group or a list begins.
    Open,
    /// Makes a node of the children since the last `Open`. Its text starts there.
    Make(FormId),
    Close,
    End,
}

impl<'a> Schema<'a> {
    pub fn equations_of(
        &self,
        form: FormId,
    ) -> impl Iterator<Item = (EquationId, &'a Equation)> + use<'a> {
        let ((first, end), equations) = (self.forms[form.index()].equations, self.equations);
        (first..end).map(move |index| (EquationId(index), &equations[index as usize]))
    }

    pub fn reads_of(&self, equation: EquationId) -> &'a [Occurrence] {
        let (first, end) = self.equations[equation.index()].reads;
        &self.reads[first as usize..end as usize]
    }

    /// `Expr.ty`.
    pub fn slot_name(&self, slot: SlotId) -> String {
        let slot = &self.slots[slot.index()];
        format!("{}.{}", self.symbols[slot.symbol.index()], slot.name)
    }
}
