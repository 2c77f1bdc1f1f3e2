//! The way in from a build script.

use std::path::{Path, PathBuf};
use std::{env, fmt};

use mltg_runtime::source::{self, SourceFile};
use mltg_runtime::{Errors, files};

use crate::expand::expand_file;

/// Turns descriptions into Rust, in a build script.
///
/// ```no_run
/// mltg_codegen::Build::new().file("src/calc.mltg").run();
/// ```
///
/// The crate then says `mltg::include_grammar!(calc);`, with the name that follows `grammar`.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Build {
    files: Vec<PathBuf>,
    out_dir: Option<PathBuf>,
}

/// Why a [`Build`] failed. `Display` draws every message.
pub struct BuildError(String);

impl Build {
    /// A build with no descriptions yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a description. A relative path starts at the folder of the package's `Cargo.toml`.
    pub fn file(mut self, path: impl Into<PathBuf>) -> Self {
        self.files.push(path.into());
        self
    }

    /// Writes `NAME.rs` to `folder`, and not to where `include_grammar!` looks.
    pub fn out_dir(mut self, folder: impl Into<PathBuf>) -> Self {
        self.out_dir = Some(folder.into());
        self
    }

    /// Writes the modules, and tells cargo of the warnings and of the files to watch. After an error
    /// it prints every message and ends the build script.
    pub fn run(self) {
        if let Err(error) = self.try_run() {
            eprintln!("{error}");
            std::process::exit(1);
        }
    }

    /// As [`Self::run`], but an error is returned. No file is written then.
    pub fn try_run(self) -> Result<(), BuildError> {
        let folder =
            self.out_dir.or_else(|| Some(Path::new(&env::var_os("OUT_DIR")?).join("mltg")));
        let folder = folder.ok_or_else(|| {
            BuildError::new(
                "`OUT_DIR` is not set: call this from a build script, or give `out_dir`",
            )
        })?;
        if self.files.is_empty() {
            return Err(BuildError::new("there is no description to build: add one with `file`"));
        }
        let (mut outputs, mut failures) = (Vec::<(PathBuf, Vec<u8>)>::new(), Vec::new());
        for path in &self.files {
            tell_cargo("rerun-if-changed", &path.display().to_string());
            let module = read_in_package(path)
                .map_err(BuildError::new)
                .and_then(|file| Ok(expand_file(file)?));
            match module.map(|module| (folder.join(format!("{}.rs", module.name)), module)) {
                Err(failure) => failures.push(failure.0),
                Ok((target, module)) if outputs.iter().any(|(other, _)| *other == target) => {
                    failures.push(
                        BuildError::new(format!(
                            "`{}` is a second `grammar {}`",
                            path.display(),
                            module.name
                        ))
                        .0,
                    );
                }
                Ok((target, module)) => {
                    for it in &module.warnings {
                        tell_cargo(
                            "warning",
                            &format!(
                                "{}:{}:{}: {}",
                                it.file(),
                                it.line(),
                                it.column(),
                                it.message()
                            ),
                        );
                    }
                    outputs.push((target, module.text.into_bytes()));
                }
            }
        }
        if !failures.is_empty() {
            return Err(BuildError(failures.join("\n\n")));
        }
        let written = std::fs::create_dir_all(&folder)
            .map_err(|cause| (folder, cause))
            .and_then(|()| files::write_all(&outputs));
        written.map_err(|(path, cause)| {
            BuildError::new(format!("cannot write `{}`: {cause}", path.display()))
        })
    }
}

/// A line end in `text` would start another instruction.
fn tell_cargo(key: &str, text: &str) {
    println!("cargo::{key}={}", text.replace(['\n', '\r'], " "));
}

pub fn path_in_package(path: &Path) -> PathBuf {
    PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").unwrap_or_else(|| ".".into())).join(path)
}

pub fn read_in_package(path: &Path) -> Result<SourceFile<'static>, String> {
    let name = path.display().to_string();
    let bytes = source::read(&path_in_package(path));
    let bytes = bytes.map_err(|cause| {
        format!("cannot read `{name}`: {cause}; paths start at the folder of `Cargo.toml`")
    })?;
    Ok(SourceFile::decode(name, bytes))
}

impl BuildError {
    fn new(message: impl fmt::Display) -> Self {
        Self(format!("error: {message}"))
    }
}

#[doc(hidden)]
impl From<Errors> for BuildError {
    fn from(errors: Errors) -> Self {
        Self(errors.to_string())
    }
}

impl fmt::Display for BuildError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// The same as `Display`, so that `unwrap` and `?` in `main` show the drawings.
impl fmt::Debug for BuildError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for BuildError {}
