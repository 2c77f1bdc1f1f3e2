//! The exact bytes of small images.

use fastrand::Rng;
use mltg_micro::image;

use crate::{image_of, output, random_image, read, text, write};

#[test]
fn words_are_packed_in_whole_bytes() {
    let image = image_of(36, &[0x1_2345_6789]);
    assert_eq!(write(&image, "format=bin"), [[0x01, 0x23, 0x45, 0x67, 0x89]]);
    assert_eq!(write(&image, "format=bin byte_order=little"), [[0x89, 0x67, 0x45, 0x23, 0x01]]);
    assert_eq!(
        write(&image, "format=bin header=0xca,0xfe justify=left"),
        [[0xca, 0xfe, 0x12, 0x34, 0x56, 0x78, 0x90]]
    );
    let mut wide = image_of(68, &[0xf123_4567_89ab_cdef]);
    wide.word_mut(0)[1] = 0xa;
    assert_eq!(
        write(&wide, "format=bin justify=left"),
        [[0xaf, 0x12, 0x34, 0x56, 0x78, 0x9a, 0xbc, 0xde, 0xf0]]
    );
}

#[test]
fn text_formats() {
    let image = image_of(10, &[0x3ab, 0x001]);
    for (format, expected) in [
        ("memh", "3ab\n001\n"),
        ("memb", "1110101011\n0000000001\n"),
        ("hex", ":0400000003AB00014D\n:00000001FF\n"),
        ("hex_word", ":0200000003AB50\n:020001000001FC\n:00000001FF\n"),
        ("srec", "S0030000FC\nS107000003AB000149\nS5030001FB\nS9030000FC\n"),
        ("coe", "memory_initialization_radix=16;\nmemory_initialization_vector=\n3ab,\n001;\n"),
        ("logisim", "v2.0 raw\n\n3ab 001\n"),
        (
            "mif",
            "DEPTH = 2;\nWIDTH = 10;\nADDRESS_RADIX = HEX;\nDATA_RADIX = HEX;\n\
             CONTENT\nBEGIN\n0 : 3AB;\n1 : 001;\nEND;\n",
        ),
    ] {
        assert_eq!(text(&image, &format!("format={format}")), expected);
    }
}

#[test]
fn addresses_run_past_sixteen_bits() {
    let image = random_image(&mut Rng::with_seed(4), 12, 0x1_0003);
    for (settings, mark) in [
        ("format=hex", "\n:020000040002F8\n:06000000"),
        ("format=hex_word", "\n:020000040001F9\n:02000000"),
        ("format=srec", "\nS20A020000"),
    ] {
        let text = text(&image, settings);
        assert!(text.contains(mark), "{settings}");
        assert!(read(&[text], settings, 12, image.len()).unwrap() == image, "{settings}");
    }
}

#[test]
fn a_default_name_is_made_to_fit_and_a_chosen_one_is_refused() {
    let image = image_of(16, &[1]);
    let code = |settings, name| {
        let files = image::write(&image, &output(settings), name)?;
        Ok::<_, mltg_runtime::output::OutputError>(String::from_utf8(files.concat()).unwrap())
    };
    assert!(code("format=vhdl", "Signal").unwrap().contains("package rom_Signal is"));
    assert!(code("format=verilog", "8-bit cpu").unwrap().contains("module rom_8_bit_cpu ("));
    assert!(code("format=rust", "制御").unwrap().contains("pub static ROM: [u16; 1]"));
    assert!(code("format=c slice=8 name=ucode", "").unwrap().contains("uint8_t ucode_1[1]"));
    for settings in ["format=c name=int", "format=vhdl name=a__b", "format=verilog name=logic"] {
        assert_eq!(code(settings, "rom").unwrap_err().key, "name");
    }
}
