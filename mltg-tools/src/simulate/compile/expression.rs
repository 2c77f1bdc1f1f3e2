//! Operands, operators and the state.

use std::rc::Rc;

use mltg_grammar::script::{
    Change, FieldId, Kind, Link, Node, Operation, Prefix, Slot, VariableId,
};
use mltg_grammar::types::Type;
use mltg_runtime::layout::arithmetic::{Binary, Compare};
use mltg_runtime::span::Span;

use super::{Compiler, Flow, MAX_EXPANSION, MAX_LEVELS, Value, refuse};
use crate::simulate::code::{Opcode, RARE};

impl Compiler<'_> {
    pub(super) fn value(&mut self, node: &Node) -> Flow {
        self.expansion += 1;
        if self.level == MAX_LEVELS || self.expansion > MAX_EXPANSION {
            return self.too_much(node.span);
        }
        self.level += 1;
        let value = match &node.kind {
            Kind::Chain(first, links) => self.chain(first, links),
            Kind::Builtin(builtin, arguments) => self.builtin(*builtin, arguments, node.span),
            Kind::Call(routine, arguments) => self.call(*routine, arguments, node.span),
            Kind::Block(statements, value) => self.block(statements, value.as_deref()),
            Kind::Sequence(statements) => self.block(statements, None),
            Kind::If(choice) => self.choose(node, choice),
            Kind::Loop(repetition) => self.repeat(repetition, node.span),
            _ => self.simple(node),
        };
        self.level -= 1;
        value
    }

    fn too_much(&self, span: Span) -> Flow {
        let limit = match self.level {
            MAX_LEVELS => format!("levels of calls, {MAX_LEVELS}; write a loop"),
            _ => format!("expressions for one word, {MAX_EXPANSION}"),
        };
        refuse(span, format!("with its calls written out, this passes the limit on {limit}"))
    }

    fn simple(&mut self, node: &Node) -> Flow {
        let span = node.span;
        match &node.kind {
            Kind::Int(value) => Ok(Value::Known(*value)),
            Kind::Bool(value) => Ok(Value::Known((*value).into())),
            Kind::Text(text) => Ok(Value::Text(text.as_str().into())),
            Kind::Unit => Ok(Value::Unit),
            Kind::Option(None) => Ok(Value::Items([].into())),
            Kind::Option(Some(only)) => Ok(Value::Items([self.value(only)?].into())),
            Kind::List(all) | Kind::Tuple(all) => Ok(Value::Items(self.values(all)?.into())),
            Kind::Part(tuple, index) => Ok(self.items(tuple)?[*index].clone()),
            Kind::Read(Slot::Local(local)) => self.read_local(*local, span),
            Kind::Read(Slot::Variable(variable)) => {
                let register = self.program.shape.variables[self.state_of(*variable)].first;
                self.copy(&Value::Slot(register.0), span)
            }
            Kind::Field(field, _) => self.field(*field, span),
            Kind::Prefix(prefix, operand) => match (prefix, self.value(operand)?) {
                (Prefix::Negate, value) => self.binary(Binary::Sub, Value::Known(0), value, span),
                (Prefix::Not, value) if node.ty == Type::Bool => {
                    Ok(self.compare(Compare::Eq, value, Value::Known(0), span))
                }
                (Prefix::Not, value) => self.binary(Binary::Xor, value, Value::Known(-1), span),
            },
            Kind::Format(template) => self.format(template, span),
            Kind::Message(message) => self.message(message, span),
            Kind::Let(local, value) => self.value(value).map(|it| self.bind(*local, Some(it))),
            Kind::Declare(local) => Ok(self.bind(*local, None)),
            Kind::Change(slot, change, arguments) => self.change(*slot, *change, arguments, span),
            Kind::Return(value) => self.value(value).and_then(|value| self.leave(value, span)),
            Kind::Break => self.leave_turn(0, span),
            Kind::Continue => self.leave_turn(1, span),
            _ => refuse(span, "a machine cannot run this"),
        }
    }

    pub(super) fn values(&mut self, nodes: &[Node]) -> Flow<Vec<Value>> {
        nodes.iter().map(|node| self.value(node)).collect()
    }

    pub(super) fn items(&mut self, node: &Node) -> Flow<Rc<[Value]>> {
        match self.value(node)? {
            Value::Items(items) => Ok(items),
            _ => refuse(node.span, "expected a list, a tuple or an option"),
        }
    }

    fn block(&mut self, statements: &[Node], value: Option<&Node>) -> Flow {
        for statement in statements {
            self.value(statement)?;
        }
        value.map_or(Ok(Value::Unit), |value| self.value(value))
    }

    pub(super) fn state_of(&self, variable: VariableId) -> usize {
        self.machine.state_of(variable).expect("the checker lets no variable but state through")
    }

    pub(super) fn word(&self, span: Span) -> Flow<u32> {
        self.address.map_or_else(|| refuse(span, "the run has ended, so no word is current"), Ok)
    }

    fn field(&mut self, id: FieldId, span: Span) -> Flow {
        let (row, layout) = (self.program.row(self.word(span)?), &self.program.hardware.layout);
        match layout.field(id).read(&row) {
            Some(value) => Ok(Value::Known(value)),
            None => self.fail(span, format!("`{}` holds too much for an `int`", layout.path(id))),
        }
    }

    fn change(&mut self, slot: Slot, change: Change, arguments: &[Node], span: Span) -> Flow {
        let mut values = self.values(arguments)?;
        let index = match slot {
            Slot::Local(local) => return self.set_local(local, values.swap_remove(0), span),
            Slot::Variable(variable) => self.state_of(variable),
        };
        let variable = &self.program.shape.variables[index];
        let mask = i128::from(variable.mask());
        match (change, values[0].clone()) {
            (Change::Set, Value::Known(value)) => {
                self.emit(Opcode::Copy, variable.first.0, &[Value::Known(value & mask)], 0, span);
            }
            (Change::Set, value) => {
                self.emit(Opcode::And, variable.first.0, &[value, Value::Known(mask)], 0, span);
            }
            (_, value) => {
                self.effect(Opcode::Store, &[values[1].clone(), value], index as u32, span);
            }
        }
        Ok(Value::Unit)
    }

    fn chain(&mut self, first: &Node, links: &[Link]) -> Flow {
        let mut left = self.value(first)?;
        for Link { operator, operand, .. } in links {
            let span = first.span.to(operand.span).upright();
            left = match operator.operation() {
                Operation::Lazy(decisive) => self.lazy(left, decisive, operand)?,
                Operation::Compare(operator) => {
                    self.value(operand).map(|right| self.compare(operator, left, right, span))?
                }
                Operation::Binary(operator) => {
                    let right = self.value(operand)?;
                    self.binary(operator, left, right, span)?
                }
            };
        }
        Ok(left)
    }

    pub(super) fn compare(
        &mut self,
        test: Compare,
        left: Value,
        right: Value,
        span: Span,
    ) -> Value {
        let (opcode, operands) = match (test, left, right) {
            (_, Value::Known(a), Value::Known(b)) => return Value::Known(test.apply(a, b).into()),
            (_, Value::Text(a), Value::Text(b)) => return Value::Known(test.apply(a, b).into()),
            (Compare::Eq, a, b) => (Opcode::Equal, [a, b]),
            (Compare::Ne, a, b) => (Opcode::NotEqual, [a, b]),
            (Compare::Lt, a, b) | (Compare::Gt, b, a) => (Opcode::Less, [a, b]),
            (Compare::Le, a, b) | (Compare::Ge, b, a) => (Opcode::LessEqual, [a, b]),
        };
        self.compute(opcode, &operands, 0, span)
    }

    pub(super) fn binary(
        &mut self,
        operator: Binary,
        left: Value,
        right: Value,
        span: Span,
    ) -> Flow {
        use Binary::{Add, And, Mul, Or, Shl, Shr, Sub, Xor};
        use Value::Known;
        let operands = match (operator, left, right) {
            (_, Known(a), Known(b)) => match operator.apply(a, b) {
                Some(value) => return Ok(Known(value)),
                None => return self.fail(span, operator.failure(a, b)),
            },
            (_, Value::Text(a), Value::Text(b)) => return Self::text(format!("{a}{b}"), span),
            (Add | Sub | Or | Xor | Shl | Shr, other, Known(0))
            | (Add | Or | Xor, Known(0), other)
            | (Mul, other, Known(1))
            | (Mul, Known(1), other) => return Ok(other),
            (And | Mul, _, Known(0)) | (And | Mul, Known(0), _) => return Ok(Known(0)),
            (Shr, value, Known(count @ 0..128)) => {
                return Ok(self.compute(Opcode::Slice, &[value, Known(-1)], count as u32, span));
            }
            (_, a, b) => [a, b],
        };
        let opcode = match operator {
            Add => Opcode::Add,
            Sub => Opcode::Subtract,
            And => Opcode::And,
            Or => Opcode::Or,
            Xor => Opcode::Xor,
            _ => Opcode::Rare,
        };
        let extra = RARE.iter().position(|&rare| rare == operator).unwrap_or_default();
        Ok(self.compute(opcode, &operands, extra as u32, span))
    }
}
