//! Counts work, so that a search ends at the same point on every machine.

pub struct Budget {
    pub left: u64,
}

#[derive(Debug)]
pub struct OutOfBudget;

impl Budget {
    pub fn spend(&mut self, steps: usize) -> Result<(), OutOfBudget> {
        let left = self.left.checked_sub(steps as u64);
        self.left = left.unwrap_or(0);
        left.map(drop).ok_or(OutOfBudget)
    }

    /// Runs `work` on at most `steps` of this budget.
    pub fn lend<T>(&mut self, steps: u64, work: impl FnOnce(&mut Budget) -> T) -> T {
        let mut part = Budget { left: steps.min(self.left) };
        self.left -= part.left;
        let result = work(&mut part);
        self.left += part.left;
        result
    }
}
