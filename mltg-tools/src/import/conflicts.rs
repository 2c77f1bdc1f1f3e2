//! Builds the automaton, to learn which conflicts the description must accept.

use std::collections::HashSet;

use mltg_grammar::bnf::{self, Bnf, Expect, NonterminalInfo, RuleId, TerminalInfo};
use mltg_grammar::lr::Automaton;
use mltg_grammar::report::{Report, error, warning};

use super::grammar::{Grammar, Production};
use super::useless;

#[derive(Default)]
pub struct Conflicts {
    pub states: usize,
    pub shift_reduce: usize,
    pub reduce_reduce: usize,
    /// The productions for which it matters which is written first.
    pub rivals: HashSet<usize>,
}

fn bnf(grammar: &Grammar) -> Bnf {
    let terminals = grammar.tokens.iter().map(|token| TerminalInfo {
        spelling: format!("`{}`", token.name.text().escape_debug()),
        precedence: token.precedence,
    });
    let nonterminals = grammar.rules.iter().enumerate().map(|(index, rule)| NonterminalInfo {
        name: rule.name.clone(),
        rule: Some(RuleId::new(index)),
    });
    let production = |production: &Production| bnf::Production {
        left: production.left,
        right: production.right.clone(),
        not_before: grammar.forbidden_after(production).into_iter().map(|one| vec![one]).collect(),
        precedence: grammar.precedence(production.precedence_of),
        owner: RuleId::new(production.left.index()),
        span: grammar.rules[production.left.index()].span,
        ..bnf::Production::default()
    };
    Bnf {
        terminals: terminals.collect(),
        nonterminals: nonterminals.collect(),
        productions: grammar.productions.iter().map(production).collect(),
        rule_names: grammar.rules.iter().map(|rule| rule.name.clone()).collect(),
        starts: grammar.starts.clone(),
        lookahead: 1,
        expect: None,
    }
}

/// It reports what would keep the description from passing `mltg check`.
pub fn count(grammar: &Grammar, report: &mut Report) -> Option<Conflicts> {
    if let Some(rule) = useless::cyclic_rule(grammar).map(|id| &grammar.rules[id.index()]) {
        let message = format!("`{}` derives itself, which a description may not", rule.name);
        let hint = "look for a list of things that can be empty, and make each take a token";
        report.add(error(rule.span, message).with_hint(hint));
        return None;
    }
    let mut bnf = bnf(grammar);
    let automaton = report.take(Automaton::build(&bnf))?;
    let (shift_reduce, reduce_reduce) = automaton.conflict_counts();
    bnf.expect = Some(Expect { shift_reduce, reduce_reduce, ..Expect::default() });
    let mut checked = Report::default();
    automaton.check(&bnf, &mut checked);
    report.diagnostics.extend(checked.diagnostics.into_iter().filter(|one| one.is_error()));
    let contests = automaton.conflicts.iter().filter(|conflict| conflict.reduces.len() > 1);
    let rivals = contests.flat_map(|conflict| &conflict.reduces).map(|id| id.index()).collect();
    Some(Conflicts { states: automaton.states, shift_reduce, reduce_reduce, rivals })
}

/// A description cannot take from an alternative the precedence of its last token, as
/// `%no-default-prec` does, or `%prec` with a token that has none. This warns if that matters.
pub fn restore_default_precedence(grammar: &mut Grammar, report: &mut Report) {
    let is_bare = |production: &Production| {
        grammar.precedence(production.precedence_of).is_none()
            && grammar.precedence(production.last_token()).is_some()
    };
    let bare: Vec<_> = grammar.productions.iter().map(is_bare).collect();
    if !bare.contains(&true) {
        return;
    }
    let counts = |grammar: &Grammar| {
        count(grammar, &mut Report::default()).map(|it| (it.shift_reduce, it.reduce_reduce))
    };
    let before = counts(grammar);
    for (production, _) in grammar.productions.iter_mut().zip(&bare).filter(|(_, is)| **is) {
        production.precedence_of = production.last_token();
    }
    if counts(grammar) != before {
        let message = "an alternative here had no precedence, and now has that of its last token";
        for (production, _) in grammar.productions.iter().zip(&bare).filter(|(_, is)| **is) {
            let span = grammar.rules[production.left.index()].span;
            report.add(warning(span, message).with_note("it may settle a conflict otherwise"));
        }
    }
}
