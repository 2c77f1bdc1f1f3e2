//! The questions, on a terminal.

use std::io::{self, BufRead, Write};
use std::path::Path;

use mltg_runtime::diagnostic::{counted, listed};

use super::question::{Answer, Question, excerpt};
use super::values::printable;
use super::{Debugger, Diagnosis, Turn, page};

const HELP: &str = "  y        yes: the value is what these inputs should give
  n        no: it is not
  i [NAME] a given value is itself wrong
  w        the value is wrong, whatever is given
  r        the value is right, whatever is given
  d        I don't know
  u        undo the last answer
  o        open: show the whole text and values
  p FILE   write a page with the tree, and go on
  q        quit, and show the equations that are left";

enum Command {
    Answer(Answer),
    Undo,
    Quit,
}

pub fn hold(
    debugger: &mut Debugger<'_>,
    input: &mut dyn BufRead,
    output: &mut dyn Write,
) -> io::Result<Diagnosis> {
    let (run, mut turns) = (&debugger.run, Vec::new());
    if let Some((step, why)) = &run.symptom {
        let node = run.node(run.step(*step).holder);
        let place = excerpt(run, node.span.clone(), false);
        writeln!(output, "In this {}, {}.\n{place}", printable(node.symbol), printable(why))?;
    }
    while let Some(topic) = debugger.advance(&mut turns) {
        let question = Question::new(&debugger.run, &topic);
        let number = 1 + turns.iter().filter(|turn| turn.is_users).count();
        write!(output, "{number}. {}", question.draw(false))?;
        match command(&question, &turns, input, output)? {
            Command::Answer(answer) => {
                debugger.saved.add(&question, answer)?;
                turns.push(Turn { facts: topic.facts(answer), is_users: true });
            }
            Command::Undo => {
                debugger.saved.undo()?;
                turns.truncate(turns.iter().rposition(|turn| turn.is_users).unwrap_or(turns.len()));
            }
            Command::Quit => break,
        }
    }
    let others = turns.iter().filter(|turn| !turn.is_users).count();
    if others > 0 {
        writeln!(
            output,
            "{} answered for you.",
            counted(others, "question") + if others == 1 { " was" } else { " were" }
        )?;
    }
    let diagnosis = Diagnosis::new(&debugger.search(&turns), turns.len());
    writeln!(output, "{diagnosis}")?;
    Ok(diagnosis)
}

/// Reads lines until one ends this question. The end of the input quits.
fn command(
    question: &Question<'_>,
    turns: &[Turn],
    input: &mut dyn BufRead,
    output: &mut dyn Write,
) -> io::Result<Command> {
    loop {
        write!(output, "Is that right? [y n i w r d u o p q ?] ")?;
        output.flush()?;
        let mut line = Vec::new();
        input.read_until(b'\n', &mut line)?;
        let line = String::from_utf8_lossy(&line);
        let (word, argument) = line
            .trim()
            .split_once(' ')
            .map_or((line.trim(), ""), |(word, rest)| (word, rest.trim()));
        let command = match &*word.to_lowercase() {
            _ if line.is_empty() => writeln!(output).map(|()| Ok(Command::Quit))?,
            "y" | "yes" => Ok(Command::Answer(Answer::Right)),
            "n" | "no" => Ok(Command::Answer(Answer::Wrong)),
            "i" | "w" if question.topic.is_circular => {
                Err("These values are on a cycle, so each is wrong if one is. Judge the result for what is given.".to_owned())
            }
            "i" => wrong_input(question, argument).map(Command::Answer),
            "w" => Ok(Command::Answer(Answer::OutputWrong)),
            "r" => Ok(Command::Answer(Answer::OutputRight)),
            "d" => Ok(Command::Answer(Answer::Unknown)),
            "u" | "undo" if turns.iter().any(|turn| turn.is_users) => Ok(Command::Undo),
            "u" | "undo" => Err("There is no answer to undo.".to_owned()),
            "o" | "open" => Err(question.draw(true).trim_end().to_owned()),
            "p" if argument.is_empty() => Err("Name the file: p tree.html".to_owned()),
            "p" => Err(match write_file(Path::new(argument), page::html(question.run, turns)) {
                Ok(()) => format!("Wrote {}.", printable(argument)),
                Err(error) => printable(&error.to_string()),
            }),
            "q" | "quit" => Ok(Command::Quit),
            _ => Err(HELP.to_owned()),
        };
        match command {
            Ok(command) => return writeln!(output).map(|()| command),
            Err(reply) => writeln!(output, "{reply}")?,
        }
    }
}

fn wrong_input(question: &Question<'_>, name: &str) -> Result<Answer, String> {
    let inputs = question.inputs();
    let index =
        inputs.iter().position(|input| input.name == name || name.is_empty() && inputs.len() == 1);
    let choices: Vec<String> = inputs.iter().map(|input| format!("`i {}`", input.name)).collect();
    index.map(Answer::InputWrong).ok_or_else(|| match inputs {
        [] => "Nothing is given here.".to_owned(),
        _ => format!("Say which: {}.", listed(&choices, "or")),
    })
}

/// All of it or nothing.
pub fn write_file(path: &Path, text: String) -> io::Result<()> {
    mltg_runtime::files::write_all(&[(path.to_owned(), text.into())]).map_err(|(path, error)| {
        io::Error::new(error.kind(), format!("cannot write {}: {error}", path.display()))
    })
}
