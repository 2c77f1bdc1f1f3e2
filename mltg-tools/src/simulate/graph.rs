//! The flow graph that the `flow` block gives.

use mltg_grammar::report::{Fallible, error};

use super::{Microprogram, Simulator};
use crate::flow::{Graph, Word};

/// The most edges of a flow graph.
const MAX_EDGES: usize = 1 << 22;

impl Microprogram<'_> {
    /// A mistake points into the description.
    pub fn graph(&self) -> Fallible<Graph> {
        let machine = self.machine();
        let Some(flow) = machine.flow else {
            let hint = "add `flow { edge(address); }`, which names the successors of a word";
            Err(error(machine.span, "this machine has no `flow` block").with_hint(hint))?
        };
        let mut simulator = Simulator::new(self);
        simulator.power_on()?;
        simulator.reset()?;
        let mut entries = Vec::from_iter(simulator.state.address());
        let mut is_seen: Vec<bool> = (0..self.size).map(|it| self.rank(it).is_some()).collect();
        let mut pending: Vec<u32> =
            (0..self.size).rev().filter(|&it| is_seen[it as usize]).collect();
        let (mut words, mut edges, mut targets) = (Vec::new(), Vec::new(), entries.clone());
        loop {
            let is_new = |&address: &u32| !std::mem::replace(&mut is_seen[address as usize], true);
            pending.extend(targets.drain(..).filter(is_new));
            let Some(address) = pending.pop() else { break };
            let at_word = format!("at the word {}", self.describe(address));
            simulator.once(flow, Some(address)).map_err(|it| it.with_note(at_word))?;
            let ports = &mut simulator.ports;
            edges.extend(ports.edges.iter().map(|&to| (address, to)));
            entries.extend(&ports.entries);
            targets.append(&mut ports.edges);
            targets.append(&mut ports.entries);
            if edges.len() > MAX_EDGES {
                let message = format!("the graph passes the limit on edges, {MAX_EDGES}");
                Err(error(machine.program.routine(flow).body.span, message))?;
            }
            let may_halt = std::mem::take(&mut ports.may_halt);
            if self.rank(address).is_some() {
                let labels = self.labels(address).iter().map(|&label| label.into()).collect();
                let (text, location) = (self.text(address), self.location(address));
                words.push(Word { address, labels, text, location, may_halt });
            }
        }
        Ok(Graph::new(self.store.name(), words, &edges, &entries))
    }
}
