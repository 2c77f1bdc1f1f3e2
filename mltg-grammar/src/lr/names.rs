//! Symbols and items, spelled as the description spells them.

use super::grammar::{Grammar, Sym};
use crate::bnf::{Bnf, NonterminalInfo, Terminal};

/// The place of the parser in an item or an input.
pub const DOT: &str = "•";

#[derive(Clone, Copy)]
pub struct Names<'a> {
    pub bnf: &'a Bnf,
    pub grammar: &'a Grammar,
}

impl<'a> Names<'a> {
    pub fn token(self, token: Terminal) -> String {
        let spelling = &self.bnf.terminals[token.index()].spelling;
        let literal = spelling.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        literal.map_or_else(|| spelling.clone(), |text| format!("{text:?}"))
    }

    pub fn tokens(self, tokens: impl IntoIterator<Item = Terminal>) -> Vec<String> {
        tokens.into_iter().map(|token| self.token(token)).collect()
    }

    /// Nothing for a token, or for the left side of a start production.
    pub fn nonterminal(self, symbol: Sym) -> Option<&'a NonterminalInfo> {
        let origin = (!self.grammar.is_token(symbol)).then(|| self.grammar.origin(symbol))??;
        Some(&self.bnf.nonterminals[origin.index()])
    }

    pub fn is_helper(self, symbol: Sym) -> bool {
        self.nonterminal(symbol).is_some_and(|info| info.rule.is_none())
    }

    /// A helper is the user's own text for it, on one line and in brackets.
    pub fn symbol(self, symbol: Sym) -> String {
        match self.nonterminal(symbol) {
            Some(info) => {
                let name = info.name.lines().map(str::trim).collect::<Vec<_>>().join(" ");
                if info.rule.is_some() { name } else { format!("‹{name}›") }
            }
            None if self.grammar.is_token(symbol) => self.token(symbol.token()),
            None => "$START".to_owned(),
        }
    }
}
