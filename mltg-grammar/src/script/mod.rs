//! The action language: read, and checked once into the typed form that is both run and printed.

use mltg_runtime::span::Span;

use crate::hardware::Hardware;
use crate::read::{Cursor, Name};
use crate::report::{Fallible, Report};
use crate::types::Type;

mltg_runtime::index_type! {
    ActionId(u32);
}

/// `{ … }` as it was written.
#[derive(Clone, Debug)]
pub struct Block {}

/// An expression as it was written.
#[derive(Clone, Debug)]
pub struct Expr {}

/// Reads the block that is next, with its braces. Mistakes inside it go to `report`.
pub fn read_block(_cursor: &mut Cursor<'_>, _report: &mut Report) -> Fallible<Block> {
    todo!()
}

pub fn read_expression(_cursor: &mut Cursor<'_>, _report: &mut Report) -> Fallible<Expr> {
    todo!()
}

/// The `fn` items and the `vars` as they were written.
#[derive(Default)]
pub struct Items {}

impl Items {
    /// Reads the item that is next, from its `fn` on.
    pub fn read_function(
        &mut self,
        _cursor: &mut Cursor<'_>,
        _report: &mut Report,
    ) -> Fallible<()> {
        todo!()
    }

    pub fn read_variables(&mut self, _inside: Cursor<'_>, _report: &mut Report) {
        todo!()
    }
}

/// A name that an action can see.
#[derive(Clone, Debug)]
pub struct Binding {
    pub name: Name,
    pub ty: Type,
    /// If it is a facility, or an option or list of them: the index of the class in `Hardware`.
    pub class: Option<usize>,
}

pub struct CheckedAction {
    pub id: ActionId,
    /// The indices of the bindings that it takes as arguments, in order.
    pub uses: Vec<usize>,
    pub result: Type,
}

/// All checked code: functions, variables, defaults, `on_emit` and actions.
#[derive(Default)]
pub struct Program {
    /// The path and the place of each `call`.
    pub calls: Vec<(String, Span)>,
}

pub struct Checker<'a>(std::marker::PhantomData<&'a ()>);

impl<'a> Checker<'a> {
    pub fn new(_items: &'a Items, _hardware: &'a Hardware, _report: &mut Report) -> Self {
        todo!()
    }

    /// `wanted` is the type that the block must have, or `None` if any will do.
    pub fn action(
        &mut self,
        _block: &Block,
        _scope: &[Binding],
        _wanted: Option<&Type>,
        _report: &mut Report,
    ) -> CheckedAction {
        todo!()
    }

    /// The action, with no arguments, of one member of a `#[keywords]` class.
    pub fn keyword_action(&mut self, _class: usize, _member: usize) -> ActionId {
        todo!()
    }

    pub fn finish(self, _report: &mut Report) -> Program {
        todo!()
    }
}
