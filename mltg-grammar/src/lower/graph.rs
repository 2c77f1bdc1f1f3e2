//! An alternative, or a shared list, as a graph whose paths are its ways to match.

use std::collections::HashMap;

use super::Lowering;
use super::plan::Operation;
use super::route::Turn;
use crate::bnf::{Nonterminal, Precedence, Symbol, Terminal};
use crate::grammar::*;
use crate::sort::Sort;

mltg_runtime::index_type! {
    Node(u32);
    /// A value that paths make and use. Several ways may each give it.
    Variable(u32);
}

#[derive(Clone, Debug)]
pub enum Label {
    Nothing,
    /// `value` is what the symbol leaves on the stack. A token's `text` is taken on the same edge,
    /// since a production may end right after it.
    Symbol {
        symbol: Symbol,
        value: Option<Variable>,
        text: Option<Variable>,
        has_actions: bool,
    },
    Step {
        result: Variable,
        operation: Operation,
        operands: Vec<Variable>,
    },
    NotAfter(Vec<Terminal>),
    NotBefore(Vec<Vec<Terminal>>),
    Precedence(Precedence),
    Turn(Turn),
    /// The end of a pass of a loop, where a production must end.
    Cut,
}

#[derive(Default)]
pub struct Graph {
    /// For each node. Paths go from the first to `end`.
    pub edges: Vec<Vec<(Label, Node)>>,
    pub end: Node,
    pub sorts: Vec<Sort>,
    pub result: Option<Variable>,
}

/// An alternative that is being built, for the `span` of its actions.
struct Enclosing {
    mark: Option<Variable>,
    has_symbol: bool,
}

pub struct Builder<'a, 'g> {
    lowering: &'a mut Lowering<'g>,
    graph: Graph,
    at: Node,
    bindings: HashMap<BindingId, Variable>,
    enclosing: Vec<Enclosing>,
}

impl<'a, 'g> Builder<'a, 'g> {
    pub fn new(lowering: &'a mut Lowering<'g>) -> Self {
        let graph = Graph { edges: vec![Vec::new()], ..Graph::default() };
        Self { lowering, graph, at: Node(0), bindings: HashMap::new(), enclosing: Vec::new() }
    }

    pub fn of_alternative(mut self, alternative: &'g Alternative, sort: &Sort) -> Graph {
        let result = (*sort != Sort::Unit).then(|| self.variable(sort.clone()));
        self.alternative(alternative, None, result);
        Graph { end: self.at, result, ..self.graph }
    }

    /// The left-recursive rule `own` for one or more passes.
    pub fn of_list(mut self, own: Nonterminal, repeat: &'g Repeat, sort: Option<&Sort>) -> Graph {
        let list = sort.map(|sort| self.variable(sort.clone()));
        let pass = self.node();
        list.into_iter().for_each(|list| self.step(list, Operation::NewList, Vec::new()));
        self.leading_passes(repeat, list);
        self.edge_to(Label::Nothing, pass);
        self.at = Node(0);
        self.edge(Label::Symbol {
            symbol: Symbol::Nonterminal(own),
            value: list,
            text: None,
            has_actions: false,
        });
        self.separator(repeat);
        self.edge_to(Label::Nothing, pass);
        self.pass(repeat, list);
        Graph { end: self.at, result: list, ..self.graph }
    }

    fn node(&mut self) -> Node {
        self.lowering.size += 1;
        self.graph.edges.push(Vec::new());
        Node::new(self.graph.edges.len() - 1)
    }

    fn edge_to(&mut self, label: Label, target: Node) {
        let edges = &mut self.graph.edges[self.at.index()];
        // Most nodes have one edge, and there may be millions of them.
        edges.reserve_exact(usize::from(edges.is_empty()));
        edges.push((label, target));
        self.at = target;
    }

    fn edge(&mut self, label: Label) {
        let target = self.node();
        self.edge_to(label, target);
    }

    fn variable(&mut self, sort: Sort) -> Variable {
        self.graph.sorts.push(sort);
        Variable::new(self.graph.sorts.len() - 1)
    }

    fn binding(&mut self, id: BindingId) -> Variable {
        if let Some(&variable) = self.bindings.get(&id) {
            return variable;
        }
        let variable = self.variable(self.lowering.grammar.bindings[id.index()].sort.clone());
        self.bindings.insert(id, variable);
        variable
    }

    fn step(&mut self, result: Variable, operation: Operation, operands: Vec<Variable>) {
        self.edge(Label::Step { result, operation, operands });
    }

    fn converted(&mut self, value: Variable, sort: &Sort, place: &Item) -> Variable {
        if self.graph.sorts[value.index()] == *sort {
            return value;
        }
        let result = self.variable(sort.clone());
        self.step(result, Operation::Convert(place.span), vec![value]);
        result
    }

    /// Makes the option or list `result` from `operands` and `value`.
    fn wrap(&mut self, result: Variable, operation: Operation, value: Variable, place: &Item) {
        let (Sort::Option(inner) | Sort::List(inner)) = self.graph.sorts[result.index()].clone()
        else {
            return;
        };
        let value = self.converted(value, &inner, place);
        self.step(
            result,
            operation,
            if operation == Operation::Push { vec![result, value] } else { vec![value] },
        );
    }

    fn alternative(
        &mut self,
        alternative: &'g Alternative,
        mark: Option<Variable>,
        result: Option<Variable>,
    ) {
        if !alternative.not_after.is_empty() {
            self.edge(Label::NotAfter(alternative.not_after.clone()));
        }
        alternative
            .precedence
            .into_iter()
            .for_each(|precedence| self.edge(Label::Precedence(precedence)));
        self.enclosing.push(Enclosing { mark, has_symbol: false });
        let values: Vec<Option<Variable>> =
            alternative.items.iter().map(|item| self.item(item)).collect();
        self.enclosing.pop();
        if !alternative.not_before.is_empty() {
            self.edge(Label::NotBefore(alternative.not_before.clone()));
        }
        let Some(result) = result else { return };
        let (operands, place) = match &alternative.value {
            &Value::Code(code) => return self.step(result, Operation::Code(code), Vec::new()),
            &Value::Item(index) => (values[index], alternative.items[index].span),
            Value::Unit => (Some(self.tuple(Vec::new())), alternative.span),
            Value::Tuple(indices) => (
                Some(self.tuple(indices.iter().filter_map(|&index| values[index]).collect())),
                alternative.span,
            ),
        };
        self.step(result, Operation::Convert(place), operands.into_iter().collect());
    }

    fn tuple(&mut self, parts: Vec<Variable>) -> Variable {
        let sorts: Vec<Sort> =
            parts.iter().map(|part| self.graph.sorts[part.index()].clone()).collect();
        let result = self.variable(if sorts.is_empty() { Sort::Unit } else { Sort::Tuple(sorts) });
        self.step(result, Operation::Tuple, parts);
        result
    }

    /// Gives its value, if anything takes that.
    fn item(&mut self, item: &'g Item) -> Option<Variable> {
        let result = match item.binding {
            Some(binding) => Some(self.binding(binding)),
            None => item.sort.clone().map(|sort| self.variable(sort)),
        };
        match &item.kind {
            _ if self.lowering.is_too_large() => {}
            &ItemKind::Token(terminal) => {
                let payload = self.lowering.grammar.payload(terminal).map(|payload| &payload.sort);
                self.symbol(Symbol::Terminal(terminal), payload, false, result);
            }
            &ItemKind::Rule(id) => {
                let sort = Some(&self.lowering.grammar.instance(id).sort)
                    .filter(|sort| **sort != Sort::Unit);
                self.symbol(
                    Symbol::Nonterminal(Nonterminal::new(id.index())),
                    sort,
                    self.lowering.has_actions[id.index()],
                    result,
                );
            }
            ItemKind::Group(ways) => self.branch(item, ways.len(), |builder, way| {
                if !is_only_parentheses(ways) {
                    builder.edge(Label::Turn(Turn::Way(way as u32)));
                }
                let has_action = ways[way].items.iter().any(|item| item.contains(Item::is_action));
                let mark = has_action.then(|| builder.variable(Sort::Offset));
                mark.into_iter()
                    .for_each(|mark| builder.step(mark, Operation::Mark { at: 0 }, Vec::new()));
                builder.alternative(&ways[way], mark, result);
            }),
            ItemKind::Optional(inner) => self.branch(item, 2, |builder, way| match (way, result) {
                (0, _) => {
                    builder.edge(Label::Turn(Turn::Way(0)));
                    builder.item(inner).zip(result).into_iter().for_each(|(value, result)| {
                        builder.wrap(result, Operation::Some, value, inner)
                    })
                }
                _ => {
                    builder.edge(Label::Turn(Turn::Way(1)));
                    result.into_iter().for_each(|it| builder.step(it, Operation::None, Vec::new()));
                }
            }),
            ItemKind::Repeat(repeat) => {
                self.edge(Label::Turn(Turn::Open));
                self.repeat(item, repeat, result);
                self.edge(Label::Turn(Turn::Done));
            }
            &ItemKind::Action(index) => self.action(item, index, result),
        }
        result
    }

    /// A symbol that leaves a value of `sort` on the stack, or none.
    fn symbol(
        &mut self,
        symbol: Symbol,
        sort: Option<&Sort>,
        has_actions: bool,
        result: Option<Variable>,
    ) {
        let value = sort.map(|sort| result.unwrap_or_else(|| self.variable(sort.clone())));
        let text = result.filter(|_| value.is_none() && matches!(symbol, Symbol::Terminal(_)));
        self.edge(Label::Symbol { symbol, value, text, has_actions });
        self.enclosing.iter_mut().for_each(|enclosing| enclosing.has_symbol = true);
        if let (Some(unit), None, None) = (result, value, text) {
            self.step(unit, Operation::Tuple, Vec::new());
        }
    }

    fn branch(&mut self, item: &Item, ways: usize, mut build: impl FnMut(&mut Self, usize)) {
        let (fork, join) = (self.at, self.node());
        for way in 0..ways {
            self.at = fork;
            build(self, way);
            for export in &item.exports {
                let outer = self.binding(export.outer);
                let bindings = &self.lowering.grammar.bindings;
                let may_be_absent = |id: BindingId| bindings[id.index()].may_be_absent;
                let needs_some =
                    may_be_absent(export.outer) && !export.inner[way].is_some_and(may_be_absent);
                match export.inner[way].map(|inner| self.binding(inner)) {
                    None => self.step(outer, Operation::None, Vec::new()),
                    Some(inner) if needs_some => self.wrap(outer, Operation::Some, inner, item),
                    Some(inner) => self.step(outer, Operation::Convert(item.span), vec![inner]),
                }
            }
            self.edge_to(Label::Nothing, join);
        }
    }

    fn repeat(&mut self, item: &'g Item, repeat: &'g Repeat, list: Option<Variable>) {
        let Bounds { least, most } = repeat.bounds;
        let new_list = |builder: &mut Self| {
            list.into_iter().for_each(|list| builder.step(list, Operation::NewList, Vec::new()))
        };
        if most.is_none() && !repeat.uses_outer_names {
            let (shared, sort) = self.lowering.shared_list(item, repeat);
            let has_actions = self.lowering.runs_actions(item);
            return self.branch(item, if least == 0 { 2 } else { 1 }, |builder, way| match way {
                0 => builder.symbol(Symbol::Nonterminal(shared), sort, has_actions, list),
                _ => new_list(builder),
            });
        }
        new_list(self);
        let mut exits = Vec::from_iter((least == 0).then_some(self.at));
        self.leading_passes(repeat, list);
        if let Some(most) = most {
            for _ in least.max(1)..=most {
                self.pass(repeat, list);
                exits.push(self.at);
            }
        } else {
            self.edge(Label::Nothing);
            let pass = self.at;
            self.pass(repeat, list);
            self.edge(Label::Cut);
            exits.push(self.at);
            self.separator(repeat);
            self.edge_to(Label::Nothing, pass);
        }
        let join = self.node();
        for exit in exits {
            self.at = exit;
            self.edge_to(Label::Nothing, join);
        }
    }

    /// All but the last of the passes that must be there.
    fn leading_passes(&mut self, repeat: &'g Repeat, list: Option<Variable>) {
        for _ in 1..repeat.bounds.least {
            self.pass(repeat, list);
            self.separator(repeat);
        }
    }

    fn pass(&mut self, repeat: &'g Repeat, list: Option<Variable>) {
        self.edge(Label::Turn(Turn::Pass));
        if let Some((value, list)) = self.item(&repeat.item).zip(list) {
            self.wrap(list, Operation::Push, value, &repeat.item);
        }
    }

    fn separator(&mut self, repeat: &'g Repeat) {
        if let Some(separator) = &repeat.separator {
            self.edge(Label::Turn(Turn::Separator));
            self.item(separator);
        }
    }

    fn action(&mut self, item: &Item, index: ActionIndex, result: Option<Variable>) {
        let action = &self.lowering.grammar.actions[index.index()];
        let mut operands: Vec<Variable> =
            action.arguments.iter().map(|&binding| self.binding(binding)).collect();
        if !action.is_rust() {
            for operand in &mut operands {
                *operand =
                    self.converted(*operand, &self.graph.sorts[operand.index()].for_script(), item);
            }
        }
        // Where nothing of its own group comes before it, the group's text is empty. That is right
        // for Rust's `span`, but the messages of the action language need something to point at.
        let enclosing = self
            .enclosing
            .iter()
            .rfind(|enclosing| enclosing.has_symbol || action.is_rust())
            .or(self.enclosing.first());
        operands
            .extend(enclosing.and_then(|enclosing| enclosing.mark).filter(|_| action.uses_span()));
        let result = result.unwrap_or_else(|| self.variable(action.result.clone()));
        self.step(result, Operation::Act { action: index, at: 0 }, operands);
    }
}
