//! Seeded mutation of what MLTG reads. Whatever comes in, a result or a message must come out.
//!
//! These variables make a long run of a short one:
//!
//! | Variable | Meaning |
//! |---|---|
//! | `MLTG_FUZZ_SEEDS=FROM..TO` | The seeds, one a case |
//! | `MLTG_FUZZ_CORPUS=DIR` | Start from the files in this folder too |
//! | `MLTG_FUZZ_KEEP=DIR` | Keep the input of each failure, and of the case that is running |

mod corpus;
mod descriptions;
mod found;
mod mutate;
mod readers;

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::{env, fs};

use fastrand::Rng;

/// One seed's run.
struct Case<'a> {
    rng: Rng,
    /// Where the input is kept, for a run that hangs or aborts.
    running: Option<&'a PathBuf>,
    input: &'a RefCell<Vec<u8>>,
}

impl Case<'_> {
    /// Says what is about to be read.
    fn reads(&self, parts: &[&[u8]]) {
        let input = parts.join(&b"\n@@@@\n"[..]);
        self.running.into_iter().for_each(|path| fs::write(path, &input).unwrap());
        self.input.replace(input);
    }
}

/// Runs `count` cases. Each says whether its input was accepted, and both outcomes must be met.
fn fuzz(name: &str, count: u64, mut run: impl FnMut(&mut Case<'_>) -> bool) {
    let seeds = env::var("MLTG_FUZZ_SEEDS").map_or(0..count, |range| {
        let (from, to) = range.split_once("..").expect("FROM..TO");
        from.parse().unwrap()..to.parse().unwrap()
    });
    let keep = env::var_os("MLTG_FUZZ_KEEP").map(PathBuf::from);
    let running = keep.as_ref().map(|folder| folder.join(format!("{name}-running")));
    let (mut accepted, mut refused, mut failed) = (0, 0, Vec::new());
    for seed in seeds {
        let input = RefCell::default();
        let mut case = Case { rng: Rng::with_seed(seed), running: running.as_ref(), input: &input };
        match catch_unwind(AssertUnwindSafe(|| run(&mut case))) {
            Ok(true) => accepted += 1,
            Ok(false) => refused += 1,
            Err(_) => {
                match &keep {
                    Some(folder) => {
                        fs::write(folder.join(format!("{name}-{seed}")), input.take()).unwrap()
                    }
                    None => eprintln!("{}", String::from_utf8_lossy(&input.take())),
                }
                eprintln!("{name}: seed {seed} failed");
                failed.push(seed);
            }
        }
    }
    println!("{name}: {accepted} accepted, {refused} refused");
    assert!(failed.is_empty(), "{name}: the seeds {failed:?} failed");
    assert!(accepted > 0 && refused > 0, "{name}: the mutations are too weak or too strong");
}

/// Each message has a place and can be drawn.
fn draw(messages: &[mltg::Error]) {
    for message in messages.iter().take(50) {
        assert!(message.line() > 0 && message.column() > 0, "{message:?}");
        assert!(message.to_string().starts_with(message.severity().name()));
    }
}
