//! A description as it was written. No name has been looked up yet.

use mltg_runtime::span::Span;

use super::{Cursor, Literal, Name};
use crate::attributes::written as attributes;
use crate::bnf::{Associativity, Expect};
use crate::grammar::{Bounds, Header};
use crate::hardware::HardwareSections;
use crate::lexicon::LexerSection;
use crate::script;

#[derive(Default)]
pub struct Sections<'a> {
    pub header: Header,
    pub lookahead: Option<usize>,
    pub expect: Option<Expect>,
    pub lexer: LexerSection,
    pub external: Option<External<'a>>,
    pub hardware: HardwareSections,
    pub items: script::Items,
    pub machine: crate::machine::MachineSection,
    pub attributes: attributes::Section,
    pub precedence: Vec<Level>,
    pub starts: Vec<Start>,
    pub rules: Vec<Rule<'a>>,
    /// The word `syntax`, if there is such a section.
    pub syntax: Option<Span>,
    /// Whether anything is written in the action language, or needs its machinery.
    pub has_script: bool,
    /// Whether some of the syntax could not be read, so that checks of the whole would mislead.
    pub is_partial: bool,
}

/// `lexer extern TYPE { … }`.
pub struct External<'a> {
    pub ty: Span,
    pub tokens: Vec<ExternalToken<'a>>,
}

/// `$NUM(n: i64 = 1) = Token::Number(n);`
pub struct ExternalToken<'a> {
    pub token: Word,
    pub payload: Option<(Name, Cursor<'a>, Option<Span>)>,
    pub pattern: Span,
}

pub struct Level {
    pub associativity: Associativity,
    pub words: Vec<Word>,
}

/// A token, or in precedence a bare name that stands for a level.
#[derive(Clone)]
pub enum Word {
    Literal(Literal),
    /// The span has the `$`, and the text does not.
    Class(Name),
    Bare(Name),
}

impl Word {
    pub fn span(&self) -> Span {
        match self {
            Self::Literal(literal) => literal.span,
            Self::Class(name) | Self::Bare(name) => name.span,
        }
    }
}

pub struct Start {
    pub item: Item,
    pub docs: Vec<String>,
}

pub struct Rule<'a> {
    pub name: Name,
    pub docs: Vec<String>,
    pub parameters: Vec<Name>,
    pub ty: Option<Cursor<'a>>,
    pub alternatives: Vec<Alternative>,
}

#[derive(Default)]
pub struct Alternative {
    pub span: Span,
    pub precedence: Option<Word>,
    pub not_after: Vec<Word>,
    pub not_before: Vec<Vec<Word>>,
    pub items: Vec<Item>,
    pub equations: Vec<attributes::Statement>,
}

pub struct Item {
    pub span: Span,
    pub binding: Option<Name>,
    pub kind: ItemKind,
}

pub enum ItemKind {
    Token(Word),
    Name(Name, Vec<Item>),
    Group(Vec<Alternative>),
    Optional(Box<Item>),
    Repeat {
        item: Box<Item>,
        bounds: Bounds,
        separator: Option<Box<Item>>,
    },
    /// The span has the braces.
    Rust {
        block: Span,
        is_fallible: bool,
    },
    Script(script::Block),
}
