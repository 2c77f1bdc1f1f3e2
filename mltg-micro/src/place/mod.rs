//! Gives words their addresses: `sequential`, `free` and `decoded`.

mod budget;
mod clash;
mod counting;
mod decoded;
mod free;
mod greedy;
mod groups;
mod occupancy;
mod rule;
mod search;
mod sequential;

pub use decoded::{Cover, DECODING_BUDGET, decoded, in_order};
pub use free::{SEARCH_BUDGET, free, free_within};
pub use sequential::sequential;

use mltg_runtime::ErrorKind;
use mltg_runtime::diagnostic::Diagnostic;
use mltg_runtime::span::Span;

/// The widest address of any store.
pub const MAX_ADDRESS_BITS: u32 = 24;

/// A word of one store, numbered from 0 in source order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct WordId(pub u32);

impl WordId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Numbers are the action language's, unchecked: placement reports those that make no sense.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ConstraintKind {
    /// `word` is the first after the `origin`. There may be no such word. Of several origins
    /// for one word the last counts.
    Origin {
        word: WordId,
        address: i128,
    },
    Pin {
        word: WordId,
        address: i128,
    },
    Align {
        word: WordId,
        multiple: i128,
    },
    /// `word` lies `distance` words after `base`; before it, if that is negative.
    Offset {
        word: WordId,
        base: WordId,
        distance: i128,
    },
    SamePage {
        word: WordId,
        other: WordId,
        size: i128,
    },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Constraint {
    pub kind: ConstraintKind,
    pub span: Span,
    /// What is asked, in the user's names, for messages: "`T` must lie 256 words after `F`".
    pub text: String,
}

#[derive(Clone, Copy, Debug)]
pub struct Request<'a> {
    /// The store's name.
    pub store: &'a str,
    /// The number of addresses.
    pub size: u32,
    /// The source of each word.
    pub words: &'a [Span],
    /// In source order.
    pub constraints: &'a [Constraint],
    /// Words in the order in which their addresses are used. Repeats do no harm.
    pub first_uses: &'a [WordId],
}

fn error(span: Span, message: String) -> Diagnostic {
    Diagnostic::error(ErrorKind::Action, span, message)
}

fn too_large(store: &str, span: Span) -> Diagnostic {
    error(span, format!("`{store}` is past the limit on address bits, {MAX_ADDRESS_BITS}"))
}
