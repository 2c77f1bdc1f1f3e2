//! Finds the counts of each rule's parts, and inputs for its gaps.

use mltg_grammar::spell::{self, Detail};
use mltg_runtime::source::lines::LineIndex;
use mltg_runtime::span::Span;

use super::rules::{Alternative, Row, Rule, Status};
use crate::coverage::census::Tally;
use crate::coverage::measure::Measure;
use crate::coverage::model::{Point, PointId, visible};
use crate::coverage::suite::{Count, Part, Suite};
use crate::coverage::units::UnitId;
use crate::coverage::{Refusal, combination};
use crate::sample::dice::Dice;
use crate::sample::trees::{MOST_TOKENS, Seeker, Witness};
use crate::sample::writer::{Style, Writer};

/// For each gap that is to be listed, so many other combinations may be passed over.
const PASSED_A_GAP: usize = 50;

pub struct Gatherer<'a> {
    pub measure: &'a Measure,
    pub suite: &'a Suite,
    pub counts: Vec<Count>,
    pub tallies: &'a [Vec<Tally>],
    lines: LineIndex,
    /// There is none for an external lexer.
    writer: Option<Writer<'a>>,
    /// For each unit.
    used_in: Vec<Vec<(String, usize)>>,
}

impl<'a> Gatherer<'a> {
    pub fn new(measure: &'a Measure, suite: &'a Suite) -> Result<Self, Refusal> {
        let Measure { description, model, units, .. } = measure;
        let lines = LineIndex::new(description.resolved.text.as_bytes());
        let mut used_in = vec![Vec::new(); units.all.len()];
        for user in units.ids() {
            for (point, rule) in model.uses(units.get(user).rule) {
                let place = (
                    units.get(user).name.clone(),
                    lines.line(model.spans[point.index()].start as usize),
                );
                used_in[units.below(user, point, rule).index()].push(place);
            }
        }
        used_in.iter_mut().for_each(Vec::dedup);
        let writer =
            description.resolved.grammar.external.is_none().then(|| Writer::new(description));
        Ok(Self {
            measure,
            suite,
            counts: suite.counts(),
            tallies: measure.tallies()?,
            lines,
            writer,
            used_in,
        })
    }

    pub fn line(&self, span: Span) -> usize {
        self.lines.line(span.start as usize)
    }

    pub fn count(&self, part: &Part) -> Count {
        self.suite.parts.find(part).map(|number| self.counts[number].clone()).unwrap_or_default()
    }

    /// It lists up to so many `gaps`.
    pub fn rule(&self, unit: UnitId, gaps: usize) -> Rule {
        let Measure { description, model, units, .. } = self.measure;
        let (grammar, id, tallies) =
            (&description.resolved.grammar, units.get(unit).rule, &self.tallies[unit.index()]);
        let combinations = self.combinations(unit, gaps);
        let (mut alternatives, mut count) = (Vec::new(), Count::default());
        for (number, (way, tally)) in
            grammar.instance(id).alternatives.iter().zip(tallies).enumerate()
        {
            let own = self.count(&Part::Way(unit, model.entry(id), number as u32));
            count.hits = count.hits.saturating_add(own.hits);
            count.inputs.extend(own.inputs);
            let text = visible(&spell::alternative(grammar, way, Detail::Symbols));
            alternatives.push(Alternative {
                text,
                line: self.line(way.span),
                hits: own.hits,
                covered: 0,
                total: tally.countable.clone(),
            });
        }
        count.inputs.sort_unstable();
        count.inputs.dedup();
        combinations.iter().for_each(|row| {
            alternatives[row.alternative].covered += u64::from(row.status == Status::Covered)
        });
        Rule {
            name: units.get(unit).name.clone(),
            line: self.line(model.rule(id).span),
            complexity: self.measure.complexities[id.index()].clone(),
            total: tallies.iter().map(|it| &it.countable).sum(),
            covered: alternatives.iter().map(|it| it.covered).sum(),
            excluded: tallies.iter().map(|it| &it.excluded).sum(),
            used_in: self.used_in[unit.index()].clone(),
            groups: self.groups(unit),
            counters: self.counters(unit, gaps > 0),
            is_wished: true,
            count,
            alternatives,
            combinations,
        }
    }

    fn groups(&self, unit: UnitId) -> Vec<(String, usize, Vec<u64>)> {
        let Measure { description, model, units, .. } = self.measure;
        let mut points = model.rule(units.get(unit).rule).points.clone();
        points.next_back();
        let forks = points.filter_map(|at| match &model.points[at] {
            Point::Fork(ways) => Some((model.spans[at], PointId::new(at), ways.len() as u32)),
            _ => None,
        });
        let mut forks: Vec<_> = forks.collect();
        forks.sort_by_key(|it| it.0.start);
        let group = |(span, point, ways): (Span, _, u32)| {
            let text = description.resolved.text[span.range()]
                .split_whitespace()
                .collect::<Vec<_>>()
                .join(" ");
            (
                visible(&text),
                self.line(span),
                (0..ways).map(|way| self.count(&Part::Way(unit, point, way)).hits).collect(),
            )
        };
        forks.into_iter().map(group).collect()
    }

    fn combinations(&self, unit: UnitId, mut gaps: usize) -> Vec<Row> {
        let Measure { model, units, order, .. } = self.measure;
        let (rule, parts) = (units.get(unit).rule, &self.suite.parts.values);
        let row = |choices: &[u32], status, count, example| Row {
            text: combination::spell(model, rule, *order, choices),
            alternative: choices[0] as usize,
            key: choices.to_vec(),
            status,
            count,
            example,
        };
        let excuse = |choices: &[u32]| {
            self.measure.combination_excuse(unit, choices).map(|it| Status::Excluded(it.to_owned()))
        };
        let first = parts.partition_point(|part| *part < Part::Combination(unit, [].into()));
        let shown =
            parts.iter().zip(&self.counts).skip(first).map_while(|(part, count)| match part {
                Part::Combination(own, choices) if *own == unit => Some(row(
                    choices,
                    excuse(choices).unwrap_or(Status::Covered),
                    count.clone(),
                    None,
                )),
                _ => None,
            });
        let mut rows: Vec<Row> = shown.collect();

        let mut seeker = Seeker::new(self.measure.trees(), model, (unit, rule), *order);
        // The alternatives take turns, so that a large one does not hide the others.
        let ways = 0..model.alternatives(rule).len();
        let mut open: std::collections::VecDeque<_> =
            ways.map(|way| combination::all(model, rule, way, *order)).collect();
        let (mut others, mut budget) =
            (gaps, gaps.saturating_mul(PASSED_A_GAP).saturating_add(rows.len() + open.len()));
        while let Some(mut all) = open.pop_front().filter(|_| gaps > 0 && budget > 0) {
            let Some(choices) = all.next() else { continue };
            open.push_back(all);
            budget -= 1;
            if self.suite.parts.find(&Part::Combination(unit, choices[..].into())).is_some() {
                continue;
            }
            let witness = seeker.find(&choices);
            match witness.as_ref().map_or(Some(Status::Impossible), |_| excuse(&choices)) {
                Some(_) if others == 0 => {}
                Some(status) => {
                    others -= 1;
                    rows.push(row(&choices, status, Count::default(), None));
                }
                None => {
                    gaps -= 1;
                    rows.push(row(
                        &choices,
                        Status::Gap,
                        Count::default(),
                        witness.and_then(|it| self.example(&it)),
                    ));
                }
            }
        }
        rows.sort_by(|a, b| a.key.cmp(&b.key));
        rows
    }

    fn counters(&self, unit: UnitId, wants_examples: bool) -> Vec<Row> {
        let (model, mut rows) = (&self.measure.model, Vec::new());
        for &id in &model.rule(self.measure.units.get(unit).rule).repetitions {
            let repetition = model.repetition(id);
            for passes in repetition.counters() {
                let count = self.count(&Part::Passes(unit, id, passes as u32));
                let witness = (count.hits == 0)
                    .then(|| self.measure.trees().with_passes(model, unit, id, passes));
                let status =
                    match (&witness, self.measure.counter_excuse(self.tallies, unit, id, passes)) {
                        (Some(None), _) => Status::Impossible,
                        (_, Some(reason)) => Status::Excluded(reason.to_owned()),
                        (None, None) => Status::Covered,
                        (Some(Some(_)), None) => Status::Gap,
                    };
                let example = witness
                    .flatten()
                    .filter(|_| wants_examples && status == Status::Gap)
                    .and_then(|it| self.example(&it));
                let (text, key) = (repetition.counter_name(passes), vec![id.0, passes as u32]);
                rows.push(Row {
                    text,
                    alternative: repetition.alternative,
                    key,
                    status,
                    count,
                    example,
                });
            }
        }
        rows
    }

    fn example(&self, witness: &Witness) -> Option<String> {
        let tokens = (witness.text.length <= MOST_TOKENS).then(|| witness.text.tokens())?;
        let Some(writer) = &self.writer else {
            return Some(
                tokens
                    .iter()
                    .map(|it| &*self.measure.model.spellings[it.index()])
                    .collect::<Vec<_>>()
                    .join(" "),
            );
        };
        let text = writer.sentence(witness.start, tokens, Style::Plain, &mut Dice::new(0, &[]))?;
        Some(
            String::from_utf8(text)
                .unwrap_or_else(|bytes| bytes.as_bytes().escape_ascii().to_string()),
        )
    }
}
