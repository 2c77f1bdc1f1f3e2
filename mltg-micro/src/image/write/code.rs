//! The formats that are source code: VHDL-93, Verilog-2001, C99 and Rust.

use mltg_runtime::output::address_bits;

use super::digits::Text;
use super::tables::hex_digits;
use crate::export::NOTICE;
use crate::image::Image;

pub(super) fn vhdl(image: &Image, name: &str) -> Vec<u8> {
    let (width, depth) = (image.width(), image.len());
    let (top, last) = (width - 1, depth - 1);
    let start = format!(
        "-- {NOTICE}
library ieee;
use ieee.std_logic_1164.all;

package {name} is
  constant {name}_width : positive := {width};
  constant {name}_size : positive := {depth};
  subtype {name}_word is std_logic_vector({top} downto 0);
  type {name}_array is array (0 to {last}) of {name}_word;
  constant {name}_data : {name}_array := (
"
    );
    let mut text = Text::new(&start, depth * (hex_digits(image) + 28));
    // Before VHDL-2008 a hexadecimal literal has whole digits only.
    let (digits, odd_bits) = (width as usize / 4, width as usize % 4);
    for (address, word) in image.words().enumerate() {
        text.put("    ").decimal(address).put(" => ");
        if odd_bits > 0 {
            let odd = word[digits / 16] >> (digits % 16 * 4);
            text.put("\"").binary(&[odd], odd_bits).put(if digits > 0 { "\" & " } else { "\"" });
        }
        if digits > 0 {
            text.put("x\"").hex(word, digits).put("\"");
        }
        text.put(if address < last { ",\n" } else { "\n" });
    }
    text.end(&format!("  );\nend package {name};\n"))
}

pub(super) fn verilog(image: &Image, name: &str) -> Vec<u8> {
    let (top, last) = (image.width() - 1, image.len() - 1);
    let address_top = address_bits(image.len()).max(1) - 1;
    let start = format!(
        "// {NOTICE}
module {name} (
  input wire [{address_top}:0] address,
  output wire [{top}:0] data
);
  reg [{top}:0] words [0:{last}];
  assign data = words[address];

  initial begin
"
    );
    let (digits, before_word) = (hex_digits(image), format!("] = {}'h", image.width()));
    let mut text = Text::new(&start, image.len() * (digits + 30));
    for (address, word) in image.words().enumerate() {
        text.put("    words[").decimal(address).put(&before_word).hex(word, digits).put(";\n");
    }
    text.end("  end\nendmodule\n")
}

pub(super) fn c(image: &Image, name: &str) -> Vec<u8> {
    let (depth, integer) = (image.len(), integer_width(image, 64));
    let declaration = match integer {
        Some(bits) => format!("uint{bits}_t {name}[{depth}]"),
        None => format!("uint8_t {name}[{depth}][{}]", image.width().div_ceil(8)),
    };
    let shape = shape(image, integer);
    let start =
        format!("/* {NOTICE} */\n#include <stdint.h>\n\n/* {shape} */\nconst {declaration} = {{\n");
    elements(&start, image, integer, ["    {", "},\n"]).end("};\n")
}

pub(super) fn rust(image: &Image, name: &str) -> Vec<u8> {
    let (depth, integer) = (image.len(), integer_width(image, 128));
    let element = match integer {
        Some(bits) => format!("u{bits}"),
        None => format!("[u8; {}]", image.width().div_ceil(8)),
    };
    let is_lower = name.contains(|c: char| c.is_ascii_lowercase());
    let allow = if is_lower { "#[allow(non_upper_case_globals)]\n" } else { "" };
    let shape = shape(image, integer);
    let start =
        format!("// {NOTICE}\n\n/// {shape}\n{allow}pub static {name}: [{element}; {depth}] = [\n");
    elements(&start, image, integer, ["    [", "],\n"]).end("];\n")
}

/// The narrowest integer type that holds a word.
fn integer_width(image: &Image, widest: u32) -> Option<u32> {
    Some(image.width().next_power_of_two().max(8)).filter(|&bits| bits <= widest)
}

fn shape(image: &Image, integer: Option<u32>) -> String {
    let order = if integer.is_some() { "" } else { ", high byte first" };
    format!("{}-bit words{order}.", image.width())
}

/// A line a word: an integer, or else its bytes between `open` and `close`.
fn elements(start: &str, image: &Image, integer: Option<u32>, [open, close]: [&str; 2]) -> Text {
    let (digits, bytes) = (hex_digits(image), image.width().div_ceil(8) as usize);
    let mut text = Text::new(start, image.len() * (integer.map_or(6 * bytes, |_| digits) + 8));
    for word in image.words() {
        if integer.is_some() {
            text.put("    0x").hex(word, digits).put(",\n");
            continue;
        }
        text.put(open);
        for index in (0..bytes).rev() {
            text.put("0x").hex(&[word[index / 8] >> (index % 8 * 8)], 2);
            text.put(if index > 0 { ", " } else { close });
        }
    }
    text
}
