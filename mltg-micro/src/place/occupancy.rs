//! Which addresses are taken: a bit each, and a summary to leap over full stretches.

pub struct Occupancy {
    size: u32,
    taken: Vec<u64>,
    /// A bit for each element of `taken` that is all ones.
    full: Vec<u64>,
}

impl Occupancy {
    pub fn new(size: u32) -> Self {
        // The spare blocks are never full, which ends every scan.
        let blocks = size as usize / 64 + 2;
        Self { size, taken: vec![0; blocks], full: vec![0; blocks / 64 + 1] }
    }

    pub fn size(&self) -> u32 {
        self.size
    }

    pub fn is_free(&self, address: u32) -> bool {
        address < self.size && self.taken[address as usize / 64] >> (address % 64) & 1 == 0
    }

    pub fn take(&mut self, address: u32) {
        let block = address as usize / 64;
        self.taken[block] |= 1 << (address % 64);
        if self.taken[block] == u64::MAX {
            self.full[block / 64] |= 1 << (block % 64);
        }
    }

    pub fn release(&mut self, address: u32) {
        let block = address as usize / 64;
        self.taken[block] &= !(1 << (address % 64));
        self.full[block / 64] &= !(1 << (block % 64));
    }

    /// The lowest free address that is not below `from`.
    pub fn next_free(&self, from: u32) -> Option<u32> {
        if from >= self.size {
            return None;
        }
        let mut block = from as usize / 64;
        let mut free = !self.taken[block] & (u64::MAX << (from % 64));
        if free == 0 {
            let mut summary = (block + 1) / 64;
            let mut open = !self.full[summary] & (u64::MAX << ((block + 1) % 64));
            while open == 0 {
                summary += 1;
                open = !self.full[summary];
            }
            block = summary * 64 + open.trailing_zeros() as usize;
            free = !self.taken[block];
        }
        Some(block as u32 * 64 + free.trailing_zeros()).filter(|&address| address < self.size)
    }

    /// The free addresses from `from` up.
    pub fn free_from(&self, from: u32) -> impl Iterator<Item = u32> {
        std::iter::successors(self.next_free(from), |&address| self.next_free(address + 1))
    }
}
