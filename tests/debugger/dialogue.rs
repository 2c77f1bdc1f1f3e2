use std::process::Command;
use std::time::Duration;

use crate::{binary, converse, faulty};

/// The true answers for `.011`.
pub const ANSWERS: &str = "n\nn\ny\ny\ny\nn\n";
const FAULTY: &str = "b.pos = self.pos + 1;";
const PROMPT: &str = "Is that right? [y n i w r d u o p q ?] ";

fn fraction(lines: &str) -> (String, Vec<&'static str>) {
    converse(binary::debug(".011").unwrap(), lines)
}

/// What the screen shows of the questions: their numbers, rules and places.
pub fn subjects(screen: &str) -> Vec<&str> {
    screen
        .lines()
        .filter(|line| line.split_once(". ").is_some_and(|it| it.0.parse::<u32>().is_ok()))
        .collect()
}

#[test]
fn the_papers_dialogue() {
    let (screen, found) = fraction(ANSWERS);
    assert_eq!(found, [FAULTY]);
    assert!(
        screen
            .contains("2. L at 1:3\n  1 | .011\n    |   ^^\n  given pos = 2\n  gives val = 0.25\n"),
        "{screen}"
    );
    assert!(screen.contains("tests/attributes/binary.mltg:14: b.pos = self.pos + 1;"), "{screen}");
}

#[test]
fn undo_takes_back_one_answer() {
    let (screen, found) = fraction(&format!("u\nn\ny\nu\nu\n{ANSWERS}"));
    assert!(screen.contains("There is no answer to undo."));
    let numbers: String = subjects(&screen).iter().map(|line| &line[..1]).collect();
    assert_eq!((&*numbers, found), ("1232123456", vec![FAULTY]));
}

#[test]
fn a_wrong_input_leads_to_its_equation() {
    let (screen, found) = fraction("i\nn\nn\nr\ni post\ni pos\ny\ny\n");
    assert!(
        screen.contains("Nothing is given here.") && screen.contains("Say which: `i pos`."),
        "{screen}"
    );
    assert!(found.contains(&FAULTY) && found.len() <= 2, "{screen}");
}

#[test]
fn quitting_shows_what_is_left() {
    for lines in ["n\nn\nwhat?\nq\n", "n\nn\n"] {
        assert_eq!(fraction(lines).1.len(), 6);
    }
    assert!(fraction("?\n").0.contains("I don't know"));
}

#[test]
fn a_long_value_is_folded_until_it_is_opened() {
    let (screen, _) = converse(faulty::debug(crate::PRIMES).unwrap(), "o\n");
    let (folded, opened) = screen.split_once(PROMPT).unwrap();
    assert!(folded.contains("more lines…") && folded.contains(" more… "), "{folded}");
    assert!(
        opened.contains("print n;") && opened.contains("\n      Function(\"is_prime\"),\n"),
        "{opened}"
    );
}

/// The manual's dialogue is a real one.
#[test]
fn the_manual_finds_its_fault() {
    let manual = std::fs::read_to_string("docs/attribute-debugger.md").unwrap();
    let block = |start: &str| manual.split(start).nth(1).unwrap().split("```").next().unwrap();
    let (program, shown) = (block("```text\n"), block("```console\n"));
    let answers: String =
        shown.split(PROMPT).skip(1).map(|rest| format!("{}\n", &rest[..1])).collect();
    let (screen, found) = converse(faulty::debug(program).unwrap(), &answers);
    let typed = screen.split(PROMPT).zip([""].into_iter().chain(answers.split_inclusive('\n')));
    let screen: Vec<String> = typed.map(|(text, answer)| format!("{answer}{text}")).collect();
    assert!(screen.join(PROMPT) == shown, "{}", screen.join(PROMPT));
    assert!(found.contains(&"body.live_out = self.live_out;"));
}

#[test]
#[ignore = "needs tmux"]
fn on_a_terminal() {
    // The test starts itself inside the terminal, as the user's program.
    if std::env::var_os("MLTG_IS_THE_PROGRAM").is_some() {
        binary::debug(".011").unwrap().ask().unwrap();
        return;
    }
    let folder = tempfile::tempdir().unwrap();
    let tmux = |arguments: &[&str]| {
        let output = Command::new("tmux")
            .arg("-S")
            .arg(folder.path().join("socket"))
            .args(arguments)
            .output();
        String::from_utf8(output.unwrap().stdout).unwrap()
    };
    let program = std::env::current_exe().unwrap();
    let line = format!(
        "MLTG_IS_THE_PROGRAM=1 '{}' --ignored --nocapture on_a_terminal; read end",
        program.display()
    );
    tmux(&["new-session", "-d", "-x", "100", "-y", "90", &line]);
    let wait_for = |text: &str| {
        let look = |_| {
            std::thread::sleep(Duration::from_millis(50));
            Some(tmux(&["capture-pane", "-p"])).filter(|screen| screen.contains(text))
        };
        (0..600).find_map(look)
    };
    let mut screen = None;
    for (number, answer) in ANSWERS.lines().enumerate() {
        screen = wait_for(&format!("{}. ", number + 1));
        tmux(&["send-keys", answer, "Enter"]);
    }
    let screen = screen.and_then(|_| wait_for("it gave"));
    tmux(&["kill-server"]);
    let screen = screen.expect("the dialogue ends");
    println!("{screen}");
    assert!(
        screen.contains(&format!("{PROMPT}n\n"))
            && screen.contains(&format!("binary.mltg:14: {FAULTY}"))
    );
}
