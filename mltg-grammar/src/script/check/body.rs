//! One action or function while it is checked: its locals, and the one place where names are found.

use mltg_runtime::diagnostic::Diagnostic;
use mltg_runtime::span::Span;
use mltg_runtime::suggest::did_you_mean;

use super::coverage::Domain;
use super::{Binding, Checker};
use crate::read::Name;
use crate::report::{Report, error};
use crate::script::builtin;
use crate::script::typed::{FieldId, Kind, Local, LocalId, Node, Routine, Slot};
use crate::types::Type;

/// What a name, or a path such as `mem.read`, stands for.
#[derive(Clone, Copy)]
pub enum Meaning {
    Slot(Slot),
    Field(FieldId),
    /// A group of fields, or a store.
    Group,
}

/// The numbers that a local can hold, and its class if it is a facility.
pub type Facts = (Domain, Option<usize>);

pub struct Body<'c> {
    pub checker: &'c Checker<'c>,
    pub report: &'c mut Report,
    pub locals: Vec<Local>,
    pub facts: Vec<Facts>,
    /// The locals that can be named, innermost last.
    pub scope: Vec<LocalId>,
    /// What `return` must give.
    pub result: Type,
    pub open_loops: u32,
    /// The bindings are the first locals. These are the ones that have been read.
    pub used: Vec<bool>,
    /// The first `label` that names no store.
    pub plain_label: Option<Span>,
}

impl<'c> Body<'c> {
    pub fn new(checker: &'c Checker<'c>, result: Type, report: &'c mut Report) -> Self {
        let (locals, facts, scope, used) = Default::default();
        Self {
            checker,
            report,
            locals,
            facts,
            scope,
            result,
            open_loops: 0,
            used,
            plain_label: None,
        }
    }

    pub fn bind(&mut self, binding: &Binding) {
        let local = self.declare(&binding.name, binding.ty.clone(), false);
        let domain = binding.class.map(|class| self.checker.class_domain(class));
        self.facts[local.index()] = (domain.unwrap_or_default(), binding.class);
        self.used.push(false);
    }

    pub fn declare(&mut self, name: &Name, ty: Type, is_mutable: bool) -> LocalId {
        let local = self.temporary(ty);
        self.locals[local.index()].name = name.text.clone();
        self.locals[local.index()].span = name.span;
        self.locals[local.index()].is_mutable = is_mutable;
        self.scope.push(local);
        local
    }

    /// A local that no name finds.
    pub fn temporary(&mut self, ty: Type) -> LocalId {
        self.locals.push(Local {
            name: String::new(),
            span: Span::default(),
            ty,
            is_mutable: false,
        });
        self.facts.push(Default::default());
        LocalId::new(self.locals.len() - 1)
    }

    pub fn scoped<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        let length = self.scope.len();
        let outcome = check(self);
        self.scope.truncate(length);
        outcome
    }

    pub fn find(&self, path: &str) -> Option<Meaning> {
        let local = self.scope.iter().rev().find(|local| self.locals[local.index()].name == path);
        match local {
            Some(&local) => Some(Meaning::Slot(Slot::Local(local))),
            None => self.checker.global(path),
        }
    }

    /// The message that nothing is called `path`.
    pub fn unknown(&self, path: &str, span: Span) -> Diagnostic {
        let locals = self.scope.iter().rev().map(|local| self.locals[local.index()].name.as_str());
        let globals = || self.checker.names.keys().map(String::as_str);
        let is_function =
            builtin::names().any(|name| name == path) || self.checker.functions.contains_key(path);
        let longer =
            globals().find(|name| name.strip_suffix(path).is_some_and(|s| s.ends_with('.')));
        let help = (self.checker.facility_help(path))
            .or_else(|| longer.map(|name| format!("did you mean `{name}`?")))
            .or_else(|| is_function.then(|| format!("call the function: `{path}(…)`")))
            .or_else(|| did_you_mean(path, locals.chain(globals())));
        error(span, format!("no field, variable or binding is named `{path}`")).with_help(help)
    }

    pub fn slot_type(&self, slot: Slot) -> &Type {
        match slot {
            Slot::Local(local) => &self.locals[local.index()].ty,
            Slot::Variable(variable) => &self.checker.program.variables[variable.index()].ty,
        }
    }

    pub fn read(&mut self, slot: Slot, span: Span) -> Node {
        if let Slot::Local(local) = slot
            && let Some(used) = self.used.get_mut(local.index())
        {
            *used = true;
        }
        Node::new(span, self.slot_type(slot).clone(), Kind::Read(slot))
    }

    /// Reports `mistake`, and gives what stands in for the expression that had it.
    pub fn fail(&mut self, mistake: Diagnostic) -> Node {
        let node = Node::invalid(mistake.span);
        self.report.add(mistake);
        node
    }

    /// The class of the facility, or of the option or list of them, that `node` is known to be.
    pub fn class_of(&self, node: &Node) -> Option<usize> {
        self.facts_of(node).and_then(|facts| facts.1)
    }

    /// Notes that the action looks at the code of the facility `node`, and so may keep out those
    /// that do not fit a field.
    pub fn inspect(&mut self, node: &Node) {
        node.walk(&mut |node| {
            if let Kind::Read(Slot::Local(local)) = node.kind {
                self.facts[local.index()].1 = None;
            }
        });
    }

    pub fn facts_of(&self, node: &Node) -> Option<&Facts> {
        use builtin::Builtin::{Item, Unwrap};
        match &node.kind {
            Kind::Read(Slot::Local(local)) => Some(&self.facts[local.index()]),
            Kind::Builtin(Unwrap | Item, arguments) => self.facts_of(arguments.last()?),
            _ => None,
        }
    }

    pub fn into_routine(
        mut self,
        name: String,
        parameters: Vec<LocalId>,
        mut body: Node,
    ) -> Routine {
        self.doubt_plain_label(&body);
        body.refine(&self.result);
        let cost = Routine::cost_of(&body);
        Routine { name, parameters, locals: self.locals, result: self.result, body, cost }
    }
}
