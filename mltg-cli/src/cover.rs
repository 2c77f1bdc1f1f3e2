//! `mltg cover`.

use std::io::stdout;
use std::path::{Path, PathBuf};

use anstream::{AutoStream, ColorChoice};
use mltg_micro::front::console::{self, Failure, Outcome};
use mltg_runtime::Severity;
use mltg_runtime::diagnostic::counted;
use mltg_tools::coverage::report::{USUAL_GAPS_SHOWN, Wishes};
use mltg_tools::coverage::{Report, saved};

use crate::suite::{self, refused};

/// Measure which forms of the language a suite of files tries
#[derive(clap::Args)]
#[command(after_help = "Examples:
  mltg cover calc.mltg tests/
  mltg cover calc.mltg tests/ --order 1 --html coverage.html
  mltg cover calc.mltg tests/ --lcov lcov.info --fail-under 90

A file with errors is counted apart, and does not make the command fail.")]
pub struct Arguments {
    #[command(flatten)]
    suite: suite::Arguments,

    /// Print the report as JSON
    #[arg(long)]
    json: bool,

    /// Print only the line with the sums
    #[arg(long, conflicts_with_all = ["json", "rule"])]
    summary: bool,

    /// Print only the names of few files that cover as much as all of them
    #[arg(long, conflicts_with_all = ["json", "summary", "rule"])]
    subset: bool,

    /// Show each part of this rule, the files that reach it, and where the rule is used
    #[arg(long, value_name = "RULE")]
    rule: Vec<String>,

    /// List up to so many gaps of each rule
    #[arg(long, value_name = "N")]
    gaps: Option<usize>,

    /// Write the report as one page
    #[arg(long, value_name = "OUT")]
    html: Option<PathBuf>,

    /// Write the report for editors and CI services
    #[arg(long, value_name = "OUT")]
    lcov: Option<PathBuf>,

    /// Write the counts, for `--merge` and `--compare`
    #[arg(long, value_name = "OUT")]
    save: Option<PathBuf>,

    /// Show what was gained and lost since these saved counts
    #[arg(long, value_name = "COUNTS")]
    compare: Option<PathBuf>,

    /// Fail if less is covered, or if a need of the plan is not met
    #[arg(long, value_name = "PERCENT", value_parser = percent)]
    fail_under: Option<f64>,

    /// Run no actions, and so count no messages and no fields
    #[arg(long)]
    syntax_only: bool,
}

fn percent(text: &str) -> Result<f64, &'static str> {
    let number = text.trim_end_matches('%').parse().ok();
    number.filter(|it| (0.0..=100.0).contains(it)).ok_or("it must be a number from 0 to 100")
}

pub fn run(arguments: &Arguments) -> Outcome {
    let outputs = [&arguments.html, &arguments.lcov, &arguments.save];
    let printed = outputs.into_iter().flatten().filter(|path| console::is_stream(path)).count();
    if printed > usize::from(!(arguments.json || arguments.summary || arguments.subset)) {
        return Err(Failure::usage("only one result can go to standard output"));
    }
    let measure = arguments.suite.measure(arguments.compare.as_deref())?;
    let rules = suite::rules_named(&measure, &arguments.rule)?;
    let earlier =
        arguments.compare.as_deref().map(|path| suite::load(&measure, path)).transpose()?;
    let skipped: Vec<&Path> =
        outputs.into_iter().chain([&arguments.compare]).flatten().map(PathBuf::as_path).collect();
    let suite = arguments.suite.count(&measure, !arguments.syntax_only, &skipped)?;

    // Finding a gap's input takes time, so only those that will be seen are listed.
    let lists_many =
        arguments.json || !rules.is_empty() || arguments.html.is_some() || arguments.lcov.is_some();
    let shown = if arguments.summary || arguments.subset { 0 } else { USUAL_GAPS_SHOWN };
    let gaps = arguments.gaps.or((!lists_many).then_some(shown));
    let is_whole = arguments.html.is_some() || arguments.lcov.is_some();
    let wishes = |rules| Wishes { gaps, rules, earlier: earlier.as_ref() };
    let report = Report::new(&measure, &suite, &wishes(&rules)).map_err(refused)?;
    let whole =
        (is_whole && !rules.is_empty()).then(|| Report::new(&measure, &suite, &wishes(&[])));
    let whole = whole.transpose().map_err(refused)?;
    let whole = whole.as_ref().unwrap_or(&report);

    let mut files = Vec::new();
    files.extend(arguments.html.clone().map(|path| (path, whole.to_html().into_bytes())));
    files.extend(arguments.lcov.clone().map(|path| (path, whole.to_lcov().into_bytes())));
    files.extend(
        arguments.save.clone().map(|path| (path, saved::write(&measure, &suite).into_bytes())),
    );
    console::write_files(files)?;

    let has_colour = AutoStream::choice(&stdout()) != ColorChoice::Never;
    let text = match () {
        () if printed > 0 => String::new(),
        () if arguments.json => report.to_json(),
        () if arguments.summary => report.summary() + "\n",
        () if arguments.subset => {
            let chosen = measure.subset(&suite);
            console::say(
                Severity::Note,
                &format!(
                    "{} of {} cover as much as all",
                    chosen.len(),
                    counted(suite.inputs.len(), "file")
                ),
            );
            chosen.into_iter().map(|index| format!("{}\n", suite.inputs[index].name)).collect()
        }
        () if rules.is_empty() => {
            report.to_text(has_colour, arguments.gaps.unwrap_or(USUAL_GAPS_SHOWN))
        }
        () => report.to_details(has_colour),
    };
    // A closed pipe must not hide a failure from CI.
    let printing = console::print(text);
    arguments.fail_under.map_or(Ok(()), |least| judge(&report, least)).and(printing)
}

fn judge(report: &Report, least: f64) -> Outcome {
    for (part, order) in report.unchecked_needs() {
        let message = format!("the need of `{part}` is not checked: it takes order {order}");
        console::say(Severity::Warning, &message);
    }
    let mut faults: Vec<_> = report
        .unmet_needs()
        .map(|part| format!("`{part}` has fewer cases than it needs"))
        .collect();
    faults.extend(
        (report.percent() < least)
            .then(|| format!("coverage is under {least}%: {}", report.summary())),
    );
    faults.iter().for_each(|fault| console::say(Severity::Error, fault));
    if faults.is_empty() { Ok(()) } else { Err(Failure::Input) }
}
