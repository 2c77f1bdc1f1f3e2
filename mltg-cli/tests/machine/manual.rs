//! The sessions of the manual are run, and must print what they show. A line `…` stands for any text.

use crate::{Folder, root};

/// What the user typed in a session: commands, and answers of one character.
fn typed(session: &str) -> String {
    let lines = session.lines().filter_map(|line| {
        line.strip_prefix("(mltg) ")
            .or_else(|| Some(line.rsplit_once("? ")?.1).filter(|it| it.len() == 1))
    });
    lines.map(|line| format!("{line}\n")).collect()
}

fn run_page(folder: &Folder, page: &str) -> usize {
    let blocks = page.split("```console").skip(1).map(|block| block.split("\n```").next().unwrap());
    let sessions = Vec::from_iter(blocks.flat_map(|block| block.split("\n$ ").skip(1)));
    for session in &sessions {
        let (line, shown) = session.split_once('\n').unwrap_or((session, ""));
        if let Some(edit) = line.strip_prefix("sed 's/") {
            let [old, new, files] = edit.split('/').collect::<Vec<_>>()[..] else {
                panic!("{line}")
            };
            let (from, to) = files[2..].split_once(" > ").unwrap();
            folder.write(to, folder.read(from).replace(old, new));
            continue;
        }
        let run = folder.run_with(line.strip_prefix("mltg ").unwrap(), &typed(shown));
        let printed = run.out + &run.err;
        let mut pieces = shown.split("…").map(str::trim);
        let rest = pieces.next().and_then(|first| printed.trim().strip_prefix(first));
        let rest = pieces.fold(rest, |rest, piece| Some(rest?.split_once(piece)?.1));
        assert!(
            rest.is_some_and(|rest| rest.is_empty() || shown.ends_with('…')),
            "$ {line}\n{printed}"
        );
    }
    sessions.len()
}

#[test]
fn the_page_on_debugging_finds_its_fault() {
    let page = std::fs::read_to_string(root().join("docs/debugging.md")).unwrap();
    assert!(run_page(&Folder::new(), &page) > 5);
}

#[test]
fn the_page_on_the_machine_runs_its_example() {
    let (folder, page) =
        (Folder::new(), std::fs::read_to_string(root().join("docs/machine.md")).unwrap());
    let block = |kind: &str| page.split(kind).nth(1).unwrap().split("```").next().unwrap();
    folder.write("adder.mltg", block("```mltg\n"));
    folder.write("sum.mc", block("```text\n"));
    assert!(run_page(&folder, &page) > 2);
}
