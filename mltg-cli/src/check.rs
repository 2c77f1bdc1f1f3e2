//! `mltg check`.

use std::path::PathBuf;

use mltg_grammar::description::{Analysis, Resolved};
use mltg_grammar::lr::{self, Explanation, MOST_EXPLAINED, RuleSets, StateView, Verdict};
use mltg_grammar::report::Report;
use mltg_micro::front::console::{self, Outcome};
use mltg_runtime::diagnostic::counted;
use mltg_runtime::source::Source;
use mltg_runtime::{Error, Errors, Severity};
use serde_json::{Value, json};

/// Report on a description: its mistakes, its conflicts and its automaton
#[derive(clap::Args)]
#[command(after_help = "Examples:
  mltg check calc.mltg
  mltg check calc.mltg --dot | dot -Tsvg > calc.svg")]
pub struct Arguments {
    /// The description
    description: PathBuf,

    /// Print the report as JSON
    #[arg(long)]
    json: bool,

    /// Also explain the conflicts that `#![expect]` accepts
    #[arg(long)]
    conflicts: bool,

    /// Print the states that need more than one token, and the tokens that decide
    #[arg(long)]
    lookahead: bool,

    /// Print the FIRST and FOLLOW sets of each rule
    #[arg(long)]
    sets: bool,

    /// Print the automaton: every state, with its items and moves
    #[arg(long)]
    states: bool,

    /// Print the automaton for Graphviz, and nothing else
    #[arg(long, conflicts_with_all = ["json", "lookahead", "sets", "states"])]
    dot: bool,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let source = Source::single(console::read_text(&arguments.description)?);
    let mut report = Report::default();
    let resolved = Resolved::read(source.whole().text().unwrap_or_default(), &mut report);
    let analysis = resolved.as_ref().and_then(|resolved| {
        mltg_codegen::__private::check(resolved, &mut report);
        let mut analysis = resolved.analyse(&mut report)?;
        resolved.tables(&analysis, &mut report);
        if arguments.conflicts && analysis.explanations.is_empty() {
            analysis.explanations = analysis.automaton.explain(&analysis.lowered.bnf);
            for explanation in &mut analysis.explanations {
                explanation.diagnostic.severity = Severity::Note;
            }
            let shown = analysis.explanations.iter().take(MOST_EXPLAINED);
            shown.for_each(|explanation| report.add(explanation.diagnostic.clone()));
        }
        Some(analysis)
    });
    let messages = Errors::locate(report.diagnostics, &source);
    let outcome = console::report(&messages);
    let text = match &analysis {
        _ if arguments.json => {
            format!("{}\n", object(arguments, analysis.as_ref(), &messages, &source))
        }
        None => return outcome,
        Some(it) if arguments.dot => lr::dot(it.automaton.views(&it.lowered.bnf)),
        Some(it) if outcome.is_ok() => summary(source.whole().name(), it) + &details(arguments, it),
        Some(it) => details(arguments, it),
    };
    outcome.and(console::print(text))
}

fn summary(file: &str, Analysis { automaton, lowered, .. }: &Analysis) -> String {
    let states = counted(automaton.states, "state");
    let mut line = format!("{file}: {states}, LALR({})", automaton.lookahead);
    if automaton.lookahead > 1 {
        let deep = automaton.deep_views(&lowered.bnf).len();
        line.push_str(&format!(", with more than one token in {}", counted(deep, "state")));
    }
    match automaton.conflict_counts() {
        (0, 0) => line + "\n",
        (shift_reduce, reduce_reduce) => format!(
            "{line}; conflicts as expected: {shift_reduce} shift/reduce, {reduce_reduce} reduce/reduce\n"
        ),
    }
}

fn details(arguments: &Arguments, Analysis { automaton, lowered, .. }: &Analysis) -> String {
    let mut parts = Vec::new();
    if arguments.sets {
        parts.extend(automaton.rule_sets(&lowered.bnf).iter().map(ToString::to_string));
    }
    if arguments.states {
        parts.extend(automaton.views(&lowered.bnf).map(|state| state.to_string()));
    } else if arguments.lookahead && automaton.lookahead == 1 {
        parts.push("no state needs more than one token\n".to_owned());
    } else if arguments.lookahead {
        parts.extend(automaton.deep_views(&lowered.bnf).iter().map(ToString::to_string));
    }
    parts.iter().flat_map(|part| ["\n", part]).collect()
}

fn object(
    arguments: &Arguments,
    analysis: Option<&Analysis>,
    messages: &[Error],
    source: &Source<'_>,
) -> Value {
    let automaton = analysis.map(|analysis| &analysis.automaton);
    let explanations = analysis.iter().flat_map(|analysis| &analysis.explanations);
    let mut object = json!({
        "states": automaton.map(|it| it.states),
        "lookahead": automaton.map(|it| it.lookahead),
        "shift_reduce": automaton.map(|it| it.conflict_counts().0),
        "reduce_reduce": automaton.map(|it| it.conflict_counts().1),
        "conflicts": explanations.map(|it| conflict(it, source)).collect::<Value>(),
        "errors": messages.iter().map(console::json).collect::<Value>(),
    });
    let Some(Analysis { automaton, lowered, .. }) = analysis else { return object };
    if arguments.lookahead {
        object["deep_states"] = automaton.deep_views(&lowered.bnf).into_iter().map(state).collect();
    }
    if arguments.sets {
        object["sets"] = automaton.rule_sets(&lowered.bnf).into_iter().map(sets).collect();
    }
    if arguments.states {
        object["automaton"] = automaton.views(&lowered.bnf).map(state).collect();
    }
    object
}

fn conflict(explanation: &Explanation, source: &Source<'_>) -> Value {
    let message = Error::locate(explanation.diagnostic.clone(), source);
    let readings = explanation.readings.iter().map(|reading| {
        json!({ "choice": reading.choice, "input": reading.input, "derivation": reading.derivation })
    });
    let lookahead = match explanation.verdict {
        Verdict::NeedsLookahead(tokens) => Some(tokens),
        _ => None,
    };
    json!({
        "file": message.file(),
        "line": message.line(),
        "column": message.column(),
        "message": message.message(),
        "kind": explanation.kind,
        "verdict": explanation.verdict.name(),
        "lookahead": lookahead,
        "count": explanation.count,
        "tokens": explanation.tokens,
        "rules": explanation.rules,
        "example": explanation.example,
        "readings": readings.collect::<Value>(),
        "mends": explanation.mends,
    })
}

fn state(view: StateView) -> Value {
    let moves = view.moves.iter().map(|(what, on)| json!({ "on": on, "move": what }));
    let conflicts =
        view.conflicts.iter().map(|(on, losers)| json!({ "on": on, "against": losers }));
    json!({
        "state": view.number,
        "lookahead": view.lookahead,
        "items": view.items,
        "moves": moves.collect::<Value>(),
        "conflicts": conflicts.collect::<Value>(),
    })
}

fn sets(RuleSets { name, can_be_empty, first, follow }: RuleSets) -> Value {
    json!({ "name": name, "empty": can_be_empty, "first": first, "follow": follow })
}
