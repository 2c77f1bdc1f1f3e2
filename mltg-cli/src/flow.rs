//! `mltg flow`.

use std::path::PathBuf;

use clap::ValueEnum;
use mltg_micro::front::console::{self, Outcome};
use mltg_tools::flow::layout::{Detail, Folding, Layout};
use mltg_tools::flow::{self, Analysis, FLOW_BUDGET};

use crate::machine::Sources;
use crate::stream;

/// Show a microprogram's flow graph, its loops and the best breakpoints
#[derive(clap::Args)]
#[command(after_help = "Example:\n  mltg flow machine.mltg program.mc -o flow.svg")]
pub struct Arguments {
    #[command(flatten)]
    sources: Sources,

    /// Write here, and not to standard output
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,

    /// Without it, the extension of OUT decides, or else it is text
    #[arg(short, long, value_name = "FORMAT")]
    format: Option<Format>,

    /// The same as `--format json`
    #[arg(long, conflicts_with = "format")]
    json: bool,

    /// What the SVG draws as one row
    #[arg(long, value_name = "WHAT")]
    fold: Option<Fold>,

    /// The steps of work after which the best breakpoints found so far are given
    #[arg(long, value_name = "N", default_value_t = FLOW_BUDGET)]
    budget: u64,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    Text,
    Json,
    #[value(alias = "gv")]
    Dot,
    Svg,
}

#[derive(Clone, Copy, ValueEnum)]
enum Fold {
    /// Each chain of words without a branch
    Chains,
    /// Each chain, and each knot of loops
    Loops,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let extension = arguments.output.as_ref().and_then(|path| path.extension()?.to_str());
    let format = (arguments.format.or(arguments.json.then_some(Format::Json)))
        .or_else(|| Format::from_str(extension?, true).ok())
        .unwrap_or(Format::Text);
    let detail = match arguments.fold {
        None => Detail::Chains,
        Some(_) if format != Format::Svg => {
            Err(console::Failure::usage("only an SVG can be folded"))?
        }
        Some(Fold::Chains) => Detail::FoldedChains,
        Some(Fold::Loops) => Detail::FoldedLoops,
    };
    let assembled = arguments.sources.assemble()?;
    let inputs = arguments.sources.paths().chain(assembled.files());
    stream::keep_apart(arguments.output.as_deref(), inputs)?;
    let graph =
        assembled.program()?.graph().map_err(|mistake| assembled.loaded.refuse(*mistake))?;
    let analysis = Analysis::within(&graph, arguments.budget);
    let text = match format {
        Format::Text => flow::text(&graph, &analysis),
        Format::Json => flow::json(&graph, &analysis),
        Format::Dot => flow::dot(&graph, &analysis),
        Format::Svg => {
            let layout = Layout::new(&graph, &Folding { detail, ..Folding::default() });
            flow::svg(&graph, &analysis, &layout)
        }
    };
    console::write_files(vec![(
        arguments.output.clone().unwrap_or_else(|| "-".into()),
        text.into(),
    )])
}
