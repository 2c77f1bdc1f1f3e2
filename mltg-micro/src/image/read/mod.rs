//! One reader for each data format.

mod content;
mod mif;
mod records;
mod scanner;
mod stream;
mod tables;

use content::Content;
use mltg_runtime::ErrorKind;
use mltg_runtime::diagnostic::{Diagnostic, counted};
use mltg_runtime::output::{Format, Output, OutputError};
use mltg_runtime::source::SourceFile;
use mltg_runtime::span::Span;

use super::{Image, chips, format_of};

/// Boxed, because a reader returns a result for every word.
type Read<T = ()> = Result<T, Box<Diagnostic>>;

fn error(span: Span, message: impl Into<String>) -> Box<Diagnostic> {
    Box::new(Diagnostic::error(ErrorKind::Input, span, message))
}

fn error_with_help(span: Span, message: impl Into<String>, help: &str) -> Box<Diagnostic> {
    Box::new(error(span, message).with_hint(help))
}

/// Undoes [`write`](super::write()). `files` has the lowest slice first, and a `bin` file must not
/// have been decoded. An error comes with the index of its file, which is 0 if the settings or the
/// number of files are at fault.
#[allow(clippy::result_large_err)]
pub fn read(
    files: &[SourceFile<'_>],
    output: &Output,
    width: u32,
    words: usize,
) -> Result<Image, (usize, Diagnostic)> {
    let refuse = |wrong: OutputError| (0, error(Span::at(0), wrong.message).with_help(wrong.help));
    let format = format_of(output).map_err(refuse)?;
    let layout = output.layout_for_reading(width, words).map_err(refuse)?;
    if files.len() != layout.files().len() {
        let needed = counted(layout.files().len(), "file");
        let message = format!("the image takes {needed}, not {}", files.len());
        let help = "give a file for each `slice`, the lowest first";
        return Err((0, *error_with_help(Span::at(0), message, help)));
    }
    let mut store = Image::new(width, words);
    for (index, (file, slices)) in files.iter().zip(layout.files()).enumerate() {
        let fill = output.fill.as_ref().map(|_| &slices[0].fill[..]);
        let mut content = Content::new(slices[0].width, layout.depth, fill);
        read_file(format, file.bytes(), output, &mut content).map_err(|error| (index, *error))?;
        chips::gather(&mut store, &layout, slices, content.image()).map_err(|stray| {
            let chips::StrayBit { address, line } = stray;
            let message = format!(
                "bit {line} is set at address {address:#x}, but is no bit of the {width}-bit word"
            );
            let help = "check `justify`, `byte_order` and the order of the files";
            (index, *error_with_help(content.place(address), message, help))
        })?;
    }
    Ok(store)
}

fn read_file(format: Format, bytes: &[u8], output: &Output, content: &mut Content<'_>) -> Read {
    match format {
        Format::Bin => stream::binary(bytes, output, content),
        Format::Hex | Format::HexWord | Format::Srec => {
            stream::records(format, bytes, output, content)
        }
        Format::Memh => tables::memory(bytes, 16, content),
        Format::Memb => tables::memory(bytes, 2, content),
        Format::Coe => tables::coe(bytes, content),
        Format::Mif => mif::read(bytes, content),
        Format::Logisim => tables::logisim(bytes, content),
        _ => Err(error_with_help(
            Span::at(0),
            format!("an image cannot be read from `{format}`, which is source code"),
            "use bin, hex, hex_word, srec, memh, memb, coe, mif or logisim",
        )),
    }
}
