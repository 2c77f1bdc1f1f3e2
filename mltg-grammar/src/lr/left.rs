//! Turns left conditions into plain rules. `A<in, out>` is an `A` that stands after a token of class
//! `in`, and after which the last token read is of class `out`. Each nonterminal tells apart only
//! the tokens that matter to it, and does so in every use: so a tree has one copy, and the copies
//! add no conflict.

use std::collections::{BTreeSet, HashMap};

use super::grammar::{Draft, DraftProduction, Sym};
use super::limit;
use crate::bnf::{Bnf, Terminal};
use crate::report::Fallible;

const MOST_COPIES: usize = 200_000;

/// The conditions that a place has to tell apart, by number.
type Needs = BTreeSet<usize>;

/// For each token, the lowest that the needed conditions treat alike. `$END` is the start of input.
type Classes = Vec<Terminal>;

/// A nonterminal after a class of tokens.
struct Use {
    symbol: Sym,
    after: Terminal,
    /// The classes that it can end in.
    ends: BTreeSet<Terminal>,
    users: BTreeSet<usize>,
}

struct Splitter<'a> {
    bnf: &'a Bnf,
    draft: &'a Draft,
    alternatives: Vec<Vec<&'a DraftProduction>>,
    partitions: Vec<Classes>,
    /// For each symbol, its partition of the token before it, and that of its last token.
    before: Vec<usize>,
    last: Vec<usize>,
    uses: Vec<Use>,
    use_numbers: HashMap<(Sym, Terminal), usize>,
    open: BTreeSet<usize>,
    copies: HashMap<(usize, Terminal), Sym>,
    split: Draft,
}

pub fn split(bnf: &Bnf, draft: &Draft) -> Fallible<Draft> {
    let mut splitter = Splitter::new(bnf, draft);
    let starts = draft.starts.iter().map(|copies| copies.first());
    let starts: Vec<_> =
        starts.map(|start| start.map(|&start| splitter.use_of(start, Terminal::END))).collect();
    while let Some(index) = splitter.open.pop_last() {
        splitter.find_ends(index);
        if splitter.uses.len() > MOST_COPIES {
            return splitter.too_many();
        }
    }
    for index in 0..splitter.uses.len() {
        splitter.copy_productions(index)?;
    }
    for start in starts {
        let copies = start.map(|start| splitter.copies_of(start)).unwrap_or_default();
        splitter.split.starts.push(copies.into_iter().map(|(copy, _)| copy).collect());
    }
    Ok(splitter.split)
}

impl<'a> Splitter<'a> {
    fn new(bnf: &'a Bnf, draft: &'a Draft) -> Self {
        let terminals = bnf.terminals.len();
        let mut alternatives = vec![Vec::new(); terminals + draft.nonterminals.len()];
        for production in &draft.productions {
            alternatives[production.left.index()].push(production);
        }
        let lists = bnf.productions.iter().map(|production| &production.not_after[..]);
        let conditions = Vec::from_iter(BTreeSet::from_iter(lists.filter(|list| !list.is_empty())));
        let (before, last) = needs(bnf, draft, &conditions);

        let (mut partitions, mut known) = (Vec::new(), HashMap::new());
        let mut partition = |needs: Needs| {
            *known.entry(needs).or_insert_with_key(|needs| {
                let mut lowest = HashMap::new();
                let classes = (0..terminals).map(Terminal::new).map(|token| {
                    let holds = needs.iter().map(|&need| conditions[need].contains(&token));
                    *lowest.entry(holds.collect::<Vec<_>>()).or_insert(token)
                });
                partitions.push(classes.collect());
                partitions.len() - 1
            })
        };
        Self {
            bnf,
            draft,
            alternatives,
            before: before.into_iter().map(&mut partition).collect(),
            last: last.into_iter().map(&mut partition).collect(),
            partitions,
            uses: Vec::new(),
            use_numbers: HashMap::new(),
            open: BTreeSet::new(),
            copies: HashMap::new(),
            split: Draft { nonterminals: Vec::new(), productions: Vec::new(), starts: Vec::new() },
        }
    }

    fn too_many<T>(&self) -> Fallible<T> {
        Err(limit(self.bnf, "copies of alternatives that left conditions need", MOST_COPIES))
    }

    fn use_of(&mut self, symbol: Sym, previous: Terminal) -> usize {
        let after = self.partitions[self.before[symbol.index()]][previous.index()];
        *self.use_numbers.entry((symbol, after)).or_insert_with(|| {
            self.open.insert(self.uses.len());
            self.uses.push(Use { symbol, after, ends: BTreeSet::new(), users: BTreeSet::new() });
            self.uses.len() - 1
        })
    }

    fn end_class(&self, index: usize, token: Terminal) -> Terminal {
        self.partitions[self.last[self.uses[index].symbol.index()]][token.index()]
    }

    fn possible_productions(&self, index: usize) -> Vec<&'a DraftProduction> {
        let Use { symbol, after, .. } = self.uses[index];
        let mut productions = self.alternatives[symbol.index()].clone();
        productions.retain(|p| !self.bnf.productions[p.origin.index()].not_after.contains(&after));
        productions
    }

    fn find_ends(&mut self, index: usize) {
        for production in self.possible_productions(index) {
            let mut previous = BTreeSet::from([self.uses[index].after]);
            for &symbol in &production.right {
                for token in std::mem::take(&mut previous) {
                    if symbol.index() < self.bnf.terminals.len() {
                        previous.insert(symbol.token());
                    } else {
                        let inner = self.use_of(symbol, token);
                        self.uses[inner].users.insert(index);
                        previous.extend(&self.uses[inner].ends);
                    }
                }
            }
            for token in previous {
                let end = self.end_class(index, token);
                if self.uses[index].ends.insert(end) {
                    self.open.extend(&self.uses[index].users);
                }
            }
        }
    }

    fn copy(&mut self, index: usize, end: Terminal) -> Sym {
        let terminals = self.bnf.terminals.len();
        *self.copies.entry((index, end)).or_insert_with(|| {
            let own = self.uses[index].symbol.index() - terminals;
            self.split.nonterminals.push(self.draft.nonterminals[own]);
            Sym::new(terminals + self.split.nonterminals.len() - 1)
        })
    }

    fn copies_of(&mut self, index: usize) -> Vec<(Sym, Terminal)> {
        let ends = self.uses[index].ends.clone();
        ends.into_iter().map(|end| (self.copy(index, end), end)).collect()
    }

    fn copy_productions(&mut self, index: usize) -> Fallible<()> {
        for production in self.possible_productions(index) {
            let mut partial = vec![(Vec::new(), self.uses[index].after)];
            for &symbol in &production.right {
                for (mut right, previous) in std::mem::take(&mut partial) {
                    let mut choices = if symbol.index() < self.bnf.terminals.len() {
                        vec![(symbol, symbol.token())]
                    } else {
                        let inner = self.use_of(symbol, previous);
                        self.copies_of(inner)
                    };
                    let Some((last, end)) = choices.pop() else { continue };
                    for (copy, end) in choices {
                        partial.push(([&right[..], &[copy]].concat(), end));
                    }
                    right.push(last);
                    partial.push((right, end));
                    if partial.len() + self.split.productions.len() > MOST_COPIES {
                        return self.too_many();
                    }
                }
            }
            for (right, previous) in partial {
                let left = self.copy(index, self.end_class(index, previous));
                let origin = production.origin;
                self.split.productions.push(DraftProduction { left, right, origin });
            }
        }
        Ok(())
    }
}

/// For each symbol, what it must know of the token before it, and what it must tell of its last.
fn needs(bnf: &Bnf, draft: &Draft, conditions: &[&[Terminal]]) -> (Vec<Needs>, Vec<Needs>) {
    let terminals = bnf.terminals.len();
    let mut before = vec![Needs::new(); terminals + draft.nonterminals.len()];
    let mut last = before.clone();
    let mut touching = vec![Vec::new(); before.len()];
    for (index, production) in draft.productions.iter().enumerate() {
        for symbol in production.right.iter().chain([&production.left]) {
            touching[symbol.index()].push(index);
        }
    }
    let mut open = BTreeSet::from_iter(0..draft.productions.len());
    while let Some(index) = open.pop_first() {
        let production = &draft.productions[index];
        let mut grow = |needs: &mut [Needs], symbol: Sym, more: &Needs| {
            if symbol.index() >= terminals && !more.is_subset(&needs[symbol.index()]) {
                needs[symbol.index()].extend(more);
                open.extend(&touching[symbol.index()]);
            }
        };
        let mut needed = last[production.left.index()].clone();
        for &symbol in production.right.iter().rev() {
            grow(&mut last, symbol, &needed);
            needed.clone_from(&before[symbol.index()]);
        }
        let own = &bnf.productions[production.origin.index()].not_after[..];
        needed.extend(conditions.binary_search(&own).ok());
        grow(&mut before, production.left, &needed);
    }
    (before, last)
}
