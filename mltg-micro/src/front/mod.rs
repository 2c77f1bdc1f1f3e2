//! The command line of an assembler: `mltg asm` and a generated `main` alike.

mod arguments;
pub mod console;
mod json;
mod targets;

use std::io::{BufWriter, stderr};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Args, FromArgMatches};
use mltg_runtime::layout::{Layout, StoreId};
use mltg_runtime::observer::Trace;
use mltg_runtime::{Error, Errors};

pub use arguments::{AsmArguments, ExplainArguments, Keys, SourceArguments};
pub use targets::{Target, spare_inputs, store_named};

use crate::{Assembly, Sources, Translator, export, views};
use console::{Failure, Outcome};
use targets::Targets;

type Files = Vec<(PathBuf, Vec<u8>)>;

/// The whole of a generated assembler.
pub fn main(translator: &dyn Translator) -> ExitCode {
    let command = AsmArguments::augment_args(clap::Command::new("asm"));
    let about = format!("Assembles a microprogram for `{}`", translator.name());
    let mut command = command.about(about).long_about(None).arg_required_else_help(true);
    let arguments = AsmArguments::from_arg_matches(&command.get_matches_mut());
    console::exit(asm(translator, &arguments.unwrap_or_else(|error| error.exit()), None))
}

/// `mltg asm`. No output may replace the file `description`.
pub fn asm(
    translator: &dyn Translator,
    arguments: &AsmArguments,
    description: Option<&Path>,
) -> Outcome {
    let layout = translator.layout();
    let targets = Targets::new(layout, arguments)?;
    let assembly = match arguments.source.files.is_empty() {
        true => None,
        false => {
            let views = [&arguments.listing, &arguments.xref, &arguments.map];
            let mut sources = read_sources(&arguments.source)?;
            sources.forgets_causes =
                views.iter().all(|it| it.is_none()) && arguments.explain.is_empty();
            Some(load_or(translator, sources, arguments.source.trace, arguments.json)?)
        }
    };
    let mut files = Files::new();
    if let Some(assembly) = &assembly {
        for image in &targets.images {
            let contents = assembly.store_by_id(image.store).write_as(&image.output)?;
            files.extend(image.paths.iter().cloned().zip(contents));
        }
        let mut add = |path: &Option<PathBuf>, view: &dyn Fn() -> String| {
            files.extend(path.iter().map(|path| (path.clone(), view().into_bytes())));
        };
        add(&arguments.listing, &|| views::listing(assembly));
        add(&arguments.xref, &|| views::cross_reference(assembly, translator.language()));
        add(&arguments.map, &|| views::map(assembly));
        if !arguments.explain.is_empty() {
            let text = explanations(assembly, targets.store, &arguments.explain)?;
            files.push(("-".into(), text.into_bytes()));
        }
    }
    if let Some(path) = &arguments.layout {
        let is_drawn = path.extension().is_some_and(|it| it.eq_ignore_ascii_case("svg"));
        let view = if is_drawn { views::drawing } else { views::picture };
        files.push((path.clone(), view(layout).into_bytes()));
    }
    for (path, language) in targets.exports {
        let bare = || {
            export::constants(&export::Constants::of_layout(translator.name(), layout), language)
        };
        let text = assembly.as_ref().map_or_else(bare, |assembly| assembly.constants(language));
        files.push((path, text.into_bytes()));
    }
    // Texts that share standard output stand apart.
    let printed = files.iter_mut().filter(|(path, _)| console::is_stream(path));
    printed.skip(1).for_each(|(_, text)| text.insert(0, b'\n'));
    let inputs = assembly.iter().flat_map(Assembly::files).map(Path::new);
    targets::spare_inputs(&files, inputs.chain(description))?;
    let summary =
        arguments.json.then(|| json::success(assembly.as_ref(), &files, targets.images.is_empty()));
    console::write_files(files)?;
    summary.map_or(Ok(()), console::print)
}

/// `mltg explain`.
pub fn explain(translator: &dyn Translator, arguments: &ExplainArguments) -> Outcome {
    need_stores(translator.layout())?;
    let store = arguments.store.as_deref().map(|name| store_named(translator.layout(), name));
    let store = store.transpose()?;
    console::print(explanations(&load(translator, &arguments.source)?, store, &arguments.at)?)
}

/// Assembles the files of a command line, and prints the messages.
pub fn load(translator: &dyn Translator, arguments: &SourceArguments) -> Outcome<Assembly> {
    load_or(translator, read_sources(arguments)?, arguments.trace, false)
}

fn load_or(
    translator: &dyn Translator,
    sources: Sources,
    is_traced: bool,
    as_json: bool,
) -> Outcome<Assembly> {
    let outcome = match is_traced {
        true => {
            crate::assemble(translator, sources, Some(&mut Trace::new(BufWriter::new(stderr()))))
        }
        false => crate::assemble(translator, sources, None),
    };
    let messages: &Errors = outcome.as_ref().map_or_else(|errors| errors, Assembly::messages);
    if let Err(failure) = console::report(messages) {
        return Err(if as_json { fail_as_json(messages) } else { failure });
    }
    outcome.map_err(|_| Failure::Input)
}

/// Prints what `--json` says about a run that has failed with `messages`.
pub fn fail_as_json(messages: &[Error]) -> Failure {
    let trouble = console::print(json::failure(messages)).err();
    trouble.filter(|failure| *failure != Failure::Closed).unwrap_or(Failure::Input)
}

fn read_sources(arguments: &SourceArguments) -> Outcome<Sources> {
    if arguments.files.is_empty() {
        return Err(no_source());
    }
    console::stdin_once(arguments.files.iter().map(PathBuf::as_path))?;
    let mut sources = Sources::new().warn_unused_labels(arguments.warn_unused);
    sources.max_errors = arguments.max_errors.map(usize::from);
    sources.preprocess.defines.clone_from(&arguments.define);
    sources.preprocess.include_dirs.clone_from(&arguments.include);
    for path in &arguments.files {
        sources = sources.text(path.display().to_string(), console::read(path)?);
    }
    Ok(sources)
}

fn explanations(assembly: &Assembly, store: Option<StoreId>, places: &[String]) -> Outcome<String> {
    let explain = |at: &String| views::explain_named(assembly, store, at).map_err(Failure::usage);
    Ok(places.iter().map(explain).collect::<Outcome<Vec<_>>>()?.join("\n"))
}

fn no_source() -> Failure {
    Failure::usage("no source file is given")
        .with_help("name one, or `-` for standard input".to_owned())
}

pub fn need_stores(layout: &Layout) -> Outcome {
    if layout.stores.is_empty() {
        let help = "a `fields` section describes one".to_owned();
        return Err(Failure::usage("the description has no store").with_help(help));
    }
    Ok(())
}
