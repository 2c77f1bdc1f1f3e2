//! Works out operators on constants, so that their mistakes show in the description.

use mltg_runtime::layout::arithmetic::{self, Binary, Unary};

use super::body::Body;
use crate::report::error;
use crate::script::builtin::Builtin;
use crate::script::operator::{Operation, Operator, Prefix};
use crate::script::typed::{Kind, Node};
use crate::types::Type;

/// The value of `node` if it is a literal, with a `bool` as 0 or 1.
pub fn number(node: &Node) -> Option<i128> {
    match &node.kind {
        Kind::Int(value) => Some(*value),
        Kind::Bool(value) => Some(i128::from(*value)),
        Kind::Block(statements, Some(value)) if statements.is_empty() => number(value),
        _ => None,
    }
}

/// Why `operator` fails with `right` whatever stands on its left.
pub fn refusal(operator: Operator, right: &Node) -> Option<&'static str> {
    match (operator, number(right)?) {
        (Operator::Divide | Operator::Remainder, 0) => Some("this divides by zero"),
        (Operator::ShiftLeft | Operator::ShiftRight, ..0) => {
            Some("this shifts by a negative count")
        }
        _ => None,
    }
}

impl Body<'_> {
    /// `node`, or its value if its operands are literals.
    pub fn fold(&mut self, node: Node) -> Node {
        match value(&node) {
            None => node,
            Some(Err(message)) => self.fail(error(node.span, message)),
            Some(Ok(value)) if node.ty == Type::Bool => {
                Node { kind: Kind::Bool(value != 0), ..node }
            }
            Some(Ok(value)) => Node::int(node.span, value),
        }
    }
}

fn value(node: &Node) -> Option<Result<i128, String>> {
    let unary =
        |operator: Unary, value| operator.apply(value).ok_or_else(|| operator.failure(value));
    Some(match &node.kind {
        Kind::Prefix(Prefix::Negate, operand) => unary(Unary::Neg, number(operand)?),
        Kind::Prefix(Prefix::Not, operand) if node.ty == Type::Bool => Ok(number(operand)? ^ 1),
        Kind::Prefix(Prefix::Not, operand) => unary(Unary::Not, number(operand)?),
        Kind::Chain(first, links) if links.len() == 1 => {
            let (left, right) = (number(first)?, number(&links[0].operand)?);
            match links[0].operator.operation() {
                Operation::Lazy(decisive) => Ok(if (left != 0) == decisive { left } else { right }),
                Operation::Compare(operator) => Ok(operator.apply(left, right).into()),
                Operation::Binary(operator) => {
                    operator.apply(left, right).ok_or_else(|| operator.failure(left, right))
                }
            }
        }
        Kind::Builtin(builtin, arguments) => {
            let argument = |index: usize| number(arguments.get(index)?);
            match builtin {
                Builtin::AsInt => Ok(argument(0)?),
                Builtin::Ones => unary(Unary::Ones, argument(0)?),
                Builtin::Min => Ok(argument(0)?.min(argument(1)?)),
                Builtin::Max => Ok(argument(0)?.max(argument(1)?)),
                Builtin::Abs if argument(0)? < 0 => unary(Unary::Neg, argument(0)?),
                Builtin::Abs => Ok(argument(0)?),
                Builtin::Bit | Builtin::Bits => {
                    let low = argument(arguments.len() - 1)?;
                    match arithmetic::slice_mask(argument(1)?, low) {
                        Ok(mask) => Ok(Binary::Shr.apply(argument(0)?, low)? & mask),
                        Err(message) => Err(message),
                    }
                }
                Builtin::Number => match (&arguments.first()?.kind, argument(1)?) {
                    (Kind::Text(text), radix) => arithmetic::number(text, radix),
                    (_, radix) => Err(arithmetic::number("0", radix).err()?),
                },
                _ => return None,
            }
        }
        _ => return None,
    })
}
