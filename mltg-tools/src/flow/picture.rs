//! A layout as SVG.

use std::fmt::{self, Write};

use super::analysis::Analysis;
use super::graph::{EdgeId, Graph, NodeId, one_line};
use super::layout::{
    Block, BlockKind, CHARACTER_WIDTH, FONT_SIZE, Layout, PADDING, Rect, Row, RowKind, Wire,
};
use super::report::{breakpoint_summary, loop_summary, size_summary};

const MARGIN: i32 = 20;
const LINE: i32 = 18;

/// A tooltip stops after this many lines.
const MAX_TIP_LINES: usize = 40;

const STYLE: &str = "\
.flow text{fill:#1f2328}
.flow .row rect{fill:#fff}
.flow .folded .body rect{fill:#f1ecfb}
.flow .unused .body rect{fill:#fff3cd}
.flow .tag rect{fill:#e9eff6}
.flow .tag text{fill:#3c5570}
.flow .row.entry rect{fill:#d7f2dc}
.flow .row.unreached rect{fill:#e4e4e4}
.flow .unreached text{fill:#595959;font-style:italic}
.flow .tag.cut rect{fill:#fde3e1}
.flow .tag.cut text{fill:#b3261e}
.flow .frame,.flow .wire{fill:none;stroke:#57606a}
.flow .wire{stroke-width:1.3}
.flow .head,.flow .mark{fill:#57606a}
.flow .cut>.wire,.flow .link{stroke:#d1242f;stroke-width:2.4}
.flow .cut>.head,.flow .mark.cut,.flow .dot{fill:#d1242f}";

const KEY: &str = "Red dot: a breakpoint. Green: an entry. Grey: not reached. \
                   Small triangle: a dispatch can lead here too.";

/// Each row and wire has `data-addresses` and `data-edges` (`from-to`), in decimal, so that a page
/// can light them. The styles apply within the picture only.
pub fn svg(graph: &Graph, analysis: &Analysis, layout: &Layout) -> String {
    fmt::from_fn(|out| Picture { graph, analysis }.write(out, layout)).to_string()
}

struct Picture<'a> {
    graph: &'a Graph,
    analysis: &'a Analysis,
}

impl Picture<'_> {
    fn write(&self, out: &mut impl Write, layout: &Layout) -> fmt::Result {
        let (graph, analysis) = (self.graph, self.analysis);
        let facts = format!("{}. {}.", loop_summary(analysis), breakpoint_summary(analysis));
        let heading = [size_summary(graph), facts, KEY.into()];
        let columns = heading.iter().map(|line| line.chars().count()).max().unwrap_or(0);
        let width = layout.width.max((columns as f64 * CHARACTER_WIDTH) as i32) + 2 * MARGIN;
        let top = 2 * MARGIN + heading.len() as i32 * LINE;
        let height = top + layout.height + MARGIN;
        writeln!(
            out,
            r#"<svg xmlns="http://www.w3.org/2000/svg" class="flow" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="ui-monospace,'DejaVu Sans Mono',Menlo,Consolas,monospace" font-size="{FONT_SIZE}">"#
        )?;
        writeln!(out, "<title>{}</title>\n<style>\n{STYLE}\n</style>", escaped(&heading[0]))?;
        writeln!(out, r##"<rect width="{width}" height="{height}" fill="#fff"/>"##)?;
        for (text, line) in heading.iter().zip(0..) {
            let y = MARGIN + FONT_SIZE + line * LINE;
            writeln!(out, r#"<text x="{MARGIN}" y="{y}">{}</text>"#, escaped(text))?;
        }
        writeln!(out, r#"<g transform="translate({MARGIN} {top})">"#)?;
        layout.blocks.iter().try_for_each(|block| self.block(out, block))?;
        layout.wires.iter().try_for_each(|wire| self.wire(out, wire))?;
        writeln!(out, "</g>\n</svg>")
    }

    fn is_cut(&self, edges: &[EdgeId]) -> bool {
        edges.iter().any(|&edge| self.analysis.is_breakpoint(edge))
    }

    /// Opens a group that says what it shows, to a script and in a tooltip.
    fn open(
        &self,
        out: &mut impl Write,
        class: &str,
        nodes: &[NodeId],
        edges: &[EdgeId],
    ) -> fmt::Result {
        let graph = self.graph;
        let addresses =
            Vec::from_iter(nodes.iter().map(|&n| graph.address(n).to_string())).join(" ");
        let pairs =
            edges.iter().map(|&edge| graph.addresses(edge)).map(|[a, b]| format!("{a}-{b}"));
        let pairs = Vec::from_iter(pairs).join(" ");
        let (mut tips, mut is_long) = (Vec::new(), false);
        let word = |&node: &NodeId| {
            let location = &graph.node(node).word.location;
            one_line(&format!("{} {} {location}", graph.hex(node), graph.source(node)))
        };
        let jump = |&edge: &EdgeId| {
            let [from, to] = graph.ends(edge).map(|node| graph.title(node));
            format!("{}{from} → {to}", if self.is_cut(&[edge]) { "breakpoint: " } else { "" })
        };
        let cut = edges.iter().filter(|&&edge| self.is_cut(&[edge]));
        let plain = edges.iter().filter(|&&edge| nodes.is_empty() && !self.is_cut(&[edge]));
        for tip in cut.chain(plain).map(jump).chain(nodes.iter().map(word)) {
            is_long = tips.len() == MAX_TIP_LINES;
            if is_long {
                break;
            }
            tips.push(escaped(&tip));
        }
        tips.extend(is_long.then(|| "…".into()));
        write!(out, r#"<g class="{class}" data-addresses="{addresses}" data-edges="{pairs}">"#)?;
        write!(out, "<title>{}</title>", tips.join("\n"))
    }

    fn block(&self, out: &mut impl Write, block: &Block) -> fmt::Result {
        let class = match block.kind {
            BlockKind::Words => "words",
            BlockKind::FoldedChain | BlockKind::FoldedLoop => "folded",
            BlockKind::Unused => "unused",
        };
        writeln!(out, r#"<g class="block {class}">"#)?;
        block.rows.iter().try_for_each(|row| self.row(out, row))?;
        writeln!(out, r#"<rect class="frame" {}/>"#, bounds(block.rect))?;
        for row in block.rows.iter().filter(|row| self.is_cut(&row.edges)) {
            let Rect { x, y, width, height } = row.rect;
            if block.kind == BlockKind::Words && row.kind == RowKind::Body {
                writeln!(out, r#"<path class="link" d="M{x} {}h{width}"/>"#, y + height)?;
                dot(out, [x + width, y + height])?;
            } else if row.kind != RowKind::From {
                dot(out, [x + width, y + height / 2])?;
            }
        }
        writeln!(out, "</g>")
    }

    fn row(&self, out: &mut impl Write, row: &Row) -> fmt::Result {
        let class = match row.kind {
            RowKind::To if row.edges.iter().all(|&edge| self.is_cut(&[edge])) => "row tag cut",
            RowKind::From | RowKind::To => "row tag",
            _ if row.nodes.iter().any(|&node| self.graph.node(node).is_entry) => "row body entry",
            _ if row.nodes.iter().all(|&n| self.analysis.is_unreached(n)) => "row body unreached",
            RowKind::Body => "row body",
        };
        self.open(out, class, &row.nodes, &row.edges)?;
        let (x, middle) = (row.rect.x, row.rect.y + row.rect.height / 2);
        let (text, left, baseline) = (escaped(&row.text), x + PADDING, middle + FONT_SIZE / 3);
        writeln!(
            out,
            r#"<rect {}/><text x="{left}" y="{baseline}">{text}</text></g>"#,
            bounds(row.rect)
        )?;
        if !row.dispatches.is_empty() {
            let class = if self.is_cut(&row.dispatches) { "mark cut" } else { "mark" };
            self.open(out, class, &[], &row.dispatches)?;
            writeln!(out, r#"<path d="M{} {}l6 4l-6 4z"/></g>"#, x + 3, middle - 4)?;
        }
        Ok(())
    }

    fn wire(&self, out: &mut impl Write, wire: &Wire) -> fmt::Result {
        let is_cut = self.is_cut(&wire.edges);
        self.open(out, if is_cut { "jump cut" } else { "jump" }, &[], &wire.edges)?;
        write!(out, r#"<path class="wire" d=""#)?;
        for (index, [x, y]) in wire.points.iter().enumerate() {
            write!(out, "{}{x} {y}", ["M", "C", " "][index.min(2)])?;
        }
        let [x, y] = wire.points[wire.points.len() - 1];
        write!(out, r#""/><path class="head" d="M{x} {y}l-4 -8h8z"/>"#)?;
        if is_cut {
            dot(out, wire.points[0])?;
        }
        writeln!(out, "</g>")
    }
}

fn dot(out: &mut impl Write, [x, y]: [i32; 2]) -> fmt::Result {
    write!(out, r#"<circle class="dot" cx="{x}" cy="{y}" r="4"/>"#)
}

fn bounds(Rect { x, y, width, height }: Rect) -> String {
    format!(r#"x="{x}" y="{y}" width="{width}" height="{height}""#)
}

/// For the content of an element. Users' text goes in no attribute.
fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
