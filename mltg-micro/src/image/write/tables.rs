//! The formats that list words as numerals.

use mltg_runtime::output::address_bits;

use super::digits::Text;
use crate::image::Image;

const LOGISIM_WORDS_A_LINE: usize = 8;

pub(super) fn hex_digits(image: &Image) -> usize {
    image.width().div_ceil(4) as usize
}

pub(super) fn memh(image: &Image) -> Vec<u8> {
    let digits = hex_digits(image);
    let mut text = Text::new("", image.len() * (digits + 1));
    for word in image.words() {
        text.hex(word, digits).put("\n");
    }
    text.0
}

pub(super) fn memb(image: &Image) -> Vec<u8> {
    let digits = image.width() as usize;
    let mut text = Text::new("", image.len() * (digits + 1));
    for word in image.words() {
        text.binary(word, digits).put("\n");
    }
    text.0
}

pub(super) fn coe(image: &Image) -> Vec<u8> {
    let digits = hex_digits(image);
    let start = "memory_initialization_radix=16;\nmemory_initialization_vector=\n";
    let mut text = Text::new(start, image.len() * (digits + 2));
    for word in image.words() {
        text.hex(word, digits).put(",\n");
    }
    text.0.truncate(text.0.len() - ",\n".len());
    text.end(";\n")
}

pub(super) fn mif(image: &Image) -> Vec<u8> {
    let (width, depth, digits) = (image.width(), image.len(), hex_digits(image));
    let address_digits = address_bits(depth).div_ceil(4).max(1) as usize;
    let start = format!(
        "DEPTH = {depth};\nWIDTH = {width};\nADDRESS_RADIX = HEX;\nDATA_RADIX = HEX;\nCONTENT\nBEGIN\n"
    );
    let mut text = Text::new(&start, depth * (address_digits + digits + 5));
    for (address, word) in (0..).zip(image.words()) {
        text.upper_hex(&[address], address_digits).put(" : ").upper_hex(word, digits).put(";\n");
    }
    text.end("END;\n")
}

pub(super) fn logisim(image: &Image) -> Vec<u8> {
    let digits = hex_digits(image);
    // Logisim ignores the empty second line, but srec_cat skips that line whatever it holds.
    let mut text = Text::new("v2.0 raw\n", image.len() * (digits + 1));
    for (address, word) in image.words().enumerate() {
        text.0.push(if address.is_multiple_of(LOGISIM_WORDS_A_LINE) { b'\n' } else { b' ' });
        text.hex(word, digits);
    }
    text.end("\n")
}
