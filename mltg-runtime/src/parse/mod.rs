//! Whole parses: the lexer, the driver and recovery put together.

mod external;
mod failure;
mod job;
mod sentence;
mod tokens;
mod trail;

pub use external::{External, ExternalItem, Payloads};
pub use failure::{Failure, Failures, or_failure};
pub use job::{Actions, Job, Options, Outcome, Recovered, pop};
pub use sentence::Sentence;
pub use tokens::{Token, tokens};
pub use trail::{Role, Trailed, mark, text_before};
