//! The keys of an output.

use mltg_runtime::output::{Format, KEYS, Output, Setting};

use crate::{image_of, output, try_output, write};

#[test]
fn a_setting_parses_back_from_its_display() {
    use Setting::{List, Name, Number, Text};
    let settings = [
        Name("left".into()),
        Number(i128::MIN),
        Text(String::new()),
        Text("8, \"a\" \\ ' \n\0\u{7f}é]".into()),
        List(vec![]),
        List(vec![Number(1)]),
        List(vec![List(vec![Text(",".into())]), Name("x".into())]),
    ];
    for setting in settings {
        assert_eq!(Setting::parse(&setting.to_string()), setting);
    }
    assert_eq!(Setting::parse("0x1_0, 0b11,-0o7"), List(vec![Number(16), Number(3), Number(-7)]));
    for text in ["", "32K", "hex-word", "[1", "1]", "1 2", &"[".repeat(100_000)] {
        assert_eq!(Setting::parse(text), Text(text.into()));
    }
}

#[test]
fn formats_have_names_and_extensions() {
    for &format in Format::ALL {
        assert_eq!(Format::from_name(format.name()), Some(format));
        let by_extension = if format == Format::HexWord { Format::Hex } else { format };
        assert_eq!(Format::from_extension(format.extension()), Some(by_extension));
    }
    assert_eq!(output("format=IHEX").format, Some(Format::Hex));
    assert_eq!(output("format=hex-word").format, Some(Format::HexWord));
}

#[test]
fn every_listed_key_exists_and_is_documented() {
    for (key, _) in KEYS {
        let error = Output::default().set(key, &Setting::Number(-1)).unwrap_err();
        assert!(!error.message.contains("no key"), "{error}");
        assert!(include_str!("../../../docs/images.md").contains(&format!("| `{key}` |")), "{key}");
    }
    assert_eq!(try_output("slise=8").unwrap_err().help.unwrap(), "did you mean `slice`?");
}

#[test]
fn sizes_take_a_unit_and_masks_any_length() {
    assert_eq!(output("chip_size=32K").chip_size, Some(32768));
    let mask = format!("8{}1", "0".repeat(48));
    let files = write(&image_of(200, &[0]), &format!("format=memh invert_data=0x{mask}"));
    assert_eq!(files, [format!("{mask}\n").into_bytes()]);
}

#[test]
fn what_is_contradictory_or_without_effect_is_refused() {
    for (settings, key, expected) in [
        ("slice=0", "slice", "takes a width"),
        ("slice=8,4", "slice", "add up to 12 bits"),
        ("slice=8,8,8", "slice", "holds nothing"),
        ("justify=left", "justify", "no bit to spare"),
        ("format=memh slice=4 justify=left", "justify", "does not pad"),
        ("slice=8 byte_order=little", "byte_order", "one byte"),
        ("format=mif byte_order=little", "byte_order", "no effect"),
        ("format=hex_word header=1", "header", "no effect"),
        ("header=0x1234", "header", "list of bytes"),
        ("format=bin name=rom", "name", "no effect"),
        ("name=a-b", "name", "identifier"),
        ("slice=1 bit_order=reversed", "bit_order", "no effect"),
        ("invert_data=0x10000", "invert_data", "bit 16"),
        ("invert_address=8", "invert_address", "bit 3"),
        ("data_lines=1,0", "data_lines", "lists 2 lines"),
        ("slice=2 data_lines=1,1", "data_lines", "twice"),
        ("slice=2 data_lines=0,2", "data_lines", "no data line 2"),
        ("slice=2 data_lines=1,0 bit_order=reversed", "data_lines", "both"),
        ("address_lines=1,0", "address_lines", "has 3 bits"),
        ("address_lines=0,1,64", "address_lines", "limit on chip size"),
        ("slice=8 slice_line=1 address_lines=2,1,0", "address_lines", "in both"),
        ("slice_line=3", "slice_line", "one piece"),
        ("slice=12,4 slice_line=3", "slice_line", "differ"),
        ("slice=8 slice_line=3,4", "slice_line", "take 1 address line"),
        ("slice=8 slice_line=70", "slice_line", "limit on chip size"),
        ("slice=8 slice_line=3 chip_size=8", "chip_size", "takes 16"),
        ("chip_size=128M", "chip_size", "takes from 1"),
        ("fill=0", "fill", "no effect"),
        ("slice=8 chip_size=16 fill=256", "fill", "bit 8"),
        ("format=logisim slice=65", "format", "at most 64 bits"),
        ("format=memb slice=1024 chip_size=64M", "format", "limit on output size"),
    ] {
        let error = try_output(settings).and_then(|output| output.check(16, 8)).unwrap_err();
        assert!(error.key == key && error.message.contains(expected), "{settings}: {error:?}");
    }
    let defaults = "format=memh justify=right byte_order=big bit_order=normal slice=16 chip_size=8";
    assert_eq!(output(defaults).check(16, 8), Ok(()));
}
