//! Decides what each name stands for, and gives each action in the middle its empty rule.

use std::collections::{HashMap, HashSet};

use mltg_grammar::bnf::{Nonterminal, Precedence, Symbol, Terminal};
use mltg_grammar::report::{Report, error};
use mltg_runtime::span::Span;
use mltg_runtime::suggest::nearest;

use super::read::{Alternative, Declared, File, Mention};
use crate::import::grammar::{
    Comments, END, ERROR, Grammar, Level, Name, Place, Production, Rule, Token,
};

/// Tokens, rules or precedence lines in one file. Each kind is numbered in 16 bits.
const MAX_SYMBOLS: usize = 60_000;
/// Unknown names after which no more are reported.
const MAX_ERRORS: usize = 100;

struct Resolver<'r> {
    grammar: Grammar,
    symbols: HashMap<Name, Symbol>,
    /// The number of actions in the middle of each rule so far.
    actions: HashMap<Nonterminal, usize>,
    unknown: HashSet<Name>,
    is_grmtools: bool,
    report: &'r mut Report,
}

pub fn grammar(file: File, report: &mut Report) -> Option<Grammar> {
    let grammar =
        Grammar { heading: file.heading, token_prefix: file.token_prefix, ..Grammar::default() };
    let (symbols, actions, unknown) = Default::default();
    let is_grmtools = file.is_grmtools;
    let mut resolver = Resolver { grammar, symbols, actions, unknown, is_grmtools, report };
    resolver.declare_tokens(&file.tokens);
    for symbol in file.alternatives.iter().filter_map(|one| one.precedence.as_ref()) {
        resolver.token(&symbol.name);
    }
    let lefts = file.alternatives.iter().map(|one| &one.left);
    for left in lefts.chain(file.nonterminals.iter().map(|one| &one.symbol)) {
        resolver.declare_rule(left);
    }
    for level in file.levels {
        let (associativity, comments) = (level.associativity, level.comments);
        let precedence = Precedence { level: resolver.grammar.levels.len() as u16, associativity };
        let tokens = level.symbols.iter().map(|one| resolver.rank(one, precedence)).collect();
        resolver.grammar.levels.push(Level { associativity, tokens, comments });
    }
    let first = file.alternatives.first().map(|one| one.left.clone());
    for start in if file.starts.is_empty() { first.as_slice() } else { &file.starts } {
        resolver.start(start);
    }
    for alternative in file.alternatives {
        resolver.alternative(alternative, file.no_default_precedence);
    }
    for declared in file.typed.iter().chain(&file.shown) {
        if let Some(&Symbol::Terminal(id)) =
            resolver.symbols.get(&resolver.key(&declared.symbol.name))
        {
            let token = &mut resolver.grammar.tokens[id.index()];
            token.is_typed |= declared.is_typed;
            token.alias = declared.alias.clone().or(token.alias.take());
        }
    }
    let Resolver { grammar, report, .. } = resolver;
    if grammar.tokens.len().max(grammar.rules.len()).max(grammar.levels.len()) > MAX_SYMBOLS {
        let message = format!("this file passes the limit on symbols of one kind, {MAX_SYMBOLS}");
        report.add(error(Span::default(), message));
    }
    (!report.has_errors()).then_some(grammar)
}

impl Resolver<'_> {
    /// In grmtools the quotes around a token make no difference.
    fn key(&self, name: &Name) -> Name {
        if self.is_grmtools {
            let word = Name::Word(name.text().to_owned());
            if matches!(self.symbols.get(&word), Some(Symbol::Terminal(id)) if id.0 > ERROR.0) {
                return word;
            }
            if let Name::Character(text) = name {
                return Name::String(text.clone());
            }
        }
        name.clone()
    }

    fn token(&mut self, name: &Name) -> Terminal {
        let key = self.key(name);
        if let Some(&Symbol::Terminal(id)) = self.symbols.get(&key) {
            return id;
        }
        let id = Terminal::new(self.grammar.tokens.len());
        self.grammar.tokens.push(Token::new(key.clone()));
        self.symbols.insert(key, Symbol::Terminal(id));
        id
    }

    fn declare_tokens(&mut self, declared: &[Declared]) {
        let word = |text: &str| Name::Word(text.to_owned());
        for name in ["YYEOF", "error"] {
            self.token(&word(name));
        }
        self.symbols.insert(word("YYerror"), Symbol::Terminal(ERROR));
        self.symbols.insert(Name::Character("\0".into()), Symbol::Terminal(END));
        self.token(&word("YYUNDEF"));
        for one in declared.iter().filter(|one| one.is_end) {
            self.symbols.insert(one.symbol.name.clone(), Symbol::Terminal(END));
            self.grammar.tokens[END.index()].name = one.symbol.name.clone();
        }
        // An alias may be used before the line that declares it.
        for one in declared {
            let Some(alias) = &one.alias else { continue };
            let id = self.token(&one.symbol.name);
            let owner = self.symbols.entry(Name::String(alias.clone()));
            if *owner.or_insert(Symbol::Terminal(id)) == Symbol::Terminal(id) {
                self.grammar.tokens[id.index()].alias.get_or_insert_with(|| alias.clone());
            }
        }
        for one in declared {
            let id = self.token(&one.symbol.name);
            let token = &mut self.grammar.tokens[id.index()];
            token.is_typed |= one.is_typed;
            token.comment.extend_from_slice(&one.comment);
        }
    }

    fn new_rule(&mut self, name: String, span: Span) -> Nonterminal {
        self.grammar.rules.push(Rule { name, span });
        Nonterminal::new(self.grammar.rules.len() - 1)
    }

    fn declare_rule(&mut self, left: &Mention) {
        match self.symbols.get(&left.name) {
            Some(Symbol::Nonterminal(_)) => {}
            Some(Symbol::Terminal(_)) => {
                self.refuse(left, "is a token, so it cannot have rules", None)
            }
            None => {
                let id = self.new_rule(left.name.text().to_owned(), left.span);
                self.symbols.insert(left.name.clone(), Symbol::Nonterminal(id));
            }
        }
    }

    fn refuse(&mut self, symbol: &Mention, cause: &str, help: Option<String>) {
        if self.unknown.len() < MAX_ERRORS && self.unknown.insert(symbol.name.clone()) {
            let message = format!("`{}` {cause}", symbol.name.text().escape_debug());
            self.report.add(error(symbol.span, message).with_help(help));
        }
    }

    fn rank(&mut self, symbol: &Mention, precedence: Precedence) -> Terminal {
        let id = self.token(&symbol.name);
        if self.grammar.tokens[id.index()].precedence.replace(precedence).is_some() {
            self.refuse(symbol, "is given a precedence twice", None);
        }
        id
    }

    fn start(&mut self, symbol: &Mention) {
        match self.symbols.get(&symbol.name) {
            Some(Symbol::Nonterminal(id)) if self.grammar.starts.contains(id) => {}
            Some(&Symbol::Nonterminal(id)) => self.grammar.starts.push(id),
            _ => self.refuse(symbol, "is the start symbol, but has no rules", None),
        }
    }

    fn symbol(&mut self, symbol: &Mention) -> Option<Symbol> {
        let Name::Word(word) = &symbol.name else {
            return Some(Symbol::Terminal(self.token(&symbol.name)));
        };
        let found = self.symbols.get(&symbol.name).copied();
        if found.is_none()
            && self.unknown.len() < MAX_ERRORS
            && !self.unknown.contains(&symbol.name)
        {
            let tokens = self.grammar.tokens.iter().map(|token| token.name.text());
            let names = self.grammar.rules.iter().map(|rule| rule.name.as_str()).chain(tokens);
            let help = match nearest(word, names) {
                Some(near) => format!("did you mean `{near}`?"),
                None => format!("if it is a token, write `%token {word}`"),
            };
            self.refuse(symbol, "is no token and has no rules", Some(help));
        }
        found
    }

    fn alternative(&mut self, alternative: Alternative, no_default_precedence: bool) {
        let Some(&Symbol::Nonterminal(left)) = self.symbols.get(&alternative.left.name) else {
            return;
        };
        let mut right = Vec::new();
        for symbol in &alternative.right {
            right.extend(match symbol {
                Some(symbol) => self.symbol(symbol),
                None => Some(Symbol::Nonterminal(self.action(left, &alternative.left))),
            });
        }
        let mut production = Production {
            left,
            right,
            precedence_of: alternative.precedence.map(|symbol| self.token(&symbol.name)),
            place: if alternative.is_first { Place::First } else { Place::Later },
            comments: alternative.comments,
        };
        if !no_default_precedence {
            production.precedence_of = production.precedence_of.or(production.last_token());
        }
        self.grammar.productions.push(production);
    }

    /// As in Bison, the empty rule comes just before the alternative that holds the action.
    fn action(&mut self, owner: Nonterminal, written: &Mention) -> Nonterminal {
        let count = self.actions.entry(owner).or_default();
        *count += 1;
        let name = format!("{}_action{count}", written.name.text());
        let left = self.new_rule(name, written.span);
        self.grammar.productions.push(Production {
            left,
            right: Vec::new(),
            precedence_of: None,
            place: Place::Action,
            comments: Comments::default(),
        });
        left
    }
}
