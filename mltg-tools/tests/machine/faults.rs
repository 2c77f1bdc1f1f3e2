//! Planted faults, each traced to its word.

use std::io::{self, Cursor};

use mltg_tools::debug::{Answer, Fact, Finding, GoodRun, Oracle, Timeline, Verdict, Walk};
use mltg_tools::record::Recorder;
use mltg_tools::simulate::{ADDRESS, Microprogram};

use crate::{Built, example, start, timeline};

const LIMIT: u64 = 450;

fn record(program: &Microprogram<'_>, image: &str) -> Vec<u8> {
    Recorder::run(&mut start(program, image), LIMIT, Vec::new()).unwrap()
}

/// The address that is blamed, unless the result is that of the `good` run.
fn blame(program: &Microprogram<'_>, image: &str, good: &[u8]) -> Option<u32> {
    let mut timeline = timeline(start(program, image), LIMIT);
    let mut good = GoodRun::open(Box::new(Cursor::new(good.to_vec())), &mut timeline).unwrap();
    let Fact { cell, step } = good.symptom(&mut timeline).unwrap()?;
    match Walk::new(&mut timeline, &mut good).start_in_doubt(&[cell], step).unwrap() {
        Verdict::Word(Finding { cycle, .. }) => {
            Some(timeline.value(ADDRESS, cycle).unwrap() as u32)
        }
        other => panic!("{other:?}"),
    }
}

/// Gives every third field one wrong value, from word to word. The benchmarks try them all.
fn plant_everywhere(built: &Built, image: &str) -> usize {
    let (right, mut rng, mut found) = (built.program(), fastrand::Rng::with_seed(1), 0);
    let (good, fields) =
        (record(&right, image), || right.hardware.layout.fields_of(right.store.id()));
    for (turn, word) in right.words.iter().enumerate() {
        for (id, field) in fields().filter(|it| !it.1.is_address).skip(turn % 3).step_by(3) {
            let value =
                field.read(&right.row(word.addresses[0])).unwrap() ^ rng.i128(1..=field.bounds().1);
            let mut faulty = right.clone();
            word.addresses.iter().for_each(|&address| faulty.patch(address, id, value));
            if let Some(blamed) = blame(&faulty, image, &good) {
                let place = right.describe(word.addresses[0]);
                assert!(
                    word.addresses.contains(&blamed),
                    "{} = {value} in {place}: {blamed:#x}",
                    field.name
                );
                found += 1;
            }
        }
    }
    found
}

/// With a small memory, so that comparing it is quick.
fn small_mic1() -> String {
    example("mic1/mic1.mltg").replace("1 << 16", "64").replace("0x8000", "32")
}

#[test]
fn each_fault_in_the_mic1_is_traced_to_its_word() {
    let built = Built::new(&small_mic1(), &example("mic1/stack.mal"));
    assert!(plant_everywhere(&built, &example("mic1/countdown.memh")) > 40);
}

#[test]
fn each_fault_in_the_breadboard_is_traced_to_its_word() {
    let built =
        Built::new(&example("breadboard/breadboard.mltg"), &example("breadboard/instructions.mc"));
    assert!(plant_everywhere(&built, &example("breadboard/multiply.memh")) > 30);
}

#[test]
fn a_fault_that_moves_other_words_is_traced_to_its_line() {
    let (description, source, image) =
        (small_mic1(), example("mic1/stack.mal"), example("mic1/countdown.memh"));
    let good = record(&Built::new(&description, &source).program(), &image);
    for (right, wrong, blamed) in [
        ("goto taken; else goto passed", "goto passed; else goto taken", "Z = OPC; if (Z)"),
        ("push    SP = MAR = SP + 1", "push    SP = MAR = SP + 1; goto leap", "push SP"),
        ("        nop   ", "//", "drop MAR"),
    ] {
        let built = Built::new(&description, &source.replace(right, wrong));
        let text = built.program().text(blame(&built.program(), &image, &good).unwrap());
        assert!(text.starts_with(blamed), "{wrong}: {text}");
    }
}

#[test]
fn labels_may_come_and_go() {
    let machine =
        "state { A: 8; } cycle { A = A * 2 + f; if f == 0 { halt(); } jump(here() + 1); }";
    let good = record(&Built::plain(machine, "1 a: 2 3 b: 4 5 0").program(), "");
    for source in
        ["1 a: 2 new: 3 b: 4 9 0", "1 2 3 b: 4 9 0", "1 c: 2 3 d: 4 9 0", "x: 1 2 3 4 9 0"]
    {
        assert_eq!(blame(&Built::plain(machine, source).program(), "", &good), Some(4), "{source}");
    }
}

/// Notes its questions, and answers by the name of the cell.
struct Script(fn(&str, u64) -> Answer, Vec<String>);

impl Oracle for Script {
    fn ask(&mut self, timeline: &mut Timeline<'_>, fact: Fact) -> io::Result<Answer> {
        let name = timeline.program().shape.name(fact.cell);
        self.1.push(format!("{name}@{}", fact.step));
        Ok(self.0(&name, fact.step))
    }
}

const CHAIN: &str = "
    state { A, B, C, D: 8; }
    cycle {
        match f { 0 => A = 1, 1 => B = A + 1, 2 => C = A + B, 3 => D = A + B + C, _ => halt() }
        jump(here() + 1);
    }";

#[test]
fn inputs_are_asked_about_in_the_order_of_the_thesis() {
    let built = Built::plain(CHAIN, "0 1 2 3 4");
    let program = built.program();
    let mut timeline = timeline(start(&program, ""), 9);
    let cells = ["A", "B", "C", "D"].map(|name| program.cell_named(name).unwrap());
    let priorities = timeline.priorities(4).unwrap();
    assert_eq!(cells.map(|cell| priorities[&cell]), [1.0, 2.0, 3.0, 6.0]);

    let mut oracle = Script(|_, _| Answer::Right, Vec::new());
    let verdict = Walk::new(&mut timeline, &mut oracle).start_at(Fact { cell: cells[3], step: 4 });
    assert!(matches!(verdict.unwrap(), Verdict::Word(Finding { cycle: 3, .. })));
    assert_eq!(oracle.1, ["C@3", "B@3", "A@3", "next word@3"]);

    let mut oracle =
        Script(|name, _| if name == "C" { Answer::Unknown } else { Answer::Right }, Vec::new());
    let verdict = Walk::new(&mut timeline, &mut oracle).start_at(Fact { cell: cells[3], step: 4 });
    assert!(
        matches!(verdict.unwrap(), Verdict::Word(Finding { cycle: 3, suspects, .. }) if suspects == [2])
    );
}

#[test]
fn the_walk_ends_whatever_it_is_told() {
    struct Dice(fastrand::Rng);
    impl Oracle for Dice {
        fn ask(&mut self, _: &mut Timeline<'_>, _: Fact) -> io::Result<Answer> {
            Ok([Answer::Right, Answer::Wrong, Answer::Astray, Answer::Unknown][self.0.usize(..4)])
        }
    }
    let built = Built::new(&small_mic1(), &example("mic1/stack.mal"));
    let program = built.program();
    let mut timeline = timeline(start(&program, &example("mic1/countdown.memh")), LIMIT);
    let cells = Vec::from_iter(timeline.simulator.state.cells());
    for seed in 0..150 {
        let mut dice = Dice(fastrand::Rng::with_seed(seed));
        let fact =
            Fact { cell: cells[dice.0.usize(..24)], step: dice.0.u64(..=timeline.last_step()) };
        let verdict = Walk::new(&mut timeline, &mut dice).start_at(fact).unwrap();
        assert!(!matches!(verdict, Verdict::Word(Finding { cycle, .. }) if cycle >= fact.step));
    }
}
