//! Algorithmic debugging of attribute grammars, after Ookubo, Sasaki, Wakita and Sassa.
//!
//! `record` turns an evaluation into a `run`, a graph of values. `search` narrows the equations that
//! may be at fault and picks each `question`. The answers come from `saved` ones, a closure, a
//! `reference` run, the `dialogue` or the `page`.

mod diagnosis;
mod dialogue;
mod notes;
mod page;
mod question;
mod record;
mod reference;
mod run;
mod saved;
mod search;
mod values;

use std::fmt;
use std::io::{self, BufRead, Write};
use std::path::PathBuf;

pub use diagnosis::{Diagnosis, Suspect};
pub use notes::{EquationNote, Input, Job, Notes};
pub use question::{Answer, Question, Value};
pub use record::{Recorder, record};

use reference::Reference;
use run::Run;
use saved::Saved;
use search::{Fact, Search};

/// One evaluation with all its values, in which to find a faulty equation. A generated module's
/// `debug` makes it.
///
/// A question goes to the saved answers, then to the closure, then to the reference, and only then
/// to the user.
#[must_use = "it does nothing until `ask`, `find` or `html` is called"]
pub struct Debugger<'a> {
    run: Run,
    saved: Saved,
    oracle: Option<Box<Oracle<'a>>>,
    reference: Option<Reference>,
}

type Oracle<'a> = dyn FnMut(&Question<'_>) -> Answer + 'a;

/// The facts of one answer.
struct Turn {
    facts: Vec<Fact>,
    is_users: bool,
}

impl<'a> Debugger<'a> {
    /// Lets `oracle` answer. Where it says [`Answer::Unknown`], the question goes on.
    pub fn oracle<'b>(self, oracle: impl FnMut(&Question<'_>) -> Answer + 'b) -> Debugger<'b> {
        let Self { run, saved, reference, .. } = self;
        Debugger { run, saved, oracle: Some(Box::new(oracle)), reference }
    }

    /// Takes the answers from a correct version of the grammar, with the same syntax. Values are
    /// compared as `Debug` prints them, with maps and sets in any order.
    ///
    /// # Panics
    /// If `correct` is not an evaluation of the same input.
    #[track_caller]
    pub fn reference(mut self, correct: Debugger<'_>) -> Self {
        assert!(self.run.input == correct.run.input, "the reference must evaluate the same input");
        self.reference = Some(Reference::new(&self.run, &correct.run));
        self
    }

    /// Reads the answers in the file at `path`, if it exists, and keeps the user's new ones there.
    pub fn answers(mut self, path: impl Into<PathBuf>) -> io::Result<Self> {
        self.saved = Saved::read(path.into())?;
        Ok(self)
    }

    /// Asks the user on standard input and output, and prints what it finds.
    pub fn ask(self) -> io::Result<Diagnosis> {
        self.ask_on(io::stdin().lock(), io::stdout().lock())
    }

    /// As [`Self::ask`], on any streams.
    pub fn ask_on(
        mut self,
        mut input: impl BufRead,
        mut output: impl Write,
    ) -> io::Result<Diagnosis> {
        dialogue::hold(&mut self, &mut input, &mut output)
    }

    /// Asks the user nothing. A question that nothing else answers counts as [`Answer::Unknown`].
    pub fn find(mut self) -> Diagnosis {
        let mut turns = Vec::new();
        while let Some(topic) = self.advance(&mut turns) {
            turns.push(Turn { facts: vec![Fact::Asked(topic.step)], is_users: false });
        }
        Diagnosis::new(&self.search(&turns), turns.len())
    }

    /// A page that shows the input, the tree and the values' dependencies, and asks the questions that
    /// remain. It needs no other file.
    pub fn html(mut self) -> String {
        let mut turns = Vec::new();
        self.advance(&mut turns);
        page::html(&self.run, &turns)
    }

    fn search(&self, turns: &[Turn]) -> Search<'_> {
        Search::new(&self.run, turns.iter().flat_map(|turn| &turn.facts))
    }

    /// Adds the answers that need no user, and gives the first question that does.
    fn advance(&mut self, turns: &mut Vec<Turn>) -> Option<search::Topic> {
        let Self { run, saved, oracle, reference } = self;
        let mut search = Search::new(run, turns.iter().flat_map(|turn| &turn.facts));
        loop {
            let topic = search.next()?;
            let question = Question::new(run, &topic);
            let given = saved
                .answer(&question)
                .or_else(|| Some(oracle.as_mut()?(&question)).filter(|it| *it != Answer::Unknown));
            let facts = given
                .map(|answer| topic.facts(answer))
                .or_else(|| reference.as_ref()?.facts(run, &topic));
            let Some(facts) = facts else { return Some(topic) };
            facts.iter().for_each(|&fact| search.learn(fact));
            turns.push(Turn { facts, is_users: false });
        }
    }

    /// The nodes of rules in the tree.
    pub fn nodes(&self) -> usize {
        self.run.nodes.iter().filter(|node| node.alternative.is_some()).count()
    }
}

impl fmt::Debug for Debugger<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Debugger").field("grammar", &self.run.notes.grammar).finish_non_exhaustive()
    }
}
