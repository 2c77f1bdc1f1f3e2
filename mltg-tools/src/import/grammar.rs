//! A yacc grammar, with its names resolved.

use mltg_grammar::bnf::{Associativity, Nonterminal, Precedence, Symbol, Terminal};
use mltg_runtime::span::Span;

pub const END: Terminal = Terminal(0);
pub const ERROR: Terminal = Terminal(1);

/// A symbol as yacc writes it, without its quotes.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Name {
    Word(String),
    Character(String),
    String(String),
}

impl Name {
    pub fn text(&self) -> &str {
        let (Self::Word(text) | Self::Character(text) | Self::String(text)) = self;
        text
    }
}

/// Lines of comments, without their marks.
#[derive(Default)]
pub struct Comments {
    pub above: Vec<String>,
    pub behind: Vec<String>,
}

pub struct Token {
    pub name: Name,
    pub alias: Option<String>,
    /// Whether it carries a value, which keywords seldom do.
    pub is_typed: bool,
    pub precedence: Option<Precedence>,
    pub comment: Vec<String>,
}

impl Token {
    pub fn new(name: Name) -> Self {
        Self { name, alias: None, is_typed: false, precedence: None, comment: Vec::new() }
    }
}

pub struct Rule {
    pub name: String,
    pub span: Span,
}

/// Where a production stands in the file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    /// After a `:`.
    First,
    /// After a `|`.
    Later,
    /// It stands for an action in the middle of the next production that is written.
    Action,
}

pub struct Production {
    pub left: Nonterminal,
    pub right: Vec<Symbol>,
    /// The token whose precedence it has, by `%prec` or by default.
    pub precedence_of: Option<Terminal>,
    pub place: Place,
    pub comments: Comments,
}

impl Production {
    pub fn tokens(&self) -> impl DoubleEndedIterator<Item = Terminal> {
        self.right.iter().filter_map(|&symbol| match symbol {
            Symbol::Terminal(id) => Some(id),
            Symbol::Nonterminal(_) => None,
        })
    }

    pub fn rules(&self) -> impl Iterator<Item = Nonterminal> {
        self.right.iter().filter_map(|&symbol| match symbol {
            Symbol::Terminal(_) => None,
            Symbol::Nonterminal(id) => Some(id),
        })
    }

    pub fn last_token(&self) -> Option<Terminal> {
        self.tokens().next_back()
    }
}

pub struct Level {
    pub associativity: Associativity,
    pub tokens: Vec<Terminal>,
    pub comments: Comments,
}

#[derive(Default)]
pub struct Grammar {
    /// The comment that opens the file, which is often its licence.
    pub heading: Vec<String>,
    pub tokens: Vec<Token>,
    pub rules: Vec<Rule>,
    /// In Bison's order.
    pub productions: Vec<Production>,
    /// The lowest first.
    pub levels: Vec<Level>,
    pub starts: Vec<Nonterminal>,
    /// What the lexer's code writes before the name of a token.
    pub token_prefix: String,
    /// A rule that no token may follow.
    pub only_at_end: Option<Nonterminal>,
}

impl Grammar {
    pub fn precedence(&self, token: Option<Terminal>) -> Option<Precedence> {
        self.tokens[token?.index()].precedence
    }

    /// The right condition of `production`.
    pub fn forbidden_after(&self, production: &Production) -> Vec<Terminal> {
        if self.only_at_end != Some(production.left) {
            return Vec::new();
        }
        let used = self.used_tokens().into_iter().enumerate().filter(|&(_, is_used)| is_used);
        used.map(|(index, _)| Terminal::new(index)).collect()
    }

    /// For each token, whether a production holds it.
    pub fn used_tokens(&self) -> Vec<bool> {
        let mut is_used = vec![false; self.tokens.len()];
        for token in self.productions.iter().flat_map(Production::tokens) {
            is_used[token.index()] = true;
        }
        is_used
    }
}
