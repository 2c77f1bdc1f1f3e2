//! Makes nodes, and goes through them.

use mltg_runtime::span::Span;

use super::{Builtin, Change, Choice, Doubt, Kind, Link, Node, Operator, Routine, Slot, Source};
use crate::types::Type;

/// So many nodes of compiled code take about the stack of one level of interpreted code.
const NODES_A_LEVEL: u32 = 6;

/// The stack that a call itself takes.
const LEVELS_A_CALL: u32 = 2;

/// The most levels that a routine counts for its size, so that a long one can still be called.
const MOST_LEVELS_BY_SIZE: u32 = 400;

/// The children of a `Kind`, in the order of their evaluation, by shared or by unique reference.
macro_rules! children {
    ($kind:expr, $visit:ident, $iter:ident, $($by:tt)+) => {
        match $($by)+ $kind {
            Kind::Poison | Kind::Unit | Kind::Int(_) | Kind::Bool(_) | Kind::Text(_)
            | Kind::Option(None) | Kind::Read(_) | Kind::Field(..) | Kind::Emit { .. }
            | Kind::Declare(_) | Kind::Break | Kind::Continue => {}
            Kind::Option(Some(only)) | Kind::Part(only, _) | Kind::Prefix(_, only)
            | Kind::Let(_, only) | Kind::Return(only) => $visit(only),
            Kind::List(all) | Kind::Tuple(all) | Kind::Builtin(_, all) | Kind::Call(_, all)
            | Kind::Rust(_, all) | Kind::Sequence(all) | Kind::Change(_, _, all) => {
                all.$iter().for_each($visit)
            }
            Kind::Chain(first, links) => {
                $visit(first);
                links.$iter().for_each(|link| $visit($($by)+ link.operand));
            }
            Kind::Format(template) => template.arguments.$iter().for_each($visit),
            Kind::Message(message) => {
                message.unless.$iter().chain($($by)+ message.template.arguments).for_each($visit)
            }
            Kind::Block(statements, value) => {
                statements.$iter().for_each(&mut $visit);
                value.$iter().for_each(|value| $visit(value));
            }
            Kind::If(choice) => {
                for (test, body) in $($by)+ choice.branches {
                    $visit(test);
                    $visit(body);
                }
                choice.otherwise.$iter().for_each($visit);
            }
            Kind::Loop(repetition) => {
                match $($by)+ repetition.source {
                    Source::Forever => {}
                    Source::Range { ends, .. } => ends.$iter().for_each(&mut $visit),
                    Source::Items { items, .. } => $visit(items),
                }
                $visit($($by)+ repetition.body);
            }
        }
    };
}

impl Node {
    pub fn new(span: Span, ty: Type, kind: Kind) -> Self {
        Self { span, ty, kind }
    }

    /// What stands in for an expression whose mistake has been reported.
    pub(crate) fn invalid(span: Span) -> Self {
        Self::new(span, Type::Unknown, Kind::Poison)
    }

    pub(crate) fn unit(span: Span) -> Self {
        Self::new(span, Type::Unit, Kind::Unit)
    }

    pub(crate) fn int(span: Span, value: i128) -> Self {
        Self::new(span, Type::Int, Kind::Int(value))
    }

    pub(crate) fn builtin(span: Span, builtin: Builtin, arguments: Vec<Self>) -> Self {
        Self::new(span, builtin.signature().1, Kind::Builtin(builtin, arguments))
    }

    pub(crate) fn set(slot: Slot, value: Self) -> Self {
        Self::new(value.span, Type::Unit, Kind::Change(slot, Change::Set, vec![value]))
    }

    pub(crate) fn block(statements: Vec<Self>, value: Self) -> Self {
        if statements.is_empty() {
            return value;
        }
        Self::new(value.span, value.ty.clone(), Kind::Block(statements, Some(Box::new(value))))
    }

    pub(crate) fn choice(
        span: Span,
        ty: Type,
        place: &'static str,
        branches: Vec<(Self, Self)>,
        otherwise: Option<Self>,
    ) -> Self {
        let choice = Choice { branches, otherwise, place, doubt: Doubt::Skip };
        Self::new(span, ty, Kind::If(Box::new(choice)))
    }

    /// `self operator operand`. A chain grows in length, not in depth.
    pub(crate) fn combine(self, operator: Operator, operand: Self) -> Self {
        let span = self.span.to(operand.span).upright();
        let ty = if operator.is_comparison() { Type::Bool } else { self.ty.clone() };
        let link = Link { operator, operand, needs_decision: false };
        let kind = match self.kind {
            Kind::Chain(first, mut links) => {
                links.push(link);
                Kind::Chain(first, links)
            }
            _ => Kind::Chain(Box::new(self), vec![link]),
        };
        Self::new(span, ty, kind)
    }

    pub fn each_child<'n>(&'n self, mut visit: impl FnMut(&'n Self)) {
        children!(self.kind, visit, iter, &);
    }

    pub fn each_child_mut(&mut self, mut visit: impl FnMut(&mut Self)) {
        children!(self.kind, visit, iter_mut, &mut);
    }

    /// Visits this node and all below it, parents first.
    pub fn walk<'n>(&'n self, visit: &mut impl FnMut(&'n Self)) {
        visit(self);
        self.each_child(|child| child.walk(visit));
    }

    /// Whether `test` holds for this node or one below it.
    pub fn any(&self, test: impl Fn(&Self) -> bool) -> bool {
        let mut found = false;
        self.walk(&mut |node| found = found || test(node));
        found
    }

    /// The routine that this node itself may run.
    pub fn callee(&self) -> Option<super::RoutineId> {
        match self.kind {
            Kind::Call(routine, _) => Some(routine),
            Kind::Field(_, routine) | Kind::Emit { prepare: routine, .. } => routine,
            _ => None,
        }
    }

    fn depth(&self) -> u32 {
        let mut deepest = 0;
        self.each_child(|child| deepest = deepest.max(child.depth()));
        // These take about twice the stack, as they keep values while they evaluate more.
        let is_light =
            matches!(self.kind, Kind::Block(..) | Kind::If(_) | Kind::Let(..) | Kind::Return(_));
        deepest + if is_light || deepest == 0 { 1 } else { 2 }
    }
}

impl Routine {
    pub(crate) fn cost_of(body: &Node) -> u32 {
        let mut count = 0;
        body.walk(&mut |_| count += 1);
        LEVELS_A_CALL + body.depth().max((count / NODES_A_LEVEL).min(MOST_LEVELS_BY_SIZE))
    }
}
