//! A recorded run with the machine that can run any of its cycles again, to see why.

use std::collections::BTreeMap;
use std::io;
use std::rc::Rc;

use mltg_runtime::diagnostic::{Diagnostic, counted};

use crate::record::{Head, Recorder, Recording, Storage};
use crate::simulate::{ADDRESS, CellId, Influence, Microprogram, OUTPUT, Simulator, State};

/// So many cycles are kept with their dependencies.
const MOST_REMEMBERED: usize = 2048;

/// So many bytes of the output are quoted.
const QUOTED_OUTPUT: usize = 40;

pub struct Timeline<'a> {
    /// Its state is that of the current step.
    pub simulator: Simulator<'a>,
    pub recording: Recording,
    /// Why the run has failed, if it has.
    pub failure: Option<Box<Diagnostic>>,
    /// Whether the input that was not read is known too.
    pub has_all_input: bool,
    influences: BTreeMap<u64, Rc<Influence>>,
}

impl<'a> Timeline<'a> {
    /// Runs `simulator` for at most `limit` cycles, keeps the run in `file`, and goes to its start.
    pub fn record(
        mut simulator: Simulator<'a>,
        limit: u64,
        mut file: impl Storage + io::Write + 'static,
    ) -> io::Result<Self> {
        Recorder::run(&mut simulator, limit, io::BufWriter::new(&mut file))?;
        simulator.clear();
        let recording = Recording::open(Box::new(file), simulator.program, &mut simulator.state)?;
        let failure = simulator.failure.take();
        Ok(Self { simulator, recording, failure, has_all_input: true, influences: BTreeMap::new() })
    }

    /// The run in `file`, which must be one of this very microprogram on this very machine.
    pub fn open(mut simulator: Simulator<'a>, file: Box<dyn Storage>) -> io::Result<Self> {
        let (program, refuse) = (simulator.program, |why: &str| Err(io::Error::other(why)));
        let mut recorded = State::new(&program.shape);
        let mut recording = Recording::open(file, program, &mut recorded)?;
        if recording.head.digest != Head::digest_of(program) {
            return refuse(
                "it was recorded with other microcode; as a good run, give it to `--good`",
            );
        }
        if recorded.address().is_none_or(|address| address >= program.size) {
            return refuse("it starts outside the store");
        }
        simulator.state.take_cells(&recorded);
        simulator.ports.input.clone_from(&recording.input);
        while simulator.cycles < recording.cycles && simulator.state.address().is_some() {
            simulator.run_to_output(recording.cycles);
            simulator.ports.output.clear();
        }
        recording.seek(&mut recorded, recording.cycles)?;
        if recorded.cells().any(|cell| recorded.get(cell) != simulator.state.get(cell)) {
            return refuse("the `machine` section has changed, and no longer gives this run");
        }
        recording.seek(&mut simulator.state, 0)?;
        let failure = simulator.failure.take();
        Ok(Self {
            simulator,
            recording,
            failure,
            has_all_input: false,
            influences: BTreeMap::new(),
        })
    }

    pub fn program(&self) -> &'a Microprogram<'a> {
        self.simulator.program
    }

    pub fn step(&self) -> u64 {
        self.recording.step()
    }

    pub fn last_step(&self) -> u64 {
        self.recording.cycles
    }

    pub fn seek(&mut self, step: u64) -> io::Result<()> {
        self.recording.seek(&mut self.simulator.state, step)
    }

    /// Goes to `step`, and reads `cell` there.
    pub fn value(&mut self, cell: CellId, step: u64) -> io::Result<u64> {
        self.seek(step).map(|()| self.simulator.state.get(cell))
    }

    /// What `cell` held one step ago, unless this is the start.
    pub fn previous(&mut self, cell: CellId) -> io::Result<Option<u64>> {
        let Some(cycle) = self.step().checked_sub(1) else { return Ok(None) };
        let change = self.recording.changes(cycle)?.iter().find(|change| change.0 == cell);
        Ok(Some(self.simulator.state.get(cell) ^ change.map_or(0, |change| change.1)))
    }

    /// What `cycle`, which leads from the step of that number to the next, did and why.
    pub fn influence(&mut self, cycle: u64) -> io::Result<Rc<Influence>> {
        if let Some(known) = self.influences.get(&cycle) {
            return Ok(known.clone());
        }
        self.seek(cycle)?;
        let influence = Rc::new(self.simulator.influence().unwrap_or_default());
        if self.influences.len() == MOST_REMEMBERED {
            self.influences.clear();
        }
        self.influences.insert(cycle, influence.clone());
        Ok(influence)
    }

    /// The last cycle before `step` that wrote `cell`, if only with the value that it had.
    pub fn last_write(&mut self, cell: CellId, mut step: u64) -> io::Result<Option<u64>> {
        while let Some(cycles) = self.recording.last_writers(cell, step)? {
            step = cycles.start;
            for cycle in cycles.rev() {
                if self.value(ADDRESS, cycle).map(|_| self.simulator.will_write(cell))? {
                    return Ok(Some(cycle));
                }
            }
        }
        Ok(None)
    }

    /// The first step at which byte `index` of the output has been written.
    pub fn step_of_output(&mut self, index: u64) -> io::Result<u64> {
        let (mut low, mut high) = (0, self.last_step());
        while low < high {
            let middle = low + (high - low) / 2;
            if self.value(OUTPUT, middle)? >> 32 > index { high = middle } else { low = middle + 1 }
        }
        Ok(low)
    }

    /// `name = value`, with the output as its text.
    pub fn show(&self, cell: CellId, value: u64) -> String {
        let written = self.recording.output.get(..(value >> 32) as usize);
        let Some(written) = written.filter(|_| cell == OUTPUT) else {
            return self.program().show(cell, value);
        };
        match written.len().saturating_sub(QUOTED_OUTPUT) {
            0 => format!("output = \"{}\"", written.escape_ascii()),
            cut => format!(
                "output = {}, then \"{}\"",
                counted(cut, "byte"),
                written[cut..].escape_ascii()
            ),
        }
    }
}
