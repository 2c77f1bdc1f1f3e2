//! Runs the code.

use std::collections::HashMap;

use crate::model::{Op, Type};

/// Gives the lines that it prints.
pub fn run(code: &[Op<'_>]) -> Result<Vec<String>, &'static str> {
    let start = |(address, op): (usize, _)| {
        if let &Op::Function(name) = op { Some((name, address)) } else { None }
    };
    let starts: HashMap<&str, usize> = code.iter().enumerate().filter_map(start).collect();
    let (mut stack, mut frame, mut callers) = (Vec::new(), Vec::new(), Vec::new());
    let (mut next, mut printed) = (0, Vec::new());
    loop {
        next += 1;
        let mut pop = || stack.pop().ok_or("the stack is empty");
        match code[next - 1] {
            Op::Push(value) => stack.push(value),
            Op::Load(slot) => stack.push(frame[slot]),
            Op::Store(slot) => {
                frame.resize(frame.len().max(slot + 1), 0);
                frame[slot] = pop()?;
            }
            Op::Binary(operator) => {
                let (right, left) = (pop()?, pop()?);
                stack.push(apply(operator, left, right).ok_or("overflow, or division by zero")?);
            }
            Op::Jump(distance) => next = next.wrapping_add_signed(distance),
            Op::JumpIfFalse(distance) => {
                next = next.wrapping_add_signed(if pop()? == 0 { distance } else { 0 })
            }
            Op::Print(Type::Bool) => printed.push((pop()? != 0).to_string()),
            Op::Print(_) => printed.push(pop()?.to_string()),
            Op::Function(_) => {}
            Op::Call(name, count) => {
                let arguments = stack.split_off(stack.len() - count);
                callers.push((next, std::mem::replace(&mut frame, arguments)));
                next = starts[name];
            }
            Op::Return => (next, frame) = callers.pop().ok_or("nothing to return to")?,
            Op::Halt => return Ok(printed),
        }
    }
}

fn apply(operator: &str, left: i64, right: i64) -> Option<i64> {
    match operator {
        "+" => left.checked_add(right),
        "-" => left.checked_sub(right),
        "*" => left.checked_mul(right),
        "/" => left.checked_div(right),
        "<" => Some((left < right).into()),
        _ => Some((left == right).into()),
    }
}
