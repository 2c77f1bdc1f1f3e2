//! Looks for the cheapest repair. Inserting, deleting and replacing a token cost one each.

use std::collections::HashSet;

use super::Session;
use super::repair::{Candidate, Repair, Step};
use crate::simulator::Config;
use crate::tables::Terminal;

/// A single edit is tried this many tokens back: first near the error, and further only if need be.
const NEAR_TOKENS: usize = 3;
const FAR_TOKENS: usize = 64;
/// The moves that one error's search for longer repairs may make.
const ERROR_BUDGET: u64 = 60_000;
const MOST_EDITS: usize = 5;

impl Session<'_> {
    pub(super) fn find_repair(&mut self) -> Option<Repair> {
        let before = self.simulator.work;
        let can_search = self.search_budget.0 > 0;
        let limit = before + self.search_budget.0.div_ceil(2);
        let mut winner = None;
        let mut singles = Vec::new();
        if can_search {
            singles = self.single_edits(0..NEAR_TOKENS, limit);
            winner = self.race(singles.clone(), limit);
        }
        let mut closing_work = 0;
        if !winner.as_ref().is_some_and(|winner| winner.is_sure) {
            if can_search {
                singles.extend(self.single_edits(NEAR_TOKENS..FAR_TOKENS, limit));
                if singles.is_empty() {
                    singles = self.longer_edits(limit.min(self.simulator.work + ERROR_BUDGET));
                }
            }
            let before_closing = self.simulator.work;
            singles.extend(self.closings());
            closing_work = self.simulator.work - before_closing;
            winner = self.race(singles, limit + closing_work);
        }
        let relexed = self.change_mode(winner.as_ref(), limit + closing_work);
        self.search_budget.0 =
            self.search_budget.0.saturating_sub(self.simulator.work - before - closing_work);
        relexed.or(winner.map(|winner| winner.candidate.repair))
    }

    /// How far back from the error a repair may start: not before the last one, nor on an earlier line.
    pub(super) fn reach_back(&self) -> usize {
        let before = self.lexed.tokens[self.next - self.untouched..self.next].iter().rev();
        before
            .take(FAR_TOKENS)
            .take_while(|token| !self.is_line_end(token.kind) && !token.made_up)
            .count()
    }

    fn single_edits(&mut self, distances: std::ops::Range<usize>, limit: u64) -> Vec<Candidate> {
        let mut found = Vec::new();
        for back in distances.start..distances.end.min(self.reach_back() + 1) {
            if self.simulator.work >= limit {
                break;
            }
            let index = self.next - back;
            let config = self.history[self.history.len() - 1 - back];
            self.each_edit(config, index, |session, steps, config, next| {
                if let Some((config, next)) = session.prove(config, next) {
                    let weight = session.weight(index, steps) + 2 * back as u32;
                    let repair = Repair { back, pops: false, steps: steps.to_vec() };
                    found.push(Candidate { repair, weight, config, next });
                }
            });
        }
        found
    }

    /// Calls `visit` with each edit that fits at the token `index`, and the parser and its place after it.
    fn each_edit(
        &mut self,
        config: Config,
        index: usize,
        mut visit: impl FnMut(&mut Self, &[Step], Config, usize),
    ) {
        let is_deletable = self.is_deletable(index);
        if is_deletable {
            visit(self, &[Step::Delete], config, index + 1);
        }
        for kind in self.tables.all_terminals().filter(|&kind| kind != Terminal::END) {
            let Some(inserted) = self.simulator.feed(config, kind) else { continue };

            visit(self, &[Step::Insert(kind)], inserted, index);
            if is_deletable && kind != self.lexed.tokens[index].kind {
                visit(self, &[Step::Delete, Step::Insert(kind)], inserted, index + 1);
            }
        }
    }

    fn weight(&self, index: usize, steps: &[Step]) -> u32 {
        match *steps {
            [Step::Insert(kind)] => self.insertion_weight(kind),
            [_, Step::Insert(kind)] => self.replacement_weight(index, kind),
            _ => self.deletion_weight(index),
        }
    }

    /// The working repairs with the fewest edits, two or more, from the error on.
    fn longer_edits(&mut self, limit: u64) -> Vec<Candidate> {
        let start = Candidate {
            repair: Repair::default(),
            weight: 0,
            config: self.config(),
            next: self.next,
        };
        let mut seen = HashSet::new();
        let mut level = vec![start];
        let mut found = Vec::new();
        for _ in 0..MOST_EDITS {
            let mut deeper = Vec::new();
            for mut trial in level {
                // The next edit may come at once, or after the few tokens that fit.
                while self.simulator.work < limit {
                    self.each_edit(trial.config, trial.next, |session, steps, config, next| {
                        let proof = session.prove(config, next);
                        if proof.is_none()
                            && !seen.insert((session.simulator.signature(config), next))
                        {
                            return;
                        }
                        let repair = Repair {
                            steps: [&trial.repair.steps, steps].concat(),
                            ..Repair::default()
                        };
                        let weight = trial.weight + session.weight(trial.next, steps);
                        session.simulator.work += 4;
                        match proof {
                            Some((config, next)) => {
                                found.push(Candidate { repair, weight, config, next })
                            }
                            None => deeper.push(Candidate { repair, weight, config, next }),
                        }
                    });
                    let kind = self.lexed.tokens[trial.next].kind;
                    let Some((config, _)) = self.simulator.feed_lexed(trial.config, kind) else {
                        break;
                    };
                    (trial.config, trial.next) = (config, trial.next + 1);
                    trial.repair.steps.push(Step::Keep);
                }
            }
            if !found.is_empty() {
                break;
            }
            deeper.sort_by_key(|trial| trial.weight);
            level = deeper;
        }
        found
    }
}
