//! From productions to parse tables.
//!
//! `grammar` and `left` resolve left conditions; `lr0` and `lalr` build the automaton, with the
//! right conditions of one token; `precedence` and then `deepen` decide what is left; `encode` and
//! `compress` lay the tables out, and `chains` shortens ways through them. `check` and `explain`
//! write the messages, and `inspect` and `print` show the automaton.

mod bits;
mod chains;
mod check;
mod compress;
mod deepen;
mod encode;
mod explain;
mod grammar;
mod inspect;
mod intern;
mod lalr;
mod left;
mod loops;
mod lr0;
mod names;
mod precedence;
mod print;
mod sets;
mod simulate;

use std::collections::BTreeMap;

use mltg_runtime::diagnostic::Diagnostic;
use mltg_runtime::order::Order;
use mltg_runtime::tables::{MoveCodes, Moves, Outline, Packed, Rows};

use self::deepen::{Choice, Deepener, LookNode};
pub use self::explain::{Explanation, MOST_EXPLAINED, Reading, Verdict};
use self::grammar::{Grammar, Sym};
pub use self::inspect::{RuleSets, StateView};
use self::lr0::{Closure, Lr0Id, State};
use self::precedence::Candidates;
pub use self::print::dot;
use crate::bnf::{Bnf, BnfId, Terminal};
use crate::report::{Fallible, error};
pub use chains::chains;

/// A table with more cells than this is compressed.
const MOST_DENSE_CELLS: usize = 1 << 16;

/// The LALR(k) automaton, with any conflicts that remain settled as yacc would.
pub struct Automaton {
    /// The number of LR(0) states, with none after the end of input.
    pub states: usize,
    /// The most tokens of lookahead that a state needs.
    pub lookahead: usize,
    pub conflicts: Vec<Conflict>,
    grammar: Grammar,
    lr0: Vec<State>,
    /// The moves that a state's sets of tokens do not give alone.
    decisions: BTreeMap<(Lr0Id, Terminal), Choice>,
    nodes: Vec<LookNode>,
}

/// A state and a first token for which no amount of lookahead within the ceiling decides.
pub struct Conflict {
    pub reduces: Vec<BnfId>,
    /// The productions that would shift the token.
    pub shifts: Vec<BnfId>,
    pub token: Terminal,
    state: Lr0Id,
    /// The moves in conflict, and those before long conditions struck some.
    candidates: Candidates,
    contenders: Candidates,
}

/// The parser's part of `Tables`.
pub struct ParserTables {
    pub codes: MoveCodes,
    pub moves: Moves,
    pub shapes: Packed,
    pub lookahead: Rows,
    /// All but its samples.
    pub outline: Outline,
    /// For each production of the tables, the one that it is or is a copy of; `None` for a start's.
    /// It has the same number of symbols.
    pub origins: Vec<Option<BnfId>>,
}

impl Automaton {
    /// It fails only past a limit, or if a start symbol matches nothing. Conflicts are cheap to
    /// find, and are not explained here. A condition longer than the lookahead is enforced, and is
    /// left for [`Self::check`] to refuse.
    pub fn build(bnf: &Bnf) -> Fallible<Self> {
        let grammar = Grammar::new(bnf)?;
        let mut lr0 =
            lr0::states(&grammar).ok_or_else(|| limit(bnf, "states", lr0::MOST_STATES))?;
        lalr::add_lookahead(&grammar, &mut lr0);
        let open: Vec<_> = lr0.iter_mut().map(|it| precedence::apply(bnf, &grammar, it)).collect();
        let numbers = lr0::drop_unreachable(&mut lr0, grammar.starts.len());
        let open = numbers.into_iter().zip(open).filter_map(|(state, open)| Some((state?, open)));
        let open: Vec<_> = open.filter(|(_, tokens)| !tokens.is_empty()).collect();

        let (mut decisions, mut conflicts, mut nodes) = (BTreeMap::new(), Vec::new(), Vec::new());
        if !open.is_empty() {
            let mut deepener = Deepener::new(bnf, &grammar, &lr0);
            let mut closure = Closure::new(&grammar);
            for (state, tokens) in open {
                let items = closure.of(&lr0[state.index()].kernel);
                for (token, candidates) in tokens {
                    let cell = (state, token);
                    let decided = deepener.decide(cell, &candidates, bnf.lookahead);
                    let choice = decided.unwrap_or_else(|_| {
                        let (choice, left) = deepener.settle(cell, &candidates);
                        if left.count() > 1 {
                            conflicts.push(Conflict::new(&grammar, items, cell, left, candidates));
                        }
                        choice
                    });
                    decisions.insert(cell, choice);
                }
            }
            nodes = deepener.nodes.values;
        }
        let lookahead = decisions.values().map(|choice| choice.depth(&nodes)).max().unwrap_or(1);
        Ok(Self { states: lr0.len(), lookahead, conflicts, grammar, lr0, decisions, nodes })
    }

    /// Shift/reduce and reduce/reduce conflicts, counted as Bison counts them.
    pub fn conflict_counts(&self) -> (usize, usize) {
        let candidates = self.conflicts.iter().map(|conflict| &conflict.candidates);
        let shift_reduce = candidates.clone().filter(|candidates| candidates.shifts).count();
        (shift_reduce, candidates.map(|candidates| candidates.reduces.len() - 1).sum())
    }

    /// `token_columns` is the terminals, the invalid kind, and the undecided soft kinds.
    pub fn tables(&self, bnf: &Bnf, token_columns: usize) -> Fallible<ParserTables> {
        self.tables_dense_up_to(bnf, token_columns, MOST_DENSE_CELLS)
    }

    /// As [`Self::tables`], compressed if the matrix would have more than so many `cells`.
    pub fn tables_dense_up_to(
        &self,
        bnf: &Bnf,
        token_columns: usize,
        cells: usize,
    ) -> Fallible<ParserTables> {
        match self.loop_error(bnf) {
            Some(diagnostic) => Err(diagnostic.into()),
            None => encode::tables(self, bnf, token_columns, cells),
        }
    }

    /// What the tables do in a state with a token.
    fn choice(&self, id: Lr0Id, token: Terminal) -> Choice {
        let state = &self.lr0[id.index()];
        if let Some(production) = self.folded(id) {
            Choice::Reduce(production)
        } else if let Some(&choice) = self.decisions.get(&(id, token)) {
            choice
        } else if state.shifts.contains(token) {
            Choice::shift(state, token)
        } else {
            let reduction = state.reductions.iter().find(|it| it.tokens.contains(token));
            reduction.map_or(Choice::Error, |reduction| Choice::Reduce(reduction.production))
        }
    }
}

impl Conflict {
    fn new(
        grammar: &Grammar,
        items: &[grammar::Item],
        (state, token): (Lr0Id, Terminal),
        candidates: Candidates,
        contenders: Candidates,
    ) -> Self {
        let origin = |id| grammar.production(id).origin;
        let items = items.iter().map(|item| grammar.items[item.index()]);
        let shifting = items.filter(|&(_, next)| candidates.shifts && next == Some(Sym::of(token)));
        let mut shifts: Vec<_> = shifting.filter_map(|(id, _)| origin(id)).collect();
        shifts.order();
        shifts.dedup();
        let reduces = candidates.reduces.iter().filter_map(|&id| origin(id)).collect();
        Self { reduces, shifts, token, state, candidates, contenders }
    }
}

fn limit(bnf: &Bnf, what: &str, most: usize) -> Box<Diagnostic> {
    let span = bnf.productions.first().map(|production| production.span).unwrap_or_default();
    error(span, format!("the grammar is past the limit on {what}, {most}")).into()
}
