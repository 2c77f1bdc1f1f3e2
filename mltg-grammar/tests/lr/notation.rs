//! A short notation for lowered grammars: `E -> ^+ E + E !* | id ; F -> @`.
//!
//! A word with a rule is a nonterminal, and the first is the start. One that begins with `_` is a
//! helper, and `_action` runs an action. `^t` is a left condition, and `!t.u` a right one.
//! `%left`, `%right` and `%nonassoc` clauses give precedence.

use mltg_grammar::bnf::{
    Associativity, Bnf, Nonterminal, NonterminalInfo, Precedence, Production, RuleId, Symbol,
    Terminal, TerminalInfo,
};
use mltg_runtime::span::Span;

pub fn bnf(text: &str, lookahead: usize) -> Bnf {
    let mut bnf = Bnf { lookahead, starts: vec![Nonterminal(0)], ..Bnf::default() };
    token(&mut bnf, "$END");
    let (levels, rules): (Vec<_>, Vec<_>) =
        text.split(" ; ").map(str::trim).partition(|clause| clause.starts_with('%'));
    for (level, clause) in (0..).zip(levels) {
        let (kind, tokens) = clause.split_once(' ').unwrap();
        let associativity = match kind {
            "%left" => Associativity::Left,
            "%right" => Associativity::Right,
            _ => Associativity::Nonassoc,
        };
        for word in tokens.split_whitespace() {
            let token = token(&mut bnf, word);
            bnf.terminals[token.index()].precedence = Some(Precedence { level, associativity });
        }
    }
    let rules: Vec<_> = rules.iter().map(|rule| rule.split_once(" -> ").unwrap()).collect();
    for (name, _) in &rules {
        let rule = (!name.starts_with('_')).then(|| RuleId::new(bnf.rule_names.len()));
        bnf.rule_names.extend(rule.map(|_| name.to_string()));
        bnf.nonterminals.push(NonterminalInfo { name: name.to_string(), rule });
    }
    let mut owner = RuleId(0);
    for (index, (name, alternatives)) in rules.iter().enumerate() {
        owner = bnf.nonterminals[index].rule.unwrap_or(owner);
        for (alternative, words) in alternatives.split(" | ").enumerate() {
            let start = words.as_ptr() as usize - text.as_ptr() as usize;
            let span = Span::new(start, start + words.len());
            let (left, action) = (Nonterminal::new(index), (*name == "_action").then_some(span));
            let blank = Production { left, owner, alternative, span, action, ..Default::default() };
            let production = filled(&mut bnf, blank, words);
            bnf.productions.push(production);
        }
    }
    bnf
}

fn filled(bnf: &mut Bnf, mut production: Production, words: &str) -> Production {
    for word in words.split_whitespace().filter(|&word| word != "@") {
        if let Some(word) = word.strip_prefix('^') {
            production.not_after.push(token(bnf, word));
        } else if let Some(words) = word.strip_prefix('!') {
            production.not_before.push(words.split('.').map(|word| token(bnf, word)).collect());
        } else if let Some(index) = bnf.nonterminals.iter().position(|it| it.name == word) {
            production.right.push(Symbol::Nonterminal(Nonterminal::new(index)));
        } else {
            let token = token(bnf, word);
            production.right.push(Symbol::Terminal(token));
            production.precedence = bnf.terminals[token.index()].precedence;
        }
    }
    production
}

fn token(bnf: &mut Bnf, word: &str) -> Terminal {
    let spelling = if word.starts_with('$') { word.to_owned() } else { format!("\"{word}\"") };
    let known = bnf.terminals.iter().position(|it| it.spelling == spelling);
    Terminal::new(known.unwrap_or_else(|| {
        bnf.terminals.push(TerminalInfo { spelling, precedence: None });
        bnf.terminals.len() - 1
    }))
}
