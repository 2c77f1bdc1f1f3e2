//! Files as other tools write them, and files that are wrong.

use fastrand::Rng;
use mltg_runtime::output::Format;

use crate::{image_of, random_image, read, write};

const MIF: &str = "WIDTH=12;DEPTH=4;CONTENT BEGIN\n";

#[test]
fn reads_what_other_tools_write() {
    let cases: [(&str, &str, [u64; 4]); 15] = [
        ("memh", "\u{feff}// two\r@2 A_B /* 7 */ 0xC\r@0\r\n1 00002", [1, 2, 0xab, 0xc]),
        ("memh fill=7", "@1 1 @3 3", [7, 1, 7, 3]),
        ("memb", "1 10\n@3 1_1 @2 0", [1, 2, 0, 3]),
        (
            "coe",
            "; memory_initialization_radix=2;\nMEMORY_INITIALIZATION_RADIX = 16; hex\n\
             MEMORY_INITIALIZATION_VECTOR=\n1F\n2\n; 9\n3 4;\n",
            [0x1f, 2, 3, 4],
        ),
        (
            "coe",
            "depth=4;\nmemory_initialization_radix=10; memory_initialization_vector=10,-1,-2048,4095,;",
            [10, 0xfff, 0x800, 0xfff],
        ),
        (
            "mif",
            "% a\nb % depth = 4; -- c\nwidth=12; address_radix=bin; data_radix=dec;\n\
             content begin [0..11] : 5 -2; 10 : 9; end;",
            [5, 0xffe, 9, 0xffe],
        ),
        ("mif", "WIDTH=12;DEPTH=4;DATA_RADIX=OCT;CONTENT BEGIN 1: 17 20; END;", [0, 15, 16, 0]),
        ("logisim", "v2.0 raw\n# runs\n2*ff 1", [0xff, 0xff, 1, 0]),
        ("logisim", "v3.0 hex words addressed\r\n0: 001 002\r\n2: 003 004\r\n", [1, 2, 3, 4]),
        ("logisim", "v3.0 hex words plain\n001 002 003 004\n", [1, 2, 3, 4]),
        (
            "hex fill=0",
            "; sparse\n: 02 0002 00 0a bc 36\r\n: 00 0000 01 FF\r\n\x1a",
            [0, 0xabc, 0, 0],
        ),
        (
            "hex fill=0x123",
            ":0100010099 65\n:0400000500000000F7\n:00000001FF",
            [0x199, 0x123, 0x123, 0x123],
        ),
        ("hex_word", ":020000020000FC\n:080000000001000200030004EE\n:00000001FF\n", [1, 2, 3, 4]),
        ("srec", "S30D000000000001000200030004E8\n", [1, 2, 3, 4]),
        ("srec fill=ones", "S0030000FC\nS10500020001F7\nS9030000FC\n", [0xfff, 1, 0xfff, 0xfff]),
    ];
    for (settings, text, words) in cases {
        let image = read(&[text], &format!("format={settings}"), 12, 4);
        assert_eq!(image, Ok(image_of(12, &words)), "{text}");
    }
}

#[test]
fn refuses_what_is_wrong() {
    let mif = |rest: &str| format!("{MIF}{rest}");
    let coe = |rest: &str| {
        format!("memory_initialization_radix=10;\nmemory_initialization_vector=\n{rest}")
    };
    for (settings, text, expected) in [
        ("memh", "1 2\n3\n", "0:2:2: the file is short: it gives 3 of 4 words"),
        ("memh", "1 @2 3 4", "nothing for address 0x1"),
        ("memh fill=0", "", "the file holds no words"),
        ("memh", "1 2 3 4 5", "0:1:9: the file is too long"),
        ("memh", "1 1000", "0:1:3: this word is too wide"),
        ("memh", "10000000000000001", "too wide"),
        ("memh", "1xz", "expected a hexadecimal number, found `1xz`"),
        ("memh", "@fffffffffffffffff", "too large"),
        ("memh", "1 /* 2", "no closing `*/`"),
        ("memh slice=16", "0 0 1000 0", "0:1:5: bit 12 is set at address 0x2"),
        ("memh slice=8", "0 0 0 0", "the image takes 2 files, not 1"),
        ("memb", "102", "expected a binary number"),
        ("coe", "memory_initialization_vector=1;", "must come before"),
        ("coe", &coe("1,-2049"), "0:3:3: this word is too wide"),
        ("coe", &coe("1,,2,3,4;"), "0:3:3: expected a decimal number"),
        ("mif", "WIDTH=8;", "`WIDTH` is 8 in the file, but 12"),
        ("mif", "WIDTH=12;CONTENT BEGIN END;", "`DEPTH` must come before"),
        ("mif", &mif("0:1;"), "expected `END;`"),
        ("mif", &mif("0:1\n1:2; END;"), "0:3:2: expected a word or `;`"),
        ("mif", &mif("[0..4]:1; END;"), "too long"),
        ("mif", &mif("[2..1]:1; END;"), "runs backwards"),
        ("mif", &mif(&"[0..3]:1;".repeat(100)), "limit of 64 passes"),
        ("logisim", "1 2 3 4", "not the first line"),
        ("logisim", "v2.0 raw\n4000000000*1", "too long"),
        ("hex", ":080000000001000200030004EF\n", "bad checksum: it is EF, but the record needs EE"),
        ("hex", ":080000000001000200030004EE\n", "no end record"),
        ("hex", ":0800000000010002EE\n", "it should have 13"),
        ("hex", ":00000001FF\n:00000001FF", "0:2:1: expected nothing after"),
        ("hex", ":0100000001FE\n:0100000002FD\n", "0:2:1: address 0x0 is given twice"),
        ("hex", ":0100000001FE\n:00000001FF", "it gives 1 of 8 bytes"),
        ("hex", ":0100080001F6\n", "too long"),
        ("hex", ":01é", "0:1:4: expected a hexadecimal digit"),
        ("hex_word", ":0100000001FE\n", "but a word has 2"),
        ("srec", "S10500020001F7\nS5030002FA\n", "counts 2 data records"),
        ("srec", "S10500020001F8\n", "bad checksum"),
        ("bin", "\0\0\0", "the file is short: it has 3 bytes, not 8"),
        ("bin", "\0\0\x10\0\0\0\0\0", "the word at address 0x1 is too wide"),
        ("bin justify=left", "\0\x01\0\0\0\0\0\0", "too wide"),
        ("bin header=AB", "AC\0\0\0\0\0\0\0\0", "byte 1 of the header is 0x43, not 0x42"),
        ("vhdl", "", "source code"),
    ] {
        let error = read(&[text], &format!("format={settings}"), 12, 4).unwrap_err();
        assert!(error.contains(expected), "{text}: {error}");
    }
}

#[test]
fn an_error_names_the_file_at_fault() {
    let error = read(&["12", "34"], "format=memh slice=8", 12, 1).unwrap_err();
    assert!(error.starts_with("1:1:1: bit 4 is set"), "{error}");
}

#[test]
fn damage_never_panics_and_never_passes_a_checksum() {
    let mut rng = Rng::with_seed(5);
    for &format in Format::ALL.iter().filter(|format| !format.is_code()) {
        let (settings, image) = (format!("format={format}"), random_image(&mut rng, 21, 9));
        let whole = write(&image, &settings).remove(0);
        for _ in 0..1500 {
            let (mut file, at) = (whole.clone(), rng.usize(..whole.len()));
            let byte = *rng.choice(b"0123456789aF:;,=*@[].-%/#S \n\xe3\x80").unwrap();
            match rng.u8(..4) {
                0 => file.truncate(at),
                1 => file.insert(at, byte),
                2 => drop(file.remove(at)),
                _ => file[at] = byte,
            }
            let back = read(&[&file], &settings, 21, 9);
            if format.holds_bytes() && format.is_text() {
                assert!(back.is_err() || back.unwrap() == image, "{}", file.escape_ascii());
            }
        }
    }
}
