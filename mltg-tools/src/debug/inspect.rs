//! The commands that only look.

use std::io;

use mltg_runtime::diagnostic::counted;

use super::Session;
use super::commands::refusal;
use crate::flow::one_line;
use crate::simulate::{ADDRESS, CellId, OUTPUT};

/// So many lines are listed before a word, and after it.
const CONTEXT_LINES: usize = 4;

/// The most lines of `x` and of `backtrace`.
const MOST_LINES: u64 = 10_000;

impl Session<'_> {
    /// The current step, and the word that runs next.
    pub fn position(&self) -> String {
        let (timeline, step) = (&self.timeline, self.timeline.step());
        match (timeline.simulator.state.address(), &timeline.failure) {
            (Some(address), _) => {
                let is_last = step == timeline.last_step();
                let end = if is_last {
                    "The recording ends here; the machine has not halted.\n"
                } else {
                    ""
                };
                format!("{end}step {step}  {}\n", timeline.program().describe(address))
            }
            (None, Some(failure)) => {
                format!("step {step}  failed: {}\n", one_line(&failure.message))
            }
            (None, None) => format!("step {step}  halted\n"),
        }
    }

    /// How long the run is, and how it ends.
    pub fn summary(&mut self) -> io::Result<String> {
        let (now, last) = (self.timeline.step(), self.timeline.last_step());
        self.timeline.seek(last)?;
        let ending = match (self.timeline.simulator.state.address(), &self.timeline.failure) {
            (Some(_), _) => "has not halted".to_owned(),
            (None, Some(failure)) => format!("fails: {}", one_line(&failure.message)),
            (None, None) => "halts".to_owned(),
        };
        self.timeline.seek(now)?;
        Ok(format!("The run has {}, and {ending}.\n", counted(last as usize, "cycle")))
    }

    /// The word at `place`, or else the current one, which at the end is the last that ran.
    pub(super) fn word_named(&mut self, place: &str) -> io::Result<u32> {
        match (place, self.timeline.simulator.state.address()) {
            ("", Some(address)) => Ok(address),
            ("", None) => Ok(self.timeline.previous(ADDRESS)?.unwrap_or_default() as u32),
            _ => Ok(self.timeline.program().addresses_named(place).map_err(refusal)?[0]),
        }
    }

    /// As [`crate::simulate::Microprogram::cell_named`], with any expression as the address.
    pub(super) fn cell_named(&mut self, text: &str) -> io::Result<CellId> {
        let text = match text.strip_suffix(']').and_then(|rest| rest.split_once('[')) {
            Some((name, index)) => {
                let index =
                    self.query(index)?.value(&mut self.timeline.simulator).map_err(refusal)?;
                format!("{name}[{index}]")
            }
            None => text.to_owned(),
        };
        self.timeline.program().cell_named(&text).map_err(refusal)
    }

    pub(super) fn print(&mut self, text: &str, form: &str) -> io::Result<String> {
        let mut query = self.query(text)?;
        let value = query.value(&mut self.timeline.simulator).map_err(refusal)?;
        let (sign, size) = (if value < 0 { "-" } else { "" }, value.unsigned_abs());
        let shown = match form {
            "" if !query.is_bool() && value >= 10 => format!("{value:#x} ({value})"),
            "" => query.text(value),
            "x" => format!("{sign}{size:#x}"),
            "t" => format!("{sign}{size:#b}"),
            "o" => format!("{sign}{size:#o}"),
            "d" => value.to_string(),
            "c" => format!("'{}'", (value as u8).escape_ascii()),
            _ => return Err(refusal("the form of `print` is `/x`, `/d`, `/o`, `/t` or `/c`")),
        };
        Ok(format!("{} = {shown}\n", one_line(text)))
    }

    pub(super) fn examine(&mut self, text: &str, count: u64) -> io::Result<String> {
        let (first, timeline) = (self.cell_named(text)?, &self.timeline);
        let owner = timeline.program().shape.owner(first);
        let cells = (first.0..).map(CellId).take(count.min(MOST_LINES) as usize);
        let cells =
            cells.take_while(|&cell| cell == first || owner.is_some_and(|it| it.holds(cell)));
        Ok(cells
            .map(|cell| timeline.show(cell, timeline.simulator.state.get(cell)) + "\n")
            .collect())
    }

    pub(super) fn info(&mut self, topic: &str) -> io::Result<String> {
        let topics = ["registers", "breakpoints", "watchpoints", "output", "record"];
        let (timeline, state) = (&self.timeline, &self.timeline.simulator.state);
        match topics.into_iter().find(|known| known.starts_with(topic)) {
            Some("registers") => Ok(timeline.program().registers_text(state)),
            Some("output") => Ok(timeline.show(OUTPUT, state.get(OUTPUT)) + "\n"),
            Some("record") => Ok(self.summary()? + &self.position()),
            Some(_) if self.stops.is_empty() => Ok("There are no breakpoints.\n".to_owned()),
            Some(_) => Ok(self
                .stops
                .iter()
                .map(|it| format!("{} {}: {}\n", it.kind(), it.number, it.text))
                .collect()),
            None => Err(refusal("`info` takes `registers`, `breakpoints`, `output` or `record`")),
        }
    }

    pub(super) fn list(&mut self, place: &str) -> io::Result<String> {
        let (address, program) = (self.word_named(place)?, self.timeline.program());
        let Some((place, (_, line))) = program.place(address).zip(program.line(address)) else {
            return Err(refusal(format!("no word of the source is at {}", program.hex(address))));
        };
        let file = program.assembly.source().file(place.file);
        let last = file.lines().line(file.bytes().len().saturating_sub(1));
        let numbers = line.saturating_sub(CONTEXT_LINES).max(1)..=last.min(line + CONTEXT_LINES);
        let lines = numbers.map(|number| {
            let text =
                String::from_utf8_lossy(&file.bytes()[file.lines().range(file.bytes(), number)]);
            let text = text.trim_end().replace(|c: char| c.is_control() && c != '\t', "\u{fffd}");
            let mark = if number == line { "=>" } else { "  " };
            format!("{mark} {number:>4}  {text}").trim_end().to_owned() + "\n"
        });
        Ok(lines.collect())
    }

    pub(super) fn backtrace(&mut self, count: u64) -> io::Result<String> {
        let (timeline, mut text) = (&mut self.timeline, String::new());
        let now = timeline.step();
        for cycle in now.saturating_sub(count.min(MOST_LINES))..now {
            let address = timeline.value(ADDRESS, cycle)? as u32;
            let written = [timeline.value(OUTPUT, cycle)?, timeline.value(OUTPUT, cycle + 1)?];
            let [from, to] = written.map(|output| (output >> 32) as usize);
            let cells = timeline.recording.changes(cycle)?.to_vec();
            let changes =
                cells.into_iter().map(|(cell, _)| (cell, timeline.simulator.state.get(cell)));
            let output = timeline.recording.output.get(from..to).unwrap_or_default();
            text += &(timeline.program().trace((cycle, address), changes, output) + "\n");
        }
        Ok(text + &self.position())
    }

    /// `cells` with their values at `step`.
    pub(super) fn values(
        &mut self,
        cells: impl IntoIterator<Item = CellId>,
        step: u64,
    ) -> io::Result<String> {
        self.timeline.seek(step)?;
        let show = |cell| self.timeline.show(cell, self.timeline.simulator.state.get(cell));
        Ok(Vec::from_iter(cells.into_iter().map(show)).join(", "))
    }

    pub(super) fn why(&mut self, text: &str) -> io::Result<String> {
        let now = self.timeline.step();
        let (name, step) = match text.rsplit_once(" at ") {
            Some((name, step)) => (name.trim(), self.step_named(step.trim())?),
            None => (text, now),
        };
        self.timeline.seek(step)?;
        let cell = self.cell_named(name)?;
        let mut text = self.values([cell], step)?;
        if let Some(cycle) = self.timeline.last_write(cell, step)? {
            let (influence, program) = (self.timeline.influence(cycle)?, self.timeline.program());
            let sources = &influence.writes[&cell].sources;
            let tests =
                Vec::from_iter(influence.inputs(&program.shape, cell).difference(sources).copied());
            text +=
                &format!(" comes from step {cycle}:\n  {}\n", program.describe(influence.address));
            text += &match self.values(sources.iter().copied(), cycle)? {
                none if none.is_empty() => "  It comes from the word's fields alone.\n".to_owned(),
                values => format!("  It read {values}.\n"),
            };
            if !tests.is_empty() {
                text += &format!("  It tested {}.\n", self.values(tests, cycle)?);
            }
        } else {
            text += " since the start: no word has written it.\n";
        }
        self.timeline.seek(now).map(|()| text)
    }
}
