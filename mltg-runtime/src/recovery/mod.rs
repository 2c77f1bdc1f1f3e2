//! Turns any tokens into a sentence, with one message for each mistake.
//!
//! It works on tokens alone and runs no action, so it may also change tokens that lie before the one
//! at which the error showed. In order, it tries: every single edit nearby; single edits further
//! back; longer runs of edits (Diekmann and Tratt's CPCT+) beside the closing of open scopes
//! (Charles); and the paper's pop-and-skip. Repairs race through the input, and the furthest wins.

mod budget;
mod expected;
mod fallback;
mod firsts;
mod message;
mod modes;
mod openers;
mod race;
mod repair;
mod report;
mod scopes;
mod search;

pub use modes::Relexer;

use crate::diagnostic::Diagnostic;
use crate::driver::Stack;
use crate::lexer::Lexed;
use crate::order::Order;
use crate::simulator::{Config, Scratch, Simulator};
use crate::span::Span;
use crate::tables::{Tables, Terminal};
use crate::token::Token;
use budget::Budget;
use message::Change;
use repair::{Repair, Step};

/// The outcome of recovery.
#[derive(Debug, Default)]
pub struct Repaired {
    /// A sentence, without the end of input; or the start of one, if it is not `complete`.
    pub tokens: Vec<Token>,
    /// The tokens of the input that are not in it, in order.
    pub skipped: Vec<Token>,
    pub errors: Vec<Diagnostic>,
    /// Where the sentence differs from the input.
    pub damage: Vec<Span>,
    pub complete: bool,
    /// How many errors no search could repair.
    pub fallbacks: usize,
    /// The moves that it all took.
    pub work: u64,
}

impl Repaired {
    /// The tokens after the first `shifted`, if they can go on from `stack`, which has taken those.
    /// They cannot if a repair lies before, or if a reduction on the wrong token is in the way.
    pub fn rest(&self, tables: &Tables, stack: &Stack, shifted: usize) -> Option<&[Token]> {
        let rest = self.tokens.get(shifted..)?;
        let is_whole = self.damage.first().is_none_or(|first| first.start >= stack.end());
        let mut simulator = Simulator::new(tables, &stack.frames, Scratch::default());
        let end = self.complete.then_some(Terminal::END);
        let mut kinds = rest.iter().map(|token| token.kind).chain(end);
        let start = Some(simulator.start(stack.state)).filter(|_| is_whole)?;
        kinds.try_fold(start, |config, kind| simulator.feed(config, kind)).map(|_| rest)
    }
}

/// What there is to repair.
pub struct Task<'a> {
    pub tables: &'a Tables,
    pub input: &'a [u8],
    /// The parser before the first of the tokens.
    pub stack: &'a Stack,
    pub lexed: Lexed,
    /// How to read the input again, if a repair can change the lexer's mode.
    pub relexer: Option<Relexer<'a>>,
    pub max_errors: usize,
}

struct Session<'a> {
    tables: &'a Tables,
    input: &'a [u8],
    stack: &'a Stack,
    simulator: Simulator<'a>,
    lexed: Lexed,
    relexer: Option<Relexer<'a>>,
    /// The index of the next token of `lexed`.
    next: usize,
    /// The index of the first fault of `lexed` that has not been dealt with.
    next_fault: usize,
    /// The parser before each token of `result.tokens`, and last as it is now.
    history: Vec<Config>,
    /// How many of the last tokens of the sentence are plain input since the last repair.
    untouched: usize,
    search_budget: Budget,
    /// Scopes have their own, so that deep brackets close even when searching has become too dear.
    scope_budget: Budget,
    /// How many more times scopes may be closed past their budget.
    deep_closings: u8,
    first_sets: Option<firsts::FirstSets>,
    result: Repaired,
}

pub fn repair(task: Task<'_>) -> Repaired {
    let Task { tables, input, stack, lexed, relexer, max_errors } = task;
    let simulator = Simulator::new(tables, &stack.frames, Scratch::default());
    let size = lexed.tokens.len() + stack.frames.len();
    let mut history = Vec::with_capacity(lexed.tokens.len() + 8);
    history.push(simulator.start(stack.state));
    let result =
        Repaired { tokens: Vec::with_capacity(lexed.tokens.len() + 8), ..Repaired::default() };
    let mut session = Session {
        tables,
        input,
        stack,
        simulator,
        lexed,
        relexer,
        next: 0,
        next_fault: 0,
        history,
        untouched: 0,
        search_budget: Budget::new(size),
        scope_budget: Budget::new(size),
        deep_closings: scopes::DEEP_CLOSINGS,
        first_sets: None,
        result,
    };
    session.run(max_errors);
    session.finish(max_errors)
}

impl Session<'_> {
    fn run(&mut self, max_errors: usize) {
        while !self.result.complete {
            if self.take_next() {
                self.untouched += 1;
                continue;
            }
            self.report_faults(self.next, usize::MAX);
            if self.result.errors.len() >= max_errors || !self.recover() {
                return;
            }
        }
    }

    fn config(&self) -> Config {
        self.history[self.history.len() - 1]
    }

    /// The parser before the token at `index`, which is the next one or an untouched one.
    fn config_before(&self, index: usize) -> Config {
        self.history[self.history.len() - 1 - (self.next - index)]
    }

    /// Adds the next token of the input to the sentence, if it fits.
    #[inline]
    fn take_next(&mut self) -> bool {
        let token = self.lexed.tokens[self.next];
        let fits = self.add(token);
        self.next += usize::from(fits && token.kind != Terminal::END);
        fits
    }

    #[inline]
    fn add(&mut self, token: Token) -> bool {
        self.simulator.position = self.result.tokens.len() as u32;
        let Some((config, kind)) = self.simulator.feed_lexed(self.config(), token.kind) else {
            return false;
        };
        if kind == Terminal::END {
            self.result.complete = true;
        } else {
            self.history.push(config);
            self.result.tokens.push(Token { kind, ..token });
        }
        true
    }

    /// Reports and repairs the error at the next token. It is false if no sentence can be reached.
    fn recover(&mut self) -> bool {
        self.simulator.keep();
        self.search_budget.earn(self.untouched);
        self.scope_budget.earn(self.untouched);
        let (at, found) = (self.next, self.lexed.tokens[self.next]);
        let before = at.checked_sub(1).map(|before| self.lexed.tokens[before].span.end);
        let mut diagnostic = self.describe_error();
        let searched = self.find_repair();
        let is_fallback = searched.is_none();
        self.result.fallbacks += usize::from(is_fallback);
        let repair = searched.or_else(|| self.pop_and_skip());
        self.simulator.drop_trials();
        let changes = repair.as_ref().map_or(Vec::new(), |repair| self.apply(repair));
        self.describe_repair(&mut diagnostic, found, &changes, is_fallback);
        // A token that is missing at the end of one line says nothing against the next.
        if !matches!(&changes[..], [only] if Some(only.span()) == before.map(Span::at)) {
            self.result.damage.push(diagnostic.span);
        }
        self.report(at, diagnostic, is_fallback);
        self.untouched = 0;
        if repair.as_ref().is_some_and(|repair| repair.is_last) && self.tables.soft.is_empty() {
            // The race has been through the rest, and each token of it is what it seems.
            let end = self.lexed.tokens.len() - 1;
            self.result.tokens.extend(&self.lexed.tokens[self.next..end]);
            (self.next, self.result.complete) = (end, true);
        }
        repair.is_some()
    }

    /// Makes `repair` a part of the sentence.
    fn apply(&mut self, repair: &Repair) -> Vec<Change> {
        let kept = self.result.tokens.len() - repair.back;
        let mut changes: Vec<Change> = Vec::new();
        let mut change = Change::default();
        if repair.pops {
            change.dropped =
                self.result.tokens.drain(kept..).filter(|token| !token.span.is_empty()).collect();
        } else {
            self.result.tokens.truncate(kept);
            self.next -= repair.back;
        }
        self.history.truncate(kept + 1);
        change.after = self.end_of_sentence();
        for &step in &repair.steps {
            match step {
                Step::Insert(kind) => {
                    self.note_opener(kind, &mut change);
                    self.add(Token { kind, made_up: true, span: Span::at(change.after) });
                    change.inserted.push(kind);
                }
                Step::Delete => {
                    change.dropped.push(self.lexed.tokens[self.next]);
                    self.next += 1;
                }
                Step::Keep => {
                    self.take_next();
                    let next = Change { after: self.end_of_sentence(), ..Default::default() };
                    changes.push(std::mem::replace(&mut change, next));
                }
            }
        }
        changes.push(change);
        changes.retain(|change| !change.dropped.is_empty() || !change.inserted.is_empty());
        for change in &changes {
            self.result.damage.push(change.span());
            self.result.skipped.extend(&change.dropped);
        }
        changes
    }

    fn end_of_sentence(&self) -> u32 {
        self.result.tokens.last().map_or(self.stack.end(), |token| token.span.end)
    }

    fn finish(mut self, max_errors: usize) -> Repaired {
        if self.result.complete {
            self.report_faults(usize::MAX, usize::MAX);
        }
        let mut result = self.result;
        result.work = self.simulator.work;
        result.errors.order_by_key(|error| error.span.start);
        result.errors.truncate(max_errors);
        result.damage.order();
        // A made-up token has no text of its own, and lies between its neighbours as an empty symbol does.
        let mut end = self.stack.end();
        for token in &mut result.tokens {
            if token.made_up {
                if !token.span.is_empty() {
                    result.skipped.push(*token);
                }
                token.span.end = end;
            }
            end = token.span.end;
        }
        let mut start = self.input.len() as u32;
        for token in result.tokens.iter_mut().rev() {
            if token.made_up {
                token.span.start = start;
            }
            start = token.span.start;
        }
        result.skipped.iter_mut().for_each(|token| token.made_up = false);
        result.skipped.order_by_key(|token| token.span.start);
        result
    }
}
