//! Operands, operators and messages.

use mltg_grammar::script::{
    Builtin, Kind, Link, Message, Node, Operation, Piece, Prefix, Slot, Template,
};
use mltg_grammar::types::Type;
use mltg_runtime::layout::Spec;

use super::{BOOL, INT, NEVER, NONE, Printer, SOME, TEXT, poison, tuple};

impl Printer<'_> {
    pub(super) fn value(&mut self, node: &Node) -> String {
        let ty = &node.ty;
        match &node.kind {
            Kind::Poison => self.keep(ty, &poison(ty)),
            Kind::Unit => "()".to_owned(),
            Kind::Int(value) => format!("{INT}::new({value})"),
            Kind::Bool(value) => format!("{BOOL}::new({value})"),
            Kind::Text(text) => format!("{TEXT}::Borrowed({text:?})"),
            Kind::Option(None) => self.keep(ty, NONE),
            Kind::Option(Some(inner)) => {
                let inner = self.value(inner);
                self.keep(ty, &format!("{SOME}({inner})"))
            }
            Kind::List(items) => {
                let items = self.values(items).join(", ");
                self.keep(ty, &format!("::std::vec![{items}]"))
            }
            Kind::Tuple(parts) => {
                let parts = tuple(self.values(parts));
                self.keep(ty, &parts)
            }
            Kind::Read(_) | Kind::Part(..) => self.read(node),
            Kind::Field(field, default) => self.field(*field, *default),
            Kind::Prefix(prefix, operand) => self.prefix(*prefix, operand, ty),
            Kind::Chain(first, links) => {
                let first = self.value(first);
                links.iter().fold(first, |left, link| self.link(&left, link))
            }
            Kind::Builtin(builtin, arguments) => self.builtin(*builtin, arguments, ty),
            Kind::Call(routine, arguments) => {
                let arguments = self.values(arguments);
                let call = self.call(*routine, "__span", &arguments);
                self.keep(ty, &call)
            }
            Kind::Rust(path, arguments) => self.rust_call(path, arguments, ty),
            Kind::Format(template) => {
                let parts = self.parts(template);
                self.keep(ty, &format!("__assembler.format({parts}, __span)"))
            }
            Kind::Message(message) => self.message(message, node.span.start),
            Kind::Emit { store, prepare, is_fill } => self.emit(*store, *prepare, *is_fill),
            Kind::Block(statements, value) => self.block(statements, value.as_deref(), ty),
            Kind::Sequence(statements) => self.block(statements, None, ty),
            Kind::Let(local, value) => self.bind(*local, Some(value)),
            Kind::Declare(local) => self.bind(*local, None),
            Kind::Change(slot, change, arguments) => self.change(*slot, *change, arguments, ty),
            Kind::If(choice) => self.choose(choice, ty),
            Kind::Loop(repetition) => self.repeat(repetition),
            Kind::Return(value) => {
                let value = self.value(value);
                self.keep(ty, &format!("return {value}"))
            }
            Kind::Break => self.jump("break", ty),
            Kind::Continue => self.jump("continue", ty),
        }
    }

    pub(super) fn values(&mut self, nodes: &[Node]) -> Vec<String> {
        nodes.iter().map(|node| self.value(node)).collect()
    }

    fn is_fixed(&self, node: &Node) -> bool {
        matches!(node.kind, Kind::Read(Slot::Local(local)) if !self.routine.locals[local.index()].is_mutable)
    }

    fn read(&mut self, node: &Node) -> String {
        let place = self.place(node, !node.ty.holds_rust());
        let value = match node.ty {
            Type::Int | Type::Bool | Type::Unit => place,
            _ if node.ty.holds_rust() => place,
            _ => format!("::core::clone::Clone::clone(&{place})"),
        };
        if self.is_fixed(node) { value } else { self.keep(&node.ty, &value) }
    }

    /// Where the value of `node` is, for use in the very next statement.
    pub(super) fn place(&mut self, node: &Node, is_borrowed: bool) -> String {
        match &node.kind {
            Kind::Read(slot) => self.slot(*slot),
            Kind::Part(tuple, index) => format!("{}.{index}", self.place(tuple, is_borrowed)),
            Kind::Builtin(Builtin::Unwrap, option) if is_borrowed => {
                let (option, name) = (self.place(&option[0], true), self.fresh("__t"));
                // Only a pattern unwraps what has no poison, and it does so after its test.
                let mut missing = NEVER.to_owned();
                if node.ty.can_be_poisoned() {
                    let poison = self.keep(&node.ty, &poison(&node.ty));
                    missing = format!("{{ __assembler.missing(__span); &{poison} }}");
                }
                let arms = format!("{SOME}(__it) => __it, {NONE} => {missing}");
                self.line(format!("let {name} = match &{option} {{ {arms} }};"));
                format!("(*{name})")
            }
            _ => self.value(node),
        }
    }

    /// The value of `node`, for an operation that takes a text as a `&str`.
    pub(super) fn operand(&mut self, node: &Node) -> String {
        match &node.kind {
            Kind::Text(text) => format!("{text:?}"),
            _ if node.ty != Type::Text => self.value(node),
            _ if self.is_fixed(node) => format!("&*{}", self.place(node, true)),
            _ => format!("&*{}", self.value(node)),
        }
    }

    fn prefix(&mut self, prefix: Prefix, operand: &Node, ty: &Type) -> String {
        let operand = self.value(operand);
        let start = match (prefix, ty) {
            (_, Type::Bool) => "not(",
            (Prefix::Not, _) => "unary(__micro::assembler::Unary::Not, ",
            (Prefix::Negate, _) => "unary(__micro::assembler::Unary::Neg, ",
        };
        self.keep(ty, &format!("__assembler.{start}{operand}, __span)"))
    }

    fn link(&mut self, left: &str, link: &Link) -> String {
        let ty = &link.operand.ty;
        match link.operator.operation() {
            Operation::Lazy(decisive) => self.lazy(left, decisive, link),
            Operation::Compare(operator) => {
                let (operator, right) = (
                    format!("__micro::assembler::Compare::{operator:?}"),
                    self.operand(&link.operand),
                );
                let test = match ty {
                    Type::Text => format!("{BOOL}::new({operator}.apply(&*{left}, {right}))"),
                    Type::Bool => format!(
                        "__assembler.compare({operator}, {INT}::from({left}), {INT}::from({right}), __span)"
                    ),
                    _ => format!("__assembler.compare({operator}, {left}, {right}, __span)"),
                };
                self.keep(&Type::Bool, &test)
            }
            Operation::Binary(operator) => {
                let right = self.operand(&link.operand);
                let start = match ty {
                    Type::Text => "concatenate(".to_owned(),
                    Type::Bool => format!("logic(__micro::assembler::Binary::{operator:?}, "),
                    _ => format!("binary(__micro::assembler::Binary::{operator:?}, "),
                };
                self.keep(ty, &format!("__assembler.{start}{left}, {right}, __span)"))
            }
        }
    }

    fn lazy(&mut self, left: &str, decisive: bool, link: &Link) -> String {
        let (name, method) = (self.fresh("__t"), if decisive { "or" } else { "and" });
        let left =
            if link.needs_decision { &format!("__assembler.decide({left}, __span)") } else { left };
        self.line(format!("let mut {name}: {BOOL} = {left};"));
        self.line(format!("if {name}.get() != {SOME}({decisive}) && !{name}.is_poisoned() {{"));
        let right = self.value(&link.operand);
        self.line(format!("{name} = __assembler.{method}({name}, {right}, __span);\n}}"));
        name
    }

    fn message(&mut self, Message { severity, unless, template }: &Message, site: u32) -> String {
        if let Some(condition) = unless {
            let condition = self.value(condition);
            self.line(format!("if {condition}.get() != {SOME}(true) {{"));
            let parts = self.parts(template);
            self.line(format!(
                "__assembler.site({site}).assert({condition}, {parts}, __span);\n}}"
            ));
        } else {
            let parts = self.parts(template);
            self.line(format!(
                "__assembler.site({site}).message(__rt::Severity::{severity:?}, {parts}, __span);"
            ));
        }
        "()".to_owned()
    }

    fn parts(&mut self, template: &Template) -> String {
        let values: Vec<String> = template.arguments.iter().map(|it| self.operand(it)).collect();
        let part = |piece: &Piece| match piece {
            Piece::Text(text) => format!("Text({text:?})"),
            &Piece::Argument(index, spec) => {
                match (&template.arguments[index].ty, &values[index]) {
                    (Type::Text, value) => format!("Text(&{}.text({value}))", spelt(spec)),
                    (Type::Bool, value) => format!("Bool({value}, {})", spelt(spec)),
                    (_, value) => format!("Int({value}, {})", spelt(spec)),
                }
            }
        };
        let parts =
            template.pieces.iter().map(|it| format!("__micro::assembler::Part::{}", part(it)));
        format!("&[{}]", parts.collect::<Vec<_>>().join(", "))
    }
}

fn spelt(spec: Spec) -> String {
    if spec == Spec::default() {
        return "<__rt::layout::Spec as ::core::default::Default>::default()".to_owned();
    }
    let Spec { align, plus, alternate, zero, width, radix } = spec;
    let align = match align {
        Some((fill, side)) => format!("{SOME}(({fill:?}, __rt::layout::Align::{side:?}))"),
        None => NONE.to_owned(),
    };
    let flags = format!("plus: {plus}, alternate: {alternate}, zero: {zero}, width: {width}");
    format!(
        "__rt::layout::Spec {{ align: {align}, {flags}, radix: __rt::layout::Radix::{radix:?} }}"
    )
}
