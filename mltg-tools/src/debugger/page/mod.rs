//! The page: the whole run as data, and a script that draws it and asks the questions.

use serde_json::{Value, json};

use super::run::{Content, Node, Read, Run, StepId};
use super::search::{COMPARED, Fact};
use super::{EquationNote, Job, Turn};
use crate::page::Page;

const SCRIPT: &str =
    concat!(include_str!("search.js"), include_str!("tree.js"), include_str!("panels.js"));

pub fn html(run: &Run, turns: &[Turn]) -> String {
    // The script counts in UTF-16 units.
    let (mut input, mut offsets, mut units) = (String::new(), Vec::new(), 0);
    for chunk in run.input.utf8_chunks() {
        let invalid = chunk.invalid().iter().map(|_| (char::REPLACEMENT_CHARACTER, 1));
        for (character, bytes) in chunk.valid().chars().map(|it| (it, it.len_utf8())).chain(invalid)
        {
            offsets.extend(std::iter::repeat_n(units, bytes));
            input.push(character);
            units += character.len_utf16();
        }
    }
    offsets.push(units);
    let node = |node: &Node| {
        json!([
            node.symbol,
            offsets[node.span.start],
            offsets[node.span.end],
            node.parent.map(|it| it.0),
            node.end.0,
            node.alternative,
            node.items
        ])
    };
    let equation = |note: &EquationNote| {
        let job = match note.job {
            Job::Written | Job::Check => "written",
            Job::Pass => "pass",
            Job::Some => "some",
            Job::None => "none",
            Job::NewList => "list",
            Job::Push => "push",
        };
        let reads: Vec<&str> = note.reads.iter().map(|read| read.0).collect();
        json!({ "job": job, "text": note.text, "place": format!("{}:{}", note.place.0, note.place.1), "line": note.place.1, "reads": reads })
    };
    let fact = |fact: &Fact| match *fact {
        Fact::Asked(step) => json!(["asked", step.0]),
        Fact::RightCall(step) => json!(["call", step.0]),
        Fact::RightValue(step) => json!(["value", step.0]),
        Fact::Wrong(step, bound) => json!(["wrong", step.0, bound.map(|it| it.0)]),
    };
    let data = json!({
        "input": input,
        "nodes": run.nodes.iter().map(node).collect::<Value>(),
        "equations": run.notes.equations.iter().map(equation).collect::<Value>(),
        "steps": (0..run.steps.len()).map(|index| step(run, StepId::new(index))).collect::<Value>(),
        "results": run.results.iter().map(|it| it.0).collect::<Value>(),
        "symptom": run.symptom.as_ref().map(|(step, why)| json!([step.0, why])),
        "facts": turns.iter().flat_map(|turn| &turn.facts).map(fact).collect::<Value>(),
        "compared": COMPARED,
    });
    let (style, body) = (include_str!("style.css"), include_str!("body.html"));
    Page {
        tool: "Attribute debugger",
        subject: run.notes.grammar,
        style,
        body,
        data: &data,
        script: SCRIPT,
    }
    .to_html()
}

fn step(run: &Run, id: StepId) -> Value {
    let step = run.step(id);
    let read = |read: &Read| match read {
        Read::Step(step) => json!(step.0),
        Read::Fixed(text) => json!(text),
    };
    let (kind, content) = match (&step.content, step.slot) {
        (Content::Reported(own), _) => ("report", json!(own)),
        (Content::Errors, _) => ("errors", Value::Null),
        (content, slot) => (
            slot.map_or(
                "statement",
                |slot| if slot.is_inherited { "inherited" } else { "synthesized" },
            ),
            if let Content::Text(text) = content { json!(text) } else { Value::Null },
        ),
    };
    let equation = step.note.and_then(|note| run.notes.equations.element_offset(note));
    let (reads, is_hidden) = (
        step.reads.iter().map(read).collect::<Value>(),
        step.slot.is_some_and(|slot| slot.is_hidden),
    );
    json!([
        step.node.0,
        step.holder.0,
        run.name(id),
        kind,
        is_hidden,
        run.is_call(id),
        equation,
        content,
        reads,
        step.cycle.map(|it| it.0)
    ])
}
