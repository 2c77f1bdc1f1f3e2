//! Grammar coverage, after Uehara and others, "C-GRAM: A Coverage Checker for Compiler Test Data".
//!
//! `measure` holds what is counted: the rules as a `model`, their `units` and the `plan`. A `reader`
//! runs a `counter` over each input, which `decode`s nodes into the parts of a `suite`. The `census`
//! finds how many parts can happen, and a `report` sets the two side by side.

mod census;
pub mod combination;
pub mod counter;
mod decode;
mod faults;
pub mod measure;
pub mod model;
mod pattern;
mod plan;
pub mod reader;
mod refusal;
pub mod report;
pub mod saved;
pub mod suite;
pub mod units;

use std::fmt;
use std::sync::{Mutex, MutexGuard, PoisonError};

use mltg_grammar::description::Description;
use mltg_runtime::Errors;
use mltg_runtime::source::{Source, SourceFile};

use self::measure::Measure;
use self::reader::Reader;
pub use self::reader::Recorder;
pub use self::refusal::Refusal;
pub use self::report::Report;
use self::suite::Suite;
use crate::sample::{self, Sample, fill};

pub const MOST_ORDER: usize = 32;

/// What a [`Coverage`] counts.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Settings {
    order: usize,
    name: Option<String>,
    separate: Vec<Vec<String>>,
    /// Its file's name, and its text.
    plan: (String, String),
}

impl Settings {
    /// Order 0, with no plan.
    pub fn new() -> Self {
        Self::default()
    }

    /// Counts the combinations of this order, 32 at most.
    pub fn order(self, order: usize) -> Self {
        Self { order, ..self }
    }

    /// The path of the description, for reports. At first it is the grammar's name and `.mltg`.
    pub fn file(self, path: impl Into<String>) -> Self {
        Self { name: Some(path.into()), ..self }
    }

    /// Counts these rules separately for each place in which a rule outside them uses one of them.
    pub fn separate(mut self, rules: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.separate.push(rules.into_iter().map(Into::into).collect());
        self
    }

    /// Follows the plan `text`, whose file messages call `name`.
    pub fn plan(self, name: impl Into<String>, text: impl Into<String>) -> Self {
        Self { plan: (name.into(), text.into()), ..self }
    }
}

/// The counts of a suite. Several threads can add to them at once.
pub struct Coverage {
    measure: Measure,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    suite: Suite,
    /// What an observer could not report at the time.
    refusal: Option<Refusal>,
}

/// A test that panics leaves whole counts behind.
fn lock(state: &Mutex<State>) -> MutexGuard<'_, State> {
    state.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Coverage {
    /// Order 0 for the text of a description, such as the `DESCRIPTION` of a generated module.
    pub fn new(description: &str) -> Result<Self, Refusal> {
        Self::with(description, &Settings::new())
    }

    /// As [`Self::new`], with settings.
    pub fn with(description: &str, settings: &Settings) -> Result<Self, Refusal> {
        let description = compile(settings.name.as_deref().unwrap_or("description"), description)?;
        Ok(Self { measure: Measure::new(description, settings)?, state: Mutex::default() })
    }

    /// An observer for a compiled parser. What it sees is counted under `name` once it is dropped.
    pub fn observer(&self, name: impl Into<String>) -> Recorder<'_> {
        Recorder::new(&self.measure, &self.state, name.into())
    }

    /// Counts an input as `mltg cover` counts a file of this name. No Rust action runs.
    pub fn add(&self, name: &str, input: impl AsRef<[u8]>) -> Result<(), Refusal> {
        sample::need_own_lexer(&self.measure.description)?;
        let mut reader = Reader::new(&self.measure);
        reader.read(name, input.as_ref().to_vec(), reader.start_of(name))?;
        lock(&self.state).suite.merge(reader.suite);
        Ok(())
    }

    /// The counts so far, as `mltg cover --save` writes them.
    pub fn save(&self) -> Result<String, Refusal> {
        Ok(saved::write(&self.measure, &self.suite()?))
    }

    /// Adds saved counts. It refuses those of another grammar, order or choice of places.
    pub fn merge(&self, saved: &str) -> Result<(), Refusal> {
        let other = saved::read(&self.measure, saved)?;
        lock(&self.state).suite.merge(other);
        Ok(())
    }

    /// What has been covered so far, and what not.
    pub fn report(&self) -> Result<Report, Refusal> {
        Report::new(&self.measure, &self.suite()?, &Default::default())
    }

    /// The names of few inputs that cover as much as all of them.
    pub fn subset(&self) -> Result<Vec<String>, Refusal> {
        let suite = self.suite()?;
        Ok(self
            .measure
            .subset(&suite)
            .into_iter()
            .map(|index| suite.inputs[index].name.clone())
            .collect())
    }

    /// Few sentences that cover what is not covered so far. A part that the lexer lets no text show
    /// stays a gap.
    pub fn missing(&self, seed: u64) -> Result<Vec<Sample>, Refusal> {
        sample::need_own_lexer(&self.measure.description)?;
        let order = fill::Order {
            trees: self.measure.trees(),
            seed,
            size: sample::USUAL_SIZE,
            rules: &[],
            progress: &|_, _| {},
        };
        Ok(fill::fill(&self.measure, &self.suite()?, &order)?.samples)
    }

    fn suite(&self) -> Result<Suite, Refusal> {
        let mut state = lock(&self.state);
        state.suite.sort();
        state.refusal.clone().map_or_else(|| Ok(state.suite.clone()), Err)
    }
}

impl fmt::Debug for Coverage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Coverage")
            .field("file", &self.measure.name)
            .field("order", &self.measure.order)
            .finish_non_exhaustive()
    }
}

pub(crate) fn compile(name: &str, text: &str) -> Result<Description, Refusal> {
    let mut report = mltg_grammar::report::Report::default();
    Description::compile(text, &mut report).ok_or_else(|| {
        Errors::locate(report.diagnostics, &Source::single(SourceFile::from_text(name, text)))
            .into()
    })
}
