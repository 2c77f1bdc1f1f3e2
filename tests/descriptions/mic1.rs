//! The Mic-1 example. Expected words are put together from the machine's documented bits.

use crate::{assemble, clean};

const MIC1: &str = include_str!("../../examples/mic1/mic1.mltg");

fn word(next: u64, jam: u64, alu: u64, c: u64, mem: u64, b: u64) -> u64 {
    next << 27 | jam << 24 | alu << 16 | c << 7 | mem << 4 | b
}

#[test]
fn words_have_the_documented_bits_and_addresses() {
    let source = "
        .label start 0x10
        .default goto start
        start MAR = SP = SP - 1; rd;
              H = MBRU << 8; fetch
              Z = H + TOS + 1 >> 1; if (Z) goto yes; else goto no
        yes
        no    MDR = NOT OPC; wr; goto (MBR OR 0x100)";
    let assembly = assemble(&clean(MIC1), source).unwrap();
    let store = assembly.stores().next().unwrap();
    for (address, expected) in [
        (0x10, word(1, 0, 0x36, 0b1001, 0b010, 4)),
        (1, word(2, 0, 0x94, 0x100, 0b001, 3)),
        (2, word(0, 1, 0x7D, 0, 0, 7)),
        (0x100, word(0, 0, 0, 0, 0, 0)),
        (0, word(0x100, 4, 0x24, 0b10, 0b100, 8)),
        (511, word(0x10, 0, 0, 0, 0, 0)),
    ] {
        assert_eq!(store.word(address).unwrap(), [expected], "at {address}");
    }
}

#[test]
fn the_example_microprogram_assembles_without_a_message() {
    let assembly = assemble(&clean(MIC1), include_str!("../../examples/mic1/stack.mal")).unwrap();
    assert_eq!((assembly.messages().len(), assembly.label("halt")), (0, Some(0xFF)));
    assert_eq!(assembly.label("taken"), assembly.label("passed").map(|address| address + 0x100));
}

#[test]
fn what_would_give_a_wrong_image_is_refused_at_its_line() {
    let description = clean(MIC1);
    for (line, cause) in [
        ("H = MDR; PC = SP", "two different values for the field `b`"),
        ("H = MDR + SP", "expected"),
        ("H = MDR; PC = MDR << 8", "two different values for the field `shift`"),
        ("MAR = SP; rd; wr", "`rd` and `wr` in one word"),
        ("goto nowhere", "unknown label `nowhere`"),
        ("N = H; if (N) goto a; else goto b", "placement"),
        ("goto a; goto b", "two different values for the field `next`"),
    ] {
        let errors = assemble(
            &description,
            &format!(".label a 0x01\n.label b 0x02\na nop\n{line}\nb goto a\n"),
        )
        .unwrap_err();
        assert!(
            errors.len() == 1 && errors[0].line() == 4 && errors[0].message().contains(cause),
            "{errors}"
        );
    }
}
