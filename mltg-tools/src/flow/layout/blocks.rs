//! The rows of each block: their text and their size.

use super::{Block, BlockKind, CHARACTER_WIDTH, Layout, PADDING, Rect, Row, RowKind};
use crate::flow::graph::{EdgeId, Graph, NodeId};

const ROW_HEIGHT: i32 = 18;

/// Longer text is cut short.
const MAX_COLUMNS: usize = 72;

/// A tag counts its words if they are more than this.
const MAX_NAMED: usize = 3;

/// Blocks with their corners at the origin. `layout` has its wires, but no coordinates yet.
pub fn build(
    graph: &Graph,
    layout: &Layout,
    groups: Vec<(BlockKind, Vec<NodeId>)>,
    inside: Vec<Vec<EdgeId>>,
    is_far: &[bool],
) -> Vec<Block> {
    let mut is_wired = vec![false; groups.len()];
    for [from, to] in layout.wires.iter().map(|wire| wire.ends) {
        is_wired[to.index()] |= from != to;
    }
    let (mut arriving, mut leaving) = (vec![vec![]; groups.len()], vec![vec![]; groups.len()]);
    let mut dispatches = vec![Vec::new(); graph.nodes().len()];
    for edge in graph.edges().filter(|edge| is_far[edge.index()]) {
        let [from, to] = graph.ends(edge);
        let block = layout.block_of[to.index()].index();
        leaving[layout.block_of[from.index()].index()].push(edge);
        let (kind, nodes) = &groups[block];
        let starts_routine = *kind == BlockKind::Unused || nodes[0] == to && !is_wired[block];
        if graph.is_dispatch(from) && !starts_routine {
            dispatches[to.index()].push(edge);
        } else {
            arriving[block].push(edge);
        }
    }
    let mut body = |text: String, nodes: Vec<NodeId>, edges| {
        let dispatches = nodes.iter().flat_map(|n| std::mem::take(&mut dispatches[n.index()]));
        let dispatches = dispatches.collect();
        Row { kind: RowKind::Body, rect: Rect::default(), text, nodes, edges, dispatches }
    };
    let mut blocks = Vec::new();
    let tags = arriving.into_iter().zip(leaving);
    for (((kind, nodes), inside), (arriving, leaving)) in groups.into_iter().zip(inside).zip(tags) {
        let mut rows = Vec::from_iter(tag(graph, RowKind::From, arriving));
        if kind == BlockKind::Words {
            for node in nodes {
                let link = inside.binary_search_by_key(&node, |&edge| graph.ends(edge)[0]);
                let text = format!("{} {}", graph.hex(node), graph.source(node));
                rows.push(body(text, vec![node], link.iter().map(|&at| inside[at]).collect()));
            }
        } else {
            rows.push(body(summary(graph, kind, &nodes), nodes, inside));
        }
        rows.extend(tag(graph, RowKind::To, leaving));
        blocks.push(measured(kind, rows));
    }
    blocks
}

fn summary(graph: &Graph, kind: BlockKind, nodes: &[NodeId]) -> String {
    let (count, first, last) = (nodes.len(), graph.title(nodes[0]), nodes[nodes.len() - 1]);
    match kind {
        BlockKind::Unused if count == 1 => format!("{first} (unused)"),
        BlockKind::Unused => format!("{count} unused addresses"),
        BlockKind::FoldedLoop => format!("loop at {first} ({count} words)"),
        _ => format!("{first} … {} ({count} words)", graph.title(last)),
    }
}

fn tag(graph: &Graph, kind: RowKind, edges: Vec<EdgeId>) -> Option<Row> {
    let (word, end) = if kind == RowKind::From { ("from", 0) } else { ("to", 1) };
    let mut others: Vec<NodeId> = edges.iter().map(|&edge| graph.ends(edge)[end]).collect();
    others.sort_unstable();
    others.dedup();
    let names = match others.len() {
        0 => return None,
        1..=MAX_NAMED => Vec::from_iter(others.iter().map(|&node| graph.title(node))).join(", "),
        count => format!("{count} addresses"),
    };
    let text = format!("{word} {names}");
    Some(Row { kind, rect: Rect::default(), text, nodes: vec![], edges, dispatches: vec![] })
}

fn measured(kind: BlockKind, mut rows: Vec<Row>) -> Block {
    let columns = rows.iter_mut().map(|row| shorten(&mut row.text)).max().unwrap_or(0);
    let width = (columns as f64 * CHARACTER_WIDTH) as i32 + 2 * PADDING;
    let mut height = 0;
    for row in &mut rows {
        row.rect = Rect { x: 0, y: height, width, height: ROW_HEIGHT };
        height += ROW_HEIGHT;
    }
    Block { kind, rect: Rect { x: 0, y: 0, width, height }, rows }
}

/// Gives the columns that the text takes, with two for each character of an East Asian script.
fn shorten(text: &mut String) -> usize {
    let mut columns = 0;
    for (at, character) in text.char_indices() {
        if columns >= MAX_COLUMNS {
            text.replace_range(at.., "…");
            return columns + 1;
        }
        columns += if matches!(character, '\u{1100}'..='\u{115f}' | '\u{2e80}'..) { 2 } else { 1 };
    }
    columns
}
