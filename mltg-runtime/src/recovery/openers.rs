//! Finds where the bracket or block was opened that a repair closes.

use super::Session;
use super::message::Change;
use crate::diagnostic::Related;
use crate::simulator::Config;
use crate::span::Span;
use crate::tables::{Symbol, Terminal};

/// A message shows the openers of no more of the tokens that it inserts.
const MOST_OPENERS: usize = 3;
/// How many tokens before a block the keyword that opens it may stand, as in `function a.b:c(`.
const MOST_HEAD_TOKENS: usize = 8;
const DEEPEST_INDENTATION: usize = 200;

struct Opener {
    span: Span,
    /// Its index in the sentence, unless it was shifted before recovery began.
    index: Option<usize>,
    /// Whether the closer ends the construct, as `end` does and `until` does not.
    is_ended: bool,
}

impl Session<'_> {
    /// Adds to `change` what `closer` would close if it came next.
    pub(super) fn note_opener(&mut self, closer: Terminal, change: &mut Change) {
        if change.inserted.len() >= MOST_OPENERS {
            return;
        }
        let Some(opener) = self.opener(self.config(), closer) else { return };
        if change.openers.iter().any(|known| known.span == opener.span) {
            return;
        }
        let label = match (opener.is_ended, self.quoted(opener.span)) {
            (true, text) => format!("unclosed {text} opened here"),
            (false, text) if self.is_lines_before(opener.span, change.after) => {
                format!("to go with this {text}")
            }
            _ => return,
        };
        change.openers.push(Related { span: opener.span, label });
        if let Some(span) = opener.index.and_then(|index| self.likelier_opener(index, closer)) {
            let label =
                format!("by the indentation, it is this {} that lacks it", self.quoted(span));
            change.openers.push(Related { span, label });
        }
    }

    fn is_lines_before(&self, span: Span, offset: u32) -> bool {
        let between = self.input.get(span.end as usize..offset as usize).unwrap_or_default();
        between.iter().rev().take(10 * DEEPEST_INDENTATION).any(|&byte| byte == b'\n')
    }

    fn opener(&mut self, config: Config, closer: Terminal) -> Option<Opener> {
        let outline = &self.tables.outline;
        let closing = outline.literal(closer)?;
        let mirror = match closing.as_bytes() {
            [b')', ..] | [.., b')'] => Some('('),
            [b']', ..] | [.., b']'] => Some('['),
            [b'}', ..] | [.., b'}'] => Some('{'),
            _ => None,
        };
        let is_word = self.is_keyword(closer);
        let literal = |symbol: &Symbol| match *symbol {
            Symbol::Terminal(kind) => outline.literal(kind),
            Symbol::Nonterminal(_) => None,
        };
        let opens = |symbol: &Symbol| match mirror {
            Some(mirror) => literal(symbol).is_some_and(|text| text.contains(mirror)),
            None => {
                !is_word && literal(symbol) == Some(closing) && !matches!(closing, "," | ";" | ":")
            }
        };
        let top = self.simulator.before_shift(config, closer)?;
        let (depth, is_ended) = self.kernel(top).into_iter().find_map(|(production, read)| {
            let right: Vec<Symbol> = self.tables.right_side(production).collect();
            let (before, [next, after @ ..]) = right.split_at(read) else { return None };
            if *next != Symbol::Terminal(closer) {
                return None;
            }
            if let Some(depth) = before.iter().rev().position(opens) {
                return Some((depth, true));
            }
            // A block starts with a token and has a rule inside.
            let is_rule = |symbol: &Symbol| matches!(symbol, Symbol::Nonterminal(_));
            let is_block = before.iter().position(|it| !is_rule(it)).is_some_and(|first| {
                first < MOST_HEAD_TOKENS && before[first..].iter().any(is_rule)
            });
            let is_ended = after.iter().all(|it| matches!(literal(it), Some(";" | ".")));
            (is_block && (is_word || outline.is_scope(production) && closing.len() > 1))
                .then(|| (read - 1, is_ended))
        })?;
        let symbols = self.simulator.lower(top.symbols, depth);
        let (span, index) = match self.simulator.first_token(symbols) {
            Some(first) => {
                let index = if is_word { self.head(first) } else { first };
                (self.result.tokens.get(index)?.span, Some(index))
            }
            None => (self.stack.frames.get(symbols.index().checked_sub(1)?)?.span, None),
        };
        (!span.is_empty()).then_some(Opener { span, index, is_ended })
    }

    /// The keyword that heads a block whose rule starts at the token `first` with a bracket.
    fn head(&self, first: usize) -> usize {
        let kind = |index: usize| self.result.tokens.get(index).map_or(Terminal::END, |it| it.kind);
        let mut near = (first.saturating_sub(MOST_HEAD_TOKENS)..first).rev();
        let keyword = near.find(|&index| self.is_keyword(kind(index)));
        keyword.filter(|_| self.is_punctuation(kind(first))).unwrap_or(first)
    }

    /// When an inner block lacks its closer, it takes that of the block around it, and so on out to
    /// the one at `outer`. Each such closer is indented like a block other than the one that it got.
    fn likelier_opener(&mut self, outer: usize, closer: Terminal) -> Option<Span> {
        let before = self.simulator.work;
        let limit = before + self.scope_budget.share();
        let (mut wanted, _) = self.indentation(self.result.tokens[outer].span)?;
        let (mut suspect, mut index) = (outer, self.result.tokens.len());
        while index > suspect + 1 && self.simulator.work < limit {
            index -= 1;
            self.simulator.work += 1;
            let token = self.result.tokens[index];
            if token.kind != closer || self.indentation(token.span) != Some((wanted, true)) {
                continue;
            }
            let Some(Opener { span, index: Some(inner), .. }) =
                self.opener(self.history[index], closer)
            else {
                continue;
            };
            if let Some((deeper, _)) = self.indentation(span).filter(|it| it.0 > wanted) {
                (suspect, wanted) = (inner, deeper);
            }
        }
        self.scope_budget.spend(self.simulator.work - before);
        (suspect != outer).then(|| self.result.tokens[suspect].span)
    }

    /// The indentation of the line of the token at `span`, and whether the token is its first.
    fn indentation(&self, span: Span) -> Option<(usize, bool)> {
        let before = self.input.get(..span.start as usize).filter(|_| !span.is_empty())?;
        let near = &before[before.len().saturating_sub(DEEPEST_INDENTATION)..];
        let line = match near.iter().rposition(|&byte| byte == b'\n') {
            Some(line_end) => &near[line_end + 1..],
            None => Some(near).filter(|near| near.len() == before.len())?,
        };
        let blanks = line.iter().take_while(|byte| matches!(byte, b' ' | b'\t'));
        let width = blanks.clone().map(|&byte| if byte == b'\t' { 8 } else { 1 }).sum();
        Some((width, blanks.count() == line.len()))
    }
}
