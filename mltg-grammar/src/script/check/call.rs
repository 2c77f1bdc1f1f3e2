//! Calls of functions, of methods and of Rust.

use mltg_runtime::Severity;
use mltg_runtime::diagnostic::counted;
use mltg_runtime::span::Span;
use mltg_runtime::suggest::did_you_mean;

use super::body::Body;
use super::expression::ANY;
use crate::read::Name;
use crate::report::error;
use crate::script::builtin::{self, Builtin, TextMethod};
use crate::script::operator::{Operator, Prefix};
use crate::script::typed::{Change, Kind, Node, Piece, StoreId, Template};
use crate::script::written::{Expr, Form};
use crate::types::Type;

impl Body<'_> {
    pub fn function(&mut self, name: &Name, arguments: &[Expr], hint: &Type, span: Span) -> Node {
        let checker = self.checker;
        if let Some(function) = checker.functions.get(&name.text) {
            let Some((parameters, result)) = &function.signature else {
                return self.abandon(arguments, span);
            };
            if checker.is_machine && name.text == "print" {
                return self.print(function.routine, arguments, span);
            }
            let arguments = self.arguments(name, arguments, parameters);
            return Node::new(span, result.clone(), Kind::Call(function.routine, arguments));
        }
        match name.text.as_str() {
            "Some" => {
                let inner = if let Type::Option(inner) = hint { &**inner } else { ANY };
                let value = self.arguments(name, arguments, std::slice::from_ref(inner)).remove(0);
                let ty = Type::Option(Box::new(value.ty.clone()));
                Node::new(span, ty, Kind::Option(Some(Box::new(value))))
            }
            "emit" | "fill" => self.emit(name, arguments, span),
            "is_set" => self.is_set(name, arguments, span),
            "set_pattern" => self.set_pattern(name, arguments, span),
            "error" => self.error(arguments, hint, span),
            "warning" => self.message(Severity::Warning, arguments, span),
            "note" => self.message(Severity::Note, arguments, span),
            "assert" => self.assertion(arguments, span),
            "format" => Node::new(span, Type::Text, Kind::Format(self.template(arguments, span))),
            _ => self.builtin(name, arguments, span),
        }
    }

    fn builtin(&mut self, name: &Name, mut arguments: &[Expr], span: Span) -> Node {
        let Some(mut builtin) = Builtin::named(&name.text, StoreId::new(0)) else {
            let own = self.checker.functions.keys().map(String::as_str);
            let help = did_you_mean(&name.text, own.chain(builtin::names()))
                .unwrap_or_else(|| format!("a Rust function is called as `call {}(…)`", name.text));
            let message = format!("no function is named `{}`", name.text);
            self.report.add(error(name.span, message).with_help(help));
            return self.abandon(arguments, span);
        };
        let parameters = builtin.signature().0;
        // Names are shared by all stores, so for those that take only names the store is checked
        // and no more.
        if builtin.needs_store() || matches!(builtin, Builtin::Define | Builtin::Symbol) {
            let store = self.store(name, &mut arguments, parameters.len(), builtin.needs_store());
            builtin = Builtin::named(&name.text, store).unwrap_or(builtin);
        }
        let arguments = self.arguments(name, arguments, parameters);
        self.fold(Node::builtin(span, builtin, arguments))
    }

    /// Checks the arguments of a call that cannot be made.
    fn abandon(&mut self, arguments: &[Expr], span: Span) -> Node {
        for argument in arguments {
            self.infer(argument, ANY);
        }
        Node::invalid(span)
    }

    /// Gives a node for each of `parameters`, however many `arguments` there are.
    pub fn arguments(&mut self, name: &Name, arguments: &[Expr], parameters: &[Type]) -> Vec<Node> {
        if arguments.len() != parameters.len() {
            let (wanted, found) = (counted(parameters.len(), "argument"), arguments.len());
            let types: Vec<String> = parameters.iter().map(Type::to_string).collect();
            let help = format!("it is called as `{}({})`", name.text, types.join(", "));
            let message = format!("`{}` takes {wanted}, not {found}", name.text);
            self.report.add(error(name.span, message).with_help(help));
            return vec![self.abandon(arguments, name.span); parameters.len()];
        }
        arguments.iter().zip(parameters).map(|(argument, ty)| self.expect(argument, ty)).collect()
    }

    pub fn rust_call(&mut self, path: &str, arguments: &[Expr], hint: &Type, span: Span) -> Node {
        // What goes from one Rust function straight to another is rustc's to type.
        let inferred = Type::Rust("_".to_owned());
        let mut check = |argument: &Expr| match argument.form {
            Form::Rust(..) => self.expect(argument, &inferred),
            _ => self.value(argument),
        };
        let arguments = arguments.iter().map(&mut check).collect();
        Node::new(span, hint.clone(), Kind::Rust(path.to_owned(), arguments))
    }

    pub fn method(&mut self, receiver: &Expr, name: &Name, arguments: &[Expr], span: Span) -> Node {
        let value = self.value(receiver);
        let (ty, text) = (value.ty.clone(), name.text.as_str());
        let with_receiver = |this: &mut Self, value, builtin: Builtin| {
            let mut all = this.arguments(name, arguments, &builtin.signature().0[1..]);
            all.insert(0, value);
            this.fold(Node::builtin(span, builtin, all))
        };
        match (&ty, text) {
            (Type::Unknown, _) => self.abandon(arguments, span),
            (Type::Int, "count_ones") => with_receiver(self, value, Builtin::Ones),
            (Type::Int, "min") => with_receiver(self, value, Builtin::Min),
            (Type::Int, "max") => with_receiver(self, value, Builtin::Max),
            (Type::Int, "abs") => with_receiver(self, value, Builtin::Abs),
            (Type::Int | Type::Bool | Type::Text, "to_string") => {
                self.arguments(name, arguments, &[]);
                let pieces = vec![Piece::Argument(0, Default::default())];
                Node::new(
                    span,
                    Type::Text,
                    Kind::Format(Template { arguments: vec![value], pieces }),
                )
            }
            (Type::Text | Type::List(_), "len" | "is_empty") => {
                let is_text = ty == Type::Text;
                let builtin =
                    if is_text { Builtin::Text(TextMethod::Length) } else { Builtin::Length };
                let length = with_receiver(self, value, builtin);
                if text == "len" {
                    length
                } else {
                    length.combine(Operator::Equal, Node::int(span, 0))
                }
            }
            (Type::Text, _) if let Some(method) = TextMethod::all().find(|m| m.name() == text) => {
                with_receiver(self, value, Builtin::Text(method))
            }
            (Type::Option(_), "is_some") => with_receiver(self, value, Builtin::IsSome),
            (Type::Option(_), "is_none") => {
                let is_some = Box::new(with_receiver(self, value, Builtin::IsSome));
                Node::new(span, Type::Bool, Kind::Prefix(Prefix::Not, is_some))
            }
            (Type::Option(inner), "unwrap") if inner.can_be_poisoned() => {
                Node { ty: (**inner).clone(), ..with_receiver(self, value, Builtin::Unwrap) }
            }
            (Type::Option(inner), "unwrap_or") => {
                self.query(Builtin::UnwrapOr, value, name, arguments, inner, span)
            }
            (Type::List(item), "contains") if matches!(**item, Type::Int | Type::Text) => Node {
                ty: Type::Bool,
                ..self.query(Builtin::Contains, value, name, arguments, item, span)
            },
            (Type::List(item), "push" | "pop" | "clear") => {
                let (change, parameters, result) = match text {
                    "push" => (Change::Push, std::slice::from_ref(&**item), Type::Unit),
                    "pop" => (Change::Pop, &[][..], Type::Option(item.clone())),
                    _ => (Change::Clear, &[][..], Type::Unit),
                };
                let arguments = self.arguments(name, arguments, parameters);
                match self.changeable(receiver) {
                    Some(slot) => Node::new(span, result, Kind::Change(slot, change, arguments)),
                    None => Node::invalid(span),
                }
            }
            _ => {
                let message = format!("`{ty}` has no method `{text}`");
                self.report.add(error(name.span, message).with_help(method_help(&ty, text)));
                self.abandon(arguments, span)
            }
        }
    }

    /// A method of an option or a list that takes one `item`. Its receiver is stored last.
    fn query(
        &mut self,
        builtin: Builtin,
        mut receiver: Node,
        name: &Name,
        arguments: &[Expr],
        item: &Type,
        span: Span,
    ) -> Node {
        let mut before = Vec::new();
        let is_plain = |argument: &Expr| matches!(argument.form, Form::Name(_) | Form::Int(_));
        if !arguments.iter().all(is_plain) || !matches!(receiver.kind, Kind::Read(_)) {
            receiver = self.keep(receiver, &mut before);
        }
        let mut all = self.arguments(name, arguments, std::slice::from_ref(item));
        all.push(receiver);
        let ty = if builtin == Builtin::Contains { Type::Bool } else { item.clone() };
        Node::block(before, Node::new(span, ty, Kind::Builtin(builtin, all)))
    }
}

fn method_help(ty: &Type, name: &str) -> Option<String> {
    let mut known = match ty {
        Type::Int => vec!["abs", "count_ones", "max", "min", "to_string"],
        Type::Bool => vec!["to_string"],
        Type::Text => TextMethod::all().map(TextMethod::name).chain(["is_empty"]).collect(),
        Type::Option(_) => vec!["is_none", "is_some", "unwrap", "unwrap_or"],
        Type::List(_) => vec!["clear", "contains", "is_empty", "len", "pop", "push"],
        _ => return Some("hand it to a Rust function: `call path(…)`".to_owned()),
    };
    known.retain(|known| *known != name);
    did_you_mean(name, known.iter().copied())
        .or_else(|| Some(format!("it has `{}`", known.join("`, `"))))
}
