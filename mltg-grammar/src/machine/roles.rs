//! What each part of a machine may do, also through the functions that it calls.

use mltg_runtime::diagnostic::Diagnostic;
use mltg_runtime::span::Span;

use super::{INTRINSICS, Intrinsic, Machine, State};
use crate::hardware::Hardware;
use crate::report::{Report, error};
use crate::script::{Builtin, Change, Kind, Node, RoutineId, Slot, StoreId};
use crate::sorted::SortedSet;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Flow,
    Cycle,
    Reset,
    Initial,
    Loader,
    Predicate,
}

impl Role {
    fn name(self) -> &'static str {
        match self {
            Self::Flow => "`flow`",
            Self::Cycle => "`cycle`",
            Self::Reset => "`reset`",
            Self::Initial => "a first value",
            Self::Loader => "a loader",
            Self::Predicate => "a predicate",
        }
    }

    fn may_call(self, intrinsic: Intrinsic) -> bool {
        match intrinsic {
            Intrinsic::Jump => matches!(self, Self::Cycle | Self::Reset),
            Intrinsic::Halt => matches!(self, Self::Cycle | Self::Flow),
            Intrinsic::Edge | Intrinsic::Entry => self == Self::Flow,
            Intrinsic::Input => matches!(self, Self::Cycle | Self::Loader),
            Intrinsic::Output | Intrinsic::Print => self == Self::Cycle,
            Intrinsic::Old => self == Self::Predicate,
            Intrinsic::Signed | Intrinsic::Lookup => true,
        }
    }

    fn has_word(self) -> bool {
        matches!(self, Self::Flow | Self::Cycle | Self::Predicate)
    }
}

pub(super) fn check_section(machine: &Machine, hardware: &Hardware, report: &mut Report) {
    let mut told = SortedSet::new();
    for (root, role) in machine.roots() {
        let found = check(machine, hardware, root, role).into_iter().map(|found| found.1);
        report.diagnostics.extend(found.filter(|it| told.insert((it.span, it.message.clone()))));
    }
    for state in &machine.state {
        let value = state.initial.map(|routine| &machine.program.routine(routine).body);
        report.diagnostics.extend(value.and_then(|value| misfit(state, value)));
    }
}

/// The mistakes of `root` in its `role`, each with the routine that it stands in.
pub(super) fn check(
    machine: &Machine,
    hardware: &Hardware,
    root: RoutineId,
    role: Role,
) -> Vec<(RoutineId, Diagnostic)> {
    let (pending, mistakes) = (vec![root], Vec::new());
    let mut walk = Walk { machine, hardware, role, pending, mistakes };
    let (mut seen, mut all) = (SortedSet::new(), Vec::new());
    while let Some(routine) = walk.pending.pop() {
        if seen.insert(routine.index()) {
            walk.visit(&machine.program.routine(routine).body);
            all.extend(walk.mistakes.drain(..).map(|mistake| (routine, mistake)));
        }
    }
    all
}

struct Walk<'a> {
    machine: &'a Machine,
    hardware: &'a Hardware,
    role: Role,
    pending: Vec<RoutineId>,
    mistakes: Vec<Diagnostic>,
}

impl<'a> Walk<'a> {
    fn refuse(&mut self, span: Span, what: &str, help: &str) {
        let mistake = error(span, format!("{} cannot {what}", self.role.name()));
        self.mistakes.push(mistake.with_help((!help.is_empty()).then(|| help.to_owned())));
    }

    fn visit(&mut self, node: &Node) {
        let span = node.span;
        match &node.kind {
            Kind::Builtin(Builtin::Item | Builtin::Length, arguments)
                if let Some((last, rest)) = arguments.split_last()
                    && let Kind::Read(slot @ Slot::Variable(_)) = last.kind =>
            {
                self.state(slot, last.span);
                return rest.iter().for_each(|argument| self.visit(argument));
            }
            Kind::Read(slot) => {
                let state = self.state(*slot, span);
                if state.is_some_and(|state| state.size.is_some()) {
                    self.refuse(span, "take a whole memory", "read one cell: `memory[address]`");
                }
            }
            Kind::Change(slot, change, arguments) => self.change(*slot, *change, arguments, span),
            Kind::Field(field, _) => {
                self.need_word(span);
                if self.hardware.layout.field(*field).store != StoreId::new(0) {
                    let path = self.hardware.layout.path(*field);
                    let help = format!("say at which address: `lookup({path}, address)`");
                    self.refuse(span, "read a field of another store as it stands", &help);
                }
            }
            Kind::Call(routine, arguments) => match self.machine.intrinsic(*routine) {
                Some(Intrinsic::Lookup) => return self.lookup(arguments),
                Some(intrinsic) if !self.role.may_call(intrinsic) => {
                    let help = match (self.role, intrinsic) {
                        (Role::Flow, Intrinsic::Jump) => "name a successor with `edge(address)`",
                        (Role::Cycle, Intrinsic::Edge) => "go to a word with `jump(address)`",
                        _ => "",
                    };
                    self.refuse(
                        span,
                        &format!("call `{}`", INTRINSICS[intrinsic as usize].1),
                        help,
                    );
                }
                Some(_) => {}
                None => self.pending.push(*routine),
            },
            Kind::Builtin(builtin, _) => self.builtin(*builtin, span),
            Kind::Emit { .. } => self.refuse(span, "make a word", ""),
            Kind::Rust(..) => self.refuse(span, "call Rust", "write a `fn` in the action language"),
            Kind::Block(statements, value) => self.after_end(statements, value.as_deref()),
            _ => {}
        }
        node.each_child(|child| self.visit(child));
    }

    fn state(&mut self, slot: Slot, span: Span) -> Option<&'a State> {
        let Slot::Variable(variable) = slot else { return None };
        let Some(index) = self.machine.state_of(variable) else {
            self.refuse(span, "use the assembler's `vars`", "declare a register in `state`");
            return None;
        };
        if self.role == Role::Flow {
            self.refuse(span, "use the state", "give an `edge` for each way that the word can go");
        }
        Some(&self.machine.state[index])
    }

    fn change(&mut self, slot: Slot, change: Change, arguments: &[Node], span: Span) {
        match (self.state(slot, span), change) {
            (Some(_), _) if self.role == Role::Predicate => {
                self.refuse(span, "change the state", "compare with `==`");
            }
            (Some(State { size: Some(_), .. }), Change::Set) => {
                self.refuse(span, "set a whole memory", "write one cell: `memory[address] = …`");
            }
            (Some(state), Change::Set | Change::SetItem) => {
                self.mistakes.extend(misfit(state, &arguments[0]));
            }
            (None, Change::Set) => {}
            (None, Change::SetItem) if matches!(slot, Slot::Variable(_)) => {}
            _ => self.refuse(span, "change a list", "declare a memory in `state`"),
        }
    }

    fn need_word(&mut self, span: Span) {
        if !self.role.has_word() {
            self.refuse(span, "read the current word", "it runs before any word does");
        }
    }

    fn lookup(&mut self, arguments: &[Node]) {
        if !matches!(arguments[0].kind, Kind::Field(..) | Kind::Poison) {
            self.mistakes.push(error(arguments[0].span, "expected the name of a field"));
        }
        self.visit(&arguments[1]);
    }

    fn builtin(&mut self, builtin: Builtin, span: Span) {
        match builtin {
            Builtin::Here(StoreId(0)) | Builtin::Following(StoreId(0)) => self.need_word(span),
            Builtin::Here(_) | Builtin::Following(_) => {
                self.refuse(span, "ask for an address in another store", "");
            }
            Builtin::Set(_)
            | Builtin::SetBits(_)
            | Builtin::SetDefault(_)
            | Builtin::SetPattern(_) => {
                self.refuse(span, "set a field", "the words have been placed, and only are read");
            }
            Builtin::IsSet(_) => {
                self.refuse(span, "call `is_set`", "hardware sees only bits: compare the field");
            }
            Builtin::Text(_) | Builtin::Number => self.refuse(span, "take a text apart", ""),
            _ if !builtin.is_query() => self.refuse(span, "name or place a word", ""),
            _ => {}
        }
    }

    /// `jump` and `halt` end a cycle, so a statement after one would be lost in silence.
    fn after_end(&mut self, statements: &[Node], value: Option<&Node>) {
        let ends = |node: &Node| match node.kind {
            Kind::Call(routine, _) => {
                matches!(self.machine.intrinsic(routine), Some(Intrinsic::Jump | Intrinsic::Halt))
            }
            _ => false,
        };
        let Some(end) = statements.iter().position(ends) else { return };
        if let Some(lost) = statements.get(end + 1).or(value).filter(|_| self.role != Role::Flow) {
            let mistake = error(lost.span, "this never runs");
            self.mistakes.push(mistake.with_related(statements[end].span, "this ends the cycle"));
        }
    }
}

/// A write keeps the low bits. For a literal that fits neither way, that cannot be what is meant.
fn misfit(state: &State, value: &Node) -> Option<Diagnostic> {
    let Kind::Int(number) = value.kind else { return None };
    let fits = (-(1 << (state.width - 1))..1 << state.width).contains(&number);
    let bits = mltg_runtime::diagnostic::counted(state.width as usize, "bit");
    let message = format!("the value {number} does not fit `{}`, which has {bits}", state.name);
    (!fits).then(|| error(value.span, message))
}
