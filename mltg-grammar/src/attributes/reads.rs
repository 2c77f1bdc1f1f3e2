//! Brings what an equation reads to the form in which it stands: up out of groups and lists, where
//! it becomes an option or a vector, and down into them.

use mltg_runtime::span::Span;

use super::Builder;
use super::mentions::{Mentioned, Rust};
use super::model::*;
use crate::report::{Fallible, error};

#[derive(Clone, Copy)]
pub(super) struct Wanted<'a> {
    pub owner: &'a str,
    pub part: Part<'a>,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub(super) enum Part<'a> {
    Attribute(&'a str),
    /// The value of a thread after its last element.
    After(&'a str),
    Token,
    Range,
}

impl Wanted<'_> {
    fn name(&self) -> String {
        match self.part {
            Part::Attribute(attribute) => format!("{}.{attribute}", self.owner),
            Part::After(attribute) => format!("after({}.{attribute})", self.owner),
            Part::Token => self.owner.to_owned(),
            Part::Range => format!("{}.span", self.owner),
        }
    }
}

impl<'a> Builder<'a> {
    /// The places of `form` that have `name`, or else those with a group or a list that holds it.
    /// The first part of a list is not among them.
    pub(super) fn places(&self, form: FormId, name: &str) -> (Vec<u32>, bool) {
        let Form { children, symbol: own, .. } = self.model.form(form);
        let select = |test: &dyn Fn(&Child) -> bool| -> Vec<u32> {
            (1..).zip(children).filter(|(_, child)| test(child)).map(|(place, _)| place).collect()
        };
        let direct = select(&|child| child.names.iter().any(|it| it == name));
        if !direct.is_empty() {
            return (direct, true);
        }
        let holds = |symbol: SymbolId| {
            let inner = self.model.symbol(symbol);
            symbol != *own
                && inner.kind != SymbolKind::Rule
                && inner.forms.iter().any(|&it| self.holds(it, name))
        };
        (select(&|child| child.symbol.is_some_and(holds)), false)
    }

    pub(super) fn holds(&self, form: FormId, name: &str) -> bool {
        !self.places(form, name).0.is_empty()
    }

    pub(super) fn symbol_at(&self, form: FormId, place: u32) -> Option<SymbolId> {
        let form = self.model.form(form);
        place.checked_sub(1).map_or(Some(form.symbol), |index| form.children[index as usize].symbol)
    }

    fn is_token(&self, form: FormId, name: &str) -> bool {
        match (self.places(form, name), self.model.symbol(self.model.form(form).symbol).parent) {
            ((places, _), parent) if places.is_empty() => {
                parent.is_some_and(|(parent, _)| self.is_token(parent, name))
            }
            ((places, is_direct), _) => match self.symbol_at(form, places[0]) {
                Some(inner) if !is_direct => self
                    .model
                    .symbol(inner)
                    .forms
                    .iter()
                    .any(|&it| self.holds(it, name) && self.is_token(it, name)),
                symbol => symbol.is_none(),
            },
        }
    }

    pub(super) fn read(&mut self, form: FormId, wanted: Wanted<'_>) -> Fallible<Read> {
        let symbol = self.model.form(form).symbol;
        let parent = self.model.symbol(symbol).parent;
        let (places, is_direct) = match wanted.part {
            Part::After(attribute) => {
                let end =
                    self.thread_ends.get(&(form, wanted.owner.to_owned(), attribute.to_owned()));
                if let Some(&slot) = end {
                    return Ok(Read {
                        name: wanted.name(),
                        ..self.passed(form, Occurrence { place: 0, slot })
                    });
                }
                (Vec::new(), false)
            }
            _ if wanted.owner == "self" && parent.is_none() => (vec![0], true),
            _ => self.places(form, wanted.owner),
        };
        let occurrence = match (&places[..], parent) {
            (&[place], _) if is_direct => return self.read_here(form, place, wanted),
            (&[place], _) => {
                let inner = self.symbol_at(form, place).unwrap_or_default();
                Occurrence { place, slot: self.carry_up(inner, wanted)? }
            }
            ([], Some(parent)) => {
                Occurrence { place: 0, slot: self.carry_down(symbol, parent, wanted)? }
            }
            ([], None) => Err(error(wanted.span, format!("`{}` needs a thread", wanted.name()))
                .with_hint(
                    "it is what comes out of the list in `list.name = thread(FIRST, NEXT);`",
                ))?,
            (&[first, second, ..], _) => {
                let children = &self.model.form(form).children;
                Err(error(wanted.span, format!("two symbols here are called `{}`", wanted.owner))
                    .with_related(children[first as usize - 1].span, "one")
                    .with_related(children[second as usize - 1].span, "the other"))?
            }
        };
        Ok(Read { name: wanted.name(), ..self.passed(form, occurrence) })
    }

    fn read_here(&mut self, form: FormId, place: u32, wanted: Wanted<'_>) -> Fallible<Read> {
        let symbol = self.symbol_at(form, place);
        let slot = |name| self.named_slot(symbol?, (place == 0).then_some(form), name);
        let (source, ty) = match (wanted.part, symbol) {
            (Part::Attribute(name), _) if let Some(slot) = slot(name) => {
                (Source::Attribute(Occurrence { place, slot }), self.model.slot(slot).ty.clone())
            }
            (Part::Range | Part::Attribute("span"), _) => (Source::Range(place), Type::Range),
            (Part::Token | Part::After(_) | Part::Attribute("text"), _) => {
                (Source::Text(place), Type::Text)
            }
            (Part::Attribute(name), Some(symbol)) => self.lacks(symbol, name, wanted.span)?,
            (Part::Attribute(name), None) => {
                Err(error(wanted.span, format!("a token has no attribute `{name}`")).with_help(
                    format!("`{0}` is its text, and `{0}.span` its bytes", wanted.owner),
                ))?
            }
        };
        Ok(Read::new(source, ty, wanted.name()))
    }

    fn carry_up(&mut self, symbol: SymbolId, wanted: Wanted<'_>) -> Fallible<SlotId> {
        let key = (symbol, Flow::Synthesized, wanted.name());
        if let Some(&slot) = self.carriers.get(&key) {
            return Ok(slot);
        }
        let (forms, is_list) = (
            self.model.symbol(symbol).forms.clone(),
            self.model.symbol(symbol).kind == SymbolKind::List,
        );
        let mut reads = Vec::new();
        for &form in &forms {
            reads.push(if self.holds(form, wanted.owner) {
                Some(self.read(form, wanted)?)
            } else {
                None
            });
        }
        let mut types = reads.iter().flatten().map(|read| read.ty.clone());
        let inner = types.next().unwrap_or(Type::Text);
        if let Some(other) = types.find(|other| other.words() != inner.words()) {
            let (one, other) = (inner.words(), other.words());
            Self::refuse(
                wanted.span,
                format!(
                    "`{}` is `{one}` on one way through the group, and `{other}` on another",
                    wanted.name()
                ),
            )?;
        }
        let has_gap = reads.iter().any(Option::is_none);
        let ty = match (is_list, has_gap) {
            (true, _) => Type::List(Box::new(inner)),
            (false, true) => Type::Option(Box::new(inner)),
            (false, false) => inner,
        };
        let slot = self.add_slot(symbol, &wanted.name(), Flow::Synthesized, ty);
        for (form, read) in forms.into_iter().zip(reads) {
            let (body, reads) = match read {
                Some(read) if is_list => {
                    (Body::Push, vec![self.passed(form, Occurrence { place: 1, slot }), read])
                }
                Some(read) => (if has_gap { Body::Some } else { Body::Copy }, vec![read]),
                None => (if is_list { Body::NewList } else { Body::None }, Vec::new()),
            };
            self.add_hidden(form, wanted.span, Occurrence { place: 0, slot }, body, reads);
        }
        self.carriers.insert(key, slot);
        Ok(slot)
    }

    fn carry_down(
        &mut self,
        symbol: SymbolId,
        (parent, place): (FormId, u32),
        wanted: Wanted<'_>,
    ) -> Fallible<SlotId> {
        let key = (symbol, Flow::Inherited, wanted.name());
        if let Some(&slot) = self.carriers.get(&key) {
            return Ok(slot);
        }
        let read = self.read(parent, wanted)?;
        let slot = self.add_slot(symbol, &wanted.name(), Flow::Inherited, read.ty.clone());
        self.add_hidden(parent, wanted.span, Occurrence { place, slot }, Body::Copy, vec![read]);
        if let Symbol { kind: SymbolKind::List, forms, .. } = self.model.symbol(symbol) {
            let (more, read) = (forms[1], self.passed(forms[1], Occurrence { place: 0, slot }));
            self.add_hidden(
                more,
                wanted.span,
                Occurrence { place: 1, slot },
                Body::Copy,
                vec![read],
            );
        }
        self.carriers.insert(key, slot);
        Ok(slot)
    }

    /// The Rust at `span` as it stands in `form`. It adds to `reads` what that reads.
    pub(super) fn expression(
        &mut self,
        form: FormId,
        span: Span,
        reads: &mut Vec<Read>,
    ) -> Fallible<Expression> {
        let (rust, top) = (Rust::new(self.text, self.tokens, span), self.model.form(form).top);
        let is_parameter = |name: &str| self.header.parameters.iter().any(|it| it.name == name);
        let mut variables: Vec<(Wanted<'_>, &str)> = Vec::new();
        for name in rust.variables() {
            if self.is_token(form, name) {
                variables.push((Wanted { owner: name, part: Part::Token, span }, name));
            } else if name == "span" && !is_parameter(name) {
                variables.push((Wanted { owner: "self", part: Part::Range, span }, name));
            }
        }
        let mut mentions = rust.mentions(|name| name == "self" || self.holds(top, name));
        // A token is a variable, which the user may hide as any other. A node is not.
        mentions
            .retain(|it| !matches!(it.what, Mentioned::Place(owner) if self.is_token(form, owner)));
        for mention in &mentions {
            if let Mentioned::Attribute { owner, .. } | Mentioned::Place(owner) = mention.what
                && owner != "self"
                && !self.is_token(form, owner)
                && let Some(other) = rust.bare_use(owner, &mentions)
            {
                Err(error(other, format!("`{owner}` names a symbol here, so it is no value and no variable can have its name"))
.with_related(mention.span, "this means the symbol"))?;
            }
        }
        for (wanted, name) in variables {
            // `token.span` is rewritten, and needs no variable.
            let is_rewritten = |it: &&super::mentions::Mention<'_>| match it.what {
                Mentioned::Attribute { owner, .. } | Mentioned::Place(owner) => owner == name,
                Mentioned::Builtin => false,
            };
            let uses = rust.variables().iter().filter(|it| **it == name).count();
            if uses > mentions.iter().filter(is_rewritten).count()
                && reads.iter().all(|it| !it.is_variable || it.name != name)
            {
                reads.push(Read {
                    name: name.to_owned(),
                    span: rust.place_of(name).unwrap_or(span),
                    is_variable: true,
                    ..self.read(form, wanted)?
                });
            }
        }
        let mut substitutions = Vec::new();
        for mention in mentions {
            let (owner, part) = match mention.what {
                Mentioned::Attribute { owner, attribute, is_after: true } => {
                    (owner, Part::After(attribute))
                }
                Mentioned::Attribute { owner, attribute, .. } => {
                    (owner, Part::Attribute(attribute))
                }
                Mentioned::Place(owner) => (owner, Part::Range),
                Mentioned::Builtin => {
                    substitutions.push((mention.span, Substitute::Builtin));
                    continue;
                }
            };
            let read = self.read(form, Wanted { owner, part, span: mention.span })?;
            let index = reads
                .iter()
                .position(|it| !it.is_variable && it.source == read.source)
                .unwrap_or_else(|| {
                    reads.push(Read { span: mention.span, is_owned: false, ..read });
                    reads.len() - 1
                });
            reads[index].is_owned |= mention.is_moved;
            substitutions.push((mention.span, Substitute::Read(index)));
        }
        Ok(Expression { span, substitutions })
    }
}
