//! Patterns. Each becomes a test and some `let`s, so that the typed form has none.

use super::body::Body;
use super::coverage::{Cover, Coverage, Domain, coverage};
use crate::read::Name;
use crate::report::error;
use crate::script::builtin::Builtin;
use crate::script::operator::{Operator, Prefix};
use crate::script::typed::{Kind, Node, Slot};
use crate::script::written::{Pattern, Shape};
use crate::types::Type;

pub struct Matching {
    /// Nothing, if the pattern takes every value.
    pub test: Option<Node>,
    pub bindings: Vec<Node>,
    pub cover: Cover,
    pub is_valid: bool,
}

/// What is gathered on the way through a pattern.
struct Walk {
    bindings: Vec<Node>,
    scope_start: usize,
    may_fail: bool,
    is_in_choice: bool,
    is_valid: bool,
}

type Tested = (Option<Node>, Cover);

impl Body<'_> {
    /// Whether reading `node` again always gives the same, at no cost.
    pub fn is_fixed(&self, node: &Node) -> bool {
        matches!(node.kind, Kind::Read(Slot::Local(local)) if !self.locals[local.index()].is_mutable)
    }

    /// Works out `value` once, in `statements`, and gives a node that can be read many times.
    pub fn keep(&mut self, value: Node, statements: &mut Vec<Node>) -> Node {
        if self.is_fixed(&value) {
            return value;
        }
        let (span, local) = (value.span, self.temporary(value.ty.clone()));
        self.facts[local.index()] = (self.domain(&value), self.class_of(&value));
        statements.push(Node::new(span, Type::Unit, Kind::Let(local, Box::new(value))));
        self.read(Slot::Local(local), span)
    }

    /// The statements of `let pattern = value;`.
    pub fn destructure(&mut self, pattern: &Pattern, mut value: Node) -> Vec<Node> {
        let mut statements = Vec::new();
        if !matches!(pattern.shape, Shape::Bind { .. }) {
            value = self.keep(value, &mut statements);
        }
        let Matching { bindings, cover, is_valid, .. } = self.matching(pattern, &value, false);
        if is_valid && !matches!(coverage(&[cover], &Domain::All), Coverage::Complete) {
            let mistake = error(pattern.span, "this pattern does not take every value");
            self.report.add(mistake.with_hint("use `if let` or `match`"));
        }
        statements.extend(bindings);
        statements
    }

    /// Checks `pattern` against `subject`, and declares its names.
    pub fn matching(&mut self, pattern: &Pattern, subject: &Node, may_fail: bool) -> Matching {
        let (bindings, scope_start) = (Vec::new(), self.scope.len());
        let mut walk =
            Walk { bindings, scope_start, may_fail, is_in_choice: false, is_valid: true };
        let (test, cover) = self.walk(pattern, subject, &mut walk);
        Matching { test, bindings: walk.bindings, cover, is_valid: walk.is_valid }
    }

    fn walk(&mut self, pattern: &Pattern, subject: &Node, walk: &mut Walk) -> Tested {
        let span = pattern.span;
        let compare =
            |operator, ty, kind| subject.clone().combine(operator, Node::new(span, ty, kind));
        let is_some = || Node::builtin(span, Builtin::IsSome, vec![subject.clone()]);
        let not =
            |test: Node| Node::new(span, Type::Bool, Kind::Prefix(Prefix::Not, Box::new(test)));
        let (test, cover) = match (&pattern.shape, &subject.ty) {
            (Shape::Any, _) => return (None, Cover::Any),
            (Shape::Tuple(parts), Type::Unit) if parts.is_empty() => return (None, Cover::Any),
            (Shape::Bind { name, is_mutable }, _) => {
                self.name(name, *is_mutable, subject, walk);
                return (None, Cover::Any);
            }
            (Shape::Either(choices), _) => return self.either(choices, subject, walk),
            (Shape::Tuple(parts), Type::Tuple(types)) if parts.len() == types.len() => {
                let (tests, covers): (Vec<_>, _) = (parts.iter().zip(types).enumerate())
                    .map(|(index, (part, ty))| {
                        let kind = Kind::Part(Box::new(subject.clone()), index);
                        self.walk(part, &Node::new(subject.span, ty.clone(), kind), walk)
                    })
                    .unzip();
                return (all(tests), Cover::Tuple(covers));
            }
            (Shape::Some(inner), Type::Option(ty)) => {
                if ty.holds_rust() && matches!(inner.shape, Shape::Tuple(_)) {
                    let message = format!("a `{ty}` can only be taken out of an option whole");
                    self.report.add(
                        error(inner.span, message)
                            .with_hint("give it a name, and take that apart with `let`"),
                    );
                }
                let kind = Kind::Builtin(Builtin::Unwrap, vec![subject.clone()]);
                let (test, cover) =
                    self.walk(inner, &Node::new(subject.span, (**ty).clone(), kind), walk);
                return (all([Some(is_some()), test]), Cover::Some(Box::new(cover)));
            }
            (Shape::None, Type::Option(_)) => (not(is_some()), Cover::None),
            (Shape::Bool(true), Type::Bool) => (subject.clone(), Cover::Bool(true)),
            (Shape::Bool(false), Type::Bool) => (not(subject.clone()), Cover::Bool(false)),
            (Shape::Text(text), Type::Text) => {
                (compare(Operator::Equal, Type::Text, Kind::Text(text.clone())), Cover::Text)
            }
            (&Shape::Range(low, high), Type::Int) if low < high => {
                let above = compare(Operator::GreaterEqual, Type::Int, Kind::Int(low));
                let below = compare(Operator::LessEqual, Type::Int, Kind::Int(high));
                (above.combine(Operator::And, below), Cover::Range(low, high))
            }
            (&Shape::Range(only, _), Type::Int) => {
                (compare(Operator::Equal, Type::Int, Kind::Int(only)), Cover::Range(only, only))
            }
            (Shape::Facility(facility), Type::Int) => {
                let code = self.facility(facility);
                walk.is_valid &= code.is_some();
                let code = code.unwrap_or_default();
                (compare(Operator::Equal, Type::Int, Kind::Int(code)), Cover::Range(code, code))
            }
            _ => return self.mismatch(pattern, subject, walk),
        };
        (Some(test), cover)
    }

    fn either(&mut self, choices: &[Pattern], subject: &Node, walk: &mut Walk) -> Tested {
        let outer = std::mem::replace(&mut walk.is_in_choice, true);
        let (tests, covers): (Vec<_>, _) =
            choices.iter().map(|choice| self.walk(choice, subject, walk)).unzip();
        walk.is_in_choice = outer;
        let tests = tests.into_iter().collect::<Option<Vec<Node>>>().into_iter().flatten();
        (tests.reduce(|any, next| any.combine(Operator::Or, next)), Cover::Either(covers))
    }

    fn mismatch(&mut self, pattern: &Pattern, subject: &Node, walk: &mut Walk) -> Tested {
        walk.is_valid = false;
        if subject.ty != Type::Unknown {
            let message = format!("this pattern cannot take a value of type `{}`", subject.ty);
            self.report.add(error(pattern.span, message));
        }
        // Its names are still declared, so that their uses give no more messages.
        let inner = match &pattern.shape {
            Shape::Some(inner) => std::slice::from_ref(&**inner),
            Shape::Tuple(parts) => parts,
            _ => &[],
        };
        for part in inner {
            self.walk(part, &Node::invalid(subject.span), walk);
        }
        (Some(Node::invalid(pattern.span)), Cover::Any)
    }

    fn name(&mut self, name: &Name, is_mutable: bool, subject: &Node, walk: &mut Walk) {
        let Name { text, span } = name;
        let earlier = &self.scope[walk.scope_start..];
        let is_repeated = earlier.iter().any(|local| self.locals[local.index()].name == *text);
        let may_be_facility = walk.may_fail && text.starts_with(char::is_uppercase);
        let mistake = match may_be_facility.then(|| self.checker.facility_help(text)).flatten() {
            Some(help) => Some(
                error(*span, format!("`{text}` here is a new name, and takes every value"))
                    .with_help(help),
            ),
            None if walk.is_in_choice => (!is_repeated).then(|| {
                error(*span, "a pattern with `|` cannot bind a name")
                    .with_hint("write an arm for each choice")
            }),
            None if is_repeated => Some(error(*span, format!("`{text}` is bound twice"))),
            None => self.checker.hiding(name, "variable"),
        };
        if let Some(mistake) = mistake {
            walk.is_valid = false;
            self.report.add(mistake);
        }
        self.doubt_hidden_state(name);
        let local = self.declare(name, subject.ty.clone(), is_mutable);
        if !is_mutable {
            self.facts[local.index()] = (self.domain(subject), self.class_of(subject));
        }
        walk.bindings.push(Node::new(
            *span,
            Type::Unit,
            Kind::Let(local, Box::new(subject.clone())),
        ));
    }

    /// The numbers that `node` can give, so that a `match` on a facility or on bits needs no `_`.
    pub fn domain(&self, node: &Node) -> Domain {
        let bits = |count: i128| match count {
            1..=126 => Domain::Ranges(vec![(0, (1 << count) - 1, None)]),
            _ => Domain::All,
        };
        match &node.kind {
            Kind::Tuple(parts) => {
                Domain::Tuple(parts.iter().map(|part| self.domain(part)).collect())
            }
            Kind::Builtin(Builtin::Bit | Builtin::AsInt, _) => bits(1),
            Kind::Builtin(Builtin::Bits, parts) => match (&parts[1].kind, &parts[2].kind) {
                (Kind::Int(high), Kind::Int(low)) => {
                    bits(high.saturating_sub(*low).saturating_add(1))
                }
                _ => Domain::All,
            },
            Kind::Field(field, _) => {
                let (low, high) = self.checker.field_range(*field);
                Domain::Ranges(vec![(low, high, None)])
            }
            _ => self.facts_of(node).map(|facts| facts.0.clone()).unwrap_or_default(),
        }
    }
}

fn all(tests: impl IntoIterator<Item = Option<Node>>) -> Option<Node> {
    tests.into_iter().flatten().reduce(|all, next| all.combine(Operator::And, next))
}
