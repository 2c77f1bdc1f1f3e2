//! Numbers the automaton's moves as the driver reads them.

use std::collections::HashMap;

use mltg_runtime::tables::{
    LookaheadId, Move, MoveCodes, NONE, Outline, ProductionId, Rows, StateId,
};

use super::bits::TokenSet;
use super::compress::{self, Row};
use super::deepen::Choice;
use super::grammar::{Prod, Production, Sym};
use super::lr0::{Lr0Id, State};
use super::{Automaton, ParserTables, limit};
use crate::bnf::{Bnf, Terminal};
use crate::report::Fallible;

/// Moves and columns are stored in 16 bits.
const MOST_CODES: usize = MoveCodes::ACCEPT as usize;
const MOVES: &str = "moves (one for each state and lookahead decision, two for each alternative)";

struct Encoder<'a> {
    automaton: &'a Automaton,
    codes: MoveCodes,
    /// For each LR(0) state, the move that enters it.
    entries: Vec<u16>,
    /// The lookahead nodes in use, and their numbers in the tables.
    looks: Vec<u32>,
    look_numbers: HashMap<u32, usize>,
}

pub fn tables(
    automaton: &Automaton,
    bnf: &Bnf,
    token_columns: usize,
    most_dense_cells: usize,
) -> Fallible<ParserTables> {
    let grammar = &automaton.grammar;
    let all = (0..automaton.states).map(Lr0Id::new);
    let kept: Vec<_> = all.clone().filter(|&id| automaton.folded(id).is_none()).collect();
    let plain_codes = kept.len() + 2 * grammar.productions.len();
    if plain_codes > MOST_CODES {
        return Err(limit(bnf, MOVES, MOST_CODES));
    }
    let columns = token_columns + grammar.origins.len();
    if columns > MOST_CODES {
        return Err(limit(bnf, "kinds of token and rules", MOST_CODES));
    }
    let codes =
        MoveCodes { states: kept.len() as u16, productions: grammar.productions.len() as u16 };
    let mut numbers = 0..;
    let entries = all.map(|id| match automaton.folded(id) {
        Some(production) => Move::ShiftReduce(ProductionId::new(production.index())),
        None => Move::Shift(StateId(numbers.next().unwrap_or_default())),
    });
    let entries = entries.map(|entry| codes.encode(entry)).collect();
    let mut encoder =
        Encoder { automaton, codes, entries, looks: Vec::new(), look_numbers: HashMap::new() };
    let rows: Vec<_> = kept.iter().map(|&id| encoder.row(id, token_columns)).collect();
    let lookahead = encoder.lookahead();
    if plain_codes + lookahead.len() > MOST_CODES {
        return Err(limit(bnf, MOVES, MOST_CODES));
    }
    let moves = if rows.len() * columns <= most_dense_cells {
        compress::dense(&rows, token_columns, columns)
    } else {
        let moves = compress::compressed(&rows, token_columns, columns);
        moves.ok_or_else(|| limit(bnf, "different sets of tokens", compress::MOST_SETS))?
    };
    if grammar.productions.iter().any(|production| production.right.len() > MOST_CODES) {
        return Err(limit(bnf, "symbols in an alternative", MOST_CODES));
    }
    let shapes = grammar.productions.iter().flat_map(|production| {
        [(production.left.index() - grammar.terminals) as u16, production.right.len() as u16]
    });
    Ok(ParserTables {
        codes,
        moves,
        shapes: shapes.collect(),
        lookahead,
        outline: outline(automaton, bnf, &kept),
        origins: grammar.productions.iter().map(|production| production.origin).collect(),
    })
}

impl Automaton {
    /// The production of a state that can do nothing but reduce it, whatever comes next.
    pub(super) fn folded(&self, id: Lr0Id) -> Option<Prod> {
        let State { kernel, reductions, .. } = &self.lr0[id.index()];
        let ([_], [reduction]) = (&kernel[..], &reductions[..]) else { return None };
        let is_finished = self.grammar.items[kernel[0].index()].1.is_none();
        let is_conditional = self.grammar.production(reduction.production).has_right_condition();
        (is_finished && !is_conditional).then_some(reduction.production)
    }
}

impl Encoder<'_> {
    fn code(&mut self, choice: Choice) -> u16 {
        self.codes.encode(match choice {
            Choice::Shift(target) => return self.entries[target.index()],
            Choice::Accept => Move::Accept,
            Choice::Error => Move::Error,
            Choice::Reduce(production) => Move::Reduce(ProductionId::new(production.index())),
            Choice::Look(node) => {
                let number = *self.look_numbers.entry(node).or_insert_with(|| {
                    self.looks.push(node);
                    self.looks.len() - 1
                });
                // A number past the limit is refused afterwards, and must not overflow before.
                let room = MOST_CODES - usize::from(self.codes.states + 2 * self.codes.productions);
                Move::Look(LookaheadId::new(number.min(room)))
            }
        })
    }

    fn row(&mut self, id: Lr0Id, token_columns: usize) -> Row {
        let Automaton { grammar, lr0, decisions, .. } = self.automaton;
        let state = &lr0[id.index()];
        let mut decided = TokenSet::new(grammar.terminals);
        let mut tokens = Vec::with_capacity(state.token_transitions);
        for (&(_, token), &choice) in decisions.range((id, Terminal::END)..=(id, Terminal(NONE))) {
            decided.insert(token);
            tokens.extend((choice != Choice::Error).then(|| (token.0, self.code(choice))));
        }
        let mut shifts = state.shifts.clone();
        shifts.subtract(&decided);
        if shifts.contains(Terminal::END) {
            tokens.push((Terminal::END.0, MoveCodes::ACCEPT));
        }
        for &(symbol, target) in &state.transitions[..state.token_transitions] {
            if shifts.contains(symbol.token()) {
                tokens.push((symbol.token().0, self.entries[target.index()]));
            }
        }
        let (mut reduce, mut reduce_on) = (MoveCodes::ERROR, TokenSet::new(grammar.terminals));
        for reduction in &state.reductions {
            let mut code = self.code(Choice::Reduce(reduction.production));
            let mut on = reduction.tokens.clone();
            on.subtract(&decided);
            if on.count() > reduce_on.count() {
                std::mem::swap(&mut reduce, &mut code);
                std::mem::swap(&mut reduce_on, &mut on);
            }
            tokens.extend(on.iter().map(|token| (token.0, code)));
        }
        let gotos = state.gotos().iter().map(|&(left, target)| {
            (
                (token_columns + left.index() - grammar.terminals) as u16,
                self.entries[target.index()],
            )
        });
        Row { reduce, reduce_on, tokens, gotos: gotos.collect() }
    }

    fn lookahead(&mut self) -> Rows {
        let mut rows = Rows::default();
        while let Some(&node) = self.looks.get(rows.len()) {
            let node = &self.automaton.nodes[node as usize];
            let listed = node.entries.iter().map(|&(token, choice)| (token.0, choice));
            let other = (node.otherwise != Choice::Error).then_some((NONE, node.otherwise));
            rows.push_numbers(listed.chain(other).flat_map(|(on, choice)| [on, self.code(choice)]));
        }
        rows
    }
}

fn outline(automaton: &Automaton, bnf: &Bnf, kept: &[Lr0Id]) -> Outline {
    let grammar = &automaton.grammar;
    let mut outline = Outline::default();
    bnf.terminals.iter().for_each(|terminal| outline.spellings.push(terminal.spelling.as_bytes()));
    bnf.rule_names.iter().for_each(|name| outline.rule_names.push(name.as_bytes()));
    let nonterminals = grammar.origins.iter().zip(&grammar.shortest[grammar.terminals..]);
    let nonterminals = nonterminals.flat_map(|(origin, shortest)| {
        let rule = origin.and_then(|origin| bnf.nonterminals[origin.index()].rule);
        let tokens = u16::try_from(shortest.tokens).unwrap_or(u16::MAX);
        [rule.map_or(NONE, |rule| rule.0), shortest.production.0 as u16, tokens]
    });
    outline.nonterminals = nonterminals.collect();
    let productions = grammar.productions.iter().flat_map(|production| {
        let alternative = production.origin.map_or(0, |id| bnf.productions[id.index()].alternative);
        [alternative as u16, u16::from(is_scope(bnf, production))]
    });
    outline.productions = productions.collect();
    for production in &grammar.productions {
        outline.right_sides.push_numbers(production.right.iter().map(|symbol| symbol.0 as u16));
    }
    for id in kept {
        let places = automaton.lr0[id.index()].kernel.iter().map(|&item| grammar.place(item));
        outline.kernels.push_numbers(places.flat_map(|(id, read)| [id.0 as u16, read as u16]));
    }
    outline
}

fn is_scope(bnf: &Bnf, production: &Production) -> bool {
    let token = |symbol: &Sym| bnf.terminals.get(symbol.index());
    let is_literal = |symbol| token(symbol).is_some_and(|token| token.spelling.starts_with('"'));
    let [first, inside @ .., last] = &production.right[..] else { return false };
    is_literal(first) && is_literal(last) && inside.iter().any(|symbol| token(symbol).is_none())
}
