//! The user's answers, for the rest of this dialogue and for later ones.

use std::io;
use std::path::PathBuf;

use serde_json::{Value, json};

use super::question::{Answer, Question};

const FORMAT: &str = "mltg-answers";
const VERSION: u64 = 1;

#[derive(Default)]
pub struct Saved {
    path: Option<PathBuf>,
    entries: Vec<Value>,
}

/// FNV-1a, which unlike the standard hasher stays the same from one Rust to the next.
fn fingerprint(bytes: &[u8]) -> String {
    let step = |hash: u64, byte: &u8| (hash ^ u64::from(*byte)).wrapping_mul(0x100_0000_01b3);
    format!("{:016x}", bytes.iter().fold(0xcbf2_9ce4_8422_2325, step))
}

/// What makes two questions the same, but for the value. With `is_placed`, only at one place of one input.
fn subject(question: &Question<'_>, is_placed: bool) -> Value {
    let given: serde_json::Map<_, _> =
        question.inputs().iter().map(|it| (it.name.clone(), it.text.clone().into())).collect();
    let mut subject = json!({ "rule": question.rule(), "text": question.text(), "attribute": question.attribute(), "given": given });
    if is_placed {
        subject["place"] =
            format!("{}:{}", fingerprint(&question.run.input), question.span().start).into();
    }
    subject
}

/// Whether even "right for these inputs" holds only here: equal texts may differ in what they inherit,
/// in their spans, and in the lines of their errors.
fn depends_on_place(question: &Question<'_>) -> bool {
    let (run, topic) = (question.run, question.topic);
    let reads_span = |note: &super::EquationNote| {
        note.reads.iter().any(|read| matches!(read.1, super::Input::Range(_)))
    };
    let (mut seen, mut open) = (std::collections::HashSet::from([topic.step]), vec![topic.step]);
    while let Some(step) = open.pop().map(|id| run.step(id)) {
        if !topic.is_call || step.slot.is_some() && step.note.is_some_and(reads_span) {
            return true;
        }
        open.extend(
            step.inputs()
                .filter(|&it| run.is_under(it, run.step(topic.step).holder) && seen.insert(it)),
        );
    }
    run.step(topic.step).slot.is_none() && question.value() != "[]"
}

impl Saved {
    pub fn read(path: PathBuf) -> io::Result<Self> {
        let refuse = |kind, why: &dyn std::fmt::Display| {
            io::Error::new(kind, format!("cannot read the answers in {}: {why}", path.display()))
        };
        let file: Value = match std::fs::read(&path) {
            Ok(bytes) => serde_json::from_slice(&bytes)
                .map_err(|error| refuse(io::ErrorKind::InvalidData, &error))?,
            Err(error) if error.kind() == io::ErrorKind::NotFound => {
                return Ok(Self { path: Some(path), entries: Vec::new() });
            }
            Err(error) => return Err(refuse(error.kind(), &error)),
        };
        match file["answers"]
            .as_array()
            .filter(|_| file["format"] == FORMAT && file["version"] == VERSION)
        {
            Some(entries) => Ok(Self { entries: entries.clone(), path: Some(path) }),
            None => Err(refuse(
                io::ErrorKind::InvalidData,
                &format!("it is not version {VERSION} of the format `{FORMAT}`"),
            )),
        }
    }

    /// A right value also settles that any other is wrong.
    pub fn answer(&self, question: &Question<'_>) -> Option<Answer> {
        if self.entries.is_empty() {
            return None;
        }
        let subjects = [subject(question, true), subject(question, depends_on_place(question))];
        self.entries.iter().rev().filter(|entry| subjects.contains(&entry["question"])).find_map(
            |entry| {
                let is_same = entry["value"] == question.value();
                Some(match (entry["answer"].as_str()?, is_same) {
                    ("right", _) => is_same.into(),
                    ("wrong", true) => Answer::Wrong,
                    ("output right", true) => Answer::OutputRight,
                    ("output right", false) | ("output wrong", true) => Answer::OutputWrong,
                    ("input wrong", _) => Answer::InputWrong(
                        question.inputs().iter().position(|it| entry["input"] == it.name)?,
                    ),
                    _ => return None,
                })
            },
        )
    }

    /// Each call adds one entry, so that [`Self::undo`] can take it back.
    pub fn add(&mut self, question: &Question<'_>, answer: Answer) -> io::Result<()> {
        let (word, is_placed) = match answer {
            Answer::Right => ("right", depends_on_place(question)),
            Answer::Wrong => ("wrong", depends_on_place(question)),
            Answer::InputWrong(_) => ("input wrong", true),
            Answer::OutputWrong => ("output wrong", true),
            Answer::OutputRight => ("output right", true),
            Answer::Unknown => ("unknown", true),
        };
        let mut entry = json!({ "question": subject(question, is_placed), "value": question.value(), "answer": word });
        if let Answer::InputWrong(index) = answer {
            entry["input"] = question.inputs()[index].name.clone().into();
        }
        self.entries.push(entry);
        self.write()
    }

    pub fn undo(&mut self) -> io::Result<()> {
        self.entries.pop();
        self.write()
    }

    fn write(&self) -> io::Result<()> {
        let Some(path) = &self.path else { return Ok(()) };
        let answers: Vec<&Value> =
            self.entries.iter().filter(|entry| entry["answer"] != "unknown").collect();
        let text =
            format!("{:#}\n", json!({ "format": FORMAT, "version": VERSION, "answers": answers }));
        super::dialogue::write_file(path, text)
    }
}
