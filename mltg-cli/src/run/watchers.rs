//! All that is made of a run while it goes on.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use mltg_micro::front::console::{self, Outcome};
use mltg_runtime::Severity;
use mltg_tools::flow::Graph;
use mltg_tools::record::{MAX_KEPT_OUTPUT, Recorder};
use mltg_tools::replay::Replay;
use mltg_tools::simulate::{Microprogram, Profile, Simulator, Step, Vcd};

use super::Arguments;
use crate::machine::Assembled;
use crate::stream::{Stream, written};

/// The most jumps that are named for which `flow` has no edge.
const MOST_UNFORESEEN: usize = 5;

pub struct Watchers<'a> {
    graph: Option<Graph>,
    trace: Option<Stream>,
    vcd: Option<Vcd<'a, Stream>>,
    recorder: Option<Recorder<Stream>>,
    replay: Option<Replay>,
    profile: Option<Profile>,
    sink: Option<Stream>,
    /// Whether the program has left a line of standard output open.
    is_line_open: bool,
    is_printed: bool,
    output: Output,
}

/// What the program has written, as far as it is needed, and what it should have.
pub struct Output {
    pub kept: Vec<u8>,
    pub expected: Option<Vec<u8>>,
}

impl<'a> Watchers<'a> {
    pub fn new(
        arguments: &Arguments,
        assembled: &Assembled,
        simulator: &Simulator<'a>,
    ) -> Outcome<Self> {
        let (reports, program) = (&arguments.reports, simulator.program);
        let has_graph = reports.html.is_some()
            || reports.coverage.is_some() && program.machine().flow.is_some();
        let graph = has_graph.then(|| program.graph()).transpose();
        let open = |path: &Option<PathBuf>| path.as_deref().map(Stream::create).transpose();
        // A trace on standard output shows the output itself.
        let is_hidden = arguments.is_stdout_taken()?
            || reports.trace.as_deref().is_some_and(console::is_stream);
        let sink = arguments.output.clone().or_else(|| (!is_hidden).then(|| "-".into()));
        let expected = arguments.expect_output.as_deref().map(console::read).transpose()?;
        let vcd = open(&reports.vcd)?.map(|out| Vcd::new(program, &simulator.state, out));
        let recorder = open(&reports.record)?.map(|out| Recorder::new(simulator, out));
        let is_counted = has_graph || reports.profile.is_some() || reports.coverage.is_some();
        Ok(Self {
            graph: graph.map_err(|mistake| assembled.loaded.refuse(*mistake))?,
            trace: open(&reports.trace)?,
            vcd: vcd.transpose().map_err(written)?,
            recorder: recorder.transpose().map_err(written)?,
            replay: reports.html.as_ref().map(|_| Replay::new(simulator, reports.html_from)),
            profile: is_counted.then(Profile::default),
            is_printed: sink.as_deref().is_some_and(console::is_stream),
            sink: open(&sink)?,
            is_line_open: false,
            output: Output { kept: Vec::new(), expected },
        })
    }

    pub fn sees_steps(&self) -> bool {
        self.trace.is_some()
            || self.vcd.is_some()
            || self.recorder.is_some()
            || self.profile.is_some()
    }

    pub fn step(&mut self, step: &Step, simulator: &Simulator<'_>) -> io::Result<()> {
        let Simulator { program, state, ports, cycles, .. } = simulator;
        if let Some(out) = &mut self.trace {
            let changes = step.changes().map(|change| (change.cell, change.new));
            writeln!(out, "{}", program.trace((cycles - 1, step.address), changes, &ports.output))?;
        }
        self.profile.iter_mut().for_each(|profile| profile.count(step.address, state.address()));
        self.replay.iter_mut().for_each(|replay| replay.step(step, simulator));
        self.vcd.iter_mut().try_for_each(|vcd| vcd.step(step, state))?;
        self.recorder.iter_mut().try_for_each(|recorder| recorder.step(step, &ports.output))
    }

    pub fn output(&mut self, bytes: &[u8]) -> io::Result<()> {
        let Output { kept, expected } = &mut self.output;
        let room = MAX_KEPT_OUTPUT.max(expected.as_ref().map_or(0, |all| all.len() + 1));
        kept.extend(bytes.iter().take(room - kept.len()));
        self.is_line_open = self.is_printed && bytes.last() != Some(&b'\n');
        let Some(sink) = &mut self.sink else { return Ok(()) };
        sink.write_all(bytes)?;
        // The program may be about to wait for an answer.
        if self.is_printed { sink.flush() } else { Ok(()) }
    }

    pub fn finish(self, arguments: &Arguments, simulator: &Simulator<'_>) -> Outcome<Output> {
        let (reports, program) = (&arguments.reports, simulator.program);
        let vcd = self.vcd.map(Vcd::finish).transpose().map_err(written)?;
        let recording =
            self.recorder.map(|it| it.finish(simulator)).transpose().map_err(written)?;
        let streams = [self.trace, self.sink, vcd, recording];
        streams.into_iter().flatten().try_for_each(Stream::finish).map_err(written)?;
        let (mut files, graph) = (Vec::new(), self.graph.as_ref());
        // On a terminal the messages that follow need a line of their own too.
        let ends_line = self.is_line_open && io::IsTerminal::is_terminal(&io::stdout());
        if ends_line {
            console::print("\n")?;
        }
        let mut gap = if self.is_line_open && !ends_line { "\n" } else { "" };
        let mut add = |path: Option<&Path>, text: &dyn Fn() -> String| {
            if let Some(path) = path {
                let gap =
                    if console::is_stream(path) { std::mem::replace(&mut gap, "\n") } else { "" };
                files.push((path.to_owned(), (gap.to_owned() + &text()).into_bytes()));
            }
        };
        add(reports.registers.as_deref(), &|| program.registers_text(&simulator.state));
        if let Some(profile) = &self.profile {
            add(reports.profile.as_deref(), &|| profile.cycles_text(program));
            add(reports.coverage.as_deref(), &|| profile.coverage_text(program, graph));
            graph.into_iter().for_each(|graph| warn_of_unforeseen(program, profile, graph));
        }
        if let Some((replay, graph)) = self.replay.as_ref().zip(graph) {
            replay.shortfall(simulator).iter().for_each(|note| console::say(Severity::Note, note));
            add(reports.html.as_deref(), &|| replay.to_html(simulator, graph));
        }
        console::write_files(files).map(|()| self.output)
    }
}

fn warn_of_unforeseen(program: &Microprogram<'_>, profile: &Profile, graph: &Graph) {
    for (from, to) in profile.unforeseen(graph).into_iter().take(MOST_UNFORESEEN) {
        let (from, to) = (program.title(from), program.title(to));
        let message = format!("the run went from {from} to {to}, and `flow` gives no such edge");
        console::say(Severity::Warning, &message);
    }
}
