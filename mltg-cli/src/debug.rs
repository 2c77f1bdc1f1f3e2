//! `mltg debug`.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use mltg_micro::front::console::{self, Failure, Outcome};
use mltg_runtime::Severity;
use mltg_tools::debug::{Console, GoodRun, Session, Timeline};

use crate::machine::{Predicates, Setup, Sources};
use crate::stream::{self, Temporary};

/// The most scripts that one session takes with `source`, so that one that takes itself ends.
const MAX_SCRIPTS: usize = 1000;

/// Step through a run in both directions, and find the word that is wrong
#[derive(clap::Args)]
#[command(after_help = "\
The commands have gdb's names; `help` lists them.

Example:
  mltg run machine.mltg good.mc --load sum.hex --record good.run
  mltg debug machine.mltg program.mc --load sum.hex --good good.run --ex blame")]
pub struct Arguments {
    #[command(flatten)]
    sources: Sources,

    /// A recorded run of right microcode, which answers the questions of `blame`
    #[arg(long, value_name = "RUN")]
    good: Option<PathBuf>,

    /// Debug this recorded run, and do not make a new one
    #[arg(long, value_name = "RUN", conflicts_with = "setup")]
    recording: Option<PathBuf>,

    /// First obey the commands in this file
    #[arg(short = 'x', long = "command", value_name = "FILE")]
    scripts: Vec<PathBuf>,

    /// Then obey this command
    #[arg(long = "ex", alias = "eval-command", value_name = "COMMAND")]
    commands: Vec<String>,

    /// End after those, and fail if one of them does
    #[arg(long)]
    batch: bool,

    #[command(flatten)]
    setup: Setup,

    #[command(flatten)]
    predicates: Predicates,
}

/// Lines that do not come from a terminal are printed, so that the output reads as a session.
struct Lines {
    /// Each with its file and line, if it has one.
    waiting: VecDeque<(String, Option<String>)>,
    reads_stdin: bool,
    place: Option<String>,
    is_typed: bool,
    scripts: usize,
}

impl Lines {
    /// The commands of the file at `path` come next.
    fn source(&mut self, path: &Path) -> Outcome {
        self.scripts += 1;
        if self.scripts > MAX_SCRIPTS {
            return Err(Failure::usage(format!("this passes the limit on scripts, {MAX_SCRIPTS}")));
        }
        let text = String::from_utf8_lossy(&console::read(path)?).into_owned();
        let lines = Vec::from_iter(text.lines().zip(1..).filter(|(line, _)| !is_blank(line)));
        for (line, number) in lines.into_iter().rev() {
            self.waiting
                .push_front((line.to_owned(), Some(format!("{}:{number}", path.display()))));
        }
        Ok(())
    }
}

fn is_blank(line: &str) -> bool {
    line.trim().is_empty() || line.trim_start().starts_with('#')
}

impl Console for Lines {
    fn read(&mut self, prompt: &str) -> io::Result<Option<String>> {
        let waiting = self.waiting.pop_front();
        self.is_typed = waiting.is_none() && self.reads_stdin && io::stdin().is_terminal();
        if self.is_typed {
            self.write(prompt)?;
        }
        let mut bytes = Vec::new();
        let line;
        (line, self.place) = match waiting {
            Some(waiting) => waiting,
            None if self.reads_stdin
                && io::BufRead::read_until(&mut io::stdin().lock(), b'\n', &mut bytes)? > 0 =>
            {
                (String::from_utf8_lossy(&bytes).into_owned(), None)
            }
            None => return self.write(if self.is_typed { "\n" } else { "" }).map(|()| None),
        };
        if !self.is_typed && !is_blank(&line) {
            self.write(&format!("{prompt}{}\n", line.trim().replace(char::is_control, " ")))?;
        }
        Ok(Some(line.trim().to_owned()))
    }

    fn write(&mut self, text: &str) -> io::Result<()> {
        let mut out = io::stdout().lock();
        out.write_all(text.as_bytes()).and_then(|()| out.flush())
    }
}

pub fn run(arguments: &Arguments) -> Outcome {
    let Arguments { sources, setup, predicates, scripts, .. } = arguments;
    let inputs = sources.paths().chain(setup.paths()).chain(predicates.paths());
    console::stdin_once(inputs.chain(scripts.iter().map(PathBuf::as_path)))?;
    let waiting = arguments.commands.iter().map(|command| (command.clone(), None)).collect();
    let mut lines =
        Lines { waiting, reads_stdin: !arguments.batch, place: None, is_typed: false, scripts: 0 };
    scripts.iter().rev().try_for_each(|script| lines.source(script))?;
    let assembled = sources.assemble()?;
    let program = assembled.program()?;
    let mut simulator = match arguments.recording {
        Some(_) => assembled.simulator(&program)?,
        None => setup.start(&assembled, &program, false)?,
    };
    let checks = predicates.parse(&mut simulator)?;
    let (mut timeline, _scratch) = match &arguments.recording {
        Some(path) => (open(path, |file| Timeline::open(simulator, file))?, None),
        None => {
            let folder = std::env::temp_dir();
            let failure = |cause| stream::failure("keep the run in", &folder, &cause);
            let (scratch, file) = Temporary::beside(&folder.join("mltg-run")).map_err(failure)?;
            scratch.unlink();
            (Timeline::record(simulator, setup.limit(), file).map_err(failure)?, Some(scratch))
        }
    };
    assembled.tell(&mut timeline.simulator)?;
    let good = arguments.good.as_ref().map(|path| open(path, |file| good_run(file, &mut timeline)));
    converse(&mut Session::new(timeline, good.transpose()?, checks), &mut lines, arguments.batch)
}

fn open<T>(path: &Path, read: impl FnOnce(Box<File>) -> io::Result<T>) -> Outcome<T> {
    File::open(path)
        .and_then(|file| read(file.into()))
        .map_err(|it| stream::failure("use", path, &it))
}

fn good_run(file: Box<File>, timeline: &mut Timeline<'_>) -> io::Result<GoodRun> {
    let mut good = GoodRun::open(file, timeline)?;
    if let Some(cell) = good.first_difference(timeline)? {
        let name = timeline.program().shape.name(cell);
        let message =
            format!("the good run starts with another value of {name}: was the same file loaded?");
        console::say(Severity::Warning, &message);
    }
    Ok(good)
}

fn converse(session: &mut Session<'_>, lines: &mut Lines, is_batch: bool) -> Outcome {
    let greeting = session.summary().map_err(stream::written)? + &session.position();
    lines.write(&greeting).map_err(stream::written)?;
    let mut last = String::new();
    while let Some(mut line) = lines.read("(mltg) ").map_err(stream::written)? {
        // As in gdb, an empty line repeats a move.
        if line.is_empty() && lines.is_typed && Session::is_move(&last) {
            line.clone_from(&last);
        }
        let place = lines.place.clone().map_or_else(String::new, |place| place + ": ");
        let outcome = match line.split_once(' ').unwrap_or((&line, "")) {
            _ if is_blank(&line) => Ok(()),
            ("quit" | "q" | "exit", _) => break,
            ("source", path) => lines.source(Path::new(path.trim())),
            _ => session.command(&line, lines).map_err(stream::written),
        };
        match outcome {
            Err(Failure::Usage { message, .. }) => {
                console::say(Severity::Error, &(place + &message));
                // What follows in a script counts on this command.
                lines.waiting.clear();
                if is_batch {
                    return Err(Failure::Input);
                }
            }
            other => other?,
        }
        last = line;
    }
    Ok(())
}
