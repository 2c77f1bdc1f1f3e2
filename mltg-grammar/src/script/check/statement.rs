//! Blocks, `let`, assignments, loops and the ways out of them.

use mltg_runtime::span::Span;

use super::body::{Body, Meaning};
use super::expression::{ANY, dotted};
use super::typing::unify;
use crate::report::{error, warning};
use crate::script::builtin::Builtin;
use crate::script::operator::Operator;
use crate::script::typed::{Change, Choice, Doubt, Kind, Loop, Node, Slot, Source};
use crate::script::written::{Annotation, Block, Branch, Expr, Form, Pattern};
use crate::types::Type;

impl Body<'_> {
    pub fn block(&mut self, block: &Block, wanted: &Type) -> Node {
        self.scoped(|this| {
            let mut statements: Vec<Node> =
                block.statements.iter().map(|statement| this.statement(statement)).collect();
            // What follows a `return`, or a mistake, may have any type.
            let is_open = statements.iter().any(|statement| statement.ty == Type::Unknown);
            let value = match block.value.as_deref() {
                Some(last) if matches!(last.form, Form::Let(_)) => {
                    statements.push(this.statement(last));
                    None
                }
                last => last.map(|last| Box::new(this.expect(last, wanted))),
            };
            let ty = match &value {
                Some(value) => value.ty.clone(),
                None if is_open => Type::Unknown,
                None if unify(wanted, &Type::Unit).is_some() => Type::Unit,
                None => return this.no_value(block, statements.last(), wanted),
            };
            Node::new(block.span, ty, Kind::Block(statements, value))
        })
    }

    /// The block that is the whole of a routine.
    pub fn routine_block(&mut self, block: &Block) -> Node {
        let node = self.block(block, &self.result.clone());
        // A `return` in it may have settled the result.
        self.conform(node, &self.result.clone())
    }

    fn no_value(&mut self, block: &Block, last: Option<&Node>, wanted: &Type) -> Node {
        let help = match last {
            Some(last) if last.ty == *wanted => "remove the last `;`",
            _ => "end it with an expression that has no `;` after it",
        };
        let message = format!("expected `{wanted}`, but this block has no value");
        self.fail(error(block.span, message).with_hint(help))
    }

    fn statement(&mut self, statement: &Expr) -> Node {
        let messages = self.report.diagnostics.len();
        let is_call = matches!(statement.form, Form::Rust(..));
        let mut node = self.infer(statement, if is_call { &Type::Unit } else { ANY });
        if node.ty != Type::Unknown {
            node.ty = self.settled(&node);
        }
        let is_idle = match (&statement.form, &node.kind) {
            (Form::Chain(_, rest), _) => !rest.iter().any(|link| link.0.is_lazy()),
            (Form::Function(..), Kind::Builtin(builtin, _)) => builtin.is_query(),
            (form, _) => matches!(form, Form::Name(_) | Form::Member(..) | Form::Slice(_)),
        };
        if is_idle && node.ty != Type::Unknown && self.report.diagnostics.len() == messages {
            let mistake = warning(node.span, "this value is never used");
            self.report.add(mistake.with_hint("a field is set with `name = value;`"));
        }
        node
    }

    pub fn binding(
        &mut self,
        pattern: &Pattern,
        annotation: Option<&Annotation>,
        value: &Expr,
        span: Span,
    ) -> Node {
        let value = match annotation {
            Some(annotation) => {
                Node { ty: annotation.ty.clone(), ..self.expect(value, &annotation.ty) }
            }
            None => self.value(value),
        };
        let mut statements = self.destructure(pattern, value);
        if statements.len() == 1 {
            return statements.remove(0);
        }
        Node::new(span, Type::Unit, Kind::Sequence(statements))
    }

    pub fn assign(
        &mut self,
        target: &Expr,
        operator: Option<Operator>,
        value: &Expr,
        span: Span,
    ) -> Node {
        // Setting a field that a binding hides was meant for the field, and has its own message.
        if let Some(Meaning::Field(field)) =
            dotted(target).and_then(|path| self.checker.global(&path))
        {
            return self.set_field(field, operator, value, span);
        }
        let (base, index) = match &target.form {
            Form::Index(base, index) => (&**base, Some(self.expect(index, &Type::Int))),
            _ => (target, None),
        };
        let Some(slot) = self.changeable(base) else {
            self.infer(value, ANY);
            return Node::unit(span);
        };
        let mut statements = Vec::new();
        let mut current = self.read(slot, target.span);
        let index = index.map(|index| self.keep(index, &mut statements));
        if let Some(index) = &index {
            current = match current.ty.clone() {
                Type::List(item) => Node::new(
                    target.span,
                    *item,
                    Kind::Builtin(Builtin::Item, vec![index.clone(), current]),
                ),
                Type::Unknown => current,
                _ => self.fail(not_assignable(target.span)),
            };
        }
        let ty = current.ty.clone();
        let value = match operator {
            None if ty == Type::Int && self.is_state(slot) => self.field_value(value),
            None => self.expect(value, &ty),
            Some(operator) => self.operation(current, operator, value),
        };
        let value = self.conform(value, &ty);
        self.doubt_mask(slot, &value);
        let change = match index {
            Some(index) => Kind::Change(slot, Change::SetItem, vec![value, index]),
            None => Kind::Change(slot, Change::Set, vec![value]),
        };
        Node::block(statements, Node::new(span, Type::Unit, change))
    }

    /// The variable that `target` names, if it may be changed.
    pub fn changeable(&mut self, target: &Expr) -> Option<Slot> {
        let span = target.span;
        let mistake = match dotted(target).map(|path| (self.find(&path), path)) {
            Some((Some(Meaning::Slot(slot)), path)) => {
                if let Slot::Local(id) = slot
                    && let local = &self.locals[id.index()]
                    && !local.is_mutable
                {
                    let help = if id.index() < self.used.len() {
                        format!("copy the binding first: `let mut {path} = {path};`")
                    } else {
                        format!("declare it as `mut {path}`")
                    };
                    let mistake =
                        error(span, format!("`{path}` cannot be changed")).with_help(help);
                    self.report.add(mistake.with_related(local.span, "declared here"));
                }
                return Some(slot);
            }
            Some((Some(Meaning::Group), path)) => self.not_a_field(&path, span),
            Some((None, path)) => self.unknown(&path, span),
            _ => not_assignable(span),
        };
        self.report.add(mistake);
        None
    }

    pub fn for_loop(&mut self, pattern: &Pattern, source: &Expr, body: &Block, span: Span) -> Node {
        let (source, ty, facts) = self.source(source);
        let item = self.temporary(ty);
        self.facts[item.index()] = facts;
        let body = self.scoped(|this| {
            let value = this.read(Slot::Local(item), pattern.span);
            let bindings = this.destructure(pattern, value);
            Node::block(bindings, this.loop_body(body))
        });
        Node::new(span, Type::Unit, Kind::Loop(Box::new(Loop { source, item, body })))
    }

    /// What a `for` goes through, with the type of its items and what is known of them.
    fn source(&mut self, source: &Expr) -> (Source, Type, super::body::Facts) {
        match &source.form {
            Form::Range { ends, is_inclusive } => {
                let ends = ends.each_ref().map(|end| self.expect(end, &Type::Int));
                let range = Source::Range { ends, is_inclusive: *is_inclusive, is_reversed: false };
                (range, Type::Int, Default::default())
            }
            Form::Method(inner, name, none) if none.is_empty() && name.text == "iter" => {
                self.source(inner)
            }
            Form::Method(inner, name, none) if none.is_empty() && name.text == "rev" => {
                let mut found = self.source(inner);
                if let Source::Range { is_reversed, .. } | Source::Items { is_reversed, .. } =
                    &mut found.0
                {
                    *is_reversed = !*is_reversed;
                }
                found
            }
            _ => {
                let items = self.value(source);
                let ty = match &items.ty {
                    Type::List(item) | Type::Option(item) => (**item).clone(),
                    Type::Unknown => Type::Unknown,
                    other => {
                        let message =
                            format!("expected a range, a list or an option, found `{other}`");
                        self.fail(error(source.span, message)).ty
                    }
                };
                let facts = self.facts_of(&items).cloned().unwrap_or_default();
                (Source::Items { items, is_reversed: false }, ty, facts)
            }
        }
    }

    fn loop_body(&mut self, body: &Block) -> Node {
        self.open_loops += 1;
        let mut body = self.block(body, &Type::Unit);
        self.open_loops -= 1;
        body.refine(&Type::Unit);
        body
    }

    /// A loop without end, whose body is `if test { … } else { break }`.
    pub fn while_loop(&mut self, branch: &Branch, span: Span) -> Node {
        let open_loops = std::mem::take(&mut self.open_loops);
        let mut before = Vec::new();
        let branch = self.branch(branch, &mut before, |this| this.loop_body(&branch.body));
        self.open_loops = open_loops;
        let otherwise = Some(Node::new(span, Type::Unit, Kind::Break));
        let body =
            Choice { branches: vec![branch], otherwise, place: "a `while`", doubt: Doubt::Deny };
        let body = Node::block(before, Node::new(span, Type::Unit, Kind::If(Box::new(body))));
        let item = self.temporary(Type::Unit);
        Node::new(
            span,
            Type::Unit,
            Kind::Loop(Box::new(Loop { source: Source::Forever, item, body })),
        )
    }

    pub fn exit(&mut self, value: Option<&Expr>, span: Span) -> Node {
        let wanted = self.result.clone();
        let mut value = match value {
            Some(value) => self.expect(value, &wanted),
            None => self.conform(Node::unit(span), &wanted),
        };
        if wanted != value.ty {
            value.ty = self.settled(&value);
        }
        self.result = unify(&wanted, &value.ty).unwrap_or(wanted);
        Node::new(span, Type::Unknown, Kind::Return(Box::new(value)))
    }

    pub fn jump(&mut self, kind: Kind, word: &str, span: Span) -> Node {
        if self.open_loops == 0 {
            return self.fail(error(span, format!("`{word}` is not inside the body of a loop")));
        }
        Node::new(span, Type::Unknown, kind)
    }
}

fn not_assignable(span: Span) -> mltg_runtime::diagnostic::Diagnostic {
    error(span, "only a field, a variable or an item of a list can be changed")
        .with_hint("add bits with `|=`, or declare a field that holds just these bits")
}
