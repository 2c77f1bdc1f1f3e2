//! `examples/bitslice`, against words put together by hand from the chips' codes.

use crate::Folder;

const RD: u128 = 16;
const RS: u128 = 17;
const PC: u128 = 15;
const SP: u128 = 14;
const TEMP: u128 = 13;

const MAR: u128 = 1 << 27;
const MDR: u128 = 1 << 26;
const IR: u128 = 1 << 25;
const DISPLAY: u128 = 1 << 24;
const FLAGS: u128 = 1 << 21;
const ACKNOWLEDGE: u128 = 1 << 20;
const HALT: u128 = 1 << 19;
const MEMORY: u128 = 1 << 28;
const CARRY_IN: u128 = 1 << 40;
const NOT: u128 = 1 << 62;
const ACTIVE_LOW: u128 = 1 << 66 | 0x1ff << 19;

/// The nine instruction lines of an Am2901, in octal: destination, function and source.
fn alu(lines: u128, a: u128, b: u128) -> u128 {
    lines << 41 | a << 35 | b << 30
}

fn sequencer(order: u128, target: u128) -> u128 {
    order << 67 | target << 50
}

fn test(condition: u128) -> u128 {
    1 << 66 | condition << 63
}

/// The control store and the map.
fn model(with_multiply: bool) -> (Vec<u128>, Vec<u128>) {
    let (on, idle) = (sequencer(14, 0), alu(0o100, 0, 0));
    let goto = |target| sequencer(3, target);
    let done = goto(2);
    let out = |register| alu(0o134, register, 0);
    let add_one = |from, to| alu(0o305, from, to) | 1;
    let wait = |at| idle | goto(at) | test(5) | NOT;
    let read = |at: u128, from| vec![on | out(from) | MAR, wait(at + 1) | 1 << 23];
    let write =
        |at: u128, to, from| vec![on | out(to) | MAR, on | out(from) | MDR, wait(at + 2) | 1 << 22];
    let load = |register| alu(0o337, 0, register) | MEMORY;
    let lower_sp = on | alu(0o315, SP, SP) | CARRY_IN | 1;

    let mut words = [
        vec![on | alu(0o337, 0, PC), on | alu(0o337, 0, SP) | 0xffff],
        vec![idle | sequencer(1, 8) | test(6)],
        read(3, PC),
        vec![on | add_one(PC, PC), on | alu(0o137, 0, 0) | MEMORY | IR, idle | sequencer(2, 0)],
        vec![lower_sp | ACKNOWLEDGE],
        write(9, SP, PC),
        vec![sequencer(10, 0) | alu(0o337, 0, PC) | 0x10],
        vec![goto(13) | alu(0o174, PC, 0) | DISPLAY | HALT],
    ]
    .concat();
    let unused = idle | goto(13) | HALT;
    words.resize(0x20, unused);

    let mut map = vec![13; 256];
    map[..16].fill(0x20);
    let mut instruction = |opcode: usize, body: &dyn Fn(u128) -> Vec<u128>| {
        map[opcode] = words.len() as u128;
        words.extend(body(map[opcode]));
        map[opcode]
    };
    instruction(0x00, &|at| vec![idle | goto(at) | HALT]);
    instruction(0x01, &|_| vec![done | out(RS) | DISPLAY]);
    instruction(0x10, &|_| vec![done | alu(0o334, RS, RD)]);
    instruction(0x11, &|at| [read(at, PC), vec![on | add_one(PC, PC), done | load(RD)]].concat());
    instruction(0x12, &|at| [read(at, RS), vec![done | load(RD)]].concat());
    instruction(0x13, &|at| [write(at, RD, RS), vec![done | idle]].concat());
    for (opcode, lines) in (0x20..).zip([0o301, 0o311, 0o341, 0o331, 0o361, 0o734]) {
        let carry = if opcode == 0x21 { CARRY_IN } else { 0 };
        instruction(opcode, &|_| vec![done | alu(lines, RS, RD) | carry | FLAGS]);
    }
    if with_multiply {
        instruction(0x30, &|at| {
            vec![
                on | alu(0o034, RD, 0),
                sequencer(12, 15) | alu(0o337, 0, TEMP),
                idle | goto(at + 4) | test(4) | NOT,
                on | alu(0o301, RS, TEMP),
                sequencer(9, at + 2) | alu(0o434, TEMP, TEMP),
                done | alu(0o332, 0, RD) | FLAGS,
            ]
        });
    }
    let jump = instruction(0x40, &|at| [read(at, PC), vec![done | load(PC)]].concat());
    for (opcode, condition) in (0x41..).zip([test(0), test(0) | NOT, test(1)]) {
        instruction(opcode, &|_| vec![idle | goto(jump) | condition, done | add_one(PC, PC)]);
    }
    instruction(0x50, &|at| {
        let first = vec![on | add_one(PC, TEMP), lower_sp];
        [first, write(at + 2, SP, TEMP), vec![idle | goto(jump)]].concat()
    });
    instruction(0x51, &|at| [read(at, SP), vec![on | add_one(SP, SP), done | load(PC)]].concat());

    words.resize(512, unused);
    for word in &mut words {
        *word ^= ACTIVE_LOW;
        *word |= u128::from(word.count_ones() % 2 == 0) << 71;
    }
    (words, map)
}

/// The words that the chips `STEM_0.hex` and so on hold together.
fn joined(folder: &Folder, stem: &str, chips: usize, width: usize) -> Vec<u128> {
    let mut words = Vec::new();
    for chip in 0..chips {
        let text = String::from_utf8(folder.read(&format!("{stem}_{chip}.hex"))).unwrap();
        let records = text.lines().filter(|line| &line[7..9] == "00");
        let digits: String = records.map(|line| &line[9..line.len() - 2]).collect();
        words.resize(digits.len() / 2, 0);
        for (at, word) in words.iter_mut().enumerate() {
            *word |= u128::from_str_radix(&digits[2 * at..][..2], 16).unwrap() << (chip * width);
        }
    }
    words
}

#[test]
fn the_proms_hold_the_words_of_the_model() {
    for (option, with_multiply) in [("", true), ("-D NO_MULTIPLY", false)] {
        let folder = Folder::example("bitslice");
        let outputs = "-o proms=control.hex -o map_proms=map.hex";
        folder.run(&format!("asm bitslice.mltg processor.mc {outputs} {option}")).text();
        let (control, map) = model(with_multiply);
        assert_eq!(joined(&folder, "control", 9, 8), control, "{option}");
        assert_eq!(joined(&folder, "map", 3, 4), map, "{option}");
    }
}

#[test]
fn a_pair_of_operands_that_the_slices_lack_is_refused() {
    let description = include_str!("../../../examples/bitslice/bitslice.mltg");
    let source = "R1 <- R2 + R3;\nR1 <- (R2) >> 2;\nread, write;\nR1 <- 40000;\n";
    assert_eq!(
        Folder::new(description, source).errors(),
        [
            "1: two different values for the field `b`",
            "2: the slices shift by one place, not by 2",
            "3: memory cannot read and write in one cycle",
            "4: the value 40000 does not fit the field `constant`",
        ]
    );
}

#[test]
fn explain_quotes_the_whole_text_in_a_macro() {
    let run = Folder::example("bitslice").run("explain bitslice.mltg processor.mc --at if_zero");
    let text = run.text();
    assert!(text.contains("through `condition` at macros.mc:29:14, in `BRANCH`"), "{text}");
    assert!(text.contains("through `if condition goto jump` at macros.mc:29:11"), "{text}");
}
