//! Turns the paths between cuts into productions.
//!
//! A few paths are multiplied out. Many are split at their forks into right-recursive *tails*, none
//! of which is empty. Neither way asks the parser to decide anything before the path ends.

use std::collections::HashMap;

use super::cuts::{Move, PointId, Walk};
use super::graph::{Graph, Label, Variable};
use super::plan::Role;
use super::{Lowering, Unit};
use crate::bnf::Nonterminal;
use crate::sorted::{SortedMap, SortedSet};

/// With more paths between two cuts than this, tails are used.
const MOST_PATHS: usize = 64;

/// Where a production ends: at the cut that leads to a point, or else at the end of the graph.
type Goal = Option<PointId>;

/// One production, before its plan is made.
pub struct Path<'g> {
    pub left: Nonterminal,
    pub role: Role,
    pub from: PointId,
    /// The helper that stands for all before `from`.
    pub prefix: Option<Nonterminal>,
    pub moves: Vec<Move<'g>>,
    pub tail: Option<Nonterminal>,
}

pub struct Splitter<'a, 'g> {
    pub lowering: &'a mut Lowering<'g>,
    pub unit: &'a Unit<'g>,
    pub graph: &'a Graph,
    pub walk: &'a Walk<'a>,
    pub live: &'a [SortedSet<Variable>],
}

/// The moves that lead to one goal with no cut on the way.
struct Region<'a> {
    goal: Goal,
    left: Nonterminal,
    moves: Vec<Vec<Move<'a>>>,
    /// For each point, the number of paths to the goal, and of those without a symbol. They saturate.
    counts: Vec<(usize, usize)>,
    has_symbols: Vec<bool>,
    tails: HashMap<PointId, Nonterminal>,
    open: Vec<PointId>,
}

impl<'a> Splitter<'a, '_> {
    pub fn run(&mut self) {
        let cuts = self.walk.moves.iter().flatten().filter(|it| it.cuts).map(|it| it.target);
        let (points, mut cuts) = (SortedSet::from_iter(cuts), SortedMap::new());
        for point in points {
            cuts.insert(point, self.lowering.helper(&self.unit.name));
        }
        let goals =
            cuts.iter().map(|(&point, &left)| (Some(point), left)).chain([(None, self.unit.left)]);
        for (goal, left) in goals {
            self.lowering.size += self.walk.points.len() / 8;
            if self.lowering.is_too_large() {
                return;
            }
            let mut region = Region::new(self.walk, self.graph, goal, left);
            for (from, prefix) in [(PointId(0), None)]
                .into_iter()
                .chain(cuts.iter().map(|(&point, &helper)| (point, Some(helper))))
            {
                let path =
                    |moves| Path { left, role: Role::Whole, from, prefix, moves, tail: None };
                match region.counts[from.index()].0 {
                    0 => {}
                    1..=MOST_PATHS => region
                        .paths(from, false)
                        .into_iter()
                        .for_each(|moves| self.produce(&path(moves), goal.is_some())),
                    _ => self.split(&mut region, path(Vec::new())),
                }
            }
            while let Some(from) = region.open.pop() {
                let left = region.tails[&from];
                self.split(
                    &mut region,
                    Path {
                        left,
                        role: Role::LastTail,
                        from,
                        prefix: None,
                        moves: Vec::new(),
                        tail: None,
                    },
                );
            }
        }
    }

    /// Makes the productions that go from the start of `first` to the next forks.
    fn split(&mut self, region: &mut Region<'a>, first: Path<'a>) {
        let (is_tail, is_cut) = (first.left != region.left, region.goal.is_some());
        for mut last in region.moves[first.from.index()].clone() {
            let mut moves = vec![last];
            while let (&[only], false) = (&region.moves[last.target.index()][..], last.cuts) {
                last = only;
                moves.push(only);
            }
            let may_end = !is_tail || moves.iter().any(is_symbol);
            let endings =
                if last.cuts { vec![Vec::new()] } else { region.paths(last.target, true) };
            for ending in endings.into_iter().filter(|_| may_end) {
                self.produce(&Path { moves: [&moves[..], &ending].concat(), ..first }, is_cut);
            }
            if !last.cuts && region.has_symbols[last.target.index()] {
                let tail = *region.tails.entry(last.target).or_insert_with(|| {
                    region.open.push(last.target);
                    self.lowering.helper(&self.unit.name)
                });
                let role = if is_tail { Role::Tail } else { Role::Owner };
                self.produce(&Path { moves, role, tail: Some(tail), ..first }, is_cut);
            }
        }
    }
}

fn is_symbol(it: &Move<'_>) -> bool {
    matches!(it.label, Label::Symbol { .. })
}

impl<'a> Region<'a> {
    fn new(walk: &Walk<'a>, graph: &Graph, goal: Goal, left: Nonterminal) -> Self {
        let is_end = |index: usize| goal.is_none() && walk.points[index].node == graph.end;
        let reaches_goal = |it: &Move<'_>| it.cuts && Some(it.target) == goal;
        let size = walk.points.len();
        let mut is_inside: Vec<bool> = (0..size)
            .map(|index| is_end(index) || walk.moves[index].iter().any(reaches_goal))
            .collect();
        walk.spread_back(&mut is_inside, false);
        let stays =
            |it: &Move<'_>| if it.cuts { reaches_goal(it) } else { is_inside[it.target.index()] };
        let moves: Vec<Vec<Move<'a>>> =
            walk.moves.iter().map(|moves| moves.iter().copied().filter(stays).collect()).collect();

        // Without its cuts the graph has no loop, so each point can be counted after its targets.
        let (mut counts, mut has_symbols, mut is_done) =
            (vec![(0usize, 0usize); size], vec![false; size], vec![false; size]);
        let mut open: Vec<usize> = (0..size).collect();
        while let Some(&index) = open.last() {
            let waiting = open.len();
            open.extend(
                moves[index]
                    .iter()
                    .filter(|it| !it.cuts && !is_done[it.target.index()])
                    .map(|it| it.target.index()),
            );
            if open.len() > waiting {
                continue;
            }
            open.pop();
            let mut count = (usize::from(is_end(index)), usize::from(is_end(index)));
            for it in &moves[index] {
                let (all, empty) = if it.cuts { (1, 1) } else { counts[it.target.index()] };
                count = (
                    count.0.saturating_add(all),
                    count.1.saturating_add(if is_symbol(it) { 0 } else { empty }),
                );
                has_symbols[index] |= is_symbol(it) || !it.cuts && has_symbols[it.target.index()];
            }
            (counts[index], is_done[index]) = (count, true);
        }
        Self { goal, left, moves, counts, has_symbols, tails: HashMap::new(), open: Vec::new() }
    }

    /// The paths from `from` to the goal, in the order of the description; or those without a symbol,
    /// of which two are enough to show an ambiguity.
    fn paths(&self, from: PointId, only_empty: bool) -> Vec<Vec<Move<'a>>> {
        let fits = |it: &&Move<'_>| {
            !only_empty || !is_symbol(it) && (it.cuts || self.counts[it.target.index()].1 > 0)
        };
        let (mut paths, mut path) = (Vec::new(), Vec::new());
        if self.moves[from.index()].is_empty() {
            return vec![path];
        }
        let mut open: Vec<(usize, Move<'a>)> =
            self.moves[from.index()].iter().rev().filter(fits).map(|&it| (0, it)).collect();
        while let Some((depth, last)) = open.pop().filter(|_| !only_empty || paths.len() < 2) {
            path.truncate(depth);
            path.push(last);
            match &self.moves[last.target.index()] {
                next if last.cuts || next.is_empty() => paths.push(path.clone()),
                next => open.extend(next.iter().rev().filter(fits).map(|&it| (depth + 1, it))),
            }
        }
        paths
    }
}
