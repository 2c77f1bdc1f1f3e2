//! Evaluates attributes.
//!
//! [`Tree`] has a node for each rule, group, option and pass of a list, so that evaluation sees only
//! plain productions. [`visit`] runs the equations that have a fixed order, and [`solve`] the rest.

mod build;
mod columns;
mod demand;
mod messages;
mod schema;
mod tree;
mod watch;

pub use build::{preprocess, text};
pub use columns::{Cell, Numbers, Owned, Shared};
pub use demand::{Call, MOST_ROUNDS, solve};
pub use messages::{Messages, Place, holds};
pub use schema::*;
pub use tree::{Next, NodeId, Tree, visit};
pub use watch::{ByDebug, ByName, Show, Unwatched, Watch};
