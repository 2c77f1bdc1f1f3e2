//! Passes over the C, C++, Java, Go or Rust that yacc and lex files hold.

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Piece {
    Space,
    Comment,
    Word,
    /// A string or a character, with its quotes.
    Quoted,
    Mark,
}

pub fn is_word(character: char) -> bool {
    character == '_' || character.is_ascii_alphanumeric()
}

/// The length of the run of characters that starts `text`.
pub fn run_length(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.find(|character| !belongs(character)).unwrap_or(text.len())
}

pub fn line_length(text: &str) -> usize {
    run_length(text, |character| !matches!(character, '\n' | '\r'))
}

/// The piece that starts `text`, and its length.
pub fn piece(text: &str) -> Option<(Piece, usize)> {
    Some(match text.chars().next()? {
        '/' if text.starts_with("//") => (Piece::Comment, line_length(text)),
        '/' if text.starts_with("/*") => {
            (Piece::Comment, text[2..].find("*/").map_or(text.len(), |at| at + 4))
        }
        // A lifetime, or the separator in `1'000`: any next quote is not one that closes.
        '\'' if text[1..].starts_with(is_word)
            && quoted_length(text).is_none_or(|end| text[end..].starts_with(is_word)) =>
        {
            (Piece::Mark, 1)
        }
        '\'' | '"' => (Piece::Quoted, quoted_length(text).unwrap_or_else(|| line_length(text))),
        // A raw string of Go.
        '`' => text[1..].find('`').map_or((Piece::Mark, 1), |at| (Piece::Quoted, at + 2)),
        first if is_word(first) => (Piece::Word, run_length(text, is_word)),
        first if first.is_whitespace() => (Piece::Space, first.len_utf8()),
        first => (Piece::Mark, first.len_utf8()),
    })
}

/// The length of the quoted text that starts `text`, if it closes on its line.
pub fn quoted_length(text: &str) -> Option<usize> {
    let mut characters = text.chars();
    let quote = characters.next()?;
    loop {
        match characters.next()? {
            '\n' | '\r' => return None,
            '\\' if characters.as_str().starts_with("\r\n") => drop(characters.nth(1)),
            '\\' => drop(characters.next()),
            found if found == quote => return Some(text.len() - characters.as_str().len()),
            _ => {}
        }
    }
}

/// The length of the block in braces that starts `text`.
pub fn block_length(text: &str) -> Option<usize> {
    let (mut at, mut depth) = (0, 0_usize);
    loop {
        let (kind, mut length) = piece(&text[at..])?;
        if kind == Piece::Mark {
            match text.as_bytes()[at..] {
                [b'{', ..] => depth += 1,
                [b'}', ..] if depth <= 1 => return Some(at + 1),
                [b'}', ..] => depth -= 1,
                [b'<', b'<', ..] => length = 2,
                [b'<', b'%', ..] => depth += 1,
                [b'%', b'>', ..] if depth > 1 => depth -= 1,
                _ => {}
            }
        }
        at += length;
    }
}

/// The length of the `%{ … %}` that starts `text`.
pub fn prologue_length(text: &str) -> Option<usize> {
    let mut at = 2;
    while !text[at..].starts_with("%}") {
        at += piece(&text[at..])?.1;
    }
    Some(at + 2)
}

/// The words, quoted texts and marks of `text`.
pub fn words(mut text: &str) -> Vec<&str> {
    let mut found = Vec::new();
    while let Some((kind, length)) = piece(text) {
        if !matches!(kind, Piece::Space | Piece::Comment) {
            found.push(&text[..length]);
        }
        text = &text[length..];
    }
    found
}

/// The character of the C escape that follows a backslash, and the text after it.
pub fn escape(text: &str) -> Option<(char, &str)> {
    let number = |start: usize, most: usize, radix: u32| {
        let digits = text[start..].chars().take(most).take_while(|digit| digit.is_digit(radix));
        let end = start + digits.count();
        Some((char::from_u32(u32::from_str_radix(&text[start..end], radix).ok()?)?, &text[end..]))
    };
    let first = text.chars().next()?;
    let meant = match first {
        '0'..='7' => return number(0, 3, 8),
        'x' => number(1, 2, 16),
        'u' => number(1, 4, 16),
        'U' => number(1, 8, 16),
        _ => "abtnvfr".find(first).map(|at| (char::from(7 + at as u8), &text[1..])),
    };
    Some(meant.unwrap_or((first, &text[first.len_utf8()..])))
}

/// The value of a string or a character, which is given with its quotes.
pub fn unquoted(quoted: &str) -> String {
    let mut rest = quoted.get(1..quoted.len().saturating_sub(1)).unwrap_or_default();
    let mut value = String::new();
    while let Some((plain, escaped)) = rest.split_once('\\') {
        let (character, after) = escape(escaped).unwrap_or(('\\', escaped));
        value.push_str(plain);
        value.push(character);
        rest = after;
    }
    value + rest
}
