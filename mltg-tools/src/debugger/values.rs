//! Values as `Debug` prints them: put in one order, folded, and opened.

use std::hash::{DefaultHasher, Hash, Hasher};

/// The deepest indentation of an opened value.
const MOST_INDENTS: usize = 24;
const WIDTH: usize = 76;

/// It is only compared within one process.
pub fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

/// Whether its type has no `Debug`, so that nothing can be said of it.
pub fn is_opaque(value: &str) -> bool {
    pieces(value).any(|piece| !piece.starts_with('"') && piece.contains(" without Debug>"))
}

/// Each bracket, each comma, each literal, and the runs of text between them.
fn pieces(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let (mut bytes, first) = (text.bytes().enumerate().skip(1), *text.as_bytes().first()?);
        let length = match first {
            b'(' | b')' | b'[' | b']' | b'{' | b'}' | b',' => 1,
            b'"' | b'\'' => {
                let mut is_escaped = false;
                let end = bytes.find(|&(_, byte)| {
                    !std::mem::replace(&mut is_escaped, false) && {
                        is_escaped = byte == b'\\';
                        byte == first
                    }
                });
                end.map_or(1, |(end, _)| end + 1)
            }
            _ => bytes
                .find(|(_, byte)| b"()[]{},\"'".contains(byte))
                .map_or(text.len(), |(end, _)| end),
        };
        let piece;
        (piece, text) = text.split_at(length);
        Some(piece)
    })
}

/// With the entries of each map and set in order, since a hashed one has none of its own.
pub fn sorted(value: &str) -> String {
    if !value.contains('{') {
        return value.to_owned();
    }
    let mut text = String::with_capacity(value.len());
    // For each open bracket of a map or a set, where its entries start.
    let mut open: Vec<Option<Vec<usize>>> = Vec::new();
    for piece in pieces(value) {
        let is_struct = text.ends_with(' ')
            && text.trim_end().ends_with(|c: char| c.is_alphanumeric() || c == '_');
        match piece {
            "{" if !is_struct => open.push(Some(vec![text.len() + 1])),
            "(" | "[" | "{" => open.push(None),
            "," => {
                open.last_mut().into_iter().flatten().for_each(|starts| starts.push(text.len() + 1))
            }
            ")" | "]" | "}" => {
                if let Some(starts) = open.pop().flatten().filter(|starts| starts.len() > 1) {
                    let ends = starts[1..].iter().map(|start| start - 1).chain([text.len()]);
                    let mut entries: Vec<&str> = starts
                        .iter()
                        .zip(ends)
                        .map(|(&start, end)| text[start..end].trim())
                        .collect();
                    entries.sort_by_key(|entry| {
                        (entry.bytes().take_while(u8::is_ascii_digit).count(), *entry)
                    });
                    let joined = entries.join(", ");
                    text.replace_range(starts[0].., &joined);
                }
            }
            _ => {}
        }
        text.push_str(piece);
    }
    text
}

/// With nothing that a terminal would act on.
pub fn printable(text: &str) -> String {
    let is_harmless = |c: char| {
        !c.is_control() && !matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
    };
    let harmless = |c| {
        if c == '\t' {
            ' '
        } else if is_harmless(c) {
            c
        } else {
            char::REPLACEMENT_CHARACTER
        }
    };
    text.chars().map(harmless).collect()
}

/// One line, with the middle of a long value left out.
pub fn folded(value: &str) -> String {
    let characters: Vec<char> = printable(value).chars().collect();
    if characters.len() <= WIDTH {
        return characters.into_iter().collect();
    }
    let (head, tail) = (&characters[..WIDTH / 2], &characters[characters.len() - WIDTH / 4..]);
    let hidden = characters.len() - head.len() - tail.len();
    format!("{} …{hidden} more… {}", String::from_iter(head), String::from_iter(tail))
}

/// All of it, with a line for each part of a bracket that is too long for one.
pub fn opened(value: &str) -> String {
    let pieces: Vec<&str> = pieces(value).collect();
    let (mut lengths, mut open, mut offset) = (vec![0; pieces.len()], Vec::new(), 0);
    for (index, piece) in pieces.iter().enumerate() {
        match *piece {
            "(" | "[" | "{" => open.push((index, offset)),
            ")" | "]" | "}" => {
                open.pop().into_iter().for_each(|(index, start)| lengths[index] = offset - start)
            }
            _ => {}
        }
        offset += piece.len();
    }
    let (mut text, mut broken, mut depth, mut is_fresh) = (String::new(), Vec::new(), 0, false);
    let new_line = |text: &mut String, depth: usize| {
        text.truncate(text.trim_end().len());
        *text += &format!("\n{}", "  ".repeat(depth.min(MOST_INDENTS)));
    };
    for (piece, length) in pieces.into_iter().zip(lengths) {
        if matches!(piece, ")" | "]" | "}") && broken.pop() == Some(true) {
            depth -= 1;
            new_line(&mut text, depth);
        }
        text += &printable(if is_fresh { piece.trim_start() } else { piece });
        if matches!(piece, "(" | "[" | "{") {
            broken.push(length > WIDTH - 16);
            depth += usize::from(length > WIDTH - 16);
        }
        is_fresh = matches!(piece, "(" | "[" | "{" | ",") && broken.last() == Some(&true);
        if is_fresh {
            new_line(&mut text, depth);
        }
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn maps_and_sets_are_sorted_and_nothing_else() {
        let value = r#"Env { names: {"b": {10, 9}, "a,}\"": {}}, list: [2, 1], c: '{' }"#;
        assert_eq!(
            sorted(value),
            r#"Env { names: {"a,}\"": {}, "b": {9, 10}}, list: [2, 1], c: '{' }"#
        );
        assert_eq!(sorted("}} {é, \"open"), "}} {é, \"open");
    }

    #[test]
    fn a_long_value_folds_and_opens() {
        let value = format!("{:?}", [("x".repeat(50), 1), ("y".repeat(50), 2)]);
        assert!(folded(&value).contains(" …61 more… "), "{}", folded(&value));
        assert_eq!(
            opened(&value),
            format!("[\n  (\"{}\", 1),\n  (\"{}\", 2)\n]", "x".repeat(50), "y".repeat(50))
        );
    }
}
