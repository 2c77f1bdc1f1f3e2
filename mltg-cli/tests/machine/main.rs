//! `mltg flow`, `mltg run` and `mltg debug`, as a user runs them.

mod debug;
mod manual;
mod replay;
mod run;

use std::fs;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

const MIC1: &str = "mic1.mltg stack.mal --load countdown.memh";
const BREADBOARD: &str = "breadboard.mltg instructions.mc --load multiply.memh";

/// A folder with the files of the Mic-1 and the breadboard examples.
struct Folder(TempDir);

struct Run {
    status: i32,
    out: String,
    err: String,
}

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

impl Folder {
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        let examples = ["mic1", "breadboard"].map(|name| root().join("examples").join(name));
        for entry in
            examples.iter().flat_map(|path| fs::read_dir(path).unwrap()).map(Result::unwrap)
        {
            fs::copy(entry.path(), folder.0.path().join(entry.file_name())).unwrap();
        }
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    /// Words in single quotes are one argument.
    fn run_with(&self, line: &str, input: &str) -> Run {
        let mut command = assert_cmd::Command::new(env!("CARGO_BIN_EXE_mltg"));
        for (index, part) in line.split('\'').enumerate() {
            if index % 2 == 0 {
                command.args(part.split_whitespace())
            } else {
                command.arg(part)
            };
        }
        let command = command.current_dir(self.0.path()).env_remove("CLICOLOR_FORCE");
        let output = command.write_stdin(input).output().unwrap();
        let [out, err] =
            [output.stdout, output.stderr].map(|it| String::from_utf8_lossy(&it).into_owned());
        Run { status: output.status.code().unwrap(), out, err }
    }

    fn run(&self, line: &str) -> Run {
        self.run_with(line, "")
    }
}

impl Run {
    #[track_caller]
    fn text(self) -> String {
        assert_eq!(self.status, 0, "{}{}", self.out, self.err);
        self.out
    }

    #[track_caller]
    fn ends(self, status: i32, message: &str) {
        assert!(
            self.status == status && self.err.contains(message),
            "{}: {}",
            self.status,
            self.err
        );
    }
}
