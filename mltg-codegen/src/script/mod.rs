//! The action language as Rust.
//!
//! Each step gets a statement of its own, in the order in which the interpreter takes it, and calls
//! the same method of the assembler.

mod builtin;
mod control;
mod expression;
mod rust;

use mltg_grammar::hardware::Hardware;
use mltg_grammar::script::{LocalId, Program, Routine, Slot};
use mltg_grammar::types::Type;

use crate::code::{Code, emit};

const ALLOW: &str =
    "#[allow(unused, unreachable_code, clippy::all, clippy::pedantic, clippy::nursery)]";
const SOME: &str = "::core::option::Option::Some";
const NONE: &str = "::core::option::Option::None";
const INT: &str = "__micro::value::Int";
const BOOL: &str = "__micro::value::Bool";
const TEXT: &str = "__micro::value::Text";
const SUPPORT: &str = "__micro::assembler::script";
const NEVER: &str = "::core::unreachable!()";

/// Writes `struct __Script<'input>`, which holds the `vars`, with
/// `fn new(__assembler: &mut __micro::Assembler) -> Self`, and for each action `N`
/// `fn __script_N<'input>(&mut __Script<'input>, &mut __micro::Assembler, Span, used bindings…) -> result`.
pub fn program(code: &mut Code, program: &Program, _hardware: &Hardware) {
    state(code, program);
    let mut actions = vec![None; program.routines.len()];
    for (action, routine) in program.actions.iter().enumerate() {
        actions[routine.index()] = Some(action);
    }
    for (index, (routine, action)) in program.routines.iter().zip(actions).enumerate() {
        let name = action.map_or(format!("__routine_{index}"), |it| format!("__script_{it}"));
        let mut printer =
            Printer { program, routine, lines: Vec::new(), names: 0, loops: Vec::new() };
        let parameter = |&local: &LocalId| {
            format!(", {}: {}", printer.local(local), type_name(&routine.locals[local.index()].ty))
        };
        let parameters: String = routine.parameters.iter().map(parameter).collect();
        let value = printer.value(&routine.body);
        emit!(
            code,
            "\n{ALLOW}
            fn {name}<'input>(
                __script: &mut __Script<'input>,
                __assembler: &mut __micro::Assembler<'_>,
                __span: __rt::span::Span{parameters}
            ) -> {} {{",
            type_name(&routine.result)
        );
        if action.is_some() && routine.body.any(takes_steps) {
            code.lines("__script.meter.start();");
        }
        printer.lines.iter().for_each(|line| code.lines(line));
        emit!(code, "{value}\n}}");
    }
}

fn takes_steps(node: &mltg_grammar::script::Node) -> bool {
    node.callee().is_some() || matches!(node.kind, mltg_grammar::script::Kind::Loop(_))
}

fn state(code: &mut Code, program: &Program) {
    let variables = || program.variables.iter().enumerate();
    emit!(code, "{ALLOW}\nstruct __Script<'input> {{\nmeter: {SUPPORT}::Meter,");
    code.lines("input: ::core::marker::PhantomData<&'input ()>,");
    variables().for_each(|(index, it)| emit!(code, "variable_{index}: {},", type_name(&it.ty)));
    emit!(
        code,
        "}}

        {ALLOW}
        impl<'input> __Script<'input> {{
            fn new(__assembler: &mut __micro::Assembler<'_>) -> Self {{"
    );
    for (field, value) in &program.constant_defaults {
        emit!(code, "__assembler.constant_default(__rt::layout::FieldId({}), {value});", field.0);
    }
    code.lines("let mut __script = Self {\nmeter: ::core::default::Default::default(),");
    code.lines("input: ::core::marker::PhantomData,");
    variables().for_each(|(index, it)| emit!(code, "variable_{index}: {},", poison(&it.ty)));
    code.lines("};");
    for (index, variable) in variables() {
        emit!(
            code,
            "__script.meter.start();
            __script.variable_{index} = __routine_{}(&mut __script, __assembler, ::core::default::Default::default());",
            variable.initial.0
        );
    }
    code.lines("__script\n}\n}");
}

/// Prints one routine. A method that is given a node adds the statements that evaluate it, and
/// gives an expression for its value that has no effects and that no later statement changes.
struct Printer<'p> {
    program: &'p Program,
    routine: &'p Routine,
    lines: Vec<String>,
    /// How many temporaries and labels have been named.
    names: usize,
    /// The labels of the open loops.
    loops: Vec<String>,
}

impl Printer<'_> {
    fn line(&mut self, line: impl Into<String>) {
        self.lines.push(line.into());
    }

    fn fresh(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names)
    }

    fn local(&self, local: LocalId) -> String {
        let name = &self.routine.locals[local.index()].name;
        let letters = name.chars().filter(char::is_ascii_alphanumeric);
        format!("__{}_{}", local.0, letters.collect::<String>().to_ascii_lowercase())
    }

    fn slot(&self, slot: Slot) -> String {
        match slot {
            Slot::Local(local) => self.local(local),
            Slot::Variable(variable) => format!("__script.variable_{}", variable.0),
        }
    }

    /// Starts the statement that keeps a value of `ty`. Gives its start, and the value.
    fn receiver(&mut self, ty: &Type) -> (String, String) {
        match ty {
            Type::Unit => (String::new(), "()".to_owned()),
            Type::Unknown => (String::new(), NEVER.to_owned()),
            _ => {
                let name = self.fresh("__t");
                (format!("let {name}: {} = ", type_name(ty)), name)
            }
        }
    }

    /// Evaluates `expression` now.
    fn keep(&mut self, ty: &Type, expression: &str) -> String {
        let (start, value) = self.receiver(ty);
        self.line(format!("{start}{expression};"));
        value
    }
}

fn tuple(parts: impl IntoIterator<Item = String>) -> String {
    format!("({},)", parts.into_iter().collect::<Vec<_>>().join(", "))
}

fn type_name(ty: &Type) -> String {
    match ty {
        Type::Unit | Type::Unknown => "()".to_owned(),
        Type::Int => INT.to_owned(),
        Type::Bool => BOOL.to_owned(),
        Type::Text => format!("{TEXT}<'input>"),
        Type::Rust(text) => text.clone(),
        Type::Option(inner) => format!("::core::option::Option<{}>", type_name(inner)),
        Type::List(item) => format!("::std::vec::Vec<{}>", type_name(item)),
        Type::Tuple(parts) => tuple(parts.iter().map(type_name)),
    }
}

/// What to go on with after an error.
fn poison(ty: &Type) -> String {
    match ty {
        Type::Unit => "()".to_owned(),
        Type::Int => format!("{INT}::POISONED"),
        Type::Bool => format!("{BOOL}::POISONED"),
        Type::Text => format!("{TEXT}::Borrowed(\"\")"),
        Type::Option(_) => NONE.to_owned(),
        Type::List(_) => "::std::vec::Vec::new()".to_owned(),
        Type::Tuple(parts) => tuple(parts.iter().map(poison)),
        Type::Rust(_) | Type::Unknown => NEVER.to_owned(),
    }
}
