//! The lossless syntax tree. It is one vector, in the order of the text, so nothing on it recurses.

mod build;
mod node;
mod print;

pub use node::{Node, Step};

use crate::errors::Errors;
use crate::lexer::Language;
use crate::parse::{Options, Sentence};
use crate::recovery::Repaired;
use crate::source::Source;
use crate::span::Span;
use crate::tables::{StateId, Tables};
use crate::token::Text;
use build::Builder;

crate::index_type! {
    /// The terminals come first, then errors, white space and comments, and then the rules.
    KindId(u16);
}

impl KindId {
    fn error(tables: &Tables) -> Self {
        Self(tables.terminals)
    }

    fn blank(tables: &Tables) -> Self {
        Self(tables.terminals + 1)
    }

    fn comment(tables: &Tables) -> Self {
        Self(tables.terminals + 2)
    }

    fn rule(tables: &Tables, rule: u16) -> Self {
        Self(tables.terminals + 3 + rule)
    }

    /// As the description spells it.
    pub fn name(self, tables: &Tables) -> &str {
        match self.0.checked_sub(tables.terminals) {
            None => tables.outline.spellings.text(self.index()),
            Some(0) => "error",
            Some(1) => "white space",
            Some(2) => "comment",
            Some(rule) => tables.outline.rule_names.text(usize::from(rule - 3)),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Origin {
    Input,
    Inserted,
    Skipped,
}

#[derive(Clone, Copy)]
struct Entry {
    kind: KindId,
    origin: Origin,
    span: Span,
    parent: u32,
    /// The index after all that it holds.
    end: u32,
}

/// A syntax tree that holds every byte of its input: tokens, comments, white space, and what
/// repairs skipped. `K` is the grammar's `Kind`, and `T` is `str`, or `[u8]` for a `bytes` lexer.
///
/// `Display` prints the leaves, which gives the input back. `Debug` prints an outline.
pub struct Tree<'input, K: 'static, T: ?Sized = str> {
    input: &'input T,
    tables: &'input Tables,
    kinds: &'static [K],
    entries: Vec<Entry>,
    errors: Errors,
}

impl<'input, K: Copy, T: Text + ?Sized> Tree<'input, K, T> {
    #[doc(hidden)]
    pub fn parse(
        language: &'input dyn Language,
        kinds: &'static [K],
        input: &'input T,
        start: StateId,
        options: Options<'_>,
    ) -> Self {
        let source = Source::single(input.as_file());
        let sentence = Sentence::check(language, &source, start, options.max_errors);
        let errors = Errors::locate(sentence.errors().to_vec(), &source);
        Self { errors, ..Self::of_sentence(language.tables(), kinds, input, &sentence, options) }
    }

    /// It has no errors of its own.
    #[doc(hidden)]
    pub fn of_sentence(
        tables: &'input Tables,
        kinds: &'static [K],
        input: &'input T,
        sentence: &Sentence<'_>,
        options: Options<'_>,
    ) -> Self {
        let mut builder = Builder::new(tables);
        let is_complete = sentence.run(&mut builder, options.observer);
        let skipped = sentence.repaired().map_or(&[][..], |repaired| &repaired.skipped);
        Self {
            input,
            tables,
            kinds,
            entries: builder.finish(is_complete, sentence.input(), skipped),
            errors: Errors::default(),
        }
    }

    /// The tree of the tokens of an external lexer.
    #[doc(hidden)]
    pub fn of_repaired(
        tables: &'input Tables,
        kinds: &'static [K],
        input: &'input T,
        start: StateId,
        repaired: Repaired,
        options: Options<'_>,
    ) -> Self {
        let source = Source::single(input.as_file());
        let sentence = Sentence::of_repaired(tables, &source, start, repaired);
        let errors = Errors::locate(sentence.errors().to_vec(), &source);
        Self { errors, ..Self::of_sentence(tables, kinds, input, &sentence, options) }
    }

    /// The node of the start symbol. It covers the whole input. If the parse stopped at its limit on
    /// errors, it is of the kind `Error`.
    pub fn root(&self) -> Node<'_, 'input, K, T> {
        Node::new(self, 0)
    }

    /// The lexical and syntax errors. With any, this is the tree of the repaired input.
    pub fn errors(&self) -> &Errors {
        &self.errors
    }

    /// The tree, if the input has no error.
    pub fn into_result(self) -> Result<Self, Errors> {
        if self.errors.has_errors() { Err(self.errors) } else { Ok(self) }
    }
}
