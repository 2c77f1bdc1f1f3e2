//! Prints a tree.

use std::fmt::{self, Write};

use super::{Node, Step, Tree};
use crate::tables::Terminal;
use crate::token::{self, Text};

/// An outline indents no further, so that its size stays linear in that of the tree.
const DEEPEST_INDENT: usize = 100;

impl<K: Copy, T: Text + ?Sized> Node<'_, '_, K, T> {
    /// Its rules and tokens on one line, as `mltg parse --tree` prints them:
    /// `(Expr (Expr "a") "+" (Expr "b"))`. A repair shows as `<inserted ";">` or `<skipped "x">`.
    pub fn to_sexpr(self) -> String {
        let mut text = String::new();
        for step in self.walk() {
            let blank = if text.is_empty() { "" } else { " " };
            _ = match step {
                Step::Enter(node) => write!(text, "{blank}({}", node.name()),
                Step::Leave(_) => text.write_char(')'),
                Step::Leaf(node) if node.is_trivia() => Ok(()),
                Step::Leaf(node) if node.is_inserted() => {
                    match node.name().strip_prefix('"').and_then(|it| it.strip_suffix('"')) {
                        Some(it) => write!(text, "{blank}<inserted {}>", Quoted(it.as_bytes())),
                        None => write!(text, "{blank}<inserted {}>", node.name()),
                    }
                }
                Step::Leaf(node) if node.is_skipped() => {
                    write!(text, "{blank}<skipped {}>", Quoted(node.text().as_ref()))
                }
                Step::Leaf(node) => {
                    let (tree, entry) = (node.tree, node.entry());
                    write!(
                        text,
                        "{blank}{}",
                        Quoted(token::text(
                            tree.input.as_ref(),
                            entry.span,
                            tree.tables,
                            Terminal(entry.kind.0)
                        ))
                    )
                }
            };
        }
        text
    }
}

struct Quoted<'a>(&'a [u8]);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char('"')?;
        for chunk in self.0.utf8_chunks() {
            for character in chunk.valid().chars() {
                match character {
                    '"' | '\\' => write!(f, "\\{character}"),
                    _ if character.is_control() => write!(f, "{}", character.escape_default()),
                    _ => f.write_char(character),
                }?;
            }
            write!(f, "{}", chunk.invalid().escape_ascii())?;
        }
        f.write_char('"')
    }
}

impl<K: Copy, T: Text + ?Sized> Tree<'_, K, T> {
    /// The bytes of its leaves, which are those of the input.
    pub fn to_bytes(&self) -> Vec<u8> {
        self.root()
            .descendants()
            .filter(|node| node.is_leaf())
            .flat_map(|leaf| leaf.text().as_ref())
            .copied()
            .collect()
    }
}

impl<K: Copy> fmt::Display for Tree<'_, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.root()
            .descendants()
            .filter(|node| node.is_leaf())
            .try_for_each(|leaf| f.write_str(leaf.text()))
    }
}

impl<K: Copy, T: Text + ?Sized> fmt::Debug for Tree<'_, K, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut depth = 0;
        for step in self.root().walk() {
            match step {
                Step::Enter(node) | Step::Leaf(node) => {
                    writeln!(f, "{:1$}{node:?}", "", 2 * DEEPEST_INDENT.min(depth))?;
                    depth += usize::from(!node.is_leaf());
                }
                Step::Leave(_) => depth -= 1,
            }
        }
        Ok(())
    }
}

impl<K: Copy, T: Text + ?Sized> fmt::Debug for Node<'_, '_, K, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} @{:?}", self.name(), self.span())?;
        match () {
            () if self.is_inserted() => f.write_str(" inserted"),
            () if self.is_leaf() => write!(
                f,
                " {}{}",
                Quoted(self.text().as_ref()),
                if self.is_skipped() { " skipped" } else { "" }
            ),
            () => Ok(()),
        }
    }
}
