//! Words that no source gives are named, and the others still come back.

use mltg_grammar::script::StoreId;
use mltg_tools::disassemble::compare;

use super::*;

fn flip(images: &mut [Option<Image>], address: usize, bit: usize) {
    images[0].as_mut().unwrap().word_mut(address)[bit / 64] ^= 1 << (bit % 64);
}

fn differing(a: &[Option<Image>], b: &[Option<Image>]) -> Vec<usize> {
    let (a, b) = (a[0].as_ref().unwrap(), b[0].as_ref().unwrap());
    (0..a.len()).filter(|&address| a.word(address) != b.word(address)).collect()
}

#[test]
fn a_word_that_an_assertion_refuses_is_named_with_its_fields() {
    let machine = Machine::new(MIC1);
    let mut images = machine.assemble("a H = 1\n rd\n fetch; goto a\n");
    flip(&mut images, 0, 6);
    let result = machine.disassemble(&images);
    let fault = "no source for 0x000: next = 1, jam.mbr = 0, jam.n = 0, jam.z = 0, shift = 0, alu = 0, c = 0, \
                 mem.write = 1, mem.read = 1, mem.fetch = 0, b = 0";
    assert_eq!(result.faults, [fault]);
    assert!(result.source.contains(&format!("// {fault}\n")), "{}", result.source);
    assert_eq!(differing(&images, &machine.assemble(&result.source)), [0]);
}

#[test]
fn a_wrong_parity_bit_is_not_passed_over() {
    let machine = Machine::new(WIDE);
    for address in [1, 20] {
        let mut images = machine.assemble("A low\nB low\nC mid\n");
        flip(&mut images, address, 139);
        let faults = machine.disassemble(&images).faults;
        let start = format!("no source for {address:#04x}, whose parity bit is wrong");
        assert!(faults.len() == 1 && faults[0].starts_with(&start), "{faults:?}");
    }
}

#[test]
fn without_comments_a_faulty_source_does_not_assemble() {
    let machine = Machine::new(ALGOL);
    let mut images = machine.assemble("program p; begin load 1; delay 10; load 2; end.");
    flip(&mut images, 1, 29);
    let result = machine.disassemble(&images);
    assert_eq!(result.faults.len(), 1);
    assert!(result.source.contains("no source for 0x01: op = 7"), "{}", result.source);
    assert!(machine.try_assemble(&result.source).is_err());
}

#[test]
fn an_address_that_no_line_can_single_out_is_named() {
    let machine = Machine::new(&TABLE.replace(r#" | "Z" { zero = 1; }"#, ""));
    let mut images = machine.assemble("* 0: MI\n");
    flip(&mut images, 0b1100_0101, 0);
    let result = machine.disassemble(&images);
    assert_eq!(result.faults.len(), 1, "{}", result.source);
    assert!(
        result.faults[0].starts_with("no source for carry=0 zero=1 opcode=1 step=1: "),
        "{:?}",
        result.faults
    );
}

#[test]
fn whatever_is_flipped_each_differing_word_is_reported() {
    let (machine, mut rng) = (Machine::new(MIC1), fastrand::Rng::with_seed(7));
    for _ in 0..6 {
        let mut images =
            machine.assemble("a H = MDR + H\n rd\nb MAR = SP; wr\n goto b\n PC = PC + 1; goto a\n");
        flip(&mut images, rng.usize(..6), rng.usize(..27));
        let result = machine.disassemble(&images);
        let wrong = differing(&images, &machine.assemble(&result.source));
        assert_eq!(wrong.len(), result.faults.len(), "{}", result.source);
        assert!(wrong.iter().all(|it| result.source.contains(&format!("no source for {it:#05x}"))));
    }
}

#[test]
fn images_are_compared_by_the_values_that_actions_see() {
    let machine = Machine::new(TABLE);
    let [old, new] =
        ["3 1 C Z: MI CO\n", "3 1 C Z: MI J\n"].map(|it| machine.assemble(it).remove(0).unwrap());
    let found = compare(&machine.0.resolved.hardware.layout, StoreId(0), &old, &new);
    let text =
        "Control[0x4d (carry=1 zero=1 opcode=3 step=1)]: Signal.CO 1 -> 0, Signal.J 0 -> 1\n";
    assert_eq!((found.text.as_str(), found.differences), (text, 1));
}
