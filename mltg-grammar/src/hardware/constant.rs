//! Numbers that are known when the description is read: `512`, `1 << 9`, `-(2 * 3)`.

use mltg_runtime::layout::arithmetic::{Binary, Unary};
use mltg_runtime::span::Span;

use crate::read::Cursor;
use crate::report::{Fallible, error};

/// Rust's operators, loosest first.
const LEVELS: &[&[Binary]] = &[
    &[Binary::Or],
    &[Binary::Xor],
    &[Binary::And],
    &[Binary::Shl, Binary::Shr],
    &[Binary::Add, Binary::Sub],
    &[Binary::Mul, Binary::Div, Binary::Rem],
];

pub(crate) fn read(cursor: &mut Cursor<'_>) -> Fallible<(i128, Span)> {
    let start = cursor.span();
    Ok((above(cursor, 0)?, cursor.since(start)))
}

/// An expression with no operator looser than `LEVELS[least]`.
fn above(cursor: &mut Cursor<'_>, least: usize) -> Fallible<i128> {
    let start = cursor.span();
    let mut left = operand(cursor)?;
    while let Some((level, operator)) = (least..LEVELS.len()).find_map(|level| {
        LEVELS[level].iter().find(|it| cursor.eat(it.spelling())).map(|&it| (level, it))
    }) {
        let right = above(cursor, level + 1)?;
        let failure = || error(cursor.since(start), operator.failure(left, right));
        left = operator.apply(left, right).ok_or_else(failure)?;
    }
    Ok(left)
}

fn operand(cursor: &mut Cursor<'_>) -> Fallible<i128> {
    let (start, mut prefixes) = (cursor.span(), Vec::new());
    while let Some((_, prefix)) =
        [("-", Unary::Neg), ("!", Unary::Not)].into_iter().find(|(mark, _)| cursor.eat(mark))
    {
        prefixes.push(prefix);
    }
    let mut value = match cursor.group("(") {
        Ok(mut inside) => {
            let value = above(&mut inside, 0)?;
            inside.finish()?;
            value
        }
        Err(_) => cursor.integer()?.0,
    };
    for prefix in prefixes.into_iter().rev() {
        let failure = || error(cursor.since(start), prefix.failure(value));
        value = prefix.apply(value).ok_or_else(failure)?;
    }
    Ok(value)
}
