//! The automaton and its sets as plain data, for `mltg check` to print.

use super::bits::TokenSet;
use super::deepen::Choice;
use super::grammar::{Item, Prod};
use super::lr0::Lr0Id;
use super::names::{DOT, Names};
use super::precedence::Candidates;
use super::{Automaton, sets};
use crate::bnf::{Bnf, Terminal};
use crate::sorted::SortedMap;

/// A lookahead decision lists at most this many strings of tokens.
const MOST_STRINGS: usize = 64;

/// FIRST and FOLLOW of one of the user's rules.
pub struct RuleSets {
    pub name: String,
    pub can_be_empty: bool,
    pub first: Vec<String>,
    pub follow: Vec<String>,
}

pub struct StateView {
    pub number: usize,
    /// Its kernel, and the empty productions that it reduces.
    pub items: Vec<String>,
    /// The transitions on tokens and rules.
    pub edges: Vec<(String, usize)>,
    /// What is done, and on which tokens, symbols or strings of tokens.
    pub moves: Vec<(String, Vec<String>)>,
    /// The tokens on which it has a conflict, each with the moves that are not taken.
    pub conflicts: Vec<(String, Vec<String>)>,
    /// The tokens that do not decide alone, and the most that it then reads.
    pub undecided: Vec<String>,
    pub lookahead: usize,
}

impl Automaton {
    /// The sets of the rules that a start symbol leads to.
    pub fn rule_sets(&self, bnf: &Bnf) -> Vec<RuleSets> {
        let (grammar, names) = (&self.grammar, Names { bnf, grammar: &self.grammar });
        let first = sets::first(grammar);
        let follow = sets::follow(grammar, &first);
        // A rule has several copies if it has parameters, or under left conditions.
        let mut rules = SortedMap::new();
        for left in grammar.productions.iter().map(|production| production.left) {
            let Some(rule) = names.nonterminal(left).and_then(|info| info.rule) else { continue };
            let empty =
                || (false, TokenSet::new(grammar.terminals), TokenSet::new(grammar.terminals));
            let sets = rules.entry_or((rule, names.symbol(left)), empty());
            sets.0 |= grammar.is_nullable(left);
            sets.1.add(&first[left.index()]);
            sets.2.add(&follow[left.index()]);
        }
        let rules = rules.into_iter().map(|((_, name), (can_be_empty, first, follow))| {
            let [first, follow] = [first, follow].map(|set| names.tokens(set.iter()));
            RuleSets { name, can_be_empty, first, follow }
        });
        rules.collect()
    }

    pub fn views<'a>(&'a self, bnf: &'a Bnf) -> impl Iterator<Item = StateView> + 'a {
        (0..self.states).map(|index| self.view(bnf, Lr0Id::new(index)))
    }

    /// The states that need more than one token.
    pub fn deep_views(&self, bnf: &Bnf) -> Vec<StateView> {
        let deep = self.decisions.iter().filter(|(_, choice)| matches!(choice, Choice::Look(_)));
        let mut states: Vec<_> = deep.map(|(&(state, _), _)| state).collect();
        states.dedup();
        states.into_iter().map(|state| self.view(bnf, state)).collect()
    }

    fn view(&self, bnf: &Bnf, id: Lr0Id) -> StateView {
        let (grammar, state) = (&self.grammar, &self.lr0[id.index()]);
        let names = Names { bnf, grammar };
        let reduced = state.reductions.iter().map(|it| grammar.production(it.production));
        let empty = reduced.filter(|it| it.right.is_empty()).map(|it| it.first_item);
        let items = state.kernel.iter().copied().chain(empty);
        let edges = state.live_transitions().map(|(on, to)| (names.symbol(on), to.index()));
        let mut view = StateView {
            number: id.index(),
            items: items.map(|item| item_text(names, item)).collect(),
            edges: edges.collect(),
            moves: Vec::new(),
            conflicts: Vec::new(),
            undecided: Vec::new(),
            lookahead: 1,
        };
        let mut tokens = state.shifts.clone();
        state.reductions.iter().for_each(|reduction| _ = tokens.add(&reduction.tokens));
        let mut moves: Vec<(Choice, Vec<String>)> = Vec::new();
        for token in tokens.iter() {
            let choice = self.choice(id, token);
            view.lookahead = view.lookahead.max(choice.depth(&self.nodes));
            view.undecided.extend(matches!(choice, Choice::Look(_)).then(|| names.token(token)));
            for (choice, on) in self.strings(names, token, choice) {
                match moves.iter_mut().find(|known| known.0 == choice) {
                    Some(known) => known.1.push(on),
                    None => moves.push((choice, vec![on])),
                }
            }
        }
        view.moves = moves.into_iter().map(|(choice, on)| (move_text(names, choice), on)).collect();
        let gotos = state.gotos().iter();
        view.moves
            .extend(gotos.map(|&(on, to)| (format!("go to {}", to.0), vec![names.symbol(on)])));
        let from = self.conflicts.partition_point(|conflict| conflict.state < id);
        for conflict in self.conflicts[from..].iter().take_while(|conflict| conflict.state == id) {
            view.conflicts.push((names.token(conflict.token), losers(names, &conflict.candidates)));
        }
        view
    }

    /// The strings of tokens that `choice` tells apart, each with its move.
    fn strings(&self, names: Names<'_>, token: Terminal, choice: Choice) -> Vec<(Choice, String)> {
        let (mut strings, mut open) = (Vec::new(), vec![(choice, names.token(token))]);
        while let Some((choice, on)) = open.pop() {
            match choice {
                Choice::Look(_) if strings.len() >= MOST_STRINGS => strings.push((choice, on)),
                Choice::Look(node) => {
                    let node = &self.nodes[node as usize];
                    let other = (node.otherwise != Choice::Error).then(|| format!("{on} (other)"));
                    open.extend(other.map(|on| (node.otherwise, on)));
                    let entries = node.entries.iter().rev();
                    open.extend(
                        entries.map(|&(next, to)| (to, format!("{on} {}", names.token(next)))),
                    );
                }
                _ => strings.push((choice, on)),
            }
        }
        strings
    }
}

fn losers(names: Names<'_>, candidates: &Candidates) -> Vec<String> {
    candidates.each().skip(1).flatten().map(|id| move_text(names, Choice::Reduce(id))).collect()
}

fn move_text(names: Names<'_>, choice: Choice) -> String {
    match choice {
        Choice::Shift(target) => format!("shift to {}", target.0),
        Choice::Accept => "accept".to_owned(),
        Choice::Reduce(id) => format!("reduce {}", production_text(names, id, None)),
        Choice::Look(_) => "look further".to_owned(),
        Choice::Error => "error".to_owned(),
    }
}

fn item_text(names: Names<'_>, item: Item) -> String {
    let (id, read) = names.grammar.place(item);
    production_text(names, id, Some(read))
}

fn production_text(names: Names<'_>, id: Prod, dot: Option<usize>) -> String {
    let production = names.grammar.production(id);
    let mut words: Vec<_> = production.right.iter().map(|&symbol| names.symbol(symbol)).collect();
    match dot {
        Some(place) => words.insert(place, DOT.to_owned()),
        None if words.is_empty() => words.push("@".to_owned()),
        None => {}
    }
    format!("{} -> {}", names.symbol(production.left), words.join(" "))
}
