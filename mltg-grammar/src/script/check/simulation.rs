//! What the `machine` section adds to the language: state, and functions that a simulator runs.

use mltg_runtime::span::Span;

use super::Checker;
use super::body::{Body, Meaning};
use super::item::Signature;
use crate::read::Name;
use crate::report::{Report, error};
use crate::script::reader::Items;
use crate::script::typed::{Kind, Node, Program, Routine, RoutineId, Slot, Variable, VariableId};
use crate::script::written::{Block, Expr};
use crate::types::Type;

impl Checker<'_> {
    /// Declares a register or a memory, as a variable.
    pub(crate) fn declare_state(
        &mut self,
        name: &Name,
        width: u32,
        is_memory: bool,
        report: &mut Report,
    ) -> VariableId {
        let what = if is_memory { "memory" } else { "register" };
        report.diagnostics.extend(self.hiding(name, what));
        let id = VariableId::new(self.program.variables.len());
        let earlier = self.names.insert(name.text.clone(), Meaning::Slot(Slot::Variable(id)));
        if let Some(Meaning::Slot(Slot::Variable(first))) = earlier {
            let first = self.program.variables[first.index()].span;
            let message = format!("`{}` is defined twice", name.text);
            report.add(error(name.span, message).with_related(first, "the other one"));
        }
        let initial = self.add_routine(Routine::plain(String::new(), Node::unit(name.span)));
        let ty = if is_memory { Type::List(Box::new(Type::Int)) } else { Type::Int };
        let (name, span) = (name.text.clone(), name.span);
        self.program.variables.push(Variable { name, span, ty, initial });
        self.widths.push((id, width));
        id
    }

    /// Declares a name whose mistake has been reported, so that it fits every use.
    pub(crate) fn declare_broken_state(&mut self, name: &Name) {
        let id = self.declare_state(name, 0, false, &mut Report::default());
        self.program.variables[id.index()].ty = Type::Unknown;
        self.widths.pop();
    }

    /// Declares a function with no body. It hides any `fn` of that name from here on.
    pub(crate) fn declare_intrinsic(
        &mut self,
        name: &str,
        parameters: &[Type],
        result: Type,
    ) -> RoutineId {
        self.is_machine = true;
        let name = Name { text: name.to_owned(), span: Span::default() };
        let routine = self.add_routine(Routine::plain(String::new(), Node::unit(name.span)));
        let signature = Some((parameters.to_vec(), result));
        self.functions.insert(name.text.clone(), Signature { name, routine, signature });
        routine
    }

    /// Adds functions that see all that has been declared. None may have a name that is `taken`.
    pub(crate) fn add_functions(&mut self, items: &Items, taken: &[&str], report: &mut Report) {
        for function in &items.functions {
            let name = &function.name;
            if taken.contains(&&*name.text) {
                let message = format!("`{}` is a function of the `machine` section", name.text);
                report.add(error(name.span, message).with_hint("give this one another name"));
                self.functions.remove(&name.text);
            }
        }
        for (name, definition, routine) in self.declare_functions(&items.functions, report) {
            self.define_function(name, definition, routine, report);
        }
    }

    pub(crate) fn add_block(&mut self, block: &Block, report: &mut Report) -> RoutineId {
        let mut body = Body::new(self, Type::Unit, report);
        let node = body.routine_block(block);
        let routine = body.into_routine(String::new(), Vec::new(), node);
        self.add_routine(routine)
    }

    /// `wanted` is `Unknown` if any type will do.
    pub(crate) fn add_expression(
        &mut self,
        expression: &Expr,
        wanted: &Type,
        report: &mut Report,
    ) -> RoutineId {
        let mut body = Body::new(self, wanted.clone(), report);
        let node = match wanted {
            Type::Unknown => body.value(expression),
            _ => body.expect(expression, wanted),
        };
        body.result = node.ty.clone();
        let routine = body.into_routine(String::new(), Vec::new(), node);
        self.add_routine(routine)
    }

    /// The program, without the checks of [`Self::finish`]: in a machine nothing is late.
    pub(crate) fn into_program(self) -> Program {
        self.program
    }
}

impl Body<'_> {
    /// `print`, which takes placeholders as the messages do.
    pub(super) fn print(&mut self, routine: RoutineId, arguments: &[Expr], span: Span) -> Node {
        let text = Node::new(span, Type::Text, Kind::Format(self.template(arguments, span)));
        Node::new(span, Type::Unit, Kind::Call(routine, vec![text]))
    }

    /// Whether `slot` is state, which takes a `bool` as 0 or 1.
    pub(super) fn is_state(&self, slot: Slot) -> bool {
        self.checker.is_machine && matches!(slot, Slot::Variable(_))
    }
}
