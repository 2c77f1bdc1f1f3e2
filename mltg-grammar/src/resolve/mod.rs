//! Looks up the names of the syntax, makes an instance for each use of a rule with parameters, and
//! checks the whole.

mod declared;
mod doubts;
mod items;
mod natural;
mod sanity;
mod scope;
mod tokens;
mod values;

use std::collections::{HashMap, VecDeque};

use mltg_runtime::diagnostic::counted;
use mltg_runtime::suggest::did_you_mean;

use crate::bnf::RuleId;
use crate::grammar::*;
use crate::hardware::Hardware;
use crate::read::ast::{self, Sections};
use crate::read::{Literal, Name, Token};
use crate::report::{Report, error, warning};
use crate::script::Program;
use crate::sort::Sort;
use tokens::Tokens;

const DEFAULT_LOOKAHEAD: usize = 3;
/// The most items that the instances of rules with parameters may have, and their longest name.
const MOST_EXPANDED_ITEMS: usize = 200_000;
const LONGEST_INSTANCE_NAME: usize = 400;
/// After so many messages, an unknown rule is no longer compared with all the known ones.
const MOST_SUGGESTIONS: usize = 50;

/// The text of a description, and its tokens.
#[derive(Clone, Copy)]
pub struct Written<'a> {
    pub text: &'a str,
    pub tokens: &'a [Token],
}

/// What a name in the syntax stands for.
enum Definition<'a> {
    /// The rules with one left side.
    Rules(Vec<&'a ast::Rule<'a>>),
    Class(usize),
}

/// A parameter, and what is given for it.
#[derive(Clone)]
struct Argument {
    name: String,
    item: Item,
}

struct Resolver<'a> {
    sections: &'a Sections<'a>,
    hardware: &'a Hardware,
    report: &'a mut Report,
    grammar: Grammar,
    tokens: Tokens<'a>,
    definitions: Vec<Definition<'a>>,
    names: HashMap<&'a str, usize>,
    /// For each definition, its rule once it has an instance.
    rules: Vec<Option<RuleId>>,
    instances: HashMap<String, InstanceId>,
    /// Instances whose alternatives are not made yet, with their definitions.
    open: VecDeque<(InstanceId, usize, Vec<Argument>)>,
    items: usize,
    expanded_items: usize,
    /// Whether a part is missing, so that checks of the whole would mislead.
    is_partial: bool,
}

pub fn resolve<'a>(
    written: Written<'a>,
    sections: &'a Sections<'a>,
    hardware: &'a Hardware,
    report: &'a mut Report,
) -> (Grammar, Program) {
    let grammar = Grammar {
        lookahead: sections.lookahead.unwrap_or(DEFAULT_LOOKAHEAD),
        expect: sections.expect,
        has_script: sections.has_script,
        ..Grammar::default()
    };
    let mut resolver = Resolver {
        sections,
        hardware,
        tokens: Tokens::new(sections, report),
        report,
        grammar,
        definitions: Vec::new(),
        names: HashMap::new(),
        rules: Vec::new(),
        instances: HashMap::new(),
        open: VecDeque::new(),
        items: 0,
        expanded_items: 0,
        is_partial: sections.is_partial,
    };
    resolver.define();
    resolver.external();
    resolver.instantiate_all();
    let Resolver { mut grammar, tokens, report, is_partial, .. } = resolver;
    if !sections.is_partial {
        let errors = report.error_count();
        sanity::check(&grammar, is_partial, report);
        grammar.is_sound =
            !is_partial && report.error_count() == errors && !grammar.starts.is_empty();
    }
    tokens.finish(&mut grammar, is_partial, report);
    let program = values::assign(&mut grammar, written, sections, hardware, report);
    (grammar, program)
}

impl<'a> Resolver<'a> {
    fn define(&mut self) {
        for (index, class) in self.hardware.classes.iter().enumerate() {
            self.names.insert(&class.name.text, self.definitions.len());
            self.definitions.push(Definition::Class(index));
        }
        for rule in &self.sections.rules {
            let index = *self.names.entry(&rule.name.text).or_insert(self.definitions.len());
            let mistake =
                |message: &str| error(rule.name.span, format!("`{}` {message}", rule.name.text));
            match self.definitions.get_mut(index) {
                None => self.definitions.push(Definition::Rules(vec![rule])),
                Some(Definition::Rules(rules))
                    if rules[0].parameters.len() == rule.parameters.len() =>
                {
                    rules.push(rule)
                }
                Some(Definition::Rules(rules)) => {
                    self.report.add(
                        mistake("has another number of parameters here")
                            .with_related(rules[0].name.span, "its first rule"),
                    );
                }
                Some(&mut Definition::Class(class)) => {
                    self.report.add(
                        mistake("is a facility class too")
                            .with_related(self.hardware.classes[class].name.span, "the class"),
                    );
                }
            }
            for (index, parameter) in rule.parameters.iter().enumerate() {
                if rule.parameters[..index].iter().any(|earlier| earlier.text == parameter.text) {
                    self.report.add(error(
                        parameter.span,
                        format!("two parameters are called `{}`", parameter.text),
                    ));
                }
            }
        }
        self.rules = vec![None; self.definitions.len()];
    }

    fn instantiate_all(&mut self) {
        // Plain rules come in the order in which they are written, used or not.
        for rule in self.sections.rules.iter().filter(|rule| rule.parameters.is_empty()) {
            if matches!(&self.definitions[self.names[&*rule.name.text]], Definition::Rules(rules) if rules[0].parameters.is_empty())
            {
                self.instance(&rule.name, Vec::new());
            }
        }
        for start in &self.sections.starts {
            if let ItemKind::Rule(instance) = self.item(&start.item, &[]).kind {
                self.grammar.starts.push(Start {
                    instance,
                    span: start.item.span,
                    docs: start.docs.clone(),
                });
            }
        }
        if let Some(span) =
            self.sections.syntax.filter(|_| self.sections.starts.is_empty() && !self.is_partial)
        {
            let first = self.sections.rules.first().map_or("Start", |rule| &rule.name.text);
            self.report.add(
                error(span, "the syntax has no start symbol")
                    .with_help(format!("name one with `-> {first};`")),
            );
            self.is_partial = true;
        }
        while let Some((id, definition, arguments)) = self.open.pop_front() {
            let before = self.items;
            self.grammar.instances[id.index()].alternatives = match &self.definitions[definition] {
                &Definition::Class(class) => self.members(class),
                Definition::Rules(rules) => rules
                    .clone()
                    .into_iter()
                    .flat_map(|rule| self.alternatives_of(rule, &arguments))
                    .collect(),
            };
            self.expanded_items += if arguments.is_empty() { 0 } else { self.items - before };
        }
        for (definition, rule) in self.definitions.iter().zip(&self.rules) {
            if let (Definition::Rules(rules), None, false) = (definition, rule, self.is_partial) {
                self.report.add(warning(
                    rules[0].name.span,
                    format!("rule `{}` is never used", rules[0].name.text),
                ));
            }
        }
    }

    fn alternatives_of(
        &mut self,
        rule: &ast::Rule<'_>,
        arguments: &[Argument],
    ) -> Vec<Alternative> {
        let arguments = renamed(arguments, rule);
        rule.alternatives
            .iter()
            .map(|alternative| self.alternative(alternative, &arguments))
            .collect()
    }

    fn members(&mut self, class: usize) -> Vec<Alternative> {
        let mut alternatives = Vec::new();
        let definition = &self.hardware.classes[class];
        for (index, member) in definition.members.iter().enumerate() {
            let span = member.span;
            let word = ast::Word::Literal(Literal { bytes: member.text.clone().into(), span });
            let kind = self.token(&word);
            let mut alternative = Alternative {
                span,
                items: vec![self.new_item(span, kind)],
                ..Alternative::default()
            };
            if definition.sets_fields {
                let action = self.action(span, Code::Keyword { class, member: index });
                alternative.items.push(self.new_item(span, action));
            } else {
                alternative.value = Value::Code(member.code);
            }
            alternatives.push(alternative);
        }
        alternatives
    }

    fn instance(&mut self, name: &Name, given: Vec<Item>) -> Option<InstanceId> {
        let Some(&index) = self.names.get(&*name.text) else {
            let mut known: Vec<&str> =
                self.sections.rules.iter().map(|rule| &*rule.name.text).collect();
            known.extend(self.hardware.classes.iter().map(|class| &*class.name.text));
            if self.report.diagnostics.len() >= MOST_SUGGESTIONS {
                known.clear();
            }
            let help =
                self.tokens.near_class(&name.text).or_else(|| did_you_mean(&name.text, known));
            self.report
                .add(error(name.span, format!("unknown rule `{}`", name.text)).with_help(help));
            return None;
        };
        let (defined, rules, class) = match &self.definitions[index] {
            Definition::Rules(rules) => (&rules[0].name, rules.clone(), None),
            &Definition::Class(class) => {
                (&self.hardware.classes[class].name, Vec::new(), Some(class))
            }
        };
        let wanted = rules.first().map_or(0, |rule| rule.parameters.len());
        if wanted != given.len() {
            let message = format!(
                "`{}` takes {}, but has {}",
                name.text,
                counted(wanted, "argument"),
                given.len()
            );
            self.report.add(error(name.span, message).with_related(defined.span, "defined here"));
            return None;
        }
        let mut full_name = name.text.clone();
        if !given.is_empty() {
            let names: Vec<String> = given.iter().map(|item| self.spell(item)).collect();
            full_name = format!("{full_name}<{}>", names.join(", "));
        }
        if let Some(&id) = self.instances.get(&full_name) {
            return Some(id);
        }
        if !given.is_empty()
            && (full_name.len() > LONGEST_INSTANCE_NAME
                || self.expanded_items > MOST_EXPANDED_ITEMS)
        {
            let message = format!(
                "`{}` passes the limit on the expansion of parameters, {MOST_EXPANDED_ITEMS} symbols and names of {LONGEST_INSTANCE_NAME} bytes",
                name.text
            );
            self.report.add(
                error(name.span, message)
                    .with_hint("a rule that uses itself must not pass a longer argument"),
            );
            self.open.retain(|(_, _, arguments)| arguments.is_empty());
            return None;
        }
        let rule = *self.rules[index].get_or_insert_with(|| {
            self.grammar.rule_names.push(defined.clone());
            self.grammar.rule_docs.push(rules.iter().flat_map(|rule| rule.docs.clone()).collect());
            RuleId::new(self.grammar.rule_names.len() - 1)
        });
        let arguments: Vec<Argument> =
            given.into_iter().map(|item| Argument { name: String::new(), item }).collect();
        let sort = match class {
            Some(class) if !self.hardware.classes[class].sets_fields => Sort::Int,
            _ => self.declared_sort(&rules, &arguments),
        };
        let id = InstanceId::new(self.grammar.instances.len());
        self.instances.insert(full_name.clone(), id);
        self.grammar.instances.push(Instance {
            name: full_name,
            rule,
            sort,
            class,
            alternatives: Vec::new(),
        });
        self.open.push_back((id, index, arguments));
        Some(id)
    }

    fn spell(&mut self, item: &Item) -> String {
        self.grammar.tokens.clone_from(&self.tokens.uses);
        crate::spell::item(&self.grammar, item, crate::spell::Detail::Bindings)
    }
}

/// `arguments` under the names that `rule` has for its parameters.
fn renamed(arguments: &[Argument], rule: &ast::Rule<'_>) -> Vec<Argument> {
    let pairs = rule.parameters.iter().zip(arguments);
    pairs
        .map(|(name, argument)| Argument { name: name.text.clone(), item: argument.item.clone() })
        .collect()
}
