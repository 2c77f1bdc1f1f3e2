//! Runs every benchmark program, then prints the summary and draws its chart.

mod chart;

use std::path::PathBuf;
use std::process::ExitCode;
use std::{env, fs};

use mltg_benchmarks::{Goal, Table, cargo, package_folder, target_folder};

/// These come first in the summary. The other programs follow by name.
const FIRST: [&str; 4] = ["parsing", "command", "assembling", "building"];

fn main() -> ExitCode {
    let arguments: Vec<PathBuf> = env::args_os().skip(1).map(PathBuf::from).collect();
    if arguments.len() > 1 || arguments.iter().any(|folder| !folder.is_dir()) {
        eprintln!("usage: cargo run --release [-- FOLDER_OF_PUBLIC_INPUTS]");
        return ExitCode::from(2);
    }
    let folder = arguments.first().and_then(|folder| folder.canonicalize().ok());
    let [goals_file, chart_file] =
        ["goals.tsv", "performance.svg"].map(|it| target_folder().join(it));
    fs::write(&goals_file, "").expect("the target folder can be written");
    let mut status = ExitCode::SUCCESS;
    for program in programs() {
        println!("## {program}\n");
        let line = format!("run --release --all-features --bin {program} --");
        let mut command = cargo(package_folder(), &line);
        command.args(&folder).env(Goal::FILE, &goals_file).env("CARGO_TARGET_DIR", target_folder());
        if !command.status().is_ok_and(|it| it.success()) {
            eprintln!("error: `{program}` failed, and the summary lacks its lines");
            status = ExitCode::FAILURE;
        }
    }
    let goals = Goal::recorded(&goals_file);
    let mut table = Table::new("Summary", Goal::HEADS);
    goals.iter().for_each(|goal| table.row(goal.cells()));
    fs::write(&chart_file, chart::draw(&goals)).expect("the target folder can be written");
    println!("{table}\nThe chart is {}", chart_file.display());
    status
}

fn programs() -> Vec<String> {
    let entries = fs::read_dir(package_folder().join("src/bin")).expect("the package has programs");
    let names =
        entries.flatten().filter_map(|it| Some(it.path().file_stem()?.to_str()?.to_owned()));
    let mut names: Vec<String> = names.filter(|name| name != "all").collect();
    let rank = |name: &str| FIRST.iter().position(|first| *first == name).unwrap_or(FIRST.len());
    names.sort_by_key(|name| (rank(name), name.clone()));
    names
}
