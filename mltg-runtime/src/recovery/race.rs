//! Ranks repairs by how far the parse then gets.

use super::Session;
use super::repair::Candidate;

/// A repair with no rival left is taken once this many tokens after it fit. A wrong one may leave a
/// bracket open, which shows only far away.
const CONVINCING_TOKENS: usize = 20_000;

pub struct Winner {
    pub candidate: Candidate,
    /// Whether it got to the end of input, or as far as anything is tried.
    pub is_sure: bool,
}

impl Session<'_> {
    /// Moves all `runners` through the input in step. Those that come to the same stack will go on
    /// alike, so only the lightest stays, and soon there are few.
    pub(super) fn race(&mut self, mut runners: Vec<Candidate>, limit: u64) -> Option<Winner> {
        runners.sort_by_key(|runner| runner.weight);
        let mut index = runners.iter().map(|runner| runner.next).min()?;
        let horizon = self.lexed.tokens.len();
        let mut signatures = Vec::new();
        while index < horizon && self.simulator.work < limit {
            if runners.len() == 1 && index > self.next + CONVINCING_TOKENS {
                break;
            }
            let kind = self.lexed.tokens[index].kind;
            let mut survivors = 0;
            signatures.clear();
            for at in 0..runners.len() {
                let runner = &mut runners[at];
                if runner.next == index {
                    let Some((config, _)) = self.simulator.feed_lexed(runner.config, kind) else {
                        continue;
                    };
                    let signature = self.simulator.signature(config);
                    if signatures.contains(&signature) {
                        continue;
                    }
                    signatures.push(signature);
                    (runner.config, runner.next) = (config, index + 1);
                }
                runners.swap(survivors, at);
                survivors += 1;
            }
            if survivors == 0 {
                return Some(Winner { candidate: runners.swap_remove(0), is_sure: false });
            }
            runners.truncate(survivors);
            index += 1;
        }
        Some(Winner { candidate: runners.swap_remove(0), is_sure: true })
    }
}
