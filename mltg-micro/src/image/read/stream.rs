//! The formats that hold a header and words as one run of bytes.

use mltg_runtime::diagnostic::counted;
use mltg_runtime::output::{Format, Output};
use mltg_runtime::span::Span;

use super::content::{too_long, too_short};
use super::scanner::text_end;
use super::{Content, Read, error, error_with_help, records};
use crate::image::Image;
use crate::image::bytes::Packing;

pub(super) fn binary(bytes: &[u8], output: &Output, content: &mut Content<'_>) -> Read {
    let word_size = Packing::new(content.width(), output).size;
    let (size, needed) = (bytes.len(), output.header.len() + content.depth() * word_size);
    if size != needed {
        let header = match output.header.len() {
            0 => String::new(),
            length => format!("a header of {} and ", counted(length, "byte")),
        };
        let message = format!(
            "the file is {}: it has {}, not {needed} for {header}{} of {}",
            if size < needed { "short" } else { "too long" },
            counted(size, "byte"),
            counted(content.depth(), "word"),
            counted(word_size, "byte"),
        );
        return Err(error_with_help(
            Span::at(0),
            message,
            "check `header`, `slice` and `chip_size`",
        ));
    }
    // A line and a column would mean nothing here; the messages give addresses.
    unpack(bytes, |_| Span::at(0), output, content)
}

pub(super) fn records(
    format: Format,
    text: &[u8],
    output: &Output,
    content: &mut Content<'_>,
) -> Read {
    let packing = Packing::new(content.width(), output);
    let header = output.header.len();
    let size = header + content.depth() * packing.size;
    let (unit, unit_name) =
        if format == Format::HexWord { (packing.size, "word") } else { (1, "byte") };

    let limbs = content.fill().map_or_else(|| content.new_word(), <[u64]>::to_vec);
    let fill = packing.pack(&[], &Image { width: content.width(), limbs });
    let mut bytes = [output.header.clone(), fill.repeat(content.depth())].concat();
    let mut is_given = vec![false; size];
    // The record in which the header, and then each word, starts.
    let mut places = vec![Span::at(0); 1 + content.depth()];
    let place_index =
        |offset: usize| offset.checked_sub(header).map_or(0, |at| 1 + at / packing.size);

    let mut sink = |address: u64, data: &[u8], span: Span| {
        if !data.len().is_multiple_of(unit) {
            let message = format!("this record has {} bytes, but a word has {unit}", data.len());
            return Err(error_with_help(
                span,
                message,
                "if addresses count bytes, the format is `hex`",
            ));
        }
        for (offset, &byte) in (address * unit as u64..).zip(data) {
            let offset = usize::try_from(offset).unwrap_or(usize::MAX);
            if offset >= size {
                let mut error = too_long(span, offset / unit, size / unit, unit_name);
                if unit > 1 {
                    error.help.push("if addresses count bytes, the format is `hex`".to_owned());
                }
                return Err(error);
            }
            if is_given[offset] && bytes[offset] != byte {
                let message =
                    format!("address {:#x} is given twice, and differently", offset / unit);
                let mut error = error(span, message);
                if format == Format::Hex && data.len() == packing.size && packing.size > 1 {
                    error
                        .help
                        .push("if addresses count words, the format is `hex_word`".to_owned());
                }
                return Err(error);
            }
            (bytes[offset], is_given[offset]) = (byte, true);
            places[place_index(offset)] = span;
        }
        Ok(())
    };
    match format {
        Format::Srec => records::motorola(text, &mut sink)?,
        _ => records::intel(text, unit, &mut sink)?,
    }

    let given = is_given.iter().filter(|&&is_given| is_given).count();
    if let Some(first) = is_given.iter().position(|&is_given| !is_given)
        && (content.fill().is_none() || first < header || given == 0)
    {
        return Err(too_short(text_end(text), given / unit, size / unit, first / unit, unit_name));
    }
    unpack(&bytes, |offset| places[place_index(offset)], output, content)
}

fn unpack(
    bytes: &[u8],
    place: impl Fn(usize) -> Span,
    output: &Output,
    content: &mut Content<'_>,
) -> Read {
    let (header, words) = bytes.split_at(output.header.len());
    if let Some(offset) =
        header.iter().zip(&output.header).position(|(found, wanted)| found != wanted)
    {
        let (found, wanted) = (header[offset], output.header[offset]);
        let message = format!("byte {offset} of the header is {found:#04x}, not {wanted:#04x}");
        return Err(error(place(offset), message));
    }
    let (width, packing) = (content.width(), Packing::new(content.width(), output));
    let mut word = content.new_word();
    for (address, packed) in words.chunks_exact(packing.size).enumerate() {
        let span = place(header.len() + address * packing.size);
        if !packing.unpack(packed, &mut word) {
            let message = format!(
                "the word at address {address:#x} is too wide: it has bits set outside its {width}"
            );
            return Err(error_with_help(span, message, "check `justify` and `byte_order`"));
        }
        content.put(address, &word, span)?;
    }
    Ok(())
}
