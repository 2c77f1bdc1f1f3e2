//! Gives each group and list that matters a symbol, and each alternative the steps that find them.

use super::model::*;
use super::written::Statement;
use crate::grammar::{Alternative, Grammar, Item, ItemKind, Repeat};
use crate::lexicon::TokenName;
use crate::report::{Fallible, error};
use crate::spell::{self, Detail};

/// The most steps that counted repetitions may unroll to.
const MOST_STEPS: usize = 200_000;

pub struct Shaper<'a> {
    grammar: &'a Grammar,
    model: Attributes,
    statements: Vec<(FormId, &'a Statement)>,
}

/// Steps whose jumps count from their own position.
type Steps = Vec<Step>;

/// Gives the symbols and the forms, and each statement with the form in which it stands.
pub fn shape(grammar: &Grammar) -> Fallible<(Attributes, Vec<(FormId, &Statement)>)> {
    let mut shaper = Shaper { grammar, model: Attributes::default(), statements: Vec::new() };
    let mut alternatives = Vec::new();
    for (index, instance) in grammar.instances.iter().enumerate() {
        shaper.model.symbols.push(Symbol { name: instance.name.clone(), ..Symbol::default() });
        for way in &instance.alternatives {
            alternatives.push((shaper.form(SymbolId::new(index), way.span), way));
        }
    }
    for (form, way) in alternatives {
        let steps = shaper.way(form, way, &[]);
        let all = &mut shaper.model.steps;
        if all.len() + steps.len() > MOST_STEPS {
            let message =
                format!("this passes the limit on a grammar with attributes, {MOST_STEPS} steps");
            Err(error(way.span, message).with_hint("lower the counts of its repetitions"))?;
        }
        shaper.model.forms[form.index()].steps = all.len() as u32;
        for step in steps.into_iter().chain([Step::End]) {
            let here = all.len() as u32;
            all.push(match step {
                Step::Fork(distance) => Step::Fork(here.wrapping_add(distance)),
                Step::Jump(distance) => Step::Jump(here.wrapping_add(distance)),
                other => other,
            });
        }
    }
    Ok((shaper.model, shaper.statements))
}

fn choice(mut ways: Vec<Steps>) -> Steps {
    let last = ways.pop().unwrap_or_default();
    ways.into_iter().rev().fold(last, |rest, way| {
        [vec![Step::Fork(way.len() as u32 + 2)], way, vec![Step::Jump(rest.len() as u32 + 1)], rest]
            .concat()
    })
}

impl<'a> Shaper<'a> {
    fn form(&mut self, symbol: SymbolId, span: mltg_runtime::span::Span) -> FormId {
        let id = FormId::new(self.model.forms.len());
        let top =
            self.model.symbol(symbol).parent.map_or(id, |(parent, _)| self.model.form(parent).top);
        self.model.forms.push(Form { symbol, top, span, ..Form::default() });
        self.model.symbols[symbol.index()].forms.push(id);
        id
    }

    fn child(
        &mut self,
        form: FormId,
        symbol: Option<SymbolId>,
        names: &[String],
        item: &Item,
    ) -> u32 {
        let children = &mut self.model.forms[form.index()].children;
        children.push(Child { symbol, names: names.to_vec(), span: item.span });
        children.len() as u32
    }

    /// A symbol for `item`, as the next child of `form`.
    fn symbol(&mut self, form: FormId, item: &Item, kind: SymbolKind) -> SymbolId {
        let id = SymbolId::new(self.model.symbols.len());
        let parent = Some((form, self.child(form, Some(id), &[], item)));
        let name = spell::item(self.grammar, item, Detail::Symbols);
        self.model.symbols.push(Symbol { name, kind, parent, ..Symbol::default() });
        id
    }

    /// The `names` of the group around it go to its one rule, or else to its one token.
    fn way(&mut self, form: FormId, way: &'a Alternative, names: &[String]) -> Steps {
        self.statements.extend(way.equations.iter().map(|statement| (form, statement)));
        let is_class = |item: &Item| match item.kind {
            ItemKind::Token(it) => {
                matches!(self.grammar.tokens[it.index()].token, TokenName::Class(_))
            }
            _ => false,
        };
        let tests: [&dyn Fn(&Item) -> bool; 3] = [
            &|item| item.contains(|item| matches!(item.kind, ItemKind::Rule(_))),
            &|item| item.contains(is_class),
            &|item| !item.is_action(),
        ];
        let mut candidates =
            tests.iter().map(|test| way.items.iter().filter(|item| test(item)).collect::<Vec<_>>());
        let named = candidates
            .find(|items| !items.is_empty())
            .filter(|items| items.len() == 1)
            .map(|items| items[0].id);
        let mut steps = Vec::new();
        for item in &way.items {
            steps.extend(self.item(form, item, if named == Some(item.id) { names } else { &[] }));
        }
        steps
    }

    fn item(&mut self, form: FormId, item: &'a Item, outer_names: &[String]) -> Steps {
        let mut names = outer_names.to_vec();
        names.extend(item.name.iter().map(|name| name.text.clone()));
        let matters = !names.is_empty() || matters(item);
        match &item.kind {
            ItemKind::Action(_) => Vec::new(),
            ItemKind::Token(terminal) if names.is_empty() => vec![Step::Skip(terminal.0)],
            ItemKind::Token(terminal) => {
                self.child(form, None, &names, item);
                vec![Step::Token(terminal.0)]
            }
            ItemKind::Rule(instance) => {
                self.child(form, Some(SymbolId(instance.0)), &names, item);
                vec![Step::Node(SymbolId(instance.0))]
            }
            ItemKind::Group(ways) if ways.len() == 1 || !matters => {
                choice(ways.iter().map(|way| self.way(form, way, &names)).collect())
            }
            ItemKind::Group(ways) => {
                let symbol = self.symbol(form, item, SymbolKind::Group);
                let ways = ways.iter().map(|way| {
                    let inner = self.form(symbol, way.span);
                    made(inner, self.way(inner, way, &names))
                });
                choice(ways.collect())
            }
            ItemKind::Optional(inner) => choice(self.optional(form, item, inner, &names).into()),
            ItemKind::Repeat(repeat) if !matters => {
                let pass = self.item(form, &repeat.item, &[]);
                let separator =
                    repeat.separator.iter().flat_map(|it| self.item(form, it, &[])).collect();
                repetition(repeat, &pass, &[separator, pass.clone()].concat())
            }
            ItemKind::Repeat(repeat) => self.list(form, item, repeat, &names),
        }
    }

    /// The steps with `inner`, and those without.
    fn optional(
        &mut self,
        form: FormId,
        item: &Item,
        inner: &'a Item,
        names: &[String],
    ) -> [Steps; 2] {
        if names.is_empty() && !matters(inner) {
            return [self.item(form, inner, &[]), Vec::new()];
        }
        let symbol = self.symbol(form, item, SymbolKind::Group);
        let (present, absent) = (self.form(symbol, inner.span), self.form(symbol, item.span));
        [made(present, self.item(present, inner, names)), made(absent, Vec::new())]
    }

    fn list(&mut self, form: FormId, item: &Item, repeat: &'a Repeat, names: &[String]) -> Steps {
        let symbol = self.symbol(form, item, SymbolKind::List);
        self.model.symbols[symbol.index()].bounds = (repeat.bounds.least, repeat.bounds.most);
        let (empty, more) = (self.form(symbol, item.span), self.form(symbol, repeat.item.span));
        self.child(more, Some(symbol), &[], item);
        let separator = repeat.separator.as_ref().map(|it| self.optional(more, it, it, &[]));
        let [with, without] = separator.unwrap_or_default();
        let pass = [self.item(more, &repeat.item, names), vec![Step::Make(more)]].concat();
        let passes = repetition(repeat, &[without, pass.clone()].concat(), &[with, pass].concat());
        [vec![Step::Open, Step::Make(empty)], passes, vec![Step::Close]].concat()
    }
}

fn made(form: FormId, steps: Steps) -> Steps {
    [vec![Step::Open], steps, vec![Step::Make(form), Step::Close]].concat()
}

/// Whether it holds a rule, a name or an equation.
fn matters(item: &Item) -> bool {
    item.contains(|item| match &item.kind {
        ItemKind::Rule(_) => true,
        ItemKind::Group(ways) if ways.iter().any(|way| !way.equations.is_empty()) => true,
        _ => item.name.is_some() && !item.is_action(),
    })
}

fn repetition(repeat: &Repeat, first: &[Step], later: &[Step]) -> Steps {
    let (least, most) = (repeat.bounds.least, repeat.bounds.most);
    let (mut steps, mut forks) = (Vec::new(), Vec::new());
    for index in 0..most.unwrap_or(least.max(1)) {
        if steps.len() > MOST_STEPS {
            break;
        }
        if index >= least {
            forks.push(steps.len());
            steps.push(Step::Fork(0));
        }
        steps.extend(if index == 0 { first } else { later });
    }
    if most.is_none() {
        forks.push(steps.len());
        steps.push(Step::Fork(0));
        steps.extend(later);
        steps.push(Step::Jump((later.len() as u32 + 1).wrapping_neg()));
    }
    for fork in forks {
        steps[fork] = Step::Fork((steps.len() - fork) as u32);
    }
    steps
}
