//! `mltg sample`.

use std::path::{Path, PathBuf};

use mltg_micro::front::console::{self, Failure, Outcome};
use mltg_runtime::Severity;
use mltg_runtime::diagnostic::counted;
use mltg_tools::sample::dice::Dice;
use mltg_tools::sample::trees::{MOST_TOKENS, Trees};
use mltg_tools::sample::{Sample, Sampler, USUAL_SIZE, file_word, fill};
use serde_json::json;

use crate::suite::{self, Progress, refused};
use crate::{description, parse};

const USUAL_COUNT: usize = 10;
const MOST_COUNT: i64 = 1_000_000;
/// The most unfilled gaps that are named.
const MOST_NAMED: usize = 10;

/// Write sentences of the language: random ones, a set that covers it, or near misses
#[derive(clap::Args)]
#[command(
    after_help = "Examples:
  mltg sample calc.mltg --seed 7 --count 3
  mltg sample calc.mltg --cover -o generated
  mltg sample calc.mltg --cover tests/ --order 1 -o missing
  mltg sample calc.mltg --invalid -o refused",
    group = clap::ArgGroup::new("measured")
        .args(["files", "order", "separate", "plan", "merge", "jobs", "define", "include", "rule"])
        .multiple(true)
        .requires("cover")
)]
pub struct Arguments {
    #[command(flatten)]
    suite: suite::Arguments,

    /// Write a small set that covers all parts, or those that the given suite misses
    #[arg(long, conflicts_with_all = ["count", "invalid"])]
    cover: bool,

    /// With `--cover`, fill the gaps of this rule only
    #[arg(long, value_name = "RULE")]
    rule: Vec<String>,

    /// Write near misses, each of which the parser refuses
    #[arg(long)]
    invalid: bool,

    /// The same seed gives the same sentences
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,

    /// How many sentences [default: 10]
    #[arg(short = 'n', long, value_name = "N", value_parser = clap::value_parser!(u32).range(..=MOST_COUNT))]
    count: Option<u32>,

    /// The most tokens in a sentence. With `--cover`, a gap's shortest sentence may have more
    #[arg(long, value_name = "TOKENS", default_value_t = USUAL_SIZE as u32, value_parser = clap::value_parser!(u32).range(..=i64::from(MOST_TOKENS)))]
    size: u32,

    /// Write a file for each sentence in this folder [default: standard output]
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,

    /// The extension of the files
    #[arg(long, value_name = "EXT", default_value = "txt", requires = "output")]
    extension: String,

    /// Print a line of JSON for each sentence
    #[arg(long, conflicts_with = "output")]
    json: bool,
}

pub fn run(arguments: &Arguments) -> Outcome {
    if arguments.extension.contains(std::path::is_separator) {
        return Err(Failure::usage("an extension cannot hold a path"));
    }
    let (samples, first_start) =
        if arguments.cover { covering(arguments)? } else { random(arguments)? };
    match arguments.output.as_deref().filter(|path| !console::is_stream(path)) {
        Some(folder) => store(arguments, folder, &samples, &first_start),
        None => samples.iter().enumerate().try_for_each(|(index, sample)| match arguments.json {
            true => console::print(format!(
                "{}\n",
                json!({ "start": sample.start(), "text": sample.text() })
            )),
            false => {
                let (before, after) = (
                    if index > 0 { "\n" } else { "" },
                    if sample.bytes().ends_with(b"\n") { "" } else { "\n" },
                );
                console::print([before.as_bytes(), sample.bytes(), after.as_bytes()].concat())
            }
        }),
    }
}

fn first_start(description: &mltg_grammar::description::Description) -> String {
    let grammar = &description.resolved.grammar;
    grammar.instance(grammar.starts[0].instance).name.clone()
}

fn random(arguments: &Arguments) -> Outcome<(Vec<Sample>, String)> {
    let loaded = description::load(&arguments.suite.description)?;
    loaded.need_own_lexer()?;
    let (first, start) = (first_start(&loaded.description), arguments.suite.start.as_deref());
    parse::start_named(&loaded.description, start)?;
    let sampler = Sampler::of(loaded.description).and_then(|it| it.start(start.unwrap_or(&first)));
    let sampler = sampler.map_err(refused)?.size(arguments.size as usize);
    let (count, progress) =
        (arguments.count.map_or(USUAL_COUNT, |it| it as usize), Progress::new("sentences made"));
    let mut seeds = Dice::new(arguments.seed, &[]);
    let samples = (0..count).map(|index| {
        progress.show(index, count);
        if arguments.invalid {
            sampler.near_miss(seeds.seed())
        } else {
            sampler.sentence(seeds.seed())
        }
    });
    Ok((samples.collect::<Result<_, _>>().map_err(refused)?, first))
}

fn covering(arguments: &Arguments) -> Outcome<(Vec<Sample>, String)> {
    let measure = arguments.suite.measure(None)?;
    let description = &measure.description;
    mltg_tools::sample::need_own_lexer(description).map_err(refused)?;
    let rules = suite::rules_named(&measure, &arguments.rule)?;
    let suite = arguments.suite.count(&measure, false, &[])?;
    let start = arguments
        .suite
        .start
        .as_deref()
        .map(|name| parse::start_named(description, Some(name)))
        .transpose()?;
    let own_trees = start.map(|_| Trees::new(description, &measure.model, &measure.units, start));
    let progress = Progress::new("combinations gone through");
    let order = fill::Order {
        trees: own_trees.as_ref().unwrap_or_else(|| measure.trees()),
        seed: arguments.seed,
        size: arguments.size as usize,
        rules: &rules,
        progress: &|done, total| progress.show(done, total),
    };
    let filled = fill::fill(&measure, &suite, &order);
    drop(progress);
    let filled = filled.map_err(refused)?;
    if !filled.unfilled.is_empty() {
        let named: String = filled
            .unfilled
            .iter()
            .take(MOST_NAMED)
            .map(|part| format!("\n  {}", measure.spell(part)))
            .collect();
        let parts = counted(filled.unfilled.len(), "part");
        console::say(
            Severity::Warning,
            &format!("no text that the lexer reads as wanted was found for {parts}:{named}"),
        );
    } else if filled.samples.is_empty() {
        console::say(Severity::Note, "nothing is missing");
    }
    Ok((filled.samples, first_start(description)))
}

/// The names say what the files are, so that several kinds can share a folder. A file that is there
/// and differs is never replaced, since it may be a part of the suite by now.
fn store(arguments: &Arguments, folder: &Path, samples: &[Sample], first_start: &str) -> Outcome {
    let cannot =
        |cause| Failure::usage(format!("cannot make the folder `{}`: {cause}", folder.display()));
    std::fs::create_dir_all(folder).map_err(cannot)?;
    let kind = match () {
        () if arguments.cover => "cover",
        () if arguments.invalid => "invalid",
        () => "sample",
    };
    let (width, mut numbers) = (samples.len().to_string().len().max(4), 1usize..);
    let files = samples.iter().filter_map(|sample| {
        let start = if sample.start() == first_start {
            String::new()
        } else {
            format!(".{}", file_word(sample.start()))
        };
        let path = |number| {
            folder.join(format!(
                "{kind}-{number:0width$}{start}.{}",
                arguments.extension.trim_start_matches('.')
            ))
        };
        let is_free = |path: &PathBuf| {
            !path.exists() || std::fs::read(path).is_ok_and(|old| old == sample.bytes())
        };
        Some((numbers.by_ref().map(path).find(is_free)?, sample.bytes().to_vec()))
    });
    console::write_files(files.collect())?;
    if !samples.is_empty() {
        console::say(
            Severity::Note,
            &format!("wrote {} in `{}`", counted(samples.len(), "file"), folder.display()),
        );
    }
    Ok(())
}
