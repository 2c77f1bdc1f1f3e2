//! Interleaved runs, timed in processor time, so that other work on the machine counts little.

use std::fmt::{self, Debug};
use std::hint::black_box;

/// The processor time that this thread has used.
pub fn cpu_seconds() -> f64 {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: `time` is a valid place for the answer.
    unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &mut time) };
    time.tv_sec as f64 + time.tv_nsec as f64 / 1e9
}

/// `seconds` in a unit that suits it.
pub fn duration(seconds: f64) -> String {
    match seconds {
        ..1e-3 => format!("{:.0} µs", seconds * 1e6),
        ..1.0 => format!("{:.1} ms", seconds * 1e3),
        _ => format!("{seconds:.2} s"),
    }
}

/// The runs of one entry of a [`Race`], in seconds. It prints as its best run and its spread.
#[derive(Clone, Debug)]
pub struct Timing {
    pub name: String,
    pub best: f64,
    pub median: f64,
}

impl Timing {
    pub fn of(name: &str, mut runs: Vec<f64>) -> Self {
        runs.sort_by(f64::total_cmp);
        Self { name: name.to_owned(), best: runs[0], median: runs[runs.len() / 2] }
    }

    /// How much slower the median run is than the best, in percent.
    pub fn spread(&self) -> f64 {
        (self.median / self.best - 1.0) * 100.0
    }

    /// The best run over `bytes` in MB/s, and the spread.
    pub fn rate(&self, bytes: usize) -> String {
        format!("{:.0} MB/s ±{:.0}%", bytes as f64 / self.best / 1e6, self.spread())
    }
}

impl fmt::Display for Timing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} ±{:.0}%", duration(self.best), self.spread())
    }
}

type Work<'a, T> = Box<dyn FnMut() -> (T, f64) + 'a>;

/// Ways to do one job. They take turns, and must all give the same result every time.
pub struct Race<'a, T> {
    rounds: usize,
    entries: Vec<(&'a str, Work<'a, T>)>,
}

impl<'a, T: PartialEq + Debug> Race<'a, T> {
    pub fn new(rounds: usize) -> Self {
        Self { rounds, entries: Vec::new() }
    }

    /// Adds work that runs on this thread.
    pub fn entry(self, name: &'a str, mut work: impl FnMut() -> T + 'a) -> Self {
        self.self_timed(name, move || {
            let start = cpu_seconds();
            let result = black_box(work());
            (result, cpu_seconds() - start)
        })
    }

    /// Adds work that gives its own seconds, as another process does.
    pub fn self_timed(mut self, name: &'a str, work: impl FnMut() -> (T, f64) + 'a) -> Self {
        self.entries.push((name, Box::new(work)));
        self
    }

    /// The common result, and a timing for each entry in order.
    pub fn run(mut self) -> (T, Vec<Timing>) {
        let mut runs = vec![Vec::new(); self.entries.len()];
        let mut common = None;
        for _ in 0..self.rounds {
            for ((name, work), runs) in self.entries.iter_mut().zip(&mut runs) {
                let (result, seconds) = work();
                runs.push(seconds);
                match &common {
                    None => common = Some(result),
                    Some(first) if *first == result => {}
                    Some(first) => {
                        let [result, first] = [&result, first].map(|it| format!("{it:?}"));
                        panic!("{name} gives {result:.200}, and the first entry {first:.200}")
                    }
                }
            }
        }
        let timings = self.entries.iter().zip(runs).map(|((name, _), runs)| Timing::of(name, runs));
        (common.expect("a race has an entry and a round"), timings.collect())
    }
}
