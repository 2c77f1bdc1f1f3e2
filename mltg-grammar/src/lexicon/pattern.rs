//! The meaning of the strings in the `lexer` section.

use mltg_runtime::lexer::Closer;
use mltg_runtime::span::Span;
use regex_syntax::ParserBuilder;
use regex_syntax::hir::{
    Class, ClassBytes, ClassBytesRange, ClassUnicode, ClassUnicodeRange, Hir, HirKind,
};

use super::section::{Delimited, LexerSection, Written};
use crate::report::{Fallible, error};

/// How deep a pattern may nest. What walks a pattern may recurse that deep.
const MOST_NESTING: u32 = 100;

/// One pattern of a class or a comment.
#[derive(Clone, Debug)]
pub struct Form {
    /// The whole text, or its opening if there is an `until`.
    pub hir: Hir,
    pub until: Option<Closer>,
    pub span: Span,
}

impl Form {
    pub(super) fn new(written: &Delimited, section: &LexerSection) -> Fallible<Self> {
        let hir = meaning(&written.opening, section)?;
        let until = written.until.as_ref().map(|until| closer(&hir, until, section)).transpose()?;
        Ok(Self { hir, until, span: written.opening.literal.span })
    }

    /// The text that `hir` matches, if that is only one.
    pub fn exact_text(&self) -> Option<&[u8]> {
        match self.hir.kind() {
            HirKind::Literal(text) => Some(&text.0),
            _ => None,
        }
    }
}

pub fn meaning(written: &Written, section: &LexerSection) -> Fallible<Hir> {
    let span = written.literal.span;
    let hir = if written.is_pattern {
        parse(&written.literal.text(), span, section.bytes)?
    } else {
        refuse_stray_bytes(&written.literal.bytes, span, section)?;
        Hir::literal(&written.literal.bytes[..])
    };
    match hir.properties().minimum_len() {
        Some(0) => Err(error(span, "this pattern matches the empty string")
            .with_hint("a token needs at least one character: use `+` in place of `*`"))?,
        None => Err(error(span, "a set of characters in this pattern matches nothing"))?,
        Some(_) => Ok(hir),
    }
}

pub fn refuse_stray_bytes(text: &[u8], span: Span, section: &LexerSection) -> Fallible<()> {
    if !section.bytes && str::from_utf8(text).is_err() {
        Err(error(span, "this string is not UTF-8")
            .with_hint("say `bytes;` in the lexer to read input that is not text"))?;
    }
    Ok(())
}

/// `span` is that of the raw string that holds `pattern`.
pub fn parse(pattern: &str, span: Span, bytes: bool) -> Fallible<Hir> {
    let mut builder = ParserBuilder::new();
    builder.utf8(!bytes).unicode(!bytes).nest_limit(MOST_NESTING);
    let hir = builder.build().parse(pattern).map_err(|failure| {
        let (cause, place) = match &failure {
            regex_syntax::Error::Parse(failure) => (failure.kind().to_string(), failure.span()),
            regex_syntax::Error::Translate(failure) => (failure.kind().to_string(), failure.span()),
            _ => return error(span, format!("bad pattern: {failure}")),
        };
        // Before the pattern stand `r`, and as many marks as after it.
        let start = span.start as usize + span.range().len().saturating_sub(pattern.len()) / 2 + 1;
        let place = Span::new(start + place.start.offset, start + place.end.offset);
        let help = match &cause {
            _ if cause.contains("invalid UTF-8") => {
                Some("say `bytes;` in the lexer to match bytes")
            }
            _ if cause.contains("Unicode not allowed") => {
                Some("with `bytes;`, write Unicode parts as `(?u:…)`")
            }
            _ if cause.contains("backreferences") => {
                Some(r#"close on repeated text with `until`: r"\[(=*)\[" until r"]\1]""#)
            }
            _ => None,
        };
        let cause = match cause.contains("nested parentheses") {
            true => format!("it nests deeper than the limit on nesting, {MOST_NESTING}"),
            false => cause,
        };
        error(place, format!("bad pattern: {cause}")).with_help(help.map(str::to_owned))
    })?;
    refuse_irregular(&hir, span)?;
    Ok(hir)
}

fn refuse_irregular(hir: &Hir, span: Span) -> Fallible<()> {
    match hir.kind() {
        HirKind::Look(_) => Err(error(
            span,
            "a token's pattern cannot hold an anchor or a boundary",
        )
        .with_hint(
            "leave it out, since the longest match wins; write `\\^` or `\\$` for the character",
        ))?,
        HirKind::Repetition(repetition) if !repetition.greedy => {
            Err(error(span, "a token's pattern cannot hold a lazy repetition").with_hint(
                "the longest match always wins; to stop at the first closing text, \
                 write `\"<!--\" until \"-->\"`",
            ))?
        }
        kind => kind.subs().iter().try_for_each(|part| refuse_irregular(part, span)),
    }
}

/// A raw closing text is exact too, but for `\1`, and a backslash before a mark.
fn closer(opening: &Hir, until: &Written, section: &LexerSection) -> Fallible<Closer> {
    let span = until.literal.span;
    refuse_stray_bytes(&until.literal.bytes, span, section)?;
    let mut parts = vec![Vec::new()];
    let mut bytes = until.literal.bytes.iter().copied();
    while let Some(mut byte) = bytes.next() {
        if byte == b'\\' && until.is_pattern {
            byte = match bytes.next() {
                Some(b'1') if parts.len() == 1 => {
                    parts.push(Vec::new());
                    continue;
                }
                Some(b'n') => b'\n',
                Some(b'r') => b'\r',
                Some(b't') => b'\t',
                Some(mark) if mark.is_ascii_punctuation() => mark,
                _ => Err(error(span, "a closing text is not a pattern")
                    .with_hint("it is exact text, in which `\\1` may stand once"))?,
            };
        }
        parts.last_mut().into_iter().for_each(|part| part.push(byte));
    }
    let repeated = (parts.len() == 2).then(|| repeated_part(opening, span)).transpose()?;
    if parts.iter().all(Vec::is_empty) && repeated.is_none_or(|(.., least)| least == 0) {
        Err(error(span, "the closing text can be empty"))?;
    }
    let mut parts = parts.into_iter();
    Ok(Closer {
        before: parts.next().unwrap_or_default().into(),
        repeated: repeated.map(|(head, tail, _)| (head, tail)),
        after: parts.next().unwrap_or_default().into(),
        nested: false,
        ignore_case: false,
    })
}

/// How many bytes lie before and after the first group of `opening`, and its least length.
fn repeated_part(opening: &Hir, span: Span) -> Fallible<(usize, usize, usize)> {
    let parts = match opening.kind() {
        HirKind::Concat(parts) => &parts[..],
        _ => std::slice::from_ref(opening),
    };
    let is_first = |part: &Hir| matches!(part.kind(), HirKind::Capture(group) if group.index == 1);
    let group = parts.iter().position(is_first).ok_or_else(|| {
        error(span, "`\\1` needs a group in the opening, outside any repetition or choice")
            .with_hint(r#"for example, r"\[(=*)\[" until r"]\1]""#)
    })?;
    let length = |parts: &[Hir]| -> Fallible<usize> {
        let lengths = parts.iter().map(Hir::properties).map(|properties| {
            properties.maximum_len().filter(|&most| properties.minimum_len() == Some(most))
        });
        lengths.sum::<Option<usize>>().ok_or_else(|| {
            error(span, "the opening must have a fixed length before and after its group")
                .with_hint("give each length a pattern of its own, with `|` between them")
                .into()
        })
    };
    let least = parts[group].properties().minimum_len().unwrap_or_default();
    Ok((length(&parts[..group])?, length(&parts[group + 1..])?, least))
}

pub fn any_of(bytes: impl IntoIterator<Item = u8>) -> Hir {
    let ranges = bytes.into_iter().map(|byte| ClassBytesRange::new(byte, byte));
    Hir::class(Class::Bytes(ClassBytes::new(ranges)))
}

pub fn exact(text: &[u8], ignore_case: bool) -> Hir {
    if !ignore_case {
        return Hir::literal(text);
    }
    let mut parts = Vec::new();
    for chunk in text.utf8_chunks() {
        parts.extend(chunk.valid().chars().map(|it| Hir::class(Class::Unicode(cases(it)))));
        parts.push(Hir::literal(chunk.invalid()));
    }
    Hir::concat(parts)
}

/// `character` in each of its cases. ASCII keeps to itself, or `k` would match the Kelvin sign.
fn cases(character: char) -> ClassUnicode {
    let class = |first, last| ClassUnicode::new([ClassUnicodeRange::new(first, last)]);
    let mut cases = class(character, character);
    cases.case_fold_simple();
    match character.is_ascii() {
        true => cases.intersect(&class('\0', '\x7f')),
        false => cases.difference(&class('\0', '\x7f')),
    }
    cases
}

/// A text that is the same for all that differ from `text` only in case.
pub fn folded(text: &[u8]) -> Vec<u8> {
    if text.is_ascii() {
        return text.to_ascii_uppercase();
    }
    let mut folded = Vec::new();
    for chunk in text.utf8_chunks() {
        let firsts = chunk.valid().chars().map(|it| cases(it).ranges()[0].start());
        folded.extend(String::from_iter(firsts).bytes().chain(chunk.invalid().iter().copied()));
    }
    folded
}

/// Whether `text` has a letter beyond ASCII that has another case.
pub fn has_wide_cases(text: &[u8]) -> bool {
    let mut wide = text.utf8_chunks().flat_map(|it| it.valid().chars()).filter(|it| !it.is_ascii());
    wide.any(|it| cases(it).literal().is_none())
}

/// The texts that a match of `hir` starts with, if they are few. None is empty.
pub fn first_texts(hir: &Hir) -> Vec<Vec<u8>> {
    let texts = regex_syntax::hir::literal::Extractor::new().limit_total(32).extract(hir);
    let texts = texts.literals().unwrap_or_default().iter().filter(|text| !text.is_empty());
    texts.map(|text| text.as_bytes().to_vec()).collect()
}
