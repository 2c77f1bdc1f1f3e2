//! What `flow`, `run` and `debug` share: the microprogram, and a machine that is ready to run it.

use std::io;
use std::path::{Path, PathBuf};

use mltg_grammar::report::error;
use mltg_micro::Assembly;
use mltg_micro::front::console::{self, Failure, Outcome};
use mltg_micro::front::{self, SourceArguments};
use mltg_runtime::Errors;
use mltg_runtime::source::SourceFile;
use mltg_tools::simulate::{Check, LoadError, Microprogram, Simulator, no_cycle};

use crate::description::{self, Loaded};

/// A run that has not halted after so many cycles is taken to be stuck.
const DEFAULT_MAX_CYCLES: u64 = 10_000_000;

#[derive(clap::Args)]
pub struct Sources {
    /// The description, with a `machine` section
    description: PathBuf,

    /// The microprogram's source files, read as one text; `-` is standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,

    /// Define a macro: NAME, NAME=text or F(x)=text
    #[arg(short = 'D', long, value_name = "MACRO")]
    define: Vec<String>,

    /// Look in this folder for the files of #include
    #[arg(short = 'I', long = "include-dir", value_name = "DIR")]
    include: Vec<PathBuf>,
}

pub struct Assembled {
    pub loaded: Loaded,
    assembly: Assembly,
}

impl Sources {
    pub fn paths(&self) -> impl Iterator<Item = &Path> + Clone {
        self.files.iter().chain([&self.description]).map(PathBuf::as_path)
    }

    pub fn assemble(&self) -> Outcome<Assembled> {
        console::stdin_once(self.paths())?;
        let loaded = description::load(&self.description)?;
        if loaded.description.resolved.machine.is_none() {
            let span = loaded.description.resolved.header.span;
            let hint =
                "add `machine { state { … } flow { … } cycle { … } }`, which says what a word does";
            Err(loaded
                .refuse(error(span, "this description has no `machine` section").with_hint(hint)))?;
        }
        let (files, define, include) =
            (self.files.clone(), self.define.clone(), self.include.clone());
        let sources = SourceArguments { files, define, include, ..SourceArguments::default() };
        let assembly = front::load(&loaded.interpreter()?, &sources)?;
        Ok(Assembled { loaded, assembly })
    }
}

impl Assembled {
    pub fn program(&self) -> Outcome<Microprogram<'_>> {
        Microprogram::new(&self.loaded.description, &self.assembly).ok_or(Failure::Input)
    }

    /// The microprogram's files, included ones too.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.assembly.files().map(Path::new)
    }

    /// A machine whose cells all hold 0.
    pub fn simulator<'a>(&self, program: &'a Microprogram<'a>) -> Outcome<Simulator<'a>> {
        match program.machine().cycle {
            Some(_) => Ok(Simulator::new(program)),
            None => Err(self.loaded.refuse(no_cycle(program))),
        }
    }

    /// Prints the warnings and notes that the machine has given.
    pub fn tell(&self, simulator: &mut Simulator<'_>) -> Outcome {
        let messages = std::mem::take(&mut simulator.ports.messages);
        console::report(&Errors::locate(messages, &self.loaded.source))
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "The machine")]
#[group(id = "setup")]
pub struct Setup {
    /// Fill a memory: FILE, MEMORY=FILE or MEMORY[ADDRESS]=FILE. The extension names a loader of
    /// the description, or a format
    #[arg(short, long, value_name = "FILE")]
    load: Vec<String>,

    /// Start with this value: PC=0x100 or memory[3]=-1
    #[arg(long, value_name = "CELL=VALUE")]
    set: Vec<String>,

    /// The program's input
    #[arg(short, long, value_name = "FILE")]
    input: Option<PathBuf>,

    /// The program's input, as it stands
    #[arg(long, value_name = "TEXT", conflicts_with = "input", allow_hyphen_values = true)]
    input_text: Option<String>,

    /// Fail if the machine has not halted after N cycles
    #[arg(long, value_name = "N", default_value_t = DEFAULT_MAX_CYCLES)]
    max_cycles: u64,

    /// Stop after N cycles, which is no failure
    #[arg(long, value_name = "N", conflicts_with = "max_cycles")]
    pub cycles: Option<u64>,
}

/// `memory=FILE` as its two parts, unless a file has that whole name.
fn target_and_file(load: &str) -> (Option<&str>, &str) {
    let parts = load.split_once('=').filter(|_| !Path::new(load).exists());
    parts.map_or((None, load), |(target, file)| (Some(target), file))
}

impl Setup {
    pub fn limit(&self) -> u64 {
        self.cycles.unwrap_or(self.max_cycles)
    }

    pub fn paths(&self) -> impl Iterator<Item = &Path> + Clone {
        self.load.iter().map(|load| Path::new(target_and_file(load).1)).chain(self.input.as_deref())
    }

    /// Without an option for it, the program reads standard input if it `may_read_stdin`.
    pub fn start<'a>(
        &self,
        assembled: &Assembled,
        program: &'a Microprogram<'a>,
        may_read_stdin: bool,
    ) -> Outcome<Simulator<'a>> {
        let (mut simulator, loaded) = (assembled.simulator(program)?, &assembled.loaded);
        simulator.power_on().map_err(|mistake| loaded.refuse(*mistake))?;
        for (target, file) in self.load.iter().map(|load| target_and_file(load)) {
            match simulator.load(target, file, console::read(Path::new(file))?) {
                Ok(()) => {}
                Err(LoadError::Usage(message)) => return Err(Failure::usage(message)),
                Err(LoadError::File(mistake)) => console::report(&[mistake])?,
                Err(LoadError::Loader(mistake)) => return Err(loaded.refuse(*mistake)),
            }
        }
        simulator.reset().map_err(|mistake| loaded.refuse(*mistake))?;
        for setting in &self.set {
            simulator
                .set(setting)
                .map_err(|cause| Failure::usage(format!("--set {setting}: {cause}")))?;
        }
        match (&self.input, &self.input_text) {
            (Some(path), _) => simulator.ports.input = console::read(path)?,
            (_, Some(text)) => simulator.ports.input = text.clone().into_bytes(),
            _ if may_read_stdin => simulator.ports.more_input = Some(Box::new(io::stdin())),
            _ => {}
        }
        assembled.tell(&mut simulator).map(|()| simulator)
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Predicates")]
pub struct Predicates {
    /// A predicate: 'SP >= LV', 'at fetch: TOS == memory[SP]', 'on PC: PC > old(PC)'
    #[arg(short, long, value_name = "PREDICATE", allow_hyphen_values = true)]
    check: Vec<String>,

    /// A file of predicates, with a `;` after each
    #[arg(long, value_name = "FILE")]
    checks: Vec<PathBuf>,

    /// A predicate on the final state: 'A == 42'
    #[arg(short, long, value_name = "PREDICATE", allow_hyphen_values = true)]
    expect: Vec<String>,
}

impl Predicates {
    pub fn paths(&self) -> impl Iterator<Item = &Path> + Clone {
        self.checks.iter().map(PathBuf::as_path)
    }

    pub fn parse(&self, simulator: &mut Simulator<'_>) -> Outcome<Vec<Check>> {
        let mut files = self.paths().map(console::read_text).collect::<Outcome<Vec<_>>>()?;
        files.extend(self.check.iter().map(|text| SourceFile::from_text("--check", text.clone())));
        let finals = self.expect.iter().flat_map(|text| text.split(';')).map(str::trim);
        let finals = finals.filter(|text| !text.is_empty()).map(|text| format!("finally: {text}"));
        files.extend(finals.map(|text| SourceFile::from_text("--expect", text)));
        let mut checks = Vec::new();
        for file in files {
            match Check::parse(simulator, file) {
                Ok(more) => checks.extend(more),
                Err(mistakes) => console::report(&mistakes)?,
            }
        }
        Ok(checks)
    }
}
