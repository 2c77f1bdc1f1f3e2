//! The last resort, from the paper: pop the stack and skip input, to the nearest pair that fits.
//! Each try is short and each token is skipped once, so it needs no budget and always ends.

use super::Session;
use super::repair::{Repair, Step};
use crate::tables::Terminal;

/// How many symbols may be popped to go on before the end of input.
const MOST_POPS: usize = 12;

impl Session<'_> {
    pub(super) fn pop_and_skip(&mut self) -> Option<Repair> {
        let length = self.result.tokens.len();
        let starts = self.symbol_starts();
        let error = self.next;
        for resume in error..self.lexed.tokens.len() {
            for &kept in &starts {
                self.simulator.drop_trials();
                let makes_progress = resume > error || kept < length;
                if makes_progress && self.prove_resumption(kept, resume) {
                    let steps = vec![Step::Delete; resume - error];
                    return Some(Repair { back: length - kept, pops: true, steps });
                }
            }
        }
        self.skip_to_end()
    }

    /// The lengths to which the sentence may be cut: its own, and where each of the top symbols starts.
    fn symbol_starts(&mut self) -> Vec<usize> {
        let mut starts = vec![self.result.tokens.len()];
        if let Some(top) = self.simulator.settle(self.config()) {
            let symbols = (0..MOST_POPS).map(|count| self.simulator.lower(top.symbols, count));
            starts.extend(symbols.map_while(|symbols| self.simulator.first_token(symbols)));
        }
        starts.retain(|&start| start < self.history.len());
        // An error stays on its line.
        let on_line = self
            .result
            .tokens
            .iter()
            .rev()
            .take(1000)
            .position(|token| self.is_line_end(token.kind));
        if let Some(on_line) = on_line {
            let line_start = self.result.tokens.len() - on_line;
            starts.retain(|&start| start > line_start);
            starts.push(line_start);
        }
        starts.dedup();
        starts
    }

    fn prove_resumption(&mut self, kept: usize, resume: usize) -> bool {
        self.lexed.tokens[resume].kind != self.tables.invalid()
            && self.prove(self.history[kept], resume).is_some()
    }

    /// Drops the rest of the input and completes the sentence, or as much of it as can be completed.
    fn skip_to_end(&mut self) -> Option<Repair> {
        let (error, length) = (self.next, self.result.tokens.len());
        let end = self.lexed.tokens.len() - 1;
        self.next = end;
        let mut back = 0;
        let closing = loop {
            let config = self.history[length - back];
            if self.simulator.feed(config, Terminal::END).is_some() {
                break Some(Vec::new());
            }
            if let Some(closing) = self.closings_from(config, u64::MAX).pop() {
                break Some(closing.repair.steps);
            }
            if back == length {
                break None;
            }
            back = (back * 2 + 1).min(length);
        };
        self.next = error;
        Some(Repair {
            back,
            pops: true,
            steps: [vec![Step::Delete; end - error], closing?].concat(),
        })
    }
}
