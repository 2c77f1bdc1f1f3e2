//! One page that replays a run on the flow graph and the source (Ochimizu's thesis, chapter 4).

use std::collections::BTreeMap;

use serde_json::{Value, json};

use crate::flow::layout::{Detail, Folding, Layout};
use crate::flow::{self, Analysis, Graph};
use crate::page::Page;
use crate::simulate::{ADDRESS, CellId, FAILED, FIRST_REGISTER, HALTED, Simulator, Step};

/// The most cycles on one page.
pub const MAX_REPLAY_CYCLES: usize = 100_000;

/// A page ends early once its cycles have made so many changes or written so many bytes.
const MAX_REPLAY_CHANGES: usize = 1_000_000;

/// The cycles of a page, gathered while the machine runs.
pub struct Replay {
    /// The first cycle that is wanted.
    from: u64,
    /// The step at which the page starts, and the registers then.
    start: u64,
    registers: Vec<u64>,
    /// For each cycle, the next address and then the other changes, in pairs of a cell and a value.
    steps: Vec<Vec<(CellId, u64)>>,
    output: Vec<(usize, Vec<u8>)>,
    size: usize,
}

fn registers(simulator: &Simulator<'_>) -> Vec<u64> {
    let cells = simulator.state.cells().take(simulator.program.shape.registers);
    cells.map(|cell| simulator.state.get(cell)).collect()
}

impl Replay {
    /// `simulator` is about to run its first cycle.
    pub fn new(simulator: &Simulator<'_>, from: u64) -> Self {
        let (start, steps, output, size) = Default::default();
        Self { from, start, registers: registers(simulator), steps, output, size }
    }

    /// `simulator` has just made `step`.
    pub fn step(&mut self, step: &Step, simulator: &Simulator<'_>) {
        if simulator.cycles <= self.from {
            self.start = simulator.cycles;
            for change in
                step.changes().take_while(|it| it.cell.index() < simulator.program.shape.registers)
            {
                self.registers[change.cell.index()] = change.new;
            }
        } else if self.steps.len() < MAX_REPLAY_CYCLES && self.size < MAX_REPLAY_CHANGES {
            let changes = step.changes().filter(|it| it.cell.index() >= FIRST_REGISTER);
            let next = (ADDRESS, simulator.state.get(ADDRESS));
            let changes =
                Vec::from_iter([next].into_iter().chain(changes.map(|it| (it.cell, it.new))));
            let output = &simulator.ports.output;
            self.size += changes.len() + output.len();
            self.steps.push(changes);
            self.output.extend((!output.is_empty()).then(|| (self.steps.len(), output.clone())));
        }
    }

    fn end(&self) -> u64 {
        self.start + self.steps.len() as u64
    }

    /// What to tell the user if the page does not have all the cycles that were wanted.
    pub fn shortfall(&self, simulator: &Simulator<'_>) -> Option<String> {
        let (start, end, all) = (self.start, self.end(), simulator.cycles);
        (end < all || start < self.from).then(|| {
            format!(
                "the page has the steps {start} to {end} of {all}; it holds at most \
                 {MAX_REPLAY_CYCLES} cycles, and `--html-from` says where they start"
            )
        })
    }

    pub fn to_html(&self, simulator: &Simulator<'_>, graph: &Graph) -> String {
        let analysis = Analysis::new(graph);
        let views = [Detail::Chains, Detail::FoldedChains, Detail::FoldedLoops].map(|detail| {
            let layout = Layout::new(graph, &Folding { detail, ..Folding::default() });
            format!("<div class=\"view\" hidden>\n{}</div>\n", flow::svg(graph, &analysis, &layout))
        });
        let body = include_str!("replay.html").replace("<!-- views -->", &views.concat());
        let files = Vec::from_iter(simulator.program.assembly.files()).join(", ");
        let (style, script) = (include_str!("replay.css"), include_str!("replay.js"));
        let data = self.data(simulator, graph, &analysis);
        Page { tool: "Replay", subject: &files, style, body: &body, data: &data, script }.to_html()
    }

    /// Values are texts in hexadecimal, since a script's numbers have only 53 bits.
    fn data(&self, simulator: &Simulator<'_>, graph: &Graph, analysis: &Analysis) -> Value {
        let program = simulator.program;
        let (source, hex) = (program.assembly.source(), |value: u64| format!("{value:x}"));
        let addresses = self.steps.iter().map(|changes| changes[0].1);
        let addresses =
            Vec::from_iter([self.registers[ADDRESS.index()]].into_iter().chain(addresses));
        let ran =
            addresses.iter().filter(|&&address| address < FAILED).map(|&address| address as u32);
        let mut words = BTreeMap::new();
        for address in graph.nodes().map(|node| graph.address(node)).chain(ran) {
            words.entry(address.to_string()).or_insert_with(|| {
                let line = program.place(address).zip(program.line(address));
                let line = line.map(|(place, (_, line))| (place.file.0, line));
                json!({ "title": program.title(address), "text": program.describe(address), "line": line })
            });
        }
        let files = source.files().iter().map(
            |file| json!({ "name": file.name(), "text": String::from_utf8_lossy(file.bytes()) }),
        );
        let variables = program.shape.variables.iter().map(|it| {
            let value = self.registers.get(it.first.index()).copied().map(hex);
            json!({ "name": it.name, "width": it.width, "first": it.first.0, "size": it.size, "value": value })
        });
        let changes = self.steps.iter().map(|changes| {
            Vec::from_iter(changes[1..].iter().map(|(cell, value)| format!("{}:{value:x}", cell.0)))
                .join(" ")
        });
        json!({
            "start": self.start,
            "cycles": simulator.cycles,
            "halted": HALTED,
            "failure": simulator.failure.as_ref().map(|failure| &failure.message),
            "addresses": addresses,
            "changes": Vec::from_iter(changes),
            "output": self.output,
            "variables": Vec::from_iter(variables),
            "words": words,
            "files": Vec::from_iter(files),
            "breakpoints": Vec::from_iter(analysis.breakpoints.iter().map(|&it| graph.addresses(it))),
        })
    }
}
