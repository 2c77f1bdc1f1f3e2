use std::collections::BTreeSet;

use fastrand::Rng;
use mltg_tools::flow::{Analysis, Class, EdgeId, Graph, MAX_LISTED_LOOPS, NodeId, Word, text};

use crate::{Edge, graph, interpreter, random_edges};

fn pairs(graph: &Graph, edges: &[EdgeId]) -> Vec<Edge> {
    edges.iter().map(|&edge| graph.addresses(edge).into()).collect()
}

/// Also checks that they cut every loop, by peeling off nodes that nothing enters.
fn breakpoints(graph: &Graph, analysis: &Analysis) -> Vec<Edge> {
    let mut entering = vec![0; graph.nodes().len()];
    let mut leaving = vec![Vec::new(); entering.len()];
    for edge in graph.edges().filter(|&edge| !analysis.is_breakpoint(edge)) {
        let [from, to] = graph.ends(edge).map(NodeId::index);
        entering[to] += 1;
        leaving[from].push(to);
    }
    let mut free: Vec<usize> = (0..entering.len()).filter(|&node| entering[node] == 0).collect();
    while let Some(node) = free.pop() {
        for &to in &leaving[node] {
            entering[to] -= 1;
            free.extend((entering[to] == 0).then_some(to));
        }
    }
    assert!(entering.iter().all(|&count| count == 0), "a loop is left");
    pairs(graph, &analysis.breakpoints)
}

/// The fewest edges that do not go forwards, over all orders of the nodes.
fn fewest_cuts(nodes: u32, edges: &[Edge]) -> usize {
    let mut targets = vec![0_usize; nodes as usize];
    edges.iter().for_each(|&(from, to)| targets[from as usize] |= 1 << to);
    let mut best = vec![0; 1 << nodes];
    for set in 1..best.len() {
        let ending = |last: usize| best[set ^ 1 << last] + (targets[last] & set).count_ones();
        best[set] = (0..targets.len()).filter(|n| set >> n & 1 == 1).map(ending).min().unwrap();
    }
    best[best.len() - 1] as usize
}

/// Each from its lowest node.
fn all_loops(nodes: u32, edges: &[Edge]) -> Vec<Vec<u32>> {
    let (mut loops, mut paths) = (Vec::new(), Vec::from_iter((0..nodes).map(|node| vec![node])));
    while let Some(path) = paths.pop() {
        for &(_, to) in edges.iter().filter(|edge| Some(&edge.0) == path.last()) {
            if to == path[0] {
                loops.push(path.clone());
            } else if to > path[0] && !path.contains(&to) {
                paths.push([&path[..], &[to]].concat());
            }
        }
    }
    loops
}

#[test]
fn the_example_of_the_thesis_gets_one_of_its_two_best_sets() {
    let from = [1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 7, 8, 9, 9, 9];
    let to = [2, 1, 3, 4, 7, 5, 7, 4, 6, 4, 8, 9, 2, 7, 8];
    let graph = graph(10, &Vec::from_iter(from.into_iter().zip(to)));
    let analysis = Analysis::new(&graph);
    assert_eq!(breakpoints(&graph, &analysis), [(2, 1), (4, 5), (8, 9)]);
    assert!(analysis.is_exact());
    assert_eq!(analysis.class(), Some(Class::Multiple));
}

#[test]
fn loops_that_all_meet_may_need_two_breakpoints() {
    let graph = graph(7, &[(1, 2), (2, 3), (3, 4), (4, 5), (5, 6), (6, 1), (1, 4), (3, 6), (5, 2)]);
    let analysis = Analysis::new(&graph);
    assert_eq!((breakpoints(&graph, &analysis).len(), analysis.lower_bound), (2, 2));
    assert_eq!(analysis.class(), Some(Class::PurelyMultiple));
}

#[test]
fn breakpoints_are_as_few_as_brute_force_finds_and_bounds_hold_on_any_budget() {
    let mut inexact = 0;
    for seed in 0..1200 {
        let mut rng = Rng::with_seed(seed);
        let nodes = rng.u32(1..=if seed % 10 == 0 { 12 } else { 8 });
        let count = rng.u32(0..=nodes * nodes.min(5));
        let edges = random_edges(&mut rng, nodes, count);
        let (graph, fewest) = (graph(nodes, &edges), fewest_cuts(nodes, &edges));
        let analysis = Analysis::new(&graph);
        assert_eq!(breakpoints(&graph, &analysis).len(), fewest, "{edges:?}");
        assert!(analysis.is_exact(), "{edges:?}");
        let hurried = Analysis::within(&graph, 1 << rng.u32(0..17));
        let found = breakpoints(&graph, &hurried).len();
        assert!((hurried.lower_bound..=found).contains(&fewest), "{edges:?}");
        assert_eq!(text(&graph, &hurried).contains("the best found"), !hurried.is_exact());
        inexact += usize::from(!hurried.is_exact());
    }
    assert!(inexact > 50);
}

/// With these seeds the first bound falls short of the cut, so the search must branch.
#[test]
fn breakpoints_are_fewest_where_the_search_must_branch() {
    for seed in [14, 130, 139, 154, 179, 192, 203, 218, 227, 237, 276, 297, 300, 302] {
        let mut rng = Rng::with_seed(seed);
        let mut edges = Vec::new();
        for (one, other) in (0..6).flat_map(|one| (6..12).map(move |other| (one, other))) {
            edges.push(if rng.bool() { (one, other) } else { (other, one) });
        }
        let graph = graph(12, &edges);
        let analysis = Analysis::new(&graph);
        assert_eq!(breakpoints(&graph, &analysis).len(), fewest_cuts(12, &edges), "{edges:?}");
        assert!(analysis.is_exact());
    }
}

#[test]
fn loops_and_their_class_agree_with_the_definitions() {
    let mut seen = BTreeSet::new();
    for seed in 0..2000 {
        let mut rng = Rng::with_seed(seed);
        let nodes = rng.u32(1..=8);
        let count = rng.u32(0..=nodes * 5 / 2);
        let edges = random_edges(&mut rng, nodes, count);
        let loops = all_loops(nodes, &edges);
        let edges_of = |path: &Vec<u32>| {
            BTreeSet::from_iter((0..path.len()).map(|at| (path[at], path[(at + 1) % path.len()])))
        };
        let sets = Vec::from_iter(loops.iter().map(edges_of));
        let couples = (0..sets.len()).flat_map(|one| (0..one).map(move |other| (one, other)));
        let apart = BTreeSet::from_iter(couples.map(|(a, b)| sets[a].is_disjoint(&sets[b])));
        let class = match (apart.contains(&true), apart.contains(&false)) {
            _ if loops.is_empty() => None,
            (_, false) => Some(Class::Simple),
            (false, true) => Some(Class::PurelyMultiple),
            (true, true) => Some(Class::Multiple),
        };
        let graph = graph(nodes, &edges);
        let analysis = Analysis::new(&graph);
        assert_eq!(analysis.class(), class, "{edges:?}");
        assert_eq!(analysis.knots.iter().map(|knot| knot.loops).sum::<usize>(), loops.len());
        let listed = analysis.knots.iter().flat_map(|knot| &knot.shortest);
        let listed = listed.map(|path| Vec::from_iter(path.iter().map(|&n| graph.address(n))));
        assert!(loops.len() <= MAX_LISTED_LOOPS);
        assert_eq!(BTreeSet::from_iter(listed), BTreeSet::from_iter(loops), "{edges:?}");
        seen.insert(class.map(Class::name));
    }
    assert_eq!(seen.len(), 4);
}

#[test]
fn dead_words_stray_jumps_and_traps_are_found() {
    let word = |address| Word { address, may_halt: address == 6, ..Word::default() };
    // 3 is reached through the fill word at 9. Nothing leads to the fill word at 10.
    let edges = [(0, 1), (1, 0), (1, 9), (9, 3), (3, 3), (4, 5), (5, 4), (6, 6), (10, 4), (1, 0)];
    let graph = Graph::new("S", [6, 5, 4, 3, 1, 0].map(word).into(), &edges, &[0, 6]);
    let analysis = Analysis::new(&graph);
    let addresses = |nodes: &[NodeId]| Vec::from_iter(nodes.iter().map(|&n| graph.address(n)));
    assert_eq!(addresses(&analysis.unreached), [4, 5]);
    assert_eq!(pairs(&graph, &analysis.into_unused), [(1, 9)]);
    let closed = analysis.knots.iter().filter(|knot| !knot.has_way_out);
    assert_eq!(Vec::from_iter(closed.map(|knot| addresses(&knot.nodes))), [vec![3], vec![4, 5]]);
    assert_eq!((graph.edges().len(), graph.node_at(10)), (8, None));
    assert_eq!(graph.edge_between(1, 9), Some(analysis.into_unused[0]));
}

#[test]
fn an_interpreter_with_a_wide_dispatch_is_exact_on_a_small_budget() {
    for seed in 0..10 {
        let (words, edges) = interpreter(&mut Rng::with_seed(seed), 512);
        let graph = graph(words, &edges);
        let analysis = Analysis::within(&graph, 40_000_000);
        assert_eq!(breakpoints(&graph, &analysis).len(), analysis.lower_bound, "seed {seed}");
    }
}

#[test]
fn a_long_ring_is_cut_where_it_closes() {
    let graph = graph(30_000, &Vec::from_iter((0..30_000).map(|at| (at, (at + 1) % 30_000))));
    assert_eq!(breakpoints(&graph, &Analysis::new(&graph)), [(29_999, 0)]);
}

#[test]
fn a_tangle_past_the_budget_still_gets_a_cut_and_says_so() {
    let graph = graph(300, &random_edges(&mut Rng::with_seed(1), 300, 1500));
    let analysis = Analysis::within(&graph, 5_000_000);
    let (found, least) = (breakpoints(&graph, &analysis).len(), analysis.lower_bound);
    assert!(least < found && found < 3 * least, "{least} {found}");
    let report = text(&graph, &analysis);
    assert!(report.contains("Loops: at least") && report.contains("limit on flow steps, 5000000"));
}

#[test]
fn the_shortest_of_too_many_loops_are_found() {
    let pairs = (0..10).flat_map(|from| (0..10).map(move |to| (from, to)));
    let edges: Vec<Edge> = pairs.filter(|(from, to)| from != to).collect();
    let analysis = Analysis::new(&graph(10, &edges));
    let loops: BTreeSet<_> = analysis.knots[0].shortest.iter().collect();
    let of_length = |length| loops.iter().filter(|it| it.len() == length).count();
    assert!(!analysis.knots[0].is_counted);
    assert_eq!([of_length(2), of_length(3)], [45, MAX_LISTED_LOOPS - 45]);
}
