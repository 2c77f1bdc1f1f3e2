//! What is to be assembled, and how.

use std::path::{Path, PathBuf};

use mltg_runtime::diagnostic::Diagnostic;
use mltg_runtime::source::{self, Source, SourceFile, UNNAMED};
use mltg_runtime::span::Span;
use mltg_runtime::{Error, ErrorKind, Errors, preprocess};

/// The files of a microprogram, which are read as one text, and the options of their assembly.
///
/// A `&str` or a `String` converts into one text, and a `&Path` into one file.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Sources {
    parts: Vec<Part>,
    pub(crate) preprocess: preprocess::Options,
    pub(crate) warn_unused_labels: bool,
    pub(crate) max_errors: Option<usize>,
    /// Whether no view of the words will be asked for.
    pub(crate) forgets_causes: bool,
}

#[derive(Clone, Debug)]
enum Part {
    File(PathBuf),
    Content(String, Vec<u8>),
}

impl Sources {
    /// No files yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds the file at `path`. It is read when it is assembled.
    pub fn file(mut self, path: impl Into<PathBuf>) -> Self {
        self.parts.push(Part::File(path.into()));
        self
    }

    /// Adds `content` as if it were the file `name`.
    pub fn text(mut self, name: impl Into<String>, content: impl Into<Vec<u8>>) -> Self {
        self.parts.push(Part::Content(name.into(), content.into()));
        self
    }

    /// Defines a macro, as `-D` does: `NAME`, `NAME=text` or `F(x)=text`.
    pub fn define(mut self, definition: impl Into<String>) -> Self {
        self.preprocess.defines.push(definition.into());
        self
    }

    /// Adds a folder in which `#include` looks, as `-I` does.
    pub fn include_dir(mut self, folder: impl Into<PathBuf>) -> Self {
        self.preprocess.include_dirs.push(folder.into());
        self
    }

    /// Whether to warn about each label that nothing uses.
    pub fn warn_unused_labels(mut self, warn: bool) -> Self {
        self.warn_unused_labels = warn;
        self
    }

    /// Reports only the first `count` errors, and at least one.
    pub fn max_errors(mut self, count: usize) -> Self {
        self.max_errors = Some(count.max(1));
        self
    }

    /// Reads the files, and decodes them unless the language is one of bytes.
    pub(crate) fn take_files(
        &mut self,
        as_bytes: bool,
    ) -> Result<Vec<SourceFile<'static>>, Errors> {
        let (mut files, mut errors) = (Vec::new(), Vec::new());
        for part in self.parts.drain(..) {
            let (name, content) = match part {
                Part::File(path) => (path.display().to_string(), source::read(&path)),
                Part::Content(name, content) => (name, Ok(content)),
            };
            match content {
                Ok(bytes) if as_bytes => files.push(SourceFile::from_bytes(name, bytes)),
                Ok(bytes) => files.push(SourceFile::decode(name, bytes)),
                Err(cause) => {
                    let message = format!("cannot read `{name}`: {cause}");
                    let diagnostic = Diagnostic::error(ErrorKind::Input, Span::default(), message);
                    let nothing = Source::single(SourceFile::from_text(name, ""));
                    errors.push(Error::locate(diagnostic, &nothing));
                }
            }
        }
        if errors.is_empty() { Ok(files) } else { Err(errors.into_iter().collect()) }
    }
}

impl From<&str> for Sources {
    fn from(text: &str) -> Self {
        Self::new().text(UNNAMED, text)
    }
}

impl From<&String> for Sources {
    fn from(text: &String) -> Self {
        text.as_str().into()
    }
}

impl From<String> for Sources {
    fn from(text: String) -> Self {
        Self::new().text(UNNAMED, text)
    }
}

impl From<&Path> for Sources {
    fn from(path: &Path) -> Self {
        Self::new().file(path)
    }
}

impl From<PathBuf> for Sources {
    fn from(path: PathBuf) -> Self {
        Self::new().file(path)
    }
}
