//! The little that must be known of the Rust in a description: where it ends, and what it names.

use mltg_runtime::span::Span;

use super::{Cursor, Kind, Token};
use crate::report::Fallible;

const KEYWORDS: &str = "as async await break const continue crate dyn else enum extern false fn for gen if impl in let \
    loop match mod move mut pub ref return self Self static struct super trait true try type unsafe use where while \
    abstract become box do final macro override priv typeof unsized virtual yield _";

pub fn is_keyword(word: &str) -> bool {
    KEYWORDS.split(' ').any(|keyword| keyword == word)
}

/// Takes at least one token, up to one of `ends` that is outside all brackets and `<…>`.
pub fn until<'a>(cursor: &mut Cursor<'a>, ends: &[&str], what: &str) -> Fallible<Cursor<'a>> {
    let start = *cursor;
    let mut depth = 0usize;
    while !cursor.is_empty()
        && !cursor.at(";")
        && (depth > 0 || !ends.iter().any(|end| cursor.at(end)))
    {
        if !cursor.eat("->") {
            depth =
                (depth + usize::from(cursor.at("<"))).saturating_sub(usize::from(cursor.at(">")));
            cursor.skip();
        }
    }
    match start.tokens().len() - cursor.tokens().len() {
        0 => Err(cursor.expected(what))?,
        length => Ok(start.first(length)),
    }
}

/// All that is left of `cursor`.
pub fn span(cursor: &Cursor<'_>) -> Span {
    cursor.span().to(cursor.tokens().last().map_or(cursor.span(), |last| last.span))
}

/// Those of `tokens` that lie in `span`.
pub fn within(tokens: &[Token], span: Span) -> &[Token] {
    let first = tokens.partition_point(|token| token.span.start < span.start);
    &tokens[first..first + tokens[first..].partition_point(|token| token.span.start < span.end)]
}

/// Every name in `tokens` that may be a local variable, those that a format string captures too.
pub fn mentions<'a>(text: &'a str, tokens: &[Token]) -> Vec<&'a str> {
    let mut names = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        let word = &text[token.span.range()];
        let before =
            index.checked_sub(1).map_or("", |before| &text[..tokens[before].span.end as usize]);
        let is_member = before.ends_with("::") || before.ends_with('.') && !before.ends_with("..");
        match token.kind {
            Kind::Word if !is_member && !is_keyword(word) => {
                names.push(word.trim_start_matches("r#"))
            }
            Kind::String => {
                for inside in
                    word.split('{').skip(1).filter_map(|piece| Some(piece.split_once('}')?.0))
                {
                    let (name, format) = inside.split_once(':').unwrap_or((inside, ""));
                    names.push(name.trim());
                    let widths =
                        format.split_inclusive('$').filter_map(|piece| piece.strip_suffix('$'));
                    names.extend(widths.map(|piece| {
                        let word = piece
                            .rsplit(|c: char| !c.is_alphanumeric() && c != '_')
                            .next()
                            .unwrap_or(piece);
                        word.trim_start_matches(|c: char| c.is_ascii_digit())
                    }));
                }
            }
            _ => {}
        }
    }
    names
}
