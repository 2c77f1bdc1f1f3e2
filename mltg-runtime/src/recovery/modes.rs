//! Repairs that change the lexer's mode. When the `}` of `"a ${x b"` is missing, everything after it
//! was read in the wrong mode, so the mend is to insert it and read the rest again.

use super::Session;
use super::race::Winner;
use super::repair::{Repair, Step};
use crate::lexer::{Careful, Lexed, Lexer, ModeChange, Yield};
use crate::tables::{Tables, Terminal};
use crate::token::Token;

/// How many tokens are read again to judge such a repair, and how far back it is tried.
const TRIAL_TOKENS: usize = 200;
const MOST_BACK: usize = 8;

pub struct Relexer<'a> {
    tables: &'a Tables,
    /// The lexer before the token at `read`.
    careful: Careful<'a>,
    read: usize,
}

impl<'a> Relexer<'a> {
    /// It is `None` for a lexer with one mode.
    pub fn new(tables: &'a Tables, input: &'a [u8]) -> Option<Self> {
        (tables.lexer.starts.len() > 1).then(|| Self {
            tables,
            careful: Careful::new(tables, input),
            read: 0,
        })
    }

    fn pops_mode(&self, kind: Terminal) -> bool {
        let mut patterns = self.tables.lexer.patterns.iter();
        patterns.any(|pattern| {
            (pattern.yields, pattern.change) == (Yield::Token(kind), ModeChange::Pop)
        })
    }

    /// The lexer before `tokens[index]`, given that it is `careful` before `tokens[from]`.
    fn advance(
        mut careful: Careful<'a>,
        tokens: &[Token],
        from: usize,
        index: usize,
    ) -> Careful<'a> {
        for token in
            tokens[from..index].iter().filter(|token| !token.made_up && !token.span.is_empty())
        {
            let _ = careful.token(token.span.start as usize, *token);
        }
        careful
    }

    /// At most `limit` tokens after `previous`, with the innermost mode closed there.
    fn read_closed(&self, mut careful: Careful<'a>, previous: Token, limit: usize) -> Lexed {
        careful.change_mode(ModeChange::Pop);
        let mut lexed = Lexed { tokens: vec![previous], faults: Vec::new() };
        Lexer::resume(self.tables, careful).read_into(&mut lexed, limit);
        lexed
    }
}

impl Session<'_> {
    /// A repair that closes a mode, if one gets further than `rival`. The tokens after it are replaced.
    pub(super) fn change_mode(&mut self, rival: Option<&Winner>, limit: u64) -> Option<Repair> {
        if rival.is_some_and(|rival| rival.is_sure) || self.simulator.work >= limit {
            return None;
        }
        let mut relexer = self.relexer.take()?;
        let repair = self.close_mode(&mut relexer, rival);
        self.relexer = Some(relexer);
        repair
    }

    fn close_mode(&mut self, relexer: &mut Relexer<'_>, rival: Option<&Winner>) -> Option<Repair> {
        let first = (self.next - self.reach_back().min(MOST_BACK)).max(relexer.read).max(1);
        let tokens = &self.lexed.tokens;
        if first > self.next {
            return None;
        }
        relexer.careful = Relexer::advance(relexer.careful.clone(), tokens, relexer.read, first);
        relexer.read = first;
        let mut furthest = tokens[rival.map_or(self.next, |rival| rival.candidate.next)].span.start;
        let mut best = None;
        for index in (first..=self.next).rev() {
            let careful =
                Relexer::advance(relexer.careful.clone(), &self.lexed.tokens, first, index);
            let config = self.history[self.history.len() - 1 - (self.next - index)];
            let trial =
                relexer.read_closed(careful.clone(), self.lexed.tokens[index - 1], TRIAL_TOKENS);
            self.simulator.work += trial.tokens.len() as u64;
            for closer in self.tables.all_terminals().filter(|&kind| relexer.pops_mode(kind)) {
                let mut config = self.simulator.feed(config, closer);
                let mut reached = 0;
                for token in &trial.tokens[1..] {
                    config = config
                        .and_then(|config| Some(self.simulator.feed_lexed(config, token.kind)?.0));
                    if config.is_some() {
                        reached = token.span.end.max(token.span.start + 1);
                    }
                }
                if reached > furthest {
                    (furthest, best) = (reached, Some((index, closer, careful.clone())));
                }
            }
        }
        let (index, closer, careful) = best?;
        let rest = relexer.read_closed(careful.clone(), self.lexed.tokens[index - 1], usize::MAX);
        self.simulator.work += 4 * rest.tokens.len() as u64;
        (relexer.careful, relexer.read) = (careful, index);
        relexer.careful.change_mode(ModeChange::Pop);
        self.lexed.replace_from(index - 1, rest);
        Some(Repair { back: self.next - index, pops: false, steps: vec![Step::Insert(closer)] })
    }
}
