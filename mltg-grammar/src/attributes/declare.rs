//! Gives each rule the attributes that are declared for it.

use mltg_runtime::diagnostic::listed;
use mltg_runtime::suggest::did_you_mean;

use super::Builder;
use super::model::*;
use crate::read::{Name, rust};
use crate::report::{Fallible, error};

impl Builder<'_> {
    pub(super) fn declare(&mut self) {
        for (index, declaration) in self.model.declarations.clone().iter().enumerate() {
            for name in &declaration.symbols {
                let outcome = self.declare_for(index, name);
                self.report.take(outcome);
            }
        }
        for (index, start) in self.grammar.starts.iter().enumerate() {
            let symbol = SymbolId(start.instance.0);
            let inherited = self.model.flowing(symbol, Flow::Inherited).next();
            self.model.starts.push(inherited.is_none().then_some(symbol));
            if let Some(declaration) =
                inherited.filter(|_| index == 0).and_then(|it| self.model.declaration(it))
            {
                let (rule, name) = (&self.model.symbol(symbol).name, &declaration.name.text);
                self.report.add(
                    error(start.span, format!("the start symbol `{rule}` inherits `{name}`, which no equation can give it"))
                        .with_related(declaration.name.span, "declared here")
                        .with_help(format!("start at a new rule: `Start -> top:{rule} where {{ top.{name} = …; }};`")),
                );
            }
        }
    }

    fn declare_for(&mut self, index: usize, rule: &Name) -> Fallible<()> {
        let (grammar, declaration) = (self.grammar, self.model.declarations[index].clone());
        let Some(id) = grammar.rule_names.iter().position(|name| name.text == rule.text) else {
            let help = did_you_mean(&rule.text, grammar.rule_names.iter().map(|name| &*name.text));
            Err(error(rule.span, format!("unknown rule `{}`", rule.text)).with_help(help))?
        };
        let flow = if declaration.is_inherited { Flow::Inherited } else { Flow::Synthesized };
        for symbol in
            (0..grammar.instances.len()).filter(|&it| grammar.instances[it].rule.index() == id)
        {
            let symbol = SymbolId::new(symbol);
            if let Some(earlier) = self.named_slot(symbol, None, &declaration.name.text) {
                let first = self.model.declaration(earlier).map_or(rule.span, |it| it.name.span);
                let message =
                    format!("`{}` has the attribute `{}` twice", rule.text, declaration.name.text);
                Err(error(rule.span, message).with_related(first, "first declared here"))?;
            }
            let slot = self.declare_slot(symbol, &declaration.name, flow, declaration.ty)?;
            self.model.slots[slot.index()].declaration = Some(index);
        }
        Ok(())
    }

    pub(super) fn declare_slot(
        &mut self,
        symbol: SymbolId,
        name: &Name,
        flow: Flow,
        ty: mltg_runtime::span::Span,
    ) -> Fallible<SlotId> {
        if rust::is_keyword(&self.text[name.span.range()]) {
            let help = format!("choose another name, or write `r#{}`", name.text);
            Err(error(name.span, format!("`{}` is a keyword of Rust", name.text)).with_help(help))?;
        }
        let slot = self.add_slot(symbol, &name.text, flow, self.rust(ty).ty(ty));
        self.model.slots[slot.index()].is_hidden = false;
        Ok(slot)
    }

    /// The attribute `name` of `symbol`. Within one of its forms, it may be a local one of that.
    pub(super) fn named_slot(
        &self,
        symbol: SymbolId,
        form: Option<FormId>,
        name: &str,
    ) -> Option<SlotId> {
        let local = form.and_then(|form| {
            self.carriers.get(&(symbol, Flow::Local, format!("{} {name}", form.0)))
        });
        let is_it =
            |slot: &&SlotId| self.model.declaration(**slot).is_some_and(|it| it.name.text == name);
        local.or_else(|| self.model.symbol(symbol).slots.iter().find(is_it)).copied()
    }

    /// The message that `symbol` has no attribute `name`.
    pub(super) fn lacks<T>(
        &self,
        symbol: SymbolId,
        name: &str,
        span: mltg_runtime::span::Span,
    ) -> Fallible<T> {
        let rule = &self.model.symbol(symbol).name;
        let own: Vec<&str> = self
            .model
            .symbol(symbol)
            .slots
            .iter()
            .filter_map(|&it| Some(&*self.model.declaration(it)?.name.text))
            .collect();
        let mistake = error(span, format!("`{rule}` has no attribute `{name}`"));
        Err(match self.model.declarations.iter().find(|it| it.name.text == name) {
            Some(other) => {
                mistake.with_related(other.name.span, "declared here for other rules").with_help(
                    format!("add `{}` after its `for`", rule.split('<').next().unwrap_or(rule)),
                )
            }
            None => {
                mistake.with_help(did_you_mean(name, own.iter().copied()).unwrap_or_else(|| {
                    let quoted: Vec<String> = own.iter().map(|name| format!("`{name}`")).collect();
                    match quoted.is_empty() {
                        true => format!(
                            "declare it in `attributes {{ synthesized {name}: Type for {rule}; }}`"
                        ),
                        false => format!("it has {}", listed(&quoted, "and")),
                    }
                }))
            }
        })?
    }
}
