//! What the benchmark programs share. Each file in `src/bin` is one, takes the folder of public
//! inputs as its argument, and prints its tables. `all` runs every one of them.

mod goal;
mod inputs;
#[cfg(feature = "generator")]
mod plain;
mod process;
mod table;
mod timing;

pub use goal::{Goal, Target};
pub use inputs::{Inputs, Sample};
#[cfg(feature = "generator")]
pub use plain::PlainGrammar;
pub use process::{Usage, cargo, mltg_command, package_folder, run, scratch_folder, target_folder};
pub use table::Table;
pub use timing::{Race, Timing, cpu_seconds, duration};
