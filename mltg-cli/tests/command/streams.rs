//! Colours, closed pipes, full disks and killed runs.

use crate::{Folder, commands, messages};

/// For each command, arguments with which it prints a result.
const RUNS: &[&str] = &[
    "new fresh",
    "check m.mltg --states",
    "parse m.mltg m.mc --tree",
    "asm m.mltg m.mc",
    "explain m.mltg m.mc --at 0",
    "disasm bytes.mltg a.memh",
    "flow m.mltg m.mc",
    "run prints.mltg a",
    "debug prints.mltg a <<< help",
    "cover m.mltg m.mc",
    "sample m.mltg",
    "import desk.y desk.l",
    "expand m.mltg",
    "completions bash",
    "man",
];

fn folder() -> Folder {
    let folder = Folder::empty();
    folder.write("m.mltg", include_str!("../../../examples/mic1/mic1.mltg"));
    folder.write("m.mc", include_str!("../../../examples/mic1/stack.mal"));
    folder.write("desk.y", "%token N\n%%\nsum: N | sum '+' N;\n");
    folder.write("desk.l", "%%\n[0-9]+ return N;\n\"+\" return '+';\n");
    folder.write(
        "prints.mltg",
        r#"grammar g; fields { store S[1]: 8 { f[0]; } } syntax { -> A; A -> "a" { emit(); }; }
        machine { state { R: 8; } cycle { output(65); halt(); } }"#,
    );
    folder.write("a", "a");
    folder.write(
        "bytes.mltg",
        "grammar g; fields { store S[1]: 8 { f[7:0]; } } syntax { -> A; A -> (n:$NUM $NL { f = n; emit(); })*; }",
    );
    folder.write("a.memh", "2a\n");
    folder.write("bad", "?");
    folder
}

#[test]
fn every_command_ends_quietly_on_a_closed_pipe() {
    let folder = folder();
    let helps: Vec<_> = commands().iter().map(|name| format!("{name} --help")).collect();
    for run in RUNS.iter().copied().chain(helps.iter().map(String::as_str)) {
        let (_, closed) = std::io::pipe().unwrap();
        let output = folder.shell(&format!("mltg {run}")).stdout(closed).output().unwrap();
        assert_eq!((output.status.code(), &*messages(&output)), (Some(0), ""), "{run}");
    }
}

#[test]
fn a_closed_pipe_does_not_make_a_wrong_file_right() {
    let (folder, (_, closed)) = (folder(), std::io::pipe().unwrap());
    let output = folder.shell("mltg parse m.mltg bad --tree").stdout(closed).output().unwrap();
    assert_eq!(output.status.code(), Some(1));
}

#[test]
fn a_closed_pipe_for_messages_leaves_the_status_as_it_is() {
    let folder = folder();
    for (run, status) in [("check bad", 1), ("asm m.mltg m.mc --trace", 0), ("check none", 2)] {
        let (_, closed) = std::io::pipe().unwrap();
        let output = folder.shell(&format!("mltg {run}")).stderr(closed).output().unwrap();
        assert_eq!(output.status.code(), Some(status), "{run}");
    }
}

#[test]
fn no_color_takes_the_colours_from_every_command() {
    let folder = folder();
    let has_colour = |line: String| {
        let output = folder.run(&line);
        output.stdout.contains(&0x1b) || output.stderr.contains(&0x1b)
    };
    let wrong = commands().into_iter().map(|name| format!("{name} --no-such-option"));
    let faulty =
        RUNS.iter().filter(|run| run.contains("m.mltg")).map(|run| run.replace("m.mltg", "bad"));
    for run in wrong.chain(faulty).chain(["import bad", "check none"].map(str::to_owned)) {
        assert!(has_colour(format!("CLICOLOR_FORCE=1 mltg {run}")), "{run}");
        assert!(!has_colour(format!("CLICOLOR_FORCE=1 NO_COLOR=1 mltg {run}")), "{run}");
        assert!(!has_colour(format!("mltg {run}")), "{run}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn every_command_reports_a_full_standard_output() {
    let folder = folder();
    for run in RUNS {
        let output = folder.run(&format!("mltg {run} > /dev/full"));
        assert_eq!(output.status.code(), Some(2), "{run}");
        assert!(messages(&output).contains("No space left"), "{run}: {}", messages(&output));
    }
}

/// Under `ulimit -f 8` the first image fits, and the second stops at 8 KiB.
const TWO_IMAGES: &str = "ulimit -c 0 -f 8; mltg asm m.mltg m.mc -o rom.bin -o rom.memb";

fn folder_with_old_images() -> Folder {
    let folder = folder();
    folder.write("rom.bin", "old");
    folder.write("rom.memb", "old");
    folder
}

#[test]
fn a_write_that_fails_midway_leaves_the_old_outputs() {
    let folder = folder_with_old_images();
    let before = folder.text("ls -A");
    // With the signal ignored the write fails, as it does on a full disk.
    let output = folder.run(&format!("trap '' XFSZ; {TWO_IMAGES}"));
    assert_eq!(output.status.code(), Some(2));
    assert!(messages(&output).contains("cannot write `rom.memb`"), "{}", messages(&output));
    assert_eq!(folder.text("cat rom.bin rom.memb"), "oldold");
    assert_eq!(folder.text("ls -A"), before);
}

#[test]
fn a_run_that_is_killed_midway_leaves_the_old_outputs() {
    let folder = folder_with_old_images();
    let status = folder.run(TWO_IMAGES).status.code();
    assert!(status.is_none_or(|status| status > 128), "no signal ended it: {status:?}");
    assert_eq!(folder.text("cat rom.bin rom.memb"), "oldold");
    folder.text("mltg asm m.mltg m.mc -o rom.bin -o rom.memb");
    assert_eq!(folder.read("rom.memb").lines().count(), 512);
}
