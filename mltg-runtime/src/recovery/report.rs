//! Puts syntax errors and lexical faults together, so that one mistake has one message.

use super::Session;
use crate::diagnostic::{Diagnostic, ErrorKind};
use crate::lexer::{Cause, Fault};

/// Of the faults in text that the last resort skips, no more are reported.
const MOST_SKIPPED_FAULTS: usize = 3;
/// How far ahead on a line an unclosed string is looked for, in bytes and in faults.
const QUOTE_BYTES: usize = 300;
const QUOTE_FAULTS: usize = 16;

impl Session<'_> {
    /// Reports the error at the token `at`, now that it is repaired, and the faults that went with it.
    pub(super) fn report(&mut self, at: usize, diagnostic: Diagnostic, is_fallback: bool) {
        let faults = &self.lexed.faults;
        let own = faults.get(self.next_fault).filter(|fault| fault.token == at);
        let last = self.next_fault.checked_sub(1).and_then(|last| faults.get(last));
        let token = self.lexed.tokens.get(at);
        let is_bad = token.is_some_and(|it| it.made_up || it.kind == self.tables.invalid());
        match own.filter(|_| is_bad) {
            Some(fault) => {
                let told = match fault.cause {
                    Cause::Word => Diagnostic { kind: ErrorKind::Lexical, ..diagnostic },
                    _ => {
                        let mut told = fault.diagnostic(self.input);
                        if told.help.is_empty() && told.label.is_none() && told.related.is_empty() {
                            (told.label, told.related) = (diagnostic.label, diagnostic.related);
                        }
                        Diagnostic {
                            expected: diagnostic.expected,
                            repair: diagnostic.repair,
                            ..told
                        }
                    }
                };
                self.result.damage.push(fault.span);
                self.next_fault += 1;
                self.tell(told);
            }
            // What the unclosed text has swallowed is missing here.
            None if last.is_some_and(|fault| fault.swallows && at == fault.token + 1) => {}
            None => self.tell(diagnostic),
        }
        self.report_faults(self.next, if is_fallback { MOST_SKIPPED_FAULTS } else { usize::MAX });
    }

    /// Deals with the faults of the tokens before `end`, and reports the first `most` of them.
    pub(super) fn report_faults(&mut self, end: usize, most: usize) {
        let first = self.next_fault;
        while let Some(fault) = self.lexed.faults.get(self.next_fault).filter(|it| it.token < end) {
            self.next_fault += 1;
            if self.next_fault - first <= most {
                self.result.damage.push(fault.span);
                self.tell(fault.diagnostic(self.input));
            }
        }
    }

    /// After a lost quote, code is read as strings and strings as code, until one is left unclosed
    /// at the end of the line. That is the one message.
    fn tell(&mut self, diagnostic: Diagnostic) {
        let start = diagnostic.span.start as usize;
        let is_unclosed_on_line = |fault: &&mut Fault| {
            let between = self.input.get(start..fault.span.start as usize);
            fault.swallows
                && matches!(self.input.get(fault.span.start as usize), Some(b'"' | b'\''))
                && between.is_some_and(|it| it.len() < QUOTE_BYTES && !it.contains(&b'\n'))
        };
        let ahead = self.lexed.faults.get_mut(self.next_fault..).unwrap_or_default();
        match ahead.iter_mut().take(QUOTE_FAULTS).find(is_unclosed_on_line) {
            Some(Fault { cause: Cause::Other(unclosed), .. }) => {
                if unclosed.related.is_empty() {
                    let label = "this does not fit either, so the lost quote may belong near it";
                    let span = diagnostic.span;
                    unclosed.related.push(crate::diagnostic::Related { span, label: label.into() });
                }
            }
            _ => self.result.errors.push(diagnostic),
        }
    }
}
