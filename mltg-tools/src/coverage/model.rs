//! The user's rules as a graph of points, which the turns of a parse walk through.

use std::ops::Range;

use mltg_grammar::grammar::{Alternative, Bounds, Grammar, InstanceId, Item, ItemKind};
use mltg_grammar::lower::route::Turn;
use mltg_grammar::spell::{self, Detail};
use mltg_runtime::span::Span;
use mltg_runtime::tables::Terminal;

mltg_runtime::index_type! {
    /// A place between the symbols of a rule. What follows a point has a lower number.
    PointId(u32);
    RepeatId(u32);
}

#[derive(Clone, Debug)]
pub enum Point {
    End,
    Token(Terminal, PointId),
    Rule(InstanceId, PointId),
    /// The alternatives of a rule, a group or an option.
    Fork(Vec<PointId>),
    Open(RepeatId),
    /// Inside a repetition, between its passes and separators.
    Between(RepeatId),
}

#[derive(Clone, Debug)]
pub struct Repetition {
    pub bounds: Bounds,
    pub open: PointId,
    pub body: PointId,
    pub separator: Option<PointId>,
    pub between: PointId,
    pub after: PointId,
    /// The rule's alternative that it stands in.
    pub alternative: usize,
    /// As written, with `#2` and so on if the rule has equal ones before it.
    pub name: String,
    pub span: Span,
}

pub struct Rule {
    pub name: String,
    pub span: Span,
    /// Its points. The last is the fork of its alternatives, and the first its end.
    pub points: Range<usize>,
    /// In the order of the description.
    pub repetitions: Vec<RepeatId>,
}

#[derive(Default)]
pub struct Model {
    pub rules: Vec<Rule>,
    pub points: Vec<Point>,
    /// For each point, the text of what comes next.
    pub spans: Vec<Span>,
    pub repetitions: Vec<Repetition>,
    /// For each terminal.
    pub spellings: Vec<String>,
}

impl Model {
    pub fn new(grammar: &Grammar) -> Self {
        let spelling = |index| visible(&grammar.spelling(Terminal::new(index)));
        let spellings = (0..grammar.tokens.len()).map(spelling).collect();
        let mut model = Self { spellings, ..Self::default() };
        for (index, instance) in grammar.instances.iter().enumerate() {
            let span = grammar.instance_span(InstanceId::new(index));
            let (first, first_repetition) = (model.points.len(), model.repetitions.len());
            let end = model.add(Point::End, span);
            let ways = instance.alternatives.iter().enumerate();
            let ways = ways.map(|(number, way)| model.sequence(grammar, way, number, end));
            let fork = Point::Fork(ways.collect());
            model.add(fork, span);
            let repetitions = model.name_repetitions(first_repetition);
            let (name, points) = (visible(&instance.name), first..model.points.len());
            model.rules.push(Rule { name, span, points, repetitions });
        }
        model
    }

    pub fn rule(&self, id: InstanceId) -> &Rule {
        &self.rules[id.index()]
    }

    pub fn rule_named(&self, name: &str) -> Result<InstanceId, super::Refusal> {
        self.rule_ids().find(|&rule| self.rule(rule).name == name).ok_or_else(|| {
            let help =
                mltg_runtime::suggest::did_you_mean(name, self.rules.iter().map(|it| &*it.name));
            super::Refusal::new(format!("`{name}` is not a rule of this description"))
                .with_help(help)
        })
    }

    pub fn rule_ids(&self) -> impl Iterator<Item = InstanceId> + use<> {
        (0..self.rules.len()).map(InstanceId::new)
    }

    pub fn point(&self, id: PointId) -> &Point {
        &self.points[id.index()]
    }

    pub fn repetition(&self, id: RepeatId) -> &Repetition {
        &self.repetitions[id.index()]
    }

    pub fn entry(&self, rule: InstanceId) -> PointId {
        PointId::new(self.rule(rule).points.end - 1)
    }

    pub fn alternatives(&self, rule: InstanceId) -> &[PointId] {
        match self.point(self.entry(rule)) {
            Point::Fork(ways) => ways,
            _ => unreachable!("a rule begins with its fork"),
        }
    }

    /// The rules that `rule` mentions, each with its point, in the order of the description.
    pub fn uses(&self, rule: InstanceId) -> Vec<(PointId, InstanceId)> {
        let points = self.rule(rule).points.clone().rev().map(PointId::new);
        let mut uses: Vec<_> = points
            .filter_map(|id| match *self.point(id) {
                Point::Rule(used, _) => Some((id, used)),
                _ => None,
            })
            .collect();
        uses.sort_by_key(|(id, _)| self.spans[id.index()].start);
        uses
    }

    pub fn after_symbol(&self, from: PointId) -> PointId {
        match *self.point(from) {
            Point::Token(_, next) | Point::Rule(_, next) => next,
            _ => unreachable!("productions follow the rules that they come from"),
        }
    }

    pub fn after_turn(&self, from: PointId, turn: Turn) -> PointId {
        match (self.point(from), turn) {
            (Point::Fork(ways), Turn::Way(way)) => ways[way as usize],
            (&Point::Open(id), Turn::Open) => self.repetition(id).between,
            (&Point::Between(id), Turn::Pass) => self.repetition(id).body,
            (&Point::Between(id), Turn::Done) => self.repetition(id).after,
            (&Point::Between(id), Turn::Separator) => self.repetition(id).separator.unwrap_or(from),
            _ => unreachable!("routes follow the rules that they come from"),
        }
    }

    fn add(&mut self, point: Point, span: Span) -> PointId {
        self.points.push(point);
        self.spans.push(span);
        PointId::new(self.points.len() - 1)
    }

    fn sequence(
        &mut self,
        grammar: &Grammar,
        way: &Alternative,
        top: usize,
        next: PointId,
    ) -> PointId {
        way.items.iter().rev().fold(next, |next, item| self.item(grammar, item, top, next))
    }

    /// The reader bounds the depth of items.
    fn item(&mut self, grammar: &Grammar, item: &Item, top: usize, next: PointId) -> PointId {
        let point = match &item.kind {
            ItemKind::Action(_) => return next,
            &ItemKind::Token(terminal) => Point::Token(terminal, next),
            &ItemKind::Rule(id) => Point::Rule(id, next),
            ItemKind::Group(ways) if mltg_grammar::grammar::is_only_parentheses(ways) => {
                return self.sequence(grammar, &ways[0], top, next);
            }
            ItemKind::Group(ways) => {
                Point::Fork(ways.iter().map(|way| self.sequence(grammar, way, top, next)).collect())
            }
            ItemKind::Optional(inner) => {
                Point::Fork(vec![self.item(grammar, inner, top, next), next])
            }
            ItemKind::Repeat(repeat) => {
                let between = self.add(Point::End, item.span);
                let separator =
                    repeat.separator.as_ref().map(|it| self.item(grammar, it, top, between));
                let body = self.item(grammar, &repeat.item, top, between);
                let id = RepeatId::new(self.repetitions.len());
                self.points[between.index()] = Point::Between(id);
                self.repetitions.push(Repetition {
                    bounds: repeat.bounds,
                    open: PointId::new(self.points.len()),
                    body,
                    separator,
                    between,
                    after: next,
                    alternative: top,
                    name: visible(&spell::item(grammar, item, Detail::Symbols)),
                    span: item.span,
                });
                Point::Open(id)
            }
        };
        self.add(point, item.span)
    }

    fn name_repetitions(&mut self, first: usize) -> Vec<RepeatId> {
        let mut ids: Vec<_> = (first..self.repetitions.len()).map(RepeatId::new).collect();
        ids.sort_by_key(|&id| (self.repetition(id).span.start, !id.0));
        let mut seen = std::collections::HashMap::new();
        for id in &ids {
            let name = &mut self.repetitions[id.index()].name;
            let count: &mut usize = seen.entry(name.clone()).or_default();
            *count += 1;
            if *count > 1 {
                *name += &format!(" #{count}");
            }
        }
        ids
    }
}

impl Repetition {
    /// The number of passes from which on they share one counter.
    pub fn many(&self) -> usize {
        self.bounds.least.max(1) + 1
    }

    /// The numbers of passes that have a counter: 0, 1 and 2 for `*`, and 1 and 2 for `+`.
    pub fn counters(&self) -> impl Iterator<Item = usize> + use<> {
        self.bounds.least..=self.many().min(self.bounds.most.unwrap_or(usize::MAX))
    }

    /// `Attr* = 2+`.
    pub fn counter_name(&self, passes: usize) -> String {
        let is_open = passes == self.many() && self.bounds.most != Some(passes);
        format!("{} = {passes}{}", self.name, if is_open { "+" } else { "" })
    }
}

/// `text` on one line, with nothing that a terminal would obey.
pub fn visible(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        match character.is_control() {
            true => shown.extend(character.escape_default()),
            false => shown.push(character),
        }
    }
    shown
}
