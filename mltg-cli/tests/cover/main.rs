//! `mltg cover` and `mltg sample`, as a user runs them.

mod readers;

use std::fs;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

const GUIDE: &str = include_str!("../../../docs/coverage.md");

/// A folder with the guide's description `stmt.mltg`, its plan and its suite.
struct Folder(TempDir);

struct Run {
    status: i32,
    out: String,
    err: String,
}

/// The guide's first block whose text begins so.
fn block(start: &str) -> &'static str {
    let blocks =
        GUIDE.split("```").skip(1).step_by(2).filter_map(|it| Some(it.split_once('\n')?.1));
    blocks.into_iter().find(|text| text.starts_with(start)).expect(start)
}

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
            .with("stmt.mltg", block("grammar stmt;"))
            .with("stmt.plan", block("mltg coverage plan 1"))
            .with("tests/a.txt", "x = 1 + y[2]; goto done;")
            .with("tests/b.txt", "print x, 1;")
            .with("tests/wrong.txt", "x = y[1;")
    }

    fn with(self, name: &str, content: &str) -> Self {
        fs::create_dir_all(self.0.path().join(name).parent().unwrap()).unwrap();
        fs::write(self.0.path().join(name), content).unwrap();
        self
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn files(&self, folder: &str) -> Vec<String> {
        let names =
            fs::read_dir(self.0.path().join(folder)).unwrap().map(|it| it.unwrap().file_name());
        let mut names: Vec<_> = names.map(|name| format!("{folder}/{}", name.display())).collect();
        names.sort();
        names
    }

    fn run_program(&self, program: &str, line: &str) -> Run {
        let mut command = Command::new(program);
        let output = command
            .args(line.split(' '))
            .current_dir(self.0.path())
            .env("NO_COLOR", "1")
            .output()
            .unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Run {
            status: output.status.code().unwrap(),
            out: text(output.stdout),
            err: text(output.stderr),
        }
    }

    fn run(&self, line: &str) -> Run {
        self.run_program(env!("CARGO_BIN_EXE_mltg"), line)
    }

    fn output(&self, line: &str) -> String {
        let run = self.run(line);
        assert_eq!(run.status, 0, "{line}: {}", run.err);
        run.out
    }

    fn json(&self, line: &str) -> Value {
        serde_json::from_str(&self.output(&format!("{line} --json"))).unwrap()
    }
}

#[test]
fn the_guide_shows_what_the_command_prints() {
    for start in ["$ mltg cover stmt.mltg tests\n", "$ mltg cover stmt.mltg tests --order 1 --rule"]
    {
        let (line, expected) = block(start).split_once('\n').unwrap();
        assert_eq!(Folder::new().output(&line["$ mltg ".len()..]).replace('\\', "/"), expected);
    }
    let report = Folder::new().json("cover stmt.mltg tests --order 1 --plan stmt.plan");
    assert_eq!(report["needs"][0]["met"], false);
}

#[test]
fn the_loop_closes() {
    let folder = Folder::new();
    assert_eq!(folder.run("cover stmt.mltg tests --order 1 --fail-under 100").status, 1);
    folder.output("sample stmt.mltg --cover tests --order 1 -o more");
    folder.output(&format!("parse stmt.mltg {}", folder.files("more").join(" ")));
    let report = folder.json("cover stmt.mltg tests more --order 1 --fail-under 100");
    assert_eq!(report["covered"], report["total"]);
    assert_eq!(
        folder.run("sample stmt.mltg --cover tests more --order 1").err,
        "note: nothing is missing\n"
    );
}

#[test]
fn samples_repeat_and_replace_nothing() {
    let folder = Folder::new();
    folder.output("sample stmt.mltg --seed 1 -n 3 -o out");
    let first = folder.read("out/sample-0001.txt");
    folder.output("sample stmt.mltg --seed 1 -n 3 -o out");
    assert_eq!(folder.files("out").len(), 3);
    folder.output("sample stmt.mltg --seed 2 -n 3 -o out");
    assert_eq!((folder.files("out").len(), folder.read("out/sample-0001.txt")), (6, first));
    folder.output("sample stmt.mltg --invalid -o bad");
    assert!(
        folder
            .files("bad")
            .iter()
            .all(|file| folder.run(&format!("parse stmt.mltg {file}")).status == 1)
    );
}

#[test]
fn counts_are_saved_merged_and_compared() {
    let folder = Folder::new();
    folder.output("cover stmt.mltg tests/a.txt --order 1 --save a.json");
    let whole = folder.output("cover stmt.mltg tests/a.txt tests/b.txt --order 1 --json --jobs 2");
    assert_eq!(folder.output("cover stmt.mltg tests/b.txt --merge a.json --json"), whole);
    let changes = folder.output("cover stmt.mltg tests/b.txt --compare a.json");
    assert!(
        changes.contains("  - Stmt -> \"goto\" Ref[$ID] \";\"\n")
            && changes.contains("  + Program: Stmt* = 1\n"),
        "{changes}"
    );
    let folder = folder.with("stmt.mltg", &block("grammar stmt;").replace("\"goto\"", "\"go\""));
    let run = folder.run("cover stmt.mltg --merge a.json");
    assert!(
        run.status == 1 && run.err.contains("`a.json`: the grammar has changed"),
        "{}",
        run.err
    );
}

#[test]
fn a_suite_is_cut() {
    let folder = Folder::new().with("tests/c.txt", "print x, 1;  ");
    assert_eq!(
        folder.output("cover stmt.mltg tests --subset").replace('\\', "/"),
        "tests/a.txt\ntests/b.txt\ntests/wrong.txt\n"
    );
}

#[test]
fn wrong_usage_is_explained() {
    for (line, status, message) in [
        ("cover stmt.mltg nowhere --html out.html", 2, "cannot read `nowhere`"),
        ("cover stmt.mltg --rule Smt", 2, "did you mean `Stmt`"),
        ("cover stmt.mltg --order 99", 2, "limit on the order, 32"),
        ("cover stmt.mltg --fail-under 101", 2, "from 0 to 100"),
        ("cover stmt.mltg --json --lcov -", 2, "only one result"),
        ("cover stmt.mltg --merge stmt.plan", 1, "not saved counts"),
        ("cover stmt.mltg --plan tests/a.txt", 1, "tests/a.txt:1:1"),
        ("cover stmt.mltg tests --plan stmt.plan --fail-under 0", 1, "fewer cases than it needs"),
        ("sample stmt.mltg --order 1", 2, "--cover"),
        ("sample stmt.mltg --start Ref", 2, "not a start symbol"),
    ] {
        let folder = Folder::new();
        let run = folder.run(line);
        assert!(run.status == status && run.err.contains(message), "{line}: {}", run.err);
        assert!(!folder.0.path().join("out.html").exists());
    }
}

#[test]
fn a_huge_complexity_is_exact() {
    let folder = Folder::new()
        .with("g.mltg", r#"grammar g; syntax { -> S; S -> "(" S S ")" | "x"; }"#)
        .with("a", "( x x )");
    let json = folder.run("cover g.mltg a --order 8 --gaps 1 --json").out;
    // C(0) = 2, and C(k) = C(k - 1)² + 1.
    let value = "3791862310265926082868235028027893277370233152247388584761734150717768254410341175325352026";
    assert!(json.contains(&format!("\"complexity\":{value},\"covered\":2,\"total\":{value},")));
}
