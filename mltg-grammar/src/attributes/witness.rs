//! The message about a cycle: a smallest whole tree that has one, and the equations on it.

use std::collections::VecDeque;

use mltg_runtime::diagnostic::Diagnostic;

use super::cycles::{Graph, Search, Subtree};
use super::model::*;
use crate::bnf::Terminal;
use crate::grammar::Grammar;
use crate::report::error;
use crate::sorted::{SortedMap, SortedSet};

/// A smallest tree can be huge, so a message shows only so many of its symbols, and of the equations.
const MOST_SYMBOLS: usize = 300;
const MOST_EQUATIONS: usize = 24;

pub fn describe(search: &Search<'_>, grammar: &Grammar) -> Option<Diagnostic> {
    let model = search.model;
    let contexts = contexts(search);
    let whole = |tree: &&Subtree| {
        Some(contexts[model.form(tree.form).symbol.index()]?.0.saturating_add(tree.size))
    };
    let cyclic = search.cyclic.values().filter(|tree| whole(tree).is_some()).min_by_key(whole)?;
    let mut trees = search.trees.clone();
    trees.push(cyclic.clone());
    // A list first gets the passes that it lacks.
    let above = |tree: &Subtree| {
        let symbol = model.form(tree.form).symbol;
        let Symbol { bounds: (least, _), forms, .. } = model.symbol(symbol);
        if tree.passes < *least { Some((forms[1], 0)) } else { contexts[symbol.index()]?.1 }
    };
    while let Some((form, position)) = above(trees.last()?) {
        let mut children: Vec<usize> =
            model.nodes(form).map(|(_, it)| search.smallest(form, it)).collect::<Option<_>>()?;
        children[position] = trees.len() - 1;
        let passes = search.passes(form, Some(&trees[children[0]]));
        trees.push(Subtree { form, children, passes, ..cyclic.clone() });
    }
    let equations = cycle(search, cyclic)?;
    let targets = || equations.iter().filter_map(|it| Some(it.target?.slot));
    let declared = targets().filter(|&it| !model.slot(it).is_hidden);
    let mut names: Vec<String> = declared.map(|slot| model.slot_name(slot)).collect();
    if names.is_empty() {
        // A thread can run in a ring past no element.
        names = targets().map(|slot| model.slot(slot).name.clone()).collect();
        names.dedup();
    }
    let written: Vec<&&Equation> =
        equations.iter().filter(|it| it.origin != Origin::Hidden).collect();
    let (first, name) = (written.first().copied().or(equations.first())?, names.first()?);
    let mut mistake = error(first.span, format!("`{name}` can depend on itself"));
    let mut shown = vec![first.span];
    for equation in written {
        if !shown.contains(&equation.span) {
            shown.push(equation.span);
            mistake = mistake.with_related(equation.span, "on the cycle");
        }
    }
    let end = if equations.len() < MOST_EQUATIONS { name } else { "…" };
    Some(
        mistake
            .with_note(format!("each of these is needed for the next: {} → {end}", names.join(" → ")))
            .with_note(format!("a smallest tree with the cycle: {}", print(model, grammar, &trees)))
            .with_hint("break the cycle, or mark one of these `#[circular(START)]` to iterate it to a fixed point"),
    )
}

/// The nodes of a smallest tree around a symbol, and unless it is a start, the form just above it and
/// its position there.
type Context = (usize, Option<(FormId, usize)>);

fn contexts(search: &Search<'_>) -> Vec<Option<Context>> {
    let model = search.model;
    let mut contexts: Vec<Option<Context>> = vec![None; model.symbols.len()];
    model.starts.iter().flatten().for_each(|start| contexts[start.index()] = Some((0, None)));
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for form in model.form_ids() {
            let symbol = model.form(form).symbol;
            let smallest =
                |(_, it): (u32, SymbolId)| Some(search.trees[search.smallest(form, it)?].size);
            let sizes: Option<Vec<usize>> = model.nodes(form).map(smallest).collect();
            let (Some((outer, _)), Some(sizes)) = (contexts[symbol.index()], sizes) else {
                continue;
            };
            let own = usize::from(model.symbol(symbol).kind == SymbolKind::Rule);
            for (position, (_, child)) in model.nodes(form).enumerate() {
                let others = sizes.iter().enumerate().filter(|(other, _)| *other != position);
                let size = others
                    .fold(outer.saturating_add(own), |sum, (_, size)| sum.saturating_add(*size));
                if contexts[child.index()].is_none_or(|(known, _)| size < known) {
                    (contexts[child.index()], has_changed) =
                        (Some((size, Some((form, position)))), true);
                }
            }
        }
    }
    contexts
}

/// A shortest path of one or more steps, with both its ends.
fn path(graph: &Graph, from: Occurrence, to: Occurrence) -> Option<Vec<Occurrence>> {
    let (mut previous, mut open) = (SortedMap::new(), VecDeque::from([from]));
    while !previous.contains_key(&to) {
        let last = open.pop_front()?;
        for &next in graph.get(&last).into_iter().flatten() {
            if !previous.contains_key(&next) {
                open.push_back(next);
                previous.insert(next, last);
            }
        }
    }
    let mut path = vec![to, previous[&to]];
    while path[path.len() - 1] != from {
        path.push(previous[&path[path.len() - 1]]);
    }
    path.reverse();
    Some(path)
}

/// The equations on a cycle at the root of `tree`, each before the one that reads it.
fn cycle<'a>(search: &Search<'a>, tree: &Subtree) -> Option<Vec<&'a Equation>> {
    let model = search.model;
    let graph = |tree: &Subtree| {
        search.graph(tree.form, tree.children.iter().map(|&it| &search.trees[it].pattern))
    };
    let top = graph(tree);
    let first = top.keys().filter_map(|&from| path(&top, from, from)).min_by_key(Vec::len)?;
    let mut open: Vec<_> = first.windows(2).rev().map(|step| (tree, step[0], step[1])).collect();
    let mut equations = Vec::new();
    while let Some((tree, from, to)) = open.pop().filter(|_| equations.len() < MOST_EQUATIONS) {
        if let Some(equation) =
            model.equations_of(tree.form).iter().find(|it| it.target == Some(to))
        {
            equations.push(equation);
            continue;
        }
        let child = &search.trees
            [tree.children[model.nodes(tree.form).position(|(place, _)| place == to.place)?]];
        let inner =
            path(&graph(child), Occurrence { place: 0, ..from }, Occurrence { place: 0, ..to })?;
        open.extend(inner.windows(2).rev().map(|step| (child, step[0], step[1])));
    }
    Some(equations)
}

/// The last of `trees`, as `mltg parse --tree` would print it.
fn print(model: &Attributes, grammar: &Grammar, trees: &[Subtree]) -> String {
    enum Piece {
        Text(String),
        Tree(usize),
    }
    let (mut words, mut open) = (Vec::new(), vec![Piece::Tree(trees.len() - 1)]);
    while let Some(piece) = open.pop() {
        match piece {
            _ if words.len() > MOST_SYMBOLS => return words.join(" ").replace(" )", ")") + " …",
            Piece::Text(text) => words.push(text),
            Piece::Tree(tree) => {
                words.push(format!("({}", model.symbol(model.form(trees[tree].form).symbol).name));
                open.push(Piece::Text(")".to_owned()));
                open.extend(symbols(model, trees, tree).into_iter().rev().map(
                    |symbol| match symbol {
                        Ok(child) => Piece::Tree(child),
                        Err(terminal) => Piece::Text(grammar.spelling(terminal)),
                    },
                ));
            }
        }
    }
    words.join(" ").replace(" )", ")")
}

/// The rules' trees and the tokens below a rule's node: a shortest way through its steps that makes
/// its groups and lists.
fn symbols(model: &Attributes, trees: &[Subtree], tree: usize) -> Vec<Result<usize, Terminal>> {
    let is_rule =
        |tree: usize| model.symbol(model.form(trees[tree].form).symbol).kind == SymbolKind::Rule;
    let (mut wanted, mut open) = (Vec::new(), trees[tree].children.clone());
    while let Some(next) = open.pop().filter(|_| wanted.len() < MOST_SYMBOLS) {
        wanted.push(next);
        open.extend(trees[next].children.iter().filter(|_| !is_rule(next)));
    }
    wanted.reverse();
    let first = (model.form(trees[tree].form).steps as usize, 0);
    let (mut seen, mut open) = (SortedSet::from([first]), VecDeque::from([(first, Vec::new())]));
    while let Some(((step, done), mut symbols)) = open.pop_front() {
        let form = wanted.get(done).map(|&it| trees[it].form);
        let nexts = match model.steps[step] {
            Step::End if form.is_none() => return symbols,
            Step::Skip(terminal) | Step::Token(terminal) => {
                symbols.push(Err(Terminal(terminal)));
                vec![(step + 1, done)]
            }
            Step::Node(symbol) if form.is_some_and(|it| model.form(it).symbol == symbol) => {
                symbols.push(Ok(wanted[done]));
                vec![(step + 1, done + 1)]
            }
            Step::Make(made) if form == Some(made) => vec![(step + 1, done + 1)],
            Step::Fork(other) => vec![(step + 1, done), (other as usize, done)],
            Step::Jump(target) => vec![(target as usize, done)],
            Step::Open | Step::Close => vec![(step + 1, done)],
            Step::End | Step::Node(_) | Step::Make(_) => Vec::new(),
        };
        open.extend(
            nexts.into_iter().filter(|&next| seen.insert(next)).map(|next| (next, symbols.clone())),
        );
    }
    wanted.into_iter().filter(|&it| is_rule(it)).map(Ok).collect()
}
