//! What keeps a runaway source from taking all time and memory.

use super::problem::{Outcome, Problem};
use super::token::{Site, Token};

/// Files that are open inside one another.
pub const MAX_INCLUDE_DEPTH: usize = 200;
/// Macros that are being expanded inside one another.
pub const MAX_MACRO_DEPTH: usize = 1024;
/// Calls, or parentheses, inside the arguments of a call.
pub const MAX_ARGUMENT_DEPTH: usize = 256;
/// Parentheses and operators of one `#if` that wait for their right side.
pub const MAX_CONDITION_DEPTH: usize = 1024;
pub const MAX_PARAMETERS: usize = 256;
/// Tokens in a directive or in the body of a macro.
pub const MAX_DEFINITION_TOKENS: usize = 1_000_000;
/// Tokens that one use of a macro may make or move, with all the macros in it.
pub const MAX_USE_TOKENS: usize = 1_000_000;
/// Tokens that a whole run may make or move, beside [`RUN_TOKENS_PER_BYTE`].
pub const MAX_RUN_TOKENS: usize = 3_000_000;
/// What each byte of a distinct file adds to [`MAX_RUN_TOKENS`].
pub const RUN_TOKENS_PER_BYTE: usize = 16;
pub const MAX_OUTPUT_BYTES: usize = 1 << 30;
/// Errors after which the run stops, and warnings after which no more are kept.
pub const MAX_MESSAGES: usize = 100;

/// A long token counts once more for each run of this many bytes.
const BYTES_PER_TOKEN: usize = 16;
/// What finding an included file counts as.
const TOKENS_PER_INCLUDE: usize = 64;

/// The work done so far, in tokens.
#[derive(Default)]
pub(super) struct Budget {
    earned: usize,
    spent: usize,
    spent_before_use: usize,
}

impl Budget {
    pub fn earn(&mut self, file_bytes: usize) {
        self.earned = self.earned.saturating_add(file_bytes.saturating_mul(RUN_TOKENS_PER_BYTE));
    }

    pub fn start_use(&mut self) {
        self.spent_before_use = self.spent;
    }

    pub fn spend_on(&mut self, tokens: &[Token], site: Site) -> Outcome<()> {
        self.spend(tokens.iter().map(|token| 1 + token.text.len() / BYTES_PER_TOKEN).sum(), site)
    }

    pub fn spend(&mut self, tokens: usize, site: Site) -> Outcome<()> {
        self.spent += tokens;
        if self.spent - self.spent_before_use > MAX_USE_TOKENS {
            let problem = Problem::limit(site, "tokens in one use of a macro", MAX_USE_TOKENS);
            return Err(problem.with_help("look for macros that repeat each other many times over"));
        }
        self.check_run(site)
    }

    pub fn spend_on_include(&mut self, file_bytes: usize, site: Site) -> Outcome<()> {
        self.spent += TOKENS_PER_INCLUDE + file_bytes;
        self.check_run(site)
    }

    fn check_run(&self, site: Site) -> Outcome<()> {
        let allowed = MAX_RUN_TOKENS.saturating_add(self.earned);
        if self.spent <= allowed {
            return Ok(());
        }
        let note = format!(
            "the limit is {MAX_RUN_TOKENS}, and {RUN_TOKENS_PER_BYTE} more for each byte of source"
        );
        Err(Problem::limit(site, "tokens from all macros and includes", allowed).with_note(note))
    }
}
