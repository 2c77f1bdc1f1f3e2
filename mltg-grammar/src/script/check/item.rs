//! `fn` items and `vars`.

use super::Checker;
use super::body::{Body, Meaning};
use crate::read::Name;
use crate::report::{Report, error};
use crate::script::builtin::RESERVED;
use crate::script::typed::{self, Node, Routine, RoutineId, Slot, VariableId};
use crate::script::written::{Definition, Function, Variable};
use crate::types::Type;

pub struct Signature {
    pub name: Name,
    pub routine: RoutineId,
    /// The types of the parameters and of the result, unless there was a mistake in them.
    pub signature: Option<(Vec<Type>, Type)>,
}

fn result_of(definition: &Definition) -> Type {
    definition.result.as_ref().map_or(Type::Unit, |result| result.ty.clone())
}

impl Checker<'_> {
    /// Makes the functions known, and gives those whose bodies are to be checked.
    pub(super) fn declare_functions<'f>(
        &mut self,
        functions: &'f [Function],
        report: &mut Report,
    ) -> Vec<(&'f Name, &'f Definition, RoutineId)> {
        let mut definitions = Vec::new();
        for Function { name, definition } in functions {
            let routine = self.add_routine(Routine::plain(String::new(), Node::unit(name.span)));
            definitions.extend(definition.as_ref().map(|definition| (name, definition, routine)));
            if RESERVED.contains(&&*name.text) {
                let message = format!("`{}` is a function of the action language", name.text);
                report.add(error(name.span, message).with_hint("give this one another name"));
            } else if let Some(first) = self.functions.get(&name.text) {
                let message = format!("the function `{}` is defined twice", name.text);
                report.add(
                    error(name.span, message).with_related(first.name.span, "first defined here"),
                );
            } else {
                let signature = definition.as_ref().map(|definition| {
                    let parameters = definition.parameters.iter().map(|it| it.1.ty.clone());
                    (parameters.collect(), result_of(definition))
                });
                let function = Signature { name: name.clone(), routine, signature };
                self.functions.insert(name.text.clone(), function);
            }
        }
        definitions
    }

    pub(super) fn define_function(
        &mut self,
        name: &Name,
        definition: &Definition,
        id: RoutineId,
        report: &mut Report,
    ) {
        let mut body = Body::new(self, result_of(definition), report);
        let (mut parameters, mut bindings) = (Vec::new(), Vec::new());
        for (pattern, annotation) in &definition.parameters {
            let (parameter, earlier) = (body.temporary(annotation.ty.clone()), body.scope.len());
            let value = body.read(Slot::Local(parameter), pattern.span);
            bindings.extend(body.destructure(pattern, value));
            body.refuse_repeats(earlier);
            parameters.push(parameter);
        }
        let node = Node::block(bindings, body.routine_block(&definition.body));
        let routine = body.into_routine(format!("`{}`", name.text), parameters, node);
        self.program.routines[id.index()] = routine;
    }

    pub(super) fn add_variable(&mut self, variable: &Variable, report: &mut Report) {
        let Variable { name, annotation, value } = variable;
        let stated = annotation.as_ref().map(|annotation| annotation.ty.clone());
        let mut body = Body::new(self, stated.clone().unwrap_or(Type::Unknown), report);
        let node = match &stated {
            Some(ty) => body.expect(value, ty),
            None => body.value(value),
        };
        let ty = stated.unwrap_or_else(|| node.ty.clone());
        let node = body.conform(node, &body.result.clone());
        body.result = ty.clone();
        let routine = body.into_routine(format!("the variable `{}`", name.text), Vec::new(), node);
        if ty.holds_rust() {
            let span = annotation.as_ref().map_or(value.span, |annotation| annotation.span);
            let help = "the action language has `int`, `bool` and `text`, and options, lists and tuples of them";
            report.add(error(span, format!("a variable cannot hold a `{ty}`")).with_hint(help));
        }
        if let Some(mistake) = self.hiding(name, "variable") {
            return report.add(mistake);
        }
        if let Some(&Meaning::Slot(Slot::Variable(first))) = self.names.get(&name.text) {
            let message = format!("the variable `{}` is defined twice", name.text);
            let first = self.program.variables[first.index()].span;
            return report.add(error(name.span, message).with_related(first, "first defined here"));
        }
        let (id, initial) =
            (VariableId::new(self.program.variables.len()), self.add_routine(routine));
        let ty = if ty.holds_rust() { Type::Unknown } else { ty };
        self.names.insert(name.text.clone(), Meaning::Slot(Slot::Variable(id)));
        self.program.variables.push(typed::Variable {
            name: name.text.clone(),
            span: name.span,
            ty,
            initial,
        });
    }
}

impl Body<'_> {
    /// Reports the names declared since the scope had the length `earlier` that it already had.
    fn refuse_repeats(&mut self, earlier: usize) {
        let (old, new) = self.scope.split_at(earlier);
        for new in new.iter().map(|local| &self.locals[local.index()]) {
            if old.iter().any(|old| self.locals[old.index()].name == new.name) {
                self.report.add(error(new.span, format!("`{}` is bound twice", new.name)));
            }
        }
    }
}
