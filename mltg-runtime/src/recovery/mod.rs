//! Turns any tokens into a sentence, with one message for each mistake.
//!
//! It works on tokens alone and runs no action, so it may also change tokens that lie before the one
//! at which the error showed. In order, it tries: every single edit nearby; longer runs of edits
//! (Diekmann and Tratt's CPCT+) beside the closing of open scopes (Charles); and the paper's
//! pop-and-skip. Equal repairs race through the input, and the one that gets furthest wins.

mod expected;
mod fallback;
mod message;
mod modes;
mod race;
mod repair;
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
use repair::{Repair, Step};

/// The moves that the searches of one file may make: this many, and some more for each token.
const FILE_BUDGET: u64 = 3_000_000;
const BUDGET_PER_TOKEN: u64 = 40;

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

/// Work that may still be done, in moves of the simulator.
#[derive(Clone, Copy)]
struct Budget(u64);

struct Session<'a> {
    tables: &'a Tables,
    input: &'a [u8],
    stack: &'a Stack,
    simulator: Simulator<'a>,
    lexed: Lexed,
    relexer: Option<Relexer<'a>>,
    /// The index of the next token of `lexed`.
    next: usize,
    /// The parser before each token of `result.tokens`, and last as it is now.
    history: Vec<Config>,
    /// How many of the last tokens of the sentence are plain input since the last repair.
    untouched: usize,
    search_budget: Budget,
    /// Scopes have their own, so that deep brackets close even when searching has become too dear.
    scope_budget: Budget,
    first_sets: expected::FirstSets,
    result: Repaired,
}

pub fn repair(task: Task<'_>) -> Repaired {
    let Task { tables, input, stack, lexed, relexer, max_errors } = task;
    let simulator = Simulator::new(tables, &stack.frames, Scratch::default());
    let budget =
        Budget(FILE_BUDGET + BUDGET_PER_TOKEN * (lexed.tokens.len() + stack.frames.len()) as u64);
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
        history,
        untouched: 0,
        search_budget: budget,
        scope_budget: budget,
        first_sets: expected::FirstSets::default(),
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
            let faults_so_far = self.lexed.faults.partition_point(|fault| fault.token < self.next);
            if self.result.errors.len() + faults_so_far >= max_errors || !self.recover() {
                return;
            }
        }
    }

    fn config(&self) -> Config {
        self.history[self.history.len() - 1]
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
        let at = self.next;
        let mut diagnostic = self.describe_error();
        let found = self.find_repair();
        self.result.fallbacks += usize::from(found.is_none());
        let repair = found.or_else(|| self.pop_and_skip());
        self.simulator.drop_trials();
        if let Some(repair) = &repair {
            let changes = self.apply(repair);
            self.describe_repair(&mut diagnostic, &changes);
        }
        self.report(at, diagnostic);
        self.untouched = 0;
        repair.is_some()
    }

    /// A lexical fault has its own message, so the syntax error that it causes only lends it the repair.
    fn report(&mut self, at: usize, diagnostic: Diagnostic) {
        let is_invalid =
            self.lexed.tokens.get(at).is_some_and(|token| token.kind == self.tables.invalid());
        let faults = &mut self.lexed.faults;
        let last = faults.partition_point(|fault| fault.token <= at).checked_sub(1);
        match last.map(|last| &mut faults[last]) {
            Some(fault) if fault.token == at && fault.is_word => {
                fault.diagnostic = Diagnostic { kind: fault.diagnostic.kind, ..diagnostic };
            }
            Some(fault) if fault.token == at && is_invalid => {
                fault.diagnostic.expected = diagnostic.expected;
                fault.diagnostic.repair = diagnostic.repair;
            }
            Some(fault) if fault.swallows && at <= fault.token + 1 => {}
            _ => self.result.errors.push(diagnostic),
        }
    }

    /// Makes `repair` a part of the sentence.
    fn apply(&mut self, repair: &Repair) -> Vec<message::Change> {
        let kept = self.result.tokens.len() - repair.back;
        let mut changes: Vec<message::Change> = Vec::new();
        let mut change = message::Change::default();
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
                    change.opener = change.opener.or_else(|| self.opener(kind));
                    self.add(Token { kind, made_up: true, span: Span::at(change.after) });
                    change.inserted.push(kind);
                }
                Step::Delete => {
                    change.dropped.push(self.lexed.tokens[self.next]);
                    self.next += 1;
                }
                Step::Keep => {
                    self.take_next();
                    let next =
                        message::Change { after: self.end_of_sentence(), ..Default::default() };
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

    fn finish(self, max_errors: usize) -> Repaired {
        let mut result = self.result;
        for fault in self.lexed.faults {
            if result.complete || fault.token <= self.next {
                result.damage.push(fault.diagnostic.span);
                result.errors.push(fault.diagnostic);
            }
        }
        result.errors.order_by_key(|error| error.span.start);
        result.errors.truncate(max_errors);
        result.damage.extend(result.errors.iter().map(|error| error.span));
        result.damage.order();
        // A made-up token has no text of its own, and lies between its neighbours as an empty symbol does.
        let mut end = self.stack.end();
        for token in &mut result.tokens {
            if token.made_up {
                if !token.span.is_empty() {
                    result.skipped.push(Token { made_up: false, ..*token });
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
        result.skipped.order_by_key(|token| token.span.start);
        result
    }
}
