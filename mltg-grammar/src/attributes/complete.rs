//! Adds the equations that `#[copy]` and `#[check]` stand for, and checks that each attribute has
//! exactly one.

use std::collections::HashMap;

use mltg_runtime::diagnostic::Diagnostic;
use mltg_runtime::span::Span;

use super::Builder;
use super::model::*;
use super::reads::{Part, Wanted};
use crate::report::{Fallible, error};

impl Builder<'_> {
    pub(super) fn complete(&mut self) {
        let mut defined: HashMap<(FormId, Occurrence), Span> = HashMap::new();
        for equation in &self.model.equations {
            let Some(target) = equation.target else { continue };
            if let Some(other) = defined.insert((equation.form, target), equation.span) {
                let name = self.name_in(equation.form, target);
                let mistake =
                    error(other.max(equation.span), format!("`{name}` has two equations"));
                self.report.add(mistake.with_related(other.min(equation.span), "the first"));
            }
        }
        let mut missing = Vec::new();
        for form in
            self.model.form_ids().filter(|&it| !self.spoiled.contains(&self.model.form(it).top))
        {
            let own = (0, self.model.form(form).symbol);
            for (place, symbol) in [own].into_iter().chain(self.model.nodes(form)) {
                let slots = self
                    .model
                    .flowing(symbol, if place == 0 { Flow::Synthesized } else { Flow::Inherited });
                let targets = slots.map(|slot| (form, Occurrence { place, slot }));
                missing.extend(targets.filter(|target| !defined.contains_key(target)));
            }
        }
        for (form, target) in missing {
            let outcome = self.copy(form, target);
            self.report.take(outcome);
        }
        for slot in (0..self.model.slots.len()).map(SlotId::new) {
            for predicate in
                self.model.declaration(slot).map(|it| it.checks.clone()).unwrap_or_default()
            {
                let forms = self.model.symbol(self.model.slot(slot).symbol).forms.clone();
                let outcome =
                    forms.into_iter().try_for_each(|form| self.check(form, slot, predicate));
                self.report.take(outcome);
            }
        }
    }

    fn name_in(&self, form: FormId, target: Occurrence) -> String {
        let slot = self.model.slot(target.slot);
        if slot.is_hidden { slot.name.clone() } else { self.model.occurrence_name(form, target) }
    }

    fn copy(&mut self, form: FormId, target: Occurrence) -> Fallible<()> {
        let left = self.model.form(self.model.form(form).top).symbol;
        let Slot { name, ty, .. } = self.model.slot(target.slot);
        let (name, words) = (name.clone(), ty.words());
        let source = self.named_slot(left, None, &name).map(|slot| self.model.slot(slot));
        let is_copied = self.model.declaration(target.slot).is_some_and(|it| it.is_copied);
        if !is_copied
            || source.is_none_or(|it| it.flow != Flow::Inherited || it.ty.words() != words)
        {
            Err(self.missing(form, target))?;
        }
        let span = self.model.form(form).children[target.place as usize - 1].span;
        let read = self.read(form, Wanted { owner: "self", part: Part::Attribute(&name), span })?;
        self.model.equations.push(Equation::new(
            form,
            span,
            Origin::CopyMark,
            Some(target),
            Body::Copy,
            vec![read],
        ));
        Ok(())
    }

    fn missing(&self, id: FormId, target: Occurrence) -> Diagnostic {
        let (form, name) = (self.model.form(id), self.name_in(id, target));
        let Some(declaration) = self.model.declaration(target.slot) else {
            return error(
                form.span,
                format!("a way through this group has no equation for `{name}`"),
            )
            .with_hint("give each way one, or move the equation out of the group");
        };
        let Some(child) = target.place.checked_sub(1).map(|index| &form.children[index as usize])
        else {
            let message = format!(
                "this alternative has no equation for `{}`",
                self.model.slot_name(target.slot)
            );
            return error(form.span, message).with_help(format!("add `where {{ {name} = …; }}`"));
        };
        let (attribute, rule) =
            (&declaration.name.text, &self.model.symbol(self.model.slot(target.slot).symbol).name);
        let left = self.model.form(form.top).symbol;
        let mistake =
            error(child.span, format!("there is no equation for `{name}`")).with_help(match child
                .names
                .is_empty()
            {
                true => {
                    format!("bind it as `name:{rule}`, and add `where {{ name.{attribute} = …; }}`")
                }
                false => format!("add `where {{ {name} = …; }}`"),
            });
        let inherits = self
            .model
            .flowing(left, Flow::Inherited)
            .any(|it| self.model.slot(it).name == *attribute);
        let left = &self.model.symbol(left).name;
        match (declaration.is_copied, inherits) {
            (true, _) => mistake.with_note(format!(
                "`#[copy]` needs an inherited `{attribute}` of this type in `{left}`"
            )),
            (false, true) => mistake.with_help(format!(
                "or mark `{attribute}` with `#[copy]` to pass it down unchanged"
            )),
            (false, false) => mistake,
        }
    }

    fn check(&mut self, form: FormId, slot: SlotId, span: Span) -> Fallible<()> {
        let name = self.model.slot(slot).name.clone();
        let predicate = match self.rust(span) {
            rust if rust.is_closure() => Predicate::Closure,
            rust if rust.is_path() && rust.variables() != [&name] => Predicate::Function,
            _ => Predicate::Condition,
        };
        let is_variable =
            predicate == Predicate::Condition && self.rust(span).variables().contains(&&*name);
        let mut checked = Read {
            span,
            is_owned: false,
            is_variable,
            ..self.passed(form, Occurrence { place: 0, slot })
        };
        checked.name = if is_variable { name } else { checked.name };
        let mut reads = vec![checked];
        // A predicate is about the symbol, so it sees none of the names that a form binds.
        let children = std::mem::take(&mut self.model.forms[form.index()].children);
        let expression = self.expression(form, span, &mut reads);
        self.model.forms[form.index()].children = children;
        let body = Body::Check(expression?, predicate);
        self.model.equations.push(Equation::new(form, span, Origin::Written, None, body, reads));
        Ok(())
    }
}
