//! `mltg cover` beside `mltg parse`, and on a large grammar.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use mltg_benchmarks::{
    Goal, Inputs, Race, Sample, Table, duration, mltg_command, package_folder, run, scratch_folder,
};

/// Each file is given so many times, so that starting the command counts little.
const COPIES: usize = 20;

fn main() {
    let (inputs, mltg, folder) =
        (Inputs::from_arguments(), mltg_command(), scratch_folder("coverage"));
    let (examples, grammars) =
        (package_folder().join("../examples"), package_folder().join("grammars"));
    let mut suites: Vec<_> = inputs
        .json()
        .into_iter()
        .map(|it| (it.name.clone(), grammars.join("json.mltg"), vec![it]))
        .collect();
    suites.push(("Lua's tests".to_owned(), examples.join("lua/lua.mltg"), inputs.lua_files()));
    suites.push((inputs.pascal().name, grammars.join("pascal.mltg"), vec![inputs.pascal()]));
    let mut table =
        Table::new("`mltg cover`, in processor time", ["Input", "`parse`", "Order 0", "Order 1"]);
    for (name, description, samples) in suites {
        let files = write(&folder, &samples);
        let seconds = |words: &str| {
            let mut command = Command::new(&mltg);
            command.args(words.split(' ')).arg(&description);
            ((), run(command.args(files.iter().cycle().take(COPIES * files.len()))).seconds)
        };
        let (_, timings) = Race::new(5)
            .self_timed("`mltg parse`", || seconds("parse"))
            .self_timed("order 0", || seconds("cover --jobs 1"))
            .self_timed("order 1", || seconds("cover --jobs 1 --order 1"))
            .run();
        table.row([name.clone()].into_iter().chain(timings.iter().map(ToString::to_string)));
        Goal::faster(&format!("`mltg cover` on {name}"), &timings[1], &timings[0], 0.5).record();
    }
    println!("\n{table}");
    inputs.find("gram.y").into_iter().for_each(|yacc| large(&mltg, yacc, &folder));
}

fn write(folder: &Path, samples: &[Sample]) -> Vec<PathBuf> {
    let write = |(index, sample): (usize, &Sample)| {
        let path = folder.join(format!("{index}.txt"));
        fs::write(&path, &sample.bytes).expect("the scratch folder can be written");
        path
    };
    samples.iter().enumerate().map(write).collect()
}

/// The suite is the one that `mltg sample --cover` writes.
fn large(mltg: &Path, yacc: &Path, folder: &Path) {
    let command = |words: &str| {
        run(Command::new(mltg).args(words.split(' ')).current_dir(folder).stderr(Stdio::null()))
    };
    fs::copy(yacc, folder.join("gram.y")).expect("the scratch folder can be written");
    fs::write(folder.join("gram.mltg"), command("import gram.y").output)
        .expect("it can be written");
    _ = fs::remove_dir_all(folder.join("suite"));
    let mut table = Table::new("PostgreSQL's grammar", ["Command", "Time", "Memory", "Result"]);
    for words in [
        "sample gram.mltg --cover -o suite",
        "cover gram.mltg suite",
        "cover gram.mltg suite --order 1",
    ] {
        let usage = command(words);
        let result =
            String::from_utf8_lossy(&usage.output).lines().last().unwrap_or_default().to_owned();
        let memory = format!("{:.0} MB", usage.peak_bytes as f64 / 1e6);
        table.row([format!("`mltg {words}`"), duration(usage.seconds), memory, result]);
    }
    println!("{table}");
}
