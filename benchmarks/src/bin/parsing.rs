//! Generated lexers and parsers beside logos, LALRPOP, Bison with flex, and serde_json.

use std::hint::black_box;

use mltg_benchmarks::{Goal, Inputs, Race, Sample, Table, Timing};

mltg::mltg_grammar!(include "grammars/json.mltg");
mltg::mltg_grammar!(include "grammars/lua.mltg");
mltg::mltg_grammar!(include "grammars/pascal.mltg");

const ROUNDS: usize = 200;
const TABLES: &str = "LALRPOP (tables) with logos";
const ASCENT: &str = "LALRPOP (ascent) with logos";
const BISON: &str = "Bison with flex";

/// The same work as the peer's: the number of tokens, and a sum over their spans.
macro_rules! tokens {
    ($language:ident, $text:expr) => {{
        let text = $text;
        let ours = || {
            let (mut count, mut sum) = (0, 0);
            for token in $language::tokens(black_box(text)) {
                black_box(token.kind());
                count += 1;
                sum += token.span().start ^ token.span().end;
            }
            (count, sum)
        };
        Race::new(ROUNDS)
            .entry("MLTG", ours)
            .entry("logos", || peers::$language::logos(text))
            .run()
            .1
    }};
}

macro_rules! parsers {
    ($language:ident, $text:expr) => {
        Race::new(ROUNDS)
            .entry("MLTG", || $language::parse(black_box($text)).ok())
            .entry(TABLES, || peers::$language::lalrpop_table($text))
            .entry(ASCENT, || peers::$language::lalrpop_ascent($text))
    };
}

fn main() {
    let inputs = Inputs::from_arguments();
    let (json, lua, pascal) = (inputs.json(), inputs.lua(), inputs.pascal());
    let (lua_text, pascal_text) = (&lua.bytes[..], pascal.text());

    let mut rows: Vec<_> = json.iter().map(|it| (it, tokens!(json, it.text()))).collect();
    rows.extend([(&lua, tokens!(lua, lua_text)), (&pascal, tokens!(pascal, pascal_text))]);
    report("Tokens of", &rows, 1, 1.3);

    let rows = json.iter().map(|sample| {
        let text = sample.text();
        let race = parsers!(json, text)
            .entry("logos with descent by hand", || peers::descent(text))
            .entry("serde_json", || peers::serde(text));
        (sample, accepted(race))
    });
    let rows: Vec<_> = rows.collect();
    report("Parsing", &rows, 2, 2.0);
    // LALRPOP's default, which is driven by tables as MLTG is.
    for (sample, timings) in &rows {
        Goal::faster(&format!("Parsing {}", sample.name), &timings[0], &timings[1], 2.0).record();
    }

    let rows = [
        (&lua, accepted(parsers!(lua, lua_text).entry(BISON, peers::lua_bison(lua_text)))),
        (
            &pascal,
            accepted(parsers!(pascal, pascal_text).entry(BISON, peers::pascal_bison(pascal_text))),
        ),
    ];
    report("Parsing", &rows, 3, 1.5);
}

fn accepted(race: Race<'_, Option<u32>>) -> Vec<Timing> {
    let (count, timings) = race.run();
    assert!(count.is_some(), "every parser refuses the input");
    timings
}

/// The goal is set against the fastest of the first `rivals` peers.
fn report(work: &str, rows: &[(&Sample, Vec<Timing>)], rivals: usize, times: f64) {
    let names: Vec<&str> = rows.iter().map(|(sample, _)| &*sample.name).collect();
    let mut table = Table::new(&format!("{work} {}", names.join(", ")), [""].iter().chain(&names));
    for (entry, timing) in rows[0].1.iter().enumerate() {
        let rates = rows.iter().map(|(sample, timings)| timings[entry].rate(sample.bytes.len()));
        table.row([timing.name.clone()].into_iter().chain(rates));
    }
    println!("{table}");
    for (sample, timings) in rows {
        let rival = timings[1..=rivals].iter().min_by(|a, b| a.best.total_cmp(&b.best));
        let work = format!("{work} {}", sample.name);
        Goal::faster(&work, &timings[0], rival.expect("there is a rival"), times).record();
    }
}
