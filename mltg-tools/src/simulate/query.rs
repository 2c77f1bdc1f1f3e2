//! Works out expressions on the state.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::rc::Rc;

use mltg_grammar::machine::{Intrinsic, Machine};
use mltg_grammar::report::{Fallible, Report};
use mltg_grammar::script::{Builtin, Kind, Node, RoutineId};
use mltg_grammar::types::Type;
use mltg_runtime::span::Span;

use super::code::{Code, Opcode, Pool, Slot};
use super::compile::Compiler;
use super::execute::{Exit, Watch, execute};
use super::{CellId, Simulator, State};

/// An `int` or a `bool` that follows from the state, for the simulator that it was made with.
pub struct Query {
    machine: Rc<Machine>,
    routine: RoutineId,
    /// The slot of each `old(…)`.
    pub(super) olds: BTreeMap<Span, Slot>,
    pub(super) reads_word: bool,
    /// The code of the whole, and then of the argument of each `old`, by the current word.
    codes: HashMap<Option<u32>, Vec<Code>>,
}

/// The cells that code reads, given the first cell of each memory.
struct Reads(BTreeSet<CellId>, Vec<CellId>);

impl Watch for Reads {
    fn before(&mut self, code: &Code, at: usize, state: &State) {
        let op = code.ops[at];
        self.0.extend([op.a, op.b].map(CellId).iter().filter(|it| it.index() < state.registers));
        if op.opcode == Opcode::Load {
            let index = state.slots[op.a as usize] as u32;
            self.0.insert(CellId(self.1[op.extra as usize].0.wrapping_add(index)));
        }
    }
}

fn olds(machine: &Machine, routine: RoutineId) -> BTreeMap<Span, &Node> {
    let mut found = BTreeMap::new();
    machine.program.routine(routine).body.walk(&mut |node| {
        if let Kind::Call(callee, arguments) = &node.kind
            && machine.intrinsic(*callee) == Some(Intrinsic::Old)
        {
            found.insert(node.span, &arguments[0]);
        }
    });
    found
}

fn reads_word(machine: &Machine, root: RoutineId) -> bool {
    let (mut pending, mut seen, mut found) = (vec![root], BTreeSet::new(), false);
    while let Some(routine) = pending.pop() {
        if seen.insert(routine.index()) {
            machine.program.routine(routine).body.walk(&mut |node| match node.kind {
                Kind::Field(..) | Kind::Builtin(Builtin::Here(_) | Builtin::Following(_), _) => {
                    found = true;
                }
                _ => pending.extend(node.callee()),
            });
        }
    }
    found
}

impl Query {
    pub fn parse(simulator: &mut Simulator<'_>, text: &str) -> Result<Self, String> {
        let (program, mut report) = (simulator.program, Report::default());
        let Some((machine, routine)) =
            program.definition.expression(program.hardware, text, &mut report)
        else {
            let first = report.diagnostics.into_iter().find(|it| it.is_error());
            let parts = first.into_iter().flat_map(|it| [it.message].into_iter().chain(it.help));
            return Err(Vec::from_iter(parts).join("; "));
        };
        if !olds(&machine, routine).is_empty() {
            return Err("`old` stands only in a predicate".into());
        }
        Ok(Self::new(simulator, machine.into(), routine))
    }

    pub(super) fn new(
        simulator: &mut Simulator<'_>,
        machine: Rc<Machine>,
        routine: RoutineId,
    ) -> Self {
        let spans = olds(&machine, routine).into_keys();
        let olds = spans.map(|span| (span, Pool::fresh(&mut simulator.state, 0))).collect();
        let reads_word = reads_word(&machine, routine);
        Self { machine, routine, olds, reads_word, codes: HashMap::new() }
    }

    pub fn is_bool(&self) -> bool {
        self.machine.program.routine(self.routine).result == Type::Bool
    }

    /// One of its values, for people.
    pub fn text(&self, value: i128) -> String {
        if self.is_bool() { (value != 0).to_string() } else { number(value) }
    }

    pub fn value(&mut self, simulator: &mut Simulator<'_>) -> Result<i128, String> {
        self.part(simulator, 0, &mut ()).map_err(|mistake| mistake.message)
    }

    /// The cells that its value now comes from.
    pub fn cells(&mut self, simulator: &mut Simulator<'_>) -> Vec<CellId> {
        let shape = &simulator.program.shape;
        let mut reads = Reads(BTreeSet::new(), shape.variables.iter().map(|it| it.first).collect());
        // If it fails, what it has read so far is the cause.
        self.part(simulator, 0, &mut reads).ok();
        reads.0.into_iter().filter(|cell| cell.index() < shape.cells).collect()
    }

    fn compile(&self, simulator: &mut Simulator<'_>, address: Option<u32>) -> Vec<Code> {
        let (routine, none) = (self.machine.program.routine(self.routine), BTreeMap::new());
        let arguments = olds(&self.machine, self.routine).into_values().map(|node| (node, &none));
        let codes =
            [(&routine.body, &self.olds)].into_iter().chain(arguments).map(|(node, olds)| {
                let slots = (&mut simulator.pool, &mut simulator.state);
                let compiler =
                    Compiler::new(simulator.program, &self.machine, address, slots, olds);
                compiler.compile(node, routine.locals.len()).unwrap_or_else(|it| Code::failing(*it))
            });
        codes.collect()
    }

    fn part(
        &mut self,
        simulator: &mut Simulator<'_>,
        index: usize,
        watch: &mut impl Watch,
    ) -> Fallible<i128> {
        let address = simulator.state.address().filter(|_| self.reads_word);
        let code = match self.codes.get(&address) {
            Some(codes) => &codes[index],
            None => {
                let codes = self.compile(simulator, address);
                &self.codes.entry(address).or_insert(codes)[index]
            }
        };
        let Simulator { program, state, ports, .. } = simulator;
        let told = ports.messages.len();
        let exit = execute(program, code, state, ports, watch);
        // Their places could lie in either text.
        ports.messages.truncate(told);
        Ok(if let Exit::Value(value) = exit? { value } else { 0 })
    }

    /// Keeps the argument of each `old` for the next time.
    pub(super) fn remember(&mut self, simulator: &mut Simulator<'_>) -> Fallible<()> {
        for index in 0..self.olds.len() {
            let value = self.part(simulator, index + 1, &mut ())?;
            if let Some(&slot) = self.olds.values().nth(index) {
                simulator.state.slots[slot as usize] = value;
            }
        }
        Ok(())
    }
}

/// Small numbers in decimal, and others in hexadecimal.
pub fn number(value: i128) -> String {
    if value < 10 { value.to_string() } else { format!("{value:#x}") }
}
