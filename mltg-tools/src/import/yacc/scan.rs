//! Cuts a yacc file into items, up to its second `%%`.

use mltg_grammar::report::{Fallible, error};
use mltg_runtime::source::decode::Foreign;
use mltg_runtime::span::Span;

use crate::import::code::{self, is_word, line_length, run_length};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Name,
    Character,
    String,
    Number,
    Directive,
    /// `<type>`.
    Tag,
    /// An action or a predicate.
    Code,
    Prologue,
    /// `%%`.
    Separator,
    Mark(char),
    End,
}

pub struct Item {
    pub kind: Kind,
    pub span: Span,
    /// The lines of the comments between the item before and the end of its line.
    pub comments_behind: Vec<String>,
    /// The lines of the other comments before this item.
    pub comments_above: Vec<String>,
}

/// grmtools gives these a Rust type as the rest of their line.
const LINE_DIRECTIVES: [&str; 3] = ["%actiontype", "%parse-param", "%parse-generics"];

/// The last item is `End`.
pub fn items(text: &str) -> Fallible<Vec<Item>> {
    let (mut items, mut at, mut separators) = (Vec::<Item>::new(), 0, 0);
    loop {
        let (mut comments_behind, mut comments_above) = (Vec::new(), Vec::new());
        let mut is_new_line = items.is_empty();
        while let Some(length) = ignored_length(&text[at..], is_new_line) {
            let ignored = &text[at..at + length];
            if ignored.starts_with("/*") && (length < 4 || !ignored.ends_with("*/")) {
                return Err(error(Span::new(at, at + 2), "this comment is never closed").into());
            }
            if ignored.starts_with('/') {
                let comments = if is_new_line { &mut comments_above } else { &mut comments_behind };
                comments.append(&mut comment_lines(ignored));
            }
            is_new_line |= matches!(ignored, "\n" | "\r");
            at += length;
        }
        let (mut kind, length) = item(&text[at..])
            .map_err(|what| error(Span::new(at, at + 1), format!("this {what} is never closed")))?;
        separators += usize::from(kind == Kind::Separator);
        if separators == 2 {
            kind = Kind::End;
        }
        let span = Span::new(at, at + length);
        items.push(Item { kind, span, comments_behind, comments_above });
        if kind == Kind::End {
            return Ok(items);
        }
        at += length;
        if LINE_DIRECTIVES.contains(&&text[span.range()])
            && !text[at..].trim_start().starts_with('{')
        {
            at += line_length(&text[at..]);
        }
    }
}

/// White space, comments, and what only concerns actions: `[name]`, and grmtools' `-> Type`.
fn ignored_length(rest: &str, is_new_line: bool) -> Option<usize> {
    match rest.chars().next()? {
        '#' if is_new_line && rest.starts_with("#line") => Some(line_length(rest)),
        ',' => Some(1),
        '[' => {
            let end = 1 + run_length(&rest[1..], |one| is_name(one) || one.is_whitespace());
            rest[end..].starts_with(']').then_some(end + 1)
        }
        '-' if rest.starts_with("->") => {
            let mut at = 0;
            loop {
                at += run_length(&rest[at..], |one| one != ':');
                if !rest[at..].starts_with("::") {
                    return Some(at);
                }
                at += 2;
            }
        }
        _ => {
            let (kind, length) =
                code::piece(rest).filter(|_| !rest.starts_with(['"', '\'', '`']))?;
            matches!(kind, code::Piece::Space | code::Piece::Comment).then_some(length)
        }
    }
}

fn is_name(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '.' | '-')
}

/// The error is the name of what is not closed.
fn item(rest: &str) -> Result<(Kind, usize), &'static str> {
    let Some(first) = rest.chars().next() else { return Ok((Kind::End, 0)) };
    let after = &rest[first.len_utf8()..];
    Ok(match first {
        '%' if after.starts_with('%') => (Kind::Separator, 2),
        '%' if after.starts_with('{') => {
            (Kind::Prologue, code::prologue_length(rest).ok_or("`%{`")?)
        }
        '%' if after.starts_with('?') => (Kind::Code, code::block_length(rest).ok_or("predicate")?),
        '%' if after.starts_with(['<', '>', '=']) => (Kind::Directive, 2),
        '%' => (Kind::Directive, 1 + run_length(after, is_name)),
        '{' => (Kind::Code, code::block_length(rest).ok_or("`{`")?),
        '\'' => (Kind::Character, code::quoted_length(rest).ok_or("character")?),
        '"' => (Kind::String, code::quoted_length(rest).ok_or("string")?),
        '_' if after.starts_with("(\"") => {
            let end = 2 + code::quoted_length(&rest[2..]).ok_or("string")?;
            (Kind::String, rest[end..].starts_with(')').then_some(end + 1).ok_or("`_(`")?)
        }
        '<' => (Kind::Tag, tag_length(rest).ok_or("`<`")?),
        '0'..='9' => (Kind::Number, run_length(rest, is_word)),
        _ if is_name(first) && first != '-' => {
            let length = run_length(rest, is_name);
            let before_arrow = rest[length..].starts_with('>') && rest[..length].ends_with('-');
            (Kind::Name, length - usize::from(before_arrow))
        }
        _ => (Kind::Mark(first), first.len_utf8()),
    })
}

fn tag_length(text: &str) -> Option<usize> {
    let mut depth = 0_usize;
    let close = text.char_indices().find(|&(at, character)| {
        match character {
            '<' => depth += 1,
            '>' if !text[..at].ends_with('-') => depth -= 1,
            _ => {}
        }
        depth == 0
    });
    close.map(|(at, _)| at + 1)
}

/// The text of a comment, without its marks, its frame of stars and its margin.
fn comment_lines(comment: &str) -> Vec<String> {
    if let Some(line) = comment.strip_prefix("//") {
        let line = line.trim_start_matches(['/', '!']);
        return vec![printable(line.strip_prefix(' ').unwrap_or(line))];
    }
    let inside = comment[2..comment.len() - 2].trim_matches('*').replace("\r\n", "\n");
    let lines: Vec<_> = inside.split(['\n', '\r']).map(printable).collect();
    let bare = lines.iter().enumerate().map(|(index, line)| {
        let line = if index == 0 { line.trim_start() } else { line };
        line.trim_start().strip_prefix('*').map_or(line, |rest| rest.trim_start_matches('*'))
    });
    let bare: Vec<_> = bare.collect();
    let indent = |line: &str| run_length(line, |one| one == ' ');
    let filled = bare.iter().skip(1).filter(|line| !line.is_empty());
    let margin = filled.map(|line| indent(line)).min().unwrap_or_default();
    let lines: Vec<_> = bare.iter().map(|line| &line[margin.min(indent(line))..]).collect();
    lines.join("\n").trim_matches('\n').lines().map(str::to_owned).collect()
}

/// `text` as one line that a description may hold in a comment.
pub fn printable(text: &str) -> String {
    let shown = text.chars().map(|one| match Foreign::from_stand_in(one) {
        Some(foreign) => foreign.likely_character(),
        None => one,
    });
    let is_direction = |one| matches!(one, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let line: String =
        shown.map(|one| if one.is_control() || is_direction(one) { ' ' } else { one }).collect();
    line.trim_end().to_owned()
}
