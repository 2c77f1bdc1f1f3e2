//! Finds rules that can match nothing, that derive themselves, or that nothing reaches.

use crate::grammar::{Alternative, Grammar, InstanceId, Item, ItemKind};
use crate::report::{Report, error, warning};

/// If `has_gaps`, some symbols are unknown. Each counts as a token, and may have been meant for any rule.
pub fn check(grammar: &Grammar, has_gaps: bool, report: &mut Report) {
    let derives = |tokens: bool| {
        grammar.fixpoint(|instance, rules| {
            instance.alternatives.iter().any(|way| Test { tokens, rules }.alternative(way))
        })
    };
    let (nullable, productive) = (derives(false), derives(true));
    let is_empty = Test { tokens: false, rules: &nullable };
    unproductive(grammar, &productive, report);
    for instance in &grammar.instances {
        instance.visit(&mut |item| {
            if let ItemKind::Repeat(repeat) = &item.kind
                && is_empty.item(&repeat.item)
                && repeat.separator.as_ref().is_none_or(|separator| is_empty.item(separator))
            {
                let mistake = error(
                    item.span,
                    "this repeats something that can be empty, so the number of passes is unknown",
                );
                report.add(mistake.with_hint("make each pass take at least one token"));
            }
        });
    }
    cycles(grammar, is_empty, &productive, report);
    if !has_gaps {
        unreachable(grammar, report);
    }
    for (index, start) in grammar.starts.iter().enumerate() {
        if let Some(earlier) =
            grammar.starts[..index].iter().find(|earlier| earlier.instance == start.instance)
        {
            report.add(
                error(start.span, "this is a start symbol already")
                    .with_related(earlier.span, "named here"),
            );
        }
    }
}

/// Asks whether something derives a string of only the allowed symbols.
#[derive(Clone, Copy)]
struct Test<'a> {
    tokens: bool,
    rules: &'a [bool],
}

impl Test<'_> {
    fn alternative(self, alternative: &Alternative) -> bool {
        alternative.items.iter().all(|item| self.item(item))
    }

    fn item(self, item: &Item) -> bool {
        match &item.kind {
            ItemKind::Token(_) => self.tokens,
            ItemKind::Group(ways) if ways.is_empty() => self.tokens,
            ItemKind::Rule(id) => self.rules[id.index()],
            ItemKind::Group(ways) => ways.iter().any(|way| self.alternative(way)),
            ItemKind::Repeat(repeat) => repeat.bounds.least == 0 || self.item(&repeat.item),
            ItemKind::Optional(_) | ItemKind::Action(_) => true,
        }
    }

    /// Adds the rules that can be all that `alternative` matches. This must be the test for emptiness.
    fn alone_in(self, alternative: &Alternative, rules: &mut Vec<InstanceId>) {
        let solid: Vec<&Item> =
            alternative.items.iter().filter(|item| !self.item(item)).take(2).collect();
        match solid[..] {
            [] => alternative.items.iter().for_each(|item| self.alone_in_item(item, rules)),
            [only] => self.alone_in_item(only, rules),
            _ => {}
        }
    }

    fn alone_in_item(self, item: &Item, rules: &mut Vec<InstanceId>) {
        match &item.kind {
            &ItemKind::Rule(id) => rules.push(id),
            ItemKind::Group(ways) => ways.iter().for_each(|way| self.alone_in(way, rules)),
            ItemKind::Optional(item) => self.alone_in_item(item, rules),
            ItemKind::Repeat(repeat) => {
                let is_empty = self.item(&repeat.item);
                if repeat.bounds.least <= 1 || is_empty {
                    self.alone_in_item(&repeat.item, rules);
                }
                repeat
                    .separator
                    .iter()
                    .filter(|_| is_empty)
                    .for_each(|separator| self.alone_in_item(separator, rules));
            }
            ItemKind::Token(_) | ItemKind::Action(_) => {}
        }
    }
}

fn uses(grammar: &Grammar, index: usize) -> Vec<InstanceId> {
    let mut used = Vec::new();
    grammar.instances[index].visit(&mut |item| {
        if let ItemKind::Rule(id) = item.kind {
            used.push(id);
        }
    });
    used
}

/// Reports only the rules at fault, and not all those that need them.
fn unproductive(grammar: &Grammar, productive: &[bool], report: &mut Report) {
    let needs = |index: usize| match productive[index] {
        true => Vec::new(),
        false => {
            uses(grammar, index).into_iter().filter(|used| !productive[used.index()]).collect()
        }
    };
    let needs: Vec<Vec<InstanceId>> = (0..productive.len()).map(needs).collect();
    let lacks_alternatives =
        (0..productive.len()).filter(|&index| !productive[index] && needs[index].is_empty());
    let at_fault = find_cycles(&needs)
        .into_iter()
        .map(|cycle| cycle[0])
        .chain(lacks_alternatives.map(InstanceId::new));
    for id in at_fault {
        let message =
            format!("rule `{}` is unproductive: it matches no input", grammar.instance(id).name);
        report.add(
            error(grammar.instance_span(id), message)
                .with_hint("give it an alternative that ends the recursion"),
        );
    }
}

fn cycles(grammar: &Grammar, is_empty: Test<'_>, productive: &[bool], report: &mut Report) {
    let mut alone = vec![Vec::new(); grammar.instances.len()];
    for ((instance, rules), _) in
        grammar.instances.iter().zip(&mut alone).zip(productive).filter(|(_, is)| **is)
    {
        instance.alternatives.iter().for_each(|way| is_empty.alone_in(way, rules));
    }
    for cycle in find_cycles(&alone) {
        let names: Vec<&str> = cycle
            .iter()
            .take(12)
            .chain(&cycle[..1])
            .map(|&id| &*grammar.instance(id).name)
            .collect();
        let mistake = error(
            grammar.instance_span(cycle[0]),
            format!("rule `{}` derives itself, so its inputs have trees without end", names[0]),
        );
        report.add(mistake.with_note(format!("with no token taken: {}", names.join(" -> "))));
    }
}

/// Cycles that share no node, at least one if there is any. Each starts at its earliest node.
fn find_cycles(edges: &[Vec<InstanceId>]) -> Vec<Vec<InstanceId>> {
    let mut cycles = Vec::new();
    let mut next_edge = vec![0; edges.len()];
    let (mut is_seen, mut is_on_path) = (vec![false; edges.len()], vec![false; edges.len()]);
    for root in (0..edges.len()).map(InstanceId::new) {
        let mut path = Vec::from_iter((!is_seen[root.index()]).then_some(root));
        while let Some(&node) = path.last() {
            (is_seen[node.index()], is_on_path[node.index()]) = (true, true);
            next_edge[node.index()] += 1;
            match edges[node.index()].get(next_edge[node.index()] - 1) {
                Some(&next) if is_on_path[next.index()] => {
                    let mut cycle =
                        path.split_off(path.iter().rposition(|&id| id == next).unwrap_or_default());
                    cycle.iter().for_each(|id| is_on_path[id.index()] = false);
                    let earliest =
                        (0..cycle.len()).min_by_key(|&index| cycle[index]).unwrap_or_default();
                    cycle.rotate_left(earliest);
                    cycles.push(cycle);
                }
                Some(&next) if !is_seen[next.index()] => path.push(next),
                Some(_) => {}
                None => {
                    is_on_path[node.index()] = false;
                    path.pop();
                }
            }
        }
    }
    cycles
}

fn unreachable(grammar: &Grammar, report: &mut Report) {
    let mut is_reached = vec![false; grammar.instances.len()];
    let mut open: Vec<InstanceId> = grammar.starts.iter().map(|start| start.instance).collect();
    while let Some(id) = open.pop() {
        if !std::mem::replace(&mut is_reached[id.index()], true) {
            open.extend(uses(grammar, id.index()));
        }
    }
    for (index, instance) in grammar.instances.iter().enumerate() {
        if !is_reached[index] && instance.class.is_none() && !instance.name.contains('<') {
            let message =
                format!("rule `{}` is unreachable: no start symbol leads to it", instance.name);
            report.add(warning(grammar.instance_span(InstanceId::new(index)), message));
        }
    }
}
