//! Counts beside what could be counted. `gather` and `others` collect them; the rest write.

mod gather;
mod html;
mod json;
mod lcov;
mod others;
mod rules;
mod text;

use std::collections::BTreeMap;
use std::fmt;

use mltg_grammar::grammar::InstanceId;
use num_bigint::BigUint;

use self::gather::Gatherer;
use self::others::Others;
use self::rules::{Rule, Status};
pub use self::text::USUAL_GAPS_SHOWN;
use super::Refusal;
use super::measure::Measure;
use super::suite::Suite;

/// Unless it is told otherwise, a report lists so many gaps of a rule, and about so many in all.
const USUAL_GAPS_A_RULE: usize = 1_000;
const USUAL_GAPS: usize = 20_000;

#[derive(Default)]
pub struct Wishes<'a> {
    /// The most gaps of a rule that are listed.
    pub gaps: Option<usize>,
    /// The rules whose gaps are listed, or none for all.
    pub rules: &'a [InstanceId],
    /// Earlier counts to compare with.
    pub earlier: Option<&'a Suite>,
}

/// What a suite covers of a grammar. `Display` gives the report of `mltg cover`.
pub struct Report {
    grammar: String,
    file: String,
    description: String,
    order: usize,
    /// Whether all that cannot happen has been found.
    is_exact: bool,
    /// Each name, with the first error of an incorrect input.
    inputs: Vec<(String, Option<String>)>,
    rules: Vec<Rule>,
    others: Others,
    covered: u64,
    total: BigUint,
}

/// What begins on a line of the description.
#[derive(Default)]
struct Line {
    hits: u64,
    covered: u64,
    total: BigUint,
}

impl Report {
    /// `suite` must be sorted.
    #[doc(hidden)]
    pub fn new(measure: &Measure, suite: &Suite, wishes: &Wishes<'_>) -> Result<Self, Refusal> {
        let (resolved, units) = (&measure.description.resolved, &measure.units);
        let listed = if wishes.rules.is_empty() { units.all.len() } else { wishes.rules.len() };
        let gaps = wishes.gaps.unwrap_or(if measure.order == 0 {
            USUAL_GAPS_A_RULE
        } else {
            (USUAL_GAPS / listed.max(1)).clamp(1, USUAL_GAPS_A_RULE)
        });
        let gatherer = Gatherer::new(measure, suite)?;
        let rules = units.ids().map(|unit| {
            let is_wished = wishes.rules.is_empty() || wishes.rules.contains(&units.get(unit).rule);
            Rule { is_wished, ..gatherer.rule(unit, if is_wished { gaps } else { 0 }) }
        });
        let rules: Vec<Rule> = rules.collect();
        Ok(Self {
            grammar: resolved.header.name.clone(),
            file: measure.name.clone(),
            description: resolved.text.clone(),
            order: measure.order,
            is_exact: measure.trees().machine.contexts.is_exact,
            inputs: suite.inputs.iter().map(|it| (it.name.clone(), it.error.clone())).collect(),
            others: Others::new(&gatherer, &rules, wishes.earlier),
            covered: rules.iter().map(Rule::all_covered).sum(),
            total: rules.iter().map(Rule::all_countable).sum(),
            rules,
        })
    }

    /// The number of parts that the suite reaches.
    pub fn covered(&self) -> u64 {
        self.covered
    }

    /// The number of parts that can happen and are not excluded, or `u128::MAX` if there are more.
    pub fn total(&self) -> u128 {
        u128::try_from(&self.total).unwrap_or(u128::MAX)
    }

    /// From 0 to 100. It is 100 only if there is no gap.
    pub fn percent(&self) -> f64 {
        percent(self.covered, &self.total)
    }

    /// The needs of the plan that are not met, as the plan has them.
    pub fn unmet_needs(&self) -> impl Iterator<Item = &str> {
        self.others.needs.iter().filter(|need| need.is_unmet()).map(|need| &*need.text)
    }

    /// The needs that this order is too low to show, each with the order that it takes.
    #[doc(hidden)]
    pub fn unchecked_needs(&self) -> impl Iterator<Item = (&str, usize)> {
        self.others.needs.iter().filter_map(|need| Some((&*need.text, need.higher_order?)))
    }

    fn lines(&self) -> BTreeMap<usize, Line> {
        let mut lines: BTreeMap<usize, Line> = BTreeMap::new();
        for rule in &self.rules {
            for way in &rule.alternatives {
                let line = lines.entry(way.line).or_default();
                line.hits = line.hits.saturating_add(way.hits);
                line.covered += way.covered;
                line.total += &way.total;
            }
            for counter in
                rule.counters.iter().filter(|it| matches!(it.status, Status::Covered | Status::Gap))
            {
                let line = lines.entry(rule.alternatives[counter.alternative].line).or_default();
                line.covered += u64::from(counter.status == Status::Covered);
                line.total += 1u8;
            }
        }
        lines
    }

    /// The lines of the description, as messages number them.
    fn source_lines(&self) -> impl Iterator<Item = (usize, &str)> {
        (1..).zip(self.description.lines().flat_map(|line| line.split('\r')))
    }
}

fn percent(covered: u64, total: &BigUint) -> f64 {
    match u128::try_from(total) {
        Ok(0) => 100.0,
        Ok(total) => covered as f64 * 100.0 / total as f64,
        Err(_) => 0.0,
    }
}

/// Rounded down, so that only a whole is `100.0%`.
fn percent_text(covered: u64, total: &BigUint) -> String {
    format!("{:.1}%", (percent(covered, total) * 10.0).floor() / 10.0)
}

/// A number for people: one of many digits is cut to `1.23e45`.
fn short(number: &BigUint) -> String {
    let digits = number.to_string();
    if digits.len() <= 15 {
        digits
    } else {
        format!("{}.{}e{}", &digits[..1], &digits[1..3], digits.len() - 1)
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.to_text(false, USUAL_GAPS_SHOWN))
    }
}

impl fmt::Debug for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.summary())
    }
}
