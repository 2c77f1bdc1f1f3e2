//! Each row of `docs/limits.md` against its case in `limits.txt`.

use crate::{Folder, messages};

const PAGE: &str = include_str!("../../../docs/limits.md");

/// 1 GiB of memory. The seconds are the processor's, so that a busy machine does not fail the test.
const CAPS: &str = "ulimit -v 1048576 -t 30";

/// The name and the value of each limit.
fn rows() -> impl Iterator<Item = (&'static str, &'static str)> {
    let cells = PAGE.lines().filter_map(|line| line.strip_prefix("| ")?.split_once(" | "));
    cells.filter(|(_, rest)| rest.starts_with(|c: char| c.is_ascii_digit()))
}

/// Writes out each `«COUNT text»`, with the number of the turn for `§` and the next one for `¶`.
fn expand(template: &str) -> String {
    let mut parts = template.split('«');
    let mut text = parts.next().unwrap().to_owned();
    for part in parts {
        let (repeated, rest) = part.split_once('»').unwrap();
        let (count, body) = repeated.split_once(' ').unwrap();
        let count: usize = count.parse().unwrap();
        match body.contains(['§', '¶']) {
            true => text.extend((0..count).map(|turn| {
                body.replace('§', &turn.to_string()).replace('¶', &(turn + 1).to_string())
            })),
            false => text += &body.repeat(count),
        }
        text += rest;
    }
    text
}

/// What is wrong with the refusal, if anything.
fn fault(case: &str) -> Option<String> {
    let mut parts = case.split("\n--- ");
    let (name, command) = parts.next().unwrap().split_once('\n').unwrap();
    let folder = Folder::empty();
    for (file, template) in parts.map(|part| part.split_once('\n').unwrap()) {
        folder.write(file, expand(template) + "\n");
    }
    let output = folder.run(&format!("{CAPS}\n{command}"));
    let said = messages(&output);
    let prose = said
        .lines()
        .filter(|it| it.starts_with(char::is_alphabetic) || it.trim().starts_with("= "));
    let prose = prose.collect::<Vec<_>>().join("\n").replace(',', "");
    let value = rows().find(|row| row.0 == name).map_or("no row", |row| row.1);
    let number = value.split(' ').next().unwrap().replace(',', "");
    let is_named = prose.split(|c: char| !c.is_ascii_digit()).any(|it| it == number);
    let is_refused = match value.contains("a warning") {
        true => output.status.success(),
        false => matches!(output.status.code(), Some(1 | 2)),
    };
    (!is_named || !is_refused).then(|| {
        format!("{name} ({}): {:.400}", output.status, if is_refused { prose } else { said })
    })
}

fn cases() -> Vec<String> {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/command/limits.txt");
    std::fs::read_to_string(path).unwrap().split("\n=== ").skip(1).map(str::to_owned).collect()
}

#[test]
fn each_limit_has_a_case() {
    let cases = cases();
    assert!(rows().count() > 30);
    for (name, _) in rows() {
        assert!(cases.iter().any(|case| case.lines().next() == Some(name)), "{name}");
    }
}

#[test]
fn each_refusal_names_its_limit() {
    let cases = cases();
    let faults: Vec<_> = std::thread::scope(|scope| {
        let half = |first| cases[first..].iter().step_by(2).filter_map(|case| fault(case));
        let odd = scope.spawn(move || half(1).collect::<Vec<_>>());
        let even: Vec<_> = half(0).collect();
        [even, odd.join().unwrap()].concat()
    });
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
