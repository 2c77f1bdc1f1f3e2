//! Knuth's exact test for circularity (1968, corrected 1971), in the order of the trees' sizes.
//!
//! A subtree shows its context only which of its results depend on which inherited attributes. Each
//! such pattern is found with a smallest tree that has it, and is dropped if a tree that is no larger
//! has all its dependencies. A cycle through a `#[circular]` attribute is allowed, so no dependency
//! leads out of one.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use mltg_runtime::span::Span;

use super::model::*;
use super::order::successors;
use super::witness;
use crate::grammar::Grammar;
use crate::report::{Report, warning};
use crate::sorted::{SortedMap, SortedSet};

/// The most dependencies that the test follows before it leaves the question to the run.
const MOST_STEPS: usize = 400_000;

pub type Pattern = SortedSet<(SlotId, SlotId)>;
pub type Graph = SortedMap<Occurrence, Vec<Occurrence>>;

/// A form, with a known tree for each child that is no token.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Subtree {
    /// Its nodes of rules.
    pub size: usize,
    pub form: FormId,
    pub children: Vec<usize>,
    pub pattern: Pattern,
    /// Those of a list, as far as its bounds tell them apart.
    pub passes: usize,
}

pub struct Search<'a> {
    pub model: &'a Attributes,
    pub trees: Vec<Subtree>,
    /// For each symbol its trees, the smallest first.
    pub by_symbol: Vec<Vec<usize>>,
    open: BinaryHeap<Reverse<Subtree>>,
    /// For each form, its smallest tree with a cycle at its root.
    pub cyclic: SortedMap<FormId, Subtree>,
    steps: usize,
}

pub fn check(model: &Attributes, grammar: &Grammar, section: Span, report: &mut Report) {
    let by_symbol = vec![Vec::new(); model.symbols.len()];
    let mut search = Search {
        model,
        trees: Vec::new(),
        by_symbol,
        open: BinaryHeap::new(),
        cyclic: SortedMap::new(),
        steps: 0,
    };
    if search.is_strongly_non_circular() {
        return;
    }
    search.run();
    if let Some(mistake) = witness::describe(&search, grammar) {
        report.add(mistake);
    } else if search.steps > MOST_STEPS {
        let message = format!(
            "the test for cycles passed its limit, {MOST_STEPS} steps, and found none so far"
        );
        report.add(
            warning(section, message).with_note("`evaluate` reports a cycle if its input has one"),
        );
    }
}

impl Search<'_> {
    /// The dependencies in `form`, with those of a pattern for each child.
    pub fn graph<'p>(&self, form: FormId, patterns: impl Iterator<Item = &'p Pattern>) -> Graph {
        let mut graph = Graph::new();
        for equation in self.model.equations_of(form) {
            for input in equation.inputs().filter(|it| self.model.start_value(it.slot).is_none()) {
                graph.entry_or(input, Default::default()).extend(equation.target);
            }
        }
        for ((place, _), pattern) in self.model.nodes(form).zip(patterns) {
            for &(first, slot) in pattern {
                graph
                    .entry_or(Occurrence { place, slot: first }, Default::default())
                    .push(Occurrence { place, slot });
            }
        }
        graph
    }

    /// Nothing if `graph` has a cycle. It adds the dependencies that it follows to `steps`.
    fn pattern(&self, graph: &Graph, steps: &mut usize) -> Option<Pattern> {
        let is_own = |it: Occurrence, flow| it.place == 0 && self.model.slot(it.slot).flow == flow;
        let mut pattern = Pattern::new();
        for &from in graph.keys() {
            let reached = successors(graph, from);
            *steps += reached.len();
            if reached.contains(&from) {
                return None;
            }
            let results = reached
                .into_iter()
                .filter(|&to| is_own(from, Flow::Inherited) && is_own(to, Flow::Synthesized));
            pattern.extend(results.map(|to| (from.slot, to.slot)));
        }
        Some(pattern)
    }

    /// The quick test, which merges the patterns of a symbol. If it finds no cycle, there is none.
    fn is_strongly_non_circular(&self) -> bool {
        let (mut patterns, mut has_grown) = (vec![Pattern::new(); self.model.symbols.len()], true);
        while std::mem::take(&mut has_grown) {
            for form in (0..self.model.forms.len()).rev().map(FormId::new) {
                let graph = self.graph(
                    form,
                    self.model.nodes(form).map(|(_, symbol)| &patterns[symbol.index()]),
                );
                let Some(pattern) = self.pattern(&graph, &mut 0) else { return false };
                let merged = &mut patterns[self.model.form(form).symbol.index()];
                pattern.into_iter().for_each(|pair| has_grown |= merged.insert(pair));
            }
        }
        true
    }

    fn is_known(&self, tree: &Subtree) -> bool {
        let known = &self.by_symbol[self.model.form(tree.form).symbol.index()];
        let mut alike =
            known.iter().map(|&it| &self.trees[it]).filter(|it| it.passes == tree.passes);
        alike.any(|other| tree.pattern.iter().all(|it| other.pattern.contains(it)))
    }

    /// Whether `tree` can be a child of `form`: a list must be whole, or have room for a pass.
    pub fn fits(&self, form: FormId, tree: &Subtree) -> bool {
        let symbol = self.model.form(tree.form).symbol;
        let (least, most) = self.model.symbol(symbol).bounds;
        match self.model.form(form).symbol == symbol {
            true => most.is_none_or(|most| tree.passes < most),
            false => tree.passes >= least,
        }
    }

    /// The smallest tree of `symbol` that can be a child of `form`.
    pub fn smallest(&self, form: FormId, symbol: SymbolId) -> Option<usize> {
        self.by_symbol[symbol.index()].iter().copied().find(|&it| self.fits(form, &self.trees[it]))
    }

    /// The passes of a tree of `form` whose first child is `first`.
    pub fn passes(&self, form: FormId, first: Option<&Subtree>) -> usize {
        let Symbol { kind, bounds: (least, most), .. } =
            self.model.symbol(self.model.form(form).symbol);
        let earlier = first.filter(|_| *kind == SymbolKind::List);
        earlier.map_or(0, |it| (it.passes + 1).min(most.unwrap_or(*least)))
    }

    fn run(&mut self) {
        let model = self.model;
        model
            .form_ids()
            .filter(|&form| model.nodes(form).next().is_none())
            .for_each(|form| self.combine(form, Vec::new()));
        while let Some(Reverse(tree)) = self.open.pop() {
            let symbol = model.form(tree.form).symbol;
            let known = self.by_symbol[symbol.index()].len();
            self.steps += known;
            // Past the limit each symbol still gets one tree, from which a context can be built.
            let is_short = model.symbol(symbol).bounds.0 >= known;
            if self.steps > MOST_STEPS && !is_short || self.is_known(&tree) {
                continue;
            }
            self.by_symbol[symbol.index()].push(self.trees.len());
            self.trees.push(tree);
            for form in model.form_ids() {
                for (position, _) in
                    model.nodes(form).enumerate().filter(|(_, (_, child))| *child == symbol)
                {
                    self.combine_all(form, position);
                }
            }
        }
    }

    /// Tries the newest tree as child `position` of `form`, with all known trees for the others.
    fn combine_all(&mut self, form: FormId, position: usize) {
        let mut choices: Vec<Vec<usize>> =
            self.model.nodes(form).map(|(_, it)| self.by_symbol[it.index()].clone()).collect();
        choices[position] = vec![self.trees.len() - 1];
        choices.iter_mut().for_each(|trees| trees.retain(|&it| self.fits(form, &self.trees[it])));
        let mut digits = vec![0; choices.len()];
        while choices.iter().all(|trees| !trees.is_empty()) {
            self.combine(
                form,
                digits.iter().zip(&choices).map(|(&digit, trees)| trees[digit]).collect(),
            );
            let next = (0..digits.len()).find(|&index| digits[index] + 1 < choices[index].len());
            let Some(next) = next.filter(|_| self.steps <= MOST_STEPS) else { break };
            digits[..next].fill(0);
            digits[next] += 1;
        }
    }

    fn combine(&mut self, form: FormId, children: Vec<usize>) {
        let own =
            usize::from(self.model.symbol(self.model.form(form).symbol).kind == SymbolKind::Rule);
        let size =
            children.iter().fold(own, |size, &child| size.saturating_add(self.trees[child].size));
        let mut steps = self.steps + 1;
        let pattern = self.pattern(
            &self.graph(form, children.iter().map(|&child| &self.trees[child].pattern)),
            &mut steps,
        );
        self.steps = steps;
        let is_cyclic = pattern.is_none();
        let passes = self.passes(form, children.first().map(|&it| &self.trees[it]));
        let tree = Subtree { size, form, children, pattern: pattern.unwrap_or_default(), passes };
        if is_cyclic && self.cyclic.get(&form).is_none_or(|other| other.size > size) {
            self.cyclic.insert(form, tree.clone());
        }
        if !self.is_known(&tree) {
            self.open.push(Reverse(tree));
        }
    }
}
