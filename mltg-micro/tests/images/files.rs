//! All the files of a run are written, or none.

use std::fs;
use std::os::unix::fs::{FileTypeExt, PermissionsExt, symlink};
use std::path::{Path, PathBuf};

use mltg_runtime::files::write_all;

fn write(folder: &Path, names: &[&str]) -> Result<(), PathBuf> {
    let files: Vec<_> = names.iter().map(|name| (folder.join(name), b"new".to_vec())).collect();
    write_all(&files).map_err(|(path, _)| path)
}

fn count(folder: &Path) -> usize {
    fs::read_dir(folder).unwrap().count()
}

#[test]
fn a_failure_leaves_everything_as_it_was() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    fs::write(folder.join("old"), "old").unwrap();
    fs::create_dir(folder.join("sub")).unwrap();
    symlink("old", folder.join("link")).unwrap();
    symlink("cycle", folder.join("cycle")).unwrap();
    let mut wrong = vec!["missing/rom", "sub", "rom/", "old", "sub/../old", "link", "cycle"];
    // This one fails only after the others have been staged.
    wrong.extend(cfg!(target_os = "linux").then_some("/dev/full"));
    for name in wrong {
        assert_eq!(write(folder, &["old", "fresh", name]), Err(folder.join(name)));
        assert_eq!(fs::read(folder.join("old")).unwrap(), b"old");
        assert_eq!(count(folder), 4, "{name}");
    }
}

#[test]
fn links_and_permissions_are_kept() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    fs::write(folder.join("old"), "old").unwrap();
    fs::set_permissions(folder.join("old"), fs::Permissions::from_mode(0o640)).unwrap();
    symlink("old", folder.join("link")).unwrap();
    symlink("absent", folder.join("dangling")).unwrap();

    write(folder, &["link", "dangling", "/dev/null", "/dev/null"]).unwrap();
    assert!(folder.join("link").is_symlink() && folder.join("dangling").is_symlink());
    assert_eq!(fs::read(folder.join("old")).unwrap(), b"new");
    assert_eq!(fs::read(folder.join("absent")).unwrap(), b"new");
    assert_eq!(fs::metadata(folder.join("old")).unwrap().permissions().mode() & 0o777, 0o640);
    assert_eq!(count(folder), 4);
}

#[test]
fn a_pipe_is_written_to_and_not_replaced() {
    let folder = tempfile::tempdir().unwrap();
    crate::run(folder.path(), "mkfifo pipe");
    let pipe = folder.path().join("pipe");
    std::thread::scope(|scope| {
        let reader = scope.spawn(|| fs::read(&pipe).unwrap());
        write(folder.path(), &["pipe", "rom"]).unwrap();
        assert_eq!(reader.join().unwrap(), b"new");
    });
    assert!(fs::metadata(pipe).unwrap().file_type().is_fifo());
}

#[test]
fn an_open_descriptor_keeps_what_it_holds() {
    use std::os::fd::AsRawFd;
    let folder = tempfile::tempdir().unwrap();
    let log = folder.path().join("log");
    fs::write(&log, "old ").unwrap();
    let open = fs::OpenOptions::new().append(true).open(&log).unwrap();
    write(folder.path(), &[&format!("/dev/fd/{}", open.as_raw_fd())]).unwrap();
    assert_eq!(fs::read(log).unwrap(), b"old new");
}
