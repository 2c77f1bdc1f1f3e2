//! The breadboard computer, a clock step at a time. No bit number stands here: the description has them.

use breadboard::words::{Control, ControlAddress};
use breadboard_constants::*;

mltg::mltg_grammar!(include "../breadboard/breadboard.mltg");

// pub static BREADBOARD_CONTROL: [u16; 512]
include!(concat!(env!("OUT_DIR"), "/rom.rs"));
include!(concat!(env!("OUT_DIR"), "/constants.rs"));

#[derive(Default)]
struct Computer {
    memory: [u8; 16],
    memory_address: usize,
    counter: u8,
    instruction: u8,
    a: u8,
    b: u8,
    /// What is on the address pins of the EEPROMs: the flags, the opcode and the step.
    pins: ControlAddress,
    shown: Vec<u8>,
}

impl Computer {
    fn run(memory: [u8; 16]) -> Vec<u8> {
        let mut computer = Self { memory, ..Self::default() };
        loop {
            let word = Control::from(BREADBOARD_CONTROL[usize::from(computer.pins)]);
            if word.signal_hlt() {
                return computer.shown;
            }
            computer.clock(word);
        }
    }

    fn clock(&mut self, word: Control) {
        let b = if word.signal_su() { !self.b } else { self.b };
        let sum = u16::from(self.a) + u16::from(b) + u16::from(word.signal_su());
        let drivers = [
            (word.signal_ro(), self.memory[self.memory_address]),
            (word.signal_io(), self.instruction & 15),
            (word.signal_ao(), self.a),
            (word.signal_eo(), sum as u8),
            (word.signal_co(), self.counter),
        ];
        let bus = drivers.iter().find(|(drives, _)| *drives).map_or(0, |(_, value)| *value);

        let registers = [
            (word.signal_ri(), &mut self.memory[self.memory_address]),
            (word.signal_ii(), &mut self.instruction),
            (word.signal_ai(), &mut self.a),
            (word.signal_bi(), &mut self.b),
            (word.signal_j(), &mut self.counter),
        ];
        registers.into_iter().filter(|(loads, _)| *loads).for_each(|(_, it)| *it = bus);
        self.counter = (self.counter + u8::from(word.signal_ce())) & 15;
        if word.signal_mi() {
            self.memory_address = usize::from(bus & 15);
        }
        if word.signal_oi() {
            self.shown.push(bus);
        }
        if word.signal_fi() {
            self.pins = self.pins.with_carry(sum > 255).with_zero(sum as u8 == 0);
        }
        self.pins =
            self.pins.with_opcode(self.instruction >> 4).with_step((self.pins.step() + 1) % 8);
    }
}

/// The opcodes are those that the microprogram defines.
const fn instruction(opcode: i32, operand: u8) -> u8 {
    (opcode as u8) << 4 | operand
}

/// Shows the Fibonacci numbers that fit a byte.
const FIBONACCI: [u8; 16] = [
    instruction(BREADBOARD_SYMBOL_LDA, 14),
    instruction(BREADBOARD_SYMBOL_OUT, 0),
    instruction(BREADBOARD_SYMBOL_ADD, 13),
    instruction(BREADBOARD_SYMBOL_JC, 10),
    instruction(BREADBOARD_SYMBOL_STA, 15),
    instruction(BREADBOARD_SYMBOL_LDA, 14),
    instruction(BREADBOARD_SYMBOL_STA, 13),
    instruction(BREADBOARD_SYMBOL_LDA, 15),
    instruction(BREADBOARD_SYMBOL_STA, 14),
    instruction(BREADBOARD_SYMBOL_JMP, 1),
    instruction(BREADBOARD_SYMBOL_HALT, 0),
    0,
    0,
    0,
    1,
    0,
];

fn main() {
    println!("{:?}", Computer::run(FIBONACCI));
}

#[test]
fn it_computes_the_fibonacci_numbers() {
    assert_eq!(Computer::run(FIBONACCI), [1, 1, 2, 3, 5, 8, 13, 21, 34, 55, 89, 144, 233]);
}

#[test]
fn a_word_can_be_built_from_its_fields() {
    let fetch = Control::default().with_signal_co(true).with_signal_mi(true);
    assert_eq!(u16::from(fetch), BREADBOARD_CONTROL[0]);
    let address = ControlAddress::from(0b1_1000_0010);
    assert_eq!(
        (address.zero(), address.carry(), address.opcode(), address.step()),
        (true, true, 0, 2)
    );
}
