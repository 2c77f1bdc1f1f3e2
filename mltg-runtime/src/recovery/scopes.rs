//! Closes open brackets and blocks in one step. The grammar's own items say what each still lacks.

use std::collections::VecDeque;

use super::Session;
use super::repair::{Candidate, Repair, Step};
use crate::simulator::{Config, Top};
use crate::tables::{ProductionId, Symbol, Terminal};

/// No more closings than this are put to the race.
const MOST_CLOSINGS: usize = 8;
/// So many times in a file they may go down the whole stack, whatever that costs.
pub const DEEP_CLOSINGS: u8 = 3;
/// What weighing an item costs, as moves.
const ITEM_MOVES: u64 = 4;

/// A production, and how many of its symbols are on the stack.
type Item = (ProductionId, usize);

/// A short way from some stack to the end of a sentence, made as it is asked for.
struct Completion {
    top: Option<Top>,
    symbols: VecDeque<Symbol>,
}

impl Session<'_> {
    /// Working repairs that insert the start of a completion, and perhaps drop the token in error.
    pub(super) fn closings(&mut self) -> Vec<Candidate> {
        let before = self.simulator.work;
        let is_at_end = self.lexed.tokens[self.next].kind == Terminal::END;
        let limit = before + self.scope_budget.share();
        let is_free = is_at_end || self.deep_closings > 0;
        let found = self.closings_from(self.config(), if is_free { u64::MAX } else { limit });
        if self.simulator.work > limit {
            self.deep_closings = self.deep_closings.saturating_sub(1);
        }
        self.scope_budget.spend(self.simulator.work - before);
        found
    }

    pub(super) fn closings_from(&mut self, mut config: Config, limit: u64) -> Vec<Candidate> {
        let mut completion =
            Completion { top: self.simulator.settle(config), symbols: VecDeque::new() };
        let (mut steps, mut weight) = (Vec::new(), 0u32);
        let mut found = Vec::new();
        while self.simulator.work < limit && found.len() < MOST_CLOSINGS {
            let Some(kind) = self.next_of(&mut completion) else { break };
            let Some(next) = self.simulator.feed(config, kind).filter(|_| kind != Terminal::END)
            else {
                break;
            };
            config = next;
            steps.push(Step::Insert(kind));
            weight = (weight + self.insertion_weight(kind)).min(u32::MAX / 2);
            for deleted in 0..=usize::from(self.is_deletable(self.next)) {
                let (next, goal) = (self.next + deleted, self.goal(self.next + deleted));
                if self.read(config, next, goal).is_some() {
                    let repair = Repair::new(0, [&[Step::Delete][..deleted], &steps].concat());
                    let weight = weight + deleted as u32 * self.deletion_weight(self.next);
                    self.simulator.work += steps.len() as u64;
                    found.push(Candidate { repair, weight, config, next, goal });
                }
            }
        }
        found
    }

    fn next_of(&mut self, completion: &mut Completion) -> Option<Terminal> {
        loop {
            self.simulator.work += 1;
            match completion.symbols.pop_front() {
                Some(Symbol::Terminal(kind)) => {
                    return self.tables.outline.is_real(kind).then_some(kind);
                }
                Some(Symbol::Nonterminal(left)) => {
                    let (production, tokens) = self.tables.outline.shortest(left);
                    match tokens {
                        0 => {}
                        u16::MAX => return None,
                        _ => self
                            .tables
                            .right_side(production)
                            .rev()
                            .for_each(|s| completion.symbols.push_front(s)),
                    }
                }
                None => {
                    let (items, lower) = self.way_down(completion.top?)?;
                    for (production, read) in items {
                        completion.symbols.extend(self.tables.right_side(production).skip(read));
                    }
                    completion.top = lower;
                }
            }
        }
    }

    /// The items to finish, with the fewest tokens, so that the stack gets lower than `top`; and that
    /// lower stack, or none if they end the sentence.
    fn way_down(&mut self, top: Top) -> Option<(Vec<Item>, Option<Top>)> {
        let mut open: Vec<(u32, Vec<Item>, Option<Top>)> = vec![(0, Vec::new(), Some(top))];
        let mut seen = Vec::new();
        loop {
            let cheapest = (0..open.len()).min_by_key(|&index| open[index].0)?;
            let (cost, items, reached) = open.remove(cheapest);
            let Some(level) = reached.filter(|reached| reached.symbols == top.symbols) else {
                return Some((items, reached));
            };
            if seen.contains(&level.state) {
                continue;
            }
            seen.push(level.state);
            for (production, read) in self.kernel(level) {
                let rest = self.tables.right_side(production).skip(read);
                let (mut cost, mut ends) = (cost, false);
                for symbol in rest {
                    let tokens = match symbol {
                        Symbol::Terminal(kind) if self.tables.outline.is_real(kind) => 1,
                        Symbol::Terminal(_) => u32::from(u16::MAX),
                        Symbol::Nonterminal(left) => {
                            u32::from(self.tables.outline.shortest(left).1)
                        }
                    };
                    cost = cost.saturating_add(tokens);
                    ends = symbol == Symbol::Terminal(Terminal::END);
                }
                self.simulator.work += ITEM_MOVES;
                let next =
                    (!ends).then(|| self.simulator.complete(level.symbols, production, read));
                open.push((cost, [&items[..], &[(production, read)]].concat(), next));
            }
        }
    }

    pub(super) fn kernel(&self, top: Top) -> Vec<Item> {
        let pairs = self.tables.outline.kernels.pairs(top.state.index());
        pairs.map(|(production, read)| (ProductionId(production), usize::from(read))).collect()
    }
}
