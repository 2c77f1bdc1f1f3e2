//! Error recovery beside lrpar's: single mistakes in correct texts, and then texts that are all wrong.

mod language;
mod mistakes;
mod peer;

use fastrand::Rng;
use language::Language;
use mltg_benchmarks::{Goal, Inputs, Table, Timing, duration};
use mltg_runtime::tables::Terminal;

const MISTAKES: usize = 2000;
/// Each of these takes a parse of up to two megabytes.
const MISTAKES_IN_LARGE_FILES: usize = 150;

macro_rules! grammar {
    ($file:literal) => {
        include_str!(concat!("../../../grammars/", $file))
    };
}

fn main() {
    let inputs = Inputs::from_arguments();
    let json = Language::new("JSON", grammar!("json.mltg"), grammar!("json.y"), "");
    let lua = Language::new("Lua", grammar!("lua.mltg"), grammar!("lua.y"), grammar!("lua.l"));
    let pascal = Language::new(
        "Pascal",
        grammar!("pascal.mltg"),
        grammar!("pascal.y"),
        grammar!("pascal.l"),
    );

    let large: Vec<_> = inputs.json().into_iter().map(|it| it.bytes).collect();
    let values = large.iter().flat_map(|text| values_in(&json, text)).collect();
    let programs = inputs.sample("p4/pint.pas").into_iter().chain([inputs.pascal()]);
    single_mistakes([
        ("JSON", &json, values, MISTAKES),
        ("Lua", &lua, inputs.lua_files().into_iter().map(|it| it.bytes).collect(), MISTAKES),
        ("Pascal", &pascal, programs.map(|it| it.bytes).collect(), MISTAKES),
        ("large JSON", &json, large, MISTAKES_IN_LARGE_FILES),
    ]);
    rubbish([&json, &lua, &pascal]);
}

/// Up to twenty of the outermost arrays and objects of `text` that have 100 to 5,000 tokens.
fn values_in(json: &Language, text: &[u8]) -> Vec<Vec<u8>> {
    let (tokens, mut open, mut found) = (json.tokens(text), Vec::new(), Vec::new());
    for (index, token) in tokens.iter().enumerate() {
        match text[token.span.range()] {
            [b'[' | b'{'] => open.push(index),
            [b']' | b'}'] => {
                let first = open.pop().expect("the text is JSON");
                if (100..=5000).contains(&(index - first)) {
                    let span = tokens[first].span.to(token.span);
                    found.retain(|inner: &std::ops::Range<usize>| inner.start < span.range().start);
                    found.push(span.range());
                }
            }
            _ => {}
        }
    }
    let step = found.len().div_ceil(20).max(1);
    found.into_iter().step_by(step).map(|range| text[range].to_vec()).collect()
}

fn single_mistakes(rows: [(&str, &Language, Vec<Vec<u8>>, usize); 4]) {
    let heads = ["Input", "Mean size", "Mistakes", "Parser", "Messages a mistake"];
    let heads = heads.into_iter().chain(["Repaired", "As it was", "Time an error"]);
    let (mut table, mut goals) = (Table::new("One mistake", heads), Vec::new());
    for (name, language, texts, count) in rows {
        let size = texts.iter().map(Vec::len).sum::<usize>() / texts.len() / 1000;
        let tallies = mistakes::compare(language, &texts, count);
        for (parser, tally) in ["MLTG", "lrpar"].into_iter().zip(&tallies) {
            table.row([
                name.to_owned(),
                format!("{size} kB"),
                count.to_string(),
                parser.to_owned(),
                format!("{:.3}", tally.messages_each()),
                tally.percent(count - tally.gave_up),
                if parser == "MLTG" { tally.percent(tally.restored) } else { String::new() },
                duration(tally.seconds_each()),
            ]);
        }
        let time = Timing::of("MLTG", vec![tallies[0].seconds_each()]);
        goals.push(Goal::within(&format!("Recovery from an error, {name}"), &time, 0.001));
    }
    println!("{table}");
    goals.iter().for_each(Goal::record);
}

fn rubbish(languages: [&Language; 3]) {
    const MEGABYTE: usize = 1_000_000;
    let heads = ["Input", "Grammar", "Messages", "Time", "Ten times as much"];
    let (mut table, mut goals) = (Table::new("All wrong", heads), Vec::new());
    let mut row = |what: &str, language: &Language, make: &dyn Fn(usize) -> Vec<u8>| {
        let [small, large] = [1, 10].map(|times| make(times));
        let runs: Vec<_> = (0..3).map(|_| language.parse(&small)).collect();
        let time = Timing::of("MLTG", runs.iter().map(|run| run.seconds).collect());
        let (messages, large) = (runs[0].messages.to_string(), language.parse(&large).seconds);
        table.row([what, language.name, &messages, &duration(time.best), &duration(large)]);
        goals.push(Goal::within(&format!("{what}, {}", language.name), &time, 5.0));
    };
    for (language, start) in languages.into_iter().zip(["", "x = ", "program p; begin x := "]) {
        let bracket = if start.is_empty() { "[" } else { "(" };
        row("10,000 open brackets", language, &|times| {
            (start.to_owned() + &bracket.repeat(10_000 * times)).into()
        });
    }
    for language in languages {
        row("1 MB of random tokens", language, &|times| {
            let (mut rng, mut text) = (Rng::with_seed(5), Vec::new());
            while text.len() < times * MEGABYTE {
                text.extend(language.sample(Terminal(rng.u16(1..language.tables.terminals))));
                text.push(if rng.u8(..10) == 0 { b'\n' } else { b' ' });
            }
            text
        });
    }
    for language in languages {
        row("1 MB of random bytes", language, &|times| {
            let mut text = vec![0; times * MEGABYTE];
            Rng::with_seed(6).fill(&mut text);
            text
        });
    }
    println!("{table}");
    goals.iter().for_each(Goal::record);
}
