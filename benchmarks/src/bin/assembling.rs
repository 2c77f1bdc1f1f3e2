//! `mltg asm` and a generated assembler beside customasm, and the largest stores.

use std::cell::Cell;
use std::fs::{self, File};
use std::hash::{DefaultHasher, Hasher};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use mltg_benchmarks::{
    Goal, Race, Table, Timing, cargo, mltg_command, package_folder, run, scratch_folder,
    target_folder,
};

mltg::mltg_grammar!(include "grammars/wide.mltg");

/// With this variable set, the program is the generated assembler.
const AS_ASSEMBLER: &str = "MLTG_BENCHMARK_ASSEMBLER";
const WORDS: usize = 40_000;
const OPERATIONS: [&str; 7] = ["add", "sub", "and", "or", "xor", "load", "store"];

fn main() -> ExitCode {
    if std::env::var_os(AS_ASSEMBLER).is_some() {
        return wide::main();
    }
    let (mltg, folder) = (mltg_command(), scratch_folder("assembling"));
    let grammar = |name: &str| package_folder().join("grammars").join(name);
    let interpreted = |description: PathBuf, source: &Path| {
        let mut command = Command::new(&mltg);
        command.arg("asm").args([&description, source]);
        command
    };
    let source = write(folder.join("wide.mc"), program(WORDS));
    let mut generated = Command::new(std::env::current_exe().expect("a program has a path"));
    generated.env(AS_ASSEMBLER, "1").arg(&source);
    let mut peer = Command::new(customasm());
    peer.args([&grammar("wide.asm"), &source]).args(["--quiet", "--format", "binary"]);

    let mut table = Table::new("Assembling", ["", "Time", "Memory"]);
    let mut measure = |commands| measure(commands, &folder.join("image.bin"), &mut table);
    let results = measure(vec![
        ("`mltg asm`, 40,000 words", interpreted(grammar("wide.mltg"), &source)),
        ("The generated assembler", generated),
        ("customasm", peer),
    ]);
    let [(ours, our_bytes), (generated, _), (peer, their_bytes)] = &results[..] else {
        unreachable!("three were measured")
    };

    let wide = fs::read_to_string(grammar("wide.mltg")).expect("the package has it");
    let mut resized = |name, store: &str, words| {
        let description =
            write(folder.join("resized.mltg"), [wide.replace("store Control[40000]", store)]);
        let source = write(folder.join("resized.mc"), program(words));
        measure(vec![(name, interpreted(description, &source))]).remove(0).0
    };
    resized("`mltg asm`, 400,000 words", "store Control[400000]", 10 * WORDS);
    let free = resized(FREE, "#[placement(free)] store Control[65536]", 1 << 16);
    let source = write(folder.join("decoded.mc"), decoded_program());
    let decoded = measure(vec![(DECODED, interpreted(grammar("decoded.mltg"), &source))]);
    println!("{table}");

    Goal::faster("`mltg asm` on 40,000 words", ours, peer, 30.0).record();
    Goal::smaller("Memory of `mltg asm`", *our_bytes, "customasm", *their_bytes, 10.0).record();
    Goal::faster("The generated assembler", generated, peer, 100.0).record();
    Goal::within(FREE, &free, 1.0).record();
    Goal::within(DECODED, &decoded[0].0, 1.0).record();
    ExitCode::SUCCESS
}

const FREE: &str = "A free store of 65,536 words";
const DECODED: &str = "A decoded store of 2^20 addresses";

/// The time and the peak of memory of each command. All must write the same `image`.
fn measure(
    commands: Vec<(&str, Command)>,
    image: &Path,
    table: &mut Table,
) -> Vec<(Timing, usize)> {
    let peaks = vec![Cell::new(0); commands.len()];
    let mut race = Race::new(9);
    for ((name, mut command), peak) in commands.into_iter().zip(&peaks) {
        command.arg("-o").arg(image);
        race = race.self_timed(name, move || {
            let usage = run(&mut command);
            peak.set(peak.get().max(usage.peak_bytes));
            let mut hasher = DefaultHasher::new();
            hasher.write(&fs::read(image).expect("it wrote the image"));
            fs::remove_file(image).expect("the image is ours");
            (hasher.finish(), usage.seconds)
        });
    }
    let results: Vec<_> = race.run().1.into_iter().zip(peaks.iter().map(Cell::get)).collect();
    for (timing, bytes) in &results {
        table.row([
            timing.name.clone(),
            timing.to_string(),
            format!("{:.1} MB", *bytes as f64 / 1e6),
        ]);
    }
    results
}

fn customasm() -> PathBuf {
    let root = target_folder().join("peers");
    let program = root.join("bin/customasm");
    if !program.exists() {
        run(cargo(package_folder(), "install customasm --version ^0.14 --locked --root").arg(&root));
    }
    program
}

/// Line by line, since a child's peak of memory starts at this program's.
fn write(path: PathBuf, lines: impl IntoIterator<Item = String>) -> PathBuf {
    let mut file = BufWriter::new(File::create(&path).expect("the scratch folder can be written"));
    let written = lines.into_iter().try_for_each(|line| writeln!(file, "{line}"));
    written.and_then(|()| file.flush()).expect("the scratch folder can be written");
    path
}

/// One labelled word a line, half of them with a jump to anywhere.
fn program(words: usize) -> impl Iterator<Item = String> {
    let mut rng = fastrand::Rng::with_seed(1);
    (0..words).map(move |word| {
        let operation = OPERATIONS[rng.usize(..OPERATIONS.len())];
        let jump =
            if rng.bool() { format!(", goto w{}", rng.usize(..words)) } else { String::new() };
        format!("w{word}: {operation} r{}, r{}, {}{jump}", rng.u8(..8), rng.u8(..8), rng.u8(..))
    })
}

/// A word for each step of each opcode, and for every eighth a special one for some flags.
fn decoded_program() -> impl Iterator<Item = String> {
    let mut rng = fastrand::Rng::with_seed(2);
    (0..1 << 16).map(move |index| {
        let mut line = |flags| format!("{}.{}{flags} = {}", index >> 4, index & 15, rng.u16(..));
        if index % 8 == 0 { line("") + "\n" + &line(" if 5") } else { line("") }
    })
}
