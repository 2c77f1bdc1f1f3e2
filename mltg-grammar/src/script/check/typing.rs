//! How types meet. `Type::Unknown` stands for "anything": no wish, a mistake, or a `return`.

use mltg_runtime::span::Span;

use super::body::Body;
use crate::report::error;
use crate::script::typed::{Kind, Node};
use crate::types::Type;

/// The most parts of one type. `let b = (a, a);` doubles them.
const MOST_TYPE_PARTS: usize = 100;

/// The type that is both `left` and `right`.
pub fn unify(left: &Type, right: &Type) -> Option<Type> {
    Some(match (left, right) {
        (Type::Unknown, other) | (other, Type::Unknown) => other.clone(),
        (Type::Option(left), Type::Option(right)) => Type::Option(Box::new(unify(left, right)?)),
        (Type::List(left), Type::List(right)) => Type::List(Box::new(unify(left, right)?)),
        (Type::Tuple(left), Type::Tuple(right)) if left.len() == right.len() => {
            let parts = left.iter().zip(right).map(|(left, right)| unify(left, right));
            Type::Tuple(parts.collect::<Option<_>>()?)
        }
        (Type::Rust(one), Type::Rust(other)) if squeezed(one).eq(squeezed(other)) => left.clone(),
        _ => (left == right).then(|| left.clone())?,
    })
}

fn squeezed(text: &str) -> impl Iterator<Item = char> {
    text.chars().filter(|character| !character.is_whitespace())
}

/// `ty` and all the types inside it.
pub fn parts(ty: &Type) -> Vec<&Type> {
    let mut parts = vec![ty];
    let mut next = 0;
    while let Some(&part) = parts.get(next) {
        match part {
            Type::Option(inner) | Type::List(inner) => parts.push(inner),
            Type::Tuple(inner) => parts.extend(inner),
            _ => {}
        }
        next += 1;
    }
    parts
}

pub fn is_open(ty: &Type) -> bool {
    parts(ty).contains(&&Type::Unknown)
}

impl Node {
    /// Fills the gaps in this node's type, and in those that gave it, from `ty`.
    pub(super) fn refine(&mut self, ty: &Type) {
        if let Some(closed) = unify(&self.ty, ty).filter(|closed| *closed != self.ty) {
            self.ty = closed;
            self.refine_inside();
        }
    }

    pub(super) fn refine_inside(&mut self) {
        match (&mut self.kind, &self.ty) {
            (Kind::Block(_, Some(value)), ty) => value.refine(ty),
            (Kind::If(choice), ty) => {
                let bodies = choice.branches.iter_mut().map(|branch| &mut branch.1);
                bodies.chain(&mut choice.otherwise).for_each(|body| body.refine(ty));
            }
            (Kind::Option(Some(inner)), Type::Option(ty)) => inner.refine(ty),
            (Kind::List(items), Type::List(ty)) => {
                items.iter_mut().for_each(|item| item.refine(ty))
            }
            (Kind::Tuple(parts), Type::Tuple(types)) => {
                parts.iter_mut().zip(types).for_each(|(part, ty)| part.refine(ty));
            }
            _ => {}
        }
    }
}

impl Body<'_> {
    /// `node`, which must be of type `wanted`.
    pub fn conform(&mut self, mut node: Node, wanted: &Type) -> Node {
        if unify(&node.ty, wanted).is_some() {
            node.refine(wanted);
            return node;
        }
        let help = match (wanted, &node.ty) {
            (Type::Bool, Type::Int) => "compare it, as in `… != 0`",
            (Type::Int, Type::Bool) => "`… as int` gives 0 or 1",
            (Type::Int, Type::Text) => {
                "`symbol(…)` gives what a name stands for, and `number(…, 10)` reads a numeral"
            }
            (Type::Text, Type::Int | Type::Bool) => "`format!(\"{}\", …)` writes it as text",
            (_, Type::Option(inner)) if **inner == *wanted => {
                "take it out with `if let Some(…)` or `.unwrap_or(…)`"
            }
            (_, Type::List(inner)) if **inner == *wanted => "go through the list with `for`",
            (Type::Rust(_), Type::Int | Type::Text) => {
                "the action language has `int`, `bool` and `text`; Rust stands in `=> { … }`"
            }
            (Type::Unit, _) => "no value is wanted here: end it with `;`, or declare a type",
            _ => "",
        };
        let message = format!("expected `{wanted}`, found `{}`", node.ty);
        self.fail(error(node.span, message).with_help((!help.is_empty()).then(|| help.to_owned())))
    }

    /// `node`, unless its type has grown too large.
    pub fn within_limit(&mut self, node: Node) -> Node {
        if parts(&node.ty).len() <= MOST_TYPE_PARTS {
            return node;
        }
        let message = format!("this is over the limit on the parts of a type, {MOST_TYPE_PARTS}");
        self.fail(error(node.span, message))
    }

    /// The type of `node`, for something that keeps its value and so must know all of it.
    pub fn settled(&mut self, node: &Node) -> Type {
        // A gap that a reported mistake left is no news.
        let is_literal = matches!(&node.kind, Kind::Option(None))
            || matches!(&node.kind, Kind::List(items) if items.is_empty());
        if is_open(&node.ty) && (is_literal || !self.report.has_errors()) {
            return self.fail(unsettled(node.span)).ty;
        }
        node.ty.clone()
    }
}

pub fn unsettled(span: Span) -> mltg_runtime::diagnostic::Diagnostic {
    error(span, "the type of this is not known")
        .with_hint("state it, as in `let name: int = …;` or `let name: Option<int> = …;`")
}
