//! Intel HEX and Motorola S-records, as far as addressed runs of bytes.

use mltg_runtime::span::Span;

use super::scanner::{CONTROL_Z, Token, character_length, text_end, text_start};
use super::{Read, error};

/// Takes the address, the bytes and the place of each data record.
pub(super) type Sink<'a> = dyn FnMut(u64, &[u8], Span) -> Read + 'a;

/// The lines that are neither blank nor comments.
fn lines(bytes: &[u8]) -> impl Iterator<Item = Token<'_>> {
    let mut offset = text_start(bytes);
    let lines = bytes[offset..].split(|byte| matches!(*byte, b'\n' | b'\r' | 0 | CONTROL_Z));
    lines.filter_map(move |line| {
        let start = offset + line.len() - line.trim_ascii_start().len();
        offset += line.len() + 1;
        let text = line.trim_ascii();
        (!text.is_empty() && !starts_comment(text))
            .then(|| Token { text, span: Span::new(start, start + text.len()) })
    })
}

fn starts_comment(text: &[u8]) -> bool {
    matches!(text, [b';' | b'#', ..] | [b'/', b'/', ..])
}

/// The bytes that `line` spells from offset `start` on. Blanks may stand between them.
fn decode(line: Token<'_>, start: usize, bytes: &mut Vec<u8>) -> Read {
    bytes.clear();
    let mut high = None;
    for (offset, &character) in line.text.iter().enumerate().skip(start) {
        let rest = &line.text[offset..];
        match (char::from(character).to_digit(16), high.take()) {
            (Some(digit), None) => high = Some(digit),
            (Some(low), Some(high)) => bytes.push((high << 4 | low) as u8),
            (None, None) if character.is_ascii_whitespace() => {}
            (None, None) if starts_comment(rest) => break,
            (None, _) => {
                let (start, length) = (line.span.start as usize + offset, character_length(rest));
                let token = Token { text: &rest[..length], span: Span::new(start, start + length) };
                return Err(token.unexpected("a hexadecimal digit"));
            }
        }
    }
    match high {
        Some(_) => Err(error(line.span, "this record has an odd number of digits")),
        None => Ok(()),
    }
}

/// Checks a record that is `overhead` bytes longer than its first says, and whose bytes add up to
/// `total`. Gives what lies between the length and the checksum.
fn verified(record: &[u8], overhead: usize, total: u8, span: Span) -> Read<&[u8]> {
    let [stated, body @ .., checksum] = record else {
        return Err(error(span, "this record is cut short"));
    };
    let (size, needed) = (record.len(), usize::from(*stated) + overhead);
    if size != needed {
        let message =
            format!("this record has {size} bytes, but by its length it should have {needed}");
        return Err(error(span, message));
    }
    let right =
        body.iter().fold(total.wrapping_sub(*stated), |rest, &byte| rest.wrapping_sub(byte));
    if *checksum != right {
        let message =
            format!("bad checksum: it is {checksum:02X}, but the record needs {right:02X}");
        return Err(error(span, message));
    }
    Ok(body)
}

fn big_endian(bytes: &[u8]) -> u64 {
    bytes.iter().fold(0, |value, &byte| value << 8 | u64::from(byte))
}

/// `unit` is the number of bytes at one address.
pub(super) fn intel(bytes: &[u8], unit: usize, sink: &mut Sink<'_>) -> Read {
    let mut record = Vec::new();
    let (mut base, mut is_segmented, mut has_ended) = (0, false, false);
    for line in lines(bytes) {
        if has_ended {
            return Err(line.unexpected("nothing after the end record"));
        }
        if !line.text.starts_with(b":") {
            return Err(line.unexpected("an Intel HEX record, which starts with `:`"));
        }
        decode(line, 1, &mut record)?;
        let body = verified(&record, 5, 0, line.span)?;
        let (offset, kind, data) = (big_endian(&body[..2]), body[2], &body[3..]);
        match (kind, data.len()) {
            (0, size) => {
                // An offset wraps round within a segment, but runs on after a linear address.
                let room = if is_segmented { (0x1_0000 - offset as usize) * unit } else { size };
                let (before, wrapped) = data.split_at(room.min(size));
                sink(base + offset, before, line.span)?;
                sink(base, wrapped, line.span)?;
            }
            (1, 0) => has_ended = true,
            (2, 2) => (base, is_segmented) = (big_endian(data) << 4, true),
            (4, 2) => (base, is_segmented) = (big_endian(data) << 16, false),
            // A start address means nothing to a ROM.
            (3 | 5, 4) => {}
            (_, size) => {
                let message = format!("there is no record of type {kind:02X} and length {size}");
                return Err(error(line.span, message));
            }
        }
    }
    if has_ended {
        Ok(())
    } else {
        Err(error(text_end(bytes), "the file is cut short: it has no end record, `:00000001FF`"))
    }
}

/// The count and the end record are optional, as some tools write neither.
pub(super) fn motorola(bytes: &[u8], sink: &mut Sink<'_>) -> Read {
    let mut record = Vec::new();
    let (mut count, mut has_ended) = (0, false);
    for line in lines(bytes) {
        if has_ended {
            return Err(line.unexpected("nothing after the end record"));
        }
        let (kind, address_size) = match *line.text {
            [b'S' | b's', kind @ (b'0' | b'1' | b'5' | b'9'), ..] => (kind, 2),
            [b'S' | b's', kind @ (b'2' | b'6' | b'8'), ..] => (kind, 3),
            [b'S' | b's', kind @ (b'3' | b'7'), ..] => (kind, 4),
            _ => return Err(line.unexpected("an S-record")),
        };
        decode(line, 2, &mut record)?;
        let body = verified(&record, 1, 0xff, line.span)?;
        let Some((address, data)) = body.split_at_checked(address_size) else {
            return Err(error(line.span, "this record is too short for its address"));
        };
        match (kind, big_endian(address)) {
            (b'1'..=b'3', address) => {
                count += 1;
                sink(address, data, line.span)?;
            }
            (b'5' | b'6', stated) if stated != count => {
                let message =
                    format!("this counts {stated} data records, but the file has {count}");
                return Err(error(line.span, message));
            }
            (b'7'..=b'9', _) => has_ended = true,
            _ => {}
        }
    }
    Ok(())
}
