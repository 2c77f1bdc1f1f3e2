//! The mistakes of the action language, each at its own place.

mod items;
mod limits;
mod statements;

use mltg_grammar::description::Resolved;
use mltg_grammar::report::Report;

const HARDWARE: &str = "
    facilities { Small { A = 1, B = 2 }  Large { C = 1, D = 9 } }
    fields {
        store Control[4]: 16 { f[2:0]; mem { read[3]; } #[parity(odd)] check[15]; }
        store Table: 8 { address { step[1:0]; } data[7:0]; }
    }";

/// Each message as `marked text | message | help`, in the order of their places.
fn messages(description: &str) -> Vec<String> {
    let (text, mut report) = (format!("grammar test; {description}"), Report::default());
    Resolved::read(&text, &mut report);
    report.diagnostics.sort_by_key(|it| it.span.start);
    let shown = report
        .diagnostics
        .iter()
        .map(|it| format!("{} | {} | {}", &text[it.span.range()], it.message, it.help.join(" ")));
    shown.collect()
}

fn of_action(action: &str) -> Vec<String> {
    let symbols = "s:Small l:Large n:$NUM t:$ID o:Small?";
    let using_all = "{ let _ = (s, l, n, t, o); }";
    messages(&format!("{HARDWARE} syntax {{ -> S; S -> {symbols} {using_all} {{ {action} }}; }}"))
}

fn of_items(items: &str) -> Vec<String> {
    messages(&format!("{items} syntax {{ -> S; S -> \"s\"; }}"))
}

/// Checks that each text gives one message, which starts as stated.
#[track_caller]
fn each_gives(check: fn(&str) -> Vec<String>, cases: &[(&str, &str)]) {
    let wrong = cases.iter().map(|&(text, start)| (text, start, check(text)));
    let wrong: Vec<_> = wrong
        .filter(|(_, start, found)| found.len() != 1 || !found[0].starts_with(start))
        .collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}
