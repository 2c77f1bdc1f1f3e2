//! What the search ends with.

use std::collections::HashSet;
use std::fmt;

use mltg_runtime::diagnostic::counted;

use super::question::{Value, excerpt};
use super::run::{Run, StepId};
use super::search::Search;
use super::values::{folded, printable};

/// How many equations `Display` shows.
const SHOWN_EQUATIONS: usize = 8;

/// The equations of which at least one is at fault. `Display` prints them with the values that they read.
#[derive(Clone)]
pub struct Diagnosis {
    suspects: Vec<Suspect>,
    has_wrong_value: bool,
    questions: usize,
}

/// An equation that may be at fault, at one node where it ran.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Suspect {
    /// The description's file.
    pub file: &'static str,
    /// The equation's line in it, from 1.
    pub line: usize,
    /// The equation.
    pub equation: &'static str,
    /// The name of its rule.
    pub rule: &'static str,
    /// Its alternative: `L -> b:B l:L`.
    pub alternative: &'static str,
    /// The node's bytes in the input.
    pub span: std::ops::Range<usize>,
    /// What it read there.
    pub reads: Vec<Value>,
    /// What it gave, as `Debug` prints it.
    pub value: String,
    excerpt: String,
}

impl Suspect {
    fn new(run: &Run, id: StepId) -> Option<Self> {
        let (step, note) = (run.step(id), run.step(id).note?);
        let node = run.node(run.rule_node(step.node));
        let reads = note.reads.iter().zip(&step.reads);
        Some(Self {
            file: note.place.0,
            line: note.place.1 as usize,
            equation: note.text,
            rule: node.symbol,
            alternative: node.alternative?,
            span: node.span.clone(),
            reads: reads
                .map(|((name, _), read)| Value {
                    name: (*name).to_owned(),
                    text: run.read_value(read),
                })
                .collect(),
            value: run.value(id),
            excerpt: excerpt(run, node.span.clone(), false),
        })
    }
}

impl Diagnosis {
    pub(super) fn new(search: &Search<'_>, questions: usize) -> Self {
        let (run, mut seen) = (search.run, HashSet::new());
        let steps = search
            .suspects()
            .into_iter()
            .filter(|&id| seen.insert(run.step(id).note.map(|note| (note.place, note.text))));
        let mut suspects: Vec<Suspect> = steps.filter_map(|id| Suspect::new(run, id)).collect();
        suspects.sort_by_key(|suspect| suspect.line);
        Self { suspects, has_wrong_value: search.focus.is_some(), questions }
    }

    /// In the order of their lines. There is one if every question got an answer, unless the fault is
    /// on a cycle or among the errors of one alternative; and none if no value was found wrong.
    pub fn suspects(&self) -> &[Suspect] {
        &self.suspects
    }

    /// How many questions were answered, by anyone.
    pub fn questions(&self) -> usize {
        self.questions
    }
}

impl fmt::Display for Diagnosis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.suspects.len(), self.has_wrong_value) {
            (0, false) => {
                f.write_str("No result was found wrong, so there is no fault to look for.")?
            }
            (0, true) => f.write_str(
                "No equation is left: the answers contradict each other, or an `error` is missing.",
            )?,
            (1, _) => f.write_str("The fault is in this equation:")?,
            (count, _) => write!(f, "The fault is in one of these {count} equations:")?,
        }
        for suspect in self.suspects.iter().take(SHOWN_EQUATIONS) {
            let Suspect { file, line, equation, alternative, excerpt, .. } = suspect;
            write!(
                f,
                "\n\n{}:{line}: {}\n  in {}, at\n{excerpt}",
                printable(file),
                printable(equation),
                printable(alternative)
            )?;
            for read in &suspect.reads {
                writeln!(f, "  it read {} = {}", read.name, folded(&read.text))?;
            }
            write!(f, "  it gave {}", folded(&suspect.value))?;
        }
        match self.suspects.len().saturating_sub(SHOWN_EQUATIONS) {
            0 => Ok(()),
            more => write!(f, "\n\n… and {}.", counted(more, "more equation")),
        }
    }
}

/// The same as `Display`, so that a failed assertion shows it.
impl fmt::Debug for Diagnosis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
