//! A run that is kept in a file, as changes only (Ochimizu's thesis, chapter 2).
//!
//! A change is a cell and the bits of it that flip, so the same change goes forwards and back.
//! Cycles are stored in chunks, each with the sum of its changes, so that going far reads only sums.
//!
//! After `MAGIC` and the version come blocks: the [`Head`], the cells that are not 0 at the start,
//! the sum and the steps of each chunk, and the index. The last eight bytes are the index's offset.

mod block;
mod head;
mod read;
mod write;

pub use head::Head;
pub use read::{Recording, Storage};
pub use write::Recorder;

const MAGIC: &[u8] = b"MLTG run";
const VERSION: u32 = 1;

/// A chunk ends after so many cycles, or once it has [`CHUNK_BYTES`].
const CHUNK_CYCLES: u64 = 4096;
const CHUNK_BYTES: usize = 1 << 18;

/// So much of the program's output is kept as text. All of it counts in comparisons.
pub const MAX_KEPT_OUTPUT: usize = 1 << 24;

#[derive(Clone, Copy)]
struct Chunk {
    first: u64,
    /// The offsets of its two blocks.
    sum: u64,
    steps: u64,
}
