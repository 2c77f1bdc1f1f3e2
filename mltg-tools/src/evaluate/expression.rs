//! Operands, operators and messages.

use std::rc::Rc;

use mltg_grammar::script::{Kind, Link, Message, Node, Operation, Piece, Prefix, Template};
use mltg_micro::assembler::{Part, Unary};
use mltg_micro::value::{Bool, Int};

use super::{Flow, Jump, Run, Value};

impl<'input> Run<'_, '_, 'input> {
    pub(super) fn value(&mut self, node: &'input Node) -> Flow<Value<'input>> {
        match &node.kind {
            Kind::Option(Some(_)) | Kind::List(_) | Kind::Tuple(_) | Kind::Part(..) => {
                self.compound(node)
            }
            Kind::Field(field, default) => self.field(*field, *default),
            Kind::Prefix(prefix, operand) => self.prefix(*prefix, operand),
            Kind::Chain(first, links) => self.chain(first, links),
            Kind::Builtin(builtin, arguments) => self.builtin(*builtin, arguments, &node.ty),
            Kind::Call(routine, arguments) => self.call(*routine, arguments),
            Kind::Format(template) => self.format(template),
            Kind::Message(message) => self.message(message, node.span.start),
            Kind::Emit { store, prepare, is_fill } => self.emit(*store, *prepare, *is_fill),
            Kind::Block(statements, value) => self.block(statements, value.as_deref()),
            Kind::Sequence(statements) => self.block(statements, None),
            Kind::Let(local, value) => self.bind(*local, value),
            Kind::Change(slot, change, arguments) => self.change(*slot, *change, arguments),
            Kind::If(choice) => self.choose(choice, &node.ty),
            Kind::Loop(repetition) => self.repeat(repetition),
            Kind::Return(value) => self.leave(value),
            _ => self.leaf(node),
        }
    }

    fn leaf(&mut self, node: &'input Node) -> Flow<Value<'input>> {
        Ok(match &node.kind {
            Kind::Int(value) => Value::Int(Int::new(*value)),
            Kind::Bool(value) => Value::Bool(Bool::new(*value)),
            Kind::Text(text) => Value::Text(text.into()),
            Kind::Read(slot) => self.slot(*slot).clone(),
            Kind::Option(_) => Value::Option(None),
            Kind::Unit | Kind::Declare(_) => Value::Unit,
            Kind::Break => return Err(Jump::Break),
            Kind::Continue => return Err(Jump::Continue),
            Kind::Rust(path, _) => {
                let message =
                    format!("`call {path}` is Rust, so this description must be compiled");
                self.assembler.fail(self.span, message);
                Value::poison(&node.ty)
            }
            _ => Value::poison(&node.ty),
        })
    }

    pub(super) fn values(&mut self, nodes: &'input [Node]) -> Flow<Vec<Value<'input>>> {
        let mut values = Vec::with_capacity(nodes.len());
        for node in nodes {
            values.push(self.value(node)?);
        }
        Ok(values)
    }

    fn compound(&mut self, node: &'input Node) -> Flow<Value<'input>> {
        match &node.kind {
            Kind::Option(Some(inner)) => {
                self.value(inner).map(|it| Value::Option(Some(Rc::new(it))))
            }
            Kind::List(items) => self.values(items).map(|items| Value::List(Rc::new(items))),
            Kind::Tuple(parts) => self.values(parts).map(|parts| Value::Tuple(parts.into())),
            Kind::Part(tuple, index) => {
                self.value(tuple).map(|tuple| tuple.items()[*index].clone())
            }
            _ => self.leaf(node),
        }
    }

    fn prefix(&mut self, prefix: Prefix, operand: &'input Node) -> Flow<Value<'input>> {
        self.value(operand).map(|value| match (prefix, value) {
            (_, Value::Bool(value)) => Value::Bool(self.assembler.not(value, self.span)),
            (Prefix::Not, value) => {
                Value::Int(self.assembler.unary(Unary::Not, value.int(), self.span))
            }
            (Prefix::Negate, value) => {
                Value::Int(self.assembler.unary(Unary::Neg, value.int(), self.span))
            }
        })
    }

    fn chain(&mut self, first: &'input Node, links: &'input [Link]) -> Flow<Value<'input>> {
        let mut left = self.value(first)?;
        for link in links {
            if self.goes_on(&mut left, link) {
                left = self.value(&link.operand).map(|right| self.operate(left, link, &right))?;
            }
        }
        Ok(left)
    }

    /// Whether the operand of `link` is needed.
    fn goes_on(&mut self, left: &mut Value<'input>, link: &Link) -> bool {
        let Operation::Lazy(decisive) = link.operator.operation() else { return true };
        if link.needs_decision {
            *left = Value::Bool(self.assembler.decide(left.bool(), self.span));
        }
        left.bool().get() != Some(decisive) && !left.bool().is_poisoned()
    }

    fn operate(
        &mut self,
        left: Value<'input>,
        link: &Link,
        right: &Value<'input>,
    ) -> Value<'input> {
        let (assembler, span) = (&mut *self.assembler, self.span);
        match (link.operator.operation(), left) {
            (Operation::Lazy(true), left) => {
                Value::Bool(assembler.or(left.bool(), right.bool(), span))
            }
            (Operation::Lazy(false), left) => {
                Value::Bool(assembler.and(left.bool(), right.bool(), span))
            }
            (Operation::Compare(operator), Value::Text(left)) => {
                Value::Bool(operator.apply(&*left, right.text()).into())
            }
            (Operation::Compare(operator), left) => {
                Value::Bool(assembler.compare(operator, left.int(), right.int(), span))
            }
            (Operation::Binary(_), Value::Text(left)) => {
                Value::Text(assembler.concatenate(left, right.text(), span))
            }
            (Operation::Binary(operator), Value::Bool(left)) => {
                Value::Bool(assembler.logic(operator, left, right.bool(), span))
            }
            (Operation::Binary(operator), left) => {
                Value::Int(assembler.binary(operator, left.int(), right.int(), span))
            }
        }
    }

    fn format(&mut self, template: &'input Template) -> Flow<Value<'input>> {
        let values = self.values(&template.arguments)?;
        Ok(Value::Text(with_parts(template, &values, |parts| {
            self.assembler.format(parts, self.span)
        })))
    }

    fn message(&mut self, message: &'input Message, site: u32) -> Flow<Value<'input>> {
        let unless = match &message.unless {
            Some(condition) => Some(self.value(condition)?.bool()),
            None => None,
        };
        if unless.is_none_or(|unless| unless.get() != Some(true)) {
            let values = self.values(&message.template.arguments)?;
            with_parts(&message.template, &values, |parts| match unless {
                Some(condition) => self.assembler.site(site).assert(condition, parts, self.span),
                None => self.assembler.site(site).message(message.severity, parts, self.span),
            });
        }
        Ok(Value::Unit)
    }
}

fn with_parts<T>(
    template: &Template,
    values: &[Value<'_>],
    take: impl FnOnce(&[Part<'_>]) -> T,
) -> T {
    let padded = |piece: &Piece| match *piece {
        Piece::Argument(index, spec) if let Value::Text(text) = &values[index] => spec.text(text),
        _ => String::new(),
    };
    let texts: Vec<String> = template.pieces.iter().map(padded).collect();
    let parts = template.pieces.iter().zip(&texts).map(|(piece, padded)| match *piece {
        Piece::Text(ref text) => Part::Text(text),
        Piece::Argument(index, spec) => match values[index] {
            Value::Int(value) => Part::Int(value, spec),
            Value::Bool(value) => Part::Bool(value, spec),
            _ => Part::Text(padded),
        },
    });
    take(&parts.collect::<Vec<_>>())
}
