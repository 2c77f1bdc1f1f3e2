//! Files that are too long to be made in memory, and still are never left half written.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use mltg_micro::front::console::{self, Failure, Outcome};

pub fn failure(verb: &str, path: &Path, cause: &io::Error) -> Failure {
    if cause.kind() == io::ErrorKind::BrokenPipe {
        return Failure::Closed;
    }
    let cause = cause.to_string();
    let cause = cause.split(" (os error").next().unwrap_or_default();
    Failure::usage(format!("cannot {verb} `{}`: {cause}", path.display()))
}

/// Refuses an output that is one of the inputs, or the same file as another output.
pub fn keep_apart<'a>(
    outputs: impl IntoIterator<Item = &'a Path>,
    inputs: impl IntoIterator<Item = &'a Path>,
) -> Outcome {
    let real = |path: &Path| fs::canonicalize(path).or_else(|_| std::path::absolute(path)).ok();
    let mut taken: Vec<PathBuf> = inputs.into_iter().filter_map(real).collect();
    for path in outputs.into_iter().filter(|path| !console::is_stream(path) && !is_device(path)) {
        if real(path).is_some_and(|real| taken.contains(&real)) {
            let message = format!("`{}` is an input or another output", path.display());
            return Err(Failure::usage(message).with_help("choose another name".to_owned()));
        }
        taken.extend(real(path));
    }
    Ok(())
}

/// Whether `path` is written to and not replaced. `/dev/stdout` may lead to an ordinary file.
fn is_device(path: &Path) -> bool {
    path.starts_with("/dev") || fs::metadata(path).is_ok_and(|found| !found.is_file())
}

/// A new file, which is removed when this is dropped.
pub struct Temporary(PathBuf);

impl Temporary {
    pub fn beside(path: &Path) -> io::Result<(Self, File)> {
        for attempt in 0u32.. {
            let mut name = path.as_os_str().to_owned();
            name.push(format!(".{}-{attempt}.part", std::process::id()));
            match File::create_new(&name) {
                Err(taken) if taken.kind() == io::ErrorKind::AlreadyExists => {}
                file => return file.map(|file| (Self(name.into()), file)),
            }
        }
        Err(io::ErrorKind::AlreadyExists.into())
    }

    /// Removes the name at once, where an open file can do without one.
    pub fn unlink(&self) {
        fs::remove_file(&self.0).ok();
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        self.unlink();
    }
}

/// Standard output for `-`. A file takes its name only at [`Self::finish`].
pub struct Stream {
    out: Box<dyn Write>,
    path: PathBuf,
    staged: Option<Temporary>,
}

impl Stream {
    pub fn create(path: &Path) -> Outcome<Self> {
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let (staged, file) = match () {
            () if console::is_stream(path) => {
                return Ok(Self { out: Box::new(io::stdout()), path: path.into(), staged: None });
            }
            () if is_device(path) => File::options().append(true).open(path).map(|it| (None, it)),
            () => Temporary::beside(&target).map(|(staged, file)| (Some(staged), file)),
        }
        .map_err(|cause| failure("write", path, &cause))?;
        Ok(Self { out: Box::new(BufWriter::new(file)), path: path.into(), staged })
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.flush()?;
        let Self { out, path, staged } = self;
        drop(out);
        let target = fs::canonicalize(&path).unwrap_or_else(|_| path.clone());
        staged.map_or(Ok(()), |it| fs::rename(&it.0, target)).map_err(|cause| blame(&path, &cause))
    }
}

/// An error that names its file, for [`written`].
fn blame(path: &Path, cause: &io::Error) -> io::Error {
    match failure("write", path, cause) {
        Failure::Usage { message, .. } => io::Error::other(message),
        _ => cause.kind().into(),
    }
}

/// The failure for an error of a [`Stream`].
pub fn written(cause: io::Error) -> Failure {
    match cause.kind() {
        io::ErrorKind::BrokenPipe => Failure::Closed,
        _ => Failure::usage(cause.to_string()),
    }
}

impl Write for Stream {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.out.write_all(bytes).map(|()| bytes.len()).map_err(|cause| blame(&self.path, &cause))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush().map_err(|cause| blame(&self.path, &cause))
    }
}
