//! The debugger on a run of ten million cycles.

use std::fs::{self, File};
use std::io::{self, BufWriter};

use mltg_benchmarks::{Table, cpu_seconds, duration, scratch_folder};
use mltg_tools::debug::{Console, GoodRun, Session, Timeline};
use mltg_tools::record::Recorder;
use mltg_tools::simulate::{Microprogram, Simulator};

use crate::{CYCLES, ENDLESS, start};

struct Transcript(String);

impl Console for Transcript {
    fn read(&mut self, _: &str) -> io::Result<Option<String>> {
        Ok(None)
    }

    fn write(&mut self, text: &str) -> io::Result<()> {
        self.0 += text;
        Ok(())
    }
}

/// The most memory that this process has held, in MB.
fn peak_megabytes() -> i64 {
    // SAFETY: `rusage` is plain numbers, and the pointer is valid for the call.
    let usage = unsafe {
        let mut usage = std::mem::zeroed::<libc::rusage>();
        libc::getrusage(libc::RUSAGE_SELF, &mut usage);
        usage
    };
    usage.ru_maxrss / if cfg!(target_os = "macos") { 1_000_000 } else { 1000 }
}

pub fn debug(good: &Microprogram<'_>, faulty: &Microprogram<'_>) -> io::Result<()> {
    let [good_path, faulty_path] =
        ["good.run", "faulty.run"].map(|it| scratch_folder("simulator").join(it));
    let mut table = Table::new("A recorded run of ten million cycles", ["Work", "Time"]);
    let (mut since, mut told) = (cpu_seconds(), Transcript(String::new()));
    let mut done = |work: &str, times: f64| {
        table.row([work.to_owned(), duration((cpu_seconds() - since) / times)]);
        since = cpu_seconds();
    };
    Recorder::run(&mut start(good, ENDLESS), CYCLES, BufWriter::new(File::create(&good_path)?))?;
    done("Record it", 1.0);
    let timeline = Timeline::open(Simulator::new(good), Box::new(File::open(&good_path)?))?;
    let mut session = Session::new(timeline, None, Vec::new());
    done("Open it, and check it against the machine", 1.0);
    for turn in 1..=100 {
        session.command(&format!("goto {}", turn * 6_180_339 % CYCLES), &mut told)?;
    }
    done("Go to a far step", 100.0);
    for command in ["goto end", "watch LV", "reverse-continue"] {
        session.command(command, &mut told)?;
    }
    done("Go back through all of it, with a watchpoint", 1.0);
    let file =
        File::options().read(true).write(true).create(true).truncate(true).open(&faulty_path)?;
    let mut timeline = Timeline::record(start(faulty, ENDLESS), CYCLES, file)?;
    let oracle = GoodRun::open(Box::new(File::open(&good_path)?), &mut timeline)?;
    let mut session = Session::new(timeline, Some(oracle), Vec::new());
    for command in ["goto end", "blame output"] {
        session.command(command, &mut told)?;
    }
    done("Record a faulty run, and find the word from its end", 1.0);
    assert!(
        told.0.contains("start of the run") && told.0.contains("word has alu = 0x14, not 0x35")
    );
    let bytes = fs::metadata(&good_path)?.len() as f64 / CYCLES as f64;
    println!(
        "{table}\nThe file has {bytes:.1} bytes a cycle. Peak memory: {} MB.\n",
        peak_megabytes()
    );
    [good_path, faulty_path].iter().try_for_each(fs::remove_file)
}
