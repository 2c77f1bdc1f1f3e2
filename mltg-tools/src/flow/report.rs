//! The analysis as text.

use std::collections::HashSet;
use std::fmt::{self, Write};

use mltg_runtime::diagnostic::counted;

use super::analysis::{Analysis, Knot};
use super::graph::{Graph, NodeId, one_line};

/// Text shows this many loops of a knot, and this many words of a loop.
const SHOWN_LOOPS: usize = 5;
const SHOWN_WORDS: usize = 12;

pub fn text(graph: &Graph, analysis: &Analysis) -> String {
    let mut seen = HashSet::new();
    let labelled = graph.nodes().filter(|&node| !graph.node(node).word.labels.is_empty());
    let titles = labelled.map(|node| graph.title(node));
    let shared_titles = titles.filter_map(|title| seen.replace(title)).collect();
    let report = Report { graph, analysis, shared_titles };
    fmt::from_fn(|out| report.write(out)).to_string()
}

pub fn size_summary(graph: &Graph) -> String {
    let words = counted(graph.nodes().filter(|&node| graph.node(node).is_used).count(), "word");
    format!("{}: {words}, {}", one_line(&graph.name), counted(graph.edges().len(), "edge"))
}

pub fn loop_summary(analysis: &Analysis) -> String {
    let Some(class) = analysis.class() else { return "Loops: none".into() };
    let count: usize = analysis.knots.iter().map(|knot| knot.loops).sum();
    let is_counted = analysis.knots.iter().all(|knot| knot.is_counted);
    format!("Loops: {}{count}, {}", if is_counted { "" } else { "at least " }, class.name())
}

pub fn breakpoint_summary(analysis: &Analysis) -> String {
    match (analysis.breakpoints.len(), analysis.lower_bound) {
        (0, _) => "Breakpoints: none".into(),
        (count, least) if count == least => {
            format!("Breakpoints: {count}, the fewest that cut every loop")
        }
        (count, least) => {
            format!("Breakpoints: {count}, the best found; at least {least} are needed")
        }
    }
}

struct Report<'a> {
    graph: &'a Graph,
    analysis: &'a Analysis,
    /// The labels that stand at several addresses, as in a decoded store.
    shared_titles: HashSet<String>,
}

impl Report<'_> {
    fn write(&self, out: &mut impl Write) -> fmt::Result {
        let Self { graph, analysis, .. } = *self;
        writeln!(out, "{}", size_summary(graph))?;
        let entries = graph.nodes().filter(|&node| graph.node(node).is_entry);
        writeln!(out, "Entries: {}", self.names(&Vec::from_iter(entries), ", "))?;

        for node in graph.nodes().filter(|&n| graph.node(n).is_entry && !graph.node(n).is_used) {
            writeln!(out, "  no word lies at the entry {}", graph.hex(node))?;
        }

        heading(out, "Words that nothing reaches", analysis.unreached.len())?;
        for &node in &analysis.unreached {
            writeln!(out, "  {} {}{}", graph.hex(node), graph.source(node), self.location(node))?;
        }

        heading(out, "Jumps into unused addresses", analysis.into_unused.len())?;
        for edges in analysis.into_unused.chunk_by(|&a, &b| graph.ends(a)[0] == graph.ends(b)[0]) {
            let from = graph.ends(edges[0])[0];
            let targets = self.ranges(&Vec::from_iter(edges.iter().map(|&e| graph.ends(e)[1])));
            writeln!(out, "  {} -> {targets}{}", self.name(from), self.location(from))?;
        }

        let closed = || analysis.knots.iter().filter(|knot| !knot.has_way_out);
        heading(out, "Loops with no way out", closed().count())?;
        for Knot { nodes, .. } in closed() {
            let entry = nodes.iter().find(|&&node| graph.node(node).is_entry);
            let note = if entry.is_some() { "; it holds an entry" } else { "" };
            let location = self.location(*entry.unwrap_or(&nodes[0]));
            writeln!(out, "  {}{note}{location}", self.names(nodes, ", "))?;
        }

        writeln!(out, "\n{}", loop_summary(analysis))?;
        analysis.knots.iter().try_for_each(|knot| self.knot(out, knot))?;

        writeln!(out, "\n{}", breakpoint_summary(analysis))?;
        if !analysis.is_exact() {
            writeln!(
                out,
                "  (a smaller set was not ruled out within the limit on flow steps, {})",
                analysis.budget
            )?;
        }
        for [from, to] in analysis.breakpoints.iter().map(|&edge| graph.ends(edge)) {
            writeln!(out, "  {} -> {}{}", self.name(from), self.name(to), self.location(from))?;
        }
        Ok(())
    }

    fn knot(&self, out: &mut impl Write, knot: &Knot) -> fmt::Result {
        let indent = if knot.loops > 1 { "    " } else { "  " };
        if knot.loops > 1 {
            let (least, class) =
                (if knot.is_counted { "" } else { "at least " }, knot.class.name());
            let (loops, size) = (knot.loops, knot.nodes.len());
            let which = if loops > SHOWN_LOOPS { "; some of the shortest" } else { "" };
            writeln!(out, "  {least}{loops} loops among {size} addresses, {class}{which}:")?;
        }
        for nodes in knot.shortest.iter().take(SHOWN_LOOPS) {
            let first = self.distinct_name(nodes[0]);
            writeln!(out, "{indent}{} -> {first}", self.names(nodes, " -> "))?;
        }
        Ok(())
    }

    fn name(&self, node: NodeId) -> String {
        let (hex, title) = (self.graph.hex(node), self.graph.title(node));
        if hex == title { hex } else { format!("{hex} {title}") }
    }

    fn distinct_name(&self, node: NodeId) -> String {
        let title = self.graph.title(node);
        if self.shared_titles.contains(&title) { self.name(node) } else { title }
    }

    fn names(&self, nodes: &[NodeId], between: &str) -> String {
        let mut names =
            Vec::from_iter(nodes.iter().take(SHOWN_WORDS).map(|&n| self.distinct_name(n)));
        if nodes.len() > SHOWN_WORDS {
            names.push(format!("({} more)", nodes.len() - SHOWN_WORDS));
        }
        if names.is_empty() { "none".into() } else { names.join(between) }
    }

    fn ranges(&self, nodes: &[NodeId]) -> String {
        let graph = self.graph;
        let range = |run: &[NodeId]| match *run {
            [first, .., last] => format!("{}-{}", graph.hex(first), graph.hex(last)),
            _ => graph.hex(run[0]),
        };
        let runs = nodes.chunk_by(|&one, &next| graph.address(one) + 1 == graph.address(next));
        Vec::from_iter(runs.map(range)).join(", ")
    }

    fn location(&self, node: NodeId) -> String {
        match one_line(&self.graph.node(node).word.location) {
            location if location.is_empty() => location,
            location => format!("  ({location})"),
        }
    }
}

fn heading(out: &mut impl Write, title: &str, count: usize) -> fmt::Result {
    if count == 0 { writeln!(out, "\n{title}: none") } else { writeln!(out, "\n{title}: {count}") }
}
