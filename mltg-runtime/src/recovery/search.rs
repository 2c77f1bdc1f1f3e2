//! Looks for the cheapest repair. Inserting, deleting and replacing a token cost one each.

use super::Session;
use super::race::{Race, Visited};
use super::repair::{Candidate, Repair, Step};
use crate::simulator::Config;
use crate::tables::Terminal;

/// Single edits are tried in rounds, each up to so many tokens before the error.
const ROUNDS: [usize; 3] = [3, 12, 40];
/// Further back they are tried only where a symbol starts that is on the stack, or was just now.
const RECENT_STACKS: usize = 4;
const MOST_SYMBOLS: usize = 16;
/// The moves that the first round may make when the file's budget is spent.
const LEAST_MOVES: u64 = 2_000;
/// The moves that one error's search for longer repairs may make.
const LONGER_MOVES: u64 = 60_000;
const MOST_EDITS: usize = 5;
/// A repair that gets this far is right. What stops it is another mistake, or a sign of this one
/// that only an edit further back can cure.
const RIGHT_TOKENS: usize = 24;

impl Session<'_> {
    pub(super) fn find_repair(&mut self) -> Option<Repair> {
        // What ends too soon is more often unfinished than wrong.
        let kind = self.lexed.tokens[self.next].kind;
        let is_cut_short = kind == Terminal::END || self.is_line_end(kind);
        let mut nearest = if is_cut_short { self.closings() } else { Vec::new() };
        let before = self.simulator.work;
        let first = self.next - self.reach_back(ROUNDS[0] - 1);
        nearest.extend(self.single_edits((first..=self.next).rev()));
        let race = &mut Race::new(self.simulator.work + LEAST_MOVES + self.search_budget.share());
        self.race(race, nearest);
        let mut spent = self.simulator.work - before;

        let before = self.simulator.work;
        if !race.is_over && !is_cut_short {
            let closings = self.closings();
            race.limit += self.simulator.work - before;
            self.race_closings(race, closings);
        }

        let before = self.simulator.work;
        let mut relexed = None;
        if !self.search_budget.is_low() {
            self.search_further(race);
            relexed = self.change_mode(race);
        }
        spent += self.simulator.work - before;
        self.search_budget.spend(spent);
        relexed.or(race.leader.take().map(|leader| leader.repair))
    }

    fn race_closings(&mut self, race: &mut Race, mut closings: Vec<Candidate>) {
        // Otherwise a bracket that is left open further on would be closed here.
        if let Some(leader) = race.leader.as_ref().filter(|it| it.next >= self.next + RIGHT_TOKENS)
        {
            closings.retain(|closing| !closing.repair.steps.starts_with(&leader.repair.steps));
        }
        self.race(race, closings);
    }

    fn search_further(&mut self, race: &mut Race) {
        let mut first = self.next - self.reach_back(ROUNDS[0] - 1);
        for round in &ROUNDS[1..] {
            if !race.is_over {
                let end = std::mem::replace(&mut first, self.next - self.reach_back(round - 1));
                let edits = self.single_edits((first..end).rev());
                self.race(race, edits);
            }
        }
        if !race.is_over {
            let mut starts = self.symbol_starts_before(first);
            while let Some(start) = starts.pop().filter(|_| !race.is_over) {
                let edits = self.single_edits([start].into_iter());
                self.race(race, edits);
            }
        }
        let mut backs = vec![0, self.reach_back(ROUNDS[0] - 1)];
        backs.dedup();
        for back in backs {
            let stop = race.leader.as_ref().map(|leader| leader.next);
            if !race.is_over && stop.is_none_or(|stop| stop < self.next + RIGHT_TOKENS) {
                let limit = race.limit.min(self.simulator.work + LONGER_MOVES);
                let mut edits = self.longer_edits(back, limit);
                // An edit where the leader stops mends another mistake, which needs its own message.
                edits.retain(|edit| stop.is_none_or(|stop| edit.next < stop));
                // Dearer than the leader, so they must show that it is wrong.
                let goal = stop.map_or(0, |stop| stop + RIGHT_TOKENS);
                edits.iter_mut().for_each(|edit| edit.goal = edit.goal.max(goal));
                self.race(race, edits);
            }
        }
    }

    /// How far back from the error a repair may start, up to `most`: not before the last repair,
    /// nor on an earlier line.
    pub(super) fn reach_back(&self, most: usize) -> usize {
        let before = self.lexed.tokens[self.next - self.untouched..self.next].iter().rev();
        before
            .take(most)
            .take_while(|token| !self.is_line_end(token.kind) && !token.made_up)
            .count()
    }

    /// The tokens before `end` at which the top symbols start, in order.
    fn symbol_starts_before(&mut self, end: usize) -> Vec<usize> {
        let (reach, length) = (self.reach_back(usize::MAX), self.result.tokens.len());
        let mut starts = Vec::new();
        for back in 0..RECENT_STACKS.min(reach) {
            let Some(top) = self.simulator.settle(self.config_before(self.next - back)) else {
                continue;
            };
            let symbols = (0..MOST_SYMBOLS).map(|count| self.simulator.lower(top.symbols, count));
            let backs = symbols.map_while(|it| length.checked_sub(self.simulator.first_token(it)?));
            starts.extend(backs.filter(|&back| back <= reach).map(|back| self.next - back));
        }
        starts.retain(|&start| start < end);
        starts.sort_unstable();
        starts.dedup();
        starts
    }

    /// The edits at the tokens `places` after which a few tokens fit.
    fn single_edits(&mut self, places: impl Iterator<Item = usize>) -> Vec<Candidate> {
        const SIFTING_TOKENS: usize = 3;
        let mut found = Vec::new();
        for index in places {
            let back = self.next - index;
            self.each_edit(self.config_before(index), index, |session, steps, config, from| {
                let goal = session.goal(from);
                let next = goal.min(from + SIFTING_TOKENS);
                let config = session.read(config, from, next);
                if let Some(config) = config.filter(|&it| !session.is_as_before(it, next)) {
                    let weight = session.weight(index, steps) + 2 * back.min(ROUNDS[2]) as u32;
                    let repair = Repair::new(back, steps.to_vec());
                    found.push(Candidate { repair, weight, config, next, goal });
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
            let inserted = self.simulator.feed(config, kind);
            let Some(inserted) = inserted.filter(|_| self.tables.outline.is_real(kind)) else {
                continue;
            };
            visit(self, &[Step::Insert(kind)], inserted, index);
            if is_deletable && kind != self.lexed.tokens[index].kind {
                visit(self, &[Step::Delete, Step::Insert(kind)], inserted, index + 1);
            }
        }
    }

    /// The working repairs with the fewest edits, two or more, from `back` tokens before the error on.
    fn longer_edits(&mut self, back: usize, limit: u64) -> Vec<Candidate> {
        /// What keeping a trial costs, as moves.
        const TRIAL_MOVES: u64 = 12;
        let (repair, next) = (Repair::new(back, Vec::new()), self.next - back);
        let config = self.config_before(next);
        let mut level = vec![Candidate { repair, weight: 0, config, next, goal: 0 }];
        let mut visited = Visited::default();
        let mut found = Vec::new();
        for edits in 1..=MOST_EDITS {
            let mut deeper = Vec::new();
            for mut trial in level {
                // The next edit may come at once, or after the few tokens that fit.
                while self.simulator.work < limit {
                    self.each_edit(trial.config, trial.next, |session, steps, config, next| {
                        let goal = session.goal(next);
                        let works = session.read(config, next, goal).is_some();
                        let is_new = match works {
                            true => edits > 1,
                            false => visited.insert(session.simulator.signature(config), next),
                        };
                        if !is_new || session.is_as_before(config, next) {
                            return;
                        }
                        let repair = Repair::new(back, [&trial.repair.steps, steps].concat());
                        let weight = trial.weight + session.weight(trial.next, steps);
                        session.simulator.work += TRIAL_MOVES;
                        let list = if works { &mut found } else { &mut deeper };
                        list.push(Candidate { repair, weight, config, next, goal });
                    });
                    let Some(config) = self.read(trial.config, trial.next, trial.next + 1) else {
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
