//! Each copy of a rule as a finite automaton. Helpers recur only at their left or their right end,
//! so they can be drawn into it.

use mltg_grammar::description::Description;
use mltg_grammar::grammar::InstanceId;
use mltg_grammar::lower::plan::Role;
use mltg_grammar::lower::route::Turn;
use mltg_runtime::tables::Terminal;
use rustc_hash::FxHashMap;

use super::contexts::{Contexts, Mask};
use super::unfold::{Element, Unfolded, unfold};
use crate::coverage::model::{Model, PointId};

mltg_runtime::index_type! {
    /// A copy of one of the user's rules.
    NodeId(u32);
    /// A state of a copy's automaton.
    Spot(u32);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Label {
    Token(Terminal),
    Child(NodeId),
    Turn(Turn),
    /// Reads nothing, and lets only these contexts pass.
    Guard(Mask),
}

pub struct Node {
    pub rule: InstanceId,
    pub entry: Spot,
    pub exit: Spot,
}

pub struct Machine {
    pub contexts: Contexts,
    pub nodes: Vec<Node>,
    /// For each rule.
    pub copies: Vec<Vec<NodeId>>,
    /// Each start symbol's number, and a copy of it.
    pub roots: Vec<(usize, NodeId)>,
    /// For each spot.
    pub edges: Vec<Vec<(Label, Spot)>>,
    pub back_edges: Vec<Vec<(Label, Spot)>>,
    pub owners: Vec<NodeId>,
    pub points: Vec<PointId>,
}

struct Builder<'a> {
    description: &'a Description,
    unfolded: &'a Unfolded,
    machine: Machine,
    /// For each unfolded copy, its node unless it is a helper.
    nodes: Vec<Option<NodeId>>,
    /// By a helper, whether it is a tail, and the one of its ends that its users share: the other.
    ends: FxHashMap<(usize, bool, Spot), Spot>,
    guarded: FxHashMap<(Mask, Spot), Spot>,
    open: Vec<(usize, Spot, Spot)>,
}

impl Machine {
    pub fn new(description: &Description, model: &Model) -> Self {
        let unfolded = &unfold(description);
        let machine = Self {
            contexts: Contexts::new(&description.tables, &unfolded.guards),
            nodes: Vec::new(),
            copies: vec![Vec::new(); model.rules.len()],
            roots: Vec::new(),
            edges: Vec::new(),
            back_edges: Vec::new(),
            owners: Vec::new(),
            points: Vec::new(),
        };
        let (nodes, ends, guarded, open) = Default::default();
        let mut builder = Builder { description, unfolded, machine, nodes, ends, guarded, open };
        for (index, copy) in unfolded.copies.iter().enumerate() {
            let (production, _) = description.tables.outline.shortest(copy.left);
            let node =
                rule_of(description, production.index()).map(|rule| builder.node(index, rule));
            builder.nodes.push(node);
        }
        while let Some((copy, from, to)) = builder.open.pop() {
            builder.draw(copy, from, to);
        }
        let roots =
            unfolded.roots.iter().filter_map(|&(start, copy)| Some((start, builder.nodes[copy]?)));
        let mut machine = Self { roots: roots.collect(), ..builder.machine };
        machine.locate(model);
        machine
    }

    pub fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()]
    }

    /// The copy that ends at `spot`.
    pub fn ending_at(&self, spot: Spot) -> Option<NodeId> {
        Some(self.owners[spot.index()]).filter(|&node| self.node(node).exit == spot)
    }

    /// Finds each spot's copy and point, and drops the edges that no entry leads to.
    fn locate(&mut self, model: &Model) {
        let count = self.edges.len();
        (self.owners, self.points) = (vec![NodeId(0); count], vec![PointId(0); count]);
        self.back_edges = vec![Vec::new(); count];
        let mut is_seen = vec![false; count];
        for (index, node) in self.nodes.iter().enumerate() {
            self.owners[node.exit.index()] = NodeId::new(index);
            let mut open = vec![(node.entry, model.entry(node.rule))];
            while let Some((spot, point)) = open.pop() {
                if std::mem::replace(&mut is_seen[spot.index()], true) {
                    continue;
                }
                (self.owners[spot.index()], self.points[spot.index()]) =
                    (NodeId::new(index), point);
                for &(label, target) in &self.edges[spot.index()] {
                    self.back_edges[target.index()].push((label, spot));
                    open.push(match label {
                        Label::Guard(_) => (target, point),
                        Label::Turn(turn) => (target, model.after_turn(point, turn)),
                        Label::Token(_) | Label::Child(_) => (target, model.after_symbol(point)),
                    });
                }
            }
        }
        self.edges.iter_mut().zip(is_seen).filter(|it| !it.1).for_each(|it| it.0.clear());
    }
}

/// The user's rule that a production of the tables belongs to, unless it is a helper's.
pub fn rule_of(description: &Description, production: usize) -> Option<InstanceId> {
    let left = description.lowered.bnf.productions[description.origins[production]?.index()].left;
    (left.index() < description.resolved.grammar.instances.len())
        .then(|| InstanceId::new(left.index()))
}

impl Builder<'_> {
    fn spot(&mut self) -> Spot {
        self.machine.edges.push(Vec::new());
        Spot::new(self.machine.edges.len() - 1)
    }

    fn edge(&mut self, from: Spot, label: Label) -> Spot {
        let target = self.spot();
        self.machine.edges[from.index()].push((label, target));
        target
    }

    fn node(&mut self, copy: usize, rule: InstanceId) -> NodeId {
        let (id, entry, exit) = (NodeId::new(self.machine.nodes.len()), self.spot(), self.spot());
        self.machine.nodes.push(Node { rule, entry, exit });
        self.machine.copies[rule.index()].push(id);
        self.open.push((copy, entry, exit));
        id
    }

    /// Where `helper` ends if it begins at `known`; or for a tail, where it begins.
    fn other_end(&mut self, helper: usize, is_tail: bool, known: Spot) -> Spot {
        if let Some(&other) = self.ends.get(&(helper, is_tail, known)) {
            return other;
        }
        let other = self.spot();
        self.ends.insert((helper, is_tail, known), other);
        self.open.push(if is_tail { (helper, other, known) } else { (helper, known, other) });
        other
    }

    /// A spot from which the contexts of `mask` lead to `to`.
    fn guarded(&mut self, mask: Mask, to: Spot) -> Spot {
        if let Some(&spot) = self.guarded.get(&(mask, to)) {
            return spot;
        }
        let spot = self.spot();
        self.machine.edges[spot.index()].push((Label::Guard(mask), to));
        self.guarded.extend([((mask, to), spot), ((mask, spot), spot)]);
        spot
    }

    fn draw(&mut self, copy: usize, from: Spot, to: Spot) {
        let (lowered, unfolded) = (&self.description.lowered, self.unfolded);
        for (production, elements) in &unfolded.copies[copy].productions {
            let Some(origin) = self.description.origins[production.index()] else { continue };
            let (plan, written) =
                (&lowered.plans[origin.index()], &lowered.bnf.productions[origin.index()]);
            let (mut elements, mut at, mut to) = (&elements[..], from, to);
            if let [rest @ .., Element::Guard(guard)] = elements {
                (elements, to) = (rest, self.guarded(self.machine.contexts.guards[*guard], to));
            }
            if let ([rest @ .., Element::Copy(tail)], Role::Owner | Role::Tail) =
                (elements, plan.role)
            {
                (elements, to) = (rest, self.other_end(*tail, true, to));
            }
            // A prefix holds the beginning of the alternative, so the turn into it comes even before.
            if self.nodes[copy].is_some() {
                at = self.edge(at, Label::Turn(Turn::Way(written.alternative as u32)));
            }
            let (mut turns, mut symbols) = (plan.route.iter().peekable(), 0);
            for element in elements.iter().map(Some).chain([None]) {
                while let Some(&(_, turn)) = turns.next_if(|turn| turn.0 == symbols) {
                    at = self.edge(at, Label::Turn(turn));
                }
                symbols += usize::from(!matches!(element, Some(Element::Guard(_))));
                at = match element {
                    None => at,
                    Some(&Element::Token(token)) => {
                        if !self.description.tables.outline.is_real(token) {
                            at = self.edge(at, Label::Guard(0));
                        }
                        self.edge(at, Label::Token(token))
                    }
                    Some(&Element::Guard(id)) => {
                        self.edge(at, Label::Guard(self.machine.contexts.guards[id]))
                    }
                    Some(&Element::Copy(used)) => match self.nodes[used] {
                        Some(node) => self.edge(at, Label::Child(node)),
                        None => self.other_end(used, false, at),
                    },
                };
            }
            self.machine.edges[at.index()].push((Label::Guard(Mask::MAX), to));
        }
    }
}
