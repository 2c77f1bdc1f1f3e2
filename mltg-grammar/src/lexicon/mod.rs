//! From the `lexer` section and the syntax's tokens to the token automaton.
//!
//! `section` reads, `rules` says what each mode matches, and `nfa`, `dfa` and `minimise` make the
//! automaton. It is made twice: `literals` asks the first which literals a class matches too.

mod built_in;
mod checks;
mod dfa;
mod dialect;
mod literals;
mod minimise;
mod nfa;
mod pattern;
mod rules;
mod samples;
mod section;

use mltg_runtime::lexer::LexerTables;
use mltg_runtime::span::Span;
use mltg_runtime::tables::{Packed, Rows};

pub use pattern::{Form, folded};
pub use section::LexerSection;

use crate::report::{Fallible, Report};
use rules::Rules;

/// A terminal of the syntax, and its first use.
#[derive(Clone, Debug)]
pub struct TokenUse {
    pub token: TokenName,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum TokenName {
    End,
    /// Never empty. With `ignore_case`, no two differ only in case.
    Literal(Vec<u8>),
    /// Without its `$`.
    Class(String),
}

#[derive(Clone, Debug, Default)]
pub struct Lexicon {
    pub tables: LexerTables,
    /// As `Tables::soft`.
    pub soft: Packed,
    /// As `Outline::samples`.
    pub samples: Rows,
    /// For each terminal, the patterns of its class. A literal has none.
    pub forms: Vec<Vec<Form>>,
}

impl Lexicon {
    /// `tokens` has an entry for each `Terminal`, in order. After an error the lexicon is of no use.
    pub fn build(section: &LexerSection, tokens: &[TokenUse], report: &mut Report) -> Self {
        let outcome = Self::try_build(section, tokens, report);
        report.take(outcome).unwrap_or_else(|| {
            let mut lexicon = Self { forms: vec![Vec::new(); tokens.len()], ..Self::default() };
            tokens.iter().for_each(|_| lexicon.samples.push(&[]));
            lexicon
        })
    }

    fn try_build(
        section: &LexerSection,
        tokens: &[TokenUse],
        report: &mut Report,
    ) -> Fallible<Self> {
        let mut rules = Rules::new(section, tokens, report)?;
        let soft = literals::add(&mut rules, section, tokens, report)?;
        let tables = rules.tables(section)?;
        let samples = samples::find(&tables, tokens, &soft);
        checks::run(section, tokens, &rules, &tables, &samples, report);
        let mut rows = Rows::default();
        samples.iter().for_each(|sample| rows.push(sample.as_deref().unwrap_or_default()));
        let soft = soft.iter().flatten().map(|terminal| terminal.0).collect();
        Ok(Self { tables, soft, samples: rows, forms: rules.forms })
    }
}
