//! The meaning of a grammar, with no automaton: every derivation is written out, and those whose
//! conditions fail are struck.

use std::collections::BTreeMap;

use mltg_grammar::bnf::{Bnf, Symbol, Terminal};

use crate::random::{length, shortest};

const MOST_STEPS: usize = 20_000;

/// Productions in the order of their reduction, each with the number of tokens before its end.
pub type Tree = Vec<(usize, usize)>;

#[derive(Clone, Copy)]
enum Task {
    Derive(Symbol),
    Finish(usize),
}

/// The valid trees of all sentences of up to `most` tokens, unless there are too many.
pub fn all(bnf: &Bnf, start: usize, most: usize) -> Option<BTreeMap<Vec<Terminal>, Vec<Tree>>> {
    let shortest = shortest(bnf);
    let mut found = BTreeMap::<_, Vec<Tree>>::new();
    let root = Task::Derive(Symbol::Nonterminal(bnf.starts[start]));
    let mut open = vec![(vec![root], Vec::new(), Tree::new())];
    for _ in 0..MOST_STEPS {
        let Some((mut tasks, mut tokens, mut tree)) = open.pop() else { return Some(found) };
        match tasks.pop() {
            None if right_conditions_hold(bnf, &tokens, &tree) => {
                found.entry(tokens).or_default().push(tree);
            }
            None => {}
            Some(Task::Finish(production)) => {
                tree.push((production, tokens.len()));
                open.push((tasks, tokens, tree));
            }
            Some(Task::Derive(Symbol::Terminal(token))) => {
                tokens.push(token);
                open.push((tasks, tokens, tree));
            }
            Some(Task::Derive(Symbol::Nonterminal(rule))) => {
                for (index, production) in bnf.productions.iter().enumerate() {
                    let is_banned = tokens.last().is_some_and(|t| production.not_after.contains(t));
                    if production.left != rule || is_banned {
                        continue;
                    }
                    let mut tasks = [&tasks[..], &[Task::Finish(index)]].concat();
                    tasks.extend(production.right.iter().rev().copied().map(Task::Derive));
                    let lengths = tasks.iter().map(|task| match *task {
                        Task::Derive(symbol) => length(&shortest, symbol).unwrap(),
                        Task::Finish(_) => 0,
                    });
                    if tokens.len() + lengths.sum::<usize>() <= most {
                        open.push((tasks, tokens.clone(), tree.clone()));
                    }
                }
            }
        }
    }
    None
}

fn right_conditions_hold(bnf: &Bnf, tokens: &[Terminal], tree: &Tree) -> bool {
    let padded = [tokens, &[Terminal::END; 8]].concat();
    tree.iter().all(|&(production, end)| {
        !bnf.productions[production].not_before.iter().any(|ban| padded[end..].starts_with(ban))
    })
}

/// Every string of up to `most` of the grammar's tokens.
pub fn strings(bnf: &Bnf, most: usize) -> Vec<Vec<Terminal>> {
    let (mut all, mut done) = (vec![Vec::new()], 0);
    while let Some(string) = all.get(done).filter(|string| string.len() < most).cloned() {
        let longer = |token| [&string[..], &[Terminal::new(token)]].concat();
        all.extend((1..bnf.terminals.len()).map(longer));
        done += 1;
    }
    all
}
