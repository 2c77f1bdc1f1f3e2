//! Runs the action language as it is.

use std::rc::Rc;

use mltg_grammar::script::{ActionId, Program};
use mltg_micro::Assembler;
use mltg_micro::value::{Bool, Int, Text};
use mltg_runtime::span::Span;

#[derive(Clone, Debug, Default)]
pub enum Value<'input> {
    #[default]
    Unit,
    Int(Int),
    Bool(Bool),
    Text(Text<'input>),
    Option(Option<Rc<Value<'input>>>),
    List(Rc<Vec<Value<'input>>>),
    Tuple(Rc<[Value<'input>]>),
}

pub struct Evaluator<'input>(&'input Program);

impl<'input> Evaluator<'input> {
    pub fn new(_program: &'input Program, _assembler: &mut Assembler) -> Self {
        todo!()
    }

    /// Runs `action` on the values of the bindings that it uses, for the source text at `span`.
    pub fn run(
        &mut self,
        _assembler: &mut Assembler,
        _action: ActionId,
        _span: Span,
        _arguments: &[Value<'input>],
    ) -> Value<'input> {
        todo!()
    }
}
