//! Closes open brackets and blocks in one step. The grammar's own items say what each still lacks.

use std::collections::VecDeque;

use super::Session;
use super::repair::{Candidate, Repair, Step};
use crate::simulator::{Config, Top};
use crate::span::Span;
use crate::tables::{Move, ProductionId, Symbol, Terminal};

/// No more closings than this are put to the race.
const MOST_CLOSINGS: usize = 8;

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
        let limit = if is_at_end { u64::MAX } else { before + self.scope_budget.0 / 2 };
        let found = self.closings_from(self.config(), limit);
        self.scope_budget.0 = self.scope_budget.0.saturating_sub(self.simulator.work - before);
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
            weight = weight.saturating_add(self.insertion_weight(kind));
            for deleted in 0..=usize::from(self.is_deletable(self.next)) {
                if let Some((config, next)) = self.prove(config, self.next + deleted) {
                    let steps = [&[Step::Delete][..deleted], &steps].concat();
                    let weight =
                        weight.saturating_add(deleted as u32 * self.deletion_weight(self.next));
                    // Heavier than any single edit.
                    let weight = weight.saturating_add(if steps.len() > 1 { 4 } else { 0 });
                    found.push(Candidate {
                        repair: Repair { steps, ..Repair::default() },
                        weight,
                        config,
                        next,
                    });
                }
            }
        }
        found
    }

    fn next_of(&mut self, completion: &mut Completion) -> Option<Terminal> {
        loop {
            self.simulator.work += 1;
            match completion.symbols.pop_front() {
                Some(Symbol::Terminal(kind)) => return Some(kind),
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
                    cost += match symbol {
                        Symbol::Terminal(_) => 1,
                        Symbol::Nonterminal(left) => {
                            u32::from(self.tables.outline.shortest(left).1)
                        }
                    };
                    ends = symbol == Symbol::Terminal(Terminal::END);
                }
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

    /// The stacks that the parser has on its way to shifting `kind`, the present one first.
    pub(super) fn way_to_shift(&mut self, kind: Terminal) -> Vec<Top> {
        const LONGEST: usize = 100;
        let mut way = Vec::from_iter(self.simulator.settle(self.config()));
        while let Some(&top) = way.last().filter(|_| way.len() < LONGEST) {
            let Move::Reduce(production) = self.tables.action(top.state, kind) else { break };
            way.push(self.simulator.reduce(top, production));
        }
        way
    }

    /// Where the bracket or block opens that `closer` would close if it came next.
    pub(super) fn opener(&mut self, closer: Terminal) -> Option<Span> {
        let top = self.way_to_shift(closer).pop()?;
        let mirror = match self.tables.outline.literal(closer)? {
            ")" => Some("("),
            "]" => Some("["),
            "}" => Some("{"),
            _ => None,
        };
        let opens = |symbol: &Symbol| match *symbol {
            Symbol::Terminal(kind) => {
                let text = self.tables.outline.literal(kind);
                text.zip(mirror).is_some_and(|(text, mirror)| text.ends_with(mirror))
            }
            Symbol::Nonterminal(_) => false,
        };
        let depth = self.kernel(top).into_iter().find_map(|(production, read)| {
            let right: Vec<Symbol> = self.tables.right_side(production).collect();
            right.get(read).filter(|&&symbol| symbol == Symbol::Terminal(closer) && read > 0)?;
            let is_scope = read + 1 == right.len()
                && (mirror.is_some() || self.tables.outline.is_scope(production));
            right[..read].iter().rev().position(opens).or(is_scope.then_some(read - 1))
        })?;
        let symbols = self.simulator.lower(top.symbols, depth);
        let span = match self.simulator.first_token(symbols) {
            Some(index) => self.result.tokens.get(index)?.span,
            None => self.stack.frames.get(symbols.index().checked_sub(1)?)?.span,
        };
        (!span.is_empty()).then_some(span)
    }
}
