//! A bare directed graph, and the walks that the analyses share. None of them recurses.

/// Nodes and edges are indices that mean something only within one graph.
#[derive(Clone, Debug)]
pub struct Digraph {
    pub ends: Vec<(usize, usize)>,
    leaving: Vec<Vec<usize>>,
}

/// A strongly connected component with a loop in it, as a graph of its own.
pub struct Knot {
    pub shape: Digraph,
    /// What each node and edge is in the graph that the knot was taken from, ascending.
    pub nodes: Vec<usize>,
    pub edges: Vec<usize>,
}

/// What a depth-first walk finds.
pub struct Walk {
    /// Nodes in the order in which they were finished.
    pub finished: Vec<usize>,
    /// For each node, the edge by which it was first met.
    pub tree: Vec<Option<usize>>,
    /// Edges to a node on the current path. Without them there is no loop.
    pub back: Vec<usize>,
}

impl Digraph {
    pub fn new(nodes: usize, ends: Vec<(usize, usize)>) -> Self {
        let mut leaving = vec![Vec::new(); nodes];
        ends.iter().enumerate().for_each(|(edge, &(from, _))| leaving[from].push(edge));
        Self { ends, leaving }
    }

    pub fn nodes(&self) -> std::ops::Range<usize> {
        0..self.leaving.len()
    }

    /// What one pass over the graph costs.
    pub fn size(&self) -> usize {
        self.leaving.len() + self.ends.len()
    }

    pub fn leaving(&self, node: usize) -> &[usize] {
        &self.leaving[node]
    }

    pub fn walk(
        &self,
        roots: impl IntoIterator<Item = usize>,
        is_open: impl Fn(usize) -> bool,
    ) -> Walk {
        let count = self.leaving.len();
        let mut walk = Walk { finished: Vec::new(), tree: vec![None; count], back: Vec::new() };
        let (mut is_met, mut is_finished) = (vec![false; count], vec![false; count]);
        let mut path = Vec::new();
        for root in roots {
            if !std::mem::replace(&mut is_met[root], true) {
                path.push((root, self.leaving[root].iter()));
            }
            while let Some((node, edges)) = path.last_mut() {
                let Some(&edge) = edges.find(|&&edge| is_open(edge)) else {
                    is_finished[*node] = true;
                    walk.finished.push(*node);
                    path.pop();
                    continue;
                };
                let to = self.ends[edge].1;
                if !std::mem::replace(&mut is_met[to], true) {
                    walk.tree[to] = Some(edge);
                    path.push((to, self.leaving[to].iter()));
                } else if !is_finished[to] {
                    walk.back.push(edge);
                }
            }
        }
        walk
    }

    /// For each node, the root of the tree that it is in when walks start from `roots` in turn.
    pub fn trees(&self, roots: impl IntoIterator<Item = usize>) -> Vec<usize> {
        let walk = self.walk(roots, |_| true);
        let mut root: Vec<usize> = self.nodes().collect();
        for &node in walk.finished.iter().rev() {
            root[node] = walk.tree[node].map_or(node, |edge| root[self.ends[edge].0]);
        }
        root
    }

    /// The knots among the open edges, by Kosaraju's method, in the order of their lowest nodes.
    pub fn knots(&self, is_open: impl Fn(usize) -> bool) -> Vec<Knot> {
        let count = self.leaving.len();
        let open = || (0..self.ends.len()).filter(|&edge| is_open(edge));
        let turned = open().map(|edge| (self.ends[edge].1, self.ends[edge].0)).collect();
        let finished = self.walk(self.nodes(), &is_open).finished;
        let root = Self::new(count, turned).trees(finished.into_iter().rev());
        let (mut nodes, mut edges) = (vec![Vec::new(); count], vec![Vec::new(); count]);
        for edge in open().filter(|&edge| root[self.ends[edge].0] == root[self.ends[edge].1]) {
            edges[root[self.ends[edge].0]].push(edge);
        }
        let mut local = vec![0; count];
        for node in self.nodes().filter(|&node| !edges[root[node]].is_empty()) {
            local[node] = nodes[root[node]].len();
            nodes[root[node]].push(node);
        }
        let knot = |(nodes, edges): (Vec<usize>, Vec<usize>)| {
            let ends = edges.iter().map(|&e| (local[self.ends[e].0], local[self.ends[e].1]));
            Knot { shape: Self::new(nodes.len(), ends.collect()), nodes, edges }
        };
        let parts = nodes.into_iter().zip(edges).filter(|(nodes, _)| !nodes.is_empty());
        let mut knots: Vec<Knot> = parts.map(knot).collect();
        knots.sort_by_key(|knot| knot.nodes[0]);
        knots
    }
}
