//! Resolves names and types, and gives the typed form.

mod body;
mod call;
mod choice;
mod constant;
mod coverage;
mod doubts;
mod effects;
mod expression;
mod field;
mod item;
mod lateness;
mod message;
mod pattern;
mod simulation;
mod statement;
mod typing;
mod word;

use std::collections::{BTreeMap, HashSet};

use mltg_runtime::order::Order;
use mltg_runtime::span::Span;

use super::builtin::Builtin;
use super::reader::Items;
use super::typed::{ActionId, Kind, LocalId, Node, Program, Routine, RoutineId, VariableId};
use super::written::Block;
use crate::hardware::Hardware;
use crate::read::Name;
use crate::report::Report;
use crate::types::Type;
use body::{Body, Meaning};

/// A name that an action can see.
#[derive(Clone, Debug)]
pub struct Binding {
    pub name: Name,
    pub ty: Type,
    /// If it is a facility, or an option or list of them: the index of the class in `Hardware`.
    pub class: Option<usize>,
}

pub struct CheckedAction {
    pub id: ActionId,
    /// The indices of the bindings that it takes as arguments, in order.
    pub uses: Vec<usize>,
    pub result: Type,
}

pub struct Checker<'a> {
    hardware: &'a Hardware,
    program: Program,
    /// The variables, and the fields by their usual names.
    names: BTreeMap<String, Meaning>,
    functions: BTreeMap<String, item::Signature>,
    /// By `FieldId`: the default, if it is not constant.
    defaults: Vec<Option<RoutineId>>,
    /// By `StoreId`.
    on_emit: Vec<Vec<RoutineId>>,
    /// A rule with parameters has its actions checked for each use, and many actions see one
    /// binding, yet a mistake is told once.
    told: HashSet<(u32, u32, String)>,
    /// Whether the code is that of the `machine` section.
    is_machine: bool,
    /// Those of its registers and memories.
    widths: Vec<(VariableId, u32)>,
}

impl<'a> Checker<'a> {
    pub fn new(items: &'a Items, hardware: &'a Hardware, report: &mut Report) -> Self {
        let (program, names, functions, defaults, on_emit, told) = Default::default();
        let (is_machine, widths) = (false, Vec::new());
        let mut checker = Self {
            hardware,
            program,
            names,
            functions,
            defaults,
            on_emit,
            told,
            is_machine,
            widths,
        };
        checker.declare_fields();
        let definitions = checker.declare_functions(&items.functions, report);
        items.variables.iter().for_each(|variable| checker.add_variable(variable, report));
        for (name, definition, routine) in definitions {
            checker.define_function(name, definition, routine, report);
        }
        checker.add_defaults(report);
        checker.add_on_emit(report);
        checker
    }

    /// `wanted` is the type that the block must have, or `None` if any will do.
    pub fn action(
        &mut self,
        block: &Block,
        scope: &[Binding],
        wanted: Option<&Type>,
        report: &mut Report,
    ) -> CheckedAction {
        let start = report.diagnostics.len();
        let mut body = Body::new(self, wanted.cloned().unwrap_or(Type::Unknown), report);
        scope.iter().for_each(|binding| body.bind(binding));
        let mut node = body.routine_block(block);
        if wanted.is_none() {
            node.refine(&body.result);
            body.result = body.settled(&node);
        }
        let uses: Vec<usize> = (0..scope.len()).filter(|&index| body.used[index]).collect();
        let parameters = uses.iter().map(|&index| LocalId::new(index)).collect();
        let routine = body.into_routine("an action".to_owned(), parameters, node);
        let result = routine.result.clone();
        self.tell_once(start, report);
        CheckedAction { id: self.add_action(routine), uses, result }
    }

    /// The action, with no arguments, of one member of a `#[keywords]` class.
    pub fn keyword_action(&mut self, class: usize, member: usize) -> ActionId {
        let member = &self.hardware.classes[class].members[member];
        let (span, code) = (member.span, Node::int(member.span, member.code));
        let body = match member.field {
            Some(field) => Node::builtin(span, Builtin::Set(field), vec![code]),
            None => Node::unit(span),
        };
        self.add_action(Routine::plain(format!("the keyword `{}`", member.text), body))
    }

    pub fn finish(mut self, report: &mut Report) -> Program {
        let start = report.diagnostics.len();
        self.link_words(report);
        effects::check(&mut self.program, report);
        lateness::check(&self.program, self.hardware, report);
        self.tell_once(start, report);
        self.doubt_unfinished_words(report);
        let mut calls: Vec<(String, Span)> = Vec::new();
        for routine in &self.program.routines {
            routine.body.walk(&mut |node| {
                if let Kind::Rust(path, _) = &node.kind {
                    calls.push((path.clone(), node.span));
                }
            });
        }
        calls.order_by_key(|call| call.1.start);
        calls.dedup();
        Program { calls, ..self.program }
    }

    fn add_routine(&mut self, routine: Routine) -> RoutineId {
        self.program.routines.push(routine);
        RoutineId::new(self.program.routines.len() - 1)
    }

    fn add_action(&mut self, routine: Routine) -> ActionId {
        let routine = self.add_routine(routine);
        self.program.actions.push(routine);
        ActionId::new(self.program.actions.len() - 1)
    }

    /// Drops the messages from `start` on that have been given before.
    fn tell_once(&mut self, start: usize, report: &mut Report) {
        let mut new = report.diagnostics.split_off(start);
        new.retain(|it| self.told.insert((it.span.start, it.span.end, it.message.clone())));
        report.diagnostics.append(&mut new);
    }
}

impl Routine {
    /// One with no locals.
    fn plain(name: String, body: Node) -> Self {
        let (result, cost) = (body.ty.clone(), Self::cost_of(&body));
        Self { name, parameters: Vec::new(), locals: Vec::new(), result, body, cost }
    }
}
