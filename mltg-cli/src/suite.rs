//! What `mltg cover` and `mltg sample` share: what is measured, and the counting of files.

use std::io::{IsTerminal, Write, stderr};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use mltg_grammar::grammar::InstanceId;
use mltg_micro::front::console::{self, Failure, Outcome};
use mltg_runtime::{Severity, preprocess};
use mltg_tools::coverage::measure::Measure;
use mltg_tools::coverage::reader::Reader;
use mltg_tools::coverage::suite::Suite;
use mltg_tools::coverage::{Refusal, Settings, saved};

use crate::{description, parse};

#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {
    /// The description
    pub description: PathBuf,

    /// The suite: files, each parsed by itself, and folders of them
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,

    /// Replace each rule in an alternative by its own alternatives, so many times [default: 0]
    #[arg(long, value_name = "K")]
    pub order: Option<usize>,

    /// Count these rules separately in each place where another rule uses one of them
    #[arg(long, value_name = "RULE,…")]
    pub separate: Vec<String>,

    /// A file that says what is separated, excluded and needed
    #[arg(long, value_name = "PLAN")]
    pub plan: Option<PathBuf>,

    /// Add counts that `--save` wrote
    #[arg(long, value_name = "COUNTS")]
    pub merge: Vec<PathBuf>,

    /// The start symbol [default: the first, or the one in a file's name, as in `7.Block.txt`]
    #[arg(long, value_name = "RULE")]
    pub start: Option<String>,

    /// Count so many files at once [default: one for each core]
    #[arg(short, long, value_name = "N")]
    jobs: Option<std::num::NonZeroUsize>,

    /// Define a macro: NAME, NAME=text or F(x)=text
    #[arg(short = 'D', long, value_name = "MACRO")]
    define: Vec<String>,

    /// Look for included files in this folder too
    #[arg(short = 'I', long = "include-dir", value_name = "DIR")]
    include: Vec<PathBuf>,
}

/// A mistake in a plan is an error in the input. Anything else is wrong usage.
pub fn refused(refusal: Refusal) -> Failure {
    match refusal.errors() {
        Some(errors) => console::report(errors).err().unwrap_or(Failure::Input),
        None => Failure::usage(refusal.message).with_help(refusal.help),
    }
}

fn read_text(path: &Path) -> Outcome<String> {
    Ok(console::read_text(path)?.text().unwrap_or_default().to_owned())
}

pub fn load(measure: &Measure, path: &Path) -> Outcome<Suite> {
    saved::read(measure, &read_text(path)?).map_err(|refusal| {
        let refusal = refusal.about(&path.display().to_string());
        _ = console::exit(Err(Failure::usage(refusal.message).with_help(refusal.help)));
        Failure::Input
    })
}

pub fn rules_named(measure: &Measure, names: &[String]) -> Outcome<Vec<InstanceId>> {
    names
        .iter()
        .flat_map(|names| split(names))
        .map(|name| measure.model.rule_named(name).map_err(refused))
        .collect()
}

/// Splits at the commas that stand in no `<…>`.
fn split(names: &str) -> impl Iterator<Item = &str> {
    let mut depth = 0;
    let names = names.split(move |character| {
        depth += i32::from(character == '<') - i32::from(character == '>');
        character == ',' && depth == 0
    });
    names.map(str::trim)
}

impl Arguments {
    /// Without `--order`, the order is that of the first saved counts: those to merge, or `other`.
    pub fn measure(&self, other: Option<&Path>) -> Outcome<Measure> {
        let counts = self.merge.iter().map(PathBuf::as_path).chain(other);
        let texts =
            self.files.iter().chain([&self.description]).chain(&self.plan).map(PathBuf::as_path);
        console::stdin_once(texts.chain(counts.clone()))?;
        let loaded = description::load(&self.description)?;
        if !self.files.is_empty() {
            loaded.need_own_lexer()?;
        }
        let saved = counts
            .filter(|path| path.is_file())
            .find_map(|path| saved::order(&read_text(path).ok()?));
        let mut settings = Settings::new()
            .order(self.order.or(saved).unwrap_or(0))
            .file(self.description.display().to_string());
        settings =
            self.separate.iter().fold(settings, |settings, names| settings.separate(split(names)));
        if let Some(path) = &self.plan {
            settings = settings.plan(path.display().to_string(), read_text(path)?);
        }
        Measure::new(loaded.description, &settings).map_err(refused)
    }

    /// The counts of the files and the saved ones. `outputs` are no part of a folder's files.
    pub fn count(
        &self,
        measure: &Measure,
        runs_actions: bool,
        outputs: &[&Path],
    ) -> Outcome<Suite> {
        let mut suite = Suite::default();
        for path in &self.merge {
            suite.merge(load(measure, path)?);
        }
        let start = self
            .start
            .as_deref()
            .map(|name| parse::start_named(&measure.description, Some(name)))
            .transpose()?;
        let own =
            self.merge.iter().chain(&self.plan).chain([&self.description]).map(PathBuf::as_path);
        let own: Vec<_> = own
            .chain(outputs.iter().copied())
            .filter_map(|path| path.canonicalize().ok())
            .collect();
        let files = expand(&self.files, &own)?;
        if runs_actions
            && !files.is_empty()
            && !measure.messages.is_empty()
            && Reader::new(measure).interpreter.is_none()
        {
            console::say(
                Severity::Note,
                "this description must be compiled to run its actions, so its messages are not counted",
            );
        }

        let (next, has_failed) = (AtomicUsize::new(0), AtomicBool::new(false));
        let progress = Progress::new("files counted");
        let work = || -> Result<Suite, (usize, Failure)> {
            let mut reader = Reader::new(measure);
            reader.preprocess = preprocess::Options {
                defines: self.define.clone(),
                include_dirs: self.include.clone(),
            };
            reader.interpreter.take_if(|_| !runs_actions);
            while let index = next.fetch_add(1, Relaxed)
                && let Some(path) = files.get(index)
            {
                progress.show(index, files.len());
                let name = path.display().to_string();
                let start = start.unwrap_or_else(|| reader.start_of(&name));
                let outcome = console::read(path)
                    .and_then(|bytes| reader.read(&name, bytes, start).map_err(refused));
                outcome
                    .inspect_err(|_| has_failed.store(true, Relaxed))
                    .map_err(|failure| (index, failure))?;
                if has_failed.load(Relaxed) {
                    break;
                }
            }
            Ok(reader.suite)
        };
        let jobs = self
            .jobs
            .or(std::thread::available_parallelism().ok())
            .map_or(1, usize::from)
            .min(files.len());
        let mut results = std::thread::scope(|scope| {
            let spawn = |_| {
                std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work).ok()
            };
            let others: Vec<_> = (1..jobs).filter_map(spawn).collect();
            let own = work();
            let others = others
                .into_iter()
                .map(|it| it.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            others.chain([own]).collect::<Vec<_>>()
        });
        results.sort_by_key(|result| result.as_ref().err().map(|it| it.0));
        for result in results {
            suite.merge(result.map_err(|it| it.1)?);
        }
        suite.sort();
        Ok(suite)
    }
}

/// As much as a main thread has, which actions that recurse are held to.
const STACK_BYTES: usize = 8 << 20;

/// `paths` with each folder replaced by the files below it, except hidden ones and `own`.
fn expand(paths: &[PathBuf], own: &[PathBuf]) -> Outcome<Vec<PathBuf>> {
    let (mut open, mut files) = (paths.iter().rev().cloned().collect::<Vec<_>>(), Vec::new());
    while let Some(path) = open.pop() {
        if console::is_stream(&path) || !path.is_dir() {
            files.push(path);
            continue;
        }
        let entries = path.read_dir().and_then(Iterator::collect::<Result<Vec<_>, _>>);
        let entries = entries.map_err(|cause| {
            Failure::usage(format!("cannot read `{}`: {cause}", path.display()))
        })?;
        let is_own = |path: &Path| {
            own.iter().any(|it| {
                it.file_name() == path.file_name()
                    && path.canonicalize().is_ok_and(|whole| whole == *it)
            })
        };
        // A link to a folder is not followed, as it can lead in a circle.
        let is_wanted = |it: &std::fs::DirEntry| {
            !it.file_name().as_encoded_bytes().starts_with(b".")
                && (it.file_type().is_ok_and(|kind| kind.is_dir())
                    || it.path().is_file() && !is_own(&it.path()))
        };
        let mut inside: Vec<_> =
            entries.into_iter().filter(is_wanted).map(|it| it.path()).collect();
        inside.sort_by(|a, b| b.cmp(a));
        open.extend(inside);
    }
    Ok(files)
}

/// A line on a terminal that says how far a long run is. It is gone when this is dropped.
pub struct Progress {
    what: &'static str,
    /// When it is next drawn, and how wide it is. There is none without a terminal.
    state: Option<Mutex<(Instant, usize)>>,
}

impl Progress {
    pub fn new(what: &'static str) -> Self {
        Self {
            what,
            state: stderr()
                .is_terminal()
                .then(|| Mutex::new((Instant::now() + Duration::from_millis(500), 0))),
        }
    }

    pub fn show(&self, done: usize, total: usize) {
        if let Some(Ok(mut state)) = self.state.as_ref().map(Mutex::try_lock)
            && state.0 <= Instant::now()
        {
            let line = format!("{done} of {total} {} ({}%)", self.what, done * 100 / total.max(1));
            _ = write!(stderr(), "\r{line}");
            *state = (Instant::now() + Duration::from_millis(100), line.len());
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some(Ok(&mut (_, width @ 1..))) = self.state.as_mut().map(Mutex::get_mut) {
            _ = write!(stderr(), "\r{:width$}\r", "");
        }
    }
}
