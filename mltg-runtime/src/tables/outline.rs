//! What recovery, messages and trees need to know of the grammar. A correct parse reads none of it.

use std::borrow::Cow;

use super::{Nonterminal, Packed, ProductionId, Rows, Terminal};

/// A `u16` that stands for nothing.
pub const NONE: u16 = u16::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Symbol {
    Terminal(Terminal),
    Nonterminal(Nonterminal),
}

#[derive(Clone, Debug, Default)]
pub struct Outline {
    /// For each terminal, `"text"` or `$NAME`. The text stands between its quotes as it is.
    pub spellings: Rows,
    /// For each terminal, the text that it has when a repair makes it up.
    pub samples: Rows,
    pub rule_names: Rows,
    /// For each nonterminal: its rule or [`NONE`], its shortest production, and that one's tokens.
    pub nonterminals: Packed,
    /// For each production: its alternative in its rule, and 1 if it is a bracket or a block.
    pub productions: Packed,
    /// For each production, its symbols. Nonterminals are numbered after the terminals.
    pub right_sides: Rows,
    /// For each state, pairs of a production and how much of it has been read.
    pub kernels: Rows,
}

impl Outline {
    pub fn spelling(&self, terminal: Terminal) -> &str {
        self.spellings.text(terminal.index())
    }

    /// The text of `terminal`, unless it is a class.
    pub fn literal(&self, terminal: Terminal) -> Option<&str> {
        self.spelling(terminal).strip_prefix('"')?.strip_suffix('"')
    }

    /// How a message for the language's users calls `terminal`.
    pub fn phrase(&self, terminal: Terminal) -> Cow<'_, str> {
        if let Some(text) = self.literal(terminal) {
            return format!("`{}`", crate::characters::quotable(text.as_bytes())).into();
        }
        match &*self.spelling(terminal).to_ascii_uppercase() {
            "$END" => "end of input",
            "$NL" => "end of line",
            "$ID" | "$NAME" | "$IDENT" | "$IDENTIFIER" => "a name",
            "$NUM" | "$NUMBER" | "$NUMERAL" => "a number",
            "$INT" | "$INTEGER" => "an integer",
            "$REAL" | "$FLOAT" => "a real number",
            "$STR" | "$STRING" => "a string",
            "$CHAR" | "$CHARACTER" => "a character",
            _ => self.spelling(terminal),
        }
        .into()
    }

    /// Whether real text can hold `terminal`. A class that matches only a noncharacter of Unicode,
    /// as yacc's `error` does after an import, is never expected and never made up.
    pub fn is_real(&self, terminal: Terminal) -> bool {
        !matches!(self.samples.row(terminal.index()), [0xef, 0xbf, 0xbe | 0xbf])
    }

    /// Whether `terminal` is a class of names.
    pub fn is_name(&self, terminal: Terminal) -> bool {
        let is_word = matches!(self.samples.row(terminal.index()), [b'x' | b'a' | b'A']);
        self.literal(terminal).is_none() && (is_word || self.phrase(terminal) == "a name")
    }

    /// The user's rule that `left` stands for, unless it is a helper.
    #[inline]
    pub fn rule(&self, left: Nonterminal) -> Option<u16> {
        let [rule, _, _] = self.nonterminals.record(left.index());
        (rule != NONE).then_some(rule)
    }

    pub fn rule_name(&self, left: Nonterminal) -> Option<&str> {
        self.rule(left).map(|rule| self.rule_names.text(usize::from(rule)))
    }

    /// The production of `left` with the fewest tokens, and their number, which stops at `u16::MAX`.
    pub fn shortest(&self, left: Nonterminal) -> (ProductionId, u16) {
        let [_, production, tokens] = self.nonterminals.record(left.index());
        (ProductionId(production), tokens)
    }

    pub fn alternative(&self, production: ProductionId) -> usize {
        usize::from(self.productions.record::<2>(production.index())[0])
    }

    pub fn is_scope(&self, production: ProductionId) -> bool {
        self.productions.record::<2>(production.index())[1] == 1
    }
}
