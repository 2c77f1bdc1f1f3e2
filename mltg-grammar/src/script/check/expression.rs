//! Names, operators and suffixes.

use mltg_runtime::span::Span;

use super::body::{Body, Meaning};
use super::constant;
use super::typing::{unify, unsettled};
use crate::read::Name;
use crate::report::error;
use crate::script::builtin::Builtin;
use crate::script::operator::{Operator, Prefix};
use crate::script::typed::{Kind, Node};
use crate::script::written::{Annotation, Expr, Form};
use crate::types::Type;

/// No wish for a type.
pub const ANY: &Type = &Type::Unknown;

impl Body<'_> {
    /// Checks `expr`, which must be of type `wanted`.
    pub fn expect(&mut self, expr: &Expr, wanted: &Type) -> Node {
        let node = self.infer(expr, wanted);
        self.conform(node, wanted)
    }

    /// Checks `expr`, whose type must follow from itself.
    pub fn value(&mut self, expr: &Expr) -> Node {
        let mut node = self.infer(expr, ANY);
        if matches!(expr.form, Form::Rust(..)) {
            return self.fail(unsettled(expr.span));
        }
        node.ty = self.settled(&node);
        node
    }

    /// Checks `expr`. `hint` only fills in what it does not say itself.
    pub fn infer(&mut self, expr: &Expr, hint: &Type) -> Node {
        let node = self.infer_form(expr, hint);
        self.within_limit(node)
    }

    fn infer_form(&mut self, expr: &Expr, hint: &Type) -> Node {
        let span = expr.span;
        match &expr.form {
            Form::Broken => Node::invalid(span),
            Form::Int(value) => Node::int(span, *value),
            Form::Bool(value) => Node::new(span, Type::Bool, Kind::Bool(*value)),
            Form::Text(text) => Node::new(span, Type::Text, Kind::Text(text.clone())),
            Form::Name(_) | Form::Member(..) => self.path(expr),
            Form::Facility(facility) => match self.facility(facility) {
                Some(code) => Node::int(span, code),
                None => Node::invalid(span),
            },
            Form::Tuple(parts) => self.tuple(parts, hint, span),
            Form::List(items) => self.list(items, hint, span),
            Form::Prefix(prefix, operand) => self.prefix(*prefix, operand, hint, span),
            Form::Chain(first, rest) => self.chain(first, rest),
            Form::Cast(operand, target) => self.cast(operand, target, span),
            Form::Part(tuple, index) => self.part(tuple, *index, span),
            Form::Index(base, index) => self.index(base, index, span),
            Form::Slice(parts) => self.slice(parts, span),
            Form::Range { .. } => self.stray_range(span),
            Form::Method(receiver, name, arguments) => self.method(receiver, name, arguments, span),
            Form::Function(name, arguments) => self.function(name, arguments, hint, span),
            Form::Rust(path, arguments) => self.rust_call(path, arguments, hint, span),
            Form::Block(block) => self.block(block, hint),
            Form::If(branches, last) => self.conditional(branches, last.as_ref(), hint, span),
            Form::Match(subject, arms) => self.selection(subject, arms, hint, span),
            Form::For(parts) => self.for_loop(&parts.0, &parts.1, &parts.2, span),
            Form::While(branch) => self.while_loop(branch, span),
            Form::Let(parts) => self.binding(&parts.0, parts.1.as_ref(), &parts.2, span),
            Form::Assign(target, operator, value) => self.assign(target, *operator, value, span),
            Form::Return(value) => self.exit(value.as_deref(), span),
            Form::Break => self.jump(Kind::Break, "break", span),
            Form::Continue => self.jump(Kind::Continue, "continue", span),
        }
    }

    fn stray_range(&mut self, span: Span) -> Node {
        let help = "a slice of bits is written `x[7:4]`";
        self.fail(error(span, "a range can only stand after `for … in`").with_hint(help))
    }

    fn path(&mut self, expr: &Expr) -> Node {
        let span = expr.span;
        let Some(path) = dotted(expr) else {
            return self.member(expr);
        };
        match self.find(&path) {
            Some(Meaning::Slot(slot)) => self.read(slot, span),
            Some(Meaning::Field(field)) => self.read_field(field, span),
            Some(Meaning::Group) => self.fail(self.not_a_field(&path, span)),
            None if path == "None" => {
                Node::new(span, Type::Option(Box::new(Type::Unknown)), Kind::Option(None))
            }
            None => match path.split('.').next().and_then(|first| self.find(first)) {
                Some(Meaning::Slot(_)) => self.member(expr),
                _ => self.fail(self.unknown(&path, span)),
            },
        }
    }

    fn member(&mut self, expr: &Expr) -> Node {
        if let Form::Member(base, Name { text, span }) = &expr.form
            && let ty = self.value(base).ty
            && ty != Type::Unknown
        {
            self.report.add(error(*span, format!("`{ty}` has no part named `{text}`")));
        }
        Node::invalid(expr.span)
    }

    fn tuple(&mut self, parts: &[Expr], hint: &Type, span: Span) -> Node {
        if parts.is_empty() {
            return Node::unit(span);
        }
        let hints = if let Type::Tuple(hints) = hint { &hints[..] } else { &[] };
        let hints = hints.iter().chain(std::iter::repeat(ANY));
        let parts: Vec<Node> =
            parts.iter().zip(hints).map(|(part, hint)| self.expect(part, hint)).collect();
        let ty = Type::Tuple(parts.iter().map(|part| part.ty.clone()).collect());
        Node::new(span, ty, Kind::Tuple(parts))
    }

    fn list(&mut self, items: &[Expr], hint: &Type, span: Span) -> Node {
        let mut ty = if let Type::List(item) = hint { (**item).clone() } else { Type::Unknown };
        let mut nodes = Vec::new();
        for item in items {
            let node = self.expect(item, &ty);
            ty = unify(&ty, &node.ty).unwrap_or(ty);
            nodes.push(node);
        }
        let mut list = Node::new(span, Type::List(Box::new(ty)), Kind::List(nodes));
        list.refine_inside();
        list
    }

    fn prefix(&mut self, prefix: Prefix, operand: &Expr, hint: &Type, span: Span) -> Node {
        let operand = match (prefix, &operand.form) {
            (Prefix::Negate, _) => self.expect(operand, &Type::Int),
            (Prefix::Not, Form::Rust(..)) if *hint == Type::Int => self.expect(operand, hint),
            (Prefix::Not, Form::Rust(..)) => self.expect(operand, &Type::Bool),
            (Prefix::Not, _) => self.value(operand),
        };
        match operand.ty.clone() {
            Type::Unknown => Node::invalid(span),
            ty @ (Type::Int | Type::Bool) => {
                self.fold(Node::new(span, ty, Kind::Prefix(prefix, Box::new(operand))))
            }
            other => self.fail(error(span, format!("`!` does not apply to `{other}`"))),
        }
    }

    fn chain(&mut self, first: &Expr, rest: &[(Operator, Expr)]) -> Node {
        let mut left = match (&first.form, rest.first()) {
            (Form::Rust(..), Some((operator, right))) => {
                let wanted = match right.form {
                    _ if operator.is_lazy() => Type::Bool,
                    Form::Text(_) => Type::Text,
                    Form::Bool(_) => Type::Bool,
                    _ => Type::Int,
                };
                self.expect(first, &wanted)
            }
            _ => self.value(first),
        };
        for (operator, right) in rest {
            left = self.operation(left, *operator, right);
        }
        left
    }

    /// `left operator right`, of which `left` is checked already.
    pub fn operation(&mut self, mut left: Node, operator: Operator, right: &Expr) -> Node {
        use Operator::{Add, BitAnd, BitOr, BitXor, Equal, NotEqual};
        let span = left.span.to(right.span);
        let wanted = match (&left.ty, operator) {
            _ if operator.is_lazy() => Type::Bool,
            (Type::Unknown, _) => Type::Unknown,
            (Type::Bool, Equal | NotEqual | BitAnd | BitOr | BitXor) => Type::Bool,
            (Type::Text, _) if operator == Add || operator.is_comparison() => Type::Text,
            (Type::Int | Type::Bool | Type::Text, _) => Type::Int,
            (Type::Option(_), _) if !matches!(operator, Equal | NotEqual) => Type::Int,
            (other, _) => {
                let message = format!("`{}` does not apply to `{other}`", operator.marks());
                left = self.fail(error(left.span, message).with_hint("take it apart with `match`"));
                Type::Unknown
            }
        };
        let left = self.conform(left, &wanted);
        let right = self.expect(right, if left.ty == Type::Unknown { ANY } else { &wanted });
        if left.ty == Type::Unknown || right.ty == Type::Unknown {
            return Node::invalid(span);
        }
        if let Some(mistake) = constant::refusal(operator, &right) {
            return self.fail(error(span, mistake));
        }
        if matches!(operator, Equal | NotEqual) {
            self.doubt_equality(&left, &right);
        }
        if operator.is_comparison() {
            self.inspect(&left);
            self.inspect(&right);
        }
        self.fold(left.combine(operator, right))
    }

    fn cast(&mut self, operand: &Expr, target: &Annotation, span: Span) -> Node {
        let operand = match operand.form {
            Form::Rust(..) => self.expect(operand, &target.ty),
            _ => self.value(operand),
        };
        match (&operand.ty, &target.ty) {
            (Type::Unknown, _) => Node::invalid(span),
            (Type::Bool, Type::Int) => self.fold(Node::builtin(span, Builtin::AsInt, vec![operand])),
            (from, to) if from == to => operand,
            (from, to) => self.fail(
                error(span, format!("`as` cannot turn `{from}` into `{to}`"))
                    .with_hint("it turns a `bool` into an `int`; `x[7:0]` takes bits, and `x != 0` gives a `bool`"),
            ),
        }
    }

    fn part(&mut self, tuple: &Expr, index: usize, span: Span) -> Node {
        let tuple = self.value(tuple);
        match &tuple.ty {
            Type::Unknown => Node::invalid(span),
            Type::Tuple(parts) if index < parts.len() => {
                Node::new(span, parts[index].clone(), Kind::Part(Box::new(tuple), index))
            }
            other => self.fail(error(span, format!("`{other}` has no part {index}"))),
        }
    }

    fn index(&mut self, base: &Expr, index: &Expr, span: Span) -> Node {
        let (base, index) = (self.value(base), self.expect(index, &Type::Int));
        match &base.ty {
            Type::Unknown => Node::invalid(span),
            Type::Int => {
                self.doubt_bit(&base, &index);
                self.fold(Node::builtin(span, Builtin::Bit, vec![base, index]))
            }
            Type::List(item) if item.holds_rust() => self.fail(
                error(span, format!("a `{item}` cannot be copied out of its list"))
                    .with_hint("go through the list with `for`"),
            ),
            Type::List(item) => {
                Node::new(span, (**item).clone(), Kind::Builtin(Builtin::Item, vec![index, base]))
            }
            other => self.fail(error(span, format!("`{other}` has neither bits nor items"))),
        }
    }

    fn slice(&mut self, parts: &[Expr; 3], span: Span) -> Node {
        let parts: Vec<_> = parts.iter().map(|part| self.expect(part, &Type::Int)).collect();
        self.doubt_bit(&parts[0], &parts[2]);
        self.fold(Node::builtin(span, Builtin::Bits, parts))
    }
}

/// `expr` as a path such as `mem.read`, if it is one.
pub fn dotted(expr: &Expr) -> Option<String> {
    match &expr.form {
        Form::Name(name) => Some(name.text.clone()),
        Form::Member(base, name) => Some(format!("{}.{}", dotted(base)?, name.text)),
        _ => None,
    }
}
