//! Exported constants, with names that no language would take.

use std::collections::HashSet;
use std::fs;

use mltg_micro::export::{Class, Constants, Field, Label, Language, Store, constants};

use crate::run;

const NAMES: [&str; 20] = [
    "+", "PLUS", "plus", "R0'", "R0", "r0", "a_b", "a__b", "_a_b", "", "_", "end", "1", "→", "*/",
    "a\\", "a\nb", "??/", "`define", "vector",
];

const WIDE: [i128; 7] = [i128::MIN, -(1 << 63), -1, 1 << 31, 1 << 63, (1 << 100) + 5, i128::MAX];

fn class(name: &str, facilities: impl Iterator<Item = (impl ToString, i128)>) -> Class {
    Class {
        name: name.into(),
        facilities: facilities.map(|(name, code)| (name.to_string(), code)).collect(),
    }
}

fn machine(name: &str) -> Constants {
    let field = |name: &str, ranges: &[(u32, u32)], flag| Field {
        name: name.into(),
        ranges: ranges.to_vec(),
        active_low: flag,
        signed: !flag,
    };
    let fields =
        vec![field("mem.write", &[(6, 6)], true), field("imm", &[(35, 32), (11, 8)], false)];
    Constants {
        symbols: Vec::new(),
        name: name.into(),
        stores: vec![Store { name: "Control".into(), width: 36, size: 512, fields }],
        classes: vec![
            class("Logic", NAMES.iter().zip(-3..)),
            class("Wide", (0..).zip(WIDE)),
            class("Control", [("width", 7)].into_iter()),
        ],
        labels: vec![Label { name: "Main1".into(), address: 0x101 }],
    }
}

/// The identifiers of the C header that start with `prefix`, in order.
fn identifiers(machine: &Constants, prefix: &str) -> Vec<String> {
    let header = constants(machine, Language::C);
    let names = header.lines().filter_map(|line| line.strip_prefix("#define ")?.split(' ').next());
    names.filter(|name| name.starts_with(prefix)).map(str::to_owned).collect()
}

/// Identifiers and the values that they must have, in a machine called `std`.
fn expectations() -> Vec<(String, i128)> {
    let fixed = [
        ("STD_CONTROL_SIZE", 512),
        ("STD_CONTROL_ADDRESS_WIDTH", 9),
        ("STD_CONTROL_MEM_WRITE_LSB", 6),
        ("STD_CONTROL_IMM_PART0_MSB", 35),
        ("STD_CONTROL_IMM_PART1_LSB", 8),
        ("STD_CONTROL_IMM_WIDTH", 8),
        ("STD_LOGIC_R0_PRIME", 0),
        ("STD_LABEL_MAIN1", 0x101),
    ];
    let logic = identifiers(&machine("std"), "STD_LOGIC_");
    assert_eq!(logic.len(), NAMES.len());
    let fixed = fixed.into_iter().map(|(name, value)| (name.to_owned(), value));
    fixed.chain(logic.into_iter().zip(-3..)).collect()
}

#[test]
fn identifiers_are_distinct_and_plain() {
    for name in ["cpu", "6502", "", "_x_", "制御"] {
        let all = identifiers(&machine(name), "");
        let folded: HashSet<_> = all.iter().map(|name| name.to_lowercase()).collect();
        assert_eq!(folded.len(), all.len());
        for name in all {
            let is_word =
                |word: &str| !word.is_empty() && word.bytes().all(|b| b.is_ascii_alphanumeric());
            assert!(
                name.starts_with(char::is_alphabetic) && name.split('_').all(is_word),
                "{name}"
            );
        }
    }
}

#[test]
fn a_contested_identifier_goes_to_nobody_and_order_does_not_matter() {
    let labelled = |names: &[&str]| {
        let labels = names.iter().map(|&name| Label { name: name.into(), address: 0 }).collect();
        identifiers(&Constants { name: "m".into(), labels, ..Constants::default() }, "M_LABEL")
    };
    assert_eq!(labelled(&["add"]), ["M_LABEL_ADD"]);
    let (forwards, mut backwards) = (labelled(&["add", "ADD"]), labelled(&["ADD", "add"]));
    assert!(!forwards.contains(&"M_LABEL_ADD".to_owned()));
    backwards.reverse();
    assert_eq!(forwards, backwards);
    assert_eq!(labelled(&["a", "a", "a"]).into_iter().collect::<HashSet<_>>().len(), 3);
}

#[test]
#[ignore = "needs gcc"]
fn gcc_finds_the_values() {
    let mut main = String::from("#include <stdint.h>\n#include \"m.h\"\n#include \"m.h\"\n");
    let mut checks: Vec<_> =
        expectations().iter().map(|(name, value)| format!("{name} == {value}")).collect();
    checks.push("STD_CONTROL_IMM_MASK == 0xf00000f00 && STD_CONTROL_MEM_WRITE_ACTIVE_LOW".into());
    for (index, code) in WIDE.into_iter().enumerate() {
        let (name, high, low) = (format!("STD_WIDE_{index}"), (code >> 64) as u64, code as u64);
        checks.push(format!(
            "(uint64_t)((__int128){name} >> 64) == {high}u && (uint64_t){name} == {low}u"
        ));
    }
    main.extend(checks.iter().map(|check| format!("_Static_assert({check}, \"\");\n")));
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("m.h"), constants(&machine("std"), Language::C)).unwrap();
    fs::write(folder.path().join("main.c"), main).unwrap();
    run(folder.path(), "gcc -std=c11 -Wall -Wextra -Werror -fsyntax-only main.c");
}

#[test]
#[ignore = "needs iverilog"]
fn iverilog_finds_the_values() {
    let mut values = expectations();
    values.extend((0..).map(|index| format!("STD_WIDE_{index}")).zip(WIDE));
    values.push(("STD_CONTROL_IMM_SIGNED".into(), 1));
    let prints: String =
        values.iter().map(|(name, _)| format!("$display(\"%0d\", {name});\n")).collect();
    let bench = format!("module bench;\n`include \"m.vh\"\ninitial begin {prints} end endmodule\n");
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("m.vh"), constants(&machine("std"), Language::Verilog)).unwrap();
    fs::write(folder.path().join("bench.v"), bench).unwrap();
    run(folder.path(), "iverilog -g2001 -o bench bench.v");
    let expected: String = values.iter().map(|(_, value)| format!("{value}\n")).collect();
    assert_eq!(run(folder.path(), "vvp bench"), expected);
}

#[test]
#[ignore = "needs ghdl"]
fn ghdl_finds_the_values() {
    let mut checks: Vec<_> =
        expectations().iter().map(|(name, value)| format!("{name} = {value}")).collect();
    checks.extend(
        (0..).zip(WIDE).map(|(index, code)| format!("STD_WIDE_{index} = x\"{code:032x}\"")),
    );
    checks.push("STD_CONTROL_IMM_SIGNED and word(STD_CONTROL_IMM_PART0_RANGE) = x\"a\"".into());
    let checks: String =
        checks.iter().map(|check| format!("assert {check} severity failure;\n")).collect();
    let bench = format!(
        "library ieee; use ieee.std_logic_1164.all; use work.std_constants.all;
         entity bench is end;
         architecture check of bench is
           constant word : std_logic_vector(35 downto 0) := x\"a00000000\";
         begin {checks} end;"
    );
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("m.vhd"), constants(&machine("std"), Language::Vhdl)).unwrap();
    fs::write(folder.path().join("bench.vhd"), bench).unwrap();
    run(folder.path(), "ghdl -a m.vhd bench.vhd");
    run(folder.path(), "ghdl --elab-run bench");
}
