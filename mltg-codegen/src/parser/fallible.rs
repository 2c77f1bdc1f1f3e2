//! Guesses whether the block of a fallible action says what its error's type is.
//!
//! `{ Ok(text.parse::<u8>()? + 1) }` does not, and rustc must then be told.

use mltg_grammar::read::{Cursor, Kind};

/// Whether a `return` inside `block` may give an error.
pub fn returns_error(block: Cursor<'_>) -> bool {
    let words: Vec<&str> = block.tokens().iter().map(|token| block.text(token.span)).collect();
    words.windows(2).any(|pair| pair[0] == "return" && pair[1] != "Ok")
}

/// Whether no value that `expression` can end in shows a type of error.
pub fn leaves_error_open(mut expression: Cursor<'_>) -> bool {
    let whole = expression;
    let parts = top_level(expression);
    let words: Vec<&str> = parts.iter().map(Cursor::peek).collect();
    let inside = |part: &Cursor<'_>| {
        { *part }.group("{").is_ok_and(|inside| leaves_error_open(last_statement(inside)))
    };
    match words[..] {
        []
        | ["Ok", "("]
        | ["return", ..]
        | [.., "?"]
        | ["panic" | "todo" | "unreachable" | "unimplemented", "!", _] => true,
        ["Err", "("] => {
            whole.tokens().iter().rev().nth(3).is_some_and(|token| whole.text(token.span) == "into")
        }
        ["{"] => inside(&whole),
        ["if", ..] => {
            let is_branch = |&index: &usize| {
                words[index] == "{" && words.get(index + 1).is_none_or(|&next| next == "else")
            };
            (0..words.len()).filter(is_branch).all(|index| inside(&parts[index]))
        }
        ["match", .., "{"] => {
            expression = parts[parts.len() - 1];
            expression
                .group("{")
                .is_ok_and(|arms| arm_values(arms).into_iter().all(leaves_error_open))
        }
        _ => false,
    }
}

/// A cursor at each token that is outside all brackets.
fn top_level(mut cursor: Cursor<'_>) -> Vec<Cursor<'_>> {
    let mut parts = Vec::new();
    while !cursor.is_empty() {
        parts.push(cursor);
        cursor.skip();
    }
    parts
}

fn last_statement(inside: Cursor<'_>) -> Cursor<'_> {
    let (mut start, mut cursor) = (inside, inside);
    while !cursor.is_empty() {
        let (is_block, is_end) = (cursor.at("{"), cursor.at(";"));
        cursor.skip();
        if is_end
            || is_block
                && cursor.kind() == Some(Kind::Word)
                && !matches!(cursor.peek(), "else" | "as")
        {
            start = cursor;
        }
    }
    start
}

fn arm_values(mut arms: Cursor<'_>) -> Vec<Cursor<'_>> {
    let mut values = Vec::new();
    while !arms.is_empty() {
        if !arms.eat("=>") {
            arms.skip();
            continue;
        }
        let (start, is_block_like) = (arms, matches!(arms.peek(), "{" | "if" | "match"));
        let mut is_over = false;
        while !arms.is_empty() && !arms.at(",") && !is_over {
            is_over = is_block_like && arms.at("{");
            arms.skip();
            is_over &= !arms.at("else");
        }
        values.push(start.first(start.tokens().len() - arms.tokens().len()));
    }
    values
}
