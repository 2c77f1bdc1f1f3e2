//! Writes a recording while the machine runs.

use std::io::{self, Write};

use super::block::Block;
use super::{CHUNK_BYTES, CHUNK_CYCLES, Chunk, Head, MAGIC, MAX_KEPT_OUTPUT, VERSION};
use crate::simulate::{CellId, INPUT, Simulator, Step};

pub struct Recorder<W> {
    out: W,
    offset: u64,
    /// The offset of the block with the first state.
    start: u64,
    chunks: Vec<Chunk>,
    cycles: u64,
    /// Of the open chunk: its first cycle, its steps, and what they have written.
    first: u64,
    steps: Block,
    registers: Vec<Option<u64>>,
    stores: Vec<(CellId, u64)>,
    output: Vec<u8>,
}

impl<W: Write> Recorder<W> {
    /// `simulator` is about to run its first cycle.
    pub fn new(simulator: &Simulator<'_>, mut out: W) -> io::Result<Self> {
        let (state, mut block) = (&simulator.state, Block::default());
        out.write_all(MAGIC)?;
        out.write_all(&VERSION.to_le_bytes())?;
        Head::new(simulator.program).write(&mut block);
        let start = MAGIC.len() as u64 + 4 + block.write(&mut out)?;
        block.changes(state.cells().map(|cell| (cell, state.get(cell))).filter(|it| it.1 != 0));
        let offset = start + block.write(&mut out)?;
        let registers = vec![None; simulator.program.shape.registers];
        let (chunks, cycles, first, steps, stores, output) = Default::default();
        Ok(Self { out, offset, start, chunks, cycles, first, steps, registers, stores, output })
    }

    /// Runs `simulator` until it ends or has run `limit` cycles, and records all of that.
    pub fn run(simulator: &mut Simulator<'_>, limit: u64, out: W) -> io::Result<W> {
        let (mut recorder, mut step) = (Self::new(simulator, out)?, Step::default());
        while simulator.cycles < limit && simulator.step(&mut step) {
            recorder.step(&step, &simulator.ports.output)?;
            simulator.ports.output.clear();
        }
        recorder.finish(simulator)
    }

    pub fn step(&mut self, step: &Step, output: &[u8]) -> io::Result<()> {
        self.steps.changes(step.changes().map(|change| (change.cell, change.old ^ change.new)));
        for write in &step.writes {
            match self.registers.get_mut(write.cell.index()) {
                Some(bits) => *bits.get_or_insert(0) ^= write.old ^ write.new,
                None => self.stores.push((write.cell, write.old ^ write.new)),
            }
        }
        self.output.extend(output.iter().take(MAX_KEPT_OUTPUT - self.output.len()));
        self.cycles += 1;
        if self.cycles - self.first == CHUNK_CYCLES
            || self.steps.0.len().max(self.stores.len()) >= CHUNK_BYTES
        {
            self.close_chunk()?;
        }
        Ok(())
    }

    /// The sum names each cell that was written, also with no change, so a search can skip chunks.
    fn close_chunk(&mut self) -> io::Result<()> {
        self.stores.sort_unstable();
        let stores = self.stores.chunk_by(|one, other| one.0 == other.0);
        let stores = stores.map(|same| (same[0].0, same.iter().fold(0, |all, it| all ^ it.1)));
        let registers = (0..).map(CellId).zip(&mut self.registers);
        let mut block = Block::default();
        block
            .changes(registers.filter_map(|(cell, bits)| Some((cell, bits.take()?))).chain(stores));
        self.stores.clear();
        let (sum, steps) = (self.offset, self.offset + block.write(&mut self.out)?);
        self.offset = steps + self.steps.write(&mut self.out)?;
        self.chunks.push(Chunk { first: self.first, sum, steps });
        self.first = self.cycles;
        Ok(())
    }

    pub fn finish(mut self, simulator: &Simulator<'_>) -> io::Result<W> {
        if self.cycles > self.first {
            self.close_chunk()?;
        }
        let mut index = Block::default();
        [self.start, self.cycles].into_iter().for_each(|number| index.number(number));
        index.bytes(&simulator.ports.input[..simulator.state.get(INPUT) as usize]);
        index.bytes(&self.output);
        let numbers = self.chunks.iter().flat_map(|chunk| [chunk.first, chunk.sum, chunk.steps]);
        numbers.for_each(|number| index.number(number));
        index.write(&mut self.out)?;
        self.out.write_all(&self.offset.to_le_bytes())?;
        self.out.flush().map(|()| self.out)
    }
}
