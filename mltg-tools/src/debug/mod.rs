//! Finds the word that is wrong, in a recorded run (Ochimizu's thesis, chapter 2).

mod commands;
mod counterparts;
mod good;
mod inspect;
mod search;
mod stops;
mod timeline;
mod walk;

pub use commands::{Console, Session};
pub use good::GoodRun;
pub use timeline::Timeline;
pub use walk::{Answer, Fact, Finding, Oracle, Verdict, Walk};
