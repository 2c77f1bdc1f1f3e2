//! The simulator beside a Mic-1 written by hand, a long run in the debugger, and planted faults.

mod by_hand;
mod faults;
mod long_run;

use std::fs;

use mltg_benchmarks::{Goal, Race, Table, package_folder};
use mltg_grammar::description::Description;
use mltg_tools::Interpreter;
use mltg_tools::simulate::{CellId, Microprogram, Simulator};

const CYCLES: u64 = 10_000_000;

/// For `stack.mal`, and without end: PUSH 100, then PUSH 1, SUB, DUP, JZ 11, JUMP 2; at 11 comes
/// PUSH '.', SWAP, DROP, PRINT, JUMP 0.
const ENDLESS: &[u8] = b"01640101 03040805 0007f901 2e060509 07f00000";

fn start<'a>(program: &'a Microprogram<'a>, image: &[u8]) -> Simulator<'a> {
    let mut simulator = Simulator::new(program);
    simulator.power_on().expect("the example is right");
    simulator.load(None, "image.memh", image.to_vec()).expect("the image is right");
    simulator
}

fn example(path: &str) -> String {
    fs::read_to_string(package_folder().join("../examples").join(path))
        .expect("it is in the repository")
}

fn with_program<T>(
    description: &str,
    source: &str,
    work: impl FnOnce(&Microprogram<'_>) -> T,
) -> T {
    let description =
        Description::compile(description, &mut Default::default()).expect("it is right");
    let interpreter = Interpreter::new(&description).expect("it has no Rust");
    let assembly =
        mltg_micro::assemble(&interpreter, mltg::Sources::new().text("source", source), None);
    work(
        &Microprogram::new(&description, &assembly.expect("it is right"))
            .expect("it has a machine"),
    )
}

fn race(program: &Microprogram<'_>) {
    let cell = |name| program.cell_named(name).expect("the Mic-1 has it");
    let image = Vec::from_iter(program.store.words().map(|word| word[0]));
    let (loaded, first) = (start(program, ENDLESS).state, cell("memory[0]").0);
    let memory = Vec::from_iter((first..first + (1 << 16)).map(|it| loaded.get(CellId(it)) as u32));
    let ((.., output), timings) = Race::new(7)
        .entry("MLTG", || {
            let mut simulator = start(program, ENDLESS);
            simulator.run(CYCLES);
            let [top, counter] = ["TOS", "PC"].map(|name| simulator.state.get(cell(name)) as u32);
            (top, counter, simulator.ports.output)
        })
        .entry("Rust by hand", || {
            by_hand::run(std::hint::black_box(&image), memory.clone(), CYCLES)
        })
        .run();
    assert!(output.len() > 1000 && output.iter().all(|&byte| byte == b'.'));
    let mut table = Table::new("Ten million cycles of the Mic-1", ["Simulator", "Time", "Times"]);
    for timing in &timings {
        table.row([
            timing.name.clone(),
            timing.to_string(),
            format!("{:.1}", timing.best / timings[1].best),
        ]);
    }
    println!("{table}");
    Goal::faster("Simulate the Mic-1", &timings[0], &timings[1], 1.0 / 20.0).record();
}

fn main() {
    let (mic1, source) = (example("mic1/mic1.mltg"), example("mic1/stack.mal"));
    with_program(&mic1, &source, |good| {
        let faulty = source.replace("MDR = OPC; wr", "MDR = OPC + 1; wr");
        with_program(&mic1, &faulty, |faulty| {
            long_run::debug(good, faulty).expect("files can be written")
        });
    });
    with_program(&mic1, &source, race);
    let heads =
        ["Microprogram", "Faults", "Change the result", "Traced", "Median questions", "Most"];
    let mut table = Table::new("Planted faults", heads);
    // A small memory is quick to compare.
    let small_mic1 = mic1.replace("1 << 16", "64").replace("0x8000", "32");
    for (description, source, image) in [
        (small_mic1, "mic1/stack.mal", "mic1/countdown.memh"),
        (
            example("breadboard/breadboard.mltg"),
            "breadboard/instructions.mc",
            "breadboard/multiply.memh",
        ),
    ] {
        let counts = with_program(&description, &example(source), |program| {
            faults::trace_all(program, example(image).as_bytes())
        });
        table.row([source.to_owned()].into_iter().chain(counts.map(|count| count.to_string())));
    }
    println!("{table}");
}
