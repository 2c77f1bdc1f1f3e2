use fastrand::Rng;
use mltg_tools::flow::layout::{BlockKind, Detail, Folding, Layout, Point, Rect, RowKind};
use mltg_tools::flow::{EdgeId, Graph, NodeId};

use crate::{graph, interpreter, random_edges};

const DETAILS: [Detail; 4] =
    [Detail::Words, Detail::Chains, Detail::FoldedChains, Detail::FoldedLoops];

fn lay_out(graph: &Graph, detail: Detail) -> Layout {
    Layout::new(graph, &Folding { detail, open: Vec::new() })
}

/// Points along the curves.
fn samples(points: &[Point]) -> impl Iterator<Item = [f64; 2]> {
    points.windows(4).step_by(3).flat_map(|curve| {
        [0.1, 0.3, 0.5, 0.7, 0.9].map(|t: f64| {
            let shares = [
                (1.0 - t).powi(3),
                3.0 * t * (1.0 - t).powi(2),
                3.0 * t * t * (1.0 - t),
                t.powi(3),
            ];
            [0, 1].map(|axis| (0..4).map(|at| shares[at] * f64::from(curve[at][axis])).sum())
        })
    })
}

fn assert_sound(graph: &Graph, layout: &Layout) {
    let rows = || layout.blocks.iter().flat_map(|block| &block.rows);
    let mut nodes: Vec<NodeId> = rows().flat_map(|row| row.nodes.clone()).collect();
    nodes.sort_unstable();
    assert!(nodes.into_iter().eq(graph.nodes()), "each node is shown once");
    for left_out in [RowKind::From, RowKind::To] {
        let in_rows = rows().filter(|row| row.kind != left_out).flat_map(|row| &row.edges);
        let marks = rows().filter(|_| left_out == RowKind::To).flat_map(|row| &row.dispatches);
        let in_wires = layout.wires.iter().flat_map(|wire| &wire.edges);
        let mut edges: Vec<EdgeId> = in_rows.chain(marks).chain(in_wires).copied().collect();
        edges.sort_unstable();
        assert!(edges.into_iter().eq(graph.edges()), "each end of an edge is shown once");
    }
    let rects: Vec<Rect> = layout.blocks.iter().map(|block| block.rect).collect();
    for (index, a) in rects.iter().enumerate() {
        assert!(a.x >= 0 && a.y >= 0);
        assert!(a.x + a.width <= layout.width && a.y + a.height <= layout.height);
        let is_clear = |b: &Rect| {
            a.x + a.width < b.x
                || b.x + b.width < a.x
                || a.y + a.height < b.y
                || b.y + b.height < a.y
        };
        assert!(rects[..index].iter().all(is_clear), "blocks overlap");
    }
    for wire in &layout.wires {
        for &edge in &wire.edges {
            assert_eq!(graph.ends(edge).map(|node| layout.block_of[node.index()]), wire.ends);
        }
        let [from, to] = wire.ends.map(|block| rects[block.index()]);
        let (start, end) = (wire.points[0], wire.points[wire.points.len() - 1]);
        assert!(
            start[1] == from.y + from.height && (from.x..from.x + from.width).contains(&start[0])
        );
        assert!(end[1] == to.y && (to.x..to.x + to.width).contains(&end[0]));
        for [x, y] in samples(&wire.points) {
            let spans = |at: f64, low: i32, size: i32| at > low.into() && at < (low + size).into();
            assert!(spans(x, -1, layout.width + 2) && spans(y, -1, layout.height + 2));
            let is_hit =
                |rect: &Rect| spans(x, rect.x, rect.width) && spans(y, rect.y, rect.height);
            assert!(!rects.iter().any(is_hit), "a wire runs over a block");
        }
    }
}

#[test]
fn everything_is_shown_once_and_nothing_overlaps() {
    for seed in 0..200 {
        let mut rng = Rng::with_seed(seed);
        let nodes = rng.u32(1..30);
        let count = rng.u32(0..nodes * 2);
        let (words, edges) = match seed % 20 {
            0 => interpreter(&mut rng, 128),
            _ => (nodes - nodes / 8, random_edges(&mut rng, nodes, count)),
        };
        let graph = graph(words, &edges);
        DETAILS.into_iter().for_each(|detail| assert_sound(&graph, &lay_out(&graph, detail)));
    }
    let empty = Graph::new("S", Vec::new(), &[], &[]);
    assert_sound(&empty, &lay_out(&empty, Detail::Chains));
}

#[test]
fn chains_and_loops_fold_unless_they_are_opened() {
    let graph = graph(7, &[(0, 1), (1, 2), (2, 3), (3, 4), (4, 2), (4, 5), (5, 6)]);
    let texts =
        |layout: Layout| Vec::from_iter(layout.blocks.iter().map(|b| b.rows[0].text.clone()));
    assert_eq!(DETAILS.map(|detail| lay_out(&graph, detail).blocks.len()), [7, 3, 3, 3]);
    assert_eq!(texts(lay_out(&graph, Detail::FoldedChains))[1], "0x2 … 0x4 (3 words)");
    assert_eq!(texts(lay_out(&graph, Detail::FoldedLoops))[1], "loop at 0x2 (3 words)");
    let opened =
        Layout::new(&graph, &Folding { detail: Detail::FoldedLoops, open: vec![NodeId(3)] });
    let kinds = Vec::from_iter(opened.blocks.iter().map(|block| block.kind));
    assert_eq!(kinds, [BlockKind::FoldedChain, BlockKind::Words, BlockKind::FoldedChain]);
}

#[test]
fn a_tree_is_drawn_without_crossings() {
    let mut names: Vec<u32> = (0..31).collect();
    Rng::with_seed(3).shuffle(&mut names[1..]);
    let edges = Vec::from_iter((1..31).map(|child| (names[(child - 1) / 2], names[child])));
    let layout = lay_out(&graph(31, &edges), Detail::Words);
    let ends = layout.wires.iter().map(|wire| (wire.points[0], wire.points[wire.points.len() - 1]));
    let mut ends = Vec::from_iter(ends.map(|(start, end)| (start[1], start[0], end[0])));
    ends.sort_unstable();
    assert!(ends.len() == 30 && ends.is_sorted_by_key(|&(y, _, x)| (y, x)));
}

#[test]
fn an_interpreter_fills_a_page_and_not_a_strip() {
    let (words, edges) = interpreter(&mut Rng::with_seed(1), 512);
    let layout = lay_out(&graph(words, &edges), Detail::Chains);
    assert!(layout.width < 2 * layout.height && layout.height < 2 * layout.width);
}
