//! Random attribute grammars and trees, and a naive evaluator that shares nothing with the product.

use std::collections::HashMap;
use std::fmt::Write;

use fastrand::Rng;

/// The first is the start, and inherits nothing.
const RULES: [&str; 3] = ["S", "A", "B"];
/// The first two are inherited.
const ATTRIBUTES: [&str; 4] = ["i", "j", "s", "t"];
pub const EMPTY_LIST: u64 = 7;

/// A child, or with none the node itself; and an attribute.
type Place = (Option<usize>, usize);

/// `f(seed, reads…)`, or with no seed a copy of its one read.
struct Formula {
    seed: Option<u64>,
    reads: Vec<Place>,
}

enum Right {
    Value(Formula),
    Thread { first: Formula, next: Formula, is_backward: bool },
}

struct Alternative {
    rule: usize,
    /// A rule, and whether it is repeated.
    children: Vec<(usize, bool)>,
    equations: Vec<(Place, Right)>,
}

pub struct Grammar(Vec<Alternative>);

#[derive(Clone)]
pub struct Tree {
    alternative: usize,
    children: Vec<Vec<Tree>>,
}

pub fn mix(left: u64, right: u64) -> u64 {
    (left.rotate_left(17) ^ right).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

impl Grammar {
    pub fn new(rng: &mut Rng) -> Self {
        let daring = rng.f32() * 0.5;
        let shapes = [(0, 1..=2), (1, 0..=0), (1, 0..=2), (2, 0..=0), (2, 0..=0), (2, 1..=2)];
        Self(
            shapes
                .into_iter()
                .map(|(rule, count)| Alternative::new(rng, rule, count, daring))
                .collect(),
        )
    }

    pub fn text(&self) -> String {
        let mut text = "grammar g; attributes { inherited i: V for A, B; inherited j: V for A, B;
            synthesized s: V for S, A, B; synthesized t: V for S, A, B; } syntax { -> S;\n"
            .to_owned();
        let place = |&(child, attribute): &Place| {
            format!(
                "{}.{}",
                child.map_or("self".into(), |it| format!("c{it}")),
                ATTRIBUTES[attribute]
            )
        };
        let formula = |it: &Formula| match it.seed {
            Some(seed) => {
                format!("f({seed}, {})", it.reads.iter().map(place).collect::<Vec<_>>().join(", "))
            }
            None => place(&it.reads[0]),
        };
        for (number, way) in self.0.iter().enumerate() {
            _ = write!(text, "{} -> \"w{number}\"", RULES[way.rule]);
            for (index, &(rule, is_list)) in way.children.iter().enumerate() {
                _ = write!(
                    text,
                    " c{index}:{}{}",
                    RULES[rule],
                    if is_list { "* \";\"" } else { "" }
                );
            }
            text += " where {";
            for (target, right) in &way.equations {
                let right = match right {
                    Right::Value(value) => formula(value),
                    Right::Thread { first, next, is_backward } => {
                        format!(
                            "thread{}({}, {})",
                            if *is_backward { "_back" } else { "" },
                            formula(first),
                            formula(next)
                        )
                    }
                };
                _ = write!(text, " {} = {right};", place(target));
            }
            text += " };\n";
        }
        text + "}"
    }

    /// Every tree of `rule` with exactly `size` nodes.
    pub fn trees(&self, rule: usize, size: usize) -> Vec<Tree> {
        let ways = self.0.iter().enumerate().filter(|(_, way)| way.rule == rule && size > 0);
        ways.flat_map(|(alternative, way)| {
            self.rows(&way.children, size - 1)
                .into_iter()
                .map(move |children| Tree { alternative, children })
        })
        .collect()
    }

    fn rows(&self, wanted: &[(usize, bool)], size: usize) -> Vec<Vec<Vec<Tree>>> {
        let Some((&(rule, is_list), rest)) = wanted.split_first() else {
            return vec![Vec::new(); usize::from(size == 0)];
        };
        let empty = || if is_list { self.rows(rest, size) } else { Vec::new() };
        let mut rows: Vec<_> =
            empty().into_iter().map(|row| [vec![Vec::new()], row].concat()).collect();
        for own in 1..=size {
            let others = self.rows(if is_list { wanted } else { rest }, size - own);
            for (tree, mut row) in self
                .trees(rule, own)
                .iter()
                .flat_map(|tree| others.iter().map(move |row| (tree, row.clone())))
            {
                if is_list {
                    row[0].insert(0, tree.clone())
                } else {
                    row.insert(0, vec![tree.clone()])
                }
                rows.push(row);
            }
        }
        rows
    }

    pub fn random_tree(&self, rng: &mut Rng, rule: usize, depth: usize) -> Tree {
        let fits =
            |&it: &usize| self.0[it].rule == rule && (depth > 0 || self.0[it].children.is_empty());
        let alternative = rng.choice((0..self.0.len()).filter(fits).collect::<Vec<_>>()).unwrap();
        let child = |&(rule, is_list): &(usize, bool)| {
            (0..if is_list { rng.usize(..4) } else { 1 })
                .map(|_| self.random_tree(rng, rule, depth - 1))
                .collect()
        };
        Tree { alternative, children: self.0[alternative].children.iter().map(child).collect() }
    }

    pub fn sentence(&self, tree: &Tree) -> String {
        let mut text = format!("w{} ", tree.alternative);
        for (trees, (_, is_list)) in tree.children.iter().zip(&self.0[tree.alternative].children) {
            text.extend(
                trees.iter().map(|it| self.sentence(it)).chain(is_list.then(|| "; ".to_owned())),
            );
        }
        text
    }

    /// The root's results, or nothing if any attribute of the tree depends on itself.
    pub fn evaluate(&self, root: &Tree) -> Option<[u64; 2]> {
        let mut naive = Naive { grammar: self, root, known: HashMap::new() };
        let mut open = vec![Vec::new()];
        while let Some(path) = open.pop() {
            (if path.is_empty() { 2..4 } else { 0..4 })
                .try_for_each(|attribute| naive.value(&path, attribute).map(drop))?;
            for (child, trees) in naive.node(&path).children.iter().enumerate() {
                open.extend((0..trees.len()).map(|index| [&path[..], &[(child, index)]].concat()));
            }
        }
        Some([naive.value(&[], 2)?, naive.value(&[], 3)?])
    }
}

impl Alternative {
    /// `daring` is how often an equation reads something that is not to its left.
    fn new(
        rng: &mut Rng,
        rule: usize,
        count: std::ops::RangeInclusive<usize>,
        daring: f32,
    ) -> Self {
        let children: Vec<_> =
            (0..rng.usize(count)).map(|_| (rng.usize(1..3), rng.usize(..3) == 0)).collect();
        let mut flow: Vec<Place> = if rule == 0 { Vec::new() } else { vec![(None, 0), (None, 1)] };
        flow.extend(
            (0..children.len())
                .flat_map(|child| (0..4).map(move |attribute| (Some(child), attribute))),
        );
        flow.extend([(None, 2), (None, 3)]);
        let mut equations = Vec::new();
        for (position, &target) in
            flow.iter().enumerate().filter(|(_, it)| it.0.is_some() == (it.1 < 2))
        {
            let formula = |rng: &mut Rng, own: Option<Place>| {
                let mut reads: Vec<Place> = own.into_iter().collect();
                for _ in 0..rng.usize(..3) {
                    let choices =
                        if rng.f32() < daring { &flow[position + 1..] } else { &flow[..position] };
                    reads.extend(rng.choice(choices).filter(|it| !reads.contains(it)));
                }
                let is_single =
                    matches!(reads[..], [(child, _)] if child.is_none_or(|it| !children[it].1));
                Formula { seed: (!is_single || rng.bool()).then(|| rng.u64(..1000)), reads }
            };
            let right = match target.0.is_some_and(|child| children[child].1) && rng.bool() {
                true => Right::Thread {
                    first: formula(rng, None),
                    next: formula(rng, Some((target.0, 2))),
                    is_backward: rng.bool(),
                },
                false => Right::Value(formula(rng, None)),
            };
            equations.push((target, right));
        }
        rng.shuffle(&mut equations);
        Self { rule, children, equations }
    }
}

/// From the root: a child, and an index in its list.
type Path = [(usize, usize)];

struct Naive<'a> {
    grammar: &'a Grammar,
    root: &'a Tree,
    /// `None` while it is being computed.
    known: HashMap<(OwnedPath, usize), Option<u64>>,
}

type OwnedPath = Vec<(usize, usize)>;

impl<'a> Naive<'a> {
    fn node(&self, path: &Path) -> &'a Tree {
        path.iter().fold(self.root, |tree, &(child, index)| &tree.children[child][index])
    }

    fn value(&mut self, path: &Path, attribute: usize) -> Option<u64> {
        if let Some(&known) = self.known.get(&(path.to_vec(), attribute)) {
            return known;
        }
        self.known.insert((path.to_vec(), attribute), None);
        let (at, element) = if attribute < 2 {
            (&path[..path.len() - 1], path.last().copied())
        } else {
            (path, None)
        };
        let (node, target) = (self.node(at), (element.map(|it| it.0), attribute));
        let value = match (
            &self.grammar.0[node.alternative].equations.iter().find(|it| it.0 == target).unwrap().1,
            element,
        ) {
            (Right::Thread { first, next, is_backward }, Some((child, index))) => {
                let previous = if *is_backward { index + 1 } else { index.wrapping_sub(1) };
                match previous < node.children[child].len() {
                    true => self.formula(at, next, Some((child, previous))),
                    false => self.formula(at, first, None),
                }
            }
            (Right::Value(formula) | Right::Thread { first: formula, .. }, _) => {
                self.formula(at, formula, element)
            }
        };
        self.known.insert((path.to_vec(), attribute), value);
        value
    }

    fn formula(
        &mut self,
        at: &Path,
        formula: &Formula,
        element: Option<(usize, usize)>,
    ) -> Option<u64> {
        let (node, mut result) = (self.node(at), formula.seed);
        for &(child, attribute) in &formula.reads {
            let mut of = |step: Option<(usize, usize)>| {
                self.value(&[at, step.as_slice()].concat(), attribute)
            };
            let value = match child {
                None => of(None)?,
                Some(child) if element.is_some_and(|it| it.0 == child) => of(element)?,
                Some(child) if !self.grammar.0[node.alternative].children[child].1 => {
                    self.value(&[at, &[(child, 0)]].concat(), attribute)?
                }
                Some(child) => {
                    (0..node.children[child].len()).try_fold(EMPTY_LIST, |list, index| {
                        Some(mix(list, self.value(&[at, &[(child, index)]].concat(), attribute)?))
                    })?
                }
            };
            result = Some(result.map_or(value, |result| mix(result, value)));
        }
        result
    }
}
