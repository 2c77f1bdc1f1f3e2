//! What is measured: a description, an order and a plan. It does not change while inputs are counted.

use std::fmt::Write;
use std::sync::OnceLock;

use mltg_grammar::bnf::RuleId;
use mltg_grammar::description::Description;
use mltg_grammar::grammar::InstanceId;
use mltg_grammar::script::Kind;
use mltg_grammar::spell::{self, Detail};
use mltg_runtime::Errors;
use mltg_runtime::diagnostic::Diagnostic;
use mltg_runtime::source::{Source, SourceFile};
use mltg_runtime::span::Span;
use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use super::census::{self, Tally};
use super::decode::{self, Production};
use super::model::{Model, RepeatId, visible};
use super::pattern::PatternId;
use super::plan::{Aim, Plan, Target};
use super::suite::{Part, Suite};
use super::units::{UnitId, Units};
use super::{MOST_ORDER, Refusal, Settings, combination};
use crate::sample::trees::Trees;

/// An `error`, `warning`, `note` or `assert` of the description.
pub struct Message {
    pub span: Span,
}

pub struct Measure {
    pub description: Description,
    /// What reports call the description's file.
    pub name: String,
    pub order: usize,
    pub model: Model,
    pub units: Units,
    pub plan: Plan,
    /// For each rule.
    pub complexities: Vec<BigUint>,
    pub productions: Vec<Production>,
    pub rule_ids: FxHashMap<String, RuleId>,
    pub messages: Vec<Message>,
    trees: OnceLock<Trees>,
    tallies: OnceLock<Result<Vec<Vec<Tally>>, Refusal>>,
}

impl Measure {
    pub fn new(description: Description, settings: &Settings) -> Result<Self, Refusal> {
        let (grammar, order) = (&description.resolved.grammar, settings.order);
        if order > MOST_ORDER {
            return Err(Refusal::new(format!(
                "order {order} passes the limit on the order, {MOST_ORDER}"
            )));
        }
        let model = Model::new(grammar);
        let (plan_name, plan) = &settings.plan;
        let locate = |mistake: Box<Diagnostic>| {
            Errors::locate(vec![*mistake], &Source::single(SourceFile::from_text(plan_name, plan)))
        };
        let mut groups = groups(&model, &settings.separate)?;
        Plan::separate(plan, &model, &mut groups).map_err(locate)?;
        let starts: Vec<_> = grammar.starts.iter().map(|start| start.instance).collect();
        let units = Units::new(&model, &starts, &groups);
        let names = grammar.rule_names.iter().enumerate();
        Ok(Self {
            name: settings
                .name
                .clone()
                .unwrap_or_else(|| format!("{}.mltg", description.resolved.header.name)),
            order,
            plan: Plan::read(plan, &model, &units).map_err(locate)?,
            complexities: combination::complexities(&model, order)?,
            productions: decode::productions(&description),
            rule_ids: names.map(|(index, name)| (name.text.clone(), RuleId::new(index))).collect(),
            messages: messages(&description),
            trees: OnceLock::new(),
            tallies: OnceLock::new(),
            description,
            model,
            units,
        })
    }

    pub fn trees(&self) -> &Trees {
        self.trees.get_or_init(|| Trees::new(&self.description, &self.model, &self.units, None))
    }

    /// For each unit and each of its alternatives.
    pub fn tallies(&self) -> Result<&[Vec<Tally>], Refusal> {
        self.tallies
            .get_or_init(|| census::take(self, self.trees()))
            .as_deref()
            .map_err(Clone::clone)
    }

    /// The patterns that a combination matches, and those that one inside it matches.
    fn matches(&self, unit: UnitId, choices: &[u32]) -> (Vec<PatternId>, Vec<PatternId>) {
        let (rule, patterns) = (self.units.get(unit).rule, &self.plan.patterns);
        let steps = (!patterns.0.is_empty())
            .then(|| combination::steps(&self.model, rule, self.order, choices));
        steps.flatten().map(|steps| patterns.of_steps(rule, &steps)).unwrap_or_default()
    }

    /// Why the plan excludes a combination.
    pub fn combination_excuse(&self, unit: UnitId, choices: &[u32]) -> Option<&str> {
        let (own, inner) = self.matches(unit, choices);
        self.plan.reason(Some(unit), &own).or_else(|| self.plan.reason(None, &inner))
    }

    /// Why the plan excludes a counter: by its name, or with all of its alternative.
    pub fn counter_excuse(
        &self,
        tallies: &[Vec<Tally>],
        unit: UnitId,
        id: RepeatId,
        passes: usize,
    ) -> Option<&str> {
        let named = self.plan.exclusions.iter().find(|it| it.0.names_passes(unit, id, passes));
        let tally = &tallies[unit.index()][self.model.repetition(id).alternative];
        let is_whole = tally.countable == BigUint::ZERO && tally.excluded != BigUint::ZERO;
        named.map(|it| &*it.1).or(is_whole.then_some("its alternative is excluded"))
    }

    /// Whether the hits of `part` are cases of `target`.
    pub fn is_case(&self, target: &Target, part: &Part) -> bool {
        match (target.aim, part) {
            (Aim::Rule(_), &Part::Way(unit, point, _)) => {
                point == self.model.entry(target.rule) && target.unit.is_none_or(|own| own == unit)
            }
            (Aim::Combinations(_), Part::Combination(unit, choices)) => {
                self.units.get(*unit).rule == target.rule
                    && target.names(Some(*unit), &self.matches(*unit, choices).0)
            }
            (_, &Part::Passes(unit, id, passes)) => target.names_passes(unit, id, passes as usize),
            _ => false,
        }
    }

    /// Few inputs of `suite` that show all its parts, and meet the plan's needs as well as all do.
    pub fn subset(&self, suite: &Suite) -> Vec<usize> {
        let parts = &suite.parts.values;
        let cases =
            |target| (0..parts.len()).filter(|&it| self.is_case(target, &parts[it])).collect();
        suite.subset(
            &self
                .plan
                .needs
                .iter()
                .map(|(target, wanted)| (*wanted, cases(target)))
                .collect::<Vec<_>>(),
        )
    }

    /// A part of a rule is written as a plan names it.
    pub fn spell(&self, part: &Part) -> String {
        let (resolved, name) =
            (&self.description.resolved, |unit: &UnitId| &self.units.get(*unit).name);
        match part {
            Part::Way(unit, ..) => name(unit).clone(),
            Part::Combination(unit, choices) => {
                let rule = self.units.get(*unit).rule;
                format!(
                    "{} -> {}",
                    name(unit),
                    combination::spell(&self.model, rule, self.order, choices)
                )
            }
            Part::Passes(unit, id, passes) => {
                format!(
                    "{}: {}",
                    name(unit),
                    self.model.repetition(*id).counter_name(*passes as usize)
                )
            }
            Part::Fault(fault, None) => format!("error: {}", fault.name()),
            Part::Fault(fault, Some(rule)) => {
                format!(
                    "error: {} in {}",
                    fault.name(),
                    resolved.grammar.rule_names[rule.index()].text
                )
            }
            Part::Message(number) => {
                let words = resolved.text[self.messages[*number].span.range()].split_whitespace();
                visible(&words.collect::<Vec<_>>().join(" "))
            }
            Part::Value(field, value) => {
                format!("{} = {value}", resolved.hardware.layout.path(*field))
            }
        }
    }

    /// A hash of all that gives counts their meaning. Comments, layout and the code of actions are
    /// no part of it.
    pub fn fingerprint(&self) -> String {
        let resolved = &self.description.resolved;
        let (grammar, mut text) = (&resolved.grammar, String::new());
        for instance in &grammar.instances {
            _ = write!(text, "\n{}", instance.name);
            for way in &instance.alternatives {
                let precedence = way.precedence.map(|it| it.level);
                _ = write!(
                    text,
                    "|{precedence:?}{}",
                    spell::alternative(grammar, way, Detail::Symbols)
                );
            }
        }
        let levels =
            grammar.precedences.iter().zip(&self.model.spellings).filter(|it| it.0.is_some());
        let mut levels: Vec<_> = levels.map(|it| format!("{it:?}")).collect();
        levels.sort();
        let starts: Vec<_> = grammar.starts.iter().map(|it| it.instance.0).collect();
        let rules: Vec<_> = grammar.rule_names.iter().map(|it| &it.text).collect();
        let fields: Vec<_> =
            resolved.hardware.layout.fields.iter().map(|it| (&it.name, it.width)).collect();
        let words =
            |it: &Message| resolved.text[it.span.range()].split_whitespace().collect::<String>();
        let messages: Vec<_> = self.messages.iter().map(words).collect();
        _ = write!(text, "{levels:?}{starts:?}{rules:?}{fields:?}{messages:?}");
        // FNV-1a, which is the same on every machine.
        let hash = text.bytes().fold(0xcbf2_9ce4_8422_2325u64, |hash, byte| {
            (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
        });
        format!("{hash:016x}")
    }
}

fn groups(model: &Model, names: &[Vec<String>]) -> Result<Vec<Vec<InstanceId>>, Refusal> {
    let mut groups: Vec<Vec<InstanceId>> = vec![Vec::new(); names.len()];
    for (group, name) in
        names.iter().enumerate().flat_map(|(group, names)| names.iter().map(move |it| (group, it)))
    {
        let rule = model.rule_named(name)?;
        if groups.iter().flatten().any(|&known| known == rule) {
            return Err(Refusal::new(format!("`{name}` is named twice to be counted by place")));
        }
        groups[group].push(rule);
    }
    Ok(groups)
}

fn messages(description: &Description) -> Vec<Message> {
    let mut messages = Vec::new();
    for routine in &description.resolved.program.routines {
        routine.body.walk(&mut |node| {
            messages.extend(
                matches!(node.kind, Kind::Message(_)).then_some(Message { span: node.span }),
            );
        });
    }
    messages.sort_by_key(|message| message.span.start);
    messages.dedup_by_key(|message| message.span.start);
    messages
}
