//! Counts as a file: JSON with each part once, and for each input the parts that it showed.

use mltg_grammar::bnf::RuleId;
use mltg_runtime::layout::FieldId;
use serde_json::{Value, json};

use super::faults::Fault;
use super::measure::Measure;
use super::model::{Point, PointId, RepeatId};
use super::suite::{Input, Part, Suite};
use super::units::UnitId;
use super::{Refusal, combination};

const FORMAT: &str = "mltg coverage counts";
const VERSION: u64 = 1;

fn unit_names(measure: &Measure) -> Value {
    measure.units.all.iter().map(|unit| &*unit.name).collect()
}

pub fn write(measure: &Measure, suite: &Suite) -> String {
    let part = |part: &Part| match part {
        Part::Way(unit, point, way) => json!(["way", unit.0, point.0, way]),
        Part::Combination(unit, choices) => json!(["combination", unit.0, &choices[..]]),
        Part::Passes(unit, id, passes) => json!(["passes", unit.0, id.0, passes]),
        Part::Fault(fault, rule) => json!(["error", fault.name(), rule.map(|it| it.0)]),
        Part::Message(number) => json!(["message", number]),
        Part::Value(field, value) => json!(["value", field.0, value.to_string()]),
    };
    let input = |it: &Input| json!({ "name": it.name, "bytes": it.bytes, "error": it.error, "hits": it.hits });
    let whole = json!({
        "format": FORMAT,
        "version": VERSION,
        "grammar": measure.description.resolved.header.name,
        "fingerprint": measure.fingerprint(),
        "order": measure.order,
        "rules": unit_names(measure),
        "parts": suite.parts.values.iter().map(part).collect::<Value>(),
        "inputs": suite.inputs.iter().map(input).collect::<Value>(),
    });
    format!("{whole}\n")
}

/// The order at which `text` was counted, if it holds counts.
pub fn order(text: &str) -> Option<usize> {
    index(&serde_json::from_str::<Value>(text).ok()?["order"], usize::MAX)
}

pub fn read(measure: &Measure, text: &str) -> Result<Suite, Refusal> {
    let refuse = |message: String, help: &str| Err(Refusal::new(message).with_help(help));
    let whole: Value = match serde_json::from_str(text) {
        Ok(whole) => whole,
        Err(cause) => {
            return refuse(
                format!("these are not saved counts: {cause}"),
                "`mltg cover --save` writes them",
            );
        }
    };
    let again = "count the suite again";
    if whole["format"] != FORMAT {
        return refuse("these are not saved counts".to_owned(), "`mltg cover --save` writes them");
    } else if whole["version"] != VERSION {
        return refuse(
            format!(
                "these counts have version {}, and only {VERSION} can be read",
                whole["version"]
            ),
            again,
        );
    } else if whole["fingerprint"] != measure.fingerprint() {
        return refuse("the grammar has changed since these counts were saved".to_owned(), again);
    } else if whole["order"] != measure.order {
        let message =
            format!("these counts are of order {}, not of order {}", whole["order"], measure.order);
        return refuse(message, "use one order for all runs");
    } else if whole["rules"] != unit_names(measure) {
        return refuse(
            "these counts have other rules counted by place".to_owned(),
            "separate the same rules in all runs",
        );
    }
    suite(measure, &whole)
        .ok_or_else(|| Refusal::new("these saved counts are damaged").with_help(again))
}

fn index(value: &Value, end: usize) -> Option<usize> {
    usize::try_from(value.as_u64()?).ok().filter(|&it| it < end)
}

fn suite(measure: &Measure, whole: &Value) -> Option<Suite> {
    let mut suite = Suite::default();
    for (number, written) in whole["parts"].as_array()?.iter().enumerate() {
        (suite.parts.number(part(measure, written)?) == number).then_some(())?;
    }
    for input in whole["inputs"].as_array()? {
        let hit = |hit: &Value| {
            Some((index(&hit[0], suite.parts.values.len())?, hit[1].as_u64().filter(|&it| it > 0)?))
        };
        let hits = input["hits"].as_array()?.iter().map(hit).collect::<Option<_>>()?;
        let (name, error) =
            (input["name"].as_str()?.to_owned(), input["error"].as_str().map(str::to_owned));
        suite.inputs.push(Input { name, bytes: index(&input["bytes"], usize::MAX)?, error, hits });
    }
    Some(suite)
}

fn part(measure: &Measure, written: &Value) -> Option<Part> {
    let Measure { model, units, order, description, .. } = measure;
    let unit = index(&written[1], units.all.len()).map(UnitId::new);
    let rule = unit.map(|unit| units.get(unit).rule);
    Some(match written[0].as_str()? {
        "way" => {
            let point = index(&written[2], usize::MAX)
                .filter(|it| rule.is_some_and(|rule| model.rule(rule).points.contains(it)))?;
            let Point::Fork(ways) = &model.points[point] else { return None };
            Part::Way(unit?, PointId::new(point), index(&written[3], ways.len())? as u32)
        }
        "combination" => {
            let choices = written[2].as_array()?.iter().map(|it| u32::try_from(it.as_u64()?).ok());
            let choices: Vec<u32> = choices.collect::<Option<_>>()?;
            combination::steps(model, rule?, *order, &choices)?;
            Part::Combination(unit?, choices.into())
        }
        "passes" => {
            let id = RepeatId::new(index(&written[2], model.repetitions.len())?);
            let passes = model.repetition(id).counters().find(|&it| written[3] == it)?;
            model.rule(rule?).repetitions.contains(&id).then_some(Part::Passes(
                unit?,
                id,
                passes as u32,
            ))?
        }
        "error" => {
            let fault = Fault::ALL.into_iter().find(|it| written[1] == it.name())?;
            Part::Fault(
                fault,
                index(&written[2], description.resolved.grammar.rule_names.len()).map(RuleId::new),
            )
        }
        "message" => Part::Message(index(&written[1], measure.messages.len())?),
        "value" => {
            let fields = &description.resolved.hardware.layout.fields;
            let field = index(&written[1], fields.len())?;
            Part::Value(
                FieldId::new(field),
                written[2].as_str()?.parse().ok().filter(|&it| fields[field].fits(it))?,
            )
        }
        _ => return None,
    })
}
