//! The flow graph of a microprogram: what is reached, its loops, and the best breakpoints.
//!
//! A [`Graph`] is made of plain words and edges, and an [`Analysis`] of the graph. [`text`],
//! [`json`], [`dot`] and [`svg`] write the two. The method is that of Ochimizu's thesis, chapter 3.

mod analysis;
mod budget;
mod cut;
mod data;
mod digraph;
mod graph;
pub mod layout;
mod loops;
mod picture;
mod report;
mod short;

pub use analysis::{Analysis, FLOW_BUDGET, Knot};
pub use data::{dot, json};
pub(crate) use graph::one_line;
pub use graph::{EdgeId, Graph, MAX_BRANCH_WAYS, Node, NodeId, Word};
pub use loops::{Class, MAX_COUNTED_LOOPS, MAX_LISTED_LOOPS};
pub use picture::svg;
pub use report::text;
