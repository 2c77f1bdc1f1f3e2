//! `attributes` and `where`: from what is written to plain forms, checked and put in order.
//!
//! `shapes` makes the forms, `declare` the attributes, `define` and `reads` the equations, and
//! `complete` checks that each attribute has one. `order` fixes when they run, `cycles` looks for a
//! tree in which they cannot, and `ownership` says which reader of a value may keep it.

mod ambiguity;
mod complete;
mod cycles;
mod declare;
mod define;
mod mentions;
pub mod model;
mod order;
mod ownership;
mod reads;
mod shapes;
pub mod tables;
mod witness;
pub mod written;

use std::collections::HashMap;

use mltg_runtime::order::Order;
use mltg_runtime::span::Span;

use crate::grammar::{Grammar, Header};
use crate::read::Token;
use crate::report::{Report, error};
use model::*;

struct Builder<'a> {
    text: &'a str,
    tokens: &'a [Token],
    header: &'a Header,
    grammar: &'a Grammar,
    report: &'a mut Report,
    model: Attributes,
    /// The hidden slots, by their symbols and what they carry.
    carriers: HashMap<(SymbolId, Flow, String), SlotId>,
    /// Where a thread that is stated in a form ends, by the list's name and the attribute's.
    thread_ends: HashMap<(FormId, String, String), SlotId>,
    /// The alternatives in which a statement had a mistake.
    spoiled: Vec<FormId>,
}

/// Nothing if the description has no attributes, or they have a mistake.
pub fn check(
    (text, tokens): (&str, &[Token]),
    header: &Header,
    section: &written::Section,
    grammar: &Grammar,
    report: &mut Report,
) -> Option<Attributes> {
    if !grammar.is_sound || section.is_partial || section.span.is_none() && !grammar.has_equations {
        return None;
    }
    let errors = report.error_count();
    let (mut model, statements) = report.take(shapes::shape(grammar))?;
    model.declarations.clone_from(&section.declarations);
    let (carriers, thread_ends, spoiled) = Default::default();
    let mut builder =
        Builder { text, tokens, header, grammar, report, model, carriers, thread_ends, spoiled };
    builder.declare();
    if builder.report.error_count() > errors {
        return None;
    }
    builder.define(&statements);
    builder.complete();
    let Builder { mut model, report, .. } = builder;
    if report.error_count() > errors {
        return None;
    }
    ownership::add_releases(&mut model);
    model.equations.order_by_key(|equation| equation.form);
    for (index, form) in model.forms.iter_mut().enumerate() {
        let before = |end: usize| model.equations.partition_point(|it| it.form.index() < end);
        form.equations = before(index)..before(index + 1);
    }
    let times = order::schedule(&mut model);
    if model.equations.iter().any(|equation| equation.is_on_demand) {
        cycles::check(&model, grammar, section.span.unwrap_or(header.span), report);
    }
    ownership::assign(&mut model, &times);
    ambiguity::check(&model, grammar, report);
    (report.error_count() == errors).then_some(model)
}

impl Builder<'_> {
    fn rust(&self, span: Span) -> mentions::Rust<'_> {
        mentions::Rust::new(self.text, self.tokens, span)
    }

    fn add_slot(&mut self, symbol: SymbolId, name: &str, flow: Flow, ty: Type) -> SlotId {
        let id = SlotId::new(self.model.slots.len());
        let name = name.to_owned();
        self.model.slots.push(Slot {
            name,
            symbol,
            flow,
            ty,
            declaration: None,
            is_hidden: true,
            is_shared: false,
        });
        self.model.symbols[symbol.index()].slots.push(id);
        id
    }

    fn add_hidden(
        &mut self,
        form: FormId,
        span: Span,
        target: Occurrence,
        body: Body,
        reads: Vec<Read>,
    ) {
        self.model.equations.push(Equation::new(
            form,
            span,
            Origin::Hidden,
            Some(target),
            body,
            reads,
        ));
    }

    /// A read for an equation that passes the value on.
    fn passed(&self, form: FormId, occurrence: Occurrence) -> Read {
        let name = self.model.occurrence_name(form, occurrence);
        Read::new(Source::Attribute(occurrence), self.model.slot(occurrence.slot).ty.clone(), name)
    }

    fn refuse<T>(span: Span, message: String) -> crate::report::Fallible<T> {
        Err(error(span, message))?
    }
}

impl Equation {
    fn new(
        form: FormId,
        span: Span,
        origin: Origin,
        target: Option<Occurrence>,
        body: Body,
        reads: Vec<Read>,
    ) -> Self {
        Self { form, span, origin, target, body, reads, is_on_demand: false, is_iterated: false }
    }
}

impl Read {
    fn new(source: Source, ty: Type, name: String) -> Self {
        Self {
            source,
            ty,
            name,
            span: Span::default(),
            is_variable: false,
            is_owned: true,
            is_last: false,
            is_only: false,
        }
    }
}
