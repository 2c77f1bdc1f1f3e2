//! Makes a production and its plan from a path.

use std::collections::HashMap;

use super::cuts::PointId;
use super::graph::{Label, Variable};
use super::paths::{Path, Splitter};
use super::plan::{Local, Operand, Operation, Plan, Role, Step};
use crate::bnf::{Production, Symbol};

impl Splitter<'_, '_> {
    pub fn produce(&mut self, path: &Path<'_>, is_cut: bool) {
        self.lowering.size += path.moves.len();
        if self.lowering.is_too_large() {
            return;
        }
        let end = path.moves.last().map_or(path.from, |last| last.target);
        let mut production = Production { left: path.left, ..self.unit.origin.clone() };
        production.right.extend(path.prefix.map(Symbol::Nonterminal));
        if !is_cut && path.tail.is_none() {
            production.precedence = self.walk.points[end.index()].precedence;
        }
        let is_symbol = |index: &usize| matches!(path.moves[*index].label, Label::Symbol { .. });
        let last_symbol = if path.tail.is_some() {
            Some(usize::MAX)
        } else {
            (0..path.moves.len()).rfind(is_symbol)
        };
        let mut positions = Vec::with_capacity(path.moves.len());
        for (index, it) in path.moves.iter().enumerate() {
            // A tail's plan sees all that came before it as one symbol.
            positions.push(
                production.right.len()
                    + usize::from(matches!(path.role, Role::Tail | Role::LastTail)),
            );
            let mut marker = Production::default();
            match it.label {
                Label::Symbol { symbol, .. } => production.right.push(*symbol),
                Label::NotAfter(tokens) if production.right.is_empty() => {
                    production.not_after.extend(tokens)
                }
                Label::NotAfter(tokens) => marker.not_after.extend(tokens),
                Label::NotBefore(strings) if Some(index) > last_symbol => {
                    production.not_before.extend_from_slice(strings)
                }
                Label::NotBefore(strings) => marker.not_before.extend_from_slice(strings),
                Label::Step { operation: Operation::Act { action, .. }, .. } if is_cut => {
                    production.action = Some(self.lowering.grammar.actions[action.index()].span);
                }
                _ => {}
            }
            if !marker.not_after.is_empty() || !marker.not_before.is_empty() {
                production.right.push(Symbol::Nonterminal(self.lowering.marker(marker, self.unit)));
            }
        }
        production.right.extend(path.tail.map(Symbol::Nonterminal));
        let mut plan = self.plan(path, &positions, end);
        let first = usize::from(matches!(path.role, Role::Tail | Role::LastTail));
        plan.route = super::route::of(path, &positions, first);
        self.lowering.add(production, plan, self.unit);
    }

    /// `positions` has, for each move, the number of symbols before it.
    fn plan(&self, path: &Path<'_>, positions: &[usize], end: PointId) -> Plan {
        let live = |point: PointId| &self.live[self.walk.points[point.index()].node.index()];
        let mut plan = Plan { role: path.role, ..Plan::default() };
        let new = |plan: &mut Plan, variable: Variable| {
            plan.sorts.push(self.graph.sorts[variable.index()].clone());
            Local::new(plan.sorts.len() - 1)
        };
        let mut locals: HashMap<Variable, Local> = HashMap::new();
        if path.from != PointId(0) {
            locals.extend(
                live(path.from).iter().map(|&variable| (variable, new(&mut plan, variable))),
            );
        }
        let mut next_input = plan.sorts.len();
        for it in &path.moves {
            if let &Label::Symbol { value: Some(value), .. } = it.label {
                new(&mut plan, value);
            }
        }
        plan.inputs = plan.sorts.len();
        plan.deferred = if matches!(path.role, Role::Tail | Role::LastTail) {
            plan.inputs - next_input
        } else {
            0
        };

        // A value is missing only after a mistake that has been reported.
        let operand = |locals: &HashMap<_, _>, variable: &Variable| {
            Some(Operand { local: *locals.get(variable)?, is_last: false })
        };
        for (it, &at) in path.moves.iter().zip(positions) {
            match it.label {
                &Label::Symbol { value: Some(value), .. } => {
                    locals.insert(value, Local::new(next_input));
                    next_input += 1;
                }
                &Label::Symbol { symbol: Symbol::Terminal(terminal), text: Some(text), .. } => {
                    let (result, operation) =
                        (new(&mut plan, text), Operation::Token { at: at + 1, terminal });
                    locals.insert(text, result);
                    plan.steps.push(Step { result, operation, operands: Vec::new() });
                }
                Label::Step { result, operation, operands: variables } => {
                    let Some(operands) = variables
                        .iter()
                        .map(|variable| operand(&locals, variable))
                        .collect::<Option<Vec<_>>>()
                    else {
                        continue;
                    };
                    let operation = match (*operation, &operands[..]) {
                        (Operation::Convert(_), [only])
                            if *plan.sort(only.local) == self.graph.sorts[result.index()] =>
                        {
                            locals.insert(*result, only.local);
                            continue;
                        }

                        (Operation::Mark { .. }, _) => Operation::Mark { at },
                        (Operation::Act { action, .. }, _) => Operation::Act { action, at },
                        (other, _) => other,
                    };
                    let local = new(&mut plan, *result);
                    locals.insert(*result, local);
                    if let Operation::Act { action, .. } = operation {
                        for &argument in &self.lowering.given_back[action.index()] {
                            locals.insert(variables[argument], new(&mut plan, variables[argument]));
                        }
                    }
                    plan.steps.push(Step { result: local, operation, operands });
                }
                _ => {}
            }
        }
        plan.outputs = live(end).iter().filter_map(|variable| operand(&locals, variable)).collect();
        plan.prune();
        plan
    }
}
