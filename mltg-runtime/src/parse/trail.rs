//! Runs the actions of an alternative from left to right, though its tails are reduced from the right.

use std::ops::ControlFlow;

use crate::driver::{Frame, Semantics};
use crate::observer::Observer;
use crate::span::Span;
use crate::tables::ProductionId;
use crate::token::Token;

/// A production's part in an alternative with too many ways to multiply out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Role {
    #[default]
    Whole,
    /// The first part. Its last symbol is a tail.
    Owner,
    /// A middle part. Its last symbol is a tail.
    Tail,
    LastTail,
}

/// When a tail is reduced, `semantics` get its production plus the number of `roles`, and put its
/// values aside. After the owner they get each tail, with one symbol in front for all before it.
pub struct Trailed<'a, M> {
    roles: &'a [Role],
    semantics: M,
    /// Each tail that waits, and where its symbols start in `frames`.
    tails: Vec<(ProductionId, usize)>,
    frames: Vec<Frame>,
}

impl<'a, M> Trailed<'a, M> {
    /// `roles` may be empty if all are whole.
    pub fn new(roles: &'a [Role], semantics: M) -> Self {
        Self { roles, semantics, tails: Vec::new(), frames: Vec::new() }
    }
}

impl<M: Semantics> Semantics for Trailed<'_, M> {
    #[inline(always)]
    fn shift(&mut self, token: Token) {
        self.semantics.shift(token);
    }

    #[inline]
    fn reduce(&mut self, production: ProductionId, right: &[Frame], span: Span) -> ControlFlow<()> {
        let role = self.roles.get(production.index()).copied().unwrap_or_default();
        let own = &right[..right.len() - usize::from(matches!(role, Role::Owner | Role::Tail))];
        let mut before =
            Span { end: own.last().map_or(span.start.min(span.end), |last| last.span.end), ..span };
        let (first, span) = match role {
            Role::Whole => (production, span),
            Role::Owner => (production, before),
            Role::Tail | Role::LastTail => {
                self.tails.push((production, self.frames.len()));
                self.frames.push(Frame::default());
                self.frames.extend(own);
                (ProductionId::new(production.index() + self.roles.len()), span)
            }
        };
        self.semantics.reduce(first, own, span)?;
        if role == Role::Owner {
            self.run_tails(&mut before)?;
        }
        ControlFlow::Continue(())
    }

    #[inline(always)]
    fn skips_idle_units(&self) -> bool {
        self.semantics.skips_idle_units()
    }

    fn report(&mut self, observer: &mut dyn Observer) {
        self.semantics.report(observer);
    }
}

impl<M: Semantics> Trailed<'_, M> {
    fn run_tails(&mut self, before: &mut Span) -> ControlFlow<()> {
        while let Some((production, start)) = self.tails.pop() {
            self.frames[start].span = *before;
            before.end = self.frames[self.frames.len() - 1].span.end;
            (&mut self.semantics as &mut dyn Semantics).reduce(
                production,
                &self.frames[start..],
                *before,
            )?;
            self.frames.truncate(start);
        }
        ControlFlow::Continue(())
    }
}

/// Where the symbol after the first `at` of a production starts.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn mark(right: &[Frame], span: Span, at: usize) -> u32 {
    right.get(at).map_or(span.end, |next| next.span.start)
}

/// The text from `start` to the end of the first `at` symbols of a production.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn text_before(right: &[Frame], span: Span, start: u32, at: usize) -> Span {
    let end = if at == 0 { span.start.min(span.end) } else { right[at - 1].span.end };
    Span { start, end }.upright()
}
