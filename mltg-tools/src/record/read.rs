//! Moves a state to any step of a recording.

use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;

use super::block::{Reader, damaged};
use super::{Chunk, Head, MAGIC, VERSION};
use crate::simulate::{CellId, Microprogram, State};

pub trait Storage: Read + Seek {}

impl<T: Read + Seek> Storage for T {}

type Changes = Vec<(CellId, u64)>;

/// Step `n` is the state after `n` cycles. One chunk is in memory at a time.
pub struct Recording {
    file: Box<dyn Storage>,
    cells: usize,
    pub head: Head,
    pub cycles: u64,
    pub input: Vec<u8>,
    pub output: Vec<u8>,
    chunks: Vec<Chunk>,
    step: u64,
    /// The cycles of the chunk in memory, their changes, and where those of each cycle start.
    loaded: Range<u64>,
    changes: Changes,
    starts: Vec<usize>,
}

fn invalid(message: String) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, message)
}

fn apply(changes: &[(CellId, u64)], state: &mut State) {
    changes.iter().for_each(|&(cell, bits)| state.set(cell, state.get(cell) ^ bits));
}

impl Recording {
    /// Puts `state`, whose cells hold 0, at step 0. All later calls must be given the same `state`.
    pub fn open(
        mut file: Box<dyn Storage>,
        program: &Microprogram<'_>,
        state: &mut State,
    ) -> io::Result<Self> {
        let (mut magic, mut version, mut offset) = ([0; MAGIC.len()], [0; 4], [0; 8]);
        file.rewind()?;
        if file.read_exact(&mut magic).and_then(|()| file.read_exact(&mut version)).is_err()
            || magic != MAGIC
        {
            return Err(invalid(
                "it is not a recording, such as `mltg run --record` writes".into(),
            ));
        }
        let version = u32::from_le_bytes(version);
        if version != VERSION {
            return Err(invalid(format!(
                "the recording has version {version}, and this reads {VERSION}"
            )));
        }
        let head = Head::read(Reader::at(&mut file, MAGIC.len() as u64 + 4)?)?;
        if head.state != Head::state_of(program) {
            let state = head.state.escape_debug();
            return Err(invalid(format!(
                "it was recorded on a machine with another state: {state}"
            )));
        }
        file.seek(SeekFrom::End(-8)).and_then(|_| file.read_exact(&mut offset))?;
        let mut index = Reader::at(&mut file, u64::from_le_bytes(offset))?;
        let (start, cycles) = (index.number()?, index.number()?);
        let (input, output, mut chunks) = (index.bytes()?, index.bytes()?, Vec::new());
        while !index.is_empty() {
            chunks.push(Chunk {
                first: index.number()?,
                sum: index.number()?,
                steps: index.number()?,
            });
        }
        let bounds = chunks.iter().map(|chunk| chunk.first).chain([cycles]);
        if bounds.clone().next() != Some(0) || !bounds.is_sorted_by(|one, other| one < other) {
            return Err(damaged());
        }
        let (cells, (step, loaded, changes, starts)) = (program.shape.cells, Default::default());
        let mut recording = Self {
            file,
            cells,
            head,
            cycles,
            input,
            output,
            chunks,
            step,
            loaded,
            changes,
            starts,
        };
        apply(&recording.block(start)?, state);
        Ok(recording)
    }

    pub fn step(&self) -> u64 {
        self.step
    }

    fn block(&mut self, offset: u64) -> io::Result<Changes> {
        let mut changes = Vec::new();
        Reader::at(&mut self.file, offset)?.changes(self.cells, &mut changes)?;
        Ok(changes)
    }

    /// The chunk that has `cycle`, and all its cycles.
    fn chunk(&self, cycle: u64) -> (Chunk, Range<u64>) {
        let next = self.chunks.partition_point(|chunk| chunk.first <= cycle);
        let chunk = self.chunks[next - 1];
        (chunk, chunk.first..self.chunks.get(next).map_or(self.cycles, |next| next.first))
    }

    fn load(&mut self, cycle: u64) -> io::Result<()> {
        if self.loaded.contains(&cycle) {
            return Ok(());
        }
        let (chunk, cycles) = self.chunk(cycle);
        let mut block = Reader::at(&mut self.file, chunk.steps)?;
        (self.loaded, self.starts) = (0..0, vec![0]);
        self.changes.clear();
        for _ in cycles.clone() {
            block.changes(self.cells, &mut self.changes)?;
            self.starts.push(self.changes.len());
        }
        self.loaded = cycles;
        Ok(())
    }

    /// The changes of `cycles`, which are in memory.
    fn between(&self, cycles: Range<u64>) -> &[(CellId, u64)] {
        let start = |cycle: u64| self.starts[(cycle - self.loaded.start) as usize];
        &self.changes[start(cycles.start)..start(cycles.end)]
    }

    /// The cells that `cycle` changes, each with the bits that flip.
    pub fn changes(&mut self, cycle: u64) -> io::Result<&[(CellId, u64)]> {
        self.load(cycle)?;
        Ok(self.between(cycle..cycle + 1))
    }

    /// Goes to step `target`, or to the end if that comes first.
    pub fn seek(&mut self, state: &mut State, target: u64) -> io::Result<()> {
        let target = target.min(self.cycles);
        while self.step != target {
            let cycle = if target > self.step { self.step } else { self.step - 1 };
            let (chunk, cycles) = match self.loaded.contains(&cycle) {
                true => (None, self.loaded.clone()),
                false => (Some(self.chunk(cycle).0), self.chunk(cycle).1),
            };
            let stop = target.clamp(cycles.start, cycles.end);
            let way = self.step.min(stop)..self.step.max(stop);
            if let Some(chunk) = chunk.filter(|_| way == cycles) {
                apply(&self.block(chunk.sum)?, state);
            } else {
                self.load(cycle)?;
                apply(self.between(way), state);
            }
            self.step = stop;
        }
        Ok(())
    }

    /// The cycles before `step` of the last chunk that may have written `cell`.
    pub fn last_writers(&mut self, cell: CellId, mut step: u64) -> io::Result<Option<Range<u64>>> {
        while step > 0 {
            let (chunk, cycles) = self.chunk(step - 1);
            if self.block(chunk.sum)?.binary_search_by_key(&cell, |change| change.0).is_ok() {
                return Ok(Some(cycles.start..step));
            }
            step = cycles.start;
        }
        Ok(None)
    }
}
