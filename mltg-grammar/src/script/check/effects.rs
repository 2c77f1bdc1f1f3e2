//! What depends on who calls whom, and so waits until all code is checked.

use mltg_runtime::span::Span;

use super::typing::{is_open, unsettled};
use crate::report::{Report, error};
use crate::script::builtin::Builtin;
use crate::script::typed::{Doubt, Kind, Node, Program, RoutineId, Slot, Variable};

/// For each routine, those that it may run.
pub struct Graph(Vec<Vec<RoutineId>>);

impl Graph {
    pub fn of(program: &Program) -> Self {
        let callees = program.routines.iter().map(|routine| {
            let mut callees = Vec::new();
            routine.body.walk(&mut |node| callees.extend(node.callee()));
            callees
        });
        Self(callees.collect())
    }

    /// The routines that `root` may run, by way of those that `passes` accepts.
    fn reached(&self, root: RoutineId, passes: impl Fn(RoutineId) -> bool) -> Vec<RoutineId> {
        let (mut pending, mut reached, mut is_seen) =
            (vec![root], Vec::new(), vec![false; self.0.len()]);
        while let Some(caller) = pending.pop() {
            for &callee in &self.0[caller.index()] {
                if passes(callee) && !std::mem::replace(&mut is_seen[callee.index()], true) {
                    pending.push(callee);
                    reached.push(callee);
                }
            }
        }
        reached
    }

    /// The place of a node that `root` may come to, and for which `test` holds.
    pub fn find(
        &self,
        program: &Program,
        root: RoutineId,
        test: impl Fn(&Node) -> bool,
    ) -> Option<Span> {
        let mut found = None;
        for routine in std::iter::once(root).chain(self.reached(root, |_| true)) {
            let body = &program.routine(routine).body;
            body.walk(&mut |node| found = found.or_else(|| test(node).then_some(node.span)));
        }
        found
    }

    /// For each routine, whether it may do more than give a value.
    fn effects(&self, program: &Program) -> Vec<bool> {
        let mut callers = vec![Vec::new(); self.0.len()];
        for (caller, callees) in self.0.iter().enumerate() {
            callees.iter().for_each(|callee| callers[callee.index()].push(caller));
        }
        let mut effects: Vec<bool> =
            program.routines.iter().map(|it| it.body.any(is_effect)).collect();
        let mut pending: Vec<usize> = (0..effects.len()).filter(|&index| effects[index]).collect();
        while let Some(callee) = pending.pop() {
            let is_new = |caller: &&usize| !std::mem::replace(&mut effects[**caller], true);
            pending.extend(callers[callee].iter().filter(is_new));
        }
        effects
    }
}

/// Whether `node` itself does something that shows outside its routine.
fn is_effect(node: &Node) -> bool {
    match &node.kind {
        Kind::Builtin(builtin, _) => !builtin.is_query(),
        Kind::Change(slot, ..) => matches!(slot, Slot::Variable(_)),
        kind => matches!(kind, Kind::Rust(..) | Kind::Message(_) | Kind::Emit { .. }),
    }
}

fn is_jump(node: &Node) -> bool {
    matches!(node.kind, Kind::Return(_) | Kind::Break | Kind::Continue)
}

/// Whether `node` may be left by a jump. Inside a loop of its own only `return` does that.
fn may_jump(node: &Node) -> bool {
    if let Kind::Loop(_) = node.kind {
        return node.any(|node| matches!(node.kind, Kind::Return(_)));
    }
    let mut found = is_jump(node);
    node.each_child(|child| found = found || may_jump(child));
    found
}

pub fn check(program: &mut Program, report: &mut Report) {
    let graph = Graph::of(program);
    for (index, variable) in program.variables.iter().enumerate() {
        check_initial(program, &graph, index, variable, report);
    }
    let gives_rust = |id: RoutineId| {
        let result = &program.routine(id).result;
        result.holds_rust() && !result.can_be_poisoned()
    };
    // There is no value that such a call could give at the limit on depth.
    for id in (0..program.routines.len()).map(RoutineId::new).filter(|&id| gives_rust(id)) {
        if graph.reached(id, gives_rust).contains(&id) {
            let routine = program.routine(id);
            let message =
                format!("{} gives a `{}`, and so cannot call itself", routine.name, routine.result);
            report.add(
                error(routine.body.span, message).with_hint("write it in Rust, and `call` it"),
            );
        }
    }
    let effects = graph.effects(program);
    // After a mistake, a `call` without a type may be only its consequence.
    let is_sound = !report.has_errors();
    for routine in &mut program.routines {
        annotate(&mut routine.body, routine.result.can_be_poisoned(), &effects);
        routine.body.walk(&mut |node| {
            if is_sound && matches!(node.kind, Kind::Rust(..)) && is_open(&node.ty) {
                report.add(unsettled(node.span));
            }
        });
    }
}

fn check_initial(
    program: &Program,
    graph: &Graph,
    index: usize,
    variable: &Variable,
    report: &mut Report,
) {
    let uses_word = |node: &Node| match node.kind {
        Kind::Builtin(Builtin::Set(_) | Builtin::SetBits(_) | Builtin::IsSet(_), _) => true,
        Kind::Builtin(builtin, _) => builtin.needs_store(),
        _ => matches!(node.kind, Kind::Field(..) | Kind::Emit { .. }),
    };
    let uses_later = |node: &Node| match node.kind {
        Kind::Read(Slot::Variable(id)) | Kind::Change(Slot::Variable(id), ..) => {
            id.index() >= index
        }
        _ => false,
    };
    let found = (graph.find(program, variable.initial, uses_word).map(|span| (span, "a word")))
        .or_else(|| {
            graph
                .find(program, variable.initial, uses_later)
                .map(|span| (span, "a variable that has no value yet"))
        });
    if let Some((span, what)) = found {
        let message = format!("the first value of `{}` cannot depend on {what}", variable.name);
        report.add(error(span, message).with_related(variable.span, "the variable"));
    }
}

/// Settles how each choice and each `&&` goes on if its test is not known.
fn annotate(node: &mut Node, can_leave: bool, effects: &[bool]) {
    node.each_child_mut(|child| annotate(child, can_leave, effects));
    let jumps = matches!(node.kind, Kind::If(_)) && may_jump(node);
    match &mut node.kind {
        Kind::If(choice) if choice.doubt == Doubt::Skip => {
            choice.doubt = match node.ty.can_be_poisoned() {
                true if !jumps => Doubt::Skip,
                _ if can_leave => Doubt::Leave,
                _ => Doubt::Deny,
            };
        }
        Kind::Chain(_, links) => {
            for link in links.iter_mut().filter(|link| link.operator.is_lazy()) {
                link.needs_decision = link.operand.any(|node| {
                    is_effect(node)
                        || is_jump(node)
                        || matches!(node.kind, Kind::Change(..))
                        || node.callee().is_some_and(|callee| effects[callee.index()])
                });
            }
        }
        _ => {}
    }
}
