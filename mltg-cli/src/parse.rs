//! `mltg parse`.

use std::io::{BufWriter, stderr};
use std::path::{Path, PathBuf};

use mltg_grammar::description::Description;
use mltg_micro::front::console::{self, Failure, Outcome};
use mltg_runtime::driver::SyntaxOnly;
use mltg_runtime::observer::{Observer, Trace};
use mltg_runtime::parse::{Options, Sentence};
use mltg_runtime::suggest::did_you_mean;
use mltg_runtime::tables::StateId;
use mltg_runtime::tree::Tree;
use mltg_runtime::{Error, Errors, Severity, preprocess};
use serde_json::{Value, json};

use crate::description;

/// Check the syntax of files. No action runs
#[derive(clap::Args)]
#[command(after_help = "Example:\n  mltg parse calc.mltg input.txt --tree")]
pub struct Arguments {
    /// The description
    description: PathBuf,

    /// The files, each parsed by itself
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,

    /// Print each file's tree, on one line
    #[arg(long)]
    tree: bool,

    /// Print a line of JSON for each file, with its errors and their repairs
    #[arg(long)]
    json: bool,

    /// The start symbol [default: the first]
    #[arg(long, value_name = "RULE")]
    start: Option<String>,

    /// Stop after so many errors in a file
    #[arg(long, value_name = "N")]
    max_errors: Option<std::num::NonZeroUsize>,

    /// Print each step of the parser on standard error
    #[arg(long)]
    trace: bool,

    /// Define a macro: NAME, NAME=text or F(x)=text
    #[arg(short = 'D', long, value_name = "MACRO")]
    define: Vec<String>,

    /// Look for included files in this folder too
    #[arg(short = 'I', long = "include-dir", value_name = "DIR")]
    include: Vec<PathBuf>,
}

/// The status is that of the worst file, and a bad file does not keep the others from being read.
pub fn run(arguments: &Arguments) -> Outcome {
    console::stdin_once(
        arguments.files.iter().chain([&arguments.description]).map(PathBuf::as_path),
    )?;
    let loaded = description::load(&arguments.description)?;
    loaded.need_own_lexer()?;
    let start = start_named(&loaded.description, arguments.start.as_deref())?;
    let (mut outcome, mut unread) = (Ok(()), None);
    for path in &arguments.files {
        match parse(&loaded.description, start, path, arguments) {
            Ok(()) => {}
            Err(Failure::Input) => outcome = Err(Failure::Input),
            Err(Failure::Closed) => return outcome,
            Err(failure) => unread
                .replace(failure)
                .into_iter()
                .for_each(|earlier| _ = console::exit(Err(earlier))),
        }
    }
    unread.map_or(outcome, Err)
}

pub fn start_named(description: &Description, name: Option<&str>) -> Outcome<StateId> {
    let grammar = &description.resolved.grammar;
    let names: Vec<&str> =
        grammar.starts.iter().map(|start| &*grammar.instance(start.instance).name).collect();
    let Some(name) = name else { return Ok(StateId(0)) };
    names.iter().position(|known| *known == name).map(StateId::new).ok_or_else(|| {
        let help = did_you_mean(name, names.iter().copied())
            .unwrap_or_else(|| format!("the start symbols are {}", names.join(", ")));
        Failure::usage(format!("`{name}` is not a start symbol")).with_help(help)
    })
}

fn parse(description: &Description, start: StateId, path: &Path, arguments: &Arguments) -> Outcome {
    let tables = &description.tables;
    let file = console::read_source(path, tables.lexer.bytes)?;
    let options = preprocess::Options {
        defines: arguments.define.clone(),
        include_dirs: arguments.include.clone(),
    };
    let (source, mut messages) =
        preprocess::run(vec![file], &description.resolved.dialect(), &options);
    let mut tree = None;
    if messages.iter().all(|message| message.severity() != Severity::Error) {
        let sentence = Sentence::check(
            tables,
            &source,
            start,
            arguments.max_errors.map_or(usize::MAX, usize::from),
        );
        messages.extend(Errors::locate(sentence.errors().to_vec(), &source));
        let mut trace = arguments.trace.then(|| Trace::new(BufWriter::new(stderr())));
        let observer = trace.as_mut().map(|trace| trace as &mut dyn Observer);
        if arguments.tree {
            let options = Options { observer, ..Options::default() };
            tree = Some(
                Tree::<(), [u8]>::of_sentence(
                    tables,
                    &[],
                    source.whole().bytes(),
                    &sentence,
                    options,
                )
                .root()
                .to_sexpr(),
            );
        } else if observer.is_some() {
            sentence.run(&mut SyntaxOnly, observer);
        }
    }
    let outcome = console::report(&messages);
    let printed = if arguments.json {
        let (errors, warnings): (Vec<&Error>, Vec<&Error>) =
            messages.iter().partition(|it| it.severity() == Severity::Error);
        let list =
            |messages: Vec<&Error>| messages.into_iter().map(with_repair).collect::<Vec<_>>();
        let mut line = json!({ "file": path.display().to_string(), "errors": list(errors), "warnings": list(warnings) });
        tree.into_iter().for_each(|tree| line["tree"] = tree.into());
        console::print(format!("{line}\n"))
    } else {
        tree.map_or(Ok(()), |tree| console::print(tree + "\n"))
    };
    // A closed pipe does not make a wrong file right.
    if printed == Err(Failure::Closed) { outcome.and(printed) } else { printed.and(outcome) }
}

fn with_repair(error: &Error) -> Value {
    let edits = error.repair().iter().zip(error.edit_positions()).map(|(edit, (line, column))| {
        json!({ "kind": edit.kind.name(), "line": line, "column": column, "start": edit.span.start, "end": edit.span.end, "tokens": edit.tokens })
    });
    let mut object = console::json(error);
    object["expected"] = error.expected().into();
    object["repair"] = edits.collect();
    object
}
