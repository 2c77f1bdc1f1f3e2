//! Other programs: building them, and what a run of one costs.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;
use std::{env, fs};

/// What a process and its children used.
pub struct Usage {
    /// Processor time, the system's included.
    pub seconds: f64,
    pub wall_seconds: f64,
    /// The most memory at one time. It is never less than this program held when it started the other.
    pub peak_bytes: usize,
    pub output: Vec<u8>,
}

/// Runs `command`, which must succeed.
#[expect(clippy::zombie_processes, reason = "wait4 waits for it")]
pub fn run(command: &mut Command) -> Usage {
    let start = Instant::now();
    let child = command.stdout(Stdio::piped()).spawn();
    let mut child = child.unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let mut output = Vec::new();
    child.stdout.take().expect("it is piped").read_to_end(&mut output).expect("a pipe can be read");
    // SAFETY: `rusage` is plain numbers, and both pointers are valid for the call.
    let (status, usage) = unsafe {
        let (mut status, mut usage) = (-1, std::mem::zeroed::<libc::rusage>());
        libc::wait4(child.id() as libc::pid_t, &mut status, 0, &mut usage);
        (status, usage)
    };
    assert!(status == 0, "{command:?} failed");
    let seconds = |time: libc::timeval| time.tv_sec as f64 + time.tv_usec as f64 / 1e6;
    Usage {
        seconds: seconds(usage.ru_utime) + seconds(usage.ru_stime),
        wall_seconds: start.elapsed().as_secs_f64(),
        peak_bytes: usage.ru_maxrss as usize * if cfg!(target_os = "macos") { 1 } else { 1024 },
        output,
    }
}

/// The folder `benchmarks`.
pub fn package_folder() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// Cargo's target folder for the benchmarks.
pub fn target_folder() -> PathBuf {
    let program = env::current_exe().expect("a program has a path");
    program.ancestors().nth(2).expect("it lies in target/release").to_owned()
}

/// A folder for a program's files, which is kept between runs.
pub fn scratch_folder(name: &str) -> PathBuf {
    let folder = target_folder().join("scratch").join(name);
    fs::create_dir_all(&folder).expect("the target folder can be written");
    folder
}

/// A quiet cargo command in `folder`. `arguments` are divided at blanks.
pub fn cargo(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
    command.arg("--quiet").args(arguments.split(' ')).current_dir(folder);
    command
}

/// Builds the `mltg` command and gives its path.
pub fn mltg_command() -> PathBuf {
    let (root, target) = (package_folder().join(".."), target_folder().join("command"));
    run(cargo(&root, "build --release -p mltg-cli --target-dir").arg(&target));
    target.join("release/mltg")
}
