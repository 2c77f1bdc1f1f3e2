//! `examples/breadboard`, against the kind of script that it replaces.

use crate::Folder;

const DESCRIPTION: &str = include_str!("../../../examples/breadboard/breadboard.mltg");

const LINES: [&str; 16] = [
    "FI", "J", "CO", "CE", "OI", "BI", "SU", "EO", "AO", "AI", "II", "IO", "RO", "RI", "MI", "HLT",
];
const ACTIVE_HIGH: [&str; 5] = ["HLT", "RI", "SU", "OI", "CE"];

/// The levels of the sixteen lines at an address.
fn word(address: usize) -> u16 {
    let (zero, carry) = (address & 0x100 != 0, address & 0x80 != 0);
    let rest: &[&str] = match address >> 3 & 15 {
        1 => &["IO MI", "RO AI"],
        2 => &["IO MI", "RO BI", "EO AI FI"],
        3 => &["IO MI", "RO BI", "EO AI FI SU"],
        4 => &["IO MI", "AO RI"],
        5 => &["IO AI"],
        6 => &["IO J"],
        7 if carry => &["IO J"],
        8 if zero => &["IO J"],
        9 => &["IO MI", "RO BI", "SU FI"],
        10 if carry && !zero => &["IO J"],
        11 if zero => &["CE"],
        11 => &["IO J"],
        14 => &["AO OI"],
        15 => &["HLT"],
        _ => &[],
    };
    let step = ["CO MI", "RO II CE"].iter().chain(rest).nth(address & 7).unwrap_or(&"");
    let is_high = |line: &str| step.split(' ').any(|it| it == line) == ACTIVE_HIGH.contains(&line);
    LINES.iter().enumerate().map(|(bit, line)| u16::from(is_high(line)) << bit).sum()
}

fn chip(byte: impl Fn(usize) -> Option<u16>) -> Vec<u8> {
    (0..2048).map(|address| byte(address).map_or(0xff, |it| it as u8)).collect()
}

#[test]
fn each_eeprom_has_its_half_of_each_word() {
    let folder = Folder::example("breadboard");
    folder.run("asm breadboard.mltg instructions.mc --format eeproms -o control.bin").text();
    assert_eq!(folder.read("control_0.bin"), chip(|at| (at < 512).then(|| word(at))));
    assert_eq!(folder.read("control_1.bin"), chip(|at| (at < 512).then(|| word(at) >> 8)));
}

#[test]
fn one_file_serves_both_chips() {
    let folder = Folder::example("breadboard");
    folder.run("asm breadboard.mltg instructions.mc --format twins -o control.bin").text();
    let byte = |at: usize| word(at >> 8 << 7 | at & 0x7f) >> (8 * (at >> 7 & 1));
    assert_eq!(folder.read("control.bin"), chip(|at| (at < 1024).then(|| byte(at))));
}

#[test]
fn mistakes_that_would_take_a_logic_probe_are_refused() {
    let source =
        format!("fetch:\nCO RO MI\nAI\nLONG = 1:\n{}WIDE = 16:\nHLT\n", "idle\n".repeat(7));
    assert_eq!(
        Folder::new(DESCRIPTION, &source).errors(),
        [
            "2: 2 parts drive the bus at once",
            "3: the bus is read, but nothing drives it",
            "11: the value 8 does not fit the field `step`",
            "13: the value 16 does not fit the field `opcode`",
        ]
    );
    let twice = Folder::new(DESCRIPTION, "fetch:\nA = 1:\nHLT\nB = 1:\nCE\n").errors();
    assert!(matches!(&twice[..], [only] if only.starts_with("5: ")), "{twice:?}");
}
