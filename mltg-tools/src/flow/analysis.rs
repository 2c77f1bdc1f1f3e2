//! What the graph says about a microprogram.

use super::budget::Budget;
use super::cut;
use super::graph::{EdgeId, Graph, NodeId};
use super::loops::{Class, census};

/// Steps for the breakpoints, and a quarter as many again for the loops.
pub const FLOW_BUDGET: u64 = 2_000_000_000;

/// Words that can all lead to each other, and their loops. Every loop lies in one knot.
#[derive(Clone, Debug)]
pub struct Knot {
    pub nodes: Vec<NodeId>,
    pub class: Class,
    pub loops: usize,
    /// If not, `loops` is a lower bound, and `shortest` is the best that a bounded search found.
    pub is_counted: bool,
    /// The shortest loops, each from its lowest address.
    pub shortest: Vec<Vec<NodeId>>,
    /// Whether an edge leaves the knot, or a word in it may halt.
    pub has_way_out: bool,
}

/// Every list is ascending.
#[derive(Clone, Debug)]
pub struct Analysis {
    /// Words to which no path leads from an entry.
    pub unreached: Vec<NodeId>,
    /// Edges from a word to an unused address.
    pub into_unused: Vec<EdgeId>,
    pub knots: Vec<Knot>,
    /// Edges that cut every loop.
    pub breakpoints: Vec<EdgeId>,
    /// No fewer edges cut every loop.
    pub lower_bound: usize,
    /// The steps that were allowed.
    pub budget: u64,
}

impl Analysis {
    pub fn new(graph: &Graph) -> Self {
        Self::within(graph, FLOW_BUDGET)
    }

    /// [`Self::new`] with another budget than [`FLOW_BUDGET`].
    pub fn within(graph: &Graph, steps: u64) -> Self {
        let shape = &graph.shape;
        let is_used = |node| graph.node(node).is_used;
        let mut is_reached = vec![false; graph.nodes().len()];
        let entries = graph.nodes().filter(|&node| graph.node(node).is_entry).map(NodeId::index);
        shape.walk(entries, |_| true).finished.iter().for_each(|&node| is_reached[node] = true);
        let unreached = graph.nodes().filter(|&node| is_used(node) && !is_reached[node.index()]);
        let into_unused = graph.edges().filter(|&e| graph.ends(e).map(is_used) == [true, false]);
        let mut analysis = Self {
            unreached: unreached.collect(),
            into_unused: into_unused.collect(),
            knots: Vec::new(),
            breakpoints: Vec::new(),
            lower_bound: 0,
            budget: steps,
        };
        analysis.add_knots(graph);
        analysis
    }

    fn add_knots(&mut self, graph: &Graph) {
        let shape = &graph.shape;
        // People expect a breakpoint on the jump that closes its loop, and not within a dispatch.
        let is_plain = |edge| !graph.is_dispatch(graph.ends(edge)[0]);
        let mut liking: Vec<u8> = graph.edges().map(|edge| 2 * u8::from(is_plain(edge))).collect();
        shape.walk(graph.roots(), |_| true).back.iter().for_each(|&edge| liking[edge] += 1);
        let mut cutting = Budget { left: self.budget };
        let mut counting = Budget { left: self.budget / 4 };
        let mut knots = shape.knots(|_| true);
        knots.sort_by_key(|knot| knot.edges.len());
        for knot in knots {
            let cut = cut::smallest(&knot.shape, |edge| liking[knot.edges[edge]], &mut cutting);
            self.breakpoints.extend(cut.edges.iter().map(|&edge| EdgeId::new(knot.edges[edge])));
            self.lower_bound += cut.lower_bound;
            let cuts = [cut.lower_bound, cut.edges.len()];
            let census = counting.with_half(|budget| census(&knot.shape, cuts, budget));
            let nodes: Vec<NodeId> = knot.nodes.iter().copied().map(NodeId::new).collect();
            let from_lowest = |edges: &Vec<usize>| {
                let mut path: Vec<_> = edges.iter().map(|&e| nodes[knot.shape.ends[e].0]).collect();
                let lowest = (0..path.len()).min_by_key(|&at| path[at]);
                path.rotate_left(lowest.unwrap_or(0));
                path
            };
            let mut shortest: Vec<_> = census.shortest.iter().map(from_lowest).collect();
            shortest.sort_by(|one, other| (one.len(), one).cmp(&(other.len(), other)));
            let leaving: usize = knot.nodes.iter().map(|&node| shape.leaving(node).len()).sum();
            let may_halt = nodes.iter().any(|&node| graph.node(node).word.may_halt);
            self.knots.push(Knot {
                nodes,
                class: census.class,
                loops: census.count,
                is_counted: census.is_complete,
                shortest,
                has_way_out: may_halt || leaving > knot.edges.len(),
            });
        }
        self.knots.sort_by_key(|knot| knot.nodes[0]);
        self.breakpoints.sort_unstable();
    }

    /// Whether no smaller set of breakpoints exists.
    pub fn is_exact(&self) -> bool {
        self.lower_bound == self.breakpoints.len()
    }

    pub fn is_breakpoint(&self, edge: EdgeId) -> bool {
        self.breakpoints.binary_search(&edge).is_ok()
    }

    pub fn is_unreached(&self, node: NodeId) -> bool {
        self.unreached.binary_search(&node).is_ok()
    }

    /// The class of all the loops together, if there are any.
    pub fn class(&self) -> Option<Class> {
        match &self.knots[..] {
            [] => None,
            [only] => Some(only.class),
            knots if knots.iter().all(|knot| knot.class == Class::Simple) => Some(Class::Simple),
            _ => Some(Class::Multiple),
        }
    }
}
