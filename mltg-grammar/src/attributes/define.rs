//! Turns statements into equations, each in the form that holds what it defines.

use mltg_runtime::span::Span;
use mltg_runtime::suggest::did_you_mean;

use super::Builder;
use super::model::*;
use super::written::{Right, Statement, Target};
use crate::report::{Fallible, error};

/// What a thread carries at some point of a form.
#[derive(Clone, Copy)]
enum Carried {
    Held(Occurrence),
    Rust(Span),
}

struct Thread<'a> {
    statement: &'a Statement,
    target: &'a Target,
    next: Span,
    is_backward: bool,
    ty: Type,
}

impl Builder<'_> {
    pub(super) fn define(&mut self, statements: &[(FormId, &Statement)]) {
        for step in [Self::prepare, Self::statement] {
            let spoiled = self.spoiled.clone();
            for &(form, statement) in statements {
                let top = self.model.form(form).top;
                if !spoiled.contains(&top)
                    && let Err(mistake) = step(self, form, statement)
                {
                    self.report.add(*mistake);
                    self.spoiled.push(top);
                }
            }
        }
    }

    /// Makes the attributes that `statement` declares, since any other may read them.
    fn prepare(&mut self, form: FormId, statement: &Statement) -> Fallible<()> {
        let Some(target @ Target { owner, attribute, ty }) = &statement.target else {
            return Ok(());
        };
        let top = self.model.form(form).top;
        if let &Some(ty) = ty {
            let symbol = self.model.form(top).symbol;
            let is_own = owner.text == "self" && form == top;
            if !is_own || self.named_slot(symbol, Some(top), &attribute.text).is_some() {
                Err(error(
                    ty,
                    "only a new local attribute of `self`, outside any group, states a type",
                )
                .with_help(format!("write `{}.{} = …;`", owner.text, attribute.text)))?;
            }
            let slot = self.declare_slot(symbol, attribute, Flow::Local, ty)?;
            self.carriers
                .insert((symbol, Flow::Local, format!("{} {}", top.0, attribute.text)), slot);
        }
        if let Right::Thread { .. } = statement.right {
            let Some(&(inner, place)) = self.homes(form, &owner.text).first() else {
                Err(error(owner.span, format!("`{}` is not a list here", owner.text))
                    .with_hint("a thread runs along symbols that are bound as `name:Rule*`"))?
            };
            let threaded = self.target(inner, place, target)?.slot;
            let Slot { ty, declaration, .. } = self.model.slot(threaded);
            // With no element in the list, a ring of the thread has only its end to start from.
            let (ty, circular) = (ty.clone(), self.model.start_value(threaded).and(*declaration));
            let name = format!("after({}.{})", owner.text, attribute.text);
            let slot = self.add_slot(self.model.form(form).symbol, &name, Flow::Local, ty);
            self.model.slots[slot.index()].declaration = circular;
            self.thread_ends.insert((form, owner.text.clone(), attribute.text.clone()), slot);
        }
        Ok(())
    }

    /// Each form at or below `form` that has a child `name`, and its place there.
    fn homes(&self, form: FormId, name: &str) -> Vec<(FormId, u32)> {
        let (places, is_direct) = self.places(form, name);
        if is_direct {
            return places.into_iter().map(|place| (form, place)).collect();
        }
        let symbols = places.into_iter().filter_map(|place| self.symbol_at(form, place));
        symbols
            .flat_map(|symbol| &self.model.symbol(symbol).forms)
            .flat_map(|&inner| self.homes(inner, name))
            .collect()
    }

    /// What `target` defines at `place`, if an equation of `form` may.
    fn target(&self, form: FormId, place: u32, target: &Target) -> Fallible<Occurrence> {
        let name = &target.attribute.text;
        let Some(symbol) = self.symbol_at(form, place) else {
            Self::refuse(
                target.span(),
                format!("`{}` is a token, which has no attributes", target.owner.text),
            )?
        };
        let Some(slot) = self.named_slot(symbol, (place == 0).then_some(form), name) else {
            self.lacks(symbol, name, target.span())?
        };
        let rule = &self.model.symbol(symbol).name;
        match (self.model.slot(slot).flow, place) {
            (Flow::Inherited, 0) => Self::refuse(
                target.span(),
                format!(
                    "`{name}` is inherited, so the rules that use `{rule}` define it, not its own"
                ),
            ),
            (Flow::Synthesized, 1..) => Self::refuse(
                target.span(),
                format!("`{name}` is synthesized, so only the rule `{rule}` itself defines it"),
            ),
            _ => Ok(Occurrence { place, slot }),
        }
    }

    fn statement(&mut self, form: FormId, statement: &Statement) -> Fallible<()> {
        match (&statement.target, statement.right) {
            (Some(target), Right::Thread { first, next, is_backward }) => {
                let slot = self.thread_ends
                    [&(form, target.owner.text.clone(), target.attribute.text.clone())];
                let thread = Thread {
                    statement,
                    target,
                    next,
                    is_backward,
                    ty: self.model.slot(slot).ty.clone(),
                };
                self.thread(form, &thread, Carried::Rust(first), Occurrence { place: 0, slot })
            }
            (Some(target), Right::Value(value)) => {
                let homes = self.homes(form, &target.owner.text);
                for &(home, place) in &homes {
                    self.equation(home, statement, Some(self.target(home, place, target)?), value)?;
                }
                if homes.is_empty() {
                    let outer = self.outer_target(form, target)?;
                    self.equation(form, statement, Some(outer), value)?;
                }
                Ok(())
            }
            (None, _) => self.equation(form, statement, None, statement.span),
        }
    }

    /// Where `form` puts the value for `self`, or for a symbol outside its group.
    fn outer_target(&mut self, form: FormId, target: &Target) -> Fallible<Occurrence> {
        let (symbol, owner) = (self.model.form(form).symbol, &target.owner.text);
        let Some((parent, place)) = self.model.symbol(symbol).parent else {
            if owner == "self" {
                return self.target(form, 0, target);
            }
            let forms = self.model.forms.iter().filter(|it| it.top == form);
            let names = forms.flat_map(|it| &it.children).flat_map(|child| &child.names);
            let help = did_you_mean(owner, names.map(|name| &**name).chain(["self"]))
                .unwrap_or_else(|| {
                    format!("bind one symbol as `{owner}:Rule`; the left side is `self`")
                });
            Err(error(target.owner.span, format!("no symbol here is called `{owner}`"))
                .with_help(help))?
        };
        let name = format!("{owner}.{}", target.attribute.text);
        if self.model.symbol(symbol).kind == SymbolKind::List {
            Err(error(
                target.span(),
                format!("each pass of the repetition would define `{name}`"),
            )
            .with_hint(
                "move the equation out of it, where the attributes of its symbols are vectors",
            ))?;
        }
        let key = (symbol, Flow::Synthesized, format!("{name} ="));
        if let Some(&slot) = self.carriers.get(&key) {
            return Ok(Occurrence { place: 0, slot });
        }
        let outer = match self.places(parent, owner) {
            (places, true) => self.target(parent, places[0], target)?,
            (places, false) if places.is_empty() => self.outer_target(parent, target)?,
            _ => Err(error(target.span(), format!("`{owner}` is in another group"))
                .with_hint("move the equation there, or out of both"))?,
        };
        let slot =
            self.add_slot(symbol, &name, Flow::Synthesized, self.model.slot(outer.slot).ty.clone());
        let read = self.passed(parent, Occurrence { place, slot });
        self.add_hidden(parent, target.span(), outer, Body::Copy, vec![read]);
        self.carriers.insert(key, slot);
        Ok(Occurrence { place: 0, slot })
    }

    fn equation(
        &mut self,
        form: FormId,
        statement: &Statement,
        target: Option<Occurrence>,
        value: Span,
    ) -> Fallible<()> {
        let mut reads = Vec::new();
        let expression = self.expression(form, value, &mut reads)?;
        let is_copy = matches!((&reads[..], &expression.substitutions[..], target), ([read], [(whole, _)], Some(target))
            if *whole == value && read.ty.words() == self.model.slot(target.slot).ty.words());
        let body = if is_copy { Body::Copy } else { Body::Rust(expression) };
        self.model.equations.push(Equation::new(
            form,
            statement.span,
            Origin::Written,
            target,
            body,
            reads,
        ));
        Ok(())
    }

    /// Takes `carried` past each symbol of `form` that the thread runs through, and on to `end`.
    fn thread(
        &mut self,
        form: FormId,
        thread: &Thread<'_>,
        mut carried: Carried,
        end: Occurrence,
    ) -> Fallible<()> {
        let own = self.model.form(form).symbol;
        let (mut places, is_direct) = self.places(form, &thread.target.owner.text);
        let is_pass = |it: &Symbol| it.kind == SymbolKind::List && it.forms[1] == form;
        let is_whole_list = is_pass(self.model.symbol(own)) && matches!(carried, Carried::Held(_));
        if is_whole_list {
            places.insert(0, 1);
        }
        if thread.is_backward {
            places.reverse();
        }
        for place in places {
            let (entry, exit) = if is_direct && !(is_whole_list && place == 1) {
                let entry = self.target(form, place, thread.target)?;
                if self.model.slot(entry.slot).ty.words() != thread.ty.words() {
                    Self::refuse(
                        thread.target.span(),
                        "the symbols on this thread have different types for it".to_owned(),
                    )?;
                }
                (entry, Carried::Rust(thread.next))
            } else {
                let [entry, exit] =
                    self.thread_through(self.symbol_at(form, place).unwrap_or(own), thread)?;
                (Occurrence { place, slot: entry }, Carried::Held(Occurrence { place, slot: exit }))
            };
            self.hand_over(form, thread, std::mem::replace(&mut carried, exit), entry)?;
        }
        self.hand_over(form, thread, carried, end)
    }

    fn hand_over(
        &mut self,
        form: FormId,
        thread: &Thread<'_>,
        carried: Carried,
        target: Occurrence,
    ) -> Fallible<()> {
        match carried {
            Carried::Rust(value) => {
                return self.equation(form, thread.statement, Some(target), value);
            }
            Carried::Held(source) => {
                self.add_hidden(
                    form,
                    thread.statement.span,
                    target,
                    Body::Copy,
                    vec![self.passed(form, source)],
                );
            }
        }
        Ok(())
    }

    /// The slots by which the thread enters and leaves a group or a list.
    fn thread_through(&mut self, symbol: SymbolId, thread: &Thread<'_>) -> Fallible<[SlotId; 2]> {
        let name = format!("{}.{}", thread.target.owner.text, thread.target.attribute.text);
        let keys = [Flow::Inherited, Flow::Synthesized]
            .map(|flow| (symbol, flow, format!("{name} {}", thread.next.start)));
        if self.carriers.contains_key(&keys[0]) {
            return Ok(keys.map(|key| self.carriers[&key]));
        }
        let slots @ [entry, exit] = keys.map(|key| {
            let slot = self.add_slot(symbol, &name, key.1, thread.ty.clone());
            self.carriers.insert(key, slot);
            slot
        });
        for form in self.model.symbol(symbol).forms.clone() {
            let own = |slot| Occurrence { place: 0, slot };
            self.thread(form, thread, Carried::Held(own(entry)), own(exit))?;
        }
        Ok(slots)
    }
}
