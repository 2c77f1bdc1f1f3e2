//! Finds which values a cut must keep on the stack.

use super::graph::{Graph, Label, Variable};
use super::plan::Operation;
use crate::sorted::SortedSet;

impl Graph {
    /// For each node, the variables whose values some path from it needs.
    pub fn live_variables(&self) -> Vec<SortedSet<Variable>> {
        let mut live = vec![SortedSet::new(); self.edges.len()];
        live[self.end.index()].extend(self.result);
        let mut has_changed = !self.sorts.is_empty();
        while std::mem::take(&mut has_changed) {
            for (node, edges) in self.edges.iter().enumerate().rev() {
                for (label, target) in edges {
                    let mut needed = live[target.index()].clone();
                    match label {
                        Label::Symbol { value, text, .. } => {
                            value.iter().chain(text).for_each(|made| _ = needed.remove(made));
                        }
                        Label::Step { result, operation, operands } => {
                            let is_needed = needed.remove(result);
                            if is_needed || matches!(operation, Operation::Act { .. }) {
                                needed.extend(operands.iter().copied());
                            }
                        }
                        _ => {}
                    }
                    needed
                        .into_iter()
                        .for_each(|variable| has_changed |= live[node].insert(variable));
                }
            }
        }
        live
    }
}
