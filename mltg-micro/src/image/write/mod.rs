//! One writer for each format.

mod code;
mod digits;
mod records;
mod tables;

use mltg_runtime::output::{Format, Output, OutputError};

use super::bytes::Packing;
use super::{Image, chip_suffix, chips, format_of};
use crate::export::reserved;

/// The content of each file of `image`, lowest slice first. `default_name` names the module,
/// package or array unless the output does; it may be any text.
pub fn write(
    image: &Image,
    output: &Output,
    default_name: &str,
) -> Result<Vec<Vec<u8>>, OutputError> {
    let format = format_of(output)?;
    if image.is_empty() {
        return Err(OutputError::new("format", "an image of no words cannot be written"));
    }
    let layout = output.layout(image.width(), image.len())?;
    let count = layout.files().len();
    let files = layout.files().enumerate().map(|(index, slices)| {
        let name = code_name(format, output, default_name, &chip_suffix(index, count))?;
        write_file(format, &chips::spread(image, &layout, slices), output, &name)
    });
    files.collect()
}

fn write_file(
    format: Format,
    image: &Image,
    output: &Output,
    name: &str,
) -> Result<Vec<u8>, OutputError> {
    let packing = Packing::new(image.width(), output);
    let bytes = || packing.pack(&output.header, image);
    Ok(match format {
        Format::Bin => bytes(),
        Format::Hex => records::intel_by_byte(&bytes()),
        Format::HexWord => records::intel_by_word(&bytes(), packing.size),
        Format::Srec => records::motorola(&bytes()),
        Format::Memh => tables::memh(image),
        Format::Memb => tables::memb(image),
        Format::Coe => tables::coe(image),
        Format::Mif => tables::mif(image),
        Format::Logisim => tables::logisim(image),
        Format::Vhdl => code::vhdl(image, name),
        Format::Verilog => code::verilog(image, name),
        Format::C => code::c(image, name),
        Format::Rust => code::rust(image, name),
        _ => return Err(OutputError::new("format", format!("`{format}` cannot be written"))),
    })
}

/// A name that the user chose is kept or refused. One that we choose is made to fit.
fn code_name(
    format: Format,
    output: &Output,
    default: &str,
    suffix: &str,
) -> Result<String, OutputError> {
    if let Some(name) = &output.name {
        let name = format!("{name}{suffix}");
        return match reserved::objection(format, &name) {
            Some(why) => {
                Err(OutputError::new("name", format!("`{name}` cannot be the name: {why}")))
            }
            None => Ok(name),
        };
    }
    let parts = default.split(|c: char| !c.is_ascii_alphanumeric()).filter(|part| !part.is_empty());
    let mut name = parts.collect::<Vec<_>>().join("_");
    if name.is_empty() {
        name.push_str("rom");
    }
    if format == Format::Rust {
        name.make_ascii_uppercase();
    }
    name.push_str(suffix);
    if name.starts_with(|c: char| c.is_ascii_digit())
        || reserved::objection(format, &name).is_some()
    {
        name.insert_str(0, if format == Format::Rust { "ROM_" } else { "rom_" });
    }
    Ok(name)
}
