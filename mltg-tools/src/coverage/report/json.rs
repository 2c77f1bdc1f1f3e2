//! The report as JSON. Complexities are written digit for digit, however large they are.

use num_bigint::BigUint;
use serde_json::{Value, json};

use super::Report;
use super::rules::{Row, Rule, Status};
use crate::coverage::suite::Count;

const VERSION: u32 = 1;

/// `object` with members in front whose values are JSON already.
fn with(members: &[(&str, String)], object: Value) -> String {
    let members: String =
        members.iter().map(|(key, value)| format!("\"{key}\":{value},")).collect();
    format!("{{{members}{}", &object.to_string()[1..])
}

fn list(values: impl Iterator<Item = String>) -> String {
    format!("[{}]", values.collect::<Vec<_>>().join(","))
}

fn counted(mut object: Value, count: &Count) -> Value {
    object["hits"] = count.hits.into();
    object["files"] = count.inputs[..].into();
    object
}

fn row(row: &Row) -> Value {
    let mut object =
        json!({ "text": row.text, "alternative": row.alternative, "status": row.status.name() });
    match &row.status {
        Status::Gap => object["example"] = row.example.as_deref().into(),
        Status::Excluded(reason) => object["reason"] = (**reason).into(),
        Status::Covered | Status::Impossible => {}
    }
    counted(object, &row.count)
}

/// `number` writes the numbers that may be large.
fn rule(rule: &Rule, number: &dyn Fn(&BigUint) -> String) -> String {
    let alternatives = rule.alternatives.iter().map(|way| {
        with(
            &[("total", number(&way.total))],
            json!({ "text": way.text, "line": way.line, "hits": way.hits, "covered": way.covered }),
        )
    });
    let first = [
        ("name", Value::from(&*rule.name).to_string()),
        ("complexity", number(&rule.complexity)),
        ("covered", rule.covered.to_string()),
        ("total", number(&rule.total)),
        ("impossible", number(&rule.impossible())),
        ("excluded", number(&rule.excluded)),
        ("unlisted", number(&rule.unlisted())),
        ("alternatives", list(alternatives)),
    ];
    let rest = json!({
        "line": rule.line,
        "used_in": rule.used_in.iter().map(|(rule, line)| json!({ "rule": rule, "line": line })).collect::<Value>(),
        "groups": rule.groups.iter().map(|(text, line, hits)| json!({ "text": text, "line": line, "hits": hits })).collect::<Value>(),
        "combinations": rule.combinations.iter().map(row).collect::<Value>(),
        "repetitions": rule.counters.iter().map(row).collect::<Value>(),
    });
    with(&first, counted(rest, &rule.count))
}

impl Report {
    /// The report on one line, as `mltg cover --json` prints it.
    pub fn to_json(&self) -> String {
        self.json_with(&BigUint::to_string) + "\n"
    }

    pub(super) fn json_with(&self, number: &dyn Fn(&BigUint) -> String) -> String {
        let others = &self.others;
        let needs = others.needs.iter().map(|it| {
            json!({ "part": it.text, "needed": it.wanted, "cases": it.cases, "met": it.higher_order.is_none().then_some(!it.is_unmet()) })
        });
        let fields = others.fields.iter().map(|it| {
            let values = it.values.iter().map(|(value, words)| with(&[("value", value.to_string())], json!({ "words": words })));
            let unused = it.unused.as_ref().map(|all| all.iter().map(|&it| it as i64).collect::<Value>());
            with(&[("values", list(values))], json!({ "name": it.name, "width": it.width, "unused": unused, "constant_bits": it.constant_bits }))
        });
        let classes = others.classes.iter().map(|class| {
            let members =
                class.members.iter().map(|(name, hits)| json!({ "name": name, "hits": hits }));
            json!({ "class": class.name, "members": members.collect::<Value>() })
        });
        let first = [
            ("version", VERSION.to_string()),
            ("covered", self.covered.to_string()),
            ("total", number(&self.total)),
            ("rules", list(self.rules.iter().map(|it| rule(it, number)))),
            ("fields", list(fields)),
        ];
        let rest = json!({
            "grammar": self.grammar,
            "order": self.order,
            "percent": self.percent(),
            "exact": self.is_exact,
            "files": self.inputs.iter().map(|(name, error)| json!({ "file": name, "error": error })).collect::<Value>(),
            "needs": needs.collect::<Value>(),
            "errors": others.mistakes.iter().map(|it| counted(json!({ "kind": it.kind, "rule": it.rule }), &it.count)).collect::<Value>(),
            "messages": others.messages.iter().map(|it| counted(json!({ "text": it.text, "line": it.line }), &it.count)).collect::<Value>(),
            "facilities": classes.collect::<Value>(),
            "changes": others.changes.as_ref().map(|it| json!({ "gained": it.gained, "lost": it.lost })),
        });
        with(&first, rest)
    }
}
