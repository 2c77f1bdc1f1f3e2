//! Gives a flow graph coordinates, in pixels for a monospace font of [`FONT_SIZE`].
//!
//! Words are folded into blocks, and blocks are joined by wires in layers. An edge that would
//! cross the page, such as those of a dispatch, has no wire: a tag at each end names the other.
//! That parts a microprogram into its routines, which are then packed side by side.

mod blocks;
mod fold;
mod layers;
mod pack;

use std::collections::BTreeMap;

use super::digraph::Digraph;
use super::graph::{EdgeId, Graph, NodeId};

mltg_runtime::index_type! {
    BlockId(u32);
    WireId(u32);
}

pub const FONT_SIZE: i32 = 12;

/// The room for one character, which is a little more than monospace fonts take.
pub const CHARACTER_WIDTH: f64 = 7.3;

/// The room on either side of a row's text.
pub const PADDING: i32 = 14;

/// An edge across more layers than this gets tags in place of a wire.
const MAX_WIRE_LAYERS: usize = 12;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Detail {
    /// A block for each word.
    Words,
    /// A block for each chain of words without a branch, with a row for each word.
    #[default]
    Chains,
    /// One row for each chain.
    FoldedChains,
    /// One row for each chain, and for each knot of loops that wires would show.
    FoldedLoops,
}

#[derive(Clone, Debug, Default)]
pub struct Folding {
    pub detail: Detail,
    /// The chains and loops that hold these nodes are not folded.
    pub open: Vec<NodeId>,
}

/// `[x, y]`, with `y` growing downwards.
pub type Point = [i32; 2];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Rect {
    pub x: i32,
    pub y: i32,
    pub width: i32,
    pub height: i32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BlockKind {
    Words,
    FoldedChain,
    FoldedLoop,
    /// All the unused addresses.
    Unused,
}

#[derive(Clone, Debug)]
pub struct Block {
    pub kind: BlockKind,
    pub rect: Rect,
    /// From the top down.
    pub rows: Vec<Row>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RowKind {
    /// A tag that says where edges without a wire come from.
    From,
    /// One word, or all of a folded block.
    Body,
    /// A tag that says where edges without a wire go.
    To,
}

#[derive(Clone, Debug)]
pub struct Row {
    pub kind: RowKind,
    pub rect: Rect,
    pub text: String,
    /// The nodes that a body shows.
    pub nodes: Vec<NodeId>,
    /// The edges that a tag names. For a body, those that are folded into it, or that lead from it
    /// to the row below.
    pub edges: Vec<EdgeId>,
    /// Edges from a dispatch to a body, where no tag names them.
    pub dispatches: Vec<EdgeId>,
}

#[derive(Clone, Debug)]
pub struct Wire {
    pub ends: [BlockId; 2],
    pub edges: Vec<EdgeId>,
    /// A start on the bottom of one block, then three points for each cubic Bézier curve. The last
    /// lies on the top of the other block, which the wire meets going down.
    pub points: Vec<Point>,
}

/// Each node is in one body. Each edge is in one wire, one body or one `To` tag.
#[derive(Clone, Debug)]
pub struct Layout {
    pub width: i32,
    pub height: i32,
    pub blocks: Vec<Block>,
    pub wires: Vec<Wire>,
    /// For each node.
    pub block_of: Vec<BlockId>,
}

impl Layout {
    pub fn new(graph: &Graph, folding: &Folding) -> Self {
        let mut is_far = fold::far_edges(graph);
        let groups = fold::groups(graph, &is_far, folding);
        let mut block_of = vec![BlockId(0); graph.nodes().len()];
        for (block, (_, nodes)) in groups.iter().enumerate() {
            nodes.iter().for_each(|node| block_of[node.index()] = BlockId::new(block));
        }
        let mut inside = vec![Vec::new(); groups.len()];
        let mut joins: BTreeMap<(usize, usize), Vec<EdgeId>> = BTreeMap::new();
        for edge in graph.edges() {
            let [from, to] = graph.ends(edge).map(|node| block_of[node.index()].index());
            let (kind, nodes) = &groups[from];
            let is_inside = from == to
                && match kind {
                    BlockKind::Unused => true,
                    BlockKind::FoldedLoop => !is_far[edge.index()],
                    _ => !is_far[edge.index()] && graph.ends(edge)[1] != nodes[0],
                };
            if is_inside {
                is_far[edge.index()] = false;
                inside[from].push(edge);
            } else if !is_far[edge.index()] {
                joins.entry((from, to)).or_default().push(edge);
            }
        }
        let ranks = layers::ranks(&Digraph::new(groups.len(), joins.keys().copied().collect()));
        joins.retain(|&(from, to), edges| {
            let is_long = ranks[from].abs_diff(ranks[to]) > MAX_WIRE_LAYERS;
            edges.iter().for_each(|edge| is_far[edge.index()] = is_long);
            !is_long
        });
        let wire = |((from, to), edges)| Wire {
            ends: [from, to].map(BlockId::new),
            edges,
            points: Vec::new(),
        };
        let wires = joins.into_iter().map(wire).collect();
        let mut layout = Self { width: 0, height: 0, blocks: Vec::new(), wires, block_of };
        layout.blocks = blocks::build(graph, &layout, groups, inside, &is_far);
        layout.arrange(&ranks);
        layout
    }

    /// Lays out each part that wires hold together, then packs the parts.
    fn arrange(&mut self, ranks: &[usize]) {
        let ends = |wire: &Wire| wire.ends.map(BlockId::index);
        let both_ways = self.wires.iter().map(ends).flat_map(|[a, b]| [(a, b), (b, a)]).collect();
        let roots = Digraph::new(self.blocks.len(), both_ways).trees(0..self.blocks.len());
        let mut parts: BTreeMap<usize, (Vec<usize>, Vec<usize>)> = BTreeMap::new();
        for (block, &root) in roots.iter().enumerate() {
            parts.entry(root).or_default().0.push(block);
        }
        for (index, wire) in self.wires.iter().enumerate() {
            parts.entry(roots[ends(wire)[0]]).or_default().1.push(index);
        }
        let draw = |(blocks, wires): &(Vec<usize>, Vec<usize>)| {
            let local = |block| blocks.partition_point(|&other| other < block);
            let boxes: Vec<_> = blocks.iter().map(|&b| (self.blocks[b].rect, ranks[b])).collect();
            let links: Vec<_> = wires.iter().map(|&w| ends(&self.wires[w]).map(local)).collect();
            layers::draw(&boxes, &links)
        };
        let drawings: Vec<layers::Drawing> = parts.values().map(draw).collect();
        let sizes: Vec<Point> = drawings.iter().map(|drawing| drawing.size).collect();
        let corners;
        (corners, [self.width, self.height]) = pack::pack(&sizes);
        for (((blocks, wires), drawing), [x, y]) in parts.values().zip(drawings).zip(corners) {
            let moved = |point: Point| [point[0] + x, point[1] + y];
            for (&block, corner) in blocks.iter().zip(drawing.corners) {
                let (Block { rect, rows, .. }, [x, y]) = (&mut self.blocks[block], moved(corner));
                for rect in rows.iter_mut().map(|row| &mut row.rect).chain([rect]) {
                    (rect.x, rect.y) = (rect.x + x, rect.y + y);
                }
            }
            for (&wire, points) in wires.iter().zip(drawing.paths) {
                self.wires[wire].points = points.into_iter().map(moved).collect();
            }
        }
    }
}
