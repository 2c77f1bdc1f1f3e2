//! What holds for every command, and the commands that help a newcomer.

mod help;
mod limits;
mod new;
mod stored;
mod streams;

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

use tempfile::TempDir;

const MLTG: &str = env!("CARGO_BIN_EXE_mltg");

struct Folder(TempDir);

impl Folder {
    fn empty() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self) -> &Path {
        self.0.path()
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path().join(name), content).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path().join(name)).unwrap()
    }

    /// A command of the shell, in which `mltg` is the one under test.
    fn shell(&self, line: &str) -> Command {
        let mut command = Command::new("bash");
        let script = format!("set -e\nmltg() {{ \"$MLTG\" \"$@\"; }}\n{line}");
        command.args(["-c", &script]).env("MLTG", MLTG).current_dir(self.path());
        command.env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR");
        command
    }

    fn run(&self, line: &str) -> Output {
        self.shell(line).output().unwrap()
    }

    /// What `line` prints. It must succeed with no message.
    fn text(&self, line: &str) -> String {
        let output = self.run(line);
        assert!(
            output.status.success() && output.stderr.is_empty(),
            "{line}: {}",
            messages(&output)
        );
        String::from_utf8(output.stdout).unwrap()
    }
}

fn messages(output: &Output) -> String {
    String::from_utf8_lossy(&output.stderr).into_owned()
}

/// The names that `mltg --help` lists.
fn commands() -> Vec<String> {
    let help = Folder::empty().text("mltg --help");
    let lines = help.split_once("Commands:\n").unwrap().1.lines().take_while(|it| !it.is_empty());
    let names = lines.filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    let names: Vec<_> = names.filter(|it| !["", "help"].contains(it)).map(str::to_owned).collect();
    assert!(names.contains(&"asm".to_owned()), "{help}");
    names
}
