//! The largest fractional packing of loops, by the simplex method with loops made as needed.
//!
//! Every loop needs a cut, so any packing is a lower bound. The bound is taken from the packing
//! itself, checked against each edge's room, so that rounding can weaken it but not make it wrong.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use crate::flow::budget::Budget;
use crate::flow::digraph::Digraph;

const TINY: f64 = 1e-9;

/// The least gain that is worth a pivot.
const GAIN: f64 = 1e-6;

pub struct Packing {
    pub bound: usize,
    /// How far each edge is cut, from 0 to 1. Along every loop they add up to 1 or more.
    /// `None` if the budget ran out, and then a higher bound may exist.
    pub prices: Option<Vec<f64>>,
}

/// An edge with no `room` is cut already. `loops` keeps the loops found, for the next call.
pub fn pack(
    shape: &Digraph,
    room: &[usize],
    loops: &mut Vec<Vec<usize>>,
    budget: &mut Budget,
) -> Packing {
    if budget.spend(room.len() * room.len()).is_none() {
        return Packing { bound: 0, prices: None };
    }
    let mut table = Table::new(room);
    let outcome = optimise(&mut table, shape, loops, budget);
    Packing { bound: table.bound(room, loops), prices: outcome.map(|()| table.prices) }
}

fn optimise(
    table: &mut Table,
    shape: &Digraph,
    loops: &mut Vec<Vec<usize>>,
    budget: &mut Budget,
) -> Option<()> {
    let count = shape.ends.len();
    loop {
        budget.spend(count + loops.iter().map(Vec::len).sum::<usize>())?;
        let price = |edges: &[usize]| edges.iter().map(|&edge| table.prices[edge]).sum::<f64>();
        let slacks = (0..count).map(|edge| (-table.prices[edge], Column::Slack(edge)));
        let known = loops.iter().enumerate().map(|(at, e)| (1.0 - price(e), Column::Loop(at)));
        let gainful = slacks.chain(known).filter(|(gain, _)| *gain > GAIN);
        // Of equal gains the first is taken: a slack, or a loop that was found early and is short.
        match gainful.min_by(|one, other| other.0.total_cmp(&one.0)) {
            Some((gain, column)) => {
                let edges = match &column {
                    Column::Slack(edge) => std::slice::from_ref(edge),
                    Column::Loop(at) => &loops[*at],
                };
                table.pivot(column, edges, gain, budget)?;
            }
            None => {
                let mut found = BTreeSet::new();
                for node in shape.nodes() {
                    let cheapest = cheapest_loop(shape, node, &table.prices, budget)?;
                    found.extend(cheapest.filter(|edges| 1.0 - price(edges) > 2.0 * GAIN));
                }
                if found.is_empty() {
                    return Some(());
                }
                loops.extend(found);
            }
        }
    }
}

#[derive(Clone, Copy)]
enum Column {
    Slack(usize),
    Loop(usize),
}

/// A row for each edge.
struct Table {
    basis: Vec<Column>,
    inverse: Vec<Vec<f64>>,
    amounts: Vec<f64>,
    prices: Vec<f64>,
}

impl Table {
    fn new(room: &[usize]) -> Self {
        let count = room.len();
        let mut inverse = vec![vec![0.0; count]; count];
        (0..count).for_each(|row| inverse[row][row] = 1.0);
        // A different nudge for each row keeps the method from circling among ties.
        let nudge = |row: usize| 1e-6 * (1.0 + (row as f64 * row as f64 * 0.618_033_988).fract());
        let amounts = (0..count).map(|row| room[row] as f64 + nudge(row)).collect();
        let basis = (0..count).map(Column::Slack).collect();
        Self { basis, inverse, amounts, prices: vec![0.0; count] }
    }

    fn pivot(
        &mut self,
        new: Column,
        edges: &[usize],
        gain: f64,
        budget: &mut Budget,
    ) -> Option<()> {
        let rates = self.inverse.iter().map(|row| edges.iter().map(|&edge| row[edge]).sum());
        let rates: Vec<(usize, f64)> =
            rates.enumerate().filter(|(_, rate): &(_, f64)| rate.abs() > TINY).collect();
        let reach = |&(row, rate): &(usize, f64)| self.amounts[row] / rate;
        let limits = rates.iter().filter(|(_, rate)| *rate > 100.0 * TINY);
        let &(leaving, pivot) = limits.min_by(|one, other| reach(one).total_cmp(&reach(other)))?;
        let cells = self.inverse[leaving].iter().map(|cell| cell / pivot).enumerate();
        let cells: Vec<(usize, f64)> = cells.filter(|(_, cell)| cell.abs() > TINY).collect();
        budget.spend(self.basis.len() * (3 * edges.len() + 8) + rates.len() * cells.len())?;
        let amount = self.amounts[leaving] / pivot;
        for (row, rate) in rates {
            let rate = if row == leaving { pivot - 1.0 } else { rate };
            self.amounts[row] = (self.amounts[row] - rate * amount).max(0.0);
            let row = &mut self.inverse[row];
            cells.iter().for_each(|&(edge, cell)| row[edge] -= rate * cell);
        }
        cells.iter().for_each(|&(edge, cell)| self.prices[edge] += gain * cell);
        self.basis[leaving] = new;
        Some(())
    }

    fn bound(&self, room: &[usize], loops: &[Vec<usize>]) -> usize {
        let (mut total, mut loads) = (0.0, vec![0.0; room.len()]);
        for (&column, amount) in self.basis.iter().zip(&self.amounts) {
            if let Column::Loop(at) = column {
                total += amount;
                loops[at].iter().for_each(|&edge| loads[edge] += amount);
            }
        }
        let excess = loads.iter().zip(room).map(|(load, &room)| (load - room as f64).max(0.0));
        (total - excess.sum::<f64>() - 1e-4).ceil() as usize
    }
}

/// Dijkstra's method, for a loop of a price under 1 through `start`; of those that tie, a short one.
fn cheapest_loop(
    shape: &Digraph,
    start: usize,
    prices: &[f64],
    budget: &mut Budget,
) -> Option<Option<Vec<usize>>> {
    const ONE: u64 = 1 << 48;
    budget.spend(shape.nodes().len() / 4)?;
    let mut arrivals = vec![(ONE - (ONE >> 19), 0); shape.nodes().len()];
    let mut queue = BinaryHeap::from([Reverse((0, start))]);
    while let Some(Reverse((price, node))) = queue.pop() {
        if node == start && price > 0 {
            let mut edges = vec![arrivals[start].1];
            while let from = shape.ends[edges[edges.len() - 1]].0
                && from != start
            {
                edges.push(arrivals[from].1);
            }
            edges.sort_unstable();
            return Some(Some(edges));
        }
        if price > arrivals[node].0 {
            continue;
        }
        budget.spend(4 * shape.leaving(node).len() + 16)?;
        for &edge in shape.leaving(node) {
            let step = (prices[edge].min(1.0) * ONE as f64) as u64 + (1 << 12);
            let to = shape.ends[edge].1;
            if price + step < arrivals[to].0 {
                arrivals[to] = (price + step, edge);
                queue.push(Reverse((price + step, to)));
            }
        }
    }
    Some(None)
}
