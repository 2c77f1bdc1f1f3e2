//! Searches for one input with two trees that part at a conflict. Both derivations grow outwards from
//! the choice until they are the same nonterminal over the same symbols. The idea is that of
//! Isradisaikul and Myers, "Finding Counterexamples from Parsing Conflicts" (2015).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::context::{self, Goal};
use super::derivation::Derivation;
use super::facts::{Cost, Facts, Leading};
use super::forms::{Forms, PrefixId, SuffixId};
use crate::lr::grammar::{Item, Sym};
use crate::lr::intern::Set;
use crate::lr::lr0::Lr0Id;
use crate::lr::simulate::Budget;

/// A token of the example counts as so many steps, so that short examples come first.
const TOKEN_WEIGHT: Cost = 8;
/// The cost of a production that does not bring the two sides nearer.
const DETOUR: Cost = 4 * TOKEN_WEIGHT;
/// So many states or symbols visited are as much work as one node.
const VISITS_A_NODE: usize = 8;

/// One reading: a nonterminal, its part before the choice, and the part not yet matched.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Side {
    left: Sym,
    prefix: PrefixId,
    suffix: SuffixId,
}

#[derive(Clone, Copy)]
enum Change {
    Begin([Item; 2]),
    /// Both sides have the same symbol next.
    Match,
    Expand(usize, Item),
    Wrap(usize, Item),
}

#[derive(Clone, Copy)]
struct Node {
    sides: [Side; 2],
    /// Whether the conflict's token has yet to be matched.
    waits: bool,
    /// The cost of the steps, and of the symbols matched.
    spent: Cost,
    parent: usize,
    change: Change,
}

struct Search<'a> {
    facts: &'a Facts<'a>,
    leading: &'a Leading,
    forms: Forms<'a>,
    nodes: Vec<Node>,
    open: BinaryHeap<Reverse<(Cost, usize)>>,
    seen: Set<([Side; 2], bool)>,
}

/// Two whole derivations of one sentence, each with one of its `items` in `state`.
pub fn find(
    facts: &Facts<'_>,
    leading: &Leading,
    (state, items): (Lr0Id, &[Vec<Item>; 2]),
    budget: &mut Budget,
) -> Option<[Derivation; 2]> {
    let (nodes, open, seen) = Default::default();
    let mut search = Search { facts, leading, forms: Forms::new(facts, state), nodes, open, seen };
    for items in items[0].iter().flat_map(|&one| items[1].iter().map(move |&other| [one, other])) {
        let sides = items.map(|item| {
            let (production, before, after) = facts.split(item);
            let suffix = search.forms.suffix(after, SuffixId(0));
            Some(Side {
                left: production.left,
                prefix: search.forms.prefix(before, PrefixId(0))?,
                suffix,
            })
        });
        if let [Some(one), Some(other)] = sides {
            let change = Change::Begin(items);
            search.add(Node { sides: [one, other], waits: true, spent: 0, parent: 0, change });
        }
    }
    while let Some(Reverse((_, index))) = search.open.pop() {
        let Node { sides: [one, other], waits, .. } = search.nodes[index];
        if !search.seen.insert(([one, other], waits)) {
            continue;
        }
        let nodes = search.nodes.len();
        if one == other
            && one.suffix == SuffixId(0)
            && let Some(derivations) = search.complete(index, budget)
        {
            return Some(derivations);
        }
        search.advance(index);
        let visits = std::mem::take(&mut search.forms.work);
        budget.spend(1 + search.nodes.len() - nodes + visits / VISITS_A_NODE).ok()?;
    }
    None
}

impl Search<'_> {
    fn add(&mut self, node: Node) {
        let [one, other] = node.sides.map(|side| &self.forms.suffixes[side.suffix.index()]);
        let is_possible = if node.waits {
            [one, other].iter().all(|it| it.cost == 0 || it.first.contains(self.leading.token))
        } else {
            one.cost == 0 || other.cost == 0 || one.first.meets(&other.first)
        };
        if is_possible {
            let [before, other_before] =
                node.sides.map(|it| self.forms.prefixes[it.prefix.index()].cost);
            let tokens = before.max(other_before) + one.cost.max(other.cost);
            self.open.push(Reverse((node.spent + TOKEN_WEIGHT * tokens, self.nodes.len())));
            self.nodes.push(node);
        }
    }

    fn advance(&mut self, parent: usize) {
        let node = Node { parent, spent: self.nodes[parent].spent + 1, ..self.nodes[parent] };
        match node.sides.map(|side| self.forms.suffixes[side.suffix.index()].split) {
            [None, None] => {
                let lengths = node.sides.map(|it| self.forms.prefixes[it.prefix.index()].length);
                let behind = (0..2).filter(|&side| lengths[side] <= lengths[1 - side]);
                behind.for_each(|side| self.wrap(node, side));
            }
            [None, Some((head, tail))] | [Some((head, tail)), None] => {
                let ended = usize::from(node.sides[1].suffix == SuffixId(0));
                self.wrap(node, ended);
                if self.facts.grammar.is_nullable(head) {
                    let empty = self.facts.grammar.shortest[head.index()].production;
                    let item = self.facts.grammar.production(empty).first_item;
                    self.expand(node, 1 - ended, item, tail);
                }
            }
            [Some(one), Some(other)] => {
                let is_same = one.0 == other.0;
                let way = self.leading.ways[one.0.index()].map(|way| way.0);
                if is_same && let Some(extra) = if node.waits { way } else { Some(0) } {
                    let mut node = Node { waits: false, change: Change::Match, ..node };
                    (node.sides[0].suffix, node.sides[1].suffix) = (one.1, other.1);
                    node.spent += TOKEN_WEIGHT * (self.facts.cost(one.0) + extra);
                    self.add(node);
                }
                self.derive_heads(node, [one, other]);
            }
        }
    }

    /// Where one head can begin with the other, the productions that lead there are tried first.
    fn derive_heads(&mut self, node: Node, splits: [(Sym, SuffixId); 2]) {
        let (grammar, heads) = (self.facts.grammar, splits.map(|split| split.0));
        let leads = [1, 0].map(|other| self.forms.leaders(heads[other]));
        let are_related = (0..2).any(|side| leads[side][heads[side].index()]);
        for (side, (head, tail)) in splits.into_iter().enumerate() {
            for &id in &grammar.alternatives[head.index()] {
                let production = grammar.production(id);
                let is_solid =
                    |symbol: &&Sym| leads[side][symbol.index()] || !grammar.is_nullable(**symbol);
                let approaches =
                    production.right.iter().find(is_solid).is_none_or(|it| leads[side][it.index()]);
                let is_detour = heads[0] == heads[1] || are_related && !approaches;
                let spent = node.spent + if is_detour { DETOUR } else { 0 };
                self.expand(Node { spent, ..node }, side, production.first_item, tail);
            }
        }
    }

    fn expand(&mut self, mut node: Node, side: usize, item: Item, tail: SuffixId) {
        node.sides[side].suffix = self.forms.suffix(self.facts.split(item).2, tail);
        self.add(Node { change: Change::Expand(side, item), ..node });
    }

    fn wrap(&mut self, mut node: Node, side: usize) {
        let Side { left, prefix, .. } = node.sides[side];
        for &(item, prefix) in self.forms.parents(left, prefix).iter() {
            self.forms.work += 1;
            if self.forms.agree(prefix, node.sides[1 - side].prefix) {
                let (production, _, after) = self.facts.split(item);
                let suffix = self.forms.suffix(&after[1..], SuffixId(0));
                node.sides[side] = Side { left: production.left, prefix, suffix };
                self.add(Node { change: Change::Wrap(side, item), ..node });
            }
        }
    }

    /// The two derivations of a node within a whole sentence, if conditions and precedence allow both.
    fn complete(&self, index: usize, budget: &mut Budget) -> Option<[Derivation; 2]> {
        let (facts, leading) = (self.facts, self.leading);
        let Node { sides: [Side { left, prefix, .. }, _], waits, .. } = self.nodes[index];
        let mut tops = self.forms.prefixes[prefix.index()].states.clone();
        budget.spend(1 + tops.len() / VISITS_A_NODE).ok()?;
        tops.retain(|&state| facts.begins(state, left));
        let waiting = Vec::from_iter(waits.then(|| vec![(left, 0)]));
        let stack = context::stack(facts, leading, (&tops, waiting), budget).ok()??;
        let goal = Goal { left, place: stack.len() - 1, waits };
        let surroundings = context::surroundings(facts, leading, (&stack, goal), budget)?;
        let mut derivations = self.derivations(index);
        for derivation in &mut derivations {
            derivation.surround(facts, leading, &surroundings);
            let sentence = derivation.sentence(facts);
            let length = sentence.as_ref().map_or(usize::MAX, |it| it.tokens.len());
            budget.spend(length.saturating_add(derivation.steps.len())).ok()?;
            sentence.filter(|sentence| sentence.is_valid)?;
        }
        Some(derivations)
    }

    fn derivations(&self, index: usize) -> [Derivation; 2] {
        let nodes = std::iter::successors(Some(&self.nodes[index]), |node| {
            (!matches!(node.change, Change::Begin(_))).then(|| &self.nodes[node.parent])
        });
        let mut both = <[Derivation; 2]>::default();
        for node in nodes.collect::<Vec<_>>().into_iter().rev() {
            match node.change {
                Change::Begin(items) => both = items.map(|item| Derivation::at(self.facts, item)),
                Change::Match if self.nodes[node.parent].waits => {
                    both.iter_mut().for_each(|one| one.lead(self.facts, self.leading));
                }
                Change::Match => both.iter_mut().for_each(Derivation::pass),
                Change::Expand(side, item) => both[side].expand(self.facts, item),
                Change::Wrap(side, item) => both[side].wrap(self.facts, item),
            }
        }
        both
    }
}
