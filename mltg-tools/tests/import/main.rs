//! From yacc and lex files to a description that checks.

mod lex;
mod random;
mod yacc;

use mltg_grammar::description::Resolved;
use mltg_grammar::report::Report;
use mltg_runtime::source::SourceFile;
use mltg_tools::import::{Import, import};

const DESK: [&str; 2] = [include_str!("desk.y"), include_str!("desk.l")];

fn run(yacc: &str, lex: Option<&str>) -> Import {
    let file = |name, text: &str| SourceFile::decode(name, text.into());
    import(file("src/desk.y", yacc), lex.map(|lex| file("src/desk.l", lex)))
}

/// The states and the two counts of conflicts, as `mltg check` finds them, and its warnings.
#[track_caller]
fn check(description: &str) -> ((usize, usize, usize), Vec<String>) {
    let mut report = Report::default();
    let analysis = Resolved::read(description, &mut report).and_then(|resolved| {
        let analysis = resolved.analyse(&mut report)?;
        resolved.tables(&analysis, &mut report).map(|_| analysis)
    });
    let messages: Vec<_> = report.diagnostics.iter().map(|one| one.message.clone()).collect();
    let automaton = analysis.unwrap_or_else(|| panic!("{description}\n{messages:?}")).automaton;
    let (shift_reduce, reduce_reduce) = automaton.conflict_counts();
    ((automaton.states, shift_reduce, reduce_reduce), messages)
}

/// The description, which must check, with one blank for each run of white space.
#[track_caller]
fn imported(yacc: &str, lex: Option<&str>) -> String {
    let import = run(yacc, lex);
    assert!(!import.messages.has_errors(), "{}", import.messages);
    let description = import.description.unwrap();
    assert_eq!(check(&description).0.0, import.states);
    description.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn assert_holds(description: &str, part: &str) {
    assert!(description.contains(part), "no `{part}` in\n{description}");
}

fn messages(import: &Import) -> String {
    let line =
        |it: &mltg_runtime::Error| format!("{}:{}: {}", it.line(), it.column(), it.message());
    import.messages.iter().map(line).collect::<Vec<_>>().join("\n")
}

#[test]
fn a_calculator_comes_over_with_its_comments_and_patterns() {
    let description = run(DESK[0], Some(DESK[1])).description.unwrap();
    assert_eq!(description, include_str!("desk.mltg"));
    assert_eq!(check(&description), ((STATES, 1, 0), Vec::new()));
}

/// Bison's, less its one after the end.
const STATES: usize = 35;

#[test]
fn without_a_lex_file_the_automaton_is_the_same() {
    let import = run(DESK[0], None);
    assert_eq!(import.unknown_tokens, 5);
    assert_eq!(check(&import.description.unwrap()), ((STATES, 1, 0), Vec::new()));
}

#[test]
fn the_way_a_file_is_saved_makes_no_difference() {
    let clean = run(DESK[0], Some(DESK[1])).description;
    let ways: [fn(&str) -> Vec<u8>; 4] = [
        |text| text.replace('\n', "\r\n").into(),
        |text| text.replace('\n', "\r").into(),
        |text| format!("\u{feff}{}", text.trim_end()).into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ];
    for save in ways {
        let file = |name, text| SourceFile::decode(name, save(text));
        assert_eq!(
            import(file("desk.y", DESK[0]), Some(file("desk.l", DESK[1]))).description,
            clean
        );
    }
    let old = SourceFile::decode("a.y", b"/* caf\xe9 */\n%%\na: 'a';".to_vec());
    assert_holds(&import(old, None).description.unwrap(), "// café\n");
}
