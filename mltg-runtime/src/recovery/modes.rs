//! Repairs that change the lexer's mode. When the `}` of `"a ${x b"` is missing, everything after it
//! was read in the wrong mode, so the mend is to insert it and read the rest again. The same goes
//! for a missing token that opens a mode, and for one too many of either.

use super::Session;
use super::race::Race;
use super::repair::{Repair, Step};
use crate::lexer::{Careful, Lexed, Lexer, ModeChange, Yield};
use crate::tables::{Tables, Terminal};
use crate::token::Token;

/// How many tokens are read again to judge such a repair, and how far back it is tried.
const TRIAL_TOKENS: usize = 200;
const MOST_BACK: usize = 8;
/// What reading a token again costs, as moves; and how many bytes cost one more.
const TOKEN_MOVES: u64 = 4;
const BYTES_PER_MOVE: u64 = 4;

pub struct Relexer<'a> {
    tables: &'a Tables,
    /// The lexer before the token at `read`.
    careful: Careful<'a>,
    read: usize,
}

/// An edit at the token `index`, and the lexer after it.
struct Trial<'a> {
    index: usize,
    step: Step,
    careful: Careful<'a>,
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

    /// The edits at `tokens[index]` that change the mode, for a lexer that is `careful` before it.
    fn trials(&self, careful: &Careful<'a>, tokens: &[Token], index: usize) -> Vec<Trial<'a>> {
        let mut switches = Vec::new();
        for pattern in self.tables.lexer.patterns.iter() {
            if let Yield::Token(kind) = pattern.yields
                && pattern.change != ModeChange::Stay
                && !switches.contains(&(kind, pattern.change))
            {
                switches.push((kind, pattern.change));
            }
        }
        let mut trials = Vec::new();
        if switches.iter().any(|&(kind, _)| kind == tokens[index].kind) {
            trials.push(Trial { index, step: Step::Delete, careful: careful.clone() });
        }
        for (kind, change) in switches {
            let mut careful = careful.clone();
            // The token must be one that this mode has, with this effect.
            if careful.reads_as(kind, change) {
                careful.change_mode(change);
                trials.push(Trial { index, step: Step::Insert(kind), careful });
            }
        }
        trials
    }

    /// The token before those that `trial` changes, and at most `limit` of them.
    fn read_after(&self, trial: &Trial<'a>, tokens: &[Token], limit: usize) -> Lexed {
        let before = trial.first_changed().checked_sub(1).map_or(Token::START, |it| tokens[it]);
        // As made up, it does not grow into a bad word that follows.
        let mut lexed =
            Lexed { tokens: vec![Token { made_up: true, ..before }], faults: Vec::new() };
        Lexer::resume(self.tables, trial.careful.clone()).read_into(&mut lexed, limit);
        lexed
    }
}

impl Trial<'_> {
    fn first_changed(&self) -> usize {
        self.index + usize::from(self.step == Step::Delete)
    }
}

/// Takes `careful` past `token`.
fn pass(careful: &mut Careful<'_>, token: Token) {
    if !token.made_up && !token.span.is_empty() {
        let _ = careful.token(token.span.start as usize, token);
    }
}

impl Session<'_> {
    /// A repair that changes the mode, if one gets further than the leader of `race`. The tokens
    /// after it are replaced.
    pub(super) fn change_mode(&mut self, race: &Race) -> Option<Repair> {
        if race.is_over && race.leader.as_ref().is_none_or(|leader| leader.repair.steps.len() == 1)
        {
            return None;
        }
        let mut relexer = self.relexer.take()?;
        let repair = self.best_trial(&mut relexer, race).map(|trial| {
            let rest = relexer.read_after(&trial, &self.lexed.tokens, usize::MAX);
            self.charge_for(&rest);
            self.lexed.replace_from(trial.first_changed(), rest);
            relexer.read = trial.first_changed();
            relexer.careful = trial.careful;
            Repair::new(self.next - trial.index, vec![trial.step])
        });
        self.relexer = Some(relexer);
        repair
    }

    fn best_trial<'l>(&mut self, relexer: &mut Relexer<'l>, race: &Race) -> Option<Trial<'l>> {
        let first = (self.next - self.reach_back(MOST_BACK)).max(relexer.read);
        for &token in self.lexed.tokens.get(relexer.read..first)? {
            pass(&mut relexer.careful, token);
        }
        relexer.read = first;
        let (mut careful, mut trials) = (relexer.careful.clone(), Vec::new());
        for index in first..=self.next {
            trials.extend(relexer.trials(&careful, &self.lexed.tokens, index));
            pass(&mut careful, self.lexed.tokens[index]);
        }
        let stop = race.leader.as_ref().map_or(self.next, |leader| leader.next);
        let mut furthest =
            self.lexed.tokens.get(stop).map_or(u32::MAX - 1, |it| it.span.upright().end);
        let mut best = None;
        for trial in trials.into_iter().rev() {
            let config = self.config_before(trial.index);
            let config = match trial.step {
                Step::Insert(kind) => self.simulator.feed(config, kind),
                _ => Some(config),
            };
            let Some(mut config) = config.filter(|_| self.simulator.work < race.limit) else {
                continue;
            };
            let lexed = relexer.read_after(&trial, &self.lexed.tokens, TRIAL_TOKENS);
            self.charge_for(&lexed);
            let mut reached = 0;
            for token in lexed.tokens[1..].iter().take_while(|token| !token.made_up) {
                let Some((next, _)) = self.simulator.feed_lexed(config, token.kind) else { break };
                config = next;
                // Text of a mode that is never closed runs to the end, and proves nothing.
                let is_last = token.kind == Terminal::END
                    || lexed.tokens.get(TRIAL_TOKENS - 1) == Some(token);
                reached = if is_last { u32::MAX } else { token.span.start };
            }
            if reached > furthest {
                (furthest, best) = (reached, Some(trial));
            }
        }
        best
    }

    fn charge_for(&mut self, lexed: &Lexed) {
        let (first, last) = (lexed.tokens[0], lexed.tokens[lexed.tokens.len() - 1]);
        let bytes = u64::from(last.span.upright().end.saturating_sub(first.span.end));
        self.simulator.work += TOKEN_MOVES * lexed.tokens.len() as u64 + bytes / BYTES_PER_MOVE;
    }
}
