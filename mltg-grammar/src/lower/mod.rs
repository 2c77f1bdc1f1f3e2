//! From the user's grammar to plain productions, each with a plan for its values.
//!
//! Each alternative, and each list that `lists` finds can be shared, is a *unit*. `graph` draws its
//! ways to match, `cuts` finds where its actions need a production to end, `paths` goes from cut to
//! cut, and `produce` writes each path down.

mod cuts;
mod graph;
mod lists;
mod liveness;
mod paths;
pub mod plan;
mod produce;
pub mod route;

use std::collections::{HashMap, VecDeque};

use crate::bnf::*;
use crate::grammar::{Alternative, Grammar, Item, ItemKind, Repeat};
use crate::lr::Automaton;
use crate::report::{Fallible, error};
use crate::sort::Sort;
use crate::sorted::SortedSet;
use crate::spell::{self, Detail};
use graph::{Builder, Label};
use mltg_runtime::order::Order;
use plan::{Operation, Plan};

/// The most steps, and the most productions, that groups and counted repetitions may expand to.
const MOST_STEPS: usize = 4_000_000;
const MOST_PRODUCTIONS: usize = 30_000;
/// How often the tables are built again to find a better time for actions.
const MOST_TRIALS: usize = 12;

mltg_runtime::index_type! {
    UnitId(u32);
}

pub struct Lowered {
    pub bnf: Bnf,
    /// For each production.
    pub plans: Vec<Plan>,
    /// For each Rust action, the arguments that are still needed after it.
    pub given_back: Vec<Vec<usize>>,
    /// For each production, its unit if that has an action before a symbol.
    units: Vec<Option<UnitId>>,
}

/// Lowers `grammar`, which `text` describes. If conflicts touch an alternative with an action in its
/// middle, it tries whether running that action earlier, or later, ends them.
pub fn lower(grammar: &Grammar, text: &str) -> Fallible<(Lowered, Automaton)> {
    let build = |flipped: &SortedSet<UnitId>| -> Fallible<_> {
        let lowered = Lowering::new(grammar, text, flipped).run()?;
        let automaton = Automaton::build(&lowered.bnf)?;
        Ok((lowered, automaton))
    };
    let mut flipped = SortedSet::new();
    let mut best = build(&flipped)?;
    let mut tried = SortedSet::new();
    while tried.len() < MOST_TRIALS {
        let (lowered, automaton) = &best;
        let suspects = automaton.conflicts.iter().map(|conflict| -> SortedSet<UnitId> {
            conflict
                .reduces
                .iter()
                .chain(&conflict.shifts)
                .filter_map(|id| lowered.units[id.index()])
                .collect()
        });
        let groups: Vec<SortedSet<UnitId>> = suspects.collect();
        let all: SortedSet<UnitId> = groups.iter().flatten().copied().collect();
        let singles = all.iter().map(|&unit| SortedSet::from([unit]));
        let mut trials = [all.clone()]
            .into_iter()
            .chain(groups)
            .chain(singles)
            .filter(|units| !units.is_empty());
        let Some(trial) = trials.find_map(|units| {
            Some(flipped.toggled(&units)).filter(|trial| tried.insert(trial.clone()))
        }) else {
            break;
        };
        if let Some(other) =
            build(&trial).ok().filter(|other| other.1.conflicts.len() < automaton.conflicts.len())
        {
            (best, flipped) = (other, trial);
        }
    }
    Ok(best)
}

struct Unit<'g> {
    id: UnitId,
    left: Nonterminal,
    name: String,
    /// What its productions share.
    origin: Production,
    source: UnitSource<'g>,
    has_inner_action: bool,
}

#[derive(Clone, Copy)]
enum UnitSource<'g> {
    Alternative(&'g Alternative, &'g Sort),
    List(&'g Repeat, Option<&'g Sort>),
}

struct Lowering<'g> {
    grammar: &'g Grammar,
    text: &'g str,
    /// The units whose actions run at the other time than is usual for the grammar.
    flipped: &'g SortedSet<UnitId>,
    /// For each instance, whether an action can run while it is parsed.
    has_actions: Vec<bool>,
    given_back: Vec<Vec<usize>>,
    nonterminals: Vec<NonterminalInfo>,
    productions: Vec<(Production, Plan, Option<UnitId>)>,
    open: VecDeque<Unit<'g>>,
    units: usize,
    /// The origin of the unit that is being lowered.
    origin: Production,
    /// By their keys, with and without values.
    lists: HashMap<(String, bool), (Nonterminal, Option<&'g Sort>)>,
    markers: HashMap<(Vec<Terminal>, Vec<Vec<Terminal>>), Nonterminal>,
    size: usize,
}

impl<'g> Lowering<'g> {
    fn new(grammar: &'g Grammar, text: &'g str, flipped: &'g SortedSet<UnitId>) -> Self {
        let has_actions = grammar.fixpoint(|instance, answers| {
            instance
                .alternatives
                .iter()
                .flat_map(|way| &way.items)
                .any(|item| runs_actions(item, answers))
        });
        let named = |instance: &crate::grammar::Instance| NonterminalInfo {
            name: instance.name.clone(),
            rule: Some(instance.rule),
        };
        Self {
            grammar,
            text,
            flipped,
            has_actions,
            given_back: vec![Vec::new(); grammar.actions.len()],
            nonterminals: grammar.instances.iter().map(named).collect(),
            productions: Vec::new(),
            open: VecDeque::new(),
            units: 0,
            origin: Production::default(),
            lists: HashMap::new(),
            markers: HashMap::new(),
            size: 0,
        }
    }

    fn run(mut self) -> Fallible<Lowered> {
        let grammar = self.grammar;
        for (index, instance) in grammar.instances.iter().enumerate() {
            for (number, way) in instance.alternatives.iter().enumerate() {
                self.origin = Production {
                    owner: instance.rule,
                    alternative: number,
                    span: way.span,
                    ..Production::default()
                };
                self.open_unit(
                    Nonterminal::new(index),
                    instance.name.clone(),
                    UnitSource::Alternative(way, &instance.sort),
                );
                // Lists that are built come first, so that those that are not can share their rules.
                for item in &way.items {
                    item.visit(&mut |item| match &item.kind {
                        ItemKind::Repeat(repeat)
                            if item.sort.is_some()
                                && repeat.bounds.most.is_none()
                                && !repeat.uses_outer_names =>
                        {
                            self.shared_list(item, repeat);
                        }
                        _ => {}
                    });
                }
            }
        }
        while let Some(unit) = self.open.pop_front() {
            self.origin = unit.origin.clone();
            self.lower_unit(unit);
            if self.is_too_large() {
                let message = format!(
                    "this passes the limit on the grammar's size, {MOST_PRODUCTIONS} productions and {MOST_STEPS} steps"
                );
                Err(error(self.origin.span, message)
                    .with_hint("lower the counts of its repetitions, or move a part into a rule"))?;
            }
        }
        // Where yacc takes the earlier rule, that is the one earlier in the file.
        self.productions.order_by_key(|(production, ..)| production.span.start);
        let terminal = |index| TerminalInfo {
            spelling: grammar.spelling(Terminal::new(index)),
            precedence: grammar.precedences[index],
        };
        let (productions, (plans, units)) = self
            .productions
            .into_iter()
            .map(|(production, plan, unit)| (production, (plan, unit)))
            .unzip();
        let bnf = Bnf {
            terminals: (0..grammar.tokens.len()).map(terminal).collect(),
            nonterminals: self.nonterminals,
            productions,
            rule_names: grammar.rule_names.iter().map(|name| name.text.clone()).collect(),
            starts: grammar
                .starts
                .iter()
                .map(|start| Nonterminal::new(start.instance.index()))
                .collect(),
            lookahead: grammar.lookahead,
            expect: grammar.expect,
        };
        Ok(Lowered { bnf, plans, given_back: self.given_back, units })
    }

    fn open_unit(&mut self, left: Nonterminal, name: String, source: UnitSource<'g>) {
        let has_inner_action = match source {
            UnitSource::Alternative(way, _) => way
                .items
                .iter()
                .rev()
                .skip_while(|item| item.is_action())
                .any(|item| item.contains(Item::is_action)),
            UnitSource::List(repeat, _) => repeat
                .separator
                .iter()
                .chain([&repeat.item])
                .any(|item| item.contains(Item::is_action)),
        };
        self.open.push_back(Unit {
            id: UnitId::new(self.units),
            left,
            name,
            origin: self.origin.clone(),
            source,
            has_inner_action,
        });
        self.units += 1;
    }

    fn lower_unit(&mut self, unit: Unit<'g>) {
        let graph = match unit.source {
            UnitSource::Alternative(way, sort) => Builder::new(self).of_alternative(way, sort),
            UnitSource::List(repeat, sort) => Builder::new(self).of_list(unit.left, repeat, sort),
        };
        if self.is_too_large() {
            return;
        }
        let live = graph.live_variables();
        for (label, target) in graph.edges.iter().flatten() {
            if let Label::Step { operation: Operation::Act { action, .. }, operands, .. } = label
                && let written = &self.grammar.actions[action.index()]
                && written.is_rust()
            {
                let given_back = &mut self.given_back[action.index()];
                given_back.extend(
                    (0..written.arguments.len())
                        .filter(|&index| live[target.index()].contains(&operands[index])),
                );
                given_back.order();
                given_back.dedup();
            }
        }
        // An action may tell an external lexer something, so there it runs as early as it can.
        let is_eager = self.grammar.external.is_some() != self.flipped.contains(&unit.id);
        let walk = cuts::Walk::new(&graph, &self.grammar.precedences, is_eager);
        paths::Splitter { lowering: self, unit: &unit, graph: &graph, walk: &walk, live: &live }
            .run();
    }

    fn is_too_large(&self) -> bool {
        self.size > MOST_STEPS
            || self.productions.len().max(self.nonterminals.len()) > MOST_PRODUCTIONS
    }

    fn runs_actions(&self, item: &Item) -> bool {
        runs_actions(item, &self.has_actions)
    }

    fn helper(&mut self, name: &str) -> Nonterminal {
        self.nonterminals.push(NonterminalInfo { name: name.to_owned(), rule: None });
        Nonterminal::new(self.nonterminals.len() - 1)
    }

    fn add(&mut self, production: Production, plan: Plan, unit: &Unit<'_>) {
        self.productions.push((production, plan, unit.has_inner_action.then_some(unit.id)));
    }

    /// The rule for one or more passes of the list `item`, and the sort of its value if it has one.
    fn shared_list(
        &mut self,
        item: &'g Item,
        repeat: &'g Repeat,
    ) -> (Nonterminal, Option<&'g Sort>) {
        let key =
            |with_values| (lists::key(self.grammar, self.text, repeat, with_values), with_values);
        let (own_key, shape) = (key(item.sort.is_some()), key(false));
        if let Some(&list) = self.lists.get(&own_key) {
            return list;
        }
        let name = spell::item(self.grammar, item, Detail::Symbols);
        let list = (self.helper(&name), item.sort.as_ref());
        self.lists.insert(own_key, list);
        self.lists.entry(shape).or_insert(list);
        let outer = std::mem::replace(&mut self.origin.span, item.span);
        self.open_unit(list.0, name, UnitSource::List(repeat, list.1));
        self.origin.span = outer;
        list
    }

    /// An empty rule that holds `conditions`, for a group in the middle of an alternative.
    fn marker(&mut self, conditions: Production, unit: &Unit<'_>) -> Nonterminal {
        let key = (conditions.not_after, conditions.not_before);
        if let Some(&marker) = self.markers.get(&key) {
            return marker;
        }
        let left = self.helper(&unit.name);
        self.markers.insert(key.clone(), left);
        self.add(
            Production { left, not_after: key.0, not_before: key.1, ..unit.origin.clone() },
            Plan::default(),
            unit,
        );
        left
    }
}

fn runs_actions(item: &Item, has_actions: &[bool]) -> bool {
    item.contains(|item| {
        item.is_action() || matches!(item.kind, ItemKind::Rule(id) if has_actions[id.index()])
    })
}
