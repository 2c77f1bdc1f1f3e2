//! `mltg run`.

mod verdict;
mod watchers;

use std::path::{Path, PathBuf};

use mltg_micro::front::console::{self, Failure, Outcome};
use mltg_tools::simulate::{Check, Simulator, Step, Violation};

use crate::machine::{Predicates, Setup, Sources};
use crate::stream;
use watchers::Watchers;

/// With nothing that watches each cycle, output is passed on after so many.
const BURST: u64 = 1 << 14;

/// Simulate a microprogram, clock by clock
#[derive(clap::Args)]
#[command(after_help = "\
The program's output goes to standard output, and its input comes from standard input. The status
is 1 if the machine fails or does not halt, or if a predicate or the output is wrong.

Example:
  mltg run machine.mltg program.mc --load sum.hex --expect 'A == 55' --profile")]
pub struct Arguments {
    #[command(flatten)]
    sources: Sources,

    /// Write the program's output here
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,

    /// Print how the run ended, the registers and the output as JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    setup: Setup,

    #[command(flatten)]
    predicates: Predicates,

    /// The program's output must be the content of this file
    #[arg(long, value_name = "FILE")]
    expect_output: Option<PathBuf>,

    #[command(flatten)]
    reports: Reports,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Reports")]
struct Reports {
    /// Each cycle with its source line and its changes
    #[arg(long, value_name = "OUT", num_args = 0..=1, require_equals = true, default_missing_value = "-")]
    trace: Option<PathBuf>,

    /// The cycles spent at each label
    #[arg(long, value_name = "OUT", num_args = 0..=1, require_equals = true, default_missing_value = "-")]
    profile: Option<PathBuf>,

    /// The words that never ran, and the branches that were never taken
    #[arg(long, value_name = "OUT", num_args = 0..=1, require_equals = true, default_missing_value = "-")]
    coverage: Option<PathBuf>,

    /// The registers at the end
    #[arg(long, value_name = "OUT", num_args = 0..=1, require_equals = true, default_missing_value = "-")]
    registers: Option<PathBuf>,

    /// Write a waveform of the registers and the fields
    #[arg(long, value_name = "OUT")]
    vcd: Option<PathBuf>,

    /// Record the run, for `mltg debug`
    #[arg(long, value_name = "OUT")]
    record: Option<PathBuf>,

    /// Write a page that replays the run in a browser
    #[arg(long, value_name = "OUT")]
    html: Option<PathBuf>,

    /// The cycle at which the page starts
    #[arg(long, value_name = "N", requires = "html", default_value_t = 0)]
    html_from: u64,
}

impl Reports {
    fn paths(&self) -> impl Iterator<Item = &Path> {
        let Self { trace, profile, coverage, registers, vcd, record, html, .. } = self;
        [trace, profile, coverage, registers, vcd, record, html]
            .into_iter()
            .flatten()
            .map(PathBuf::as_path)
    }
}

impl Arguments {
    fn inputs(&self) -> impl Iterator<Item = &Path> + Clone {
        let files = self.sources.paths().chain(self.setup.paths()).chain(self.predicates.paths());
        files.chain(self.expect_output.as_deref())
    }

    /// Whether standard output is for one text that nothing else may come between.
    fn is_stdout_taken(&self) -> Outcome<bool> {
        let Reports { vcd, record, html, .. } = &self.reports;
        let is_taken =
            self.json || [vcd, record, html].into_iter().flatten().any(|it| console::is_stream(it));
        let users =
            self.reports.paths().chain(self.output.as_deref()).filter(|it| console::is_stream(it));
        if is_taken && users.count() + usize::from(self.json) > 1 {
            let help = "give the others a file, as in `--trace=run.txt`".to_owned();
            Err(Failure::usage("too many results are for standard output").with_help(help))?;
        }
        Ok(is_taken)
    }
}

pub fn run(arguments: &Arguments) -> Outcome {
    console::stdin_once(arguments.inputs())?;
    let assembled = arguments.sources.assemble()?;
    let outputs = arguments.reports.paths().chain(arguments.output.as_deref());
    stream::keep_apart(outputs, arguments.inputs().chain(assembled.files()))?;
    let program = assembled.program()?;
    let may_read_stdin = !arguments.inputs().any(console::is_stream);
    let mut simulator = arguments.setup.start(&assembled, &program, may_read_stdin)?;
    let mut checks = arguments.predicates.parse(&mut simulator)?;
    let mut watchers = Watchers::new(arguments, &assembled, &simulator)?;
    let violations = simulate(&mut simulator, &mut checks, &mut watchers, arguments.setup.limit())?;
    let output = watchers.finish(arguments, &simulator)?;
    assembled.tell(&mut simulator)?;
    verdict::give(arguments, &assembled, &mut simulator, (&checks, &violations), &output)
}

/// Stops at the first step at which predicates are false, and gives those.
fn simulate(
    simulator: &mut Simulator<'_>,
    checks: &mut [Check],
    watchers: &mut Watchers<'_>,
    limit: u64,
) -> Outcome<Vec<(usize, Violation)>> {
    let is_stepped = watchers.sees_steps() || !checks.iter().all(Check::is_final);
    let (mut step, mut violations) = (Step::default(), Vec::new());
    loop {
        let is_last = simulator.state.address().is_none() || simulator.cycles >= limit;
        for (index, check) in checks.iter_mut().enumerate() {
            violations.extend(check.test(simulator, is_last).map(|it| (index, it)));
        }
        if is_last || !violations.is_empty() {
            return Ok(violations);
        }
        if is_stepped {
            simulator.step(&mut step);
            watchers.step(&step, simulator).map_err(stream::written)?;
        } else {
            simulator.run_to_output(limit.min(simulator.cycles.saturating_add(BURST)));
        }
        if !simulator.ports.output.is_empty() {
            watchers.output(&simulator.ports.output).map_err(stream::written)?;
            simulator.ports.output.clear();
        }
    }
}
