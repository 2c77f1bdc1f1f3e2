//! Random grammars against a naive evaluator, and the test for cycles against a search over trees.

mod grammar;

use std::collections::{HashMap, HashSet};

use mltg_grammar::attributes::model::{Body, EquationId, Flow};
use mltg_grammar::attributes::tables::Tables;
use mltg_grammar::description::Description;
use mltg_grammar::report::Report;
use mltg_runtime::attributes::{Messages, Next, NodeId, SymbolId, Tree, solve, visit};
use mltg_runtime::tables::StateId;

use grammar::{EMPTY_LIST, Grammar, mix};

const LARGEST_SEARCHED: usize = 5;

fn seeds() -> std::ops::Range<u64> {
    0..200 * std::env::var("MLTG_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap())
}

/// Does what generated code does, and fails if a value is computed twice or read after its last use.
fn evaluate(description: &Description, input: &str) -> [u64; 2] {
    let model = description.resolved.attributes.as_ref().unwrap();
    let tables = Tables::new(model, description);
    let tree =
        Tree::parse(&description.tables, &tables.schema(), input, StateId(0), Default::default())
            .unwrap();
    let (mut values, mut done) = (HashMap::new(), HashSet::new());
    let mut run = |id: EquationId, node: NodeId| {
        assert!(done.insert((id, node)));
        let equation = &model.equations[id.index()];
        let mut reads = Vec::new();
        for (read, input) in equation.reads.iter().zip(equation.inputs()) {
            let key = (tree.at(node, input.place), input.slot);
            reads.push(if read.is_last { values.remove(&key) } else { values.get(&key).copied() });
        }
        let mut reads = reads.into_iter().map(Option::unwrap);
        let value = match &equation.body {
            Body::Release => return,
            Body::NewList => EMPTY_LIST,
            Body::Rust(rust) => {
                let seed =
                    description.resolved.text[rust.span.range()].split(['(', ',']).nth(1).unwrap();
                reads.fold(seed.parse().unwrap(), mix)
            }
            _ => reads.next().map(|first| reads.fold(first, mix)).unwrap(),
        };
        values.extend(equation.target.map(|it| ((tree.at(node, it.place), it.slot), value)));
    };
    visit(&tree, &model.symbols[0].visits, |number, node| {
        let Some(state) = model.states.iter().find(|state| state.number == number) else {
            return Next::Leave;
        };
        state.equations.iter().for_each(|&id| run(id, node));
        match state.visit {
            Some((place, offset, Some(resume))) => Next::Visit { place, offset, resume },
            Some((place, offset, None)) => Next::LastVisit { place, offset },
            None => Next::Leave,
        }
    });
    assert!(solve(&tables.schema(), &tree, &Messages::new(input), &mut |id, node, _| {
        run(id, node);
        false
    }));
    let results: Vec<u64> = model
        .flowing(SymbolId(0), Flow::Synthesized)
        .map(|slot| values[&(tree.root(), slot)])
        .collect();
    results.try_into().unwrap()
}

#[test]
fn random_grammars_agree_with_a_naive_evaluator_and_a_search() {
    // With a cycle, in one visit, in several, and with no fixed order.
    let mut kinds = [0; 4];
    for seed in seeds() {
        let mut rng = fastrand::Rng::with_seed(seed);
        let (grammar, mut report) = (Grammar::new(&mut rng), Report::default());
        let text = grammar.text();
        let has_cycle = |size: &usize| {
            grammar.trees(0, *size).iter().any(|tree| grammar.evaluate(tree).is_none())
        };
        let smallest = (1..=LARGEST_SEARCHED).find(has_cycle);
        let Some(description) = Description::compile(&text, &mut report) else {
            let error = report.diagnostics.iter().find(|it| it.is_error()).unwrap();
            assert!(error.message.ends_with("can depend on itself"), "{error:?}\n{text}");
            let shown = error.notes[1].matches('(').count();
            assert_eq!(
                Some(shown).filter(|&it| it <= LARGEST_SEARCHED),
                smallest,
                "{error:?}\n{text}"
            );
            kinds[0] += 1;
            continue;
        };
        assert_eq!(smallest, None, "{text}");
        for _ in 0..5 {
            let tree = grammar.random_tree(&mut rng, 0, 4);
            let input = grammar.sentence(&tree);
            assert_eq!(
                Some(evaluate(&description, &input)),
                grammar.evaluate(&tree),
                "{input}\n{text}"
            );
        }
        let model = description.resolved.attributes.unwrap();
        kinds[if model.states.is_empty() {
            3
        } else {
            1 + usize::from(model.symbols.iter().any(|it| it.visits.len() > 1))
        }] += 1;
    }
    assert!(kinds.iter().all(|&count| count > 0), "{kinds:?}");
}
