//! Splits a description into Rust's tokens, and pairs its brackets.

use mltg_runtime::characters;
use mltg_runtime::source::decode::Foreign;
use mltg_runtime::span::Span;

use crate::report::{Fallible, error};

/// The deepest nesting of brackets. Every later stage may recurse that deep.
const MOST_NESTING: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Word,
    Lifetime,
    Number,
    /// A string of any sort: plain, raw, byte or C.
    String,
    Character,
    /// One character of punctuation.
    Mark,
    /// An opening bracket, with the number of tokens from it to its closing one.
    Open(u32),
    Close,
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
}

pub fn tokenize(text: &str) -> Fallible<Vec<Token>> {
    let mut tokens = Vec::new();
    let Err(mistake) = read_all(text, &mut tokens) else { return Ok(tokens) };
    // A string that was closed with `”` runs on to the next `"`, and turns all that follows inside out.
    let strings =
        tokens.iter().filter(|token| token.kind == Kind::String).map(|it| it.span.range());
    let failed_at = skip_trivia(text, tokens.last().map_or(0, |last| last.span.end as usize));
    let unclosed =
        failed_at.ok().filter(|&at| text[at..].starts_with('"')).map(|at| at..text.len());
    for string in strings.chain(unclosed) {
        let (start, string) = (string.start, &text[string]);
        if let Some((offset, quote)) = characters::false_quote(string.as_bytes(), b'"')
            && !string[..offset].contains('“')
        {
            let opening = Span::new(start, start + 1);
            Err(
                stray(quote, start + offset).with_related(opening, "it does not close this string")
            )?;
        }
    }
    Err(mistake)
}

fn read_all(text: &str, tokens: &mut Vec<Token>) -> Fallible<()> {
    let mut open: Vec<usize> = Vec::new();
    let mut at = skip_trivia(text, 0)?;
    while at < text.len() {
        let (kind, end) = token_at(text, at)?;
        let span = Span::new(at, end);
        if matches!(kind, Kind::Open(_)) {
            if open.len() == MOST_NESTING {
                Err(error(
                    span,
                    format!("brackets nest deeper than the limit on nesting, {MOST_NESTING}"),
                ))?;
            }
            open.push(tokens.len());
        } else if kind == Kind::Close {
            let found = &text[span.range()];
            let index =
                open.pop().ok_or_else(|| error(span, format!("this `{found}` closes nothing")))?;
            let (opening, wanted) =
                (tokens[index].span, closing(&text[tokens[index].span.range()]));
            if wanted != found {
                Err(error(span, format!("expected `{wanted}`, found `{found}`"))
                    .with_related(opening, "opened here"))?;
            }
            tokens[index].kind = Kind::Open((tokens.len() - index) as u32);
        }
        tokens.push(Token { kind, span });
        at = skip_trivia(text, end)?;
    }
    if let Some(&index) = open.last() {
        let opening = &text[tokens[index].span.range()];
        let help = format!("close it with `{}`", closing(opening));
        Err(error(tokens[index].span, format!("unclosed `{opening}`")).with_help(help))?;
    }
    Ok(())
}

fn closing(opening: &str) -> &'static str {
    match opening {
        "(" => ")",
        "[" => "]",
        _ => "}",
    }
}

fn skip_trivia(text: &str, mut at: usize) -> Fallible<usize> {
    let bytes = text.as_bytes();
    loop {
        match bytes[at..] {
            [b' ' | b'\t'..=b'\r', ..] => at += 1,
            [b'/', b'/', ..] => at += text[at..].find(['\n', '\r']).unwrap_or(text.len() - at),
            [b'/', b'*', ..] => {
                let (start, mut depth) = (at, 1);
                at += 2;
                while depth > 0 {
                    match bytes[at..] {
                        [b'/', b'*', ..] => (at, depth) = (at + 2, depth + 1),
                        [b'*', b'/', ..] => (at, depth) = (at + 2, depth - 1),
                        [] => Err(error(Span::new(start, start + 2), "unclosed comment")
                            .with_hint("close it with `*/`"))?,
                        _ => at += 1,
                    }
                }
            }
            _ => return Ok(at),
        }
    }
}

fn word_end(text: &str, start: usize) -> usize {
    start
        + text[start..]
            .find(|c: char| !c.is_alphanumeric() && c != '_')
            .unwrap_or(text.len() - start)
}

fn token_at(text: &str, start: usize) -> Fallible<(Kind, usize)> {
    let rest = &text[start..];
    let first = rest.chars().next().unwrap_or_default();
    Ok(match first {
        '(' | '[' | '{' => (Kind::Open(0), start + 1),
        ')' | ']' | '}' => (Kind::Close, start + 1),
        '"' => (Kind::String, string_end(text, start, start, false)?),
        '\'' => quoted(text, start, start)?,
        '0'..='9' => (Kind::Number, number_end(text, start)),
        _ if first.is_alphabetic() || first == '_' => {
            let end = word_end(text, start);
            match (&text[start..end], &text.as_bytes()[end..]) {
                ("b" | "c", [b'"', ..]) => (Kind::String, string_end(text, start, end, false)?),
                ("b", [b'\'', ..]) => quoted(text, start, end)?,
                ("r" | "br" | "cr", _) if text[end..].trim_start_matches('#').starts_with('"') => {
                    (Kind::String, string_end(text, start, end, true)?)
                }
                ("r", [b'#', next, ..]) if next.is_ascii_alphabetic() => {
                    (Kind::Word, word_end(text, end + 1))
                }
                _ => (Kind::Word, end),
            }
        }
        _ if first.is_ascii_punctuation() && !matches!(first, '`' | '\\') => {
            (Kind::Mark, start + 1)
        }
        _ => Err(stray(first, start))?,
    })
}

fn stray(character: char, at: usize) -> mltg_runtime::diagnostic::Diagnostic {
    let mut diagnostic =
        characters::unexpected(character, Span::new(at, at + character.len_utf8()));
    diagnostic.kind = mltg_runtime::ErrorKind::Description;
    diagnostic
}

fn number_end(text: &str, start: usize) -> usize {
    let bytes = text.as_bytes();
    let mut end = word_end(text, start);
    let is_decimal = !text[start..].starts_with("0x");
    let follows_dot = text[..start].ends_with('.') && !text[..start].ends_with("..");
    if is_decimal && !follows_dot && matches!(bytes[end..], [b'.', b'0'..=b'9', ..]) {
        end = word_end(text, end + 1);
    }
    if is_decimal
        && matches!(bytes[end - 1..], [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..])
        && matches!(bytes[end - 2], b'0'..=b'9' | b'_')
    {
        end = word_end(text, end + 1);
    }
    end
}

/// The end of the string whose prefix is `text[start..at]`.
fn string_end(text: &str, start: usize, at: usize, is_raw: bool) -> Fallible<usize> {
    let hashes = text[at..].bytes().take_while(|&byte| byte == b'#').count();
    let body = at + hashes + 1;
    let mut characters = text[body..].char_indices();
    while let Some((offset, character)) = characters.next() {
        let after = body + offset + 1;
        match character {
            '\\' if !is_raw => _ = characters.next(),
            '"' if text[after..].bytes().take(hashes).filter(|&byte| byte == b'#').count()
                == hashes =>
            {
                return Ok(after + hashes);
            }
            _ if Foreign::from_stand_in(character).is_some() => {
                Err(stray(character, body + offset))?
            }
            _ => {}
        }
    }
    Err(error(Span::new(start, body), "unclosed string")
        .with_help(format!("close it with `\"{}`", "#".repeat(hashes))))?
}

/// A character or a lifetime, whose quote is at `at`.
fn quoted(text: &str, start: usize, at: usize) -> Fallible<(Kind, usize)> {
    let body = &text[at + 1..];
    let first = body.chars().next().unwrap_or_default();
    let length = match first {
        '\\' => body
            .get(2..)
            .and_then(|rest| rest.find('\''))
            .filter(|&length| length < 12)
            .map(|length| length + 2),
        _ => body
            .get(first.len_utf8()..)
            .filter(|rest| rest.starts_with('\''))
            .map(|_| first.len_utf8()),
    };
    let end = word_end(text, at + 1);
    match length {
        Some(length) => Ok((Kind::Character, at + length + 2)),
        None if end > at + 1 && !text[end..].starts_with('\'') => Ok((Kind::Lifetime, end)),
        None => Err(error(Span::new(start, at + 1), "single quotes hold one character")
            .with_hint("write text in double quotes"))?,
    }
}
