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
                let known = match (&value.kind, self.state.read(self.base, value)) {
                    (&Kind::Int(value), _) => Some(value),
                    (_, Some(Value::Int(value))) => value.get(),
                    _ => None,
                };
                if let Some(value) = known {
                    self.assembler.set_known(field, value, self.span);
                } else {
                    let value = self.symbol(value)?;
                    self.assembler.set(field, value, self.span);
                }
            }
            (Builtin::Label(store), [name]) => {
                self.assembler.label(store, self.state.read(self.base, name)?.text(), self.span);
            }
            _ => return None,
        }
        Some(())
    }

    #[inline]
    fn symbol(&mut self, node: &Node) -> Option<Int> {
        let Kind::Builtin(Builtin::Symbol, name) = &node.kind else { return None };
        Some(self.assembler.symbol(self.state.read(self.base, &name[0])?.text(), self.span))
    }
}
