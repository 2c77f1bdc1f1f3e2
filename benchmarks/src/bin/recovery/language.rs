//! A grammar, and MLTG's parse of a text by it.

use std::hint::black_box;

use mltg_benchmarks::cpu_seconds;
use mltg_grammar::description::Description;
use mltg_grammar::report::Report;
use mltg_runtime::Errors;
use mltg_runtime::lexer::{Lexed, Lexer};
use mltg_runtime::parse::Sentence;
use mltg_runtime::source::{Source, SourceFile};
use mltg_runtime::tables::{StateId, Tables, Terminal};
use mltg_runtime::token::Token;

use crate::peer::Peer;

pub struct Language {
    pub name: &'static str,
    pub tables: Tables,
    pub peer: Peer,
}

pub struct Parse {
    pub messages: usize,
    /// Whether the search found no repair for some error.
    pub gave_up: bool,
    pub seconds: f64,
    /// The repaired tokens.
    pub kinds: Vec<Terminal>,
}

impl Language {
    pub fn new(name: &'static str, description: &str, yacc: &str, scanner: &str) -> Self {
        let description = Description::compile(description, &mut Report::default());
        let tables = description.expect("the description checks").tables;
        Self { name, peer: Peer::new(yacc, scanner, &tables), tables }
    }

    /// The tokens of `text`, without the end of input.
    pub fn tokens(&self, text: &[u8]) -> Vec<Token> {
        let mut lexed = Lexed::default();
        Lexer::new(&self.tables, text).read_into(&mut lexed, usize::MAX);
        lexed.tokens.pop();
        lexed.tokens
    }

    pub fn sample(&self, kind: Terminal) -> &[u8] {
        self.tables.outline.samples.row(kind.index())
    }

    /// What `mltg parse` does, up to messages with their lines and columns.
    pub fn parse(&self, text: &[u8]) -> Parse {
        let start = cpu_seconds();
        let source = Source::single(match self.tables.lexer.bytes {
            true => SourceFile::from_bytes("input", text),
            false => SourceFile::decode("input", text.to_vec()),
        });
        let sentence = Sentence::check(&self.tables, &source, StateId(0), usize::MAX);
        let errors = black_box(Errors::locate(sentence.errors().to_vec(), &source));
        let seconds = cpu_seconds() - start;
        let repaired = sentence.repaired();
        assert!(sentence.is_complete(), "recovery reaches the end");
        Parse {
            messages: errors.len(),
            gave_up: repaired.is_some_and(|it| it.fallbacks > 0),
            seconds,
            kinds: repaired.iter().flat_map(|it| &it.tokens).map(|token| token.kind).collect(),
        }
    }
}
