//! A cycle and a state as text.

use super::{CellId, FIRST_REGISTER, Microprogram, State};

/// The changes of a line start in this column, unless its word's text is longer.
const CHANGES_COLUMN: usize = 72;

impl Microprogram<'_> {
    /// A line for each register, in hexadecimal and in decimal.
    pub fn registers_text(&self, state: &State) -> String {
        let widest =
            self.shape.register_list().map(|it| it.name.chars().count()).max().unwrap_or(0);
        let lines = self.shape.register_list().map(|register| {
            let (value, digits) = (state.get(register.first), register.width.div_ceil(4) as usize);
            format!("{:widest$}  {:>18}  {value}\n", register.name, format!("0x{value:0digits$x}"))
        });
        lines.collect()
    }

    /// The word at `address` in `cycle`, with the new values of `changes` and what it wrote.
    pub fn trace(
        &self,
        (cycle, address): (u64, u32),
        changes: impl Iterator<Item = (CellId, u64)>,
        output: &[u8],
    ) -> String {
        let changes = changes.filter(|change| change.0.index() >= FIRST_REGISTER);
        let output = (!output.is_empty()).then(|| format!("output \"{}\"", output.escape_ascii()));
        let effects =
            Vec::from_iter(changes.map(|(cell, value)| self.show(cell, value)).chain(output));
        let word = format!("{cycle:>7}  {}", self.describe(address));
        match effects.is_empty() {
            true => word,
            false => format!("{word:CHANGES_COLUMN$}  | {}", effects.join(", ")),
        }
    }
}
