//! What the driver asks of its user.

use std::ops::ControlFlow;

use super::Frame;
use crate::observer::Observer;
use crate::span::Span;
use crate::tables::{Nonterminal, ProductionId, Tables};
use crate::token::Token;

/// What a parse is for: actions, a tree, or counts.
pub trait Semantics {
    #[inline(always)]
    fn shift(&mut self, _token: Token) {}

    /// `right` has the production's symbols, and `span` covers them. A break ends the parse.
    fn reduce(&mut self, production: ProductionId, right: &[Frame], span: Span) -> ControlFlow<()>;

    /// What the driver calls. Generated code gives each shape as a constant, so that the processor
    /// goes on as soon as it has guessed the production, and does not wait for the tables.
    #[inline(always)]
    fn reduce_top(
        &mut self,
        tables: &Tables,
        production: ProductionId,
        top: Top<'_>,
    ) -> ControlFlow<(), Shape> {
        let shape = Shape::of(tables, production);
        let (right, span) = top.take(shape.length);
        self.reduce(production, right, span)?;
        ControlFlow::Continue(shape)
    }

    /// Whether it can do without the reductions that [`crate::tables::Chains`] pass over.
    #[inline(always)]
    fn skips_idle_units(&self) -> bool {
        false
    }

    /// Tells `observer` what the last reduction did besides making a value.
    fn report(&mut self, _observer: &mut dyn Observer) {}
}

/// The semantics of a parse that only checks the syntax.
pub struct SyntaxOnly;

impl Semantics for SyntaxOnly {
    #[inline(always)]
    fn reduce(&mut self, _: ProductionId, _: &[Frame], _: Span) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    #[inline(always)]
    fn skips_idle_units(&self) -> bool {
        true
    }
}

/// What a production does to the stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Shape {
    pub left: Nonterminal,
    pub length: usize,
    pub starts_chain: bool,
}

impl Shape {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub const fn new(left: u16, length: usize, starts_chain: bool) -> Self {
        Self { left: Nonterminal(left), length, starts_chain }
    }

    #[inline(always)]
    pub fn of(tables: &Tables, production: ProductionId) -> Self {
        let (left, length) = tables.shape(production);
        Self { left, length, starts_chain: tables.chains.starts_at(left) }
    }
}

/// Where a reduction finds its symbols, if it needs them.
#[derive(Clone, Copy)]
pub enum Top<'a> {
    /// They are the last of the first `depth` frames. `gap` is the span of a symbol without text.
    Stack { frames: &'a [Frame], depth: usize, gap: Span },
    /// They are these, whatever the length, and have this span.
    Given(&'a [Frame], Span),
}

impl<'a> Top<'a> {
    /// The symbols of a production of `length`, and their span.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn take(self, length: usize) -> (&'a [Frame], Span) {
        match self {
            Self::Given(right, span) => (right, span),
            Self::Stack { frames, depth, gap } => {
                let right = &frames[depth - length..depth];
                (right, if let [first, ..] = right { first.span.to(gap) } else { gap })
            }
        }
    }
}
