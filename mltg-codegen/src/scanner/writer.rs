//! Writes the flow graph of one mode as nested blocks. Every path through a block leaves it by a jump.

use mltg_runtime::lexer::{LexerTables, Pattern, Yield};

use super::graph::{Graph, Node, Ranges};
use crate::code::{Code, byte_string, emit};

/// How deep states may nest in the code. It also bounds the recursion here.
const MOST_DEPTH: usize = 32;
const MOST_IN_SMALL_SET: usize = 24;
const BY_TABLE: &str = "break 'found by_table(input, start, mode)?";
const GIVE_UP: &str = "return Err(start as u32)";

pub struct Writer<'a> {
    pub code: &'a mut Code,
    pub tables: &'a LexerTables,
    pub graph: &'a Graph,
    /// The sets of bytes that the code names, as `RUN_0` and so on.
    pub sets: &'a mut Vec<Ranges>,
}

impl Writer<'_> {
    pub fn mode(&mut self) {
        self.code.lines("'token: loop {\nlet start = at;");
        self.subtree(0, 0);
        self.code.lines("}");
    }

    fn accepted(&self, node: &Node) -> Option<Pattern> {
        self.tables.accepted(node.state).copied().filter(|pattern| !pattern.is_rare())
    }

    /// Most blanks stand alone, and most runs of a small set, such as digits, are short.
    fn tested_singly(&self, node: &Node) -> usize {
        let size: usize = node.run.iter().map(|&(low, high)| usize::from(high - low) + 1).sum();
        match self.accepted(node) {
            Some(Pattern { yields: Yield::Blank, .. }) => 1,
            _ if size <= MOST_IN_SMALL_SET => 2,
            _ => 0,
        }
    }

    fn set(&mut self, bytes: &Ranges) -> String {
        let known = self.sets.iter().position(|known| known == bytes);
        self.sets.extend(known.is_none().then(|| bytes.clone()));
        format!("RUN_{}", known.unwrap_or(self.sets.len() - 1))
    }

    /// The node `index`, and all that it dominates.
    fn subtree(&mut self, index: usize, depth: usize) {
        let nodes = &self.graph.nodes;
        if depth > MOST_DEPTH {
            return emit!(self.code, "{BY_TABLE};");
        }
        if nodes[index].is_loop {
            emit!(self.code, "'again_{index}: loop {{");
        }
        let is_own_join = |&join: &usize| nodes[join].is_join && nodes[join].dominator == index;
        let joins: Vec<usize> = (index + 1..nodes.len()).filter(is_own_join).collect();
        for join in joins.iter().rev() {
            emit!(self.code, "'to_{join}: {{");
        }
        self.state(index, depth);
        for join in joins {
            self.code.lines("}");
            self.subtree(join, depth + 1);
        }
        if nodes[index].is_loop {
            self.code.lines("}");
        }
    }

    fn state(&mut self, index: usize, depth: usize) {
        let node = &self.graph.nodes[index];
        if !node.run.is_empty() {
            let set = self.set(&node.run);
            emit!(self.code, "at = {set}.skip::<{}>(input, at);", self.tested_singly(node));
        }
        let (text, last) = self.forced_text(index);
        if text.len() > 1 {
            let (length, text) = (text.len(), byte_string(&text));
            let found = format!("input.get(at..at + {length})");
            emit!(self.code, "if {found} != Some({text}) {{ {GIVE_UP}; }}");
            emit!(self.code, "at += {length};");
            return self.go(index, last, depth);
        }
        if !node.edges.is_empty() {
            self.code.lines("match input.get(at) {");
            for (bytes, target) in &node.edges {
                let pattern = byte_pattern(bytes, index == 0);
                let leaf = target.map(|target| &self.graph.nodes[target]);
                match leaf.filter(|leaf| leaf.edges.is_empty() && leaf.run.is_empty()) {
                    Some(leaf) => {
                        let end = self.end(leaf);
                        emit!(self.code, "Some({pattern}) => {{ at += 1; {end} }}");
                    }
                    None => {
                        emit!(self.code, "Some({pattern}) => {{\nat += 1;");
                        self.go(index, *target, depth);
                        self.code.lines("}");
                    }
                }
            }
            self.code.lines("_ => {}\n}");
        }
        let end = self.end(node);
        self.code.lines(&end);
    }

    /// The text that must follow in node `index` if anything is to match, and the node after it.
    fn forced_text(&self, mut index: usize) -> (Vec<u8>, Option<usize>) {
        let mut text = Vec::new();
        loop {
            let node = &self.graph.nodes[index];
            let is_passage =
                text.is_empty() || !node.is_join && !node.is_loop && node.run.is_empty();
            match node.edges[..] {
                [(ref bytes, Some(next))]
                    if let [(low, high)] = bytes[..]
                        && low == high
                        && is_passage
                        && next > index
                        && !self.graph.nodes[next].is_join
                        && self.accepted(node).is_none() =>
                {
                    text.push(low);
                    index = next;
                }
                _ => return (text, Some(index)),
            }
        }
    }

    fn go(&mut self, source: usize, target: Option<usize>, depth: usize) {
        match target {
            None => emit!(self.code, "{BY_TABLE};"),
            Some(target) if target < source => emit!(self.code, "continue 'again_{target};"),
            Some(target) if self.graph.nodes[target].is_join => {
                emit!(self.code, "break 'to_{target};");
            }
            Some(target) => self.subtree(target, depth + 1),
        }
    }

    /// What happens when no byte leads on from `node`.
    fn end(&self, node: &Node) -> String {
        let Some(pattern) = self.accepted(node) else { return format!("{GIVE_UP};") };
        let closing = pattern.closer.map_or(String::new(), |closer| {
            format!("at = super::__CLOSERS[{closer}].end(input, start, at).ok_or(start as u32)?; ")
        });
        let Yield::Token(class) = pattern.yields else { return closing + "continue 'token;" };
        let mut kind = format!("Terminal({})", class.0);
        if let Some(table) = pattern.keywords {
            kind = format!("super::__KEYWORDS[{table}].find(input, start, at, {kind})");
        }
        format!("{closing}break 'found ({kind}, start, at);")
    }
}

/// rustc tests ranges one after another, but makes a jump table of single values.
fn byte_pattern(bytes: &Ranges, singly: bool) -> String {
    let show = |byte: u8| match byte {
        b' '..=b'~' => format!("b'{}'", byte.escape_ascii()).replace("\\\"", "\""),
        _ => byte.to_string(),
    };
    let part = |&(low, high): &(u8, u8)| match low == high || singly && high < 0x80 {
        true => (low..=high).map(show).collect::<Vec<_>>().join(" | "),
        false => format!("{}..={}", show(low), show(high)),
    };
    bytes.iter().map(part).collect::<Vec<_>>().join(" | ")
}
