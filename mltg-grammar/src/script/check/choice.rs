//! `if` and `match`. Both become one list of tests.

use mltg_runtime::span::Span;

use super::body::Body;
use super::coverage::{Coverage, MOST_WORK, coverage};
use super::pattern::Matching;
use super::typing::unify;
use crate::report::{error, warning};
use crate::script::operator::Operator;
use crate::script::typed::{Kind, Node, Slot};
use crate::script::written::{Arm, Block, Branch, Expr, Form};
use crate::types::Type;

impl Body<'_> {
    pub fn conditional(
        &mut self,
        branches: &[Branch],
        last: Option<&Block>,
        wanted: &Type,
        span: Span,
    ) -> Node {
        let lacks_else = last.is_none() && unify(wanted, &Type::Unit).is_none();
        let mut ty = if last.is_some() || lacks_else { wanted.clone() } else { Type::Unit };
        let mut body = |this: &mut Self, block: &Block| {
            let body = this.block(block, &ty);
            ty = unify(&ty, &body.ty).unwrap_or(Type::Unknown);
            body
        };
        let mut before = Vec::new();
        let branches = (branches.iter())
            .map(|branch| self.branch(branch, &mut before, |this| body(this, &branch.body)))
            .collect();
        let otherwise = last.map(|last| body(self, last));
        if lacks_else {
            let message = format!("expected `{wanted}`, but this `if` has no `else`");
            return self.fail(error(span, message));
        }
        let mut choice = Node::choice(span, ty, "an `if`", branches, otherwise);
        choice.refine_inside();
        Node::block(before, choice)
    }

    /// The test and the body of `branch`. What must be declared ahead of them goes to `before`.
    pub fn branch(
        &mut self,
        branch: &Branch,
        before: &mut Vec<Node>,
        body: impl FnOnce(&mut Self) -> Node,
    ) -> (Node, Node) {
        let Some(pattern) = &branch.pattern else {
            if let Form::Assign(_, None, _) = branch.test.form {
                let mistake = error(branch.test.span, "expected a condition, found an assignment");
                return (self.fail(mistake.with_hint("compare with `==`")), body(self));
            }
            return (self.expect(&branch.test, &Type::Bool), body(self));
        };
        let (mut subject, mut steps) = (self.value(&branch.test), Vec::new());
        if !self.is_fixed(&subject) {
            // The subject is worked out only if the tests before it fail, but the body reads it too.
            let (span, local) = (subject.span, self.temporary(subject.ty.clone()));
            before.push(Node::new(span, Type::Unit, Kind::Declare(local)));
            let value = std::mem::replace(&mut subject, self.read(Slot::Local(local), span));
            steps.push(Node::set(Slot::Local(local), value));
        }
        self.scoped(|this| {
            let Matching { test, bindings, .. } = this.matching(pattern, &subject, true);
            let test =
                test.unwrap_or_else(|| Node::new(pattern.span, Type::Bool, Kind::Bool(true)));
            (Node::block(steps, test), Node::block(bindings, body(this)))
        })
    }

    pub fn selection(&mut self, subject: &Expr, arms: &[Arm], wanted: &Type, span: Span) -> Node {
        let (mut before, errors) = (Vec::new(), self.report.error_count());
        let subject = self.value(subject);
        let domain = self.domain(&subject);
        if subject.ty == Type::Int || matches!(subject.kind, Kind::Tuple(_)) {
            self.inspect(&subject);
        }
        let subject = self.keep(subject, &mut before);
        let (mut ty, mut branches, mut covers) = (wanted.clone(), Vec::new(), Vec::new());
        // The last arm without a guard takes whatever is left, or else the first that takes all.
        let (mut last, mut is_closed, mut is_sound) =
            (0, false, self.report.error_count() == errors);
        for (index, arm) in arms.iter().enumerate() {
            let length = self.scope.len();
            let Matching { test, bindings, cover, is_valid } =
                self.matching(&arm.pattern, &subject, true);
            let guard = arm.guard.as_ref().map(|guard| self.guard(guard, &bindings));
            let body = self.expect(&arm.body, &ty);
            self.scope.truncate(length);
            ty = unify(&ty, &body.ty).unwrap_or(ty);
            if is_closed && is_sound {
                let message = "this arm is never reached: one before it takes every value";
                self.report.add(warning(arm.pattern.span, message));
            } else if guard.is_none() {
                (last, is_closed) = (index, test.is_none());
                covers.push(cover);
            }
            is_sound &= is_valid;
            let test =
                test.into_iter().chain(guard).reduce(|all, next| all.combine(Operator::And, next));
            let test = test.unwrap_or_else(|| Node::new(span, Type::Bool, Kind::Bool(true)));
            branches.push((test, Node::block(bindings, body)));
        }
        if is_sound && subject.ty != Type::Unknown {
            self.require_all(coverage(&covers, &domain), subject.span);
        }
        branches.truncate(last + 1);
        let Some((_, otherwise)) = branches.pop() else {
            return Node::invalid(span);
        };
        let mut choice = Node::choice(span, ty, "a `match`", branches, Some(otherwise));
        choice.refine_inside();
        Node::block(before, choice)
    }

    /// A guard sees its own copies of the arm's names.
    fn guard(&mut self, guard: &Expr, bindings: &[Node]) -> Node {
        let (guard, mut copies) = (self.expect(guard, &Type::Bool), Vec::new());
        for binding in bindings {
            let Kind::Let(local, value) = &binding.kind else { continue };
            let reads =
                |node: &Node| matches!(node.kind, Kind::Read(slot) if slot == Slot::Local(*local));
            if !value.ty.holds_rust() {
                copies.push(binding.clone());
            } else if guard.any(reads) {
                let message = format!("a guard cannot use a `{}`, as that would move it", value.ty);
                self.report
                    .add(error(guard.span, message).with_related(binding.span, "bound here"));
            }
        }
        Node::block(copies, guard)
    }

    fn require_all(&mut self, coverage: Coverage, span: Span) {
        let message = match coverage {
            Coverage::Complete => return,
            Coverage::Missing(value) if value == "_" => {
                "this `match` does not take every value".to_owned()
            }
            Coverage::Missing(value) => format!("this `match` has no arm for `{value}`"),
            Coverage::TooMuchWork => {
                format!(
                    "this `match` is over the limit on the work of checking its arms, {MOST_WORK}"
                )
            }
        };
        self.report.add(error(span, message).with_hint("end it with an arm `_ => …`"));
    }
}
