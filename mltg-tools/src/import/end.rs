//! Replaces the end of input where a rule names it, which a description cannot.

use mltg_grammar::bnf::{Nonterminal, Symbol};

use super::grammar::{Comments, END, Grammar, Place, Production, Rule};
use super::useless;

fn replace(grammar: &mut Grammar, old: Symbol, new: Symbol) {
    let symbols = grammar.productions.iter_mut().flat_map(|production| &mut production.right);
    symbols.filter(|symbol| **symbol == old).for_each(|symbol| *symbol = new);
}

/// It becomes an empty rule that no token may follow. That rule comes first, so that it wins
/// a conflict as the shift did. Where it would let a rule derive itself, the token stays.
pub fn turn_into_rule(grammar: &mut Grammar) {
    let holds_end = |production: &&Production| production.tokens().any(|token| token == END);
    let Some(user) = grammar.productions.iter().find(holds_end) else { return };
    let span = grammar.rules[user.left.index()].span;
    let is_called = |rule| grammar.productions.iter().any(|one| one.rules().any(|it| it == rule));
    let ends_all = grammar.productions.iter().filter(holds_end).all(|production| {
        !is_called(production.left)
            && !production.right[..production.right.len() - 1].contains(&Symbol::Terminal(END))
    });
    let left = Nonterminal::new(grammar.rules.len());
    grammar.rules.push(Rule { name: "end_of_input".to_owned(), span });
    replace(grammar, Symbol::Terminal(END), Symbol::Nonterminal(left));
    let name = grammar.tokens[END.index()].name.text();
    let above = vec![format!("It stands for the token `{name}`.")];
    let comments = Comments { above, behind: Vec::new() };
    let (right, place) = (Vec::new(), Place::First);
    let empty = Production { left, right, precedence_of: None, place, comments };
    grammar.productions.insert(0, empty);
    if useless::cyclic_rule(grammar).is_some() {
        grammar.productions.remove(0);
        grammar.rules.pop();
        replace(grammar, Symbol::Nonterminal(left), Symbol::Terminal(END));
    } else if !ends_all {
        grammar.only_at_end = Some(left);
    }
}
