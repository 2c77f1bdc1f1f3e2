//! Follows `docs/tutorial-microcode.md`: saves its files, runs its commands and compares the output.

use crate::Folder;

const TUTORIAL: &str = include_str!("../../../docs/tutorial-microcode.md");

fn output(folder: &Folder, command: &str) -> String {
    match command.split_once(' ').unwrap() {
        ("mltg", arguments) => {
            let run = folder.run(arguments);
            assert_eq!(run.status, i32::from(run.err.starts_with("error")), "{command}");
            run.out + &run.err
        }
        ("cat", name) => String::from_utf8(folder.read(name)).unwrap(),
        ("ls", pattern) => {
            let mut names = folder.names();
            names.retain(|name| name.ends_with(pattern.trim_start_matches('*')));
            names.join("  ")
        }
        _ => panic!("the tutorial has an unknown command: {command}"),
    }
}

#[test]
fn the_tutorial_shows_what_happens() {
    let mut folder = Folder(tempfile::tempdir().unwrap());
    let parts: Vec<&str> = TUTORIAL.split("```").collect();
    for [prose, block] in parts.as_chunks::<2>().0 {
        let (language, content) = block.split_once('\n').unwrap();
        if language == "console" {
            for exchange in content.strip_prefix("$ ").unwrap().split("\n$ ") {
                let (command, shown) = exchange.split_once('\n').unwrap_or((exchange, ""));
                assert_eq!(output(&folder, command).trim_end(), shown.trim_end(), "{command}");
            }
        } else {
            let (_, name) = prose.rsplit_once("Save this as `").expect("each block is a file");
            folder = folder.with(name.trim_end().strip_suffix("`:").unwrap(), content);
        }
    }

    // JC with the carry set, in step 2: IO and J are low, and the other lines rest.
    let (low, high) = (folder.read("rom_0.bin"), folder.read("rom_1.bin"));
    assert_eq!((low.len(), high.len(), low[64]), (2048, 2048, 0xff));
    assert_eq!((high[0b11_0010], low[0b11_0010], low[0b01_0010]), (0b0111, 0b0111_0010, 0xf3));
}

#[test]
fn the_machine_of_the_readme_gives_its_words_and_its_picture() {
    let readme = include_str!("../../../README.md");
    let block = |opening| readme.split(opening).nth(1).unwrap().split("```").next().unwrap();
    let folder = Folder::new(block("```mltg\n"), block("```text\n"));
    assert_eq!(folder.run("asm g.mltg a.mc -o rom.bin --layout word.svg").status, 0);
    assert_eq!(folder.read("rom.bin")[..6], [0x15, 0x62, 0x0d, 0x03, 0x00, 0x03]);
    assert_eq!(folder.read("word.svg"), include_bytes!("../../../docs/word.svg"));
}
