//! Finds the rules that take part in no sentence, and those that derive themselves.

use mltg_grammar::bnf::Nonterminal;
use mltg_grammar::report::{Report, error, warning};

use super::grammar::{Grammar, Place, Production};

/// For each rule, whether it derives some text by productions that `admit` lets in.
fn deriving(grammar: &Grammar, admit: impl Fn(&Production) -> bool) -> Vec<bool> {
    let mut users = vec![Vec::new(); grammar.rules.len()];
    let mut missing = vec![0_usize; grammar.productions.len()];
    let mut work = Vec::new();
    for (index, production) in grammar.productions.iter().enumerate().filter(|(_, one)| admit(one))
    {
        for rule in production.rules() {
            users[rule.index()].push(index);
            missing[index] += 1;
        }
        work.extend((missing[index] == 0).then_some(production.left));
    }
    let mut derives = vec![false; grammar.rules.len()];
    while let Some(rule) = work.pop() {
        derives[rule.index()] = true;
        for user in std::mem::take(&mut users[rule.index()]) {
            missing[user] -= 1;
            work.extend((missing[user] == 0).then_some(grammar.productions[user].left));
        }
    }
    derives
}

/// Drops useless productions, as Bison does.
pub fn remove(grammar: &mut Grammar, report: &mut Report) {
    let ends = deriving(grammar, |_| true);
    let can_end = |production: &Production| production.rules().all(|rule| ends[rule.index()]);
    let mut callees = vec![Vec::new(); grammar.rules.len()];
    for production in grammar.productions.iter().filter(|one| can_end(one)) {
        callees[production.left.index()].extend(production.rules());
    }
    let mut is_reached = vec![false; grammar.rules.len()];
    let mut work = grammar.starts.clone();
    while let Some(rule) = work.pop() {
        is_reached[rule.index()] = true;
        work.append(&mut callees[rule.index()]);
    }
    let mut is_action = vec![false; grammar.rules.len()];
    for production in &grammar.productions {
        is_action[production.left.index()] = production.place == Place::Action;
    }
    for (index, rule) in grammar.rules.iter().enumerate().filter(|&(index, _)| !is_action[index]) {
        let name = &rule.name;
        if !ends[index] && grammar.starts.contains(&Nonterminal::new(index)) {
            report.add(error(rule.span, format!("the start symbol `{name}` derives no sentence")));
        } else if !ends[index] {
            let message = format!("`{name}` derives no sentence, so it and its uses are left out");
            report.add(warning(rule.span, message));
        } else if !is_reached[index] {
            let message = format!("no start symbol leads to `{name}`, so it is left out");
            report.add(warning(rule.span, message));
        }
    }
    grammar.productions.retain(|one| is_reached[one.left.index()] && can_end(one));
}

/// A rule that can derive just itself.
pub fn cyclic_rule(grammar: &Grammar) -> Option<Nonterminal> {
    let is_nullable = deriving(grammar, |production| production.last_token().is_none());
    let count = grammar.rules.len();
    let (mut sources, mut targets) = (vec![Vec::new(); count], vec![Vec::new(); count]);
    for production in grammar.productions.iter().filter(|one| one.last_token().is_none()) {
        let solid = production.rules().filter(|rule| !is_nullable[rule.index()]).count();
        for rule in production.rules() {
            if solid == usize::from(!is_nullable[rule.index()]) {
                sources[rule.index()].push(production.left.index());
                targets[production.left.index()].push(rule.index());
            }
        }
    }
    // Peel off the rules that lead to no cycle. From any other, enough steps end on one.
    let mut open: Vec<_> = targets.iter().map(Vec::len).collect();
    let mut work: Vec<_> = (0..count).filter(|&rule| open[rule] == 0).collect();
    while let Some(rule) = work.pop() {
        for &source in &sources[rule] {
            open[source] -= 1;
            work.extend((open[source] == 0).then_some(source));
        }
    }
    let mut rule = open.iter().position(|&left| left > 0)?;
    let mut is_seen = vec![false; count];
    while !std::mem::replace(&mut is_seen[rule], true) {
        rule = *targets[rule].iter().find(|&&next| open[next] > 0)?;
    }
    Some(Nonterminal::new(rule))
}
