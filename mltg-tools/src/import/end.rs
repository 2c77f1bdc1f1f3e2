//! The end of input: a description cannot name it in a rule, and has a line end before it.

use mltg_grammar::bnf::{Nonterminal, Symbol};
use mltg_grammar::report::{Report, warning};

use super::grammar::{Comments, END, ERROR, Grammar, Place, Production, Rule};
use super::guess::Role;
use super::spelling::{Spelling, Spellings};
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

/// Warns if line ends are `$NL`, and a sentence can end in another token.
pub fn doubt_last_line_end(grammar: &Grammar, spellings: &Spellings, report: &mut Report) {
    let is_line_end = |it: &Spelling| matches!(it, Spelling::BuiltIn(Role::LineEnd));
    let Some(line_end) = spellings.tokens.iter().position(is_line_end) else { return };
    let count = grammar.rules.len();
    let (mut may_be_empty, mut ends_otherwise) = (vec![false; count], vec![false; count]);
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for production in &grammar.productions {
            let (mut is_empty, mut is_other) = (true, false);
            for symbol in production.right.iter().rev() {
                let (own_empty, own_other) = match *symbol {
                    Symbol::Terminal(it) => (false, it.index() != line_end && it != ERROR),
                    Symbol::Nonterminal(it) => {
                        (may_be_empty[it.index()], ends_otherwise[it.index()])
                    }
                };
                (is_other, is_empty) = (is_other || is_empty && own_other, is_empty && own_empty);
            }
            let left = production.left.index();
            has_changed |= is_empty && !std::mem::replace(&mut may_be_empty[left], true);
            has_changed |= is_other && !std::mem::replace(&mut ends_otherwise[left], true);
        }
    }
    if let Some(start) = grammar.starts.iter().find(|it| ends_otherwise[it.index()]) {
        let message = "a sentence can end without a line end here, but `$NL` ends every input";
        let help =
            "if the grammar does not take a line end there, let its start symbol end in `$NL`";
        report.add(warning(grammar.rules[start.index()].span, message).with_hint(help));
    }
}
