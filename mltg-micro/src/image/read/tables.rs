//! `memh`, `memb`, COE and Logisim.

use super::scanner::{Scanner, Token, text_end};
use super::{Content, Read, error, error_with_help};

/// The input of `$readmemh` and `$readmemb`. Addresses are hexadecimal in both.
pub(super) fn memory(bytes: &[u8], radix: u32, content: &mut Content<'_>) -> Read {
    let mut scanner = Scanner::new(bytes, &[("//", ""), ("/*", "*/"), ("#", "")]);
    let mut word = content.new_word();
    let mut address = 0;
    loop {
        let token = scanner.next()?;
        if token.is_end() {
            return content.finish(token.span);
        } else if token.is("@") {
            address = scanner.next()?.number(16)?;
        } else {
            let span = scanner.word(token, radix, content.width(), &mut word)?;
            content.put(address, &word, span)?;
            address += 1;
        }
    }
}

pub(super) fn coe(bytes: &[u8], content: &mut Content<'_>) -> Read {
    const RADIX: &str = "memory_initialization_radix";
    const VECTOR: &str = "memory_initialization_vector";
    enum Within {
        Nothing,
        Vector(u32),
        OtherKey,
    }
    let mut scanner = Scanner::new(bytes, &[]);
    let mut word = content.new_word();
    let (mut within, mut radix, mut address) = (Within::Nothing, None, 0);
    let mut follows_comma = false;
    loop {
        let token = coe_token(&mut scanner, bytes)?;
        if token.is_end() {
            return content.finish(token.span);
        }
        if !scanner.eat("=")? {
            match within {
                Within::Vector(_) if token.is(",") && !follows_comma => {}
                Within::Vector(radix) => {
                    let span = scanner.word(token, radix, content.width(), &mut word)?;
                    content.put(address, &word, span)?;
                    address += 1;
                }
                Within::OtherKey => {}
                Within::Nothing if radix.is_some() => {
                    return Err(token.unexpected(&format!("`{VECTOR}=`")));
                }
                Within::Nothing => return Err(token.unexpected(&format!("`{RADIX}=`"))),
            }
        } else if token.is(RADIX) || token.is("radix") {
            let value = scanner.next()?;
            let known = [2, 8, 10, 16].into_iter().find(|radix: &u32| value.is(&radix.to_string()));
            radix = Some(known.ok_or_else(|| value.unexpected("a radix of 2, 8, 10 or 16"))?);
            within = Within::Nothing;
        } else if token.is(VECTOR) {
            if address > 0 {
                return Err(error(token.span, "the file has a second vector"));
            }
            let no_radix = || error(token.span, format!("`{RADIX}` must come before the words"));
            within = Within::Vector(radix.ok_or_else(no_radix)?);
        } else {
            within = Within::OtherKey;
        }
        follows_comma = token.is(",");
    }
}

/// `;` ends a statement and starts a comment, but some tools put both statements on one line.
fn coe_token<'a>(scanner: &mut Scanner<'a>, bytes: &[u8]) -> Read<Token<'a>> {
    loop {
        let token = scanner.next()?;
        if !token.is(";") {
            return Ok(token);
        }
        let mut before = bytes[..token.span.start as usize].iter().rev();
        let ends_statement = before.find(|byte| !matches!(byte, b' ' | b'\t'));
        let is_joined = ends_statement.is_some_and(u8::is_ascii_alphanumeric)
            && scanner.clone().next()?.is("memory_initialization_vector");
        if !is_joined {
            scanner.rest_of_line();
        }
    }
}

/// Logisim leaves out the zeros at the end of a memory, so no file of its is short.
pub(super) fn logisim(bytes: &[u8], content: &mut Content<'_>) -> Read {
    let mut scanner = Scanner::new(bytes, &[("#", "")]);
    let first_line = scanner.rest_of_line();
    let tags = String::from_utf8_lossy(first_line.text);
    let tags: Vec<_> = tags.split('#').next().unwrap_or("").split_whitespace().collect();
    if !matches!(
        tags[..],
        ["v2.0", "raw"]
            | ["v3.0", "hex", "words"]
            | ["v3.0", "hex", "words", "plain" | "addressed"]
    ) {
        let span = if bytes.is_empty() { text_end(bytes) } else { first_line.span };
        let help = "save the memory as `v2.0 raw` or as `v3.0 hex words`";
        return Err(error_with_help(
            span,
            "this is not the first line of a Logisim word image",
            help,
        ));
    }
    let mut word = content.new_word();
    let mut address = 0;
    loop {
        let mut token = scanner.next()?;
        if token.is_end() {
            return Ok(());
        }
        if scanner.eat(":")? {
            let next = token.number(16)?;
            if next < address {
                return Err(error(
                    token.span,
                    format!("the file is past address {next:#x} already"),
                ));
            }
            address = next;
            continue;
        }
        let (start, mut count) = (token.span, 1);
        if scanner.eat("*")? {
            count = token.number(10)?;
            token = scanner.next()?;
        }
        let span = start.to(scanner.word(token, 16, content.width(), &mut word)?);
        for _ in 0..count {
            content.put(address, &word, span)?;
            address += 1;
        }
    }
}
