//! `blame`: where the walk starts, who is asked, and what is found.

use std::io;

use mltg_runtime::diagnostic::counted;

use super::commands::refusal;
use super::good::Edit;
use super::stops::{Reason, violation};
use super::{Answer, Console, Fact, Finding, GoodRun, Oracle, Session, Timeline, Verdict, Walk};
use crate::simulate::{ADDRESS, CellId, OUTPUT};

const ANSWERS: &str = "Answer y (right), n (wrong), p (the run should not be at this word), ? (don't know) or q (give up).\n";

enum Start {
    Wrong(Fact),
    /// Cells at the current step, of which one may be wrong.
    Doubt(Vec<CellId>),
}

/// Puts each question to the good run if there is one, and else to the user.
struct Interview<'i> {
    good: Option<&'i mut GoodRun>,
    console: &'i mut dyn Console,
    /// The step that the last question was about.
    step: Option<u64>,
}

impl Interview<'_> {
    fn user(&mut self, question: &str) -> io::Result<Answer> {
        loop {
            let Some(line) = self.console.read(&format!("{question} "))? else {
                return Err(refusal("the search has ended for want of an answer"));
            };
            match &*line.trim().to_lowercase() {
                "y" | "yes" => return Ok(Answer::Right),
                "n" | "no" => return Ok(Answer::Wrong),
                "p" | "path" => return Ok(Answer::Astray),
                "?" => return Ok(Answer::Unknown),
                "q" | "quit" => return Err(refusal("the search was given up")),
                _ => self.console.write(ANSWERS)?,
            }
        }
    }
}

impl Oracle for Interview<'_> {
    fn ask(&mut self, timeline: &mut Timeline<'_>, fact: Fact) -> io::Result<Answer> {
        let (program, state) = (timeline.program(), &timeline.simulator.state);
        let (value, address) = (state.get(fact.cell), state.address());
        if self.step.replace(fact.step) != Some(fact.step) {
            let word = address.map_or("the end of the run".to_owned(), |it| program.describe(it));
            self.console.write(&format!("At step {}, before {word}\n", fact.step))?;
        }
        let question = match (fact.cell, timeline.previous(ADDRESS)?) {
            (ADDRESS, None) => "  Is it right to start here?".to_owned(),
            (ADDRESS, Some(from)) => {
                format!(
                    "  Is the way here right, up to the jump from {}?",
                    program.title(from as u32)
                )
            }
            (cell, _) => format!("  Is {} right?", timeline.show(cell, value)),
        };
        let Some(good) = &mut self.good else { return self.user(&question) };
        let answer = good.ask(timeline, fact)?;
        let told = match (answer, good.value(fact)?) {
            (Answer::Right, _) => "yes".to_owned(),
            (Answer::Wrong, Some(right)) => {
                format!("no, the good run has {}", program.value_text(fact.cell, right))
            }
            (Answer::Unknown, _) => "the good run ends earlier".to_owned(),
            _ if fact.cell == ADDRESS => "no".to_owned(),
            _ => "the good run has gone another way".to_owned(),
        };
        self.console.write(&format!("{question} {told}\n")).map(|()| answer)
    }
}

impl Session<'_> {
    /// The first predicate that is false at the current step, and the cells that it read.
    fn false_predicate(&mut self) -> io::Result<Option<(String, Start)>> {
        for stop in &mut self.stops {
            if let Reason::Predicate(check) = &mut stop.reason
                && let Some(found) = violation(check, &mut self.timeline)?
            {
                let (text, step) = (&stop.text, self.timeline.step());
                let told = format!("{text} does not hold at step {step}: {}\n", found.details);
                return Ok(Some((told, Start::Doubt(found.cells))));
            }
        }
        Ok(None)
    }

    fn symptom(&mut self) -> io::Result<(String, Start)> {
        let has_predicates = self.stops.iter().any(|it| matches!(it.reason, Reason::Predicate(_)));
        let (now, last) = (self.timeline.step(), self.timeline.last_step());
        for step in [now].into_iter().chain(0..=last).take_while(|_| has_predicates) {
            self.timeline.seek(step)?;
            if let Some(found) = self.false_predicate()? {
                return Ok(found);
            }
        }
        if let Some(good) = &mut self.good {
            let Some(Fact { cell, step }) = good.symptom(&mut self.timeline)? else {
                return Err(refusal("this run has the same result, as far as both runs go"));
            };
            self.timeline.seek(step)?;
            let what = match cell {
                ADDRESS => "ending".to_owned(),
                OUTPUT => "output".to_owned(),
                _ => format!("last value of {}", self.timeline.program().shape.name(cell)),
            };
            return Ok((
                format!("The {what} is not that of the good run.\n"),
                Start::Doubt(vec![cell]),
            ));
        }
        if self.timeline.failure.is_some() {
            return Ok((self.summary()?, Start::Wrong(Fact { cell: ADDRESS, step: last })));
        }
        Err(refusal(
            "nothing is known to be wrong: name a cell, as in `blame output`, or `check` a predicate",
        ))
    }

    pub(super) fn blame(&mut self, name: &str, console: &mut dyn Console) -> io::Result<String> {
        let (told, start) = match name {
            "" => self.symptom()?,
            _ if self.good.is_some() => (String::new(), Start::Doubt(vec![self.cell_named(name)?])),
            _ => {
                let fact = Fact { cell: self.cell_named(name)?, step: self.timeline.step() };
                (String::new(), Start::Wrong(fact))
            }
        };
        console.write(&(told + if self.good.is_none() { ANSWERS } else { "" }))?;
        let now = self.timeline.step();
        let mut interview = Interview { good: self.good.as_mut(), console, step: None };
        let mut walk = Walk::new(&mut self.timeline, &mut interview);
        let verdict = match start {
            Start::Wrong(fact) => walk.start_at(fact)?,
            Start::Doubt(cells) => walk.start_in_doubt(&cells, now)?,
        };
        let after = format!("\nAfter {}: ", counted(walk.questions, "question"));
        match verdict {
            Verdict::Word(finding) => Ok(after + &self.finding(&finding)?),
            Verdict::Initial(cell) => {
                let value = self.values([cell], 0)?;
                Ok(format!(
                    "{after}{value} is wrong before any word has run. Check `reset` and what is loaded.\n"
                ))
            }
            Verdict::NothingWrong => {
                self.timeline.seek(now)?;
                Ok(after + "these values are right, and so is the way here.\n")
            }
        }
    }

    /// What to say if the run comes at `step` to where lines have come or gone.
    fn edited(&mut self, step: u64) -> io::Result<Option<String>> {
        let (to, program) = (self.timeline.value(ADDRESS, step)?, self.timeline.program());
        let (Some(good), Ok(to)) = (&mut self.good, u32::try_from(to)) else { return Ok(None) };
        let what = match good.edit_at(program, step, to)? {
            Some(Edit::Added) => "the fault is this word, which the good run lacks",
            Some(Edit::Removed) => "the good run has a word that is missing before this one",
            None => return Ok(None),
        };
        self.timeline.seek(step)?;
        Ok(Some(format!("{what}, at step {step}.\n  {}\n", program.describe(to))))
    }

    /// Leaves the session before the faulty word.
    fn finding(
        &mut self,
        &Finding { cycle, cell, ref inputs, ref suspects }: &Finding,
    ) -> io::Result<String> {
        if cell == ADDRESS
            && let Some(text) = self.edited(cycle + 1)?
        {
            return Ok(text);
        }
        let (influence, program) = (self.timeline.influence(cycle)?, self.timeline.program());
        let (address, result) = (influence.address, self.values([cell], cycle + 1)?);
        let mut text = format!(
            "the fault is in this word, at step {cycle}.\n  {}\n",
            program.describe(address)
        );
        let inputs = self.values(inputs.iter().copied(), cycle)?;
        text += &match influence.writes.contains_key(&cell) {
            true if inputs.is_empty() => {
                format!("It gives {result}, which is wrong, from its fields alone.\n")
            }
            true => format!("It gives {result}, which is wrong, from {inputs}.\n"),
            false => format!("It leaves {result}, which it should have changed.\n"),
        };
        match self.good.as_ref().and_then(|good| good.other_fields(program, address)) {
            Some(same) if same.is_empty() => {
                text += "The good run's word has the same fields, placement aside: look at the order of the words, at any other store, or at the description.\n";
            }
            Some(others) => text += &format!("The good run's word has {}.\n", others.join("; ")),
            None => {}
        }
        for &other in suspects {
            let word = program.describe(self.timeline.value(ADDRESS, other)? as u32);
            text += &format!("For want of an answer it may also be at step {other}:\n  {word}\n");
        }
        self.timeline.seek(cycle)?;
        Ok(text + "\n" + &mltg_micro::views::explain(program.store, address as usize))
    }
}
