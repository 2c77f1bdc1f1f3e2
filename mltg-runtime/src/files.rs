//! Writes the files of a run: all of them, or none.
//!
//! Each is written in full beside its target, and only then are they renamed into place. A target
//! is never seen half written, and if a rename fails the earlier ones are undone.

use std::collections::BTreeSet;
use std::fs::{self, File, OpenOptions, Permissions};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

/// The longest chain of symbolic links that is followed.
const MAX_LINKS: usize = 40;

/// The one target that several entries may share.
pub const NULL_DEVICE: &str = if cfg!(windows) { "NUL" } else { "/dev/null" };

/// Gives each path its content. The error names the path as it was given.
pub fn write_all(files: &[(PathBuf, Vec<u8>)]) -> Result<(), (PathBuf, io::Error)> {
    let blame = |index: usize| move |error| (files[index].0.clone(), error);
    let mut targets = Vec::new();
    let mut seen = BTreeSet::new();
    for (index, (path, _)) in files.iter().enumerate() {
        let target = Target::find(path).map_err(blame(index))?;
        if !seen.insert(target.path.clone()) && target.path != Path::new(NULL_DEVICE) {
            let message = "two outputs would be written to this one file";
            return Err(blame(index)(io::Error::new(ErrorKind::InvalidInput, message)));
        }
        targets.push(target);
    }

    let mut staged = Vec::new();
    for (index, target) in targets.iter().enumerate().filter(|(_, target)| !target.is_stream) {
        // Nothing can fail after the last rename, so a lone file needs no way back.
        let keep_old = files.len() > 1;
        staged.push((index, target.stage(&files[index].1, keep_old).map_err(blame(index))?));
    }
    // What goes down a pipe cannot be taken back, so it goes when little else can fail.
    for (index, target) in targets.iter().enumerate().filter(|(_, target)| target.is_stream) {
        let stream = OpenOptions::new().append(true).open(&target.path);
        stream.and_then(|mut stream| stream.write_all(&files[index].1)).map_err(blame(index))?;
    }
    commit(staged).map_err(|(index, error)| blame(index)(error))
}

fn commit(mut staged: Vec<(usize, Staged<'_>)>) -> Result<(), (usize, io::Error)> {
    for done in 0..staged.len() {
        let (index, file) = &staged[done];
        if let Err(error) = fs::rename(&file.new.0, file.target) {
            let failure = (*index, error);
            staged.drain(..done).for_each(|(_, file)| file.undo());
            return Err(failure);
        }
    }
    Ok(())
}

struct Target {
    /// With every link resolved, so that two spellings of one file are equal.
    path: PathBuf,
    /// A device, a pipe or an open descriptor, which is written to and not replaced.
    is_stream: bool,
    /// Those of the file that is there now.
    permissions: Option<Permissions>,
}

impl Target {
    fn find(given: &Path) -> io::Result<Self> {
        let stream = |path| Ok(Self { path, is_stream: true, permissions: None });
        if given == Path::new(NULL_DEVICE) {
            return stream(given.to_owned());
        }
        let mut path = given.to_owned();
        for _ in 0..MAX_LINKS {
            let last = path.as_os_str().as_encoded_bytes().last();
            let names_folder = last.is_some_and(|&last| std::path::is_separator(last.into()));
            let name = path.file_name().filter(|_| !names_folder).ok_or(ErrorKind::IsADirectory)?;
            let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
            let folder = fs::canonicalize(folder.unwrap_or(Path::new(".")))?;
            path = folder.join(name);
            // `/dev/stdout` leads here, and on to a file that the shell has open.
            if folder.starts_with("/proc") || folder.starts_with("/dev/fd") {
                return stream(path);
            }
            let permissions = match fs::symlink_metadata(&path) {
                Ok(found) if found.is_symlink() => {
                    path = folder.join(fs::read_link(&path)?);
                    continue;
                }
                Ok(found) if found.is_dir() => return Err(ErrorKind::IsADirectory.into()),
                Ok(found) if !found.is_file() => return stream(path),
                Ok(found) => {
                    // A rename would replace a file that the user has made read-only.
                    OpenOptions::new().write(true).open(&path)?;
                    Some(found.permissions())
                }
                Err(error) if error.kind() == ErrorKind::NotFound => None,
                Err(error) => return Err(error),
            };
            return Ok(Self { path, is_stream: false, permissions });
        }
        Err(io::Error::other(format!("it leads through more than {MAX_LINKS} symbolic links")))
    }

    fn stage(&self, content: &[u8], keep_old: bool) -> io::Result<Staged<'_>> {
        let (new, mut file) = Temporary::beside(&self.path, |path| File::create_new(path))?;
        if let Some(permissions) = &self.permissions {
            // Some file systems have no permissions to set, and then there are none to lose.
            if file.metadata()?.permissions() != *permissions {
                file.set_permissions(permissions.clone())?;
            }
        }
        file.write_all(content)?;
        let mut old = None;
        if self.permissions.is_some() {
            // A network file system may report a full disk no sooner than this.
            file.sync_data()?;
            old = keep_old.then(|| self.back_up()).transpose()?;
        }
        Ok(Staged { target: &self.path, new, old })
    }

    fn back_up(&self) -> io::Result<Temporary> {
        if let Ok((link, ())) =
            Temporary::beside(&self.path, |path| fs::hard_link(&self.path, path))
        {
            return Ok(link);
        }
        let (copy, _) = Temporary::beside(&self.path, |path| File::create_new(path))?;
        fs::copy(&self.path, &copy.0)?;
        Ok(copy)
    }
}

/// A complete file that waits to be renamed.
struct Staged<'a> {
    target: &'a Path,
    new: Temporary,
    old: Option<Temporary>,
}

impl Staged<'_> {
    fn undo(self) {
        match self.old {
            // If the old content cannot be put back, it had better stay under its other name.
            Some(old) if fs::rename(&old.0, self.target).is_err() => std::mem::forget(old),
            Some(_) => {}
            None => drop(fs::remove_file(self.target)),
        }
    }
}

/// A file that is removed when this is dropped, unless it has been renamed.
struct Temporary(PathBuf);

impl Temporary {
    fn beside<T>(target: &Path, create: impl Fn(&Path) -> io::Result<T>) -> io::Result<(Self, T)> {
        static NEXT: AtomicUsize = AtomicUsize::new(0);
        loop {
            let number = NEXT.fetch_add(1, Ordering::Relaxed);
            let path = target.with_file_name(format!(".mltg-{}-{number}.tmp", std::process::id()));
            match create(&path) {
                Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
                created => return created.map(|created| (Self(path), created)),
            }
        }
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_rename_undoes_the_earlier_ones() {
        let folder = tempfile::tempdir().unwrap();
        let paths = ["old", "new", "blocked"].map(|name| folder.path().join(name));
        fs::write(&paths[0], "before").unwrap();
        let targets = paths.each_ref().map(|path| Target::find(path).unwrap());
        let staged = targets.iter().map(|target| target.stage(b"after", true).unwrap());
        let staged = staged.enumerate().collect();
        fs::create_dir(&paths[2]).unwrap();

        assert_eq!(commit(staged).unwrap_err().0, 2);
        assert_eq!(fs::read(&paths[0]).unwrap(), b"before");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
    }
}
