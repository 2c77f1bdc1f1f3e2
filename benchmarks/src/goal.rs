//! The lines of the summary, which each program leaves for `all`.

use std::io::Write;
use std::path::Path;
use std::{env, fs};

use crate::Timing;

#[derive(Clone, Copy, Debug)]
pub enum Target {
    /// At least this many times better than the peer.
    Ratio(f64),
    /// At most this many seconds.
    Seconds(f64),
}

/// One line of the summary.
#[derive(Clone, Debug)]
pub struct Goal {
    pub work: String,
    pub ours: String,
    pub peer: String,
    pub theirs: String,
    /// A ratio or seconds, as the target is.
    pub measured: f64,
    pub target: Target,
}

impl Goal {
    /// The environment variable that names the file of goals.
    pub const FILE: &str = "MLTG_BENCHMARK_GOALS";

    /// `ours` should be `times` as fast as `peer`.
    pub fn faster(work: &str, ours: &Timing, peer: &Timing, times: f64) -> Self {
        Self {
            work: work.to_owned(),
            ours: ours.to_string(),
            peer: peer.name.clone(),
            theirs: peer.to_string(),
            measured: peer.best / ours.best,
            target: Target::Ratio(times),
        }
    }

    /// `ours` should be `times` as small as `theirs`. Both are bytes.
    pub fn smaller(work: &str, ours: usize, peer: &str, theirs: usize, times: f64) -> Self {
        let size = |bytes: usize| match bytes {
            ..1_000_000 => format!("{:.0} kB", bytes as f64 / 1e3),
            _ => format!("{:.1} MB", bytes as f64 / 1e6),
        };
        Self {
            work: work.to_owned(),
            ours: size(ours),
            peer: peer.to_owned(),
            theirs: size(theirs),
            measured: theirs as f64 / ours as f64,
            target: Target::Ratio(times),
        }
    }

    /// `ours` should take at most `seconds`.
    pub fn within(work: &str, ours: &Timing, seconds: f64) -> Self {
        Self {
            work: work.to_owned(),
            ours: ours.to_string(),
            peer: String::new(),
            theirs: String::new(),
            measured: ours.best,
            target: Target::Seconds(seconds),
        }
    }

    pub fn is_met(&self) -> bool {
        match self.target {
            Target::Ratio(times) => self.measured >= times,
            Target::Seconds(seconds) => self.measured <= seconds,
        }
    }

    pub const HEADS: [&str; 7] = ["Work", "MLTG", "Beside", "Peer", "Ratio", "Goal", "Met"];

    pub fn cells(&self) -> [String; 7] {
        let (ratio, goal) = match self.target {
            Target::Ratio(times) => (
                format!("{:.2}", self.measured),
                format!("{times:.*}", 1 + usize::from(times < 0.1)),
            ),
            Target::Seconds(seconds) => (String::new(), format!("{seconds} s")),
        };
        let Self { work, ours, peer, theirs, .. } = self.clone();
        [work, ours, peer, theirs, ratio, goal, if self.is_met() { "yes" } else { "no" }.to_owned()]
    }

    /// Leaves the goal for the summary, or prints it if the program runs alone.
    pub fn record(&self) {
        let Some(path) = env::var_os(Self::FILE) else {
            return println!("{}", self.cells().join(" | "));
        };
        let Self { work, ours, peer, theirs, measured, target } = self;
        let (unit, target) = match target {
            Target::Ratio(times) => ("times", times),
            Target::Seconds(seconds) => ("seconds", seconds),
        };
        let file = fs::File::options().create(true).append(true).open(path);
        file.and_then(|mut file| {
            writeln!(file, "{work}\t{ours}\t{peer}\t{theirs}\t{measured}\t{target}\t{unit}")
        })
        .expect("the file of goals can be written");
    }

    /// The goals that were recorded in the file at `path`.
    pub fn recorded(path: &Path) -> Vec<Self> {
        let read = |line: &str| {
            let cells: Vec<&str> = line.split('\t').collect();
            let [work, ours, peer, theirs, measured, target, unit] = cells[..] else { return None };
            let [work, ours, peer, theirs] = [work, ours, peer, theirs].map(str::to_owned);
            let kind = if unit == "times" { Target::Ratio } else { Target::Seconds };
            let (measured, target) = (measured.parse().ok()?, kind(target.parse().ok()?));
            Some(Self { work, ours, peer, theirs, measured, target })
        };
        fs::read_to_string(path).unwrap_or_default().lines().filter_map(read).collect()
    }
}
