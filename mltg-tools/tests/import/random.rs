use std::process::Command;

use fastrand::Rng;

use crate::{DESK, check, run};

fn pick<'a>(rng: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[rng.usize(..choices.len())]
}

fn damaged(rng: &mut Rng, text: &str) -> String {
    #[rustfmt::skip]
    let pieces = [
        "", "", "{", "}", "(", ")", "[", "]", "\"", "'", "\\", "|", "*", "?", "<", ">", "%", "%%", "/*",
        "\n", " ", "é", "^", "-", ":", ";", "\0", "{9}", "YYEOF", "%prec", "sum", "''", "\"\"", "\\\n",
    ];
    let mut characters: Vec<char> = text.chars().collect();
    for _ in 0..rng.usize(1..4) {
        let at = rng.usize(..characters.len() - 3);
        characters.splice(at..at + rng.usize(..3), pick(rng, &pieces).chars());
    }
    characters.into_iter().collect()
}

#[test]
fn a_damaged_file_gives_an_error_or_a_description_that_checks() {
    let (mut rng, mut checked) = (Rng::with_seed(1), 0);
    for round in 0..ROUNDS {
        let mut files = DESK.map(str::to_owned);
        files[round % 2] = damaged(&mut rng, DESK[round % 2]);
        let import = run(&files[0], Some(&files[1]));
        if !import.messages.has_errors() {
            assert_eq!(check(&import.description.unwrap()).0.0, import.states);
            checked += 1;
        }
    }
    assert!(checked > ROUNDS / 3, "{checked}");
}

const ROUNDS: usize = 300;

fn grammar(rng: &mut Rng) -> String {
    let mut text = String::from("%token A B\n");
    let mut ranked = ["'+'", "'*'", "A", "P"];
    rng.shuffle(&mut ranked);
    for token in ranked {
        text +=
            &format!("{} {token}\n", pick(rng, &["%left", "%right", "%nonassoc", "%precedence"]));
    }
    text += "%%\n";
    for left in ["s", "t", "u", "s", "t", "u", "t"] {
        text += &format!("{left}:");
        for index in 0..rng.usize(1..3) {
            text += if index > 0 { " |" } else { "" };
            let least = usize::from(rng.u8(..8) > 0);
            for _ in 0..rng.usize(least..5) {
                let symbols = ["s", "t", "u", "A", "B", "B", "'+'", "'*'", "'('", "error", "{}"];
                text += &format!(" {}", pick(rng, &symbols));
            }
            text += pick(rng, &["", "", "", " %prec P", " %prec '+'"]);
        }
        text += ";\n";
    }
    text
}

/// The states, less the one after the end, and the conflicts in a report of Bison's.
fn figures(report: &str) -> (usize, usize, usize) {
    let mut found = (0, 0, 0);
    for line in report.lines().filter(|line| line.starts_with("State ")) {
        let words: Vec<_> = line.split([' ', ',']).collect();
        let count = |kind| words.iter().position(|&it| it == kind).map(|at| words[at - 1]);
        let count = |kind| count(kind).map_or(0, |count| count.parse::<usize>().unwrap());
        found.0 += usize::from(words.len() == 2);
        found.1 += count("shift/reduce");
        found.2 += count("reduce/reduce");
    }
    (found.0 - 1, found.1, found.2)
}

#[test]
#[ignore = "needs bison"]
fn random_grammars_have_the_states_and_conflicts_that_bison_finds() {
    let folder = tempfile::tempdir().unwrap();
    let (mut rng, mut compared) = (Rng::with_seed(2), 0);
    for round in 0..150 {
        let text = if round == 0 { DESK[0].to_owned() } else { grammar(&mut rng) };
        let import = run(&text, None);
        if import.messages.has_errors() {
            continue;
        }
        std::fs::write(folder.path().join("a.y"), &text).unwrap();
        let bison = Command::new("bison").args(["-v", "a.y"]).current_dir(&folder).output();
        assert!(bison.unwrap().status.success(), "{text}");
        let report = std::fs::read_to_string(folder.path().join("a.output")).unwrap();
        assert_eq!(check(&import.description.unwrap()).0, figures(&report), "{text}");
        compared += 1;
    }
    assert!(compared > 50, "{compared}");
}
