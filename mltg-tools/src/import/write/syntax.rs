//! The `precedence` and `syntax` sections.

use std::collections::HashSet;

use mltg_grammar::bnf::{Associativity, Symbol, Terminal};

use super::page::{Page, fits};
use crate::import::grammar::{Comments, Grammar, Place, Production};
use crate::import::names::Names;
use crate::import::spelling::{Spelling, Spellings};

pub struct Syntax<'a> {
    grammar: &'a Grammar,
    tokens: Vec<String>,
    rules: Vec<String>,
}

/// What a comment on an empty alternative says when `@` says it too.
fn is_needless(comment: &str) -> bool {
    let word = comment.trim_matches(|one: char| !one.is_alphabetic()).to_ascii_lowercase();
    matches!(word.as_str(), "" | "empty" | "nothing" | "none" | "epsilon" | "null")
}

impl<'a> Syntax<'a> {
    pub fn new(grammar: &'a Grammar, spellings: &Spellings) -> Self {
        let mut names = Names::without(&["where", "mut", "self", "Self", "super", "crate"]);
        let rules = grammar.rules.iter().map(|rule| names.take(&rule.name)).collect();
        Self { grammar, tokens: spellings.tokens.iter().map(Spelling::written).collect(), rules }
    }

    /// The token that `#[prec]` must name.
    fn stated_precedence(&self, production: &Production) -> Option<Terminal> {
        self.grammar.precedence(production.precedence_of)?;
        production.precedence_of.filter(|&token| production.last_token() != Some(token))
    }

    pub fn precedence(&self, page: &mut Page) {
        let mut is_used = self.grammar.used_tokens();
        for token in self.grammar.productions.iter().filter_map(|one| self.stated_precedence(one)) {
            is_used[token.index()] = true;
        }
        let mut inside = Page::default();
        for level in &self.grammar.levels {
            let used = level.tokens.iter().filter(|token| is_used[token.index()]);
            let words: Vec<_> = used.map(|token| self.tokens[token.index()].clone()).collect();
            let head = match level.associativity {
                Associativity::Left => "    left",
                Associativity::Right => "    right",
                Associativity::Nonassoc => "    nonassoc",
                Associativity::Unstated => "    precedence",
            };
            if !words.is_empty() {
                inside.entry(head, &words, ";", &level.comments);
            }
        }
        if !inside.text.is_empty() {
            page.gap();
            page.line(0, &format!("precedence {{\n{}}}", inside.text));
        }
    }

    /// The order of `rivals` is kept, since the earlier of two reductions wins.
    pub fn syntax(&self, page: &mut Page, rivals: &HashSet<usize>) {
        page.gap();
        page.line(0, "syntax {");
        for start in &self.grammar.starts {
            page.line(4, &format!("-> {};", self.rules[start.index()]));
        }
        let (mut rule, mut actions): (Vec<&Production>, Vec<&Production>) = Default::default();
        let mut waiting = Vec::new();
        for (index, production) in self.grammar.productions.iter().enumerate() {
            if production.place == Place::Action {
                waiting.push((production, rivals.contains(&index)));
                continue;
            }
            let must_precede = waiting.iter().any(|&(_, is_rival)| is_rival);
            let is_new = rule.last().is_none_or(|last| last.left != production.left);
            if is_new || must_precede || production.place == Place::First {
                self.rule(page, &std::mem::take(&mut rule));
                self.actions(page, &std::mem::take(&mut actions));
            }
            actions.extend(waiting.drain(..).map(|(action, _)| action));
            if must_precede {
                self.actions(page, &std::mem::take(&mut actions));
            }
            rule.push(production);
        }
        self.rule(page, &rule);
        self.actions(page, &actions);
        page.line(0, "}");
    }

    fn actions(&self, page: &mut Page, actions: &[&Production]) {
        for action in actions {
            page.line(4, &format!("{} -> @;", self.rules[action.left.index()]));
        }
    }

    fn rule(&self, page: &mut Page, productions: &[&Production]) {
        let Some(first) = productions.first() else { return };
        let name = &self.rules[first.left.index()];
        page.gap();
        page.comments(4, &first.comments.above);
        let head = format!("    {name} ->");
        let is_one_line = productions.len() == 1 && fits(&head, &self.words(first));
        if !is_one_line {
            page.line(4, name);
        }
        for (index, production) in productions.iter().enumerate() {
            let kept = |lines: &[String]| match lines {
                [only] if production.right.is_empty() && is_needless(only) => Vec::new(),
                _ => lines.to_vec(),
            };
            let above = if index == 0 { Vec::new() } else { kept(&production.comments.above) };
            let comments = Comments { above, behind: kept(&production.comments.behind) };
            let head = match index {
                _ if is_one_line => &head,
                0 => "        ->",
                _ => "         |",
            };
            let end = if index + 1 == productions.len() { ";" } else { "" };
            page.entry(head, &self.words(production), end, &comments);
        }
    }

    fn words(&self, production: &Production) -> Vec<String> {
        let token = |token: Terminal| &self.tokens[token.index()];
        let stated = self.stated_precedence(production);
        let mut words = Vec::from_iter(stated.map(|stated| format!("#[prec({})]", token(stated))));
        words.extend(production.right.iter().map(|&symbol| match symbol {
            Symbol::Terminal(id) => token(id).clone(),
            Symbol::Nonterminal(id) => self.rules[id.index()].clone(),
        }));
        words.extend(production.right.is_empty().then(|| "@".to_owned()));
        let forbidden = self.grammar.forbidden_after(production);
        for (index, &id) in forbidden.iter().enumerate() {
            let open = if index == 0 { "![" } else { "" };
            let close = if index + 1 == forbidden.len() { "]" } else { "," };
            words.push(format!("{open}{}{close}", token(id)));
        }
        words
    }
}
