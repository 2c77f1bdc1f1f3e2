//! Files, streams and exit status, as every command treats them.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anstream::{AutoStream, ColorChoice};
use mltg_runtime::diagnostic::counted;
use mltg_runtime::output::OutputError;
use mltg_runtime::source::{self, SourceFile};
use mltg_runtime::{Error, Severity, files};
use serde_json::{Value, json};

/// Why a command ends early.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Failure {
    /// The description or the input has errors, which have been printed. The status is 1.
    Input,
    /// Wrong usage, or a file that cannot be read or written. The status is 2.
    Usage { message: String, help: Option<String> },
    /// Nobody reads standard output any more. The command ends quietly, with status 0.
    Closed,
}

pub type Outcome<T = ()> = Result<T, Failure>;

impl Failure {
    pub fn usage(message: impl Into<String>) -> Self {
        Self::Usage { message: message.into(), help: None }
    }

    pub fn with_help(mut self, text: impl Into<Option<String>>) -> Self {
        if let Self::Usage { help, .. } = &mut self {
            *help = text.into();
        }
        self
    }
}

impl From<OutputError> for Failure {
    fn from(error: OutputError) -> Self {
        Self::usage(error.message).with_help(error.help)
    }
}

/// Prints what is left to say about `outcome`, and gives the exit status.
pub fn exit(outcome: Outcome) -> ExitCode {
    match outcome {
        Ok(()) | Err(Failure::Closed) => ExitCode::SUCCESS,
        Err(Failure::Input) => ExitCode::FAILURE,
        Err(Failure::Usage { message, help }) => {
            say(Severity::Error, &message);
            if let Some(help) = help {
                to_stderr(&format!("  = help: {}\n", harmless(&help)));
            }
            ExitCode::from(2)
        }
    }
}

/// The bytes of the file at `path`, or of standard input for `-`.
pub fn read(path: &Path) -> Outcome<Vec<u8>> {
    source::read(path).map_err(|cause| io_failure("read", path, &cause))
}

/// As [`read`], decoded and with the path as its name.
pub fn read_text(path: &Path) -> Outcome<SourceFile<'static>> {
    read_source(path, false)
}

/// As [`read_text`], but not decoded if it is for a lexer that says `bytes`.
pub fn read_source(path: &Path, as_bytes: bool) -> Outcome<SourceFile<'static>> {
    let (name, bytes) = (path.display().to_string(), read(path)?);
    Ok(if as_bytes { SourceFile::from_bytes(name, bytes) } else { SourceFile::decode(name, bytes) })
}

/// Refuses a second `-` among the files to read, which would be empty.
pub fn stdin_once<'a>(paths: impl IntoIterator<Item = &'a Path>) -> Outcome {
    match paths.into_iter().filter(|path| is_stream(path)).count() {
        0 | 1 => Ok(()),
        _ => Err(Failure::usage("standard input, `-`, can be read only once")),
    }
}

/// Whether `path` is `-`.
pub fn is_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Writes a result to standard output.
pub fn print(bytes: impl AsRef<[u8]>) -> Outcome {
    let mut out = io::stdout().lock();
    out.write_all(bytes.as_ref()).and_then(|()| out.flush()).map_err(|cause| match cause.kind() {
        io::ErrorKind::BrokenPipe => Failure::Closed,
        _ => Failure::usage(format!("cannot write to standard output: {}", plain(&cause))),
    })
}

/// Writes all the files, or none. What is for `-` goes to standard output, before them.
pub fn write_files(all: Vec<(PathBuf, Vec<u8>)>) -> Outcome {
    let (printed, stored): (Vec<_>, Vec<_>) =
        all.into_iter().partition(|(path, _)| is_stream(path));
    match printed.iter().try_for_each(|(_, bytes)| print(bytes)) {
        Ok(()) | Err(Failure::Closed) => {}
        failed => return failed,
    }
    files::write_all(&stored).map_err(|(path, cause)| io_failure("write", &path, &cause))
}

/// Draws `messages` on standard error, and fails if one of them is an error.
pub fn report(messages: &[Error]) -> Outcome {
    let has_colour = has_colour();
    for message in messages {
        let drawn = if has_colour { message.to_colored_string() } else { message.to_string() };
        to_stderr(&(drawn + "\n\n"));
    }
    let errors = messages.iter().filter(|message| message.severity() == Severity::Error).count();
    if errors > 1 {
        to_stderr(&format!("{} in all\n", counted(errors, "error")));
    }
    if errors == 0 { Ok(()) } else { Err(Failure::Input) }
}

/// Prints a message that has no place in a file.
pub fn say(severity: Severity, message: &str) {
    let colour = match severity {
        Severity::Error => 91,
        Severity::Warning => 93,
        _ => 92,
    };
    let (name, message) = (severity.name(), harmless(message));
    to_stderr(&match has_colour() {
        true => format!("\x1b[1;{colour}m{name}\x1b[0m\x1b[1m: {message}\x1b[0m\n"),
        false => format!("{name}: {message}\n"),
    });
}

/// `message` as `--json` gives it.
pub fn json(message: &Error) -> Value {
    json!({
        "file": message.file(),
        "line": message.line(),
        "column": message.column(),
        "severity": message.severity().name(),
        "message": message.message(),
        "help": message.help(),
    })
}

/// Whether standard error is a terminal that takes colours, and `NO_COLOR` does not forbid them.
pub fn has_colour() -> bool {
    AutoStream::choice(&io::stderr()) != ColorChoice::Never
}

/// If standard error fails, there is nowhere left to say so.
fn to_stderr(text: &str) {
    match has_colour() {
        true => AutoStream::auto(io::stderr()).write_all(text.as_bytes()).ok(),
        false => io::stderr().write_all(text.as_bytes()).ok(),
    };
}

/// `text` without the characters that a terminal would obey.
fn harmless(text: &str) -> String {
    text.replace(|c: char| c.is_control() && c != '\n', "\u{fffd}")
}

/// As in "cannot read `path`: cause".
pub fn io_failure(verb: &str, path: &Path, cause: &io::Error) -> Failure {
    Failure::usage(format!("cannot {verb} `{}`: {}", path.display(), plain(cause)))
}

/// The cause without its number.
fn plain(cause: &io::Error) -> String {
    let text = cause.to_string();
    text.split(" (os error").next().unwrap_or_default().to_owned()
}
