//! Ranks repairs by how far the parse then gets.
//!
//! They run one by one, the lightest first. One that comes to a stack which an earlier one had at
//! the same token would go on alike, so it stops there, and few run for long.

use std::collections::HashSet;
use std::hash::{BuildHasherDefault, Hasher};

use super::Session;
use super::repair::Candidate;
use crate::simulator::Config;

/// Stacks are compared at each token this near to the error, and at every so many elsewhere.
const NEAR_TOKENS: usize = 8;
const SPACING_BEFORE: usize = 4;
const SPACING_AFTER: usize = 64;
/// Once a repair has got this far, what stops it is likely to be another mistake. A rival that gets
/// a mere token or two into that one is no better.
const SETTLED_TOKENS: usize = 8;
const MARGIN_TOKENS: usize = 3;

/// Keys are hashes already.
#[derive(Default)]
pub struct Unhashed(u64);

impl Hasher for Unhashed {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u64(self.0 ^ u64::from(byte)));
    }

    fn write_u64(&mut self, key: u64) {
        self.0 = (key ^ key >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(26);
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

/// Stacks, each at a token.
#[derive(Default)]
pub struct Visited(HashSet<u64, BuildHasherDefault<Unhashed>>);

impl Visited {
    /// Whether it is new.
    pub fn insert(&mut self, signature: u64, index: usize) -> bool {
        self.0.insert(signature ^ (index as u64).wrapping_mul(0xd6e8_feb8_6659_fd93))
    }
}

pub struct Race {
    /// Its `next` is the first token that it does not take.
    pub leader: Option<Candidate>,
    /// Whether there is no need of more runners, or no work left for them.
    pub is_over: bool,
    /// The simulator's work at which it ends.
    pub limit: u64,
    visited: Visited,
}

impl Race {
    pub fn new(limit: u64) -> Self {
        Self { leader: None, is_over: false, limit, visited: Visited::default() }
    }
}

impl Session<'_> {
    pub(super) fn race(&mut self, race: &mut Race, mut runners: Vec<Candidate>) {
        runners.sort_by_key(|runner| runner.weight);
        for mut runner in runners {
            if race.is_over {
                return;
            }
            let is_new = self.run_on(race, &mut runner);
            let needed = race.leader.as_ref().map_or(0, |leader| {
                let is_settled = leader.next >= self.next + SETTLED_TOKENS;
                leader.next + if is_settled { MARGIN_TOKENS } else { 1 }
            });
            runner.repair.is_last = runner.next == self.lexed.tokens.len();
            race.is_over = runner.repair.is_last || self.simulator.work >= race.limit;
            if runner.repair.is_last || is_new && runner.next >= needed.max(runner.goal) {
                race.leader = Some(runner);
            }
        }
    }

    /// Moves `runner` as far as it gets. It is false if that is nothing new.
    fn run_on(&mut self, race: &mut Race, runner: &mut Candidate) -> bool {
        let mark = self.simulator.mark();
        while let Some(token) = self.lexed.tokens.get(runner.next) {
            let index = runner.next;
            let spacing = if index < self.next { SPACING_BEFORE } else { SPACING_AFTER };
            if index.abs_diff(self.next) <= NEAR_TOKENS || index & (spacing - 1) == 0 {
                // With no leader yet, the same stack may fail one runner's goal and pass another's.
                let is_comparable =
                    index < self.next || index >= runner.goal || race.leader.is_some();
                if self.is_as_before(runner.config, index)
                    || is_comparable
                        && !race.visited.insert(self.simulator.signature(runner.config), index)
                {
                    return false;
                }
                if self.simulator.work >= race.limit && is_comparable {
                    break;
                }
                self.simulator.drop_all_but(&mut runner.config, mark);
            }
            let Some((config, _)) = self.simulator.feed_lexed(runner.config, token.kind) else {
                break;
            };
            (runner.config, runner.next) = (config, index + 1);
        }
        true
    }

    /// Whether an edit before the error has left no trace by the token at `index`.
    pub(super) fn is_as_before(&self, config: Config, index: usize) -> bool {
        index <= self.next
            && self.simulator.signature(config)
                == self.simulator.signature(self.config_before(index))
    }
}
