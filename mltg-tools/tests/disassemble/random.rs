//! Seeded programs, each of which must come back as the same image.

use fastrand::Rng;

use super::*;

fn pick<'a>(rng: &mut Rng, all: &[&'a str]) -> &'a str {
    all[rng.usize(..all.len())]
}

fn some(rng: &mut Rng, all: &[&str], separator: &str) -> String {
    all.iter().copied().filter(|_| rng.u8(..3) == 0).collect::<Vec<_>>().join(separator)
}

fn round_trips(description: &str, seeds: u64, program: impl Fn(&mut Rng) -> String) {
    let machine = Machine::new(description);
    (0..seeds).for_each(|seed| drop(machine.round_trip(&program(&mut Rng::with_seed(seed)))));
}

#[test]
fn mal() {
    round_trips(MIC1, 4, |rng| {
        let mut text = format!(".label w0 {}\n.default goto w3\n", rng.u32(8..200));
        for word in 0..12 {
            let targets = some(
                rng,
                &["H =", "OPC =", "TOS =", "CPP =", "LV =", "SP =", "PC =", "MDR =", "MAR ="],
                " ",
            );
            let source = pick(rng, &["MDR", "PC", "MBRU", "OPC"]);
            let result = pick(rng, &["B", "NOT B", "H + B + 1", "B - H", "-1", "H AND B", "B + 1"])
                .replace('B', source);
            let (shift, memory) =
                (pick(rng, &["", "", "<< 8", ">> 1"]), pick(rng, &["", "; rd", "; wr; fetch"]));
            let jump = match rng.u8(..4) {
                _ if word == 5 => "; if (N) goto w7; else goto w9".to_owned(),
                0 => "; goto (MBR)".to_owned(),
                1 | 2 if word < 11 => String::new(),
                _ => format!("; goto w{}", rng.u8(..12)),
            };
            text += &format!("w{word} {targets} {result} {shift}{memory}{jump}\n");
        }
        text
    });
}

#[test]
fn expressions_and_relative_jumps() {
    round_trips(ALGOL, 6, |rng| {
        let order = |rng: &mut Rng| match rng.u8(..6) {
            0 => format!("load -{} + {}", rng.u16(..), rng.u16(..)),
            1 => format!("swap {}", rng.u16(..)),
            2 => format!(
                "push {}",
                ["sp", &some(rng, &["r0", "r1", "r2", "r3", "r4", "r5", "pc"], ",")]
                    .join(",")
                    .trim_end_matches(',')
            ),
            3 => format!("skip w{}", rng.u8(..10)),
            4 => format!("out ${:X}, {}", rng.u8(..), pick(rng, &["fast", "slow"])),
            _ => format!("delay {}", rng.u8(..80)),
        };
        let words: String = (0..10).map(|word| format!("w{word}: {};", order(rng))).collect();
        format!("program p; begin {words} end.")
    });
}

#[test]
fn wide_words() {
    round_trips(WIDE, 3, |rng| {
        let mut text = format!("let n = {}\n", rng.u8(..));
        for word in 0..4 {
            text += &format!("@{} BIG {}", word * 8 + rng.u8(..8), rng.u128(..1 << 99));
            for field in "ABCDEFGHIJKL".chars() {
                text += &format!(", {field} {}", pick(rng, &["off", "low", "mid", "high"]));
            }
            text += &format!(
                ", LOW {}, HIGH {}{}\n",
                rng.u8(..16),
                rng.u8(..16),
                pick(rng, &["", ", SIZE n"])
            );
        }
        text
    });
}

#[test]
fn a_free_store_without_pins() {
    round_trips(UNPINNED, 30, |rng| {
        let mut text = String::new();
        for word in 0..10 {
            let jump = if word == 9 || rng.bool() {
                format!("then w{}", rng.u8(..10))
            } else {
                String::new()
            };
            text += &format!("w{word}: put {} {jump}\n", rng.u8(1..));
        }
        text + &format!("entry w{}\nentry w0\n", rng.u8(..10))
    });
}

#[test]
fn a_map_among_the_words_of_a_free_store_without_pins() {
    round_trips(UNPINNED, 30, |rng| {
        let mut text = String::new();
        for word in 0..10 {
            if word % 3 == 0 {
                text += &format!("entry w{}\n", rng.u8(..10));
            }
            text += &format!("w{word}: put {} then w{}\n", rng.u8(1..), rng.u8(..10));
        }
        text
    });
}

#[test]
fn a_map_without_its_free_store() {
    let machine = Machine::new(UNPINNED);
    for seed in 0..20 {
        let mut rng = Rng::with_seed(seed);
        let mut text: String =
            (0..8).map(|word| format!("w{word}: put 1 then w{}\n", rng.u8(..8))).collect();
        text.extend((0..4).map(|_| format!("entry w{}\n", rng.u8(..8))));
        let mut images = machine.assemble(&text);
        images[0] = None;
        let result = machine.disassemble(&images);
        assert!(result.is_exact(), "{text}\ngave\n{}", result.source);
        assert_eq!(machine.assemble(&result.source)[1], images[1]);
    }
}

#[test]
fn decoded_tables() {
    const SIGNALS: [&str; 8] = ["MI", "RO", "II", "CE", "CO", "J", "AI", "AO"];
    round_trips(TABLE, 40, |rng| {
        let mut text = format!("* 0: {}\n", some(rng, &SIGNALS, " "));
        for (opcode, step) in (0..6).flat_map(|opcode| (0..4).map(move |step| (opcode, step))) {
            for flags in ["", pick(rng, &["C", "Z"]), "C Z"] {
                if rng.u8(..3) == 0 {
                    text += &format!("{opcode} {step} {flags}: {}\n", some(rng, &SIGNALS, " "));
                }
            }
        }
        text
    });
}

#[test]
fn decoded_blocks() {
    round_trips(BLOCKS, 4, |rng| {
        let mut text = String::new();
        for opcode in 0..4 {
            for when in ["", pick(rng, &["when 0", "when 1"])].into_iter().take(rng.usize(..3)) {
                let steps: String = (0..rng.u8(..5))
                    .map(|_| some(rng, &["A", "B", "C", "D", "E", "F"], "|") + ";")
                    .collect();
                text += &format!("op {opcode} {when} {{ {steps} }}\n");
            }
        }
        text
    });
}
