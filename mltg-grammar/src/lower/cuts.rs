//! Finds where a graph must be cut into productions, so that actions run in their order.
//!
//! An action runs when a production ends. It may wait while symbols without actions are read, but a
//! production must end before the next *blocking* symbol. The cut comes directly after the last
//! symbol or action, so that all blocking symbols that may follow share it.

use std::collections::HashMap;

use super::graph::{Graph, Label, Node};
use super::plan::Operation;
use crate::bnf::{Precedence, Symbol};

mltg_runtime::index_type! {
    PointId(u32);
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Phase {
    Clear,
    /// An action waits.
    Pending,
    /// A cut was made for a blocking symbol, which must come next.
    MustBlock,
}

/// A node, with what matters of the way there.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Point {
    pub node: Node,
    phase: Phase,
    pub precedence: Option<Precedence>,
    /// Whether `#[prec]` gave the precedence.
    is_stated: bool,
}

#[derive(Clone, Copy)]
pub struct Move<'g> {
    pub label: &'g Label,
    pub target: PointId,
    /// Whether a production ends after it.
    pub cuts: bool,
}

/// The points from which the end can be reached, and the moves between them. The first is the start.
pub struct Walk<'g> {
    pub points: Vec<Point>,
    pub moves: Vec<Vec<Move<'g>>>,
}

impl<'g> Walk<'g> {
    /// If `is_eager`, every symbol blocks.
    pub fn new(graph: &'g Graph, precedences: &[Option<Precedence>], is_eager: bool) -> Self {
        let start =
            Point { node: Node(0), phase: Phase::Clear, precedence: None, is_stated: false };
        let mut walk = Self { points: vec![start], moves: Vec::new() };
        let mut numbers = HashMap::from([(start, PointId(0))]);
        while let Some(&from) = walk.points.get(walk.moves.len()) {
            let mut moves = Vec::new();
            for (label, node) in &graph.edges[from.node.index()] {
                let mut point = Point { node: *node, ..from };
                match *label {
                    Label::Precedence(stated) => {
                        (point.precedence, point.is_stated) = (Some(stated), true)
                    }
                    Label::Symbol { symbol: Symbol::Terminal(token), .. } if !from.is_stated => {
                        point.precedence = precedences[token.index()]
                    }
                    _ => {}
                }
                for &(phase, cuts) in
                    phases_after(label, from.phase, is_eager, &[(from.phase, false)])
                {
                    let point = Point { phase, ..point };
                    let target = *numbers.entry(point).or_insert_with(|| {
                        walk.points.push(point);
                        PointId::new(walk.points.len() - 1)
                    });
                    moves.push(Move { label, target, cuts });
                }
            }
            walk.moves.push(moves);
        }
        let is_end = |point: &Point| point.node == graph.end && point.phase != Phase::MustBlock;
        let mut is_useful: Vec<bool> = walk.points.iter().map(is_end).collect();
        walk.spread_back(&mut is_useful, true);
        walk.moves.iter_mut().for_each(|moves| moves.retain(|it| is_useful[it.target.index()]));
        walk
    }

    /// Marks every point that leads to a marked one.
    pub fn spread_back(&self, marks: &mut [bool], passes_cuts: bool) {
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for (index, moves) in self.moves.iter().enumerate().rev() {
                if !marks[index]
                    && moves.iter().any(|it| marks[it.target.index()] && (passes_cuts || !it.cuts))
                {
                    (marks[index], has_changed) = (true, true);
                }
            }
        }
    }
}

/// Each phase that `label` may lead to, and whether by a cut.
fn phases_after<'a>(
    label: &Label,
    phase: Phase,
    is_eager: bool,
    same: &'a [(Phase, bool)],
) -> &'a [(Phase, bool)] {
    const WAIT_OR_CUT: &[(Phase, bool)] = &[(Phase::Pending, false), (Phase::MustBlock, true)];
    match (label, phase) {
        (Label::Symbol { has_actions, .. }, _) if *has_actions || is_eager => match phase {
            Phase::Pending => &[],
            Phase::Clear | Phase::MustBlock => &[(Phase::Clear, false)],
        },
        (
            Label::Symbol { .. }
            | Label::Cut
            | Label::Step { operation: Operation::Act { .. }, .. },
            Phase::MustBlock,
        ) => &[],
        (Label::Symbol { .. }, Phase::Pending)
        | (Label::Step { operation: Operation::Act { .. }, .. }, _) => WAIT_OR_CUT,
        (Label::Cut, _) => &[(Phase::Clear, true)],
        _ => same,
    }
}
