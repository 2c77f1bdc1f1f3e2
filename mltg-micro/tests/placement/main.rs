//! Placement, against references that try everything.

mod decoded;
mod free;
mod large;
mod reference;
mod sequential;

use mltg_micro::place::{Constraint, ConstraintKind, Request, WordId};
use mltg_runtime::diagnostic::Diagnostic;
use mltg_runtime::span::Span;

type Placed = Result<Vec<u32>, Vec<Diagnostic>>;

/// The span of a constraint starts at its index, and that of a word this much further on.
const WORD_SPANS: u32 = 1 << 24;

#[derive(Clone, Debug)]
struct Case {
    size: u32,
    words: u32,
    kinds: Vec<ConstraintKind>,
    first_uses: Vec<WordId>,
}

impl Case {
    fn new(size: u32, words: u32, kinds: impl IntoIterator<Item = ConstraintKind>) -> Self {
        Self { size, words, kinds: kinds.into_iter().collect(), first_uses: Vec::new() }
    }

    fn place(&self, method: impl FnOnce(&Request) -> Placed) -> Placed {
        let words: Vec<Span> = (0..self.words).map(|word| Span::at(WORD_SPANS + word)).collect();
        let constraint =
            |(&kind, index)| Constraint { kind, span: Span::at(index), text: "…".into() };
        let constraints: Vec<Constraint> = self.kinds.iter().zip(0..).map(constraint).collect();
        let (size, first_uses) = (self.size, &self.first_uses[..]);
        method(&Request { store: "S", size, words: &words, constraints: &constraints, first_uses })
    }

    #[track_caller]
    fn assert_met_by(&self, addresses: &[u32]) {
        let mut distinct = addresses.to_vec();
        distinct.sort_unstable();
        distinct.dedup();
        assert_eq!(distinct.len(), self.words as usize, "{self:?}");
        assert!(distinct.iter().all(|&address| address < self.size), "{self:?}");
        for &kind in &self.kinds {
            assert!(reference::holds(kind, |word| addresses[word.index()]), "{kind:?}: {self:?}");
        }
    }
}

/// The indices of the constraints that a message points at, ascending.
fn named(error: &Diagnostic) -> Vec<usize> {
    let spans = error.related.iter().map(|related| related.span).chain([error.span]);
    let mut indices: Vec<usize> = spans.map(|span| span.start as usize).collect();
    indices.sort_unstable();
    indices
}

fn messages(placed: Placed) -> Vec<String> {
    placed.unwrap_err().into_iter().map(|error| error.message).collect()
}

fn origin(word: u32, address: impl Into<i128>) -> ConstraintKind {
    ConstraintKind::Origin { word: WordId(word), address: address.into() }
}

fn pin(word: u32, address: impl Into<i128>) -> ConstraintKind {
    ConstraintKind::Pin { word: WordId(word), address: address.into() }
}

fn align(word: u32, multiple: impl Into<i128>) -> ConstraintKind {
    ConstraintKind::Align { word: WordId(word), multiple: multiple.into() }
}

fn offset(word: u32, base: u32, distance: impl Into<i128>) -> ConstraintKind {
    ConstraintKind::Offset { word: WordId(word), base: WordId(base), distance: distance.into() }
}

fn same_page(word: u32, other: u32, size: impl Into<i128>) -> ConstraintKind {
    ConstraintKind::SamePage { word: WordId(word), other: WordId(other), size: size.into() }
}
