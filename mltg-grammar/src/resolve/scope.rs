//! The names that an action can see, and those that outlive the group that binds them.

use mltg_runtime::span::Span;

use crate::grammar::{Binding, BindingId, Export};
use crate::report::{Report, error};
use crate::sort::Sort;

#[derive(Clone, Copy)]
pub struct Visible {
    pub binding: BindingId,
    /// Why it cannot be used, if that is so.
    pub obstacle: Option<Obstacle>,
    /// Whether it comes from a group, and so may be bound again as long as no action uses it.
    pub is_export: bool,
}

#[derive(Clone, Copy)]
pub enum Obstacle {
    /// It is also bound at this place.
    Twice(Span),
    OtherType(Span),
    InRepetition,
}

#[derive(Default)]
pub struct Scope {
    pub visible: Vec<Visible>,
    /// Where the names of the innermost alternative start.
    floor: usize,
}

impl Scope {
    pub fn enter(&mut self) -> usize {
        std::mem::replace(&mut self.floor, self.visible.len())
    }

    /// Gives the names bound since [`Self::enter`] returned `outer`.
    pub fn leave(&mut self, outer: usize) -> Vec<Visible> {
        self.visible.split_off(std::mem::replace(&mut self.floor, outer))
    }

    pub fn add(&mut self, mut new: Visible, bindings: &[Binding], report: &mut Report) {
        let name = &bindings[new.binding.index()].name;
        let same = self
            .visible
            .iter()
            .rposition(|old| bindings[old.binding.index()].name.text == name.text);
        if let Some(index) = same {
            let old = self.visible[index];
            let span = bindings[old.binding.index()].name.span;
            // An inner name hides an outer one, and takes nothing from it afterwards.
            if index >= self.floor && new.is_export && !old.is_export {
                return;
            } else if index >= self.floor && !old.is_export {
                report.add(
                    error(name.span, format!("`{}` is bound twice", name.text))
                        .with_related(span, "first bound here"),
                );
            } else if index >= self.floor {
                self.visible.remove(index);
                if new.is_export && !matches!(old.obstacle, Some(Obstacle::InRepetition)) {
                    new.obstacle = Some(Obstacle::Twice(span));
                }
            }
        }
        self.visible.push(new);
    }

    /// Adds a name that every other of its spelling hides.
    pub fn add_hidden(&mut self, new: Visible, bindings: &[Binding]) {
        let name = |visible: &Visible| &bindings[visible.binding.index()].name.text;
        if self.visible.iter().all(|old| name(old) != name(&new)) {
            self.visible.push(new);
        }
    }

    /// The names that no inner one hides.
    pub fn unhidden(&self, bindings: &[Binding]) -> Vec<Visible> {
        let name = |visible: &Visible| &bindings[visible.binding.index()].name.text;
        let is_hidden = |index: usize| {
            self.visible[index + 1..].iter().any(|inner| name(inner) == name(&self.visible[index]))
        };
        (0..self.visible.len())
            .filter(|&index| !is_hidden(index))
            .map(|index| self.visible[index])
            .collect()
    }

    /// Makes the names bound on the `ways` through a group visible after it.
    pub fn export(
        &mut self,
        ways: &[Vec<Visible>],
        bindings: &mut Vec<Binding>,
        report: &mut Report,
    ) -> Vec<Export> {
        let mut exports: Vec<Export> = Vec::new();
        let mut done = Vec::new();
        for first in ways.iter().flatten() {
            let mut binding = bindings[first.binding.index()].clone();
            if done.contains(&binding.name.text) {
                continue;
            }
            done.push(binding.name.text.clone());
            let same = |way: &Vec<Visible>| {
                way.iter()
                    .copied()
                    .find(|other| bindings[other.binding.index()].name.text == binding.name.text)
            };
            let inner: Vec<Option<Visible>> = ways.iter().map(same).collect();
            let mut obstacle = None;
            binding.sort = binding.present_sort().clone();
            binding.may_be_absent = inner
                .iter()
                .any(|way| way.is_none_or(|it| bindings[it.binding.index()].may_be_absent));
            for visible in inner.iter().flatten() {
                let other = &bindings[visible.binding.index()];
                binding.class = binding.class.filter(|&class| other.class == Some(class));
                obstacle = obstacle.or(visible.obstacle);
                match binding.sort.join(other.present_sort()) {
                    Some(sort) => binding.sort = sort,
                    None => obstacle = Some(Obstacle::OtherType(other.name.span)),
                }
            }
            if binding.may_be_absent {
                binding.sort = Sort::Option(Box::new(binding.sort));
            }
            let outer = BindingId::new(bindings.len());
            bindings.push(binding);
            if obstacle.is_none() {
                exports.push(Export {
                    outer,
                    inner: inner.iter().map(|way| way.map(|visible| visible.binding)).collect(),
                });
            }
            self.add(Visible { binding: outer, obstacle, is_export: true }, bindings, report);
        }
        exports
    }
}

impl Visible {
    /// Reports that the action at `span` uses this, if it may not.
    pub fn check_use(&self, span: Span, bindings: &[Binding], report: &mut Report) {
        let Some(obstacle) = self.obstacle else { return };
        let name = &bindings[self.binding.index()].name;
        let mistake = |why: &str| {
            error(span, format!("this action uses `{}`, which {why}", name.text))
                .with_related(name.span, "bound here")
        };
        report.add(match obstacle {
            Obstacle::Twice(other) => mistake("two groups bind")
                .with_related(other, "and here")
                .with_hint("rename one of them"),
            Obstacle::OtherType(other) => {
                mistake("has no one type").with_related(other, "and here, with another type")
            }
            Obstacle::InRepetition => mistake("is bound inside a repetition")
                .with_hint("bind the whole repetition, or move the action into it"),
        });
    }
}
