//! Counts work, so that a search ends at the same point on every machine.

pub struct Budget {
    pub left: u64,
}

impl Budget {
    /// `None` once the budget is spent.
    #[must_use]
    pub fn spend(&mut self, steps: usize) -> Option<()> {
        let left = self.left.checked_sub(steps as u64);
        self.left = left.unwrap_or(0);
        left.map(drop)
    }

    /// Runs `work` on half of what is left, so that one hard part cannot starve the next.
    pub fn with_half<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let mut half = Self { left: self.left / 2 };
        self.left -= half.left;
        let result = work(&mut half);
        self.left += half.left;
        result
    }
}
