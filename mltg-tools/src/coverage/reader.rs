//! Counts inputs: by parsing them here, or by watching a compiled parser.

use std::sync::Mutex;

use mltg_micro::{Assembly, Sources, assemble};
use mltg_runtime::driver::SyntaxOnly;
use mltg_runtime::lexer::Lexer;
use mltg_runtime::observer::{Observer, RuleEvent, TokenEvent};
use mltg_runtime::parse::Sentence;
use mltg_runtime::preprocess::{self, Dialect};
use mltg_runtime::source::SourceFile;
use mltg_runtime::span::MAX_TEXT_BYTES;
use mltg_runtime::tables::{StateId, Terminal};
use mltg_runtime::{Error, Severity};
use rustc_hash::FxHashMap;

use super::counter::Counter;
use super::faults::Faults;
use super::measure::Measure;
use super::suite::{Hits, Part, Suite};
use super::{Refusal, State, lock};
use crate::Interpreter;

/// An incorrect input is followed up to so many errors.
const MOST_ERRORS: usize = 100;

/// Reads inputs on one thread.
pub struct Reader<'m> {
    measure: &'m Measure,
    counter: Counter<'m>,
    dialect: Dialect,
    pub preprocess: preprocess::Options,
    /// There is none unless the description has actions that can run without rustc.
    pub interpreter: Option<Interpreter<'m>>,
    pub suite: Suite,
}

impl<'m> Reader<'m> {
    pub fn new(measure: &'m Measure) -> Self {
        let description = &measure.description;
        Self {
            measure,
            counter: Counter::new(measure),
            dialect: description.resolved.dialect(),
            preprocess: preprocess::Options::default(),
            interpreter: description
                .resolved
                .grammar
                .has_script
                .then(|| Interpreter::new(description).ok())
                .flatten(),
            suite: Suite::default(),
        }
    }

    /// The start symbol that a part of `name` between dots is, as in `7.Block.txt`; or the first.
    pub fn start_of(&self, name: &str) -> StateId {
        let (grammar, file) =
            (&self.measure.description.resolved.grammar, name.rsplit(['/', '\\']).next());
        let is_named = |rule: &str| {
            file.unwrap_or(name).split('.').skip(1).any(|it| it == crate::sample::file_word(rule))
        };
        StateId::new(
            grammar
                .starts
                .iter()
                .position(|it| is_named(&grammar.instance(it.instance).name))
                .unwrap_or(0),
        )
    }

    pub fn read(&mut self, name: &str, bytes: Vec<u8>, start: StateId) -> Result<(), Refusal> {
        let (tables, size) = (&self.measure.description.tables, bytes.len());
        let interpreter = self.interpreter.as_ref().filter(|_| start == StateId(0));
        let sources = interpreter.map(|_| {
            let sources = Sources::new().text(name, bytes.clone()).max_errors(MOST_ERRORS);
            let sources = self.preprocess.defines.iter().fold(sources, Sources::define);
            self.preprocess.include_dirs.iter().fold(sources, Sources::include_dir)
        });
        let file = if tables.lexer.bytes {
            SourceFile::from_bytes(name, bytes)
        } else {
            SourceFile::decode(name, bytes)
        };
        let (source, early) = preprocess::run(vec![file], &self.dialect, &self.preprocess);
        let is_whole = early.iter().all(|it| it.severity() != Severity::Error);
        let mut hits = None;
        if is_whole && source.whole().bytes().len() <= MAX_TEXT_BYTES {
            // Bytes that are not UTF-8 are allowed in comments only, which takes a closer look.
            if !source.has_foreign()
                || Sentence::check(tables, &source, start, 1).errors().is_empty()
            {
                let input = source.for_lexer(&tables.lexer);
                hits = self
                    .counter
                    .count(start, &mut Lexer::new(tables, &input))
                    .map_err(|it| it.about(name))?;
            }
        }
        let mut faults = Faults::new(self.measure);
        if let Some((interpreter, sources)) = interpreter.zip(sources) {
            if let Ok(assembly) = assemble(interpreter, sources, Some(&mut faults)) {
                add_values(&assembly, &mut faults.hits);
            }
        } else if !is_whole {
            early.iter().for_each(|error| faults.error(error));
        } else if hits.is_none() {
            Sentence::check(tables, &source, start, MOST_ERRORS)
                .run(&mut SyntaxOnly, Some(&mut faults));
        }
        faults.settle();
        self.suite.add(
            name.to_owned(),
            size,
            faults.first_error,
            hits.into_iter().flatten().chain(faults.hits),
        );
        Ok(())
    }
}

/// Counts the value of each field in each word that the source has placed.
pub fn add_values(assembly: &Assembly, hits: &mut Hits) {
    for store in assembly.stores() {
        for row in (0..store.size())
            .filter(|&address| store.is_used(address))
            .map(|address| store.row(address))
        {
            for (id, field) in assembly.layout().fields_of(store.id()) {
                field
                    .read(&row)
                    .into_iter()
                    .for_each(|value| *hits.entry(Part::Value(id, value)).or_default() += 1);
            }
        }
    }
}

/// An [`Observer`] that counts what a compiled parser reads. It comes from
/// [`Coverage::observer`](super::Coverage::observer), and adds its counts there when it is dropped.
pub struct Recorder<'c> {
    measure: &'c Measure,
    state: &'c Mutex<State>,
    name: String,
    terminals: FxHashMap<&'c str, Terminal>,
    faults: Faults<'c>,
    tokens: Vec<Terminal>,
    bytes: usize,
    refusal: Option<Refusal>,
}

impl<'c> Recorder<'c> {
    pub(super) fn new(measure: &'c Measure, state: &'c Mutex<State>, name: String) -> Self {
        let tables = &measure.description.tables;
        let terminals =
            tables.all_terminals().map(|it| (tables.outline.spelling(it), it)).collect();
        Self {
            measure,
            state,
            name,
            terminals,
            faults: Faults::new(measure),
            tokens: Vec::new(),
            bytes: 0,
            refusal: None,
        }
    }

    /// Also counts the values that the fields have in `assembly`, which the observed run gave.
    pub fn assembled(&mut self, assembly: &Assembly) {
        let (own, other) =
            (&self.measure.description.resolved.hardware.layout.fields, &assembly.layout().fields);
        match own.iter().map(|it| &it.name).eq(other.iter().map(|it| &it.name)) {
            true => add_values(assembly, &mut self.faults.hits),
            false => self.refusal = Some(self.mismatch()),
        }
    }

    fn mismatch(&self) -> Refusal {
        Refusal::new("the observed parser does not come from this description")
            .with_help("give `Coverage::new` the `DESCRIPTION` of the parser's own module")
            .about(&self.name)
    }

    /// The tokens go through the tables once more, since only those tell the ways through groups.
    fn end_parse(&mut self) -> Result<(), Refusal> {
        let (grammar, tokens) =
            (&self.measure.description.resolved.grammar, std::mem::take(&mut self.tokens));
        let (root, is_repaired) = (self.faults.last_rule(), self.faults.is_repaired);
        self.faults.settle();
        if is_repaired || root.is_none() && tokens.is_empty() {
            return Ok(());
        }
        let mut counter = Counter::new(self.measure);
        for (index, start) in grammar.starts.iter().enumerate() {
            if Some(grammar.instance(start.instance).rule) == root
                && let Some(hits) = counter
                    .count_kinds(StateId::new(index), &tokens)
                    .map_err(|it| it.about(&self.name))?
            {
                hits.into_iter()
                    .for_each(|(part, count)| *self.faults.hits.entry(part).or_default() += count);
                return Ok(());
            }
        }
        // An action can stop a parse, and so can a panic.
        if self.faults.first_error.is_some() || std::thread::panicking() {
            Ok(())
        } else {
            Err(self.mismatch())
        }
    }
}

impl Observer for Recorder<'_> {
    fn begin(&mut self) {
        if let Err(refusal) = self.end_parse() {
            self.refusal = Some(refusal);
        }
    }

    fn shift(&mut self, token: &TokenEvent<'_>) {
        self.faults.shift(token);
        self.bytes = self.bytes.max(token.span.end);
        let invalid = self.measure.description.tables.invalid();
        self.tokens.push(self.terminals.get(token.name).copied().unwrap_or(invalid));
    }

    fn reduce(&mut self, rule: &RuleEvent<'_>) {
        self.faults.reduce(rule);
    }

    fn error(&mut self, error: &Error) {
        self.faults.error(error);
    }
}

impl Drop for Recorder<'_> {
    fn drop(&mut self) {
        self.begin();
        let (mut state, name) = (lock(self.state), std::mem::take(&mut self.name));
        state.refusal = state.refusal.take().or(self.refusal.take());
        state.suite.add(
            name,
            self.bytes,
            self.faults.first_error.take(),
            std::mem::take(&mut self.faults.hits),
        );
    }
}

impl std::fmt::Debug for Recorder<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Recorder").field("name", &self.name).finish_non_exhaustive()
    }
}
