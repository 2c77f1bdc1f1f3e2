//! Fields, stores and facilities in actions.

use mltg_runtime::characters::quotable;
use mltg_runtime::diagnostic::Diagnostic;
use mltg_runtime::span::Span;
use mltg_runtime::suggest::did_you_mean;

use super::body::{Body, Meaning};
use super::coverage::Domain;
use super::expression::dotted;
use super::{Checker, constant};
use crate::read::Name;
use crate::report::error;
use crate::script::builtin::Builtin;
use crate::script::operator::Operator;
use crate::script::typed::{FieldId, Kind, Node, StoreId};
use crate::script::written::{Expr, Facility};
use crate::types::Type;

impl Checker<'_> {
    pub(super) fn declare_fields(&mut self) {
        for (index, path) in self.hardware.paths().into_iter().enumerate() {
            self.names.entry(path).or_insert(Meaning::Field(FieldId::new(index)));
        }
    }

    /// What `path` means outside all locals.
    pub(super) fn global(&self, path: &str) -> Option<Meaning> {
        (self.names.get(path).copied())
            .or_else(|| self.hardware.field_named(path).map(Meaning::Field))
            .or_else(|| self.hardware.is_group(path).then_some(Meaning::Group))
    }

    /// The mistake, if the new `name` is a field's.
    pub(crate) fn hiding(&self, name: &Name, what: &str) -> Option<Diagnostic> {
        let field = &self.hardware.fields[self.hardware.field_named(&name.text)?.index()];
        let message = format!("the {what} `{}` would hide a field", name.text);
        let mistake = error(name.span, message).with_related(field.name.span, "the field");
        Some(mistake.with_hint("give one of them another name"))
    }

    pub(super) fn class_domain(&self, class: usize) -> Domain {
        let class = &self.hardware.classes[class];
        let members = class.members.iter();
        Domain::Ranges(
            members.map(|it| (it.code, it.code, Some(spelt(&class.name, &it.text)))).collect(),
        )
    }

    pub(super) fn field_range(&self, field: FieldId) -> (i128, i128) {
        self.hardware.layout.field(field).bounds()
    }

    /// How to write the facility `name`, if there is one.
    pub(super) fn facility_help(&self, name: &str) -> Option<String> {
        let mut classes = self.hardware.classes.iter().filter(|class| !class.sets_fields);
        let class = classes.find(|class| class.members.iter().any(|member| member.text == name))?;
        Some(format!("the code of the facility is written `{}`", spelt(&class.name, name)))
    }
}

fn spelt(class: &Name, member: &str) -> String {
    let is_name = member.chars().all(|c| c.is_alphanumeric() || c == '_')
        && !member.starts_with(char::is_numeric);
    if is_name {
        format!("{}::{member}", class.text)
    } else {
        format!("{}::{member:?}", class.text)
    }
}

impl Body<'_> {
    /// The code of `Class::MEMBER`.
    pub fn facility(&mut self, Facility { class, member }: &Facility) -> Option<i128> {
        let hardware = self.checker.hardware;
        let classes = || hardware.classes.iter().filter(|class| !class.sets_fields);
        let Some(found) = classes().find(|found| found.name.text == class.text) else {
            let help = did_you_mean(&class.text, classes().map(|class| &*class.name.text));
            let message = format!("no class of facilities is named `{}`", class.text);
            self.report.add(error(class.span, message).with_help(help));
            return None;
        };
        let is_meant = |text: &str| {
            text == member.text
                || hardware.layout.ignore_case && text.to_lowercase() == member.text.to_lowercase()
        };
        let code = found.members.iter().find(|it| is_meant(&it.text)).map(|it| it.code);
        if code.is_none() {
            let help = did_you_mean(&member.text, found.members.iter().map(|it| &*it.text));
            let message =
                format!("`{}` has no facility `{}`", class.text, quotable(member.text.as_bytes()));
            self.report.add(error(member.span, message).with_help(help));
        }
        code
    }

    pub fn not_a_field(&self, path: &str, span: Span) -> Diagnostic {
        let prefix = format!("{path}.");
        let first = self.checker.names.keys().find(|name| name.starts_with(&prefix));
        let what = if self.checker.hardware.layout.store_named(path).is_some() {
            "store"
        } else {
            "group"
        };
        error(span, format!("`{path}` is a {what}, not a field"))
            .with_help(first.map(|first| format!("name one of its fields, such as `{first}`")))
    }

    pub fn read_field(&mut self, field: FieldId, span: Span) -> Node {
        self.refuse_parity(field, "read", span);
        Node::new(span, Type::Int, Kind::Field(field, None))
    }

    fn refuse_parity(&mut self, field: FieldId, verb: &str, span: Span) {
        let layout = &self.checker.hardware.layout;
        if layout.field(field).parity.is_some() {
            let message =
                format!("`{}` is a parity bit, which cannot be {verb}", layout.path(field));
            self.report.add(error(span, message));
        }
    }

    pub fn set_field(
        &mut self,
        field: FieldId,
        operator: Option<Operator>,
        value: &Expr,
        span: Span,
    ) -> Node {
        let value = self.field_value(value);
        self.refuse_parity(field, "set", span);
        self.check_fit(field, &value);
        let builtin = match operator {
            None => Builtin::Set(field),
            Some(Operator::BitOr) => Builtin::SetBits(field),
            Some(other) => {
                let message =
                    format!("a field is set with `=` or `|=`, not with `{}=`", other.marks());
                self.report
                    .add(error(span, message).with_hint("work the value out in a variable first"));
                Builtin::Set(field)
            }
        };
        Node::builtin(span, builtin, vec![value])
    }

    /// A field takes a `bool` as 0 or 1.
    pub fn field_value(&mut self, value: &Expr) -> Node {
        let node = self.infer(value, &Type::Int);
        if node.ty == Type::Bool {
            return self.fold(Node::builtin(node.span, Builtin::AsInt, vec![node]));
        }
        self.conform(node, &Type::Int)
    }

    fn check_fit(&mut self, id: FieldId, value: &Node) {
        let hardware = self.checker.hardware;
        let (field, info) = (hardware.layout.field(id), &hardware.fields[id.index()]);
        let (what, definition) = match (constant::number(value), self.class_of(value)) {
            _ if info.is_broken => return,
            (Some(number), _) if !field.fits(number) => (format!("the value {number}"), None),
            (None, Some(class)) if value.ty == Type::Int => {
                let mut members = hardware.classes[class].members.iter();
                let Some(member) = members.find(|member| !field.fits(member.code)) else { return };
                let name = quotable(member.text.as_bytes());
                (format!("the code {} of the facility `{name}`", member.code), Some(member.span))
            }
            _ => return,
        };
        let message = format!("{what} does not fit the field `{}`", hardware.layout.path(id));
        let mut mistake = error(value.span, message)
            .with_related(info.name.span, format!("it has {}", field.capacity()));
        if let Some(span) = definition {
            mistake = mistake.with_related(span, "the facility");
        }
        self.report.add(mistake);
    }

    pub fn is_set(&mut self, name: &Name, arguments: &[Expr], span: Span) -> Node {
        let [argument] = arguments else {
            return self.fail(error(name.span, "`is_set` takes one field"));
        };
        match self.field_argument(argument) {
            Some(field) => Node::builtin(span, Builtin::IsSet(field), Vec::new()),
            None => Node::invalid(argument.span),
        }
    }

    pub fn set_pattern(&mut self, name: &Name, arguments: &[Expr], span: Span) -> Node {
        let [target, pattern] = arguments else {
            return self.fail(error(name.span, "`set_pattern` takes an address field and a text"));
        };
        let (field, pattern) = (self.field_argument(target), self.expect(pattern, &Type::Text));
        let (Some(field), layout) = (field, &self.checker.hardware.layout) else {
            return Node::unit(span);
        };
        if !layout.field(field).is_address {
            let message = format!("`{}` is not an address field", layout.path(field));
            let note = "only the address of a decoded store can have bits that do not matter";
            self.report.add(error(target.span, message).with_note(note));
        }
        Node::builtin(span, Builtin::SetPattern(field), vec![pattern])
    }

    fn field_argument(&mut self, argument: &Expr) -> Option<FieldId> {
        let mistake = match dotted(argument).map(|path| (self.find(&path), path)) {
            Some((Some(Meaning::Field(field)), _)) => return Some(field),
            Some((Some(Meaning::Group), path)) => self.not_a_field(&path, argument.span),
            Some((None, path)) => self.unknown(&path, argument.span),
            _ => error(argument.span, "expected the name of a field"),
        };
        self.report.add(mistake);
        None
    }

    pub fn emit(&mut self, name: &Name, mut arguments: &[Expr], span: Span) -> Node {
        let store = self.store(name, &mut arguments, 0, true);
        self.arguments(name, arguments, &[]);
        let is_fill = name.text == "fill";
        Node::new(span, Type::Unit, Kind::Emit { store, prepare: None, is_fill })
    }

    /// Takes the store that may follow the `usual` number of arguments of `function`.
    pub fn store(
        &mut self,
        function: &Name,
        arguments: &mut &[Expr],
        usual: usize,
        is_needed: bool,
    ) -> StoreId {
        let hardware = self.checker.hardware;
        if is_needed && !hardware.has_stores() {
            let message =
                format!("`{}` needs a store, and this description has none", function.text);
            self.report.add(
                error(function.span, message).with_hint("declare one in `fields { store … }`"),
            );
        }
        if arguments.len() == usual + 1
            && let Some(name) = dotted(&arguments[usual])
        {
            let span = arguments[usual].span;
            *arguments = &arguments[..usual];
            if let Some(store) = hardware.layout.store_named(&name) {
                return store;
            }
            let help = did_you_mean(&name, hardware.stores.iter().map(|store| &*store.name.text));
            self.report.add(error(span, format!("no store is named `{name}`")).with_help(help));
        } else if function.text == "label" {
            self.plain_label.get_or_insert(function.span);
        }
        StoreId::new(0)
    }
}
