//! The graph for other programs: JSON and DOT. Neither folds anything.

use std::fmt;

use serde_json::{Value, json};

use super::analysis::{Analysis, Knot};
use super::graph::{EdgeId, Graph, Node, NodeId, one_line};
use super::loops::Class;

/// Goes up when a key of the JSON changes its meaning.
const JSON_VERSION: u32 = 1;

/// One line. Words are given by their addresses, and an edge as `[from, to]`.
pub fn json(graph: &Graph, analysis: &Analysis) -> String {
    let addresses = |nodes: &[NodeId]| Value::from_iter(nodes.iter().map(|&n| graph.address(n)));
    let pairs = |edges: &[EdgeId]| Value::from_iter(edges.iter().map(|&e| graph.addresses(e)));
    let word = |Node { word, .. }: &Node| {
        json!({
            "address": word.address,
            "labels": word.labels,
            "source": word.text,
            "location": word.location,
        })
    };
    let knot = |knot: &Knot| {
        json!({
            "addresses": addresses(&knot.nodes),
            "class": knot.class.name(),
            "loops": knot.loops,
            "all_counted": knot.is_counted,
            "shortest": Value::from_iter(knot.shortest.iter().map(|nodes| addresses(nodes))),
            "way_out": knot.has_way_out,
        })
    };
    let nodes = || graph.nodes().map(|node| graph.node(node));
    let report = json!({
        "version": JSON_VERSION,
        "store": graph.name,
        "words": Value::from_iter(nodes().filter(|node| node.is_used).map(word)),
        "entries": Value::from_iter(nodes().filter(|n| n.is_entry).map(|n| n.word.address)),
        "edges": pairs(&Vec::from_iter(graph.edges())),
        "breakpoints": pairs(&analysis.breakpoints),
        "exact": analysis.is_exact(),
        "lower_bound": analysis.lower_bound,
        "unreached": addresses(&analysis.unreached),
        "into_unused": pairs(&analysis.into_unused),
        "class": analysis.class().map(Class::name),
        "knots": Value::from_iter(analysis.knots.iter().map(knot)),
    });
    format!("{report}\n")
}

/// A node for each address, named `n` and the address in decimal.
pub fn dot(graph: &Graph, analysis: &Analysis) -> String {
    let write = |out: &mut fmt::Formatter| {
        writeln!(out, "digraph {} {{", quoted(&one_line(&graph.name)))?;
        writeln!(out, "  node [shape=box, fontname=monospace, fontsize=10];")?;
        for node in graph.nodes() {
            let style = match graph.node(node) {
                Node { is_used: false, .. } => ", style=dashed",
                Node { is_entry: true, .. } => ", style=filled, fillcolor=palegreen",
                _ if analysis.is_unreached(node) => ", style=filled, fillcolor=lightgrey",
                _ => "",
            };
            let label = quoted(&format!("{} {}", graph.hex(node), graph.source(node)));
            writeln!(out, "  n{} [label={label}{style}];", graph.address(node))?;
        }
        for edge in graph.edges() {
            let style = match () {
                () if analysis.is_breakpoint(edge) => " [color=red, penwidth=2]",
                () if graph.is_dispatch(graph.ends(edge)[0]) => " [color=grey]",
                () => "",
            };
            let [from, to] = graph.addresses(edge);
            writeln!(out, "  n{from} -> n{to}{style};")?;
        }
        writeln!(out, "}}")
    };
    fmt::from_fn(write).to_string()
}

/// Graphviz refuses a longer string.
const MAX_LABEL_CHARACTERS: usize = 1_000;

/// Graphviz reads backslash codes and HTML entities in a label.
fn quoted(text: &str) -> String {
    let text = match text.char_indices().nth(MAX_LABEL_CHARACTERS) {
        Some((end, _)) => &format!("{}…", &text[..end]),
        None => text,
    };
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;"))
}
