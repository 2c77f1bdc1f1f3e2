use std::process::Command;

use mltg_tools::flow::layout::{Folding, Layout};
use mltg_tools::flow::{Analysis, Graph, Word, dot, json, svg, text};
use serde_json::{Value, json};

/// Text that means something in each of the formats.
const MARKUP: &str = r#"<b>a</b> &lt; "q" \N ]]> \"#;

fn program(first_text: &str) -> (Graph, Analysis) {
    let lines = [
        ("start", first_text),
        ("wait", "wait:\tif busy goto wait"),
        ("", "if bad goto 6"),
        ("stop", "goto stop"),
        ("spare", "goto start"),
    ];
    let word = |((label, text), address): ((&str, &str), u32)| Word {
        address,
        labels: label.split_whitespace().map(String::from).collect(),
        text: text.into(),
        location: format!("a.mc:{}", address + 1),
        may_halt: false,
    };
    let edges = [(0, 1), (1, 1), (1, 2), (2, 3), (2, 6), (3, 3), (4, 0)];
    let graph = Graph::new("Control", lines.into_iter().zip(0..).map(word).collect(), &edges, &[0]);
    let analysis = Analysis::new(&graph);
    (graph, analysis)
}

fn picture((graph, analysis): &(Graph, Analysis)) -> String {
    svg(graph, analysis, &Layout::new(graph, &Folding::default()))
}

#[test]
fn the_text_names_words_and_lines() {
    let (graph, analysis) = program("nop");
    let expected = "\
Control: 5 words, 7 edges
Entries: start

Words that nothing reaches: 1
  0x4 spare: goto start  (a.mc:5)

Jumps into unused addresses: 1
  0x2 -> 0x6  (a.mc:3)

Loops with no way out: 1
  stop  (a.mc:4)

Loops: 2, simple
  wait -> wait
  stop -> stop

Breakpoints: 2, the fewest that cut every loop
  0x1 wait -> 0x1 wait  (a.mc:2)
  0x3 stop -> 0x3 stop  (a.mc:4)
";
    assert_eq!(text(&graph, &analysis), expected);
}

#[test]
fn an_entry_without_a_word_is_pointed_out() {
    let graph = Graph::new("Control", Vec::new(), &[], &[16]);
    assert!(text(&graph, &Analysis::new(&graph)).contains("no word lies at the entry 0x10\n"));
}

#[test]
fn the_json_gives_addresses() {
    let (graph, analysis) = program(MARKUP);
    let value: Value = serde_json::from_str(&json(&graph, &analysis)).unwrap();
    assert_eq!(value["edges"], json!([[0, 1], [1, 1], [1, 2], [2, 3], [2, 6], [3, 3], [4, 0]]));
    assert_eq!(value["breakpoints"], json!([[1, 1], [3, 3]]));
    assert_eq!((&value["exact"], &value["lower_bound"]), (&json!(true), &json!(2)));
    assert_eq!((&value["unreached"], &value["into_unused"]), (&json!([4]), &json!([[2, 6]])));
    assert_eq!((&value["class"], &value["knots"][1]["way_out"]), (&json!("simple"), &json!(false)));
    assert_eq!(value["words"][0]["source"], MARKUP);
}

#[test]
fn source_stays_text() {
    let program = program(&format!("{MARKUP}\u{1b}\u{ffff}"));
    let (picture, dot) = (picture(&program), dot(&program.0, &program.1));
    assert!(picture.contains("&lt;b&gt;a&lt;/b&gt; &amp;lt; \"q\" \\N ]]&gt; \\\u{fffd}\u{fffd}<"));
    assert!(!picture.contains("<b>") && !picture.contains(['\u{1b}', '\u{ffff}', '\t']));
    assert!(dot.contains(r#"<b>a</b> &amp;lt; \"q\" \\N ]]> \\"#));
    assert!(dot.contains("n1 -> n1 [color=red") && dot.contains("n1 -> n2;"));
    assert!(picture.contains(r#"class="jump cut" data-addresses="" data-edges="1-1""#));
}

#[test]
#[ignore = "needs graphviz"]
fn graphviz_shows_the_source_as_it_is() {
    let (graph, analysis) = program(MARKUP);
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, dot(&graph, &analysis)).unwrap();
    let output = Command::new("dot").arg("-Tjson").arg(file.path()).output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
    let drawn: Value = serde_json::from_slice(&output.stdout).unwrap();
    let steps = drawn["objects"][0]["_ldraw_"].as_array().unwrap();
    assert_eq!(steps.last().unwrap()["text"], format!("0x0 start: {MARKUP}"));
    assert_eq!(drawn["edges"].as_array().unwrap().len(), 7);
}
