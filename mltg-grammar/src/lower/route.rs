//! The way that a production takes through the user's groups and repetitions.

use super::graph::Label;
use super::paths::Path;

/// The turns of a node's production and of its helpers, in the order of the input, say how the node
/// matched its alternative.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Turn {
    /// This alternative of a group. An option is a group whose second alternative is empty.
    Way(u32),
    /// A repetition begins.
    Open,
    Separator,
    Pass,
    /// The repetition ends.
    Done,
}

/// Each turn of a production, after the number of symbols that come before it.
pub type Route = Vec<(usize, Turn)>;

/// `positions` has, for each move, the number of symbols before it, counted from `first`.
pub(super) fn of(path: &Path<'_>, positions: &[usize], first: usize) -> Route {
    let turns = path.moves.iter().zip(positions).filter_map(|(it, at)| match it.label {
        &Label::Turn(turn) => Some((at - first, turn)),
        _ => None,
    });
    turns.collect()
}
