//! What a report holds beside the rules: needs, errors, messages, fields, facilities and changes.

use mltg_runtime::layout::FieldId;

use super::gather::Gatherer;
use super::rules::Rule;
use crate::coverage::measure::Measure;
use crate::coverage::model::visible;
use crate::coverage::plan::{Aim, Target};
use crate::coverage::suite::{Count, Part, Suite};

/// The unused values of a field are listed if it has at most so many bits.
const MOST_LISTED_BITS: u32 = 8;

pub struct Need {
    pub text: String,
    pub wanted: u64,
    pub cases: u64,
    /// The order that it takes, if that is higher than the report's.
    pub higher_order: Option<usize>,
}

impl Need {
    pub fn is_unmet(&self) -> bool {
        self.higher_order.is_none() && self.cases < self.wanted
    }
}

pub struct Mistake {
    pub kind: &'static str,
    pub rule: Option<String>,
    pub count: Count,
}

pub struct Message {
    pub text: String,
    pub line: usize,
    pub count: Count,
}

pub struct Field {
    pub name: String,
    pub width: u32,
    /// Each with the number of words that have it.
    pub values: Vec<(i128, u64)>,
    /// For a narrow field.
    pub unused: Option<Vec<i128>>,
    /// The bits, from the lowest, that have one value in all words.
    pub constant_bits: Vec<u32>,
}

pub struct Class {
    pub name: String,
    /// Each with the number of its uses.
    pub members: Vec<(String, u64)>,
}

/// The parts that only this run has, and those that only the earlier one has.
pub struct Changes {
    pub gained: Vec<String>,
    pub lost: Vec<String>,
}

pub struct Others {
    pub needs: Vec<Need>,
    pub mistakes: Vec<Mistake>,
    pub messages: Vec<Message>,
    pub fields: Vec<Field>,
    pub classes: Vec<Class>,
    pub changes: Option<Changes>,
}

impl Others {
    pub fn new(gatherer: &Gatherer<'_>, rules: &[Rule], earlier: Option<&Suite>) -> Self {
        let Gatherer { measure, suite, counts, .. } = gatherer;
        let resolved = &measure.description.resolved;
        let parts = || suite.parts.values.iter().zip(counts);
        let need = |(target, wanted): &(Target, u64)| Need {
            text: visible(&target.text),
            wanted: *wanted,
            cases: parts()
                .filter(|it| measure.is_case(target, it.0))
                .fold(0, |sum, it| it.1.hits.saturating_add(sum)),
            higher_order: match target.aim {
                Aim::Combinations(id) => {
                    Some(measure.plan.patterns.get(id).order).filter(|&it| it > measure.order)
                }
                _ => None,
            },
        };
        let mistakes = parts().filter_map(|(part, count)| {
            let Part::Fault(fault, rule) = part else { return None };
            let rule = rule.map(|rule| resolved.grammar.rule_names[rule.index()].text.clone());
            Some(Mistake { kind: fault.name(), rule, count: count.clone() })
        });
        let messages = measure.messages.iter().enumerate().map(|(number, message)| Message {
            text: measure.spell(&Part::Message(number)),
            line: gatherer.line(message.span),
            count: gatherer.count(&Part::Message(number)),
        });
        let has_words = parts().any(|it| matches!(it.0, Part::Value(..)));
        let fields = (0..resolved.hardware.layout.fields.len()).filter(|_| has_words);
        let only = |one: &Suite, other: &Suite| {
            let parts = one
                .parts
                .values
                .iter()
                .filter(|it| !matches!(it, Part::Way(..)) && other.parts.find(*it).is_none());
            parts.map(|part| measure.spell(part)).collect()
        };
        Self {
            needs: measure.plan.needs.iter().map(need).collect(),
            mistakes: mistakes.collect(),
            messages: messages.collect(),
            fields: fields.map(|index| field(gatherer, FieldId::new(index))).collect(),
            classes: classes(measure, rules),
            changes: earlier.map(|earlier| Changes {
                gained: only(suite, earlier),
                lost: only(earlier, suite),
            }),
        }
    }
}

fn field(Gatherer { measure, suite, counts, .. }: &Gatherer<'_>, id: FieldId) -> Field {
    let layout = &measure.description.resolved.hardware.layout;
    let (field, parts) = (layout.field(id), suite.parts.values.iter().zip(counts));
    let values = parts.filter_map(|(part, count)| match *part {
        Part::Value(own, value) if own == id => Some((value, count.hits)),
        _ => None,
    });
    let (values, (least, greatest)): (Vec<_>, _) = (values.collect(), field.bounds());
    let varying = values.iter().fold(0, |bits, it| bits | (it.0 ^ values[0].0));
    let unused =
        (least..=greatest).filter(|value| values.binary_search_by_key(value, |it| it.0).is_err());
    Field {
        name: layout.path(id),
        width: field.width,
        unused: (field.width <= MOST_LISTED_BITS).then(|| unused.collect()),
        constant_bits: (0..field.width).filter(|&bit| varying >> bit.min(127) & 1 == 0).collect(),
        values,
    }
}

fn classes(measure: &Measure, rules: &[Rule]) -> Vec<Class> {
    let resolved = &measure.description.resolved;
    let class = |(index, class): (usize, &mltg_runtime::layout::Class)| {
        let is_own = |unit: usize| {
            resolved.grammar.instance(measure.units.all[unit].rule).class == Some(index)
        };
        let own: Vec<_> =
            (0..rules.len()).filter(|&unit| is_own(unit)).map(|unit| &rules[unit]).collect();
        let uses = |member: usize| {
            own.iter().filter_map(|rule| rule.alternatives.get(member)).map(|it| it.hits).sum()
        };
        let members =
            class.members.iter().enumerate().map(|(member, it)| (visible(&it.0), uses(member)));
        (!own.is_empty()).then(|| Class { name: class.name.clone(), members: members.collect() })
    };
    resolved.hardware.layout.classes.iter().enumerate().filter_map(class).collect()
}

/// `0, 3..=7, 9`.
pub fn ranges(values: impl IntoIterator<Item = i128>) -> String {
    let values: Vec<i128> = values.into_iter().collect();
    let runs = values.chunk_by(|a, b| a.checked_add(1) == Some(*b)).map(|run| match run {
        [first, _, .., last] => format!("{first}..={last}"),
        _ => run.iter().map(i128::to_string).collect::<Vec<_>>().join(", "),
    });
    runs.collect::<Vec<_>>().join(", ")
}

impl Field {
    /// What the words leave untried, if anything.
    pub fn lack(&self) -> Option<String> {
        match &self.unused {
            Some(unused) => {
                (!unused.is_empty()).then(|| format!("never {}", ranges(unused.iter().copied())))
            }
            None => (!self.constant_bits.is_empty()).then(|| {
                format!(
                    "bits that never change: {}",
                    ranges(self.constant_bits.iter().map(|&it| it.into()))
                )
            }),
        }
    }
}
