//! A question, as a closure and the dialogue see it.

use std::borrow::Cow;
use std::fmt::{self, Write};
use std::ops::Range;

use mltg_runtime::diagnostic::counted;

use super::run::{NodeId, Run, StepId};
use super::search::Topic;
use super::values::{folded, opened, printable};

/// How many lines of the input a question shows until it is opened, and how many characters of one.
const SHOWN_LINES: usize = 8;
const SHOWN_CHARACTERS: usize = 100;
/// How much of its line is shown on each side of a short piece.
const CONTEXT: usize = 30;

/// An answer to a [`Question`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Answer {
    /// The value is what these inputs should give, whether or not they are right themselves.
    Right,
    /// The value is not what these inputs should give.
    Wrong,
    /// The input with this index is not what it should be at this place.
    InputWrong(usize),
    /// The value is not what it should be at this place, whatever the inputs are.
    OutputWrong,
    /// The value is what it should be at this place, whatever the inputs are.
    OutputRight,
    /// Ask something else.
    Unknown,
}

/// `true` is [`Answer::Right`], and `false` is [`Answer::Wrong`].
impl From<bool> for Answer {
    fn from(is_right: bool) -> Self {
        if is_right { Self::Right } else { Self::Wrong }
    }
}

/// A value with its name.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Value {
    /// An attribute's name, or what an equation calls the value.
    pub name: String,
    /// The value as `Debug` prints it.
    pub text: String,
}

/// Is this the right value of an attribute, for this piece of the input and these inherited values?
///
/// `Display` shows it as the dialogue does.
pub struct Question<'a> {
    pub(super) run: &'a Run,
    pub(super) topic: &'a Topic,
    output: Value,
    inputs: Vec<Value>,
}

impl<'a> Question<'a> {
    pub(super) fn new(run: &'a Run, topic: &'a Topic) -> Self {
        let value = |step: StepId| Value { name: run.name(step), text: run.value(step) };
        let input = |&step: &StepId| match value(step) {
            own if topic.is_call => own,
            Value { name, text } => Value { name: format!("outer.{name}"), text },
        };
        Self {
            run,
            topic,
            output: value(topic.step),
            inputs: topic.inputs.iter().map(input).collect(),
        }
    }

    fn holder(&self) -> NodeId {
        self.run.step(self.topic.step).holder
    }

    /// The rule of the piece. For the first items of a list it is the list, such as `Stmt*`.
    pub fn rule(&self) -> &str {
        self.run.node(self.holder()).symbol
    }

    /// The piece of the input.
    pub fn text(&self) -> Cow<'_, str> {
        self.run.text(self.holder())
    }

    /// Its bytes in the input.
    pub fn span(&self) -> Range<usize> {
        self.run.node(self.holder()).span.clone()
    }

    /// The attribute's name. `errors` stands for the errors that were reported under the node.
    pub fn attribute(&self) -> &str {
        &self.output.name
    }

    /// The attribute's value, as `Debug` prints it.
    pub fn value(&self) -> &str {
        &self.output.text
    }

    /// Whether the value is handed to the piece, and not a result of it. Such questions come last, to
    /// tell a few equations apart. Their inputs are those of a node above, named `outer.…`.
    pub fn is_inherited(&self) -> bool {
        self.run.step(self.topic.step).slot.is_some_and(|slot| slot.is_inherited)
    }

    /// The inherited values that the attribute depends on, in the order of their names.
    pub fn inputs(&self) -> &[Value] {
        &self.inputs
    }

    /// The input `name`, as `Debug` prints it.
    pub fn input(&self, name: &str) -> Option<&str> {
        self.inputs.iter().find(|input| input.name == name).map(|input| &*input.text)
    }

    /// With `is_open`, nothing is left out.
    pub(super) fn draw(&self, is_open: bool) -> String {
        let (run, node) = (self.run, self.run.node(self.holder()));
        let (mut span, mut output, mut first) = (node.span.clone(), self.output.text.clone(), 1);
        if let Some(settled) = self.topic.settled.map(|step| run.node(run.step(step).holder)) {
            first += settled.items.unwrap_or(0);
            let rest = &run.input[settled.span.end..span.end];
            span.start = span.end - rest.trim_ascii_start().len();
            output = format!("[{}]", run.items(self.topic.step)[first - 1..].join(", "));
        }
        let (line, column) = run.position(span.start);
        let mut text = match node.items {
            Some(last) if last > first => format!("Items {first} to {last} of {}", node.symbol),
            Some(last) if last > 0 => format!("Item {last} of {}", node.symbol),
            _ => node.symbol.to_owned(),
        };
        _ = writeln!(text, " at {line}:{column}");
        text = printable(text.trim_end()) + "\n" + &excerpt(run, span, is_open);
        let mut row = |word: &str, name: &str, value: &str| {
            let value = if is_open { opened(value).replace('\n', "\n    ") } else { folded(value) };
            _ = writeln!(text, "  {word} {name} = {value}");
        };
        self.inputs.iter().for_each(|input| row("given", &input.name, &input.text));
        row(if self.is_inherited() { "gets " } else { "gives" }, &self.output.name, &output);
        if let Some(outer) =
            self.topic.bound.filter(|_| !self.topic.is_call && !self.inputs.is_empty())
        {
            let (line, column) = run.position(run.node(outer).span.start);
            _ = writeln!(
                text,
                "  (outer is the {} at {line}:{column})",
                printable(run.node(outer).symbol)
            );
        }
        text
    }
}

/// The lines of `span`. Within one line, it is marked in its surroundings.
pub(super) fn excerpt(run: &Run, span: Range<usize>, is_open: bool) -> String {
    let characters = |range: Range<usize>| {
        printable(String::from_utf8_lossy(&run.input[range]).trim_end_matches(['\r', '\n']))
            .chars()
            .collect::<Vec<_>>()
    };
    let cut = |mut line: Vec<char>| {
        if !is_open && line.len() > SHOWN_CHARACTERS {
            line.splice(SHOWN_CHARACTERS / 2..line.len() - SHOWN_CHARACTERS / 2, " … ".chars());
        }
        String::from_iter(line)
    };
    let (first, last) =
        (run.position(span.start).0, run.position(span.end.saturating_sub(1).max(span.start)).0);
    let whole = |line: usize| {
        run.line_starts[line - 1]..run.line_starts.get(line).copied().unwrap_or(run.input.len())
    };
    let width = last.to_string().len() + 2;
    if first == last {
        let (mut before, mut after) =
            (characters(whole(first).start..span.start), characters(span.end..whole(first).end));
        if before.len() > CONTEXT {
            before.splice(..before.len() - CONTEXT, ['…']);
        }
        if after.len() > CONTEXT {
            after.splice(CONTEXT.., ['…']);
        }
        let piece = cut(characters(span));
        let marks = if piece.is_empty() {
            "^ (empty)".to_owned()
        } else {
            "^".repeat(piece.chars().count())
        };
        let (indent, before, after) =
            (" ".repeat(before.len()), String::from_iter(before), String::from_iter(after));
        return format!(
            "{first:width$} | {before}{piece}{after}\n{:width$} | {indent}{marks}\n",
            ""
        );
    }
    let mut text = String::new();
    for line in first..=last {
        let is_hidden = !is_open
            && last - first > SHOWN_LINES
            && line >= first + SHOWN_LINES / 2
            && line + SHOWN_LINES / 2 <= last;
        if !is_hidden {
            let own = whole(line).start.max(span.start)..whole(line).end.min(span.end);
            let indent = " ".repeat((run.position(own.start).1 - 1).min(CONTEXT));
            _ = writeln!(text, "{line:width$} | {indent}{}", cut(characters(own)));
        } else if line == first + SHOWN_LINES / 2 {
            _ = writeln!(
                text,
                "{:width$} | …{}…",
                "",
                counted(last - first + 1 - SHOWN_LINES, "more line")
            );
        }
    }
    text
}

impl fmt::Display for Question<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.draw(false).trim_end())
    }
}

impl fmt::Debug for Question<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
