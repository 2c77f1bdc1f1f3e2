//! Walks a tree.

use std::ops::Range;

use super::{Entry, KindId, Origin, Tree};
use crate::token::Text;

/// A place in a [`Tree`]: a rule, a token, a comment or white space.
pub struct Node<'tree, 'input, K: 'static, T: ?Sized = str> {
    pub(super) tree: &'tree Tree<'input, K, T>,
    index: u32,
}

/// One step of [`Node::walk`].
pub enum Step<'tree, 'input, K: 'static, T: ?Sized = str> {
    /// A rule's node begins.
    Enter(Node<'tree, 'input, K, T>),
    /// A token, a comment or white space.
    Leaf(Node<'tree, 'input, K, T>),
    /// A rule's node ends.
    Leave(Node<'tree, 'input, K, T>),
}

impl<K, T: ?Sized> Copy for Node<'_, '_, K, T> {}

impl<K, T: ?Sized> Clone for Node<'_, '_, K, T> {
    fn clone(&self) -> Self {
        *self
    }
}

/// Nodes are equal if they are the same place in the same tree.
impl<K, T: ?Sized> PartialEq for Node<'_, '_, K, T> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.tree, other.tree) && self.index == other.index
    }
}

impl<K, T: ?Sized> Eq for Node<'_, '_, K, T> {}

impl<'tree, 'input, K: Copy, T: Text + ?Sized> Node<'tree, 'input, K, T> {
    pub(super) fn new(tree: &'tree Tree<'input, K, T>, index: u32) -> Self {
        Self { tree, index }
    }

    pub(super) fn entry(self) -> Entry {
        self.tree.entries[self.index as usize]
    }

    /// Its kind.
    pub fn kind(self) -> K {
        self.tree.kinds[self.entry().kind.index()]
    }

    /// Its kind as the description spells it: `Expr`, `"+"`, `$ID`.
    pub fn name(self) -> &'input str {
        self.entry().kind.name(self.tree.tables)
    }

    /// Its bytes in the input. Those of a rule run from its first token to its last.
    pub fn span(self) -> Range<usize> {
        self.entry().span.range()
    }

    /// The input at its span.
    pub fn text(self) -> &'input T {
        self.tree.input.part(self.entry().span).unwrap_or(T::of_sample(b""))
    }

    /// Whether it is a token, a comment or white space, and not a rule.
    pub fn is_leaf(self) -> bool {
        self.index > 0 && self.entry().kind < KindId::rule(self.tree.tables, 0)
    }

    /// Whether it is a comment or white space.
    pub fn is_trivia(self) -> bool {
        [KindId::blank(self.tree.tables), KindId::comment(self.tree.tables)]
            .contains(&self.entry().kind)
    }

    /// Whether it is a token that a repair made up. It has no text.
    pub fn is_inserted(self) -> bool {
        self.entry().origin == Origin::Inserted
    }

    /// Whether it is text that a repair left out of the parse.
    pub fn is_skipped(self) -> bool {
        self.entry().origin == Origin::Skipped
    }

    /// The node that holds it. The root has none.
    pub fn parent(self) -> Option<Self> {
        (self.index > 0).then(|| Self::new(self.tree, self.entry().parent))
    }

    /// The next of its parent's [`Self::children_with_trivia`].
    pub fn next_sibling(self) -> Option<Self> {
        let next = self.entry().end;
        (next < self.parent()?.entry().end).then(|| Self::new(self.tree, next))
    }

    /// The rules and tokens of its alternative. Groups and repetitions have no nodes.
    pub fn children(self) -> impl Iterator<Item = Self> + Clone {
        self.children_with_trivia().filter(|child| !child.is_trivia() && !child.is_skipped())
    }

    /// Its children, with the comments, the white space and the skipped text between them.
    pub fn children_with_trivia(self) -> impl Iterator<Item = Self> + Clone {
        let first =
            (self.index + 1 < self.entry().end).then(|| Self::new(self.tree, self.index + 1));
        std::iter::successors(first, |child| child.next_sibling())
    }

    /// Itself and all that it holds, in the order of the text, each node before its children.
    pub fn descendants(self) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator + Clone {
        (self.index..self.entry().end).map(move |index| Self::new(self.tree, index))
    }

    /// As [`Self::descendants`], and it also says where each rule ends.
    pub fn walk(self) -> impl Iterator<Item = Step<'tree, 'input, K, T>> {
        let (mut next, mut open) = (self.index, None::<Self>);
        std::iter::from_fn(move || {
            if let Some(node) = open.filter(|node| node.entry().end == next) {
                open = node.parent().filter(|_| node != self);
                return Some(Step::Leave(node));
            }
            let node = (next < self.entry().end).then(|| Self::new(self.tree, next))?;
            next += 1;
            Some(if node.is_leaf() { Step::Leaf(node) } else { Step::Enter(*open.insert(node)) })
        })
    }

    /// The leaf under it that holds the byte at `offset`.
    pub fn leaf_at(self, offset: usize) -> Option<Self> {
        let entries = &self.tree.entries[self.index as usize..self.entry().end as usize];
        let after = entries.partition_point(|entry| entry.span.start as usize <= offset);
        let node = Self::new(self.tree, self.index + after.checked_sub(1)? as u32);
        (node.is_leaf() && node.span().contains(&offset)).then_some(node)
    }
}
