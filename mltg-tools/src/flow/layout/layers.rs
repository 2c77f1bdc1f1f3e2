//! A layered drawing of boxes and links, after Sugiyama: rank, order, then place.
//!
//! A link has a slot of its own in each layer that it passes, so that it never runs over a box.
//! Every link leaves a box at the bottom and enters one at the top; one that goes back turns below
//! its start and above its end.

use super::{Point, Rect};
use crate::flow::digraph::Digraph;

const LAYER_GAP: i32 = 36;
const BOX_GAP: f64 = 20.0;
const PORT_GAP: i32 = 16;

/// A wire ends in a straight piece, for its arrowhead.
const LEAD: i32 = 8;

/// How far a turning wire reaches into the gap.
const TURN: i32 = 20;
const SWEEPS: usize = 12;

pub struct Drawing {
    pub size: Point,
    pub corners: Vec<Point>,
    pub paths: Vec<Vec<Point>>,
}

/// The layer of each node. Every edge goes down, but for those that close a loop.
pub fn ranks(graph: &Digraph) -> Vec<usize> {
    let mut has_way_in = vec![false; graph.nodes().len()];
    graph.ends.iter().for_each(|&(from, to)| has_way_in[to] |= from != to);
    let sources = || graph.nodes().filter(|&node| !has_way_in[node]);
    let walk = graph.walk(graph.nodes().take(1).chain(sources()).chain(graph.nodes()), |_| true);
    let mut is_back = vec![false; graph.ends.len()];
    walk.back.iter().for_each(|&edge| is_back[edge] = true);
    let below =
        |node| graph.leaving(node).iter().filter(|&&e| !is_back[e]).map(|&e| graph.ends[e].1);
    let mut ranks = vec![0; graph.nodes().len()];
    for &node in walk.finished.iter().rev() {
        below(node).for_each(|to| ranks[to] = ranks[to].max(ranks[node] + 1));
    }
    for node in sources() {
        ranks[node] = below(node).map(|to| ranks[to] - 1).min().unwrap_or(0);
    }
    ranks
}

/// A box, or a link's place in a layer.
#[derive(Default)]
struct Slot {
    layer: usize,
    width: f64,
    /// The slots that it is linked to in the layer above, and in the layer below.
    linked: [Vec<usize>; 2],
    /// Its place in the layer's order; later its centre.
    x: f64,
}

#[derive(Default)]
struct Grid {
    slots: Vec<Slot>,
    layers: Vec<Vec<usize>>,
}

/// `boxes` are sizes and ranks. Links hold them all together.
pub fn draw(boxes: &[(Rect, usize)], links: &[[usize; 2]]) -> Drawing {
    let lowest = boxes.iter().map(|&(_, rank)| rank).min().unwrap_or(0);
    let mut grid = Grid::default();
    // Layer 0 is kept for turns above the first boxes.
    for (rect, rank) in boxes {
        grid.add(rank - lowest + 1, rect.width.into());
    }
    let routes: Vec<Vec<usize>> = links.iter().map(|&[from, to]| grid.route(from, to)).collect();
    grid.order();
    grid.place();
    let mut heights = vec![0; grid.layers.len()];
    for (slot, (rect, _)) in grid.slots.iter().zip(boxes) {
        heights[slot.layer] = rect.height.max(heights[slot.layer]);
    }
    let mut bands = vec![[0, 0]];
    let mut top = if grid.layers[0].is_empty() { 0 } else { TURN + LEAD };
    for height in &heights[1..] {
        bands.push([top, top + height]);
        top += height + LAYER_GAP;
    }
    let x = |slot: usize| grid.slots[slot].x as i32;
    let band = |slot: usize| bands[grid.slots[slot].layer];
    let corner = |slot: usize| [x(slot) - boxes[slot].0.width / 2, band(slot)[0]];
    let starts = ports(boxes, routes.iter().map(|route| (route[0], x(route[1]))));
    let ends = ports(boxes, routes.iter().map(|r| (r[r.len() - 1], x(r[r.len() - 2]))));
    let mut paths = Vec::new();
    for ((route, start), end) in routes.iter().zip(starts).zip(ends) {
        let (from, to) = (route[0], route[route.len() - 1]);
        let mut pen = Pen(vec![[x(from) + start, band(from)[0] + boxes[from].0.height]]);
        pen.go([x(from) + start, band(from)[1]]);
        let (passed, arrival) = (&route[1..route.len() - 1], [x(to) + end, band(to)[0] - LEAD]);
        if grid.slots[from].layer < grid.slots[to].layer {
            for &slot in passed {
                band(slot).into_iter().for_each(|y| pen.go([x(slot), y]));
            }
            pen.go(arrival);
        } else {
            pen.turn([x(passed[0]), band(from)[1]], TURN);
            for &slot in passed {
                band(slot).into_iter().rev().for_each(|y| pen.go([x(slot), y]));
            }
            pen.go([x(passed[passed.len() - 1]), arrival[1]]);
            pen.turn(arrival, -TURN);
        }
        pen.go([arrival[0], band(to)[0]]);
        paths.push(pen.0);
    }
    let width = grid.slots.iter().map(|slot| (slot.x + slot.width / 2.0) as i32 + 1).max();
    let lowest_points = paths.iter().flatten().map(|point| point[1]);
    let height = lowest_points.chain((0..boxes.len()).map(|slot| band(slot)[1])).max();
    let size = [width.unwrap_or(0), height.unwrap_or(0)];
    Drawing { size, corners: (0..boxes.len()).map(corner).collect(), paths }
}

/// Spreads wires along the side of their box, in the order of where they are heading.
fn ports(boxes: &[(Rect, usize)], wires: impl Iterator<Item = (usize, i32)>) -> Vec<i32> {
    let mut wires: Vec<_> = wires.zip(0..).collect();
    wires.sort_unstable();
    let mut offsets = vec![0; wires.len()];
    for side in wires.chunk_by(|one, other| one.0.0 == other.0.0) {
        let count = side.len() as i32;
        let gap = (boxes[side[0].0.0].0.width / (count + 1)).min(3 * PORT_GAP);
        for (&(_, wire), place) in side.iter().zip(0..) {
            offsets[wire] = (2 * place + 1 - count) * gap / 2;
        }
    }
    offsets
}

struct Pen(Vec<Point>);

impl Pen {
    /// A curve that is upright at both ends.
    fn go(&mut self, to: Point) {
        let from = self.0[self.0.len() - 1];
        let middle = from[1].midpoint(to[1]);
        if from != to {
            self.0.extend([[from[0], middle], [to[0], middle], to]);
        }
    }

    fn turn(&mut self, to: Point, depth: i32) {
        let from = self.0[self.0.len() - 1];
        self.0.extend([[from[0], from[1] + depth], [to[0], to[1] + depth], to]);
    }
}

impl Grid {
    fn add(&mut self, layer: usize, width: f64) -> usize {
        self.layers.resize(self.layers.len().max(layer + 1), Vec::new());
        let x = self.layers[layer].len() as f64;
        self.layers[layer].push(self.slots.len());
        self.slots.push(Slot { layer, width, x, ..Slot::default() });
        self.slots.len() - 1
    }

    fn link(&mut self, one: usize, other: usize) {
        let side = usize::from(self.slots[one].layer < self.slots[other].layer);
        self.slots[one].linked[side].push(other);
        self.slots[other].linked[1 - side].push(one);
    }

    /// The slots of a link, from box to box. Its turns have slots too, which are left out here:
    /// they serve to pull it close to its boxes.
    fn route(&mut self, from: usize, to: usize) -> Vec<usize> {
        let (start, end) = (self.slots[from].layer, self.slots[to].layer);
        let layers: Vec<usize> = match start < end {
            true => (start + 1..end).collect(),
            false => (end - 1..=start + 1).rev().collect(),
        };
        let mut route = vec![from];
        route.extend(layers.into_iter().map(|layer| self.add(layer, 0.0)));
        route.push(to);
        route.windows(2).for_each(|pair| self.link(pair[0], pair[1]));
        if start >= end {
            route.remove(route.len() - 2);
            route.remove(1);
        }
        route
    }

    /// The mean of the slots on the given sides, or its own place if there are none.
    fn pull(&self, slot: usize, sides: &[usize]) -> f64 {
        let linked = || sides.iter().flat_map(|&side| &self.slots[slot].linked[side]);
        match linked().count() {
            0 => self.slots[slot].x,
            count => linked().map(|&other| self.slots[other].x).sum::<f64>() / count as f64,
        }
    }

    /// The layers from the top, looking up; or from the bottom, looking down.
    fn sweep(&self, side: usize) -> impl Iterator<Item = usize> + use<> {
        let count = self.layers.len();
        (0..count).map(move |layer| if side == 0 { layer } else { count - 1 - layer })
    }

    /// Sorts each layer by its neighbours in turn, and keeps the order with the fewest crossings.
    fn order(&mut self) {
        let mut best = (self.crossings(), self.layers.clone());
        for side in (0..SWEEPS).map(|sweep| sweep % 2) {
            for layer in self.sweep(side) {
                let mut pulled: Vec<_> = self.layers[layer]
                    .iter()
                    .map(|&slot| (self.pull(slot, &[side]), slot))
                    .collect();
                pulled.sort_by(|one, other| one.0.total_cmp(&other.0));
                for (place, (_, slot)) in pulled.into_iter().enumerate() {
                    (self.layers[layer][place], self.slots[slot].x) = (slot, place as f64);
                }
            }
            let crossings = self.crossings();
            if crossings < best.0 {
                best = (crossings, self.layers.clone());
            }
        }
        self.layers = best.1;
    }

    fn crossings(&self) -> usize {
        let mut count = 0;
        for layer in &self.layers {
            // The places in the next layer that links have gone to so far, ascending.
            let mut reached: Vec<usize> = Vec::new();
            for &slot in layer {
                let places =
                    || self.slots[slot].linked[1].iter().map(|&s| self.slots[s].x as usize);
                for place in places() {
                    count += reached.len() - reached.partition_point(|&other| other <= place);
                }
                for place in places() {
                    reached.insert(reached.partition_point(|&other| other <= place), place);
                }
            }
        }
        count
    }

    fn place(&mut self) {
        self.slots.iter_mut().for_each(|slot| slot.x = 0.0);
        for sweep in 0..=SWEEPS {
            let sides: &[usize] = if sweep < SWEEPS { &[sweep % 2] } else { &[0, 1] };
            self.sweep(sweep % 2).for_each(|layer| self.settle(layer, sides));
        }
        let left = self.slots.iter().map(|slot| slot.x - slot.width / 2.0).fold(f64::MAX, f64::min);
        self.slots.iter_mut().for_each(|slot| slot.x = (slot.x - left).ceil());
    }

    /// Puts the slots as near to where they are pulled as their order and widths allow: slots that
    /// push against each other are pooled, and a pool stands at its mean.
    fn settle(&mut self, layer: usize, sides: &[usize]) {
        let (mut offsets, mut end) = (Vec::new(), 0.0);
        let mut pools: Vec<(f64, f64)> = Vec::new();
        for &slot in &self.layers[layer] {
            let offset = end + self.slots[slot].width / 2.0;
            end += self.slots[slot].width + BOX_GAP;
            offsets.push(offset);
            let (mut sum, mut count) = (self.pull(slot, sides) - offset, 1.0);
            while let Some(pool) = pools.pop_if(|pool| pool.0 / pool.1 > sum / count) {
                (sum, count) = (sum + pool.0, count + pool.1);
            }
            pools.push((sum, count));
        }
        let shifts =
            pools.iter().flat_map(|pool| std::iter::repeat_n(pool.0 / pool.1, pool.1 as usize));
        for ((&slot, offset), shift) in self.layers[layer].iter().zip(offsets).zip(shifts) {
            self.slots[slot].x = offset + shift;
        }
    }
}
