//! The debugger's commands, which have gdb's names, and those among them that move.

use std::io;

use mltg_runtime::characters::quotable;
use mltg_runtime::diagnostic::counted;
use mltg_runtime::source::SourceFile;
use mltg_runtime::suggest::did_you_mean;

use super::stops::{Reason, Stop, Watched};
use super::{GoodRun, Timeline};
use crate::flow::Analysis;
use crate::simulate::{Check, Query};

/// Where commands and answers come from, and where results go.
pub trait Console {
    /// Nothing at the end.
    fn read(&mut self, prompt: &str) -> io::Result<Option<String>>;
    /// `text` ends its last line.
    fn write(&mut self, text: &str) -> io::Result<()>;
}

pub struct Session<'a> {
    pub timeline: Timeline<'a>,
    pub good: Option<GoodRun>,
    pub(super) stops: Vec<Stop>,
    numbers: usize,
}

/// A command's error is for the user, and the session goes on.
pub(super) fn refusal(message: impl Into<String>) -> io::Error {
    io::Error::other(message.into())
}

/// The names of each command, its arguments and what it does.
const COMMANDS: [(&[&str], &str, &str); 22] = [
    (&["step", "s", "stepi", "si"], "[N]", "Run one cycle, or N"),
    (&["reverse-step", "rs", "reverse-stepi", "rsi"], "[N]", "Take back one cycle, or N"),
    (&["next", "n"], "", "Run to the next word that has a label"),
    (&["reverse-next", "rn"], "", "Go back to the last word that has a label"),
    (&["continue", "c"], "", "Run until something stops it"),
    (&["reverse-continue", "rc"], "", "Go back until something stops it"),
    (&["run", "r"], "", "Run from the start"),
    (&["until", "u", "advance"], "PLACE", "Run to a place"),
    (&["goto", "record"], "N|start|end", "Go to a step"),
    (
        &["break", "b"],
        "PLACE [if TEST] | -loops",
        "Stop at a place, or on the jumps that cut every loop",
    ),
    (&["tbreak"], "PLACE [if TEST]", "The same, once"),
    (&["watch"], "EXPRESSION", "Stop when its value changes"),
    (&["check"], "PREDICATE", "Stop where it does not hold"),
    (&["delete", "d"], "[N]", "Remove one of these, or all"),
    (
        &["print", "p"],
        "EXPRESSION",
        "Show its value; `print/x`, `/d`, `/t` and `/c` choose the form",
    ),
    (&["x"], "MEMORY[ADDRESS]", "Show cells; `x/16` shows 16"),
    (&["info", "i"], "TOPIC", "Show the `registers`, `breakpoints`, `output` or `record`"),
    (&["list", "l"], "[PLACE]", "Show the source"),
    (&["explain"], "[PLACE]", "Show a word's fields, and what set each"),
    (&["backtrace", "bt", "where"], "[N]", "Show the last cycles"),
    (&["why"], "CELL [at STEP]", "Show the word that wrote it, and the values that this read"),
    (
        &["blame"],
        "[CELL]",
        "Find the faulty word: from a wrong cell, a false predicate or the result",
    ),
];

fn help() -> String {
    let rows = COMMANDS.iter().map(|(names, arguments, purpose)| {
        let short = names
            .get(1)
            .filter(|short| short.len() <= 2)
            .map_or_else(String::new, |it| format!(", {it}"));
        format!("  {:36}{purpose}\n", format!("{}{short} {arguments}", names[0]))
    });
    String::from_iter(rows)
        + &format!("  {:36}Take commands from a file\n  {:36}Leave\n", "source FILE", "quit, q")
        + "A PLACE is a label, FILE:LINE, :LINE, an address, or address fields as in `opcode=3,step=2`.\n\
           A CELL is a register, MEMORY[ADDRESS], `output`, or `here` for the way to this word.\n"
}

pub(super) fn count(text: &str, usual: u64) -> io::Result<u64> {
    let wrong = |_| refusal(format!("expected a number, found `{}`", quotable(text.as_bytes())));
    if text.is_empty() { Ok(usual) } else { text.replace('_', "").parse().map_err(wrong) }
}

impl<'a> Session<'a> {
    pub fn new(timeline: Timeline<'a>, good: Option<GoodRun>, checks: Vec<Check>) -> Self {
        let mut session = Self { timeline, good, stops: Vec::new(), numbers: 0 };
        for check in checks {
            session.add(check.text.clone(), Reason::Predicate(check.into()));
        }
        session
    }

    /// Whether `line` is a command that goes on from the current step.
    pub fn is_move(line: &str) -> bool {
        let word = line.split_whitespace().next().unwrap_or_default();
        COMMANDS.iter().take_while(|it| it.0[0] != "run").any(|it| it.0.contains(&word))
    }

    /// Obeys one line. After an error the session is where it was.
    pub fn command(&mut self, line: &str, console: &mut dyn Console) -> io::Result<()> {
        let before = self.timeline.step();
        let outcome = self.obey(line.trim(), console);
        if outcome.is_err() {
            self.timeline.seek(before)?;
        }
        console.write(&outcome?)
    }

    fn obey(&mut self, line: &str, console: &mut dyn Console) -> io::Result<String> {
        let (word, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let ((word, form), rest) = (word.split_once('/').unwrap_or((word, "")), rest.trim());
        let Some(&(names, arguments, _)) = COMMANDS.iter().find(|it| it.0.contains(&word)) else {
            let near =
                did_you_mean(word, COMMANDS.iter().map(|it| it.0[0]).chain(["help", "quit"]));
            let near = near.unwrap_or_else(|| "`help` lists them".to_owned());
            let unknown =
                refusal(format!("no command is named `{}`; {near}", quotable(word.as_bytes())));
            return if matches!(word, "help" | "h") { Ok(help()) } else { Err(unknown) };
        };
        let is_misused = if rest.is_empty() {
            !arguments.is_empty() && !arguments.starts_with('[')
        } else {
            arguments.is_empty()
        };
        if is_misused || !form.is_empty() && !matches!(names[0], "print" | "x") {
            return Err(refusal(format!(
                "it is used as `{}`",
                format!("{} {arguments}", names[0]).trim()
            )));
        }
        let program = self.timeline.program();
        let has_label = |address: u32| !program.labels(address).is_empty();
        match names[0] {
            "step" | "reverse-step" => self.travel(names[0] == "step", count(rest, 1)?, |_| false),
            "next" | "reverse-next" => self.travel(names[0] == "next", u64::MAX, has_label),
            "continue" | "reverse-continue" => {
                self.travel(names[0] == "continue", u64::MAX, |_| false)
            }
            "run" => self.run(),
            "until" => {
                let addresses = program.addresses_named(rest).map_err(refusal)?;
                self.travel(true, u64::MAX, |address| addresses.binary_search(&address).is_ok())
            }
            "goto" => self.goto(rest.strip_prefix("goto").unwrap_or(rest).trim()),
            "break" | "tbreak" => self.add_breakpoint(rest, names[0] == "tbreak"),
            "watch" => self.add_watchpoint(rest),
            "check" => self.add_predicates(rest),
            "delete" => self.delete(rest),
            "print" => self.print(rest, form),
            "x" => self.examine(rest, count(form, 1)?),
            "info" => self.info(rest),
            "list" => self.list(rest),
            "explain" => {
                Ok(mltg_micro::views::explain(program.store, self.word_named(rest)? as usize))
            }
            "backtrace" => self.backtrace(count(rest, 10)?),
            "why" => self.why(rest),
            _ => self.blame(rest, console),
        }
    }

    /// What the stops say at the current step. A temporary one that speaks is removed.
    fn reasons(&mut self, is_forwards: bool) -> io::Result<String> {
        let (mut text, mut index) = (String::new(), 0);
        while let Some(stop) = self.stops.get_mut(index) {
            let reason = stop.test(&mut self.timeline, is_forwards)?;
            if reason.is_some() && stop.is_temporary {
                self.stops.remove(index);
            } else {
                index += 1;
            }
            text.extend(reason.map(|reason| reason + "\n"));
        }
        Ok(text)
    }

    /// Moves by at most `cycles`, until something stops it or it comes to a word that `is_goal`.
    fn travel(
        &mut self,
        is_forwards: bool,
        cycles: u64,
        is_goal: impl Fn(u32) -> bool,
    ) -> io::Result<String> {
        let (from, last) = (self.timeline.step(), self.timeline.last_step());
        let to = if is_forwards {
            from.saturating_add(cycles).min(last)
        } else {
            from.saturating_sub(cycles)
        };
        self.stops.iter_mut().for_each(|stop| stop.set_out(&mut self.timeline));
        let (mut step, mut text) = (from, String::new());
        while step != to && text.is_empty() {
            step = if is_forwards { step + 1 } else { step - 1 };
            self.timeline.seek(step)?;
            text = self.reasons(is_forwards)?;
            if self.timeline.simulator.state.address().is_some_and(&is_goal) {
                break;
            }
        }
        if step == 0 && !is_forwards {
            text += "This is the start of the run.\n";
        }
        Ok(text + &self.position())
    }

    fn run(&mut self) -> io::Result<String> {
        self.timeline.seek(0)?;
        self.stops.iter_mut().for_each(|stop| stop.set_out(&mut self.timeline));
        match self.reasons(true)? {
            none if none.is_empty() => self.travel(true, u64::MAX, |_| false),
            reasons => Ok(reasons + &self.position()),
        }
    }

    pub(super) fn step_named(&self, text: &str) -> io::Result<u64> {
        let last = self.timeline.last_step();
        match text {
            "start" | "begin" => Ok(0),
            "end" => Ok(last),
            _ => Some(count(text, 0)?)
                .filter(|&step| step <= last)
                .ok_or_else(|| refusal(format!("the run has the steps 0 to {last}"))),
        }
    }

    fn goto(&mut self, step: &str) -> io::Result<String> {
        self.timeline.seek(self.step_named(step)?).map(|()| self.position())
    }

    fn add(&mut self, text: String, reason: Reason) -> String {
        self.numbers += 1;
        let stop = Stop { number: self.numbers, text, reason, is_temporary: false };
        let told = format!("{} {}: {}\n", stop.kind(), stop.number, stop.text);
        self.stops.push(stop);
        told
    }

    pub(super) fn query(&mut self, text: &str) -> io::Result<Box<Query>> {
        Query::parse(&mut self.timeline.simulator, text).map(Box::new).map_err(refusal)
    }

    fn add_breakpoint(&mut self, text: &str, is_temporary: bool) -> io::Result<String> {
        let program = self.timeline.program();
        let told = if text == "-loops" {
            let graph = program.graph().map_err(|mistake| refusal(mistake.message))?;
            let edges = Analysis::new(&graph).breakpoints;
            let text = format!("every loop, on {}", counted(edges.len(), "jump"));
            self.add(
                text,
                Reason::Loops(edges.into_iter().map(|edge| graph.addresses(edge)).collect()),
            )
        } else {
            let (place, test) =
                text.split_once(" if ").map_or((text, None), |it| (it.0, Some(it.1)));
            let addresses = program.addresses_named(place.trim()).map_err(refusal)?;
            let test = test.map(|test| self.query(test)).transpose()?;
            self.add(text.to_owned(), Reason::Place(addresses, test))
        };
        self.stops.iter_mut().last().into_iter().for_each(|stop| stop.is_temporary = is_temporary);
        Ok(told)
    }

    fn add_watchpoint(&mut self, text: &str) -> io::Result<String> {
        let watched = match self.timeline.program().cell_named(text) {
            Ok(cell) => Watched::Cell(cell),
            Err(_) => Watched::Expression(self.query(text)?),
        };
        Ok(self.add(text.to_owned(), Reason::Watch(watched, None)))
    }

    fn add_predicates(&mut self, text: &str) -> io::Result<String> {
        let file = SourceFile::from_text("check", text.to_owned());
        let checks = Check::parse(&mut self.timeline.simulator, file).map_err(|mistakes| {
            let lines = mistakes.iter().flat_map(|it| {
                [it.message()].into_iter().chain(it.help().iter().map(String::as_str))
            });
            refusal(Vec::from_iter(lines).join("; "))
        })?;
        Ok(checks
            .into_iter()
            .map(|it| self.add(it.text.clone(), Reason::Predicate(it.into())))
            .collect())
    }

    fn delete(&mut self, number: &str) -> io::Result<String> {
        let (wanted, before) = (count(number, 0)?, self.stops.len());
        self.stops.retain(|stop| !number.is_empty() && stop.number as u64 != wanted);
        if self.stops.len() == before && !number.is_empty() {
            return Err(refusal(format!(
                "nothing has the number {wanted}; see `info breakpoints`"
            )));
        }
        Ok(String::new())
    }
}
