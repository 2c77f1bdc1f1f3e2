//! The last resort, from the paper: pop the stack and skip input, to the nearest pair that fits.
//! Each try is short and each token is skipped once, so it needs no budget and always ends.

use super::Session;
use super::repair::{Repair, Step};
use crate::simulator::Config;
use crate::tables::Terminal;

/// How many symbols may be popped to go on before the end of input.
const MOST_POPS: usize = 12;
/// How many tokens must fit where it goes on: so many that rubbish is skipped as one.
const RESUMING_TOKENS: usize = 5;
const STRICT_RESUMING_TOKENS: usize = 16;
/// How far back the start of the line is looked for.
const LONGEST_LINE: usize = 1000;

impl Session<'_> {
    pub(super) fn pop_and_skip(&mut self) -> Option<Repair> {
        let (error, length) = (self.next, self.result.tokens.len());
        let starts = self.symbol_starts();
        let is_low = self.search_budget.is_low();
        let count = if is_low { STRICT_RESUMING_TOKENS } else { RESUMING_TOKENS };
        for resume in error..self.lexed.tokens.len() - 1 {
            if self.lexed.tokens[resume].kind == self.tables.invalid() {
                continue;
            }
            let goal = self.goal_after(resume, count);
            for &kept in &starts {
                self.simulator.drop_trials();
                let makes_progress = resume > error || kept < length;
                if makes_progress && self.read(self.history[kept], resume, goal).is_some() {
                    let steps = vec![Step::Delete; resume - error];
                    return Some(Repair { pops: true, ..Repair::new(length - kept, steps) });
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
        let mut before = self.result.tokens.iter().rev().take(LONGEST_LINE);
        if self.tables.lexer.newline.is_some()
            && let Some(on_line) = before.position(|token| self.is_line_end(token.kind))
        {
            let line_start = self.result.tokens.len() - on_line;
            starts.retain(|&start| start > line_start);
            starts.push(line_start);
        }
        starts.dedup();
        starts
    }

    /// Drops the rest of the input and completes the sentence, or as much of it as can be completed.
    fn skip_to_end(&mut self) -> Option<Repair> {
        let (error, length) = (self.next, self.result.tokens.len());
        let end = self.lexed.tokens.len() - 1;
        self.next = end;
        let mut back = 0;
        let ending = loop {
            let ending = self.ending(self.history[length - back]);
            if ending.is_some() || back == length {
                break ending;
            }
            back = (back * 2 + 1).min(length);
        };
        self.next = error;
        let steps = [vec![Step::Delete; end - error], ending?].concat();
        Some(Repair { pops: true, ..Repair::new(back, steps) })
    }

    /// The insertions that end a sentence from `config`. Conditions and precedence can forbid the
    /// shortest way, and then it is tried again after each short run of other tokens.
    fn ending(&mut self, config: Config) -> Option<Vec<Step>> {
        const DETOUR_MOVES: u64 = 200_000;
        let limit = self.simulator.work + DETOUR_MOVES;
        let mut open = std::collections::VecDeque::from([(config, Vec::new())]);
        let mut visited = super::race::Visited::default();
        while let Some((config, steps)) = open.pop_front().filter(|_| self.simulator.work < limit) {
            if self.simulator.feed(config, Terminal::END).is_some() {
                return Some(steps);
            }
            if let Some(closing) = self.closings_from(config, u64::MAX).pop() {
                return Some([steps, closing.repair.steps].concat());
            }
            for kind in self.tables.all_terminals().filter(|&it| self.tables.outline.is_real(it)) {
                if let Some(config) = self.simulator.feed(config, kind)
                    && visited.insert(self.simulator.signature(config), 0)
                {
                    self.simulator.work += steps.len() as u64;
                    open.push_back((config, [&steps[..], &[Step::Insert(kind)]].concat()));
                }
            }
        }
        None
    }
}
