//! Numbers the terminals, and finds their precedence.

use std::collections::HashMap;

use mltg_runtime::order::Order;
use mltg_runtime::span::Span;
use mltg_runtime::suggest::did_you_mean;

use crate::bnf::{Precedence, Terminal};
use crate::grammar::Grammar;
use crate::lexicon::{TokenName, TokenUse};
use crate::read::ast::{Alternative, Sections, Word};
use crate::report::{Report, error, warning};

const MOST_TERMINALS: usize = 20_000;

pub struct Tokens<'a> {
    pub uses: Vec<TokenUse>,
    /// For each terminal, whether more than a condition names it.
    is_in_syntax: Vec<bool>,
    numbers: HashMap<Key, Terminal>,
    levels: HashMap<Key, Level>,
    classes: Vec<&'a str>,
    ignore_case: bool,
    /// Whether no more tokens may be added, because `lexer extern` has listed them all.
    pub is_closed: bool,
    is_partial: bool,
}

struct Level {
    precedence: Precedence,
    span: Span,
    is_named_by_prec: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Key {
    Token(TokenName),
    Bare(String),
}

impl<'a> Tokens<'a> {
    pub fn new(sections: &'a Sections<'a>, report: &mut Report) -> Self {
        let classes = match &sections.external {
            None => sections.lexer.class_names(),
            Some(external) => external
                .tokens
                .iter()
                .filter_map(|token| {
                    if let Word::Class(name) = &token.token { Some(&*name.text) } else { None }
                })
                .collect(),
        };
        let mut tokens = Self {
            uses: vec![TokenUse { token: TokenName::End, span: sections.header.span }],
            is_in_syntax: vec![true],
            numbers: HashMap::from([(Key::Token(TokenName::End), Terminal::END)]),
            levels: HashMap::new(),
            classes,
            ignore_case: sections.lexer.ignore_case,
            is_closed: false,
            is_partial: sections.is_partial,
        };
        for (index, level) in sections.precedence.iter().enumerate() {
            let precedence = Precedence {
                level: index.min(u16::MAX.into()) as u16,
                associativity: level.associativity,
            };
            for word in &level.words {
                let level = Level { precedence, span: word.span(), is_named_by_prec: false };
                if let Some(earlier) = tokens.levels.insert(tokens.key(word), level) {
                    report.add(
                        error(word.span(), "this has a precedence already")
                            .with_related(earlier.span, "given here"),
                    );
                }
            }
        }
        tokens
    }

    fn key(&self, word: &Word) -> Key {
        match word {
            Word::Literal(literal) if self.ignore_case => {
                Key::Token(TokenName::Literal(crate::lexicon::folded(&literal.bytes)))
            }
            Word::Literal(literal) => Key::Token(TokenName::Literal(literal.bytes.clone())),
            Word::Class(name) if name.text == "END" && !self.classes.contains(&"END") => {
                Key::Token(TokenName::End)
            }
            Word::Class(name) => Key::Token(TokenName::Class(name.text.clone())),
            Word::Bare(name) => Key::Bare(name.text.clone()),
        }
    }

    /// The help for a rule's name that is a class without its `$`.
    pub fn near_class(&self, name: &str) -> Option<String> {
        self.classes.contains(&name).then(|| format!("did you mean the token class `${name}`?"))
    }

    pub fn in_syntax(&mut self, word: &Word, report: &mut Report) -> Option<Terminal> {
        let terminal = self.in_condition(word, report)?;
        if terminal == Terminal::END {
            let help = "a start symbol always reaches the end; to forbid the end, write the condition `![$END]`";
            report.add(
                error(word.span(), "`$END` can stand only in a right condition").with_hint(help),
            );
            return None;
        }
        self.is_in_syntax[terminal.index()] = true;
        Some(terminal)
    }

    pub fn in_condition(&mut self, word: &Word, report: &mut Report) -> Option<Terminal> {
        let key = self.key(word);
        if let Some(&terminal) = self.numbers.get(&key) {
            return Some(terminal);
        }
        let span = word.span();
        let mistake = match word {
            Word::Bare(name) => error(span, format!("expected a token, found `{}`", name.text))
                .with_hint("a condition lists \"literals\" and $CLASSES"),
            Word::Literal(literal) if literal.bytes.is_empty() => {
                error(span, "a literal token cannot be empty")
                    .with_hint("write `@` for the empty string")
            }
            Word::Class(name) if !self.classes.contains(&&*name.text) => {
                let near = did_you_mean(&name.text, self.classes.iter().copied())
                    .map(|help| help.replacen('`', "`$", 1));
                let help = near.unwrap_or_else(|| {
                    format!("define it in the `lexer` section: `${} = …;`", name.text)
                });
                error(span, format!("unknown token class `${}`", name.text)).with_help(help)
            }
            _ if self.is_closed => error(span, "`lexer extern` does not list this token"),
            _ if self.uses.len() > MOST_TERMINALS => {
                error(span, format!("this passes the limit on kinds of token, {MOST_TERMINALS}"))
            }
            Word::Literal(literal) => {
                return Some(self.add(key, TokenName::Literal(literal.bytes.clone()), span));
            }
            Word::Class(name) => {
                return Some(self.add(key, TokenName::Class(name.text.clone()), span));
            }
        };
        // The part that could not be read may have defined it.
        if !(self.is_partial && self.is_closed) {
            report.add(mistake);
        }
        None
    }

    fn add(&mut self, key: Key, token: TokenName, span: Span) -> Terminal {
        let terminal = Terminal::new(self.uses.len());
        self.numbers.insert(key, terminal);
        self.uses.push(TokenUse { token, span });
        self.is_in_syntax.push(false);
        terminal
    }

    pub fn check_conditions(
        &self,
        alternative: &Alternative,
        lookahead: usize,
        report: &mut Report,
    ) {
        let is_end = |word: &&Word| self.key(word) == Key::Token(TokenName::End);
        if let Some(end) = alternative.not_after.iter().find(is_end) {
            report.add(error(end.span(), "`$END` can stand only in a right condition"));
        }
        for string in &alternative.not_before {
            if let Some(end) = string[..string.len() - 1].iter().find(is_end) {
                report.add(error(end.span(), "no token can follow `$END`"));
            } else if string.len() > lookahead {
                let message = format!(
                    "this condition is {} tokens long, but the lookahead is at most {lookahead}",
                    string.len()
                );
                let help = format!(
                    "raise it with `#![lookahead({})]`, or put commas between tokens that are each forbidden",
                    string.len()
                );
                report.add(
                    error(string[0].span().to(string[string.len() - 1].span()), message)
                        .with_help(help),
                );
            }
        }
    }

    /// The precedence that `#[prec(word)]` gives.
    pub fn level(&mut self, word: &Word, report: &mut Report) -> Option<Precedence> {
        let Some(level) = self.levels.get_mut(&self.key(word)) else {
            let mut names: Vec<&str> = self
                .levels
                .keys()
                .filter_map(|key| if let Key::Bare(name) = key { Some(&**name) } else { None })
                .collect();
            names.order();
            let near =
                if let Word::Bare(name) = word { did_you_mean(&name.text, names) } else { None };
            let help =
                near.unwrap_or_else(|| "give it a level in the `precedence` section".to_owned());
            report.add(error(word.span(), "this has no precedence").with_help(help));
            return None;
        };
        level.is_named_by_prec = true;
        Some(level.precedence)
    }

    pub fn finish(self, grammar: &mut Grammar, is_partial: bool, report: &mut Report) {
        grammar.precedences = vec![None; self.uses.len()];
        for (key, level) in &self.levels {
            match self.numbers.get(key) {
                Some(terminal) => grammar.precedences[terminal.index()] = Some(level.precedence),
                None if level.is_named_by_prec || is_partial => {}
                None => report.add(warning(
                    level.span,
                    "this has a precedence, but the syntax never uses it",
                )),
            }
        }
        for (token, _) in self
            .uses
            .iter()
            .zip(&self.is_in_syntax)
            .filter(|(_, is_used)| !**is_used && !is_partial)
        {
            report.add(
                error(token.span, "no rule has this token, so the condition would never apply")
                    .with_hint("mend its spelling, or remove it"),
            );
        }
        grammar.tokens = self.uses;
    }
}
