//! Names for characters that look like code but are not.

use crate::diagnostic::{Diagnostic, ErrorKind};
use crate::source::decode::Foreign;
use crate::span::Span;

/// What a character is called, and the ASCII that it is mistaken for.
fn lookalike(character: char) -> Option<(&'static str, &'static str)> {
    Some(match character {
        '\u{201c}' | '\u{201d}' | '\u{201e}' => ("typographic double quote", "\""),
        '\u{2018}' | '\u{2019}' | '\u{201a}' => ("typographic single quote", "'"),
        '\u{a0}' | '\u{202f}' | '\u{2007}' => ("no-break space", " "),
        '\u{3000}' => ("ideographic space", " "),
        '\u{2000}'..='\u{200a}' => ("typographic space", " "),
        '\u{200b}'..='\u{200d}' | '\u{2060}' => ("zero-width space", ""),
        '\u{feff}' => ("byte order mark", ""),
        '\u{ad}' => ("soft hyphen", ""),
        '\u{2010}'..='\u{2015}' => ("typographic dash", "-"),
        '\u{2212}' => ("typographic minus sign", "-"),
        '\u{2026}' => ("ellipsis", "..."),
        '\u{d7}' => ("multiplication sign", "*"),
        '\u{ff1b}' => ("full-width semicolon", ";"),
        '\u{ff0c}' => ("full-width comma", ","),
        '\u{ff1a}' => ("full-width colon", ":"),
        _ => return None,
    })
}

/// The ASCII quote that a word processor has replaced by `character`.
pub fn plain_quote(character: char) -> Option<u8> {
    let meant = Foreign::from_stand_in(character).map_or(character, Foreign::likely_character);
    match lookalike(meant)?.1.as_bytes() {
        &[quote @ (b'"' | b'\'')] => Some(quote),
        _ => None,
    }
}

/// The first character on the first line of `text` that only looks like `quote`, and its offset.
pub fn false_quote(text: &[u8], quote: u8) -> Option<(usize, char)> {
    let line = text.split(|byte| matches!(byte, b'\n' | b'\r')).next()?;
    let mut characters = line.utf8_chunks().next()?.valid().char_indices();
    characters.find(|&(_, character)| plain_quote(character) == Some(quote))
}

/// The error for a character that no token can start with or hold.
pub fn unexpected(character: char, span: Span) -> Diagnostic {
    let foreign = Foreign::from_stand_in(character);
    let meant = foreign.map_or(character, Foreign::likely_character);
    let code = u32::from(meant);
    let lookalike = lookalike(meant);
    let message = match (foreign, lookalike) {
        (Some(foreign), Some((name, _))) => format!("{foreign}: a {name} in Windows-1252"),
        (Some(foreign), None) => foreign.to_string(),
        (None, Some((name, _))) => format!("unexpected {name} (U+{code:04X})"),
        (None, None) if meant.is_control() => format!("unexpected control character U+{code:04X}"),
        (None, None) if meant.is_ascii() => format!("unexpected character `{meant}`"),
        (None, None) => format!("unexpected character `{meant}` (U+{code:04X})"),
    };
    let help = match lookalike {
        Some((_, "")) => Some("remove it".to_owned()),
        Some((_, " ")) => Some("write a plain space instead".to_owned()),
        Some((_, ascii)) => Some(format!("write `{ascii}` instead")),
        None => {
            foreign.map(|_| "save the file as UTF-8; only comments may hold other bytes".into())
        }
    };
    Diagnostic::error(ErrorKind::Lexical, span, message).with_help(help)
}

/// `text` made safe and short enough to quote in a message.
pub fn quotable(text: &[u8]) -> String {
    const LONGEST: usize = 40;
    let head = String::from_utf8_lossy(&text[..text.len().min(4 * LONGEST + 4)]);
    let mut quoted = String::new();
    for (count, character) in head.chars().enumerate() {
        if count == LONGEST {
            quoted.push('…');
            break;
        }
        match Foreign::from_stand_in(character) {
            Some(foreign) => quoted.push(foreign.likely_character()),
            None if character.is_control() => quoted.extend(character.escape_default()),
            None => quoted.push(character),
        }
    }
    quoted
}
