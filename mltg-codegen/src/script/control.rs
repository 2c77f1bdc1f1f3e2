//! Blocks, changes, choices, loops and calls.

use mltg_grammar::script::{
    Change, Choice, Doubt, FieldId, Kind, LocalId, Loop, Node, RoutineId, Slot, Source, StoreId,
};
use mltg_grammar::types::Type;

use super::{NEVER, NONE, Printer, SOME, SUPPORT, poison, type_name};

impl Printer<'_> {
    /// No two locals have one name, so a block needs no scope of its own.
    pub(super) fn block(&mut self, statements: &[Node], value: Option<&Node>, ty: &Type) -> String {
        for statement in statements {
            let start = self.lines.len();
            self.value(statement);
            // Rustc recurses on the number of `let`s in one scope.
            let declares =
                matches!(statement.kind, Kind::Let(..) | Kind::Declare(_) | Kind::Sequence(_));
            if !declares && self.lines.len() > start + 1 {
                self.lines.insert(start, "{".to_owned());
                self.line("}");
            }
        }
        match value {
            Some(value) => self.value(value),
            None if *ty == Type::Unit => "()".to_owned(),
            None => self.keep(ty, NEVER),
        }
    }

    pub(super) fn bind(&mut self, local: LocalId, value: Option<&Node>) -> String {
        let value = value.map(|value| format!(" = {}", self.value(value))).unwrap_or_default();
        let ty = type_name(&self.routine.locals[local.index()].ty);
        self.line(format!("let mut {}: {ty}{value};", self.local(local)));
        "()".to_owned()
    }

    pub(super) fn change(
        &mut self,
        slot: Slot,
        change: Change,
        arguments: &[Node],
        ty: &Type,
    ) -> String {
        let (values, slot) = (self.values(arguments), self.slot(slot));
        let statement = match change {
            Change::Set => format!("{slot} = {}", values[0]),
            Change::Push => format!("{slot}.push({})", values[0]),
            Change::Pop => format!("{slot}.pop()"),
            Change::Clear => format!("{slot}.clear()"),
            Change::SetItem => {
                let position = format!("__assembler.position({}, {slot}.len(), __span)", values[1]);
                format!("if let {SOME}(__at) = {position} {{ {slot}[__at] = {}; }}", values[0])
            }
        };
        self.keep(ty, &statement)
    }

    /// The tests follow each other in one block, so that a long `match` is not deep.
    pub(super) fn choose(&mut self, choice: &Choice, ty: &Type) -> String {
        let ((start, result), label) = (self.receiver(ty), self.fresh("'__choice"));
        let doubt = match choice.doubt {
            Doubt::Skip => format!("break {label} {}", poison(ty)),
            Doubt::Leave => format!("return {}", poison(&self.routine.result)),
            Doubt::Deny => "()".to_owned(),
        };
        self.line(format!("{start}{label}: {{"));
        for (test, body) in &choice.branches {
            self.line("{");
            let test = self.value(test);
            self.line(format!(
                "match __assembler.early_bool({test}, {:?}, __span) {{",
                choice.place
            ));
            self.line(format!("{SOME}(true) => {{"));
            let value = self.value(body);
            self.line(format!(
                "break {label} ({value});\n}}\n{SOME}(false) => (),\n{NONE} => {doubt},\n}}\n}}"
            ));
        }
        let otherwise = self.block(&[], choice.otherwise.as_ref(), &Type::Unit);
        self.line(format!("{otherwise}\n}};"));
        result
    }

    pub(super) fn repeat(&mut self, Loop { source, item, body }: &Loop) -> String {
        let items = match source {
            Source::Forever => "::core::iter::repeat(())".to_owned(),
            Source::Range { ends, is_inclusive, is_reversed } => {
                let ends = self.values(ends).join(", ");
                format!(
                    "{SUPPORT}::Turns::new(__assembler, [{ends}], {is_inclusive}, {is_reversed}, __span)"
                )
            }
            Source::Items { items, is_reversed } => {
                format!(
                    "{}.into_iter(){}",
                    self.value(items),
                    if *is_reversed { ".rev()" } else { "" }
                )
            }
        };
        let label = self.fresh("'__loop");
        self.line(format!("{label}: for {} in {items} {{", self.local(*item)));
        self.line(format!("if !__script.meter.step(__assembler, __span) {{ break {label}; }}"));
        self.loops.push(label);
        self.value(body);
        self.loops.pop();
        self.line("}");
        "()".to_owned()
    }

    pub(super) fn jump(&mut self, word: &str, ty: &Type) -> String {
        let label = self.loops.last().expect("the checker found a loop around it");
        self.keep(ty, &format!("{word} {label}"))
    }

    /// The expression that calls a routine for the source text at `span`.
    pub(super) fn call(&self, id: RoutineId, span: &str, arguments: &[String]) -> String {
        let (routine, arguments) = (self.program.routine(id), arguments.join(", "));
        let call = format!("__routine_{}(__script, __assembler, {span}, {arguments})", id.0);
        if !routine.result.can_be_poisoned() {
            return call;
        }
        let (name, cost, poison) = (&routine.name, routine.cost, poison(&routine.result));
        format!(
            "if __script.meter.enter(__assembler, {name:?}, {cost}, {span}) {{
                let __result = {call};
                __script.meter.leave({cost});
                __result
            }} else {{
                {poison}
            }}"
        )
    }

    pub(super) fn field(&mut self, field: FieldId, default: Option<RoutineId>) -> String {
        let field = format!("__rt::layout::{field:?}");
        let mut value = format!("__assembler.get({field}, __span)");
        if let Some(default) = default {
            let default = self.call(default, "__span", &[]);
            value = format!(
                "if __assembler.needs_default({field}) {{\n{default}\n}} else {{\n{value}\n}}"
            );
        }
        self.keep(&Type::Int, &value)
    }

    pub(super) fn emit(
        &mut self,
        store: StoreId,
        prepare: Option<RoutineId>,
        is_fill: bool,
    ) -> String {
        let store = format!("__rt::layout::{store:?}");
        if let Some(prepare) = prepare {
            self.line(format!("let __word = __assembler.word_span({store}, __span);"));
            self.line(self.call(prepare, "__word", &[]));
        }
        let method = if is_fill { "fill" } else { "emit" };
        self.keep(&Type::Unit, &format!("__assembler.{method}({store}, __span)"))
    }
}
