//! The statements that nearly every word runs, done without making or copying a value.

use mltg_grammar::script::{Builtin, Kind, Node, Slot};
use mltg_micro::value::Int;

use super::{Evaluator, Run, Value};

impl<'input> Evaluator<'input> {
    #[inline]
    fn read(&self, base: usize, node: &Node) -> Option<&Value<'input>> {
        match node.kind {
            Kind::Read(Slot::Local(local)) => Some(&self.stack[base + local.index()]),
            Kind::Read(Slot::Variable(variable)) => Some(&self.variables[variable.index()]),
            _ => None,
        }
    }
}

impl Run<'_, '_, '_> {
    /// `None` if `node` is not that simple, and then nothing has been done.
    #[inline]
    pub(super) fn simple_statement(&mut self, node: &Node) -> Option<()> {
        let Kind::Builtin(builtin, arguments) = &node.kind else { return None };
        match (*builtin, &arguments[..]) {
            (Builtin::Set(field), [value]) => {
                let value = self.simple_int(value)?;
                self.assembler.set(field, value, self.span);
            }
            (Builtin::Label(store), [name]) => {
                self.assembler.label(store, self.state.read(self.base, name)?.text(), self.span);
            }
            _ => return None,
        }
        Some(())
    }

    #[inline]
    fn simple_int(&mut self, node: &Node) -> Option<Int> {
        Some(match &node.kind {
            Kind::Int(value) => Int::new(*value),
            Kind::Builtin(Builtin::Symbol, name) => {
                self.assembler.symbol(self.state.read(self.base, &name[0])?.text(), self.span)
            }
            _ => self.state.read(self.base, node)?.int(),
        })
    }
}
