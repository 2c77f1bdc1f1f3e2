//! Resolves the items of one alternative.

use mltg_runtime::span::Span;

use super::{Argument, Resolver};
use crate::grammar::*;
use crate::read::ast;
use crate::report::error;
use crate::sort::Sort;

impl Resolver<'_> {
    pub(super) fn alternative(
        &mut self,
        written: &ast::Alternative,
        arguments: &[Argument],
    ) -> Alternative {
        let items = written.items.iter().map(|item| self.item(item, arguments)).collect();
        let mut condition_token = |word: &ast::Word| {
            let parameter = arguments.iter().find(
                |argument| matches!(word, ast::Word::Bare(name) if name.text == argument.name),
            );
            match parameter.map(|parameter| &parameter.item.kind) {
                Some(&ItemKind::Token(terminal)) => Some(terminal),
                _ => self.tokens.in_condition(word, self.report),
            }
        };
        let not_after = written.not_after.iter().filter_map(&mut condition_token).collect();
        let not_before = written
            .not_before
            .iter()
            .filter_map(|string| string.iter().map(&mut condition_token).collect())
            .collect();
        self.grammar.has_equations |= !written.equations.is_empty();
        let messages = self.report.diagnostics.len();
        self.tokens.check_conditions(written, self.grammar.lookahead, self.report);
        self.is_partial |= self.report.diagnostics.len() > messages;
        let precedence =
            written.precedence.as_ref().and_then(|word| self.tokens.level(word, self.report));
        Alternative {
            span: written.span,
            precedence,
            not_after,
            not_before,
            items,
            value: Value::Unit,
            equations: written.equations.clone(),
        }
    }

    pub(super) fn item(&mut self, written: &ast::Item, arguments: &[Argument]) -> Item {
        let kind = match &written.kind {
            ast::ItemKind::Token(word) => self.token(word),
            ast::ItemKind::Name(name, given) => {
                match arguments.iter().find(|argument| argument.name == name.text) {
                    Some(argument) if given.is_empty() => self.copy(&argument.item).kind,
                    _ => {
                        let given: Vec<Item> =
                            given.iter().map(|item| self.item(item, arguments)).collect();
                        let instance =
                            match given.iter().find(|item| item.contains(Item::is_action)) {
                                Some(item) => {
                                    self.report.add(
                                        error(item.span, "an argument cannot hold an action")
                                            .with_hint("make it a rule"),
                                    );
                                    None
                                }
                                None => self.instance(name, given),
                            };
                        instance.map_or_else(|| self.missing(), ItemKind::Rule)
                    }
                }
            }
            ast::ItemKind::Group(alternatives) => ItemKind::Group(
                alternatives
                    .iter()
                    .map(|alternative| self.alternative(alternative, arguments))
                    .collect(),
            ),
            ast::ItemKind::Optional(item) => {
                ItemKind::Optional(Box::new(self.item(item, arguments)))
            }
            ast::ItemKind::Repeat { item, bounds, separator } => {
                ItemKind::Repeat(Box::new(Repeat {
                    item: self.item(item, arguments),
                    bounds: *bounds,
                    separator: separator.as_ref().map(|separator| self.item(separator, arguments)),
                    uses_outer_names: false,
                }))
            }
            &ast::ItemKind::Rust { block, is_fallible } => {
                self.action(written.span, Code::Rust { block, is_fallible, uses_span: is_fallible })
            }
            ast::ItemKind::Script(block) => {
                self.action(written.span, Code::Unchecked(block.clone()))
            }
        };
        Item { name: written.binding.clone(), ..self.new_item(written.span, kind) }
    }

    pub(super) fn token(&mut self, word: &ast::Word) -> ItemKind {
        self.tokens.in_syntax(word, self.report).map_or_else(|| self.missing(), ItemKind::Token)
    }

    /// Stands for a symbol whose mistake has been reported. Its value fits everywhere.
    fn missing(&mut self) -> ItemKind {
        self.is_partial = true;
        ItemKind::Group(Vec::new())
    }

    pub(super) fn action(&mut self, span: Span, code: Code) -> ItemKind {
        self.grammar.actions.push(Action { span, code, arguments: Vec::new(), result: Sort::Unit });
        ItemKind::Action(ActionIndex::new(self.grammar.actions.len() - 1))
    }

    pub(super) fn new_item(&mut self, span: Span, kind: ItemKind) -> Item {
        self.items += 1;
        Item {
            id: ItemId::new(self.items - 1),
            span,
            kind,
            name: None,
            binding: None,
            sort: None,
            exports: Vec::new(),
        }
    }

    /// An argument for one more place, where each of its items needs a number of its own.
    fn copy(&mut self, item: &Item) -> Item {
        let kind = match &item.kind {
            ItemKind::Group(alternatives) => ItemKind::Group(
                alternatives
                    .iter()
                    .map(|way| Alternative {
                        items: way.items.iter().map(|item| self.copy(item)).collect(),
                        ..way.clone()
                    })
                    .collect(),
            ),
            ItemKind::Optional(item) => ItemKind::Optional(Box::new(self.copy(item))),
            ItemKind::Repeat(repeat) => ItemKind::Repeat(Box::new(Repeat {
                item: self.copy(&repeat.item),
                separator: repeat.separator.as_ref().map(|separator| self.copy(separator)),
                ..**repeat
            })),
            other => other.clone(),
        };
        Item { name: item.name.clone(), ..self.new_item(item.span, kind) }
    }
}
